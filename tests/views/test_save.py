"""Tables and figures saved for a paper, and opened again as their programs open them."""

import errno
import re
import shutil
import subprocess
from zipfile import ZipFile

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from docx import Document
from docx.enum.section import WD_ORIENT
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.layout_engine import ConstrainedLayoutEngine
from openpyxl import load_workbook

import fertlib
from fertlib import FertlibError, FertlibWarning
from fertlib.views.saving.data import unpacked
from fertlib.views.saving.fitting import TURNED, UPRIGHT, fitted
from fertlib.views.saving.save import as_shown

pytestmark = pytest.mark.slow
LABELS = [
    "=1+1",
    "[a] & b_c 5% $6 #7",
    r"*\input{x} ~^",
    "<primary -- |",
    "Côte d’Ivoire † ≈",
    "007",
]
AWKWARD = pd.DataFrame({"=A1": np.arange(6) - 1.5}, pd.Index(LABELS, name="L_1"))
LONG = pd.DataFrame({"Births": range(1000, 1150)}, [f"Place {n}" for n in range(150)])
WIDE = pd.DataFrame([range(100_000, 100_040)], ["Only row"]).add_prefix("c")


def in_word(path):
    document = Document(path)
    rows = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    return [paragraph.text for paragraph in document.paragraphs if paragraph.text], rows


def run(folder, program, *words):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *words], cwd=folder, capture_output=True, check=False)
    text = done.stdout.decode(errors="replace")
    assert done.returncode == 0, text
    return text


def printed(path, engine="pdflatex"):
    """The text of each page, as the file's own program prints it."""
    if path.suffix == ".tex":
        log = run(path.parent, engine, "-interaction=nonstopmode", path.name)
        assert "Overfull" not in log
    else:
        profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
        run(path.parent, "soffice", profile, "--headless", "--convert-to", "pdf", path.name)
    text = run(path.parent, "pdftotext", "-layout", "-enc", "UTF-8", f"{path.stem}.pdf", "-")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def test_word_holds_the_table_as_it_is_shown(by_hand, tmp_path):
    by_hand.attrs = {"measures": {"tfr": {"name": "TFR", "digits": 2}}, "window": "2010 to 2014"}
    fertlib.save(by_hand, tmp_path / "t.DOCX", caption="Table 1. Mine")
    (title, own, note), rows = in_word(tmp_path / "t.DOCX")
    assert title == "Table 1. Mine"
    assert "Simulated" in own
    assert "2010 to 2014" in own
    assert rows[1:4] == [
        ["North", "4.13\n3.60 to 4.60"],
        ["South", "(3.00)\n2.50 to 3.50"],
        ["East", "*"],
    ]
    assert "* Too few cases" in note


def test_characteristics_are_stacked_under_headings_that_span(tmp_path):
    rows = [("Total", ""), ("Residence", "urban"), ("Residence", "rural")]
    index = pd.MultiIndex.from_tuples(rows, names=["Characteristic", "Group"])
    columns = pd.MultiIndex.from_product([["TFR"], ["2010", "2015"]])
    fertlib.save(pd.DataFrame([[5, 4], [3, 2], [7, 6]], index, columns), tmp_path / "t.docx")
    assert in_word(tmp_path / "t.docx")[1] == [
        ["", "TFR", "TFR"],
        ["Characteristic", "2010", "2015"],
        ["Total", "5", "4"],
        ["Residence"] * 3,
        ["urban", "3", "2"],
        ["rural", "7", "6"],
    ]


def test_a_figure_that_print_lacks_is_saved_and_stays_under_its_blank():
    total = pd.DataFrame({"Total": [1.02]}, ["Total Egypt"])
    both = fertlib.papers.compare(total, "supply_demand", 6)
    saved = unpacked(both.attrs["data"]).set_index(["row", "column"])
    assert saved.loc[("Total Egypt", "Total"), "recomputed"] == 1.02
    assert "\n1.020" in [entry.text for entry in as_shown(both).body[-1]]


@pytest.mark.parametrize("table", [AWKWARD, AWKWARD["=A1"], AWKWARD.style.format(precision=1)])
def test_users_text_stays_text_and_numbers_are_numbers(table, tmp_path):
    fertlib.save(table, tmp_path / "t.docx", caption="=2 <b>\x00\x0b& so")
    captions, rows = in_word(tmp_path / "t.docx")
    assert captions == ["=2 <b> & so"]
    assert [row[0] for row in rows[-6:]] == LABELS
    fertlib.save(table, tmp_path / "t.xlsx", caption="=2")
    sheet = load_workbook(tmp_path / "t.xlsx").active
    assert [cell.value for cell in sheet["A"][-6:]] == LABELS
    assert "f" not in {cell.data_type for row in sheet for cell in row}
    assert (sheet["B"][-1].value, sheet["B"][-1].number_format) == (3.5, "0.0")


def test_a_styler_keeps_its_formats_and_what_it_hides():
    frame = pd.DataFrame({"a": [0.25, 0.5], "b": 1, "c": "x & y"}, [["g", "g"], ["one", "two"]])
    styler = frame.style.format({"a": "{:.0%}"}, escape="html").hide(["b"], axis="columns")
    shown = as_shown(styler.set_caption("Shares"))
    assert shown.caption == ["Shares"]
    assert [[entry.text for entry in row] for row in shown.body] == [
        ["g", "one", "25%", "x & y"],
        ["", "two", "50%", "x & y"],
    ]
    assert "<style" in styler.to_html()  # it is left as it was


@given(st.lists(st.text(max_size=60), min_size=1, max_size=30))
def test_any_table_fits_its_page_and_loses_no_column(headings):
    frame = pd.DataFrame([range(len(headings))], ["row"], headings)
    parts = fitted(as_shown(frame))
    assert all(sum(part.widths) <= (TURNED if part.turned else UPRIGHT) + 1e-6 for part in parts)
    texts = [entry.text for part in parts for entry in part.table.body[0][1:]]
    assert texts == [str(n) for n in range(len(headings))]


def test_a_wide_table_turns_the_page_and_each_part_repeats_the_labels(tmp_path):
    fertlib.save(WIDE, tmp_path / "t.docx", caption="Wide")
    document = Document(tmp_path / "t.docx")
    assert [section.orientation for section in document.sections] == [WD_ORIENT.LANDSCAPE]
    assert [table.cell(1, 0).text for table in document.tables] == ["Only row"] * 3


@pytest.mark.parametrize("ending", ["docx", "xlsx", "tex"])
def test_a_long_table_is_printed_whole_with_its_headings_on_each_page(ending, tmp_path):
    fertlib.save(LONG, tmp_path / f"t.{ending}")
    pages = printed(tmp_path / f"t.{ending}")
    assert len(pages) > 1
    assert all("Births" in page for page in pages)
    assert all(f"Place {n} {1000 + n}" in " ".join(pages) for n in range(150))


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_latex_compiles_by_itself_and_inside_a_paper(engine, by_hand, tmp_path):
    for name, table in {"awkward": AWKWARD, "wide": WIDE, "rates": by_hand}.items():
        fertlib.save(table, tmp_path / f"{name}.tex", caption=f"100% {name}")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[a4paper,12pt]{article}\usepackage{array,booktabs,longtable,pdflscape}"
        r"\usepackage[T1]{fontenc}\usepackage{lmodern}"
        r"\begin{document}\input{awkward}\input{wide}\input{rates}The end.\end{document}",
        encoding="utf-8",
    )
    (alone,) = printed(tmp_path / "awkward.tex", engine)
    assert [label for label in LABELS if label not in alone] == []
    assert "−1.5" in alone
    paper = " ".join(printed(tmp_path / "paper.tex", engine))
    for text in ("Table 1: 100% awkward", "100039", "Table 3: 100% rates", "The end."):
        assert text in paper


def test_letters_that_pdflatex_lacks_get_advice_that_works(tmp_path):
    with pytest.warns(FertlibWarning, match="xelatex"):
        fertlib.save(pd.Series([1, 2, 3], ["Москва", "Đồng bằng", "مصر"]), tmp_path / "t.tex")
    assert "Москва 1 Đồng bằng 2" in printed(tmp_path / "t.tex", "xelatex")[0]


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_a_table_of_estimates_with_a_figures_ending_is_drawn(ending, start, by_hand, tmp_path):
    fertlib.save(by_hand, tmp_path / f"f.{ending}")
    assert (tmp_path / f"f.{ending}").read_bytes().startswith(start)
    assert not plt.get_fignums()


def test_any_part_of_a_figure_saves_all_of_it_and_leaves_it_as_it_was(tmp_path):
    figure, panels = plt.subplots(2, 2)
    panels[1, 1].set_title("Last")
    inner = plt.figure().subfigures(1, 2)[1].subplots()
    inner.set_title("Last")
    grid = sns.FacetGrid(pd.DataFrame({"a": ["First", "Last"]}), col="a")
    for drawing in (figure, panels, panels[0, 0], list(panels[0]), inner, grid):
        fertlib.save(drawing, tmp_path / "f.svg", caption=r"From $5 to $\10")
        text = (tmp_path / "f.svg").read_text("utf-8")
        assert "Last" in text
        assert r"From $5 to $\10" in text
    assert not figure.texts


def test_a_caption_goes_under_a_legend_at_the_foot_of_a_figure(tmp_path):
    figure, axes = plt.subplots(layout="constrained")
    axes.plot([1, 2], label="Legend")
    figure.legend(loc="outside lower center")
    with plt.rc_context({"svg.fonttype": "none"}):
        fertlib.save(figure, tmp_path / "f.svg", caption="Caption")
    text = (tmp_path / "f.svg").read_text("utf-8")
    down = {word: float(y) for y, word in re.findall(r' y="([\d.]+)"[^>]*>(\w+)</text>', text)}
    assert down["Caption"] > down["Legend"] + 10
    assert isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine)


@pytest.mark.parametrize(
    ("result", "name", "message"),
    [
        (AWKWARD, "t.doc", "End its name in .docx"),
        (AWKWARD, "nowhere/t.docx", "There is no folder"),
        (AWKWARD, "t.png", "not one figure"),
        (AWKWARD[:0], "t.tex", "empty"),
        (pd.DataFrame(), "t.xlsx", "empty"),
        (plt.Figure(), "t.docx", "Figure is not a table"),
        ([plt.Figure(), plt.Figure()], "t.png", "not one figure"),
    ],
)
def test_what_cannot_be_saved_gets_a_message_and_no_file(result, name, message, tmp_path):
    with pytest.raises(FertlibError, match=message):
        fertlib.save(result, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("step", "error"),
    [
        ("zipfile.ZipFile.writestr", OSError(errno.ENOSPC, "No space left on device")),
        ("pathlib.Path.replace", PermissionError(errno.EACCES, "Access is denied")),
    ],
)
def test_a_full_disk_or_an_open_file_leaves_the_old_file(step, error, tmp_path, monkeypatch):
    (tmp_path / "t.docx").write_bytes(b"old")
    original = ZipFile.writestr

    def fail(self, *arguments, **options):
        if isinstance(self, ZipFile) and not self.filename:  # still in memory
            return original(self, *arguments, **options)
        raise error

    monkeypatch.setattr(step, fail)
    with pytest.raises(FertlibError, match=error.strerror):
        fertlib.save(AWKWARD, tmp_path / "t.docx")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_the_command_line_takes_the_new_endings_and_keeps_its_released_sheet(cli, tmp_path):
    survey, out = tmp_path / "s.dta", tmp_path / "new"
    assert cli("simulate", "-o", survey, "--women", "3000").code == 0
    for ending in ("csv", "xlsx", "docx", "tex", "svg"):
        assert cli("estimate", "tfr", survey, "-o", out / f"t.{ending}").code == 0
    sheets, exact = pd.read_excel(out / "t.xlsx", sheet_name=None), pd.read_csv(out / "t.csv")
    assert list(sheets) == ["fertlib", "As shown"]
    pd.testing.assert_frame_equal(sheets["fertlib"], exact)
    assert f"{exact['estimate'][0]:.2f}\n" in in_word(out / "t.docx")[1][-1][1]
    assert "simulated" in (out / "t.tex").read_text("utf-8")


def test_a_paper_can_cite_a_latex_table_by_its_files_name(by_hand, tmp_path):
    fertlib.save(by_hand, tmp_path / "by_region.tex", caption="Rates")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{array,booktabs,longtable,pdflscape}"
        r"\begin{document}\input{by_region}See Table~\ref{tab:by_region}.\end{document}",
        encoding="utf-8",
    )
    printed(tmp_path / "paper.tex")  # LaTeX resolves a reference on its second run
    assert "See Table 1." in " ".join(printed(tmp_path / "paper.tex"))
