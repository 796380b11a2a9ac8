"""SAS files: their lettered missing values, and the labels in the program beside them."""

import shutil

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from fertlib import FertlibError
from fertlib.io.files.opening import open_table
from fertlib.io.files.table import LETTERS
from fertlib.io.formats import sas, sas_program

SEVEN = bytes.fromhex("4170000000000000")  # as IBM's floating point has it


@pytest.fixture(params=[5, 8])
def transport(tmp_path, request):
    """X holds 1, .A, a blank and ._, which TS-140 stores as that character and seven zeros."""
    path = tmp_path / "مسح.xpt"
    frame = pd.DataFrame({"ID": pd.Series(list("A_Bc"), dtype=object), "X": [1, 7, np.nan, 7]})
    written = tmp_path / "written"
    pyreadstat.write_xport(
        frame, str(written), file_format_version=request.param, variable_format={"X": "IDEAL."}
    )
    data = written.read_bytes().replace(SEVEN, b"A" + bytes(7), 1).replace(SEVEN, b"_" + bytes(7))
    path.write_bytes(data)
    return path


def test_letters_stay_distinct_and_take_the_labels_of_the_columns_format(transport):
    program = transport.with_suffix(".sas")
    program.write_text("proc format; value ideal 1='one' .a='up to God'; run;")
    table = open_table(transport)
    table.load(table.names)
    np.testing.assert_array_equal(table.codes("x"), [1, LETTERS[".a"], np.nan, LETTERS["._"]])
    assert table.cells("id").tolist() == list("A_Bc")
    assert table.value_labels("x") == {1: "one", LETTERS[".a"]: "up to God"}
    assert table.files == (transport, program)


def test_a_file_is_read_where_it_lies_whatever_its_name(transport, monkeypatch):
    monkeypatch.delattr(shutil, "copyfileobj")
    assert open_table(transport).cells("x")[0] == 1


@pytest.mark.parametrize("rows", [1, 2, 3, 500])
@pytest.mark.parametrize("version", [5, 8])
def test_a_transport_file_gives_what_readstat_reads(tmp_path, version, rows):
    random, path = np.random.default_rng(rows), tmp_path / "women.xpt"
    days = random.integers(-9000, 25000, rows).astype(float)
    numbers = random.normal(size=rows) * 10.0 ** random.integers(-9, 12, rows)
    frame = pd.DataFrame({"X": numbers, "CODE": random.choice([0, 1, 16, -1, np.nan], rows)})
    frame = frame.assign(DAY=days, MOMENT=days * 86400 + 4000)
    frame["PLACE"] = pd.Series(random.choice(["Sfax", "Gabès", ""], rows), dtype=object)
    formats = {"DAY": "DATE9.", "MOMENT": "DATETIME20."}
    pyreadstat.write_xport(frame, str(path), file_format_version=version, variable_format=formats)
    peer, _ = pyreadstat.read_xport(str(path), disable_datetime_conversion=True)
    table = open_table(path)
    for name in ["X", "CODE"]:
        np.testing.assert_array_equal(table.codes(name.lower()), peer[name])
    assert [place for place in table.cells("place") if pd.notna(place)] == [
        place for place in peer["PLACE"] if place
    ]
    dates = pd.to_datetime(days, unit="D", origin="1960-01-01").strftime("%Y-%m-%d").tolist()
    assert table.cells("day").tolist() == table.cells("moment").tolist() == dates


def test_a_transport_file_cut_within_a_row_is_refused(tmp_path):
    path = tmp_path / "women.xpt"
    pyreadstat.write_xport(pd.DataFrame(np.ones((30, 3)), columns=list("ABC")), str(path))
    path.write_bytes(path.read_bytes()[:-80])
    with pytest.raises(FertlibError, match="within row 27"):  # 640 bytes, at 24 to a row
        open_table(path).cells("a")


def test_a_data_file_read_a_column_at_a_time_keeps_each_in_its_place(transport, monkeypatch):
    # pyreadstat cannot write .sas7bdat, so ReadStat's other parser stands in.
    def parse(path, user_missing, **options):
        return pyreadstat.read_xport(path, **options)

    monkeypatch.setattr(pyreadstat, "read_sas7bdat", parse)
    monkeypatch.setattr(sas, "_TRANSPORT", b"no such signature")
    monkeypatch.setattr(sas, "_CELLS_AT_ONCE", 1)
    table = open_table(transport)
    table.load(table.names)
    assert (table.container, table.cells("id").tolist()) == ("SAS", list("A_Bc"))
    assert table.codes("x")[0] == 1


def test_a_program_by_hand():
    program = """/* value old 1 = "a; comment"; */
        PROC FORMAT;
          VALUE yes_no (default=8) 0 = 'Doesn''t'  1, 2 = "Yes; ""surely""\"  .N = None
             3-5 = "a range"  6 - high = "another" -1 = "Less" other = "Else";
          VALUE $text 'a' = "letter";
        data women;
          attrib A B length=4 format=yes_no. label="x = y";
          attrib C label="no format" D format=F8.;
          FORMAT E F yes_no3. G 8.2;"""
    formats, format_of = sas_program.parse(program)
    yes = 'Yes; "surely"'
    labels = {0: "Doesn't", 1: yes, 2: yes, LETTERS[".n"]: "None", -1: "Less"}
    assert formats == {"yes_no": labels, "$text": {}}
    assert [name for name in format_of if format_of[name] == "yes_no"] == list("abef")
