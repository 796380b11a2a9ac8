"""The indicators by name, and which of them a survey can give."""

from collections.abc import Callable
from functools import partial

import pandas as pd

import fertlib
from fertlib.errors import MissingDataError, quietly
from fertlib.survey.record import Survey

INDICATORS = {
    "tfr": "total and general fertility rates",
    "asfr": "age-specific fertility rates",
    "cumulative-fertility": "births by each age, by period",
    "unwanted": "unwanted births and the wanted TFR, by several methods",
    "unwanted-by-order": "the prospective estimator's table by birth order",
    "supply-demand": "natural and wanted fertility, and preference implementation",
    "decomposition": "the sources of change in the TFR since an earlier survey",
    "excess-births": "wanted and unwanted crude birth rates, and excess births",
    "unmet-need": "demand and fertility if unmet need were satisfied",
    "intervals": "quintum, median and trimean of birth intervals",
    "birth-function": "the life table of birth intervals, month by month",
}


def indicator(name: str) -> Callable[..., pd.DataFrame]:
    return getattr(fertlib, name.replace("-", "_"))


def support(survey: Survey) -> dict[str, str]:
    """For each analysis of one survey: "" if it can be had, or else what the survey lacks.

    Each is tried, so the answer cannot drift from what the estimators need.
    """
    from fertlib.estimates.unwanted import DEFAULT_METHODS

    analyses = {name: indicator(name) for name in ("tfr", "asfr", "cumulative-fertility")}
    for method in DEFAULT_METHODS:
        analyses[f"unwanted ({method})"] = partial(indicator("unwanted"), method=method)
    analyses["supply-demand"] = indicator("supply-demand")
    analyses["excess-births"] = partial(indicator("excess-births"), cbr=30)
    analyses |= {name: indicator(name) for name in ("unmet-need", "intervals")}
    return {name: _lack(analysis, survey) for name, analysis in analyses.items()}


def _lack(analysis: Callable[..., pd.DataFrame], survey: Survey) -> str:
    try:
        with quietly():
            analysis(survey, variance="none")
    except MissingDataError as error:
        return str(error)
    return ""
