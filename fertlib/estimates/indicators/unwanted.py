"""Unwanted births, by each of the methods of Casterline and El-Zeini (2006)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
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
from fertlib.estimates.indicators.prospective import MAX_PARITY, Cohorts, Variant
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
_ROUNDING = 1e-9  # a share that is 0 or 1 but for this is not held there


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
    with_tfr: bool = False,
    max_parity: int = MAX_PARITY,
    impute_preference: bool = True,
    correct_pregnancy: bool = True,
    correct_child_deaths: bool = True,
    fetal_loss: float = FETAL_LOSS,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Estimate the percent of births that were unwanted, and the unwanted and wanted TFR.

    Parameters
    ----------
    survey : Survey, path, or a list of them
        The survey or surveys.
    by : str or list of str, optional
        The groups, such as "residence", "region", "education", "wealth" or any column. By default
        there are none.
    months : int, default 30
        The window, in months before the interview. For the wanted TFR of DHS reports, give 36 and
        the method "ideal". Where only last births were asked about, "retrospective" takes 24.
    ages : str, optional
        The ages that the TFR covers, such as "15-44". By default they are those of 15-49 that the
        survey has.
    method : str or list of str, optional
        By default, those of the first three that the file allows.

        - "retrospective": the mother says that she had wanted no more children.
        - "ideal": her living children had reached her ideal number.
        - "prospective": more women wanted to stop than did stop, parity by parity.
        - "prospective-one-survey": the same, with N from `survey` even if `earlier` is given.
        - "prospective-age", "prospective-age-parity", "prospective-age-order": the same, by age.
        - "panel": she wanted no more when she was interviewed in `earlier`.
    earlier : Survey or path, optional
        An earlier survey of the same population. "prospective" then takes N from it, and by
        default covers the time from 7 months after it.
    trend : bool, default False
        Correct for the change in N since `earlier`, by equation 7a (two surveys) or 7b (one).
    drift : float, default 0
        An assumed change of mind, from -20 to 20: of 100 women of each parity, how many on balance
        came to want no more during the window. It is negative if they ceased to (equation 7a).
    compare : bool, default False
        Add the difference and the ratio of the percents of each pair of methods.
    with_tfr : bool, default False
        Add the measure ``tfr``, which is the sum of the wanted and the unwanted TFR.
    max_parity : int, default 6
        Women with this many births or more are pooled.
    impute_preference : bool, default True
        A woman with no definite answer wants no more if her living children reach her ideal.
    correct_pregnancy : bool, default True
        A woman who is pregnant with her last wanted child still counts as wanting more.
    correct_child_deaths : bool, default True
        Allow for women who want another child because one has died.
    fetal_loss : float, default 0.05
        The share of the earlier survey's pregnancies that are lost.

    Returns
    -------
    pandas.DataFrame
        The columns are ``survey``, the groups, ``method``, ``measure``, ``estimate``, ``se``,
        ``low``, ``high``, ``n`` and ``flag``. The measures are ``percent_unwanted`` (of births),
        ``unwanted_tfr`` and ``wanted_tfr`` (births per woman), and for "retrospective"
        ``percent_mistimed``. `compare` adds ``difference`` (in points) and ``ratio``. Read ``flag``
        before you quote a prospective estimate: where fertility is low it can fail either way.

    References
    ----------
    Casterline, J. B. and El-Zeini, L. O. (2006). The estimation of unwanted fertility: development
    of a new method. Equations 1 to 7, and appendix B.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.unwanted(survey).query("measure == 'percent_unwanted'")
    >>> dict(zip(table["method"], table["estimate"].round().tolist()))
    {'retrospective': 13.0, 'ideal': 13.0, 'prospective': 21.0}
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
    require_switches(compare=compare, with_tfr=with_tfr)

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
                yield from _rows(sample, name, estimate(sample, name), with_tfr)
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
    shortened = may_shorten and any(flags.LAST_BIRTH in flag for flag in table["flag"])
    words = plan.window(asked or DEFAULT_METHODS, shortened)
    return declare(plan.noted(table), words + at_ages(ages), ("method",))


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
    """Give the terms of the prospective estimator, u = (N − v − D) / B, for each birth order.

    Parameters
    ----------
    survey : Survey, path, or a list of them
        The survey or surveys.
    by : str or list of str, optional
        The groups, such as "residence", "region", "education", "wealth" or any column. By default
        there are none.
    months : int, default 30
        The window, in months before the interview.
    earlier : Survey or path, optional
        An earlier survey of the same population. N then comes from it, and by default the
        window is the time from 7 months after it.
    trend : bool, default False
        Correct for the change in N since `earlier`, by equation 7a (two surveys) or 7b (one).
    drift : float, default 0
        An assumed change of mind, from -20 to 20: of 100 women of each parity, how many on balance
        came to want no more during the window. It is negative if they ceased to (equation 7a).
    max_parity : int, default 6
        Women with this many births or more are pooled.
    impute_preference : bool, default True
        A woman with no definite answer wants no more if her living children reach her ideal.
    correct_pregnancy : bool, default True
        A woman who is pregnant with her last wanted child still counts as wanting more.
    correct_child_deaths : bool, default True
        Allow for women who want another child because one has died.
    fetal_loss : float, default 0.05
        The share of the earlier survey's pregnancies that are lost.

    Returns
    -------
    pandas.DataFrame
        The columns are ``survey``, the groups, ``order``, ``measure``, ``estimate``, ``se``,
        ``low``, ``high``, ``n`` and ``flag``. Every measure is a percent. The first four are of the
        women who were one birth short of that order when the window began.

        - ``want_no_more`` (N): they wanted no more children.
        - ``stopped`` (v): they had no birth, and want no more.
        - ``had_birth`` (B): they had a birth.
        - ``lost_child`` (D): a child's death took them below their ideal.
        - ``unlimited``: u, as the equation gives it.
        - ``percent_unwanted``: u, held within 0 to 100. If it had to be held, it has no interval.
        - ``percent_of_births``: the order's part of all births in the window.

    References
    ----------
    Casterline, J. B. and El-Zeini, L. O. (2006). The estimation of unwanted fertility: development
    of a new method. Equation 1, and appendix B.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> third = fertlib.unwanted_by_order(survey).query("order == '3'").set_index("measure")
    >>> third["estimate"][["want_no_more", "stopped", "had_birth"]].round().tolist()
    [30.0, 26.0, 49.0]
    """
    corrections = Corrections(
        impute_preference, correct_pregnancy, correct_child_deaths, fetal_loss
    )
    plan = _Plan(months, corrections, max_parity, trend, drift, earlier is not None)

    def estimator(domain: Domain) -> Iterator[Row]:
        domain = plan.sample(domain, "prospective")
        return _orders(Cohorts(domain, plan.variant(domain, "prospective")))

    table = tabulate(survey, estimator, by, Sampling(**sampling), ("order",), earlier)
    return declare(plan.noted(table), plan.window(["prospective"]), ("order",))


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

    def noted(self, table: pd.DataFrame) -> pd.DataFrame:
        """With the default window among its options, unless an earlier survey sets that."""
        if not self.has_earlier:
            table.attrs["options"] = {"months": self.months or MONTHS}
        return table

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


def _rows(domain: Domain, method: str, found: Unwanted, with_tfr: bool) -> Iterator[Row]:
    n, rates, of_births = len(found.mothers), found.rates, domain.over(found.mothers)
    cases = flags.for_cases(n)
    shares = {"percent_unwanted": found.share, "percent_mistimed": found.mistimed_share}
    for measure, share in shares.items():
        if share is not None:
            marks = (cases, *found.doubts)
            yield of_births.row(measure, 100 * share, n, *marks, limits=PERCENT, method=method)
    if rates:
        marks = (flags.worst(rates.flag, cases), *found.doubts)
        parts = {"unwanted_tfr": rates.unwanted, "wanted_tfr": rates.total - rates.unwanted}
        counts_births = rates.total[0] > 0 and not method.startswith("prospective")
        exposure = n / rates.total[0] if counts_births else 0
        row = partial(domain.row, limits=RATE, exposure=exposure, method=method)
        for measure, rate in parts.items():
            yield row(measure, rate, rates.women, *marks)
        if with_tfr:
            # A method's doubts do not touch the total, unless the method leaves women out.
            doubts = found.doubts if method == "ideal" else ()
            yield row("tfr", rates.total, rates.women, rates.flag, *doubts)


def _comparison(domain: Domain, pair: str, first: Unwanted, second: Unwanted) -> Iterator[Row]:
    mothers = min(first.mothers, second.mothers, key=len)
    domain, n = domain.over(mothers), len(mothers)
    marks = (flags.for_cases(n), *dict.fromkeys(first.doubts + second.doubts))
    yield domain.row("difference", 100 * (second.share - first.share), n, *marks, method=pair)
    yield domain.row("ratio", second.share / first.share, n, *marks, limits=RATE, method=pair)


def _orders(cohorts: Cohorts) -> Iterator[Row]:
    domain, table = cohorts.domain, cohorts.table(cohorts.cells_with_births())
    of_women = {name: getattr(table, name)[:, 0] for name in _STEPS}
    unlimited, sensitive = of_women["unlimited"], cohorts.sensitive_orders(table)
    limited = np.where(np.isfinite(unlimited[0]), table.unwanted[:, 0], np.nan)
    held = np.abs(unlimited[0] - limited[0]) > _ROUNDING
    of_births = {
        # Replicates that are all held at the limit would make a contrast look exact.
        "percent_unwanted": np.where(held, limited[0] + (unlimited - unlimited[0]), limited),
        "percent_of_births": ratio(cohorts.births, cohorts.births.sum(axis=1, keepdims=True)),
    }
    all_mothers = classified.mothers_of(domain, cohorts.recent)
    for parity in range(cohorts.shape[1]):
        women = np.flatnonzero(cohorts.cell_of_woman == parity)
        order = f"{parity + 1}{'+' if parity == cohorts.variant.max_parity else ''}"
        of_order, share = cohorts.births_of(parity), of_births["percent_unwanted"][:, parity]
        births = domain.count_births(of_order)
        doubts = cohorts.doubts(share, of_order, sensitive[parity])
        bases = {"percent_of_births": len(all_mothers), "unlimited": births}
        of_terms = [doubt for doubt in doubts if doubt == flags.NO_IDEAL]
        for measure, shares in (of_women | of_births).items():
            n = len(women) if measure in of_women else births
            marks = [flags.for_cases(n)]
            marks += doubts if measure in ("unlimited", "percent_unwanted") else of_terms
            row = domain.over(all_mothers if measure == "percent_of_births" else women).row(
                measure,
                100 * shares[:, parity],
                n,
                *marks,
                limits=UNBOUNDED if measure == "unlimited" else PERCENT,
                smooth=measure != "percent_unwanted",
                exposure=bases.get(measure, n) / 100,
                difference=measure == "unlimited",
                order=order,
            )
            if measure == "percent_unwanted" and held[parity]:
                row |= dict.fromkeys(("se", "low", "high"), np.nan)
                row["flag"] = flags.SEPARATOR.join(filter(None, [*marks, flags.HELD]))
            yield row
