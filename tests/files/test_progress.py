"""A long read shows a bar on a terminal, and nowhere else."""

import sys

import pytest

from fertlib.io.files import progress
from fertlib.io.files.opening import open_table
from tests.survey.builders import recode, write_spss, write_stata

WRITERS = {"dta": write_stata, "sav": write_spss, "parquet": lambda f, path: f.to_parquet(path)}


@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize(
    ("terminal", "patience", "shown"), [(True, 0, True), (True, 600, False), (False, 0, False)]
)
def test_only_a_long_read_on_a_terminal(
    tmp_path, capsys, monkeypatch, ending, terminal, patience, shown
):
    WRITERS[ending](recode(), tmp_path / f"a.{ending}")
    table = open_table(tmp_path / f"a.{ending}")
    monkeypatch.setattr(progress, "_PATIENCE", patience)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert len(table.cells("v008")) == 60
    out, err = capsys.readouterr()
    assert not out
    assert f"Reading a.{ending}" in err if shown else not err.strip()
