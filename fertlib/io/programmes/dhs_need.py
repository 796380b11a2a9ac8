"""Unmet need in a DHS individual recode: ready-made where it can be, else from the questions."""

import numpy as np

from fertlib.io.decoding import words
from fertlib.io.decoding.codes import Codebook, Numbers, distinct_values
from fertlib.io.programmes import dhs_codes as codes
from fertlib.io.programmes import need
from fertlib.io.programmes.questions import COUNT, MONTHS, answers
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.doubts import OLDER_NEED, Doubt
from fertlib.survey.record import LARGE_SAMPLE, MISSING, NO, NOT_ASKED, YES, Need

_READY_MADE = ("v626a", "v626", "v624")  # the newest definition first
_ESSENTIAL = ("v215", "v605", "m10_1")
_QUESTIONS = (*_ESSENTIAL, "m6_1", "v222", "v302a", "v302", "v375a", "v512", "v528")

_NOT_RETURNED, _HYSTERECTOMY = 96, 993
_993_IS_PREGNANT = ("TR3", "UG3", "YE2")
_LAST_PERIOD = Numbers(
    labels={
        **codes.spans("day", "week", "month", "year"),
        words.MENOPAUSAL: need.MENOPAUSE,
        words.BEFORE_LAST_BIRTH: need.BEFORE_LAST_BIRTH,
        words.NEVER_MENSTRUATED: need.NEVER,
    }
)
# One who does not know when her period returned does know that it has.
_AMENORRHOEA = Numbers(
    missing=(97, 99),
    labels={"period not returned|not returned": _NOT_RETURNED, words.DONT_KNOW: 98},
)
_DAYS_SINCE_SEX = Numbers(
    labels={"today": 0, "31+ days": 31, "within last 4 weeks": 95, words.BEFORE_LAST_BIRTH: 96}
)
_EVER_USED = Codebook({0: NO, 1: YES, 2: YES, 3: YES, 9: MISSING}, words.EVER_USED)
_WISH = Codebook(
    {1: Need.NONE, 5: Need.LIMITING, 7: Need.NONE}
    | dict.fromkeys((2, 3, 4), Need.SPACING)
    | dict.fromkeys((6, 8, 9, 99), MISSING),
    {
        f"{words.SOON}|{words.INFECUND}": Need.NONE,
        f"{words.NOT_SOON}|{words.UNDECIDED}|{words.DONT_KNOW}": Need.SPACING,
        words.NO_MORE: Need.LIMITING,
        f"{words.STERILIZED}|{words.NEVER_HAD_SEX}": MISSING,
    },
)


def columns() -> tuple[str, ...]:
    return (*_READY_MADE, *_QUESTIONS)


def fill(raw: RawSurvey) -> None:
    """From `v626a`; else from the questions; and only else by an older definition."""
    mapped = "unmet_need" in raw.mapping
    usable = [column for column in _READY_MADE if mapped or _filled_in(raw, column)]
    if mapped or "v626a" in usable:
        raw.fill("unmet_need", dict.fromkeys(usable, codes.NEED))
        return
    with raw.reading("unmet_need"):
        if not (lacking := need.lacking(raw, *_ESSENTIAL)):
            need.fill_need(raw, _questions(raw))
        elif raw.table.filled("v626a"):
            older = f", or the older definition with --map unmet_need={usable[0]}" if usable else ""
            reason = (
                "v626a is the same for all women, so it was never filled in, and computing unmet "
                f"need from the questions takes {', '.join(lacking)}. Use the whole recode{older}."
            )
            return raw.withhold("unmet_need", reason)
        else:
            raw.sources["unmet_need"] = f"v626a, or else {' and '.join(lacking)}"
    if usable and "unmet_need" not in raw.women:
        raw.fill("unmet_need", {usable[0]: codes.NEED})
        raw.notes.append(f"For lack of v626a and the questions, unmet_need comes from {usable[0]}.")
        raw.doubts.append(Doubt(raw.notes[-1], OLDER_NEED, ("unmet_need",), told=True))


def _filled_in(raw: RawSurvey, column: str) -> bool:
    """Some files have the column, with one code for all women."""
    if not raw.table.filled(column):
        return False
    index, values = distinct_values(raw.table, column)
    return len(values) > 1 or (values[0].code != 0 and (index == 0).sum() < LARGE_SAMPLE)


def _questions(raw: RawSurvey) -> need.Questions:
    table = raw.table
    period = _LAST_PERIOD(table, "v215")
    if raw.country not in _993_IS_PREGNANT:
        period[period == _HYSTERECTOMY] = need.MENOPAUSE
    amenorrhoea = answers(raw, _AMENORRHOEA, "m6_1")
    days = answers(raw, _DAYS_SINCE_SEX, "v528")
    had_sex = np.where((days <= 30) | (days == 95), YES, NO)
    ever_used = "v302a" if table.filled("v302a") else "v302"
    reason, menopausal = _reason_for_not_using(raw)
    union = "v512" if table.filled("v512") else raw.sources["first_union"]
    if absent := [name for name in ("m6_1", ever_used, reason, union) if not table.filled(name)]:
        need.doubt_absence(raw, absent)
    since_birth = MONTHS(table, "v222") if table.filled("v222") else need.months_since_birth(raw)
    returned = np.select([amenorrhoea == _NOT_RETURNED, amenorrhoea >= 0], [NO, YES], MISSING)
    return need.Questions(
        last_period=period,
        period_returned=returned,
        months_since_birth=since_birth,
        last_birth_wanted=codes.WANTED(table, "m10_1"),
        years_in_union=COUNT(table, "v512") if table.filled("v512") else need.years_in_union(raw),
        never_used=answers(raw, _EVER_USED, ever_used) == NO,
        says_infecund=answers(raw, menopausal, reason) == YES,
        recent_sex=np.where(table.filled("v528"), had_sex, NOT_ASKED),
        wish=_WISH(table, "v605"),
    )


def _reason_for_not_using(raw: RawSurvey) -> tuple[str, Codebook]:
    """The column in which she can give menopause or hysterectomy as her reason, by phase."""
    earlier = {"2": ("v376", 14), "3": ("v375a", 23), "T": ("v375a", 23)}
    if raw.country[2:3] not in earlier or raw.table.filled("v3a08d"):
        return "v3a08d", codes.YES_NO
    column, code = earlier[raw.country[2:3]]
    labels = {**dict.fromkeys(words.UNEXPOSED, NO), words.MENOPAUSAL: YES}
    return column, Codebook({code: YES}, labels, other=NO)
