"""Rows of text from delimited files and workbooks, and where the table lies among them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from fertlib import limits
from fertlib.errors import FertlibError
from fertlib.survey.files.cells import parse_number, tidy
from fertlib.survey.files.source import Source, damaged, file_source
from fertlib.survey.files.text import decode
from fertlib.survey.files.workbook import is_workbook, sheets

TOP_ROWS = 100  # the header is sought among these
_SEPARATORS = "\t;|,\u060c\u061b"
_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=(.)', re.IGNORECASE)


def read_grid(path: Path) -> list[list[str]]:
    """Every row of a small delimited file, or of a workbook's first sheet that is not empty."""
    source = file_source(Path(path))
    if is_workbook(source):
        grids = ([[tidy(cell) for cell in row] for row in rows] for _, rows in sheets(source))
        return next((grid for grid in grids if any(map(any, grid))), [])
    text = decode(source.read(limits.MAX_SMALL_FILE_BYTES), source.name)
    require_text(text, source)
    lines = io.StringIO(text, newline="")
    try:
        return [[tidy(cell) for cell in row] for row in split_rows(lines, separator(text))]
    except csv.Error as error:
        raise damaged(source.name, f"a quotation mark is not closed ({error})") from error


def require_text(text: str, source: Source) -> None:
    if not text.strip():
        raise FertlibError(f"{source.name} is empty. Download or export it again.")
    if re.match(r"\s*<(!doctype|html|\?xml)", text, re.IGNORECASE):
        raise FertlibError(
            f"{source.name} is a web page or XML, not a table. If it was meant to be a download, "
            "log in and download it again; otherwise save it as CSV."
        )
    if re.search(r"[\x00-\x08]", text[:2000]) or text.startswith("%PDF"):
        raise FertlibError(
            f"{source.name} is not a kind of file that fertlib reads. "
            "Save it as Stata, SPSS, SAS, CSV, Excel or Parquet."
        )


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def separator(text: str) -> str:
    """The separator that gives the most rows of one width; decimal commas lose a tie."""
    if declared := _DECLARED_SEPARATOR.match(text):
        return declared[1]

    def evenness(delimiter: str) -> int:
        rows = split_rows(io.StringIO(text, newline=""), delimiter)
        try:
            widths = Counter(len(row) for row in islice(rows, TOP_ROWS))
        except csv.Error:
            return 0
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(_SEPARATORS, key=evenness)
    return best if evenness(best) else ","


def header_row(rows: Sequence[Sequence[str]]) -> int:
    """The first row with about as many names as the table has columns; above it lie titles."""
    filled = [[cell for cell in row if cell.strip()] for row in rows[:TOP_ROWS]]
    widest = max(map(len, filled), default=0)
    for place, cells in enumerate(filled):
        names = sum(parse_number(cell) is None for cell in cells)
        if names > widest * 0.75:
            return place
    return next((place for place, cells in enumerate(filled) if len(cells) == widest), 0)
