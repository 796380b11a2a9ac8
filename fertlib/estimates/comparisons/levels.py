"""The table of levels that a comparison starts from, by a built-in indicator or a user's own."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.indicators.own import estimate
from fertlib.estimates.tabulate import WithDetails, folded
from fertlib.survey.record import Survey

Indicator: TypeAlias = Callable[..., Any]


def levels(
    indicator: Indicator, surveys: Sequence[Survey], by: WithDetails, options: Mapping[str, Any]
) -> pd.DataFrame:
    """The indicator's table with the details that `by` asks for, and each label spelled one way.

    A function that takes `by` is an indicator. Any other is a statistic for `fertlib.estimate`.
    """
    if not callable(indicator):
        raise FertlibError(
            "The first argument must be an indicator such as fertlib.tfr, or a statistic of your "
            "own. Give its name, without quotes and without calling it."
        )
    try:
        inspect.signature(indicator).bind_partial(surveys, by=by)
    except TypeError:
        table = estimate(surveys, indicator, by=by, **options)
    else:
        table = indicator(surveys, by=by, **options)
    if not set(by.columns) <= set(getattr(table, "columns", ())):
        raise FertlibError(
            "This function's table cannot be compared. Give an indicator such as fertlib.tfr, with "
            "its options after the other arguments, or a statistic as fertlib.estimate takes it."
        )
    for column in table.columns[1 : 1 + len(by)]:
        table[column] = _one_spelling(table, column)
    return table


def _one_spelling(table: pd.DataFrame, column: str) -> pd.Series:
    """One survey's "Urban" is another's "urban", unless a survey has both."""
    first = {folded((label,)): label for label in reversed(table[column].unique())}
    same = table[column].map(lambda label: first[folded((label,))])
    groups = [labels.groupby(table["survey"]).nunique().sum() for labels in (same, table[column])]
    return same if groups[0] == groups[1] else table[column]
