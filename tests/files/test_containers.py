"""One survey in every kind of file, and files that are not what they should be."""

import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.io.files.opening import open_table
from fertlib.io.formats import sas_program
from fertlib.survey.record import MISSING
from tests.survey.builders import (
    assert_same_record,
    flat_files,
    recode,
    with_labels,
    write_spss,
    write_stata,
    write_zip,
)

pytestmark = pytest.mark.slow


def write_xport(frame, path):
    texts = {"caseid": object, "v000": object}
    pyreadstat.write_xport(frame.astype(texts).rename(columns=str.upper), str(path))


def write_xlsx(frame, path):
    with pd.ExcelWriter(path, engine="openpyxl") as workbook:
        pd.DataFrame({"Notes": ["An extract"]}).to_excel(workbook, sheet_name="About")
        with_labels(frame).to_excel(
            workbook, sheet_name="Data", startrow=2, startcol=1, index=False
        )
        workbook.sheets["Data"]["A1"] = "Women interviewed"


def write_xls(frame, path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    for row, cells in enumerate([list(frame), *frame.astype(object).to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            if not pd.isna(cell):
                sheet.write(row, column, cell)
    workbook.save(str(path))


WRITERS = {
    ".dta": write_stata,
    ".sav": write_spss,
    ".zsav": lambda frame, path: write_spss(frame, path, compress=True),
    ".xpt": write_xport,
    ".csv": lambda frame, path: frame.to_csv(path, index=False),
    ".xlsx": write_xlsx,
    ".xls": write_xls,
    ".parquet": lambda frame, path: (
        with_labels(frame).astype({"v602": "category"}).to_parquet(path)
    ),
}


@pytest.fixture(scope="module")
def contents(tmp_path_factory):
    folder = tmp_path_factory.mktemp("containers")
    for ending, write in WRITERS.items():
        write(recode(), folder / f"survey{ending}")
    return {ending: (folder / f"survey{ending}").read_bytes() for ending in WRITERS}


@pytest.fixture(scope="module")
def clean():
    return read_survey(recode())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize("packing", ["plain", "misnamed", "gzip", "zip"])
def test_every_container_is_known_by_its_content(tmp_path, contents, clean, ending, packing):
    path = tmp_path / ("مسح 2015.txt" if packing == "misnamed" else f"survey{ending}")
    path.write_bytes(gzip.compress(contents[ending]) if packing == "gzip" else contents[ending])
    if packing == "zip":
        extras = {"ZZIR62FL.MAP": "map", "ZZIR62FL.DO": "*", f"__MACOSX/._a{ending}": "x"}
        path = write_zip(
            tmp_path / "a.ZIP", {f"d/ZZIR62FL{ending.upper()}": contents[ending]} | extras
        )
    survey = read_survey(path)
    assert_same_record(survey, clean)
    assert survey.column("v201").value_counts().tolist() == [15] * 4


@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("share", [0.1, 0.52, 0.93])
def test_a_cut_off_file_is_refused(tmp_path, contents, ending, packed, share):
    content = gzip.compress(contents[ending]) if packed else contents[ending]
    path = tmp_path / f"cut{ending}"
    path.write_bytes(content[: int(len(content) * share)])
    with pytest.raises(FertlibError, match="cut off"):
        read_survey(path)


def test_a_flat_file_in_its_zip(tmp_path, clean):
    members = {f"ZZIR62FL{ending}": text for ending, text in flat_files(recode()).items()}
    survey = read_survey(write_zip(tmp_path / "ZZIR62FL.ZIP", members))
    assert_same_record(survey, clean)
    assert list(survey.column("region").cat.categories) == ["North", "Côte d'Or", "East"]


def test_the_individual_recode_is_found_in_a_bulk_download(tmp_path, contents, clean):
    inner = write_zip(tmp_path / "inner.zip", {"ZZIR62FL.DTA": contents[".dta"]})
    members = {"ZZBR62DT.ZIP": b"", "ZZIR62DT.ZIP": inner.read_bytes(), "../ZZHR62FL.DTA": b""}
    assert_same_record(read_survey(write_zip(tmp_path / "all.zip", members)), clean)


@pytest.mark.parametrize(
    ("names", "message"),
    [(["AAIR62FL.DTA", "BBIR62FL.DTA"], "several data files"), (["a.pdf", "b.pdf"], "no survey")],
)
def test_a_zip_without_one_survey_is_refused(tmp_path, names, message):
    with pytest.raises(FertlibError, match=message):
        read_survey(write_zip(tmp_path / "a.zip", dict.fromkeys(names, "x")))


def test_a_workbook_may_hold_both_tables(tmp_path):
    women = pd.DataFrame(
        {"woman_id": [1, 2], "interview": pd.Timestamp("2015-06-30"), "born": 1000}
    )
    with pd.ExcelWriter(tmp_path / "a.xlsx") as workbook:
        pd.DataFrame({"woman_id": 2, "date": [1300, 1350, 1370]}).to_excel(
            workbook, sheet_name="Births"
        )
        women.assign(weight=1, cluster=[1, 2]).to_excel(workbook, sheet_name="Women")
    survey = read_survey(tmp_path / "a.xlsx")
    assert survey.women["interview"].tolist() == [1386, 1386]
    assert survey.births["mother"].tolist() == [1, 1, 1]


def test_codes_that_spss_declares_missing_are_still_answers(tmp_path):
    path = write_spss(
        recode().assign(v602=[1, 9] * 30), tmp_path / "a.sav", missing_ranges={"V602": [9]}
    )
    assert read_survey(path).women["preference"].tolist()[:2] == [1, MISSING]


def test_an_spss_file_that_is_wrong_about_its_encoding(tmp_path, contents):
    path = tmp_path / "a.sav"
    path.write_bytes(contents[".sav"].replace("Côte d'Or".encode(), "Côte d'Or ".encode("latin-1")))
    assert "Côte d'Or" in read_survey(path).column("region").cat.categories


def test_sas_labels_come_from_the_program_beside_the_data(tmp_path, contents):
    program = """proc format;
      value F00008_
         1 = "North; ""upper"" part"
         2 = "South"
         ;
      run;
      attrib V024     length=4 format=F00008_. label="Region";
      if V602     =      9 then V602 = .;"""
    path = write_zip(
        tmp_path / "a.zip", {"ZZIR62FL.XPT": contents[".xpt"], "ZZIR62FL.SAS": program}
    )
    assert list(read_survey(path).column("region").cat.categories) == [
        'North; "upper" part',
        "South",
        "3",
    ]
    assert sas_program.parse('1 = "no format is open";') == ({}, {})


def test_nullable_types_and_an_index_of_identifiers(clean):
    survey = read_survey(recode().convert_dtypes().set_index("caseid"))
    assert_same_record(survey, clean, ["woman_id", "residence"])


def test_changing_a_dataframe_afterwards_does_not_move_the_surveys_groups():
    frame = recode().assign(zone=np.arange(60))
    survey = read_survey(frame)
    frame["zone"] = np.arange(60)[::-1]
    assert survey.column("zone").tolist()[:2] == ["0", "1"]


def test_a_file_replaced_after_reading_is_not_mixed_with_the_old_one(tmp_path):
    survey = read_survey(write_stata(recode(), tmp_path / "a.dta"))
    write_stata(recode(61), tmp_path / "a.dta")
    assert len(survey.column("region")) == 60
    with pytest.raises(FertlibError, match="has changed"):
        survey.column("v613")


def test_different_columns_of_one_name_are_doubted():
    with pytest.warns(FertlibWarning, match="different columns named v025"):
        survey = read_survey(recode().assign(V025=1))
    assert survey.column("residence").nunique() == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><title>Log in</title>", "web page"),
        (bytes(range(256)), "not a kind of file"),
        (b"a,b\n1,2\n", "not a survey of women.*a, b"),
        (b"v008,v011,b3_01\n", "no dates of interview"),
        (b"v008,v011,b3_01\n1386,1000,1300\n1386,1000,1300,7\n", "row 2 has 4 cells"),
        (b'v008,v011,b3_01,x\n1386,1000,1300,"a\n1386,1000,1300,b\n', "quotation mark"),
    ],
)
def test_what_is_no_survey_gets_a_plain_message(tmp_path, content, message):
    (tmp_path / "a.dta").write_bytes(content)
    with pytest.raises(FertlibError, match=message):
        read_survey(tmp_path / "a.dta")


def test_what_is_no_file_gets_a_plain_message(tmp_path):
    (tmp_path / "ZZIR62FL.DTA").touch()
    with pytest.raises(FertlibError, match=r"Did you mean 'ZZIR62FL\.DTA'"):
        read_survey(tmp_path / "ZZIR61FL.DTA")
    with pytest.raises(FertlibError, match="not a file"):
        read_survey(tmp_path)
    with pytest.raises(FertlibError, match="not from a int"):
        open_table(3)
