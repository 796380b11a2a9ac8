"""A table of every kind, and one made by hand."""

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import fertlib
from fertlib.errors import quietly
from fertlib.estimates.measures import declare

OPTIONS = {
    "tfr": {},
    "asfr": {},
    "cumulative_fertility": {},
    "unwanted": {"compare": True},
    "unwanted_by_order": {},
    "supply_demand": {},
    "excess_births": {"cbr": 30, "population": 1e6},
    "unmet_need": {"models": {"mine": (0.9, 0.9, 0.3, 0)}},
    "intervals": {"orders": "1-3"},
    "birth_function": {"orders": "2-3", "periods": "2005-2009,2010-2014"},
}
OTHERS = ["tfr by period", "asfr by period", "intervals by age", "decomposition", "trend", "own"]
PLACES = {
    "places": ("supply_demand", False),
    "their change": ("supply_demand", True),
    "their births": ("excess_births", False),
    "their births' change": ("excess_births", True),
    "their need": ("unmet_need", False),
}
COMPARED = ["contrast", "contrast by model", "breakdown", "breakdown by age"]
KINDS = [*OPTIONS, *OTHERS, *PLACES]


def ages(group):
    women = group.women
    everyone = group.total(women.age.notna())
    return {"median": group.total(women.age) / everyone, "cpr": group.total(women.using) / everyone}


@pytest.fixture(scope="package")
def tables():
    """For each kind: the whole survey, with its groups, by two columns, and two surveys."""
    waves = fertlib.simulate(women=6000, design="two")
    one, two = waves.survey, [waves.earlier, waves.survey]
    calls = {name: (getattr(fertlib, name), options) for name, options in OPTIONS.items()} | {
        "tfr by period": (fertlib.tfr, {"periods": "2010-2014,2015-2019"}),
        "asfr by period": (fertlib.asfr, {"periods": "2010-2014,2015-2019"}),
        "intervals by age": (fertlib.intervals, {"orders": "1-2", "age_groups": True}),
        "decomposition": (fertlib.decomposition, {"earlier": waves.earlier}),
        "trend": (fertlib.trend, {"earlier": waves.earlier}),
        "own": (lambda survey, by, **options: fertlib.estimate(survey, ages, by, **options), {}),
    }
    found = {}
    with quietly():
        for name, (indicator, options) in calls.items():
            cases = [(one, None), (one, "residence"), (one, ["residence", "education"])]
            cases += [(two, None)] * ("earlier" not in options)
            whole, groups, *rest = (indicator(*case, replicates=10, **options) for case in cases)
            found[name] = [whole, pd.concat([whole, groups]), *rest]
        both = ["residence", "survey"]
        for name, indicator in {
            "contrast": fertlib.asfr,
            "contrast by model": fertlib.unmet_need,
        }.items():
            found[name] = [
                fertlib.contrast(indicator, one, "education"),
                fertlib.contrast(indicator, two, "residence", ratio=True),
                fertlib.contrast(indicator, two, "survey", by="residence"),
                fertlib.contrast(indicator, two, both),
            ]
        for name, indicator in {
            "breakdown": fertlib.supply_demand,
            "breakdown by age": fertlib.asfr,
        }.items():
            found[name] = [
                fertlib.breakdown(indicator, each, "residence,wealth") for each in (one, two)
            ]
        typed = pd.DataFrame({"region": ["A", "A", "B", "B"], "year": [2000, 2010] * 2})
        typed = typed.assign(tfr=[5, 4, 6, 5.5], wanted=3, cpr=30, cbr=30, spacing=9, limiting=8)
        for name, (paper, change) in PLACES.items():
            found[name] = [fertlib.from_inputs(typed, paper, change=change)]
    return found


@pytest.fixture
def by_hand():
    groups = ["North", "South", "East", "West"]
    table = pd.DataFrame({"survey": "Simulated", "region": groups, "measure": "tfr"})
    return declare(table).assign(
        estimate=[4.125, 3.0, 9.99, 5.0],
        se=0.25,
        low=[3.6, 2.5, 9.5, 4.5],
        high=[4.6, 3.5, 10.5, 5.75],
        n=[900, 40, 10, 800],
        flag=["", "few cases", "too few cases", "out of range; a new doubt"],
    )


@pytest.fixture(autouse=True)
def plain_matplotlib():
    with plt.style.context("default"):
        yield
