"""Life tables of birth intervals, by order and period (Rashad and El-Issawy)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias, Unpack

import numpy as np
import pandas as pd

from fertlib.equations import birth_intervals as equations
from fertlib.equations.birth_intervals import QUINTUM_MONTH
from fertlib.errors import MissingDataError
from fertlib.estimates import flags
from fertlib.estimates.confidence import RATE
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.life_table import Cohort
from fertlib.estimates.measures import MEASURES, declare
from fertlib.estimates.options import (
    MAX_MONTHS,
    Names,
    Period,
    calendar_periods,
    require_switches,
    whole_number,
    whole_numbers,
)
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.estimates.timing import flag_of_period
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.ideal_method import GESTATION
from fertlib.survey.record import YES, Survey

Orders: TypeAlias = int | str | Sequence[int]
AgeGroups: TypeAlias = bool | str | Sequence[int] | None

ORDERS = (1, 2, 3, 4, 5, 6)
# The ages at which the paper's groups start, after the first, for each order (Tables 9–14).
PAPER_AGES = ((15, 17, 19), (16, 18, 21), (18, 20, 23), (20, 22, 25), (22, 24, 27), (24, 26, 29))
_QUARTILES = np.array([0.25, 0.5, 0.75])[:, None, None]  # along an axis before the replicates


@with_sampling_options
def intervals(
    survey: Sources,
    by: Names = None,
    *,
    periods: Names = None,
    orders: Orders = ORDERS,
    age_groups: AgeGroups = False,
    follow_to_interview: bool = False,
    horizon: int = QUINTUM_MONTH,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Life tables of birth intervals: how many women have the next birth, and how soon.

    Parameters
    ----------
    survey : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    periods : str or list of str, optional
        The calendar years in which a cohort's intervals began, such as "2005-2009". The default is
        the three five-year periods before the survey's year.
    orders : int, str or list of int, default 1 to 6
        Birth orders, such as 2 or "2-6". Order 1 runs from the first union to the first birth.
        Twins count as one birth.
    age_groups : bool, str or list of int, default False
        Split by the woman's age when the interval began. True gives the paper's groups, and
        [20, 25] gives under 20, 20-24 and 25+.
    follow_to_interview : bool, default False
        Follow each cohort to the interview, and not only to the end of its period.
    horizon : int, default 60
        The months for which the life table runs. Where women wait long, a later birth is not seen
        within 60 months. Give 120, with `follow_to_interview`, to tell postponing from stopping.

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group, `order`, `period`, `age` (if asked) and `measure`.
        The figures are `estimate`, its standard error `se`, the 95% interval from `low` to `high`,
        and the unweighted cases `n`. `flag` names any caution.

        - `b12`, `b24` and so on to the horizon: the share (0-1) with the birth before that month.
        - `quintum`: the same before month 60. It keeps that meaning whatever the horizon is.
        - `median`, `trimean`: the wait in months, among those who had the birth within the horizon.

        A figure is blank if no woman of the cohort was followed for long enough.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.intervals(survey, orders=2, periods="2005-2009", follow_to_interview=True)
    >>> table.set_index("measure").estimate[["quintum", "median"]].round(2).tolist()
    [0.82, 30.32]
    """

    def rows(domain: Domain, cohort: Cohort) -> Iterator[Row]:
        cumulative = cohort.birth_function(domain)
        for month in (*range(12, plan.horizon, 12), plan.horizon):
            measure = "quintum" if month == QUINTUM_MONTH else f"b{month}"
            yield cohort.row(domain, measure, cumulative[:, month], month)
        domain = domain.resampled(smooth=False)
        cumulative = cohort.birth_function(domain)
        lower, median, upper = equations.quantile(cumulative[None], _QUARTILES, plan.horizon)
        waits = {"median": median, "trimean": equations.trimean(lower, median, upper)}
        for measure, months in waits.items():
            yield cohort.row(domain, measure, months, plan.horizon, RATE)

    plan = _Plan(periods, orders, age_groups, follow_to_interview, horizon)
    table = tabulate(survey, plan.estimator(rows), by, Sampling(**sampling), plan.dimensions)
    last = f"b{plan.horizon}"  # it has no name yet if it is not in whole years
    words = f"Share by month {plan.horizon}", f"the share who had the birth by month {plan.horizon}"
    named = MEASURES["b12"]._replace(name=words[0], phrase=words[1], month=plan.horizon)
    return declare(table, plan.window, plan.dimensions, special={last: MEASURES.get(last, named)})


@with_sampling_options
def birth_function(
    survey: Sources,
    by: Names = None,
    *,
    periods: Names = None,
    orders: Orders = ORDERS,
    age_groups: AgeGroups = False,
    follow_to_interview: bool = False,
    horizon: int = QUINTUM_MONTH,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """The life table of birth intervals, month by month.

    Parameters
    ----------
    survey : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    periods : str or list of str, optional
        The calendar years in which a cohort's intervals began, such as "2005-2009". The default is
        the three five-year periods before the survey's year.
    orders : int, str or list of int, default 1 to 6
        Birth orders, such as 2 or "2-6". Order 1 runs from the first union to the first birth.
        Twins count as one birth.
    age_groups : bool, str or list of int, default False
        Split by the woman's age when the interval began. True gives the paper's groups, and
        [20, 25] gives under 20, 20-24 and 25+.
    follow_to_interview : bool, default False
        Follow each cohort to the interview, and not only to the end of its period.
    horizon : int, default 60
        The months for which the life table runs. Where women wait long, a later birth is not seen
        within 60 months. Give 120, with `follow_to_interview`, to tell postponing from stopping.

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group, `order`, `period`, `age` and `month`. The figures are
        `estimate`, its standard error `se`, the 95% interval from `low` to `high`, and the
        unweighted cases `n`. `flag` names any caution.

        - `birth_function`: B(x), the share (0-1) who had the birth before that month.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.birth_function(survey, orders=2, periods="2005-2009")
    >>> table.query("month in [24, 36]").estimate.round(2).tolist()
    [0.21, 0.59]
    """

    def rows(domain: Domain, cohort: Cohort) -> Iterator[Row]:
        cumulative, n = cohort.birth_function(domain), len(cohort.woman)
        for month, values in enumerate(cumulative.T):
            row = cohort.row(domain, "birth_function", values, month)
            row["month"] = month
            # Nobody can give birth in the first months; that zero is certain, not unmeasured.
            if month <= GESTATION and row["estimate"] == 0:
                row |= {"high": row["low"], "flag": flags.for_cases(n)}
            yield row

    plan = _Plan(periods, orders, age_groups, follow_to_interview, horizon)
    dimensions = (*plan.dimensions, "month")
    table = tabulate(survey, plan.estimator(rows), by, Sampling(**sampling), dimensions)
    return declare(table, plan.window, dimensions)


def default_periods(survey: Survey) -> list[Period]:
    firsts = range(survey.year - 15, survey.year, 5)
    return calendar_periods([f"{first}-{first + 4}" for first in firsts])


class _Plan:
    def __init__(
        self,
        periods: Names,
        orders: Orders,
        age_groups: AgeGroups,
        follow_to_interview: bool,
        horizon: int,
    ) -> None:
        self._periods = calendar_periods(periods)
        self._orders = whole_numbers("orders", orders, 1, 20)
        require_switches(follow_to_interview=follow_to_interview)
        self._follow_to_interview = follow_to_interview
        self.horizon = whole_number("horizon (in months)", horizon, 12, MAX_MONTHS)
        self._ages: Sequence[Sequence[int]] = PAPER_AGES if age_groups is True else ()
        if age_groups is not None and not isinstance(age_groups, bool):
            self._ages = [whole_numbers("age_groups", age_groups, 10, 60)]
        self.dimensions = ("order", "period", "age") if self._ages else ("order", "period")
        end = "the interview" if follow_to_interview else "its end"
        self.window = f"intervals that began in each period, followed to {end}"
        if self.horizon != QUINTUM_MONTH:
            self.window += f" and for up to {self.horizon} months"

    def estimator(
        self, rows: Callable[[Domain, Cohort], Iterator[Row]]
    ) -> Callable[[Domain], Iterator[Row]]:
        return lambda domain: (
            row for one in self._cohorts(domain) for row in rows(domain.over(one.woman), one)
        )

    def _cohorts(self, domain: Domain) -> Iterator[Cohort]:
        periods = self._periods or default_periods(domain.survey)
        shortest = min(period.last + 1 - period.first for period in periods)
        if self.horizon > max(shortest, QUINTUM_MONTH) and not self._follow_to_interview:
            domain.remarks.warn(
                f"A cohort is followed only to its period's end, which can come before month "
                f"{self.horizon}. Set follow_to_interview to follow it further"
            )
        for order, *opening in _intervals(domain, self._orders):
            for period in periods:
                within = np.flatnonzero((opening[1] >= period.first) & (opening[1] <= period.last))
                woman, opened, closed = (column[within] for column in opening)
                end = domain.women["interview"][woman]
                if not self._follow_to_interview:
                    end = np.minimum(end, period.last + 1)
                months, gave_birth = np.minimum(closed, end) - opened, closed < end
                observed = (opened < end) & domain.included[woman]
                age = (opened - domain.women["born"][woman]) // 12
                flag = flag_of_period(period, domain.survey)
                for label, in_group in self._age_groups(order, age):
                    kept = np.flatnonzero(observed & in_group)
                    dimensions = {"order": order, "period": period.label, "age": label}
                    waits = woman[kept], months[kept], gave_birth[kept]
                    yield Cohort(*waits, self.horizon, flag, dimensions)

    def _age_groups(self, order: int, age: np.ndarray) -> Iterator[tuple[str, np.ndarray | bool]]:
        if not self._ages:
            yield "", True
            return
        starts = self._ages[min(order, len(self._ages)) - 1]
        yield f"<{starts[0]}", age < starts[0]
        for first, following in pairwise(starts):
            label = f"{first}-{following - 1}" if following > first + 1 else str(first)
            yield label, (age >= first) & (age < following)
        yield f"{starts[-1]}+", age >= starts[-1]


def _intervals(
    domain: Domain, orders: list[int]
) -> Iterator[tuple[int, np.ndarray, np.ndarray, np.ndarray]]:
    """For each order: the women who opened it, when, and their next confinement or interview."""
    histories, date = domain.histories, domain.births["date"]
    new = (histories.born_before == 0) | (date != np.roll(date, 1))  # twins are one confinement
    date, confinements = np.append(date[new], 0), histories.per_woman(new)
    first = np.cumsum(confinements) - confinements

    def confinement(woman: np.ndarray, order: int) -> np.ndarray:
        its_date = date.take(first[woman] + order - 1, mode="clip")
        return np.where(confinements[woman] >= order, its_date, domain.women["interview"][woman])

    for order in orders:
        if order > 1:
            woman = np.flatnonzero(confinements >= order - 1)
            yield order, woman, confinement(woman, order - 1), confinement(woman, order)
            continue
        union = _first_union(domain)
        woman = np.flatnonzero(np.isfinite(union) & domain.included)
        opened, closed = union[woman].astype(np.int32), confinement(woman, 1)
        kept = closed >= opened
        if not kept.all():
            domain.remarks.note(
                f"Order 1 leaves out {np.count_nonzero(~kept):,} women whose first birth came "
                "before their first union"
            )
        yield 1, woman[kept], opened[kept], closed[kept]


def _first_union(domain: Domain) -> np.ndarray:
    try:
        domain.survey.require("the interval to the first birth", "first_union")
    except MissingDataError as error:
        raise MissingDataError(f"{error} Later intervals do without: --orders 2-6.") from None
    union = domain.women["first_union"]
    if domain.survey.has("in_union") and np.isnan(union[domain.women["in_union"] == YES]).any():
        sentence = "Order 1 leaves out women in union who have no date of first union"
        domain.remarks.doubt(sentence, UNREAD_ANSWERS, "first_union")
    return union
