"""Figures for Zohry (1995)."""

import pandas as pd
from matplotlib.figure import Figure

from fertlib._release_1_0.plots.dots import drawn
from fertlib._release_1_0.plots.supply_demand import levels, split_births

change = levels


def split_fertility(table: pd.DataFrame) -> Figure:
    """Figure 1, from the years of Table 1: natural fertility and its three parts."""
    names = [f"{year} (TFR {tfr:.2f})" for year, tfr in table["Observed"].items()]
    return split_births(names, table["Wanted"], table["Observed"], table["Natural"])


def shares(tidy: pd.DataFrame) -> Figure:
    return levels(tidy, "unwanted", "wanted", "tfr", "natural", "percent_unwanted")


def birth_rates(tidy: pd.DataFrame) -> Figure:
    return drawn(tidy, "unwanted_cbr", "wanted_cbr", "excess_births")
