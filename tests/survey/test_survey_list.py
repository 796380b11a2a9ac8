"""A list of surveys, in Python and in a notebook."""

from pathlib import Path

import pandas as pd
import pytest

import fertlib
from fertlib import FertlibError, FertlibWarning
from fertlib.cli import main

pytestmark = pytest.mark.slow
LIST = """file,name,country,region,population,cbr
rounds/new.dta,Arcadia 2,Arcadia,South,"2,500,000",31.5
other.dta,,Borduria,North,,
rounds\\old.dta,Arcadia 1,ARCADIA,south,2000000,36
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("list")
    (folder / "rounds").mkdir()
    for seed, (name, year) in enumerate(
        {"rounds/old": 2005, "rounds/new": 2015, "other": 2010}.items()
    ):
        main(
            [
                "simulate",
                "--women=600",
                f"--year={year}",
                f"--seed={seed}",
                "-o",
                f"{folder / name}.dta",
            ]
        )
    return folder


@pytest.fixture
def typed(folder):
    def write(text, encoding="utf-8"):
        (folder / "list.csv").write_text(text, encoding=encoding)
        return folder / "list.csv"

    return write


def about(surveys):
    return [(s.name, s.year, s.country, s.world_region, s.population, s.cbr) for s in surveys]


EXPECTED = [
    ("Arcadia 1 (simulated)", 2005, "Arcadia", "South", 2_000_000, 36),
    ("Arcadia 2 (simulated)", 2015, "Arcadia", "South", 2_500_000, 31.5),
    ("other (simulated)", 2010, "Borduria", "North", None, None),
]


def test_rows_of_one_country_are_its_rounds_in_order_of_fieldwork(typed):
    assert about(fertlib.read_surveys(typed(LIST))) == EXPECTED


def test_a_list_is_read_however_it_was_saved(typed, folder):
    table = pd.read_csv(typed(LIST), thousands=",").rename(columns=str.title)
    table.to_excel(folder / "list.xlsx", index=False)
    assert about(fertlib.read_surveys(folder / "list.xlsx")) == EXPECTED
    text = table.to_csv(sep=";", decimal=",", index=False, lineterminator="\n")
    assert about(fertlib.read_surveys(typed(f"My surveys\n\n{text}", "utf-16"))) == EXPECTED


@pytest.mark.filterwarnings("ignore:.*was found|.*were found")
def test_each_survey_has_its_own_table_of_births(tmp_path):
    for name, births in {"a": 1, "b": 2}.items():
        women = {"woman_id": [1, 2], "interview": "2020-06-15", "born": "1990-01-15"}
        dates = {"woman_id": 1, "date": ["2015-01-15", "2018-01-15"][:births]}
        pd.DataFrame(women).to_csv(tmp_path / f"{name}.csv", index=False)
        pd.DataFrame(dates).to_csv(tmp_path / f"{name} births.csv", index=False)
    (tmp_path / "list.csv").write_text("file,births\na.csv,a births.csv\nb.csv,b births.csv\n")
    assert [len(s.births) for s in fertlib.read_surveys(tmp_path / "list.csv")] == [1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file\nothr.dta\n", "names the file .*othr.dta.* Did you mean 'other.dta'.* own folder"),
        ("file,births\nother.dta,gone.csv\n", "gone.csv, which does not exist"),
        ("file,name\nother.dta,A\nrounds/old.dta,A\n", "two surveys called 'A'"),
        ("fille,name\nother.dta,A\n", "no column 'file'"),
        ("file,population\nother.dta,47.6\n", "row 2, column population"),
        ("file,cbr\nother.dta,0.031\n", "row 2, column cbr"),
    ],
)
def test_a_faulty_list_is_refused(typed, text, message):
    with pytest.raises(FertlibError, match=message):
        fertlib.read_surveys(typed(text))


def test_a_misspelled_column_is_pointed_out(typed):
    with pytest.warns(FertlibWarning, match="'contry' is not used. Did you mean 'country'"):
        fertlib.read_surveys(typed("file,contry\nother.dta,Borduria\n"))


def test_a_file_that_is_no_survey_is_left_out_with_a_warning(typed):
    with pytest.warns(FertlibWarning, match="Wrong is left out"):
        surveys = fertlib.read_surveys(typed("file,name\nlist.csv,Wrong\nother.dta,Right\n"))
    assert [survey.name for survey in surveys] == ["Right (simulated)"]


def test_options_of_one_survey_are_not_given_to_all(typed):
    with pytest.raises(FertlibError, match="'births' belongs to one survey"):
        fertlib.read_surveys(typed(LIST), births=Path("births.csv"))


def test_a_notebook_pairs_rounds_but_never_two_countries(typed, shown):
    loaded = fertlib.load_surveys(None, surveys=typed(LIST), needs=fertlib.tfr)
    assert [(a.name, b.name) for a, b in loaded.with_earlier(None)] == [
        ("Arcadia 2 (simulated)", "Arcadia 1 (simulated)")
    ]
    assert {k: len(v) for k, v in loaded.countries().items()} == {"Arcadia": 2, "Borduria": 1}
    with pytest.raises(FertlibError, match="a row for each round"):
        loaded.with_earlier("old.dta")
    unrelated = fertlib.load_surveys(None, surveys=typed("file\nother.dta\nrounds/old.dta\n"))
    assert unrelated.with_earlier(None) == []


def test_a_notebook_takes_files_or_a_list(typed):
    with pytest.raises(FertlibError, match="not both"):
        fertlib.load_surveys("x.dta", surveys=typed(LIST))
