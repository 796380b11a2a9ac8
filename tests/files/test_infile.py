"""Fixed-width text with Stata's `infile dictionary`, by the rules of `help infile2`."""

import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertlib import FertlibError, read_survey
from fertlib.io.files.opening import open_table
from fertlib.io.formats import records
from tests.survey.builders import assert_same_record, flat_files, recode, write_zip

pytestmark = pytest.mark.slow
TWO_LINES = """infile dictionary using "C:\\surveys\\Women Data.raw" {
* a comment, with a } and an _column(9)
_firstlineoffile(2) _lines(3)
    str3 id %3s "Her number, as {typed}"
    _skip(2) float weight %5.2f   /* two decimals
                                     are implied */
    _skip byte married:yesno %1f `"Is "married""'
_newline
    _column(3) int born %4f // her birth
}"""
RECORDS = "a title\n007xx12345x1\n  1001\nunread\n010xx  1.5x0\n\nunread\nabc\n     9\n\n"
LABELS = """/* label define yesno 1 "no"
*/ capture label define yesno 0 "no" // 2 "a comment"
label define yesno 1 yes, add"""


def written(folder, files):
    for name, text in files.items():
        content = text.encode()
        (folder / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    return folder / next(iter(files))


def assert_women(table):
    assert table.cells("id").tolist() == ["007", "010", "abc"]
    np.testing.assert_array_equal(table.cells("weight"), [123.45, 1.5, np.nan])
    np.testing.assert_array_equal(table.cells("married"), [1, 0, np.nan])
    np.testing.assert_array_equal(table.cells("born"), [1001, np.nan, 9])


@pytest.mark.parametrize("part", ["women data.RAW", "layout.dct", "layout.do"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("chunk", [1, 7, 1000])
def test_every_directive(tmp_path, monkeypatch, part, line_end, chunk):
    files = {"women data.RAW": RECORDS, "layout.dct": TWO_LINES, "layout.do": LABELS}
    written(tmp_path, {name: text.replace("\n", line_end) for name, text in files.items()})
    monkeypatch.setattr(records, "CHUNK", chunk)
    table = open_table(tmp_path / part)
    assert_women(table)
    assert table.value_labels("married") == {0: "no", 1: "yes"}
    assert table.variable_label("id") == "Her number, as {typed}"
    assert table.variable_label("married") == 'Is "married"'
    assert {path.name for path in table.files} == set(files)


@pytest.mark.parametrize(
    "dictionary",
    [
        "dictionary\n{ _first(2)\n_line(2) _column(3) born %4.0g _line(3) _line(1)\n"
        "id %3s _column(12) married %1f _skip(-7) weight %5.2f }",
        "infix dictionary {\n2 firstlineoffile\n3 lines\nstr id 1-3 married 12\n/\nborn 3-6\n}",
        "infix dictionary {\n2 first\n2:\nborn 3-6\nstr id 1: 1-3\nmarried 12\n3:\n}",
    ],
)
def test_other_ways_to_say_the_same(tmp_path, dictionary):
    table = open_table(written(tmp_path, {"a.dat": RECORDS, "a.dct": dictionary}))
    assert table.cells("id").tolist() == ["007", "010", "abc"]
    np.testing.assert_array_equal(table.cells("married"), [1, 0, np.nan])
    np.testing.assert_array_equal(table.cells("born"), [1001, np.nan, 9])


def test_records_that_follow_their_dictionary(tmp_path):
    assert_women(open_table(written(tmp_path, {"a.dct": f"{TWO_LINES}\n{RECORDS}"})))


@pytest.mark.parametrize("data", ["12 345678", "12 345678\n", "12 \n345\n678\n"])
def test_records_of_a_stated_length(tmp_path, data):
    files = {"a.dat": data, "a.dct": "dictionary {\n_lrecl(3)\nx %2f\ny %1f\n}"}
    assert open_table(written(tmp_path, files)).cells("x").tolist() == [12, 34, 67]


def test_a_column_with_no_width_ends_where_the_next_begins(tmp_path):
    files = {"a.dat": "12  345\n6   7", "a.dct": "dictionary {\n_column(1) x\n_column(5) y %f\n}"}
    table = open_table(written(tmp_path, files))
    assert [table.cells(name).tolist() for name in "xy"] == [[12, 6], [345, 7]]


@pytest.fixture(scope="module")
def survey_files():
    """The data, dictionary and do-file of a DHS recode, in the manner of the NSFG's."""
    files, entries = flat_files(recode()), []
    for line in files[".DCT"].splitlines()[2:-1]:
        kind, name, _, columns = line.split()
        start, end = map(int, columns.split("-"))
        form = f"%{end - start + 1}{'s' if kind == 'str' else 'f'}"
        entries.append(f'  _column({start})  {kind}  {name.upper()}  {form}  "{name} (RECODE)"')
    return files[".DAT"], "\n".join(["infile dictionary {", *entries, "}"]), files[".DO"]


@pytest.mark.parametrize(
    "names",
    [
        ("women.dat", "women.dct", "women.do"),
        ("women.txt", "women.dct", "women.do"),
        ("women.raw.gz", "women.dct", "women.do"),
        ("2017_FemRespData.dat", "2017_FemRespSetup.dct", "2017_FemRespSetup.do"),
    ],
)
def test_a_survey_from_any_of_its_parts_or_their_zip(tmp_path, survey_files, names):
    written(tmp_path, dict(zip(names, survey_files, strict=True)))
    write_zip(tmp_path / "a.zip", {name: (tmp_path / name).read_bytes() for name in names})
    for part in (*names, "a.zip"):
        assert_same_record(read_survey(tmp_path / part), read_survey(recode()), ["woman_id"])
        assert open_table(tmp_path / part).value_labels("v025") == {1: "urban", 2: "rural"}


def test_an_export_beside_the_dictionary_is_not_taken_for_its_data(tmp_path):
    files = {"a.txt": "x\ty\n7\t8\n", "a.dct": "dictionary using b {\nx %1f\n}", "b.raw": "5\n"}
    assert open_table(written(tmp_path, files)).cells("x").tolist() in ([7], ["7"])
    assert open_table(tmp_path / "a.dct").cells("x").tolist() == [5]


@pytest.mark.parametrize(
    ("dictionary", "message"),
    [
        ("dictionary {\nint x\nint y\n}", "line 2: 'int x' is not a column with its place"),
        ("dictionary {\nx %2f\n_colum(4) y %2q\n}", "line 3"),
        ("dictionary {\nx %2f\n", "cut off"),
        ("dictionary {\n_lines(1) _line(2) x %2f }", "cannot be"),
        ("dictionary {\n_column(0) x %2f }", "cannot be"),
        ("dictionary {\n_lines(999999999) x %2f }", "cannot be"),
        ("dictionary {\n_lines(2) x %2f }", "lacks some of its 2 lines"),
        ("dictionary { }", "no columns"),
    ],
)
def test_what_cannot_be_placed_is_refused(tmp_path, dictionary, message):
    with pytest.raises(FertlibError, match=message):
        open_table(written(tmp_path, {"a.dat": "1 2\n3 4\n5 6\n", "a.dct": dictionary})).cells("x")


def test_a_mangled_dictionary_loads_or_gives_a_clear_error(tmp_path):
    pieces = st.sampled_from([*'"`{}()%.:_-*/\n 09', "_line(0)", "_skip(-9)", "9" * 5000, "²"])
    edit = st.tuples(st.integers(0, len(TWO_LINES)), st.integers(0, 9), pieces)

    @settings(max_examples=200)
    @given(st.lists(edit, min_size=1, max_size=4))
    def check(edits):
        text = TWO_LINES
        for at, removed, added in edits:
            text = text[:at] + added + text[at + removed :]
        try:
            table = open_table(written(tmp_path, {"odd.dat": RECORDS, "odd.dct": text}))
            assert len({len(table.cells(name)) for name in table.names}) == 1
        except FertlibError as error:
            assert "odd.d" in str(error)

    check()
