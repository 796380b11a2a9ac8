"""What each measure means, and how an indicator says so in its table's `attrs`.

The same name can stand for different things: `wanted` is a level in `supply_demand`, and a
contribution to a change in `decomposition`. So the views never look a name up here. They read what
the indicator declared, and use the bare name where nothing is declared.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from fertlib.estimates.options import Ages, age_range

LEVEL, CHANGE, CONTRIBUTION = "level", "change", "contribution"


class Measure(NamedTuple):
    """One entry of `attrs["measures"]`, where it is a dict without the fields left as they are."""

    name: str  # as a heading
    phrase: str = ""  # within a sentence
    unit: str = ""  # measures of one unit can share an axis
    digits: int | None = None
    symbol: str = ""  # after a number, such as "%"
    at_interview: bool = False  # so the table's window does not apply to it
    month: int = 0  # for a share of a life table, the months waited
    kind: str = LEVEL  # or a change between two dates, or a contribution to the change in the TFR
    dimensions: Sequence[str] = ()  # the columns that are part of its meaning, and not groups


_BIRTHS = ("births per woman", 2)
_RATE = ("births per 1,000 women a year", 1, "per 1,000")
_CRUDE = ("births per 1,000 people a year", 1, "per 1,000")
_MARRIED = ("% of married women", 1, "%", True)
_OF_BIRTHS = ("% of births", 1, "%")
_COHORT = ("% of women one birth short of that order", 1, "%")
_SHARE = ("share who have had the birth", 3)
_MONTHS = ("months", 1, "months")
_NEEDS, _PARTS = ("spacing", "limiting"), ("_intending", "_exposed", "_unexposed")
_HAD = "the share who had the birth"

# In the order of a table's columns.
MEASURES = {
    "asfr": Measure("Fertility rate", "the fertility rate", *_RATE),
    "cumulative_fertility": Measure("Births per woman", "the number of births per woman", *_BIRTHS),
    "demand": Measure("Demand", "demand for contraception", *_MARRIED),
    "current_tfr": Measure("Current TFR", "the current TFR", *_BIRTHS),
    "tfr": Measure("TFR", "the TFR", *_BIRTHS),
    "gfr": Measure("General fertility rate", "the general fertility rate", *_RATE),
    "change": Measure("Change in the TFR", "the TFR", *_BIRTHS),
    "wanted": Measure("Wanted fertility", "wanted fertility", *_BIRTHS),
    "natural": Measure("Natural fertility", "natural fertility", *_BIRTHS),
    "implementation": Measure("Implementation", "the implementation index", "index", 2),
    "unwanted": Measure("Unwanted fertility", "unwanted fertility", *_BIRTHS),
    "want_no_more": Measure("Want no more, N", "the share who want no more (N)", *_COHORT),
    "stopped": Measure("Stopped, v", "the share who stopped (v)", *_COHORT),
    "had_birth": Measure("Had a birth, B", "the share who had a birth (B)", *_COHORT),
    "lost_child": Measure("Lost a child, D", "the share who lost a child (D)", *_COHORT),
    "unlimited": Measure("(N − v − D) / B", "(N − v − D) / B", *_OF_BIRTHS),
    "percent_unwanted": Measure("Births unwanted", "the unwanted share of births", *_OF_BIRTHS),
    "percent_of_births": Measure("Share of births, g", "the share of births (g)", *_OF_BIRTHS),
    "percent_mistimed": Measure("Births mistimed", "the mistimed share of births", *_OF_BIRTHS),
    "unwanted_tfr": Measure("Unwanted TFR", "the unwanted TFR", *_BIRTHS),
    "wanted_tfr": Measure("Wanted TFR", "the wanted TFR", *_BIRTHS),
    "difference": Measure("Difference", "the difference", "percentage points", 1, "points"),
    "ratio": Measure("Ratio", "the ratio", "ratio", 2),
    "cbr": Measure("Crude birth rate", "the crude birth rate", *_CRUDE),
    "wanted_cbr": Measure("Wanted birth rate", "the wanted birth rate", *_CRUDE),
    "unwanted_cbr": Measure("Unwanted birth rate", "the unwanted birth rate", *_CRUDE),
    "population": Measure("Population", "the population", "people", 0),
    "excess_births": Measure(
        "Excess births a year", "the yearly number of excess births", "births a year", 0
    ),
    "reduction": Measure("Reduction in the TFR", "the reduction in the TFR", "%", 1, "%"),
    "distance_to_replacement": Measure(
        "Distance to replacement covered", "the distance to replacement covered", "%", 1, "%"
    ),
    "cpr": Measure("Contraceptive use", "contraceptive use", *_MARRIED),
    "unmet_need": Measure("Unmet need", "unmet need", *_MARRIED),
    "demand_satisfied": Measure("Demand satisfied", "demand satisfied", "%", 1, "%", True),
    **{
        f"{need}{part}": Measure(f"Need for {need}{words}", f"need for {need}{words}", *_MARRIED)
        for need, part in [*product(_NEEDS, [""]), *product(_NEEDS, _PARTS)]
        for words in [part.replace("_", ", ")]
    },
    **{
        f"b{12 * year}": Measure(
            f"Share by year {year}", f"{_HAD} by year {year}", *_SHARE, month=12 * year
        )
        for year in range(1, 36)
    },
    "quintum": Measure("Quintum", f"{_HAD} within five years (the quintum)", *_SHARE, month=60),
    "median": Measure("Median", "the median wait for the birth", *_MONTHS),
    "trimean": Measure("Trimean", "the typical wait for the birth (the trimean)", *_MONTHS),
    "birth_function": Measure("Share who have had the birth", _HAD, *_SHARE),
}
# What some of those names mean in Zohry's papers.
SHARE_OF_TFR = {
    "percent_unwanted": Measure(
        "Unwanted share of the TFR", "the unwanted share of the TFR", "%", 1, "%"
    )
}
CONTRIBUTIONS = {
    "change": MEASURES["change"]._replace(kind=CHANGE),
    "wanted": MEASURES["wanted"]._replace(kind=CONTRIBUTION),
    "natural": MEASURES["natural"]._replace(kind=CONTRIBUTION),
    "implementation": Measure("Implementation", "implementation", *_BIRTHS, kind=CONTRIBUTION),
}


def declare(
    table: pd.DataFrame,
    window: str = "",
    dimensions: Sequence[str] = (),
    *,
    kind: str = LEVEL,
    special: Mapping[str, Measure] | None = None,
) -> pd.DataFrame:
    """Write the meaning of the table's measures, and its window, into its `attrs`.

    `window` reads after "for", as in "the 36 months before the survey". `special` gives the
    measures that are not in `MEASURES`, or that mean something else here. Nothing declared depends
    on the groups, since pandas keeps `attrs` only when it joins tables whose `attrs` are equal.
    """
    present, declared = set(table["measure"]), {}
    for key, measure in ({**MEASURES, **(special or {})}).items():
        if key in present:
            measure = measure if kind == LEVEL else measure._replace(kind=kind)
            declared[key] = _plain(measure) | {"dimensions": list(dimensions)}
    table.attrs |= {"measures": declared, "window": window}
    return table


def _plain(measure: Measure) -> dict[str, Any]:
    """Without the defaults, since pandas copies `attrs` at every step."""
    defaults = Measure._field_defaults
    return {key: value for key, value in measure._asdict().items() if value != defaults.get(key)}


def months_before(months: int, ages: Ages = None) -> str:
    """The usual window, in words."""
    return f"the {f'{months} months' if months > 1 else 'month'} before the survey{at_ages(ages)}"


def at_ages(ages: Ages) -> str:
    """What a window adds if the user has chosen the ages that a TFR sums."""
    groups = age_range(ages)
    return f", with total rates at ages {groups[0]}-{groups[-1] + 4}" if groups else ""
