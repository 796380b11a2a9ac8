"""The World Fertility Survey's standard recode. Its names look like DHS's and mean other things."""

import re

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io.checks.kind_of_sample import assume_if_ever_married
from fertlib.io.decoding.codes import Codebook, UnknownValueError, Value, decode, numbers
from fertlib.io.decoding.dates import months
from fertlib.io.files.table import Table
from fertlib.io.programmes import wfs_answers
from fertlib.io.programmes.stacks import by_fieldwork
from fertlib.io.raw_survey import Layout, RawSurvey
from fertlib.survey import doubts
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES
from fertlib.wording import label_key

_SLOTS = range(1, 25)  # oldest birth first
_DATES = {slot: f"b{slot:02}2" for slot in _SLOTS}
_DEATHS = {slot: f"b{slot:02}5" for slot in _SLOTS}
_CORE = ("weight", "v007", "v008")
_SAMPLE_COLUMNS = ("v002", "v003", "v004", "v005", "v006")
# Its usual column, then what a label may call it, the surest first.
_DESIGN = {
    "stratum": ("v003", "strat(um|a|e)"),
    "cluster": (
        "v004",
        r"primary sampling|\bpsu\b|primaire|primaria",
        r"cluster|grappe|conglomerado|ultimate area|\buau\b",
    ),
    "weight": ("v006", "weight|pondera|poids|peso"),
}

_NONE, _UNDATED = np.nan, -np.inf
_NO_DATE = Codebook({8888: NOT_ASKED, 9999: MISSING}, {"no birth|no union": NOT_ASKED})
# Code: its label, and the middle of that span in completed months.
_AGES_AT_DEATH = {
    1: ("< 1 month", 0),
    2: ("1 - 2 months", 1.5),
    3: ("3 - 5 months", 4),
    4: ("6 - 11 months", 8.5),
    5: ("1 year", 18),
    6: ("2 - 4 years", 42),
    7: ("5 - 9 years", 90),
    8: ("10+ years", 120),
}
_MIDDLES = np.array([np.nan, *(middle for _, middle in _AGES_AT_DEATH.values())])
_DEATH_LABELS = {label_key(label): code for code, (label, _) in _AGES_AT_DEATH.items()}
_DEATH_CODES: dict[float | None, int] = {88: NOT_ASKED, 99: MISSING}
_DEATH_CODES |= {code: code for code in _AGES_AT_DEATH}
_NO_DEATH = Codebook(labels={"alive|no birth|alive or no birth|vivant": NOT_ASKED})


def _recognises(table: Table) -> bool:
    return "b012" in table or "m012" in table


def _columns(table: Table) -> list[str]:
    histories = [*_DATES.values(), *_DEATHS.values()]
    answers = wfs_answers.columns(table)
    return ["v001", *_SAMPLE_COLUMNS, "v007", "v008", "m012", "v702", *histories, *answers]


def _surveys(table: Table) -> pd.Categorical | None:
    return by_fieldwork(table, "v007", _required_date)


def _fill(raw: RawSurvey) -> None:
    raw.own_factors, raw.newest_first = True, False
    raw.fill("interview", {"v007": _required_date})
    raw.fill("born", {"v008": _required_date})
    raw.fill("first_union", {"m012": _date})
    _fill_design(raw)
    _fill_births(raw)
    wfs_answers.fill(raw)
    _kind_of_sample(raw)


def _date(table: Table, column: str) -> np.ndarray:
    """A century-month code, `_NONE` where there was no such event, or `_UNDATED`."""

    def meaning(value: Value) -> float | None:
        said = _NO_DATE.meaning(value.label) if value.label else None
        if said is None and value.code in _NO_DATE.codes:
            said = _NO_DATE.codes[int(value.code or 0)]
        if said is None:
            return _NONE if value.missing else value.code
        return _UNDATED if said == MISSING else _NONE

    return decode(table, column, meaning, "century-month codes")


def _required_date(table: Table, column: str) -> np.ndarray:
    try:
        dates = _date(table, column)
    except UnknownValueError:  # some surveys label each month, as "Jan 1980"
        return months(table, column)
    return np.where(np.isinf(dates), np.nan, dates)


def _fill_design(raw: RawSurvey) -> None:
    """Each is found by its label or, where no label names it or claims its column, its number."""
    table = raw.table
    titles = {c: label_key(table.variable_label(c)) for c in _SAMPLE_COLUMNS if c in table}
    found = {
        name: [c for pattern in patterns for c in titles if re.search(pattern, titles[c])]
        for name, (_, *patterns) in _DESIGN.items()
    }
    claimed = {column for columns in found.values() for column in columns}
    for name, (usual, *_) in _DESIGN.items():
        if not found[name] and usual not in claimed and table.filled(usual):
            found[name] = [usual]
            if name not in raw.mapping:
                raw.notes.append(f"No label names the {name}, so it is taken from {usual}.")
    raw.fill("weight", dict.fromkeys(found["weight"][:1], numbers))
    raw.strata, raw.clusters = found["stratum"][:1], found["cluster"][:1]
    # Many of these samples were self-weighting, and their extracts often hold no design at all.
    raw.may_lack = ["stratum"] if any(found.values()) else list(_DESIGN)


def _fill_births(raw: RawSurvey) -> None:
    table = raw.table
    dates = {slot: column for slot, column in _DATES.items() if column in table}
    if lacking := [_DATES[s] for s in range(1, max(dates, default=1) + 1) if s not in dates]:
        raise FertlibError(
            f"{table.origin} is a World Fertility Survey file without the dates of births in "
            f"{', '.join(lacking)}. Extract b012, b022 and so on, up to b242."
        )
    raw.history(dates, _date, most=len(_SLOTS))
    deaths = {slot: column for slot, column in _DEATHS.items() if column in table}
    if not deaths.keys() >= dates.keys():
        deaths = {}
    raw.fill_history("alive", deaths, _alive, "b015")
    raw.fill_history("age_at_death", deaths, _age_at_death, "b015")
    if raw.sources["alive"] == "b015" and "alive" in raw.births:
        alive = raw.births["alive"]
        alive[alive == NOT_ASKED] = YES  # a slot that is all blank has no deaths
    if "age_at_death" in raw.births and "interview" in raw.women:
        raw.births["age_at_death"] = np.minimum(raw.births["age_at_death"], raw.months_ago.clip(0))
        if "age_at_death" not in raw.mapping:
            raw.notes.append("Ages at death are in eight groups; each is taken at its middle.")


def _death_group(table: Table, column: str) -> np.ndarray:
    """One column says both whether a child died and in which span of ages."""

    def meaning(value: Value) -> int | None:
        label = value.label or ""
        said = _DEATH_LABELS.get(label_key(label), _NO_DEATH.meaning(label) if label else None)
        if said is None and value.spelling == wfs_answers.NOT_APPLICABLE_LETTER:
            return NOT_ASKED
        return _DEATH_CODES.get(value.code) if said is None else said

    groups = decode(table, column, meaning, "the groups 1 to 8, 88 for alive, or 99")
    return np.nan_to_num(groups, nan=NOT_ASKED).astype(np.int8)


def _alive(table: Table, column: str) -> np.ndarray:
    return np.where(_death_group(table, column) == NOT_ASKED, YES, NO).astype(np.int8)


def _age_at_death(table: Table, column: str) -> np.ndarray:
    return _MIDDLES[_death_group(table, column).clip(min=0)]


def _kind_of_sample(raw: RawSurvey) -> None:
    if (union := raw.women.get("first_union")) is not None:
        assume_if_ever_married(raw, fewest_women=1)  # while an undated union still counts as one
        union[np.isinf(union)] = np.nan
    elif not raw.sample:
        raw.doubt(
            "Without m012 it cannot be told whether only ever-married women were interviewed. "
            "If so, as in Egypt, rates are too high unless you give --proportions-married.",
            doubts.ASSUMED_ALL_WOMEN,
            doubts.ALL_WOMEN,
            at_once=True,
        )


LAYOUT = Layout(
    "World Fertility Survey standard recode", _recognises, _fill, _columns, _surveys, _CORE
)
