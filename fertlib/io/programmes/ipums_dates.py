"""The dates of an IPUMS-DHS sample, which may come from variables in two calendars."""

import re

import numpy as np

from fertlib.errors import FertlibError
from fertlib.io.decoding.calendars import AFGHAN, ETHIOPIAN, NEPALI
from fertlib.io.decoding.codes import UnknownValueError
from fertlib.io.files.table import Table, column_key
from fertlib.io.programmes import ipums_codes as codes
from fertlib.io.programmes.questions import COUNT, birth_dates, for_checking, link_newest_first
from fertlib.io.raw_survey import RawSurvey

_CALENDARS = {"_et": ETHIOPIAN, "_np": NEPALI, "_af": AFGHAN}
_STEMS = {"interview": "intdatecmc", "born": "dobcmc", "first_union": "mar1stcmc"}
BIRTHS = [f"kiddobcmc{ending}" for ending in (*_CALENDARS, "")]
WOMEN = {name: [stem + ending for ending in (*_CALENDARS, "")] for name, stem in _STEMS.items()}
_REMEDY = (
    "Revise the extract to hold AGE, INTDATECMC, DOBCMC and KIDDOBCMC_ALL; for Ethiopia, Nepal and "
    "Afghanistan add the same dates ending in _ET, _NP or _AF."
)


def fill(raw: RawSurvey) -> None:
    """Fill the women's dates and list their births, all in the Gregorian calendar."""
    for name, candidates in WOMEN.items():
        decoder = codes.UNION_DATE if name == "first_union" else codes.DATE
        dated = [column for column in candidates if _dated(raw.table, column)]
        raw.fill(name, dict.fromkeys(dated or candidates[-1:], decoder))
    _fill_births(raw)
    needed = {"interview": "INTDATECMC", "born": "DOBCMC", "date": "KIDDOBCMC_ALL"}
    if lacking := [needed[name] for name in needed if name not in raw.women | raw.births]:
        raise FertlibError(f"{raw.table.origin} lacks {', '.join(lacking)}. {_REMEDY}")
    ages = for_checking(raw, COUNT, "age")
    _make_gregorian(raw, ages)
    if (apart := np.abs(raw.age // 12 - ages) > 1).mean() > 0.5:
        what = "women whose dates do not give their AGE"
        raw.refuse(apart, what, f"They seem to mix calendars. {_REMEDY}")


def _dated(table: Table, column: str) -> bool:
    """In an extract of several samples, another sample's variable is blank or all 9s."""
    try:
        return table.filled(column) and not np.isnan(codes.UNION_DATE(table, column)).all()
    except UnknownValueError:
        return True  # reading it will say why not


def _fill_births(raw: RawSurvey) -> None:
    table = raw.table
    if stem := next((stem for stem in BIRTHS if _dated(table, f"{stem}_01")), None):
        raw.history(table.numbered(stem), birth_dates(codes.DATE))
    elif raw.births_table is not None:
        link_newest_first(raw, raw.woman_id, ["sample"])
        dated = [column for column in BIRTHS if _dated(raw.births_table, column)]
        raw.fill("date", dict.fromkeys(dated, codes.DATE))


def _make_gregorian(raw: RawSurvey, ages: np.ndarray) -> None:
    """A variable with no ending may be in either calendar: Ethiopia 2019 has only DOBCMC."""
    record = raw.women | raw.births
    dates = {name: record[name] for name in (*_STEMS, "date") if name in record}
    found = {name: re.search("cmc(_et|_np|_af)", column_key(raw.sources[name])) for name in dates}
    endings = {name: ending[1] for name, ending in found.items() if ending}
    if not endings:
        return
    calendar = _CALENDARS[next(iter(endings.values()))]
    if ("interview" in endings) != ("born" in endings) and np.isnan(ages).all():
        raise FertlibError(
            f"{raw.table.origin}: without AGE it cannot be told whether {raw.sources['born']} "
            f"is in the same calendar as {raw.sources['interview']}. {_REMEDY}"
        )
    moved = {name: values + calendar.months_behind for name, values in dates.items()}
    choices = (dates | {name: moved[name] for name in endings}, moved)
    for name, values in min(choices, key=lambda choice: _misfit(choice, ages)).items():
        (raw.births if name == "date" else raw.women)[name] = values
    raw.notes.append(
        f"Dates in the {calendar.name} calendar were moved by {calendar.months_behind:+} months "
        "to the Gregorian."
    )


def _misfit(dates: dict[str, np.ndarray], ages: np.ndarray) -> tuple[float, float]:
    """How far the dates are from AGE and, to settle a tie, the latest events from the fieldwork."""
    interview = dates["interview"]
    gaps = [np.nanmax(interview) - np.nanmax(dates[name]) for name in dates if name != "born"]
    return np.nansum(np.abs(interview - dates["born"] - 12 * ages)), np.abs(gaps).sum()
