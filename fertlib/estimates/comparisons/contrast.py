"""Which rows of a table are set against which: groups, rounds, or the gap in each round."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, did_you_mean, warn
from fertlib.estimates import flags
from fertlib.estimates.comparisons.gaps import Gaps
from fertlib.estimates.comparisons.levels import Indicator, levels
from fertlib.estimates.domain import INCOMPLETE_REPLICATES
from fertlib.estimates.options import Names, column_names, require_switches
from fertlib.estimates.premises import flag_of_coverage
from fertlib.estimates.sources import Sources, read_each
from fertlib.estimates.tabulate import WithDetails, folded
from fertlib.estimates.tidy import columns_before
from fertlib.signatures import plain_signature
from fertlib.survey.record import Survey
from fertlib.wording import listed


@plain_signature
def contrast(
    indicator: Indicator,
    surveys: Sources,
    between: Names,
    *,
    reference: object = None,
    by: Names = None,
    ratio: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Compare groups or rounds: each difference or ratio, with its interval and p-value.

    Groups of one survey often share clusters, and their errors allow for that. Rounds are taken
    as independent samples, which the waves of a panel are not.

    Parameters
    ----------
    indicator : function
        An indicator such as `fertlib.tfr`, or a statistic as `fertlib.estimate` takes it.
    surveys : Survey, path or list of them
        One survey, or several.
    between : str or list of str
        A column such as "residence" compares its groups in each survey. "survey" compares each
        round with the one before it, by date of fieldwork and within each country of a list of
        surveys. ["residence", "survey"] gives the change in the gap from round to round.
    reference : str, optional
        The group that the others are compared with. The default is the first. With
        `between="survey"`, it names one survey with which all the others are compared.
    by : str or list of str, optional
        Columns within whose groups the comparison is made.
    ratio : bool, default False
        Divide by the reference instead of subtracting it.
    **options
        Any keyword of the indicator, such as `months`, `ages`, `method` or `variance`. Its own
        help lists them. A statistic takes those of `fertlib.estimate`, such as `columns`.

    Returns
    -------
    pandas.DataFrame
        One row for each comparison and measure. The `between` column holds the group or the later
        round, and `reference` holds the other. A change in a gap also has `reference_survey`.
        Then come the indicator's dimensions, `measure`, `estimate`, `se`, the 95% interval from
        `low` to `high`, the two-sided `p`, the cases on both sides `n`, and the `flag` of both.
        A difference of percents is in points. A ratio's interval and test are taken on its
        logarithm. They use Student's t if a side has under 30 degrees of freedom.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> gap = fertlib.contrast(fertlib.tfr, survey, "residence", reference="urban")
    >>> gap.loc[0, ["residence", "reference", "measure"]].tolist()
    ['rural', 'urban', 'tfr']
    >>> print(f"{gap.estimate[0]:.1f} more births per woman, p = {gap.p[0]:.3f}")
    0.7 more births per woman, p = 0.034
    """
    require_switches(ratio=ratio)
    names, within = column_names(between), column_names(by)
    rounds, groups = "survey" in names, [name for name in names if name != "survey"]
    if not names or len(groups) > 1 or set(names) & set(within):
        raise FertlibError(
            'between must be one column such as "residence", or "survey", or one column and '
            '"survey". Give any other columns as by, and no column in both.'
        )
    if rounds and options.get("earlier") is not None:
        raise FertlibError(
            "Rounds that share one earlier survey are not independent, so they cannot be compared. "
            "Leave out earlier, and give every round in the list of surveys."
        )
    read = read_each(surveys)
    earlier = _earlier_rounds(read.results, None if groups else reference) if rounds else {}
    details = WithDetails([*within, *groups], "replicates", taken=("reference", "p"))
    table = levels(indicator, list(read.results.values()), details, options)
    attrs, table.attrs = table.attrs, {}  # pandas would copy them at every step
    _require_own_replicates(table)
    labels = list(table.columns[1 : 1 + len(details)])
    gaps = Gaps(ratio=ratio, interval=attrs["options"]["interval"])
    # A side with no error of its own, such as one held at a limit, gives the comparison none.
    table["unknown"] = table["se"].isna() & ~table["flag"].str.contains(flags.NO_ERROR)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if groups:
            references = _reference_groups(table, labels[-1], reference, shared=rounds)
            table = _compared(table, labels[-1], "reference", references, gaps.of_groups)
        else:
            table["replicates"] = table["replicates"].map(gaps.alone)
        if rounds:
            heading = "reference_survey" if groups else "reference"
            table = _compared(table, "survey", heading, earlier, gaps.of_rounds)
            for later, name in earlier.items():
                mark = flag_of_coverage(read.results[later], read.results[name], details)
                rows = table["survey"] == later
                table.loc[rows, "flag"] = [flags.merged(each, mark) for each in table["flag"][rows]]
        table = _tested(table, gaps)
    first = ["survey", *labels, "reference", *["reference_survey"] * bool(rounds and groups)]
    table = table[[*first, *table.columns.drop(first)]]
    comparison = {"between": labels[len(within) :] + ["survey"] * rounds, "ratio": ratio}
    table.attrs = attrs | {"skipped": read.failures + attrs["skipped"], "comparison": comparison}
    return table


def _require_own_replicates(table: pd.DataFrame) -> None:
    """A figure that was changed after it was estimated would get another figure's error."""
    sample = [getattr(each, "values", [np.nan])[0] for each in table["replicates"]]
    if not (np.isclose(sample, table["estimate"]) | table["estimate"].isna()).all():
        raise FertlibError(
            "This function changes its estimates after computing them, so they cannot be compared. "
            "Give the indicator itself. In place of fertlib.trend, give fertlib.supply_demand and "
            'both surveys, with "survey" in between.'
        )


def _earlier_rounds(surveys: Mapping[str, Survey], reference: object) -> dict[str, str]:
    """For each survey that is compared, the name of the one that it is compared with."""
    if len(surveys) < 2:
        raise FertlibError('between="survey" needs two or more surveys. Give them as a list.')
    if reference is not None:
        first = _named(reference, list(surveys), "survey")
        return {name: first for name in surveys if name != first}
    countries: dict[tuple[str, ...], list[str]] = {}
    for name in sorted(surveys, key=lambda name: surveys[name].mean_interview):
        countries.setdefault(folded((surveys[name].country,)), []).append(name)
    earlier = {later: name for names in countries.values() for name, later in pairwise(names)}
    if not earlier:
        raise FertlibError(
            "No two surveys are of one country, so there are no rounds to compare. Give rounds the "
            "same country in the list, or name one survey as reference to compare countries."
        )
    return earlier


def _reference_groups(
    table: pd.DataFrame, column: str, reference: object, *, shared: bool
) -> dict[str, str]:
    """Each survey's reference group, which is the same in all if that is possible."""
    own = {str(name): list(rows.unique()) for name, rows in table.groupby("survey")[column]}
    labels = list(table[column].unique())
    common = [label for label in labels if all(label in each for each in own.values())]
    if max(map(len, own.values())) < 2:
        raise FertlibError(
            f"{column} has a single group, {labels[0]}, so there is nothing to compare. Choose a "
            "column with two or more groups."
        )
    if reference is not None:
        return dict.fromkeys(own, _named(reference, labels, f"group of {column}"))
    if shared and not common:
        raise FertlibError(
            f"The rounds share no group of {column}: {_each_with(own)}. Give the groups the same "
            "labels in every file, with --map or a codes file."
        )
    return {name: (common or each)[0] for name, each in own.items()}


def _named(reference: object, labels: list[str], what: str) -> str:
    for label in sorted(labels, key=lambda label: label != str(reference)):
        if folded((label,)) == folded((str(reference),)):
            return label
    raise FertlibError(
        f"The reference '{reference}' is no {what}.{did_you_mean(str(reference), labels)} "
        f"Choose from {listed(labels)}."
    )


def _compared(
    table: pd.DataFrame,
    column: str,
    heading: str,
    references: Mapping[str, str],
    compare: Callable[[Any, Any], Any],
) -> pd.DataFrame:
    """Each row against the one that differs from it only in having its survey's reference."""
    keys = columns_before(table, "estimate", but=column)
    rows = table.assign(**{heading: table["survey"].map(references)})
    rows = rows[rows[heading].notna() & (rows[heading] != rows[column])]
    others = table[[*keys, column, "n", "flag", "unknown", "replicates"]]
    others = others.rename(columns={column: heading}).astype({heading: rows[heading].dtype})
    both = rows.merge(others, "left", [*keys, heading], suffixes=("", " of reference"))
    matched = both["n of reference"].notna()
    lost = both[~matched]
    if column == "survey":  # and what only the earlier round has
        sought = rows[[*keys, heading]].drop_duplicates().assign(sought=True)
        before = others[others[heading].isin(rows[heading])].merge(sought, "left")
        lost = pd.concat(
            [lost, before[before["sought"].isna()].assign(survey=lambda r: r[heading])]
        )
    if len(lost):
        _tell_of_unmatched(lost, column, keys, some_matched=bool(matched.any()))
    both = both[matched]
    both = both.assign(
        n=both["n"] + both["n of reference"].astype(int),
        flag=list(map(flags.merged, both["flag"], both["flag of reference"])),
        unknown=both["unknown"] | both["unknown of reference"].astype(bool),
        replicates=list(map(compare, both["replicates"], both["replicates of reference"])),
    )
    return both[[heading, *table.columns]].reset_index(drop=True)


def _tell_of_unmatched(
    lost: pd.DataFrame, column: str, keys: list[str], *, some_matched: bool
) -> None:
    names = [key for key in keys if key not in ("survey", "reference", "measure")] or ["measure"]
    labels = lost[names].astype(object).fillna("").astype(str).agg(" ".join, axis="columns")
    where = _each_with(
        {str(name): list(own.unique()) for name, own in labels.groupby(lost["survey"])}
    )
    if column == "survey":
        problem = f"Some rows are not in both rounds: {where}."
        remedy = "Give the groups the same labels in every file, and set any periods yourself."
    else:
        problem = f"The reference group of {column} is absent from some rows: {where}."
        remedy = "Choose a reference that is found everywhere."
    if not some_matched:
        raise FertlibError(f"There is nothing to compare. {problem} {remedy}")
    warn(f"{problem} They are left out. {remedy}")


def _each_with(labels: Mapping[str, list[str]]) -> str:
    return "; ".join(f"{name} has {listed(own)}" for name, own in labels.items())


def _tested(table: pd.DataFrame, gaps: Gaps) -> pd.DataFrame:
    unknown = table.pop("unknown")
    numbers, marks, complete = zip(*map(gaps.tested, table.pop("replicates")), strict=True)
    if not all(complete):
        warn(f"{INCOMPLETE_REPLICATES}.")
    table.insert(list(table).index("n"), "p", np.nan)
    table[list(numbers[0])] = pd.DataFrame(numbers)
    table.loc[unknown, ["se", "low", "high", "p"]] = np.nan
    return table.assign(
        flag=[flags.merged(flag, *own) for flag, own in zip(table["flag"], marks, strict=True)]
    )
