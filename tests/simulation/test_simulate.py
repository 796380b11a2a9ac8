"""The samples, the truth, and the public function."""

from hashlib import sha256

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError
from fertlib.simulation.scenarios import DIALS, SCENARIOS
from tests.simulation.builders import true_value, wave, waves

pytestmark = pytest.mark.slow


def test_results_are_the_same_everywhere():
    """If the model is changed on purpose, pin the new digest and rerun notebooks and evidence."""
    digest = sha256()
    for scenario, design in [("mid-transition", "two"), ("egypt-1980", "panel")]:
        for each in waves(scenario, women=2000, design=design):
            digest.update(each.table.to_csv(index=False, lineterminator="\n").encode())
            digest.update(" ".join(map(float.hex, each.truth()["truth"])).encode())
    assert digest.hexdigest()[:16] == "a98fbd3e1d8822bf"


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_every_scenario_gives_a_whole_simulated_survey(scenario):
    survey = fertlib.simulate(scenario, women=1234).survey
    assert survey.simulated and "simulated" in survey.name.lower()
    assert (len(survey.women), survey.year) == (1234, SCENARIOS[scenario].year)
    assert survey.ever_married == SCENARIOS[scenario].ever_married
    answers = "first_union in_union pregnant pregnancy_wanted preference using unmet_need wanted"
    survey.require("all", *answers.split(), "age_at_death")
    in_dhs_only = {survey.has(name) for name in ("ideal", "intends", "unexposed")}
    assert in_dhs_only == {not SCENARIOS[scenario].mics_questions}


def test_below_replacement_has_late_unions_and_the_skips_of_mics():
    low = wave("below-replacement")
    table = low.table
    assert true_value(low.truth(), "tfr", "tfr") < 2.1
    assert table.query("25 <= v012 < 30")["v509"].isna().mean() > 0.5
    assert (table["v602"].notna() == (table["v502"] == 1)).all()
    assert (table["m10_1"].notna() == (table["v008"] - table["b3_01"] < 24).fillna(False)).all()
    assert (table["b3_02"] == table["b3_01"])[table["m10_2"].notna()].all()


def test_seeds_give_different_women():
    assert not wave(seed=1).table["v011"].equals(wave(seed=2).table["v011"])


def test_weights_restore_the_shares_of_the_strata():
    table = wave(women=20_000).table
    urban = table["v025"] == 1
    assert urban.mean() > 0.43
    assert np.average(urban, weights=table["v005"]) == pytest.approx(0.4, abs=0.01)
    assert table["v005"].mean() == pytest.approx(1e6, rel=0.02)


@pytest.mark.parametrize(
    ("by", "high", "low"),
    [
        ("residence", "rural", "urban"),
        ("region", "Drylands", "Capital"),
        ("education", "no education", "higher"),
        ("wealth", "poorest", "richest"),
    ],
)
def test_groups_differ(by, high, low):
    tfr = wave().truth(by).query("indicator == 'tfr' and measure == 'tfr'").set_index(by)["truth"]
    assert tfr[high] > tfr[low] + 0.5


def test_neighbours_are_alike():
    table = wave("textbook").table.query("v022 == 6")
    between = table.groupby("v001")["v613"].transform("mean").var() / table["v613"].var()
    assert between > 2 / SCENARIOS["textbook"].cluster_size  # chance alone gives half of this


@pytest.mark.parametrize(("factor", "group"), [("awfactt", "v000"), ("awfacte", "v106")])
def test_all_women_factors_restore_the_women_left_out(factor, group):
    married = wave(ever_married=True)
    table, women = married.table, married.interview.women
    assert table["v509"].notna().all() and len(women.id) > 1.2 * len(table)
    restored = (table["v005"] / 100 * table[factor]).groupby(table[group]).sum()
    listed = np.bincount(women.education * (group == "v106"), women.weight)
    assert restored.to_numpy() == pytest.approx(listed, rel=0.005)


def test_a_second_survey_leaves_the_first_alone_and_holds_other_women():
    later, earlier = waves(design="two", gap_months=60)
    assert later.table.equals(wave().table)
    assert (later.survey.year, earlier.survey.year) == (2020, 2015)
    both = later.table.merge(earlier.table, on="caseid")
    assert (both["v011_x"] == both["v011_y"]).mean() < 0.02


def test_three_rounds_are_of_one_population_whose_fertility_falls():
    rounds = fertlib.simulate(women=4000, rounds=3, gap_months=60).surveys
    assert [(one.name, one.year) for one in rounds] == [
        (f"Simulated {year}", year) for year in (2010, 2015, 2020)
    ]
    for one, same in zip(rounds[1:], waves(design="two", gap_months=60)[::-1], strict=True):
        assert one.women.equals(same.survey.women)
    table = fertlib.tfr(rounds, variance="none").query("measure == 'tfr'")
    assert table["estimate"].is_monotonic_decreasing
    for group in ("region", "residence", "education", "wealth"):
        assert len({frozenset(one.column(group)) for one in rounds}) == 1
    ages = [(one.women["interview"] - one.women["born"]).to_numpy() for one in rounds]
    assert (ages[0] == ages[1]).mean() < 0.02  # each round draws its own women


def test_the_help_gives_every_dial_with_its_default():
    for name, dial in DIALS.items():
        assert (
            f"{name} : {dial.type.__name__}, default {dial.default}\n" in fertlib.simulate.__doc__
        )
    assert all(f'"{name}"' in fertlib.simulate.__doc__ for name in SCENARIOS)


def test_a_panel_meets_the_same_women_again():
    later, earlier = waves(design="panel")
    both = earlier.table.merge(later.table, on="caseid", validate="1:1")
    assert len(both) == (earlier.table["v012"] < 47).sum()
    assert both["v011_x"].equals(both["v011_y"]) and both["v001_x"].equals(both["v001_y"])
    assert set(both["v008_y"] - both["v008_x"]) == {36}
    since = (both.filter(regex=r"b3_\d+_y").gt(both["v008_x"], axis=0)).sum(axis=1)
    assert (both["v201_y"] - both["v201_x"] == since).all()


def test_the_truth_adds_up_and_follows_the_window():
    simulation = fertlib.simulate(women=2000)
    truth = simulation.truth_for(months=60)
    parts = [true_value(truth, "unwanted", f"{kind}_tfr") for kind in ("wanted", "unwanted")]
    assert sum(parts) == pytest.approx(true_value(truth, "tfr", "tfr"))
    assert set(truth["months"]) == {60} and set(simulation.truth["months"]) == {30, 36}
    assert simulation.earlier is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scenario": "egypt1980"}, "Did you mean 'egypt-1980'"),
        ({"call_wanted": 0.1}, "Did you mean 'calls_wanted'"),
        ({"calls_wanted": 45}, "0.25, not 25"),
        ({"failure": float("nan")}, "from 0 to 1"),
        ({"desired_size": "3"}, "must be a number"),
        ({"ever_married": "false"}, "True or False"),
        ({"ever_married": pd.NA}, "True or False"),
        ({"women": 10**9}, "from 100 to 1,000,000"),
        ({"women": 500.5}, "whole number"),
        ({"seed": -1}, "seed must be"),
        ({"design": "three"}, "one, two, panel"),
        ({"rounds": 6, "gap_months": 60}, "60 months apart, must be a whole number from 1 to 5"),
        ({"rounds": 3, "design": "panel"}, "has two rounds"),
    ],
)
def test_bad_settings_are_refused(arguments, message):
    with pytest.raises(FertlibError, match=message):
        fertlib.simulate(**arguments)


def test_the_truth_is_split_only_by_known_groups():
    with pytest.raises(FertlibError, match="Did you mean 'region'"):
        fertlib.simulate(women=100).truth_for(by="regions")
