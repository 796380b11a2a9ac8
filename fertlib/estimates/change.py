"""Comparisons of surveys with earlier ones."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fertlib.equations.unwanted_births import normal_interval
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.options import Names
from fertlib.estimates.sources import months_between
from fertlib.estimates.supply_demand import supply_demand
from fertlib.survey.record import Survey


def for_pairs(
    surveys: Sequence[Survey],
    by: Names = None,
    *,
    earlier: Sequence[Survey],
    compare: Callable[..., pd.DataFrame],
    **options: Any,
) -> pd.DataFrame:
    """`compare` each survey with the earlier one in the same position, under both their names."""
    if len(surveys) != len(earlier):
        raise FertlibError(
            f"There are {len(surveys)} later and {len(earlier)} earlier surveys to compare. "
            "Give one earlier survey for each later one, in the same order."
        )
    tables = [
        compare(now, by, earlier=then, **options).assign(survey=f"{then.name} to {now.name}")
        for now, then in zip(surveys, earlier, strict=True)
    ]
    return pd.concat(tables, ignore_index=True)


def trend(survey: Survey, by: Names = None, *, earlier: Survey, **options: Any) -> pd.DataFrame:
    """`supply_demand` with a column `when`: earlier, later, and the change between them."""
    months_between(earlier, survey)
    before, after = (supply_demand(each, by, **options) for each in (earlier, survey))
    parts = {"earlier": before, "later": after, "change": difference(before, after)}
    table = pd.concat([part.assign(when=when) for when, part in parts.items()], ignore_index=True)
    groups = list(table.columns[1 : list(table).index("measure")])
    table.insert(len(groups) + 1, "when", table.pop("when"))
    if groups:
        order = table.groupby(groups, sort=False).ngroup().argsort(kind="stable")
        table = table.iloc[order].reset_index(drop=True)
    return table


def difference(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Later less earlier, for the rows that two independent surveys' tables share."""
    keys = list(after.columns[1 : list(after).index("estimate")])
    both = after.merge(before, on=keys, suffixes=("", "_before"))
    both["estimate"] -= both["estimate_before"]
    both["se"] = np.hypot(both["se"], both["se_before"])
    both["low"], both["high"] = normal_interval(both["estimate"], both["se"])
    both["n"] += both["n_before"]
    both["flag"] = list(map(_merged, both["flag"], both["flag_before"]))
    return both[after.columns]


def _merged(*flagged: str) -> str:
    words = [word for flag in flagged for word in flag.split(flags.SEPARATOR)]
    others = [word for word in words if word not in (flags.FEW, flags.TOO_FEW)]
    return flags.SEPARATOR.join(filter(None, dict.fromkeys([flags.worst(*words), *others])))
