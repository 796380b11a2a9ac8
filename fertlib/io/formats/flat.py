"""The parts of a flat file, found from any one of them: its data, dictionary and labels."""

import re
from typing import NoReturn

from fertlib.errors import FertlibError, quietly
from fertlib.io.files.encoding import decode
from fertlib.io.files.source import Source, gunzipped
from fertlib.io.files.table import Table
from fertlib.io.formats import do_file, ipums_codebook, stata_dictionary, wfs_dictionary
from fertlib.io.formats.fixed_width import Dictionary, fixed_width_table

_DATA = (".dat", ".raw", ".asc", ".da", ".txt")
_DICTIONARIES = (".dct", ".xml")
_ROLE = re.compile(r"[ _-]?(data|setup|dict|dictionary|labels)$")  # FemRespData, FemRespSetup
_OPENING = 2**16  # bytes, within which a dictionary names its data


def flat_table(source: Source) -> Table | None:
    """The flat file that this is a part of; None if it is something else."""
    if source.suffix in _DATA:
        described = _dictionary_of(source)
        return _table(source, described) if described else None
    if source.suffix not in (*_DICTIONARIES, ".do"):
        return None
    described = source if source.suffix != ".do" else _partner(source, _DICTIONARIES)
    described = described or _lacking(source, "dictionary")
    data = (
        described.beside(f"{described.stem}.dat")
        or described.beside(_data_named(described))
        or _partner(described, _DATA)
    )
    return _table(data, described) if data or source.suffix != ".xml" else None


def _dictionary_of(data: Source) -> Source | None:
    """None for delimited text, which has the same endings and may lie beside a dictionary."""
    is_delimited = re.search(rb"[\t,;]", data.head(4096))
    if data.suffix != ".dat":
        return _naming(data) or (None if is_delimited else _partner(data, (".dct",)))
    found = _partner(data, _DICTIONARIES) or _naming(data)
    return found if found or is_delimited else _lacking(data, "dictionary")


def _table(data: Source | None, described: Source) -> Table:
    text, labels = described.text().replace("\u00a0", " "), None  # as copied from a web page
    if described.suffix == ".xml":
        dictionary = Dictionary(ipums_codebook.parse(text, described.name))
    elif not stata_dictionary.is_dictionary(text):
        dictionary = Dictionary(wfs_dictionary.parse(text, described.name))
    else:
        dictionary = stata_dictionary.parse(text, described.name)
        if labels := _partner(described, (".do",)):
            label_sets = dictionary.label_sets
            dictionary.fields = do_file.labelled(dictionary.fields, labels.text(), label_sets)
        if not data and len(text.rstrip().splitlines()) > dictionary.own_lines:
            data, dictionary.skipped = described, dictionary.skipped + dictionary.own_lines
    data = data or _lacking(described, "data (.DAT)")
    files = [each.file for each in (data, described, labels) if each]
    return fixed_width_table(data, dictionary, files)


def _partner(source: Source, endings: tuple[str, ...]) -> Source | None:
    """The file of the same name, or of one that differs only in saying which part it is."""
    names = source.neighbours()
    core = _ROLE.sub("", source.stem)
    stems = sorted({name.removesuffix(".gz").rpartition(".")[0] for name in names})
    for stem in [source.stem, *(stem for stem in stems if core and _ROLE.sub("", stem) == core)]:
        for ending in endings:
            if found := source.beside(stem + ending):
                return found
            if packed := source.beside(f"{stem}{ending}.gz"):
                return gunzipped(packed)
    return None


def _naming(data: Source) -> Source | None:
    """The one dictionary beside it that is `using` it."""
    beside = (data.beside(name) for name in data.neighbours() if name.endswith(".dct"))
    found = [each for each in beside if each and _data_named(each) == data.name.lower()]
    return found[0] if len(found) == 1 else None


def _data_named(dictionary: Source) -> str:
    with quietly():
        return stata_dictionary.data_named(decode(dictionary.head(_OPENING), dictionary.name))


def _lacking(source: Source, part: str) -> NoReturn:
    raise FertlibError(
        f"{source.name} is part of a flat file, but no {part} of that name is beside it. Keep the "
        ".DAT with its .DCT (or IPUMS's .xml), or give the zip as it was downloaded. DHS's "
        "hierarchical files have no .DCT: download another format."
    )
