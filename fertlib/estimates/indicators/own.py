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
from fertlib.estimates import flags
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.exposure import all_women_factor
from fertlib.estimates.group import Group
from fertlib.estimates.options import Names
from fertlib.estimates.remarks import Remarks
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.estimates.totals import Total, require_one_group
from fertlib.survey import labelled
from fertlib.survey.labelled import DERIVED, GROUPINGS, names_of
from fertlib.survey.record import MEANINGS, Survey

Statistic = Callable[[Group], Mapping[Any, Any]]
_RETURN = 'return {"name": group.mean(…)}'
_FRAMES = (pd.DataFrame, DataFrameGroupBy)
_TAKING_COLUMNS = {"__getitem__", "eval", "groupby", "sort_values", "dropna", "set_index"}
FACTOR, _AGES = "all_women_factor", ("age", "age_group")
# The columns that a survey may lack, or that a doubt may be about.
_ANSWERS = {*MEANINGS, *DERIVED, "first_union", "age_at_death", FACTOR}
_EVER_MARRIED = (
    "Only ever-married women were interviewed, so these figures are not for all women. If yours "
    "is of wives or of births, or you have multiplied its denominator by women.all_women_factor, "
    "say so with ever_married_ok=True"
)
# What Python or pandas says of a common slip, and what to change.
_ADVICE = {
    "truth value of a Series": "Between Series, write & for `and`, | for `or` and ~ for `not`, "
    "with each comparison in brackets: women.in_union & (women.age > 20).",
    "'Group'": "A group is no frame. Take columns and rows from group.women or group.births.",
    "'DataFrame' object is not callable": "Write group.women and group.births without brackets.",
    "dtype=category": "Compare such a column with one of its labels, as its .cat.categories spells "
    "them.",
    "Group.total()": "group.total takes one Series. For some rows, select them first, as in "
    "group.total(values[rows]). For a share of those rows, use group.mean.",
}


@with_sampling_options
def estimate(
    survey: Sources,
    statistic: Statistic,
    by: Names = None,
    *,
    columns: str | Sequence[str] = (),
    uses: str | Sequence[str] | None = None,
    ever_married_ok: bool = False,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Estimate an indicator of your own, with errors that allow for the survey's design.

    You write a function of one group of women. `group.women` and `group.births` are its rows of
    `Survey.labelled`. `group.mean(values, among=None)` and `group.total(values)` give weighted
    figures, which keep their sampling errors through arithmetic, NumPy's functions and
    `fertlib.equations`. Do not apply the weights yourself.

    Parameters
    ----------
    survey : Survey, path, or a list of them
        The survey or surveys.
    statistic : function
        It takes a group, and returns a dict with each measure under its name.
    by : str or list of str, optional
        The columns that make the groups: any of the file's, or of `group.women`, such as
        "age_group". The default is the whole survey.
    columns : str or list of str, optional
        Further columns of the file to put in `group.women`, such as "v201". The default is none.
        A note under the table gives the range of each, so that you can see codes such as 96 and 99.
    uses : str or list of str, optional
        The columns of `group.women` and `group.births` that the function reads. Doubts about other
        answers then flag nothing, and those answers are left out of the frames. By default every
        doubt about the survey flags every row.
    ever_married_ok : bool, default False
        In a sample of ever-married women, each row is flagged `ever-married women`. Give True if
        you have allowed for that: the figure is of wives or of births, or you have multiplied its
        denominator by `group.women.all_women_factor`. That column is the factor made for the
        groups of `by`, and is 1 in a sample of all women.

    Returns
    -------
    DataFrame
        A row for each survey, group and measure, with the columns `survey`, those of `by`,
        `measure` (your name for it), `estimate`, `se`, `low` and `high` (the 95% interval), `n`
        (the unweighted cases in the measure's smallest denominator) and `flag`. A figure that
        changes when all weights are doubled is flagged `weighted count`.

    References
    ----------
    The errors come from replicates of the totals, as with `withReplicates` in R's survey package.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> def children(group):
    ...     return {"Children ever born": group.mean(group.women.children_ever_born)}
    >>> table = fertlib.estimate(survey, children, by="residence")
    >>> table[["residence", "estimate", "se"]].round(2)
      residence  estimate   se
    0     urban      2.21  0.1
    1     rural      2.79  0.1
    """
    try:
        inspect.signature(statistic).bind("group")
    except (TypeError, ValueError):
        raise FertlibError(
            "The second argument must be a function that takes one argument, a group, such as "
            f"def mine(group): {_RETURN}. Give its name, without calling it."
        ) from None
    options, names = Sampling(**sampling), names_of(columns)
    # What she has not declared is hidden, so that no doubt is lost by a slip in `uses`.
    hidden = [] if uses is None else list(_ANSWERS - set(names_of(uses)))
    women = cache(lambda one: labelled.women(one, MEANINGS, names))
    births = cache(lambda one: labelled.births(one, MEANINGS, women(one)))
    variables = cache(lambda one: {name: one.variable(name) for name in names})

    def grouping(one: Survey, name: str) -> pd.Series:
        try:
            return one.column(name)
        except MissingDataError:
            if name not in women(one):
                raise
        groups = women(one)[name].convert_dtypes().astype("category")
        return groups.cat.add_categories(labelled.BLANK).fillna(labelled.BLANK)

    def group_of(domain: Domain) -> Group:
        def cut(frame: pd.DataFrame, rows: np.ndarray | slice) -> pd.DataFrame:
            return frame.iloc[rows].drop(columns=hidden, errors="ignore")

        one, hers = domain.survey, cut(women(domain.survey), domain.women.rows)
        if FACTOR in hers or not one.ever_married:
            hers[FACTOR] = all_women_factor(domain, np.arange(len(hers)))
        return Group(domain, hers, lambda: cut(births(one), domain.births.rows))

    def estimator(domain: Domain) -> Iterator[Row]:
        # Every all-women factor is made for one age, so grouping by age needs no other.
        domain.grouping = tuple(name for name in domain.grouping if name not in _AGES)
        group = group_of(domain)
        totals = rough = _measures(statistic, group, domain)
        if not all(total.smooth for total in totals.values()):
            resampled = domain.resampled(smooth=False)
            rough = _measures(statistic, group_of(resampled), resampled)
        _describe_columns(variables(domain.survey), domain.remarks)
        if domain.survey.ever_married and not ever_married_ok:
            domain.remarks.doubt(_EVER_MARRIED, flags.EVER_MARRIED)
        # A cached property is in `vars` once the function has asked for it.
        read = [*domain.grouping, *names, *vars(group).keys() & {"births"}]
        for name, total in totals.items():
            row = (total if total.smooth else rough[name]).as_row(name)
            yield row | {"uses": None if uses is None else [*names_of(uses), *read]}

    table = tabulate(survey, estimator, by, options, column=grouping)
    table.attrs |= {"measures": {}, "window": ""}  # the views then use the names as typed
    table.attrs["note"] = " ".join(table.attrs["notes"]) if names else ""  # so the ranges are seen
    return table


def _describe_columns(variables: dict[str, pd.Series], remarks: Remarks) -> None:
    """Codes such as 96 and 99 look like any number, so show what each further column holds."""
    for name, column in variables.items():
        if column.dtype == "category":
            remarks.note(f"{name} holds {column.nunique():,} labels")
            continue
        remarks.note(f"{name} runs from {column.min():.10g} to {column.max():.10g}")
        if codes := column.attrs.get("labels"):
            meanings = "; ".join(f"{code:g} stands for {label!r}" for code, label in codes.items())
            remarks.warn(
                f"{name} mixes quantities with codes: {meanings}. Make sure that you leave the "
                f"codes out, as with among=~women.{name}.isin({list(map(int, codes))})"
            )


def _measures(statistic: Statistic, group: Group, domain: Domain) -> dict[str, Total]:
    try:
        result: Any = statistic(group)
    except (AttributeError, KeyError, NameError, TypeError, ValueError) as error:
        if name := _column_sought(error):
            _refuse_column(name, group, domain.survey)
        if advice := [advice for said, advice in _ADVICE.items() if said in str(error)]:
            raise FertlibError(advice[0]) from error  # whose traceback shows the user's line
        raise
    if not isinstance(result, Mapping | pd.Series) or not len(result):
        raise FertlibError(f"The function must return its measures by name, in a dict: {_RETURN}.")
    return {str(name): _checked(str(name), value, domain) for name, value in result.items()}


def _checked(name: str, value: Any, domain: Domain) -> Total:
    value = value[()] if isinstance(value, np.ndarray) else value
    if not isinstance(value, Total):
        if isinstance(value, float) and np.isnan(value):  # how a function says "not for this group"
            return Total(np.full(2, np.nan), domain)
        raise FertlibError(
            f"'{name}' must be one figure from group.mean or group.total. pandas' .mean(), .sum() "
            "and len() are unweighted and have no sampling error. Give each figure its own name."
        )
    if not np.nan_to_num(value.replicates[0]):
        domain.remarks.warn("A measure is 0 or blank. Check your labels against .cat.categories")
    require_one_group(domain, [value])
    return value


def _column_sought(error: Exception) -> str:
    """The column of a frame that the error is about, if that is what it is."""
    if isinstance(error, AttributeError):
        return str(error.name) if isinstance(error.obj, _FRAMES) else ""
    quoted = re.search(r"'(?:Column not found: )?([^']+)'", str(error))
    of_a_frame = any(
        call.f_code.co_name in _TAKING_COLUMNS and isinstance(call.f_locals.get("self"), _FRAMES)
        for call, _ in traceback.walk_tb(error.__traceback__)
    )
    return quoted[1] if quoted and of_a_frame and isinstance(error, KeyError | NameError) else ""


def _refuse_column(name: str, group: Group, survey: Survey) -> NoReturn:
    """Say where the column is. A `MissingDataError` lets the other surveys of a list go on."""
    frames = {"women": list(group.women.columns), "births": list(group.births.columns)}
    for frame, columns in frames.items():
        if name in columns:
            raise FertlibError(f"'{name}' is a column of group.{frame}. Take it from there.")
    if name in GROUPINGS:
        survey.column(name)
    if name in _ANSWERS:
        survey.require("this indicator", *DERIVED.get(name, (name,)))
        raise FertlibError(f"The function reads '{name}'. Add that to uses=[…] in the call.")
    try:
        survey.column(name)
    except MissingDataError:
        nearest = did_you_mean(name, [*frames["women"], *frames["births"]])
        raise FertlibError(
            f"There is no column '{name}'.{nearest} group.women has {', '.join(frames['women'])}; "
            f"group.births has {', '.join(frames['births'])}. For another of the file's columns, "
            "name it in columns=[…]."
        ) from None
    raise FertlibError(f"'{name}' is in the file, but was not read. Add columns=[{name!r}].")
