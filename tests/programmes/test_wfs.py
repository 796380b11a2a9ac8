"""The World Fertility Survey's standard recode, on Colombia's real extract and on built files."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError, FertlibWarning, MissingDataError
from fertlib.survey.record import NO, NOT_ASKED, YES, Preference
from tests.own_codes.builders import write_wfs
from tests.programmes.builders import code_line, variable_line

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]

DICTIONARY = [
    '$TITLE "Data dictionary for an invented standard recode"',
    "*-------------------------------------------*",
    "( Country code : XX                         *",
    "BDAT                               Birth history",
    variable_line("V003", 1, 1, "Stratum"),
    variable_line("V004", 2, 2, "Cluster"),
    variable_line("V006", 4, 4, "Sample weight"),
    variable_line("V007", 8, 4, "Date of interview <cmc>"),
    variable_line("V008", 12, 4, "Date of birth <cmc>"),
    variable_line("M012", 16, 4, "Date of union <1> <cmc>", not_applicable=8888),
    variable_line("B012", 20, 4, "Date of birth <1> <cmc>", not_applicable=8888),
    variable_line("B015", 24, 2, "Age at death <1>", not_applicable=88),
    code_line(5, "1 Year"),
    code_line(88, "Alive or no birth"),
    variable_line("B022", 26, 4, "Date of birth <2> <cmc>", not_applicable=8888),
    variable_line("B025", 30, 2, "Age at death <2>", not_applicable=88, labels_of="B015"),
    variable_line("V501", 32, 2, "Desire for a birth", not_applicable=88),
    code_line(1, "Wants more"),
    code_line(2, "Wants no more"),
    variable_line("V511", 34, 2, "Children desired", not_applicable=88),
    variable_line("V702", 36, 1, "Type of place of residence"),
    code_line(1, "Urban"),
    code_line(2, "Rural"),
]
DESIGN = ("stratum", "cluster", "weight")
RECORDS = [
    "1 11500 962 600 840 860 5 90088 2 21",
    "1 2 500 962 700 930 95088888888 1 42",
    "2 31000 963 760888888888888888888882",
]


@pytest.fixture
def flat(tmp_path):
    (tmp_path / "xxsr01.dct").write_text("\r\n".join(DICTIONARY), encoding="ascii")
    (tmp_path / "xxsr01.dat").write_text("\n".join(RECORDS) + "\n", encoding="ascii")
    return tmp_path / "xxsr01.dat"


def married_women(**changes):
    """Seven wives, one in the middle of each age group, of whom the second has a recent birth."""
    born = [962 - 12 * age - 6 for age in range(18, 49, 5)]
    columns = {"v007": 962, "v008": born, "m012": np.add(born, 180)}
    return pd.DataFrame(columns | {"b012": [8888, 950, *[8888] * 5]} | changes)


def test_colombia_has_the_women_births_and_labels_of_its_extract(shared):
    path = shared / "surveys" / "cofertx.dta"
    survey, raw = fertlib.read_survey(path), pd.read_stata(path, convert_categoricals=False)
    assert len(survey.women) == 5378
    assert len(survey.births) == (raw.filter(regex=r"b\d\d2") < 8888).to_numpy().sum()
    assert (survey.births["alive"] == NO).sum() == (raw.filter(regex=r"b\d\d5") != 88).sum().sum()
    assert (survey.year, survey.ever_married) == (1976, False)
    assert list(survey.column("v703").cat.categories) == ["Rural", "Town", "City", "Not stated"]
    assert survey.column("v702").name == "residence"


def test_colombia_exported_with_labels_is_the_same_survey(shared, tmp_path):
    path = shared / "surveys" / "cofertx.dta"
    pd.read_stata(path).to_csv(tmp_path / "labels.csv", index=False)
    coded, labelled = fertlib.read_survey(path), fertlib.read_survey(tmp_path / "labels.csv")
    pd.testing.assert_frame_equal(labelled.women, coded.women)
    pd.testing.assert_frame_equal(labelled.births, coded.births)


def test_a_flat_file_is_read_by_its_dictionary(flat):
    survey = fertlib.read_survey(flat)
    assert survey.women["interview"].tolist() == [962, 962, 963]
    assert survey.women["born"].tolist() == [600, 700, 760]
    assert survey.women["weight"].tolist() == [1500, 500, 1000]
    assert survey.women["stratum"].tolist() == [0, 0, 1]
    assert survey.women["cluster"].tolist() == [0, 1, 2]
    np.testing.assert_array_equal(survey.women["first_union"], [840, 930, np.nan])
    assert survey.births[["mother", "date", "alive"]].to_numpy().tolist() == [
        [0, 860, NO],
        [0, 900, YES],
        [1, 950, YES],
    ]
    np.testing.assert_array_equal(survey.births["age_at_death"], [18, np.nan, np.nan])
    assert list(survey.column("residence")) == ["Urban", "Rural", "Rural"]


def test_a_zip_of_data_and_dictionary_is_read(flat, tmp_path):
    with zipfile.ZipFile(tmp_path / "wfs.zip", "w") as archive:
        for path in (flat, flat.with_suffix(".dct")):
            archive.write(path, path.name.upper())
    assert fertlib.read_survey(tmp_path / "wfs.zip").births["date"].tolist() == [860, 900, 950]


def test_answers_are_read_by_their_labels_or_as_mapped(flat):
    for mapping in ({}, {"preference": "v501", "ideal": "v511"}):
        women = fertlib.read_survey(flat, mapping=mapping).women
        assert women["preference"].tolist() == [Preference.NO_MORE, Preference.MORE, NOT_ASKED]
        assert women["ideal"].tolist() == [2, 4, NOT_ASKED]


def test_an_ideal_of_88_is_not_88_children():
    women = married_women(v511=[88, 1, 2, 3, 4, 5, 6])
    ideal = fertlib.read_survey(women, mapping={"ideal": "v511"}).women["ideal"]
    assert ideal.tolist() == [NOT_ASKED, 1, 2, 3, 4, 5, 6]


def test_the_design_is_found_by_number_unless_a_label_says_otherwise(tmp_path):
    women = married_women(v003=[1, 1, 1, 2, 2, 2, 2], v004=range(7), v005=9, v006=range(1, 8))
    survey = fertlib.read_survey(women)
    assert [survey.sources[name] for name in DESIGN] == ["v003", "v004", "v006"]
    assert survey.women["weight"].sum() == 28
    assert fertlib.read_survey(women, mapping={"weight": ""}).women["weight"].sum() == 7
    labels = {"v005": ("Pondération", {}), "v006": ("Unité primaire", {})}
    survey = fertlib.read_survey(write_wfs(women, labels, tmp_path / "a.dat", "cp1252"))
    assert [survey.sources[name] for name in DESIGN] == ["v003", "v006", "v005"]


def test_nines_are_not_dates_but_888_and_999_are():
    women = married_women(v007=1000, b012=[888, 999, 9999, *[8888] * 4])
    women["v008"] -= 60
    with pytest.raises(FertlibError, match=r"births with no date: 1 .*--drop-impossible"):
        fertlib.read_survey(women)
    assert fertlib.read_survey(women, drop_impossible=True).births["date"].tolist() == [888, 999]


def test_a_wife_whose_union_is_not_dated_is_still_a_wife():
    women = married_women()
    women.loc[:2, "m012"] = 9999
    survey = fertlib.read_survey(women)
    assert (survey.ever_married, survey.women["first_union"].isna().sum()) == (True, 3)


@pytest.mark.parametrize(("alive", "no_birth"), [("88", "8888"), (".n", ".n")])
def test_not_applicable_is_alive_and_not_stated_is_dead(alive, no_birth):
    women = married_women(b012=["950", "930", *[no_birth] * 5], b015=[alive, "99", *[alive] * 5])
    assert fertlib.read_survey(women).births["alive"].tolist() == [YES, NO]


def test_an_ever_married_sample_gives_rates_only_with_proportions_married():
    survey = fertlib.read_survey(married_women())
    assert survey.ever_married
    with pytest.raises(MissingDataError, match=r"ever.married"):
        fertlib.tfr(survey)
    survey = fertlib.read_survey(
        married_women(), proportions_married={"15-19": 0.2, "20-24": 0.5, "25-49": 1}
    )
    # One birth in the 3 years that one wife, standing for 2 women, lived at 20–24: 5 × 1 / 6.
    assert fertlib.tfr(survey, variance="none")["estimate"][0] == pytest.approx(5 / 6)


def test_without_dates_of_union_the_kind_of_sample_is_doubted():
    with pytest.warns(FertlibWarning, match="cannot be told whether only ever-married"):
        fertlib.read_survey(married_women().drop(columns="m012"))


def test_a_sample_without_single_teenagers_is_doubted():
    women = pd.DataFrame({"v007": 962, "v008": [750] * 30 + [*range(600, 700)], "b012": 8888})
    women["m012"] = [940] * 30 + [8888] * 100
    with pytest.warns(FertlibWarning, match="under age 20"):
        assert not fertlib.read_survey(women).ever_married


def test_a_history_that_lacks_columns_is_refused():
    with pytest.raises(FertlibError, match="b022"):
        fertlib.read_survey(married_women(b032=8888))
    firstborn = pd.concat([married_women()] * 100).drop(columns="m012")
    firstborn["v008"] -= np.arange(700) % 12
    firstborn["b012"] = firstborn["v008"] + 190
    with pytest.raises(FertlibError, match="cut short"):
        fertlib.tfr(firstborn)


def test_blanks_for_not_applicable_mean_alive_and_no_death_follows_the_interview():
    women = married_women(b012=[np.nan, 950, 930, *[np.nan] * 4])
    women["b015"] = [np.nan, np.nan, 6, *[np.nan] * 4]
    births = fertlib.read_survey(women).births
    assert births["alive"].tolist() == [YES, NO]
    assert births["age_at_death"][1] == 32  # "2 - 4 years", but she was born 32 months ago
