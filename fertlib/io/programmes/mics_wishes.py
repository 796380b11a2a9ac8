"""What MICS's women wish for and have wanted, and the unmet need that follows from it."""

import re
from collections.abc import Iterator

import numpy as np

from fertlib.io.decoding import words
from fertlib.io.decoding.codes import Codebook, Numbers, Value, decode
from fertlib.io.files.table import Table
from fertlib.io.programmes import mics_codes as codes
from fertlib.io.programmes import need
from fertlib.io.programmes.mics_codes import Round
from fertlib.io.programmes.questions import answers
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES, Need, Preference, Wanted
from fertlib.wording import label_key

_LAST_BIRTH_WITHIN = 24  # months
_SOON, _CANNOT, _UNSURE = 93, 94, 98
_WAIT = Numbers(
    missing=(99,),
    labels={
        words.SOON: _SOON,
        words.INFECUND: _CANNOT,
        words.DONT_KNOW: _UNSURE,
        f"{words.NOT_SOON}|other|autre|otro": _UNSURE,
    },
)
_SAYS_SHE_CANNOT = Codebook(
    {3: YES}, {**dict.fromkeys(words.PREFERENCE, NO), words.INFECUND: YES}, other=NO
)
_TICK = Codebook({0: NO, 1: YES, 2: NO, 9: MISSING}, {**words.YES_NO, "=?": MISSING})
# A ticked answer holds its letter. In a file of labels, it holds words such as these.
_TICKED = re.compile(r"^[a-h]$|steril|menop|h[iy]ster|menstr|regles|2 (years|an)|old|agee|vie[ij]")


def columns(questions: Round) -> Iterator[str]:
    yield from (*questions, "un2")
    letters = {"methods": "ab", "wait": "un", "last_period": "un", "why_not_able": "bcdeh"}
    for question, ends in letters.items():
        yield from (getattr(questions, question) + end for end in ends)


def pregnant(raw: RawSurvey) -> np.ndarray:
    """A strange code here is refused again, since other questions' skips depend on it."""
    known = raw.women.get("pregnant")
    return (answers(raw, codes.PREGNANT, "cp1") if known is None else known) == YES


def fill(raw: RawSurvey, questions: Round) -> None:
    def pregnancy_wanted(table: Table, column: str) -> np.ndarray:
        return _wanted(raw, column, questions.pregnancy_later_or_never)

    raw.fill("pregnancy_wanted", {"un2": pregnancy_wanted})
    raw.fill("preference", {questions.preference: lambda *_: _preference(raw, questions)})
    if "wanted" not in raw.mapping:
        with raw.reading("wanted"):
            _fill_last_birth(raw, questions)
    if "unmet_need" not in raw.mapping:
        with raw.reading("unmet_need"):
            _fill_need(raw, questions)


def _wanted(raw: RawSurvey, wanted_then: str, later_or_never: str) -> np.ndarray:
    then = answers(raw, codes.YES_NO, wanted_then)
    otherwise = answers(raw, codes.LATER_OR_NEVER, later_or_never)
    otherwise[otherwise == NOT_ASKED] = MISSING
    return np.select([then == YES, then == NO], [Wanted.THEN, otherwise], then).astype(np.int8)


def _preference(raw: RawSurvey, questions: Round) -> np.ndarray:
    """Pregnant women have a question of their own, and sterilized women skip both."""
    wish = codes.PREFERENCE(raw.table, questions.preference)
    expecting, own = pregnant(raw), questions.preference_if_pregnant
    if raw.table.filled(own):
        wish[expecting] = codes.PREFERENCE(raw.table, own)[expecting]
    elif skipped := np.count_nonzero(expecting & (wish == NOT_ASKED)):
        raw.doubt(
            f"The preferences of {skipped:,} pregnant women are not read, as {own.upper()} is "
            "absent. Keep it in the file.",
            UNREAD_ANSWERS,
            "preference",
        )
    wish[_ticked(raw, questions.methods, "ab")] = Preference.NO_MORE
    return wish


def _ticked(raw: RawSurvey, question: str, letters: str) -> np.ndarray:
    def meaning(value: Value) -> int | None:
        label = value.spelling if value.code is None and value.spelling else value.label
        said = _TICK.meaning(label) if label else None
        if said is None and value.code is not None:
            return MISSING if value.missing else _TICK.codes.get(int(value.code))
        return YES if said is None and _TICKED.search(label_key(str(label))) else said

    def ticks(table: Table, column: str) -> np.ndarray:
        return decode(table, column, meaning, "its letter, or nothing")

    return np.any([answers(raw, ticks, question + letter) == YES for letter in letters], axis=0)


def _fill_last_birth(raw: RawSurvey, questions: Round) -> None:
    """Only her last birth of the past two years is asked about. Its twin was as much wanted."""
    asked = (questions.birth_wanted_then, questions.birth_later_or_never)
    raw.sources["wanted"] = " and ".join(asked)
    if asked[0] not in raw.table or asked[1] not in raw.table:
        return
    mother, ago = raw.births["mother"], raw.months_ago
    last = (ago == need.months_since_birth(raw)[mother]) & (ago <= _LAST_BIRTH_WITHIN)
    raw.births["wanted"] = np.where(last, _wanted(raw, *asked)[mother], np.int8(NOT_ASKED))


def _fill_need(raw: RawSurvey, questions: Round) -> None:
    table = raw.table
    spans = [stem + end for stem in (questions.wait, questions.last_period) for end in "un"]
    lacking = need.lacking(raw, questions.preference, *spans, questions.birth_wanted_then)
    later_or_never = (questions.pregnancy_later_or_never, questions.birth_later_or_never)
    if lacking := lacking + [column for column in later_or_never if column not in table]:
        raw.sources["unmet_need"] = " and ".join(lacking)
        return
    reasons = questions.why_not_able
    lesser = (questions.period_returned, f"{reasons}b", "wdom")
    absent = [column for column in lesser if column not in table]
    if table.filled(questions.ever_used):
        never_used = answers(raw, codes.EVER_USED, questions.ever_used) == NO
    else:  # as in all of round 4; this is the UN Population Division's rule
        never_used = _ticked(raw, reasons, "eh")
        absent += [reasons + letter for letter in "eh" if reasons + letter not in table]
        raw.notes.append(
            "The file does not say who has ever used a method. In its place, a wife with no birth "
            "in five years counts as infecund if she has tried for two years, or says she is too "
            "old. UNICEF's round 4 reports count all such non-users, and so give much less need."
        )
    if absent:
        need.doubt_absence(raw, absent)
    asked = need.Questions(
        last_period=_last_period(table, questions),
        period_returned=answers(raw, codes.YES_NO, questions.period_returned),
        months_since_birth=need.months_since_birth(raw),
        last_birth_wanted=_wanted(raw, questions.birth_wanted_then, later_or_never[1]),
        years_in_union=need.years_in_union(raw),
        never_used=never_used,
        says_infecund=_ticked(raw, reasons, "bcd"),
        recent_sex=np.full(len(never_used), NOT_ASKED),
        wish=_wish(table, questions),
    )
    need.fill_need(raw, asked)


def _span(table: Table, stem: str, units: Numbers, count: Numbers) -> tuple[np.ndarray, np.ndarray]:
    """Some files put a special answer, such as 994, in place of the unit."""
    unit = units(table, f"{stem}u")
    return unit, np.where(unit > 900, unit - 900, count(table, f"{stem}n"))


def _last_period(table: Table, questions: Round) -> np.ndarray:
    first = 93 if questions is codes.ROUND_6 else 94
    special = (words.MENOPAUSAL, words.BEFORE_LAST_BIRTH, words.NEVER_MENSTRUATED)
    counts = Numbers(labels={said: code for code, said in enumerate(special, start=first)})
    units = codes.units(words.DAYS, words.WEEKS, words.MONTHS, words.YEARS)
    unit, count = _span(table, questions.last_period, units, counts)
    told = [count == first + place for place in range(len(special))]
    return np.select(told, [need.MENOPAUSE, need.BEFORE_LAST_BIRTH, need.NEVER], 100 * unit + count)


def _wish(table: Table, questions: Round) -> np.ndarray:
    preference = codes.PREFERENCE(table, questions.preference)
    unit, count = _span(table, questions.wait, codes.units(words.MONTHS, words.YEARS), _WAIT)
    more, months = preference == Preference.MORE, count * np.where(unit == 2, 12, 1)
    rules = [
        ((_SAYS_SHE_CANNOT(table, questions.preference) == YES) | (count == _CANNOT), Need.NONE),
        (more & ((count == _SOON) | (months < 24)), Need.NONE),
        ((more & (count >= 0)) | (preference == Preference.OTHER), Need.SPACING),
        (preference == Preference.NO_MORE, Need.LIMITING),
    ]
    return need.first_that_applies(rules, MISSING)
