"""Each parameter of the papers' notebooks moves the table that it should."""

from functools import cache

import pytest

from fertlib.report.notebooks import load, papers
from tests.notebooks.running import run

pytestmark = pytest.mark.slow
FILES = {"survey", "earlier", "inputs", "reading", "surveys"}  # the reports' tests cover these
# Replicates and a seed matter only to the bootstrap, and few are enough here.
QUICK = {"variance": "bootstrap", "replicates": 20, "orders": "2", "by": None}
SAMPLING = {"variance": "dhs", "replicates": 30, "seed": 2, "interval": "bounded"}
RATES = {"by": "wealth", "months": 60, "ages": "15-44"} | SAMPLING
CONSTANTS = {"effectiveness": 1.08, "constant": 1.0}
MODELS = {"models": {"Mine": [1, 1, 0.2, 0]}, "spacing_factor": 0.5, "limiting_factor": 0.5}
SWITCHES = dict.fromkeys(["impute_preference", "correct_pregnancy", "correct_child_deaths"], False)
# For each notebook and table, the values that must move it.
MOVED = {
    "1_supply_demand": {
        "survey_levels": RATES | CONSTANTS,
        "survey_beside_table_4": {"beside_printed": True},
        "inputs_levels": {"effectiveness": 1.08},
        "table_4": {"effectiveness": 1.08},
        "country": {"country": "Kenya"},
    },
    "2_excess_births": {
        "survey_rates": RATES | CONSTANTS,
        "survey_births": {"cbr": 31.0},
        "table_1": {"effectiveness": 1.08},
    },
    "3_birth_intervals": {
        "survey_table_1": {"periods": ["2008-2017"], "ages": "15-39"},
        "survey_tables_2_to_7": {"orders": "3", "horizon": 72},
        "survey_table_8": {"periods": ["2008-2017"], "follow_to_interview": True} | SAMPLING,
        "survey_tables_9_to_14": {"age_groups": [25]},
        "survey_table_by_group": {"by": "education"},
        "survey_beside_table_8": {"beside_printed": True},
    },
    "4_unmet_need": {
        "survey_tfr": RATES | MODELS | {"slope": 0.05, "refit": True},
        "survey_distance_to_replacement": {"replacement": 2.3},
        "survey_further_users": {"married_women": 1e6},
        "inputs_tfr": MODELS | {"slope": 0.05, "refit": True},
        "table_11.2": {"slope": 0.05, "intercept": 7.0},
    },
    "5_unwanted_births": {
        "survey_table_1": {"months": 24, "drift": 1.0} | SWITCHES | SAMPLING,
        "survey_table_2": {"ages": "15-39"},
        "survey_orders": {"max_parity": 3},
        "survey_groups": {"by": "education"},
        "survey_pair_1_table_4": {"fetal_loss": 0.5},
        "survey_pair_1_panel": {"panel": True},
    },
}
CASES = [
    (notebook, table, name)
    for notebook, tables in MOVED.items()
    for table, values in tables.items()
    for name in values
]


def tables(notebook, section, **values):
    found = run(notebook, section, **QUICK | values).tables
    return {name: table.to_csv() for name, table in found.items()}


by_default = cache(tables)


@pytest.mark.parametrize("path", papers(), ids=lambda path: path.stem)
def test_every_parameter_has_a_case(path):
    tried = {name for notebook, _, name in CASES if notebook == path.stem}
    assert load(path).parameters.keys() - tried <= FILES | {"population", "cbr"}


@pytest.mark.parametrize(("notebook", "table", "name"), CASES)
def test_a_parameter_moves_its_table(notebook, table, name):
    section = table.partition("_")[0] if table.startswith(("survey", "inputs")) else "paper"
    moved = tables(notebook, section, **{name: MOVED[notebook][table][name]})
    usual = by_default(notebook, section)
    assert moved[table] != usual.get(table)
    if name in ("by", "age_groups", "follow_to_interview", "fetal_loss", "panel"):
        assert moved.get("survey_table_1") == usual.get("survey_table_1")


def test_excess_births_are_counted_only_for_a_given_rate_and_population():
    assert "survey_births" not in by_default("2_excess_births", "survey")
    shown = run("2_excess_births", "survey", cbr=30.0, population=2e6).tables
    estimates = shown["survey_births"].set_index("measure")["estimate"]
    assert estimates["excess_births"] == pytest.approx(2000 * estimates["unwanted_cbr"])
