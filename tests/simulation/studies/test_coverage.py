"""A quick seeded version of the coverage study, and its parts."""

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.estimates.catalogue import INDICATORS
from fertlib.simulation.chance import Chance
from fertlib.simulation.studies.coverage import ANALYSES, Analysis, measure_coverage, summarize
from fertlib.simulation.studies.resampling import Population, ever_married
from fertlib.simulation.studies.results import stored
from tests.simulation.builders import wave

pytestmark = pytest.mark.slow


def test_the_intervals_of_the_main_figures_cover():
    analyses = [Analysis("supply-demand"), Analysis("unwanted", "", {"replicates": 100})]
    table = measure_coverage(samples=100, clusters=100, population=10_000, analyses=analyses)
    assert len(table) == 17
    assert table["coverage"].mean() == pytest.approx(95, abs=3)
    assert table["se_to_sd"].between(0.8, 1.25).all()


def test_every_indicator_is_studied_and_stored():
    table = measure_coverage(samples=3, clusters=100, population=4000)
    studied = {(each.indicator, each.variant) for each in ANALYSES}
    assert {indicator for indicator, _ in studied} == set(INDICATORS) - {"births-and-exposure"}
    for results in (table, stored("coverage")):
        assert set(zip(results["indicator"], results["variant"], strict=True)) == studied
    assert stored("coverage")["samples"].median() >= 500


def test_summary_of_a_worked_case():
    target = pd.Series({"varies": 10.0, "certain": 0.0})
    varies = [(9, 1, 7, 11, 1), (13, 1, 11, 15, 0), (11, 1, 9, 13, 1), (50, *[np.nan] * 3, 0)]
    results = np.array([[row, (0, 0, 0, 0, 0)] for row in varies])
    assert summarize(target, results).to_dict("index") == {
        "varies": pytest.approx(
            {
                "target": 10,
                "samples": 3,
                "coverage": 200 / 3,
                "mc_error": 100 * (2 / 27) ** 0.5,
                "bias_in_sd": 0.5,
                "se_to_sd": 0.5,
                "flagged": 200 / 3,
                "silent_misses": 100 / 3,
            }
        )
    }


def test_taking_every_cluster_twice_keeps_the_estimate_and_halves_the_variance():
    survey = wave().survey
    twice = Population(survey).sample(np.repeat(np.arange(survey.women["cluster"].max() + 1), 2))
    once, doubled = (fertlib.tfr(each, "residence") for each in (survey, twice))
    assert doubled["estimate"].tolist() == pytest.approx(once["estimate"].tolist())
    assert (doubled["se"] / once["se"]).tolist() == pytest.approx([0.5**0.5] * 4, rel=0.03)
    assert twice.column("woman_id").is_unique


def test_draws_keep_the_strata_and_reach_every_cluster():
    survey = wave().survey
    population, strata = Population(survey), survey.women.groupby("cluster")["stratum"].first()
    draws = [population.draw(len(strata), Chance(str(k))) for k in range(20)]
    assert strata[draws[0]].value_counts().to_dict() == strata.value_counts().to_dict()
    assert set(np.concatenate(draws)) == set(strata.index)


def test_keeping_the_ever_married_leaves_the_tfr_as_it_was():
    survey = wave().survey
    married = ever_married(survey)
    assert len(married.women) < 0.8 * len(survey.women)
    # Factors by single year of age blur the month of birth a little.
    expected = fertlib.tfr(survey)["estimate"].tolist()
    assert fertlib.tfr(married)["estimate"].tolist() == pytest.approx(expected, rel=0.005)
