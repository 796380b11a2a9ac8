"""The aggregate prospective estimator (Casterline and El-Zeini 2006), by order and by age."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fertlib.equations import Values
from fertlib.equations import unwanted_births as equations
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.domain import Domain
from fertlib.estimates.exposure import GROUP_MONTHS, all_women_factor, if_rates_allowed, named_ages
from fertlib.estimates.indicators.classified import (
    Rates,
    Unwanted,
    mothers_of,
    rates_of,
    recent_births,
    recent_window,
)
from fertlib.estimates.preferences import Corrections, Preferences
from fertlib.estimates.replication import held, ratio
from fertlib.estimates.sources import months_between
from fertlib.survey.record import NOT_ASKED, YOUNGEST, Survey, Wanted

MAX_PARITY = 6
WAIT_AFTER_EARLIER = 7  # months, by which the pregnancies reported then have ended
_LONG_WINDOW = 60  # months; the longest that the paper considers
# DHS's columns of age, parity and the like, beside those that the record is filled from.
_CHANGING = ("v012", "v013", "v201", "v218", "v219", "v220", "v312", "v364", "v501", "v605")
_CHANGING_ANSWERS = ("in_union", "pregnant", "preference", "using", "unmet_need", "intends")
_AGE_GROUPS = 7  # under 20, 20–24 … 45 and over
# The swings that bring a flag, in points. docs/simulation.md shows where they come from.
MOST_SWING, MOST_SWING_OF_ORDER = 1.8, 6
_SWING_MONTHS = 30  # the time in which 1 in 100 change their minds
_PART_OF_SWING = 0.1  # an order that gives more of a flagged total's swing shares its flag


@dataclass
class Variant:
    months: int
    corrections: Corrections
    max_parity: int = MAX_PARITY  # pooled with those above it; 0 pools all
    by_age: bool = False
    two_surveys: bool = False
    trend: bool = False
    drift: float = 0.0  # equation 7a's c, assumed


class Table(NamedTuple):
    """Proportions of each cohort: replicates × age groups × parities."""

    want_no_more: np.ndarray
    stopped: np.ndarray
    had_birth: np.ndarray
    lost_child: np.ndarray
    unlimited: np.ndarray
    unwanted: np.ndarray  # within 0–1, and 0 in a cell that no birth draws on
    swing: np.ndarray  # of the sample alone; also 0 in such a cell


def swing(want_no_more: Values, had_birth: Values, months: int = _SWING_MONTHS) -> Values:
    """The points that u moves by equation 7a if 1 in 100 who want no more change their minds.

    That is in every 30 months: a longer window has more births, but more changes of mind too.
    """
    shift = want_no_more * months / _SWING_MONTHS
    return equations.two_survey_trend(0.0, 0.0, had_birth, shift=shift)


def _clearly_over(points: Values, most: float, births: Values) -> Any:
    """In a small sample B can be low by chance, so it is taken at the top of its interval."""
    return points * births > most * (births**0.5 + 1) ** 2


def longest_window(earlier: Survey, later: Survey) -> int:
    return months_between(earlier, later, at_least=WAIT_AFTER_EARLIER + 1) - WAIT_AFTER_EARLIER + 1


def _warn_of_misuse(domain: Domain, months: int) -> None:
    def doubt(sentence: str) -> None:
        domain.remarks.doubt(sentence, flags.MISAPPLIED, "prospective")

    if months > _LONG_WINDOW:
        doubt(
            f"The prospective method takes preferences as fixed for all {months} months, and is "
            "meant for 36 or fewer. Set months lower"
        )
    changing = {*_CHANGING, *(domain.survey.sources.get(name) for name in _CHANGING_ANSWERS)}
    for name in domain.grouping:
        if name.lower() in changing:
            doubt(
                f"Women move between the groups of {name} during the window, which biases the "
                "prospective method. For parity, use unwanted-by-order"
            )


class Cohorts:
    """A domain's women as they stood before the window, and what they have done since."""

    def __init__(self, domain: Domain, variant: Variant) -> None:
        surveys = [domain.survey]
        if domain.earlier is not None and (variant.two_surveys or variant.trend):
            surveys.append(domain.earlier.survey)
        # Appendix A2: only women whom every survey would have interviewed.
        self._married_only = any(survey.ever_married for survey in surveys)
        self._youngest = max(YOUNGEST, *(survey.age_limits[0] for survey in surveys))
        self._past_oldest = min(survey.age_limits[1] for survey in surveys)
        needs = ["preference", "first_union"] if self._married_only else ["preference"]
        domain.survey.require("the prospective method", *needs)
        _warn_of_misuse(domain, variant.months)
        self.variant, histories = variant, domain.histories
        self._preferences = Preferences(domain, variant.corrections, stand_ins=True)
        self.domain = domain.among(self._preferences.asked)
        self.shape = (_AGE_GROUPS if variant.by_age else 1, variant.max_parity + 1)
        self._cells = self.shape[0] * self.shape[1]

        start = domain.women["interview"] - variant.months + 1
        self.age_then = histories.age - variant.months
        since = histories.per_woman(histories.months_ago < variant.months)
        cell = self._cell(self.age_then, histories.parity - since)
        self.birth_cell = self._cell(self.age_then[histories.mother], histories.born_before)
        followed = self._eligible(self.age_then)
        if self._married_only:
            followed &= domain.women["first_union"] < start
        stopped = (since == 0) & self._preferences.no_more()
        lost_child = ~stopped & self._preferences.bereaved(start)
        silent = (since == 0) & self._preferences.silent
        # All at once, since each total costs a pass over the bootstrap's weights.
        outcomes = followed & np.array([followed, stopped, since > 0, lost_child, silent])
        kind, woman = np.nonzero(outcomes)
        totals = self.domain.total(woman, kind * self._cells + cell[woman], 5 * self._cells)
        self.followed, self._stopped, self.had_birth, self._lost_child, self._silent = np.hsplit(
            totals, 5
        )
        self.cell_of_woman = np.where(followed & self.domain.included, cell, -1)
        self.recent = recent_births(domain, variant.months)
        self.births = self.domain.births_by(self.birth_cell, self._cells, self.recent)

    def table(self, drawn_on: np.ndarray) -> Table:
        """Equation 1, 3 or 5 in each cell. Those `drawn_on` that have no estimate are pooled."""
        answers = self._answers()
        denominators = [self.had_birth, *(asked for _, asked in answers.values())]
        estimable = np.all([totals[0] > 0 for totals in denominators], axis=0)
        pools = self._pools(estimable, drawn_on)
        share = {
            when: ratio(part @ pools, whole @ pools) for when, (part, whole) in answers.items()
        }
        stopped, had_birth, lost_child, silent = (
            ratio(part @ pools, self.followed @ pools)
            for part in (self._stopped, self.had_birth, self._lost_child, self._silent)
        )
        if self._preferences.silent.any():
            stopped = stopped + np.where(silent[0] > 0, silent * share["now"], 0)
        want_no_more = self._at_window_start(share) if self.variant.two_surveys else share["now"]
        correct, shift = equations.two_survey_trend, self.variant.drift
        if self.variant.trend:
            correct = correct if self.variant.two_surveys else equations.one_survey_trend
            shift = (share["now"] - share["then"]) * self.variant.months / self._months_apart()
        unlimited = held(correct(want_no_more, stopped, had_birth, shift, lost_child))
        points = swing(want_no_more[0], had_birth[0], self.variant.months)
        limited, swings = (
            np.where(estimable | drawn_on, values, 0)
            for values in (np.clip(unlimited, 0, 1), points)
        )
        columns = (want_no_more, stopped, had_birth, lost_child, unlimited, limited, swings)
        return Table(*(column.reshape(-1, *self.shape) for column in columns))

    def sensitive_orders(self, table: Table) -> np.ndarray:
        """Those that swing far themselves, or give much of the swing of a total that does."""
        own = table.swing[0, 0]
        counts = [self.domain.count_births(self.births_of(cell)) for cell in range(self._cells)]
        added = own * self.births[0] / self.births[0].sum()
        in_total = _clearly_over(added.sum(), MOST_SWING, sum(counts))
        alone = _clearly_over(own, MOST_SWING_OF_ORDER, np.array(counts))
        return alone | (in_total & (added > _PART_OF_SWING * added.sum()))

    def births_of(self, cell: int) -> np.ndarray:
        return self.recent & (self.birth_cell == cell)

    def doubts(self, share: np.ndarray, births: np.ndarray, sensitive: bool) -> tuple[str, ...]:
        """The flags of an estimate that this `share` of the marked `births` was unwanted."""
        if below := self._below_answers(share, births):
            self.domain.remarks.warn(
                f"Prospective estimates flagged '{flags.BELOW_ANSWERS}' cannot be trusted: mothers "
                "themselves call clearly more of their births unwanted. Women may be coming to "
                "want no more as they age, which the method does not allow for"
            )
        if sensitive:
            self.domain.remarks.warn(
                f"Prospective estimates flagged '{flags.DRIFT}' cannot be trusted: so few give "
                "birth that they would move by several points if 1 in 100 of the women who want no "
                "more changed their minds. Set drift to -1 to see how far"
            )
        raised = {
            flags.BELOW_ANSWERS: below,
            flags.DRIFT: sensitive,
            flags.ASSUMED_DRIFT: self.variant.drift != 0,
            flags.NO_IDEAL: not self._preferences.has_ideal,
        }
        return tuple(flag for flag, applies in raised.items() if applies)

    def _below_answers(self, share: np.ndarray, births: np.ndarray) -> bool:
        """Mothers' answers are thought to be too low, so an estimate clearly under them is too."""
        domain = self.domain
        if not domain.survey.has("wanted"):
            return False
        answer = domain.births["wanted"]
        asked = births & (answer != NOT_ASKED)
        gap = domain.share_of_births(answer == Wanted.NO_MORE, asked) - share
        if not gap[0] > 0:
            return False
        n = domain.count_births(asked)
        se = domain.row("difference", gap, n)["se"]
        # Where no error is computed, 1 / √n is a little above any in the paper's Table 3.
        return bool(gap[0] > equations.Z_95 * (se if se > 0 else n**-0.5))

    def found(self, share: np.ndarray, points: Values, rates: Rates | None) -> Unwanted:
        mothers = mothers_of(self.domain, self.recent)
        doubts = self.doubts(share, self.recent, _clearly_over(points, MOST_SWING, len(mothers)))
        return Unwanted(share, mothers, rates, doubts=doubts)

    def cells_with_births(self) -> np.ndarray:
        """Those that the percent or the rates will draw on."""
        histories = self.domain.histories
        counted = (histories.months_ago <= self.variant.months) & self.domain.included[
            histories.mother
        ]
        return np.bincount(self.birth_cell[counted], minlength=self._cells) > 0

    def _answers(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Those who want no more, and all who were asked, at each date that the variant uses."""
        variant, earlier = self.variant, self.domain.earlier
        answers, now = {}, self._preferences
        if not variant.two_surveys or variant.trend or self._lateness() or now.silent.any():
            answers["now"] = self._asked(self.domain.among(~now.silent), now.no_more())
        if variant.two_surveys or variant.trend:
            assert earlier is not None
            earlier.survey.require("the earlier preferences", "preference")
            then = Preferences(earlier, variant.corrections, stand_ins=True)
            earlier = earlier.among(then.asked & ~then.silent)
            if variant.trend:
                answers["then"] = self._asked(earlier, then.no_more())
            if variant.two_surveys:
                chance = then.chance_of_no_more_after_pregnancy()
                answers["after pregnancies"] = self._asked(earlier, chance, then.pregnant)
        return answers

    def _asked(
        self, domain: Domain, no_more: np.ndarray, expecting: np.ndarray | int = 0
    ) -> tuple[np.ndarray, np.ndarray]:
        histories = domain.histories
        eligible = self._eligible(histories.age)
        if self._married_only and not domain.survey.ever_married:
            domain.survey.require("a comparison with ever-married women", "first_union")
            eligible &= np.isfinite(domain.women["first_union"])
        woman = np.flatnonzero(eligible)
        cell = self._cell(histories.age, histories.parity + expecting)[woman]
        part = domain.total(woman, cell, self._cells, no_more[woman])
        return part, domain.total(woman, cell, self._cells)

    def _at_window_start(self, share: dict[str, np.ndarray]) -> np.ndarray:
        first, lateness = share["after pregnancies"], self._lateness()
        return first + lateness * (share["now"] - first) if lateness else first

    def _lateness(self) -> float:
        """How far the window's start lies from its earliest possible date to the interview."""
        assert self.domain.earlier is not None
        longest = longest_window(self.domain.earlier.survey, self.domain.survey)
        if self.variant.months > longest:
            raise FertlibError(
                f"A window of {self.variant.months} months reaches back to the earlier survey. "
                f"Set months to {longest} or less."
            )
        return (longest - self.variant.months) / (longest - 1)

    def _months_apart(self) -> int:
        assert self.domain.earlier is not None
        return months_between(self.domain.earlier.survey, self.domain.survey)

    def _eligible(self, age: np.ndarray) -> np.ndarray:
        """Old enough for interview at the window's start, and still young enough at its end."""
        return (age >= self._youngest) & (age < self._past_oldest - self.variant.months)

    def _cell(self, age: np.ndarray, parity: np.ndarray) -> np.ndarray:
        group = np.clip((age - YOUNGEST) // GROUP_MONTHS, 0, self.shape[0] - 1)
        return group * self.shape[1] + np.minimum(parity, self.variant.max_parity)

    def _pools(self, estimable: np.ndarray, drawn_on: np.ndarray) -> np.ndarray:
        """A matrix that gives each cell the totals of its pool."""
        pool, hosts = np.arange(self._cells), np.flatnonzero(estimable)
        for cell in np.flatnonzero(drawn_on & ~estimable) if len(hosts) else ():
            apart = np.abs(
                np.array(np.divmod(hosts, self.shape[1])).T - divmod(cell, self.shape[1])
            )
            # The nearest parity at the same age, the lower of two; else the nearest age.
            pool[cell] = hosts[np.argmin(apart @ (self._cells, 1))]
            what = "An age and parity" if self.variant.by_age else f"Order {cell + 1}"
            self.domain.remarks.warn(
                f"{what} has births but no estimate of its own, and is pooled with its neighbour"
            )
        return (pool[:, None] == pool).astype(float)


def by_order(domain: Domain, variant: Variant, ages: range | None) -> Unwanted:
    """Equations 1–2. In the rates, each birth counts by its order's share unwanted."""
    cohorts = Cohorts(domain, variant)
    table = cohorts.table(cohorts.cells_with_births())
    rates = None
    if window := recent_window(cohorts.domain, variant.months, ages):
        births = window.births(kind=cohorts.birth_cell, kinds=cohorts.shape[1])
        rates = rates_of(window, (births * table.unwanted).sum(axis=-1))
    share = equations.overall_share(cohorts.births, table.unwanted[:, 0])
    points = equations.overall_share(cohorts.births[0], table.swing[0, 0])
    return cohorts.found(share, points, rates)


def by_age(domain: Domain, variant: Variant, ages: range | None, *, own_order: bool) -> Unwanted:
    """Equations 3–6. They weight parities by the mothers' parity before the window; with
    `own_order`, each birth takes the share of its own order instead."""
    cohorts = Cohorts(domain, variant)
    births = cohorts.births.reshape(-1, *cohorts.shape)
    weights = births
    if not own_order:
        mothers = cohorts.had_birth.reshape(births.shape)
        # An age group whose only mothers were too young or unmarried to be followed keeps births.
        weights = np.where(mothers[0].any(axis=-1, keepdims=True), mothers, births)
    table = cohorts.table(weights[0].ravel() > 0)
    has_births = weights[0].any(axis=-1)
    by_group = np.where(has_births, held(equations.overall_share(weights, table.unwanted)), 0)
    share = equations.overall_share(births.sum(axis=-1), by_group)
    rates = None
    youngest, past_oldest = domain.survey.age_limits
    if youngest > YOUNGEST or named_ages(domain, ages) != range(15, past_oldest // 12, 5):
        domain.remarks.warn(
            "The methods by age sum cohorts from 15 to the sample's oldest, so they give rates "
            f"only for ages 15-{past_oldest // 12 - 1}, from a sample that starts at 15"
        )
    else:
        rates = if_rates_allowed(domain, lambda: _cohort_rates(cohorts, by_group))
    # Many of these cells have no births, so the swing is that of all of them together.
    want_no_more, had_birth = (
        np.nansum(column[0].ravel() * cohorts.followed[0]) / cohorts.followed[0].sum()
        for column in (table.want_no_more, table.had_birth)
    )
    return cohorts.found(share, swing(want_no_more, had_birth, variant.months), rates)


def _cohort_rates(cohorts: Cohorts, unwanted_share: np.ndarray) -> Rates:
    """Rates of five-year cohorts, each counted for the span of ages that the sample has of it."""
    domain, months, histories = cohorts.domain, cohorts.variant.months, cohorts.domain.histories
    past_oldest = domain.survey.age_limits[1]
    of_age = histories.of_age & (histories.age < past_oldest)
    woman = np.flatnonzero(of_age & domain.included)
    ages_then = np.arange(YOUNGEST, past_oldest) - months
    youngest = (ages_then[0] - YOUNGEST) // GROUP_MONTHS
    spans = np.bincount((ages_then - YOUNGEST) // GROUP_MONTHS - youngest) / 12
    cohort = (cohorts.age_then - YOUNGEST) // GROUP_MONTHS - youngest
    lived = all_women_factor(domain, woman) * months / 12
    ago = histories.months_ago
    counted = (ago >= 1) & (ago <= months) & of_age[histories.mother]
    per_woman = spans * ratio(
        domain.births_by(cohort[histories.mother], len(spans), counted),
        domain.total(woman, cohort[woman], len(spans), lived),
    )
    share = unwanted_share[:, np.maximum(np.arange(len(spans)) + youngest, 0)]
    # Those under 15 at the start belong to the first group, so they are not flagged on their own.
    women = np.bincount(
        np.maximum(cohort[woman] + youngest, 0), minlength=max(len(spans) + youngest, 1)
    )
    flag = flags.for_woman_years(women.min() * months / 12)
    return Rates(per_woman.sum(axis=1), (per_woman * share).sum(axis=1), len(woman), flag)
