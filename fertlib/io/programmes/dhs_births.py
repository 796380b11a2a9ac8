"""The births of a DHS survey: columns `b3_01` … `b3_20`, newest first, or a table of their own."""

from collections.abc import Iterator

import numpy as np

from fertlib.errors import FertlibError
from fertlib.io.decoding import dates
from fertlib.io.decoding.codes import numbers
from fertlib.io.files.table import Table
from fertlib.io.programmes import dhs_codes as codes
from fertlib.io.programmes.questions import (
    MONTHS,
    birth_dates,
    fill_of_births,
    fill_wanted,
    for_checking,
    in_whole_years,
    link_newest_first,
)
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.doubts import ASSUMED_CODES
from fertlib.survey.record import NOT_ASKED, YES

_STEMS = ("b3", "b5", "b6", "b7", "b19", "m10")
_YEARS = 3


def columns(table: Table) -> Iterator[str]:
    yield from ("v201", "b3_01", *_STEMS)
    for stem in _STEMS:
        yield from table.numbered(stem).values()
    yield from _linking(table)


def fill(raw: RawSurvey) -> None:
    table, apart = raw.table, raw.births_table
    if 1 in (slots := table.numbered("b3")):
        raw.history(slots, birth_dates(dates.months))
        _fill_wanted(raw)
    elif apart is not None:
        apart.load([*_STEMS, "bidx", "caseid", *codes.LINE, "v000"])
        by_case = "caseid" in table and "caseid" in apart
        link_newest_first(raw, ["caseid"] if by_case else codes.LINE, ["v000", "v008"])
        raw.fill("date", {"b3": dates.months})
        raw.fill("wanted", {"m10": codes.WANTED})
    else:
        raise FertlibError(
            f"{table.origin} lacks the birth history, b3_01 to b3_20. Use the survey's whole "
            "individual recode (IR), or give its births recode (BR) with --births FILE."
        )
    fill_of_births(raw, "alive", "b5", codes.ALIVE)
    fill_of_births(raw, "age_at_death", "b7", _age_at_death)
    fill_of_births(raw, "completed_months", "b19", numbers)
    raw.ever_born = for_checking(raw, numbers, "v201")
    _complete(raw)


def _age_at_death(table: Table, column: str) -> np.ndarray:
    """Imputed months, with 6 more where the age was reported in whole years."""
    months, reported = MONTHS(table, column), column.lower().replace("b7", "b6")
    if reported not in table:
        return months + 6 * in_whole_years(months)
    died = ~np.isnan(months)
    months[died] += 6 * (codes.AGE_AT_DEATH(table.take(died), reported) // 100 == _YEARS)
    return months


def _complete(raw: RawSurvey) -> None:
    births, table = raw.births, raw.births_table or raw.table
    if "age_at_death" in births and "b6" not in table and not table.numbered("b6"):
        raw.doubt(
            "The file has no b6, so deaths from age 2 are taken to be reported in years.",
            ASSUMED_CODES,
            "age_at_death",
        )
    if "age_at_death" not in births and "alive" in births and (births["alive"] == YES).all():
        births["age_at_death"] = np.full(len(births["alive"]), np.nan)
    if {"completed_months", "date"} <= births.keys() and "interview" in raw.women:
        months = births["completed_months"]
        births["completed_months"] = np.where(np.isnan(months), raw.months_ago, months)


def _linking(table: Table) -> list[str]:
    """Phase 8's columns that tell which birth, if any, each `m10` is about."""
    numbered = [*table.numbered("pidxb").items(), *table.numbered("p32").items()]
    return [name for slot, name in numbered if slot in table.numbered("m10")]


def _fill_wanted(raw: RawSurvey) -> None:
    """Up to phase 7 `m10_k` is about the kth newest birth; in phase 8, about pregnancies."""
    table = raw.table
    if any(map(table.filled, _linking(table))):
        raw.sources["wanted"] = "m10"
        if "wanted" not in raw.mapping:
            with raw.reading("wanted"):
                raw.births["wanted"] = _wanted_by_pregnancy(raw)
    elif raw.country[2:3] == "8" and any(map(table.filled, table.numbered("m10").values())):
        raw.sources["wanted"] = "pidxb_01 to pidxb_06, which link m10 to births in phase 8"
    else:
        fill_wanted(raw, "m10", codes.WANTED)


def _wanted_by_pregnancy(raw: RawSurvey) -> np.ndarray:
    table, mother = raw.table, raw.births["mother"]
    links, outcomes = table.numbered("pidxb"), table.numbered("p32")
    wanted = np.full(len(mother), NOT_ASKED, dtype=np.int8)
    births_so_far = 0
    for slot, column in table.numbered("m10").items():
        if slot in links:
            birth = numbers(table, links[slot])
        else:
            live = codes.LIVE_BIRTH(table, outcomes.get(slot, f"p32_{slot:02}")) == YES
            births_so_far = births_so_far + live
            birth = np.where(live, births_so_far, 0)
        linked = birth[mother] == raw.births["from_newest"]
        wanted[linked] = raw.decoded("wanted", codes.WANTED, table, column)[mother[linked]]
    return wanted
