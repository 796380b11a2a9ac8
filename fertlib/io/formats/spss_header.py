"""The dictionary at the head of an SPSS file (PSPP's Developers Guide, "System File Format")."""

import io
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO

from fertlib.errors import FertlibError
from fertlib.io.files.encoding import codec_of
from fertlib.io.formats.records import Cursor, Order

SIGNATURES = (b"$FL2", b"$FL3")
PLAIN, BYTECODE, ZLIB = 0, 1, 2  # kinds of compression
SLOT = 8  # bytes; a number takes one, and text as many as it needs

_VARIABLE, _VALUE_LABELS, _LABELLED, _DOCUMENT, _EXTENSION, _END = 2, 3, 4, 6, 7, 999
_MACHINE, _LONG_NAMES, _LONG_TEXTS, _ENCODING, _TEXT_LABELS = 3, 13, 14, 20, 21  # extensions
_DATE_FORMATS = {20, 22, 23, 24, 28, 29, 30, 38, 39, 41}
_SEGMENT = 252  # text of over 255 bytes takes a variable for each 252


@dataclass
class Variable:
    name: bytes
    slot: int  # the first that it takes in a record
    is_text: bool
    is_date: bool
    label: bytes
    missing: list[tuple[float, float]]
    slots: int = 1
    labels: dict[bytes, bytes] = field(default_factory=dict)  # by the value as it is stored


@dataclass
class Header:
    order: Order
    compression: int
    rows: int | None  # some programs leave it unstated
    bias: float  # a compressed number is stored as one byte, this much higher
    variables: list[Variable] = field(default_factory=list)
    slots: int = 0
    encoding: str | None = None
    data_at: int = 0


def read_header(stream: IO[bytes], size: int) -> Header:
    cursor = Cursor(stream, size)
    cursor.take(64)
    cursor.order = "little" if cursor.number(4) in (2, 3) else "big"
    _, compression, _, rows = cursor.numbers(4, "i4")
    header = Header(cursor.order, compression, None if rows < 0 else rows, *cursor.numbers(1, "f8"))
    cursor.take(84)  # the file's time and label
    by_slot: dict[int, Variable] = {}
    extensions: dict[int, bytes] = {}
    while (kind := cursor.number(4)) != _END:
        if kind == _VARIABLE:
            if variable := _variable(cursor, header.slots):
                by_slot[header.slots] = last = variable
            elif by_slot:
                last.slots += 1
            header.slots += 1
        elif kind == _VALUE_LABELS:
            _label_values(cursor, by_slot)
        elif kind == _DOCUMENT:
            cursor.take(80 * cursor.number(4))
        elif kind == _EXTENSION:
            subtype = cursor.number(4)
            extensions[subtype] = cursor.take(cursor.number(4) * cursor.number(4))
        else:
            raise EOFError(f"its dictionary has a record of the unknown kind {kind}")
    cursor.take(4)
    if compression not in (PLAIN, BYTECODE, ZLIB):
        raise EOFError(f"it is compressed in the unknown way {compression}")
    cursor.require_records((header.rows or 0) if compression == PLAIN else 0, SLOT * header.slots)
    header.variables = _whole_variables(list(by_slot.values()), extensions)
    _label_texts(header, extensions.get(_TEXT_LABELS, b""))
    header.encoding = _encoding(extensions, header.order)
    header.data_at = stream.tell()
    return header


def _variable(cursor: Cursor, slot: int) -> Variable | None:
    """None for a slot that continues the text before it."""
    width, is_labelled, count, shown_as, _ = cursor.numbers(5, "i4")
    name, label = cursor.take(8).rstrip(b" \0"), b""
    if is_labelled:
        length = cursor.number(4)
        label = cursor.take(length + -length % 4)[:length]
    codes = cursor.numbers(abs(count), "f8") if count else []
    missing = [(codes.pop(0), codes.pop(0))] if count < -1 else []
    missing += [(code, code) for code in codes]
    is_date = shown_as >> 16 in _DATE_FORMATS
    return None if width < 0 else Variable(name, slot, width > 0, is_date, label, missing)


def _label_values(cursor: Cursor, by_slot: dict[int, Variable]) -> None:
    labels = {}
    for _ in range(cursor.number(4)):
        value, length = cursor.take(SLOT), cursor.number(1)
        labels[value] = cursor.take(length + -(length + 1) % 8)[:length].rstrip(b" \0")
    if cursor.number(4) != _LABELLED:
        raise EOFError("a set of value labels names no columns")
    for number in cursor.numbers(cursor.number(4), "i4"):
        if number - 1 in by_slot:
            by_slot[number - 1].labels = labels


def _label_texts(header: Header, record: bytes) -> None:
    """The labels of text of more than 8 bytes are kept apart from the others."""
    cursor = Cursor(io.BytesIO(record), len(record), header.order)
    by_name = {variable.name.upper(): variable for variable in header.variables}
    while cursor.left:
        name, (_, count) = cursor.take(cursor.number(4)), cursor.numbers(2, "u4")
        texts = [cursor.take(cursor.number(4)) for _ in range(2 * count)]
        if variable := by_name.get(name.upper()):
            variable.labels = dict(zip(texts[::2], texts[1::2], strict=True))


def _whole_variables(listed: list[Variable], extensions: dict[int, bytes]) -> list[Variable]:
    """With their long names, and with the segments of a very long text joined."""
    names, lengths = (_by_name(extensions.get(kind, b"")) for kind in (_LONG_NAMES, _LONG_TEXTS))
    variables, segments_left = list[Variable](), 0
    for variable in listed:
        if segments_left > 0:
            variables[-1].slots += variable.slots
            segments_left -= 1
            continue
        length = lengths.get(variable.name.upper(), b"")[:9]
        if variable.is_text and length.isdigit():
            segments_left = (int(length) - 1) // _SEGMENT
        variable.name = names.get(variable.name.upper(), variable.name)
        variables.append(variable)
    return variables


def _by_name(record: bytes) -> dict[bytes, bytes]:
    pairs = (entry.partition(b"=") for entry in re.split(rb"[\t\0]+", record))
    return {name.upper(): value for name, _, value in pairs}


def _encoding(extensions: dict[int, bytes], order: Order) -> str | None:
    """The code page that the file declares. UTF-8 needs no naming, and is often claimed falsely."""
    page = int.from_bytes(extensions.get(_MACHINE, b"")[28:], order)
    numbered = f"iso8859-{page - 28590}" if 28590 < page < 28606 else f"cp{page}"
    for name in (extensions.get(_ENCODING, b"").decode("latin-1"), numbered):
        with suppress(FertlibError):
            return None if codec_of(name) in ("utf-8", "ascii") else name
    return None
