"""Reading data/: each printed figure with its place and its rounding interval."""

import math
from dataclasses import dataclass

from fertlib.errors import FertlibError
from fertlib.papers.catalog import Paper, read_records
from fertlib.papers.rounding import Rounded, to_digits

TEXT = "text"


@dataclass(frozen=True, eq=False)
class Figure(Rounded):
    """One place in print. It is blank where the cell is, or where the text gives no number."""

    text: str
    table: str
    row: str
    column: str

    def __str__(self) -> str:
        return self.text

    @property
    def digits(self) -> int:
        return _digits(self.text)

    @property
    def place(self) -> str:
        return self.row if self.table == TEXT else f"Table {self.table} ({self.row}; {self.column})"


@dataclass(frozen=True)
class Table:
    number: str
    title: str
    label_names: list[str]
    labels: dict[str, list[str]]  # by row; a row with two labels is named "3, Q"
    columns: list[str]
    cells: dict[tuple[str, str], Figure]

    def __getitem__(self, place: tuple[str, str]) -> Figure:
        return self.cells[place]

    @property
    def rows(self) -> list[str]:
        return list(self.labels)

    def row(self, row: str) -> list[Figure]:
        return [self[row, column] for column in self.columns]

    def column(self, column: str) -> list[Figure]:
        return [self[row, column] for row in self.rows]


@dataclass(frozen=True)
class Quote:
    """A figure in the text; `source` is the table, row and column of the cell it repeats."""

    figure: Figure
    basis: str
    source: tuple[str, str, str]


def read_tables(paper: Paper) -> dict[str, Table]:
    return {
        entry["table"]: _read_table(paper, entry["table"], entry["title"], entry["label_columns"])
        for entry in read_records(paper.name, "tables.csv")
    }


def read_quotes(paper: Paper) -> dict[str, Quote]:
    return {
        entry["key"]: Quote(
            _figure(entry["printed"], TEXT, entry["description"], entry["section"]),
            entry["basis"],
            (entry["table"], entry["row"], entry["column"]),
        )
        for entry in read_records(paper.name, "text.csv")
    }


def find_table(tables: dict[str, Table], number: str | float) -> Table:
    if str(number) not in tables:
        raise FertlibError(f"That paper has no Table {number}. Its tables are {', '.join(tables)}.")
    return tables[str(number)]


def _read_table(paper: Paper, number: str, title: str, label_columns: str) -> Table:
    records = read_records(paper.name, f"table_{number}.csv")
    headings = list(records[0])
    names, columns = headings[: int(label_columns)], headings[int(label_columns) :]
    labels, cells = {}, {}
    for record in records:
        row = ", ".join(record[name] for name in names)
        labels[row] = [record[name] for name in names]
        for column in columns:
            cells[row, column] = _figure(record[column], number, row, column)
    return Table(number, title, names, labels, columns, cells)


def _figure(text: str, table: str, row: str, column: str) -> Figure:
    number = to_digits(float(text) if text else math.nan, _digits(text))
    return Figure(number.value, number.low, number.high, text, table, row, column)


def _digits(text: str) -> int:
    return len(text.partition(".")[2])
