"""The codes in which a survey's record holds answers and dates."""

from enum import IntEnum

# Every answer is an int8 code. These two serve all of them.
NOT_ASKED = -1  # blank: she leaves the denominator
MISSING = -2  # asked, with no usable answer: she stays in it
NO, YES = 0, 1
NON_NUMERIC = 96  # an ideal such as "up to God" or "don't know"
MAX_IDEAL = 90

# How an answer is shown: as the names of its codes, as a boolean, or as the numbers in a range.
Meaning = type[IntEnum] | type[bool] | range


class Wanted(IntEnum):
    THEN = 1
    LATER = 2
    NO_MORE = 3


class Preference(IntEnum):
    MORE = 1
    NO_MORE = 2  # sterilized women too
    OTHER = 3  # undecided, infecund, never had sex


class Need(IntEnum):
    NONE = 0
    SPACING = 1
    LIMITING = 2


class _YesNo(IntEnum):
    NO = 0
    YES = 1


# How `Survey.labelled` shows each answer.
MEANINGS: dict[str, Meaning] = {
    **dict.fromkeys(("in_union", "using", "pregnant"), bool),
    "pregnancy_wanted": Wanted,
    "preference": Preference,
    "ideal": range(MAX_IDEAL + 1),
    "unmet_need": Need,
    # Most women skip these two, and seaborn cannot group by booleans that have gaps.
    **dict.fromkeys(("intends", "unexposed"), _YesNo),
    "alive": bool,
    "wanted": Wanted,
}


def january_of(year: int) -> int:
    """The century-month code of that year's January; January 1900 is 1."""
    return (year - 1900) * 12 + 1


def year_of(month: int) -> int:
    return 1900 + (month - 1) // 12
