"""The records of a SAS transport file (TS-140). ReadStat would convert every cell at every read."""

import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from fertlib.io.files.frames import date_cells
from fertlib.io.files.source import Source, damaged, refuse_rows
from fertlib.io.files.table import LETTERS, Cells, compact
from fertlib.io.formats.records import Cursor, elapsed_dates, read_fields, text_field
from fertlib.io.formats.sas_program import format_key

CARD = 80  # bytes; a transport file is made of these
# A missing value is its letter, or a stop, followed by zeros.
_BY_FIRST_BYTE = np.array([LETTERS.get(f".{chr(byte).lower()}", np.nan) for byte in range(256)])
_MISSING = list(b".ABCDEFGHIJKLMNOPQRSTUVWXYZ_")
_DATE_FORMATS = {
    "D": re.compile("(yymmdd|ddmmyy|mmddyy)[bcdnps]?|date|weekdat[ex]|(b|e|is)8601da"),
    "s": re.compile("datetime|dtdate|(date|mdy)ampm|(b|e|is)8601d[nt]"),
}


def transport_cells(source: Source, described: Any, names: list[str]) -> Iterator[Cells]:
    """The named columns, where ReadStat has `described` the file."""
    widths = described.variable_storage_width
    *starts, length = np.cumsum([0, *widths.values()]).tolist()
    offsets = dict(zip(widths, starts, strict=True))
    places = [(offsets[name], np.dtype(f"S{widths[name]}")) for name in names]
    with source.open() as stream:
        cursor = Cursor(stream, source.size)
        while not cursor.take(CARD).startswith(b"HEADER RECORD*******OBS"):
            pass
        rows = _rows(stream, length, source)
        columns = read_fields(stream, rows, length, places)
    for name in names:
        if described.readstat_variable_types[name] == "string":
            yield text_field(columns.pop(0), source.decode)
        else:
            yield _cells(columns.pop(0), described.original_variable_types[name] or "")


def _rows(stream: IO[bytes], length: int, source: Source) -> int:
    """The format states no count, and fills its last card with spaces.

    The records end with the file, or where the header of another dataset begins.
    """
    start, size = stream.tell(), 0
    while chunk := stream.read(CARD * 100_000):  # so that no card is parted
        size += len(own := chunk.partition(b"HEADER RECORD*******MEMB")[0])
        if len(own) < len(chunk):
            break
    last = min(size, CARD)
    stream.seek(start + size - last)
    rows = -(-(size - last + len(stream.read(last).rstrip(b" "))) // length)
    if rows * length > size:
        raise damaged(source.name, f"it ends within row {rows:,}")
    refuse_rows(rows, source.name)
    stream.seek(start)
    return rows


def _cells(raw: np.ndarray, form: str) -> Cells:
    """IBM's floating point: a sign, a power of 16 in excess 64, and up to 56 bits of fraction."""
    bits = raw.astype("S8").view(">i8").astype(np.int64)
    first, fraction = bits >> 56 & 0xFF, bits & (2**56 - 1)
    size = np.ldexp(fraction.astype(float), (4 * (first & 0x7F) - 312).astype(np.intc))
    missing = (fraction == 0) & np.isin(first, _MISSING, kind="table")
    values = np.where(missing, _BY_FIRST_BYTE[first], np.where(bits < 0, -size, size))
    for unit, formats in _DATE_FORMATS.items():
        if formats.fullmatch(format_key(form)):
            return date_cells(elapsed_dates(np.floor(values), unit, "1960-01"))
    return compact(values)
