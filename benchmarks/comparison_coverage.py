"""How often the intervals of `fertlib.contrast` hold the truth, in simulated surveys.

    python -m benchmarks.comparison_coverage [SAMPLES]

Surveys are drawn again and again from one large simulated population, and from the same population
some years earlier. The truth is the comparison in those whole populations. The column `half` puts
women into two groups that are equal by construction, and so does drawing one population twice.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

import fertlib
from fertlib.errors import quietly
from fertlib.estimates.group import Group
from fertlib.estimates.totals import Total
from fertlib.simulation.chance import Chance
from fertlib.simulation.studies.resampling import Population
from fertlib.survey.record import Survey

ALPHA = 0.05


def use(group: Group) -> dict[str, Total]:
    women = group.women
    return {"use": 100 * group.mean(women.using, among=women.in_union)}


# The surveys that each comparison takes, its indicator, and its other arguments.
REAL = {
    "Groups in separate clusters": (["now"], fertlib.tfr, {"between": "residence"}),
    "Groups that share clusters": (["now"], fertlib.tfr, {"between": "wealth"}),
    "Ratios": (["now"], fertlib.tfr, {"between": "wealth", "ratio": True}),
    "A statistic of one's own": (["now"], use, {"between": "education"}),
    "Linearized": (["now"], fertlib.tfr, {"between": "wealth", "variance": "linearized"}),
    "Bootstrap": (["now"], fertlib.tfr, {"between": "wealth", "variance": "bootstrap"}),
    "Rounds": (["then", "now"], fertlib.supply_demand, {"between": "survey"}),
    "The change in a gap": (["then", "now"], fertlib.tfr, {"between": ["wealth", "survey"]}),
}
EQUAL = {
    "Equal groups": (["now"], fertlib.supply_demand, {"between": "half"}),
    "Equal rounds": (["again", "now"], fertlib.supply_demand, {"between": "survey"}),
}


def measure(samples: int, population: int = 400_000, clusters: int = 320) -> pd.DataFrame:
    """For each comparison and figure, the percents `covered` and `called_different`."""
    earlier, later = fertlib.simulate(women=population, rounds=2, gap_months=60).surveys
    census = {"then": earlier, "now": later}
    truth = {name: _run(census, *each, variance="none") for name, each in REAL.items()}
    then, now, found = Population(earlier), Population(later), []
    for sample in range(samples):
        chance = Chance(f"comparison {sample}")
        draw = {
            name: replace(source.sample(source.draw(clusters, chance.within(k))), name=name)
            for k, (name, source) in enumerate({"then": then, "now": now, "again": now}.items())
        }
        draw["now"] = _with_halves(draw["now"], sample)
        for name, each in (REAL | EQUAL).items():
            table = _run(draw, *each, seed=sample)
            target = truth[name]["estimate"] if name in REAL else 0
            holds = (table["low"] <= target) & (target <= table["high"])
            outcome = {"covered": holds, "called_different": table["p"] < ALPHA}
            found.append(pd.DataFrame(outcome).assign(comparison=name, figure=table.index))
    return 100 * pd.concat(found).groupby(["comparison", "figure"], sort=False).mean()


def _run(
    surveys: dict, names: list, indicator: object, arguments: dict, **more: object
) -> pd.DataFrame:
    with quietly():
        return fertlib.contrast(indicator, [surveys[name] for name in names], **arguments | more)


def _with_halves(survey: Survey, seed: int) -> Survey:
    coin = np.random.RandomState(seed).randint(2, size=len(survey.women))
    half = pd.Series(pd.Categorical.from_codes(coin, ["heads", "tails"], ordered=True), name="half")
    return replace(survey, column=lambda name: half if name == "half" else survey.column(name))


if __name__ == "__main__":
    results = measure(int(sys.argv[1]) if sys.argv[1:] else 1000)
    summary = results.groupby("comparison", sort=False).agg(["mean", "min", "max"])
    print(summary.round(1).to_string())
