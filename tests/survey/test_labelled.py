"""A survey as labelled frames, and its summary in Jupyter."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.figure import Figure

import fertlib
from fertlib.survey.doubts import PARITY
from tests.survey.builders import INTERVIEW, rows

pytestmark = pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
MOTHER = {"v011": 1021, "v509": 1261, "v502": 1, "v313": 3, "v602": 3, "v613": 2, "v025": 1}
TWINS = {"b3_01": 1310, "b3_02": 1310, "b3_03": 1280, "b5_01": 1, "b5_02": 0, "b5_03": 1}
SINGLE = {"v011": INTERVIEW - 200, "v502": 0, "v602": 9, "v613": 96, "v025": 2}


@pytest.fixture
def survey():
    return fertlib.read_survey(rows(MOTHER | TWINS, SINGLE))


def test_two_women_worked_by_hand(survey):
    women, births = survey.labelled()
    expected = {
        "born": pd.Timestamp("1985-01-01"),
        "interview": pd.Timestamp("2015-06-01"),
        "first_union": pd.Timestamp("2005-01-01"),
        "age": 30,
        "age_group": "30-34",
        "age_at_first_union": 20,
        "children_ever_born": 3,
        "living_children": 2,
        "residence": "urban",
        "preference": "no more",
        "using": True,
        "ideal": 2,
    }
    assert women.loc[0, list(expected)].to_dict() == expected
    assert women.loc[1, ["first_union", "preference", "ideal", "using"]].isna().all()
    assert women["in_union"].dtype == bool
    assert list(births["date"].dt.strftime("%Y-%m")) == ["2006-08", "2009-02", "2009-02"]
    columns = ["mother", "order", "mother_age", "months_ago", "months_since_previous"]
    np.testing.assert_array_equal(
        births[columns], [[0, 1, 21, 106, np.nan], [0, 2, 24, 76, 30], [0, 3, 24, 76, 0]]
    )


def test_the_model_file_agrees_with_its_own_summary_columns(model_survey):
    women, births = model_survey.labelled(["v012", "v201", "v602", "v613"])
    assert (women["age"] == women["v012"]).all()
    assert (women["children_ever_born"] == women["v201"]).all()
    assert women["v602"].cat.categories[0] == "have another"
    assert (women["v613"] == 96).any() and not (women["ideal"] == 96).any()
    assert (births["residence"].to_numpy() == women["residence"][births["mother"]]).all()


def test_changing_the_frames_leaves_the_survey_alone(survey):
    women, _ = survey.labelled()
    women.loc[:, "weight"] = 0.0
    assert survey.women["weight"].all()


def test_histories_cut_short_give_no_counts_of_births(survey):
    cut = replace(survey, unavailable={PARITY: "Only recent births are listed."})
    with pytest.warns(fertlib.FertlibWarning, match="Only recent births"):
        women, births = cut.labelled()
    assert not {"children_ever_born", "living_children", "order"} & {*women, *births}


def test_seaborn_draws_them():
    women, births = fertlib.simulate(women=300).survey.labelled()
    first, second, third = Figure().subplots(3)
    sns.barplot(women, x="age_group", y="using", hue="residence", errorbar=None, ax=first)
    sns.histplot(births, x="date", hue="wanted", weights="weight", bins=10, ax=second)
    sns.countplot(women, x="intends", ax=third)
    assert [label.get_text() for label in first.get_xticklabels()][:2] == ["15-19", "20-24"]
    assert second.patches and len(third.patches) == 2


def test_the_summary_in_jupyter_is_escaped_and_holds_aggregates(survey):
    page = replace(survey, name="<script>$x$")._repr_html_()
    assert "&lt;script&gt;<span>$</span>x" in page and "<script>" not in page
    assert "2, aged 16–30" in page


@pytest.mark.parametrize(
    ("ideal", "wanted"),
    [(1, [True, False, False]), (2, [True, True, False]), (3, [True] * 3), (96, [True] * 3)],
)
def test_births_beyond_her_ideal_worked_by_hand(ideal, wanted):
    """The elder twin died at 6 months, so was living when the younger was conceived."""
    survey = fertlib.read_survey(rows(MOTHER | TWINS | {"v613": ideal, "b7_02": 6, "b6_02": 206}))
    assert list(survey.labelled()[1]["wanted_by_ideal"]) == wanted


def test_a_missing_ideal_makes_births_unwanted_and_one_not_asked_leaves_them_blank():
    births = [MOTHER | TWINS | {"v613": ideal} for ideal in (99, np.nan, 5)]
    wanted = fertlib.read_survey(rows(*births)).labelled()[1]["wanted_by_ideal"]
    assert list(wanted) == [False] * 3 + [pd.NA] * 3 + [True] * 3


def test_the_retrospective_method_by_birth_order_is_that_of_a_separate_program(model_survey):
    births = model_survey.labelled()[1]
    assert births.query("months_ago > 60")["wanted_by_mother"].isna().all()  # not asked
    births = births.query("months_ago < 30")
    order = births["order"].clip(upper=7)
    unwanted = births["weight"] * ~births["wanted_by_mother"]
    percent = 100 * unwanted.groupby(order).sum() / births["weight"].groupby(order).sum()
    assert list(percent.round(3)) == [1.013, 1.309, 0.521, 2.663, 6.141, 6.094, 11.958]


def test_the_ideal_method_by_birth_order_is_that_of_a_separate_program(model_survey):
    births = model_survey.labelled()[1].query("months_ago < 30")
    order = births["order"].clip(upper=7)
    unwanted = births["weight"] * ~births["wanted_by_ideal"]
    percent = 100 * unwanted.groupby(order).sum() / births["weight"].groupby(order).sum()
    assert list(percent.round(3)) == [0, 0.632, 1.134, 4.287, 12.230, 18.357, 32.554]


def test_the_frames_give_table_6_5_of_the_model_report(model_survey):
    women, births = model_survey.labelled()
    births["order"] = births.groupby(["mother", "date"])["order"].transform("min")  # twins
    pregnancies = women[women["pregnant"]].eval("order = children_ever_born + 1")
    pregnancies["wanted"] = pregnancies["pregnancy_wanted"]
    both = pd.concat([births.query("months_ago < 60"), pregnancies], ignore_index=True)
    answer = both["wanted"].cat.add_categories("missing").fillna("missing")
    table = pd.crosstab(both["order"].clip(upper=4), answer, both["weight"], aggfunc="sum")
    assert list(table.sum(axis=1).round()) == [1486, 1285, 1024, 2792]
    assert (100 * table.div(table.sum(axis=1), axis=0)).round(1).to_numpy().tolist() == [
        [71.6, 25.7, 1.4, 1.3],
        [90.5, 7.6, 0.9, 1.1],
        [92.0, 6.5, 0.8, 0.8],
        [87.4, 6.4, 5.5, 0.7],
    ]


def test_the_mothers_answers_by_birth_order_are_those_of_a_separate_program(model_survey):
    births = model_survey.labelled()[1]
    assert births.query("months_ago > 60")["wanted_by_mother"].isna().all()
    births = births.query("months_ago < 30")
    order = births["order"].clip(upper=7)
    unwanted = births["weight"] * ~births["wanted_by_mother"].astype(bool)
    percent = 100 * unwanted.groupby(order).sum() / births["weight"].groupby(order).sum()
    assert list(percent.round(3)) == [1.013, 1.309, 0.521, 2.663, 6.141, 6.094, 11.958]
