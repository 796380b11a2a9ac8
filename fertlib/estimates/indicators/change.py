"""Comparisons of surveys with earlier ones."""

from typing import Any

import numpy as np
import pandas as pd

from fertlib.equations.unwanted_births import normal_interval
from fertlib.estimates import flags
from fertlib.estimates.indicators.supply_demand import supply_demand
from fertlib.estimates.measures import SHARE_OF_TFR, declare
from fertlib.estimates.options import Names
from fertlib.estimates.sources import months_between
from fertlib.estimates.tidy import columns_before, gathered
from fertlib.survey.record import Survey


def trend(survey: Survey, by: Names = None, *, earlier: Survey, **options: Any) -> pd.DataFrame:
    """`supply_demand` with a column `when`: earlier, later, and the change between them."""
    months_between(earlier, survey)
    before, after = (supply_demand(each, by, **options) for each in (earlier, survey))
    parts = {"earlier": before, "later": after, "change": difference(before, after)}
    table = pd.concat([part.assign(when=when) for when, part in parts.items()], ignore_index=True)
    groups = columns_before(table, "measure", but="survey")
    table.insert(len(groups) + 1, "when", table.pop("when"))
    table = gathered(table, groups)
    return declare(table, after.attrs["window"], ("when",), special=SHARE_OF_TFR)


def difference(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Later less earlier, for the rows that two independent surveys' tables share."""
    keys = columns_before(after, "estimate", but="survey")
    both = after.merge(before, on=keys, suffixes=("", "_first"))
    both["n"] += both["n_first"]
    both["flag"] = list(map(flags.merged, both["flag"], both["flag_first"]))
    return both.assign(**independent_gap(both))[after.columns]


def independent_gap(both: pd.DataFrame) -> dict[str, Any]:
    """`estimate` less `estimate_first` with its error and interval, if the two are independent."""
    gap, se = both["estimate"] - both["estimate_first"], np.hypot(both["se"], both["se_first"])
    low, high = normal_interval(gap, se)
    return {"estimate": gap, "se": se, "low": low, "high": high}
