"""What the fourth lesson's prose says of its simulated surveys is true of them."""

import pytest
from pytest import approx

from tests.notebooks.running import run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def lesson():
    return run("real_or_chance")


def test_few_of_the_equal_groups_are_called_different(lesson):
    assert 1 <= lesson.names["misses"].sum() <= 5  # of 40, where 2 are expected


def test_the_capital_and_the_coast_overlap_and_yet_differ(lesson):
    levels = lesson.names["levels"].set_index("region")
    assert levels.high["Capital"] > levels.low["Coast"]
    assert lesson.names["regions"].set_index("region").low["Coast"] > 0


def test_the_formula_for_independent_groups_holds_for_regions_and_not_for_wealth(lesson):
    ratio = lesson.names["errors"].eval("`By the formula` / `By contrast`").to_numpy()
    assert ratio[:4] == approx(1)
    assert min(ratio[4:]) < 0.97 and max(ratio[4:]) > 1.03


def test_the_gap_seems_to_narrow_but_not_clearly(lesson):
    last = lesson.names["narrowing"].iloc[-1]
    assert last.low < last.estimate < 0 < last.high
