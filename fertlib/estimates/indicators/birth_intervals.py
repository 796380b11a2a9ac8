"""Life tables of birth intervals, by order and period (Rashad and El-Issawy)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias, Unpack

import numpy as np
import pandas as pd

from fertlib.equations import birth_intervals as equations
from fertlib.equations.birth_intervals import QUINTUM_MONTH
from fertlib.errors import MissingDataError
from fertlib.estimates import flags
from fertlib.estimates.confidence import RATE, SHARE, Limits
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.measures import declare
from fertlib.estimates.options import (
    Names,
    Period,
    calendar_periods,
    require_switches,
    whole_numbers,
)
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.ideal_method import GESTATION
from fertlib.survey.record import YES, Survey

Orders: TypeAlias = int | str | Sequence[int]
AgeGroups: TypeAlias = bool | str | Sequence[int] | None

ORDERS = (1, 2, 3, 4, 5, 6)
# The ages at which the paper's groups start, after the first, for each order (Tables 9–14).
PAPER_AGES = ((15, 17, 19), (16, 18, 21), (18, 20, 23), (20, 22, 25), (22, 24, 27), (24, 26, 29))
_FOLLOWED_FOR_QUINTUM = 48
_QUARTILES = np.array([0.25, 0.5, 0.75])[:, None, None]  # along an axis before the replicates
_LARGEST_STEP = 1 / 25  # what one birth does in the smallest cohort that DHS would print


@with_sampling_options
def intervals(
    survey: Sources,
    by: Names = None,
    *,
    periods: Names = None,
    orders: Orders = ORDERS,
    age_groups: AgeGroups = False,
    follow_to_interview: bool = False,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """The share with a next birth by 12 to 60 months (the quintum), and the median and trimean.

    A period's cohort opened the interval in those calendar years and is followed to their end,
    or with `follow_to_interview` beyond. The default is the three five-year `periods` before the
    survey's year. `age_groups` splits by age at the start: True for the paper's groups, or the
    ages at which groups begin.
    """

    def rows(domain: Domain, cohort: _Cohort) -> Iterator[Row]:
        cumulative = cohort.birth_function(domain)
        for month in (12, 24, 36, 48):
            yield cohort.row(domain, f"b{month}", cumulative[:, month], month)
        yield cohort.row(domain, "quintum", equations.quintum(cumulative))
        domain = domain.resampled(smooth=False)
        cumulative = cohort.birth_function(domain)
        lower, median, upper = equations.quantile(cumulative[None], _QUARTILES)
        yield cohort.row(domain, "median", median, limits=RATE)
        yield cohort.row(domain, "trimean", equations.trimean(lower, median, upper), limits=RATE)

    plan = _Plan(periods, orders, age_groups, follow_to_interview)
    table = tabulate(survey, plan.estimator(rows), by, Sampling(**sampling), plan.dimensions)
    return declare(table, plan.window, plan.dimensions)


@with_sampling_options
def birth_function(
    survey: Sources,
    by: Names = None,
    *,
    periods: Names = None,
    orders: Orders = ORDERS,
    age_groups: AgeGroups = False,
    follow_to_interview: bool = False,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """B(x), the share with a next birth before each `month` from 0 to 60; see `intervals`."""

    def rows(domain: Domain, cohort: _Cohort) -> Iterator[Row]:
        cumulative, n = cohort.birth_function(domain), len(cohort.woman)
        for month, values in enumerate(cumulative.T):
            row = cohort.row(domain, "birth_function", values, month)
            row["month"] = month
            # Nobody can give birth in the first months; that zero is certain, not unmeasured.
            if month <= GESTATION and row["estimate"] == 0:
                row |= {"high": row["low"], "flag": flags.for_cases(n)}
            yield row

    plan = _Plan(periods, orders, age_groups, follow_to_interview)
    dimensions = (*plan.dimensions, "month")
    table = tabulate(survey, plan.estimator(rows), by, Sampling(**sampling), dimensions)
    return declare(table, plan.window, dimensions)


def default_periods(survey: Survey) -> list[Period]:
    firsts = range(survey.year - 15, survey.year, 5)
    return calendar_periods([f"{first}-{first + 4}" for first in firsts])


class _Cohort:
    """`months` runs to the birth or, for the censored, to the end of observation."""

    def __init__(
        self,
        dimensions: dict[str, Any],
        woman: np.ndarray,
        months: np.ndarray,
        gave_birth: np.ndarray,
    ) -> None:
        self._dimensions, self.woman = dimensions, woman
        birth = gave_birth & (months < QUINTUM_MONTH)
        # B moves only in months with births, so the table has those, and one for all that follows.
        steps = np.append(np.flatnonzero(np.bincount(months[birth])), QUINTUM_MONTH)
        self._steps_before = np.searchsorted(steps, np.arange(QUINTUM_MONTH + 1))
        self._cells = 2 * len(steps)
        self._cell = self._steps_before[np.minimum(months, QUINTUM_MONTH)] + len(steps) * ~birth
        counts = np.bincount(self._cell, minlength=self._cells)
        unweighted = _life_table(counts)
        # Late in a censored table, one birth among the few still at risk can move B a long way.
        one_birth = np.diff(unweighted) / np.maximum(counts[: len(steps)], 1)
        self._sound_until = steps[one_birth > _LARGEST_STEP].min(initial=QUINTUM_MONTH)
        followed = (months + birth).max(initial=0)
        self._known = QUINTUM_MONTH + 1
        if followed < _FOLLOWED_FOR_QUINTUM and unweighted[-1] < 1:
            self._known = followed + 1 if followed else 0

    def birth_function(self, domain: Domain) -> np.ndarray:
        """Replicated B(0) to B(60); NaN where the cohort has been censored away."""
        at_steps = _life_table(domain.total(self.woman, self._cell, self._cells))
        cumulative = at_steps[:, self._steps_before]
        cumulative[:, self._known :] = np.nan
        return cumulative

    def row(
        self,
        domain: Domain,
        measure: str,
        values: np.ndarray,
        month: int = QUINTUM_MONTH,
        limits: Limits = SHARE,
    ) -> Row:
        """For a measure that draws on the life table up to `month`."""
        n = len(self.woman)
        flag = flags.for_cases(n) or (flags.FEW if month > self._sound_until else "")
        return domain.row(measure, values, n, flag, limits=limits, **self._dimensions)


def _life_table(totals: np.ndarray) -> np.ndarray:
    """B, from the births and then the censored at each step."""
    steps = totals.shape[-1] // 2
    births, censored = totals[..., :steps], totals[..., steps:]
    exposed = equations.at_risk(births, censored)
    return equations.birth_function(equations.birth_probability(births, exposed))


class _Plan:
    def __init__(
        self, periods: Names, orders: Orders, age_groups: AgeGroups, follow_to_interview: bool
    ) -> None:
        self._periods = calendar_periods(periods)
        self._orders = whole_numbers("orders", orders, 1, 20)
        require_switches(follow_to_interview=follow_to_interview)
        self._follow_to_interview = follow_to_interview
        self._ages: Sequence[Sequence[int]] = PAPER_AGES if age_groups is True else ()
        if age_groups is not None and not isinstance(age_groups, bool):
            self._ages = [whole_numbers("age_groups", age_groups, 10, 60)]
        self.dimensions = ("order", "period", "age") if self._ages else ("order", "period")
        end = "the interview" if follow_to_interview else "its end"
        self.window = f"intervals that began in each period, followed to {end}"

    def estimator(
        self, rows: Callable[[Domain, _Cohort], Iterator[Row]]
    ) -> Callable[[Domain], Iterator[Row]]:
        return lambda domain: (row for one in self._cohorts(domain) for row in rows(domain, one))

    def _cohorts(self, domain: Domain) -> Iterator[_Cohort]:
        periods = self._periods or default_periods(domain.survey)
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
                for label, in_group in self._age_groups(order, age):
                    kept = np.flatnonzero(observed & in_group)
                    dimensions = {"order": order, "period": period.label, "age": label}
                    yield _Cohort(dimensions, woman[kept], months[kept], gave_birth[kept])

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
