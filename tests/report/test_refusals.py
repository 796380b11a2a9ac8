"""What is refused before any notebook runs."""

import pytest

from fertlib.report.notebooks import find
from tests.report.builders import code, write_notebook

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def nothing_runs(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fertlib.report.build.run_all", lambda plan: pytest.fail("a notebook ran"))
    write_notebook(tmp_path / "mine.ipynb", code("months = 36\nsurvey = None", "parameters"))
    write_notebook(tmp_path / "index.ipynb", code("1"))
    write_notebook(tmp_path / "derived.ipynb", code("a = 1\nb = 2 * a", "parameters"))
    (tmp_path / "broken.ipynb").write_text("[1, 2]", encoding="utf-8")
    (tmp_path / "notes.csv").write_text("a,b\n1,2\n", encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-p monts 24", "Did you mean 'months'?"),
        ("-p months many", "'months' takes a whole number"),
        ("-p months 24 -p months 36", "given twice"),
        ("-p by regoin", "regoin"),
        ("mine.ipynb -p slope 0.07", "no parameter 'slope'"),
        ("unmet_ned", "Did you mean 'unmet_need'?"),
        ("notes.csv", "put --survey before it"),
        ("broken.ipynb", "Cannot read broken.ipynb"),
        ("index.ipynb", "already has a page called index"),
        ("derived.ipynb", "only plain values"),
        ("--survey absent.dta", "absent.dta does not exist"),
        ("--survey .", "is a folder"),
        ("--survey notes.csv", "not a survey"),
        ("-p inputs absent.csv", "absent.csv does not exist"),
        ("--births notes.csv", "no --survey"),
        ("-o .", "is not a fertlib report"),
        ("-o notes.csv", "is not a fertlib report"),
        ("-o notes.csv/report", "Cannot write"),
        ("--from .", "not the record of a report"),
        ("--from . -p months 24", "Give only -o"),
    ],
)
def test_refused_with_nothing_written(cli, tmp_path, words, message):
    before = sorted(tmp_path.iterdir())
    result = cli("report", *words.split())
    assert result.code == 2
    assert message in result.err
    assert sorted(tmp_path.iterdir()) == before


@pytest.mark.parametrize(
    "word", ["4", "unmet_need", "4_unmet_need", "Unmet-Need", "4_unmet_need.ipynb"]
)
def test_a_notebook_is_found_with_or_without_its_number(word):
    assert find(word).name == "4_unmet_need.ipynb"
