from dataclasses import replace

import pytest

import fertlib
from fertlib.errors import FertlibError, MissingDataError

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]


@pytest.fixture
def pair_up(monkeypatch, shown):
    """A file holds the surveys that its name joins with +. "bad" cannot be read, and the survey
    "thin" lacks what is needed."""
    one = fertlib.simulate(women=200).survey

    def read_stack(path):
        if path == "bad":
            raise FertlibError("bad is damaged.")
        return {name: replace(one, name=name) for name in path.split("+")}

    def needs(survey, **_):
        if survey.name == "thin":
            raise MissingDataError("It lacks use.")

    def names(later, earlier):
        pairs = fertlib.load_surveys(later, needs=needs).with_earlier(earlier)
        return [(now.name, then.name) for now, then in pairs]

    monkeypatch.setattr("fertlib.io.survey_list.read_stack", read_stack)
    return names


@pytest.mark.parametrize("later", [["A2", "B2"], "A2+B2"])
def test_surveys_pair_by_position(pair_up, later):
    assert pair_up(later, ["A1", "B1"]) == [("A2", "A1"), ("B2", "B1")]


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        (["A2", "B2"], ["A1"]),
        (["A2", "B2", "bad"], ["bad", "B1", "C1"]),
        (["thin", "B2"], ["A1", "bad"]),
        (["A2+B2", "bad"], ["bad", "B1+C1"]),
        ("thin+B2+C2", "A1+B1"),
    ],
)
def test_no_survey_is_paired_with_another_populations(pair_up, later, earlier):
    with pytest.raises(MissingDataError, match="earlier ones"):
        pair_up(later, earlier)


def test_a_real_survey_is_never_compared_with_a_simulated_one(pair_up, shown, monkeypatch):
    assert pair_up("A2", None) == []
    assert shown == []  # a report's reader sets no parameters
    monkeypatch.delenv("FERTLIB_REPORT")
    assert pair_up("A2", None) == []
    assert "set earlier" in shown[-1].text
    with pytest.raises(FertlibError, match="Give 'survey' too"):
        pair_up(None, "A1")
