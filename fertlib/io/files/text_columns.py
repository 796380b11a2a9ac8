"""Records of text as a table's columns, holding only the distinct texts of each."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter

import numpy as np
import pandas as pd
import pyarrow as pa

from fertlib.io.files.cells import is_plain_number
from fertlib.io.files.find_table import FoundTable, Row
from fertlib.io.files.source import refuse_rows
from fertlib.io.files.table import Cells, compact, text_cells

TEXT = pa.dictionary(pa.int32(), pa.string())
Part = Sequence[pa.ChunkedArray]  # some rows of each wanted column
Columns = Mapping[int, pd.Categorical]  # texts just as in the file, by position
_WHOLE_OR_EMPTY = re.compile(r"(-?(0|[1-9][0-9]{0,14})(\.0)?)?")
_BATCH = 250_000  # cells


def parts_of(records: Iterator[Row], positions: Sequence[int]) -> Iterator[Part]:
    """The cells at `positions`, of records that are at least as long as the header."""
    pick = itemgetter(*positions, positions[0])  # one position alone would not give a tuple
    while batch := list(map(pick, islice(records, _BATCH // len(positions) + 1))):
        columns = islice(zip(*batch, strict=True), len(positions))
        yield [pa.chunked_array([pa.array(cells).dictionary_encode()]) for cells in columns]


def columns_of(parts: Iterable[Part], positions: Sequence[int], origin: str) -> Columns:
    chunks: dict[int, list[pa.Array]] = {position: [] for position in positions}
    count = 0
    for part in parts:
        count += len(part[0])
        refuse_rows(count, origin)
        for column, cells in zip(chunks.values(), part, strict=True):
            column += cells.chunks
    return {position: _joined(chunks.pop(position)) for position in positions}


def as_cells(found: FoundTable, columns: Columns) -> dict[int, Cells]:
    """The columns as a `Table` holds them, without a last record that only adds up the others."""
    leading = {place: columns[place] for place in found.leading_columns}
    summed = any(map(len, leading.values())) and found.sums_the_rest(leading, -1, found.last_record)
    # R writes NA for every blank, as its columns of numbers show.
    writes_na = any(_numbers_and_na(texts.categories.tolist()) for texts in columns.values())
    return {
        place: _cells(texts[:-1].remove_unused_categories() if summed else texts, writes_na)
        for place, texts in columns.items()
    }


def _joined(chunks: list[pa.Array]) -> pd.Categorical:
    column = pa.chunked_array(chunks, TEXT).combine_chunks()
    texts = pd.Index(column.dictionary.to_numpy(zero_copy_only=False), dtype=object)
    return pd.Categorical.from_codes(column.indices.to_numpy(), texts, validate=False)


def _numbers_and_na(texts: list[str]) -> bool:
    return "NA" in texts and texts != ["NA"] and all(map(is_plain_number, set(texts) - {"NA"}))


def _cells(column: pd.Categorical, writes_na: bool) -> Cells:
    texts = column.categories.tolist()
    if all(map(_WHOLE_OR_EMPTY.fullmatch, texts)):  # nothing of the spelling is lost
        return compact(np.array([text or "nan" for text in texts], dtype=float))[column.codes]
    if writes_na and "" not in texts:
        texts = ["" if text == "NA" else text for text in texts]
    return text_cells(column.codes, texts)
