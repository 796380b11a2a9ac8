import pandas as pd
import pytest

import fertlib
from fertlib.estimates.measures import declare


def test_groups_are_told_with_their_flags_but_not_on_too_few_cases(by_hand):
    assert fertlib.describe(by_hand).splitlines() == [
        "In Simulated (North), the TFR is 4.13 (95% CI 3.60 to 4.60).",
        "In Simulated (South), the TFR is 3.00 (95% CI 2.50 to 3.50; few cases).",
        "In Simulated (West), the TFR is 5.00 (95% CI 4.50 to 5.75; out of range; a new doubt).",
        "In Simulated, across the 3 groups shown, the TFR runs from 3.00 (95% CI "
        "2.50 to 3.50; few cases) for South to 5.00 (95% CI 4.50 to 5.75; out of range; a new "
        "doubt) for West.",
        "Left out for too few cases: 1 of the 4 estimates.",
    ]
    assert "though the two intervals overlap" in fertlib.describe(by_hand.iloc[[0, 3]])


def test_it_prints_well_and_a_label_stays_text(by_hand):
    findings = fertlib.describe(by_hand.assign(survey="<b>$5\nto $9</b>"))
    assert isinstance(findings, str) and repr(findings) == str(findings)
    assert len(findings.splitlines()) == findings._repr_html_().count("<p>") == 5
    assert "&lt;b&gt;<span>$</span>5 to" in findings._repr_html_()


def test_of_many_places_the_lowest_and_highest_are_told():
    table = declare(pd.DataFrame({"region": list("ABCDEFG"), "measure": "tfr"}))
    assert fertlib.describe(table.assign(estimate=[3, 7, 4, 1, 5, 6, 2])).splitlines() == [
        "In D, the TFR is 1.00.",
        "In B, the TFR is 7.00.",
        "Across the 7 places shown, the TFR runs from 1.00 for D to 7.00 for B. Between them are "
        "2.00 for G, 3.00 for A, 4.00 for C, 5.00 for E and 6.00 for F.",
    ]


def test_a_change_between_periods_is_called_clear_only_beyond_sampling_error():
    table = pd.DataFrame({"order": [1, 2, 3] * 2, "period": ["2000-2004"] * 3 + ["2005+"] * 3})
    table = table.assign(measure="quintum", estimate=[0.9, 0.8, 0.7, 0.85, 0.7, 0.3], se=0.02)
    declare(table, "", ["order", "period"])
    text = fertlib.describe(table.assign(flag=["", "", "few cases", "", "", ""]).iloc[::-1])
    assert text.endswith(
        "fell at birth order 2 (from 0.800 to 0.700); it showed no clear change at birth order 1; "
        "it cannot be judged at birth order 3."
    )


@pytest.mark.slow
def test_a_decompositions_terms_are_not_told_as_levels(tables):
    for table in (tables["decomposition"][0], tables["their change"][0]):
        assert "contributed" in fertlib.describe(table.query("measure != 'change'"))


def test_a_row_with_no_method_among_rows_that_have_one():
    table = pd.DataFrame({"method": [None, "ideal"], "measure": ["tfr", "wanted_tfr"]})
    declare(table, "", ["method"])
    assert fertlib.describe(table.assign(estimate=[4, 3])).splitlines() == [
        "In this table, the TFR is 4.00.",
        "In this table, the wanted TFR is 3.00 by the ideal number of children.",
    ]


def test_with_age_controls_the_groups_that_fell_are_counted():
    cells = [["2000-2004", "2005+"], [2, 3], ["<20", "20+"]]
    table = pd.MultiIndex.from_product(cells, names=["period", "order", "age"]).to_frame(False)
    later = [0.6, 0.7, 0.9, 0.79]  # the gap's error is 0.028, so it must pass 0.055
    table = table.assign(measure="quintum", estimate=[0.8] * 4 + later, se=0.02)
    text = fertlib.describe(declare(table, "", ["order", "period", "age"]))
    assert text.endswith(
        "fell in 2, rose in 1 and showed no clear change in 1 of the 4 groups of the same birth "
        "order and age."
    )


def test_rates_with_and_without_periods_are_not_told_as_a_trend():
    table = pd.DataFrame({"period": [None, "2005-2009"], "measure": "tfr", "estimate": [4, 5]})
    declare(table, "", ["period"])
    assert fertlib.describe(table.assign(survey="S")).splitlines() == [
        "In S, the TFR is 4.00.",
        "In S, the TFR is 5.00 in 2005-2009.",
    ]


def test_every_group_is_told_after_its_survey_and_then_the_window(by_hand):
    by_hand.attrs["window"] = "the month before the survey"
    table = by_hand.assign(flag=["", "", "out of range", ""], estimate=[4.125, 3, 4.5, 5])
    lines = fertlib.describe(pd.concat([table.head(1).drop(columns="region"), table])).splitlines()
    assert lines[0] == "In Simulated, the TFR is 4.13 (95% CI 3.60 to 4.60)."
    assert lines[1].endswith("Between them are 4.13 for North and 4.50 (out of range) for East.")
    assert lines[2] == "These figures are for the month before the survey."


@pytest.mark.slow
def test_one_place_in_two_years_is_not_two_places(tables):
    text = fertlib.describe(tables["places"][0].query("region == 'A'"))
    assert "A, 2000" in text and "A, 2010" in text and "places" not in text


def test_changes_over_different_periods_each_have_their_own():
    table = pd.DataFrame({"region": ["A", "B"], "period": ["1990 to 2000", "2005 to 2010"]})
    table = declare(table.assign(measure="tfr", estimate=[-2, -1]), "", ["period"], kind="change")
    assert fertlib.describe(table).endswith(
        "the change in the TFR runs from −2.00 for A from 1990 to 2000 to −1.00 for B from 2005 "
        "to 2010."
    )


def test_an_impossible_count_is_not_told_as_fewer_births():
    survey = fertlib.simulate("late-transition", women=2000).survey
    table = fertlib.excess_births(survey, cbr=30, population=1e6, constant=2)
    text = fertlib.describe(table)
    assert "fewer births" not in text and "out of range" in text


def test_a_flag_is_explained_as_a_table_or_a_footnote_spells_it():
    few, near = map(fertlib.flag_meaning, ["few cases", "TFR near replacement"])
    assert few and near
    assert fertlib.flag_meaning("Few cases; TFR near replacement") == f"{few} {near}"
