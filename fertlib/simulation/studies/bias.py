"""How far each estimator of unwanted births falls from the truth, as one thing is changed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from tqdm import tqdm

import fertlib
from fertlib.errors import quietly
from fertlib.estimates.indicators.classified import TWO_YEARS
from fertlib.estimates.indicators.prospective import WAIT_AFTER_EARLIER
from fertlib.estimates.indicators.unwanted import MONTHS
from fertlib.simulation import Simulation
from fertlib.simulation.scenarios import SCENARIOS

RUNS, WOMEN = 8, 10_000
BASELINE, LOW = "textbook", "below-replacement"

# Our name for each estimator: its method, and its other options.
ONE_SURVEY: dict[str, tuple[str, dict[str, Any]]] = {
    "retrospective": ("retrospective", {}),
    "ideal": ("ideal", {}),
    "one-survey": ("prospective", {}),
    "without B3": ("prospective", {"correct_child_deaths": False}),
    "without B1, B2": ("prospective", {"impute_preference": False, "correct_pregnancy": False}),
    "age": ("prospective-age", {}),
    "age-parity": ("prospective-age-parity", {}),
    "age-order": ("prospective-age-order", {}),
}
TWO_SURVEYS: dict[str, tuple[str, dict[str, Any]]] = {
    "two-survey": ("prospective", {}),
    "two-survey with 7a": ("prospective", {"trend": True}),
    "one-survey with 7b": ("prospective-one-survey", {"trend": True}),
    "panel": ("panel", {}),
}
# Differences taken within each run, whose Monte Carlo errors are far below those of their parts.
CONTRASTS = (
    ("one-survey", "age"),
    ("one-survey", "age-parity"),
    ("one-survey", "age-order"),
    ("two-survey with 7a", "two-survey"),
    ("one-survey with 7b", "one-survey"),
)
TURNS: dict[str, tuple[float, ...]] = {
    "calls_wanted": (0.3, 0.6, 0.9),
    "raises_ideal": (0.3, 0.6, 0.9),
    "non_numeric": (0.1, 0.3, 0.5),
    "undecided": (0.2,),
    "mind_changes": (0.1, 0.3, 0.6),
    "child_mortality": (0.0, 0.2, 0.35),
    "desire_trend": (-2.0, -1.0, -0.5, 1.0),
    "use_trend": (0.5,),
    "union_age": (17.0, 25.0),
    "union_trend": (3.0,),
    "fecundability": (0.25,),
    "fetal_loss": (0.3,),
    "postpartum_months": (3.0,),
    "twins": (0.1,),
    "desired_size": (2.0, 6.0),
    "limiting_use": (0.0, 1.0),
    "spacing_use": (0.0,),
    "failure": (0.25,),
    "discontinuation": (0.1,),
    "ever_married": (True,),
}
WINDOWS = (12, 48, 60)


@dataclass(frozen=True)
class Setting:
    """A scenario with at most one thing changed: a dial, the window's `months`, or `women`."""

    scenario: str = BASELINE
    change: dict[str, Any] = field(default_factory=dict)


SETTINGS = (
    *(Setting(scenario) for scenario in SCENARIOS),
    *(Setting(change={dial: value}) for dial, values in TURNS.items() for value in values),
    *(Setting(s, {"months": m}) for s in (BASELINE, "mid-transition") for m in WINDOWS),
    Setting(change={"women": 1000}),
    Setting(change={"mics_questions": True}),
    *(Setting(LOW, {"mind_changes": chance}) for chance in (0.0, 0.1, 0.3)),
    Setting(LOW, {"mics_questions": False}),
    *(Setting("settling", {"settles": share}) for share in (0.0, 0.35)),
)


def measure_bias(
    settings: Iterable[Setting] = SETTINGS, runs: int = RUNS, women: int = WOMEN
) -> pd.DataFrame:
    """Means over the runs. Run k has seed k in every setting, so settings share their luck."""
    tables = {}
    for setting in tqdm(settings, unit="setting", leave=False, disable=None):
        errors = pd.concat(_run(setting, women, seed) for seed in range(1, runs + 1))
        errors["bias"] = errors["estimate"] - errors["truth"]
        by_figure = errors.groupby(["estimator", "measure"], sort=False)
        summary = by_figure[["truth", "bias"]].mean().assign(mc_error=by_figure["bias"].sem())
        changed, value = next(iter(setting.change.items()), ("", float("nan")))
        tables[setting.scenario, changed, float(value)] = summary
    return pd.concat(
        table.reset_index().assign(scenario=scenario, changed=changed, value=value)
        for (scenario, changed, value), table in tables.items()
    )[["scenario", "changed", "value", "estimator", "measure", "truth", "bias", "mc_error"]]


def _run(setting: Setting, women: int, seed: int) -> pd.DataFrame:
    arguments = {"women": women, "months": MONTHS} | setting.change
    months = arguments.pop("months")
    # The window opens as soon after the first wave as the two-survey estimator allows.
    gap = months + WAIT_AFTER_EARLIER - 1
    simulation = fertlib.simulate(
        setting.scenario, seed=seed, design="panel", gap_months=gap, **arguments
    )
    with quietly():
        rows = [*_unwanted(simulation, months), *_supply_and_demand(simulation)]
    table = pd.DataFrame(rows, columns=["estimator", "measure", "estimate", "truth"])
    return pd.concat([table, _contrasts(table)])


_Row = tuple[str, str, float, float]


def _unwanted(simulation: Simulation, months: int) -> Iterator[_Row]:
    mics = simulation.dials.mics_questions
    for name, (method, options) in (ONE_SURVEY | TWO_SURVEYS).items():
        if name == ("ideal" if mics else "without B1, B2"):
            continue
        window = TWO_YEARS if mics and name == "retrospective" else months
        earlier = simulation.earlier if name in TWO_SURVEYS else None
        found = _estimates(
            fertlib.unwanted, simulation, method=method, months=window, earlier=earlier, **options
        )
        measures = ["percent_unwanted", "unwanted_tfr"]
        if name == "panel":  # its window is all the time between the waves
            window, measures = simulation.dials.gap_months, measures[:1]
        truth = _truth(simulation, "unwanted", window)
        yield from ((name, measure, found[measure], truth[measure]) for measure in measures)


def _supply_and_demand(simulation: Simulation) -> Iterator[_Row]:
    found = _estimates(fertlib.supply_demand, simulation)
    truth = _truth(simulation, "supply_demand", None)
    yield "supply-demand", "unwanted_tfr", found["unwanted"], truth["unwanted"]


def _contrasts(table: pd.DataFrame) -> pd.DataFrame:
    percent = table[table["measure"] == "percent_unwanted"].set_index("estimator")["estimate"]
    rows = [(f"{a} minus {b}", "difference", percent[a] - percent[b], 0.0) for a, b in CONTRASTS]
    return pd.DataFrame(rows, columns=table.columns)


def _estimates(estimator: Any, simulation: Simulation, **options: Any) -> pd.Series:
    table = estimator(simulation.survey, variance="none", **options)
    return table.set_index("measure")["estimate"]


def _truth(simulation: Simulation, indicator: str, months: int | None) -> pd.Series:
    truth = simulation.truth_for(months=months)
    return truth[truth["indicator"] == indicator].set_index("measure")["truth"]
