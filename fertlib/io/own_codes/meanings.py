"""What a user may say that a code means, for each of the record's names."""

from collections.abc import Mapping

import numpy as np

from fertlib.errors import FertlibError, did_you_mean
from fertlib.io.decoding import vocabulary
from fertlib.io.files.cells import parse_number
from fertlib.io.groups import BLANK
from fertlib.survey.record import (
    MAX_IDEAL,
    MISSING,
    NO,
    NON_NUMERIC,
    NOT_ASKED,
    YES,
    Need,
    Preference,
    Wanted,
)
from fertlib.wording import label_key

# An answer, a quantity, or the name of a group; None leaves the value to be read as it is.
Meaning = float | str | None
AS_IS = "as is"

_UNANSWERED = {"not asked": NOT_ASKED, "missing": MISSING}
_YES_NO = {"yes": YES, "no": NO}
_WANTED = {"then": Wanted.THEN, "later": Wanted.LATER, "no more": Wanted.NO_MORE}
_ANSWERS: dict[str, Mapping[str, int]] = {
    **dict.fromkeys(("in_union", "pregnant", "using", "intends", "unexposed", "alive"), _YES_NO),
    **dict.fromkeys(("pregnancy_wanted", "wanted"), _WANTED),
    "preference": {
        "more": Preference.MORE,
        "no more": Preference.NO_MORE,
        "undecided": Preference.OTHER,
    },
    "unmet_need": {"spacing": Need.SPACING, "limiting": Need.LIMITING, "none": Need.NONE},
    "ideal": {"non-numeric": NON_NUMERIC},
}
_LARGEST = {"ideal": MAX_IDEAL, "age_at_death": 1200}  # where a code may stand for a number
_SYNONYMS = {
    **dict.fromkeys(("number", "copy"), AS_IS),
    **dict.fromkeys(("not applicable", "blank"), "not asked"),
    "not stated": "missing",
}


def holds_codes(name: str) -> bool:
    """Dates and weights do not: their values are read as they are, unless a rule says otherwise."""
    return name in _ANSWERS or name in _LARGEST or name in vocabulary.GROUPINGS


def words(name: str) -> Mapping[str, Meaning]:
    if name in vocabulary.GROUPINGS:
        return {"missing": BLANK, "not asked": BLANK, AS_IS: None}
    if name in _ANSWERS:
        return {**_ANSWERS[name], **_UNANSWERED, AS_IS: None}
    undated = -np.inf if name == "date" else np.nan  # a birth with no date is still a birth
    return {"none": np.nan, "missing": undated, "not asked": np.nan, AS_IS: None}


def meaning_of(text: str, name: str, where: str) -> Meaning:
    known = {label_key(word): meaning for word, meaning in words(name).items()}
    key = label_key(text)
    if name in vocabulary.GROUPINGS and text:
        return known.get(key, text)
    if _ANSWERS.get(name) is _YES_NO and text in ("0", "1"):
        return int(text)
    if (word := _SYNONYMS.get(key, key)) in known:
        return known[word]
    if name in _ANSWERS and not text[:1].isdecimal():
        said = vocabulary.ANSWERS[name].meaning(text)  # as a label would put it, or in French
        if said is not None:
            return said
    number = parse_number(text.replace(",", "."))
    in_range = number is not None and 0 <= number <= _LARGEST.get(name, -1)
    if number is not None and in_range and (number.is_integer() or name not in _ANSWERS):
        return number
    problem = f"'{text}' is not a meaning of {name}" if text else "the meaning is not filled in"
    raise FertlibError(
        f"{where}: {problem}.{did_you_mean(text, words(name))} "
        f"After the codes, write {choices(name)}."
    )


def choices(name: str) -> str:
    if name in vocabulary.GROUPINGS:
        return f"the name of a group, or {AS_IS}"
    return f"{'a number, or ' if name in _LARGEST else ''}one of: {', '.join(words(name))}"
