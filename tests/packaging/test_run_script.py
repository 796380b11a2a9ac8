"""run.py, with its calls to pip and Python recorded instead of made."""

import pytest

import run


@pytest.fixture
def calls(monkeypatch, tmp_path):
    made = []
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "pip").touch()
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "PYTHON", tmp_path / "bin" / "pip")
    monkeypatch.setattr(run, "call", lambda *words, folder=None: made.append(" ".join(words)) or 0)
    return made


def test_it_installs_once_and_then_works_offline(calls):
    for words in (["report", "-o", "out"], ["test"], ["test"], ["lab"]):
        run.main(words)
    assert [call.split()[-1] for call in calls if "pip install" in call] == [".", ".[test]"]
    assert calls[1] == "-m fertlib report -o out"
    assert calls[-1] == "-m fertlib lab"


def test_pinned_versions_are_put_back_after_an_unpinned_install(calls):
    for words in (["--pinned", "report"], ["test"], ["--pinned", "report"]):
        run.main(words)
    assert sum(call.endswith("--constraint requirements-pinned.txt") for call in calls) == 2


def test_a_failed_install_is_tried_again(calls, monkeypatch):
    with monkeypatch.context() as offline:
        offline.setattr(run, "call", lambda *words, folder=None: 1)
        with pytest.raises(SystemExit, match="needs the network"):
            run.main(["report"])
    run.main(["report"])
    assert "pip install" in calls[0]
