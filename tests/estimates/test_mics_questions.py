"""Unwanted births from a survey that asks what MICS asks: no ideal, and of the last birth only."""

import warnings

import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibWarning, MissingDataError
from fertlib.estimates import flags
from tests.estimates.cases import NO_MORE, UNDECIDED, child, frame, of_every_age, value, woman
from tests.simulation.builders import as_mics, true_value, wave

pytestmark = pytest.mark.slow
INFECUND, SINGLE = 5, {"v502": 2, "v602": None}


def without_ideal(women):
    return fertlib.read_survey(frame(women).drop(columns="v613"), name="case")


def second_births(*others, **options):
    """Without `others`, N = 40/80, v = 30/100 and B = 50/100."""
    women = [
        woman(births=[80], weight=30, v602=NO_MORE),
        woman(births=[80], weight=20),
        woman(births=[80, 10], weight=50),
        woman(births=[10], weight=10, v602=NO_MORE),
        woman(births=[10], weight=20),
        *of_every_age(),
    ]
    table = fertlib.unwanted_by_order(without_ideal([*women, *others]), **options)
    return [value(table, step, order="2") for step in ("want_no_more", "stopped", "had_birth")]


@pytest.mark.parametrize(
    "answer", [SINGLE, {"v602": None}, {"v602": INFECUND}, {"v602": UNDECIDED}]
)
def test_a_mother_who_states_no_preference_takes_that_of_her_parity(answer):
    silent = woman(births=[80], weight=25, **answer)
    assert second_births(silent) == approx([50, 100 * (30 + 25 / 2) / 125, 40])


def test_with_no_imputation_she_counts_as_wanting_more():
    widow = woman(births=[80], weight=20, **SINGLE)
    assert second_births(widow, impute_preference=False)[:2] == approx([40, 25])


@pytest.mark.parametrize(
    ("answers", "no_more"),
    [({"v602": 4}, 1), *(({"v602": NO_MORE, "v213": 1, "v225": k}, k == 3) for k in (1, 2, 3))],
)
def test_the_sterilized_want_no_more_and_the_pregnant_only_if_it_was_unwanted(answers, no_more):
    found = second_births(woman(births=[80], weight=20, **answers))
    assert found[:2] == approx([40 + 20 * no_more, 100 * (30 + 20 * no_more) / 120])


def test_where_the_assumptions_hold_mics_questions_give_the_truth():
    asked = wave("textbook", 20_000, mics_questions=True, says_infecund=0.3)
    truth = true_value(asked.truth(), "unwanted", "percent_unwanted")

    def bias(**options):
        table = fertlib.unwanted(asked.survey, method="prospective", variance="none", **options)
        assert table["flag"].str.contains(flags.NO_IDEAL).all()
        return value(table, "percent_unwanted") - truth

    assert abs(bias()) < 1.5
    assert bias(impute_preference=False, correct_pregnancy=False) > 4


@pytest.mark.parametrize("indicator", [fertlib.unwanted_by_order, fertlib.supply_demand])
def test_one_message_says_what_becomes_of_women_asked_nothing(indicator):
    table = wave("below-replacement").table.copy()
    table.loc[table.index[table["v502"] == 1][:5], "v602"] = None
    with warnings.catch_warnings(record=True, action="always") as caught:
        indicator(table, variance="none")
    said = [str(warning.message) for warning in caught]
    assert sum("asked nothing" in text or "state no preference" in text for text in said) == 1


def last_births():
    def asked(*agos, wanted):
        return woman(
            29 * 12, [*(child(a, wanted=None) for a in agos[:-1]), child(agos[-1], wanted=wanted)]
        )

    mothers = [asked(20, 3, wanted=3), asked(23, wanted=1), asked(10, wanted=2), asked(5, wanted=1)]
    return without_ideal([*mothers, asked(27, wanted=None), *of_every_age()])


@pytest.mark.parametrize("options", [{}, {"months": 30}, {"months": 24, "method": "retrospective"}])
def test_the_retrospective_method_covers_the_last_births_of_two_years(options):
    with pytest.warns(FertlibWarning, match="covers 24 months.*all but her last"):
        table = fertlib.unwanted(last_births(), **options).query("method == 'retrospective'")
    assert value(table, "percent_unwanted") == value(table, "percent_mistimed") == approx(25)
    # A quarter of five births, to six women of 25-29 over two years.
    assert value(table, "unwanted_tfr") == approx(5 * 1.25 / 12)
    assert table["flag"].str.contains(flags.LAST_BIRTH).all()


@pytest.mark.parametrize("months", [30, 36])
def test_a_longer_window_asked_of_that_method_is_refused(months):
    with pytest.raises(MissingDataError, match="Set months to 24 or less"):
        fertlib.unwanted(last_births(), method="retrospective", months=months)


def test_the_same_women_in_a_mics_file_give_the_same_estimates():
    recode = wave("below-replacement").table
    women, births = as_mics(recode)
    assert (women["CP4A"] == "A").any() and (women["UN7"] == 3).any() and women["UN5"].notna().any()
    mics = fertlib.unwanted(fertlib.read_survey(women, births=births), variance="none")
    assert set(mics["method"]) == {"retrospective", "prospective"}
    assert list(mics["estimate"]) == approx(
        list(fertlib.unwanted(recode, variance="none").estimate)
    )


def test_the_lack_of_an_ideal_has_one_flag_and_the_same_warning_with_groups():
    survey = wave("below-replacement").survey
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = fertlib.unwanted_by_order(survey, variance="none")
        fertlib.unwanted_by_order(survey, "residence", variance="none")
    whole, grouped = (str(each.message) for each in caught if "ideal" in str(each.message))
    assert whole == grouped
    assert table["flag"].str.contains(flags.NO_IDEAL).all()
    assert not table["flag"].str.contains("answers lacking").any()
