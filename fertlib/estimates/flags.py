"""The words of an estimate's `flag` column."""

import re

import numpy as np

from fertlib.survey import doubts

FEW = "few cases"  # DHS reports print such a figure in parentheses
TOO_FEW = "too few cases"  # and an asterisk in place of such a one
NOT_ESTIMABLE = "not estimable"
NO_ERROR = "no sampling error"
OUT_OF_RANGE = "out of range"
BOUNDED = "bounded interval"
NOT_SMOOTH = "not smooth"
TRUNCATED = "truncated ages"
FEW_EVENTS = "few events"
EXACT_FACTORS = "factors taken as exact"
DRIFT = "sensitive to drift"
ASSUMED_DRIFT = "drift assumed"
HELD = "held at its limit"
BELOW_ANSWERS = "below what mothers say"
MISAPPLIED = "method misapplied"
NO_IDEAL = "no ideal number"
LAST_BIRTH = "last births only"
BEYOND_PAPER = "beyond the paper's range"
NEAR_REPLACEMENT = "TFR near replacement"
GROUP_SLOPE = "slope from groups"
REGIONS_DIFFER = "regions differ"
PART_OF_PERIOD = "part of period"
EVER_MARRIED = "ever-married women"
WEIGHTED_COUNT = "weighted count"
SEPARATOR = "; "
FEWEST_YEARS = 125

MEANINGS = {
    FEW: "It, or a part of it, rests on under 50 cases. For a rate that is under 250 woman-years, "
    "and for a total rate under 250 in the average age group.",
    TOO_FEW: "It, or a part of it, rests on under 25 cases. For a rate that is under 125 "
    "woman-years, and for a total rate under 125 in the average age group.",
    NOT_ESTIMABLE: "The data cannot give it, so it is left blank.",
    NO_ERROR: "It does not vary between clusters, so its sampling error is unknown.",
    OUT_OF_RANGE: "It lies outside what the model allows, and is shown as computed.",
    BOUNDED: "The interval is Student's, kept within the natural limits, as 1.96 errors either "
    "side would pass one or rest on few events or clusters.",
    NOT_SMOOTH: "Linearization does not apply to this figure, so it has no error; the bootstrap "
    "gives one.",
    TRUNCATED: "Some women of these ages in this period were too old, or too young, to be "
    "interviewed, so the rate is of part of the age group.",
    FEW_EVENTS: "So few had the event, or lacked it, that the interval may miss more often than 1 "
    "time in 20.",
    EXACT_FACTORS: "The error leaves out that of the all-women factors, so it is too small at "
    "young ages.",
    DRIFT: "The prospective total would move by over 1.8 points if, in 30 months, 1 in 100 of the "
    "women who want no more changed their minds. An order is flagged if it gives over a tenth of "
    "that move, or itself moves by over 6 points. Quote a range of drifts, not the one figure.",
    HELD: "The prospective equation gives under 0% or over 100% for this birth order, so the "
    "figure is only that limit and has no interval. Do not quote it as a finding.",
    BELOW_ANSWERS: "The prospective percent is lower than the percent that mothers themselves call "
    "unwanted, by more than 1.96 errors of the difference. The method has probably failed here, so "
    "quote the mothers' answers.",
    ASSUMED_DRIFT: "It rests on the drift in preferences that was given, not on a measured one.",
    MISAPPLIED: "The prospective method does not suit so long a window, or groups that women move "
    "between.",
    NO_IDEAL: "The file has no ideal number of children, so what is assumed of women who state no "
    "preference differs from the paper's rule.",
    LAST_BIRTH: "Only each mother's last birth of the past two years was asked about.",
    BEYOND_PAPER: "The scenario leaves the range of Westoff and Bankole's tables (use of 4% to "
    "77%, a TFR of 1.8 to 7.4, a fall of up to 37%). Their straight line may not hold there, so "
    "quote the unmet need and not this figure.",
    NEAR_REPLACEMENT: "The TFR is less than 0.4 above replacement, which is nearer than in any of "
    "Westoff and Bankole's countries, or its interval includes replacement. This figure divides "
    "by that small gap, so do not quote it.",
    GROUP_SLOPE: "The slope was fitted to groups within a survey, which differ in much besides "
    "contraception, so it can be far out. Use the paper's slope for figures that you quote.",
    REGIONS_DIFFER: "One round has a region that the other lacks, so the change may come from "
    "covering different places. Compare the rounds by region.",
    PART_OF_PERIOD: "The interviews came before the end of this period, so the figure covers only "
    "its first part. End the period before the year of the survey.",
    EVER_MARRIED: "Only women who have ever married were interviewed, so the figure describes them "
    "and not all women.",
    WEIGHTED_COUNT: "It changes with the scale of the weights, so it is a count, and not a mean, a "
    "share or a rate.",
    **doubts.MEANINGS,
}
_IN_ANY_CASE = {flag.casefold(): meaning for flag, meaning in MEANINGS.items()}


def flag_meaning(flag: str) -> str:
    """Explain a flag of a table of estimates.

    Parameters
    ----------
    flag : str
        A flag such as "few cases" or "ages 15-44", in any letter case. It can also be a cell of a
        `flag` column, which joins several with "; ".

    Returns
    -------
    str
        What it means, in the words of a table's footnote. It is empty for an unknown flag.

    Examples
    --------
    >>> import fertlib
    >>> fertlib.flag_meaning("not estimable")
    'The data cannot give it, so it is left blank.'
    """
    meanings = (_IN_ANY_CASE.get(_pattern(each.strip().casefold())) for each in flag.split(";"))
    return " ".join(filter(None, meanings))


meaning = flag_meaning  # within the package, `flags.meaning` says as much


def is_doubt(flag: str) -> bool:
    """Whether it is about the file, and not about the method or the number of cases."""
    return _pattern(flag) in doubts.MEANINGS


def _pattern(flag: str) -> str:
    return re.sub(r"\d+( wom[ae]n| births?)?", "{}", flag)


def for_cases(unweighted: float) -> str:
    return TOO_FEW if unweighted < 25 else FEW if unweighted < 50 else ""


def for_woman_years(unweighted: float) -> str:
    return TOO_FEW if unweighted < FEWEST_YEARS else FEW if unweighted < 250 else ""


def for_total_rate(woman_years: np.ndarray, women: np.ndarray) -> str:
    """From each age group's unweighted figures.

    Few women are 45–49, but they add little to a total. So the average group decides, and a single
    group counts only when it is nearly empty.
    """
    return for_woman_years(woman_years.mean()) or (FEW if for_cases(women.min()) == TOO_FEW else "")


def merged(*flagged: str) -> str:
    """The flags of a comparison, from those of its sides. Its interval is its own."""
    words = [word for flag in flagged for word in flag.split(SEPARATOR)]
    others = [word for word in words if word not in (FEW, TOO_FEW, BOUNDED)]
    return SEPARATOR.join(filter(None, dict.fromkeys([worst(*words), *others])))


def worst(*flags: str) -> str:
    """The flag of a figure derived from several."""
    return TOO_FEW if TOO_FEW in flags else FEW if FEW in flags else ""
