"""Titles, units, notes and totals: survey files and typed tables follow the same rules."""

import csv
import random
import warnings

import pandas as pd
import pytest
from openpyxl import Workbook

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.estimates.places import places
from fertlib.io.files.opening import open_table
from fertlib.io.formats import delimited, delimited_table
from fertlib.io.typed import Column, read_table
from tests.survey.builders import assert_same_record, recode

pytestmark = pytest.mark.slow
NAMES = ["region", "tfr", "cpr"]
RECORDS = [["North", 4.5, 20], ["South", 3.25, 30], ["East", 2.5, 41], ["West", 3, 7]]
COLUMNS = [Column("region", "text"), Column("tfr"), Column("cpr")]
# Each habit's rows, and what is said of them.
HABITS = {
    "title": ([["Table 1"], [], NAMES, *RECORDS], None),
    "groups of names": ([["Place", "Figures", ""], NAMES, *RECORDS], None),
    "merged names": ([["region", "Figures", ""], ["", "tfr", "cpr"], *RECORDS], None),
    "empty rows": ([NAMES, *RECORDS[:2], [], ["", "-", ""], *RECORDS[2:], ["", "", ""]], None),
    "names again": ([NAMES, *RECORDS[:2], NAMES, *RECORDS[2:]], None),
    "comments": ([["# Exported 2024"], NAMES, *RECORDS, ["# The end"]], None),
    "units": ([NAMES, ["name", "births per woman", "per 100"], *RECORDS], "row 2 .* row of units"),
    "numbered": ([NAMES, ["(1)", "(2)", "(3)"], *RECORDS], "row 2 .* row of units"),
    "counted": ([NAMES, [1, 2, 3], *RECORDS], "row 2 .* row of units"),
    "starred": ([NAMES, RECORDS[0], ["* Revised", "see text"], *RECORDS[1:]], "row 3: '. Revised"),
    "beside": ([[*NAMES, ""], [*RECORDS[0], "checked"], *([*r, ""] for r in RECORDS[1:])], None),
    "subheading": ([NAMES, ["Coast"], *RECORDS], "row 2: 'Coast' has no figures"),
    "source": ([NAMES, RECORDS[0], ["Source: DHS", "volume 2"], *RECORDS[1:]], "row 3: 'Source"),
    "totals": ([NAMES, *RECORDS, ["Total", 13.25, 98]], "row 6: 'Total' .* row of totals"),
    "one total": ([NAMES, *RECORDS, ["المجموع", "", 98]], "row of totals"),
    "subtotals": ([NAMES, RECORDS[0], ["North Total", "", 20], *RECORDS[1:]], "row 3: .* totals"),
    "bare sums": ([NAMES, *RECORDS, ["", 13.25, 98]], "row 6: .* row of totals"),
}


def write(path, rows):
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return path
    workbook = Workbook()
    for line in ["About these data", "Who made them", "And when"] * 9:
        workbook.active.append([line])
    sheet = workbook.create_sheet()
    for row in rows:
        sheet.append(row)
    workbook.save(path)
    return path


def as_survey_file(path):
    table = open_table(path)
    table.load(NAMES)
    regions, *figures = map(table.cells, NAMES)
    return [[name, *map(float, rest)] for name, *rest in zip(regions, *figures, strict=True)]


def as_typed_table(path):
    return read_table(path, COLUMNS).to_numpy().tolist()


@pytest.mark.filterwarnings("error::fertlib.FertlibWarning")
@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
@pytest.mark.parametrize("read", [as_survey_file, as_typed_table])
def test_every_habit_gives_the_clean_table(tmp_path, read, ending, habit):
    rows, said = HABITS[habit]
    path = write(tmp_path / f"a{ending}", rows)
    if said is None:
        assert read(path) == RECORDS
        return
    with pytest.warns(FertlibWarning, match=said) as caught:
        assert read(path) == RECORDS
    assert len(caught) == 1


@pytest.mark.parametrize("read", [as_survey_file, as_typed_table])
@pytest.mark.parametrize("last", [["Total", 3.4, 25], ["Centre", 13.25, 98]])
def test_a_row_with_figures_or_a_name_of_its_own_is_kept(tmp_path, read, last):
    assert read(write(tmp_path / "a.csv", [NAMES, *RECORDS, last])) == [*RECORDS, last]


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_a_survey_with_labels_units_and_totals_notes_them(tmp_path, ending):
    frame = recode()
    records = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    labels = [
        "Case identification",
        *(f"Question {n} of the form" for n in range(frame.shape[1] - 1)),
    ]
    units = ["CMC" if name in ("v008", "v011") else "" for name in frame]
    totals = ["Total", "", *frame.iloc[:, 2:].sum()]
    survey = read_survey(
        write(tmp_path / f"a{ending}", [labels, list(frame), units, *records, totals])
    )
    assert_same_record(survey, read_survey(frame), ())
    assert all(any(what in note for note in survey.notes) for what in ("of units", "of totals"))


@pytest.mark.parametrize("at", [0, 2])
@pytest.mark.parametrize("birth", [["W7", ""], ["W7", "unknown"], ["7", "unknown"]])
def test_a_birth_with_no_date_is_not_taken_for_units_or_a_note(tmp_path, birth, at):
    rows = [["W1", "2015-06-30"], ["W2", "2012-01-15"]]
    rows.insert(at, birth)
    table = open_table(write(tmp_path / "a.csv", [["woman_id", "date"], *rows]))
    assert list(table.cells("woman_id")) == [row[0] for row in rows]


def test_records_that_are_spelled_like_variables_are_not_taken_for_the_names(tmp_path):
    rows = [["Mother", "Born"], ["W1", "JUN2015"], ["W2", "MAY2012"]]
    assert open_table(write(tmp_path / "a.csv", rows)).names == ["mother", "born"]


def test_a_first_figure_with_a_word_before_it_is_refused_rather_than_taken_for_units(tmp_path):
    with pytest.raises(FertlibError, match=r"'about 4\.5' is not a number"):
        as_typed_table(write(tmp_path / "a.csv", [NAMES, ["A", "about 4.5", "low"], *RECORDS]))


def test_a_table_that_goes_on_in_another_sheet_is_doubted(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as workbook:
        recode(8).to_excel(workbook, sheet_name="Urban")
        recode(9).to_excel(workbook, sheet_name="Rural")
    with pytest.warns(FertlibWarning, match="several sheets .* 'Rural'"):
        open_table(tmp_path / "a.xlsx")


def test_places_that_differ_only_in_case_are_one():
    names = ["North", "north", "01", "001", "<5", ">5"]
    typed = pd.DataFrame({"region": names, "year": ["2000.0", *[2010] * 5], "tfr": 4})
    with pytest.warns(FertlibWarning, match="one place: 'North' and 'north'"):
        read = places.read_places(typed, [places.TFR])
    assert read.index.get_level_values("region").tolist() == ["North", "North", *names[2:]]
    assert read.index.unique("year").tolist() == ["2000", "2010"]


@pytest.mark.parametrize("read", [as_survey_file, as_typed_table])
@pytest.mark.parametrize(
    "rows",
    [
        [row[::-1] for row in [NAMES, *RECORDS, *RECORDS, ["Total", 26.5, 196]]],
        [NAMES, *RECORDS, *RECORDS, ["Jumla", 26.5, 196]],
    ],
)
def test_sums_with_their_name_at_the_right_or_in_any_language(tmp_path, read, rows):
    with pytest.warns(FertlibWarning, match="row 10: .* row of totals"):
        assert read(write(tmp_path / "a.csv", rows)) == RECORDS * 2


def test_the_name_of_sums_may_stand_among_numbered_women(tmp_path):
    rows = [["id", "born"], *([n, 1000] for n in range(1, 7)), ["Σ", 6000]]
    with pytest.warns(FertlibWarning, match="row of totals"):
        assert open_table(write(tmp_path / "a.csv", rows)).cells("born").tolist() == [1000] * 6


def test_sums_of_two_years_are_not_a_third_year(tmp_path):
    rows = [["region", "year", "tfr"], ["A", 1980, 5], ["A", 1991, 4], ["", 3971, 9]]
    with pytest.warns(FertlibWarning, match="row of totals"):
        assert len(places.read_places(write(tmp_path / "a.csv", rows), [places.TFR])) == 2


def test_a_first_record_may_be_blank_in_many_leading_columns(tmp_path):
    rows = [[f"v{n}" for n in range(42)], [""] * 40 + [7, 8], range(10, 52)]
    assert open_table(write(tmp_path / "a.csv", rows)).cells("v41").tolist() == [8, 51]


@pytest.mark.parametrize("mark", ["", '"'])
def test_merged_cells_and_ditto_marks_repeat_the_name_above(tmp_path, mark):
    rows = [["Egypt", "Urban", 1980], [mark, mark, 1991], ["Peru", "", 1986], [mark, "Urban", 1996]]
    rows = [["country", "region", "year", "tfr"], *([*row, 4] for row in rows)]
    with pytest.warns(FertlibWarning, match="from the row above: Egypt, Urban, 1991"):
        read = places.read_places(write(tmp_path / "a.xlsx", rows), [places.TFR])
    assert read.index.tolist()[1:] == [
        *(("Egypt", "Urban", "1991"), ("Peru", "", "1986"), ("Peru", "Urban", "1996"))
    ]


def test_a_remark_beside_a_typed_sheet_is_ignored(tmp_path):
    rows = [NAMES, [*RECORDS[0], "", "checked"], *RECORDS[1:]]
    assert as_typed_table(write(tmp_path / "a.xlsx", rows)) == RECORDS


def test_places_that_differ_in_accents_stay_apart_with_a_warning():
    typed = pd.DataFrame({"region": ["Ségou", "Segou"], "tfr": 4})
    with pytest.warns(FertlibWarning, match="different places: 'Ségou' and 'Segou'"):
        assert len(places.read_places(typed, [places.TFR])) == 2


def test_years_that_a_spreadsheet_has_formatted():
    typed = pd.DataFrame({"region": "A", "year": ["1,980", "2005-06", "42185"], "tfr": 4})
    with pytest.warns(FertlibWarning, match="42185 is taken for a spreadsheet's count of days"):
        read = places.read_places(typed, [places.TFR])
    assert read.index.unique("year").tolist() == ["1980", "2005-06", "2015-06-30"]


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
def test_units_with_a_figure_and_rows_of_extremes_are_not_women(tmp_path):
    women = [[f"W{n}", 1386, 1000 + n, 1.5] for n in range(4)]
    units, last = ["no.", "CMC", "CMC", 1], [["Min", 1386, 1000, 1.5], ["Max", 1386, 1003, 1.5]]
    path = write(tmp_path / "a.csv", [["id", "doi", "dob", "wt"], units, *women, *last])
    assert open_table(path).cells("dob").tolist() == [1000, 1001, 1002, 1003]


ODD_LINES = [
    *("", ",,,", "NA,.,-,", "id,born,region,note", "Total,99,,", "Coast", "Coast,,,", "# x,,,"),
    *(",,,Remark", '7,900,"a,b","say ""x"""', '7,900,"two\nlines",', '7, "9,0",Côte,', "7,900,x"),
    *("7,900,x,y,z", '7,900,5" tall,', '7,900,x,"open', " 7 , 900 ,NA,", "Source: x,,,", "7,,,"),
]


def outcome(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = open_table(path)
            table.load(table.names)
        except FertlibError as error:
            return str(error)
    cells = [table.cells(name).tolist() for name in table.names]
    return repr(cells), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("seed", range(60))
def test_pyarrow_and_the_plain_way_agree(tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    lines = [f"{n},{chance.randrange(800, 1200)},{chance.choice('ABé')},-" for n in range(400)]
    for odd in [ODD_LINES[seed % len(ODD_LINES)], *chance.sample(ODD_LINES, seed // 20)]:
        lines.insert(chance.randrange(len(lines) + 1), odd)
    text = chance.choice(["\n", "\r\n", "\r"]).join(["Title", "id,born,region,note", *lines])
    path = tmp_path / "a.csv"
    path.write_bytes(text.encode(chance.choice(["utf-8", "utf-16", "cp1252"])))
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 600)
    monkeypatch.setattr(delimited, "BLOCK", 200)
    quick = outcome(path)
    monkeypatch.setattr(delimited_table._Pass, "_by_pyarrow", lambda *_: None)
    assert outcome(path) == quick
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 2**20)
    if '"open' not in text:  # the end of a block may close it
        assert outcome(path) == quick


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_clean_file_is_passed_over_once_and_by_pyarrow_alone(tmp_path, monkeypatch, quoting):
    recode().to_csv(tmp_path / "a.csv", index=False, quoting=quoting)
    passes, columns = [], delimited_table._Pass.columns
    monkeypatch.setattr(
        delimited_table._Pass, "columns", lambda *a: passes.append(1) or columns(*a)
    )
    monkeypatch.delattr(delimited_table._Pass, "_records")
    assert_same_record(read_survey(tmp_path / "a.csv"), read_survey(recode()))
    assert len(passes) == 1
