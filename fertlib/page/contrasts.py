"""Estimates set against each other, so that a sentence can say which way they differ."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fertlib.plots.birth_intervals import in_time_order
from fertlib.plots.dots import publishable


def paired(tidy: pd.DataFrame, column: str, first: str, second: str) -> pd.DataFrame:
    """One row wherever both values of `column` have an estimate fit to publish.

    The second's columns keep their names and the first's end in `_first`. `gap` is the second less
    the first; `clear` is 1 or −1 where its interval lies wholly above or below, and otherwise 0.
    """
    keys = [key for key in tidy.columns[: list(tidy).index("estimate")] if key != column]
    shown = publishable(tidy)
    base, other = (shown[shown[column] == value] for value in (first, second))
    both = other.merge(base, on=keys, suffixes=("", "_first"))
    sides = [both["low"] > both["high_first"], both["high"] < both["low_first"]]
    return both.assign(
        gap=both["estimate"] - both["estimate_first"], clear=np.select(sides, [1, -1])
    )


def changes(tidy: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """For each survey with two periods to compare, its latest `paired` with its earliest."""
    for name, rows in publishable(tidy).groupby("survey", sort=False):
        earliest, *later = in_time_order(rows["period"])
        if later and len(both := paired(rows, "period", earliest, later[-1])):
            yield str(name), both


def verdict(difference: pd.Series) -> str:
    """What the interval of an estimated difference says of it."""
    if pd.isna(difference["low"]):
        return "has no sampling error to be judged by"
    inside = difference["low"] <= 0 <= difference["high"]
    return "is within sampling error" if inside else "is more than sampling error would explain"
