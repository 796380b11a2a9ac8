"""Demand for contraception, and fertility, if unmet need were met (Westoff and Bankole 1995)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from fertlib.equations import unmet_need as equations
from fertlib.equations.unmet_need import (
    LIMITING_FACTOR,
    MODELS,
    REPLACEMENT,
    SLOPE,
    SPACING_FACTOR,
    Line,
    Model,
    NeedByIntention,
)
from fertlib.errors import FertlibError, MissingDataError, quietly
from fertlib.estimates import flags
from fertlib.estimates.confidence import PERCENT, RATE
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.indicators.classified import recent_window
from fertlib.estimates.indicators.rates import AGES, MONTHS
from fertlib.estimates.measures import declare, months_before
from fertlib.estimates.options import Ages, Names, age_range, number, require_switches, window
from fertlib.estimates.preferences import NEARLY_ALL
from fertlib.estimates.replication import ratio
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate
from fertlib.estimates.use import in_union, prevalence
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.record import NOT_ASKED, YES, Need

# The span of Tables 11.1 to 11.3, printed or recomputed, rounded outwards.
_PAPERS_RANGE = {"demand": (4, 77), "tfr": (1.8, 7.4), "reduction": (0, 37)}
_LEAST_GAP = 0.4  # Turkey's TFR of 2.5 is the paper's nearest to replacement


@with_sampling_options
def unmet_need(
    survey: Sources,
    by: Names = None,
    *,
    months: int = MONTHS,
    ages: Ages = AGES,
    models: Mapping[str, Sequence[float]] | None = None,
    slope: float = SLOPE,
    spacing_factor: float = SPACING_FACTOR,
    limiting_factor: float = LIMITING_FACTOR,
    replacement: float = REPLACEMENT,
    refit: bool = False,
    totals: bool = False,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Estimate unmet need for contraception, and the fertility that meeting it would leave.

    Each model says which women in need would adopt a method. The total fertility rate (TFR) then
    falls along a straight line as use rises. The results are scenarios, not forecasts.

    Parameters
    ----------
    survey : Survey, path or list of them
        It must say who is in union, who uses a method and who has an unmet need. Models 2 to 4
        also need intentions to use, and the TFR needs birth histories.
    by : str or list of str, default None
        The groups, such as "residence". Several names are crossed.
    months : int, default 36
        The length of the TFR's window before the interview, in months.
    ages : str or (int, int), default None
        The ages that the TFR covers, in years, such as "15-44". None takes the survey's.
    models : dict, default None
        Your own models, which join the paper's four. Each is a name and four shares (0 to 1) who
        adopt: of spacers who intend to use, of limiters who intend to use, of the others who
        feel at risk of pregnancy, and of those who do not. Model 4 is (0.8, 0.9, 0.5, 0).
    slope : float, default 0.0682
        The fall in the TFR, in births per woman, for each percentage point of use.
    spacing_factor : float, default 0.70
        The weight (0 to 1) of a woman who adopts in order to space her births.
    limiting_factor : float, default 0.97
        The weight (0 to 1) of a woman who adopts in order to have no more.
    replacement : float, default 2.1
        Replacement fertility, in births per woman.
    refit : bool, default False
        Replace `slope` with one fitted to three or more surveys. With `by` it is fitted to the
        groups, which is unsafe, and every row is flagged "slope from groups".
    totals : bool, default False
        Add two measures that DHS reports print: `unmet_need`, the percent with a need of either
        kind, and `demand_satisfied`, use as a percent of use and unmet need together.

    Returns
    -------
    DataFrame
        The columns are `survey`, the groups, `model`, `measure`, `estimate`, `se`, `low`, `high`,
        `n` and `flag`. Rows with a blank `model` describe the present:

        - `cpr`, `spacing`, `limiting`: use and unmet need, as percents of women in union.
        - `spacing_intending`, `spacing_exposed`, `spacing_unexposed`, and the same for
          limiting: that need by intention to use, where the file has it.
        - `current_tfr`: the TFR, in births per woman.

        Each model has:

        - `demand`: use plus the weighted adopters, as a percent of women in union.
        - `tfr`: the TFR at that level of use.
        - `reduction`: the fall in the TFR, in percent.
        - `distance_to_replacement`: the percent of the way to replacement that the fall covers.
          It is blank where the TFR is already at or below replacement.

        The errors take the slope and the shares as exact. Two flags mark figures that should not
        be quoted: "beyond the paper's range" and "TFR near replacement".

    References
    ----------
    Westoff and Bankole (1995), Unmet Need: 1990–1994, DHS Comparative Studies 16, chapter 11.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.unmet_need(survey, models={"Outreach": (0.9, 0.9, 0.7, 0)})
    >>> falls = table[table.measure == "reduction"]
    >>> falls.sort_values("estimate").model.tolist()
    [2, 4, 'Outreach', 3, 1]
    """
    plan = _Plan(
        window(months),
        age_range(ages),
        {**dict(MODELS.items()), **own_models(models or {})},
        number("slope (the fall in TFR for each point of use)", slope, 0, 1),
        number("spacing_factor", spacing_factor, 0, 1),
        number("limiting_factor", limiting_factor, 0, 1),
        number("replacement", replacement, 0, 10),
        totals=totals,
    )
    require_switches(refit=refit, totals=totals)
    about = (months_before(plan.months, ages), ("model",))
    if not refit:
        return declare(tabulate(survey, plan.rows, by, Sampling(**sampling), ("model",)), *about)
    with quietly():
        line, points = fitted_line(tabulate(survey, plan.rows, by, Sampling("none"), ("model",)))
    plan.slope, plan.slope_from_groups = float(line.slope), bool(by)
    table = tabulate(survey, plan.rows, by, Sampling(**sampling), ("model",))
    table.attrs["options"] = {"slope": plan.slope}
    table.attrs["notes"].append(
        f"Refitted to {points} populations: TFR = {line.intercept:.3f} − {line.slope:.4f} × use. "
        "The standard errors take this slope as exact."
    )
    return declare(table, *about)


def fitted_line(table: pd.DataFrame) -> tuple[Line, int]:
    """The regression of TFR on use across a table from `unmet_need`, and its number of points."""
    keys = list(table.columns[: list(table.columns).index("model")])
    points = table[table["model"].isna()].pivot(index=keys, columns="measure", values="estimate")
    points = points.reindex(columns=["cpr", "current_tfr"]).dropna()
    if points["cpr"].nunique() < 3:
        raise FertlibError(
            f"Refitting needs three or more surveys that differ in use; there are "
            f"{points['cpr'].nunique()}. Add files, or keep the paper's slope."
        )
    line = equations.fit_line(points["cpr"].to_numpy(), points["current_tfr"].to_numpy())
    if line.slope <= 0:
        raise FertlibError(
            "Fertility does not fall with use across these surveys or groups, so a refitted line "
            "would have use raise it. Add files, or keep the paper's slope."
        )
    return line, len(points)


def own_models(models: Mapping[str, Sequence[float]]) -> dict[int | str, Model]:
    if not isinstance(models, Mapping):
        raise FertlibError('models must be a dict, such as {"mine": (0.9, 0.9, 0.3, 0)}.')
    for name, shares in models.items():
        if str(name) in map(str, MODELS) or np.shape(shares) != (len(Model._fields),):
            raise FertlibError(
                f"The model '{name}' needs a name other than 1-4, and four shares from 0 to 1: "
                "intending spacers, intending limiters, exposed, unexposed."
            )
    return {
        name: Model(*(number(f"Each share of model '{name}'", share, 0, 1) for share in shares))
        for name, shares in models.items()
    }


def beyond_paper(**scenario: float) -> str:
    """The flag of a scenario whose `demand`, `tfr` or `reduction` is unlike any in the paper."""
    spans = ((value, *_PAPERS_RANGE[measure]) for measure, value in scenario.items())
    outside = any(value < low or value > high for value, low, high in spans)
    return flags.BEYOND_PAPER if outside else ""


def near_replacement(tfr: float, replacement: float, low: float = np.inf) -> str:
    """The flag of a distance to replacement. `low` is the lower end of the TFR's interval."""
    gap = round(tfr - replacement, 9)  # as 2.5 − 2.1 is a hair under 0.4
    return flags.NEAR_REPLACEMENT if gap > 0 and (gap < _LEAST_GAP or low <= replacement) else ""


class _Status(NamedTuple):
    """Percents of women in union."""

    use: np.ndarray
    spacing: NeedByIntention
    limiting: NeedByIntention
    women: np.ndarray  # marks those in the denominator


@dataclass
class _Plan:
    months: int
    ages: range | None
    models: dict[int | str, Model]
    slope: float
    spacing_factor: float
    limiting_factor: float
    replacement: float
    slope_from_groups: bool = False
    totals: bool = False

    def rows(self, domain: Domain) -> Iterator[Row]:
        if self.slope_from_groups:
            sentence = "A slope fitted to groups within a survey can be far out. Keep the paper's"
            domain.remarks.doubt(sentence, flags.GROUP_SLOPE)
        status = _status(domain)
        wives, n = domain.over(status.women), domain.count_women(status.women)
        row = partial(wives.row, n=n, limits=PERCENT)
        yield row("cpr", status.use)
        needs = {"spacing": status.spacing, "limiting": status.limiting}
        for purpose, need in needs.items():
            yield row(purpose, np.sum(need, axis=0))
        if self.totals:
            unmet = np.sum([*status.spacing, *status.limiting], axis=0)
            yield row("unmet_need", unmet)
            yield row("demand_satisfied", 100 * ratio(status.use, status.use + unmet))
        if domain.survey.has("intends") and domain.survey.has("unexposed"):
            for purpose, need in needs.items():
                for kind, percent in need._asdict().items():
                    yield row(f"{purpose}_{kind}", percent)
        if recent := recent_window(domain, self.months, self.ages):
            tfr = recent.tfr()
            flag = flags.worst(recent.flag, flags.for_cases(n))
            now = domain.row("current_tfr", tfr, domain.count_women(), recent.flag, limits=RATE)
            near = near_replacement(tfr[0], self.replacement, now["low"])
            yield now
        for name, model in self._possible_models(domain):
            adopters = equations.adopters(model, status.spacing, status.limiting)
            factors = (self.spacing_factor, self.limiting_factor)
            demand = equations.demand(status.use, *adopters, *factors)
            marks = [flags.for_cases(n), beyond_paper(demand=demand[0])]
            yield wives.row("demand", demand, n, *marks, limits=PERCENT, model=name)
            if recent:
                implied = equations.implied_tfr(tfr, status.use, demand, self.slope)
                fall = equations.reduction(tfr, implied)
                distance = equations.distance_to_replacement(tfr, implied, self.replacement)
                marks = [flag, flags.OUT_OF_RANGE if implied[0] < 0 else ""]
                marks.append(beyond_paper(demand=demand[0], tfr=implied[0], reduction=fall[0]))
                effect = partial(domain.row, difference=True, rate=True, model=name)
                yield effect("tfr", implied, n, *marks, limits=RATE)
                yield effect("reduction", fall, n, *marks, limits=PERCENT)
                # No upper limit, since a scenario may go past the goal.
                marks.append(near)
                yield effect("distance_to_replacement", distance, n, *marks, limits=RATE)

    def _possible_models(self, domain: Domain) -> Iterator[tuple[int | str, Model]]:
        """A model needs a question only if it treats the answers differently."""
        for name, model in self.models.items():
            needs = ["intends"] if len(set(model)) > 1 else []
            needs += ["unexposed"] if model.exposed != model.unexposed else []
            try:
                domain.survey.require(f"Model {name}", *needs)
                yield name, model
            except MissingDataError as error:
                domain.remarks.warn(str(error))


def _allow_for_subsample(
    domain: Domain, totals: np.ndarray, cell: np.ndarray, women: np.ndarray
) -> np.ndarray:
    """Where many in need were not asked if they intend to use, those asked speak for them."""
    in_need, asked = women & (cell < 6), domain.women["intends"] != NOT_ASKED
    if domain.count_women(in_need & asked) >= NEARLY_ALL * domain.count_women(in_need):
        return totals
    domain.remarks.doubt(
        "Over a tenth of women in need were not asked whether they intend to use, so need is "
        "split by intention as among those who were",
        UNREAD_ANSWERS,
        "intends",
    )
    known = domain.women_by(cell, 6, in_need & asked).reshape(-1, 2, 3)
    need = totals[:, :6].reshape(-1, 2, 3).sum(axis=-1, keepdims=True)
    # With nobody asked the split is unknown, and so is every model.
    split = np.where(need > 0, need * ratio(known, known.sum(axis=-1, keepdims=True)), 0)
    return np.column_stack([split.reshape(-1, 6), totals[:, 6]])


def _status(domain: Domain) -> _Status:
    survey = domain.survey
    survey.require("unmet need", "unmet_need", "using", "in_union")
    domain.remarks.note(f"Unmet need is from {survey.sources.get('unmet_need', 'unmet_need')}")
    women, need = in_union(domain, "using", "unmet_need"), domain.women["unmet_need"]
    intends, unexposed = (
        domain.women[question] == YES if survey.has(question) else np.zeros(len(need), dtype=bool)
        for question in ("intends", "unexposed")
    )
    kind = np.select([intends, unexposed], [0, 2], 1)  # in the order of NeedByIntention
    cell = np.select([need == Need.SPACING, need == Need.LIMITING], [kind, 3 + kind], 6)
    totals = domain.women_by(cell, 7, women)
    if survey.has("intends"):
        totals = _allow_for_subsample(domain, totals, cell, women)
    percents = 100 * ratio(totals, totals.sum(axis=1, keepdims=True)).T
    spacing, limiting = NeedByIntention(*percents[:3]), NeedByIntention(*percents[3:6])
    return _Status(100 * prevalence(domain, women), spacing, limiting, women)
