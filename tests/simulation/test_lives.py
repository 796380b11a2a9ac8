"""Each dial does what its description says."""

import numpy as np
import pytest

from fertlib.simulation.lives import desired_size
from fertlib.simulation.sample import NEVER
from fertlib.simulation.scenarios import DIALS
from fertlib.survey.record import Wanted
from tests.simulation.builders import true_value, wave, waves

pytestmark = pytest.mark.slow
NO_CONTRACEPTION = {"limiting_use": 0, "spacing_use": 0}


def history(**dials):
    interview = wave(**dials).interview
    return interview.women, interview.lives


def test_births_fall_between_union_and_sterility_and_leave_time_for_a_pregnancy():
    women, lives = history()
    born = np.where(lives.child_born == NEVER, np.nan, lives.child_born)
    assert np.nanmin(born - women.first_union[:, None]) == 9
    assert np.nanmax(born - women.sterile_from[:, None]) <= 8
    gaps = np.diff(born)
    assert gaps[gaps > 0].min() == 10
    assert (lives.parity == (born <= 0).sum(axis=1)).all()
    assert (lives.living == ((born <= 0) & (lives.child_dies > 0)).sum(axis=1)).all()


def test_a_birth_is_unwanted_just_when_her_living_children_had_reached_her_desire():
    interview = wave("textbook", child_mortality=0.3).interview
    women, lives = interview.women, interview.lives
    desired = desired_size(women, lives, interview.dials, 0)
    for mother in np.flatnonzero(lives.parity)[:500]:
        born, dies = lives.child_born[mother], lives.child_dies[mother]
        for child in range(lives.parity[mother]):
            conception = born[child] - 9
            living = ((born <= conception) & (dies > conception)).sum()
            unwanted = lives.child_wanted[mother, child] == Wanted.NO_MORE
            assert unwanted == (living >= desired[mother])


def test_levels_are_those_of_the_dials():
    women, lives = history(union_age=22, desired_size=5, twins=0.1, child_mortality=0.25)
    assert np.median(women.first_union - women.born) / 12 == pytest.approx(22, abs=0.4)
    assert np.floor(women.desire).mean() == pytest.approx(5, abs=0.1)
    born = lives.child_born != NEVER
    twins = (born[:, 1:] & (np.diff(lives.child_born) == 0)).sum()
    assert twins / (born.sum() - twins) == pytest.approx(0.1, abs=0.01)
    assert (lives.child_dies[born] != NEVER).mean() == pytest.approx(0.25, abs=0.015)


def test_without_fetal_loss_first_births_follow_the_monthly_chance():
    women, lives = history(women=20_000, fetal_loss=0, fecundability=0.3, union_age=23)
    age = (women.first_union - women.born) / 12
    brides = (age >= 20) & (age < 28) & (women.first_union <= -9)
    brides &= women.sterile_from > women.first_union
    at_once = lives.child_born[brides, 0] == women.first_union[brides] + 9
    assert at_once.mean() == pytest.approx(0.3, abs=0.02)


def test_contraception_that_always_fails_is_no_contraception():
    _, failing = history(failure=1)
    _, none = history(**NO_CONTRACEPTION)
    assert failing.using.any() and not none.using.any()
    assert (failing.child_born == none.child_born).all()


@pytest.mark.parametrize(
    ("dial", "value", "measure", "sign"),
    [
        ("union_trend", 4, "wanted_tfr", -1),
        ("fetal_loss", 0.5, "unwanted_tfr", -1),
        ("postpartum_months", 24, "unwanted_tfr", -1),
        ("child_mortality", 0.4, "wanted_tfr", +1),
        ("limiting_use", 0.2, "unwanted_tfr", +1),
        ("spacing_use", 0.1, "percent_mistimed", +1),
        ("discontinuation", 0.3, "unwanted_tfr", +1),
    ],
)
def test_dials_move_the_truth_the_right_way(dial, value, measure, sign):
    before, after = (wave(**turned).truth() for turned in ({}, {dial: value}))
    ratio = true_value(after, "unwanted", measure) / true_value(before, "unwanted", measure)
    assert sign * (ratio - 1) > 0.1


@pytest.mark.parametrize("dial", [None, "desire_trend", "mind_changes"])
def test_only_a_trend_or_second_thoughts_change_her_desire(dial):
    turned = {dial: 1} if dial else {}
    later, earlier = (
        desired_size(i.women, i.lives, i.dials, i.month)
        for i in (w.interview for w in waves("textbook", design="panel", **turned))
    )
    change = later - earlier
    assert change.any() == (dial is not None)
    assert change.mean() == pytest.approx(0.3 if dial == "desire_trend" else 0, abs=0.04)


@pytest.mark.parametrize("end", ["low", "high"])
def test_the_ends_of_every_dial_together_give_a_survey(end):
    ends = {name: dial.metadata[end] for name, dial in DIALS.items()}
    for each in waves(women=100, design="panel", **ends):
        assert len(each.survey.women) == len(each.table) > 0
