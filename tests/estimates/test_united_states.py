"""The prospective estimator on two real surveys of low fertility, where it fails, and says so."""

import re
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibWarning
from fertlib.estimates import flags
from tests.estimates.cases import value

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def nsfg(shared):
    folder = shared / "surveys" / "nsfg"
    return {
        year: fertlib.read_survey(
            folder / f"women_{year}.csv.gz", births=folder / f"births_{year}.csv.gz"
        )
        for year in (2002, 2012)
    }


def orders_flagged(table, flag):
    rows = table[(table["measure"] == "percent_unwanted") & table["flag"].str.contains(flag)]
    return set(rows["order"])


@pytest.mark.parametrize("variance", [None, "jackknife", "linearized", "none"])
@pytest.mark.parametrize(("year", "percent"), [(2002, 4.7), (2012, 4.8)])
def test_the_estimate_is_kept_and_flagged_when_asked_for_alone(nsfg, year, percent, variance):
    with pytest.warns(FertlibWarning, match="mothers themselves call clearly more"):
        table = fertlib.unwanted(nsfg[year], method="prospective", variance=variance)
    assert value(table, "percent_unwanted") == approx(percent, abs=0.05)
    assert table["flag"].str.contains(flags.BELOW_ANSWERS).all()


@pytest.mark.parametrize("year", [2002, 2012])
def test_the_flag_agrees_with_the_interval_of_the_difference(nsfg, year):
    for method, below in {"prospective": True, "prospective-age-parity": False}.items():
        table = fertlib.unwanted(nsfg[year], method=["retrospective", method], compare=True)
        assert value(table, "difference") < 0
        assert (value(table, "difference", "high") < 0) == below
        flag = value(table, "percent_unwanted", "flag", method=method)
        assert (flags.BELOW_ANSWERS in flag) == below
        assert not value(table, "percent_unwanted", "flag", method="retrospective")


@pytest.mark.parametrize("year", [2002, 2012])
def test_first_and_second_births_are_held_at_zero_with_no_interval(nsfg, year):
    table = fertlib.unwanted_by_order(nsfg[year])
    assert orders_flagged(table, flags.HELD) == {"1", "2", "6", "7+"}
    held = table[table["flag"].str.contains(flags.HELD)]
    assert (held["measure"] == "percent_unwanted").all() and (held["estimate"] == 0).all()
    assert held[["se", "low", "high"]].isna().all(axis=None)
    assert not held["flag"].str.contains(flags.BOUNDED).any()
    assert (
        value(table, "unlimited", "high", order="2")
        < 0
        < value(table, "unlimited", "se", order="2")
    )


@pytest.mark.parametrize("months", [12, 30, 60])
def test_no_window_hides_the_drift_of_the_total_or_of_third_births(nsfg, months):
    options = {"months": months, "variance": "none"}
    table = fertlib.unwanted(
        nsfg[2002], method=["prospective", "prospective-age-parity"], **options
    )
    assert table["flag"].str.contains(flags.DRIFT).all()
    # Third births move by under 6 points themselves, but give a third of the total's move.
    assert "3" in orders_flagged(fertlib.unwanted_by_order(nsfg[2002], **options), flags.DRIFT)


def no_more_by_time_since_first_birth(survey):
    """Among the mothers of one who give N: those under 45 years less the window."""
    women, births = survey.labelled()
    women["ago"] = births.groupby("mother")["months_ago"].min()
    young = survey.women["interview"] - survey.women["born"] < 45 * 12 - 30
    mothers = women[young.to_numpy() & (women["children_ever_born"] == 1)]
    since = pd.cut(mothers["ago"], [0, 15, 30, 60, 120], right=False)
    weights = mothers["weight"].groupby(since, observed=True).sum()
    no_more = mothers["weight"] * (mothers["preference"] == "no more")
    return list(100 * no_more.groupby(since, observed=True).sum() / weights)


def test_the_manual_gives_these_surveys_results_with_their_credit(nsfg):
    page = (Path(__file__).resolve().parents[2] / "docs" / "unwanted.md").read_text("utf-8")
    rows = re.findall(r"\| (−?[\d.]+) \| (−?[\d.]+) \|\n", page)
    methods = ["retrospective", "prospective", "prospective-age-parity"]
    for survey, printed in zip(nsfg.values(), zip(*rows, strict=True), strict=True):
        table = fertlib.unwanted(survey, method=methods, variance="none")
        orders = fertlib.unwanted_by_order(survey, variance="none")
        found = [value(table, "percent_unwanted", method=method) for method in methods]
        found += [value(orders, "unlimited", order=order) for order in "12"]
        found += no_more_by_time_since_first_birth(survey)
        assert list(printed) == [f"{each:.1f}".replace("-", "−") for each in found]
    assert "National Center for Health Statistics" in page
