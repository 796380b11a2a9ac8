"""The years, ages, months of waiting and clusters that a figure really rests on."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import fertlib
from tests.estimates.cases import frame, random_frame, survey, value, woman


@pytest.mark.parametrize("indicator", [fertlib.tfr, fertlib.asfr, fertlib.cumulative_fertility])
def test_a_period_that_runs_past_the_fieldwork_is_flagged(model_survey, indicator):
    table = indicator(model_survey, periods="2010-2014,2015-2019,2010+", ages="15-39")
    flagged = table["flag"].str.contains("part of period")
    assert flagged.equals(table["period"] == "2015-2019")


def test_so_is_a_cohort_of_intervals(model_survey):
    table = fertlib.intervals(model_survey, periods="2010-2014,2012-2016", orders=2)
    assert table["flag"].str.contains("part of period").equals(table["period"] == "2012-2016")


@pytest.mark.parametrize(("past_oldest", "truncated"), [(50, ["45-49"]), (55, [])])
def test_ages_are_truncated_by_the_surveys_own_limit(past_oldest, truncated):
    ages = np.resize(np.arange(15 * 12, past_oldest * 12), 1000)
    table = fertlib.asfr(survey([woman(age, [9] * (age % 2)) for age in ages]), periods="2012-2014")
    assert list(table["age"][table["flag"].str.contains("truncated ages")]) == truncated


def test_a_longer_horizon_tells_postponing_from_stopping(model_survey):
    # The shares are from a separate program.
    options = {"periods": "2000-2004", "orders": 2, "follow_to_interview": True}
    five, ten = (fertlib.intervals(model_survey, **options, horizon=h) for h in (60, 120))
    assert [value(ten, "quintum"), value(ten, "b120")] == approx([0.8109, 0.9314], abs=5e-5)
    pd.testing.assert_frame_equal(ten[:5], five[:5])
    curve = fertlib.birth_function(model_survey, **options, horizon=120)
    assert value(ten, "median") == approx(np.interp(0.9314 / 2, curve.estimate, curve.month), 1e-3)
    short = fertlib.intervals(model_survey, **options, horizon=30)
    assert list(short.attrs["measures"]) == ["b12", "b24", "median", "trimean", "b30"]
    assert value(short, "b30") == approx(value(curve, "birth_function", month=30))


def test_a_horizon_past_the_end_of_following_is_blank_with_the_remedy(model_survey):
    with pytest.warns(fertlib.FertlibWarning, match="Set follow_to_interview"):
        table = fertlib.intervals(model_survey, periods="2000-2004", orders=2, horizon=120)
    assert table.set_index("measure")["estimate"][["b84", "b120", "median"]].isna().all()


def own_use(group):
    return {"cpr": 100 * group.mean(group.women.using, among=group.women.in_union)}


@pytest.mark.parametrize(
    "indicator",
    [fertlib.supply_demand, fertlib.unmet_need, lambda s, **k: fertlib.estimate(s, own_use, **k)],
)
def test_degrees_of_freedom_follow_the_denominator(indicator):
    # Twelve clusters in four strata, but wives in only five clusters of two: R's degf gives 3.
    women = random_frame(1, 900)
    women["v502"] = np.where(women["v021"].isin([1, 2, 3, 5, 6]), 1, 2)
    table = indicator(fertlib.read_survey(women), interval="bounded")
    share, se, high = (value(table, "cpr", column) / 100 for column in ("estimate", "se", "high"))
    reach = stats.t.ppf(0.975, 3) * se / (share * (1 - share))
    assert np.log(high / (1 - high)) == approx(np.log(share / (1 - share)) + reach)


@pytest.mark.parametrize(
    ("each_age", "oldest", "flag"),
    [
        (41, 41, "too few cases"),  # 123 woman-years in the average age group
        (42, 42, "few cases"),
        (83, 83, "few cases"),  # 249
        (84, 84, ""),
        (120, 25, ""),
        (120, 24, "few cases"),  # one age group is nearly empty
    ],
)
def test_a_tfr_is_judged_by_its_average_age_group(each_age, oldest, flag):
    women = [woman(12 * age, [9]) for age in range(19, 45, 5)] * each_age
    table = fertlib.tfr(fertlib.read_survey(frame(women + [woman(12 * 49)] * oldest)))
    marks = value(table, "tfr", "flag").split("; ")
    assert [mark for mark in marks if "few cases" in mark] == [flag] * bool(flag)
