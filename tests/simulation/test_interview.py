"""Reporting faults change the answers, and never the lives."""

import numpy as np
import pandas as pd
import pytest

from tests.simulation.builders import wave

pytestmark = pytest.mark.slow
HONEST = wave("textbook").table


def told(**fault):
    faulty = wave("textbook", **fault)
    pd.testing.assert_frame_equal(faulty.truth(), wave("textbook").truth())
    return faulty.table


def test_calling_a_birth_wanted():
    table = told(calls_wanted=0.4)
    unwanted = (HONEST["m10_1"] == 3).fillna(False)
    assert (table["m10_1"][unwanted] == 1).mean() == pytest.approx(0.4, abs=0.07)
    assert table["m10_1"][~unwanted].equals(HONEST["m10_1"][~unwanted])
    assert table[["v602", "v613"]].equals(HONEST[["v602", "v613"]])


def test_raising_the_ideal():
    table = told(raises_ideal=1)
    assert (HONEST["v613"] < HONEST["v218"]).mean() > 0.1
    assert (table["v613"] == np.maximum(HONEST["v613"], HONEST["v218"])).all()
    assert table[["v602", "m10_1"]].equals(HONEST[["v602", "m10_1"]])


def test_ideals_that_are_not_numbers_and_undecided_women():
    table = told(non_numeric=0.3, undecided=0.2)
    assert (table["v613"] == 96).mean() == pytest.approx(0.3, abs=0.03)
    assert (table["v602"] == 2).mean() == pytest.approx(0.2, abs=0.03)


def test_an_honest_woman_wants_no_more_when_her_family_with_any_pregnancy_reaches_her_ideal():
    reached = HONEST["v218"] + HONEST["v213"] >= HONEST["v613"]
    assert (reached == (HONEST["v602"] == 3)).all()


def test_need_and_intention_agree_with_use():
    using = HONEST["v313"] > 0
    assert (using == HONEST["v626a"].isin([3, 4])).all()
    assert (using == HONEST["v362"].isna()).all()
    assert not (using & ((HONEST["v213"] == 1) | (HONEST["v502"] != 1))).any()


def test_idle_intentions():
    nobody_ready = {"limiting_use": 0, "spacing_use": 0}
    table = wave(idle_intention=0.6, **nobody_ready).table.query("v626a == 1")
    assert (table["v362"] == 2).mean() == pytest.approx(0.6, abs=0.06)
