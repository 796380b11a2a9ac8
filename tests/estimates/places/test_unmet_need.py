import pandas as pd
import pytest

import fertlib
from fertlib import papers
from fertlib.errors import FertlibError, FertlibWarning, quietly
from fertlib.estimates.flags import BEYOND_PAPER, NEAR_REPLACEMENT
from fertlib.estimates.places.unmet_need import analyse, read
from fertlib.inputs import published

TOTALS = {"country": ["A"], "tfr": 5.0, "cpr": 30, "spacing": 16, "limiting": 10}
INTENDING = {"spacing_intending": 10, "limiting_intending": 6}
UNEXPOSED = {"spacing_unexposed": 1, "limiting_unexposed": 2}
FULL = TOTALS | INTENDING | UNEXPOSED


def results(columns, measure="demand", **options):
    table = analyse(read(pd.DataFrame(columns)), **options)
    return table[table["measure"] == measure].set_index("model")["estimate"].to_dict()


def test_the_four_models_and_ones_own_worked_by_hand():
    demands = results(FULL, models={"mine": [0, 1, 0, 1]})
    assert demands == pytest.approx({1: 50.9, 2: 42.82, 3: 48.26, 4: 43.558, "mine": 38.46})


@pytest.mark.parametrize(
    ("measure", "expected"), [("tfr", 3.2), ("reduction", 36), ("distance_to_replacement", 60)]
)
def test_every_constant_is_used(measure, expected):
    constants = {"slope": 0.1, "spacing_factor": 0.5, "limiting_factor": 1, "replacement": 2}
    assert results(FULL, measure, **constants)[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("columns", "expected"), [(TOTALS, {1: 50.9}), (TOTALS | INTENDING, {1: 50.9, 2: 42.82})]
)
def test_fewer_columns_give_fewer_models_and_say_so(columns, expected):
    with pytest.warns(FertlibWarning, match="There is no Model [234] without"):
        assert results(columns) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"spacing_intending": 62}, "not of those in need"), ({"cpr": 80}, "sum to over 100")],
)
def test_percents_of_the_wrong_base_are_refused(columns, message):
    with pytest.raises(FertlibError, match=message):
        results(FULL | columns)


def test_headings_may_have_spaces_as_the_page_shows_them():
    assert results({name.replace("_", " "): FULL[name] for name in FULL}) == results(FULL)


def test_a_surveys_aggregates_typed_in_give_the_surveys_results():
    with quietly():
        table = fertlib.unmet_need(fertlib.simulate(women=1500).survey, variance="none")
    now = table[table["model"].isna()].set_index("measure")["estimate"].to_dict()
    typed = {name: now.get(name, ["A"]) for name in FULL} | {"tfr": now["current_tfr"]}
    expected = table[table["measure"] == "tfr"].set_index("model")["estimate"].to_dict()
    assert results(typed, "tfr") == pytest.approx(expected)


def demand(table, model):
    rows = table[table["model"].isin([model]) & (table["measure"] == "demand")]
    return rows.set_index("country")["estimate"]


def test_need_derived_from_table_11_1_gives_back_its_models():
    shares = {"a": [1, 1, 1, 1], "b": [1, 1, 0, 0], "c": [1, 1, 1, 0], "d": [0.85, 0.85, 0.5, 0]}
    table, printed = published.under_models(shares), papers.printed_table("unmet_need", "11.1")
    for number, name in enumerate("abc", start=1):
        assert list(demand(table, name)) == pytest.approx(list(printed[f"Model {number}"]))
    # Model 4 played no part in the derivation, so it tests it.
    misses = (demand(table, "d") - printed["Model 4"]).abs()
    assert list(misses.index[misses > 1]) == ["Sudan (Northern)"]


def test_the_countries_give_the_reductions_that_the_text_quotes():
    table = published.countries()
    means = table[table["measure"] == "reduction"].groupby("model")["estimate"].mean()
    assert list(means[[1, 2, 4]]) == pytest.approx([27, 15, 18], abs=0.5)


def test_none_of_the_papers_own_countries_is_beyond_its_range():
    assert set(published.countries()["flag"]) == {""}


@pytest.mark.parametrize(
    ("tfr", "cpr", "limiting", "beyond"),
    [
        (2.5, 50, 6.9, set()),  # a TFR of 1.81
        (2.5, 50, 7.1, {"tfr", "reduction", "distance_to_replacement"}),
        (5.0, 66, 10.9, set()),
        (5.0, 66, 11.1, {"demand", "tfr", "reduction", "distance_to_replacement"}),
        (5.0, 20, 18.4, set()),  # a fall of 36.8%
        (5.0, 20, 18.6, {"tfr", "reduction", "distance_to_replacement"}),
        (8.3, 5, 9.1, set()),
        (8.3, 5, 8.9, {"tfr", "reduction", "distance_to_replacement"}),
    ],
)
def test_a_scenario_on_either_side_of_the_papers_range(tfr, cpr, limiting, beyond):
    typed = {"country": ["A"], "tfr": tfr, "cpr": cpr, "spacing": 0, "limiting": limiting}
    with quietly():
        table = analyse(read(pd.DataFrame(typed)), slope=0.1, limiting_factor=1)
    assert set(table.measure[table.flag == BEYOND_PAPER]) == beyond


@pytest.mark.parametrize(("tfr", "flagged"), [(2.0, False), (2.49, True), (2.5, False)])
def test_only_a_distance_from_near_replacement_is_flagged(tfr, flagged):
    table = analyse(read(pd.DataFrame(FULL | {"tfr": tfr})))
    near = set(table.measure[table.flag.str.contains(NEAR_REPLACEMENT)])
    assert near == ({"distance_to_replacement"} if flagged else set())


def test_a_place_with_two_years_gets_its_change():
    typed = TOTALS | {"country": "A", "year": [2015, 2005], "cpr": [42, 30], "tfr": [4.2, 5.0]}
    table = fertlib.from_inputs(pd.DataFrame(typed), "unmet_need", change=True)
    assert set(table["period"]) == {"2005 to 2015"}
    expected = {"tfr": -0.8, "cpr": 12, "spacing": 0, "limiting": 0}
    assert table.set_index("measure")["estimate"].to_dict() == pytest.approx(expected)
