"""Small notebooks through the whole of `fertlib report`."""

import hashlib
import json
import shutil
import sys
from contextlib import chdir
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup
from openpyxl import load_workbook

from tests.browser import browser_tab
from tests.report.builders import (
    awkward_environment,
    code,
    contents,
    prose,
    run_module,
    write_notebook,
)

pytestmark = pytest.mark.slow
LABELS = ["<script>document.title='run'</script>", "=SUM(A1)", "$5 to $10", "../x", "الريف"]
INPUTS = "مناطق {1}.txt"
ANALYSIS = """
names = Path(inputs).read_text(encoding="utf-8").splitlines()
page.table(pd.DataFrame({"Region": names, "Rate": 1 / 3}), "../" + names[0], names[0])
figure, axes = new_figure()
axes.barh(names, range(len(names)))
page.figure(figure, names[3], names[0], alt='"><script>')
page.finding("{name} has code {code}, {place}, {trend}.", name=names[0], **vars(given))
for _ in range(2):
    warn("Mind " + names[2])
"""
IMPORTS = """
import sys
from pathlib import Path
from types import SimpleNamespace
import pandas as pd
from fertlib import page
from fertlib.errors import warn
from fertlib.plots.dots import new_figure
page.start()
given = SimpleNamespace(code=code, place=place, trend=trend)
page.say("{prefix}", prefix=sys.prefix)
"""


def text_of(path):
    soup = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    for code_cell in soup("details", "code"):
        code_cell.decompose()
    return soup.body.get_text()


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A report made in the most awkward place, of which one notebook lacks its data."""
    scratch = tmp_path_factory.mktemp("awkward")
    project = scratch / "مسح مصر {2024}"
    project.mkdir()
    (project / INPUTS).write_text("\n".join(LABELS), encoding="utf-8")
    write_notebook(
        project / "تحليل #1.ipynb",
        prose("# Regions"),
        prose("See [the needy one](needy.ipynb)."),
        code("inputs = None\ncode = 'a'\nplace = ''\ntrend = True", "parameters"),
        code(IMPORTS),
        prose("## Your regions", "inputs"),
        code(ANALYSIS),
        prose("## Egypt", "paper"),
        code("raise AssertionError('the paper is left out')"),
    )
    lack = "from fertlib.errors import MissingDataError\nraise MissingDataError('It lacks <v602>.')"
    write_notebook(project / "needy.ipynb", prose("# Needy"), code(lack))
    words = ["تحليل #1.ipynb", "needy.ipynb", "-o", "تقرير {x}", "-p", "inputs", INPUTS]
    words += ["-p", "code", "007", "-p", "trend", "false", "-p", "place", "قنا"]
    result = run_module("fertlib", "report", *words, cwd=project, env=awkward_environment(scratch))
    assert result.returncode == 0, result.stderr
    return SimpleNamespace(project=project, folder=project / "تقرير {x}", result=result)


def test_the_kernel_is_this_environments(made):
    assert sys.prefix in text_of(made.folder / "تحليل #1.html")


def test_progress_goes_to_stderr_and_the_result_to_stdout(made):
    assert made.result.stdout.strip().endswith("index.html")
    assert "[2/2]" in made.result.stderr


def test_the_index_has_the_findings_and_says_why_a_notebook_was_not_run(made):
    index = text_of(made.folder / "index.html")
    assert f"{LABELS[0]} has code 007, قنا, False." in index
    assert "Not run. It lacks <v602>." in index


def test_no_page_links_to_a_notebook_that_was_not_run(made):
    page = (made.folder / "تحليل #1.html").read_text(encoding="utf-8")
    assert "See the needy one." in page
    assert "needy.html" not in page


def test_a_warning_is_one_note_with_no_path(made):
    page = text_of(made.folder / "تحليل #1.html")
    assert page.count("Mind $5 to $10") == 1
    assert "FertlibWarning" not in page


def test_files_have_safe_names(made):
    table = "tables/تحليل #1_script_document_title_run_script.csv"
    pages = ["index.html", "تحليل #1.html", "تحليل #1.ipynb"]
    figures = ["figures/تحليل #1_x.png", "figures/تحليل #1_x.svg"]
    downloads = ["tables.xlsx", "tables.docx", "key.csv", "record.json"]
    assert set(contents(made.folder)) == {table, *downloads, *pages, *figures}


def test_tables_keep_full_precision_and_hold_no_formula(made):
    (table,) = made.folder.glob("tables/*.csv")
    assert "'=SUM(A1),0.3333333333333333\n" in table.read_text(encoding="utf-8-sig")
    sheet = load_workbook(made.folder / "tables.xlsx").worksheets[1]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(x, "s") for x in LABELS]
    assert sheet["B2"].value == 1 / 3


def test_labels_stay_text_in_a_browser(made):
    with browser_tab() as tab:
        tab.goto((made.folder / "index.html").as_uri())
        tab.get_by_role("link", name="Regions").click()
        assert tab.title() == "Regions"
        assert tab.locator("script").count() == 0
        assert tab.locator("td:first-child").all_inner_texts() == LABELS
        assert tab.locator("img").get_attribute("alt") == '"><script>'


def test_the_record_has_versions_parameters_and_checksums(made):
    record = json.loads((made.folder / "record.json").read_bytes())
    digest = hashlib.sha256((made.project / INPUTS).read_bytes()).hexdigest()
    assert record["inputs"] == {f"../{INPUTS}": digest}
    assert record["parameters"]["code"] == "007"
    assert {"fertlib", "python", "pandas", "numpy"} <= set(record["versions"])


def test_a_moved_report_is_regenerated_byte_for_byte_unless_an_input_changed(made, cli, tmp_path):
    with chdir(shutil.copytree(made.project, tmp_path / "moved")):
        result = cli("report", "--from", made.folder.name, "-o", "again")
        assert "Every table is identical" in result.err
        assert contents(tmp_path / "moved" / "again") == contents(made.folder)
        (tmp_path / "moved" / INPUTS).write_bytes(b"other")
        result = cli("report", "--from", made.folder.name, "-o", "again")
    assert result.code == 2
    assert f"{INPUTS} has changed" in result.err


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("1 / 0", "failed with ZeroDivisionError: division by zero"),
        ("import fertlib\nraise fertlib.FertlibError('Bad window.')", "bad failed. Bad window."),
        ("import os\nos._exit(1)", "The kernel running bad stopped"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_the_earlier_report(
    made, cli, tmp_path, source, cause
):
    folder = shutil.copytree(made.folder, tmp_path / "report")
    bad = write_notebook(tmp_path / "bad.ipynb", prose("The larger file runs first."), code(source))
    endless = write_notebook(tmp_path / "endless.ipynb", code("import time\ntime.sleep(3600)"))
    result = cli("report", bad, endless, "-o", folder)
    assert result.code == 2
    assert cause in result.err
    assert "Traceback" not in result.err
    assert contents(folder) == contents(made.folder)
