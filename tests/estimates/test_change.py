import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError
from fertlib.estimates.change import difference, for_pairs, trend

pytestmark = pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")


@pytest.fixture(scope="module")
def two():
    return fertlib.simulate(women=1500, design="two")


def tidy(groups, estimate, se, flag):
    numbers = {"estimate": estimate, "se": se, "low": 0.0, "high": 0.0, "n": 10, "flag": flag}
    return pd.DataFrame({"survey": "S", "group": groups, "measure": "tfr", **numbers})


def test_a_difference_worked_by_hand_matches_groups_by_label():
    before = tidy(["b", "a", "gone"], [9.0, 5.0, 1.0], 0.3, "few cases; out of range")
    (row,) = difference(before, tidy(["a"], 4.0, 0.4, "too few cases")).itertuples()
    assert (row.estimate, row.se, row.low, row.n) == pytest.approx((-1, 0.5, -1.98, 20), abs=1e-4)
    assert row.flag == "too few cases; out of range"


def test_the_change_in_the_tfr_agrees_with_the_decompositions_replicates(two):
    ours = trend(two.survey, "residence", earlier=two.earlier)
    assert list(ours.query("measure == 'tfr'")["when"]) == ["earlier", "later", "change"] * 2
    ours = ours.query("when == 'change' and measure == 'tfr'")
    other = fertlib.decomposition(two.survey, "residence", earlier=two.earlier)
    columns = ["estimate", "se"]
    expected = other.query("measure == 'change'")[columns].to_numpy()
    assert ours[columns].to_numpy() == pytest.approx(expected)


def test_pairs_are_named_and_must_be_whole_and_in_order(two):
    table = for_pairs([two.survey], earlier=[two.earlier], compare=trend)
    assert set(table["survey"]) == {"Simulated 2017 to Simulated 2020"}
    with pytest.raises(FertlibError, match="one earlier survey for each"):
        for_pairs([two.survey] * 2, earlier=[two.earlier], compare=trend)
    with pytest.raises(FertlibError, match="which is which"):
        for_pairs([two.earlier], earlier=[two.survey], compare=trend)
