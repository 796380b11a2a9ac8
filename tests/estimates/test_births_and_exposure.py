"""The rows behind the rates."""

import pytest
from pytest import approx

import fertlib
from tests.estimates.cases import survey, woman


def test_a_woman_who_changes_age_group_worked_by_hand():
    # She turned 25 a year before the interview. Her births were at 23 and at 25.
    case = survey([woman(age=26 * 12, births=[30, 5], weight=2), woman(age=26 * 12, weight=1)])
    rows = fertlib.births_and_exposure(case).drop(columns=["survey", "flag"])
    assert rows.to_numpy().tolist() == [["20-24", 2, 6, 1, 4], ["25-29", 2, 3, 1, 2]]


def test_the_model_files_totals_agree_with_r_and_the_dhs_report(model_survey):
    rows = fertlib.births_and_exposure(model_survey, ["residence", "stratum", "cluster"])
    assert [rows.births.sum(), rows.woman_years.sum()] == approx([3529.046, 22998.150], abs=1e-3)
    years = rows.groupby("residence")[["unweighted_woman_years", "woman_years"]].sum().round()
    assert years.loc[["urban", "rural"]].to_numpy().tolist() == [[9270, 10346], [13591, 12652]]
    assert (rows["cluster"].nunique(), rows["stratum"].nunique()) == (217, 27)


@pytest.mark.parametrize("options", [{"months": 60}, {"periods": "2005-2009,2018-2022"}])
def test_they_give_the_rates_and_flags_of_an_ever_married_samples_groups(options):
    wives = fertlib.simulate(women=3000, ever_married=True).survey
    rates = fertlib.asfr(wives, "education", **options).dropna(subset="estimate")
    keys = [key for key in ("education", "period", "age") if key in rates]
    rows = fertlib.births_and_exposure(wives, ["education", "cluster"], **options)
    sums = rows.groupby(keys).agg({"births": "sum", "woman_years": "sum", "flag": "first"})
    both = rates.merge(sums.reset_index(), "left", keys, suffixes=("", " of rows"))
    assert list(1000 * both.births / both.woman_years) == approx(list(both.estimate))
    for flag in ("truncated ages", "part of period"):
        assert both["flag"].str.contains(flag).equals(both["flag of rows"].str.contains(flag))
