"""SPSS files. The records are read directly, because libraries expand every cell they pass."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import IO

import numpy as np

from fertlib.io.files.frames import date_cells
from fertlib.io.files.source import Source, refuse_rows
from fertlib.io.files.table import Cells, Table, compact
from fertlib.io.formats import records
from fertlib.io.formats.spss_header import PLAIN, SLOT, ZLIB, Header, Variable, read_header

# A compressed file is a run of eight-byte words. One holds the codes of eight slots, and is
# followed by a word for each of those whose code is _VERBATIM.
_PADDING, _END, _VERBATIM, _SPACES, _BLANK = 0, 252, 253, 254, 255
_LARGEST = 1.79e308  # beyond lie the blank, and the ends of open ranges
_SEGMENT = 256  # bytes, of which a very long text uses all but the last


def spss_table(source: Source) -> Table:
    with source.open() as stream:
        header = read_header(stream, source.size)
    refuse_rows(header.rows or 0, source.name)
    decode = replace(source, encoding=source.encoding or header.encoding).decode
    number = np.dtype("f8").newbyteorder(header.order)
    variables = header.variables

    def unpadded(texts: list[bytes]) -> list[str]:
        return decode([text.rstrip(b" ") for text in texts])

    def fetch(positions: list[int]) -> Iterator[Cells]:
        wanted = [variables[position] for position in positions]
        slots = [slot for each in wanted for slot in range(each.slot, each.slot + each.slots)]
        with source.open() as stream:
            stream.seek(header.data_at)
            read = _plain_slots if header.compression == PLAIN else _compressed_slots
            words = read(stream, header, slots, source)
        for variable in wanted:
            stored = [next(words) for _ in range(variable.slots)]
            if variable.is_text:
                yield records.text_field(_joined(stored), unpadded)
            else:
                yield _numbers(stored[0].view(number), variable)

    @cache
    def value_labels(position: int) -> dict[float, str]:
        stored = variables[position].labels
        if variables[position].is_text:
            codes: list = unpadded(list(stored))
        else:
            codes = np.frombuffer(b"".join(stored), number).tolist()
        return dict(zip(codes, decode(list(stored.values())), strict=True))

    names = decode([each.name for each in variables], quietly=True)
    titles = decode([each.label for each in variables], quietly=True)
    missing = [() if each.is_text else each.missing for each in variables]
    return Table(source.name, "SPSS", names, fetch, value_labels, titles, missing)


def _numbers(stored: np.ndarray, variable: Variable) -> Cells:
    with np.errstate(invalid="ignore"):
        values = np.where(np.abs(stored) < _LARGEST, stored, np.nan)
    if not variable.is_date:
        return compact(values)
    for low, high in variable.missing:
        values[(low <= values) & (values <= high)] = np.nan
    return date_cells(records.elapsed_dates(values, "s", "1582-10-14"))


def _joined(words: list[np.ndarray]) -> np.ndarray:
    text = np.column_stack(words).view(np.uint8)
    if text.shape[1] > _SEGMENT:
        text = np.ascontiguousarray(np.delete(text, np.s_[_SEGMENT - 1 :: _SEGMENT], axis=1))
    return text.view(f"S{text.shape[1]}").ravel()


def _plain_slots(
    stream: IO[bytes], header: Header, slots: Sequence[int], source: Source
) -> Iterator[np.ndarray]:
    """Each slot's eight bytes in every record."""
    length = SLOT * header.slots
    rows = -((header.data_at - source.size) // length) if header.rows is None else header.rows
    refuse_rows(rows, source.name)
    places = [(SLOT * slot, np.dtype("u8")) for slot in slots]
    columns = records.read_fields(stream, rows, length, places)
    return (columns.pop(0) for _ in slots)


def _compressed_slots(
    stream: IO[bytes], header: Header, slots: Sequence[int], source: Source
) -> Iterator[np.ndarray]:
    """As `_plain_slots`. Cells stay one byte each until their column is asked for."""
    place_of = np.full(header.slots, -1, np.min_scalar_type(-header.slots))
    place_of[slots] = np.arange(len(slots))
    blocks, verbatim, places, rest, seen = [], [], [], b"", 0
    for codes, words in _decompressed(_chunks(stream, header, source.size)):
        place = place_of[(seen + _positions(codes, _VERBATIM)) % header.slots]
        verbatim.append(words[place >= 0])
        places.append(place[place >= 0])
        seen += len(codes)
        refuse_rows(seen // header.slots, source.name)
        codes = rest + codes
        whole = len(codes) // header.slots * header.slots
        blocks.append(np.frombuffer(codes, np.uint8, whole).reshape(-1, header.slots).T[slots])
        rest = codes[whole:]
    found = seen // header.slots
    rows = found + bool(rest) if header.rows is None else header.rows
    if found < rows:
        raise EOFError(f"it should hold {rows:,} rows, but ends in row {found + 1:,}")
    by_slot, place = np.concatenate(blocks, axis=1), np.concatenate(places)
    ends = np.cumsum(np.bincount(place, minlength=len(slots)))
    own_words = np.split(np.concatenate(verbatim)[np.argsort(place, kind="stable")], ends[:-1])
    meanings = _meanings(header)

    def expanded(codes: np.ndarray, words: np.ndarray) -> np.ndarray:
        column, waiting = meanings.take(codes), np.flatnonzero(codes == _VERBATIM)
        column[waiting] = words[: len(waiting)]
        return column

    return map(expanded, by_slot[:, :rows], own_words)


def _meanings(header: Header) -> np.ndarray:
    """The eight bytes that each code stands for."""
    numbers = np.arange(256.0) - header.bias
    numbers[_BLANK] = np.nan
    words = numbers.astype(np.dtype("f8").newbyteorder(header.order)).view("u8")
    words[_SPACES] = np.frombuffer(b" " * SLOT, "u8")[0]
    return words


def _chunks(stream: IO[bytes], header: Header, size: int) -> Iterator[bytes]:
    """The words of the records. A .zsav holds them in a series of zlib streams."""
    if header.compression != ZLIB:
        yield from iter(lambda: stream.read(records.CHUNK), b"")
        return
    _, end, listed = records.Cursor(stream, size, header.order).numbers(3, "u8")
    if end + listed > size:
        raise EOFError("it ends before its list of blocks does")
    inflater, packed = zlib.decompressobj(), b""
    while packed := packed or stream.read(max(0, min(records.CHUNK, end - stream.tell()))):
        yield inflater.decompress(packed, records.CHUNK)
        packed = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
        inflater = zlib.decompressobj() if inflater.eof else inflater


def _decompressed(chunks: Iterator[bytes]) -> Iterator[tuple[bytes, np.ndarray]]:
    """Runs of codes without padding, each with the words that its `_VERBATIM` codes call for."""
    rest = b""
    yield rest, np.empty(0, "u8")  # so that a file of no rows has empty columns
    for chunk in chunks:
        data = rest + chunk
        words = np.frombuffer(data, "u8", len(data) // SLOT)
        is_verbatim = _verbatim_words(words)
        rest, words = data[SLOT * len(is_verbatim) :], words[: len(is_verbatim)]
        codes, ended, _ = words[~is_verbatim].tobytes().partition(bytes([_END]))
        verbatim = words[is_verbatim][: len(_positions(codes, _VERBATIM)) if ended else None]
        yield codes.replace(bytes([_PADDING]), b""), verbatim
        if ended:
            return


def _verbatim_words(words: np.ndarray) -> np.ndarray:
    """Which words are values and not codes, up to the last word of codes that has all its own."""
    marks = (words.view(np.uint8) == _VERBATIM).view("u8")
    callers = np.flatnonzero(marks != 0)
    counts = (marks[callers] * np.uint64(0x0101010101010101) >> np.uint64(56)).astype(np.intp)
    # A value can hold that byte by chance. Only the few words within another's reach are in doubt.
    reach = np.maximum.accumulate(callers + counts)
    for doubted in (np.flatnonzero(callers[1:] <= reach[:-1]) + 1).tolist():
        before = doubted - 1
        while not counts[before]:
            before -= 1
        if callers[doubted] <= callers[before] + counts[before]:
            counts[doubted] = 0
    is_verbatim = np.zeros(len(words) + SLOT, bool)
    for step in range(1, counts.max(initial=0) + 1):
        is_verbatim[callers[counts >= step] + step] = True
    unfinished = callers[callers + counts >= len(words)]
    return is_verbatim[: unfinished[0] if len(unfinished) else len(words)]


def _positions(codes: bytes, code: int) -> np.ndarray:
    return np.flatnonzero(np.frombuffer(codes, np.uint8) == code)
