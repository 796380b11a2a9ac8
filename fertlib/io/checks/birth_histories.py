"""Whether the birth histories are whole: not absent, cut short, only recent or listed twice."""

import numpy as np
import pandas as pd

from fertlib.io.checks.chance import beyond_chance
from fertlib.io.checks.kind_of_sample import known_single
from fertlib.io.groups import ranks
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey import doubts
from fertlib.survey.doubts import FEW_WOMEN, PARITY, RECENT_BIRTHS

_MOST_TWINS = 0.035  # second twins among births; no population is known to pass 3%
_MOST_CHILDLESS = 0.3  # at 35 and over; Japan's share is about the highest
_LARGE_FAMILY = 4  # where mothers of that age have so many, half that share is the most
_SOME_IN_CLUSTER = 8  # of so many women aged 25 and over, some are mothers
_PRIME_YEARS = 200  # so many years lived at ages 20–34 never pass without a birth
_FEWEST_DATES = 12  # births on fewer are a worked example, not a sample
_WHOLE_FILE = "Use the survey's whole file, or keep every birth in your extract."


def examine_histories(raw: RawSurvey) -> None:
    """Withhold or doubt what rests on the births, and set `raw.listed_since`."""
    age, listed, counted = raw.age, raw.listed, raw.ever_born
    if counted is None or not (counted > 0).any():  # as in a column that was never filled in
        counted = np.full(len(age), np.nan)
    if not listed.any():
        if (counted > 0).any() or (raw.large_enough and np.count_nonzero(age >= 25 * 12) >= 20):
            _withhold(raw, f"It lists no births, so it has no birth histories. {_WHOLE_FILE}")
        return
    large_enough = raw.large_enough and len(pd.unique(raw.births["date"])) >= _FEWEST_DATES
    doubted = len(raw.notes)
    _compare_with_counts(raw, listed, counted)
    if large_enough and len(raw.notes) == doubted and np.isnan(counted).mean() > FEW_WOMEN:
        _judge_by_shape(raw, listed)
    if large_enough:
        _doubt_childless(raw, listed, counted, explained=len(raw.notes) > doubted)


def _compare_with_counts(raw: RawSurvey, listed: np.ndarray, counted: np.ndarray) -> None:
    if (long := listed > counted).any():
        problem = f"{long.sum():,} women have more births listed than children ever born"
        _doubled(raw, f"{problem} ({raw.table.where(long)})")
    short = listed < np.minimum(counted, raw.most_slots or np.inf)
    if not short.any():
        return
    problem = (
        f"{short.sum():,} women have fewer births listed than children ever born "
        f"({raw.table.where(short)})"
    )
    since = np.full(len(listed), np.inf)  # where it is not known which births are lacking
    if (start := _start_of_listing(raw)) is not None:
        since = start
        problem += f", as the histories reach back only {_reach(raw, start)} months"
    if slots := _unbroken_slots(raw) or listed.max() * _ends_early(listed, listed.max()):
        full = short & (listed >= slots)
        cut = _since_slot(raw, slots)
        since = np.where(full, cut if start is None else np.maximum(cut, start), since)
    _cut(raw, short, since, problem)


def _judge_by_shape(raw: RawSurvey, listed: np.ndarray) -> None:
    """With no count of children ever born, the histories themselves must show it."""
    if beyond_chance(seconds := _second_twins(raw), len(raw.births["date"]), _MOST_TWINS):
        problem = f"{seconds:,} of {listed.sum():,} births repeat the date of another"
        _doubled(raw, f"{problem} to the same mother")
        return
    suspect, since, problems = np.zeros(len(listed), bool), np.full(len(listed), -np.inf), []
    if (start := _start_of_listing(raw)) is not None:
        suspect, since = ~suspect, start
        problems.append(f"The birth histories reach back only {_reach(raw, start)} months")
    slots = _unbroken_slots(raw)
    if slots and (raw.births["slot"].max() > slots or _ends_early(listed, slots)):
        full = np.zeros(len(listed), bool)
        full[raw.births["mother"][raw.births["slot"] == slots]] = True
        since = np.where(full, np.maximum(since, _since_slot(raw, slots)), since)
        suspect |= full
        problems.append(
            f"The birth histories seem cut short, as {full.sum():,} women have a birth in "
            f"column {slots}, and there is no next one"
        )
    elif _ends_early(listed, listed.max()):
        _doubt(
            raw,
            f"The birth histories seem cut short, as {(listed == listed.max()).sum():,} women have "
            f"{listed.max()} listed and none has more. {_WHOLE_FILE}",
        )
    elif months := _months_unlisted(raw):
        problem = f"No birth is listed in the last {months} months or so"
        _doubt(raw, f"{problem}, so the latest are lacking. {_WHOLE_FILE}")
    if problems:
        _cut(raw, suspect, since, ". ".join(problems))


def _cut(raw: RawSurvey, women: np.ndarray, since: np.ndarray, problem: str) -> None:
    """These women's births are all listed only from the month `since`."""
    raw.listed_since = np.where(women, since, -np.inf)
    if women.mean() > FEW_WOMEN:
        raw.withhold(PARITY, f"{problem}. {_WHOLE_FILE}")
    else:
        raw.doubt(f"{problem}. {_WHOLE_FILE}", doubts.INCOMPLETE_HISTORIES, PARITY)


def _doubled(raw: RawSurvey, problem: str) -> None:
    sentence = f"{problem}. Look for births that are listed twice, and keep one row for each."
    if _second_twins(raw) > 0.4 * len(raw.births["date"]):
        _withhold(raw, f"Every birth, or nearly, is a twin: {sentence}")
    else:
        raw.doubt(sentence, doubts.DOUBLED_BIRTHS, RECENT_BIRTHS, PARITY)


def _doubt_childless(
    raw: RawSurvey, listed: np.ndarray, counted: np.ndarray, explained: bool
) -> None:
    """Men, and women whose births were not asked for or were lost, all pass for childless."""
    age, childless = raw.age, listed == 0
    grown = (age >= 25 * 12) & ~known_single(raw)
    old, uncounted = grown & (age >= 35 * 12), grown & np.isnan(counted)
    large = listed[old].sum() >= _LARGE_FAMILY * np.count_nonzero(listed[old])
    if (counted == 0).any() and beyond_chance(childless[uncounted].sum(), uncounted.sum(), 0.5):
        who = f"{(childless & np.isnan(counted)).sum():,} rows with no count of children ever born"
    elif explained:  # by histories that are cut short
        return
    elif clusters := _childless_clusters(raw, grown, childless):
        who = f"The women of {clusters:,} whole clusters"
    elif beyond_chance(childless[old].sum(), old.sum(), _MOST_CHILDLESS / (2 if large else 1)):
        who = f"{childless[old].mean():.0%} of those aged 35 and over"
    else:
        return
    _doubt(
        raw,
        f"{who} have no birth listed. If some are men, or their births were not asked for or were "
        "lost, the rates are too low: restore their births, or leave those rows out.",
    )


def _childless_clusters(raw: RawSurvey, grown: np.ndarray, childless: np.ndarray) -> int:
    columns = raw.candidates("cluster", raw.clusters)
    if (column := next(filter(raw.table.filled, columns), None)) is None:
        return 0
    cluster = ranks(raw.table, column) + 1
    women, mothers = np.bincount(cluster, grown), np.bincount(cluster, ~childless)
    barren = (women >= _SOME_IN_CLUSTER) & (mothers == 0)
    return int(barren.sum()) if barren.sum() > max(1, FEW_WOMEN * len(barren)) else 0


def _doubt(raw: RawSurvey, sentence: str) -> None:
    raw.doubt(sentence, doubts.INCOMPLETE_HISTORIES, RECENT_BIRTHS, PARITY)


def _withhold(raw: RawSurvey, reason: str) -> None:
    raw.withhold(RECENT_BIRTHS, reason)
    raw.withhold(PARITY, reason)


def _second_twins(raw: RawSurvey) -> int:
    births = np.sort(raw.births["mother"].astype(np.int64) * 10_000 + raw.births["date"])
    return int((births[1:] == births[:-1]).sum())


def _start_of_listing(raw: RawSurvey) -> np.ndarray | None:
    """Each woman's first month of history, if births are listed only since a date or an age."""
    interview, born, date = raw.women["interview"], raw.women["born"], raw.births["date"]
    start = np.maximum(date.min(), interview - raw.months_ago.max())
    return start if _prime_years(born, born, start) >= _PRIME_YEARS else None


def _months_unlisted(raw: RawSurvey) -> int:
    """For how long before the interviews no birth is listed, if that is too long to be true."""
    interview, born, date = raw.women["interview"], raw.women["born"], raw.births["date"]
    end = np.minimum(date.max(), interview - raw.months_ago.min())
    lacking = _prime_years(born, end + 1, interview) >= _PRIME_YEARS
    return int(np.median(interview - end)) if lacking else 0


def _prime_years(born: np.ndarray, first: np.ndarray, past_last: np.ndarray) -> float:
    """Those that all women together lived at ages 20–34 between these months."""
    months = np.minimum(past_last - born, 35 * 12) - np.maximum(first - born, 20 * 12)
    return months.clip(min=0).sum() / 12


def _reach(raw: RawSurvey, start: np.ndarray) -> int:
    return int((raw.women["interview"] - start).min())


def _unbroken_slots(raw: RawSurvey) -> int:
    """How many columns of a wide history come before one that was dropped; 0 if none was."""
    used: list[int] = np.flatnonzero(np.bincount(raw.births.get("slot", [0]))).tolist()
    for slot in range(1, min(raw.most_slots, max(used) + 1) + 1):
        if slot not in raw.slot_numbers or (slot < max(used) and slot not in used):
            return slot - 1
    return 0


def _since_slot(raw: RawSurvey, slot: int) -> np.ndarray:
    """From which month a history that stops at this column is whole."""
    since = np.full(len(raw.women["born"]), np.inf)  # the latest births may be those lost
    if raw.most_slots and raw.newest_first:
        last = raw.births["slot"] == slot
        since[raw.births["mother"][last]] = raw.births["date"][last] + 1  # it may have a twin
    return since


def _ends_early(listed: np.ndarray, most: int) -> bool:
    """Whether so many women have `most` births that some would surely have had another."""
    reached, before = ((listed >= births).sum() for births in (most, most - 1))
    # Progression falls with parity, but hardly by half from one birth to the next.
    return beyond_chance(reached, reached, 1 - reached / before / 2)
