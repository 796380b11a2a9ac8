"""What the old figures share. None is left open in pyplot, since `page.figure` shows it."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertlib.estimates.measures import Measure, declare
from fertlib.estimates.tidy import columns_before
from fertlib.views import style, tidy_table
from fertlib.views.plot import plot


def drawn(
    tidy: pd.DataFrame, *measures: str, special: Mapping[str, Measure] | None = None
) -> Figure:
    """`fertlib.plot` of these measures, or of the main ones.

    The old notebooks join tables and drop columns freely, but each figure knows what it draws. So
    the measures are declared afresh, with those that are `special` to the figure.
    """
    style.use()
    rows = (tidy[tidy["measure"].isin(measures)] if measures else tidy).copy()
    dimensions = [key for key in tidy_table.DIMENSIONS if key in rows]
    declare(rows, rows.attrs.get("window", ""), dimensions, special=special)
    figure = np.ravel(plot(rows, rounds=False, sort=False))[0].figure
    plt.close(figure)
    return figure


def new_figure(columns: int = 1, *, height: float = 4.0, **subplots: Any) -> tuple[Figure, Any]:
    style.use()
    figure = Figure(figsize=(style.WIDTH, height), layout="constrained")
    return figure, figure.subplots(1, columns, **subplots)


def publishable(tidy: pd.DataFrame) -> pd.DataFrame:
    return tidy_table.publishable(tidy) if "flag" in tidy else tidy.dropna(subset="estimate")


def row_names(tidy: pd.DataFrame, keys: Sequence[str] | None = None) -> list[str]:
    """Such as "Kenya 2014, rural"."""
    if keys is None:
        keys = columns_before(tidy, "measure")
        keys = [key for key in keys if tidy[key].nunique() > 1] or keys[:1]
    cells = tidy[list(keys)].itertuples(index=False)
    return [", ".join(str(cell) for cell in row if not pd.isna(cell)) for row in cells]
