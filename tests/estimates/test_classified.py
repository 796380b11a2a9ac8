"""The retrospective, ideal and panel methods."""

import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibError, FertlibWarning, MissingDataError
from tests.estimates.cases import (
    INTERVIEW,
    MORE,
    NO_MORE,
    child,
    of_every_age,
    survey,
    value,
    woman,
)


def estimate(women, method, **options):
    return fertlib.unwanted(survey(women), method=method, **options)


def test_retrospective_keeps_missing_answers_in_the_denominator():
    women = [woman(births=[child(5, wanted=answer)]) for answer in (1, 2, 2, 3, 9)]
    table = estimate(women, "retrospective")
    assert value(table, "percent_unwanted") == approx(20)
    assert value(table, "percent_mistimed") == approx(40)
    assert value(table, "percent_unwanted", "n") == 5


def test_the_percent_covers_months_0_to_29_and_the_rate_1_to_30():
    answers = {0: 3, 29: 1, 30: 3, 31: 3}
    women = [woman(29 * 12, [child(ago, wanted=answer)]) for ago, answer in answers.items()]
    table = estimate(women + of_every_age(), "retrospective")
    assert value(table, "percent_unwanted") == approx(50)
    assert value(table, "unwanted_tfr") == approx(5 / 12.5)
    assert value(table, "wanted_tfr") == approx(5 / 12.5)


def test_retrospective_on_a_subsample_scales_to_all_births():
    women = [woman(29 * 12, [child(9, wanted=answer)]) for answer in (1, 3, None, None)]
    with pytest.warns(FertlibWarning, match="not asked about"):
        table = estimate(women + of_every_age(), "retrospective")
    assert value(table, "percent_unwanted") == approx(50)
    assert value(table, "unwanted_tfr") == approx(5 * 2 / 12.5)


def test_retrospective_takes_the_childs_age_from_days_where_the_file_has_it():
    women = [woman(births=[child(30, wanted=3)], b19_01=29), woman(births=[9], b19_01=9)]
    assert value(estimate(women, "retrospective"), "percent_unwanted") == approx(50)


def test_retrospective_refuses_a_window_beyond_the_question():
    women = [woman(births=[70, child(59, wanted=3)], v613=0)]
    assert value(estimate(women, "retrospective", months=60), "percent_unwanted") == 100
    with pytest.raises(MissingDataError, match="only for the last 60 months"):
        estimate(women, "retrospective", months=72)
    with pytest.warns(FertlibWarning, match="only for the last 60 months"):
        assert "retrospective" not in set(estimate(women, None, months=72)["method"])


@pytest.mark.parametrize(
    ("elder", "percent"),
    [
        (child(40), 100),
        (child(40, died_at=21), 100),  # in the month of conception, 19 months ago
        (child(40, died_at=20), 0),
        (child(49, died_at=24, in_years=True), 100),
        (child(50, died_at=24, in_years=True), 0),
    ],
)
def test_ideal_counts_children_living_at_conception(elder, percent):
    table = estimate([woman(births=[elder, 10], v613=1)], "ideal")
    assert value(table, "percent_unwanted") == percent


def test_ideal_counts_an_elder_twin():
    assert value(estimate([woman(births=[10, 10], v613=1)], "ideal"), "percent_unwanted") == 50


@pytest.mark.parametrize(("ideal", "percent"), [(96, 0), (98, 0), (99, 100), (0, 100), (2, 0)])
def test_ideal_with_special_answers(ideal, percent):
    table = estimate([woman(births=[40, 10], v613=ideal), woman()], "ideal")
    assert value(table, "percent_unwanted") == percent


def test_ideal_leaves_out_women_never_asked():
    women = [*of_every_age(), woman(29 * 12, [10], v613=0), woman(29 * 12, [10], v613=None)]
    table = estimate(women, "ideal")
    assert value(table, "percent_unwanted") == 100
    assert value(table, "unwanted_tfr") == approx(5 / 5)
    assert table["flag"].str.contains("answers lacking").all()


def waves(*histories):
    """Women aged 29 now, first interviewed 25 months ago: (first answers, births since)."""
    first = [woman(323, [60], interview=INTERVIEW - 25, **answers) for answers, _ in histories]
    return survey(first, "first"), survey([woman(348, [85, *since]) for _, since in histories])


def test_panel_classes_births_by_the_first_interview():
    first, second = waves(
        ({"v602": NO_MORE}, [5]),
        ({"v602": MORE}, [14, 2]),
        ({"v602": NO_MORE, "v213": 1, "v225": 1}, [20, 3]),  # she wanted only the first of these
        ({"v602": NO_MORE}, []),
    )
    table = fertlib.unwanted(second, method="panel", earlier=first, ages="25-29")
    assert value(table, "percent_unwanted") == approx(100 * 2 / 5)
    assert value(table, "unwanted_tfr") == approx(5 * 2 / 8)


def test_panel_refuses_two_cross_sections_whose_identifiers_happen_to_match():
    first = survey([woman(200, [3], interview=INTERVIEW - 25)], "first")
    with pytest.raises(FertlibError, match="not the same women"):
        fertlib.unwanted(survey([woman(400, [5])]), method="panel", earlier=first)


def test_an_earlier_survey_is_required_where_it_is_used():
    for options in ({"method": "panel"}, {"trend": True}):
        with pytest.raises(FertlibError, match="earlier"):
            fertlib.unwanted(survey([woman(births=[5])]), **options)


def test_a_rate_of_no_unwanted_births_has_the_poisson_upper_limit():
    table = estimate([*of_every_age(), *[woman(29 * 12, [9])] * 20], "retrospective")
    # With no event, the exact limit is −ln 0.025 of them; here 20 make the whole TFR.
    assert value(table, "unwanted_tfr", "high") == approx(3.68888 / 20 * value(table, "wanted_tfr"))


def test_the_tfr_beside_the_wanted_rate_is_the_dhs_reports(model_survey):
    table = fertlib.unwanted(model_survey, method="ideal", months=36, with_tfr=True)
    rates = table.set_index("measure")
    assert rates.loc["tfr", "estimate"] == approx(4.718, abs=5e-4)
    assert rates.loc[["wanted_tfr", "unwanted_tfr"], "estimate"].sum() == approx(4.718, abs=5e-4)
    alone = fertlib.tfr(model_survey).set_index("measure")
    numbers = ["se", "low", "high"]
    assert list(rates.loc["tfr", numbers]) == approx(list(alone.loc["tfr", numbers]))
    assert "tfr" not in set(fertlib.unwanted(model_survey, method="ideal")["measure"])
