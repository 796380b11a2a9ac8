"""What must hold for any survey, tried on seeded random ones."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fertlib
from fertlib.estimates.indicators.unwanted import METHODS
from tests.estimates.cases import INTERVIEW, frame, random_frame, value, woman

pytestmark = pytest.mark.slow
ONE_SURVEY = {
    "tfr": fertlib.tfr,
    "asfr": fertlib.asfr,
    "cumulative": fertlib.cumulative_fertility,
    "unwanted": partial(fertlib.unwanted, compare=True),
    "by age": partial(fertlib.unwanted, method="prospective-age"),
    "supply": fertlib.supply_demand,
    "excess": partial(fertlib.excess_births, cbr=30, population=1000),
    "need": partial(fertlib.unmet_need, replacement=0),
    "intervals": partial(fertlib.intervals, orders="1-2", periods="1990-2010"),
}


@pytest.fixture(scope="module", params=[1, 2])
def women(request):
    return random_frame(request.param, 1500)


@pytest.fixture(scope="module")
def earlier():
    return random_frame(3, 1500, INTERVIEW - 48)


def run(indicator, women, **options):
    return indicator(fertlib.read_survey(women), **options)


@pytest.mark.parametrize("name", ONE_SURVEY)
@pytest.mark.parametrize("design", [[], ["v021", "v022"]], ids=["clusters", "no clusters"])
def test_row_order_and_the_scale_of_weights_change_nothing(women, name, design):
    women = women.drop(columns=design)
    changed = women.sample(frac=1, random_state=0).assign(v005=lambda rows: rows["v005"] * 0.037)
    options = {"by": "education", "replicates": 40}
    expected, found = (run(ONE_SURVEY[name], rows, **options) for rows in (women, changed))
    pd.testing.assert_frame_equal(found, expected, rtol=1e-8)


def dropping_each_cluster(women, strata):
    """Each replicate's share of the variance and its data, by the definition."""
    for cluster, stratum in strata.groupby(women["v021"]).first().items():
        n = women.loc[strata == stratum, "v021"].nunique()
        if n > 1:
            rescaled = women.assign(
                v005=women["v005"] * np.where(strata == stratum, n / (n - 1), 1)
            )
            yield (n - 1) / n, rescaled[women["v021"] != cluster]


@pytest.fixture(scope="module")
def replicates():
    women = random_frame(4, 2500)
    dropped = dropping_each_cluster(women, women["v022"])
    return fertlib.read_survey(women), [(f, fertlib.read_survey(rows)) for f, rows in dropped]


def test_dhs_errors_of_a_groups_rates_drop_its_own_clusters_as_one_stratum():
    women = random_frame(4, 2500)
    rural = women[women["v025"] == 2]
    fast = run(fertlib.asfr, women, by="residence", variance="dhs").query("residence == 'rural'")
    squares = sum(
        factor * (run(fertlib.asfr, rows)["estimate"].to_numpy() - fast["estimate"]) ** 2
        for factor, rows in dropping_each_cluster(rural, 0 * rural["v022"])
    )
    assert list(fast["se"]) == approx(list(np.sqrt(squares)), rel=1e-7, abs=1e-10)


@pytest.mark.parametrize("name", ONE_SURVEY)
def test_the_fast_jackknife_equals_dropping_clusters_one_by_one(replicates, name):
    # Each residence lies in half of the clusters, so this tests domains too.
    whole, surveys = replicates
    indicator = partial(ONE_SURVEY[name], by="residence")
    fast = indicator(whole, variance="jackknife")
    squares = sum(
        factor * (indicator(survey, variance="none")["estimate"] - fast["estimate"]) ** 2
        for factor, survey in surveys
    )
    assert list(fast["se"]) == approx(list(np.sqrt(squares)), rel=1e-7, abs=1e-10)


def test_the_bootstrap_recovers_the_textbook_variance_of_a_stratified_mean():
    # Equal weights and one woman a cluster: Σ (n_h / n)² p_h (1 − p_h) / (n_h − 1).
    strata = {1: [3, 0], 2: [3, 0, 0, 0, 0], 3: [3]}
    rows = [woman(v022=h, v313=use, births=[5]) for h, uses in strata.items() for use in uses]
    table = run(fertlib.supply_demand, frame(rows), variance="bootstrap", replicates=10_000)
    expected = 100 * np.sqrt((2 / 8) ** 2 * 0.25 + (5 / 8) ** 2 * 0.16 / 4)
    assert value(table, "cpr", "se") == approx(expected, rel=0.02)


def test_the_bootstrap_is_seeded(women):
    first, again, other = (run(fertlib.tfr, women, variance="bootstrap", seed=s) for s in (1, 1, 2))
    assert first.equals(again)
    assert value(first, "tfr", "se") != value(other, "tfr", "se")


def test_the_bootstrap_in_blocks_equals_the_bootstrap_at_once(women, monkeypatch):
    at_once = run(fertlib.asfr, women, variance="bootstrap")
    monkeypatch.setattr("fertlib.estimates.replication._BLOCK", 5 * 500)
    pd.testing.assert_frame_equal(
        run(fertlib.asfr, women, variance="bootstrap"), at_once, rtol=1e-9
    )


def test_each_measure_defaults_to_the_variance_that_suits_it(women):
    for name, rough in {"unwanted": "method", "intervals": "measure"}.items():
        default, jackknife, bootstrap = (
            run(ONE_SURVEY[name], women, variance=v) for v in (None, "jackknife", "bootstrap")
        )
        is_rough = default[rough].str.contains("prospective|median|trimean")
        assert list(default["se"]) == list(bootstrap["se"].where(is_rough, jackknife["se"]))


@pytest.mark.parametrize("method", METHODS[:4])
def test_wanted_and_unwanted_sum_to_the_total(women, earlier, method):
    table = run(fertlib.unwanted, women, method=method, earlier=earlier, months=30, trend=True)
    total = value(run(fertlib.tfr, women, months=30), "tfr")
    assert value(table, "wanted_tfr") + value(table, "unwanted_tfr") == approx(total)
    assert 0 < value(table, "unwanted_tfr") < total


@pytest.mark.parametrize("variance", ["jackknife", "dhs"])
def test_decomposition_terms_sum_to_a_change_between_independent_surveys(women, earlier, variance):
    table = run(fertlib.decomposition, women, earlier=earlier, variance=variance)
    now, then = (run(fertlib.tfr, rows, variance=variance) for rows in (women, earlier))
    change, *terms = table["estimate"]
    assert change == approx(sum(terms))
    assert change == approx(value(now, "tfr") - value(then, "tfr"))
    both = np.hypot(value(now, "tfr", "se"), value(then, "tfr", "se"))
    assert value(table, "change", "se") == approx(both)


def test_a_group_has_the_estimates_of_its_own_women(women):
    for indicator in ONE_SURVEY.values():
        grouped = run(indicator, women, by="v106", variance="none")
        alone = run(indicator, women[women["v106"] == 1], by="v106", variance="none")
        last = grouped[grouped["v106"] == alone["v106"].iloc[0]]
        np.testing.assert_allclose(last[["estimate", "n"]], alone[["estimate", "n"]], rtol=1e-9)
