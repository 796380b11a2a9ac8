"""papermill and nbval, used as their own manuals say."""

import shutil
from pathlib import Path

import nbformat
import pytest

from fertlib.report.execute import execute
from fertlib.report.notebooks import find, load, tags
from tests.report.builders import awkward_environment, code, run_module, write_notebook

pytestmark = pytest.mark.slow
ROOT = Path(__file__).resolve().parents[2]


def nbval(folder, notebook):
    """Run `pytest --nbval` in a copy of the project's settings, with a decoy kernel registered."""
    for name in ("pyproject.toml", "conftest.py"):
        shutil.copy(ROOT / name, folder)
    (folder / "notebooks").mkdir()
    write_notebook(folder / "notebooks" / "copy.ipynb", *notebook)
    words = ["pytest", "--nbval", "notebooks", "-x"]
    return run_module(*words, cwd=folder, env=awkward_environment(folder))


def test_nbval_bites_when_a_constant_changes(tmp_path):
    cells = load(find("unmet_need")).node.cells
    constants = next(cell for cell in cells if "parameters" in cell.metadata.get("tags", []))
    constants.source = constants.source.replace("0.0682", "0.0692")
    result = nbval(tmp_path, cells)
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


@pytest.mark.parametrize(
    "source",
    [
        "plt.plot([1, 4.72])\nplt.show()",
        "sns.relplot(x=[1, 2], y=[1, 4.72])",
        "pd.DataFrame({'a': [-0.0] * 99 + [4.72] + [1.0] * 99})",  # in the rows that are left out
    ],
)
def test_nbval_passes_a_plain_cell_until_its_data_changes(tmp_path, source):
    imports = "%load_ext fertlib\nimport matplotlib.pyplot as plt, pandas as pd, seaborn as sns"
    path = write_notebook(tmp_path / "plain.ipynb", code(imports), code(source), code(source))
    cells = execute(load(path), load(path).node, {}).cells
    cells[2].source = source.replace("4.72", "4.73")
    result = nbval(tmp_path, cells)
    assert "Cell 2: Cell outputs differ" in result.stdout
    assert "1 failed, 2 passed" in result.stdout


def test_numpys_numbers_show_as_plain_ones_in_any_version(tmp_path):
    shown = {"np.float64(0.1) + 0.2": "0.3", "np.float32(0.5)": "0.5", "np.int64(3)": "3"}
    imports = code("%load_ext fertlib\nimport numpy as np")
    path = write_notebook(tmp_path / "plain.ipynb", imports, *map(code, shown))
    cells = execute(load(path), load(path).node, {}).cells[-len(shown) :]
    assert [cell.outputs[0].data["text/plain"] for cell in cells] == list(shown.values())


def test_a_notebook_stored_without_outputs_fails(tmp_path):
    result = nbval(tmp_path, [code("print(1)")])
    assert result.returncode == 1
    assert "no stored output" in result.stdout


def papermill(folder, *words):
    return run_module("papermill", find("unmet_need"), "out.ipynb", *words, cwd=folder)


def findings(node):
    cells = [cell for cell in node.cells if "finding" in tags(cell)]
    return [output.get("data") for cell in cells for output in cell.outputs]


def test_papermill_passes_parameters(tmp_path):
    result = papermill(tmp_path, "-p", "slope", "0.05", "-p", "months", "60")
    assert result.returncode == 0, result.stderr
    assert "unknown parameter" not in result.stderr
    executed = nbformat.read(tmp_path / "out.ipynb", 4)
    # In the cell and not in the widget, whose messages can make papermill hang.
    sliders = next(cell for cell in executed.cells if "@interact" in cell.source)
    assert "image/png" in sliders.outputs[0].data
    changed = findings(executed)
    assert changed
    assert changed != findings(load(find("unmet_need")).node)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("slop", "0.05", "Did you mean 'slope'?"), ("survey", "007", "pass it by -r")],
)
def test_papermill_does_not_pass_a_wrong_parameter_silently(tmp_path, name, value, message):
    result = papermill(tmp_path, "-p", name, value)
    assert result.returncode != 0
    assert message in result.stderr
