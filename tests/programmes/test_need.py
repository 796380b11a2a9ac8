"""Unmet need from the questions, against the DHS Program's own v626a and hand-worked women."""

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError
from fertlib.survey import doubts
from fertlib.survey.record import MISSING, NOT_ASKED, Need
from tests.survey.builders import INTERVIEW, rows

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]

NONE, SPACING, LIMITING = Need
READY_MADE = ["v626a", "v626", "v624"]
_ = np.nan


@pytest.fixture(scope="module")
def joined(shared):
    women = pd.read_stata(shared / "surveys" / "ZZIR62FL.DTA", convert_categoricals=False)
    more = pd.read_csv(shared / "surveys" / "ZZIR62FL_more.csv.gz")
    return women.join(more[more.columns.difference(women.columns)])


def published(frame):
    return frame["v626a"].map({1: SPACING, 2: LIMITING, 99: MISSING}).fillna(NONE).to_numpy()


@pytest.mark.parametrize("dropped", [[], ["v222", "v512", "v313"]])
def test_it_equals_v626a_for_every_woman_of_the_model_file(joined, dropped):
    survey = fertlib.read_survey(joined.drop(columns=READY_MADE + dropped))
    assert len(survey.women) == 8348
    np.testing.assert_array_equal(survey.women["unmet_need"], published(joined))
    assert any("2012 definition" in note for note in survey.notes)


def test_a_column_never_filled_in_is_computed_or_withheld(joined):
    unfilled = joined.assign(v626a=0)
    computed = fertlib.read_survey(unfilled).women["unmet_need"]
    np.testing.assert_array_equal(computed, published(joined))
    with pytest.raises(FertlibError, match=r"never filled in.*v215.*--map unmet_need=v626\."):
        fertlib.unmet_need(unfilled.drop(columns="v215"))


def test_labels_serve_as_codes_do(joined):
    periods = {100: "0 days", 101: "days: 1", 201: "weeks: 1", 301: "months: 1", 401: "years: 1"}
    periods |= {994: "in menopause/ had hysterectomy", 995: "before last birth", 998: "don't know"}
    labels = {
        "v215": periods | {996: "never menstruated", 999: "missing"},
        "m6_1": {96: "period not returned", 98: "don't know", 99: "missing"},
        "v302a": {0: "no", 1: "yes, used outside calendar", 2: "yes, used in calendar"},
        "v528": {31: "31+ days", 98: "don't know", 99: "missing"},
        "v605": {1: "wants within 2 years", 2: "wants after 2+ years", 3: "wants, unsure timing"}
        | {4: "undecided", 5: "wants no more", 6: "sterilized", 7: "declared infecund"},
    }
    worded = joined.drop(columns=READY_MADE).astype(dict.fromkeys(labels, object))
    for column, words in labels.items():
        worded[column] = [words.get(code, code) for code in worded[column]]
    found = fertlib.read_survey(worded).women["unmet_need"]
    np.testing.assert_array_equal(found, published(joined))


def as_mics(dhs, older):
    """The same women's answers, as the questionnaire of round 6 or of round 5 would hold them."""
    pregnant, more = dhs.v213 == 1, dhs.v605.isin([1, 2, 3])
    recent, special = dhs.v222 < 24, dhs.v215 > 990
    then, otherwise = {1: 1, 2: 2, 3: 2, 9: 9}, {2: 1, 3: 2}
    first_special = 94 if older else 93
    answers = {
        ("WM17", "WM7"): 1,
        ("CP3", "CP2A"): np.where(dhs.v302a > 0, 1, 2),
        ("UN4", "UN3"): dhs.v225.map(otherwise),
        ("UN7", "UN6"): dhs.v605.map({4: 8, 5: 2, 7: 3, 9: 9}).mask(more, 1).mask(pregnant),
        ("UN8U", "UN7U"): dhs.v605.map({1: 1, 2: 2, 3: 9}),
        ("UN8N", "UN7N"): dhs.v605.map({1: 23, 2: 2, 3: 98}),
        ("UN12B", "UN11_B"): np.where(dhs.v3a08d == 1, "B", ""),
        ("UN14U", "UN13U"): dhs.v215 // 100,
        ("UN14N", "UN13N"): (dhs.v215 % 100).mask(
            special, dhs.v215.map({994 + k: first_special + k for k in range(3)}).fillna(99)
        ),
        ("MN35", "MN23"): dhs.m6_1.map(lambda m: {96: 2, 99: 9}.get(m, 1)).where(dhs.m6_1.notna()),
        ("DB2", "DB1"): dhs.m10_1.map(then).where(recent),
        ("DB4", "DB2"): dhs.m10_1.map(otherwise).where(recent),
    }
    ids = pd.DataFrame({"HH1": dhs.v021, "HH2": dhs.index, "LN": 1})
    women = ids.assign(
        WDOI=dhs.v008,
        WDOB=dhs.v011,
        WDOM=dhs.v509,
        wmweight=dhs.v005,
        MSTATUS=dhs.v502.replace({0: 3}),
        CP1=2 - dhs.v213,
        CP2=pd.Series(np.where(dhs.v312 > 0, 1, 2)).mask(pregnant),
        UN2=dhs.v225.map(then),
        **{names[older]: values for names, values in answers.items()},
    )
    dates = ids.join(dhs.filter(regex="^b3_")).melt(list(ids), value_name="BH4C").dropna()
    return women, dates.drop(columns="variable")


@pytest.mark.parametrize("older", [False, True], ids=["round 6", "round 5"])
def test_the_same_answers_in_mics_give_the_same_need(joined, older):
    women, births = as_mics(joined, older)
    found = fertlib.read_survey(women, births=births).women["unmet_need"]
    in_union = joined["v502"] == 1
    np.testing.assert_array_equal(found[in_union], published(joined)[in_union])
    assert not (found[~in_union] > 0)[joined["v213"] == 0][joined["v222"].isna()].any()


WIFE = {"v502": 1, "v213": 0, "v313": 0, "v215": 110, "v605": 5, "v302a": 1, "v512": 9}
WIFE |= {"v3a08d": 0, "v528": 3, "b3_01": INTERVIEW - 30, "m6_1": 4, "m10_1": 2}
NEW_MOTHER, LONG_AGO = {"b3_01": INTERVIEW - 23}, {"b3_01": INTERVIEW - 60}
WOMEN = [
    ({}, LIMITING),
    ({"v313": 2}, NONE),
    ({"v213": 1, "v225": 2, "v215": 994}, SPACING),
    (NEW_MOTHER | {"m6_1": 96}, SPACING),
    ({"b3_01": INTERVIEW - 24, "m6_1": 96, "v215": 403}, LIMITING),
    (NEW_MOTHER | {"m6_1": 99, "v215": 402}, SPACING),
    (NEW_MOTHER | {"m6_1": 98, "v215": 402}, NONE),
    (NEW_MOTHER | {"m6_1": 96, "m10_1": 9}, MISSING),
    ({"v215": 225}, LIMITING),  # 25 weeks are under six months
    ({"v215": 226}, NONE),
    ({"v215": 399}, LIMITING),
    ({"v215": 993}, NONE),
    ({"v215": 996}, LIMITING),
    (LONG_AGO | {"v215": 996}, NONE),
    (LONG_AGO | {"v302a": 0}, NONE),
    (LONG_AGO | {"v302a": 0, "v512": 4}, LIMITING),
    ({"v3a08d": 1}, NONE),
    ({"v502": 2, "v528": 30}, LIMITING),
    ({"v502": 2, "v528": 31}, NONE),
    ({"v605": 4}, SPACING),
    ({"v605": _}, MISSING),
    ({"v313": _}, NOT_ASKED),
]


def need_of(*women, **shared):
    return fertlib.read_survey(rows(*women, **WIFE | shared)).women["unmet_need"].tolist()


def test_each_rule_at_its_boundary():
    assert need_of(*(answers for answers, _ in WOMEN)) == [need for _, need in WOMEN]


def test_early_phases_ask_of_menopause_elsewhere():
    assert need_of({"v375a": 23}, {"v375a": 24}, v000="KE3", v3a08d=_) == [NONE, LIMITING]
    assert need_of({"v376": 14}, {"v376": 2}, v000="KE2", v3a08d=_) == [NONE, LIMITING]
    assert need_of({"v215": 993}, {"v215": 994}, v000="UG3") == [LIMITING, NONE]


def test_a_lesser_question_that_is_absent_is_flagged(joined):
    table = fertlib.unmet_need(joined.drop(columns=[*READY_MADE, "v302a"]), variance="none")
    assert doubts.UNREAD_ANSWERS in table.set_index("measure").loc["limiting", "flag"]


def test_a_strange_code_in_a_question_takes_away_only_need():
    survey = fertlib.read_survey(rows({}, {"v302a": 7}, **WIFE))
    assert survey.has("using")
    with pytest.raises(FertlibError, match="v302a holds 7"):
        survey.require("unmet need", "unmet_need")


def test_the_questions_come_before_an_older_definition(joined):
    older = joined.assign(v626=joined["v626a"].replace({1: 7})).drop(columns="v626a")
    survey = fertlib.read_survey(older)
    np.testing.assert_array_equal(survey.women["unmet_need"], published(joined))
    assert survey.doubts == ()
    for no_questions in (older.drop(columns="v215"), older.assign(v302a=7)):
        survey = fertlib.read_survey(no_questions)
        assert survey.sources["unmet_need"] == "v626"
        assert [doubt.flag for doubt in survey.doubts] == [doubts.OLDER_NEED]


@pytest.mark.parametrize(
    ("past_use", "reason", "months_since_birth", "need"),
    [
        ({}, "", 60, LIMITING),
        ({}, "E", 60, NONE),
        ({}, "H", 60, NONE),
        ({}, "H", 59, LIMITING),
        ({"CP2A": 2}, "", 60, NONE),
        ({"CP2A": 1}, "E", 60, LIMITING),
        ({"CP2A": 1}, "F", 12, LIMITING),
        ({"CP2A": 1}, "B", 12, NONE),
    ],
)
def test_who_is_infecund_in_mics_with_and_without_past_use(
    past_use, reason, months_since_birth, need
):
    wife = {"HH1": 1, "HH2": 1, "LN": 1, "WM7": 1, "WDOI": 1386, "WDOB": 950, "WDOM": 1200}
    wife |= {"MSTATUS": 1, "CP1": 2, "CP2": 2, "UN6": 2, "UN7U": 9, "UN7N": 98, "UN3": _}
    wife |= {"UN13U": 1, "UN13N": 5, "MN23": 1, "DB1": 1, "DB2": _, **past_use}
    women = pd.DataFrame([wife | {f"UN11{end}": end * (end == reason) for end in "BCDEFH"}])
    births = women[["HH1", "HH2", "LN"]].assign(BH4C=1386 - months_since_birth)
    survey = fertlib.read_survey(women, births=births)
    assert (survey.women["unmet_need"][0], survey.doubts) == (need, ())


@pytest.mark.parametrize("name", ["stratum", "strata", "strat", "estrato"])
def test_mics_strata_have_several_names_and_a_widow_two_genders(name):
    women = pd.DataFrame({"HH1": [1, 2], "HH2": 1, "LN": 1, "WDOI": 1386, "WDOB": 950})
    births = women[["HH1", "HH2", "LN"]].assign(BH4C=1300)
    women = women.assign(MSTATUS=["Veuf(ve)", "Marié(e)"], **{name: [7, 8]})
    survey = fertlib.read_survey(women, births=births)
    assert survey.women[["stratum", "in_union"]].to_numpy().tolist() == [[0, 0], [1, 1]]
