"""Numbers in a column of dates that are not century-month codes: days, Stata's months, years."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from fertlib.errors import FertlibError
from fertlib.io.decoding.codes import UnknownValueError
from fertlib.io.files.table import Table
from fertlib.survey.record import january_of, year_of
from fertlib.wording import listed

_STATA_DAY_ZERO = "1960-01-01"  # SAS's too
_R_DAY_ZERO = "1970-01-01"
_STATA_MONTH_ZERO = january_of(1960)
_FIRST_SURVEYS = january_of(1950)
_LARGEST_CODE = january_of(2125)  # Nepal's calendar is 57 years ahead
_MOST_DAYS = 80_000
_NOT_STATED = (8888, 9996, 9997, 9998, 9999)
_COUNTED = "dates are counts of days, and are read as counted from"
_REMEDY = "Format the column as dates before saving it, or write them like 2015-06-30."


def are_codes(values: np.ndarray) -> bool:
    """Whether all could be century-month codes, as in nearly every file."""
    return not ((values > _LARGEST_CODE) | (values < -100)).any()


def refuse_other_numbers(table: Table, column: str, values: np.ndarray, among_dates: bool) -> None:
    """Seconds, dates without their separators, and bare years where other cells are dates."""
    huge, where = values[values >= _MOST_DAYS], f"{table.origin}: column {table.spelling(column)}"
    if len(huge) * 2 > np.isfinite(values).sum() and huge.min() < huge.max():
        raise UnknownValueError(
            f"{where} holds numbers such as {huge[0]:.0f}, which may be counts of seconds, or "
            f"dates with no separators. {_REMEDY}"
        )
    cells = table.cells(column)
    if among_dates and not isinstance(cells, np.ndarray):
        years = cells.isin([str(year) for year in range(1900, date.today().year + 1)])
        if years.any():
            raise UnknownValueError(
                f"{where} has years among its dates ({table.where(years)}), and the month is "
                "needed too. Write them like 2015-06."
            )


def are_day_counts(values: np.ndarray, among_dates: bool) -> bool:
    """`among_dates`: other cells are written as dates, as where only some lost their format."""
    beyond = (values > _LARGEST_CODE) & (values < _MOST_DAYS) & ~np.isin(values, _NOT_STATED)
    beyond |= values < -100  # before 1960
    return bool(beyond.any()) and (among_dates or beyond.sum() > ((values > 0) & ~beyond).sum())


def from_day_counts(
    table: Table, column: str, days: np.ndarray, unknown: np.ndarray, interview: float
) -> np.ndarray:
    """Century-month codes, if only one day zero gives dates that can be right.

    `interview` is the month of the last interview, or NaN where that is not known.
    """
    latest = np.nanmax(days[~unknown & (days < _MOST_DAYS)])
    first, last = (_FIRST_SURVEYS, _now()) if np.isnan(interview) else (interview - 700, interview)
    zeros = (table.day_zero, _STATA_DAY_ZERO, _R_DAY_ZERO)
    fitting = [zero for zero in zeros if first <= _codes(np.array(latest), zero) <= last + 12]
    if table.container.startswith(("Stata", "SAS")) and _STATA_DAY_ZERO in fitting:
        zero, counted = _STATA_DAY_ZERO, np.isfinite(days)
    elif fitting == [table.day_zero]:
        zero, counted = table.day_zero, (days > _LARGEST_CODE) & (days < _MOST_DAYS) & ~unknown
    elif not fitting and len(np.unique(days[days > _LARGEST_CODE])) < 3:
        return np.where(unknown, np.nan, days)  # slips, which are refused with their rows
    else:
        raise UnknownValueError(
            f"{table.origin}: column {table.spelling(column)} seems to hold counts of days, such "
            f"as {latest:.0f}, and does not show from when: spreadsheets count from 1900, Stata "
            f"and SAS from 1960, and R from 1970. {_REMEDY}"
        )
    unsure = zero < "1900" and table.container != "Excel"
    table.note(
        f"{table.origin}: {_COUNTED} {max(1900, int(zero[:4]))}."
        + " If an old Mac counted them from 1904, all are four years early: add 1462." * unsure
    )
    codes = np.where(unknown, np.nan, days)
    codes[counted] = _codes(days[counted], zero)
    return codes


def months_to_add(table: Table, dates: Mapping[str, np.ndarray]) -> int:
    """What makes century-month codes of a survey's dates, if they are months counted from 1960."""
    interview = _median(dates["interview"])
    if not _FIRST_SURVEYS + 240 <= interview + _STATA_MONTH_ZERO <= _now():
        return 0
    if interview < _FIRST_SURVEYS or (dates["born"] < 0).mean() > 0.02:
        table.note(f"{table.origin}: dates are read as months counted from 1960, as Stata's are.")
        return _STATA_MONTH_ZERO
    table.note(
        f"{table.origin}: as century-month codes, the interviews were in "
        f"{1900 + (interview - 1) // 12:.0f}. If they are months counted from 1960, as Stata's "
        f"are, every year is 60 too early: add {_STATA_MONTH_ZERO} to each date."
    )
    return 0


def refuse_years(
    women: Table, births: Table | None, dates: Mapping[str, np.ndarray], sources: Mapping[str, str]
) -> None:
    """Nepal's codes look like years too, so only those that cannot be codes are refused."""
    middle = {name: _median(dates[name]) for name in ("interview", "born", "date")}
    age = (middle["interview"] - middle["born"]) / 12
    impossible = {
        "interview": not 10 <= age <= 60,
        "born": age < 10,
        "date": age < 10 or middle["date"] > middle["interview"],
    }
    like_years = (name for name in middle if 1900 <= middle[name] <= date.today().year)
    if years := [name for name in like_years if impossible[name]]:
        origin = (births if births and years == ["date"] else women).origin
        columns = listed(sources[name] for name in years)
        raise FertlibError(
            f"{origin}: the dates in {columns} are years, and the month is needed too. "
            "Write them like 2015-06, or as century-month codes: 12 × (year − 1900) + month."
        )


def refuse_mac_births(births: Table | None, dates: Mapping[str, np.ndarray]) -> None:
    """Days from 1904, read as from 1900, leave just four years with no birth."""
    if births and len(dates["date"]) >= 100 and any(_COUNTED in note for note in births.notes):
        pause = np.nanquantile(dates["interview"], 0.99) - np.nanmax(dates["date"])
        if 45 <= pause <= 54:
            raise FertlibError(
                f"{births.origin}: the births end four years before the interviews, so their days "
                "seem to be counted from 1904, as on old Macs. Add 1462 to each."
            )


def median_year(months: np.ndarray) -> int:
    """Of century-month codes; 0 if none is known."""
    return 0 if np.isnan(middle := _median(months)) else year_of(int(middle))


def _median(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def _codes(days: np.ndarray, zero: str) -> np.ndarray:
    dates = np.datetime64(zero) + np.floor(days).astype("m8[D]")
    return dates.astype("M8[M]").astype(float) + january_of(1970)


def _now() -> int:
    return january_of(date.today().year) + date.today().month - 1
