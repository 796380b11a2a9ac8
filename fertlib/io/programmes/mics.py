"""UNICEF's Multiple Indicator Cluster Surveys, rounds 4 to 6: wm.sav with bh.sav."""

import numpy as np

from fertlib.errors import FertlibError
from fertlib.io.checks.kind_of_sample import assume_if_ever_married
from fertlib.io.decoding import words
from fertlib.io.decoding.codes import Codebook, numbers, rows_where
from fertlib.io.files.table import Table
from fertlib.io.programmes import mics_codes as codes
from fertlib.io.programmes import mics_wishes
from fertlib.io.programmes.questions import (
    COUNT,
    DATE,
    MONTHS,
    for_checking,
    labelled,
    link_within_survey,
)
from fertlib.io.programmes.stacks import by_fieldwork
from fertlib.io.raw_survey import Layout, RawSurvey
from fertlib.survey.record import NO, YES

_WOMAN = ("hh1", "hh2", "ln")
_STRATA = ("stratum", "strata", "strat", "estrato")
_GROUPINGS = {"residence": "hh6", "region": "hh7", "education": "welevel", "wealth": "windex5"}
_BIRTH_DATES = ("bh4c", "ccdob")
_OF_BIRTHS = (*_BIRTH_DATES, "bh5", "bh9c", "bh9u", "bh9n")
_COMPLETED = Codebook(labels={"=completed|=complete|=complet|=completada|=rempli|=remplie": YES})
_DAYS, _MONTHS, _YEARS = 1, 2, 3
_UNIT = codes.units(words.DAYS, words.MONTHS, words.YEARS)


def _recognises(table: Table) -> bool:
    if any(column in table for column in (*_BIRTH_DATES, "bhln")):
        raise FertlibError(
            f"{table.origin} is a MICS file of births, which leaves out childless women. "
            "Give the women's file, wm.sav, and this one with --births."
        )
    if "wdoi" not in table and "hh1" in table and "hh2" in table and "interview" not in table:
        raise FertlibError(
            f"{table.origin} seems to be a MICS file, but has no WDOI, the date of a woman's "
            "interview. Give the women's file, wm.sav, of round 4 or later."
        )
    return "wdoi" in table and "hh1" in table


def _round(table: Table) -> codes.Round | None:
    rounds = (codes.ROUND_6, codes.ROUNDS_4_5)
    return next((asked for asked in rounds if asked.result in table), None)


def _underscored(table: Table) -> dict[str, str]:
    """A few surveys write CP3_A for CP3A."""
    spelled = (name for name in table.names if name[:2] in ("cp", "un") and name[-2:-1] == "_")
    return {name[:-2] + name[-1]: name for name in spelled if name[:-2] + name[-1] not in table}


def _columns(table: Table) -> list[str]:
    answers = ["wdoi", "wdob", "wdom", "wmweight", "mstatus", "ma1", "cp1", "cp2", "ceb"]
    wishes = mics_wishes.columns(_round(table) or codes.ROUND_6)
    design = [*_WOMAN, *_STRATA, *_GROUPINGS.values()]
    return [*answers, *wishes, *_underscored(table).values(), *_OF_BIRTHS, *design]


def _fill(raw: RawSurvey) -> None:
    def using(table: Table, column: str) -> np.ndarray:
        """Pregnant women skip the question."""
        return np.where(mics_wishes.pregnant(raw), np.int8(NO), codes.USING(table, column))

    raw.table = raw.table.aliased(_underscored(raw.table))
    questions = _round(raw.table)
    if questions and (completed := _completed(raw.table, questions.result)).any():
        raw.keep(completed, "women whose interview is incomplete")
    else:
        raw.keep(~raw.table.blank("wdob"), "women with no date of birth, so not interviewed,")
    raw.fill("interview", {"wdoi": DATE})
    raw.fill("born", {"wdob": DATE})
    raw.fill("first_union", {"wdom": DATE})
    raw.fill("weight", {"wmweight": numbers})
    raw.fill("in_union", {"mstatus": codes.STATUS, "ma1": codes.MARRIED_NOW})
    raw.fill("pregnant", {"cp1": codes.PREGNANT})
    raw.fill("using", {"cp2": using})
    raw.woman_id, raw.clusters = _WOMAN, ["hh1"]
    raw.strata = [column for column in _STRATA if column in raw.table]
    raw.groupings = {name: [column] for name, column in _GROUPINGS.items()}
    _fill_births(raw)
    if questions is None:
        for name in ("preference", "pregnancy_wanted", "wanted", "unmet_need"):
            raw.sources[name] = "WM17 or WM7, which tells the round's questions"
    elif "interview" in raw.women and "date" in raw.births:
        mics_wishes.fill(raw, questions)
    assume_if_ever_married(raw)


def _completed(table: Table, column: str) -> np.ndarray:
    said = labelled(table, column, lambda label: _COMPLETED.meaning(label) == YES)
    return said if said.any() else rows_where(table, column, lambda value: value.code == 1)


def _fill_births(raw: RawSurvey) -> None:
    if raw.births_table is None:
        raise FertlibError(
            f"{raw.table.origin} is a MICS file of women, and bh.sav is not beside it. Give it "
            "with --births FILE (births= in Python). Not every MICS has birth histories."
        )
    raw.births_table.load([*_WOMAN, *_OF_BIRTHS])
    link_within_survey(raw, raw.candidates("woman_id", _WOMAN) or _WOMAN)
    raw.fill("date", dict.fromkeys(_BIRTH_DATES, DATE))
    raw.fill("alive", {"bh5": codes.ALIVE})
    raw.fill("age_at_death", {"bh9c": _imputed_age_at_death, "bh9n": _reported_age_at_death})
    raw.ever_born = for_checking(raw, COUNT, "ceb")


def _imputed_age_at_death(table: Table, column: str) -> np.ndarray:
    months = MONTHS(table, column)
    return months + 6 * (_UNIT(table, "bh9u") == _YEARS) if "bh9u" in table else months


def _reported_age_at_death(table: Table, column: str) -> np.ndarray:
    count, unit = COUNT(table, column), _UNIT(table, "bh9u")
    in_months = [np.floor(count * 12 / 365), count, count * 12 + 6]
    return np.select([unit == _DAYS, unit == _MONTHS, unit == _YEARS], in_months, np.nan)


LAYOUT = Layout(
    "MICS", _recognises, _fill, _columns, lambda table: by_fieldwork(table, "wdoi", DATE)
)
