"""The direct reader of Stata files, against pandas and ReadStat."""

import struct

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.io.files.opening import open_table
from fertlib.io.formats import records
from fertlib.survey.record import MISSING, NOT_ASKED
from tests.survey.builders import LABELS, recode, write_stata

EXTREMES = pd.DataFrame(
    {
        "a": np.array([-127, 0, 100], np.int8),
        "b": np.array([-32767, 101, 32740], np.int16),
        "c": np.array([-2147483647, 16777217, 2147483620], np.int32),
        "d": np.array([0.1, np.nan, 1e38], np.float32),
        "e": [0.1, np.nan, 8e307],
        "brief": ["é", "", "x y"],
        "lengthy": ["a" * 200, "", "b"],
    }
)


def assert_table_is(table, frame):
    assert table.names == list(frame)
    for name, column in frame.items():
        cells = table.cells(name)
        if isinstance(cells, np.ndarray):
            np.testing.assert_array_equal(cells, column.astype(float))
        else:
            assert ["" if pd.isna(cell) else cell for cell in cells] == column.str.strip().tolist()


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize("byteorder", ["little", "big"])
def test_files_that_pandas_writes(tmp_path, version, byteorder):
    # Before version 3, pandas wrote the long strings of a big-endian file as little-endian.
    long_strings = version > 114 and (byteorder == "little" or not pd.__version__.startswith("2."))
    options = {"convert_strl": ["lengthy"]} if long_strings else {}
    path = tmp_path / "a.dta"
    labels = {"a": {-127: "least", 100: "très"}}
    write_stata(EXTREMES, path, labels, version=version, byteorder=byteorder, **options)
    table = open_table(path)
    assert table.value_labels("a") == labels["a"]
    assert_table_is(table, EXTREMES)


@pytest.mark.parametrize("version", [8, 10, 12, 13, 14, 15])
def test_files_that_readstat_writes_with_tagged_missing_values(tmp_path, version):
    frame = recode()[["v008", "v011", "v005", "v021", "b3_01"]]
    frame["v602"] = pd.Series([1, "a", np.nan, "z"] * 15, dtype=object)
    path = tmp_path / "a.dta"
    pyreadstat.write_dta(
        frame,
        str(path),
        version=version,
        column_labels={"v602": "Preference"},
        missing_user_values={"v602": ["a", "z"]},
    )
    assert read_survey(path).women["preference"].tolist()[:4] == [1, MISSING, NOT_ASKED, MISSING]
    assert open_table(path).variable_label("v602") == "Preference"


def old_file(release, labels):
    """One byte column, `x`, holding 1, 101 and 127, laid out as Stata 4 to 8 would."""
    name, text = (9 if release <= 108 else 33), (32 if release <= 105 else 81)
    head = struct.pack("<4BHI", release, 2, 1, 0, 1, 3) + bytes(text + 18 * (release > 104))
    head += (b"b" if release < 111 else b"\xfb") + b"x".ljust(name, b"\0") + bytes(4)
    head += b"%8.0g".ljust(7 if release == 104 else 12, b"\0") + b"x".ljust(name, b"\0")
    head += bytes(text + (0 if release == 104 else 3 if release <= 108 else 5))
    codes, texts = zip(*labels, strict=True)
    count, padded = len(codes), b"".join(label.ljust(8, b"\0") for label in texts)
    if release <= 105:
        table = struct.pack(f"<H10s{count}h", count, b"x", *codes)
    else:
        numbers = (count, 8 * count, *range(0, 8 * count, 8), *codes)
        table = struct.pack(f"<i{name + 3}s{len(numbers)}i", 8 + 16 * count, b"x", *numbers)
    return head + bytes([1, 101, 127]) + table + padded


@pytest.mark.parametrize("release", [104, 105, 108, 110, 111, 113])
def test_the_oldest_formats(tmp_path, release):
    path = tmp_path / "a.dta"
    path.write_bytes(old_file(release, [(1, b"one"), (2, b"two")]))
    table = open_table(path)
    assert table.value_labels("x") == {1: "one", 2: "two"}
    expected = [1, 101, np.nan] if release < 113 else [1, np.nan, np.inf]
    np.testing.assert_array_equal(table.cells("x"), expected)


def test_a_code_labelled_twice(tmp_path):
    (tmp_path / "a.dta").write_bytes(old_file(113, [(1, b"first"), (1, b"last")]))
    assert open_table(tmp_path / "a.dta").value_labels("x") == {1: "last"}


def regions_written_in(encoding, names, path):
    smuggled = {code: name.encode(encoding).decode("latin-1") for code, name in enumerate(names, 1)}
    write_stata(recode(), path, LABELS | {"v024": smuggled}, version=114)
    return list(read_survey(path).column("region").cat.categories)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_an_old_format_may_hold_either_encoding(tmp_path, encoding):
    names = ["Ségou", "Lomé", "São Tomé"]
    assert regions_written_in(encoding, names, tmp_path / "a.dta") == names


def test_arabic_labels_in_a_code_page(tmp_path):
    names = ["القاهرة", "الوجه البحري", "الصعيد"]
    with pytest.warns(FertlibWarning, match="cp1256"):
        assert regions_written_in("cp1256", names, tmp_path / "a.dta") == names


def test_dates_are_not_taken_for_century_month_codes(tmp_path):
    dates = pd.to_datetime(["1959-12-01", None, "2015-06-01"])
    frame = pd.DataFrame(dict.fromkeys(("td", "tm", "tc"), dates))
    frame.to_stata(tmp_path / "a.dta", convert_dates={name: name for name in frame})
    for name in frame:
        assert open_table(tmp_path / "a.dta").cells(name).tolist()[::2] == [
            "1959-12-01",
            "2015-06-01",
        ]


def test_the_model_file_in_uneven_chunks(shared, monkeypatch):
    monkeypatch.setattr(records, "CHUNK", 1_000_003)
    path = shared / "surveys" / "ZZIR62FL.DTA"
    table, (frame, described) = open_table(path), pyreadstat.read_dta(str(path))
    table.load(table.names)
    assert_table_is(table, frame)
    for name in frame:
        assert table.value_labels(name) == described.variable_value_labels.get(name, {})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
@pytest.mark.parametrize("version", [114, 117, 118])
def test_a_damaged_file_loads_or_gives_a_clear_error(tmp_path, version):
    path = tmp_path / "a.dta"
    frame = recode(8)[["v000", "v008", "v011", "v025", "v602", "b3_01"]]
    sound = write_stata(frame, path, version=version).read_bytes()
    used = [at for at in range(len(sound)) if any(sound[max(0, at - 3) : at + 1])]

    @settings(max_examples=150)
    @given(st.dictionaries(st.sampled_from(used), st.integers(0, 255), min_size=1, max_size=4))
    def check(changes):
        path.write_bytes(bytes(changes.get(at, byte) for at, byte in enumerate(sound)))
        try:
            assert read_survey(path)
        except FertlibError as error:
            assert "a.dta" in str(error)

    check()
