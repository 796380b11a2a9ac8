"""Samples that are not all women of 15–49, each asked every question, and awkward options."""

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib import FertlibError, FertlibWarning
from tests.estimates.cases import (
    INTERVIEW,
    NO_MORE,
    frame,
    of_every_age,
    random_frame,
    survey,
    value,
    woman,
)

pytestmark = pytest.mark.slow
SINGLE = {"v502": 0, "v509": None}
UNASKED = {"v602": None, "v613": None}


@pytest.fixture(scope="module")
def women():
    return random_frame(1, women=800)


def years(women):
    return (women["v008"] - women["v011"]) // 12


def prospective(source, **options):
    return fertlib.unwanted(source, method="prospective", variance="none", **options)


@pytest.mark.parametrize(
    "indicator", [fertlib.tfr, fertlib.unwanted, fertlib.unmet_need, fertlib.intervals]
)
def test_women_of_no_weight_are_no_cases(women, indicator):
    kept = women.index % 3 == 0
    zeroed = women.assign(v005=women["v005"].where(kept, 0))
    pd.testing.assert_frame_equal(
        indicator(zeroed, variance="none"), indicator(women[kept], variance="none")
    )


@pytest.mark.parametrize(("youngest", "oldest"), [(15, 44), (20, 49), (18, 49), (15, 49)])
def test_age_limits_are_the_samples_own(women, youngest, oldest):
    found = fertlib.read_survey(women[years(women).between(youngest, oldest)]).age_limits
    assert found == (12 * youngest, 12 * (oldest + 1))


def test_in_a_sample_of_15_to_44_the_oldest_do_not_count_in_n():
    # The cohort has no one who was 44 at the start, so N must leave out those who are 44 now.
    young = [woman(age=185)] * 50
    middle = [woman(births=[100]), woman(births=[100], v602=NO_MORE), woman(births=[100, 5])] * 150
    old = [woman(age=535, births=[100], v602=NO_MORE)] * 150
    table = fertlib.unwanted_by_order(survey(young + middle + old), variance="none")
    assert value(table, "want_no_more", order="2") == pytest.approx(50)


def test_a_sample_from_20_warns_of_its_rate_at_15_to_19(women):
    with pytest.warns(FertlibWarning, match="Women under 20 seem not to have been interviewed"):
        fertlib.tfr(women[years(women) >= 20], ages="15-49")


def test_methods_by_age_give_rates_only_for_the_samples_ages(women):
    options = {"method": "prospective-age", "ages": "15-44", "variance": "none"}
    with pytest.warns(FertlibWarning, match="only for ages 15-49"):
        assert list(fertlib.unwanted(women, **options)["measure"]) == ["percent_unwanted"]
    younger = women[years(women) < 45]
    table = fertlib.unwanted(younger, **options)
    total = value(table, "wanted_tfr") + value(table, "unwanted_tfr")
    period = value(fertlib.tfr(younger, ages="15-44", months=30), "tfr")
    assert total == pytest.approx(period, rel=0.05)


def test_all_women_are_compared_with_the_ever_married_among_the_ever_married():
    then = {"interview": INTERVIEW - 36}
    wives = [woman(v602=NO_MORE, **then)] + [woman(**then)] * 3
    earlier = survey(wives + [woman(**then, **SINGLE)] * 4)
    later = survey([woman(births=[5], v020=1), woman(v020=1)])
    table = fertlib.unwanted_by_order(later, earlier=earlier, variance="none")
    assert value(table, "want_no_more", order="1") == pytest.approx(25)
    later = survey([woman(births=[5]), woman(), woman(**SINGLE), woman(**SINGLE)])
    earlier = survey([wife | {"v020": 1} for wife in wives])
    table = fertlib.unwanted_by_order(later, earlier=earlier, variance="none")
    assert value(table, "had_birth", order="1") == pytest.approx(50)


def test_single_women_who_skipped_the_questions_stay_in_the_rates():
    source = survey([*of_every_age(), woman(408, [5]), *[woman(408, **SINGLE, **UNASKED)] * 2])
    # One birth in the 4 × 3 years lived at 30-34; all at 40-44 want more.
    table = fertlib.supply_demand(source, variance="none")
    assert value(table, "wanted") == pytest.approx(5 / 12 + 1.09 - 1)
    assert value(prospective(source, months=36), "wanted_tfr") == pytest.approx(5 / 12)
    with pytest.warns(FertlibWarning, match="no all-women rates"):
        assert list(fertlib.unwanted(source, method="ideal")["measure"]) == ["percent_unwanted"]


def test_a_subsample_of_wives_alone_is_refused():
    others = [woman(**UNASKED)] * 7 + [woman(**SINGLE, **UNASKED)] * 4
    with pytest.raises(FertlibError, match="Keep only that subsample"):
        prospective(survey([*of_every_age(), woman(births=[5]), *others]))


def test_intention_asked_of_a_subsample_splits_all_need():
    in_need = [woman(v626a=2, v362=answer) for answer in (2, 5, None, None)]
    with pytest.warns(FertlibWarning, match="split by intention"):
        table = fertlib.unmet_need(survey(in_need + [woman(v626a=7)] * 6), variance="none")
    assert value(table, "limiting") == pytest.approx(40)
    assert value(table, "demand", model=2) == pytest.approx(0.97 * 20)


def test_a_file_of_wives_or_of_mothers_is_doubted(women):
    with pytest.warns(FertlibWarning, match="no all-women factors, so fertility rates are too"):
        fertlib.read_survey(women)
    with pytest.warns(FertlibWarning, match="Every woman has had a birth"):
        fertlib.read_survey(women[women["b3_01"].notna()])
    whole = fertlib.read_survey(frame([woman(births=[5]), woman(**SINGLE)] * 300))
    assert not any("too high" in note for note in whole.notes)


def test_survival_dropped_for_older_children_is_doubted():
    with pytest.warns(FertlibWarning, match="whether 1 of 2 children are alive"):
        fertlib.read_survey(frame([woman(births=[50, 5])]).drop(columns="b5_02"))


def test_wives_with_no_date_of_union_are_warned_of():
    with pytest.warns(FertlibWarning, match="no date of first union"):
        fertlib.intervals(survey([woman(), woman(v509=None)]), orders=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"months": 120}, "meant for 36"), ({"by": "v313"}, "move between the groups of v313")],
)
def test_misuse_of_the_prospective_method_is_warned_of(women, options, message):
    with pytest.warns(FertlibWarning, match=message):
        prospective(women, **options)


def test_one_population_for_a_group_in_two_surveys_is_warned_of(women):
    figures = {"cbr": pd.Series({"urban": 28, "rural": 37}), "variance": "none"}
    with pytest.warns(FertlibWarning, match="applied to it in every survey"):
        two = [fertlib.read_survey(women, name=name) for name in "ab"]
        fertlib.excess_births(two, "residence", **figures)


@pytest.mark.parametrize(
    ("indicator", "options"),
    [
        (fertlib.tfr, {"by": 5}),
        (fertlib.tfr, {"by": np.arange(7)}),
        (fertlib.unwanted, {"correct_pregnancy": "false"}),
        (fertlib.unwanted, {"compare": "no"}),
        (fertlib.intervals, {"follow_to_interview": "no"}),
        (fertlib.unmet_need, {"models": [1, 1, 1, 1]}),
    ],
)
def test_an_option_of_the_wrong_type_is_refused(indicator, options):
    with pytest.raises(FertlibError, match=f"{next(iter(options))} must be"):
        indicator(survey(of_every_age()), **options)


def test_names_that_the_locale_could_not_decode(women):
    def undecoded(text):
        return text.encode().decode("ascii", "surrogateescape")

    source = fertlib.read_survey(women.assign(**{"عمود": 1}), name=undecoded("مسح"))
    assert fertlib.tfr(source, undecoded("عمود")).loc[0, ["survey", "عمود"]].tolist() == [
        "مسح",
        "1",
    ]


def test_three_methods_that_lack_columns_give_one_remedy():
    dates_only = frame([woman(births=[5])]).drop(columns=["m10_1", "v613", "v602"])
    with pytest.raises(FertlibError, match=r"(?s)m10.*v613.*v602") as refusal:
        fertlib.unwanted(dates_only)
    assert str(refusal.value).count("--map") == 1


def test_a_file_of_one_cluster_is_not_said_to_lack_the_column():
    with pytest.warns(FertlibWarning, match="two or more clusters"):
        survey(of_every_age(v021=7))
