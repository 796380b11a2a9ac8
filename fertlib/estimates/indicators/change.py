"""Comparisons of surveys with earlier ones."""

from typing import Any

import numpy as np
import pandas as pd

from fertlib.equations.unwanted_births import normal_interval
from fertlib.estimates import flags
from fertlib.estimates.indicators.supply_demand import supply_demand
from fertlib.estimates.measures import SHARE_OF_TFR, declare
from fertlib.estimates.options import Names, column_names
from fertlib.estimates.premises import flag_of_coverage
from fertlib.estimates.sources import Sources, months_between, one_survey
from fertlib.estimates.tidy import columns_before, gathered
from fertlib.signatures import plain_signature


@plain_signature
def trend(survey: Sources, by: Names = None, *, earlier: Sources, **options: Any) -> pd.DataFrame:
    """The measures of `supply_demand` in two surveys, and the change in each.

    For any other indicator, or for more rounds, use `fertlib.contrast` with `between="survey"`.

    Parameters
    ----------
    survey : Survey or path
        The later survey.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    earlier : Survey or path
        An earlier and independent survey of the same population.
    **options
        The keywords of `supply_demand`: `months`, `ages`, `effectiveness`, `constant`, `variance`,
        `replicates`, `seed` and `interval`.

    Returns
    -------
    pandas.DataFrame
        The columns and measures of `supply_demand`, with a column `when` that is "earlier", "later"
        or "change". A change is the later figure less the earlier one.

    References
    ----------
    Zohry (1994).

    Examples
    --------
    >>> import fertlib
    >>> earlier, later = fertlib.simulate(women=2000, rounds=2, gap_months=120).surveys
    >>> table = fertlib.trend(later, earlier=earlier).query("measure == 'tfr'")
    >>> dict(zip(table.when, table.estimate.round(1).tolist()))
    {'earlier': 4.8, 'later': 4.3, 'change': -0.5}
    """
    survey, earlier = (
        one_survey(survey, "The later survey"),
        one_survey(earlier, "The earlier survey"),
    )
    months_between(earlier, survey)
    before, after = (supply_demand(each, by, **options) for each in (earlier, survey))
    change, mark = difference(before, after), flag_of_coverage(survey, earlier, column_names(by))
    change["flag"] = [flags.merged(flag, mark) for flag in change["flag"]]
    parts = {"earlier": before, "later": after, "change": change}
    table = pd.concat([part.assign(when=when) for when, part in parts.items()], ignore_index=True)
    groups = columns_before(table, "measure", but="survey")
    table.insert(len(groups) + 1, "when", table.pop("when"))
    table = gathered(table, groups)
    table.attrs = after.attrs | {
        key: before.attrs[key] | after.attrs[key] for key in ("dates", "countries")
    }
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
