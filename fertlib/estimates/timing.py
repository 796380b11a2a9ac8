"""The stretch of time that a rate covers, and how much of it the survey has seen."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fertlib.equations import Values
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.domain import Domain
from fertlib.estimates.exposure import GROUP_MONTHS, Window, age_label
from fertlib.estimates.measures import months_before
from fertlib.estimates.options import Ages, Names, Period, age_range, calendar_periods, window
from fertlib.survey.record import Survey

MONTHS = 36
_MOSTLY_MARRIED = 25  # the age from which all-women factors are near 1, and add little error


def flag_of_period(period: Period, survey: Survey) -> str:
    """The label "2015-2019" claims years that a survey of 2015 has not seen. "2015+" does not."""
    unseen = survey.mean_interview <= period.last and not period.label.endswith("+")
    return flags.PART_OF_PERIOD if unseen else ""


class Span(NamedTuple):
    """From month `first` to month `last`, which may differ between women."""

    label: str
    first: Values
    last: Values
    calendar: bool = False
    flag: str = ""

    @classmethod
    def of_years(cls, period: Period, domain: Domain) -> "Span":
        last = np.minimum(period.last, domain.women["interview"] - 1)
        return cls(period.label, period.first, last, True, flag_of_period(period, domain.survey))

    def truncation(self, rates: Window) -> list[str]:
        """For each age group, its flag if some then in it were too old or young for interview.

        A window that is counted back from the interview has that by convention, and is unflagged.
        """
        if not self.calendar:
            return [""] * len(rates.ages)
        interview = rates.domain.women["interview"]
        survey = rates.domain.survey
        youngest, past_oldest = survey.eligible_ages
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


class Timing:
    """The windows that `tfr` and `asfr` are asked for."""

    def __init__(self, months: int, ages: Ages, periods: Names) -> None:
        self._months, self._ages = window(months), age_range(ages)
        self._periods = calendar_periods(periods)
        if self._periods and self._months != MONTHS:
            raise FertlibError("Give months before the interview or calendar periods, not both.")
        self.dimensions = ("period",) if self._periods else ()
        self.words = "the years of each period" if self._periods else months_before(self._months)

    def windows(self, domain: Domain) -> Iterator[tuple[Span, Window]]:
        if not self._periods:
            interview = domain.women["interview"]
            recent = Window.before_interview(domain, self._months, self._ages)
            yield Span("", interview - self._months, interview - 1), recent
        for period in self._periods:
            span = Span.of_years(period, domain)
            rates = Window(domain, span.first, span.last, self._ages)
            _warn_of_gaps(period, span, rates)
            yield span, rates


def _warn_of_gaps(period: Period, span: Span, rates: Window) -> None:
    remarks, ages = rates.domain.remarks, np.array(rates.ages)
    if (span.last < period.first).all():
        remarks.warn(f"The interviews came before {period.label}, so it has no rates")
        return
    if (span.last < period.last).any():
        tell = remarks.warn if span.flag else remarks.note
        tell(f"The period {period.label} ends with the month before each interview")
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
