import math

import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibError, FertlibWarning, MissingDataError
from fertlib.estimates.flags import BEYOND_PAPER, GROUP_SLOPE, NEAR_REPLACEMENT
from tests.estimates.cases import frame, of_every_age, survey, value, woman

INTENDS, EXPOSED, UNEXPOSED = {"v362": 2}, {"v362": 5, "v376": 11}, {"v362": 5, "v376": 23}


def population(births=300, users=30):
    """100 women in union, all aged 29; the births are one unmarried woman's weight."""
    needs = [(1, INTENDS, 10), (1, EXPOSED, 4), (1, UNEXPOSED, 2)]
    needs += [(2, INTENDS, 8), (2, EXPOSED, 6), (2, UNEXPOSED, 1)]
    return [
        *(woman(348, weight=weight, v626a=need, **answers) for need, answers, weight in needs),
        woman(348, weight=users, v313=3, v626a=3),
        woman(348, weight=69 - users, v626a=7, **EXPOSED),
        woman(348, [30, 15, 3], weight=births, v502=2, v626a=1, **INTENDS),
        *(row | {"v502": 2} for row in of_every_age() if row["v008"] - row["v011"] != 348),
    ]


TFR = 5 * 900 / (400 * 3)


@pytest.mark.parametrize(
    ("model", "spacers", "limiters"), [(1, 16, 15), (2, 10, 8), (3, 14, 14), (4, 10, 10.2)]
)
def test_the_four_models(model, spacers, limiters):
    table, gain = fertlib.unmet_need(survey(population())), 0.70 * spacers + 0.97 * limiters
    assert value(table, "demand", model=model) == approx(30 + gain)
    assert value(table, "tfr", model=model) == approx(TFR - 0.0682 * gain)
    assert value(table, "reduction", model=model) == approx(100 * 0.0682 * gain / TFR)
    distance = value(table, "distance_to_replacement", model=model)
    assert distance == approx(100 * 0.0682 * gain / (TFR - 2.1))


def test_a_users_own_model_and_constants():
    table = fertlib.unmet_need(
        survey(population()),
        models={"mine": (0.5, 1, 0, 1)},
        spacing_factor=1,
        limiting_factor=0.5,
        slope=0.1,
    )
    assert value(table, "demand", model="mine") == approx(30 + 7 + 4.5)
    assert value(table, "tfr", model="mine") == approx(TFR - 1.15)


@pytest.mark.parametrize("models", [{"4": (1, 1, 1, 1)}, {"a": (1, 1)}, {"a": (80, 90, 50, 0)}])
def test_a_malformed_model_is_refused(models):
    with pytest.raises(FertlibError, match="from 0 to 1"):
        fertlib.unmet_need(survey(population()), models=models)


def test_no_distance_to_replacement_from_below_it():
    table = fertlib.unmet_need(survey(population(births=25)))
    assert value(table, "current_tfr") == approx(1)
    assert math.isnan(value(table, "distance_to_replacement", model=4))


def test_a_file_with_no_reasons_for_non_use_gives_models_1_and_2():
    partial = fertlib.read_survey(frame(population()).drop(columns="v376"))
    with pytest.warns(FertlibWarning, match="cannot give Model 3"):
        table = fertlib.unmet_need(partial)
    assert set(table["model"].dropna()) == {1, 2}


def test_the_source_of_need_is_named():
    older = fertlib.read_survey(frame(population()).rename(columns={"v626a": "v624"}), name="s")
    assert "s: Unmet need is from v624." in fertlib.unmet_need(older).attrs["notes"]
    with pytest.raises(MissingDataError, match="v626a"):
        fertlib.unmet_need(survey([woman(births=[5])]))


def test_refitting_finds_the_line_that_the_surveys_lie_on():
    # TFRs of 4, 3 and 2.5 at 10%, 30% and 40% use: a slope of 0.05.
    points = {10: 400, 30: 150, 40: 100}
    surveys = [survey(population(births, users), f"s{users}") for users, births in points.items()]
    table = fertlib.unmet_need(surveys, refit=True)
    assert value(table, "tfr", model=2, survey="s30") == approx(3 - 0.05 * (7 + 7.76))
    assert "TFR = 4.500 − 0.0500 × use" in table.attrs["notes"][-1]
    assert table.attrs["options"]["slope"] == approx(0.05)
    assert not table.flag.str.contains(GROUP_SLOPE).any()
    with pytest.raises(FertlibError, match="three or more"):
        fertlib.unmet_need(surveys[:2], refit=True)


def flags_of(table, measure, model=1):
    (flag,) = table.flag[(table.measure == measure) & table.model.isin([model])]
    return flag.split("; ")


def test_the_united_states_is_beyond_the_paper_and_keeps_its_numbers(shared):
    folder = shared / "surveys" / "nsfg"
    us = fertlib.read_survey(folder / "women_2002.csv.gz", births=folder / "births_2002.csv.gz")
    table = fertlib.unmet_need(us)
    assert value(table, "distance_to_replacement", model=1) == approx(674, abs=0.5)
    assert {BEYOND_PAPER, NEAR_REPLACEMENT} <= set(flags_of(table, "distance_to_replacement"))
    for measure in ("demand", "tfr", "reduction"):
        assert BEYOND_PAPER in flags_of(table, measure)
    assert not table.flag[table.model.isna()].str.contains(BEYOND_PAPER).any()


def test_a_survey_like_the_papers_has_neither_caution(model_survey):
    assert set(fertlib.unmet_need(model_survey).flag) <= {"", "bounded interval"}


def test_a_distance_is_flagged_where_the_tfrs_interval_includes_replacement(model_survey):
    now = fertlib.unmet_need(model_survey, months=3).query("measure == 'current_tfr'").iloc[0]
    assert now.estimate - now.low > 0.45  # so the gap alone would not flag it
    for goal, flagged in [(now.low + 0.01, True), (now.low - 0.01, False)]:
        table = fertlib.unmet_need(model_survey, months=3, replacement=goal)
        assert (NEAR_REPLACEMENT in flags_of(table, "distance_to_replacement")) is flagged


def test_a_slope_from_the_groups_of_a_survey_flags_every_row(model_survey):
    with pytest.warns(FertlibWarning, match="fitted to groups"):
        table = fertlib.unmet_need(model_survey, "region", refit=True)
    assert table.flag.str.contains(GROUP_SLOPE).all()
    assert table.query("measure == 'tfr'").estimate.min() == approx(-0.86, abs=0.005)
