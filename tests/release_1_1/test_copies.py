"""Users' copies of release 1.1's notebooks still run, and say what they said."""

from pathlib import Path

import pytest

from fertlib.report.execute import execute
from fertlib.report.notebooks import load
from fertlib.resources import NOTEBOOKS
from tests.notebooks.running import run

pytestmark = pytest.mark.slow
COPIES = Path(__file__).parent / "notebooks"
# From the outputs that release 1.1 stored in each notebook.
SAID = {
    "1_supply_demand": ["4.41", "6.14", "Rural Upper Egypt"],
    "2_excess_births": ["42.3%", "665,688"],
    "3_birth_intervals": ["4.05", "0.811", "0.568"],
    "4_unmet_need": ["67.4", "2.13"],
    "5_unwanted_births": ["26.6", "13.8", "16.3", "2.91"],
    "1_first_estimate": ["4.22", "145.2"],
    "2_known_truth": ["the retrospective estimate is off by **-12.6** points"],
    "3_own_indicator": ["the model gives a TFR of **2.34**", "2.29", "2.74"],
}
# Settings that reach the code which the defaults pass over.
OTHER_SETTINGS = {
    "1_supply_demand": {"inputs": "supply_demand.csv", "by": ["residence", "education"]},
    "2_excess_births": {"inputs": "excess_births.csv", "cbr": 30.0, "population": 2e6},
    "3_birth_intervals": {"by": "residence", "beside_printed": True, "orders": "2-3"},
    "4_unmet_need": {"inputs": "unmet_need.csv", "refit": True, "models": {"A": [1, 1, 0.2, 0]}},
    "5_unwanted_births": {"panel": True, "variance": "none"},
}


@pytest.mark.parametrize("name", SAID)
def test_its_findings_have_the_figures_that_they_had(name):
    notebook = load(COPIES / f"{name}.ipynb")
    said = " ".join(
        output.get("text") or output.data.get("text/markdown") or output.data["text/plain"]
        for cell in execute(notebook, notebook.node, {}).cells
        if "finding" in cell.metadata.get("tags", [])
        for output in cell.outputs
    )
    assert [figure for figure in SAID[name] if figure not in said] == []


@pytest.mark.parametrize("name", OTHER_SETTINGS)
def test_with_other_settings(name):
    values, sections = OTHER_SETTINGS[name] | {"replicates": 20}, ["survey"]
    if "inputs" in values:
        values["inputs"] = NOTEBOOKS / "examples" / values["inputs"]
        sections.append("inputs")
    tables = run(COPIES / f"{name}.ipynb", *sections, **values).tables
    assert set(sections) <= {table.partition("_")[0] for table in tables}
