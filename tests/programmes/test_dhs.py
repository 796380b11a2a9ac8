"""DHS's codes, phase by phase. Expected values are from the recode's own label files."""

import numpy as np
import pandas as pd
import pytest

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.errors import MissingDataError
from fertlib.survey.record import MISSING, NO, NON_NUMERIC, NOT_ASKED, YES, Need, Preference
from tests.survey.builders import INTERVIEW, assert_same_record, recode, rows, write_stata

MORE, NO_MORE, OTHER = Preference
BLANK = np.nan
EGYPT_1992 = {"v000": "EG2", "v023": 1}


def answers(record_name, column, values, **shared):
    women = [{column: value} for value in values]
    return read_survey(rows(*women, b3_01=1300, **shared)).women[record_name].tolist()


@pytest.mark.parametrize(
    ("record_name", "column", "meanings"),
    [
        ("preference", "v602", {1: MORE, 2: OTHER, 3: NO_MORE, 4: NO_MORE, 5: OTHER, 9: MISSING}),
        ("preference", "v605", {1: MORE, 3: MORE, 4: OTHER, 5: NO_MORE, 6: NO_MORE, 7: OTHER}),
        ("ideal", "v613", {0: 0, 90: 90, 94: NON_NUMERIC, 98: NON_NUMERIC, 99: MISSING}),
        ("ideal", "v613", {"4": 4, "Up to God": NON_NUMERIC, "DK": NON_NUMERIC, ".a": MISSING}),
        ("using", "v313", {0: NO, 1: YES, 2: YES, 3: YES, 9: MISSING}),
        ("in_union", "v502", {0: NO, 1: YES, 2: NO}),
        ("in_union", "v501", {0: NO, 1: YES, 2: YES, 3: NO, 5: NO}),
        ("intends", "v362", {1: YES, 2: YES, 3: YES, 4: NO, 5: NO, 9: MISSING}),
        ("unmet_need", "v626a", {1: Need.SPACING, 2: Need.LIMITING, 3: Need.NONE, 99: MISSING}),
        ("unmet_need", "v626a", {97: Need.NONE, 98: NOT_ASKED, "Not sexually active": Need.NONE}),
        ("using", "v312", {0: NO, 1: YES, 17: YES, "Pill": YES, 99: MISSING}),
        ("unmet_need", "v624", {"Unmet need to space": 1, "Desire birth < 2 yrs": Need.NONE}),
        ("unexposed", "v376", {11: NO, 14: NO, 22: YES, 23: YES, 24: YES, 26: NO}),
        ("pregnancy_wanted", "v225", {"1. then": 1, "[2] later": 2, "Not at all": 3}),
    ],
)
def test_codes_and_labels(record_name, column, meanings):
    assert answers(record_name, column, [*meanings, BLANK]) == [*meanings.values(), NOT_ASKED]


def test_the_newest_definition_of_need_is_used_and_named():
    survey = read_survey(rows({}, {}, b3_01=1300, v626a=BLANK, v626=2, v624=1))
    assert survey.women["unmet_need"].tolist() == [Need.LIMITING] * 2
    assert survey.sources["unmet_need"] == "v626"
    assert any("v626." in note for note in survey.notes)


def test_reasons_for_not_using_stand_in_only_where_v376_is_blank():
    women = [{"v376": 26, "v3a08c": 1}, {"v3a08c": 1, "v3a08e": 0}, {"v3a08e": 0, "v3a08a": 1}, {}]
    survey = read_survey(rows(*women, b3_01=1300))
    assert survey.women["unexposed"].tolist() == [NO, YES, NO, NOT_ASKED]


def test_phase_two_numbers_its_reasons_otherwise():
    survey = read_survey(rows({"v376": 14}, {"v376": 1}, {"v376": 23}, b3_01=1300, **EGYPT_1992))
    assert survey.women["unexposed"].tolist() == [YES, NO, NO]
    assert any("only 14" in doubt.sentence for doubt in survey.doubts)
    labels = ["Menopausal, had hyst", "Difficult to be preg", "Wants children"]
    assert answers("unexposed", "v376", labels, **EGYPT_1992) == [YES, YES, NO]


def test_unverified_codes_of_phase_one_are_not_guessed():
    assert not read_survey(rows({"v376": 14}, {"v376": 2}, v000="EG", b3_01=1300)).has("unexposed")


@pytest.mark.parametrize("value", ["peut-être", 17, 1.5])
def test_an_unknown_answer_is_refused_with_a_way_round_it(value):
    frame = rows({"v602": 1}, {"v602": value}, b3_01=1300)
    with pytest.raises(FertlibError, match=r"v602 holds .*row 2.*--map preference="):
        read_survey(frame).require("it", "preference")
    assert not read_survey(frame, mapping={"preference": ""}).has("preference")


def test_labels_outrank_codes_that_a_round_trip_has_renumbered(tmp_path):
    first = write_stata(recode(), tmp_path / "first.dta")
    categoricals = pd.read_stata(first)
    assert_same_record(read_survey(categoricals), read_survey(first))
    for name in categoricals.select_dtypes("category"):
        categoricals[name] = categoricals[name].cat.rename_categories(str)
    categoricals.to_stata(tmp_path / "second.dta")
    assert_same_record(read_survey(tmp_path / "second.dta"), read_survey(first))


def test_births_run_oldest_first_with_twins_in_their_order():
    twins = {"b3_01": 1350, "b3_02": 1350, "b3_03": 1300, "b5_01": 0, "b5_02": 1, "b5_03": 1}
    births = read_survey(rows({}, twins, {"b3_01": 1200, "b5_01": 1}, m10_1=3)).births
    assert births["mother"].tolist() == [1, 1, 1, 2]
    assert births["date"].tolist() == [1300, 1350, 1350, 1200]
    assert births["alive"].tolist() == [YES, YES, NO, YES]
    assert births["wanted"].tolist() == [NOT_ASKED, NOT_ASKED, 3, 3]


def test_six_months_are_added_to_a_death_reported_in_years():
    deaths = [(104, 0), (224, 24), (302, 24), (301, 12), (399, 36), (999, 24), (BLANK, BLANK)]
    women = [{"b6_01": reported, "b7_01": months} for reported, months in deaths]
    ages = read_survey(rows(*women, b3_01=1300, b5_01=0)).births["age_at_death"]
    np.testing.assert_array_equal(ages, [0, 24, 30, 18, 42, 24, np.nan])


def test_a_childs_age_from_day_codes_is_kept():
    survey = read_survey(rows({"b19_01": 35}, {}, b3_01=INTERVIEW - 36, v000="KE7"))
    assert survey.births["completed_months"].tolist() == [35, 36]


@pytest.mark.parametrize(
    "links",
    [{"pidxb_01": BLANK, "pidxb_02": 1, "pidxb_03": 2}, {"p32_01": 3, "p32_02": 1, "p32_03": 1}],
)
def test_phase_eight_asks_about_pregnancies_not_births(links):
    history = {"b3_01": 1375, "b3_02": 1355, "b3_03": 1300, "m10_1": 3, "m10_2": 1, "m10_3": 2}
    survey = read_survey(rows(history | links, {}, v000="KE8"))
    assert survey.births["wanted"].tolist() == [NOT_ASKED, 2, 1]


def test_phase_eight_without_the_link_does_not_guess():
    survey = read_survey(rows({}, {}, b3_01=1375, m10_1=3, v000="KE8"))
    with pytest.raises(MissingDataError, match="pidxb"):
        survey.require("unwanted births", "wanted")


def test_a_birth_whose_date_is_not_known_does_not_vanish():
    with pytest.raises(FertlibError, match=r"1 \(row 2\).*--drop-impossible"):
        read_survey(rows({"b3_01": 1300}, {"b3_01": "Don't know"}, {}))
    assert len(read_survey(rows({"b3_01": 1300}, {"b3_01": "missing"})).births) == 1


def test_a_strange_count_of_births_stops_nothing():
    with pytest.warns(FertlibWarning, match="not checked against v201"):
        assert len(read_survey(rows({"v201": 1}, {"v201": "many"}, b3_01=1300)).births) == 2


def births_recode(women):
    """A row for each birth, newest first, as the BR file has them."""
    histories = women.filter(regex=r"^(caseid|v00[08]$|b\d+_|m10_)")
    histories.columns = histories.columns.str.replace("_0", "_")
    stems, ids = ["b3", "b5", "b6", "b7", "m10"], ["caseid", "v000", "v008"]
    long = pd.wide_to_long(histories, stems, ids, "bidx", sep="_").reset_index()
    return long.dropna(subset="b3").sort_values([*ids, "bidx"])


def without_births(women):
    return women.filter(regex="^[cv]")


@pytest.mark.parametrize(
    "change",
    [lambda f: f, lambda f: f.sample(frac=1, random_state=1), lambda f: f.drop(columns="bidx")],
)
def test_births_may_come_in_their_own_recode(change):
    women = recode()
    women.loc[women["b3_02"].notna().idxmax(), ["b3_01", "b3_02", "b5_01", "b5_02"]] = (
        1370,
        1370,
        0,
        1,
    )
    apart = read_survey(without_births(women), births=change(births_recode(women)))
    assert_same_record(apart, read_survey(women))


def test_stacked_births_go_to_the_mothers_of_their_own_survey():
    stack = pd.concat([recode(), recode(seed=2).assign(v000="YY6")], ignore_index=True)
    births = births_recode(stack)
    for apart, whole in zip(
        read_survey(without_births(stack), births=births), read_survey(stack), strict=True
    ):
        assert_same_record(apart, whole)
    with pytest.raises(FertlibError, match="a column that tells them apart"):
        read_survey(without_births(stack), births=births.drop(columns=["v000", "v008"]))


def test_births_that_name_no_mother_are_refused():
    with pytest.raises(FertlibError, match="to link births to their mothers"):
        read_survey(without_births(recode()), births=births_recode(recode())[["b3"]])


def test_an_extract_with_no_history_says_so():
    with pytest.raises(FertlibError, match="lacks the birth history"):
        read_survey(recode().filter(regex="^[cv]"))


def test_ever_married_samples():
    assert not read_survey(recode().assign(v020=0, awfactt=100)).has("all_women_factor")
    bare = read_survey(recode().assign(v020=1, awfactt=BLANK))
    assert bare.ever_married and not bare.has("all_women_factor")
    survey = read_survey(rows({"awfactu": 250}, {"awfactu": 100}, awfactt=125, b3_01=1300))
    assert survey.ever_married
    assert survey.women["all_women_factor"].tolist() == [1.25, 1.25]
    assert survey.women["all_women_factor_residence"].tolist() == [2.5, 1]


def test_a_faulty_factor_of_one_grouping_does_not_stop_the_rest():
    women = [{"awfacte": 250}, {"awfacte": 0}, {"awfacte": 100}]
    with pytest.warns(FertlibWarning, match=r"awfacte is blank or too small .*\(row 2\)"):
        survey = read_survey(rows(*women, awfactt=125, b3_01=1300))
    assert survey.has("all_women_factor") and not survey.has("all_women_factor_education")
    with pytest.raises(FertlibError, match=r"awfactt blank or too small: 1 \(row 2\)"):
        read_survey(rows({"awfactt": 125}, {"awfactt": 0}, b3_01=1300))


def test_a_simulated_survey_says_so():
    survey = read_survey(recode().assign(v000="SIM"), name="trial")
    assert (survey.simulated, survey.name) == (True, "trial (simulated)")
    assert not read_survey(recode()).simulated


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ZZIR62FL.SAV", "ZZIR62FL_labels.csv.gz"])
def test_the_three_model_files_give_one_record(shared, model_survey, name):
    groupings = ("residence", "region", "education", "wealth", "woman_id", "v013")
    assert_same_record(read_survey(shared / "surveys" / name), model_survey, groupings)


def test_the_model_file_against_its_own_counts(shared, model_survey):
    raw = pd.read_stata(shared / "surveys" / "ZZIR62FL.DTA", convert_categoricals=False)
    women, births = model_survey.women, model_survey.births
    assert (len(women), women["cluster"].nunique(), women["stratum"].nunique()) == (8348, 217, 27)
    assert (np.bincount(births["mother"], minlength=8348) == raw["v201"]).all()
    assert (np.bincount(births["mother"], births["alive"], minlength=8348) == raw["v218"]).all()
    assert (model_survey.name, model_survey.year) == ("ZZIR62FL", 2015)


def test_a_file_of_dates_names_what_it_lacks(shared):
    survey = read_survey(shared / "surveys" / "EMIR70.csv")
    assert survey.ever_married
    with pytest.raises(MissingDataError, match=r"v602 or v605 \(preference\), v613 \(ideal\)"):
        survey.require("unwanted births", "preference", "ideal")
