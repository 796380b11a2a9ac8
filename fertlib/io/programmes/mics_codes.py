"""MICS's names and codes, in rounds 4 to 6."""

from typing import NamedTuple

from fertlib.io.decoding import words
from fertlib.io.decoding.codes import Codebook, Numbers
from fertlib.survey.record import MISSING, NO, YES, Preference, Wanted


class Round(NamedTuple):
    """The questions whose numbers move between rounds. Some are stems, which take a letter."""

    result: str
    methods: str  # A and B are sterilization, hers and his
    ever_used: str
    pregnancy_later_or_never: str
    preference_if_pregnant: str
    preference: str
    wait: str  # for the next child; U is the unit and N the number
    why_not_able: str  # to get pregnant
    last_period: str  # U and N
    period_returned: str
    birth_wanted_then: str
    birth_later_or_never: str


ROUND_6 = Round(
    "wm17", "cp4", "cp3", "un4", "un5", "un7", "un8", "un12", "un14", "mn35", "db2", "db4"
)
ROUNDS_4_5 = Round(
    "wm7", "cp3", "cp2a", "un3", "un4", "un6", "un7", "un11", "un13", "mn23", "db1", "db2"
)

_YES_NO = {1: YES, 2: NO, 8: MISSING, 9: MISSING}
YES_NO = Codebook(_YES_NO, words.YES_NO)
ALIVE = Codebook(_YES_NO, words.ALIVE)
EVER_USED = Codebook(_YES_NO, words.EVER_USED)
PREGNANT = Codebook(_YES_NO | {8: NO}, {**words.PREGNANT, words.DONT_KNOW: NO})
USING = Codebook(_YES_NO | {8: NO}, {**words.USING, words.DONT_KNOW: NO})
STATUS = Codebook({1: YES, 2: NO, 3: NO, 9: MISSING}, words.IN_UNION)
MARRIED_NOW = Codebook({1: YES, 2: YES, 3: NO, 9: MISSING}, words.IN_UNION)
LATER_OR_NEVER = Codebook(
    {1: Wanted.LATER, 2: Wanted.NO_MORE, 8: MISSING, 9: MISSING}, words.WANTED
)
PREFERENCE = Codebook(
    {1: Preference.MORE, 2: Preference.NO_MORE, 3: Preference.OTHER, 8: Preference.OTHER}
    | {9: MISSING},
    words.PREFERENCE,
)


def units(*names: str) -> Numbers:
    """The unit of a span of time, numbered from 1."""
    special = "special|spécial|especial|other|autre|otras respuestas"
    return Numbers(labels={special: 9, **{name: code for code, name in enumerate(names, start=1)}})
