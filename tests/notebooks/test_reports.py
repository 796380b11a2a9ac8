"""The five notebooks through `fertlib report`: on the printed tables, and on survey files."""

import re
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from docx import Document

from fertlib.report.notebooks import lessons, papers
from fertlib.resources import NOTEBOOKS
from tests.browser import browser_tab
from tests.report.builders import run_module

pytestmark = pytest.mark.slow
FIGURES = Path(__file__).resolve().parents[2] / "figures"
PAPERS = [path.stem for path in papers()]
BY_HAND = ("3_birth_intervals", "5_unwanted_births")
PHONE, PRINTED_PAGE = 375, 673  # in CSS pixels; the second is A4 within its margins


def report(folders, *words):
    folder = folders.mktemp("report")
    result = run_module("fertlib", "report", *words, "-o", folder)
    assert result.returncode == 0, result.stderr
    assert "Cannot draw" not in result.stderr
    return folder


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return report(tmp_path_factory)


@pytest.fixture(scope="module")
def of_lessons(tmp_path_factory):
    return report(tmp_path_factory, *(path.stem for path in lessons()))


@pytest.fixture(scope="module")
def on_survey(tmp_path_factory, shared):
    return report(tmp_path_factory, "--survey", shared / "surveys" / "ZZIR62FL.DTA")


def soup(folder, name):
    return BeautifulSoup((folder / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


def findings(folder):
    """For each notebook, the text of its findings on the index."""
    entries = soup(folder, "index")("section")
    return [" ".join(p.get_text() for p in entry("p", "finding")) for entry in entries]


@pytest.mark.parametrize(
    ("paper", "tables", "figures"),
    [
        ("1_supply_demand", range(1, 7), range(1, 3)),
        ("2_excess_births", range(1, 4), [1]),
        ("3_birth_intervals", range(1, 15), range(1, 7)),
        ("4_unmet_need", [11.1, 11.2, 11.3], [11.1, 11.2, 11.3]),
        ("5_unwanted_births", range(1, 5), range(1, 3)),
    ],
)
def test_every_table_and_figure_of_the_paper_is_there(default, paper, tables, figures):
    captions = [tag.get_text() for tag in soup(default, paper).select(".caption, figcaption")]
    numbered = {found[0] for text in captions if (found := re.match(r"\w+ \d+(\.\d)?", text))}
    for first, last in re.findall(r"Figures (\d)–(\d)", " ".join(captions)):  # panels of one
        numbered |= {f"Figure {n}" for n in range(int(first), int(last) + 1)}
    assert {f"Table {n}" for n in tables} | {f"Figure {n}" for n in figures} <= numbered


def test_the_index_leads_with_each_papers_findings(default):
    assert [bool(text) for text in findings(default)] == [True] * 5


def test_the_figures_folder_holds_the_default_reports_figures(default):
    names = [{path.name for path in folder.iterdir()} for folder in (FIGURES, default / "figures")]
    assert names[0] == names[1], "run: python run.py refresh"


def test_a_survey_gives_all_five_analyses(on_survey):
    said = findings(on_survey)
    assert ["ZZIR62FL" in text for text in said] == [True] * 5
    assert "4.72" in said[0]
    assert "10.2" in said[4]
    assert "7.3" in said[4]


@pytest.mark.parametrize("name", ["index", *PAPERS])
def test_a_report_on_a_survey_sums_it_up_once_and_never_speaks_of_egypt(on_survey, name):
    page = soup(on_survey, name)
    assert len(page.select(".survey")) == (name == "index")
    for folded in page("details", "code"):  # `country = "Egypt"` is among the parameters
        folded.decompose()
    assert "Egypt" not in page.body.get_text()
    assert "Simulated" not in page.body.get_text()


def test_every_file_of_release_1_0s_reports_is_still_written(default, on_survey):
    for folder, listed in [(default, "default"), (on_survey, "survey")]:
        names = (Path(__file__).parent / f"files_1_0_{listed}.txt").read_text("utf-8").split()
        assert [name for name in names if not (folder / name).is_file()] == []


@pytest.mark.parametrize("which", ["default", "of_lessons", "on_survey"])
def test_every_table_on_a_page_is_saved(request, which):
    folder = request.getfixturevalue(which)
    pages = [soup(folder, path.stem) for path in folder.glob("*.ipynb")]
    shown = sum(len(page.select("table:not(.prose, .survey table)")) for page in pages)
    assert shown > 10
    # Release 1.0 saved notebook 3's invented life table in every report, so that file stays.
    off_page = which == "on_survey"
    assert len(list(folder.glob("tables/*.csv"))) == shown + off_page
    assert len(Document(folder / "tables.docx").tables) >= shown  # a very wide one is in parts


def test_a_report_holds_aggregates_only(on_survey):
    sheets = pd.read_excel(on_survey / "tables.xlsx", sheet_name=None)
    assert len(sheets) == 2 * len(list(on_survey.glob("tables/*.csv"))) + 2
    assert not {"caseid", "woman_id", "cluster"} & {name for t in sheets.values() for name in t}


def test_a_survey_with_dates_only_gives_intervals_and_the_index_says_why_not_more(
    tmp_path_factory, shared
):
    folder = report(tmp_path_factory, "--survey", shared / "surveys" / "cofertx.dta")
    assert "cofertx" in findings(folder)[0]
    # The last five whole years before interviews in 1976.
    assert re.search(r"1971.1975", soup(folder, "3_birth_intervals").get_text())
    reasons = [reason.get_text() for reason in soup(folder, "index")("p", "skipped")]
    assert len(reasons) == 5 - len(list(folder.glob("[0-9]*.ipynb"))) > 0
    assert all("lacks" in reason for reason in reasons)


@pytest.mark.parametrize("name", ["supply_demand", "excess_births", "unmet_need"])
def test_the_example_inputs_give_a_report_on_them(tmp_path_factory, name):
    folder = report(tmp_path_factory, name, "-p", "inputs", NOTEBOOKS / "examples" / f"{name}.csv")
    assert findings(folder)[0]
    assert "Simulated" not in next(folder.glob(f"*{name}.html")).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("survey", "inputs", "told", "lack"),
    [
        ("ZZIR62FL.DTA", "supply_demand.csv", "ZZIR62FL", "inputs lacks cbr"),
        ("cofertx.dta", "excess_births.csv", "Egypt", "cofertx cannot give"),
    ],
)
def test_a_survey_and_inputs_each_get_their_section_whatever_the_other_lacks(
    tmp_path_factory, shared, survey, inputs, told, lack
):
    data = [
        "--survey",
        shared / "surveys" / survey,
        "-p",
        "inputs",
        NOTEBOOKS / "examples" / inputs,
    ]
    folder = report(tmp_path_factory, "excess_births", *data)
    assert told in findings(folder)[0]
    for name in ("index", "2_excess_births"):
        assert lack in soup(folder, name).find("p", "skipped").get_text()


@pytest.mark.parametrize("which", ["default", "of_lessons", "on_survey"])
def test_pages_work_offline_on_a_phone_and_in_print(request, which):
    folder = request.getfixturevalue(which)
    with browser_tab() as tab:
        for path in sorted(folder.glob("*.html")):
            for media, width in (("screen", PHONE), ("print", PRINTED_PAGE)):
                tab.emulate_media(media=media)
                tab.set_viewport_size({"width": width, "height": 800})
                tab.goto(path.as_uri())
                assert tab.evaluate("document.documentElement.scrollWidth") <= width, (path, media)
            assert tab.locator("details.solution[open]").count() == 0
            teaches = which == "of_lessons" or (which == "default" and path.stem in BY_HAND)
            assert bool(tab.locator("details.code[open]").count()) == (
                teaches and path.stem != "index"
            )
            tab.evaluate("document.querySelectorAll('.highlight').forEach(code => code.remove())")
            assert not re.findall(r"\$|\\[a-z]{3}|\*\*|\bnan\b", tab.inner_text("body")), path
            assert tab.evaluate("[...document.images].every(i => i.naturalWidth && i.alt)")
            assert path.stem not in PAPERS or tab.locator(".equation svg").first.is_visible()
            for link in soup(folder, path.stem).select("a:not([href^='#'], [href*=':'])"):
                assert (folder / unquote(link["href"].partition("#")[0])).is_file()
