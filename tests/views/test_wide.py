import pandas as pd
import pytest

import fertlib
from fertlib.estimates.measures import declare
from fertlib.views.saving.data import unpacked


def test_brackets_asterisks_and_a_sign_for_any_other_flag(by_hand):
    frame = fertlib.wide(by_hand)
    assert type(frame) is pd.DataFrame and frame.columns.name == "Simulated"
    assert frame["TFR"].to_dict() == {
        "North": "4.13 [3.60, 4.60]",
        "South": "(3.00) [2.50, 3.50]",
        "East": "*",
        "West": "5.00†,‡ [4.50, 5.75]",
    }
    for key in ("( ) Few cases.", "* Too few cases.", "† Out of range.", "‡ A new doubt."):
        assert key in frame.attrs["note"]


def test_the_whole_survey_joined_before_its_groups_is_named(by_hand):
    whole = by_hand.head(1).drop(columns="region")
    frame = fertlib.wide(pd.concat([whole, by_hand]))
    assert list(frame.index) == ["Whole survey", "North", "South", "East", "West"]
    saved = unpacked(frame.attrs["data"])
    assert list(saved.columns[:3]) == ["survey", "region", "measure"]
    assert saved["region"][0] == "Whole survey"


def test_the_caption_gives_measure_unit_survey_and_window(by_hand):
    by_hand.attrs["window"] = "the 12 months before the survey"
    assert fertlib.wide(by_hand).attrs["caption"] == (
        "TFR (births per woman) by region: Simulated, for the 12 months before the survey"
    )


def test_intervals_can_be_left_out_and_digits_chosen(by_hand):
    frame = fertlib.wide(by_hand, intervals=False, digits=1)
    assert list(frame["TFR"]) == ["4.1", "(3.0)", "*", "5.0†,‡"]
    assert "confidence interval" not in frame.attrs["note"]
    with pytest.raises(fertlib.FertlibError, match="digits must be"):
        fertlib.wide(by_hand, digits=-1)


def test_no_footnote_explains_a_sign_that_marks_no_figure(by_hand):
    flags = ["", "few cases; not estimable", "too few cases; out of range", ""]
    frame = fertlib.wide(by_hand.assign(flag=flags, estimate=[4, None, 9, 5]))
    assert list(frame["TFR"])[1:3] == ["–", "*"]
    assert "†" not in frame.attrs["note"] and "( )" not in frame.attrs["note"]


def test_rows_keep_the_users_order_and_added_figures_are_no_labels(by_hand):
    table = by_hand.sort_values("estimate").assign(cv=lambda rows: rows.se / rows.estimate)
    frame = fertlib.wide(table.reset_index())
    assert list(frame.index) == ["South", "North", "West", "East"]
    assert fertlib.wide(table.set_index(["survey", "region"])).equals(frame)


@pytest.mark.slow
def test_any_labels_can_go_across(tables, by_hand):
    demand = tables["unmet_need"][1].query("measure in ['cpr', 'demand']")
    frame = fertlib.wide(demand, across="model")
    assert list(frame["Use or demand (%)"]) == ["Now", *(f"Model {n}" for n in range(1, 5)), "mine"]
    assert fertlib.wide(by_hand, across="region").shape == (1, 4)
    with pytest.raises(fertlib.FertlibError, match="Did you mean 'region'"):
        fertlib.wide(by_hand, across="regoin")


@pytest.mark.slow
def test_a_users_measure_is_not_taken_for_ours_of_the_same_name(tables):
    frame = fertlib.wide(tables["own"][0])
    assert list(frame.columns) == ["median", "cpr"]
    assert frame["cpr"].str.fullmatch(r"0\.\d{3} \[.*").all()


def test_a_group_may_have_a_dimensions_name(by_hand):
    table = by_hand.rename(columns={"region": "age"})
    assert list(fertlib.wide(table).index) == list(table["age"])


@pytest.mark.slow
def test_the_table_that_a_report_saves_reads_as_it_did(tables):
    table = pd.concat([tables["tfr"][0], tables["tfr"][2]])
    frame = fertlib.wide(table)
    assert frame.index[0] == ("Whole survey", "")
    assert fertlib.wide(unpacked(frame.attrs["data"])).equals(frame)


def test_a_bounded_interval_is_no_doubt_and_gets_no_sign(by_hand):
    frame = fertlib.wide(by_hand.head(1).assign(flag="bounded interval"))
    assert frame["TFR"].item() == "4.13 [3.60, 4.60]"
    assert "bounded" in frame.attrs["note"]


def test_models_are_saved_under_the_names_that_release_1_0_gave_them():
    table = pd.DataFrame({"model": pd.array([None, 1, 4]), "estimate": [5.0, 3.0, 4.0]})
    frame = fertlib.wide(
        declare(table.assign(measure=["current_tfr", "tfr", "tfr"]), "", ["model"])
    )
    saved = unpacked(frame.attrs["data"])
    assert list(saved["model"]) == ["Now", "Model 1", "Model 4"]
    assert set(saved["measure"]) == {"tfr"}
