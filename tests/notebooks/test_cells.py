"""The notebooks compute in their cells, with public names, and their solutions are right."""

import ast
import re
import subprocess
import symtable
import sys
from functools import cache
from itertools import pairwise

import pandas as pd
import pytest

import fertlib
from fertlib import papers as printed
from fertlib.cli import main
from fertlib.report.labels import details
from fertlib.report.notebooks import lessons, load, papers, sections, tags
from tests.notebooks.running import run, run_cell

pytestmark = pytest.mark.slow
every_notebook = pytest.mark.parametrize("path", [*papers(), *lessons()], ids=lambda p: p.stem)
every_paper = pytest.mark.parametrize("path", papers(), ids=lambda p: p.stem)
PLACE = ["table", "row", "column"]


def code_cells(path):
    return [cell for cell in load(path).node.cells if cell.cell_type == "code"]


@cache
def whole_run(path):
    return run(path, *filter(None, sections(load(path).node)), replicates=20)


@every_paper
def test_the_frames_set_beside_print_equal_the_audits(path):
    audit = printed.audit(path.stem).query("table != 'text'").dropna(subset="recomputed")
    tables = whole_run(path).tables
    for number, rows in audit.groupby("table"):
        both = rows.merge(tables[f"table_{number}"], on=PLACE, suffixes=("", "_here"))
        # A figure that only repeats another table's has no formula to show.
        needed = both["recomputed_here"].notna() | ~both["note"].str.startswith("Printed as")
        assert len(both) == len(rows)
        here, audited = both["recomputed_here"][needed], both["recomputed"][needed]
        assert list(here) == pytest.approx(list(audited), rel=1e-9), number
        assert list(both["verdict_here"]) == list(both["verdict"])


def test_a_formula_changed_in_its_cell_changes_the_table_under_it():
    formula = "egypt.observed, egypt.wanted, egypt.natural"
    changed = run("supply_demand", "paper", edit=lambda s: s.replace(formula, f"{formula} + 1"))
    total = changed.tables["table_4"].set_index(["row", "column"]).loc["Total Egypt", "1980"]
    assert total["recomputed"] == pytest.approx((7.69 - 5.04) / (7.69 - 2.91))
    assert total["verdict"] == "differs"


def test_table_4_is_redone_with_another_constant():
    # Use of (1 − 5.04 / 6.69) / 1.02 gives a natural fertility of 6.8213 at 1.08.
    table = run("supply_demand", "paper", effectiveness=1.08).tables["table_4"]
    index = table.set_index(["row", "column"]).at[("Total Egypt", "1980"), "recomputed"]
    assert index == pytest.approx((6.8213 - 5.04) / (6.8213 - 2.91), abs=1e-4)


def test_the_constant_of_wanted_fertility_moves_table_4_too():
    table = run("supply_demand", "paper", constant=1.0).tables["table_4"]
    index = table.set_index(["row", "column"]).at[("Total Egypt", "1980"), "recomputed"]
    assert index == pytest.approx((6.69 - 5.04) / (6.69 - 2.82))


def test_the_slope_of_each_decade_is_the_published_one():
    slopes = whole_run(papers()[3]).tables["slopes"]
    assert list(slopes["Surveys"]) == [26, 79, 91, 95, 18, 309]
    assert list(slopes["Slope"].round(4)) == [0.0737, 0.0678, 0.0625, 0.0517, 0.0410, 0.0617]


@every_notebook
def test_it_uses_public_names_only(path):
    public = {"fertlib": {*fertlib.__all__, "papers", "equations"}, "papers": printed.__all__}
    for cell in code_cells(path):
        for node in ast.walk(ast.parse(re.sub(r"^%.*", "", cell.source, flags=re.M))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("fertlib"):
                names = {alias.name for alias in node.names}
                assert node.module == "fertlib.equations" or names <= public[node.module]
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in public:
                assert node.attr in public[node.value.id]


@every_notebook
def test_cells_are_short_and_figures_have_captions_and_alt_text(path):
    for before, cell in pairwise(load(path).node.cells):
        assert cell.cell_type != "code" or len(cell.source.splitlines()) <= 25
        assert "caption" not in details(cell)  # JupyterLab would not show it there
        for output in cell.get("outputs", []):
            about = details(output)
            if about.get("kind") == "figure":
                assert {"name", "alt"} <= details(cell).keys(), cell.source
            if about.get("kind") in ("figure", "table"):
                assert "caption" in tags(before) or about.get("caption"), cell.source


@every_notebook
def test_each_exercise_has_a_cell_to_work_in_and_a_hidden_solution_that_is_right(path):
    cells = load(path).node.cells
    solved = [n for n, cell in enumerate(cells) if "solution" in tags(cell)]
    assert len(solved) >= (3 if path in papers() else 1)
    for position in solved:
        work, solution = cells[position - 1], cells[position]
        assert (work.cell_type, work.get("outputs")) == ("code", [])
        assert solution.cell_type == "markdown"
        assert solution.source.startswith("<details")
        code, prose = re.search(r"```python\n(.*?)```(.*)", solution.source, re.DOTALL).groups()
        shown, text = run_cell(code, dict(whole_run(path).names))
        said = text + str(shown)
        assert [bold for bold in re.findall(r"\*\*(.+?)\*\*", prose) if bold not in said] == [], (
            said
        )


def test_the_life_table_by_hand_is_the_librarys():
    table = whole_run(papers()[2]).tables["by_hand"]
    assert list(table["by hand"]) == pytest.approx(list(table["fertlib"]), rel=1e-9)


def test_the_first_lessons_sum_is_the_librarys_tfr():
    names = whole_run(lessons()[0]).names
    assert 5 * names["totals"]["rate"].sum() == pytest.approx(names["result"]["estimate"][0])


def names_of(source):
    """The globals that a cell sets, and those that it takes from other cells."""
    code = re.sub(r"^%.*", "", source, flags=re.M)
    module = symtable.symtable(code, "<cell>", "exec")
    inner = {
        name.id
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.comprehension)
        for name in ast.walk(node.target)
        if isinstance(name, ast.Name)
    }
    own = {each.get_name() for each in module.get_symbols() if each.is_assigned()} - inner
    scopes, taken = [module], set()
    for scope in scopes:
        scopes += scope.get_children()
        taken |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
    return own, taken - own - inner


@every_notebook
def test_a_name_that_passes_between_cells_is_set_in_one_only(path):
    # Or a cell that is run again, or after a solution, would quietly take another cell's value.
    solutions = [cell.source for cell in load(path).node.cells if "solution" in tags(cell)]
    sources = [cell.source for cell in code_cells(path)]
    sources += [re.search(r"```python\n(.*?)```", each, re.DOTALL)[1] for each in solutions]
    own, taken = zip(*map(names_of, sources), strict=True)
    assert {name for name in set().union(*taken) if sum(name in each for each in own) > 1} == set()


def finding_on(country):
    names = run("supply_demand", "paper", country=country).names
    cell = next(cell for cell in code_cells(papers()[0]) if "World Bank's figures" in cell.source)
    return run_cell(cell.source, names)[0][0].data


def test_a_country_with_one_survey_is_given_no_trend():
    rows = fertlib.countries().drop_duplicates("country", keep=False)
    assert finding_on(rows["iso3"].iloc[0]).count(str(rows["year"].iloc[0])) == 1


def test_a_refitted_slope_is_forgotten_once_refit_is_turned_off():
    names = run("unmet_need", "survey", refit=True, by=None, variance="none").names
    cell = next(cell for cell in code_cells(papers()[3]) if "whole = " in cell.source)
    names["refit"] = False
    run_cell(cell.source, names)
    best = names["whole"].query("model.isna() or model == 4").set_index("measure")["estimate"]
    fall = 0.0682 * (best["demand"] - best["cpr"])
    assert best["current_tfr"] - best["tfr"] == pytest.approx(fall)


@pytest.mark.parametrize(("orders", "left"), [("1-3", {2, 3}), ("3, 1", {3})])
def test_a_file_with_no_marriage_dates_starts_at_the_second_birth(tmp_path, orders, left):
    path = tmp_path / "survey.dta"
    main(["simulate", "-o", str(path), "--women", "500"])
    pd.read_stata(path, convert_categoricals=False).drop(columns="v509").to_stata(path)
    found = run("birth_intervals", "survey", survey=str(path), orders=orders, variance="none")
    assert set(found.tables["survey_table_8"]["order"]) == left


def test_a_plain_script_prints_words_and_no_html():
    script = "import fertlib; fertlib.from_inputs(None, 'excess_births')"
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert said.startswith(b"No inputs were given")
