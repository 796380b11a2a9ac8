"""A typed table's declared columns, from a text file, a workbook or a DataFrame."""

import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean, warn
from fertlib.io.files.cells import tidy
from fertlib.io.files.find_table import (
    UNITS,
    FoundTable,
    Row,
    best_sheet,
    cell_at,
    header_row,
    names_in,
)
from fertlib.io.files.grid import read_grids
from fertlib.io.typed.column import Column, says_multiples
from fertlib.io.typed.values import Cell, proven_mark, read_numbers
from fertlib.limits import MAX_TYPED_ROWS

Input = str | os.PathLike[str] | pd.DataFrame
_Record = tuple[int, Row]  # as numbered in the spreadsheet


def read_table(
    source: Input, columns: Sequence[Column], encoding: str | None = None
) -> pd.DataFrame:
    """The declared columns that `source` has, under their declared names, one row for each typed.

    Text is `str` ("" where blank), and numbers are floats (NaN where blank). An optional column
    that is absent or empty is left out. `attrs["unused"]` has the other headings.
    """
    origin, grid = _grid(source, columns, encoding)
    top = header_row(grid, partial(_count_named, columns))
    places = _require_places(origin, names_in(grid, top), columns)
    _doubt_titles(origin, grid[:top])
    numeric = {place: column.required for column, place in places.items() if column.kind != "text"}
    found = FoundTable(origin, grid, top, numeric)
    required = [place for column, place in places.items() if column.required]
    found.enough = required[0] if len(required) == 1 else None
    rows = _records(found, grid)
    # Units are read with the headings. Only where they seem to bear a name is there a doubt.
    named_units = any(cell_at(found.units, at) for at in places.values() if at not in numeric)
    for reason, sentence in found.notes().items():
        if reason != UNITS or named_units:
            warn(sentence)
    if not rows:
        raise FertlibError(f"{origin} has headings but no rows of figures. Fill some in.")
    _refuse_overflow(origin, found.names, rows)
    cells = {column: _cells(origin, rows, column, at) for column, at in places.items()}
    mark = proven_mark([cell for c in cells if c.kind != "text" for cell in cells[c]])
    table: dict[str, list] = {}
    for column, at in places.items():
        if column.kind == "text":
            values: list = _texts(column, cells[column])
        else:
            heading = f"{found.names[at]} {cell_at(found.units, at)}".strip()
            values = read_numbers(column, heading, cells[column], mark)
        if column.required or any(value == value and value != "" for value in values):
            table[column.name] = values
    frame = pd.DataFrame(table)
    unused = (name for at, name in enumerate(found.names) if at not in places.values())
    frame.attrs["unused"] = list(filter(None, unused))
    return frame


def _grid(source: Input, columns: Sequence[Column], encoding: str | None) -> tuple[str, list[Row]]:
    """The source's name, and its rows: of a workbook, those of the sheet with most headings."""
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index() if any(source.index.names) else source
        rows = [list(frame.columns), *frame.astype(object).to_numpy().tolist()]
        return "The table", [[_frame_text(value) for value in row] for row in rows]
    origin, book = Path(source).name, read_grids(Path(source), encoding) or {"": []}
    named = partial(_count_named, columns)
    names = {title: names_in(rows, header_row(rows, named)) for title, rows in book.items()}
    title = best_sheet(origin, names, lambda title: named(names[title]))
    rows = book[title]
    if title and rows:  # in a workbook, cells beside the table are no sign of a stray separator
        headings = rows[header_row(rows, named)]
        headings += [""] * (max(map(len, rows)) - len(headings))
    return origin, rows


def _records(found: FoundTable, grid: list[Row]) -> list[_Record]:
    rows = list(found.records(grid[found.start :], found.start + 1))
    if len(rows) > MAX_TYPED_ROWS:
        raise FertlibError(
            f"{found.origin} has {len(rows):,} rows, and the limit for a typed table is "
            f"{MAX_TYPED_ROWS:,}. Split it, or check that this is the file you meant."
        )
    columns = ([cell_at(row, place) for _, row in rows] for place in range(len(found.names)))
    cells: dict[int, Any] = dict(enumerate(map(pd.Categorical, columns)))
    return [row for at, row in enumerate(rows) if not found.sums_the_rest(cells, at, row[0])]


def _cells(origin: str, rows: list[_Record], column: Column, at: int) -> list[Cell]:
    return [Cell(cell_at(row, at), f"{origin}, row {n}, column {column.name}") for n, row in rows]


def _frame_text(value: object) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # A float is not in doubt, and with a fourth decimal it cannot pass for grouped thousands.
    if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", str(value)):
        return f"{value:.4f}"
    return tidy(str(value))


def _count_named(columns: Sequence[Column], row: Row) -> int:
    return len(_places(row, columns))


def _require_places(origin: str, headings: Row, columns: Sequence[Column]) -> dict[Column, int]:
    """The place of each column among the headings."""
    found = _places(headings, columns)
    taken = {place for places in found.values() for place in places}
    spare = [heading for place, heading in enumerate(headings) if heading and place not in taken]
    for column in columns:
        if len(found.get(column, ())) > 1:
            twins = " and ".join(f"'{headings[place][:40]}'" for place in found[column][:2])
            raise FertlibError(
                f"{origin} has {column.name} twice, as {twins}. Rename or delete one."
            )
        if column not in found and column.required:
            shown = ", ".join(heading[:30] for heading in headings[:12] if heading) or "none"
            needed = ", ".join(column.name for column in columns if column.required)
            raise FertlibError(
                f"{origin} has no column '{column.name}'.{did_you_mean(column.name, spare)} "
                f"It needs the headings {needed}; those found are: {shown}."
            )
    absent = [column.name for column in columns if column not in found]
    for heading in spare:
        if nearest := did_you_mean(heading[:60], absent):
            warn(f"{origin}: the column '{heading[:60]}' is not used.{nearest}")
    return {column: places[0] for column, places in found.items()}


def _places(row: Sequence[str], columns: Sequence[Column]) -> dict[Column, list[int]]:
    """For each column that the row names, the cells that name it best."""
    headings = {place: text for place, text in enumerate(row) if _may_be_heading(text)}
    found = {}
    for column in columns:
        closeness = {place: column.closeness(text) for place, text in headings.items()}
        if best := max(closeness.values(), default=0):
            found[column] = [place for place in closeness if closeness[place] == best]
    return found


def _may_be_heading(text: str) -> bool:
    return len(text) <= 200 and any(map(str.isalpha, text))


def _doubt_titles(origin: str, titles: Sequence[Sequence[str]]) -> None:
    for text in (text for row in titles for text in row):
        if says_multiples(text):
            warn(f"{origin} is headed '{text[:60]}', but its numbers are read as they stand.")


def _refuse_overflow(origin: str, headings: Sequence[str], rows: list[_Record]) -> None:
    """An unquoted 5,28 in a comma-separated file would move every later figure one column on."""
    for number, row in rows:
        if any(row[len(headings) :]):
            raise FertlibError(
                f"{origin}, row {number} has more cells than there are headings. Put quotation "
                "marks around any name or number that holds the separator, or add the heading."
            )


def _texts(column: Column, cells: Sequence[Cell]) -> list[str]:
    texts = [" ".join(re.sub(r"[\x00-\x1f\x7f]", " ", cell.text).split()) for cell in cells]
    if column.required and "" in texts:
        raise FertlibError(f"{cells[texts.index('')].place} is empty. Fill it in.")
    return texts
