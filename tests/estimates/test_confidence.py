"""Linearized errors, and which interval each figure gets."""

import inspect
import math
from dataclasses import fields
from functools import partial

import numpy as np
import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibError, FertlibWarning
from fertlib.estimates import flags
from fertlib.estimates.catalogue import INDICATORS, indicator
from fertlib.estimates.confidence import PERCENT, Figure, interval, student_t
from fertlib.estimates.indicators.unwanted import METHODS
from fertlib.estimates.sampling import Sampling, SamplingOptions
from tests.estimates.cases import INTERVIEW, random_frame, survey, value, woman

Z, T_39 = 1.959964, 2.022691  # from printed tables; the second has 39 degrees of freedom


def ends(table, measure, **where):
    return [value(table, measure, end, **where) for end in ("low", "high")]


def use(users, women=40, **options):
    """One woman a cluster, so that the error is the textbook's √(p q / (n − 1))."""
    rows = [woman(v313=3 * (i < users), births=[5]) for i in range(women)]
    return fertlib.supply_demand(survey(rows), **options)


@pytest.mark.parametrize(
    ("freedom", "printed"),
    [(1, 12.706205), (2, 4.302653), (10, 2.228139), (100, 1.983972), (1000, 1.962339)],
)
def test_students_t_is_that_of_the_tables(freedom, printed):
    assert student_t(freedom) == approx(printed, abs=1e-6)


def test_a_share_with_few_events_is_bounded_on_its_logit():
    se = math.sqrt(0.05 * 0.95 / 39)
    logits = math.log(0.05 / 0.95) + np.array([-1, 1]) * T_39 * se / (0.05 * 0.95)
    assert ends(use(2), "cpr") == approx(100 / (1 + np.exp(-logits)))
    assert ends(use(38), "cpr") == approx(100 - 100 / (1 + np.exp(-logits[::-1])))
    assert value(use(2), "cpr", "flag") == "few cases; few events; bounded interval"
    assert ends(use(2, interval="normal"), "cpr") == approx([5 - 100 * Z * se, 5 + 100 * Z * se])


def test_a_share_with_many_events_is_normal_unless_asked():
    se = math.sqrt(0.3 * 0.7 / 199)
    assert ends(use(60, 200), "cpr") == approx([30 - 100 * Z * se, 30 + 100 * Z * se])
    low, high = ends(use(60, 200, interval="bounded"), "cpr")
    assert low * high / (100 - low) / (100 - high) == approx((30 / 70) ** 2)


def test_a_rate_with_few_events_is_bounded_on_its_logarithm():
    table = fertlib.asfr(survey([woman(29 * 12, [20] * (i < 2)) for i in range(40)]))
    factor = math.exp(T_39 * math.sqrt(0.05 * 0.95 / 39) / 0.05)
    assert ends(table, "asfr", age="25-29") == approx([50 / 3 / factor, 50 / 3 * factor])


def test_with_no_event_the_limits_are_exact():
    # Clopper and Pearson's for 0 of 40, and Poisson's 3.6889 for none in 120 years.
    assert ends(use(0), "cpr") == approx([0, 8.8097], abs=1e-4)
    assert ends(use(40), "cpr") == approx([91.1903, 100], abs=1e-4)
    table = fertlib.asfr(survey([woman(29 * 12)] * 40))
    assert ends(table, "asfr", age="25-29") == approx([0, 3688.9 / 120], abs=1e-3)


def test_an_order_with_no_unwanted_birth_does_not_claim_that_there_are_none():
    table = fertlib.unwanted_by_order(survey([woman(births=[5])] * 40 + [woman()] * 40))
    assert ends(table, "percent_unwanted", order="1") == approx([0, 8.8097], abs=1e-4)
    assert ends(table, "unlimited", order="1") == approx([-368.89 / 40, 368.89 / 40], abs=1e-3)


def test_a_small_error_does_not_narrow_the_limit_for_no_event():
    clipped = Figure(0.0, 0.01, PERCENT, exposure=40 / 100, freedom=39, difference=True)
    assert interval(clipped, None)[:2] == approx((0, 8.8097), abs=1e-4)


def test_an_unknown_interval_is_refused():
    with pytest.raises(FertlibError, match="Choose from normal, bounded"):
        use(2, interval="logit")


def test_linearization_is_taylors_formula_for_a_ratio():
    women = random_frame(1).query("v502 == 1")
    weight, using = women["v005"], women["v313"] > 0
    residual = weight * (using - np.average(using, weights=weight)) / weight.sum()
    by_stratum = residual.groupby([women["v022"], women["v021"]]).sum().groupby("v022")
    expected = 100 * math.sqrt((by_stratum.var() * by_stratum.size()).sum())
    table = fertlib.unmet_need(fertlib.read_survey(women), variance="linearized")
    assert value(table, "cpr", "se") == approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("estimator", "rough"),
    [
        (partial(fertlib.intervals, periods="1990-2010"), "measure in ['median', 'trimean']"),
        (partial(fertlib.unwanted, compare=True), "method.str.contains('prospective')"),
        (fertlib.unwanted_by_order, "measure == 'percent_unwanted'"),
    ],
)
def test_linearization_says_that_it_does_not_apply_to_rough_figures(estimator, rough):
    with pytest.warns(FertlibWarning, match="Linearization does not apply"):
        table = estimator(fertlib.read_survey(random_frame(1)), variance="linearized")
    rough = table.eval(rough, engine="python")
    assert list(table["flag"].str.contains(flags.NOT_SMOOTH)) == list(rough)
    assert table.loc[rough, ["se", "low", "high"]].isna().all(axis=None)
    varies = ~rough & ~table["flag"].str.contains(flags.NO_ERROR)
    assert table["estimate"].notna().all() and (table["se"][varies] > 0).all()


SIGNED = "change|difference|unlimited"
PROPORTIONS = r"b\d\d|quintum|birth_function|implementation"
PERCENTS = (
    "percent_.*|want_no_more|stopped|had_birth|lost_child|cpr|spacing.*|limiting.*|demand|reduction"
)


@pytest.fixture(scope="module", params=[(1, 120), (2, 400), (3, 1200)])
def pair(request):
    seed, women = request.param
    frames = random_frame(seed, women), random_frame(seed + 10, women, INTERVIEW - 48)
    return [fertlib.read_survey(frame) for frame in frames]


@pytest.mark.slow
@pytest.mark.parametrize("variance", [None, "linearized"])
@pytest.mark.parametrize("name", sorted(set(INDICATORS) - {"decomposition", "births-and-exposure"}))
def test_no_interval_passes_a_natural_limit(pair, name, variance):
    later, earlier = pair
    options = {
        "unwanted": {"method": METHODS[:-1], "earlier": earlier, "trend": True, "compare": True},
        "excess-births": {"cbr": 30, "population": 1000},
        "birth-function": {"orders": "1,5"},
    }.get(name, {})
    table = indicator(name)(later, "education", variance=variance, replicates=50, **options)
    table = table[~table["flag"].str.contains(flags.OUT_OF_RANGE)].dropna(subset="low")
    kinds = [table["measure"].str.fullmatch(kind) for kind in (PROPORTIONS, PERCENTS)]
    assert table["estimate"].between(table["low"], table["high"]).all()
    assert table[table["high"] > np.select(kinds, [1, 100], np.inf)].to_dict("records") == []
    assert set(table["measure"][table["low"] < 0]) <= set(SIGNED.split("|"))


def test_the_model_files_main_figures_keep_the_papers_interval(shared):
    model = fertlib.read_survey(shared / "surveys" / "ZZIR62FL.DTA")
    for estimator in (fertlib.tfr, fertlib.unwanted, fertlib.supply_demand):
        table = estimator(model)
        assert list(table["high"] - table["estimate"]) == approx(list(Z * table["se"]))
        assert list(table["estimate"] - table["low"]) == approx(list(Z * table["se"]))


@pytest.mark.parametrize("name", sorted(set(INDICATORS) - {"births-and-exposure"}))
def test_every_indicator_shows_the_sampling_options_and_refuses_others(name):
    options = [option.name for option in fields(Sampling)]
    assert list(SamplingOptions.__annotations__) == options
    assert list(inspect.signature(indicator(name)).parameters)[-len(options) :] == options
    with pytest.raises(TypeError, match=rf"{name.replace('-', '_')}\(\) got .* 'varaince'"):
        indicator(name)("survey.dta", varaince="dhs")
