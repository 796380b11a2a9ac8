"""Each parameter of the notebooks on birth intervals and unwanted births moves the right table."""

import pytest

import fertlib
from fertlib import page
from fertlib.errors import quietly
from fertlib.page import pairs
from fertlib.report.notebooks import find, load, sections

FREE = {"survey", "earlier", "reading"}  # the report's own tests cover the files
SAMPLING = [("variance", "dhs"), ("replicates", 30), ("seed", 2)]
CASES = {
    "birth_intervals": [
        ("by", "education", "survey_table_by_group"),
        ("periods", ["2008-2017"], "survey_table_1"),
        ("periods", ["2008-2017"], "survey_table_8"),
        ("orders", "3", "survey_tables_2_to_7"),
        ("age_groups", [25], "survey_tables_9_to_14"),
        ("follow_to_interview", True, "survey_table_8"),
        ("ages", "15-39", "survey_table_1"),
        ("beside_printed", True, "beside_table_8"),
        *[(*case, "survey_table_8") for case in SAMPLING],
    ],
    "unwanted_births": [
        ("by", "education", "survey_groups"),
        ("months", 24, "survey_table_1"),
        ("ages", "15-39", "survey_table_2"),
        ("max_parity", 3, "survey_orders"),
        ("impute_preference", False, "survey_table_1"),
        ("correct_pregnancy", False, "survey_table_1"),
        ("correct_child_deaths", False, "survey_table_1"),
        ("fetal_loss", 0.5, "pair_1_table_4"),
        ("panel", True, "pair_1_panel"),
        *[(*case, "survey_table_1") for case in SAMPLING],
    ],
}
QUICK = {"survey": "later.dta", "replicates": 20, "orders": "2", "by": None}


@pytest.fixture(scope="module")
def tables():
    """Runs a notebook's survey section in this process, and gives its estimates by table name."""
    waves = fertlib.simulate(women=3000, design="panel")

    def run(name, **parameters):
        notebook, shown, names = load(find(name)), {}, {}
        parts = sections(notebook.node)
        with pytest.MonkeyPatch.context() as patch, quietly():
            patch.setattr(page, "load_surveys", lambda *_, **__: [waves.survey])
            patch.setattr(pairs, "load_earlier", lambda *_: [waves.earlier])
            patch.setattr(
                page, "estimates", lambda t, key, *_, **__: shown.update({key: t.to_csv()})
            )
            patch.setattr(page, "figure", lambda *_, **__: None)
            for cell in parts[""] + parts["survey"]:
                if cell.cell_type == "code":
                    exec(cell.source, names)
                if "parameters" in cell.metadata.get("tags", ()):
                    names |= QUICK | parameters
        return shown

    return run, {name: run(name, by="residence") for name in CASES}


@pytest.mark.parametrize("name", CASES)
def test_every_parameter_has_a_case(name):
    assert set(load(find(name)).parameters) - FREE == {case[0] for case in CASES[name]}


@pytest.mark.parametrize(
    ("name", "parameter", "value", "table"), [(n, *case) for n in CASES for case in CASES[n]]
)
def test_a_parameter_moves_its_table(tables, name, parameter, value, table):
    run, defaults = tables
    moved = run(name, **{parameter: value})
    assert moved[table] != defaults[name].get(table)
    if parameter in ("by", "age_groups", "follow_to_interview", "fetal_loss", "panel"):
        assert moved["survey_table_1"] == defaults[name]["survey_table_1"]
