"""Lettered and declared missing values stay distinct, and keep their labels, in every format."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from fertlib.io.files.opening import open_table
from fertlib.io.files.table import LETTERS, UNANSWERED
from fertlib.io.formats import sas_program
from tests.survey.builders import write_flat

CODES = [1, LETTERS[".a"], np.nan, LETTERS[".z"]]
LABELS = {1: "one", LETTERS[".a"]: "up to God"}


def assert_lettered(table, labels=LABELS):
    np.testing.assert_array_equal(table.codes("x"), CODES)
    np.testing.assert_array_equal(table.cells("x"), [1, UNANSWERED, np.nan, UNANSWERED])
    assert table.value_labels("x") == labels
    assert [table.marks_missing("x", code) for code in CODES] == [False, True, False, True]


@pytest.fixture
def lettered_stata(tmp_path):
    path = tmp_path / "a.dta"
    pyreadstat.write_dta(
        pd.DataFrame({"x": pd.Series([1.0, "a", np.nan, "z"], dtype=object)}),
        str(path),
        missing_user_values={"x": ["a", "z"]},
        variable_value_labels={"x": {1: "one", "a": "up to God"}},
    )
    return path


def test_stata_as_readstat_writes_it(lettered_stata):
    assert_lettered(open_table(lettered_stata))


@pytest.mark.parametrize(
    ("kind", "cells"),  # from Stata's `help dta`
    [
        ("i1", "01 66 65 7f"),
        ("i2", "0001 7fe6 7fe5 7fff"),
        ("i4", "00000001 7fffffe6 7fffffe5 7fffffff"),
        ("f4", "3f800000 7f000800 7f000000 7f00d000"),
        ("f8", "3ff0000000000000 7fe0010000000000 7fe0000000000000 7fe01a0000000000"),
    ],
)
def test_each_of_statas_types(tmp_path, kind, cells):
    path, cells = tmp_path / "a.dta", bytes.fromhex(cells)
    pd.DataFrame({"x": np.ones(4, kind)}).to_stata(path, write_index=False, byteorder="big")
    path.write_bytes(path.read_bytes()[: -len(cells)] + cells)
    assert_lettered(open_table(path), labels={})


def test_a_dataframe_of_pandas_missing_values(lettered_stata):
    frame = pd.read_stata(lettered_stata, convert_missing=True, convert_categoricals=False)
    assert_lettered(open_table(frame), labels={})


def test_a_flat_file(tmp_path):
    files = {
        ".DAT": " 1\n.a\n .\n.z\n",
        ".DCT": "infix dictionary {\nbyte x 1-2\n}",
        ".DO": 'label define X 1 "one" .a "up to God"\nlabel values x X',
    }
    table = open_table(write_flat(files, tmp_path))
    assert_lettered(table)
    assert {path.suffix for path in table.files} == set(files)


def test_a_sas_program():
    program = 'value F\n1 = "one"\n.A = "up to God"\n;\nattrib X format=F.;'
    assert sas_program.parse(program) == ({"f": LABELS}, {"x": "f"})


def test_codes_and_ranges_that_spss_declares_missing(tmp_path):
    pyreadstat.write_sav(
        pd.DataFrame({"x": [1, -1, 96, 99], "y": [1, -1, 96, 99]}),
        str(tmp_path / "a.sav"),
        missing_ranges={"x": [{"lo": 95, "hi": 98}, -1], "y": [1, 99]},
        variable_value_labels={"x": {96: "up to God"}},
    )
    table = open_table(tmp_path / "a.sav")
    assert table.cells("x").tolist() == [1, -1, 96, 99]
    assert table.value_labels("x") == {96: "up to God"}
    assert [code for code in table.cells("x") if table.marks_missing("x", code)] == [-1, 96]
    assert [code for code in table.cells("y") if table.marks_missing("y", code)] == [1, 99]
