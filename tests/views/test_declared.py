"""The views say what a table declares, and nothing where pandas has lost that."""

import io

import numpy as np
import pandas as pd
import pytest

import fertlib

pytestmark = pytest.mark.slow


def test_a_contribution_is_not_told_as_the_index(tables):
    table = tables["decomposition"][0].query("measure == 'implementation'")
    assert "implementation contributed" in fertlib.describe(table)
    assert "index" not in fertlib.describe(table)
    assert "contribution to the change" in fertlib.wide(table).attrs["caption"]
    assert "contribution to the change" in fertlib.plot(table).get_xlabel()


def test_a_change_is_not_told_as_a_contribution(tables):
    text = fertlib.describe(tables["trend"][0].query("measure == 'natural'"))
    assert "natural fertility changed by" in text and "contributed" not in text
    assert " points (95% CI" in fertlib.describe(tables["trend"][0].query("measure == 'cpr'"))


def test_a_trends_levels_are_levels(tables):
    text = fertlib.describe(tables["trend"][0].query("measure == 'tfr' and when == 'later'"))
    assert "in the later survey, the TFR is " in text


def test_neither_a_label_nor_a_size_makes_a_level_a_change(tables):
    table = tables["tfr by period"][0].head(1).assign(period="2010 to 2014", estimate=5.04)
    assert "the TFR is 5.04" in fertlib.describe(table)
    small = tables["supply_demand"][0].query("measure == 'natural'").assign(estimate=0.5)
    assert "natural fertility is 0.50" in fertlib.describe(small)


def test_a_users_measure_keeps_its_name_beside_ours(tables):
    own = tables["own"][0].head(1).assign(measure="wanted", estimate=0.87)
    joined = pd.concat([own, tables["tfr"][0]])
    assert " wanted is 0.870" in fertlib.describe(joined)
    joined.attrs["measures"] = tables["tfr"][0].attrs["measures"]
    assert list(fertlib.wide(joined))[::2] == ["TFR", "wanted"]
    assert "months" not in fertlib.describe(joined)


def test_nothing_is_claimed_of_rows_that_are_not_there(tables):
    text = fertlib.describe(tables["asfr"][0].query("age >= '35'"))
    assert "peak" not in text and "among the figures shown" in text


@pytest.mark.parametrize("rows", [slice(None), slice(1)])
def test_a_label_that_is_lost_is_blank_and_not_the_whole_survey(by_hand, rows):
    named = by_hand.replace({"region": {"North": "None"}})[rows]
    unmapped = by_hand.assign(region=by_hand["region"].where(by_hand["region"] != "North"))[rows]
    for table in (pd.read_csv(io.StringIO(named.to_csv(index=False))), unmapped):
        assert fertlib.wide(table).index[0] == "(blank)"
        assert fertlib.describe(table).startswith("In Simulated (region (blank)), ")


@pytest.mark.parametrize(
    ("kind", "rows", "column"),
    [("trend", "when == 'change'", "when"), ("unmet_need", "model == 1", "model")],
)
def test_a_measure_loses_its_name_with_its_dimension(tables, kind, rows, column):
    table = tables[kind][0].query(f"{rows} and measure == 'tfr'").drop(columns=column)
    assert ", tfr is " in fertlib.describe(table)


def test_a_contrast_is_never_told_as_a_level(tables):
    table = tables["contrast"][0].query("education == 'primary'")
    names_only = table.copy()
    names_only.attrs = {"measures": table.attrs["measures"]}
    for lost in (names_only, table.drop(columns=["reference", "p"])):
        assert "fertility rate" not in fertlib.describe(lost)


def test_a_user_can_declare_her_own_measure(by_hand):
    table = by_hand.head(1).assign(measure="x")
    table.attrs["measures"] = {"x": {"name": "Mean age", "unit": "years", "digits": 1}}
    assert "Mean age is 4.1 " in fertlib.describe(table)
    assert fertlib.plot(table).get_xlabel() == "Mean age (years)"
    table.attrs["measures"] = {"x": "Mean age"}
    with pytest.raises(fertlib.FertlibError, match="a dict for each measure"):
        fertlib.wide(table)


def test_the_window_is_the_one_used_and_is_not_claimed_for_current_use():
    survey = fertlib.simulate(women=2000).survey
    table = fertlib.supply_demand(survey, months=60, ages="15-44", variance="none")
    window = "the 60 months before the survey, with total rates at ages 15-44"
    for measure, stated in (("tfr", True), ("cpr", False)):
        rows = table[table["measure"] == measure]
        title = np.ravel(fertlib.plot(rows))[0].get_title().replace("\n", " ")
        for words in (title, fertlib.describe(rows), fertlib.wide(rows).attrs["caption"]):
            assert (window in words) == stated
