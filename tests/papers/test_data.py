"""The files in data/, held against the scanned texts where those are at hand."""

import re

import pytest

from fertlib import papers
from fertlib.equations import supply_demand, unmet_need, unwanted_births
from fertlib.papers.catalog import read_records
from fertlib.papers.printed import read_tables

SCANS = {
    "supply_demand": "zohry-1994*",
    "excess_births": "zohry-1995*",
    "birth_intervals": "rashad*",
    "unmet_need": "westoff*",
    "unwanted_births": "casterline*",
}
NUMBER = re.compile(r"-?·?\d*[.,]?\d+")


@pytest.fixture(params=SCANS)
def name(request):
    return request.param


@pytest.fixture
def scan(shared, name):
    (path,) = (shared / "papers").glob(SCANS[name])
    return path.read_text(encoding="utf-8")


def rows_as_scanned(name):
    """Each row's last label and its cells, with the repairs undone."""
    repairs = read_records(name, "repairs.csv")
    scanned = {(r["table"], r["row"], r["column"]): r["scan"] for r in repairs}
    for number, table in read_tables(papers.PAPERS[name]).items():
        if (name, number) == ("excess_births", "3"):  # on its side in the scan
            for column in reversed(table.columns):
                yield "", [f"{c.value:,.{c.digits}f}" for c in table.column(column)]
            continue
        for row, labels in table.labels.items():
            cells = [scanned.get((number, row, c.column), c.text) for c in table.row(row)]
            repaired = (number, row, table.label_names[0]) in scanned
            if any(cells):
                yield "" if repaired else labels[-1], [cell for cell in cells if cell]


def test_every_row_is_in_the_scan_in_order_under_its_label(name, scan):
    lines = (line for line in scan.replace("-(", "-").splitlines() if "\t" in line)
    for label, cells in rows_as_scanned(name):
        line = next((x for x in lines if NUMBER.findall(x)[-len(cells) :] == cells), None)
        assert line is not None, (label, cells)
        assert label.lower() in line.lower()


def test_no_cell_of_the_scan_is_left_out(name, scan):
    def with_decimals(texts):
        return sum(len(re.findall(r"[.,]\d", text)) for text in texts)

    in_scan = with_decimals(line for line in scan.splitlines() if "\t" in line)
    assert in_scan == sum(with_decimals(cells) for _, cells in rows_as_scanned(name))


def test_every_quoted_figure_is_in_the_prose(name, scan):
    prose = " ".join(line for line in scan.splitlines() if "\t" not in line or "1970+" in line)
    numbers = set(re.findall(r"\d*\.?\d+", prose))
    for quote in read_records(name, "text.csv"):
        if quote["wording"]:
            assert quote["wording"] in prose, quote["key"]
        elif quote["printed"]:
            assert quote["printed"] in numbers, quote["key"]


def test_each_repair_is_what_the_table_holds(name):
    tables = read_tables(papers.PAPERS[name])
    for repair in read_records(name, "repairs.csv"):
        table, place = tables[repair["table"]], (repair["row"], repair["column"])
        if place in table.cells:
            assert table[place].text == repair["read_as"]
        else:
            assert repair["read_as"] in ("", *table.rows, *table.columns)


def test_there_are_thirty_tables():
    assert [len(read_tables(paper)) for paper in papers.PAPERS.values()] == [6, 3, 14, 3, 4]


def test_the_equations_have_the_papers_constants():
    zohry, westoff = papers.quoted("supply_demand"), papers.quoted("unmet_need")
    assert zohry["effectiveness"] == supply_demand.EFFECTIVENESS
    assert zohry["constant"] == supply_demand.WANTED_CONSTANT
    assert westoff["slope"] == unmet_need.SLOPE
    assert westoff["intercept"] == unmet_need.INTERCEPT
    assert westoff["replacement"] == unmet_need.REPLACEMENT
    assert 1 - westoff["spacing_cut"] / 100 == pytest.approx(unmet_need.SPACING_FACTOR)
    assert 1 - westoff["limiting_cut"] / 100 == pytest.approx(unmet_need.LIMITING_FACTOR)
    assert papers.quoted("unwanted_births")["fetal_loss"] / 100 == unwanted_births.FETAL_LOSS
