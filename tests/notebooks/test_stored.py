"""The notebooks as stored, and figures/. nbval holds the stored outputs to the code."""

import re
from pathlib import Path

import pytest
from papermill.translators import PythonTranslator
from PIL import Image

from fertlib.report.labels import details
from fertlib.report.notebooks import PROFILE, lessons, load, papers, sections, tags

pytestmark = pytest.mark.slow
FIGURES = Path(__file__).resolve().parents[2] / "figures"
REFRESH = "run: python run.py refresh"
every_notebook = pytest.mark.parametrize(
    "path", [PROFILE, *papers(), *lessons()], ids=lambda p: p.stem
)
every_paper = pytest.mark.parametrize("path", papers(), ids=lambda p: p.stem)


def outputs(path):
    return [output for cell in load(path).node.cells for output in cell.get("outputs", [])]


@every_notebook
def test_it_was_run_from_top_to_bottom_and_nbval_checks_every_cell(path):
    cells = [cell for cell in load(path).node.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1)), REFRESH
    assert "nbval" not in str([(cell.source, tags(cell)) for cell in cells]).lower()


@every_notebook
def test_outputs_hold_nothing_of_the_machine_that_made_them(path):
    assert set(load(path).node.metadata) == {"kernelspec", "language_info"}, REFRESH
    for output in outputs(path):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        text = str({**output, "data": {**output.get("data", {}), "image/png": ""}})
        assert not re.search(r"widget-view|site-packages|/(tmp|home|Users|work)/|[A-Z]:\\\\", text)


@every_notebook
def test_papermill_sees_every_parameter_and_the_set_up_follows_them(path):
    notebook = load(path)
    cells = [cell for cell in notebook.node.cells if cell.cell_type == "code"]
    position = next(n for n, cell in enumerate(cells) if "parameters" in tags(cell))
    seen = [parameter.name for parameter in PythonTranslator.inspect(cells[position])]
    assert seen == list(notebook.parameters)
    assert cells[position + 1].source.startswith("%load_ext fertlib")


@every_paper
def test_the_users_data_comes_before_the_paper_and_no_egypt_before_it(path):
    found = sections(load(path).node)
    names = list(found)
    assert names[-2:] == ["paper", "exercises"]
    assert "survey" in names
    prose = [cell for name in names[:-2] for cell in found[name] if cell.cell_type == "markdown"]
    assert [cell.source for cell in prose if "Egypt" in cell.source] == []


def test_the_figures_folder_is_not_stale():
    shown = [details(output).get("fingerprint") for path in papers() for output in outputs(path)]
    saved = []
    for path in FIGURES.glob("*.png"):
        with Image.open(path) as image:
            saved.append(image.text["Comment"])
        assert saved[-1] in path.with_suffix(".svg").read_text(encoding="utf-8"), REFRESH
    assert sorted(saved) == sorted(filter(None, shown)), REFRESH
