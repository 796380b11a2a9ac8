"""What shells do, or on Windows leave undone: patterns, closed pipes and Ctrl-C."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.report.builders import code, write_notebook

pytestmark = pytest.mark.slow
FERTLIB = [sys.executable, "-m", "fertlib"]


@pytest.fixture
def two_files(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(["b [2].dta", "a.dta"]):
        assert cli("simulate", "-o", name, "--women", 600, "--seed", seed).code == 0


@pytest.mark.parametrize("command", [("estimate", "tfr"), ("check",)])
def test_a_pattern_is_expanded(cli, two_files, command):
    by_pattern = cli(*command, "*.dta")
    assert (by_pattern.code, by_pattern.out) == (0, cli(*command, "a.dta", "b [2].dta").out)
    assert "b [2]" in by_pattern.out


def test_a_report_takes_patterns_and_an_earlier_survey_for_each(cli, two_files, monkeypatch):
    plans = []
    monkeypatch.setattr("fertlib.report.build.build", lambda plan, _: plans.append(plan))
    write_notebook(Path("n.ipynb"), code("survey = None\nearlier = None", "parameters"))
    earlier = ["-p", "earlier", "b [2].dta", "-p", "earlier", "a.dta"]
    assert cli("report", "*.ipynb", "--survey", "*.dta", *earlier).code == 0
    assert plans[0].parameters == {
        "survey": ["a.dta", "b [2].dta"],
        "earlier": ["b [2].dta", "a.dta"],
    }


@pytest.mark.parametrize(
    "words", [["audit", "--format", "csv"], ["simulate", "-o", "s.dta", "--women", "300"]]
)
def test_a_closed_pipe_ends_quietly(tmp_path, words):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*FERTLIB, *words], cwd=tmp_path, **pipes) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 0


def test_ctrl_c_stops_a_report_in_mid_cell(tmp_path):
    endless = "import time\nopen('running', 'w').close()\ntime.sleep(3600)"
    write_notebook(tmp_path / "endless.ipynb", code(endless))
    # Raised in another thread, as Windows does it, the signal does not wake one that waits.
    program = """
import os, signal, sys, threading, time
from fertlib.cli import main
def press():
    while not os.path.exists("running"):
        time.sleep(0.1)
    signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=press, daemon=True).start()
sys.exit(main(["report", "endless.ipynb"]))
"""
    result = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, timeout=600
    )
    assert (result.returncode, result.stderr) == (130, b"")
    assert not (tmp_path / "report").exists()
