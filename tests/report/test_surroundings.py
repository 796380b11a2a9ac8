"""A user's own settings, and a machine that is short of something."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from fertlib.errors import FertlibError
from fertlib.report.folder import drafting
from tests.report.builders import code, contents, run_module, write_notebook


@pytest.mark.slow
def test_her_matplotlib_settings_do_not_change_a_report(tmp_path):
    plot = "import warnings, matplotlib.pyplot as plt\nplt.plot([1, 4])\nwarnings.warn('Mind')"
    write_notebook(tmp_path / "own.ipynb", code("%load_ext fertlib"), code(plot))
    run_module("fertlib", "report", "own.ipynb", "-o", "usual", cwd=tmp_path)
    settings = "backend: pdf\ntext.usetex: True\nsavefig.transparent: True\nfigure.figsize: 2, 9\n"
    (tmp_path / "matplotlibrc").write_text(settings, encoding="utf-8")
    hers = os.environ | {"MPLBACKEND": "Qt4Agg"}
    result = run_module("fertlib", "report", "own.ipynb", "-o", "hers", cwd=tmp_path, env=hers)
    assert result.returncode == 0, result.stderr
    made = contents(tmp_path / "hers")
    assert b"image/png" in made["own.ipynb"]
    assert made == contents(tmp_path / "usual")
    assert b'"UserWarning: Mind\\n"' in made["own.ipynb"]  # with no folder of this machine


def test_the_next_report_clears_what_a_killed_one_left(tmp_path):
    for name in (".draft-0a1b2c3d/new", ".draft-of-mine"):
        (tmp_path / name).mkdir(parents=True)
    with drafting(tmp_path) as draft:
        (draft / "index.html").touch()
    assert sorted(path.name for path in tmp_path.iterdir()) == [".draft-of-mine", "index.html"]


def test_a_full_disk_is_named_and_nothing_is_left(tmp_path):
    with pytest.raises(FertlibError, match="Free some space"), drafting(tmp_path / "report"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_sent_to_a_full_disk_gets_one_line():
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "fertlib", "audit"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert "disk is not full" in result.stderr.splitlines()[-1]
    assert "Traceback" not in result.stderr


def test_lab_says_when_jupyter_has_nowhere_to_write(cli, tmp_path, monkeypatch):
    (tmp_path / "home").touch()
    monkeypatch.delenv("JUPYTER_RUNTIME_DIR", raising=False)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "home" / "jupyter"))
    result = cli("lab", tmp_path / "notebooks")
    assert result.code == 2
    assert "Set the environment variable JUPYTER_DATA_DIR" in result.err
