"""An assumed drift in preferences, and the flag on estimates that a small one would overturn."""

import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibError, FertlibWarning
from fertlib.estimates import flags
from tests.estimates.cases import NO_MORE, survey, value, woman
from tests.simulation.builders import wave

pytestmark = pytest.mark.slow


def tunisian_fourth_births():
    """1,000 mothers of three, then and now: N = 85.8%, v = 78.9% and B = 7.0%."""
    three = [150, 120, 90]
    stopped = [woman(420, three, v602=NO_MORE)] * 789 + [woman(420, three)] * 141
    joined = [woman(420, [150, 120, 9], v602=NO_MORE)] * 69 + [woman(420, [150, 120, 9])]
    others = [woman(420, [150, 120]), *(woman(age) for age in range(180, 600, 2))]
    return survey([*stopped, *joined, *[woman(420, [*three, 9])] * 70, *others])


def flagged(table, flag=flags.DRIFT):
    return table[table["flag"].str.contains(flag)]


def test_a_point_of_drift_moves_tunisias_fourth_births_by_14():
    mothers = tunisian_fourth_births()
    with pytest.warns(FertlibWarning, match="cannot be trusted"):
        plain = fertlib.unwanted_by_order(mothers, variance="none")
    assert value(plain, "percent_unwanted", order="4") == approx(98.6, abs=0.05)
    assert flags.DRIFT in value(plain, "percent_unwanted", "flag", order="4")
    assert set(flagged(plain)["measure"]) == {"unlimited", "percent_unwanted"}
    moved = fertlib.unwanted_by_order(mothers, drift=-1, variance="none")
    # Section VII gives 7a's adjustment as c (2 − B) / 2B.
    assert value(moved, "percent_unwanted", order="4") == approx(100 * 6.9 / 7 - 1.93 / 0.14)
    assert flags.ASSUMED_DRIFT in value(moved, "percent_unwanted", "flag", order="4")
    assert value(moved, "want_no_more", order="4") == approx(85.8)


def test_an_order_over_100_percent_is_held_there_with_no_interval():
    # 7a adds 2 × 1.93 / 0.14 points to 98.6.
    table = fertlib.unwanted_by_order(tunisian_fourth_births(), drift=2, replicates=20)
    assert value(table, "unlimited", order="4") == approx(126.1, abs=0.05)
    held = flagged(table.query("order == '4'"), flags.HELD)
    assert held[["measure", "estimate"]].to_numpy().tolist() == [["percent_unwanted", 100]]
    assert held[["se", "low", "high"]].isna().all(axis=None)


def test_an_order_at_which_nobody_wants_to_stop_is_zero_and_not_held():
    first = fertlib.unwanted_by_order(wave("textbook").survey, variance="none").query(
        "order == '1'"
    )
    assert value(first, "unlimited") == 0 and flagged(first, flags.HELD).empty


@pytest.mark.parametrize("months", [12, 60])
def test_the_window_does_not_decide_the_flag(months):
    for scenario, sensitive in {"late-transition": True, "mid-transition": False}.items():
        women = wave(scenario, 10_000).survey
        table = fertlib.unwanted(women, method="prospective", months=months, variance="none")
        assert flagged(table).empty != sensitive


def test_true_answers_and_steady_wishes_are_seldom_flagged_as_below_what_mothers_say():
    # The two methods then estimate the same thing, so the rule should fire 1 time in 40.
    tables = [
        fertlib.unwanted(wave("textbook", seed=seed).survey, "region", method="prospective")
        for seed in range(1, 9)
    ]
    percents = [table.query("measure == 'percent_unwanted'") for table in tables]
    assert sum(len(flagged(rows, flags.BELOW_ANSWERS)) for rows in percents) <= 3  # of 40


def test_below_replacement_every_prospective_figure_is_flagged_and_no_other():
    methods = ["retrospective", "prospective", "prospective-age-parity"]
    table = fertlib.unwanted(wave("below-replacement").survey, method=methods, compare=True)
    assert set(table.drop(flagged(table).index)["method"]) == {"retrospective"}
    assert "retrospective" not in set(flagged(table)["method"])


@pytest.mark.parametrize("by", [None, "residence", "region", "wealth"])
def test_the_model_file_is_not_flagged(model_survey, by):
    for indicator in (fertlib.unwanted, fertlib.unwanted_by_order):
        assert flagged(indicator(model_survey, by, variance="none")).empty
    assert flagged(fertlib.unwanted(model_survey, by), flags.BELOW_ANSWERS).empty


@pytest.mark.parametrize("scenario", ["pre-transition", "mid-transition", "egypt-1991"])
@pytest.mark.parametrize("women", [300, 4000])
def test_high_fertility_samples_are_not_flagged(scenario, women):
    for indicator in (fertlib.unwanted, fertlib.unwanted_by_order):
        assert flagged(indicator(wave(scenario, women).survey, variance="none")).empty


def test_drift_moves_wanted_and_unwanted_fertility_apart_and_leaves_other_methods():
    less, more = (fertlib.unwanted(wave().survey, drift=c, variance="none") for c in (-1, 1))
    change = (more["estimate"] - less["estimate"]).groupby([less["method"], less["measure"]]).sum()
    assert change["prospective", "unwanted_tfr"] > 0.05
    assert change["prospective", "wanted_tfr"] == approx(-change["prospective", "unwanted_tfr"])
    assert not change[["retrospective", "ideal"]].any()
    assert set(flagged(more, flags.ASSUMED_DRIFT)["method"]) == {"prospective"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"drift": 50}, "from -20 to 20"),
        ({"drift": "1"}, "must be a number"),
        ({"drift": 1, "trend": True, "earlier": "first.dta"}, "only one"),
    ],
)
def test_a_drift_that_cannot_be_meant_is_refused(options, message):
    with pytest.raises(FertlibError, match=message):
        fertlib.unwanted("survey.dta", **options)


@pytest.mark.parametrize("indicator", [fertlib.unwanted, fertlib.unwanted_by_order])
def test_a_table_tells_the_window_and_drift_that_it_used(indicator):
    used = indicator(wave().survey, drift=1, variance="none").attrs["options"]
    assert (used["months"], used["drift"]) == (30, 1)


def test_the_command_takes_a_negative_drift(cli, tmp_path):
    wave().table.to_csv(path := tmp_path / "survey.csv", index=False)
    result = cli("estimate", "unwanted", path, "--drift", "-0.5", "--variance", "none")
    assert result.code == 0 and flags.ASSUMED_DRIFT in result.out
