"""IPUMS-DHS extracts, built from the variables' documentation."""

import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fertlib
from fertlib.errors import FertlibError, MissingDataError
from fertlib.survey.record import (
    MISSING,
    NO,
    NON_NUMERIC,
    NOT_ASKED,
    YES,
    Need,
    Preference,
    Wanted,
)
from tests.programmes.builders import ddi_codebook

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]

NIU = "NIU (not in universe)"
LABELS = {
    "sample": {40406: "Kenya 2014", 81808: "Egypt 2014"},
    "urban": {1: "Urban", 2: "Rural"},
    "fertpref": {10: "Have another", 20: "Undecided", 30: "No more", 41: "Sterilized", 99: NIU},
    "idealkid": {2: "2", 30: "30+", 95: "Non-numeric response", 98: "Missing", 99: NIU},
    "pregnant": {0: "No/unsure", 1: "Yes"},
    "pgdesire": {1: "Then", 2: "Later", 3: "Not at all", 9: NIU},
    "fptypnow": {0: "No method", 12: "Traditional method", 20: "Modern method"},
    "unmetneed3": {2: "Unmet need for limiting", 4: "Using for limiting", 7: "No unmet need"},
    "fpusplan": {2: "Use later", 4: "Unsure about use", 9: NIU},
    "fpynotmeno": {0: "No", 1: "Yes", 9: NIU},
    "chdesire_01": {1: "Wanted then", 3: "Wanted no more", 9: NIU},
}


def extract(**changes):
    """Three Kenyan women, then two ever-married Egyptians."""
    columns = {
        "sample": [40406] * 3 + [81808] * 2,
        "idhspid": [1, 2, 3, 4, 5],
        "idhspsu": [1, 1, 2, 3, 4],
        "perweight": [0.5, 1.5, 1, 2, 1],
        "awfactt": [1, 1, 1, 2.5, 1.04],
        "urban": [1, 1, 2, 2, 1],
        "geo_ke2014": [1, 1, 2, np.nan, np.nan],
        "geo_eg2014": [np.nan, np.nan, np.nan, 7, 8],
        "intdatecmc": 1375,
        "dobcmc": [1000, 1100, 900, 1140, 950],
        "age": [31, 22, 39, 19, 35],
        "mar1stcmc": [1250, 9999, 1150, 1350, 1200],
        "cheb": [2, 0, 1, 1, 0],
        "kiddobcmc_01": [1360, 9999, 1200, 1370, 9999],
        "kiddobcmc_02": [1300, 9999, 9999, 9999, 9999],
        "kidalive_01": [1, 9, 0, 1, 9],
        "kidalive_02": [0, 9, 9, 9, 9],
        "kidagediedimp_01": [999, 999, 36, 999, 999],
        "kidagediedimp_02": [3, 999, 999, 999, 999],
        "chdesire_01": [3, 9, 9, 1, 9],
        "currmarr": [1, 0, 2, 1, 1],
        "fertpref": [41, 10, 99, 20, 30],
        "idealkid": [2, 95, 98, 30, 99],
        "pregnant": [0, 1, 0, 0, 0],
        "pgdesire": [9, 2, 9, 9, 9],
        "fptypnow": [20, 0, 0, 12, 0],
        "unmetneed3": [4, 7, 2, 4, 2],
        "fpusplan": [9, 2, 4, 9, 4],
        "fpynotmeno": [9, 9, 1, 9, 0],
    }
    return pd.DataFrame(columns | changes)


def as_stata(frame, folder, labels=LABELS):
    kept = {name: labels[name] for name in frame if name in labels}
    pyreadstat.write_dta(frame, folder / "idhs_00001.dta", variable_value_labels=kept)
    return folder / "idhs_00001.dta"


@pytest.fixture
def surveys(tmp_path):
    return fertlib.read_survey(as_stata(extract(), tmp_path))


def test_each_sample_is_a_survey_with_its_own_regions_and_factors(surveys):
    kenya, egypt = surveys
    assert [kenya.name, egypt.name] == ["idhs_00001 Kenya 2014", "idhs_00001 Egypt 2014"]
    assert (kenya.ever_married, egypt.ever_married) == (False, True)
    assert egypt.women["all_women_factor"].tolist() == [2.5, 1.04]
    assert [list(survey.column("region")) for survey in surveys] == [["1", "1", "2"], ["7", "8"]]
    assert kenya.women["weight"].tolist() == [0.5, 1.5, 1]
    assert kenya.women["cluster"].tolist() == [0, 0, 1]


def test_answers_are_read_by_their_labels(surveys):
    women = pd.concat([survey.women for survey in surveys])
    more, no_more, other = Preference
    assert women["preference"].tolist() == [no_more, more, NOT_ASKED, other, no_more]
    assert women["ideal"].tolist() == [2, NON_NUMERIC, MISSING, 30, NOT_ASKED]
    assert women["in_union"].tolist() == [YES, NO, NO, YES, YES]
    assert women["using"].tolist() == [YES, NO, NO, YES, NO]
    assert women["unmet_need"].tolist() == [0, 0, Need.LIMITING, 0, Need.LIMITING]
    assert women["intends"].tolist() == [NOT_ASKED, YES, NO, NOT_ASKED, NO]
    assert women["unexposed"].tolist() == [NOT_ASKED, NOT_ASKED, YES, NOT_ASKED, NO]
    assert surveys[0].women["pregnancy_wanted"].tolist() == [NOT_ASKED, Wanted.LATER, NOT_ASKED]
    np.testing.assert_array_equal(women["first_union"], [1250, np.nan, 1150, 1350, 1200])


def test_births_are_put_oldest_first(surveys):
    births = surveys[0].births
    assert births[["mother", "date", "alive", "wanted"]].to_numpy().tolist() == [
        [0, 1300, NO, NOT_ASKED],
        [0, 1360, YES, Wanted.NO_MORE],
        [2, 1200, NO, NOT_ASKED],
    ]
    np.testing.assert_array_equal(births["age_at_death"], [3, np.nan, 42])


@pytest.mark.parametrize(("months", "reported", "expected"), [(24, 224, 24), (12, 301, 18)])
def test_the_reported_unit_decides_whether_half_a_year_is_added(months, reported, expected):
    frame = extract(kidagediedimp_01=months, kidagedeath_01=reported)[:3]
    assert fertlib.read_survey(frame).births["age_at_death"][2] == expected


def test_bare_codes_give_dates_but_no_guessed_answers():
    kenya = fertlib.read_survey(extract()[:3])
    assert kenya.births["date"].tolist() == [1300, 1360, 1200]
    assert kenya.women["in_union"].tolist() == [YES, NO, NO]
    with pytest.raises(MissingDataError, match="fertpref has codes but no labels"):
        fertlib.unwanted(kenya, method="prospective")


def test_an_unknown_label_costs_only_its_variable(tmp_path):
    labels = LABELS | {"fertpref": LABELS["fertpref"] | {10: "Never again another"}}
    kenya, egypt = fertlib.read_survey(as_stata(extract(), tmp_path, labels))
    assert (kenya.has("preference"), kenya.has("ideal"), egypt.has("preference")) == (0, 1, 1)


def test_marital_status_and_the_method_stand_in_for_what_a_sample_lacks(tmp_path):
    frame = extract(marstat=[22, 11, 33, 21, 98], fpmethnow=[110, 0, 0, 350, 998], fptypnow=99)
    methods = {0: "Not using", 110: "Pill", 350: "Amulets", 998: "Missing"}
    labels = LABELS | {"fpmethnow": methods, "fptypnow": {99: NIU}}
    surveys = fertlib.read_survey(as_stata(frame.drop(columns="currmarr"), tmp_path, labels))
    women = pd.concat([survey.women for survey in surveys])
    assert women["in_union"].tolist() == [YES, NO, NO, YES, MISSING]
    assert women["using"].tolist() == [YES, NO, NO, YES, MISSING]


def test_wantedness_that_follows_pregnancies_is_not_given_to_births(tmp_path):
    kenya, egypt = fertlib.read_survey(as_stata(extract(chdesire_01=[3, 1, 9, 1, 9]), tmp_path))
    assert egypt.has("wanted")
    with pytest.raises(MissingDataError, match="follows pregnancies"):
        kenya.require("the retrospective method", "wanted")


def test_births_may_come_in_an_extract_of_their_own():
    women = extract()[:3]
    births = pd.DataFrame(
        {"idhspid": [1, 1, 3], "kiddobcmc": [1360, 1300, 1200], "bidx": [1, 2, 1]}
    )
    apart = fertlib.read_survey(
        women.filter(regex="^(?!kid|chd)"), births=births.assign(kidalive=[1, 0, 0])
    )
    columns = ["mother", "date", "alive"]
    pd.testing.assert_frame_equal(apart.births[columns], fertlib.read_survey(women).births[columns])


def test_the_default_download_is_read_with_its_codebook(surveys, tmp_path):
    frame = extract().drop(columns=["geo_ke2014", "geo_eg2014"])
    decimals = {"perweight": 6, "awfactt": 2}
    variables = [(name.upper(), 8, decimals.get(name, 0), LABELS.get(name, {})) for name in frame]
    stored = (frame * [10 ** decimals.get(name, 0) for name in frame]).round().astype(int)
    lines = ["".join(f"{value:08}" for value in row) for row in stored.to_numpy()]
    (tmp_path / "idhs_00002.xml").write_text(ddi_codebook(variables), encoding="utf-8")
    (tmp_path / "idhs_00002.dat.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    flat = fertlib.read_survey(tmp_path / "idhs_00002.dat.gz")
    for read, expected in zip(flat, surveys, strict=True):
        design = ["stratum", "cluster"]
        pd.testing.assert_frame_equal(
            read.women.drop(columns=design), expected.women.drop(columns=design)
        )
        pd.testing.assert_frame_equal(read.births, expected.births)


DATES = ["intdatecmc", "dobcmc", "mar1stcmc", "kiddobcmc_01", "kiddobcmc_02"]


def in_calendar(ending, months, renamed, moved=DATES):
    """Kenya's dates with some moved to another calendar, and some of those named for it."""
    frame = extract(mar1stcmc=[1250, 1370, 1150, 1350, 1200])[:3]
    frame[moved] = frame[moved].where(frame[moved] == 9999, frame[moved] + months)
    return frame.rename(columns={name: name.replace("cmc", f"cmc{ending}") for name in renamed})


@pytest.mark.parametrize(("ending", "months"), [("_et", -92), ("_np", 681), ("_af", -255)])
@pytest.mark.parametrize("unnamed", [[], ["dobcmc", "mar1stcmc"], ["intdatecmc"], ["mar1stcmc"]])
@pytest.mark.parametrize("unnamed_are_gregorian", [False, True])
def test_dates_of_any_calendar_become_gregorian(ending, months, unnamed, unnamed_are_gregorian):
    renamed = [name for name in DATES if name not in unnamed]
    frame = in_calendar(ending, months, renamed, renamed if unnamed_are_gregorian else DATES)
    survey, gregorian = fertlib.read_survey(frame), fertlib.read_survey(in_calendar("", 0, []))
    pd.testing.assert_frame_equal(survey.women, gregorian.women)
    pd.testing.assert_frame_equal(survey.births, gregorian.births)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (extract().drop(columns="intdatecmc"), "40406: .* lacks INTDATECMC"),
        (in_calendar("_et", -92, ["intdatecmc"]).drop(columns="age"), "without AGE"),
        (extract().rename(columns={"kiddobcmc_01": "kiddobcmc"}), "births or children"),
        (extract().drop(columns="sample"), "cannot be told apart"),
        (extract(intdatecmc=1375 + 92), "mix calendars"),
    ],
    ids=["no dates", "no age", "births", "no sample", "two calendars"],
)
def test_an_extract_that_would_mislead_is_refused(frame, message):
    with pytest.raises(FertlibError, match=message):
        fertlib.read_survey(frame)
