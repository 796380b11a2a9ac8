"""Whether a file with no impossible record is also whole: all women, births and answers."""

import re

import numpy as np
import pandas as pd

from fertlib.io.checks.birth_histories import examine_histories
from fertlib.io.checks.chance import beyond_chance
from fertlib.io.checks.factors import examine_factors
from fertlib.io.checks.kind_of_sample import examine_selection
from fertlib.io.groups import BLANK, grouping
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey import doubts
from fertlib.survey.doubts import Doubt
from fertlib.survey.record import NO, NON_NUMERIC, NOT_ASKED, YES, Need, Preference, Wanted
from fertlib.wording import label_key

SEX_COLUMNS = (
    *("sex", "gender", "sexe", "sexo", "genre", "male", "female", "hv104", "hl4"),
    *("respondent_sex", "resp_sex", "sex_respondent", "sex_of_respondent"),
)
_MALE = re.compile(r"m|males?|m[ae]n|h|hommes?|hombres?|masculino?|varon")
_SOME_ARE_MOTHERS = 20  # of so many women aged 25 and over
# An answer that a column never filled in would seem to give for all, and the most that a real
# population is taken to give it. Past chance, the first three are refused and the rest flagged.
_NEVER_ALL = [("unmet_need", Need.NONE, 0.95), ("ideal", 0, 0.5), ("alive", NO, 0.6)]
_HARDLY_ALL = [
    *(("ideal", answer, 0.9) for answer in (*range(1, 11), NON_NUMERIC)),
    *(("using", answer, 0.97) for answer in (NO, YES)),
    *(("pregnant", answer, 0.99) for answer in (NO, YES)),
    *(("unmet_need", answer, 0.9) for answer in (Need.SPACING, Need.LIMITING)),
    *(("pregnancy_wanted", answer, 0.95) for answer in Wanted),
    ("in_union", NO, 0.9),
    ("alive", YES, 0.995),
    ("age_at_death", 0, 0.8),
    *(("intends", answer, 0.95) for answer in (NO, YES)),
    *(("preference", answer, 0.97) for answer in Preference),
    *(("wanted", answer, 0.98) for answer in Wanted),
]
# An answer that some give in any population, and their least share of women aged 30 and over.
_SOME_ALWAYS = [
    ("preference", Preference.NO_MORE, "wants no more children", 0.03),
    ("unmet_need", Need.LIMITING, "has an unmet need for limiting", 0.01),
]
_MOST_BLANK = 0.1  # of those who should have an answer
_HANDFUL = 5
_SCALES_APART = 1000  # no design leaves such a gap between one weight and the next


def examine(raw: RawSurvey) -> None:
    """Withhold what the file cannot give, and doubt what it may give wrongly."""
    if raw.large_enough:
        _doubt_one_answer(raw)
        _doubt_absent_answers(raw)
        _doubt_blank_answers(raw)
        _doubt_repeated_women(raw)
        _doubt_weights(raw)
    _doubt_survival(raw)
    examine_histories(raw)
    examine_selection(raw)
    examine_factors(raw)


def leave_out_men(raw: RawSurvey) -> None:
    """Men show by having no births. Where they have some, the column may be about someone else."""
    for column in filter(raw.table.filled, SEX_COLUMNS):
        sex = grouping(raw.table, column)
        if not 2 <= len(sex.categories) <= 4 or not len(raw.births["mother"]):
            continue
        births = np.bincount(sex.codes[raw.births["mother"]], minlength=len(sex.categories))
        for label in sex.categories[births == 0]:
            rows = np.asarray(sex == label)
            grown = np.count_nonzero(raw.age[rows] >= 25 * 12)
            if _MALE.fullmatch(label_key(label)) or grown >= _SOME_ARE_MOTHERS:
                value = "blank" if label == BLANK else f"'{label}'"
                what = f"rows whose {raw.table.spelling(column)} is {value}, with no births,"
                raw.keep(~rows, f"{what} are taken to be men and")
                raw.doubt(raw.notes.pop())
                return leave_out_men(raw)
        pregnant = np.broadcast_to(raw.women.get("pregnant", NO) == YES, len(sex))
        if (sex.categories != BLANK).sum() > 1 and len(set(sex[pregnant])) < 2:
            raw.doubt(
                f"Column {raw.table.spelling(column)} has both sexes, yet all rows are assumed "
                "to be women. If it is the respondent's, keep only the women; if not, rename it.",
                doubts.ASSUMED_ALL_WOMEN,
                at_once=True,
            )
            return


def _doubt_repeated_women(raw: RawSurvey) -> None:
    """With no identifier to show it, by the same dates of several births to the same woman."""
    women, mother = raw.women, raw.births["mother"]
    if raw.woman_id:
        return
    dates = pd.util.hash_array(raw.births["date"]) % 2**40  # so that their sums are exact
    rows = pd.DataFrame({name: women[name] for name in ("interview", "born", "weight")})
    rows["births"] = np.bincount(mother, dates.astype(float), len(rows))
    repeats = rows[raw.listed > 2].duplicated()
    if repeats.sum() >= max(_HANDFUL, 0.01 * len(repeats)):
        raw.doubt(
            f"{repeats.sum():,} mothers of three or more have the very dates and weight of "
            "another, so rows seem to be repeated. Keep one row for each woman.",
            doubts.DOUBLED_WOMEN,
        )


def _doubt_weights(raw: RawSurvey) -> None:
    """As where files are appended of which one had its weights divided by a million."""
    weights = np.sort(raw.women["weight"][raw.women["weight"] > 0])
    if len(gaps := np.flatnonzero(weights[1:] > _SCALES_APART * weights[:-1])):
        raw.doubt(
            f"{gaps[-1] + 1:,} women's weights are under a thousandth of all the others', so they "
            "count for nothing. Put the weights on one scale.",
            doubts.MIXED_WEIGHTS,
        )


def _doubt_blank_answers(raw: RawSurvey) -> None:
    """A blank passes for a question that she skipped, but no questionnaire lets these skip it."""
    women, births = raw.women, raw.births
    wives = np.broadcast_to(women.get("in_union", YES) == YES, len(women["born"]))
    for name, who, among in [
        ("pregnant", "women in union", wives & ("in_union" in women)),
        ("first_union", "women in union", wives & ("in_union" in women)),
        ("pregnancy_wanted", "pregnant women", wives & (women.get("pregnant", NO) == YES)),
        ("intends", "wives who use no method", wives & (women.get("using", YES) == NO)),
        ("age_at_death", "children who have died", births.get("alive", YES) == NO),
    ]:
        if (answers := (women | births).get(name)) is None or not np.any(among):
            continue
        blank = ~(answers > NOT_ASKED) if answers.dtype.kind == "f" else answers == NOT_ASKED
        asked = among
        if name == "age_at_death" and raw.most_slots:  # one birth's column may have been dropped
            dropped = among & ~np.isin(births["slot"], births["slot"][~blank])
            asked = dropped if dropped.sum() > _HANDFUL else among
        if not blank.all() and beyond_chance(blank[asked].sum(), np.sum(asked), _MOST_BLANK):
            raw.doubt(
                f"{raw.sources[name]} ({name}) is blank for {blank[among].mean():.0%} of {who}. "
                "If it was asked of a subsample, keep only that subsample in the file.",
                doubts.UNREAD_ANSWERS,
                name,
                *["alive"] * (name == "age_at_death"),  # as they may not have died at all
            )


def _doubt_survival(raw: RawSurvey) -> None:
    alive = raw.births.get("alive")
    if alive is None or not (alive >= 0).any():
        return
    # Where most of the living have an age at death, it is the file's way of writing a blank.
    died = (alive == YES) & (raw.births.get("age_at_death", 0) > 0)
    unknown = (alive < 0) | (died & (raw.large_enough and died.mean() < 0.5))
    if unknown.any():
        raw.doubt(
            f"{raw.sources['alive']} does not say whether "
            f"{unknown.sum():,} of {len(alive):,} children are alive"
            f"{', or calls them so beside an age at death' * bool((died & unknown).any())}. "
            "They count as living, which overstates unwanted births.",
            doubts.UNREAD_ANSWERS,
            "alive",
            at_once=True,
        )


def _doubt_one_answer(raw: RawSurvey) -> None:
    """Columns that cannot have been filled in from the interviews."""
    union = raw.women.get("first_union", 0)
    single = np.isfinite(union).any() and np.isnan(union).mean() > _MOST_BLANK
    months = raw.births.get("completed_months")
    if months is not None and (np.abs(months - raw.months_ago) > 1).mean() > 0.5:
        source = raw.sources["completed_months"]
        reason = f"{source} does not fit the dates of birth, so children's ages come from those."
        raw.withhold("completed_months", reason)
    for name, answer, most in _NEVER_ALL + [("in_union", YES, 0.9)] * bool(single):
        if problem := _one_answer(raw, name, answer, most):
            raw.withhold(name, f"{problem} Name another column with --map {name}=COLUMN.")
    for name, answer, most in _HARDLY_ALL:
        if problem := _one_answer(raw, name, answer, most):
            remedy = "Unless only these were kept, look at that column."
            raw.doubt(f"{problem} {remedy}", doubts.ONE_ANSWER, name)
            counted = raw.ever_born is not None and np.isfinite(raw.ever_born).any()
            if name == "alive" and not counted:  # the dead may have been dropped, births and all
                about = (doubts.RECENT_BIRTHS, doubts.PARITY)
                raw.doubts.append(Doubt(raw.notes[-1], doubts.INCOMPLETE_HISTORIES, about))


def _doubt_absent_answers(raw: RawSurvey) -> None:
    """As where a column was recoded in place to 0 and 1, which pass for the programme's codes."""
    for name, answer, what, least in _SOME_ALWAYS:
        if (answers := raw.women.get(name)) is None or (answers == answer).any():
            continue
        given = answers[(raw.age >= 30 * 12) & (answers >= 0)]
        if beyond_chance(len(given), len(given), 1 - least) and np.ptp(answers[answers >= 0]):
            raw.doubt(
                f"By {raw.sources[name]} ({name}), no woman {what}. If that column was recoded, "
                "say what its codes mean: fertlib check FILE --draft shows how.",
                doubts.ASSUMED_CODES,
                name,
            )


def _one_answer(raw: RawSurvey, name: str, answer: int, most: float) -> str:
    answers = (raw.women | raw.births).get(name)
    if answers is not None and name == "wanted" and raw.most_slots:
        answers = answers[raw.births["from_newest"] == 1]  # most have no other
    if answers is None or ((answers >= 0) & (answers != answer)).any():
        return ""
    given = answers == answer
    if name == "unmet_need":  # only wives who use no method are much at risk of it
        given &= raw.women.get("using", NO) != YES
        given &= raw.women.get("in_union", YES) == YES
    if not beyond_chance(given.sum(), given.sum(), most):
        return ""
    return (
        f"{raw.sources.get(name, name)} ({name}) gives one and the same answer for all "
        f"{np.count_nonzero(answers == answer):,}, as if it had never been filled in."
    )
