"""The profile: the DHS Program's own tables, and what a reader is told of each kind of file."""

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from pytest import approx

from tests.report.builders import run_module

pytestmark = pytest.mark.slow
# The DHS Program's report on its model file, model-transcribed: Tables 5.2, 6.6 and 7.12.1.
MEASURES = ["tfr", "wanted_tfr", "spacing", "limiting", "cpr", "demand_satisfied", "wives"]
PUBLISHED = {
    "urban": [3.5, 3.2, 16.6, 8.9, 25.7, 50.2, 1886],
    "rural": [5.7, 5.1, 16.4, 8.3, 13.0, 34.5, 3386],
    "no education": [5.6, 5.0, 15.1, 8.9, 15.2, 38.8, 3688],
    "primary": [5.0, 4.7, 19.4, 8.1, 18.3, 40.0, 693],
    "secondary or higher": [2.9, 2.7, 19.8, 7.3, 26.6, 49.6, 891],
    "Total": [4.7, 4.3, 16.4, 8.5, 17.5, 41.3, 5273],
}
# Its Table 6.5: wanted then, later, no more, missing, and the weighted number.
PLANNING = [
    [71.6, 25.7, 1.4, 1.3, 1486],
    [90.5, 7.6, 0.9, 1.1, 1285],
    [92.0, 6.5, 0.8, 0.8, 1024],
    [87.4, 6.4, 5.5, 0.7, 2792],
]


@pytest.fixture(scope="module")
def report(tmp_path_factory, shared):
    """Two US rounds, the model file, a file of dates alone, and a survey with MICS's questions."""
    folder, files = tmp_path_factory.mktemp("profiles"), shared / "surveys"
    low = ["simulate", "-o", folder / "low.dta", "--scenario", "below-replacement"]
    assert run_module("fertlib", *low, "--women", "3000").returncode == 0
    us = [
        [files / f"nsfg/{part}_{year}.csv.gz" for part in ("women", "births")]
        for year in (2012, 2002)
    ]
    rows = [
        ["US 2012", "US", *us[0], 314e6, 12.6],
        ["US 2002", "US", *us[1]],
        ["Model", "Model", files / "ZZIR62FL.DTA", None, 7e6, 35],
        ["Dates", "Dates", files / "EMIR70.csv"],
        ["Low", "Low", folder / "low.dta"],
    ]
    listed = pd.DataFrame(rows, columns=["name", "country", "file", "births", "population", "cbr"])
    listed.to_csv(folder / "list.csv", index=False)
    words = ["report", "profile", "--surveys", folder / "list.csv", "-p", "by", "region"]
    done = run_module("fertlib", *words, "-o", folder / "report")
    assert done.returncode == 0, done.stderr
    return folder / "report"


def page(report, name):
    return BeautifulSoup((report / f"{name}.html").read_text("utf-8"), "html.parser")


def words(report, name):
    return " ".join(page(report, name).main.get_text().split())


def table(report, name):
    return pd.read_csv(report / "tables" / f"{name}.csv").fillna({"flag": ""})


@pytest.mark.parametrize("group", PUBLISHED)
def test_it_gives_the_dhs_programs_figures_to_the_printed_digit(report, group):
    both = [table(report, f"profile_2_model_{name}") for name in ("fertility", "family_planning")]
    rows = pd.concat(both).query("group == @group").set_index("measure").loc[MEASURES]
    digits = [1] * 6 + [0]
    assert list(map(round, rows["estimate"], digits)) == PUBLISHED[group]
    assert not rows["flag"].str.contains("few cases").any()


def test_it_gives_the_dhs_programs_planning_status(report):
    status = table(report, "profile_2_model_planning_status")
    assert status.iloc[:4, 1:].to_numpy().tolist() == PLANNING
    assert "Were recent births planned?" in words(report, "profile_2_model")


def test_the_summary_leads_with_the_official_figures_and_covers_the_groups_asked_for(report):
    said = [p.get_text() for p in page(report, "profile_2_model")("p", "finding")]
    assert "4.7 children" in said[0] and "36 months" in said[0]
    assert "they would have 4.3" in said[1]
    assert "17.5% of married women" in said[2] and "25.0%" in said[2]
    assert "By region, total fertility runs from 3.1 to 5.5" in " ".join(said)
    assert len(said) <= 6


def test_the_change_between_rounds_is_that_of_rs_survey_package(report):
    change = table(report, "profile_1_us_change").set_index("measure").loc["tfr"]
    assert [change.estimate, change.se] == approx([-0.314283, 0.11220], abs=5e-6)
    assert "Since 2002, total fertility fell by 0.3" in words(report, "profile_1_us")
    assert "What has changed?" not in words(report, "profile_2_model")


def test_an_impossible_figure_is_no_headline(report):
    # Bongaarts's formula makes −7% of US fertility unwanted.
    said = words(report, "profile_1_us")
    assert "cannot be counted here" in said and "births a year are unwanted" not in said
    assert "unwanted fertility between 0.1 and 0.2 births" in said
    # 35 births per 1,000 among 7 million people, of which (4.718 − 4.067) / 4.718 are unwanted.
    assert "About 33,8" in words(report, "profile_2_model")


def test_a_file_of_dates_gives_its_tfr_and_names_what_it_lacks_in_words(report):
    said = words(report, "profile_3_dates")
    assert "Women have 2.4 children" in said
    assert "who uses contraception" in said and "v313, v626a, v362" in said
    assert "What could change?" not in said


def test_the_index_compares_the_countries_under_headings_in_words(report):
    compared = page(report, "index").find("div", "table")
    headings = [cell.get_text() for cell in compared.thead("th")]
    assert "Wanted fertility rate, by mothers' answers, 24 months" in headings
    assert not any("_" in heading for heading in headings)
    assert "36 months" in compared.get_text()
    assert len(compared.tbody("tr")) == 5


@pytest.mark.parametrize("name", ["1_us", "2_model", "3_dates", "4_low"])
def test_it_never_speaks_to_a_programmer(report, name):
    said = words(report, f"profile_{name}")
    assert [word for word in ("Shift+Tab", "fertlib.", " nan", "Exercise") if word in said] == []
    assert ("simulated" in said) == (name == "4_low")
