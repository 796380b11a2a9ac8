"""The shape of a tidy table: the columns that name a row come before those that hold figures."""

from collections.abc import Sequence

import pandas as pd


def columns_before(tidy: pd.DataFrame, column: str, *, but: str = "") -> list[str]:
    return [name for name in tidy.columns[: list(tidy).index(column)] if name != but]


def gathered(tidy: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Rows with the same `keys` brought together, in the order in which they first appear."""
    if not keys:
        return tidy
    order = tidy.groupby(list(keys), sort=False, dropna=False).ngroup().argsort(kind="stable")
    return tidy.iloc[order].reset_index(drop=True)
