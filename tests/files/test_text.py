"""Encodings, separators, numbers and names as people's files spell them."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.io.decoding.codes import numbers
from fertlib.io.files.cells import decimal_mark, parse_number
from fertlib.io.files.encoding import decode
from fertlib.io.files.frames import frame_table
from fertlib.io.files.opening import open_table
from fertlib.io.files.source import file_source
from fertlib.io.formats import delimited
from fertlib.io.formats.delimited import separator
from fertlib.io.formats.workbook import sheets
from fertlib.io.groups import grouping
from fertlib.io.typed import Column, read_table
from tests.survey.builders import recode

pytestmark = pytest.mark.slow
FRENCH, ARABIC = "région,Côte d'Ivoire,Lomé,Équateur", "المنطقة,القاهرة,الوجه البحري"


@pytest.mark.filterwarnings("ignore:.*does not say how its text is encoded")
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((ARABIC, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1256")),
        *((FRENCH, name) for name in ("cp1252", "utf-16-le", "utf-16-be", "mac_roman", "cp850")),
        ("Lomé", "cp1252"),
        ("São Tomé,Piauí,Peña,1990–95,it’s", "cp1252"),
        ("ريف", "cp1256"),
        ("область,город,село", "cp1251"),
        ("Doğu,Batı,Şanlıurfa", "cp1254"),
        ("İstanbul,İzmir,Muğla", "cp1254"),
        ("Łódź,Gdańsk", "cp1250"),
        ("東京,大阪,北海道,さいたま", "cp932"),
        ("서울,부산,경기도,강원도", "cp949"),
    ],
)
def test_encodings(text, encoding):
    assert decode(text.encode(encoding), "a.csv") == text


@pytest.mark.parametrize(
    "text",
    [
        *("Bogotá,Nariño,¿Cuál?", "Maranhão,Camões,1º", "Thiès,Savè,Extrême-Nord,sœur,« à »"),
        *("København,Århus,Sjælland", "Thüringen,Gießen", "don’t know,“other”,£5,km²", "Forlì"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_western_text_is_noted_without_a_warning(tmp_path, text):
    (tmp_path / "a.csv").write_bytes(f"a;b\n1;{text}\n".encode("cp1252"))
    table = open_table(tmp_path / "a.csv")
    assert list(table.cells("b")) == [text]
    assert "was read as cp1252" in table.notes[0]


FOREIGN = {
    "cp1250": ["Łódź", "Poznań", "Přerov", "Trenčín", "Győr", "Nikšić", "Timiş", "Bacău", "Śląsk"],
    "cp1251": ["Ош", "Київ"],
    "cp1253": ["Κρήτη"],
    "cp1254": ["Muğla", "İzmir"],
    "cp1256": ["حضر"],
    "gbk": ["城市", "男", "勒闺佛唤"],
    "big5": ["臺北"],
    "shift_jis": ["都市 農村", "東京"],
    "euc_kr": ["서울"],
}


@pytest.mark.parametrize(
    ("encoding", "text"), [(name, text) for name in FOREIGN for text in FOREIGN[name]]
)
@pytest.mark.filterwarnings("error")
def test_another_code_page_is_warned_of_and_can_be_named(tmp_path, encoding, text):
    (tmp_path / "a.csv").write_bytes(f"a,b\n1,{text}\n".encode(encoding))
    with pytest.warns(FertlibWarning, match="--encoding") as caught:
        open_table(tmp_path / "a.csv").cells("b")
    assert len(caught) == 1
    assert list(open_table(tmp_path / "a.csv", encoding=encoding).cells("b")) == [text]
    assert read_table(tmp_path / "a.csv", [Column("b", "text")], encoding)["b"].tolist() == [text]


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
def test_the_named_encoding_serves_the_file_of_codes(tmp_path):
    text = "name,column,codes,meaning\nregion,v024,else,Rīga\n"
    (tmp_path / "codes.csv").write_bytes(text.encode("cp1257"))
    survey = read_survey(recode(), codes=tmp_path / "codes.csv", encoding="cp1257")
    assert set(survey.labelled()[0]["region"]) == {"Rīga"}


def test_unicode_outranks_a_named_code_page():
    assert {decode("Łódź".encode(name), "a", "cp1250") for name in ("utf-8", "utf-16")} == {"Łódź"}


@pytest.mark.parametrize(
    ("name", "message"),
    [("cp125", "not an encoding"), ("hex", "not an encoding"), ("utf-8", "not in utf-8")],
)
def test_a_wrong_encoding_is_refused(name, message):
    with pytest.raises(FertlibError, match=message):
        decode("Łódź".encode("cp1250"), "a.csv", name)


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode("Gîbü,Ségou,".encode() + b"Lom\xe9", "a.csv") == "Gîbü,Ségou,Lomé"


def test_a_code_page_that_shows_only_late_in_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 100)
    (tmp_path / "a.csv").write_bytes(b"id,region\n" + b"1,North\n" * 5000 + b"2,S\xe9gou\n")
    assert open_table(tmp_path / "a.csv").cells("region")[-1] == "Ségou"


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1\u00a0234,5", ",", 1234.5),
        ("1'234", ".", 1234),
        ("12,34,567", ".", 1234567),
        ("٤٧٫٦", ".", 47.6),
        ("۱٬۲۳۴", ".", 1234),
        ("−1.5E+3", ".", -1500),
        *((text, ".", None) for text in ("1,5", "0,123", "1 2", "inf", "1e999", "1_0", "")),
        ("1.5", ",", None),
    ],
)
def test_numbers(text, decimal, number):
    assert parse_number(text, decimal) == number


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_reads_back_with_either_mark(number):
    assert parse_number(repr(number)) == parse_number(repr(number).replace(".", ","), ",") == number


def test_only_an_unambiguous_cell_proves_the_decimal_mark():
    cases = (["1,234", "0,5"], ["1,234", "1,234,567"], ["1,234", "7"])
    assert [decimal_mark(texts) for texts in cases] == [",", ".", None]


def test_a_mark_taken_for_grouping_is_doubted():
    with pytest.warns(FertlibWarning, match="1,386 is 1386"):
        assert numbers(frame_table(pd.DataFrame({"a": ["1,386"]})), "a") == [1386]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;b\n1,5;2,5\n3,5;4,5", ";"),
        ('a,b\n"x;y",1\n"x;y",2', ","),
        ("a,b\nx;y,1\nx;y,2", ","),
        ("Egypt, 1991\na\tb\n1\t2", "\t"),
        ("a\n1", ","),
    ],
)
def test_separators(text, expected):
    assert separator(text) == expected


def test_a_grid_keeps_empty_rows_and_shows_numbers_as_typed(tmp_path):
    workbook = Workbook()
    workbook.active["A1"], workbook.active["A3"], workbook.active["B3"] = " Title", 0.476, 2.0
    workbook.active["A3"].number_format = "0.0%"
    workbook.active["B3"].number_format = "000"
    workbook.save(tmp_path / "a.xlsx")
    assert [list(sheet.rows) for sheet in sheets(file_source(tmp_path / "a.xlsx"))] == [
        [[" Title"], [], ["47.6%", "002"]]
    ]


def districts(tmp_path, *cells, other="1"):
    lines = ["id,other,district", "0,1," + cells[0], *(f"1,{other},{cell}" for cell in cells[1:])]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    return grouping(open_table(tmp_path / "a.csv"), "district").tolist()


def test_names_of_groups_stay_as_typed(tmp_path):
    assert districts(tmp_path, "01", "001", "NA", "") == ["01", "001", "NA", "(blank)"]
    assert districts(tmp_path, "KE", "NA", "Nan", ".") == ["KE", "NA", "Nan", "(blank)"]


def test_na_is_a_blank_among_codes_and_in_a_file_that_writes_its_blanks_so(tmp_path):
    assert districts(tmp_path, "1", "1.0", "NA", ".") == ["1", "1", "(blank)", "(blank)"]
    assert districts(tmp_path, "urban", "NA", other="NA") == ["urban", "(blank)"]


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
@pytest.mark.parametrize(
    ("women", "mother"), [(["001", "002"], 2.0), ([1, 2], "002"), (["01", "001"], "001")]
)
def test_zeros_count_in_identifiers_only_where_they_tell_women_apart(women, mother):
    survey = read_survey(
        pd.DataFrame({"woman_id": women, "interview": 1400, "born": 1000}),
        births=pd.DataFrame({"woman_id": [mother], "date": 1350}),
    )
    assert survey.births["mother"].tolist() == [1]


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
def test_a_mangled_csv_loads_or_gives_a_clear_error(tmp_path):
    sound = recode(8).to_csv(index=False).encode()
    pieces = st.sampled_from([b'"', b",", b";", b"\n", b"\r", b"\xff\xfe", b"9" * 400, b"-1e99"])
    edit = st.tuples(st.integers(0, len(sound)), st.integers(0, 9), pieces | st.binary(max_size=3))

    @settings(max_examples=100)
    @given(st.lists(edit, min_size=1, max_size=3))
    def check(edits):
        content = sound
        for at, removed, added in edits:
            content = content[:at] + added + content[at + removed :]
        (tmp_path / "a.csv").write_bytes(content)
        try:
            assert read_survey(tmp_path / "a.csv")
        except FertlibError as error:
            assert "a.csv" in str(error)

    check()
