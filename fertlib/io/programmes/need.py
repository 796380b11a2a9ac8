"""Unmet need from the questions, by the revised definition of Bradley and others (2012)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fertlib.io.decoding.codes import UnknownValueError
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES, Need, Wanted

# What `Questions.last_period` may hold in place of a span of time.
MENOPAUSE, BEFORE_LAST_BIRTH, NEVER = 994, 995, 996
FROM_QUESTIONS = "the questions, by the 2012 definition"
_FIVE_YEARS = 60
_NEED = {Wanted.THEN: Need.NONE, Wanted.LATER: Need.SPACING, Wanted.NO_MORE: Need.LIMITING}


class Questions(NamedTuple):
    """Each woman's answers to what the definition needs and the record does not hold."""

    # As DHS's v215: the hundreds are the unit (days, weeks, months, years), and the rest a count.
    last_period: np.ndarray
    period_returned: np.ndarray  # since her last birth: YES, NO, or negative where not known
    months_since_birth: np.ndarray  # NaN for the childless
    last_birth_wanted: np.ndarray  # `Wanted`
    years_in_union: np.ndarray
    never_used: np.ndarray  # bool
    says_infecund: np.ndarray  # bool
    recent_sex: np.ndarray  # in the past 30 days: YES, NO, or NOT_ASKED if the file does not say
    wish: np.ndarray  # the `Need` that her wish for a child gives her, if she is at risk


def fill_need(raw: RawSurvey, asked: Questions) -> None:
    """The first rule that applies decides. The raw survey must hold use, pregnancy and union."""
    women = raw.women
    pregnant, in_union = women["pregnant"] == YES, women["in_union"] == YES
    since_birth, since_period = asked.months_since_birth, _months(asked.last_period)
    recent_birth = since_birth < _FIVE_YEARS
    no_period_since = (since_period > since_birth) | (asked.last_period == BEFORE_LAST_BIRTH)
    amenorrhoeic = np.where(
        asked.period_returned < 0, recent_birth & no_period_since, asked.period_returned == NO
    )
    wanted = np.where(pregnant, women.get("pregnancy_wanted", MISSING), asked.last_birth_wanted)
    by_wantedness = first_that_applies([(wanted == w, need) for w, need in _NEED.items()], MISSING)
    infecund = (
        (in_union & (asked.years_in_union >= 5) & ~recent_birth & asked.never_used)
        | asked.says_infecund
        | ((since_period >= 6) & ~amenorrhoeic)
        | (asked.last_period == MENOPAUSE)
        | (np.isin(asked.last_period, [BEFORE_LAST_BIRTH, NEVER]) & ~recent_birth)
    )
    rules = [
        (women["using"] == NOT_ASKED, NOT_ASKED),
        (women["using"] == YES, Need.NONE),
        (pregnant | (amenorrhoeic & (since_birth < 24)), by_wantedness),
        (infecund, Need.NONE),
        (~in_union & (asked.recent_sex == NO), Need.NONE),
        (~in_union & (asked.recent_sex == NOT_ASKED), NOT_ASKED),
        (asked.wish < 0, MISSING),
    ]
    women["unmet_need"] = first_that_applies(rules, asked.wish)
    raw.sources["unmet_need"] = FROM_QUESTIONS
    raw.notes.append(f"Unmet need is computed from {FROM_QUESTIONS}.")


def first_that_applies(rules: Sequence[tuple[np.ndarray, Any]], otherwise: Any) -> np.ndarray:
    """Each woman's answer, from rules that each give some women and the answer for them."""
    applies, answers = zip(*rules, strict=True)
    return np.select(applies, answers, otherwise).astype(np.int8)


def lacking(raw: RawSurvey, *columns: str) -> list[str]:
    """Which of these columns, and of the record's answers that the rules use, cannot be had."""
    names = ["using", "pregnant", "in_union"]
    if np.any(raw.women.get("pregnant") == YES):
        names.append("pregnancy_wanted")
    if reasons := [raw.unavailable[name] for name in names if name in raw.unavailable]:
        raise UnknownValueError(reasons[0])
    absent = [column for column in columns if not raw.table.filled(column)]
    return absent + [raw.sources.get(name, name) for name in names if name not in raw.women]


def doubt_absence(raw: RawSurvey, columns: list[str]) -> None:
    raw.doubt(
        f"Unmet need is computed without {', '.join(columns)}, so some women who are infecund or "
        "amenorrhoeic count as at risk. Keep those columns, if the survey has them.",
        UNREAD_ANSWERS,
        "unmet_need",
    )


def months_since_birth(raw: RawSurvey) -> np.ndarray:
    latest = np.full(len(raw.women["interview"]), np.nan)
    np.fmax.at(latest, raw.births["mother"], raw.births["date"])
    return raw.women["interview"] - latest


def years_in_union(raw: RawSurvey) -> np.ndarray:
    return (raw.women["interview"] - raw.women.get("first_union", np.nan)) // 12


def _months(span: np.ndarray) -> np.ndarray:
    """Completed months; NaN for a count over 90, which stands for a missing one."""
    unit, count = np.divmod(span, 100)
    months = [count // 30, np.floor(count / 4.3), count, count * 12]
    return np.select([(unit == place) & (count <= 90) for place in (1, 2, 3, 4)], months, np.nan)
