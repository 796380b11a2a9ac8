"""Differences and ratios between groups and rounds."""

import json
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import fertlib
from fertlib import FertlibError, FertlibWarning, contrast, tfr
from fertlib.estimates.confidence import p_value, student_t
from tests.estimates.cases import INTERVIEW, random_frame, value
from tests.estimates.test_properties import ONE_SURVEY, dropping_each_cluster


@pytest.fixture(scope="module")
def women():
    return random_frame(4, 2500)


@pytest.fixture(scope="module")
def survey(women):
    return fertlib.read_survey(women, name="now")


@pytest.fixture(scope="module")
def earlier():
    return fertlib.read_survey(random_frame(3, 1500, INTERVIEW - 60), name="then")


@pytest.fixture(scope="module")
def united_states(shared):
    folder = shared / "surveys" / "nsfg"
    return [
        fertlib.read_survey(folder / f"women_{y}.csv.gz", births=folder / f"births_{y}.csv.gz")
        for y in (2012, 2002)
    ]


def use(group):
    return {"use": 100 * group.mean(group.women.using, among=group.women.in_union)}


def agrees(table, measure, expected, **where):
    """With R's survey 4.1.1, to the digits that were kept of it."""
    found = [value(table, measure, column, **where) for column in ("estimate", "se")]
    return found == approx(expected, abs=1e-5)


def test_groups_of_the_model_file_agree_with_r(model_survey):
    gap = contrast(tfr, model_survey, "residence", reference="Urban")
    assert agrees(gap, "tfr", [2.194435, 0.32092], residence="rural", reference="urban")
    assert agrees(contrast(tfr, model_survey, "v025", ratio=True), "tfr", [1.625519, 0.13741])
    gap = contrast(tfr, model_survey, "education")
    assert agrees(gap, "tfr", [-2.340187, 0.29764], education="secondary")  # not 0.342
    options = {"reference": "richest", "method": "ideal", "months": 36}
    gap = contrast(fertlib.unwanted, model_survey, "wealth", **options)
    assert agrees(gap, "wanted_tfr", [2.614975, 0.34277], wealth="poorest")
    gap = contrast(use, model_survey, "education", by="residence")
    assert agrees(gap, "use", [2.687495, 2.72114], residence="rural", education="secondary")


def test_rounds_of_the_united_states_agree_with_r_in_whatever_order(united_states):
    change = contrast(tfr, united_states, "survey", ages="15-44")
    assert agrees(change, "tfr", [-0.314283, 0.11220], survey="women_2012", reference="women_2002")
    gap = contrast(tfr, united_states, "origin", reference="White", ages="15-44")
    assert agrees(gap, "tfr", [0.715117, 0.18537], survey="women_2002", origin="Hispanic")
    both = contrast(tfr, united_states, ["origin", "survey"], reference="White", ages="15-44")
    assert agrees(both, "tfr", [-0.376539, 0.26229], origin="Hispanic")
    assert list(both)[:5] == ["survey", "origin", "reference", "reference_survey", "measure"]


def test_the_interval_and_test_of_a_ratio_are_on_its_logarithm(model_survey):
    row = contrast(tfr, model_survey, "residence", ratio=True).iloc[0]
    log, error = np.log(1.625519), 0.13741 / 1.625519
    assert [row.low, row.high] == approx(np.exp(stats.norm.interval(0.95, log, error)), abs=1e-4)
    assert row.p == approx(2 * stats.norm.sf(log / error), rel=1e-2)


@pytest.mark.slow
@pytest.mark.parametrize("name", ONE_SURVEY)
@pytest.mark.parametrize("between", ["education", "residence"], ids=["shared", "apart"])
def test_every_indicators_gap_equals_dropping_clusters_one_by_one(women, survey, name, between):
    def gap(one):
        table = ONE_SURVEY[name](one, by=between, variance="none")
        first, second = (
            rows["estimate"].to_numpy() for _, rows in table.groupby(between, sort=False)
        )
        return second - first

    whole, dropped = gap(survey), dropping_each_cluster(women, women["v022"])
    squares = sum(f * (gap(fertlib.read_survey(rows)) - whole) ** 2 for f, rows in dropped)
    found = contrast(ONE_SURVEY[name], survey, between, variance="jackknife")
    assert list(found["estimate"]) == approx(list(whole), nan_ok=True)
    known = found["se"].notna().to_numpy()
    assert known.mean() > 0.7
    assert list(found["se"][known]) == approx(list(np.sqrt(squares)[known]), rel=1e-7)


@pytest.mark.parametrize("variance", ["jackknife", "linearized", "dhs"])
def test_groups_in_separate_strata_and_rounds_are_independent(survey, earlier, variance):
    levels = fertlib.supply_demand(survey, "v022", variance=variance).query("v022 in ['1', '2']")
    gap = contrast(fertlib.supply_demand, survey, "v022", variance=variance).query("v022 == '2'")
    assert list(gap["se"]) == approx(list(np.hypot(*levels["se"].to_numpy().reshape(2, -1))))
    levels = fertlib.supply_demand([earlier, survey], variance=variance)
    change = contrast(fertlib.supply_demand, [earlier, survey], "survey", variance=variance)
    assert list(change["se"]) == approx(list(np.hypot(*levels["se"].to_numpy().reshape(2, -1))))


def test_every_variance_gives_about_the_same_error_for_groups_that_share_clusters(model_survey):
    for variance in ("linearized", "bootstrap", "dhs"):
        gap = contrast(use, model_survey, "education", by="residence", variance=variance)
        found = value(gap, "use", "se", residence="rural", education="secondary")
        assert found == approx(2.72114, rel=0.07)
    assert contrast(use, model_survey, "education", variance="none")[["se", "p"]].isna().all().all()


def test_a_gap_in_a_change_equals_the_change_in_the_gap(survey, earlier):
    one = contrast(fertlib.decomposition, survey, "education", earlier=earlier)
    other = contrast(tfr, [earlier, survey], ["education", "survey"])
    for column in ("estimate", "se"):
        assert value(one, "change", column) == approx(value(other, "tfr", column))


def test_with_few_clusters_the_interval_and_test_are_students(survey):
    row = contrast(tfr, survey, "education").iloc[0]  # 12 clusters in 4 strata
    assert (row.low, row.high) == approx(stats.t.interval(0.95, 8, row.estimate, row.se))
    assert row.p == approx(2 * stats.t.sf(abs(row.estimate / row.se), 8))
    row = contrast(tfr, survey, "education", interval="normal").iloc[0]
    assert row.p == approx(2 * stats.norm.sf(abs(row.estimate / row.se)))


@pytest.mark.parametrize("freedom", [1, 2, 5, 29, 200, 500, 700_000])
def test_students_distribution_agrees_with_scipy(freedom):
    assert student_t(freedom) == approx(stats.t.ppf(0.975, freedom), rel=1e-7)
    for errors in (0, -0.5, 1.96, 3, 6):
        assert p_value(errors, freedom) == approx(2 * stats.t.sf(abs(errors), freedom), rel=1e-7)


def test_a_flag_on_either_side_stays(model_survey):
    for reference, group in [("higher", "primary"), ("primary", "higher")]:
        gap = contrast(tfr, model_survey, "education", reference=reference)
        assert value(gap, "tfr", "flag", education=group) == "too few cases"
        assert value(gap, "tfr", "n", education=group) == 262 + 1117


def test_rounds_are_compared_within_their_own_country(survey, earlier):
    rounds = [
        replace(one, name=f"{country} {one.name}", country=country)
        for one in (survey, earlier)
        for country in "AB"
    ]
    change = contrast(tfr, rounds, "survey").query("measure == 'tfr'")
    assert list(zip(change.survey, change.reference, strict=True)) == [
        ("A now", "A then"),
        ("B now", "B then"),
    ]
    assert json.loads(json.dumps(change.attrs))["comparison"]["between"] == ["survey"]
    with pytest.raises(FertlibError, match="name one survey as reference"):
        contrast(tfr, [rounds[0], rounds[3]], "survey")
    named = contrast(tfr, [rounds[0], rounds[3]], "survey", reference="A now")
    assert value(named, "tfr") == approx(-value(change, "tfr", survey="A now"))


def relabelled(seed, interview, labels):
    women = random_frame(seed, 900, interview)
    women["zone"] = np.resize(labels, len(women))
    return fertlib.read_survey(women, name=str(interview), mapping={"region": "zone"})


def test_groups_that_the_rounds_do_not_share_are_named():
    then, now = (
        relabelled(1, 1340, ["EAST", "north", "old"]),
        relabelled(2, 1400, ["East", "north", "new"]),
    )
    with pytest.warns(FertlibWarning, match="not in both rounds: 1340 has old; 1400 has new"):
        change = contrast(tfr, [then, now], "survey", by="region")
    assert set(change["region"]) == {"EAST", "north"}
    assert not change["flag"].str.contains("regions differ").any()
    apart = [then, relabelled(2, 1400, ["a", "b"])]
    with pytest.raises(FertlibError, match=r"share no group of region.*same labels"):
        contrast(tfr, apart, ["region", "survey"])
    with pytest.raises(FertlibError, match=r"nothing to compare.*same labels"):
        contrast(tfr, apart, "survey", by="region")


def test_a_change_between_rounds_that_cover_different_regions_is_flagged():
    then, now = relabelled(1, 1340, ["a", "b", "c"]), relabelled(2, 1400, ["A", "b", "d"])
    with pytest.warns(FertlibWarning, match="only 1400 has d, and only 1340 has c"):
        tables = [
            contrast(tfr, [then, now], "survey"),
            fertlib.decomposition(now, earlier=then),
            fertlib.trend(now, earlier=[then]).query("when == 'change'"),
        ]
    assert all(table["flag"].str.contains("regions differ").all() for table in tables)
    same = fertlib.decomposition(relabelled(2, 1400, ["A", "B", "C"]), earlier=then)
    assert not same["flag"].str.contains("regions differ").any()


def test_a_region_whose_women_have_no_weight_is_not_covered():
    then, now = (relabelled(seed, month, ["a", "b", "c"]) for seed, month in [(1, 1340), (2, 1400)])
    weight = now.women["weight"].where(now.column("region") != "c", 0)
    now = replace(now, women=now.women.assign(weight=weight))
    with pytest.warns(FertlibWarning, match="only 1340 has c"):
        change = contrast(tfr, [then, now], "survey")
    assert change["flag"].str.contains("regions differ").all()


def doubled(survey, **options):
    return tfr(survey, **options).assign(estimate=lambda table: 2 * table.estimate)


@pytest.mark.parametrize(
    ("indicator", "between", "options", "message"),
    [
        (tfr, "residence", {"reference": "urbn"}, "Did you mean 'urban'.*from urban and rural"),
        (tfr, "v008", {}, "single group"),
        (tfr, "survey", {}, "two or more surveys"),
        (tfr, ["residence", "education"], {}, "other columns as by"),
        (tfr, "residence", {"by": "residence"}, "no column in both"),
        (tfr, "residence", {"ratio": "false"}, "True or False"),
        ("tfr", "residence", {}, "without quotes"),
        (doubled, "residence", {}, "changes its estimates"),
        (fertlib.births_and_exposure, "residence", {}, "cannot be compared"),
    ],
)
def test_a_slip_gets_a_message_that_says_what_to_change(
    survey, indicator, between, options, message
):
    with pytest.raises(FertlibError, match=message):
        contrast(indicator, survey, between, **options)


def test_a_trend_is_refused_and_not_given_the_later_surveys_errors(survey, earlier):
    with pytest.raises(FertlibError, match="supply_demand"):
        contrast(partial(fertlib.trend, earlier=earlier), survey, "residence")


def test_a_column_may_have_the_name_of_one_that_is_added(women):
    survey = fertlib.read_survey(women.assign(p=women["v106"], reference=women["v025"]))
    gap = contrast(tfr, survey, "p", by="reference")
    expected = contrast(tfr, survey, "education", by="residence")
    assert list(gap)[1:4] == ["by_reference", "by_p", "reference"]
    pd.testing.assert_series_equal(gap["p"], expected["p"])


def test_the_command_line_compares(shared, cli):
    file = shared / "surveys" / "ZZIR62FL.DTA"
    words = ["--between", "residence", "--reference", "urban", "--ratio", "--format", "json"]
    first = json.loads(cli("estimate", "tfr", file, *words).out)[0]
    assert (first["estimate"], first["se"]) == approx((1.625519, 0.13741), abs=1e-5)
    assert "need --between" in cli("estimate", "tfr", file, "--ratio").err


@pytest.mark.slow
def test_intervals_cover_the_truth_and_equal_groups_differ_one_time_in_twenty():
    from benchmarks.comparison_coverage import EQUAL, REAL, measure

    results = measure(samples=150, population=60_000, clusters=160)
    assert 93 <= results.loc[list(REAL), "covered"].mean() <= 97
    assert 3 <= results.loc[list(EQUAL), "called_different"].mean() <= 7
