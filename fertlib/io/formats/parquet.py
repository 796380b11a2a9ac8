"""Parquet files."""

from collections.abc import Iterator

import pyarrow.parquet as pq

from fertlib import limits
from fertlib.io.files.frames import series_cells
from fertlib.io.files.progress import progress
from fertlib.io.files.source import Source, library_errors, refuse_above, refuse_rows
from fertlib.io.files.table import Cells, Table


def parquet_table(source: Source) -> Table:
    with source.open() as stream, library_errors(source):
        opened = pq.ParquetFile(stream)
        names, described = opened.schema_arrow.names, opened.metadata
        groups = [described.row_group(group) for group in range(described.num_row_groups)]
    refuse_rows(max(described.num_rows, sum(group.num_rows for group in groups)), source.name)
    unpacked = sum(group.total_byte_size for group in groups)
    refuse_above(limits.MAX_UNPACKED_BYTES, unpacked, f"Unpacked, {source.name}")

    def fetch(positions: list[int]) -> Iterator[Cells]:
        with (
            source.on_disk() as path,
            path.open("rb") as stream,
            library_errors(source),
            progress(source.name, len(positions)) as reached,
        ):
            opened = pq.ParquetFile(stream, metadata=described)
            for done, position in enumerate(positions):
                reached(done)
                column = opened.read([names[position]], use_threads=False).column(0)
                yield series_cells(column.to_pandas(integer_object_nulls=False))

    return Table(source.name, "Parquet", names, fetch)
