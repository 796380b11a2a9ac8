"""`fertlib lab`, and the sliders in a real JupyterLab."""

import sys
import time
from urllib.parse import quote

import pytest

from fertlib.cli.lab import copy_notebooks
from fertlib.report.notebooks import lessons, load, papers
from fertlib.resources import NOTEBOOKS
from tests.browser import browser_tab
from tests.report.builders import awkward_environment, contents, running_lab

pytestmark = pytest.mark.slow
CONTENT = "output => output.src ?? output.textContent"
WITH_SLIDERS = [
    path.relative_to(NOTEBOOKS).as_posix()
    for path in [*papers(), *lessons()]
    if any("@interact" in cell.source for cell in load(path).node.cells)
]


def test_notebooks_and_examples_are_copied_but_never_over_a_changed_one(tmp_path, capsys):
    copy_notebooks(tmp_path)
    fresh = contents(tmp_path)
    assert {"4_unmet_need.ipynb", "examples", "lessons"} <= {name.split("/")[0] for name in fresh}
    (tmp_path / "4_unmet_need.ipynb").write_bytes(b"my work")
    (tmp_path / "1_supply_demand.ipynb").unlink()
    copy_notebooks(tmp_path)
    assert contents(tmp_path) == fresh | {"4_unmet_need.ipynb": b"my work"}
    assert capsys.readouterr().err.count("Kept your") == 1


def test_students_copies_lack_the_solutions_and_nothing_else(cli, tmp_path):
    assert cli("lab", tmp_path, "--no-solutions", "--copy-only").code == 0
    for path in NOTEBOOKS.glob("**/[!.]*.ipynb"):
        if not path.parent.name.startswith("."):
            copy = load(tmp_path / path.relative_to(NOTEBOOKS)).node.cells
            assert copy == [
                c for c in load(path).node.cells if "Solution</summary>" not in c.source
            ]
    assert cli("lab", tmp_path, "--no-solutions", "--copy-only").err == ""


def test_a_file_is_no_place_for_the_notebooks(cli, tmp_path):
    (tmp_path / "file").touch()
    result = cli("lab", tmp_path / "file")
    assert result.code == 2
    assert "is a file" in result.err


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The address and token of a running `fertlib lab`."""
    scratch = tmp_path_factory.mktemp("lab")
    # Every cell is kept in the page, in view or not, so that the test can find it.
    settings = scratch / "CONFIG/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_bytes(b'{"windowingMode": "none"}')
    command = [sys.executable, "-m", "fertlib", "lab", scratch / "دفاتر lab"]
    with running_lab(command, scratch, env=awkward_environment(scratch)) as address_and_token:
        yield address_and_token


@pytest.mark.parametrize("notebook", WITH_SLIDERS)
def test_sliders_change_their_outputs(lab, notebook):
    address, token = lab
    with browser_tab() as tab:
        tab.goto(f"{address}/lab/tree/{quote(notebook)}?token={token}&reset")
        tab.get_by_text("(ipykernel) | Idle").wait_for()
        tab.get_by_role("menuitem", name="Run", exact=True).click()
        tab.get_by_text("Run All Cells", exact=True).click()
        boxes = tab.locator(".widget-interact:has(.noUi-handle)")
        cells = load(NOTEBOOKS / notebook).node.cells
        count = sum(cell.source.count("@interact") for cell in cells)
        failures = tab.locator("[data-mime-type='application/vnd.jupyter.stderr']")
        boxes.nth(count - 1).or_(failures).first.wait_for(timeout=240_000)
        assert failures.all_inner_texts() == []
        for box in boxes.all():
            shown = box.locator(".widget-output").locator("img, pre").last
            handle, before = box.locator(".noUi-handle").first, shown.evaluate(CONTENT)
            at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
            handle.press("ArrowLeft" if at_top else "ArrowRight")
            deadline = time.monotonic() + 120
            while shown.evaluate(CONTENT) == before:
                assert time.monotonic() < deadline, "the slider changed nothing"
                tab.wait_for_timeout(200)
        assert tab.get_by_text("Jupyter news").count() == 0
