import io
import json

import openpyxl
import pandas as pd
import pytest

import fertlib
from fertlib.estimates.catalogue import INDICATORS, support
from tests.estimates.cases import INTERVIEW, random_frame

pytestmark = pytest.mark.slow
OWN_FLAGS = {"decomposition": ["--earlier", "earlier.csv"], "excess-births": ["--cbr", "30"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveys")
    women = random_frame(1)
    women["note"] = women["v025"].map({1: "=SUM(A1)", 2: "القاهرة"})
    women.to_csv(folder / "later.csv", index=False, encoding="utf-8")
    random_frame(2, interview=INTERVIEW - 48).to_csv(folder / "earlier.csv", index=False)
    (folder / "broken.dta").write_bytes(b"\x72\x02\x01\x00 cut off")
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def exact(text):
    return float(text or "nan")


def read(result):
    return pd.read_csv(io.StringIO(result.out), converters={"estimate": exact, "se": exact})


@pytest.mark.parametrize("name", INDICATORS)
def test_every_indicator_prints_a_table(cli, name):
    result = cli("estimate", name, "later.csv", *OWN_FLAGS.get(name, []))
    assert result.code == 0, result.err
    heading, first, *_ = result.out.splitlines()
    assert heading.split()[0] == "survey" and ("estimate" in heading or "woman_years" in heading)
    assert first.startswith("later")
    assert "warning" not in result.out


def test_csv_and_json_are_the_functions_table_at_full_precision(cli):
    expected = fertlib.unmet_need("later.csv", by="residence", models={"mine": (1, 1, 0.2, 0)})
    words = ["estimate", "unmet-need", "later.csv", "--by", "residence", "--model", "mine=1,1,.2,0"]
    as_csv = read(cli(*words, "--format", "csv"))
    assert list(as_csv.columns) == list(expected.columns)
    pd.testing.assert_series_equal(as_csv["se"], expected["se"], check_exact=True)
    as_json = json.loads(cli(*words, "--format", "json").out)
    assert as_json[0]["estimate"] == expected["estimate"][0]
    assert {row["model"] for row in as_json} == {None, 1, 2, 3, 4, "mine"}


def test_switches_reach_the_function(cli):
    words = ["unwanted", "later.csv", "--earlier", "earlier.csv", "--trend", "--format", "csv"]
    found = read(cli("estimate", *words, "--no-impute-preference"))
    options = {"earlier": "earlier.csv", "trend": True}
    expected = fertlib.unwanted("later.csv", **options, impute_preference=False)
    assert list(found["estimate"]) == list(expected["estimate"])
    assert list(found["estimate"]) != list(fertlib.unwanted("later.csv", **options)["estimate"])


def test_one_bad_file_is_reported_and_the_rest_go_on(cli):
    result = cli("estimate", "tfr", "later.csv", "broken.dta", "earlier.csv", "--format", "csv")
    assert result.code == 2
    assert "broken.dta" in result.err
    assert list(read(result)["survey"].unique()) == ["later", "earlier"]


def test_surveys_of_one_name_stay_apart(cli, folder, tmp_path):
    (tmp_path / "later.csv").write_bytes((folder / "earlier.csv").read_bytes())
    table = read(cli("estimate", "tfr", "later.csv", tmp_path / "later.csv", "--format", "csv"))
    assert table["survey"].nunique() == 2


def test_labels_stay_text_in_workbooks_and_csv(cli, tmp_path):
    for name in ("out.xlsx", "out.csv"):
        assert cli("estimate", "tfr", "later.csv", "--by", "note", "-o", tmp_path / name).code == 0
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
    assert set(pd.read_csv(tmp_path / "out.csv")["note"]) == {"'=SUM(A1)", "القاهرة"}


@pytest.mark.parametrize("command", [["estimate", "tfr"], ["check"]], ids=" ".join)
def test_the_output_never_replaces_an_input(cli, folder, command):
    before = (folder / "later.csv").read_bytes()
    result = cli(*command, "later.csv", "-o", folder / "later.csv")
    assert result.code == 2 and "another name" in result.err
    assert (folder / "later.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["tfrr", "later.csv"], "Did you mean 'tfr'"),
        (["tfr", "later.csv", "--trend"], "tfr does not take --trend"),
        (["tfr", "later.csv", "--months", "x"], "--months"),
        (["tfr", "later.csv", "--by", "residense"], "residence"),
        (["tfr", "absent.dta"], "absent.dta"),
        (["tfr", "later.csv", "-o", "out.doc"], ".xlsx"),
        (["excess-births", "later.csv"], "--cbr"),
        (["excess-births", "later.csv", "--cbr", "30", "--population", "1,000"], "thousands"),
    ],
)
def test_bad_input_exits_2_with_a_message(cli, words, message):
    result = cli("estimate", *words)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_support_names_what_a_partial_file_lacks(shared):
    tried = support(fertlib.read_survey(shared / "surveys" / "EMIR70.csv"))
    lacks = {name: found.lack for name, found in tried.items()}
    assert [name for name, lack in lacks.items() if not lack] == [
        "tfr",
        "asfr",
        "cumulative-fertility",
    ]
    assert "v602" in lacks["unwanted (prospective)"]
    assert "v509" in lacks["intervals"]


def test_by_takes_commas(cli):
    together = cli("estimate", "tfr", "later.csv", "--by", "residence,education")
    apart = cli("estimate", "tfr", "later.csv", "--by", "residence", "--by", "education")
    assert together.code == 0 and together.out == apart.out


def test_a_pattern_that_the_shell_left_is_expanded(cli):
    result = cli("estimate", "tfr", "*er.csv", "--format", "csv")
    assert list(read(result)["survey"].unique()) == ["earlier", "later"]
