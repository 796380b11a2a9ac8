"""`fertlib check --draft`: finding likely columns, and writing them down to be corrected."""

import pandas as pd
import pytest

from fertlib import FertlibError, read_survey
from fertlib.survey.record import NO, NON_NUMERIC, YES, Preference, Wanted
from tests.survey.builders import assert_same_record, recode, write_stata

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]

WOMEN = pd.DataFrame(
    {"k": [1, 2], "q0": 900, "q1": 1400, "q2": 1000, "q3": [5, 7], "q4": [2, 1], "q5": [1, 2]}
).assign(q6=[3, 96], q7=[4, 9], q8=1)
BIRTHS = pd.DataFrame({"k": [1, 2], "c1": [1300, 1390], "c2": [2, 1], "c3": [1, 3]})
# For q0 to q8 and c1 to c3: the column's label, then those of its codes in order.
LABELS = {
    "English": """Husband's date of birth; Date of interview; Date of birth; Sampling weight;
        Marital status|Married|Divorced; Would you like another child?|Yes|No;
        Ideal number of children|3|Up to God; Method currently used|Pill|Not using;
        Ever used a method|Yes; Date of birth; Child is alive|Yes|No;
        Wanted at that time|Then|Not at all""",
    "French": """Date de naissance du mari; Date de l'enquête; Date de naissance; Pondération;
        État matrimonial|Mariée|Divorcée; Voulez-vous un autre enfant ?|Oui|Non;
        Nombre idéal d'enfants|3|Dépend de Dieu; Méthode utilisée actuellement|Pilule|Aucune;
        A déjà utilisé une méthode|Oui; Date de naissance; Enfant en vie|Oui|Non;
        Naissance désirée|A ce moment|Pas du tout""",
    "Spanish": """Fecha de nacimiento del esposo; Fecha de la entrevista; Fecha de nacimiento;
        Factor de expansión; Estado civil|Casada|Divorciada; Desea tener más hijos|Sí|No;
        Número ideal de hijos|3|Lo que Dios quiera; Método que usa actualmente|Píldora|Ninguno;
        Alguna vez usó un método|Sí; Fecha de nacimiento; Está vivo|Sí|No;
        Quería el embarazo|Entonces|No quería más""",
}


def labelled_files(folder, language):
    texts = iter(LABELS[language].split(";"))
    for name, frame in {"a.dta": WOMEN, "b.dta": BIRTHS}.items():
        parts = {column: next(texts).strip().split("|") for column in frame.columns[1:]}
        codes = {c: dict(zip(sorted(set(frame[c])), parts[c][1:], strict=False)) for c in parts}
        titles = {column: part[0] for column, part in parts.items()}
        codes = {column: labels for column, labels in codes.items() if labels}
        write_stata(frame, folder / name, codes, variable_labels=titles, version=118)
    return folder / "a.dta", folder / "b.dta"


def draft_of(cli, path, *words):
    run = cli("check", path, *words, "--draft", path.with_name("draft.csv"))
    assert "Wrote" in run.err
    return path.with_name("draft.csv")


def rows_of(draft, name):
    table = pd.read_csv(draft, dtype=str, keep_default_na=False)
    return table.loc[table["name"] == name, ["column", "codes", "meaning"]].to_numpy().tolist()


@pytest.mark.parametrize("language", LABELS)
def test_a_file_that_is_not_recognized_is_drafted_from_its_labels(cli, tmp_path, language):
    women, births = labelled_files(tmp_path, language)
    run = cli("check", women, "--births", births)
    assert (run.code, "interview in q1, born in q2" in run.err) == (2, True)
    survey = read_survey(women, births=births, codes=draft_of(cli, women, "--births", births))
    assert survey.women.drop(columns=["stratum", "cluster"]).to_dict("list") == {
        "interview": [1400, 1400],
        "born": [1000, 1000],
        "weight": [5, 7],
        "in_union": [NO, YES],
        "preference": [Preference.MORE, Preference.NO_MORE],
        "ideal": [3, NON_NUMERIC],
        "using": [YES, NO],
    }
    assert survey.births[["date", "alive", "wanted"]].to_numpy().tolist() == [
        [1300, NO, Wanted.THEN],
        [1390, YES, Wanted.NO_MORE],
    ]


def test_a_guess_from_values_alone_is_marked_and_not_used(cli, tmp_path):
    women = pd.DataFrame({"dob": 1000, "q9": ["Married", "Widowed", "Visiting, rarely", None]})
    women.to_csv(tmp_path / "a.csv", index=False)
    draft = draft_of(cli, tmp_path / "a.csv")
    assert rows_of(draft, "interview") == [["?", "", ""]]
    assert rows_of(draft, "born") == [["dob", "", "?"]]
    assert rows_of(draft, "in_union") == [
        ["q9", "", "?"],
        ["q9", '"Married"', "yes"],
        ["q9", '"Visiting, rarely"', "?"],
        ["q9", '"Widowed"', "no"],
        ["q9", "blank", "? no"],
    ]
    with pytest.raises(FertlibError, match="guesses marked"):
        read_survey(women, codes=draft)


def test_the_draft_of_a_sound_file_changes_nothing(cli, tmp_path):
    path = write_stata(recode(), tmp_path / "a.dta")
    assert_same_record(read_survey(path, codes=draft_of(cli, path)), read_survey(path))
    assert "likely" not in cli("check", path).err


def test_a_strange_code_of_a_programme_is_listed_for_correction(cli, tmp_path):
    path = write_stata(recode().assign(v602=[1, 3, 77] * 20), tmp_path / "a.dta", {})
    assert rows_of(draft_of(cli, path), "preference")[1:] == [
        ["v602", "1", "as is"],
        ["v602", "3", "as is"],
        ["v602", "77", "?"],
    ]


def test_a_draft_keeps_what_was_mapped(cli, tmp_path):
    path = write_stata(recode().assign(q1=[1, 88] * 30), tmp_path / "a.dta")
    mapping = {"using": "q1: 1,2=yes; 88=no", "ideal": ""}
    draft = draft_of(cli, path, *(f"--map={name}={text}" for name, text in mapping.items()))
    assert_same_record(read_survey(path, codes=draft), read_survey(path, mapping=mapping))


def test_a_draft_never_replaces_a_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = write_stata(recode(), tmp_path / "a.dta")
    assert cli("check", path, "--draft").code == 0
    (tmp_path / "a-codes.csv").write_text("my work")
    for words in (["--draft"], ["--draft", path], ["--draft", "b.csv", "-o", "b.csv"]):
        run = cli("check", path, *words)
        assert (run.code, "never replaces" in run.err) == (2, True)
    assert (tmp_path / "a-codes.csv").read_text() == "my work"
    assert "also an input" in cli("check", path, "--codes", "a-codes.csv", "-o", "a-codes.csv").err


def test_a_draft_may_be_a_workbook_and_its_labels_stay_text(cli, tmp_path):
    women, births = labelled_files(tmp_path, "French")
    cli("check", women, "--births", births, "--draft", tmp_path / "codes.xlsx")
    assert read_survey(women, births=births, codes=tmp_path / "codes.xlsx").has("using")
    pd.DataFrame({"Region of residence": ["=1+1"]}).to_csv(tmp_path / "c.csv", index=False)
    assert "'=1+1" in draft_of(cli, tmp_path / "c.csv").read_text("utf-8-sig")
