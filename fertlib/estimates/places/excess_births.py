"""Zohry (1995) for a table of regions: the unwanted birth rate, and the births it stands for."""

import pandas as pd

from fertlib.equations import excess_births as equations
from fertlib.estimates.measures import CHANGE, SHARE_OF_TFR, declare
from fertlib.estimates.places import places
from fertlib.io import Column, Input

COLUMNS = (
    places.TFR,
    Column("wanted", required=False, low=0, high=15, aliases=places.WANTED_HEADINGS),
    Column("cbr", required=False, low=1, high=100, aliases=("crude birth rate", "birth rate")),
    Column("population", required=False, low=1, high=10**11, aliases=("pop", "people")),
)
SMALL_POPULATION = 2_000  # any country's, in millions, is under this


def analyse(source: Input, encoding: str | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measures of `fertlib.excess_births`, and the change in each between years.

    Each row needs `tfr`, `wanted` and `cbr`; without `population` it has no count of births.
    """
    typed = places.read_places(source, COLUMNS, encoding)
    tfr, wanted, cbr, population = (typed[column.name] for column in COLUMNS)
    places.require(typed, cbr.isna(), "cbr (births per 1,000 people)")
    places.require(typed, wanted.isna(), "wanted (the wanted TFR)")
    places.doubt(typed, population.isna(), "Without a population there is no count of births")
    places.doubt(
        typed, population < SMALL_POPULATION, "The population is read as people, not as millions"
    )
    above = places.doubt(typed, wanted > tfr, "Wanted fertility exceeds the TFR")
    wanted_rate = equations.wanted_cbr(cbr, tfr, wanted)
    unwanted_rate = equations.unwanted_cbr(cbr, wanted_rate)
    results = {
        "unwanted": equations.unwanted_fertility(tfr, wanted),
        "percent_unwanted": equations.percent_unwanted(tfr, wanted),
        "wanted_cbr": wanted_rate,
        "unwanted_cbr": unwanted_rate,
        "excess_births": equations.excess_births(unwanted_rate, population),
    }
    levels = typed.assign(**results)
    before, after = places.successive(levels)
    outside = (before["unwanted"] < 0) | (after["unwanted"] < 0)
    table = places.tidy(levels, dict.fromkeys(results, above))
    changes = places.tidy(after - before, dict.fromkeys(results, outside))
    return (
        declare(table, special=SHARE_OF_TFR),
        declare(changes, "", ("period",), kind=CHANGE, special=SHARE_OF_TFR),
    )
