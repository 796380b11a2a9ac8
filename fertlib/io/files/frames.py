"""DataFrames as tables, and the columns of libraries that return them as cells."""

import datetime
import re
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from fertlib.io.files.encoding import decode_all
from fertlib.io.files.table import LETTERS, UNANSWERED, Cells, Table, compact, text_cells

_EXACT = 2**53  # above this a float cannot tell whole numbers apart


def frame_table(frame: pd.DataFrame, origin: str = "The DataFrame") -> Table:
    named_index = [name for name in frame.index.names if name and name not in frame.columns]
    # The copy keeps a later sort or drop by the caller from moving rows under the survey.
    own = frame.reset_index(named_index) if named_index else frame.copy(deep=False)

    def fetch(positions: list[int]) -> Iterator[Cells]:
        return (series_cells(own.iloc[:, position]) for position in positions)

    table = Table(origin, "DataFrame", list(own.columns), fetch)
    table.reopen = partial(frame_table, own, origin)
    return table


def series_cells(series: pd.Series) -> Cells:
    if pd.api.types.is_datetime64_any_dtype(series):
        return date_cells(series.dt.tz_localize(None).to_numpy())
    if pd.api.types.is_numeric_dtype(series):
        values = series.to_numpy(dtype=float, na_value=np.nan)
        large = values[np.abs(values) >= _EXACT]
        if (np.isinf(large) | np.isin(large, list(LETTERS.values()))).all():
            return compact(values)
    if isinstance(series.dtype, pd.CategoricalDtype):
        index, found = series.cat.codes.to_numpy(), series.cat.categories.tolist()
    else:
        try:
            index, distinct = pd.factorize(series)
        except (TypeError, NotImplementedError):  # lists, or pandas' StataMissingValue
            coded = series.map(_letter_code)
            if pd.api.types.is_numeric_dtype(coded):
                return series_cells(coded)
            index, distinct = pd.factorize(series.map(cell_text, na_action="ignore"))
        found = distinct.tolist()
    return text_cells(index, map(cell_text, found))


def _letter_code(cell: object) -> object:
    """`pandas.read_stata(convert_missing=True)` gives objects for `.` and `.a` to `.z`."""
    return LETTERS.get(str(cell), np.nan) if type(cell).__name__ == "StataMissingValue" else cell


def date_cells(dates: np.ndarray) -> pd.Categorical:
    index, days = pd.factorize(dates.astype("M8[D]").view(np.int64))
    return text_cells(index, np.datetime_as_string(days.view("M8[D]")).tolist())


def cell_text(value: object) -> str:
    """A cell of any type as text that `parse_number` and the date decoder read back."""
    if value is None or type(value) is str:
        return value or ""
    if isinstance(value, bytes):
        return decode_all([value], "", quietly=True)[0]
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        return ".a" if value == UNANSWERED else re.sub(r"\.0$", "", repr(float(value)))
    return str(value)
