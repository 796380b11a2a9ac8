"""A notebook of plain pandas and matplotlib, labelled by its cells' metadata, as a report."""

import json
import re
from contextlib import chdir
from types import SimpleNamespace

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from docx import Document
from openpyxl import load_workbook

import fertlib
from fertlib.cli import main
from tests.report.builders import code, contents, prose, write_notebook

pytestmark = pytest.mark.slow

LABEL = "<script>x</script> $5 to $10"
SET_UP = """%load_ext fertlib
import os
import matplotlib.pyplot as plt, pandas as pd
from IPython.display import Markdown, display
from ipywidgets import interact
import fertlib
"""
# With the files out of the way, a kernel can have the survey only from the report.
HANDED = """
os.rename(survey, "away")
try:
    surveys = fertlib.load_surveys(survey, reading)
    rates = fertlib.tfr(surveys, by="residence")
finally:
    os.rename("away", survey)
display(fertlib.wide(rates), fertlib.describe(fertlib.tfr(surveys, by="v106")))
"""


def labelled(source, *tags, **labels):
    cell = code(source, *tags)
    cell.metadata["fertlib"] = labels
    return cell


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    write_notebook(
        folder / "mine.ipynb",
        prose("# Mine"),
        code(f"survey = None\nreading = {{}}\nlabel = {LABEL!r}", "parameters"),
        code(SET_UP),
        prose("## Survey", "survey"),
        labelled(HANDED, "finding", name="rates", caption="Rates: {source}"),
        labelled("pd.DataFrame({label: [1 / 3]}, [label])", name="third", caption="Of {label}"),
        labelled("display(*[pd.Series([1], name='a')] * 2)", name="part{_n}", caption="Part {n}"),
        code("pd.DataFrame({'unnamed': [0.123456789]})"),
        prose("**Drift, $d$ & *more***\n\nIn points.", "caption"),
        labelled("fertlib.wide(rates)", name="drift"),
        prose("**Styled**", "caption"),
        code("pd.DataFrame({'share': [0.5]}, ['all']).style.format('{:.0%}')"),
        code("pd.DataFrame({'woman': range(7001, 7101)})"),
        labelled("pd.DataFrame({'month': range(100)})", name="months"),
        code("pd.concat([rates] * 20, ignore_index=True)"),
        prose("**A line**\n\nDrawn by hand.", "caption"),
        code("plt.plot([1, 2]);"),
        code("Markdown(f'**Fell** by -1 in {label}')", "finding"),
        code("Markdown(label)"),
        labelled(
            "@interact(n=3)\ndef draw(n):\n    plt.barh([label], n)\n    plt.show()",
            name="bars",
            caption="Bars",
            alt='"One" bar',
        ),
    )
    with chdir(folder):
        assert main(["simulate", "-o", "s.dta", "--women", "1500"]) == 0
        assert main(["report", "mine.ipynb", "--survey", "s.dta"]) == 0
    report = folder / "report"
    pages = {n: (report / f"{n}.html").read_text(encoding="utf-8") for n in ("index", "mine")}
    soups = {name: BeautifulSoup(text, "html.parser") for name, text in pages.items()}
    return SimpleNamespace(folder=folder, report=report, **soups)


def test_every_table_on_the_page_is_saved_in_every_form(made):
    saved = {name for name in contents(made.report) if "/" in name}
    names = ["rates", "third", "part_1", "part_2", "drift", "months"]
    names += [f"other_{n}" for n in range(1, 5)]
    tables = {f"tables/mine_{name}.csv" for name in names}
    assert saved == tables | {"figures/mine_bars.png", "figures/mine_bars.svg"}
    assert len(made.mine("table")) == len(Document(made.report / "tables.docx").tables) == 10
    sheets = load_workbook(made.report / "tables.xlsx").sheetnames
    assert sum(name.startswith("shown_") for name in sheets) == 10
    assert "0.123456789" in (made.report / "tables/mine_other_1.csv").read_text("utf-8")
    assert (made.report / "tables/mine_other_2.csv").read_text("utf-8") == ",share\nall,50%\n"


def test_rows_that_the_page_leaves_out_are_saved_only_if_named_or_estimates(made):
    women = pd.read_csv(made.report / "tables/mine_other_3.csv")
    assert list(women["woman"]) == [*range(7001, 7006), *range(7096, 7101)]
    stored = json.loads((made.report / "mine.ipynb").read_bytes())
    assert not re.search(r"\b7050\b", str(stored))
    assert len(pd.read_csv(made.report / "tables/mine_months.csv")) == 100
    assert len(pd.read_csv(made.report / "tables/mine_other_4.csv")) == 80


def test_a_caption_cell_shows_once_and_the_tables_own_caption_stays(made):
    box = made.mine.find("small", string="In points.").find_parent("div", "table")
    title, own = box.select(".caption")
    assert (title.em.get_text(), title.svg["aria-label"]) == ("more", "d")
    assert "s (simulated)" in own.get_text()
    assert "36 months" in box.get_text()
    for text in ("In points.", "Styled", "Drawn by hand."):
        assert made.mine.get_text().count(text) == 1
    assert made.mine.find("small", string="Drawn by hand.").find_parent("figcaption")
    cells = nbformat.read(made.report / "mine.ipynb", 4).cells
    in_view = [
        cell.source + str([o.get("data") for o in cell.get("outputs", [])]) for cell in cells
    ]
    assert "".join(in_view).count("In points.") == 1


def test_the_workbook_links_each_table_as_shown_and_explains_its_codes(made):
    workbook = load_workbook(made.report / "tables.xlsx")
    row = next(row for row in workbook["Contents"] if row[0].value == "mine_drift")
    assert row[2].value == "Drift, d & more"
    assert row[3].hyperlink.location == "'shown_mine_drift'!A1"
    texts = [cell.value for cell in workbook["shown_mine_drift"]["A"]]
    assert (texts[0], texts[-1]) == ("Drift, d & more", "In points.")
    key = pd.read_csv(made.report / "key.csv").query("file == 'tables/mine_drift.csv'")
    assert "births per 1,000 women" in key.set_index("code")["meaning"]["gfr"]
    assert workbook["Key"].max_row > len(key)


def test_a_table_is_shown_rounded_and_saved_whole(made):
    assert made.mine.find("td", string="0.3333")
    assert "0.3333333333333333" in (made.report / "tables/mine_third.csv").read_text("utf-8")


def test_the_kernel_gets_the_reports_survey_and_any_column_of_it(made):
    saved = pd.read_csv(made.report / "tables/mine_rates.csv")
    direct = fertlib.tfr(made.folder / "s.dta", by="residence")
    assert list(saved["se"]) == pytest.approx(list(direct["se"]), rel=1e-12)
    assert "secondary" in made.index.get_text().lower() or "higher" in made.index.get_text()


def test_captions_and_alt_text_are_filled_in_and_labels_stay_text(made):
    captions = [tag.get_text().strip() for tag in made.mine.select(".caption:first-child")]
    assert captions[:4] == ["Rates: s (simulated)", f"Of {LABEL}", "Part 1", "Part 2"]
    assert made.mine("img")[-1]["alt"] == '"One" bar'
    assert not made.mine("script")
    assert not made.index("script")


def test_a_cell_tagged_finding_goes_to_the_index(made):
    last = made.index("p", "finding")[-1]
    assert last.strong.get_text() == "Fell"
    assert "by −1 in <script>x</script>" in last.get_text()


def test_a_companion_file_has_a_checksum_in_the_record(tmp_path, cli):
    women = "HH1,HH2,LN,WM17,WDOI,WDOB,wmweight\n1,1,1,1,1420,1100,1\n2,1,1,1,1420,1090,1\n"
    (tmp_path / "wm.csv").write_text(women, encoding="utf-8")
    (tmp_path / "bh.csv").write_text("HH1,HH2,LN,BH4C\n1,1,1,1400\n", encoding="utf-8")
    write_notebook(tmp_path / "n.ipynb", code("survey = None", "parameters"))
    with chdir(tmp_path):
        assert cli("report", "n.ipynb", "--survey", "wm.csv").code == 0
        record = json.loads((tmp_path / "report" / "record.json").read_bytes())
        assert (list(record["inputs"]), list(record["companions"])) == (
            ["../wm.csv"],
            ["../bh.csv"],
        )
        (tmp_path / "bh.csv").write_text("HH1,HH2,LN,BH4C\n1,1,1,1401\n", encoding="utf-8")
        assert "bh.csv has changed" in cli("report", "--from", "report", "-o", "again").err
