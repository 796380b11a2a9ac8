"""The WFS and IPUMS dictionary parsers: right on sound input, and a clear error on any other."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fertlib
from fertlib.errors import FertlibError
from fertlib.io.formats import ipums_codebook, wfs_dictionary
from tests.programmes.builders import code_line, ddi_codebook, variable_line
from tests.programmes.test_wfs import DICTIONARY, RECORDS

WFS = "\n".join(DICTIONARY)
DDI = ddi_codebook([("URBAN", 1, 0, {1: "Urban"}), ("AWFACTT", 5, 2, {99999: "NIU"})])


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        patch = draw(st.text(max_size=6) | st.text('0123456789 -.\n"<>&/', max_size=6))
        text = text[:start] + patch + text[start + draw(st.integers(0, 8)) :]
    return text


def test_wfs_columns_are_those_of_the_documented_card():
    lines = [
        "V702      123  2   1   2   88   99 Type of place of residence            00100000",
        "                                      1    Urban                        00101000",
        "                                    BLK    Blank                        00102000",
        "V703      125  2   1   3           Childhood residence            V702  00103000",
        "                                      3    City                         00104000",
    ]
    first, second = wfs_dictionary.parse("\n".join(lines), "x.dct")
    assert (first.name, first.start, first.width) == ("V702", 122, 2)
    assert first.label == "Type of place of residence"
    assert first.labels == {1: "Urban", 88: "Not applicable"}
    assert second.labels == {1: "Urban", 3: "City"}


def test_wfs_labels_that_refer_in_a_circle_end():
    lines = [variable_line("A", 1, 1, "", labels_of="B"), code_line(1, "One")]
    lines += [variable_line("B", 2, 1, "", labels_of="A")]
    assert [field.labels for field in wfs_dictionary.parse("\n".join(lines), "x")] == [
        {1: "One"}
    ] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("* only a comment", "no variables"),
        ("* a comment\nV001        x  2", "line 2"),
        (variable_line("V001", 0, 2, ""), "line 1"),
        ("\n".join([variable_line("V001", 1, 2, "")] * 10_001), "more than 10,000"),
    ],
    ids=["empty", "no start", "start of 0", "too long"],
)
def test_a_faulty_wfs_dictionary_is_explained(text, message):
    with pytest.raises(FertlibError, match=message):
        wfs_dictionary.parse(text, "x.dct")


def test_an_ipums_codebook_gives_places_decimals_and_labels():
    urban, factor = ipums_codebook.parse(DDI, "x.xml")
    assert (urban.name, urban.start, urban.width, urban.labels) == ("URBAN", 0, 1, {1: "Urban"})
    assert (factor.start, factor.width, factor.decimals) == (1, 5, 2)
    assert factor.labels == {999.99: "NIU"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DDI[:200], "cut off"),
        (DDI.replace("rectangular", "hierarchical"), "rectangular"),
        (DDI.replace('StartPos="2"', 'StartPos="9"'), "AWFACTT"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not an IPUMS codebook"),
        ("<html/>", "no variables"),
    ],
    ids=["cut off", "hierarchical", "backwards", "entities", "other XML"],
)
def test_a_faulty_ipums_codebook_is_explained(text, message):
    with pytest.raises(FertlibError, match=message):
        ipums_codebook.parse(text, "x.xml")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "sound"), [(wfs_dictionary, WFS), (ipums_codebook, DDI)], ids=["wfs", "ipums"]
)
@settings(max_examples=300)
@given(data=st.data())
def test_any_text_gives_fields_or_an_error_that_names_the_file(module, sound, data):
    text = data.draw(damaged(sound) | st.text())
    try:
        fields = module.parse(text, "the dictionary")
    except FertlibError as error:
        assert str(error).startswith("the dictionary")
    else:
        assert fields
        assert all(field.name and field.start >= 0 and field.width > 0 for field in fields)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")
@settings(max_examples=100)
@given(dictionary=damaged(WFS), records=damaged("\n".join(RECORDS)) | st.just("\n".join(RECORDS)))
def test_a_damaged_wfs_pair_is_read_soundly_or_refused(tmp_path_factory, dictionary, records):
    folder = tmp_path_factory.mktemp("wfs")
    (folder / "x.dct").write_bytes(dictionary.encode())
    (folder / "x.dat").write_bytes(records.encode())
    with contextlib.suppress(FertlibError):
        women = fertlib.read_survey(folder / "x.dat").women
        assert (women["born"] < women["interview"]).all()
