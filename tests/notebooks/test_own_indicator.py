"""The third lesson against the figures of Rodríguez's handout and the DHS Program's tables."""

import pytest

from tests.notebooks.running import run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def lesson():
    return run("own_indicator")


def test_colombias_indices_and_tfr_are_the_published_ones(lesson):
    assert list(lesson.tables["colombia_indices"]) == [0.653, 0.397, 0.717, 0.818]
    assert round(lesson.names["steps"].iloc[-1], 2) == 2.34
    assert lesson.names["observed"] == pytest.approx(2.14)


def test_the_index_from_totals_is_the_index_from_pandas_own_weighted_shares(lesson):
    wives = lesson.names["women"].query("in_union and residence == 'rural'")
    sums = wives.assign(users=wives.using * wives.weight).groupby("age_group", observed=True)
    expected = lesson.names["contraception_index"](0.9 * sums.users.sum() / sums.weight.sum())
    rural = lesson.tables["contraception"].set_index("residence").loc["rural"]
    assert rural["estimate"] == pytest.approx(expected)
    assert rural["low"] < expected < rural["high"]


def test_children_ever_born_in_the_model_file_are_the_published_ones(shared):
    tables = run("own_indicator", survey=shared / "surveys" / "ZZIR62FL.DTA").tables
    assert list(tables["own_children"]["estimate"].round(3)) == [2.116, 3.307]
    assert tables["own_contraception"]["se"].gt(0).all()


def test_colombias_file_of_dates_alone_gives_what_it_can(shared):
    tables = run("own_indicator", survey=shared / "surveys" / "cofertx.dta", by=None).tables
    assert list(tables["own_children"]["n"]) == [5378]
    assert "own_contraception" not in tables
