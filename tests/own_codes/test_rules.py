"""Saying what a survey's codes mean, in a mapping."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fertlib
from fertlib import FertlibError, read_survey
from fertlib.survey.record import MISSING, NO, NON_NUMERIC, NOT_ASKED, YES, Need, Preference, Wanted
from tests.survey.builders import assert_same_record, recode, rows, write_stata

pytestmark = pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")

CODES = [1, 2, 20, 88, 99, None]
USING = [YES, YES, YES, NO, MISSING, NOT_ASKED]
METHODS = {1: "Pilule", 2: "Stérilet, DIU", 20: "Autre", 88: "Aucune", 99: "Non déclaré"}


def women(values=CODES, **others):
    return rows(*[{}] * len(values), b3_01=1300).assign(q1=values, **others)


def read(name, rules, source=None):
    survey = read_survey(women() if source is None else source, mapping={name: rules})
    survey.require("this test", name)
    return (survey.women if name in survey.women else survey.births)[name].tolist()


@pytest.mark.parametrize(
    "rules",
    [
        "q1: 1-20=yes; 88=no; 99=missing",
        "Q1:1 to 20 = YES;88=No;99=not stated;",
        "q1: 1/20=1; 88=0; 99=missing",
        "q1: lo thru 20=oui; 88=non; 99 thru hi=missing",
        "q1: 1, 2, 20=yes; 88=no; 90+=missing",
        "q1: 1 2 10–20=yes; 88.0=no; 99=missing",
        "q1: else=yes; 88=no; 99=missing; blank=not asked",
        {"column": "q1", "codes": {range(1, 21): "yes", 88: False, 99: "missing"}},
        {"column": "q1", "codes": {(1, 2, 20): True, 88: "no", 99: "missing", None: "not asked"}},
        json.loads('{"column": "q1", "codes": {"1-20": "yes", "88": "no", "99": "missing"}}'),
    ],
)
def test_every_spelling_of_the_same_rules(rules):
    assert read("using", rules) == USING


def test_the_rest_takes_blanks_as_in_stata_and_spss():
    assert read("using", "q1: 1-20=yes; the rest=no") == [YES, YES, YES, NO, NO, NO]
    notes = read_survey(women(), mapping={"using": "q1: 1-20=yes; else=no"}).notes
    assert "For using, the rule for the rest takes 88, 99, blank." in notes


@pytest.mark.parametrize("export", [False, True], ids=["labelled codes", "labels alone"])
def test_labels_serve_as_well_as_codes(tmp_path, export):
    source = women([METHODS.get(code) for code in CODES])
    if not export:
        source = write_stata(women(), tmp_path / "a.dta", {"q1": METHODS}, version=118)
    rules = 'q1: PILULE, autre=yes; "sterilet, DIU"=yes; Aucune=no; non declare=missing'
    assert read("using", rules, source) == USING


def test_labels_that_look_like_numbers_or_differ_by_a_sign_stay_apart():
    survey = read_survey(
        women(["<5", ">5", "0-2", "01", "001"]),
        mapping={"region": 'q1: <5=a; >5=b; 0-2=c; "01"=d; "001"=e'},
    )
    assert survey.column("region").tolist() == list("abcde")


def test_lettered_missing_values_are_named_by_letter_and_lie_in_no_range():
    source = women(["1", ".a", ".b"])
    assert read("using", "q1: 1+=yes; .a=no; .B=missing", source) == [YES, NO, MISSING]
    with pytest.raises(FertlibError, match=r"do not cover \.b"):
        read("using", "q1: 1+=yes; .a=no", source)


@pytest.mark.parametrize(
    ("name", "rules", "expected"),
    [
        *[
            (name, "1=no; 2=yes; 3=missing", [NO, YES, MISSING])
            for name in ("in_union", "pregnant", "using", "intends", "unexposed")
        ],
        ("pregnancy_wanted", "3=then; 2=later; 1=no more", list(Wanted)[::-1]),
        ("preference", "3=more; 2=no more; 1=undecided", list(Preference)[::-1]),
        ("unmet_need", "1=none; 2=spacing; 3=limiting", list(Need)),
        ("ideal", "1=7; 2=as is; 3=non-numeric", [7, 2, NON_NUMERIC]),
    ],
)
def test_every_answer_of_a_woman(name, rules, expected):
    assert read(name, f"q1: {rules}", women([1, 2, 3])) == expected


def test_dates_need_rules_only_for_their_codes():
    found = read("first_union", "q1: 0=none; 9999=missing", women([1250, 0, 9999]))
    np.testing.assert_array_equal(found, [1250, np.nan, np.nan])


def test_every_answer_about_a_birth_in_a_table_of_births():
    mothers = pd.DataFrame({"woman_id": [1, 2], "interview": 1400, "born": 1000})
    births = pd.DataFrame({"woman_id": [1, 1, 2], "date": [1300, 1350, 1390], "s": [1, 2, 3]})
    mapping = {
        "alive": "s: 3=yes; else=no",
        "age_at_death": "s: 1=0.5; 2=18; 3=none",
        "wanted": "s: 1=later; 2=no more; 3=then",
    }
    found = read_survey(mothers, births=births, mapping=mapping).births
    assert found["alive"].tolist() == [NO, NO, YES]
    assert found["wanted"].tolist() == [Wanted.LATER, Wanted.NO_MORE, Wanted.THEN]
    np.testing.assert_array_equal(found["age_at_death"], [0.5, 18, np.nan])
    with pytest.raises(FertlibError, match=r"births.*: 1 \(row 3\).*--drop-impossible"):
        read_survey(mothers, births=births, mapping={"date": "date: 1390=missing"})


def test_a_wide_history_is_named_by_its_first_column():
    frame = recode()
    for column in frame.filter(regex="^b5_"):
        frame[f"dead{int(column[3:])}"] = frame.pop(column).map({1: 2, 0: 1})
    for column in frame.filter(regex="^m10_"):
        frame[column] *= 10
    mapping = {
        "alive": "dead1: 1=no; 2=yes",
        "wanted": "m10_1: 10=then; 20=later; 30=no more; 90=missing",
    }
    assert_same_record(read_survey(frame, mapping=mapping), read_survey(recode()))


def test_as_is_keeps_the_programmes_own_codes():
    source = women([1, 2, 3], v602=[1, 3, 77])
    found = read("preference", "v602: 77=undecided; else=as is", source)
    assert found == [Preference.MORE, Preference.NO_MORE, Preference.OTHER]


def test_an_answer_may_be_read_from_two_columns():
    source = women([1, 2, None, None], q2=[None, None, 2, None])
    found = read("preference", "q1 & q2: 1 & any=more; 2 & *=no more; blank & 2=no more", source)
    assert found == [Preference.MORE, Preference.NO_MORE, Preference.NO_MORE, NOT_ASKED]


def test_groups_are_named_merged_and_ordered_by_their_rules():
    source = women([1, 2, 3, 4, None], v024=[1, 2, 3, 4, None], awfactt=120, awfactr=130)
    survey = read_survey(source, mapping={"region": "v024: 3=South; 1=North; 2=north; 4=as is"})
    region = survey.column("region")
    assert region.tolist() == ["North", "North", "South", "4", "(blank)"]
    assert list(region.cat.categories) == ["South", "North", "4", "(blank)"]
    assert survey.column("v024").nunique() == 5
    assert not survey.has("all_women_factor_region")  # it was made for other groups


def test_an_uncovered_code_is_never_guessed_and_stops_only_what_needs_it():
    frame = recode().assign(q1=[0, 1, 7] * 20)
    mapping = {"using": "q1: 1=yes", "region": "q1: 0-1=North"}
    survey = read_survey(frame, mapping=mapping)
    pd.testing.assert_frame_equal(fertlib.tfr(survey), fertlib.tfr(read_survey(frame)))
    with pytest.raises(FertlibError, match=r"do not cover 0, 7 in q1 \(40 in all.*Add a rule"):
        fertlib.supply_demand(survey)
    with pytest.raises(FertlibError, match="region do not cover 7"):
        fertlib.tfr(survey, by="region")


def test_a_column_whose_name_looks_like_rules_is_still_a_column():
    source = women([0, 1]).rename(columns={"q1": "use: 1=yes; 0=no"})
    assert read("using", "use: 1=yes; 0=no", source) == [NO, YES]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"using": "q1: 1-20=yess"}, "'yess' is not a meaning of using. Did you mean 'yes'"),
        ({"using": "q1: yes=1-20"}, "After the codes, write one of: yes, no"),
        ({"using": "q1: 1-20="}, "not filled in"),
        ({"using": "q1: =yes"}, "a column and its codes"),
        ({"using": "q1 1-20=yes"}, "a column and its codes"),
        ({"using": "q1: 1-20"}, "CODES=MEANING"),
        ({"using": ["q1", {1: "yes"}]}, "a column and its codes"),
        ({"using": {"column": "q1", "yes": [1]}}, "a column and its codes"),
        ({"using": "q1: 1-20=yes, 88=no"}, "semicolons between rules"),
        ({"using": "q1: 1;2=yes"}, "commas in a list"),
        ({"using": "q11: 1=yes"}, "no column 'q11'. Did you mean 'q1'"),
        ({"using": "q1: 1 -20=yes; else=no"}, "may be a range or a list"),
        ({"using": "q1: 20-1=yes"}, "runs backwards"),
        ({"using": "q1: 1-99=yes; 88=no"}, "88 has two meanings.*1-99=yes.*88=no"),
        ({"using": "q1: else=yes; rest=no"}, "two meanings"),
        ({"using": "words: pil=yes; else=no"}, "no label 'pil'. Did you mean 'pill'"),
        ({"using": "words: 1-20=yes; else=no"}, "holds words, such as 'pill'"),
        ({"using": "q1: pill=yes; else=no"}, "no label 'pill'"),
        ({"region": "q1 & words: 1=North"}, "codes for each of q1 & words"),
        ({"ideal": "q1: 1=95"}, "a number, or one of: non-numeric"),
        ({"usng": "q1: 1=yes"}, "Did you mean 'using'"),
        ({"cluster": "q1: 1=yes"}, "codes cannot be given for 'cluster'"),
    ],
)
def test_a_mistake_says_what_to_change(mapping, message):
    with pytest.raises(FertlibError, match=message):
        read_survey(women(words="pill"), mapping=mapping)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.permutations(range(-3, 6)), st.booleans())
def test_any_renumbering_that_is_described_gives_the_same_record(numbers, with_rest):
    frame = recode()
    expected, old = read_survey(frame), sorted(frame["v313"].dropna().unique())
    new = dict(zip(old, numbers, strict=False))
    users = " ".join(map(str, sorted(new[code] for code in old if code > 0)))
    others = "else=no; blank=not asked" if with_rest else f"{new[0]}=no"
    frame["q1"] = frame.pop("v313").map(new)
    assert_same_record(
        read_survey(frame, mapping={"using": f"q1: {users}=yes; {others}"}), expected
    )


@given(st.text('q1:;=,&"-+. 289elsyno', max_size=16), st.sampled_from(["using", "region", "born"]))
def test_any_text_is_read_or_refused_with_a_message(text, name):
    try:
        survey = read_survey(women(), mapping={name: f"q1:{text}"})
    except FertlibError as error:
        assert name in str(error) or "The DataFrame" in str(error)
    else:
        assert len(survey.women) == len(CODES)
