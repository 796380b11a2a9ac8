from dataclasses import replace

import pytest

import fertlib
from fertlib.errors import FertlibError, FertlibWarning, MissingDataError
from fertlib.notebook.surveys import simulation


@pytest.fixture
def dates_only():
    survey = simulation().survey
    women = survey.women[["interview", "born", "weight", "stratum", "cluster"]]
    return replace(survey, name="<b>dates</b>", women=women)


@pytest.fixture
def files(monkeypatch, dates_only):
    surveys = {"whole": simulation().survey, "dates": dates_only}

    def read_stack(path):
        if path not in surveys:
            raise FertlibError(f"{path} is damaged.")
        return {surveys[path].name: surveys[path]}

    monkeypatch.setattr("fertlib.io.survey_list.read_stack", read_stack)


def test_the_default_survey_is_called_simulated(shown):
    (survey,) = fertlib.load_surveys(None)
    assert survey.simulated
    assert "simulated" in survey.name.lower()
    assert "simulated" in shown[0].text


def test_a_survey_opens_with_its_escaped_summary(shown, files, monkeypatch):
    monkeypatch.delenv("FERTLIB_REPORT")
    fertlib.load_surveys("dates")
    assert [output.kind for output in shown] == ["survey"]
    assert "&lt;b&gt;dates" in shown[0].html
    assert "Whipple" in shown[0].html


@pytest.mark.parametrize(("other", "reason"), [("bad", "damaged"), ("dates", "lacks")])
def test_one_bad_survey_is_reported_and_the_rest_go_on(shown, files, other, reason):
    with pytest.warns(FertlibWarning, match=f"left out.*{reason}"):
        surveys = fertlib.load_surveys([other, "whole"], needs=fertlib.supply_demand)
    assert [survey.name for survey in surveys] == [simulation().survey.name]


def test_a_lack_stops_the_notebook_unless_the_block_is_optional(shown, files):
    with pytest.raises(MissingDataError):
        fertlib.load_surveys("dates", needs=fertlib.supply_demand)
    with fertlib.optional():
        fertlib.load_surveys("dates", needs=fertlib.supply_demand)
    assert shown[-1].kind == "note"
    assert "lacks" in shown[-1].text


def test_a_misspelled_reading_option_is_refused():
    with pytest.raises(FertlibError, match="Did you mean 'births'"):
        fertlib.load_surveys("x.csv", {"birth": "y.csv"})


def test_a_summary_opens_with_words_and_folds_the_files_columns(shown, files, monkeypatch):
    monkeypatch.delenv("FERTLIB_REPORT")
    fertlib.load_surveys("whole")
    in_view, folded = shown[0].html.split("<details>")
    assert "6,000, aged 15–49" in in_view
    assert "v005" not in in_view
    assert "v005" in folded


def test_an_unknown_grouping_is_answered_with_the_known_ones(shown):
    with pytest.warns(
        FertlibWarning, match="'province'.* are residence, region, education, wealth"
    ):
        assert fertlib.load_surveys(None).grouping("province") is None
