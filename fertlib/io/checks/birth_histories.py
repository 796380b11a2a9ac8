"""Whether the birth histories are whole: not absent, cut short, only recent or listed twice."""

import numpy as np
import pandas as pd

from fertlib.io.checks.chance import beyond_chance
from fertlib.io.checks.married import known_single
from fertlib.io.draft import Draft
from fertlib.io.groups import ranks
from fertlib.survey import doubts
from fertlib.survey.doubts import FEW_WOMEN, PARITY, RECENT_BIRTHS

_MOST_TWINS = 0.035  # second twins among births; no population is known to pass 3%
_MOST_CHILDLESS = 0.3  # at 35 and over; Japan's share is about the highest
_LARGE_FAMILY = 4  # where mothers of that age have so many, half that share is the most
_SOME_IN_CLUSTER = 8  # of so many women aged 25 and over, some are mothers
_PRIME_YEARS = 200  # so many years lived at ages 20–34 never pass without a birth
_TELLING_DATES = 12  # births on fewer are a worked example, not a sample
_WHOLE_FILE = "Use the survey's whole file, or keep every birth in your extract."


def examine_histories(draft: Draft) -> None:
    """Withhold or doubt what rests on the births, and set `draft.listed_since`."""
    age = draft.women["interview"] - draft.women["born"]
    listed = np.bincount(draft.births["mother"], minlength=len(age))
    counted = draft.ever_born
    if counted is None or not (counted > 0).any():  # as in a column that was never filled in
        counted = np.full(len(age), np.nan)
    if not listed.any():
        if (counted > 0).any() or (draft.telling and np.count_nonzero(age >= 25 * 12) >= 20):
            _withhold(draft, f"It lists no births, so it has no birth histories. {_WHOLE_FILE}")
        return
    telling = draft.telling and len(pd.unique(draft.births["date"])) >= _TELLING_DATES
    doubted = len(draft.notes)
    _compare_with_counts(draft, listed, counted)
    if telling and len(draft.notes) == doubted and np.isnan(counted).mean() > FEW_WOMEN:
        _judge_by_shape(draft, listed)
    if telling:
        _doubt_childless(draft, listed, counted, explained=len(draft.notes) > doubted)


def _compare_with_counts(draft: Draft, listed: np.ndarray, counted: np.ndarray) -> None:
    if (long := listed > counted).any():
        problem = f"{long.sum():,} women have more births listed than children ever born"
        _doubled(draft, f"{problem} ({draft.table.where(long)})")
    short = listed < np.minimum(counted, draft.most_slots or np.inf)
    if not short.any():
        return
    problem = (
        f"{short.sum():,} women have fewer births listed than children ever born "
        f"({draft.table.where(short)})"
    )
    since = np.full(len(listed), np.inf)  # where it is not known which births are lacking
    if (start := _start_of_listing(draft)) is not None:
        since = start
        problem += f", as the histories reach back only {_reach(draft, start)} months"
    if slots := _unbroken_slots(draft) or listed.max() * _ends_early(listed, listed.max()):
        full = short & (listed >= slots)
        cut = _since_slot(draft, slots)
        since = np.where(full, cut if start is None else np.maximum(cut, start), since)
    _cut(draft, short, since, problem)


def _judge_by_shape(draft: Draft, listed: np.ndarray) -> None:
    """With no count of children ever born, the histories themselves must show it."""
    if beyond_chance(seconds := _second_twins(draft), len(draft.births["date"]), _MOST_TWINS):
        _doubled(
            draft,
            f"{seconds:,} of {listed.sum():,} births repeat the date of another to the same mother",
        )
        return
    suspect, since, problems = np.zeros(len(listed), bool), np.full(len(listed), -np.inf), []
    if (start := _start_of_listing(draft)) is not None:
        suspect, since = ~suspect, start
        problems.append(f"The birth histories reach back only {_reach(draft, start)} months")
    slots = _unbroken_slots(draft)
    if slots and (slots < listed.max() or draft.slots.max() > slots or _ends_early(listed, slots)):
        full = np.zeros(len(listed), bool)
        full[draft.births["mother"][draft.slots == slots]] = True
        since = np.where(full, np.maximum(since, _since_slot(draft, slots)), since)
        suspect |= full
        problems.append(
            f"The birth histories seem cut short, as {full.sum():,} women have a birth in "
            f"column {slots}, and there is no next one"
        )
    elif _ends_early(listed, listed.max()):
        _doubt(
            draft,
            f"The birth histories seem cut short, as {(listed == listed.max()).sum():,} women have "
            f"{listed.max()} listed and none has more. {_WHOLE_FILE}",
        )
    elif months := _months_unlisted(draft):
        sentence = (
            f"No birth is listed in the last {months} months or so, so the latest are lacking."
        )
        _doubt(draft, f"{sentence} {_WHOLE_FILE}")
    if problems:
        _cut(draft, suspect, since, ". ".join(problems))


def _cut(draft: Draft, women: np.ndarray, since: np.ndarray, problem: str) -> None:
    """These women's births are all listed only from the month `since`."""
    draft.listed_since = np.where(women, since, -np.inf)
    if women.mean() > FEW_WOMEN:
        draft.withhold(PARITY, f"{problem}. {_WHOLE_FILE}")
    else:
        draft.doubt(f"{problem}. {_WHOLE_FILE}", doubts.INCOMPLETE_HISTORIES, PARITY)


def _doubled(draft: Draft, problem: str) -> None:
    sentence = f"{problem}. Look for births that are listed twice, and keep one row for each."
    if _second_twins(draft) > 0.4 * len(draft.births["date"]):
        _withhold(draft, f"Every birth, or nearly, is a twin: {sentence}")
    else:
        draft.doubt(sentence, doubts.DOUBLED_BIRTHS, RECENT_BIRTHS, PARITY)


def _doubt_childless(
    draft: Draft, listed: np.ndarray, counted: np.ndarray, explained: bool
) -> None:
    """Men, and women whose births were not asked for or were lost, all pass for childless."""
    age, childless = draft.women["interview"] - draft.women["born"], listed == 0
    grown = (age >= 25 * 12) & ~known_single(draft)
    old, uncounted = grown & (age >= 35 * 12), grown & np.isnan(counted)
    large = listed[old].sum() >= _LARGE_FAMILY * np.count_nonzero(listed[old])
    if (counted == 0).any() and beyond_chance(childless[uncounted].sum(), uncounted.sum(), 0.5):
        who = f"{(childless & np.isnan(counted)).sum():,} rows with no count of children ever born"
    elif explained:  # by histories that are cut short
        return
    elif clusters := _childless_clusters(draft, grown, childless):
        who = f"The women of {clusters:,} whole clusters"
    elif beyond_chance(childless[old].sum(), old.sum(), _MOST_CHILDLESS / (2 if large else 1)):
        who = f"{childless[old].mean():.0%} of those aged 35 and over"
    else:
        return
    _doubt(
        draft,
        f"{who} have no birth listed. If some are men, or their births were not asked for or were "
        "lost, the rates are too low: restore their births, or leave those rows out.",
    )


def _childless_clusters(draft: Draft, grown: np.ndarray, childless: np.ndarray) -> int:
    columns = [draft.mapping["cluster"]] if "cluster" in draft.mapping else draft.clusters
    if (column := next(filter(draft.table.filled, columns), None)) is None:
        return 0
    cluster = ranks(draft.table, column) + 1
    women, mothers = np.bincount(cluster, grown), np.bincount(cluster, ~childless)
    barren = (women >= _SOME_IN_CLUSTER) & (mothers == 0)
    return int(barren.sum()) if barren.sum() > max(1, FEW_WOMEN * len(barren)) else 0


def _doubt(draft: Draft, sentence: str) -> None:
    draft.doubt(sentence, doubts.INCOMPLETE_HISTORIES, RECENT_BIRTHS, PARITY)


def _withhold(draft: Draft, reason: str) -> None:
    draft.withhold(RECENT_BIRTHS, reason)
    draft.withhold(PARITY, reason)


def _second_twins(draft: Draft) -> int:
    births = np.sort(draft.births["mother"].astype(np.int64) * 10_000 + draft.births["date"])
    return int((births[1:] == births[:-1]).sum())


def _start_of_listing(draft: Draft) -> np.ndarray | None:
    """Each woman's first month of history, if births are listed only since a date or an age."""
    interview, born, date = draft.women["interview"], draft.women["born"], draft.births["date"]
    longest_ago = (interview[draft.births["mother"]] - date).max()
    start = np.maximum(date.min(), interview - longest_ago)
    return start if _prime_years(born, born, start) >= _PRIME_YEARS else None


def _months_unlisted(draft: Draft) -> int:
    """For how long before the interviews no birth is listed, if that is too long to be true."""
    interview, born, date = draft.women["interview"], draft.women["born"], draft.births["date"]
    end = np.minimum(date.max(), interview - (interview[draft.births["mother"]] - date).min())
    lacking = _prime_years(born, end + 1, interview) >= _PRIME_YEARS
    return int(np.median(interview - end)) if lacking else 0


def _prime_years(born: np.ndarray, first: np.ndarray, past_last: np.ndarray) -> float:
    """Those that all women together lived at ages 20–34 between these months."""
    months = np.minimum(past_last - born, 35 * 12) - np.maximum(first - born, 20 * 12)
    return months.clip(min=0).sum() / 12


def _reach(draft: Draft, start: np.ndarray) -> int:
    return int((draft.women["interview"] - start).min())


def _unbroken_slots(draft: Draft) -> int:
    """How many columns of a wide history come before one that was dropped; 0 if none was."""
    sizes = draft.slot_sizes
    last_used = max((slot for slot, size in sizes.items() if size), default=0)
    for slot in range(1, min(draft.most_slots, last_used + 1) + 1):
        if slot not in sizes or (slot < last_used and not sizes[slot]):
            return slot - 1
    return 0


def _since_slot(draft: Draft, slot: int) -> np.ndarray:
    """From which month a history that stops at this column is whole."""
    since = np.full(len(draft.women["born"]), np.inf)  # the latest births may be those lost
    if draft.newest_first:
        last = draft.slots == slot
        since[draft.births["mother"][last]] = draft.births["date"][last] + 1  # it may have a twin
    return since


def _ends_early(listed: np.ndarray, most: int) -> bool:
    """Whether so many women have `most` births that some would surely have had another."""
    reached, before = ((listed >= births).sum() for births in (most, most - 1))
    # Progression falls with parity, but hardly by half from one birth to the next.
    return beyond_chance(reached, reached, 1 - reached / before / 2)
