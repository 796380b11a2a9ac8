"""Natural and wanted fertility, preference implementation, and the sources of change."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from fertlib.equations import excess_births
from fertlib.equations import supply_demand as equations
from fertlib.equations.supply_demand import EFFECTIVENESS, WANTED_CONSTANT, Determinants
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.confidence import PERCENT, RATE, SHARE
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.exposure import Window
from fertlib.estimates.indicators.rates import AGES, MONTHS
from fertlib.estimates.measures import CONTRIBUTIONS, SHARE_OF_TFR, declare, months_before
from fertlib.estimates.options import Ages, Names, age_range, number, window
from fertlib.estimates.preferences import Preferences
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources, months_between
from fertlib.estimates.tabulate import tabulate
from fertlib.estimates.use import in_union, prevalence


class Levels(NamedTuple):
    tfr: np.ndarray
    wanted: np.ndarray
    tfr_flag: str
    wanted_flag: str


@dataclass
class Framework:
    """The window and constants with which Bongaarts's framework is applied to a domain."""

    months: int
    ages: Ages
    constant: float
    effectiveness: float = EFFECTIVENESS

    def __post_init__(self) -> None:
        self.months, self._groups = window(self.months), age_range(self.ages)
        number("effectiveness", self.effectiveness, 0, 2)
        number("constant", self.constant, 0, 2)

    def levels(self, domain: Domain) -> Levels:
        """Observed and wanted fertility."""
        domain.survey.require("wanted fertility", "preference", "in_union")
        recent = asked_recent = Window.before_interview(domain, self.months, self._groups)
        preferences = Preferences(domain)
        asked, want_more = domain.among(preferences.asked), ~preferences.no_more()
        if not preferences.asked.all():
            asked_recent = Window.before_interview(asked, self.months, self._groups)
        aged_40_44 = in_union(domain) & (domain.histories.age // 60 == 8)
        wanted = equations.wanted_fertility(
            asked_recent.tfr(asked_recent.births(want_more[domain.histories.mother])),
            asked.share_of_women(want_more, aged_40_44),
            self.constant,
        )
        flag = flags.worst(asked_recent.flag, flags.for_cases(asked.count_women(aged_40_44)))
        return Levels(recent.tfr(), wanted, recent.flag, flag)

    def determinants(self, domain: Domain) -> tuple[Levels, Determinants]:
        domain.survey.require("supply and demand", "using", "preference", "in_union")
        levels, use = self.levels(domain), prevalence(domain, in_union(domain, "using"))
        natural = equations.natural_fertility(levels.tfr, use, self.effectiveness)
        implementation = equations.implementation_index(levels.tfr, levels.wanted, natural)
        return levels, Determinants(levels.wanted, natural, implementation)


def wanted_range_flag(domain: Domain, levels: Levels) -> str:
    return _range_flag(domain, "Wanted fertility exceeds the TFR", levels.wanted > levels.tfr)


def _range_flags(domain: Domain, levels: Levels, parts: Determinants) -> Determinants:
    outside = (parts.implementation < 0) | (parts.implementation > 1)
    return Determinants(
        wanted_range_flag(domain, levels),
        _range_flag(
            domain, "Use is too high for the equation of natural fertility", parts.natural < 0
        ),
        _range_flag(domain, "The implementation index lies outside 0-1", outside),
    )


def _range_flag(domain: Domain, problem: str, outside: np.ndarray) -> str:
    if not outside[0]:
        return ""
    domain.remarks.warn(f"{domain.survey.name}: {problem}; it is shown as computed")
    return flags.OUT_OF_RANGE


@with_sampling_options
def supply_demand(
    survey: Sources,
    by: Names = None,
    *,
    months: int = MONTHS,
    ages: Ages = AGES,
    effectiveness: float = EFFECTIVENESS,
    constant: float = WANTED_CONSTANT,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Natural and wanted fertility, and how far women carry out their preferences.

    Parameters
    ----------
    survey : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    months : int, default 36
        The window, in months before the month of interview.
    ages : str, optional
        Whole five-year groups, such as "15-44". The default is 15-49, as far as it was surveyed.
    effectiveness : float, default 1.02
        The effectiveness of contraception in natural fertility (equation 3 of Zohry 1994).
    constant : float, default 1.09
        The constant in wanted fertility, in births per woman (equation 4 of Zohry 1994).

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group and `measure`. The figures are `estimate`,
        its standard error `se`, the 95% interval from `low` to `high`, and the unweighted cases
        `n`. `flag` names any caution.

        - `tfr`: the total fertility rate, in births per woman.
        - `cpr`: the percent of women in union who use any method of contraception.
        - `natural`: the TFR if nobody used contraception.
        - `wanted`, `unwanted`: the TFR's two parts, by Bongaarts's method. For the wanted TFR of a
          DHS report, use `fertlib.unwanted` with `method="ideal"` and `months=36`.
        - `percent_unwanted`: the unwanted part as a percent of the TFR.
        - `implementation`: 0 if fertility is natural, and 1 if it is all wanted.

    References
    ----------
    Zohry (1994), who applies Bongaarts's framework.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.supply_demand(survey).set_index("measure")
    >>> table.estimate[["natural", "tfr", "wanted"]].round(1).tolist()
    [7.8, 4.3, 3.2]
    """
    framework = Framework(months, ages, constant, effectiveness)

    def estimator(domain: Domain) -> Iterator[Row]:
        levels, parts = framework.determinants(domain)
        outside, n = _range_flags(domain, levels, parts), domain.count_women()
        married = in_union(domain, "using")
        use = prevalence(domain, married)
        yield domain.row("tfr", levels.tfr, n, levels.tfr_flag, limits=RATE)
        yield domain.over(married).row(
            "cpr", 100 * use, domain.count_women(married), limits=PERCENT
        )
        yield domain.row("natural", parts.natural, n, levels.tfr_flag, outside.natural, limits=RATE)
        both = (levels.tfr, levels.wanted)
        for measure, values, limits, flag in (
            ("wanted", levels.wanted, RATE, outside.wanted),
            ("unwanted", excess_births.unwanted_fertility(*both), RATE, outside.wanted),
            ("percent_unwanted", excess_births.percent_unwanted(*both), PERCENT, outside.wanted),
            ("implementation", parts.implementation, SHARE, outside.implementation),
        ):
            marks = (levels.wanted_flag, flag)
            yield domain.row(measure, values, n, *marks, limits=limits, difference=True)

    table = tabulate(survey, estimator, by, Sampling(**sampling))
    return declare(table, months_before(framework.months, ages), special=SHARE_OF_TFR)


@with_sampling_options
def decomposition(
    survey: Sources,
    by: Names = None,
    *,
    earlier: Sources | None = None,
    months: int = MONTHS,
    ages: Ages = AGES,
    effectiveness: float = EFFECTIVENESS,
    constant: float = WANTED_CONSTANT,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """The change in the TFR since an earlier survey, and the three parts that sum to it.

    The two surveys must be independent samples of one population. A fall is negative.

    Parameters
    ----------
    survey : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    earlier : Survey or path
        The earlier survey. It must be given.
    months : int, default 36
        The window, in months before the month of interview.
    ages : str, optional
        Whole five-year groups, such as "15-44". The default is 15-49, as far as it was surveyed.
    effectiveness : float, default 1.02
        The effectiveness of contraception in natural fertility (equation 3 of Zohry 1994).
    constant : float, default 1.09
        The constant in wanted fertility, in births per woman (equation 4 of Zohry 1994).

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group and `measure`. The figures are `estimate`,
        its standard error `se`, the 95% interval from `low` to `high`, and the unweighted cases
        `n`. `flag` names any caution.

        - `change`: the later TFR less the earlier one, in births per woman.
        - `wanted`, `natural`, `implementation`: how much of that change is due to the change in
          each. They are not levels; `fertlib.trend` gives those.

    References
    ----------
    Zohry (1994), equation 6. Its Table 6 prints a fall as positive.

    Examples
    --------
    >>> import fertlib
    >>> earlier, later = fertlib.simulate(women=2000, rounds=2, gap_months=120).surveys
    >>> parts = fertlib.decomposition(later, earlier=earlier)
    >>> dict(zip(parts.measure, parts.estimate.round(1).tolist()))
    {'change': -0.5, 'wanted': -0.1, 'natural': 0.3, 'implementation': -0.6}
    """
    framework = Framework(months, ages, constant, effectiveness)
    if earlier is None:
        raise FertlibError("The decomposition compares two surveys: give the first as earlier.")

    def estimator(domain: Domain) -> Iterator[Row]:
        now = domain.with_earlier()
        then = now.earlier
        assert then is not None
        months_between(then.survey, now.survey)
        (old, before), (new, after) = framework.determinants(then), framework.determinants(now)
        outside = max(*_range_flags(then, old, before), *_range_flags(now, new, after))
        n = now.count_women() + then.count_women()
        yield now.row("change", new.tfr - old.tfr, n, flags.worst(old.tfr_flag, new.tfr_flag))
        for measure, term in equations.decompose_change(before, after)._asdict().items():
            yield now.row(measure, term, n, flags.worst(old.wanted_flag, new.wanted_flag), outside)

    table = tabulate(survey, estimator, by, Sampling(**sampling), earlier=earlier)
    return declare(table, months_before(framework.months, ages), special=CONTRIBUTIONS)
