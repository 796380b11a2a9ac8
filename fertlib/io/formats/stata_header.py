"""The description at the head of a Stata file, in formats 104 to 121 (Stata's `help dta`)."""

from dataclasses import dataclass, field
from typing import IO

import numpy as np

from fertlib.io.formats.records import Cursor, Order

_NUMERIC = ("i1", "i2", "i4", "f4", "f8")
_BEFORE_111 = dict(zip(b"bilfd", _NUMERIC, strict=True))
_BEFORE_117 = dict(zip(range(251, 256), _NUMERIC, strict=True))
# A strL's eight bytes point into a table that follows the data; an alias holds nothing.
_TAGGED = dict(zip(range(65530, 65525, -1), _NUMERIC, strict=True)) | {32768: "V8", 65525: "V0"}
_OLD_RELEASES = (104, 105, 108, 110, 111, 112, 113, 114, 115)
_TAGGED_RELEASES = (b"117", b"118", b"119", b"120", b"121")
_SIGNATURE = b"<stata_dta><header><release>"


def is_stata(head: bytes) -> bool:
    old = len(head) > 10 and head[0] in _OLD_RELEASES and head[1] in (1, 2) and head[2] == 1
    return old or head.startswith(_SIGNATURE)


@dataclass
class Header:
    release: int
    order: Order
    rows: int = 0
    types: list[np.dtype] = field(default_factory=list)
    names: list[bytes] = field(default_factory=list)
    formats: list[bytes] = field(default_factory=list)
    label_sets: list[bytes] = field(default_factory=list)  # each column's set of value labels
    variable_labels: list[bytes] = field(default_factory=list)
    data_at: int = 0

    @property
    def record_length(self) -> int:
        return sum(dtype.itemsize for dtype in self.types)

    @property
    def name_length(self) -> int:
        return 9 if self.release <= 108 else 33 if self.release <= 117 else 129


def read_header(stream: IO[bytes], size: int) -> Header:
    cursor = Cursor(stream, size)
    first = cursor.number(1)
    header = _old_header(cursor, first) if first in _OLD_RELEASES else _tagged_header(cursor)
    header.data_at = stream.tell()
    cursor.require_records(header.rows, header.record_length)
    return header


def _old_header(cursor: Cursor, release: int) -> Header:
    cursor.order = "big" if cursor.take(3)[0] == 1 else "little"
    columns = cursor.number(2)
    header = Header(release, cursor.order, cursor.number(4))
    label_length = 32 if release <= 105 else 81
    cursor.take(label_length + (18 if release >= 105 else 0))  # the file's label and time
    numeric, string_base = (_BEFORE_111, 127) if release < 111 else (_BEFORE_117, 0)
    codes = cursor.numbers(columns, "u1")
    header.types = [_type(code, numeric, string_base, header) for code in codes]
    header.names = cursor.texts(columns, header.name_length)
    cursor.take(2 * (columns + 1))  # the sort order
    header.formats = cursor.texts(columns, 7 if release == 104 else 12 if release <= 113 else 49)
    header.label_sets = cursor.texts(columns, header.name_length)
    header.variable_labels = cursor.texts(columns, label_length)
    while release >= 105:  # notes and other characteristics
        kind, length = cursor.number(1), cursor.number(2 if release <= 108 else 4)
        if kind == 0:
            break
        cursor.take(length)
    return header


def _tagged_header(cursor: Cursor) -> Header:
    cursor.expect(_SIGNATURE[1:])
    if (digits := cursor.take(3)) not in _TAGGED_RELEASES:
        raise EOFError("its format is none of 104 to 121, which Stata's `saveold` would write")
    release = int(digits)
    cursor.expect(b"</release><byteorder>")
    cursor.order = "big" if cursor.take(3) == b"MSF" else "little"
    cursor.expect(b"</byteorder><K>")
    index_length = 4 if release in (119, 121) else 2
    columns = cursor.number(index_length)
    cursor.expect(b"</K><N>")
    header = Header(release, cursor.order, cursor.number(4 if release == 117 else 8))
    cursor.expect(b"</N><label>")
    cursor.take(cursor.number(1 if release == 117 else 2))
    cursor.expect(b"</label><timestamp>")
    cursor.take(cursor.number(1))
    cursor.expect(b"</timestamp></header><map>")
    cursor.take(14 * 8)
    cursor.expect(b"</map><variable_types>")
    header.types = [_type(code, _TAGGED, 0, header) for code in cursor.numbers(columns, "u2")]
    cursor.expect(b"</variable_types><varnames>")
    header.names = cursor.texts(columns, header.name_length)
    cursor.expect(b"</varnames><sortlist>")
    cursor.take(index_length * (columns + 1))
    cursor.expect(b"</sortlist><formats>")
    header.formats = cursor.texts(columns, 49 if release == 117 else 57)
    cursor.expect(b"</formats><value_label_names>")
    header.label_sets = cursor.texts(columns, header.name_length)
    cursor.expect(b"</value_label_names><variable_labels>")
    header.variable_labels = cursor.texts(columns, 81 if release == 117 else 321)
    cursor.expect(b"</variable_labels><characteristics>")
    while cursor.take(4) == b"<ch>":
        cursor.take(cursor.number(4))
        cursor.expect(b"</ch>")
    cursor.expect(b"</characteristics><data>"[4:])
    return header


def _type(code: int, numeric: dict[int, str], string_base: int, header: Header) -> np.dtype:
    if code in numeric:
        return np.dtype(numeric[code]).newbyteorder(header.order)
    if not 0 < code - string_base <= 2045:
        raise EOFError(f"a column has the unknown type {code}")
    return np.dtype(f"S{code - string_base}")
