"""The indicators by name, and which of them a survey can give."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

import fertlib
from fertlib.errors import FertlibError, quietly
from fertlib.estimates import flags
from fertlib.survey.doubts import DESIGN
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
    "births-and-exposure": "births and woman-years by age, as rows for a regression",
}


def indicator(name: str) -> Callable[..., pd.DataFrame]:
    return getattr(fertlib, name.replace("-", "_"))


class Support(NamedTuple):
    lack: str = ""  # why the analysis cannot be had, if it cannot
    doubts: tuple[str, ...] = ()  # the flags that the file's faults put on it


def support(survey: Survey) -> dict[str, Support]:
    """Each analysis of one survey is tried, so the answer cannot drift from the estimators'."""
    from fertlib.estimates.indicators.unwanted import DEFAULT_METHODS

    analyses = {name: indicator(name) for name in ("tfr", "asfr", "cumulative-fertility")}
    for method in DEFAULT_METHODS:
        analyses[f"unwanted ({method})"] = partial(indicator("unwanted"), method=method)
    analyses["supply-demand"] = indicator("supply-demand")
    analyses["excess-births"] = partial(indicator("excess-births"), cbr=30)
    analyses |= {name: indicator(name) for name in ("unmet-need", "intervals")}
    return {name: _tried(analysis, survey) for name, analysis in analyses.items()}


def _tried(analysis: Callable[..., pd.DataFrame], survey: Survey) -> Support:
    try:
        with quietly():
            table = analysis(survey, variance="none")
    except FertlibError as error:
        return Support(str(error))
    marks = dict.fromkeys(flags.SEPARATOR.join(table["flag"]).split(flags.SEPARATOR))
    # No errors were computed here, but an estimate has them by default.
    marks |= dict.fromkeys(doubt.flag for doubt in survey.doubts if DESIGN in doubt.about)
    if table.loc[table["measure"] == table["measure"][0], "estimate"].isna().all():
        return Support("it is left blank, as there are too few women, or none of some ages")
    return Support(doubts=tuple(filter(flags.is_doubt, marks)))
