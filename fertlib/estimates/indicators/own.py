"""An indicator of the user's own, with the sampling errors of the built-in ones."""

import inspect
import re
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NoReturn, Unpack

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from fertlib.errors import FertlibError, MissingDataError, did_you_mean
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.group import Group
from fertlib.estimates.options import Names
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.estimates.tidy import OWN
from fertlib.estimates.totals import NOBODY, Total, require_one_group
from fertlib.survey import labelled
from fertlib.survey.doubts import ALL_WOMEN
from fertlib.survey.labelled import DERIVED, GROUPINGS, names_of
from fertlib.survey.record import MEANINGS, Survey

Statistic = Callable[[Group], Mapping[Any, Any]]
_RETURN = 'return {"name": group.total(…) / group.total(…)}'
_FRAMES = (pd.DataFrame, DataFrameGroupBy)
_TAKING_COLUMNS = {"__getitem__", "groupby", "sort_values", "dropna", "set_index", "value_counts"}
# What Python or pandas says of a common slip, and what to change.
_ADVICE = {
    "truth value of a Series": "Between Series, write & for `and`, | for `or` and ~ for `not`, "
    "with each comparison in brackets: women.in_union & (women.age > 20).",
    "'Group'": "A group is no frame. Take columns and rows from group.women or group.births.",
    "'_Frame' object is not callable": "Write group.women and group.births without brackets.",
    "dtype=category": "Compare such a column with one of its labels, as its .cat.categories spells "
    "them.",
    "Group.total()": "group.total takes one Series. For a share, divide one total by another.",
}


@with_sampling_options
def estimate(
    survey: Sources,
    statistic: Statistic,
    by: Names = None,
    *,
    columns: str | Sequence[str] = (),
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """An indicator of your own, as a table with design-based errors.

    `statistic` gets a group and returns a dict of measures. `group.women` and `group.births` are
    the group's rows of `Survey.labelled`, with any further `columns` of the file. `group.total` is
    the weighted sum of a Series from either frame, in which a missing value counts as 0. Totals
    carry their errors through arithmetic, NumPy's functions and `fertlib.equations`:

        def prevalence(group):
            women = group.women
            using = group.total(women.in_union & women.using)
            return {"cpr": 100 * using / group.total(women.in_union)}

    `by` takes the file's columns and those of `group.women`, such as `age_group`. `n` counts the
    cases in a measure's smallest denominator.
    """
    try:
        inspect.signature(statistic).bind("group")
    except (TypeError, ValueError):
        raise FertlibError(
            "The second argument must be a function that takes one argument, a group, such as "
            f"def mine(group): {_RETURN}. Give its name, without calling it."
        ) from None
    options, names = Sampling(**sampling), names_of(columns)

    @cache
    def women(one: Survey) -> pd.DataFrame:
        return labelled.women(one, MEANINGS, names)

    @cache
    def births(one: Survey) -> pd.DataFrame:
        return labelled.births(one, MEANINGS, women(one))

    shown_only: set[str] = set()  # groupings that are columns of `women`, and not of the file

    def grouping(one: Survey, name: str) -> pd.Series:
        try:
            return one.column(name)
        except MissingDataError:
            if name not in women(one):
                raise
        shown_only.add(name)
        return _as_groups(women(one)[name])

    def measures(domain: Domain) -> tuple[dict[str, Total], Group]:
        one = domain.survey
        codes = {name: one.variable(name).attrs.get("labels", {}) for name in names}
        group = Group(domain, women(one), lambda: births(one), codes)
        return _measures(statistic, group, domain), group

    def estimator(domain: Domain) -> Iterator[Row]:
        totals, group = measures(domain)
        if not all(total.smooth for total in totals.values()):
            rough, _ = measures(domain.resampled(smooth=False))
            totals = {
                name: total if total.smooth else rough[name] for name, total in totals.items()
            }
        rests_on = _premises(group, domain, totals)
        rests_on |= _sources(shown_only)
        for name, total in totals.items():
            row = total.domain.row(name, total.replicates[:-1], total.n, limits=total.limits)
            yield row | {"rests_on": rests_on}

    table = tabulate(survey, estimator, by, options, column=grouping)
    table.attrs[OWN] = list(table["measure"].unique())
    table.attrs |= {"measures": {}, "window": ""}  # the views then use the names as typed
    return table


def _as_groups(column: pd.Series) -> pd.Series:
    groups = column.convert_dtypes().astype("category")
    return groups.cat.add_categories(labelled.BLANK).fillna(labelled.BLANK)


def _measures(statistic: Statistic, group: Group, domain: Domain) -> dict[str, Total]:
    try:
        result: Any = statistic(group)
    except (AttributeError, KeyError, NameError) as error:
        if name := _column_sought(error, group):
            _refuse_column(name, group, domain.survey)
        raise
    except (TypeError, ValueError) as error:
        if advice := [advice for said, advice in _ADVICE.items() if said in str(error)]:
            raise FertlibError(advice[0]) from error  # whose traceback shows the user's line
        raise
    if not isinstance(result, Mapping | pd.Series) or not len(result):
        found = "nothing" if result is None else f"a {type(result).__name__}"
        found = "no measures" if isinstance(result, Mapping) else found
        raise FertlibError(
            f"The function returned {found}. Name each measure in a dict: {_RETURN}."
        )
    return {str(name): _checked(str(name), value, domain) for name, value in result.items()}


def _checked(name: str, value: Any, domain: Domain) -> Total:
    value = value[()] if isinstance(value, np.ndarray) else value
    if not isinstance(value, Total):
        if np.ndim(value) or isinstance(value, Mapping):
            raise FertlibError(
                f"'{name}' holds {len(value):,} values, and a measure is one figure. Sum a column "
                "with group.total(…), or give each figure a name of its own in the dict."
            )
        if isinstance(value, float) and np.isnan(value):  # how a function says "not for this group"
            return Total(np.full(2, np.nan), domain, NOBODY)
        raise FertlibError(
            f"'{name}' is a plain value, so it is unweighted and has no sampling error. In place "
            "of pandas' .mean(), .sum() or len(), use group.total: a mean of x is "
            "group.total(x) / group.total(x.notna())."
        )
    if value.plainly_divided and not value.is_free_of_scale:
        raise FertlibError(
            f"'{name}' divides a weighted total by a plain number, or the reverse, so it depends "
            "on the scale of the weights. In place of len() or .sum(), use group.total above and "
            "below the line."
        )
    require_one_group(domain, [value])
    return value


def _column_sought(error: Exception, group: Group) -> str:
    """The column of one of the group's frames that the error is about, if that is what it is."""
    if isinstance(error, AttributeError):
        if isinstance(error.obj, Group):
            raise FertlibError(
                f"A group has women, births and total, but no '{error.name}'. For a column, write "
                f"group.women.{error.name}."
            ) from None
        return str(error.name) if isinstance(error.obj, _FRAMES) else ""
    quoted = re.findall(r"'(?:Column not found: )?([^']+)'", str(error))
    calls = traceback.walk_tb(error.__traceback__)
    # Such as groupby or dropna, which look a column up without `group.read` hearing of it.
    by_name = any(
        call.f_code.co_name in _TAKING_COLUMNS and isinstance(call.f_locals.get("self"), _FRAMES)
        for call, _ in calls
    )
    return next((name for name in quoted if by_name or name in group.read), "")


def _refuse_column(name: str, group: Group, survey: Survey) -> NoReturn:
    frames = {"women": group.women.columns, "births": group.births.columns}
    for frame, columns in frames.items():
        if name in columns:
            raise FertlibError(
                f"'{name}' is a column of group.{frame}. Take it from there."
            ) from None
    if name in GROUPINGS:
        survey.column(name)
    if name in (*MEANINGS, *DERIVED, "first_union", "age_at_death"):
        survey.require("this indicator", *DERIVED.get(name, (name,)))
    try:
        survey.column(name)
    except MissingDataError:
        nearest = did_you_mean(name, [*frames["women"], *frames["births"]])
        raise FertlibError(
            f"There is no column '{name}'.{nearest} group.women has {', '.join(frames['women'])}; "
            f"group.births has {', '.join(frames['births'])}. For another of the file's columns, "
            "name it in columns=[…]."
        ) from None
    raise FertlibError(
        f"'{name}' is in the file, but was not read. Add it to the call: columns=[{name!r}]."
    ) from None


def _premises(group: Group, domain: Domain, totals: dict[str, Total]) -> set[str]:
    """What the statistic has read, and warnings of what it may have overlooked."""
    read, survey, warn = group.read, domain.survey, domain.remarks.warn
    if "weight" in read:
        warn("The function reads `weight`, but group.total applies the weights itself")
    of_wives = bool(read & {"in_union", "first_union", "age_at_first_union"})
    if survey.ever_married and not of_wives and not any("all_women" in name for name in read):
        warn(
            "These are figures for ever-married women. For all women, multiply each denominator's "
            "Series by women.all_women_factor"
        )
    if any(
        not np.nan_to_num(total.replicates[0]) and total.cases.size > 500
        for total in totals.values()
    ):
        women = pd.DataFrame(group.women).select_dtypes("category")
        for name in sorted(read & set(women.columns)):
            labels = ", ".join(map(repr, women[name].cat.categories[:12]))
            warn(
                f"A measure is 0 or blank. Check that {name} is compared with its labels: {labels}"
            )
    return _sources(read) if of_wives else _sources(read) | {ALL_WOMEN}


def _sources(columns: set[str]) -> set[str]:
    return {source for name in columns for source in DERIVED.get(name, (name,))}
