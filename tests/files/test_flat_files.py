"""DHS's flat files, and the parsers of their dictionaries."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.io.files.opening import open_table
from fertlib.io.formats import records, sas_program, stata_dictionary
from fertlib.io.formats.do_file import labelled
from fertlib.io.formats.fixed_width import Field
from tests.survey.builders import assert_same_record, flat_files, recode, write_flat

pytestmark = pytest.mark.slow
FILES = flat_files(recode())


@pytest.fixture(scope="module")
def clean():
    return read_survey(recode())


@pytest.mark.parametrize("ending", FILES)
def test_any_of_the_three_files_may_be_named(tmp_path, clean, ending):
    assert_same_record(read_survey(write_flat(FILES, tmp_path).with_suffix(ending)), clean)


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n"])
def test_lines_stripped_of_spaces_and_ended_in_any_way(tmp_path, clean, line_end):
    data = line_end.join(map(str.rstrip, FILES[".DAT"].splitlines())) + f"{line_end}\x1a"
    assert_same_record(
        read_survey(write_flat({".DAT": data, ".DCT": FILES[".DCT"]}, tmp_path)), clean
    )


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("places", [["Ségou", "Bamako"], ["Ségou", "Bénin"]])
@pytest.mark.parametrize("chunk", [101, 10**6])
def test_accents_shift_no_column_in_any_encoding(
    tmp_path, monkeypatch, clean, encoding, places, chunk
):
    frame = recode()
    frame.insert(1, "place", places * 30)
    for ending, text in flat_files(frame).items():
        (tmp_path / f"a{ending}").write_bytes(text.encode(encoding))
    monkeypatch.setattr(records, "CHUNK", chunk)
    survey = read_survey(tmp_path / "a.DAT")
    assert_same_record(survey, clean)
    assert survey.column("place").tolist() == places * 30


@pytest.mark.parametrize(
    "data",
    ["Ségou 1 unread\nMopti 2 unread\n", "Ségou1 unread\nMopti 2 unread\n", "Ségou1\nMopti 2\n"],
    ids=["characters", "bytes", "bytes, to the line's end"],
)
def test_places_in_unicode_count_whichever_lines_up(tmp_path, data):
    (tmp_path / "a.dct").write_text("infix dictionary {\nstr place 1-6\nbyte x 7\n}")
    (tmp_path / "a.dat").write_bytes(data.encode())
    table = open_table(tmp_path / "a.dat")
    assert table.cells("place").tolist() == ["Ségou", "Mopti"]
    assert table.cells("x").tolist() == [1, 2]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_dictionary_pasted_into_notepad_still_names_its_data(tmp_path, encoding):
    text = "infix dictionary using women.raw {\r\nbyte\u00a0x\u00a01-2\r\n}"
    (tmp_path / "layout.dct").write_bytes(text.encode(encoding))
    (tmp_path / "women.raw").write_bytes(b"12\n 3\n")
    assert open_table(tmp_path / "layout.dct").cells("x").tolist() == [12, 3]


def test_a_name_repeated_as_in_phase_one(tmp_path, clean):
    repeats = "byte s1 1: 1-2\r\nbyte s1 1: 3-4\r\nbyte v025 1: 8-9\r\n}"
    path = write_flat(FILES | {".DCT": FILES[".DCT"].replace("}", repeats)}, tmp_path)
    with pytest.warns(FertlibWarning, match="named v025. The first is used"):
        assert_same_record(read_survey(path), clean)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (FILES | {".DAT": FILES[".DAT"][:-30]}, "last line, 60, is shorter"),
        (FILES | {".DAT": ""}, "empty"),
        (FILES | {".DCT": FILES[".DCT"][:-5]}, "cut off"),
        (FILES | {".DCT": FILES[".DCT"].replace("1-15", "15-1")}, "columns that cannot be"),
        (FILES | {".DCT": FILES[".DCT"].replace("1-15", "1 to 15")}, "line 3"),
        (
            FILES | {".DCT": FILES[".DCT"].replace("1 lines", "7 lines")},
            "lacks some of its 7 lines",
        ),
        ({".DAT": FILES[".DAT"]}, "no dictionary"),
    ],
)
def test_a_faulty_flat_file_is_refused(tmp_path, files, message):
    with pytest.raises(FertlibError, match=message):
        read_survey(write_flat(files, tmp_path))


def test_a_dictionary_by_hand():
    text = "infix dictionary {\n* a comment\n str3 v000 1: 16-18\n double v005 38 - 45\n b0$01 7 }"
    assert stata_dictionary.parse(text, "a.dct").fields == [
        Field("v000", 15, 3, text=True),
        Field("v005", 37, 8),
        Field("b0$01", 6, 1),
    ]


def test_labels_with_semicolons_quotes_and_repeats():
    do_file = """
        * label define R 1 "a comment"
        la var v024 "Region; de facto"
        #delimit ;
        label define R
            1 "North; upper"  2 `"The "Delta""'
            3 "5" rain"
            4 "first" 4 "last"
        ;
        #delimit cr
        label values v101 V024 R
    """
    (field,) = labelled([Field("V024", 0, 1)], do_file, {})
    assert field.label == "Region; de facto"
    assert field.labels == {1: "North; upper", 2: 'The "Delta"', 3: "5", 4: "last"}


PIECES = st.sampled_from(
    [*"\"`';{}:-*\n\r\0 0", "#delimit ;", "label define ", "label values ", "///", "9" * 5000, "²"]
)


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
@pytest.mark.parametrize("ending", FILES)
def test_a_mangled_file_loads_or_gives_a_clear_error(tmp_path, ending):
    files = flat_files(recode(8)[["v000", "v008", "v011", "v025", "v602", "b3_01"]])
    sound = files[ending]
    edit = st.tuples(st.integers(0, len(sound)), st.integers(0, 9), PIECES | st.text(max_size=4))

    @settings(max_examples=100)
    @given(st.lists(edit, min_size=1, max_size=4))
    def check(edits):
        text = sound
        for at, removed, added in edits:
            text = text[:at] + added + text[at + removed :]
        try:
            assert read_survey(write_flat(files | {ending: text}, tmp_path))
        except FertlibError as error:
            assert "ZZIR62FL" in str(error)

    check()


@given(st.lists(PIECES | st.sampled_from(["value F", ' = "', "attrib V format=F."])).map("".join))
def test_any_label_file_is_taken_for_what_it_gives(text):
    assert [field.name for field in labelled([Field("v", 0, 1)], text, {})] == ["v"]
    assert all(isinstance(name, str) for name in sas_program.parse(text)[1].values())


@pytest.mark.parametrize("piece", ['`"', '"', " ", "label define x 1 ", "\n", "value ", "1"])
def test_long_runs_do_not_hang_the_parsers(tmp_path, piece):
    run = piece * (50_000 // len(piece))
    assert sas_program.parse(run) == ({}, {})
    assert open_table(write_flat(FILES | {".DO": run}, tmp_path)).value_labels("v024") == {}
    with pytest.raises(FertlibError):
        stata_dictionary.parse(f"infix dictionary {{\n{run}", "a.dct")
