"""`%load_ext fertlib`, wherever it stands, and after a cell has failed."""

import sys
import warnings

import matplotlib as mpl
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from fertlib.errors import FertlibError
from fertlib.notebook.parameters import passed_by_papermill
from fertlib.report.execute import execute
from fertlib.report.notebooks import load
from tests.report.builders import code, write_notebook

DEFAULTS = 'survey = None\nrefit = False\norders = "1-6"'
PASSED = '# Parameters\nrefit = "false"\norders = 2'


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell replaces it
    config = Config({"HistoryManager": {"hist_file": ":memory:"}})
    shell = InteractiveShell.instance(config=config, ipython_dir=str(tmp_path))
    yield shell
    shell.extension_manager.unload_extension("fertlib")
    shell.cleanup()
    InteractiveShell.clear_instance()


def failure(shell, cell):
    result = shell.run_cell(cell, store_history=True)
    return result.error_before_exec or result.error_in_exec


def test_unloading_leaves_everything_as_it_was(shell):
    def state():
        shown = shell.display_formatter.format(pd.DataFrame({"a": [0.1 + 0.2]}))
        hooks = {event: list(calls) for event, calls in shell.events.callbacks.items()}
        guards = list(shell.input_transformers_post)
        return shown, hooks, guards, warnings.showwarning, mpl.rcParams["axes.grid"]

    with mpl.rc_context({"axes.grid": False}):
        before = state()
        for magic in ("load_ext", "reload_ext"):
            assert failure(shell, f"%{magic} fertlib") is None
            assert all(now != then for now, then in zip(state(), before, strict=True))
        failure(shell, "%unload_ext fertlib")
        assert state() == before


def test_other_libraries_warn_as_they_did(shell, monkeypatch):
    seen = []
    monkeypatch.setattr(warnings, "showwarning", lambda *each: seen.append(each[1:4]))
    warnings.simplefilter("always")
    failure(shell, "%load_ext fertlib")
    warnings.warn_explicit("Old", FutureWarning, "seaborn/core.py", 7, module="seaborn")
    assert seen == [(FutureWarning, "seaborn/core.py", 7)]


def test_after_a_wrong_path_no_cell_shows_the_earlier_survey(shell):
    loading = "loaded = fertlib.load_surveys(survey)"
    for cell in (
        "%load_ext fertlib\nimport fertlib, os",
        DEFAULTS,
        loading,
        "t = fertlib.tfr(loaded)",
    ):
        assert failure(shell, cell) is None
    failure(shell, "survey = 'wrong.dta'")
    assert "There is no file" in str(failure(shell, loading))
    for cell in ("fertlib.tfr(loaded)", "fertlib.wide(t)"):
        assert "the survey that was loaded before" in str(failure(shell, cell))
    for cell in ("os.path.exists(survey)", DEFAULTS, loading, "fertlib.wide(t)"):
        assert failure(shell, cell) is None


@pytest.mark.parametrize("others", [[], ["import os"], ["folder = 'data'", "print(folder)"]])
def test_passed_values_take_their_kinds_whatever_cells_stand_around(others):
    cells = ["", *others, DEFAULTS, PASSED, *others]
    assert passed_by_papermill(cells) == {"refit": False, "orders": "2"}


def test_values_lost_for_want_of_the_tag_are_an_error():
    with pytest.raises(FertlibError, match="refit, orders were replaced by the defaults"):
        passed_by_papermill(["", PASSED, "import os", DEFAULTS])


def test_a_users_own_heading_is_not_taken_for_papermills():
    assert passed_by_papermill(["", f"# Parameters\n{DEFAULTS}", "refit = True"]) == {}


@pytest.mark.slow
@pytest.mark.parametrize("position", [0, 2])
def test_under_papermill_the_extension_may_come_first_or_late(tmp_path, position):
    cells = [code(DEFAULTS, "parameters"), code("import os"), code("print(repr(refit))")]
    cells.insert(position, code("%load_ext fertlib"))
    notebook = load(write_notebook(tmp_path / "own.ipynb", *cells))
    assert (
        execute(notebook, notebook.node, {"refit": "false"}).cells[-1].outputs[0].text == "False\n"
    )
    notebook = load(notebook.path)
    notebook.node.cells[not position].metadata.tags = []
    with pytest.raises(FertlibError, match="no cell has the tag 'parameters'"):
        execute(notebook, notebook.node, {"survey": "mine.dta"})
