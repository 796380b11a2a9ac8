"""The notebook on unwanted births, and the lesson on a known truth."""

import pytest
from pytest import approx

from fertlib.cli import main
from tests.notebooks.running import run
from tests.simulation.builders import as_mics, wave

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("values", [{}, {"months": 48, "max_parity": 3}], ids=str)
def test_the_estimator_by_hand_equals_the_librarys(values):
    names = run("unwanted_births", "by-hand", **values).names
    assert 15 < names["by_hand"] == approx(names["by_library"], rel=1e-12)


def test_an_assumed_drift_gives_its_point_on_the_curve():
    tables = run("unwanted_births", "survey", drift=-1, variance="none").tables
    curve = tables["survey_drift"].astype({"drift": int}).set_index("drift")["estimate"]
    assert curve.diff().min() > 1
    headline = tables["survey_table_1"].set_index("method").loc["prospective"]
    assert headline["estimate"] == approx(curve[-1]) and "drift assumed" in headline["flag"]


def test_a_mics_file_gives_two_methods_with_their_flags(tmp_path):
    women, births = as_mics(wave("below-replacement").table)
    women.to_csv(tmp_path / "wm.csv", index=False)
    births.to_csv(tmp_path / "bh.csv", index=False)
    tables = run("unwanted_births", "survey", survey=tmp_path / "wm.csv", variance="none").tables
    flags = tables["survey_table_1"].set_index("method")["flag"]
    assert list(flags.index) == ["retrospective", "prospective"]
    assert "last births" in flags["retrospective"] and "sensitive to drift" in flags["prospective"]


def test_a_survey_with_no_preferences_still_gives_the_other_methods(tmp_path):
    wave().table.drop(columns="v602").to_csv(path := tmp_path / "survey.csv", index=False)
    tables = run("unwanted_births", "survey", survey=path, variance="none").tables
    assert set(tables["survey_table_1"]["method"]) == {"retrospective", "ideal"}
    assert "survey_drift" not in tables


def test_the_lesson_marks_a_survey_that_has_no_ideal_number():
    answers = run("known_truth", scenario="below-replacement", women=2000).names["answers"]
    assert list(answers["method"]) == ["retrospective", "prospective"]


def test_the_three_methods_by_order_and_appendix_a1_are_a_separate_programs(shared):
    path = shared / "surveys" / "ZZIR62FL.DTA"
    tables = run("unwanted_births", "survey", survey=path, by=None, variance="none").tables
    by_order = tables["survey_methods_by_order"].groupby("method")["estimate"].agg(list)
    retrospective = [1.013, 1.309, 0.521, 2.663, 6.141, 6.094, 11.958]
    assert by_order["retrospective"] == approx(retrospective, abs=5e-4)
    assert by_order["ideal"] == approx([0, 0.632, 1.134, 4.287, 12.230, 18.357, 32.554], abs=5e-4)
    assert len(by_order["prospective"]) == 7
    several = tables["survey_several_births"].set_index("window")["estimate"]
    assert list(several[["30 months", "36 months", "60 months"]].round(2)) == [7.24, 11.21, 36.08]
    official = tables["survey_official"].set_index("measure")["estimate"]
    assert official["wanted_tfr"] == approx(4.271, abs=5e-4)


def test_us_mothers_of_one_come_to_want_no_more_as_time_passes(shared):
    folder = shared / "surveys" / "nsfg"
    files = {"survey": folder / "women_2002.csv.gz", "by": None, "variance": "none"}
    reading = {"births": folder / "births_2002.csv.gz"}
    tables = run("unwanted_births", "survey", **files, reading=reading).tables
    first = tables["survey_no_more_since_birth"].query("`children born` == '1'")
    assert list(first["estimate"].round()) == [14, 23, 34, 43]
    # A doubt about the children's deaths does not touch their mothers' answers.
    answers = tables["survey_methods_by_order"].query("method == 'retrospective'")
    assert not answers["flag"].str.contains("answers lacking").any()


def test_regional_means_are_of_the_countries_that_have_both_methods(tmp_path):
    for name, words in {"a": [], "b": ["--seed", "2"], "c": ["--mics-questions"]}.items():
        main(["simulate", "-o", str(tmp_path / f"{name}.dta"), "--women", "2000", *words])
    rows = "file,country,region\na.dta,A,South\nb.dta,B,South\nc.dta,C,North\n"
    (path := tmp_path / "list.csv").write_text(rows, encoding="utf-8")
    tables = run("unwanted_births", "survey", surveys=path, by=None, variance="none").tables
    each = tables["survey_table_1"].pivot(index="survey", columns="method", values="estimate")
    each = each.dropna()
    means = tables["survey_regions"].set_index(["region", "measure"])["estimate"]
    assert list(means.index.unique("region")) == [
        "South (2 countries)",
        "All regions (2 countries)",
    ]
    assert means["South (2 countries)"].to_dict() == approx(
        {
            "ideal": each.ideal.mean(),
            "prospective": each.prospective.mean(),
            "difference": (each.prospective - each.ideal).mean(),
            "ratio": (each.prospective / each.ideal).mean(),
        }
    )
