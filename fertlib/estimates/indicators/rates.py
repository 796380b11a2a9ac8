"""Total, general, age-specific and cumulative fertility."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from fertlib.equations import Values, birth_intervals
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.confidence import RATE
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.exposure import GROUP_MONTHS, Window, age_label
from fertlib.estimates.measures import at_ages, declare, months_before
from fertlib.estimates.options import Ages, Names, Period, age_range, calendar_periods, window
from fertlib.estimates.replication import ratio
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate

MONTHS = 36
AGES = None  # those of 15–49 that the survey covers
_GFR_AGES = range(15, 49, 5)
_MOSTLY_MARRIED = 25  # the age from which all-women factors are near 1, and add little error


@with_sampling_options
def tfr(
    survey: Sources,
    by: Names = None,
    *,
    months: int = MONTHS,
    ages: Ages = AGES,
    periods: Names = None,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """The total fertility rate (births per woman) and general fertility rate (per 1,000).

    Both cover the `months` before the month of interview or, in their place, each of `periods`:
    calendar years such as "2005-2009". The TFR is at `ages`, such as "15-44"; by default 15–49,
    as far as they were surveyed. The general rate is always births at 15–49 over years lived
    at 15–44.
    """
    timing = _Timing(months, ages, periods)

    def estimator(domain: Domain) -> Iterator[Row]:
        n = domain.count_women()
        for span, rates in timing.windows(domain):
            row = partial(domain.row, limits=RATE, period=span.label)
            births, exposure = rates.births(), rates.unweighted_years.mean() / 5
            marks = (rates.flag, max(span.truncation(rates)))
            yield row("tfr", rates.tfr(births), n, *marks, exposure=exposure)
            if rates.ages != _GFR_AGES:
                rates = Window(domain, span.first, span.last, _GFR_AGES)
                births = rates.births()
            gfr = 1000 * ratio(births.sum(axis=1), rates.years[:, :-1].sum(axis=1))
            years = rates.unweighted_years[:-1].sum()
            marks = (flags.for_woman_years(years), max(span.truncation(rates)[:-1]))
            yield row("gfr", gfr, n, *marks, exposure=years / 1000)

    table = tabulate(survey, estimator, by, Sampling(**sampling), timing.dimensions)
    return declare(table, timing.words + at_ages(ages), timing.dimensions)


@with_sampling_options
def asfr(
    survey: Sources,
    by: Names = None,
    *,
    months: int = MONTHS,
    ages: Ages = AGES,
    periods: Names = None,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Births per 1,000 women a year in each five-year age group; the options are `tfr`'s."""
    timing = _Timing(months, ages, periods)

    def estimator(domain: Domain) -> Iterator[Row]:
        for span, rates in timing.windows(domain):
            per_1000, truncation = 1000 * rates.rates(), span.truncation(rates)
            for group, age in enumerate(rates.ages):
                years = rates.unweighted_years[group]
                yield domain.row(
                    "asfr",
                    per_1000[:, group],
                    int(rates.women[group]),
                    flags.for_woman_years(years),
                    truncation[group],
                    span.factors_flag(domain, age),
                    limits=RATE,
                    exposure=years / 1000,
                    period=span.label,
                    age=age_label(age),
                )

    dimensions = (*timing.dimensions, "age")
    table = tabulate(survey, estimator, by, Sampling(**sampling), dimensions)
    return declare(table, timing.words, dimensions)


@with_sampling_options
def cumulative_fertility(
    survey: Sources,
    by: Names = None,
    *,
    periods: Names = None,
    ages: Ages = AGES,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Births per woman by exact ages 20, 25 … at each period's rates.

    `periods` are calendar years, such as "2005-2009"; the default is 0–4, 5–9 and 10–14 years
    before the survey. Each period stops at the last age group that the women had reached.
    """
    calendar, groups = calendar_periods(periods), age_range(ages)

    def spans(domain: Domain) -> list[_Span]:
        if calendar:
            return [_Span.of_years(period, domain) for period in calendar]
        interview = domain.women["interview"]
        ends = {f"{5 * k}-{5 * k + 4} years before": interview - k * GROUP_MONTHS for k in range(3)}
        return [_Span(label, end - GROUP_MONTHS, end - 1) for label, end in ends.items()]

    def estimator(domain: Domain) -> Iterator[Row]:
        for span in spans(domain):
            rates = Window(domain, span.first, span.last, groups)
            reached = len(np.trim_zeros(rates.women, "b")) or 1
            cumulative = birth_intervals.cumulative_fertility(rates.rates())
            fewest_years = np.minimum.accumulate(rates.unweighted_years)
            truncation = span.truncation(rates)
            for group, age in enumerate(rates.ages[:reached]):
                yield domain.row(
                    "cumulative_fertility",
                    cumulative[:, group],
                    int(rates.women[group]),
                    flags.for_woman_years(fewest_years[group]),
                    max(truncation[: group + 1]),
                    span.factors_flag(domain, age),
                    limits=RATE,
                    exposure=rates.unweighted_years[: group + 1].mean() / 5,
                    period=span.label,
                    age=age + 5,
                )

    table = tabulate(survey, estimator, by, Sampling(**sampling), ("period", "age"))
    return declare(table, f"the years of each period{at_ages(ages)}", ("period", "age"))


class _Span(NamedTuple):
    """From month `first` to month `last`, which may differ between women."""

    label: str
    first: Values
    last: Values
    calendar: bool = False

    @classmethod
    def of_years(cls, period: Period, domain: Domain) -> "_Span":
        last = np.minimum(period.last, domain.women["interview"] - 1)
        return cls(period.label, period.first, last, calendar=True)

    def truncation(self, rates: Window) -> list[str]:
        """For each age group, its flag if some then in it were too old or young for interview.

        A window that is counted back from the interview has that by convention, and is unflagged.
        """
        if not self.calendar:
            return [""] * len(rates.ages)
        interview = rates.domain.women["interview"]
        survey = rates.domain.survey
        youngest, past_oldest = survey.age_limits
        past_oldest = min(past_oldest, 12 * (survey.oldest_age + 1))
        # The ages, in months, at which the sample stands for all women throughout the period.
        low = youngest - (interview - self.last).min()
        high = past_oldest - (interview - self.first).max()
        whole = (low <= 12 * age <= high - GROUP_MONTHS for age in rates.ages)
        return ["" if is_whole else flags.TRUNCATED for is_whole in whole]

    def factors_flag(self, domain: Domain, age: int) -> str:
        """For an ever-married sample's age group, where its women were still young at interview."""
        if not domain.survey.ever_married:
            return ""
        youngest = age + (domain.women["interview"] - self.last).min() / 12
        return flags.EXACT_FACTORS if youngest < _MOSTLY_MARRIED else ""


class _Timing:
    """The windows that `tfr` and `asfr` are asked for."""

    def __init__(self, months: int, ages: Ages, periods: Names) -> None:
        self._months, self._ages = window(months), age_range(ages)
        self._periods = calendar_periods(periods)
        if self._periods and self._months != MONTHS:
            raise FertlibError("Give months before the interview or calendar periods, not both.")
        self.dimensions = ("period",) if self._periods else ()
        self.words = "the years of each period" if self._periods else months_before(self._months)

    def windows(self, domain: Domain) -> Iterator[tuple[_Span, Window]]:
        if not self._periods:
            interview = domain.women["interview"]
            recent = Window.before_interview(domain, self._months, self._ages)
            yield _Span("", interview - self._months, interview - 1), recent
        for period in self._periods:
            span = _Span.of_years(period, domain)
            rates = Window(domain, span.first, span.last, self._ages)
            _warn_of_gaps(period, span, rates)
            yield span, rates


def _warn_of_gaps(period: Period, span: _Span, rates: Window) -> None:
    remarks, ages = rates.domain.remarks, np.array(rates.ages)
    if (span.last < period.first).all():
        remarks.warn(f"The interviews came before {period.label}, so it has no rates")
        return
    if (span.last < period.last).any():
        remarks.note(f"The period {period.label} ends with the month before each interview")
    truncated = np.array(span.truncation(rates)) != ""
    lacking = rates.women == 0
    gaps = [
        f"{words} {', '.join(map(age_label, ages[groups]))}"
        for words, groups in (
            ("only some of the women aged", truncated & ~lacking),
            ("no woman (so no rate, and no TFR) aged", lacking),
        )
        if groups.any()
    ]
    whole = ages[~truncated & ~lacking]
    if gaps:
        remedy = f". It covers --ages {whole[0]}-{whole[-1] + 4} whole" if len(whole) else ""
        remarks.warn(f"For {period.label} the sample has {' and '.join(gaps)}{remedy}")
