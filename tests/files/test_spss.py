"""The direct reader of SPSS files, against ReadStat and against files laid out by hand."""

import datetime
import struct

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertlib import FertlibError, read_survey
from fertlib.io.files.opening import open_table
from fertlib.io.formats import records
from tests.survey.builders import recode, write_spss

pytestmark = pytest.mark.slow
COMPRESSIONS = [{}, {"row_compress": True}, {"compress": True}]
# Numbers whose bytes could be taken for the codes that mean "a value follows" and "the end".
DECOYS = [struct.unpack("<d", bytes([code] * 7 + [0x40]))[0] for code in (253, 252)]
DECOYS.append(struct.unpack("<d", bytes([253, 0, 0, 0, 0, 0, 0, 0x40]))[0])


def assert_as_readstat_reads(path, only=slice(None)):
    frame, described = pyreadstat.read_sav(str(path), user_missing=True)
    table = open_table(path)
    assert table.spellings == list(frame)
    table.load(frame.columns[only])
    for name in frame.columns[only]:
        cells = table.cells(name)
        if isinstance(cells, np.ndarray):
            np.testing.assert_array_equal(cells, frame[name].astype(float))
        else:
            assert [c if c == c else "" for c in cells] == frame[name].str.strip().tolist()
        assert table.value_labels(name) == described.variable_value_labels.get(name, {})
        assert table.variable_label(name) == (described.column_names_to_labels[name] or "")


def test_the_model_file_in_uneven_chunks(shared, monkeypatch):
    monkeypatch.setattr(records, "CHUNK", 100_003)
    assert_as_readstat_reads(shared / "surveys" / "ZZIR62FL.SAV")


@pytest.mark.parametrize("compression", COMPRESSIONS)
@pytest.mark.parametrize("seed", range(6))
def test_any_cells_in_chunks_of_any_size(tmp_path, monkeypatch, compression, seed):
    rng = np.random.default_rng(seed)
    pool = [*DECOYS, *DECOYS, np.nan, 0, -99, -100, 151, 152, 0.1, 2**24 + 1]
    frame = pd.DataFrame(rng.choice(pool, (40, rng.integers(1, 30)))).add_prefix("a_long_name_")
    for width in (1, 8, 9, 255, 256, 505, 700):
        texts = ["".join(rng.choice(list("abc"), width)), "x"[:width], "", "é" * (width // 2)]
        place = rng.integers(frame.shape[1])
        frame.insert(place, f"text{width}", pd.Series(texts * 10, dtype=object))
    path = tmp_path / "a.sav"
    pyreadstat.write_sav(
        frame,
        str(path),
        note="A document",
        column_labels={"text9": "Dernière"},
        variable_value_labels={"a_long_name_0": {0: "zéro", 0.1: "7 bytes"}, "text1": {"x": "y"}},
        **compression,
    )
    monkeypatch.setattr(records, "CHUNK", int(rng.integers(50, 3000)))
    assert_as_readstat_reads(path, only=slice(seed % 2, None, seed % 3 + 1))


def by_hand(order, codes, rows=3, page=1252, label=b"caf\xe9", bias=100):
    """Two numeric columns, compressed as SPSS itself does: with no padding between rows."""
    file = b"$FL2".ljust(64) + struct.pack(f"{order}5id", 2, 2, 1, 0, rows, bias) + bytes(84)
    for name in (b"X", b"Y"):
        file += struct.pack(f"{order}6i8s", 2, 0, 0, 0, 0x050800, 0x050800, name.ljust(8))
    file += struct.pack(f"{order}2idB7s3i", 3, 1, 1, len(label), label, 4, 1, 2)
    file += struct.pack(f"{order}12i", 7, 3, 4, 8, 1, 0, 0, -1, 1, 1, 2, page)
    return file + struct.pack(f"{order}2i8Bd", 999, 0, *codes, 1386.5)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("rows", [3, -1])
def test_either_byte_order_with_or_without_a_count_of_rows(tmp_path, order, rows):
    path = tmp_path / "a.sav"
    path.write_bytes(by_hand(order, [101, 255, 253, 100, 1, 251, 252, 0], rows))
    table = open_table(path)
    np.testing.assert_array_equal(table.cells("x"), [1, 1386.5, -99])
    np.testing.assert_array_equal(table.cells("y"), [np.nan, 0, 151])
    assert table.value_labels("y") == {1: "café"}
    assert_as_readstat_reads(path)


@pytest.mark.parametrize("rows", [3, -1])
def test_half_a_row_is_refused(tmp_path, rows):
    (tmp_path / "a.sav").write_bytes(by_hand("<", [101, 255, 253, 100, 1, 0, 0, 0], rows))
    with pytest.raises(FertlibError, match="ends in row 3"):
        open_table(tmp_path / "a.sav").cells("x")


@pytest.mark.parametrize(("page", "named"), [(1250, None), (28592, None), (1252, "cp1250")])
def test_the_declared_code_page_unless_another_is_named(tmp_path, page, named):
    label = "Łódka".encode("cp1250")
    (tmp_path / "a.sav").write_bytes(by_hand("<", [100] * 7 + [253], 4, page, label))
    assert open_table(tmp_path / "a.sav", encoding=named).value_labels("y") == {1: "Łódka"}


def test_dates_are_not_taken_for_century_month_codes(tmp_path):
    days = [datetime.date(1959, 12, 31), None, datetime.date(2015, 6, 1)]
    frame = pd.DataFrame({"day": days, "moment": pd.to_datetime(days) + pd.Timedelta("23h")})
    pyreadstat.write_sav(frame, str(tmp_path / "a.sav"))
    for name in frame:
        cells = open_table(tmp_path / "a.sav").cells(name)
        assert cells.tolist()[::2] == ["1959-12-31", "2015-06-01"]
        assert pd.isna(cells[1])


@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_every_cut_is_refused(tmp_path, compression):
    frame = recode(8)[["v000", "v008", "v011", "v602", "b3_01"]]
    sound = write_spss(frame, tmp_path / "a.sav", **compression).read_bytes()
    for length in range(4, len(sound) - 8, 13):
        (tmp_path / "a.sav").write_bytes(sound[:length])
        with pytest.raises(FertlibError, match="cut off"):
            open_table(tmp_path / "a.sav").cells("v008")


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_a_damaged_file_loads_or_gives_a_clear_error(tmp_path, compression):
    path = tmp_path / "a.sav"
    frame = recode(8)[["v000", "v008", "v011", "v025", "v602", "b3_01"]]
    sound = write_spss(frame, path, missing_ranges={"V602": [9]}, **compression).read_bytes()

    @settings(max_examples=100)
    @given(st.dictionaries(st.integers(0, len(sound)), st.integers(0, 255), min_size=1, max_size=4))
    def check(changes):
        path.write_bytes(bytes(changes.get(at, byte) for at, byte in enumerate(sound)))
        try:
            assert read_survey(path)
        except FertlibError as error:
            assert "a.sav" in str(error)

    check()
