from dataclasses import replace

import pytest

import fertlib
from fertlib.errors import MissingDataError
from fertlib.page import pairs


@pytest.fixture
def surveys(monkeypatch):
    """Two later surveys. Earlier files are read as surveys of their name, unless they are bad."""
    one = fertlib.simulate(women=200).survey

    def load(earlier, *_):
        return [replace(one, name=path) for path in earlier or () if path != "bad"]

    monkeypatch.setattr(pairs, "load_earlier", load)
    return [replace(one, name=name) for name in ("A2", "B2")]


def test_surveys_pair_by_position(surveys):
    found = pairs.with_earlier(surveys, ["A1", "B1"], ["A2", "B2"])
    assert [(later.name, before.name) for later, before in found] == [("A2", "A1"), ("B2", "B1")]


@pytest.mark.parametrize(
    ("earlier", "later"),
    [(None, ["A2", "B2"]), (["A1"], ["A2", "B2"]), (["bad", "B1", "C1"], ["A2", "B2", "bad"])],
)
def test_no_survey_is_paired_with_another_populations(surveys, earlier, later):
    with pytest.raises(MissingDataError, match="earlier"):
        pairs.with_earlier(surveys, earlier, later)
