"""Dates as century-month codes, from codes, from ordinary dates or from counts of days."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from fertlib.io.decoding.codes import UnknownValueError, Value, decode, distinct_values, numbers
from fertlib.io.decoding.date_counts import (
    are_codes,
    are_day_counts,
    from_day_counts,
    refuse_other_numbers,
)
from fertlib.io.files.cells import parse_number
from fertlib.io.files.table import Table
from fertlib.survey.record import january_of
from fertlib.wording import label_key

_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTHS = {
    name[:length]: month
    for names in _NAMES
    for month, name in enumerate(names.split(), start=1)
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_TIME = re.compile(r"[T ]\s*\d{1,2}:\d\d.*")
_EXPECTED = "century-month codes, or dates with four-digit years such as 2015-06-30"
_INTERVIEWS = ("interview", "v008", "intdatecmc", "wdoi")
_DATE_COLUMNS = re.compile(r"interview|born|first_union|date|v008|v011|v509|b3_\d+")


def months(table: Table, column: str, missing: Sequence[float] = ()) -> np.ndarray:
    """Decode dates to float64 codes, NaN where blank or one of the `missing` codes."""
    cells, written = table.cells(column), False
    if isinstance(cells, np.ndarray) or all(map(str.isdecimal, cells.categories)):
        found = numbers(table, column)
    else:
        order = _order(table, column)
        written = any(parse_number(text) is None and _parts(text)[1:] for text in cells.categories)
        found = decode(table, column, lambda value: _month(value, order), _EXPECTED)
        _refuse_half_converted(table, column)
    if not written and are_codes(found):
        return np.where(np.isin(found, missing), np.nan, found)
    for day in (100, 1):  # as 20150630 and 201506
        year, month = found // (100 * day), found // day % 100
        compact = (year >= 1900) & (year <= 2100) & (month >= 1) & (month <= 12)
        found[compact] = (year[compact] - 1900) * 12 + month[compact]
    unknown = np.isin(found, missing)
    refuse_other_numbers(table, column, found[~unknown], among_dates=written)
    if are_day_counts(found[~unknown], among_dates=written):
        return from_day_counts(table, column, found, unknown, _last_interview(table, column))
    return np.where(unknown, np.nan, found)


def _last_interview(table: Table, column: str) -> float:
    """NaN for a table that has no interviews, and for their own column."""
    name = next((name for name in _INTERVIEWS if table.filled(name)), column)
    if table.spelling(name) == table.spelling(column):
        return np.nan
    return np.nanquantile(months(table, name), 0.99)


def _parts(text: str) -> list[str]:
    bare = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", _TIME.sub("", text))
    return re.findall(r"\d+|[^\W\d_]+", bare)


def _order(table: Table, column: str) -> str:
    """How 03/04/15 is meant: "dmy" or "mdy", in capitals where the year must have four digits.

    The column's other dates prove it or, where they cannot, those of the table's other columns.
    """
    dates = _all_digits(table, column)
    if not (orders := _orders(dates)) or len(orders) == 2:
        others = filter(_DATE_COLUMNS.fullmatch, table.names)
        orders = _orders(dates + [d for name in others for d in _all_digits(table.whole(), name)])
    doubtful = [(first, second) for first, second, year in dates if first != second and year > 99]
    if len(orders) != 1 and doubtful:
        raise UnknownValueError(
            f"{table.origin}: the dates in column {table.spelling(column)}, such as "
            f"{doubtful[0][0]:02}/{doubtful[0][1]:02}/…, do not show whether the day or the month "
            "comes first. Write them as year-month-day, such as 2015-06-30."
        )
    return orders[0] if len(orders) == 1 else "DMY"


def _refuse_half_converted(table: Table, column: str) -> None:
    """A spreadsheet set to the other order swaps 03/04/2015, and leaves 30/04/2015 as text."""
    typed = _all_digits(table, column)
    if len(typed) < 3 or any(max(first, second) <= 12 for first, second, _ in typed):
        return
    days = []
    for value in distinct_values(table, column)[1]:
        if value.code is not None and 10_000 <= value.code < 80_000:
            days.append((date.fromisoformat(table.day_zero) + timedelta(value.code)).day)
        elif iso := re.match(r"\d{4}-\d\d-(\d\d)", value.label or ""):
            days.append(int(iso[1]))
    if len(days) >= 3 and 1 < max(days) <= 12:
        raise UnknownValueError(
            f"{table.origin}: in column {table.spelling(column)}, a spreadsheet seems to have "
            "swapped day and month wherever it could, and left the other dates as text. Import "
            "the original again, with this column as text."
        )


def _all_digits(table: Table, column: str) -> list[tuple[int, int, int]]:
    """The column's dates that are three numbers, and do not plainly begin with the year."""
    if isinstance(table.cells(column), np.ndarray):
        return []
    dates = (_parts(value.label or "") for value in distinct_values(table, column)[1])
    return [
        (int(parts[0]), int(parts[1]), int(parts[2]))
        for parts in dates
        if len(parts) == 3 and all(map(_is_number, parts)) and len(parts[0]) <= 2
    ]


def _orders(dates: list[tuple[int, int, int]]) -> list[str]:
    if not dates:
        return ["DMY"]
    firsts, seconds, years = zip(*dates, strict=True)
    orders = ["dmy"] * (max(seconds) <= 12) + ["mdy"] * (max(firsts) <= 12)
    # 15/06/20 could begin with its year, unless other dates then lie in the future or are none.
    future = len(dates) > 1 and date.today().year % 100 < max(firsts) <= 31
    return orders if max(years) > 31 or max(seconds) > 12 or future else []


def _is_number(part: str) -> bool:
    return part.isdecimal() and len(part) <= 4


def _month(value: Value, order: str) -> float | None:
    if value.missing or value.code is not None:
        return np.nan if value.missing else value.code
    if (said := numbers.meaning(str(value.label))) is not None:
        return said
    parts = _parts(str(value.label))
    digits = list(filter(_is_number, parts))
    named = [_MONTHS[key] for key in map(label_key, parts) if key in _MONTHS]
    years = [int(part) for part in digits if len(part) == 4]
    small = [int(part) for part in digits if len(part) <= 2]
    short_year = named or (len(digits) == 3 and order.islower())  # as Excel's 30-Jun-15
    if not years and short_year and len(parts[-1]) == 2 and parts[-1].isdecimal():
        this_year = date.today().year
        years = [this_year - (this_year - small.pop()) % 100]
    if len(years) != 1 or not 1 <= len(small + named) <= 2 or max(small, default=0) > 31:
        return None
    day_leads = order.lower() == "dmy" and len(parts[0]) != 4
    month = named[0] if named else small[-1 if day_leads else 0]
    return january_of(years[0]) + month - 1 if 1 <= month <= 12 else None
