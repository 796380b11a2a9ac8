"""Telling stacked surveys apart where no column names them."""

from contextlib import suppress

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io.decoding.codes import Decoder
from fertlib.io.files.table import Table
from fertlib.survey.record import year_of

# A pause in fieldwork this long parts two surveys. India's of 2019-21 paused for eight months.
_PAUSE = 24
_FEWEST = 0.02  # a smaller share of women with dates far from the rest is stray, not a survey
_MOST_STRAYS = 25


def by_fieldwork(
    table: Table, column: str, decoder: Decoder, names: pd.Categorical | None = None
) -> pd.Categorical | None:
    """Each row's survey: its name, with the year wherever one name covers several fieldworks."""
    if not table.filled(column):
        return None
    names = None if names is None else _without_strays(table, names)
    codes, labels = np.zeros(len(table.codes(column)), dtype=int), list[str]()
    for code, name in enumerate([""] if names is None else names.categories):
        rows = np.ones(len(codes), dtype=bool) if names is None else names.codes == code
        interviews = np.full(rows.sum(), np.nan)
        with suppress(FertlibError):  # dates that cannot be read stop only their own survey, later
            interviews = decoder(table if rows.all() else table.take(rows), column)
        starts = _starts(interviews)
        codes[rows] = len(labels) + np.searchsorted(starts[1:], interviews, side="right")
        years = [year_of(int(start)) for start in starts] if len(starts) > 1 else [""]
        labels += [f"{name} {year}".strip() for year in years]
    return pd.Categorical.from_codes(codes, pd.Index(labels, dtype=object))


def _without_strays(table: Table, names: pd.Categorical) -> pd.Categorical:
    """A few blank or mistyped names among one survey's are no survey of their own."""
    sizes = np.bincount(names.codes)
    main = int(sizes.argmax())
    strays = names.codes != main
    if not 0 < strays.sum() < min(_FEWEST * len(names), _MOST_STRAYS):
        return names
    table.note(
        f"{table.origin}: the few women not named as of {names.categories[main]} "
        f"({table.where(strays)}) are taken to be of that survey too."
    )
    return pd.Categorical.from_codes(np.zeros(len(names), dtype=int), names.categories[[main]])


def _starts(interviews: np.ndarray) -> np.ndarray:
    """The first month of each fieldwork."""
    months, counts = np.unique(interviews[~np.isnan(interviews)], return_counts=True)
    first = np.flatnonzero(np.diff(months, prepend=-np.inf) >= _PAUSE)
    sizes = np.add.reduceat(counts, first) if len(first) else counts
    return months[first[(sizes >= min(_FEWEST * len(interviews), 200)) & (sizes > 1)]]
