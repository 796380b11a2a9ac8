"""Unwanted births, by each of the methods of Casterline and El-Zeini (2006)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Unpack

import numpy as np
import pandas as pd

from fertlib.equations.unwanted_births import FETAL_LOSS
from fertlib.errors import FertlibError, MissingDataError
from fertlib.estimates import flags
from fertlib.estimates.confidence import PERCENT, RATE, UNBOUNDED
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.indicators import classified, prospective
from fertlib.estimates.indicators.classified import Unwanted
from fertlib.estimates.indicators.prospective import (
    MAX_PARITY,
    MOST_SWING_OF_ORDER,
    Cohorts,
    Variant,
)
from fertlib.estimates.indicators.rates import AGES
from fertlib.estimates.measures import at_ages, declare, months_before
from fertlib.estimates.options import (
    Ages,
    Names,
    age_range,
    listed,
    number,
    one_of,
    require_switches,
    whole_number,
    window,
)
from fertlib.estimates.preferences import Corrections
from fertlib.estimates.replication import ratio
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.survey.record import IF_LACKING

MONTHS = 30
DEFAULT_METHODS = ("retrospective", "ideal", "prospective")
_BY_AGE = ("prospective-age", "prospective-age-parity", "prospective-age-order")
METHODS = (*DEFAULT_METHODS, "prospective-one-survey", *_BY_AGE, "panel")
_STEPS = ("want_no_more", "stopped", "had_birth", "lost_child", "unlimited")


@with_sampling_options
def unwanted(
    survey: Sources,
    by: Names = None,
    *,
    months: int | None = None,
    ages: Ages = AGES,
    method: Names = None,
    earlier: Sources | None = None,
    trend: bool = False,
    drift: float = 0.0,
    compare: bool = False,
    max_parity: int = MAX_PARITY,
    impute_preference: bool = True,
    correct_pregnancy: bool = True,
    correct_child_deaths: bool = True,
    fetal_loss: float = FETAL_LOSS,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """The percent of births unwanted, and the unwanted and wanted TFR, by each `method`.

    With no `method`, those of retrospective, ideal and prospective that the file allows. The
    window is 30 `months`. With an `earlier` survey, "prospective" takes its preferences from
    there and by default covers the time since; `trend` then applies equation 7a to it, and 7b
    to the one-survey methods. `compare` adds the difference and ratio of each pair's percents.

    `drift` applies equation 7a with an assumed c: of 100 women of each parity, how many on balance
    came to want no more during the window (negative: ceased to).
    """
    asked = [one_of("method", name, METHODS) for name in listed(method)]
    corrections = Corrections(
        impute_preference, correct_pregnancy, correct_child_deaths, fetal_loss
    )
    plan = _Plan(months, corrections, max_parity, trend, drift, earlier is not None)
    groups = age_range(ages)
    may_shorten = months is None or (months == MONTHS and not asked)
    if "panel" in asked and earlier is None:
        raise FertlibError("The panel method needs the first interviews: give them as earlier.")
    require_switches(compare=compare)

    def estimate(domain: Domain, name: str) -> Unwanted:
        recent = plan.months or MONTHS
        match name:
            case "retrospective":
                return classified.retrospective(domain, recent, groups, may_shorten=may_shorten)
            case "ideal":
                return classified.ideal(domain, recent, groups)
            case "panel":
                if months is not None:
                    domain.remarks.warn("The panel covers the time between interviews, not months")
                return classified.panel(domain, groups, corrections)
        variant = plan.variant(domain, name)
        if variant.by_age:
            own_order = name == "prospective-age-order"
            return prospective.by_age(domain, variant, groups, own_order=own_order)
        return prospective.by_order(domain, variant, groups)

    def estimator(domain: Domain) -> Iterator[Row]:
        done, lacking = [], []
        for name in asked or DEFAULT_METHODS:
            try:
                sample = plan.sample(domain, name)
                yield from _rows(sample, name, estimate(sample, name))
                done.append(name)
            except MissingDataError as error:
                lacking.append(str(error))
        if lacking and (asked or not done):
            raise MissingDataError(_with_one_remedy(lacking))
        for reason in lacking:
            domain.remarks.warn(reason)
        for base, other in combinations(done if compare else (), 2):
            sample = plan.sample(domain, base, other)  # the same replicates, so covariance counts
            pair = estimate(sample, base), estimate(sample, other)
            yield from _comparison(sample, f"{other} vs {base}", *pair)

    table = tabulate(survey, estimator, by, Sampling(**sampling), ("method",), earlier)
    shortened = may_shorten and table["flag"].str.contains(flags.LAST_BIRTH).any()
    words = plan.window(asked or DEFAULT_METHODS, shortened)
    return declare(table, words + at_ages(ages), ("method",))


@with_sampling_options
def unwanted_by_order(
    survey: Sources,
    by: Names = None,
    *,
    months: int | None = None,
    earlier: Sources | None = None,
    trend: bool = False,
    drift: float = 0.0,
    max_parity: int = MAX_PARITY,
    impute_preference: bool = True,
    correct_pregnancy: bool = True,
    correct_child_deaths: bool = True,
    fetal_loss: float = FETAL_LOSS,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """The prospective estimator's working table, in percents, for births of each order.

    Of the women one birth short of that order before the window: `want_no_more` (N), `stopped`
    (v), `had_birth` (B) and `lost_child` (D). `unlimited` is (N − v − D) / B, `percent_unwanted`
    the same within 0–100, and `percent_of_births` the order's weight. The options are `unwanted`'s.
    """
    corrections = Corrections(
        impute_preference, correct_pregnancy, correct_child_deaths, fetal_loss
    )
    plan = _Plan(months, corrections, max_parity, trend, drift, earlier is not None)

    def estimator(domain: Domain) -> Iterator[Row]:
        domain = plan.sample(domain, "prospective")
        return _orders(Cohorts(domain, plan.variant(domain, "prospective")))

    table = tabulate(survey, estimator, by, Sampling(**sampling), ("order",), earlier)
    return declare(table, plan.window(["prospective"]), ("order",))


@dataclass
class _Plan:
    """The user's choices, and what they mean for each method."""

    months: int | None
    corrections: Corrections
    max_parity: int
    trend: bool
    drift: float
    has_earlier: bool

    def __post_init__(self) -> None:
        self.months = None if self.months is None else window(self.months)
        self.max_parity = whole_number("max_parity", self.max_parity, 1, 20)
        require_switches(trend=self.trend)
        if self.trend and not self.has_earlier:
            raise FertlibError("The trend correction needs an earlier survey: give it as earlier.")
        if number("drift", self.drift, -20, 20) and self.trend:
            raise FertlibError("trend measures the change that drift assumes. Give only one.")

    def window(self, methods: Sequence[str], shortened: bool = False) -> str:
        """In words, with the methods that have a window of their own."""
        own = {"panel": "the time between the two interviews"}
        if self.has_earlier and self.months is None:
            own["prospective"] = "the time from 7 months after the earlier survey"
        if shortened:
            own["retrospective"] = "24 months where only last births were asked about"
        if len(methods) == 1 and methods[0] in own and not shortened:
            return own[methods[0]]
        others = "; ".join(f"{name} method: {own[name]}" for name in methods if name in own)
        return months_before(self.months or MONTHS) + f" ({others})" * bool(others)

    def sample(self, domain: Domain, *methods: str) -> Domain:
        """The domain with replicates that serve all of `methods`."""
        if not any(name.startswith("prospective") for name in methods):
            return domain
        domain = domain.resampled(smooth=False)
        uses_both = self.trend or (self.has_earlier and "prospective" in methods)
        return domain.with_earlier() if uses_both else domain

    def variant(self, domain: Domain, method: str) -> Variant:
        two_surveys, months = self.has_earlier and method == "prospective", self.months or MONTHS
        if two_surveys and self.months is None:
            assert domain.earlier is not None
            months = prospective.longest_window(domain.earlier.survey, domain.survey)
            domain.remarks.warn(
                f"The two-survey estimate covers the last {months} months, where one-survey "
                f"methods cover {MONTHS}. Set months to give all one window"
            )
        max_parity = 0 if method == "prospective-age" else self.max_parity
        by_age = method in _BY_AGE
        if self.drift:
            domain.remarks.note(f"Equation 7a assumes a drift of {self.drift:+g} in 100 women")
        return Variant(
            months, self.corrections, max_parity, by_age, two_surveys, self.trend, self.drift / 100
        )


def _with_one_remedy(reasons: list[str]) -> str:
    text = "\n".join(reasons)
    return text.replace(f" {IF_LACKING}", "", max(text.count(IF_LACKING) - 1, 0))


def _rows(domain: Domain, method: str, found: Unwanted) -> Iterator[Row]:
    cases, rates = flags.for_cases(found.births), found.rates
    shares = {"percent_unwanted": found.share, "percent_mistimed": found.mistimed_share}
    for measure, share in shares.items():
        if share is not None:
            n, marks = found.births, (cases, *found.doubts)
            yield domain.row(measure, 100 * share, n, *marks, limits=PERCENT, method=method)
    if rates:
        marks = (flags.worst(rates.flag, cases), *found.doubts)
        parts = {"unwanted_tfr": rates.unwanted, "wanted_tfr": rates.total - rates.unwanted}
        counts_births = rates.total[0] > 0 and not method.startswith("prospective")
        exposure = found.births / rates.total[0] if counts_births else 0
        for measure, rate in parts.items():
            yield domain.row(
                measure, rate, rates.women, *marks, limits=RATE, exposure=exposure, method=method
            )


def _comparison(domain: Domain, pair: str, first: Unwanted, second: Unwanted) -> Iterator[Row]:
    n = min(first.births, second.births)
    marks = (flags.for_cases(n), *dict.fromkeys(first.doubts + second.doubts))
    yield domain.row("difference", 100 * (second.share - first.share), n, *marks, method=pair)
    yield domain.row("ratio", second.share / first.share, n, *marks, limits=RATE, method=pair)


def _orders(cohorts: Cohorts) -> Iterator[Row]:
    domain, table = cohorts.domain, cohorts.table(cohorts.cells_with_births())
    of_women = {name: getattr(table, name)[:, 0] for name in _STEPS}
    of_births = {
        "percent_unwanted": np.where(np.isfinite(table.unlimited[0]), table.unwanted, np.nan)[:, 0],
        "percent_of_births": ratio(cohorts.births, cohorts.births.sum(axis=1, keepdims=True)),
    }
    all_births = domain.count_births(cohorts.recent)
    for parity, women in enumerate(cohorts.sizes.tolist()):
        order = f"{parity + 1}{'+' if parity == cohorts.variant.max_parity else ''}"
        births = domain.count_births(cohorts.recent & (cohorts.birth_cell == parity))
        doubts = cohorts.doubts(table.swing[0, 0, parity], births, MOST_SWING_OF_ORDER)
        bases = {"percent_of_births": all_births, "unlimited": births}
        of_terms = [doubt for doubt in doubts if doubt == flags.NO_IDEAL]
        for measure, shares in (of_women | of_births).items():
            n = women if measure in of_women else births
            yield domain.row(
                measure,
                100 * shares[:, parity],
                n,
                flags.for_cases(n),
                *(doubts if measure in ("unlimited", "percent_unwanted") else of_terms),
                limits=UNBOUNDED if measure == "unlimited" else PERCENT,
                smooth=measure != "percent_unwanted",
                exposure=bases.get(measure, n) / 100,
                difference=measure == "unlimited",
                order=order,
            )
