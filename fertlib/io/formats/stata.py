"""Stata files. The records are read directly, because libraries convert every cell they pass."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from fertlib.io.files.frames import date_cells
from fertlib.io.files.source import Source, refuse_rows
from fertlib.io.files.table import LETTERS, Cells, Table, compact, text_cells
from fertlib.io.formats.records import Cursor, Place, elapsed_dates, read_fields, text_field
from fertlib.io.formats.stata_header import Header, read_header

# The value that stands for `.` in each type; `.a` to `.z` lie above it, from format 113.
_BLANK = {"i1": 101, "i2": 32741, "i4": 2147483621, "f4": 2.0**127, "f8": 2.0**1023}
_LETTER_CODES = np.array([np.nan, *LETTERS.values()][:27], np.float32)  # by step above `.`
# Labels know the letters as longs, whatever the column's type.
_LABELLED_LETTERS = dict(enumerate(_LETTER_CODES[1:].tolist(), start=2147483622))
_EVERY_BYTE = np.arange(256).astype(np.int8)
_DATE_FORMAT = re.compile(rb"%-?(d|t[dmcC])")
_DATE_UNITS = {b"d": "D", b"td": "D", b"tm": "M", b"tc": "ms", b"tC": "ms"}

LabelSets = dict[bytes, dict[int, bytes]]


def stata_table(source: Source) -> Table:
    with source.open() as stream:
        header = read_header(stream, source.size)
    refuse_rows(header.rows, source.name)
    offsets = np.cumsum([0, *(dtype.itemsize for dtype in header.types)]).tolist()
    label_sets: LabelSets = {}
    lettered = header.release >= 113

    def read(places: list[Place]) -> tuple[list[np.ndarray], dict[bytes, bytes]]:
        # Labels follow the data, and a zip would be unpacked twice to fetch them apart.
        with source.open() as stream:
            rows = header.rows if places else 0
            stream.seek(header.data_at + (header.rows - rows) * header.record_length)
            columns = read_fields(stream, rows, header.record_length, places)
            cursor = Cursor(stream, source.size, header.order)
            long_strings = _long_strings(cursor, header)
            if not label_sets:
                label_sets.update(_label_sets(cursor, header))
        return columns, long_strings

    def fetch(positions: list[int]) -> Iterator[Cells]:
        columns, long_strings = read([(offsets[at], header.types[at]) for at in positions])
        for position in positions:
            yield _cells(columns.pop(0), header, header.formats[position], long_strings, source)

    @cache
    def value_labels(position: int) -> dict[float, str]:
        if header.label_sets[position] and not label_sets:
            read([])
        labels = label_sets.get(header.label_sets[position], {})
        codes = (_LABELLED_LETTERS.get(code, code) if lettered else code for code in labels)
        return dict(zip(codes, source.decode(list(labels.values())), strict=True))

    names = source.decode(header.names, quietly=True)
    titles = source.decode(header.variable_labels, quietly=True)
    return Table(source.name, "Stata", names, fetch, value_labels, titles)


def _cells(
    raw: np.ndarray, header: Header, form: bytes, long_strings: dict[bytes, bytes], source: Source
) -> Cells:
    if raw.dtype.kind == "S":
        return text_field(raw, source.decode)
    if raw.dtype.kind == "V":
        index, found = pd.factorize(np.array(raw.tolist(), dtype=object))
        return text_cells(index, source.decode([long_strings.get(key, b"") for key in found]))
    if raw.dtype == np.int8:  # as most are; looking each byte up is three times as fast
        values = _numbers(_EVERY_BYTE, header.release).take(raw, mode="wrap")
    else:
        values = _numbers(raw, header.release)
    if date := _DATE_FORMAT.match(form):
        return date_cells(elapsed_dates(values, _DATE_UNITS[date[1]], "1960-01"))
    return values


def _numbers(raw: np.ndarray, release: int) -> np.ndarray:
    kind = raw.dtype.str[1:]
    blank = _BLANK[kind]
    if release < 113 and raw.dtype.kind == "i":
        blank = np.iinfo(raw.dtype).max
    elif release <= 105 and kind == "f8":
        blank = 2.0**333
    with np.errstate(invalid="ignore"):
        known = raw < blank
        # Most longs are small, and going through float64 would double the work.
        small = kind == "i4" and not (known & ((raw > 2**24) | (raw < -(2**24)))).any()
        values = np.where(known, raw.astype(np.float32) if small else raw, np.float32(np.nan))
        if release >= 113 and (lettered := raw > blank).any():
            steps = (raw[lettered] - blank) / (1 if raw.dtype.kind == "i" else blank / 4096)
            values[lettered] = _LETTER_CODES[steps.clip(0, 26).astype(int)]
    return compact(values)


def _long_strings(cursor: Cursor, header: Header) -> dict[bytes, bytes]:
    """Each strL by the eight bytes that point to it."""
    if header.release < 117:
        return {}
    cursor.expect(b"</data><strls>")
    column_length = {117: 4, 119: 3, 121: 3}.get(header.release, 2)
    strings = {}
    while cursor.take(3) == b"GSO":
        column, row = cursor.number(4), cursor.number(4 if header.release == 117 else 8)
        cursor.take(1)
        parts = ((column, column_length), (row, 8 - column_length))
        key = b"".join((part % 256**size).to_bytes(size, header.order) for part, size in parts)
        strings[key] = cursor.take(cursor.number(4)).partition(b"\0")[0]
    cursor.expect(b"</strls><value_labels>"[3:])
    return strings


def _label_sets(cursor: Cursor, header: Header) -> LabelSets:
    sets: LabelSets = {b"": {}}
    tagged = header.release >= 117
    while cursor.take(5) == b"<lbl>" if tagged else cursor.left > 0:
        name, labels = _short_labels(cursor) if header.release <= 105 else _labels(cursor, header)
        if name:
            sets[name] = labels
        if tagged:
            cursor.expect(b"</lbl>")
    return sets


def _labels(cursor: Cursor, header: Header) -> tuple[bytes, dict[int, bytes]]:
    cursor.take(4)
    name = cursor.texts(1, header.name_length + 3)[0]
    count, length = cursor.number(4), cursor.number(4)
    starts, codes = cursor.numbers(count, "u4"), cursor.numbers(count, "i4")
    text = cursor.take(length) + b"\0"
    # Of a code labelled twice the last label stands, as when Stata's `label define` modifies it.
    texts = (text[start : text.find(b"\0", start)] for start in starts)
    return name, dict(zip(codes, texts, strict=True))


def _short_labels(cursor: Cursor) -> tuple[bytes, dict[int, bytes]]:
    count, name = cursor.number(2), cursor.texts(1, 10)[0]
    return name, dict(zip(cursor.numbers(count, "i2"), cursor.texts(count, 8), strict=True))
