"""The record's own names: how a column is read when no programme's codes apply."""

import numpy as np

from fertlib.io.decoding import words
from fertlib.io.decoding.codes import Codebook, Decoder, numbers
from fertlib.io.decoding.dates import months
from fertlib.io.files.table import Table
from fertlib.survey.labelled import GROUPINGS
from fertlib.survey.record import MAX_IDEAL, MISSING, NO, NON_NUMERIC, YES

_ZERO_ONE = {0: NO, 1: YES}
_COUNTS = {number: number for number in range(MAX_IDEAL + 1)}

# For each answer of the record, its words, and the codes that need no programme to explain them.
ANSWERS = {
    "in_union": Codebook(_ZERO_ONE, words.IN_UNION),
    "pregnant": Codebook(_ZERO_ONE, words.PREGNANT),
    "pregnancy_wanted": Codebook(labels=words.WANTED),
    "preference": Codebook(labels=words.PREFERENCE),
    "ideal": Codebook(
        _COUNTS | dict.fromkeys(range(MAX_IDEAL + 1, 99), NON_NUMERIC) | {99: MISSING}, words.IDEAL
    ),
    "using": Codebook(_ZERO_ONE, words.USING),
    "unmet_need": Codebook(labels=words.NEED),
    "intends": Codebook(_ZERO_ONE, words.INTENDS),
    "unexposed": Codebook(_ZERO_ONE, {**words.YES_NO, **words.UNEXPOSED}),
    "alive": Codebook(_ZERO_ONE, words.ALIVE),
    "wanted": Codebook(labels=words.WANTED),
}


def factor(table: Table, column: str) -> np.ndarray:
    """An all-women factor, which is never below 1, stored as it is or times 100."""
    values = numbers(table, column)
    return values / 100 if (values >= 100).sum() > ((values > 0) & (values < 100)).sum() else values


FACTORS = ("all_women_factor", *(f"all_women_factor_{grouping}" for grouping in GROUPINGS))
BIRTHS: dict[str, Decoder] = {
    "date": months,
    "alive": ANSWERS["alive"],
    "age_at_death": numbers,
    "wanted": ANSWERS["wanted"],
}
WOMEN: dict[str, Decoder] = {
    "interview": months,
    "born": months,
    "weight": numbers,
    "first_union": months,
    **{name: codebook for name, codebook in ANSWERS.items() if name not in BIRTHS},
    **dict.fromkeys(FACTORS, factor),
}
MAPPABLE = (*WOMEN, *BIRTHS, *GROUPINGS, "woman_id", "cluster", "stratum", "survey")
