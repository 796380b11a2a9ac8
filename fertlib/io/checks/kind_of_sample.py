"""Which women a file holds: all, or only those who have married or given birth.

What the user states comes first, then what the file states, and last the shape of the data.
"""

import numpy as np

from fertlib.io.checks.chance import beyond_chance
from fertlib.io.decoding import vocabulary
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey import doubts
from fertlib.survey.record import LARGE_SAMPLE, NO, YES

SAMPLES = ("all", "ever-married")
FEWEST_SINGLE = 0.02  # with a smaller share never married, such women were not eligible
# Of women under 30, those in their first three years of eligibility are about a fifth.
_FEWEST_YOUNGEST = 0.12
_FEWEST_CHILDLESS_TEENAGERS = 0.17  # and these are at least a fifth, however early women marry
_MOST_MOTHERS_UNDER_18 = 0.2
_FEWEST_TEENAGERS, _FEWEST_SINGLE_TEENAGERS = 30, 0.05
_HANDFUL = 5
_FACTORS = (
    "Use the file with all women or, for an ever-married sample, keep its factors or give "
    "--proportions-married. If all women were asked, say so with --sample all."
)


def take_users_word(raw: RawSurvey) -> None:
    if raw.sample:
        raw.ever_married, raw.sources["sample"] = raw.sample != "all", "--sample"
    if raw.sample == "all" and (factors := raw.women.keys() & vocabulary.FACTORS):
        raw.women = {name: values for name, values in raw.women.items() if name not in factors}
        raw.doubt("You say that all women were asked, so the all-women factors are not used.")


def take_files_word(raw: RawSurvey, ever_married: np.ndarray, column: str) -> None:
    """From a column that says of each woman whether her sample is of ever-married women."""
    raw.ever_married = YES in ever_married
    if (ever_married >= 0).any():
        raw.sources["sample"] = column


def assume_if_ever_married(raw: RawSurvey, fewest_women: int = 200) -> None:
    """Where no column says who was eligible, the women's own dates of first union show it."""
    union = raw.women.get("first_union")
    if raw.sample or union is None or len(union) < fewest_women or "all_women_factor" in raw.women:
        return
    if _too_few(raw, np.isnan(union)):
        raw.ever_married = True
        raw.notes.append(
            "All or nearly all have a date of first union, so it is assumed that only ever-married "
            "women were interviewed. If all women were, say so with --sample all."
        )


def known_single(raw: RawSurvey) -> np.ndarray:
    """Those who are seen never to have married."""
    union = raw.women.get("first_union", np.full(len(raw.women["born"]), np.nan))
    return np.isnan(union) & (raw.women.get("in_union", YES) == NO)


def examine_selection(raw: RawSurvey) -> None:
    """A file cut down to wives or to mothers looks sound, and gives rates that are too high."""
    women, age = raw.women, raw.age
    if any(doubts.ALL_WOMEN in doubt.about for doubt in raw.doubts):
        return
    # Among older women alone, nearly all may have married and given birth.
    if len(age) < LARGE_SAMPLE and not (raw.large_enough and np.count_nonzero(age < 20 * 12) >= 10):
        return
    mothers = raw.listed > 0
    if raw.ever_born is not None:  # the histories may hold only recent births
        mothers |= raw.ever_born > 0
    if mothers.all():
        _doubt(
            raw,
            "Every woman has had a birth. If the childless were dropped, fertility rates and "
            "first intervals are too high: use the file with all women.",
            "childless women",
        )
    elif raw.sample == "all":
        return
    elif raw.ever_married:
        wives = int(np.sum(women.get("in_union", NO) == YES))
        if wives == len(age) and beyond_chance(wives, wives, 1 - FEWEST_SINGLE):
            _doubt(
                raw,
                "Every woman is in union, but all-women factors stand for the widowed and divorced "
                "too. If those were dropped, fertility rates are too high: use the whole file.",
            )
    elif _too_few(raw, ~_married(raw)):
        _doubt(
            raw,
            "All or nearly all of these women have been in a union, yet there are no all-women "
            f"factors, so fertility rates are too high. {_FACTORS}",
        )
    elif _looks_ever_married(raw, age, mothers):
        _doubt(
            raw,
            "These are assumed to be all women, but so few are young, or so many of the young are "
            f"mothers, that they look like wives. Fertility rates are then too high. {_FACTORS}",
        )
    elif _teenagers_screened(age, mothers | _married(raw)):
        _doubt(
            raw,
            "Nearly all of the youngest have married or given birth, so the others seem not to "
            "have been interviewed. Rates under age 20, and the TFR, are then too high.",
        )


def _too_few(raw: RawSurvey, single: np.ndarray) -> bool:
    """Whether the never-married are so few that such women cannot have been asked."""
    if "sample" in raw.sources:  # the file says that they were, so only their removal is looked for
        return not single.any()
    young = single[np.asarray(raw.women.get("interview", 0) - raw.women.get("born", 0) < 25 * 12)]
    # Where nearly all marry, those who have not yet done so are found among the young.
    if beyond_chance(young.sum(), young.size, FEWEST_SINGLE):
        return False
    # In a file of older women alone, a handful who never married show that such were asked.
    return bool(single.mean() < FEWEST_SINGLE and (young.size or single.sum() < _HANDFUL))


def _teenagers_screened(age: np.ndarray, wife_or_mother: np.ndarray) -> bool:
    """Some surveys ask women under 18, or under 20, only if they have married or given birth."""
    groups = (wife_or_mother[(age >= 15 * 12) & (age < limit * 12)] for limit in (18, 20))
    large = (group for group in groups if len(group) >= _FEWEST_TEENAGERS)
    return any((~group).mean() < _FEWEST_SINGLE_TEENAGERS for group in large)


def _married(raw: RawSurvey) -> np.ndarray:
    dated = np.isfinite(raw.women.get("first_union", np.full(len(raw.women["born"]), np.nan)))
    return dated | (raw.women.get("in_union", NO) == YES)


def _looks_ever_married(raw: RawSurvey, age: np.ndarray, mothers: np.ndarray) -> bool:
    """Where no dates of first union can tell. Those out of union may all be widowed or divorced."""
    if np.isfinite(raw.women.get("first_union", np.nan)).any() or not raw.large_enough:
        return False
    first = max(age.min() // 12, 15) * 12
    young, youngest = ((age >= first) & (age < first + years * 12) for years in (15, 3))
    minors = mothers[age < 18 * 12]
    if beyond_chance(minors.sum(), len(minors), _MOST_MOTHERS_UNDER_18):
        return True
    few = beyond_chance((young & ~youngest).sum(), young.sum(), 1 - _FEWEST_YOUNGEST)
    if first < 17 * 12:
        others = young & (mothers | (age >= 20 * 12))
        few |= beyond_chance(others.sum(), young.sum(), 1 - _FEWEST_CHILDLESS_TEENAGERS)
    # Graduates too are seldom very young, but they do not give birth so early.
    return few and mothers[young & (age < first + 7 * 12)].mean() > 0.3


def _doubt(raw: RawSurvey, sentence: str, *about: str) -> None:
    raw.doubt(sentence, doubts.NOT_ALL_WOMEN, doubts.ALL_WOMEN, *about, at_once=True)
