"""Steps that the readers of several programmes share."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from fertlib.io.decoding.codes import (
    Codebook,
    Decoder,
    Numbers,
    UnknownValueError,
    rows_where,
)
from fertlib.io.decoding.dates import months
from fertlib.io.files.table import Table
from fertlib.io.groups import identifiers
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES

_ANY_QUESTION = Codebook()
# In DHS and MICS alike, a field's three highest codes say that there is no number.
COUNT = Numbers(missing=(97, 98, 99), labels={"none": 0})
MONTHS = Numbers(missing=(997, 998, 999))
DATE = partial(months, missing=(9997, 9998, 9999))


def labelled(table: Table, column: str, test: Callable[[str], object] = bool) -> np.ndarray:
    """The rows whose value has a label that passes the test."""
    return rows_where(table, column, lambda value: value.label and test(value.label))


def in_whole_years(months: np.ndarray) -> np.ndarray:
    """The imputed ages at death that seem to have been reported in years."""
    return (months >= 24) & (months % 12 == 0)


def answers(raw: RawSurvey, decoder: Decoder, column: str) -> np.ndarray:
    """A column of the women's table, all blank if the file does not have it."""
    if raw.table.filled(column):
        return decoder(raw.table, column)
    blank = np.int8(NOT_ASKED) if isinstance(decoder, Codebook) else np.nan
    return np.full(len(raw.table.codes(raw.table.names[0])), blank)


def birth_dates(decoder: Decoder) -> Decoder:
    """For a wide history, in which "don't know" is a birth with no date, not an empty slot."""

    def decode(table: Table, column: str) -> np.ndarray:
        dates = decoder(table, column)
        # Where no slot is blank and many hold 0 or -99, that is the file's way of writing a blank.
        if np.count_nonzero(dates <= 0) > 1 + len(dates) // 100 and not np.isnan(dates).any():
            dates[dates <= 0] = np.nan
        if table.value_labels(column) or not isinstance(table.codes(column), np.ndarray):
            undated = labelled(table, column, lambda label: _ANY_QUESTION.meaning(label) == MISSING)
            # Where no slot is empty in another way, "missing" is the file's word for a blank.
            if (np.isnan(dates) & ~undated).any():
                dates[undated] = -np.inf
        return dates

    return decode


def for_checking(raw: RawSurvey, decoder: Decoder, column: str) -> np.ndarray:
    """A column that only checks others: if it cannot be read it is blank, and stops nothing."""
    try:
        return answers(raw, decoder, column)
    except UnknownValueError as error:
        raw.doubt(f"The file is not checked against {column}. {error}")
        return answers(raw, decoder, "")


def add_reasons_for_not_using(raw: RawSurvey, decoder: Decoder, columns: Sequence[str]) -> None:
    """Where she gave no reason for not intending to use, her reasons for not using now serve."""
    reasons = [column for column in columns if raw.table.filled(column)]
    if not reasons or "unexposed" in raw.mapping or "unexposed" in raw.unavailable:
        return
    with raw.reading("unexposed"):
        given = np.array([raw.decoded("unexposed", decoder, raw.table, c) for c in reasons])
        ranked = (YES, NO, MISSING)
        now = np.select([(given == answer).any(axis=0) for answer in ranked], ranked, NOT_ASKED)
        used = [raw.sources["unexposed"]] if "unexposed" in raw.women else []
        stated = raw.women.get("unexposed", now)
        raw.women["unexposed"] = np.where(stated == NOT_ASKED, now, stated).astype(np.int8)
        raw.sources["unexposed"] = ", ".join(used + reasons)


def link_newest_first(raw: RawSurvey, keys: Sequence[str], surveys: Sequence[str]) -> None:
    """Link a table of births as DHS lists them. In a stack, `surveys` may tell mothers apart."""
    keys = list(raw.candidates("woman_id", keys) or keys)
    births, everyone = raw.births_to_link(keys), raw.table.whole()
    for column in ("survey", *surveys):
        if column in births and column in everyone and _recur(everyone, keys).any():
            keys.append(column)
    raw.refuse(
        _recur(everyone, keys),
        f"women with the same {' + '.join(keys)} as another",
        "Keep one row for each. If surveys are stacked, give both tables a column that tells them "
        "apart, and name it with --map survey=COLUMN.",
        everyone,
    )
    # The record has the elder twin first.
    backwards = np.arange(len(births.codes(keys[0])))[::-1]
    if births.filled("bidx"):
        backwards = backwards[np.argsort(-COUNT(births, "bidx")[backwards], kind="stable")]
    raw.births_table = births.take(backwards)
    raw.link_births(keys)


def link_within_survey(raw: RawSurvey, keys: Sequence[str]) -> None:
    """In a stack, a birth must not be given to the same number's woman in every survey."""
    raw.link_births(keys)
    if "survey" not in raw.births_to_link(keys):
        own, whole = pd.Index(identifiers(raw.table, keys)), raw.table.whole()
        everyone = pd.Index(identifiers(whole, keys))
        if everyone.dropna().isin(own).sum() > len(own):
            what = f"women with the same {' + '.join(keys)} as one in another survey"
            remedy = "Give both tables a column named survey, or each woman her own identifier."
            raw.refuse(everyone.duplicated(), what, remedy, whole)


def _recur(table: Table, keys: Sequence[str]) -> np.ndarray:
    women = pd.Index(identifiers(table, keys))
    return women.duplicated() & women.notna()


def fill_of_births(raw: RawSurvey, name: str, stem: str, decoder: Decoder) -> None:
    """From `stem_01`, `stem_02` …, or from `stem` where births have a table of their own."""
    if raw.births_table is None:
        raw.fill_history(name, raw.table.numbered(stem), decoder, stem)
    else:
        raw.fill(name, {stem: decoder})


def fill_wanted(raw: RawSurvey, stem: str, decoder: Decoder) -> None:
    """Whether a birth was wanted is asked only of the latest births, and numbered from the newest.

    A user who renumbers the history may or may not renumber these columns with it.
    The right numbering is the one that gives the answers to the later births.
    """
    fill_of_births(raw, "wanted", stem, decoder)
    if raw.births_table is not None or raw.newest_first or "wanted" not in raw.births:
        return
    by_slot = raw.births["wanted"]
    raw.fill_history("wanted", raw.table.numbered(stem), decoder, stem, by="from_newest")
    asked = [answers != NOT_ASKED for answers in (by_slot, raw.births.get("wanted", by_slot))]
    months_later = np.diff([np.nanmean(raw.births["date"][births]) for births in asked])[0]
    if months_later <= -1:
        raw.births["wanted"] = by_slot
    elif not months_later >= 1:
        raw.withhold(
            "wanted",
            f"The births are numbered oldest first or in no order, and nothing shows how {stem} "
            "is. Number both from the newest birth, as the survey's own file does.",
        )
