"""Proportions ever married, from a typed table to all-women factors."""

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError, FertlibWarning
from fertlib.io.checks.factors import all_women_factors
from fertlib.io.proportions_married import read_proportions_married


def factors(proportions, *ages):
    return all_women_factors(proportions, np.array(ages), np.ones(len(ages))).tolist()


@pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")
@pytest.mark.parametrize(
    "text",
    [
        "age,ever_married\n15-19,0.25\n20-49,0.8\n",
        "Census of 1976\n\nAge group;% ever married\n15–19;25,0\n20+;80\nTotal;70\n",
        "العمر,النسبة\n١٥-١٩,٢٥٪\n٢٠ - ٤٩,٨٠٪\n",
    ],
    ids=["clean", "spreadsheet", "Arabic"],
)
def test_a_typed_table_gives_each_woman_her_factor(tmp_path, text):
    (tmp_path / "married.csv").write_text(text, encoding="utf-8")
    women = pd.DataFrame({"v007": 962, "v008": [723, 722], "m012": 930, "b012": [950, 8888]})
    survey = fertlib.read_survey(women, proportions_married=tmp_path / "married.csv")
    assert survey.women["all_women_factor"].tolist() == [4, 1.25]  # aged 19 and 20


def test_women_outside_15_to_49_take_the_nearest_age():
    assert factors({15: 0.1, 16: 0.2, "20-49": 0.5}, 14, 16, 50) == [10, 5, 2]


def test_young_age_groups_are_said_to_be_approximate():
    with pytest.warns(FertlibWarning, match="single years of age are better"):
        factors({"15-19": 0.2}, 17)


@pytest.mark.parametrize(
    ("proportions", "message"),
    [
        ({20: 47}, "0.47, not 47"),
        ({20: "half"}, "from 0 to 1"),
        ({21: 0.5}, "lack ages that the sample's women have: 20"),
        ({20: 0}, "are 0 at"),
        ({"20-24": 0.5, "24-29": 0.7}, "more than once"),
        ({"2024-10-14": 0.5}, "made it a date"),
    ],
)
def test_faulty_proportions_are_refused(proportions, message):
    with pytest.raises(FertlibError, match=message):
        factors(proportions, 20)


def test_an_age_typed_twice_is_refused():
    with pytest.raises(FertlibError, match="age 20 twice"):
        read_proportions_married(pd.DataFrame({"age": [20, 20], "proportion": [0.5, 0.6]}))
