"""Signs of faulty reporting: missing answers, heaped ages, displaced births, unlikely dates."""

import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fertlib.survey.codes import MISSING, NO, NON_NUMERIC, NOT_ASKED, january_of, year_of
from fertlib.survey.labelled import Record

ROW_NUMBERS = re.compile(r" \(rows? [\d, …]+\)|, rows? [\d, …]+(?=\))")
_QUESTIONS = {
    "in_union": "In union",
    "pregnant": "Pregnant",
    "pregnancy_wanted": "Pregnancy wanted",
    "preference": "Wants more children",
    "ideal": "Ideal number of children",
    "using": "Using contraception",
    "unmet_need": "Unmet need",
    "intends": "Intends to use",
    "unexposed": "Reason for not using",
    "alive": "Child alive",
    "wanted": "Birth wanted",
}
MUCH_MISSING = 5  # percent
_MANY_NON_NUMERIC = 10  # percent
_ROUGH_AGES = 125  # the United Nations call a Whipple index from here on "rough"
_DISPLACED = 110
_FEWEST_CASES = 100
_CHANCE = 2.58  # standard errors; a small sample's index is not flagged within these


class Finding(NamedTuple):
    check: str
    value: float  # NaN where the survey has no cases for it
    expected: float
    concern: str = ""  # a sentence, if the value is a cause for it


def concerns(survey: Record) -> tuple[str, ...]:
    """Every fault and sign of one, in sentences that name no woman's row."""
    missing = missing_answers(survey)
    unanswered = missing[missing["percent_missing"] >= MUCH_MISSING]
    said = [*survey.unavailable.values(), *(doubt.sentence for doubt in survey.doubts)]
    said += [finding.concern for finding in findings(survey) if finding.concern] + [
        f"{question} ({column}) is missing for {percent:.1f}% of those asked."
        for question, column, _, percent in unanswered.itertuples(index=False)
    ]
    return tuple(ROW_NUMBERS.sub("", sentence) for sentence in dict.fromkeys(said))


def missing_answers(survey: Record) -> pd.DataFrame:
    """For each question held: how many were asked, and the unweighted percent with no answer."""
    rows = []
    for name, question in _QUESTIONS.items():
        if survey.has(name):
            answers = (survey.women if name in survey.women else survey.births)[name]
            rows.append((question, name, (answers != NOT_ASKED).sum(), (answers == MISSING).sum()))
    if survey.has("alive") and survey.has("age_at_death"):
        ages = survey.births["age_at_death"][survey.births["alive"] == NO]
        rows.append(("Age at death", "age_at_death", len(ages), ages.isna().sum()))
    return pd.DataFrame(
        [
            (question, survey.sources.get(name, name), int(asked), 100 * missing / asked)
            for question, name, asked, missing in rows
            if asked
        ],
        columns=["question", "column", "asked", "percent_missing"],
    )


def findings(survey: Record) -> list[Finding]:
    return [
        _age_heaping(survey),
        *_displacement(survey),
        *_non_numeric_ideals(survey),
        *_unlikely_dates(survey),
    ]


def _age_heaping(survey: Record) -> Finding:
    """Whipple's index over five whole spans of five years, each centred on a multiple of 5."""
    age = (survey.women["interview"] - survey.women["born"]) // 12
    weight = survey.women["weight"].where(age.between(23, 47), 0)
    index = _ratio(500 * weight[age % 5 == 0].sum(), weight.sum())
    cases = int((weight > 0).sum())
    noise = _ratio(500 * math.sqrt(0.2 * 0.8), math.sqrt(cases))
    concern = (
        f"Women's ages heap on multiples of five (Whipple's index is {index:.0f}), "
        "which moves women and their births between age groups."
    )
    heaped = cases >= _FEWEST_CASES and index >= max(_ROUGH_AGES, 100 + _CHANCE * noise)
    return Finding("Heaping of ages 23–47 (Whipple's index)", index, 100, concern * bool(heaped))


def _displacement(survey: Record) -> list[Finding]:
    """Interviewers can skip the questions on young children by making them a little older.

    Some surveys draw that line 60 months back, and others at January five years before fieldwork.
    """
    mother, date = survey.births["mother"].to_numpy(), survey.births["date"].to_numpy()
    weight = survey.women["weight"].to_numpy()[mother]
    interview = survey.women["interview"].to_numpy()
    year = year_of(int(interview.min())) - 5
    first_month_inside = {
        "Births 60–71 months ago per 100 born 48–59 months ago": interview[mother] - 59,
        f"Births in {year - 1} per 100 in {year}": january_of(year),
    }
    found = []
    for check, boundary in first_month_inside.items():
        outside, inside = ((date - boundary) // 12 == side for side in (-1, 0))
        ratio = _ratio(100 * weight[outside].sum(), weight[inside].sum())
        # What each birth adds to the logarithm of that ratio.
        parts = [weight * side * _ratio(1, weight[side].sum()) for side in (outside, inside)]
        clustered = _error_of_total(survey, mother, parts[0] - parts[1])
        # With few clusters that error is itself unsure, so it is never taken below this one.
        noise = max(math.sqrt(_ratio(1, outside.sum()) + _ratio(1, inside.sum())), clustered)
        concern = (
            f"Births seem displaced across the five-year boundary ({check[0].lower()}{check[1:]}: "
            f"{ratio:.0f}). Rates for windows that reach it are too low, and earlier ones too high."
        )
        displaced = ratio >= _DISPLACED and math.log(ratio / 100) > _CHANCE * noise
        found.append(Finding(check, ratio, 100, concern * bool(displaced)))
    return found


def _error_of_total(survey: Record, woman: np.ndarray, amounts: np.ndarray) -> float:
    """The standard error of the sum of `amounts`, from how the clusters of each stratum differ."""
    cluster = survey.women["cluster"].to_numpy()
    totals = pd.Series(np.bincount(cluster[woman], amounts, cluster.max() + 1))
    by_stratum = totals.groupby(survey.women["stratum"].groupby(cluster).first())
    return math.sqrt((by_stratum.size() * by_stratum.var()).sum())


def _non_numeric_ideals(survey: Record) -> list[Finding]:
    if not survey.has("ideal"):
        return []
    ideal, weight = survey.women["ideal"], survey.women["weight"]
    percent = _ratio(100 * weight[ideal == NON_NUMERIC].sum(), weight[ideal != NOT_ASKED].sum())
    concern = (
        f"{percent:.1f}% of women gave no number as their ideal. "
        "The ideal method counts all their births as wanted."
    )
    many = bool(percent >= _MANY_NON_NUMERIC)
    return [Finding("Percent with a non-numeric ideal", percent, 0, concern * many)]


def _unlikely_dates(survey: Record) -> list[Finding]:
    """Dates that reading lets through, as they leave the rates all but unchanged."""
    births = survey.births
    mothers = survey.women.iloc[births["mother"]].reset_index(drop=True)
    age = (births["date"] - mothers["born"]) // 12
    gap = births["date"].diff().where(births["mother"].diff() == 0)
    faulty = {
        "Births to a mother under 10 or over 54": ~age.between(10, 54),
        "Births 1–6 months after the mother's previous one": gap.between(1, 6),
    }
    if survey.has("age_at_death"):
        # An age reported in years has had 6 months added.
        died = births["date"] + births["age_at_death"] - 6
        faulty["Child deaths dated after the interview"] = died > mothers["interview"]
    counts = {check: int(np.sum(rows)) for check, rows in faulty.items()}
    return [
        Finding(check, count, 0, f"{check}: {count:,}. They are kept as dated." if count else "")
        for check, count in counts.items()
    ]


def _ratio(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom else math.nan
