"""CSV and other delimited text, with any separator and encoding, as rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, repeat, takewhile

from fertlib import limits
from fertlib.errors import FertlibError, quietly
from fertlib.io.files.encoding import as_utf8, decode
from fertlib.io.files.find_table import TOP_ROWS, Row
from fertlib.io.files.source import Source, damaged, refuse_above

FIRST_BLOCK = 2**20  # bytes, which hold the names and the first records
BLOCK = 8 * 2**20
_SEPARATORS = "\t;|,\u060c\u061b"
_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=(.)', re.IGNORECASE)
_OTHER_KINDS = {
    "an SPSS portable file (.por)": "SPSS PORT FILE",
    "a SAS CPORT file": r"^\*\*COMPRESSED\*\*",
    "R's own format": r"^(RD[ABX]\d\n)?X\n\0\0\0",
    "a PDF": "^%PDF",
}


def delimited_rows(source: Source) -> list[Row]:
    """Every row of a small file."""
    refuse_above(limits.MAX_SMALL_FILE_BYTES, source.size, source.name)
    text = b"".join(blocks(source, [])).decode()
    return list(split_rows(io.StringIO(text, newline=""), separator(text), source.name))


def separator(text: str) -> str:
    """The separator that gives the most rows of one width; decimal commas lose a tie."""
    if declared := _DECLARED_SEPARATOR.match(text):
        return declared[1]

    def evenness(delimiter: str) -> int:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            widths.update(map(len, islice(rows, TOP_ROWS)))
        return max((count for width, count in widths.items() if width > 1), default=0)

    present = [delimiter for delimiter in _SEPARATORS if delimiter in text]
    return max(present, key=evenness) if len(present) > 1 else "".join(present) or ","


def blocks(source: Source, notes: list[str]) -> Generator[bytes, None, None]:
    """The file in UTF-8, in blocks that end where a row does. `notes` is told of any guess."""
    _require_text(source)
    rest = b""
    with source.open() as stream:
        sizes = chain([FIRST_BLOCK], repeat(BLOCK))
        chunks = takewhile(len, (stream.read(size) + stream.readline(size) for size in sizes))
        for chunk in as_utf8(chunks, source.name, source.encoding, notes):
            text = rest + chunk
            end = _end_of_rows(text) if len(text) >= FIRST_BLOCK else 0
            rest = text[end:]
            if len(rest) > limits.MAX_SMALL_FILE_BYTES:
                raise damaged(source.name, "its rows cannot be told apart")
            if end:
                yield text[:end]
    if rest:
        yield rest


def _end_of_rows(text: bytes) -> int:
    """Where the last line ends that is not inside quotation marks. A lone mark is not one."""
    newline = b"\n" if b"\n" in text else b"\r"
    last = end = text.rfind(newline) + 1
    marks = text.count(b'"', 0, end) if b'"' in text else 0
    for _ in range(TOP_ROWS):
        if marks % 2 == 0:
            return end
        start = text.rfind(newline, 0, end - 1) + 1
        marks, end = marks - text.count(b'"', start, end), start
    return last


def split_rows(lines: Iterable[str], delimiter: str, origin: str, above: int = 0) -> Iterator[Row]:
    """`above` is the count of the file's rows before these lines, for messages."""
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for row in reader:
            # A cell may span lines, but one that holds a whole row's separators has swallowed rows.
            spanning = row if reader.line_num > line + 1 else []
            later_lines = ("".join(cell.splitlines()[1:]) for cell in spanning)
            if any(text.count(delimiter) >= max(2, len(row) - 1) for text in later_lines):
                raise csv.Error(f"a quotation mark in line {above + line + 1:,} is not closed")
            line = reader.line_num
            yield row
    except csv.Error as error:
        raise damaged(origin, f"its rows cannot be told apart ({error})") from error


def _require_text(source: Source) -> None:
    with quietly():
        text = decode(source.head(4096), source.name)
    if not text.strip() and source.size <= 4096:
        raise FertlibError(f"{source.name} is empty. Download or export it again.")
    if re.match(r"\s*<(!doctype|html|\?xml)", text, re.IGNORECASE):
        raise FertlibError(
            f"{source.name} is a web page or XML, not a table. If it was meant to be a download, "
            "log in and download it again; otherwise save it as CSV."
        )
    # Exports from fixed-width fields may pad text with NULs.
    kinds = [kind for kind, sign in _OTHER_KINDS.items() if re.search(sign, text[:100])]
    if kinds or re.search(r"^\0|[\x01-\x08]", text[:2000]):
        kind = f"{kinds[0]}, which is " if kinds else ""
        raise FertlibError(
            f"{source.name} is {kind}not a kind of file that fertlib reads. "
            "Save it as Stata, SPSS, SAS, CSV, Excel or Parquet."
        )
