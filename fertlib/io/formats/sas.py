"""SAS data and transport files, through the ReadStat library."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fertlib.io.files.frames import series_cells
from fertlib.io.files.progress import progress
from fertlib.io.files.source import Source, damaged, library_errors, refuse_rows
from fertlib.io.files.table import LETTERS, Cells, Table
from fertlib.io.formats import sas_program
from fertlib.io.formats.sas_transport import CARD, transport_cells

_TRANSPORT = b"HEADER RECORD*******LIB"
SIGNATURES = (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), _TRANSPORT)
_CELLS_AT_ONCE = 30_000_000  # ReadStat's frames take many times the memory of a table's cells

Mend = Callable[..., list[str]]


def sas_table(source: Source) -> Table:
    """Value labels come from a program of its name, or a catalog of formats, beside it."""
    import pyreadstat

    is_transport = source.head(32).startswith(_TRANSPORT)
    if is_transport and source.size % CARD:
        raise damaged(source.name, "it does not end with a whole 80-byte record")
    parse = partial(pyreadstat.read_sas7bdat, user_missing=True)
    parse = partial(pyreadstat.read_xport) if is_transport else parse
    with source.on_disk() as path:
        _, described, decode = _read(parse, path, source, metadataonly=True)
    names, rows = described.column_names, described.number_rows or 0
    refuse_rows(rows, source.name)
    program = source.beside(f"{source.stem}.sas")
    catalog = source.beside(f"{source.stem}.sas7bcat") or source.beside("formats.sas7bcat")
    formats, format_of = sas_program.parse(program.text() if program else "")
    formats = (_catalogued(catalog) if catalog else {}) | formats

    def fetch(positions: list[int]) -> Iterator[Cells]:
        wanted = [names[position] for position in positions]
        if is_transport:
            yield from transport_cells(source, described, wanted)
            return
        step = max(1, _CELLS_AT_ONCE // max(1, rows))
        with source.on_disk() as path, progress(source.name, len(wanted)) as reached:
            for start in range(0, len(wanted), step):
                batch = wanted[start : start + step]
                frame, _, decode = _read(parse, path, source, usecols=batch)
                for name in batch:
                    is_text = described.readstat_variable_types[name] == "string"
                    yield _cells(frame.pop(name), decode if is_text else None)
                reached(start + len(batch))

    def value_labels(position: int) -> dict[float, str]:
        stored = sas_program.format_key(described.original_variable_types[names[position]] or "")
        return formats.get(format_of.get(names[position].lower(), stored), {})

    container = "SAS transport" if is_transport else "SAS"
    titles = decode([label or "" for label in described.column_labels], quietly=True)
    files = [each.file for each in (source, program, catalog) if each]
    return Table(source.name, container, names, fetch, value_labels, titles, files=files)


def _read(parse: Any, path: Path, source: Source, **options: Any) -> tuple[pd.DataFrame, Any, Mend]:
    """The data, their description, and what mends the text if the file misstates its encoding."""
    from pyreadstat import ReadstatError

    def mended(texts: list[str], quietly: bool = False) -> list[str]:
        return source.decode([text.encode("latin-1") for text in texts], quietly)

    with library_errors(source):
        try:
            if not source.encoding:
                frame, described = parse(str(path), **options)
                return frame, described, lambda texts, quietly=False: texts
        except (ReadstatError, UnicodeError) as error:
            if not isinstance(error, UnicodeError) and "convert string" not in str(error):
                raise
        frame, described = parse(str(path), encoding="LATIN1", **options)
        return frame, described, mended


def _cells(series: pd.Series, decode: Mend | None) -> Cells:
    if decode:
        texts = series.dropna().unique().tolist()
        series = series.map(dict(zip(texts, decode(texts), strict=True)))
    elif not pd.api.types.is_numeric_dtype(series):
        series = series.map(_code)
    return series_cells(series)


def _code(value: Any) -> Any:
    """ReadStat gives .A to .Z and ._ as letters among the numbers."""
    return LETTERS.get(f".{value.lower()}", value) if isinstance(value, str) else value


def _catalogued(catalog: Source) -> dict[str, dict[float, str]]:
    from pyreadstat import read_sas7bcat

    with catalog.on_disk() as path:
        _, described, decode = _read(read_sas7bcat, path, catalog)
    formats = {}
    for name, labels in described.value_labels.items():
        texts = decode(list(labels.values()))
        formats[sas_program.format_key(name)] = dict(zip(map(_code, labels), texts, strict=True))
    return formats
