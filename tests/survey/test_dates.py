"""Dates as people's files spell them, and as spreadsheets and Stata count them."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.io.decoding.dates import months
from fertlib.io.files.frames import frame_table
from tests.survey.builders import assert_same_record, recode

pytestmark = pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")


def dates(*cells, **others):
    return months(frame_table(pd.DataFrame({"when": cells, **others})), "when").tolist()


@pytest.mark.parametrize(
    "june",
    [
        *(1386, "1386", 20150630, "2015-06", "2015/6/30", "2015-06-30T23:59:00+03:00", "06/2015"),
        *("30/06/2015", "6/30/2015 11:00 PM", "30.06.2015", "30jun2015", "June 30th, 2015"),
        *("2015m6", "٣٠/٠٦/٢٠١٥", pd.Timestamp("2015-06-30 23:30", tz="Africa/Cairo")),
        *(pd.Period("2015-06"), 201506, "30-Jun-15", "Jun-15", "6/30/15", "1er juin 2015"),
        *(
            "30 de junio de 2015",
            "2015年6月30日",
            42156,
            42185.99,
            "42185",
        ),  # Excel's 1 and 30 June
    ],
)
def test_dates(june):
    np.testing.assert_array_equal(dates(june, None), [1386, np.nan])


def test_other_dates_tell_day_from_month():
    assert dates("03/04/2015", "30/06/2015") == [1384, 1386]
    assert dates("03/04/2015", "06/30/2015") == [1383, 1386]
    assert dates("03/04/15", "30/06/85") == [1384, 1026]
    assert dates("03/04/2015", born=["30/06/1985"]) == [1384]


@pytest.mark.parametrize(
    "cells",
    [["03/04/2015"], ["30/06/15"], ["15/06/20", "14/07/01"], ["2015-13-01"], ["Marriage 2015"]],
)
def test_a_doubtful_date_is_refused(cells):
    with pytest.raises(FertlibError, match="2015-06-30"):
        dates(*cells)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (
            ["2015-03-04", "2014-11-02", "42156", "30/04/2015", "13/01/2014", "25/12/2013"],
            "swapped",
        ),
        (["2015-06-30", "2014", "2012-01-15"], r"years among its dates \(row 2\)"),
        ([1435622400, 1326585600], "counts of seconds"),
        ([30062015, 15012012], "no separators"),
    ],
)
def test_spoiled_dates_are_refused_with_their_cause(cells, cause):
    with pytest.raises(FertlibError, match=cause):
        dates(*cells)


def test_dates_from_two_sources_are_not_taken_for_swapped():
    written = ["30/04/2015", "13/01/2014", "25/12/2013"]
    assert dates("2015-03-04", "2014-11-02", "2014-11-20", *written)[:4] == [1383, 1379, 1379, 1384]


def test_cells_that_lost_their_format_among_dates():
    assert dates("2015-05-31", "2015-04-01", "42156") == [1385, 1384, 1386]


def test_codes_for_not_stated_and_slips_are_not_days():
    assert dates(9999, 9999, 1386) == [9999, 9999, 1386]
    assert dates(13860, 1386, 1380) == [13860, 1386, 1380]


# Each date is on a month's first or last day, where an error of one day would show.
WOMEN = pd.DataFrame(
    {
        "woman_id": [1, 2, 3],
        "interview": pd.to_datetime(["2005-06-30", "2005-07-01", "2005-06-01"]),
        "born": pd.to_datetime(["1958-03-01", "1980-12-31", "1984-02-29"]),
    }
)
BIRTHS = pd.DataFrame(
    {"woman_id": [1, 1, 2], "date": pd.to_datetime(["1980-01-01", "1999-12-31", "2004-03-01"])}
)


def counted(frame, count):
    return frame.assign(**{name: count(frame[name]) for name in frame.select_dtypes("datetime")})


def days_from(zero):
    return lambda column: (column - pd.Timestamp(zero)).dt.days


def months_from_1960(column):
    return (column.dt.year - 1960) * 12 + column.dt.month - 1


def write_mac(frame, path):
    workbook = Workbook()
    workbook.epoch = CALENDAR_MAC_1904
    for row in [list(frame), *frame.to_numpy().tolist()]:
        workbook.active.append(row)
    workbook.save(path)


WRITERS = {
    "a.csv": lambda frame, path: frame.to_csv(path, index=False),
    "a.xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "mac.xlsx": write_mac,
    "a.dta": lambda frame, path: frame.to_stata(path, write_index=False),
}


def read(folder, name, count):
    for table, frame in (("w", WOMEN), ("b", BIRTHS)):
        WRITERS[name](counted(frame, count), folder / f"{table}{name}")
    return read_survey(folder / f"w{name}", births=folder / f"b{name}")


@pytest.mark.parametrize(
    ("name", "count", "said"),
    [
        ("a.csv", days_from("1899-12-30"), "counted from 1900. If an old Mac"),
        ("a.xlsx", days_from("1899-12-30"), "counted from 1900"),
        ("mac.xlsx", days_from("1904-01-01"), "counted from 1904"),
        ("a.dta", days_from("1960-01-01"), "counted from 1960"),
        ("a.dta", days_from("1899-12-30"), "counted from 1900"),
        ("a.csv", months_from_1960, "months counted from 1960"),
    ],
)
def test_counts_give_the_clean_dates_with_a_note(tmp_path, name, count, said):
    survey = read(tmp_path, name, count)
    assert survey.women["interview"].tolist() == [1266, 1267, 1266]
    assert survey.women["born"].tolist() == [699, 972, 1010]
    assert survey.births["date"].tolist() == [961, 1200, 1251]
    assert any(said in note for note in survey.notes)


@pytest.mark.parametrize("zero", ["1960-01-01", "1970-01-01"])
def test_days_that_could_be_statas_or_rs_are_refused(tmp_path, zero):
    with pytest.raises(FertlibError, match=r"interview seems to hold counts of days.*Format"):
        read(tmp_path, "a.csv", days_from(zero))


def test_births_alone_counted_from_1904_are_refused():
    women = pd.DataFrame({"woman_id": range(120), "interview": "2005-06-30", "born": "1970-01-01"})
    days = pd.Series(pd.date_range(end="2005-06-01", periods=120, freq="MS"))
    births = pd.DataFrame({"woman_id": range(120), "date": days_from("1899-12-30")(days)})
    assert read_survey(women, births=births).births["date"].max() == 1266
    with pytest.raises(FertlibError, match="counted from 1904"):
        read_survey(women, births=births.assign(date=days_from("1904-01-01")(days)))


def test_months_that_could_be_statas_or_codes_are_doubted():
    women = pd.DataFrame({"woman_id": [1, 2], "interview": 665, "born": [200, 400]})
    with pytest.warns(FertlibWarning, match="in 1955. If they are months counted from 1960"):
        read_survey(women, births=pd.DataFrame({"woman_id": [1], "date": 600}))


@pytest.mark.parametrize(
    "spell", [days_from("1899-12-30"), lambda day: day.dt.strftime("%d/%m/%Y")]
)
def test_a_dhs_file_whose_dates_were_made_ordinary(spell):
    frame = recode()
    ordinary = frame.copy()
    for name in frame.filter(regex="v008|v011|v509|b3_"):
        year, month = divmod(frame[name] - 1, 12)
        day = 13 if name == "v011" else 1
        parts = pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day}).dropna()
        ordinary[name] = spell(pd.to_datetime(parts))
    assert_same_record(read_survey(ordinary), read_survey(frame))


@pytest.mark.parametrize(
    "columns", [["date"], ["born"], ["interview"], ["interview", "born", "date"]]
)
def test_years_are_said_to_be_years(columns):
    women, births = (
        frame.assign(**{name: frame[name].dt.year for name in columns if name in frame})
        for frame in (WOMEN, BIRTHS)
    )
    with pytest.raises(FertlibError, match=f"dates in {'.*'.join(columns)} are years"):
        read_survey(women, births=births)


def test_nepals_codes_are_not_years():
    women = pd.DataFrame({"woman_id": [1, 2], "interview": 2016, "born": [1600, 1700]})
    survey = read_survey(women, births=pd.DataFrame({"woman_id": [1, 2], "date": [1990, 2010]}))
    assert survey.year == 2011
