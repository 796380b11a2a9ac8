"""Users' copies of release 1.0's notebooks still run, and its documented imports still work."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import fertlib
from fertlib import _release_1_0, papers
from fertlib.report.notebooks import load, sections
from fertlib.resources import NOTEBOOKS

HERE = Path(__file__).parent
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")]
# From the outputs that release 1.0 stored in each notebook.
SAID = {
    "1_supply_demand": "Wanted fertility is 2.95 and natural fertility 7.42",
    "2_excess_births": "crude birth rate in 1991 would have been 16.4 in place of 33.1",
    "3_birth_intervals": "For births 1 and 2 the changes were +1.1 and −0.4.",
    "4_unmet_need": "Model 4 (the authors' best guess) takes use from 42.2% to 51.0%",
    "5_unwanted_births": "the TFR of the last 30 months is 4.12 (4.22 over the usual 36)",
    "1_first_estimate": "The TFR of Simulated 2020 is **4.22** births per woman",
    "2_known_truth": "the retrospective estimate is off by **−12.6** points",
}
# Settings that reach the code which the defaults pass over.
OTHER_SETTINGS = {
    "1_supply_demand": {"inputs": "supply_demand.csv", "by": ["residence", "education"]},
    "2_excess_births": {"inputs": "excess_births.csv", "cbr": 30.0, "population": 2e6},
    "3_birth_intervals": {"by": "residence", "beside_printed": True, "orders": "2-3"},
    "4_unmet_need": {"inputs": "unmet_need.csv", "refit": True, "models": {"A": [1, 1, 0.2, 0]}},
    "5_unwanted_births": {"panel": True, "variance": "none"},
}


def run(name, chosen=None, **values):
    notebook, names = load(HERE / "notebooks" / f"{name}.ipynb"), {}
    for section, cells in sections(notebook.node).items():
        for cell in cells:
            if cell.cell_type == "code" and (chosen is None or section in chosen):
                exec(cell.source, names)
                names |= values
    assert plt.get_fignums() == []  # or Jupyter would show each figure twice


def files_of(outputs, notebook):
    endings = {"figure": "figures/{}.png", "table": "tables/{}.csv"}
    return {
        endings[output.kind].format(f"{notebook}_{output.name}".replace(".", "_"))
        for output in outputs
        if output.kind in endings
    }


@pytest.mark.parametrize("name", SAID)
def test_it_says_what_it_said_and_shows_every_table_and_figure(name, shown):
    run(name)
    assert SAID[name] in " ".join(output.text for output in shown)
    listed = (HERE.parent / "notebooks" / "files_1_0_default.txt").read_text("utf-8")
    assert set(re.findall(rf"\w+/{name}_\w+\.(?:png|csv)", listed)) <= files_of(shown, name)


@pytest.mark.parametrize("name", OTHER_SETTINGS)
def test_with_other_settings(name, shown):
    values = OTHER_SETTINGS[name] | {"replicates": 20}
    if "inputs" in values:
        values["inputs"] = NOTEBOOKS / "examples" / values["inputs"]
    run(name, ["", "inputs", "survey"], **values)
    assert {"finding", "table", "figure"} <= {output.kind for output in shown}


def test_a_report_of_a_copy_on_a_survey(shared, tmp_path, cli):
    copy, survey = HERE / "notebooks" / "1_supply_demand.ipynb", shared / "surveys" / "ZZIR62FL.DTA"
    assert cli("report", copy, "--survey", survey, "-o", tmp_path / "report").code == 0
    assert "4.72" in (tmp_path / "report" / "index.html").read_text("utf-8")
    assert (tmp_path / "report" / "figures" / "1_supply_demand_survey_levels.svg").is_file()


def test_the_names_that_its_manual_gave():
    released = (
        "FertlibError FertlibWarning Survey read_survey simulate tfr asfr cumulative_fertility "
        "unwanted unwanted_by_order supply_demand decomposition excess_births unmet_need "
        "intervals birth_function"
    )
    assert set(released.split()) <= set(fertlib.__all__)
    assert import_module("fertlib.survey.simulation").simulate is fertlib.simulate
    assert papers.side_by_side("supply_demand", 4).cells.iloc[-1, 0] == "0.44"
    command = [sys.executable, "-m", "fertlib.evidence", "--help"]
    assert "coverage" in subprocess.check_output(command, text=True)


# Something that release 1.0 defined at or under each of its paths.
OLD_NAMES = """
    check.summarize estimates.change.for_pairs estimates.excess_births.excess_births
    estimates.intervals.birth_function estimates.layout.columns_before estimates.rates.asfr
    estimates.supply_demand.supply_demand estimates.unmet_need.unmet_need
    estimates.unwanted.unwanted_by_order estimates.woman_months.woman_months
    evidence.bias.measure_bias evidence.faults.with_faults evidence.tables.by_scenario
    inputs.places.read_places inputs.published.egypt_by_region page.contrasts.verdict
    page.surveys.load_surveys papers.as_estimates.birth_functions papers.checks.excess_births.check
    parameters.assignments plots.birth_intervals.quantum_and_tempo plots.style.ramp
    survey.files.cells.parse_number survey.files.text.decode_all survey.layouts.stacks.by_fieldwork
    survey.read.read_survey survey.simulation.Simulation typed.table.read_table
""".split()  # noqa: SIM905


@pytest.mark.parametrize("old", OLD_NAMES)
def test_an_old_path_gives_what_it_held(old):
    module, _, name = old.rpartition(".")
    assert getattr(import_module(f"fertlib.{module}"), name).__name__ == name


def test_every_old_path_is_tried():
    moved = _release_1_0.MOVED
    assert [old for old in moved if not any(n.startswith(f"{old}.") for n in OLD_NAMES)] == []
