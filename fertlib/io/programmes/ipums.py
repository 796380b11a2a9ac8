"""IPUMS-DHS extracts with women as the unit of analysis. Each sample is a survey of its own."""

from contextlib import suppress

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io.checks.kind_of_sample import take_files_word
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Decoder, UnknownValueError, numbers
from fertlib.io.files.table import Table
from fertlib.io.groups import grouping
from fertlib.io.programmes import ipums_codes as codes
from fertlib.io.programmes import ipums_dates
from fertlib.io.programmes.dhs_codes import FACTORS
from fertlib.io.programmes.questions import (
    COUNT,
    add_reasons_for_not_using,
    answers,
    fill_of_births,
    fill_wanted,
    for_checking,
    in_whole_years,
)
from fertlib.io.raw_survey import Layout, RawSurvey

_SIGNS = ("idhspid", "idhspsu", "idhsstrata", "idhshid", "kiddobcmc_01")
_HISTORIES = ("kidalive", "kidagediedimp", "kidagedeath", "chdesire", *ipums_dates.BIRTHS)
# Columns that betray another unit of analysis. In an extract of women, a child's are numbered.
_OTHER_UNITS = {
    "births or children": (*ipums_dates.BIRTHS, "kidbirthyr", "kidsex", "bidx"),
    "men": ("agemn", "perweightmn"),
    "household members": ("hhlineno",),
}
_CORE = ("perweight", "intdatecmc", "dobcmc", "age")
_CLUSTERS, _STRATA = ("idhspsu", "psu", "clusterno"), ("idhsstrata", "strata", "domain")


def _recognises(table: Table) -> bool:
    recognised = any(name in table for name in _SIGNS)
    unit = next((unit for unit, signs in _OTHER_UNITS.items() if set(signs) & {*table.names}), None)
    if unit and (recognised or any(name.startswith("perweight") for name in table.names)):
        raise FertlibError(
            f"{table.origin} is an IPUMS-DHS extract of {unit}. Rates need every woman, with or "
            "without children: make an extract with women as the unit of analysis."
        )
    return recognised


def _regions(table: Table) -> list[str]:
    """A sample's own regions (geo_eg2014) come before those harmonized (geo_eg1988_2014)."""
    return sorted((name for name in table.names if name.startswith("geo_")), key=len)


def _columns(table: Table) -> list[str]:
    questions = (*ipums_dates.WOMEN.values(), *codes.QUESTIONS.values(), codes.UNEXPOSED_NOW)
    return [
        *("sample", "idhspid", "caseid", "perweight", "age", "cheb", "evmarallsamp"),
        *("urban", "educlvl", "wealthq", *_regions(table), *FACTORS.values()),
        *(column for candidates in (*questions, _CLUSTERS, _STRATA) for column in candidates),
        *(column for stem in _HISTORIES for column in table.numbered(stem).values()),
    ]


def _surveys(table: Table) -> pd.Categorical | None:
    for column in ("sample", "samplestr"):
        if table.filled(column):
            return grouping(table, column)
    if told := [grouping(table, name).astype(str) for name in ("country", "year") if name in table]:
        names: list[object] = [" ".join(parts) for parts in zip(*told, strict=True)]
        return pd.Categorical(names)
    raise FertlibError(
        f"{table.origin} is an IPUMS-DHS extract without SAMPLE, so its surveys cannot be told "
        "apart. Keep SAMPLE in it or, if it holds one survey, give --map survey="
    )


def _fill(raw: RawSurvey) -> None:
    table = raw.table
    raw.woman_id = ["idhspid" if "idhspid" in table else "caseid"]
    raw.clusters = [column for column in _CLUSTERS if column in table]
    raw.strata = [column for column in _STRATA if column in table]
    raw.groupings = {"residence": ["urban"], "education": ["educlvl"], "wealth": ["wealthq"]}
    raw.groupings["region"] = [name for name in _regions(table) if _varies(table, name)]
    if raw.births_table is not None:
        raw.births_table.load([*raw.woman_id, "bidx", *_HISTORIES])
    ipums_dates.fill(raw)
    raw.fill("weight", {"perweight": numbers})
    for name, column in FACTORS.items():
        raw.fill(name, {column: vocabulary.factor})
    with suppress(UnknownValueError):  # the factors show it too
        take_files_word(raw, answers(raw, codes.EVER_MARRIED, "evmarallsamp"), "evmarallsamp")
    for name, candidates in codes.QUESTIONS.items():
        usable = {key: how for key, how in candidates.items() if _answered(table, how, key)}
        raw.fill(name, usable or candidates)
    add_reasons_for_not_using(raw, codes.TICKED, codes.UNEXPOSED_NOW)
    _fill_births(raw)


def _varies(table: Table, column: str) -> bool:
    return len(pd.unique(pd.Series(table.cells(column)))) > 1


def _answered(table: Table, decoder: Decoder, column: str) -> bool:
    """Another sample's variable is all "not in universe"; one without labels cannot be read."""
    with suppress(UnknownValueError):
        return table.filled(column) and bool((decoder(table, column) >= 0).any())
    return False


def _fill_births(raw: RawSurvey) -> None:
    fill_of_births(raw, "alive", "kidalive", codes.ALIVE)
    fill_of_births(raw, "age_at_death", "kidagediedimp", _age_at_death)
    fill_wanted(raw, "chdesire", codes.WANTED)
    raw.ever_born = for_checking(raw, COUNT, "cheb")
    if raw.births_table is None and "wanted" in raw.births and "wanted" not in raw.mapping:
        _withhold_if_of_pregnancies(raw)


def _withhold_if_of_pregnancies(raw: RawSurvey) -> None:
    listed = raw.listed
    for slot, column in raw.table.numbered("chdesire").items():
        if _answered(raw.table.take(listed < slot), codes.WANTED, column):
            raw.withhold(
                "wanted",
                f"{column.upper()} is answered by women with no such birth, so it follows "
                "pregnancies, as in phase 8 of the DHS. Use the survey's own individual recode, "
                "which links them to births.",
            )
            return


def _age_at_death(table: Table, column: str) -> np.ndarray:
    """Imputed months, with 6 more where the age was reported in whole years."""
    months = codes.AGE_AT_DEATH(table, column)
    in_years = in_whole_years(months)
    reported = column.replace("kidagediedimp", "kidagedeath")
    if reported in table and isinstance(cells := table.cells(reported), np.ndarray):
        # DHS writes 2 years as 302 and 24 months as 224; trusted only where the months agree.
        in_years &= cells - 200 != months
        in_years |= (cells > 300) & ((cells - 300) * 12 == months)
    return months + 6 * in_years


LAYOUT = Layout("IPUMS-DHS extract", _recognises, _fill, _columns, _surveys, _CORE)
