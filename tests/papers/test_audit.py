"""Expected values are worked from the printed figures, without the library's equations."""

import math

import pytest

from fertlib import FertlibError, papers
from fertlib.equations import unwanted_births
from fertlib.papers.catalog import read_records
from fertlib.papers.printed import read_tables

pytestmark = pytest.mark.slow
NONE = math.nan
GHANA = ("unmet_need", "11.3", "Ghana", "Model 1")
KENYA = ("unmet_need", "11.3", "Kenya", "Model 1")
CELLS = [
    (("supply_demand", "1", "Total Egypt", "1980"), NONE, "input"),
    (("supply_demand", "1", "Total Egypt", "% change"), -81 / 5.04, "matches"),
    (("supply_demand", "4", "Total Egypt", "1980"), 1.65 / 3.78, "matches"),
    (("supply_demand", "4", "Rural Upper Egypt", "1980"), 0.25 / 1.73, "rounding"),
    (("supply_demand", "4", "Total Egypt", "% change"), 49.115, "differs"),
    (("supply_demand", "4", "Rural Upper Egypt", "% change"), 150.185, "rounding"),
    (("supply_demand", "5", "Senegal", "Implementation"), 0.3 / 1.1, "rounding"),
    (("supply_demand", "6", "Total Egypt", "Wanted"), 0.4458, "matches"),
    (("supply_demand", "6", "Total Egypt", "Natural"), -0.6981, "matches"),
    (("supply_demand", "6", "Total Egypt", "Implementation %"), 106.23 / 0.81, "matches"),
    (("excess_births", "1", "1980", "Natural"), 5.04 / (1 - 1.02 * 0.24), "rounding"),
    (("excess_births", "1", "% change", "Wanted"), -82 / 2.91, "differs"),
    (("excess_births", "3", "1980", "Wanted CBR"), 37.5 * 2.91 / 5.04, "matches"),
    (("excess_births", "3", "1980", "Excess births"), 663662 / 0.421 * 0.0158, "differs"),
    (("birth_intervals", "2", "4", "<1960"), NONE, "needs_microdata"),
    (("birth_intervals", "2", "4", "1960-64"), NONE, "differs"),
    (("birth_intervals", "8", "3, Q", "1965-69"), 0.9523, "matches"),
    (("birth_intervals", "8", "1, Q", "1975+"), 0.9465, "rounding"),
    (("birth_intervals", "8", "3, M", "1965-69"), NONE, "needs_microdata"),
    (("birth_intervals", "11", "23+, M", "1975+"), NONE, "differs"),
    (("birth_intervals", "11", "<18, Q", "1960-64"), NONE, "differs"),
    (("birth_intervals", "10", "18-20, Q", "1970-74"), NONE, "needs_microdata"),
    (("unmet_need", "11.1", "Kenya", "Model 4"), NONE, "needs_microdata"),
    (("unmet_need", "11.1", "Sudan (Northern)", "Model 4"), NONE, "differs"),
    (("unmet_need", "11.2", "Egypt", "Predicted TFR"), 7.178 - 0.0682 * 47.1, "matches"),
    (("unmet_need", "11.2", "Rwanda", "Model 3"), 6.2 - 0.0682 * 28.2, "matches"),
    (KENYA, 6.82 * 28.3 / 5.3, "rounding"),
    (GHANA, 6.82 * 25.6 / 5.5, "differs"),
    (("unwanted_births", "1", "Peru (2000)", "Prospective"), NONE, "needs_microdata"),
    (("unwanted_births", "3", "Peru (2000), Prospective", "Lower"), 46.5 - 1.96 * 1.12, "matches"),
    (("unwanted_births", "3", "Egypt (2003), Retrospective", "CV (%)"), 60 / 10.9, "rounding"),
    (("unwanted_births", "3", "Kenya (2003), Retrospective", "Estimate"), 20.7, "differs"),
]
QUOTES = [
    ("supply_demand", "urban_upper_rank", 3, "differs"),
    ("supply_demand", "unwanted_fell", 4, "matches"),
    ("supply_demand", "equation_a2", NONE, "differs"),
    ("excess_births", "cbr_1980", 37.5, "differs"),
    ("excess_births", "percent_unwanted_1991", 214 / 4.23, "differs"),
    ("excess_births", "countries_table", 2, "differs"),
    ("birth_intervals", "second_decline", 5.127 - 4.939, "matches"),
    ("birth_intervals", "last_age", 35, "differs"),
    ("birth_intervals", "doubled", 2, "rounding"),
    ("unmet_need", "model_4_between", 24, "differs"),
    ("unmet_need", "africa_tfr", 85.0 / 14, "matches"),
    ("unmet_need", "distance_kenya", 140 / 3.2, "matches"),
    ("unmet_need", "unexplained", 11.64, "matches"),
    ("unmet_need", "anomalies", 3, "differs"),
    ("unwanted_births", "example_prospective", 1700 / 37, "rounding"),
    ("unwanted_births", "largest_tfr_ratio", 1.27 / 0.66, "matches"),
    ("unwanted_births", "variants_differ", 5, "matches"),
    ("unwanted_births", "adjustment_7a", NONE, "matches"),
    ("unwanted_births", "trend_table", 4, "differs"),
    ("unwanted_births", "births_table", NONE, "differs"),
]


def quote(paper, key):
    (entry,) = (entry for entry in read_records(paper, "text.csv") if entry["key"] == key)
    return paper, "text", entry["description"], entry["section"]


def judged(place, **constants):
    rows = papers.audit(place[0], **constants).set_index(["paper", "table", "row", "column"])
    return rows.sort_index().loc[place]


@pytest.mark.parametrize(
    ("place", "recomputed", "verdict"),
    CELLS + [(quote(paper, key), *expected) for paper, key, *expected in QUOTES],
)
def test_known_values(audited, place, recomputed, verdict):
    assert audited.loc[place, "recomputed"] == pytest.approx(recomputed, rel=1e-4, nan_ok=True)
    assert audited.loc[place, "verdict"] == verdict


def test_every_legible_cell_and_quote_has_one_verdict_with_a_reason(audited):
    for name, paper in papers.PAPERS.items():
        counts = audited.loc[name].groupby("table").size().to_dict()
        cells = {n: papers.printed_table(name, n).count().sum() for n in read_tables(paper)}
        assert counts == {**cells, "text": len(read_records(name, "text.csv"))}
    assert audited.index.is_unique
    assert set(audited["verdict"]) == set(papers.VERDICTS)
    assert audited["note"].str.len().min() > 0


def test_what_is_not_recomputed_has_no_recomputed_value(audited):
    assert audited.query("verdict in ('input', 'needs_microdata')")["recomputed"].isna().all()


def test_a_misprint_in_any_kind_of_sound_cell_is_caught_and_not_copied(audited, reprint):
    sound = audited.query("verdict in ('matches', 'rounding') and table != 'text'")
    for place, row in sound.groupby(["paper", "table"]).sample(2, random_state=1).iterrows():
        paper, table, *cell = place
        original = read_tables(papers.PAPERS[paper])[table][tuple(cell)]
        reprint(*place, f"{original.value * 1.5 + 1:.{original.digits}f}")
        after = judged(place)
        assert (after["verdict"], after["recomputed"]) == ("differs", row["recomputed"]), place
        reprint(*place, original.text)


@pytest.mark.parametrize(
    ("text", "verdict"),
    # 6.82 × 28.3 / 5.3 = 36.42; the inputs allow 6.815 × 28.2 / 5.35 = 35.92 to 36.92.
    [("35.8", "differs"), ("35.9", "rounding"), ("36.4", "matches"), ("37.0", "differs")],
)
def test_the_verdict_turns_where_the_rounding_intervals_end(reprint, text, verdict):
    reprint(*KENYA, text)
    assert judged(KENYA)["verdict"] == verdict


def test_more_printed_digits_narrow_what_rounding_allows(reprint):
    reprint("unmet_need", "11.2", "Kenya", "Current TFR", "5.300")
    assert judged(KENYA)["verdict"] == "differs"


@pytest.mark.parametrize(
    ("place", "text", "verdict"),
    [
        (("birth_intervals", "2", "4", "1960-64"), ".8900", "needs_microdata"),
        (("birth_intervals", "3", "3", "1960-64"), ".9124", "differs"),
        (("birth_intervals", "8", "3, M", "1965-69"), "23.4", "differs"),
        (("birth_intervals", "8", "3, T", "1965-69"), "34.4", "differs"),
        (("birth_intervals", "11", "23+, M", "1975+"), "25.5", "needs_microdata"),
        (("birth_intervals", "11", "<18, Q", "1960-64"), ".950", "needs_microdata"),
        (("unmet_need", "11.1", "Sudan (Northern)", "Model 4"), "19.7", "needs_microdata"),
        (("unmet_need", "11.1", "Peru", "Model 1"), "72.1", "differs"),
        (("excess_births", "2", "Mali", "Wanted"), "7.1", "differs"),
    ],
)
def test_bounds_and_cross_checks_follow_the_printed_cell(reprint, place, text, verdict):
    reprint(*place, text)
    assert judged(place)["verdict"] == verdict


def test_the_algebra_is_checked_against_the_equations(monkeypatch):
    monkeypatch.setattr(unwanted_births, "one_survey_trend", unwanted_births.two_survey_trend)
    assert judged(quote("unwanted_births", "adjustment_7b"))["verdict"] == "differs"


@pytest.mark.parametrize(
    ("place", "constants"),
    [
        (KENYA, {"slope": 0.075}),
        (("unmet_need", "11.2", "Egypt", "Predicted TFR"), {"intercept": 7.5}),
        (quote("unmet_need", "distance_kenya"), {"replacement": 3}),
        (("excess_births", "1", "1980", "Natural"), {"effectiveness": 1.18}),
    ],
)
def test_another_constant_changes_the_verdict(audited, place, constants):
    assert audited.loc[place, "verdict"] != "differs"
    assert judged(place, **constants)["verdict"] == "differs"


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"slop": 0.07}, "Did you mean 'slope'"),
        ({"slope": "0.07"}, "must be a number"),
        ({"slope": -0.0682}, "above 0"),
        ({"slope": math.nan}, "above 0"),
    ],
)
def test_bad_constants_are_refused(constants, message):
    with pytest.raises(FertlibError, match=message):
        papers.audit("unmet_need", **constants)


def test_a_distance_that_another_replacement_level_leaves_undefined_is_no_agreement():
    turkey = judged(quote("unmet_need", "distance_turkey"), replacement=2.6)
    assert turkey["verdict"] == "differs"
    assert "nan" not in turkey["note"]
