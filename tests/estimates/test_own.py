"""`fertlib.estimate`: the built-in figures, published ones, the equations, and users' mistakes."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fertlib
from fertlib import FertlibError, FertlibWarning
from fertlib.equations import (
    birth_intervals,
    excess_births,
    supply_demand,
    unmet_need,
    unwanted_births,
)
from tests.survey.builders import recode

FIGURES = ["estimate", "se", "low", "high", "n"]
pytestmark = pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")


@pytest.fixture(scope="module")
def survey():
    return fertlib.simulate(women=1500, seed=3).survey


def prevalence(group):
    women = group.women
    return {"cpr": 100 * group.total(women.in_union & women.using) / group.total(women.in_union)}


def mean(group, values):
    return group.total(values) / group.total(values.notna())


def assert_same(own, built_in):
    assert own[FIGURES].to_numpy() == approx(built_in[FIGURES].to_numpy(), rel=1e-8, nan_ok=True)


def warnings_of(*args, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FertlibWarning)
        fertlib.estimate(*args, **keywords)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.slow
@pytest.mark.parametrize("by", [None, "residence", ["region", "education"]])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"variance": "dhs", "interval": "normal"},
        {"variance": "linearized", "interval": "bounded"},
        {"variance": "bootstrap", "replicates": 50, "seed": 7},
        {"variance": "none"},
    ],
    ids=str,
)
def test_it_gives_the_built_in_prevalence_with_its_error_interval_and_count(survey, by, options):
    built_in = fertlib.supply_demand(survey, by, **options).query("measure == 'cpr'")
    own = fertlib.estimate(survey, prevalence, by, **options)
    assert list(own.columns) == list(built_in.columns)
    assert list(own["flag"]) == list(built_in["flag"])
    assert_same(own, built_in)


def test_a_mean_among_wives_is_the_built_in_prevalence(survey):
    def statistic(group):
        return {"cpr": 100 * group.mean(group.women.using, among=group.women.in_union)}

    built_in = fertlib.supply_demand(survey, "residence").query("measure == 'cpr'")
    assert_same(fertlib.estimate(survey, statistic, "residence"), built_in)


def test_the_dhs_programs_tables(shared):
    def published(group):
        women = group.women
        wives = women[women.in_union]
        return {
            "born": mean(group, women.children_ever_born),
            "born, from the file": mean(group, women.v201),
            "ideal": mean(group, women.ideal),
            "ideal, from the file": mean(group, women.v613.where(women.v613 < 96)),
            "no more": 100 * mean(group, wives.preference == "no more"),
            "no more, from the file": 100 * mean(group, wives.v602.str.match("no more|sterilized")),
        }

    model = fertlib.read_survey(shared / "surveys" / "ZZIR62FL.DTA", mapping={"stratum": "v023"})
    options = {"columns": ["v201", "v613", "v602"], "variance": "linearized"}
    table = pd.concat(fertlib.estimate(model, published, by, **options) for by in (None, "v025"))
    for ending in ("", ", from the file"):
        born, ideal, no_more = (
            table[table["measure"] == name + ending] for name in ("born", "ideal", "no more")
        )
        assert list(born["estimate"].round(3)) == [2.769, 2.116, 3.307]
        assert list(born["se"].round(3)) == [0.076, 0.101, 0.067]
        assert list(ideal["estimate"].round(3)) == [4.713, 4.016, 5.305]
        assert list(ideal["se"].round(3)) == [0.079, 0.093, 0.064]
        assert list(no_more["estimate"].round(1)) == [27.5, 29.4, 26.5]


@pytest.mark.parametrize("variance", [None, "dhs"])
def test_the_tfr_from_births_and_exposure(survey, variance):
    def tfr(group):
        women, births = group.women, group.births
        months = 12 * (women.interview.dt.year - women.born.dt.year)
        months += women.interview.dt.month - women.born.dt.month
        rates = []
        for age in range(15, 50, 5):
            lived = months.clip(12 * age, 12 * age + 60) - (months - 36).clip(
                12 * age, 12 * age + 60
            )
            born = births.months_ago.between(1, 36) & births.mother_age.between(age, age + 4)
            rates.append(group.total(born) / group.total(lived / 12))
        return {
            "by equation": birth_intervals.cumulative_fertility(rates)[-1],
            "by sum": 5 * sum(rates),
        }

    built_in = fertlib.tfr(survey, variance=variance).iloc[0]
    for row in fertlib.estimate(survey, tfr, variance=variance).itertuples():
        assert (row.estimate, row.se) == approx((built_in["estimate"], built_in["se"]))


def test_a_life_table_and_its_median_which_takes_the_bootstrap(survey):
    def second_births(group):
        births = group.births[group.births.months_since_previous != 0]
        births = births.assign(wait=births.groupby("mother").months_since_previous.shift(-1))
        opened = births[(births.order == 1) & births.date.dt.year.between(2005, 2014)]
        closed = opened.wait < np.minimum(opened.months_ago, 60)
        months = opened.wait.where(closed, opened.months_ago).clip(upper=60)
        had, left = (
            pd.Series([group.total(kind & (months == month)) for month in range(61)])
            for kind in (closed, ~closed)
        )
        chance = birth_intervals.birth_probability(had, birth_intervals.at_risk(had, left))
        cumulative = birth_intervals.birth_function(chance)
        return {
            "b24": cumulative[24],
            "quintum": birth_intervals.quintum(cumulative),
            "median": birth_intervals.median(cumulative),
        }

    own = fertlib.estimate(survey, second_births, replicates=50).set_index("measure")
    built_in = fertlib.intervals(
        survey, periods="2005-2014", orders=2, follow_to_interview=True, replicates=50
    ).set_index("measure")
    columns = ["estimate", "se", "n"]
    assert own[columns].to_numpy() == approx(built_in.loc[own.index, columns].to_numpy())


Need, Parts = unmet_need.NeedByIntention, supply_demand.Determinants
FORMULAS = {
    "natural": lambda x: supply_demand.natural_fertility(4.2, x),
    "decomposition": lambda x: supply_demand.decompose_change(Parts(3, 7, x), Parts(2, 8, 0.7))[2],
    "excess": lambda x: excess_births.wanted_cbr(30, 4 + x, 3),
    "adopters": lambda x: unmet_need.adopters(unmet_need.MODELS[4], Need(x, x, 1), Need(1, 1, 1))[
        0
    ],
    "distance": lambda x: unmet_need.distance_to_replacement(4 + x, 3.0),
    "line": lambda x: unmet_need.fit_line([10, 20, 100 * x], [6, 5, 4]).slope,
    "overall": lambda x: unwanted_births.overall_share(np.array([1, x]), [0.2, x]),
    "trend": lambda x: unwanted_births.two_survey_trend(0.6, x, 0.4, 0.02),
    "probability": lambda x: birth_intervals.birth_probability(x, 2),
    "trimean": lambda x: birth_intervals.trimean(10, 40 * x, 30),
    "numpy": lambda x: np.log(x) + np.sqrt(x) - np.maximum(0.1, 1 - x) + np.clip(x, 0, 1),
    "where": lambda x: np.where(x > 0.01, x**2, 0),
    "arrays": lambda x: np.mean(np.log(np.array([1, 2]) * x)) + (pd.Series([1, 3]) / x).sum(),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_passes_on_the_error_as_the_delta_method_does(survey, name):
    formula = FORMULAS[name]

    def both(group):
        share = mean(group, group.women.using)
        return {"share": share, "result": formula(share)}

    share, result = fertlib.estimate(survey, both, variance="linearized").itertuples()
    slope = (formula(share.estimate + 1e-6) - formula(share.estimate - 1e-6)) / 2e-6
    assert result.estimate == approx(formula(share.estimate))
    assert result.se == approx(abs(slope) * share.se, rel=1e-5)


@pytest.mark.parametrize(
    "users",
    [
        lambda g: g.women[g.women.in_union].using,
        lambda g: g.women.query("in_union")["using"],
        lambda g: g.women.using.where(g.women.in_union),
        lambda g: g.women.sort_values("age").eval("in_union and using"),
        lambda g: np.where(g.women.in_union, g.women.using, 0),
    ],
)
def test_other_ways_to_choose_rows_give_the_same(survey, users):
    def statistic(group):
        return {"cpr": 100 * group.total(users(group)) / group.total(group.women.in_union)}

    by = ["region", "education"]
    assert_same(fertlib.estimate(survey, statistic, by), fertlib.estimate(survey, prevalence, by))


def test_births_count_with_their_mothers_and_groupby_gives_many_measures(survey):
    def statistic(group):
        women, births = group.women, group.births
        everyone = group.total(women.age.notna())
        by_mother = births.groupby("mother").size()
        by_residence = women.groupby("residence", observed=True).using.apply(group.total)
        return {
            "women": group.total(women.children_ever_born) / everyone,
            "births": group.total(births.order > 0) / everyone,
            "mothers": group.total(by_mother) / everyone,
            "all": group.total(women.using) / everyone,
            "parts": (by_residence / everyone).sum(),
        }

    figures = fertlib.estimate(survey, statistic)[["estimate", "se"]].to_numpy()
    assert figures[[1, 2, 4]] == approx(figures[[0, 0, 3]])


def test_several_surveys_pass_over_one_that_lacks_a_column(survey):
    lacking = fertlib.read_survey(recode().drop(columns="v313"))
    with pytest.warns(FertlibWarning, match="Left out of the table.*v313"):
        table = fertlib.estimate([survey, lacking], prevalence)
    assert list(table["survey"]) == [survey.name]


def test_a_statistic_that_changes_its_frames_changes_nothing_else(survey):
    def meddling(group):
        group.women.loc[:, "weight"] = 1.0
        group.women["both"] = group.women.in_union & group.women.using
        return {"cpr": 100 * group.total(group.women.both) / group.total(group.women.in_union)}

    before = fertlib.estimate(survey, prevalence)
    assert_same(fertlib.estimate(survey, meddling), before)
    assert_same(fertlib.estimate(survey, prevalence), before)


MISTAKES = {
    "does not have the index": lambda g: {"x": g.total(pd.Series([1, 2, 3]))},
    "reset_index and merge lose": lambda g: {"x": g.total(g.women.using.reset_index(drop=True))},
    "whose these 3 values with no index": lambda g: {"x": g.total(np.ones(3))},
    "To mix the two": lambda g: {"x": g.total(g.births.alive & g.women.using)},
    "join them first": lambda g: {"x": g.total(g.women.age + g.births.order)},
    "not one int": lambda g: {"x": g.total(1)},
    "not one DataFrame": lambda g: {"x": g.total(g.women)},
    "preference == 'more'": lambda g: {"x": g.total(g.women.preference)},
    "holds labels or dates": lambda g: {"x": g.total(g.women.born)},
    "'x' must be one figure": lambda g: {"x": 3},
    "unweighted": lambda g: {"x": g.women.age.mean()},
    "`among` must be True or False": lambda g: {"x": g.mean(g.women.using, among=g.women.age)},
    "rows of the same frame": lambda g: {"x": g.mean(g.births.alive, among=g.women.in_union)},
    "each figure its own name": lambda g: {"x": g.women.age},
    "must return its measures": lambda g: g.total(g.women.age),
    "by name": lambda g: None,
    "in a dict": lambda g: {},
    "Did you mean 'using'": lambda g: {"x": g.total(g.women.usng)},
    "no column 'nope'": lambda g: {"x": g.total(g.births["nope"])},
    "no column 'nay'": lambda g: {"x": g.total(g.women.query("nay > 1").age)},
    "no column 'unknown'": lambda g: g.women.groupby("unknown").age.apply(g.total),
    "no column 'agee'": lambda g: g.women.groupby("residence", observed=True)["agee"].sum(),
    "no column 'ag'": lambda g: g.women.groupby("residence", observed=True).ag.sum(),
    "no column 'idael'": lambda g: {"x": g.total(g.women.dropna(subset=["age", "idael"]).age)},
    "no column 'years'": lambda g: {"x": g.total(g.women.sort_values("years").age)},
    r"columns=\['v201'\]": lambda g: {"x": g.total(g.women.v201)},
    "a column of group.births": lambda g: {"x": g.total(g.women.alive)},
    "Take columns and rows": lambda g: {"x": g.total(g.age)},
    "np.log, not math.log": lambda g: {"x": math.log(g.total(g.women.age))},
    r"round\(\) would": lambda g: {"x": round(g.total(g.women.age), 1)},
    "Take the totals first": lambda g: {"x": g.total(g.women.age - mean(g, g.women.age))},
    "must be a function": {"x": 1},
    "takes one argument": lambda: {},
    "write & for `and`": lambda g: {"x": g.total(g.women.in_union and g.women.using)},
    "A group is no frame": lambda g: {"x": g.total(g["age"])},
    "rows from group.women": lambda g: {"x": g.total(g.women.age) / len(g)},
    "without brackets": lambda g: {"x": g.total(g.women().age)},
    "one of its labels": lambda g: {"x": g.total(g.women.education > "Primary")},
    "takes one Series": lambda g: {"x": g.total(g.women.using, g.women.in_union)},
}


@pytest.mark.parametrize("by", [None, "residence"])
@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_gets_a_message(survey, message, by):
    with pytest.raises(FertlibError, match=message):
        fertlib.estimate(survey, MISTAKES[message], by)


def test_rows_or_totals_from_elsewhere_are_refused(survey):
    women, _ = survey.labelled()
    with pytest.raises(FertlibError, match="outside this group"):
        fertlib.estimate(survey, lambda g: {"x": g.total(women.using)}, "residence")
    others, their_births = fertlib.read_survey(recode()).labelled()
    assert "another survey" in warnings_of(survey, lambda g: {"x": g.mean(others.using)})
    with pytest.raises(FertlibError, match="outside this group"):
        fertlib.estimate(survey, lambda g: {"x": g.mean(their_births.alive.tail(5))})
    totals = []

    def against_the_first(group):
        totals.append(group.total(group.women.age))
        return {"x": totals[-1] / totals[0]}

    with pytest.raises(FertlibError, match="one group was used in another"):
        fertlib.estimate(survey, against_the_first, "residence")
    with pytest.raises(FertlibError, match="no column 'v999'"):
        fertlib.estimate(survey, prevalence, columns=["v999"])


def test_an_error_that_is_not_about_a_column_is_left_as_it_is(survey):
    with pytest.raises(KeyError):
        fertlib.estimate(survey, lambda group: {}["mine"])
    with pytest.raises(KeyError):
        fertlib.estimate(survey, lambda group: group.women.residence.value_counts()["Urban"])


@pytest.mark.parametrize("by", ["age_group", "in_union", "age_at_first_union"])
def test_groups_may_be_a_column_of_the_labelled_women(survey, by):
    women, _ = survey.labelled()
    sums = women.assign(ages=women.weight * women.age).groupby(by, observed=True, dropna=False)
    sums = sums[["ages", "weight"]].sum()
    table = fertlib.estimate(survey, lambda g: {"x": mean(g, g.women.age)}, by)
    assert list(table["estimate"]) == approx(list(sums.ages / sums.weight))
    assert table[by].iloc[-1] == {"age_group": "45-49", "in_union": "True"}.get(by, "(blank)")
