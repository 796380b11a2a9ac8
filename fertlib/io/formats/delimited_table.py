"""A survey's table in delimited text, of any size.

pyarrow parses the blocks that hold nothing but records, a few at a time. Any other block takes
the plain way: the `csv` module splits it, and `FoundTable` judges its rows one by one.
"""

import io
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from fertlib.errors import FertlibError
from fertlib.io.files.find_table import TOP_ROWS, FoundTable, Row, header_row
from fertlib.io.files.source import Source, damaged
from fertlib.io.files.table import Cells, Table
from fertlib.io.files.text_columns import TEXT, Part, as_cells, columns_of, parts_of
from fertlib.io.formats.delimited import blocks, separator, split_rows

_MOST_THREADS = 4


def delimited_table(source: Source) -> Table:
    notes: list[str] = []
    with closing(blocks(source, notes)) as file:
        text = next(file, b"").decode()
    delimiter = separator(text)
    top = list(islice(split_rows(_lines(text), delimiter, source.name), TOP_ROWS))
    header = header_row(top)
    if top:
        top[header] = _as_wide_as_records(top[header], top[header + 1 :])
    found = FoundTable(source.name, top, header)

    def fetch(wanted: list[int]) -> list[Cells]:
        positions = sorted({*wanted, *found.leading_columns, len(found.names) - 1})
        with closing(blocks(source, notes)) as file:
            columns = _Pass(found, delimiter, positions).columns(file)
        found.tell(table)
        return [columns[position] for position in wanted]

    decimal = "," if delimiter == ";" else "."
    table = Table(source.name, "CSV", found.names, fetch, decimal=decimal, notes=notes)
    return table


@dataclass
class _Pass:
    """One reading of some columns, from the top of the file to its end."""

    found: FoundTable
    delimiter: str
    positions: list[int]
    rows: int = 0  # passed so far
    count: int = 0  # of records
    short: list[int] = field(default_factory=list)  # the records with too few cells

    def columns(self, file: Iterator[bytes]) -> dict[int, Cells]:
        below_names = chain([self._below_names(next(file))], file)
        columns = columns_of(self._parts(below_names), self.positions, self.found.origin)
        self._refuse_cut_rows(columns[self.positions[-1]])
        return as_cells(self.found, columns)

    def _below_names(self, block: bytes) -> bytes:
        lines = _lines(block.decode())
        self.rows = len(list(islice(self._split(lines), self.found.start)))
        return lines.read().encode()

    def _parts(self, file: Iterator[bytes]) -> Iterator[Part]:
        for block, parsed in self._parsed_ahead(file):
            if (part := parsed.result()) is None:
                yield from parts_of(self._records(block), self.positions)
            else:
                self.count += len(part[0])
                self.rows = self.found.last_record = self.rows + len(part[0])
                yield part

    def _parsed_ahead(self, file: Iterator[bytes]) -> Iterator[tuple[bytes, Future[Part | None]]]:
        """Only a few blocks wait at a time, which bounds the memory."""
        threads = min(_MOST_THREADS, pa.cpu_count())
        waiting: deque[tuple[bytes, Future[Part | None]]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            for block in file:
                waiting.append((block, pool.submit(self._by_pyarrow, block)))
                if len(waiting) > threads:
                    yield waiting.popleft()
            yield from waiting

    def _by_pyarrow(self, block: bytes) -> Part | None:
        """The block's columns, or None unless the plain way is sure to give the same."""
        quoted = b'"' in block
        if not self.delimiter.isascii() or (quoted and b' "' in block):
            return None
        names = [str(position) for position in self.positions]
        every_name = [str(position) for position in range(len(self.found.names))]
        try:
            parsed = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(
                    use_threads=False, block_size=len(block) + 1, column_names=every_name
                ),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    check_utf8=False, column_types=dict.fromkeys(names, TEXT), include_columns=names
                ),
            )
        except pa.ArrowException:  # a row of another width
            return None
        if quoted and parsed.num_rows != len(block.splitlines()):
            return None  # a cell spans lines

        def distinct(position: int) -> list[str]:
            chunks = parsed[str(position)].chunks
            return [text for chunk in chunks for text in chunk.dictionary.to_numpy(False)]

        return parsed.columns if self.found.all_records(distinct) else None

    def _records(self, block: bytes) -> Iterator[Row]:
        """Each record at the header's width. Some programs leave off the blanks that end a row."""
        width = len(self.found.names)
        rows = list(self._split(_lines(block.decode())))
        for _, row in self.found.records(rows, self.rows + 1):
            self.count += 1
            if any(map(str.strip, row[width:])):
                raise FertlibError(
                    f"{self.found.origin}: row {self.count:,} has {len(row)} cells under {width} "
                    "names. Put quotation marks round text that holds the separator, or export it "
                    "again."
                )
            if any(self.found.names[len(row) :]):
                self.short.append(self.count)
            yield row + [""] * (width - len(row)) if len(row) < width else row
        self.rows += len(rows)

    def _split(self, lines: io.StringIO) -> Iterator[Row]:
        return split_rows(lines, self.delimiter, self.found.origin, self.rows)

    def _refuse_cut_rows(self, last_column: pd.Categorical) -> None:
        """Short rows are cut if only the last is, or a few are while others keep their blanks."""
        short, count = self.short, self.count
        blanks_kept = (last_column == "").sum() > len(short)
        if short == [count] or (short and blanks_kept and len(short) <= max(1, count // 20)):
            width, first = len(self.found.names), ", ".join(map(str, short[:5]))
            cause = f"rows with fewer than its {width} columns: {len(short):,} (row {first})"
            raise damaged(self.found.origin, cause)


def _lines(text: str) -> io.StringIO:
    return io.StringIO(text, newline="")


def _as_wide_as_records(names: Row, below: list[Row]) -> Row:
    """Either each row ends in a separator, or R has left the row numbers without a name."""
    full = [row for row in below if any(row)]
    if not full or any(len(row) != len(names) + 1 for row in full):
        return names
    numbered = len({row[0] for row in full}) == len(full) and any(row[-1] for row in full)
    counted = [row[0] for row in full[:3]] == ["1", "2", "3"] and names[0].lower() != "woman_id"
    return ["", *names] if numbered or counted else [*names, ""]
