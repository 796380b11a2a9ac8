"""Tables that users type."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from fertlib.errors import FertlibError, FertlibWarning
from fertlib.io.typed import Column, read_table
from fertlib.limits import MAX_TYPED_ROWS

pytestmark = pytest.mark.filterwarnings("error::fertlib.errors.FertlibWarning")

COLUMNS = [
    Column("region", "text", aliases=("country",)),
    Column("tfr", low=0, high=15),
    Column("cpr", "percent"),
    Column("population", required=False, low=1),
]
CLEAN = "region,tfr,cpr,population\nCôte,5.28,24.2,42000000\nNord,4.125,47.6,1250\n"
EXPECTED = {
    "region": ["Côte", "Nord"],
    "tfr": [5.28, 4.125],
    "cpr": [24.2, 47.6],
    "population": [42_000_000, 1250],
}


@pytest.fixture
def read(tmp_path):
    def read(text, columns=COLUMNS, encoding="utf-8"):
        (tmp_path / "typed.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "typed.csv", columns).to_dict("list")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding(read, encoding):
    assert read(CLEAN, encoding=encoding) == EXPECTED


SPELLINGS = {
    "decimal commas": "region;tfr;cpr;population\nCôte;5,28;24,2;42.000.000\nNord;4,125;47,6;1.250",
    "spaces": "region;tfr;cpr;population\nCôte;5,28;24,2 %;42 000 000\nNord;4,125;47,6%;1\u00a0250",
    "thousands": CLEAN.replace("42000000", '"42,000,000"').replace("1250", '"1,250"'),
    "title and gaps": "Table 1: regions\n\n" + CLEAN.replace("\n", "\n,,,\n  \n"),
    "headings": CLEAN.replace("region,tfr,cpr,population", " Country ,TFR,CPR (%),Population "),
    "units": CLEAN.replace("population\n", "population\n,births per woman,%,persons\n"),
    "dashes for units": CLEAN.replace("population\n", "population\n,-,-,-\n"),
    "other order": "cpr\tx\tpopulation\ttfr\tregion\r"
    "24.2\ta\t4.2e7\t5.28\tCôte\r47.6\t\t1250\t4.125\tNord",
    "Arabic digits": "region,tfr,cpr,population\nCôte,٥٫٢٨,٢٤٫٢٪,٤٢٬٠٠٠٬٠٠٠\nNord,۴٫۱۲۵,٪٤٧٫٦,١٢٥٠",
    "separate accents": CLEAN.replace("ô", "o\u0302"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_ordinary_spellings_give_the_clean_table(read, spelling):
    assert read(SPELLINGS[spelling]) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "cp1256"])
def test_arabic_names(read, encoding):
    warnings.filterwarnings("ignore", ".*read as cp1256")
    text = "region;tfr;cpr\nالوجه البحري;4;50\nالقاهرة;3;60\n"
    assert read(text, encoding=encoding)["region"] == ["الوجه البحري", "القاهرة"]


def test_names_stay_as_typed(read):
    names = ["<script>", "=SUM(A1)", "$5 to $10", "../x", "NA", "007"]
    assert read("region,tfr,cpr\n" + "".join(f"{name},4,50\n" for name in names))["region"] == names


def test_a_workbook_with_a_cover_sheet_and_cells_formatted_as_percents(tmp_path):
    workbook = Workbook()
    workbook.active.append(["Exported for the annual report"])
    sheet = workbook.create_sheet()
    for row in [["Regions"], [], list(EXPECTED), *zip(*EXPECTED.values(), strict=True)]:
        sheet.append(row)
    for cell, share in (("C4", 0.242), ("C5", 0.476)):
        sheet[cell], sheet[cell].number_format = share, "0%"
    workbook.save(tmp_path / "typed.xlsx")
    assert read_table(tmp_path / "typed.xlsx", COLUMNS).to_dict("list") == EXPECTED
    workbook.copy_worksheet(sheet)
    workbook.save(tmp_path / "typed.xlsx")
    with pytest.warns(FertlibWarning, match="Only the first is read"):
        read_table(tmp_path / "typed.xlsx", COLUMNS)


@given(st.floats(0, 15), st.floats(2, 100), st.floats(1, 2e9) | st.just(1.125))
def test_a_dataframes_numbers_come_back_unchanged(tfr, cpr, population):
    given = {"region": ["A"], "tfr": [tfr], "cpr": [cpr], "population": [population]}
    assert read_table(pd.DataFrame(given).set_index("region"), COLUMNS).to_dict("list") == given


def test_optional_columns_may_be_blank_or_absent(read):
    assert np.isnan(read(CLEAN.replace("1250", ""))["population"][1])
    assert list(read("region,tfr,cpr,population\nA,4,50,\n")) == ["region", "tfr", "cpr"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "Source: a census\n", "row 4: 'Source: a census' has no figures"),
        ("Population in thousands\n" + CLEAN, "read as they stand"),
        (CLEAN.replace("population", "populaton"), "Did you mean 'population'"),
        (CLEAN.replace("24.2", "0.24"), "'0.24' is read as 0.24%, not 24%"),
        ("region,tfr,cpr,population\nA,4,50,1.250\n", "read as 1.25, not 1250"),
        (CLEAN.replace("5.28,24.2,42000000", "x,y,z"), "row 2 has no figures"),
    ],
    ids=["footnote", "title", "misspelling", "one small percent", "lone point", "words"],
)
def test_what_is_passed_over_or_doubtful_is_said(read, text, message):
    with pytest.warns(FertlibWarning, match=message):
        read(text)


REFUSED = {
    "could mean 47% or 0.47%": "region,tfr,cpr\nA,4,0.47\nB,5,0.3\n",
    "could mean 1.25 or 1250": 'region,tfr,cpr,population\nA,4,50,"1,250"\n',
    "row 3, column cpr: '476' is above 100": CLEAN.replace("47.6", "476"),
    "row 2, column tfr: 'about 5' is not a number": CLEAN.replace("5.28", "about 5"),
    "row 2, column tfr has no number": CLEAN.replace("5.28", "n/a"),
    "is a percent, and tfr is not": CLEAN.replace("5.28", "5%"),
    "row 2, column region is empty": CLEAN.replace("Côte", ""),
    "no column 'cpr'. Did you mean 'cpr1'": CLEAN.replace("cpr", "cpr1"),
    "tfr twice": "region,tfr (1980),tfr (1991),cpr\nA,5,4,50\n",
    "thousands or millions": CLEAN.replace("population", "population (thousands)"),
    "row 2 has more cells": CLEAN.replace("5.28", "5,28"),
    "no rows": "region,tfr,cpr\n",
    "limit": "region,tfr,cpr\n" + "A,4,50\n" * (MAX_TYPED_ROWS + 1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_safely_is_refused(read, message):
    with pytest.raises(FertlibError, match=message):
        read(REFUSED[message])


def test_a_small_percent_stands_when_signed_or_expected(read):
    assert read("region,tfr,cpr\nA,4,0.47%\n")["cpr"] == [0.47]
    assert read("need\n0.47\n", [Column("need", "percent", often_small=True)])["need"] == [0.47]


def test_per_thousand_in_a_heading_is_no_multiple(read):
    assert read("CBR (per 1000)\n37.5\n", [Column("cbr")]) == {"cbr": [37.5]}


def test_proportions_may_be_typed_as_percents(read):
    share = [Column("share", "proportion")]
    assert read("share\n0.5\n25%\n", share) == {"share": [0.5, 0.25]}
    assert read("share (%)\n50\n0.5\n", share) == {"share": [0.5, 0.005]}
    with pytest.warns(FertlibWarning, match="read as percents, so 50 is 0.5"):
        assert read("share\n50\n25\n", share) == {"share": [0.5, 0.25]}
    with pytest.raises(FertlibError, match=r"write 0\.47 or 47%"):
        read("share\n0.5\n47\n", share)


def test_a_row_that_fills_the_only_required_column_is_a_record(tmp_path):
    (path := tmp_path / "list.csv").write_text(
        "file,cbr,who\na.dta,,\nb.dta,30,\n# c.dta,,\nd.dta,,\n"
    )
    table = read_table(path, [Column("file", "text"), Column("cbr", required=False)])
    assert (list(table["file"]), table.attrs) == (["a.dta", "b.dta", "d.dta"], {"unused": ["who"]})
