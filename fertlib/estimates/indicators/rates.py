"""Total, general, age-specific and cumulative fertility."""

from collections.abc import Iterator
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from fertlib.equations import birth_intervals
from fertlib.estimates import flags
from fertlib.estimates.confidence import RATE
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.exposure import GROUP_MONTHS, Window, age_label
from fertlib.estimates.measures import at_ages, declare
from fertlib.estimates.options import Ages, Names, age_range, calendar_periods
from fertlib.estimates.replication import ratio
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.estimates.timing import MONTHS, Span, Timing

AGES = None  # those of 15–49 that the survey covers
_GFR_AGES = range(15, 49, 5)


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
    """The total fertility rate (TFR) and the general fertility rate.

    The TFR is the number of births that a woman would have at the window's rates by age.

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
    periods : str or list of str, optional
        Calendar years such as "2005-2009", in place of `months`.

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group, `period` (if given) and `measure`. The figures are `estimate`,
        its standard error `se`, the 95% interval from `low` to `high`, and the unweighted cases
        `n`. `flag` names any caution.

        - `tfr`: births per woman, at `ages`.
        - `gfr`: births at 15-49 per 1,000 years lived at 15-44, whatever `ages` is.

    References
    ----------
    The rates are defined as in the DHS Program's reports.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.tfr(survey, by="residence").query("measure == 'tfr'")
    >>> dict(zip(table.residence, table.estimate.round(1).tolist()))
    {'urban': 3.9, 'rural': 4.6}
    """
    timing = Timing(months, ages, periods)

    def estimator(domain: Domain) -> Iterator[Row]:
        n = domain.count_women()
        for span, rates in timing.windows(domain):
            row = partial(domain.over(rates.cases()).row, limits=RATE, period=span.label)
            births, exposure = rates.births(), rates.unweighted_years.mean() / 5
            marks = (rates.flag, max(span.truncation(rates)), span.flag)
            yield row("tfr", rates.tfr(births), n, *marks, exposure=exposure)
            if rates.ages != _GFR_AGES:
                rates = Window(domain, span.first, span.last, _GFR_AGES)
                births = rates.births()
            gfr = 1000 * ratio(births.sum(axis=1), rates.years[:, :-1].sum(axis=1))
            years = rates.unweighted_years[:-1].sum()
            marks = (flags.for_woman_years(years), max(span.truncation(rates)[:-1]), span.flag)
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
    """Age-specific fertility rates, in five-year age groups.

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
    periods : str or list of str, optional
        Calendar years such as "2005-2009", in place of `months`.

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group, `period` (if given) and `age`. The figures are `estimate`,
        its standard error `se`, the 95% interval from `low` to `high`, and the unweighted cases
        `n`. `flag` names any caution.

        - `asfr`: births per 1,000 women a year.

    References
    ----------
    The rates are defined as in the DHS Program's reports.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.asfr(survey, ages="20-34")
    >>> dict(zip(table.age, table.estimate.round().tolist()))
    {'20-24': 213.0, '25-29': 244.0, '30-34': 159.0}
    """
    timing = Timing(months, ages, periods)

    def estimator(domain: Domain) -> Iterator[Row]:
        for span, rates in timing.windows(domain):
            per_1000, truncation = 1000 * rates.rates(), span.truncation(rates)
            for group, age in enumerate(rates.ages):
                years = rates.unweighted_years[group]
                yield domain.over(rates.cases(group)).row(
                    "asfr",
                    per_1000[:, group],
                    int(rates.women[group]),
                    flags.for_woman_years(years),
                    truncation[group],
                    span.flag,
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
    """Births per woman by exact ages 20, 25 and so on, at each period's rates.

    Each period stops at the last age group that the survey's women had reached in it.

    Parameters
    ----------
    survey : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    periods : str or list of str, optional
        Calendar years such as "2005-2009". The default is 0-4, 5-9 and 10-14 years before the
        survey.
    ages : str, optional
        Whole five-year groups, such as "15-44". The default is 15-49, as far as it was surveyed.

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group, `period` and exact `age`. The figures are `estimate`,
        its standard error `se`, the 95% interval from `low` to `high`, and the unweighted cases
        `n`. `flag` names any caution.

        - `cumulative_fertility`: births per woman by that age.

    References
    ----------
    Rashad and El-Issawy, Table 1.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.cumulative_fertility(survey).query("age == 30")
    >>> table.estimate.round(1).tolist()
    [2.7, 2.7, 3.1]
    """
    calendar, groups = calendar_periods(periods), age_range(ages)

    def spans(domain: Domain) -> list[Span]:
        if calendar:
            return [Span.of_years(period, domain) for period in calendar]
        interview = domain.women["interview"]
        ends = {f"{5 * k}-{5 * k + 4} years before": interview - k * GROUP_MONTHS for k in range(3)}
        return [Span(label, end - GROUP_MONTHS, end - 1) for label, end in ends.items()]

    def estimator(domain: Domain) -> Iterator[Row]:
        for span in spans(domain):
            rates = Window(domain, span.first, span.last, groups)
            reached = len(np.trim_zeros(rates.women, "b")) or 1
            cumulative = birth_intervals.cumulative_fertility(rates.rates())
            truncation = span.truncation(rates)
            for group, age in enumerate(rates.ages[:reached]):
                so_far = slice(group + 1)
                yield domain.row(
                    "cumulative_fertility",
                    cumulative[:, group],
                    int(rates.women[group]),
                    flags.for_total_rate(rates.unweighted_years[so_far], rates.women[so_far]),
                    max(truncation[so_far]),
                    span.flag,
                    span.factors_flag(domain, age),
                    limits=RATE,
                    exposure=rates.unweighted_years[so_far].mean() / 5,
                    period=span.label,
                    age=age + 5,
                )

    table = tabulate(survey, estimator, by, Sampling(**sampling), ("period", "age"))
    return declare(table, f"the years of each period{at_ages(ages)}", ("period", "age"))
