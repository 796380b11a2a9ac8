"""Flat files: lines of text for each woman, with columns at the places that a dictionary gives."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import IO

import numpy as np

from fertlib import limits
from fertlib.errors import FertlibError
from fertlib.io.files.cells import parse_number
from fertlib.io.files.source import Source, refuse_rows
from fertlib.io.files.table import LETTERS, Cells, Table, compact
from fertlib.io.formats import records

_WIDEST_FIELD = 2045  # as in Stata
_BLANK = b" \x1a"  # DOS ends a file with Ctrl-Z
LONGEST_NUMBER = 15  # digits; a float would merge longer identifiers


@dataclass(frozen=True)
class Field:
    name: str
    start: int  # from 0
    width: int
    text: bool = False
    label: str = ""
    decimals: int = 0  # implied, where the file writes no point
    labels: Mapping[float, str] = field(default_factory=dict)
    line: int = 0  # of the record, from 0

    @property
    def end(self) -> int:
        return self.start + self.width


@dataclass
class Dictionary:
    fields: list[Field] = field(default_factory=list)
    lines: int = 1  # in a record
    skipped: int = 0  # lines before the first record
    line_length: int = 0  # where no breaks part the lines
    label_sets: dict[str, str] = field(default_factory=dict)  # by column, for a do-file to define
    own_lines: int = 0  # the records may follow these in the same file


def whole_number(text: str, digits: int = LONGEST_NUMBER) -> int | None:
    """A place or a code as a dictionary writes it; None for anything else."""
    return int(text) if re.fullmatch(rf"\s*[0-9]{{1,{digits}}}\s*", text) else None


def fixed_width_table(data: Source, dictionary: Dictionary, files: Sequence[Path]) -> Table:
    fields = dictionary.fields
    for each in fields:
        in_record = each.start >= 0 and 0 <= each.line < dictionary.lines
        too_long = each.end * dictionary.lines > limits.MAX_RECORD_LENGTH
        if too_long or not in_record or not 0 < each.width <= _WIDEST_FIELD:
            raise FertlibError(
                f"The dictionary of {data.name} puts {each.name[:40]} in columns that cannot be. "
                "Download it again."
            )
    length = max((each.end for each in fields), default=1)

    def fetch(positions: list[int]) -> Iterator[Cells]:
        wanted = [fields[position] for position in positions]
        places = np.concatenate([f.line * length + np.arange(f.start, f.end) for f in wanted])
        with data.open() as stream:
            blocks = [block.T[places] for block in _blocks(stream, dictionary, length, data.name)]
        characters = np.concatenate(blocks, axis=1)
        blocks.clear()
        ends = np.cumsum([each.width for each in wanted])
        for each, part in zip(wanted, np.split(characters, ends[:-1]), strict=True):
            yield _cells(_as_bytes(np.column_stack(list(part))), each, data)

    names, titles = [each.name for each in fields], [each.label for each in fields]
    labels = [each.labels for each in fields]
    return Table(data.name, "flat file", names, fetch, labels.__getitem__, titles, files=files)


def _blocks(
    stream: IO[bytes], dictionary: Dictionary, length: int, origin: str
) -> Iterator[np.ndarray]:
    """Records by characters, each line made `length` long: editors strip the spaces at its end."""
    each = dictionary.lines
    lines = islice(chain.from_iterable(_lines(stream, dictionary)), dictionary.skipped, None)
    if each == 1:
        lines = (line for line in lines if line.lstrip(_BLANK))  # type: ignore[assignment]
    lengths: Counter[int] = Counter()  # of each record's last line
    while batch := list(islice(lines, each * (records.CHUNK // (each * length) + 1))):
        whole = len(batch) - len(batch) % each
        if b"".join(batch[whole:]).strip(_BLANK):
            raise EOFError(f"its last record lacks some of its {each} lines")
        batch = batch[:whole]
        while each > 1 and batch and not b"".join(batch[-each:]).strip(_BLANK):
            del batch[-each:]
        if batch:
            lengths.update(map(len, batch[each - 1 :: each]))
            refuse_rows(lengths.total(), origin)
            last = len(batch[-1])
            yield _characters(batch, length, dictionary)
    if not lengths:
        raise EOFError("it is empty")
    needed = max((f.end for f in dictionary.fields if f.line == each - 1), default=0)
    alone = lengths[last] == 1 and len(lengths) == 2 and lengths.total() > 2
    if alone and last < min(needed, max(lengths)):
        raise EOFError(f"its last line, {each * lengths.total():,}, is shorter than the others")


def _characters(lines: list[bytes], length: int, dictionary: Dictionary) -> np.ndarray:
    """Bytes, or code points if only those line up, as when an editor has saved it as Unicode."""
    shape = (-1, dictionary.lines * length)
    in_bytes = np.array(lines, f"S{length}").view(np.uint8).reshape(shape)
    if not all(map(bytes.isascii, lines)):
        with suppress(UnicodeDecodeError):
            texts = list(map(bytes.decode, lines))
            counts, sizes = set(map(len, texts)), set(map(len, lines))
            if len(sizes) == 1 < len(counts):
                return in_bytes
            in_points = np.array(texts, f"U{length}").view(np.uint32).reshape(shape)
            if max(counts) == length < max(sizes) or len(counts) == 1 < len(sizes):
                return in_points
            return min(in_bytes, in_points, key=lambda block: _broken(block, length, dictionary))
    return in_bytes


def _broken(block: np.ndarray, length: int, dictionary: Dictionary) -> int:
    """How often a space follows a digit within a number, as it does once columns have shifted."""
    inner = np.zeros(block.shape[1], dtype=bool)
    for each in dictionary.fields:
        inner[each.line * length :][each.start + 1 : each.end] = not each.text
    space = block <= ord(" ")
    return int(np.count_nonzero(space[:, 1:] & ~space[:, :-1] & inner[1:]))


def _as_bytes(characters: np.ndarray) -> np.ndarray:
    """Each row of `_characters` as one text."""
    if characters.dtype == np.uint8:
        return characters.view(f"S{characters.shape[1]}").ravel()
    return np.char.encode(characters.view(f"U{characters.shape[1]}").ravel(), "utf-8")


def _lines(stream: IO[bytes], dictionary: Dictionary) -> Iterator[list[bytes]]:
    """Runs of lines, whichever way they end."""
    rest, length = stream.read(3).removeprefix(codecs.BOM_UTF8), dictionary.line_length
    chunks = iter(lambda: stream.read(records.CHUNK), b"")
    if rest.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        texts = codecs.iterdecode(chain([rest], chunks), "utf-16", "replace")
        rest, chunks = b"", map(str.encode, texts)
    for chunk in chunks:
        data = rest + chunk
        # A last \r may be the first half of \r\n.
        end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
        if length and data.find(b"\n", 0, length + 2) < 0:
            end = len(data) - len(data) % length
            yield [data[at : at + length] for at in range(0, end, length)]
        else:
            length = 0
            yield data[:end].splitlines()
        rest = data[end:]
        if len(rest) > limits.MAX_RECORD_LENGTH:
            raise EOFError("it has no line breaks")
    yield rest.splitlines()


def _cells(raw: np.ndarray, described: Field, data: Source) -> Cells:
    texts = records.text_field(raw, data.decode)
    if described.text:
        return texts
    values = []
    for text in texts.categories:
        if text.lower() in LETTERS:
            values.append(LETTERS[text.lower()])
        elif " " in text or (value := parse_number(text)) is None:
            return texts  # whoever needs numbers will name the rows that hold none
        else:
            values.append(value if "." in text else value / 10**described.decimals)
    return compact(np.array([*values, np.nan]))[texts.codes]
