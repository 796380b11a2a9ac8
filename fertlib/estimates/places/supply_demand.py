"""Zohry (1994) for a table of regions: supply, demand, implementation, and their change."""

import pandas as pd

from fertlib.equations import excess_births
from fertlib.equations import supply_demand as equations
from fertlib.equations.supply_demand import EFFECTIVENESS, WANTED_CONSTANT, Determinants
from fertlib.estimates.measures import CONTRIBUTIONS, SHARE_OF_TFR, declare
from fertlib.estimates.options import number
from fertlib.estimates.places import places
from fertlib.io import Column, Input

COLUMNS = (
    places.TFR,
    Column("cpr", "percent", required=False, aliases=places.USE_HEADINGS),
    Column("natural", required=False, low=0.1, high=30, aliases=("nf", "natural fertility")),
    Column("wanted", required=False, low=0, high=15, aliases=places.WANTED_HEADINGS),
    Column("want_more_tfr", required=False, low=0, high=15, aliases=("wmtfr",)),
    Column("want_more_40_44", "percent", required=False, aliases=("wm", "want more")),
)


def analyse(
    source: Input,
    effectiveness: float = EFFECTIVENESS,
    constant: float = WANTED_CONSTANT,
    encoding: str | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measures of `fertlib.supply_demand`, and of `fertlib.decomposition` between years.

    Each row needs `tfr`; `cpr` or `natural`; and `wanted`, or the two terms of equation 4.
    """
    typed = places.read_places(source, COLUMNS, encoding)
    tfr = typed["tfr"]
    natural = _natural(typed, number("effectiveness", effectiveness, 0.01, 2))
    wanted = _wanted(typed, number("constant", constant, 0, 2))
    levels = pd.DataFrame(
        {
            "tfr": tfr,
            "cpr": 100 * equations.implied_use(tfr, natural, effectiveness),
            "natural": natural,
            "wanted": wanted,
            "unwanted": excess_births.unwanted_fertility(tfr, wanted),
            "percent_unwanted": excess_births.percent_unwanted(tfr, wanted),
            "implementation": equations.implementation_index(tfr, wanted, natural),
        }
    )
    above = places.doubt(typed, wanted > tfr, "Wanted fertility exceeds the TFR")
    below = places.doubt(typed, natural < tfr, "Natural fertility is below the TFR")
    levels["outside"] = above | below
    outside = dict.fromkeys(["wanted", "unwanted", "percent_unwanted"], above)
    outside |= {"natural": below, "implementation": above | below}
    table = places.tidy(levels.drop(columns="outside"), outside)
    return declare(table, special=SHARE_OF_TFR), _decomposition(levels)


def _natural(typed: pd.DataFrame, effectiveness: float) -> pd.Series:
    given, use = typed["natural"], typed["cpr"] / 100
    places.require(typed, given.isna() & use.isna(), "cpr (the percent using) or natural")
    places.doubt(
        typed, given.notna() & use.notna(), "Natural fertility is taken as given, and cpr ignored"
    )
    places.refuse(
        typed,
        given.isna() & (equations.contraception_index(use, effectiveness) <= 0),
        "has a cpr too high for equation 3. Check it, or give natural instead",
    )
    return given.fillna(equations.natural_fertility(typed["tfr"], use, effectiveness))


def _wanted(typed: pd.DataFrame, constant: float) -> pd.Series:
    terms = typed["want_more_tfr"], typed["want_more_40_44"] / 100
    wanted = typed["wanted"].fillna(equations.wanted_fertility(*terms, constant))
    places.require(typed, wanted.isna(), "wanted, or both want_more_tfr and want_more_40_44")
    return wanted


def _decomposition(levels: pd.DataFrame) -> pd.DataFrame:
    before, after = places.successive(levels)
    then, now = (Determinants(*map(rows.get, Determinants._fields)) for rows in (before, after))
    terms = equations.decompose_change(then, now)._asdict()
    change = pd.DataFrame({"change": after["tfr"] - before["tfr"], **terms})
    table = places.tidy(change, dict.fromkeys(terms, before["outside"] | after["outside"]))
    return declare(table, "", ("period",), special=CONTRIBUTIONS)
