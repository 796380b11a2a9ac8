"""The table of a DHS report: the total, and then each characteristic in turn."""

from typing import Any

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.comparisons.levels import Indicator, levels
from fertlib.estimates.options import Names, column_names
from fertlib.estimates.sources import Sources, read_each
from fertlib.estimates.tabulate import WithDetails
from fertlib.signatures import plain_signature


@plain_signature
def breakdown(
    indicator: Indicator, surveys: Sources, characteristics: Names, **options: Any
) -> pd.DataFrame:
    """An indicator for all women, and then for the groups of each characteristic in turn.

    The characteristics are not crossed, as they are by an indicator's own `by`. `fertlib.wide`
    lays the result out as DHS reports do, and `fertlib.save` writes it for a paper.

    Parameters
    ----------
    indicator : function
        An indicator such as `fertlib.tfr`, or a statistic as `fertlib.estimate` takes it.
    surveys : Survey, path or list of them
        One survey, or several. A survey that lacks a characteristic is left out of its rows, with
        a warning.
    characteristics : str or list of str
        Such as ["residence", "region", "education", "wealth"], or any columns of the file.
    **options
        Any keyword of the indicator but `by`, such as `months`, `ages`, `method` or `variance`.
        Its own help lists them. A statistic takes those of `fertlib.estimate`, such as `columns`.

    Returns
    -------
    pandas.DataFrame
        The indicator's table, with the columns `characteristic` and `group` after `survey`. The
        rows for all women come first, as "total" and "Total". The last two columns give the number
        of `women` interviewed in the group, and the sum of their weights, `weighted_women`.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.breakdown(fertlib.tfr, survey, ["residence", "wealth"])
    >>> table.query("measure == 'tfr'")["group"].tolist()[:4]
    ['Total', 'urban', 'rural', 'poorest']
    """
    names = column_names(characteristics)
    if not names or "by" in options:
        raise FertlibError(
            'A breakdown takes a list of characteristics, such as ["residence", "education"], and '
            "no by. To cross characteristics, call the indicator itself with by."
        )
    read, parts = read_each(surveys), []
    for by in [[], *([name] for name in names)]:
        details = WithDetails(by, "women", "weighted_women")
        part = levels(indicator, list(read.results.values()), details, options)
        group = part.pop(part.columns[1]) if by else "Total"
        part.insert(1, "characteristic", by[0] if by else "total")
        part.insert(2, "group", group)
        parts.append(part)
    table = pd.concat(parts, ignore_index=True)
    table.attrs = parts[0].attrs | {
        "measures": {k: v for part in parts for k, v in part.attrs.get("measures", {}).items()},
        "notes": _once(parts, "notes"),
        "skipped": read.failures + _once(parts, "skipped"),
        "breakdown": names,
    }
    return table


def _once(parts: list[pd.DataFrame], key: str) -> list[str]:
    return list(dict.fromkeys(sentence for part in parts for sentence in part.attrs[key]))
