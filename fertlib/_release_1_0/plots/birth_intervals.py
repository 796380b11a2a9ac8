"""Figures for Rashad and El-Issawy."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertlib._release_1_0.plots.dots import drawn
from fertlib.views.tidy_table import in_order

YEARLY = {"b12": 12, "b24": 24, "b36": 36, "b48": 48, "quintum": 60}  # months of waiting
in_time_order = in_order


def birth_functions(tidy: pd.DataFrame, *, numbered: bool = False) -> Figure:
    """Figures 1–6. `numbered` gives each panel its number in the paper."""
    if "doubtful" in tidy:
        tidy = tidy.assign(flag=np.where(tidy["doubtful"], "doubtful", "")).drop(columns="doubtful")
    figure = drawn(tidy, "birth_function", *YEARLY)
    for number, axes in enumerate(figure.axes if numbered else [], 1):
        axes.set_title(f"Figure {number}\n{axes.get_title('left')}")
    return figure


def quantum_and_tempo(tidy: pd.DataFrame) -> Figure:
    return drawn(tidy, "quintum", "trimean")


def by_group(tidy: pd.DataFrame) -> Figure:
    return quantum_and_tempo(tidy[tidy["period"] == in_order(tidy["period"])[-1]])
