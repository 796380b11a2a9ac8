"""Quick seeded versions of the bias study."""

from functools import cache

import pytest

import fertlib
from fertlib.simulation.studies.bias import BASELINE, Setting, measure_bias
from fertlib.simulation.studies.results import stored
from tests.simulation.builders import true_value, wave

pytestmark = pytest.mark.slow


@cache
def measured(**change):
    return measure_bias([Setting(change=change)], runs=2, women=8000)


def bias(measure="percent_unwanted", **change):
    return measured(**change).query("measure == @measure").set_index("estimator")["bias"]


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")  # small groups are flagged
@pytest.mark.parametrize("by", [None, "education"])
def test_with_true_answers_what_can_be_counted_equals_the_truth(by):
    simulation = fertlib.simulate("textbook", women=3000)
    survey, truth = simulation.survey, simulation.truth_for(by=by)
    counted = {
        "tfr": fertlib.tfr(survey, by),
        "asfr": fertlib.asfr(survey, by),
        "unwanted": fertlib.unwanted(survey, by, method="retrospective"),
        "supply_demand": fertlib.supply_demand(survey, by).query("measure == 'cpr'"),
    }
    for indicator, estimates in counted.items():
        joined = estimates.merge(truth[truth["indicator"] == indicator])
        assert len(joined) == len(estimates)
        assert joined["estimate"].tolist() == pytest.approx(joined["truth"].tolist(), rel=1e-9)


def test_an_ever_married_sample_gives_the_tfr_of_all_women():
    simulation = fertlib.simulate("egypt-1991", women=3000)
    joined = fertlib.tfr(simulation.survey).merge(simulation.truth.query("indicator == 'tfr'"))
    # The factors are rounded to whole percents.
    assert joined["estimate"].tolist() == pytest.approx(joined["truth"].tolist(), rel=0.005)


def test_where_their_assumptions_hold_the_main_estimators_are_near_the_truth():
    assert bias()[["ideal", "one-survey", "two-survey", "panel"]].abs().max() < 1.5


def test_each_reporting_fault_hides_its_share_from_one_method():
    def found(**faults):
        told = wave("textbook", 10_000, **faults)
        table = fertlib.unwanted(told.survey, variance="none").set_index("method")
        percents = table.query("measure == 'percent_unwanted'")["estimate"]
        return percents / true_value(told.truth(), "unwanted", "percent_unwanted")

    assert found(calls_wanted=0.5).tolist() == pytest.approx([0.5, 1, 1], abs=0.08)
    assert found(raises_ideal=1)["ideal"] < 0.25  # a child's death can leave her over it
    assert found(raises_ideal=1)["prospective"] == pytest.approx(1, abs=0.08)
    assert found(non_numeric=0.3).tolist() == pytest.approx([1, 0.7, 1], abs=0.12)


def test_changing_minds_mislead_the_prospective_estimator():
    assert bias(mind_changes=0.6)["one-survey"] > 4


def test_child_deaths_raise_it_unless_corrected():
    found = bias(child_mortality=0.35)
    assert found["without B3"] > found["one-survey"] + 1


def test_a_trend_pushes_the_two_variants_apart_and_its_corrections_push_back():
    found = bias(desire_trend=-2.0)
    assert found["two-survey"] < -5 and found["one-survey"] > 2
    assert found["two-survey with 7a"] > found["two-survey"] + 5
    assert found["one-survey with 7b"] < found["one-survey"] - 1


def test_giving_later_births_their_own_order_closes_the_gap_between_age_and_order():
    gap = bias("difference", months=60)
    assert gap["one-survey minus age-parity"] > 2 * abs(gap["one-survey minus age-order"])


@pytest.mark.parametrize("change", [{}, {"desire_trend": -2.0}, {"mind_changes": 0.6}], ids=str)
def test_the_stored_results_still_describe_the_estimators(change):
    keys = ["scenario", "changed", "value", "estimator", "measure"]
    both = measured(**change).merge(stored("bias"), on=keys, suffixes=("", "_stored"))
    assert len(both) == len(measured(**change)) and set(both["scenario"]) == {BASELINE}
    # A quarter of the runs doubles the Monte Carlo error; allow four of those.
    assert ((both["bias"] - both["bias_stored"]).abs() <= 8 * both["mc_error_stored"] + 1e-4).all()
