"""Labels in other words. The wordings are model-labelled, most after real files' own."""

import itertools
import random

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from fertlib.io.decoding import words
from fertlib.io.decoding.codes import UnknownValueError, numbers
from fertlib.io.decoding.vocabulary import ANSWERS
from fertlib.io.files.opening import open_table
from fertlib.io.programmes import dhs_codes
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

MORE, NO_MORE, OTHER = Preference
WORDINGS = [
    ("in_union", NO, "Never married nor lived with a man; Never married/living together"),
    ("using", NO, "No hay método; Sans contraception; Not using any method"),
    ("wanted", Wanted.NO_MORE, "N'en voulait plus; No quería más"),
    ("wanted", Wanted.LATER, "Esperar más; Quería esperar más tiempo"),
    ("preference", OTHER, "Declarada infecunda; Jamais eu de rapports; Nunca tuvo sexo"),
    ("unmet_need", Need.NONE, "Usando para espaciar; Utilisation pour limiter; Besoin satisfait"),
    ("intends", YES, "Pas sûre du moment; Usar más tarde; Tiene intención de usar"),
    ("intends", NO, "No tiene intención; Insegura sobre el uso"),
    ("pregnant", YES, "YES, CURRENTLY PREGNANT; Oui, actuellement enceinte; Sí, embarazada ahora"),
    ("pregnant", NO, "No/unsure; Not currently pregnant; No embarazada; N'est pas enceinte; N"),
    ("pregnant", MISSING, "DK / NOT SURE; NSP; No sabe; No está segura o no sabe; NON REPONSE"),
    ("pregnant", NOT_ASKED, "N/A; NIU (not in universe); Sans objet; No aplica"),
    ("pregnant", None, "No, pregnant; Maybe pregnant; Yes or no; Not yet; Never pregnant"),
    ("in_union", YES, "Married, monogamous; Married (polygamous); Living as married"),
    ("ideal", NON_NUMERIC, "Up to God/Allah; God's choice; Lo que Dios mande; Doesn't matter"),
    ("preference", OTHER, "Cannot have children; No puede tener hijos; Don't remember"),
    ("in_union", YES, "Currently married/in union; OUI, MARIEE ACTUELLEMENT; Casado/a; Marié(e)"),
    ("in_union", NO, "Never married/in union; NON, JE NE SUIS PAS MARIEE; No, no en unión; Veuve"),
    ("in_union", NO, "A été mariée ou en union; Nunca ha estado casada/unida; Was married"),
    ("in_union", None, "Not married, living together; No, living with a man; Ever married"),
    ("in_union", None, "Not divorced; Non célibataire; Married, not living together"),
    ("using", YES, "Modern method; Yes, using; Pilule; Female sterilization; Diaphragm/foam/jelly"),
    ("using", NO, "Not currently using; No method; Aucune méthode; No usa; Non-user"),
    ("using", None, "Used to; No modern method; No pill; Not using a modern method but a folk one"),
    ("preference", MORE, "Have (a/another) child; AVOIR UN AUTRE ENFANT; Tener (un/otro) hijo/a"),
    ("preference", NO_MORE, "NO MORE / NONE; Does not want another child; PAS D’AUTRE D’ENFANT"),
    ("preference", NO_MORE, "No quiere más hijos; Ne veut plus d'enfants; No, wants no more"),
    ("preference", OTHER, "Undecided / DK; No lo ha decidido/NS; Autre; She cannot get pregnant"),
    ("preference", None, "Veut plus d'enfants; Not sterilized; Not undecided; Not soon; No"),
    ("wanted", Wanted.THEN, "Wanted then; À ce moment-là; En ese momento"),
    ("wanted", Wanted.NO_MORE, "Not wanted at all; AUCUN/PAS D’AUTRE ENFANT; No quería más"),
    ("wanted", None, "Not wanted then; Not later; Then or later"),
    ("ideal", 2, "2 children; Two; deux; 2"),
    ("ideal", NON_NUMERIC, "Non-numeric; Réponse non numérique; NSP; Los que Dios mande"),
    ("ideal", None, "2 or 3; 1-2; -1; Not many"),
    ("unmet_need", Need.SPACING, "Unmet need - spacing; Besoin non satisfait pour espacer"),
    ("unmet_need", Need.NONE, "Using for spacing; No unmet need; Infecund or menopausal"),
    ("unmet_need", None, "Unmet need; No unmet need for spacing"),
    ("intends", NO, "Doesn’t intend to use; No piensa usar; Unsure about use"),
    ("intends", None, "Not in the next 12 months"),
    ("alive", NO, "Dead; No, died; Décédée; Not alive"),
    ("alive", None, "Not dead; No fallecido; Stillborn"),
    ("alive", None, "Living with her; Not living with her"),
    ("preference", None, "No more for now; Pas d'autre enfant maintenant; No quiere otro ahora"),
    ("preference", None, "Has another child; Has no more; Plus d'enfants"),
    ("wanted", None, "Unwanted now; No more at present"),
    ("using", None, "Would like a method; Had IUD; A utilisé; Desea método; Souhaite une méthode"),
    ("using", YES, "Sterilized; Inyectables; Ligadura de trompas; Coït interrompu"),
    ("in_union", None, "Not married (cohabiting); No casada y convive; Had a union"),
    ("in_union", None, "Never married - living with partner; Non mariée vit avec un homme"),
    ("in_union", NO, "Lived with a man; Formerly lived with a man; Ni casada ni unida"),
    ("in_union", NO, "Not married or living together; Jamais mariée ni en union; Veuf/Veuve"),
]
LABELS = [(name, text, answer) for name, answer, texts in WORDINGS for text in texts.split("; ")]


@pytest.mark.parametrize(("name", "answer", "texts"), WORDINGS)
def test_wordings(name, answer, texts):
    found = {text: ANSWERS[name].meaning(text) for text in texts.split("; ")}
    assert found == dict.fromkeys(found, answer)


def test_case_spacing_and_a_typed_code_change_nothing():
    chance = random.Random(1)
    forms = ["7 {}", "07 - {}", "7={}", "(7) {}", "7) {}", "7_{}", "{} (7)", "{}.", " {} "]
    for name, text, answer in LABELS:
        if not any(map(str.isdigit, text)):
            case = chance.choice([str.upper, str.lower, str.title])
            reworded = chance.choice(forms).format(case(text))
            assert ANSWERS[name].meaning(reworded) == answer, reworded


@pytest.mark.parametrize("name", ANSWERS)
def test_no_listed_phrase_hides_another(name):
    for key, answer in {**words.ANY_QUESTION, **ANSWERS[name].labels}.items():
        if key != words.DONT_KNOW and answer not in (words.DENIES, words.UNSETTLES):
            for phrase in key.replace("=", "").split("|"):
                assert ANSWERS[name].meaning(phrase) == answer, phrase


def test_a_negated_answer_never_keeps_its_meaning():
    for (name, text, answer), negation in itertools.product(LABELS, ["not", "pas", "no"]):
        plain = not set(text.lower().replace(",", " ").split()) & {"no", "not", "pas", "non", "ne"}
        if answer is not None and answer > 0 and plain:
            assert ANSWERS[name].meaning(f"{negation} {text}") != answer, text


def spss(folder, codes, labels=None, missing=()):
    pyreadstat.write_sav(
        pd.DataFrame({"q": codes}, dtype=float),
        folder / "q.sav",
        variable_value_labels={"q": labels or {}},
        missing_ranges={"q": list(missing)} if missing else None,
    )
    return open_table(folder / "q.sav")


def test_a_code_speaks_for_a_label_in_another_language(tmp_path):
    table = spss(tmp_path, [1, 3], {1: "تريد المزيد", 3: "Хватит"})
    assert dhs_codes.FERTILITY_PREFERENCE(table, "q").tolist() == [MORE, NO_MORE]


@pytest.mark.parametrize(
    "labels",
    [
        {1: "no more, thank you", 3: "enough"},
        {1: "never again another", 3: "yes please"},
        {1: "enough", 3: "wants another"},
    ],
)
def test_a_code_does_not_speak_against_its_label(tmp_path, labels):
    with pytest.raises(UnknownValueError, match="column q holds 1"):
        dhs_codes.FERTILITY_PREFERENCE(spss(tmp_path, [1, 3], labels), "q")


def test_an_open_ended_ideal_number_is_read_as_its_least(tmp_path):
    assert ANSWERS["ideal"](spss(tmp_path, [2, 6], {6: "6+"}), "q").tolist() == [2, 6]


def test_declared_missing_values_mean_what_their_labels_say(tmp_path):
    labels = {-1: "Non-numeric response", -2: "Not applicable"}
    table = spss(tmp_path, [3, -1, -2, -3, 96], labels, [{"lo": -3, "hi": -1}, 96])
    assert ANSWERS["ideal"](table, "q").tolist() == [
        3,
        NON_NUMERIC,
        NOT_ASKED,
        MISSING,
        NON_NUMERIC,
    ]
    np.testing.assert_array_equal(numbers(table, "q"), [3, *[np.nan] * 4])
    np.testing.assert_array_equal(numbers(spss(tmp_path, [3, -9], missing=[-9]), "q"), [3, np.nan])


def test_lettered_missing_values_mean_what_their_labels_say(tmp_path):
    def lettered(label):
        pyreadstat.write_dta(
            pd.DataFrame({"q": [3, "a", "n", "z"]}, dtype=object),
            tmp_path / "q.dta",
            variable_value_labels={"q": {"a": label, "n": "Not applicable"}},
            missing_user_values={"q": ["a", "n", "z"]},
        )
        return ANSWERS["ideal"](open_table(tmp_path / "q.dta"), "q").tolist()

    assert lettered("Up to God") == [3, NON_NUMERIC, NOT_ASKED, MISSING]
    with pytest.raises(UnknownValueError, match="'A houseful'"):
        lettered("A houseful")
