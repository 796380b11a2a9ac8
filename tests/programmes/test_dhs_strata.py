"""The DHS Program's table of strata. Expected values are read from its Survey_strata.do."""

import numpy as np
import pytest

from fertlib import read_survey
from fertlib.io.programmes.dhs_strata import listed_strata
from tests.survey.builders import rows


@pytest.mark.parametrize(
    ("code", "year", "strata"),
    [
        ("EG", 1988, "v101 v102"),
        ("EG2", 1992, "v023"),
        ("EG3", 1995, "v024 v025"),
        ("EG4", 2005, "v024 v025"),
        ("EG4", 2003, ""),  # an interim survey
        ("EG6", 2014, ""),
        ("BD3", 1996, "v023 v025"),
        ("BD3", 2000, "v023"),
        ("BO3", 1994, "v023 v025"),
        ("BO3", 1998, ""),
        ("KH5", 2005, "v024 v025"),
        ("KH5", 2010, ""),
        ("LB5", 2007, "scty v025 v024"),
        ("LB5", 2009, ""),
        ("", 2000, ""),
    ],
)
def test_one_code_may_cover_several_surveys(code, year, strata):
    assert listed_strata(code, year) == strata.split()


def egypt(**changes):
    """Eight clusters: pairs by v022, halves by v023, and alternate ones by region and residence."""
    women = [{"v021": k, "v022": k // 2, "v023": k // 4, "v024": k % 2} for k in range(8)]
    return rows(*women, b3_01=1300).assign(v025=np.arange(8) // 4 + 1, **changes)


@pytest.mark.parametrize(
    ("code", "strata"),
    [
        ("EG2", [0, 0, 0, 0, 1, 1, 1, 1]),
        ("EG3", [0, 1, 0, 1, 2, 3, 2, 3]),
        ("EG", [0, 1, 0, 1, 2, 3, 2, 3]),
        ("EG5", [0, 0, 1, 1, 2, 2, 3, 3]),
    ],
)
def test_the_listed_strata_are_used_and_named(code, strata):
    survey = read_survey(egypt(v000=code))
    assert survey.women["stratum"].tolist() == strata
    assert any("table of strata" in note for note in survey.notes) == (code != "EG5")


def test_the_users_own_strata_win():
    survey = read_survey(egypt(v000="EG3"), mapping={"stratum": "v022"})
    assert survey.women["stratum"].tolist() == [0, 0, 1, 1, 2, 2, 3, 3]
    assert not any("table of strata" in note for note in survey.notes)


def test_an_extract_without_the_listed_column_says_so():
    survey = read_survey(egypt(v000="KH4"))
    assert survey.sources["stratum"] == "v022"
    assert any("does not have sstratum" in doubt.sentence for doubt in survey.doubts)
