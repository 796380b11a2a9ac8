"""All-women factors: whether the file's suit its women, and making them from proportions."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, warn
from fertlib.io.checks.chance import beyond_chance
from fertlib.io.decoding import vocabulary
from fertlib.io.files.cells import first_few, tidy
from fertlib.io.groups import ranks
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey import doubts
from fertlib.survey.record import NO, YES

_MOST_APART = 0.03  # in a whole file, each set of factors gives about as many women of any status
_UNDATED = 0.1  # the most wives who are taken to lack a date of first union
_OLDEST = 120
_AGES = re.compile(r"(\d{1,3})(?:\.0)?(?:\s*(?:[-–—−_]|to|à|a|إلى)\s*(\d{1,3})|\s*(\+))?")
_WHAT = "The proportions ever married"


def examine_factors(raw: RawSurvey) -> None:
    """A file cut down to one group needs that group's factors, not those of the whole sample."""
    women = raw.women
    if not raw.ever_married:
        return
    if "all_women_factor" not in women:
        raw.notes.append("This is a sample of ever-married women, with no all-women factors.")
        return
    whole, weight = women["all_women_factor"], women["weight"]
    single = np.isnan(women.get("first_union", whole)) & (women.get("in_union", NO) != YES)
    if raw.large_enough and beyond_chance(single.sum(), len(single), _UNDATED):
        raw.doubt(
            f"{single.sum():,} women have no date of first union, yet there are all-women factors. "
            "If they never married, they count twice and fertility rates are too low: leave out "
            "either those women or the factors.",
            doubts.APPROXIMATE_FACTORS,
            "all_women_factor",
        )
    columns = raw.grouping_columns()
    own = {name: women.get(f"all_women_factor_{name}") for name in vocabulary.GROUPINGS}
    cut_to = [
        name
        for name, factor in own.items()
        if (factor is None or (factor != whole).any())
        and _is_one_group(raw, columns.get(name), factor)
    ]
    if len(cut_to) == 1 and (factor := own[cut_to[0]]) is not None:
        name = f"all_women_factor_{cut_to[0]}"
        for other in vocabulary.FACTORS:
            women.pop(other, None)
        women["all_women_factor"] = women[name] = factor
        raw.sources["all_women_factor"] = raw.sources[name]
        raw.notes.append(
            f"All women are of one {cut_to[0]}, so the all-women factors are {raw.sources[name]}."
        )
        return
    if raw.own_factors:  # the user made the factors, or gave the proportions, for this file
        return
    cut_to += [
        name
        for name in ("residence", "region")
        if (factor := own[name]) is not None
        and abs(weight @ factor / (weight @ whole) - 1) > _MOST_APART
    ]
    if cut_to and raw.large_enough:
        raw.doubt(
            f"The file seems cut down by {' and '.join(dict.fromkeys(cut_to))}, but its all-women "
            "factors are the whole sample's, so the rates are approximate. Use the whole file, "
            "with --by.",
            doubts.APPROXIMATE_FACTORS,
            "all_women_factor",
        )


def _is_one_group(raw: RawSurvey, column: str | None, factor: np.ndarray | None) -> bool:
    if column is not None:
        return raw.large_enough and ranks(raw.table, column).max() == 0
    if factor is None:
        return False
    # With its column dropped, one group still shows by having one factor at each age.
    age = raw.age
    young = (age < 30 * 12) & (age % 12 > 0)  # in her month of birth, her age is not sure
    factors_by_age = pd.Series(factor[young]).groupby(age[young] // 12).nunique()
    return young.sum() >= 100 and factors_by_age.max() == 1


def use_proportions(raw: RawSurvey, proportions: Mapping[Any, float]) -> None:
    women = raw.women
    if any(name in women for name in vocabulary.FACTORS):
        raw.doubt("The proportions ever married that were given replace the file's own factors.")
    elif not raw.ever_married and "first_union" in women:
        never = np.isnan(women["first_union"])
        if never.mean() > 0.05:
            raise FertlibError(
                f"{raw.table.origin} is a sample of all women: {never.sum():,} have never "
                "married. Leave out the proportions ever married, which would count them twice."
            )
    for name in vocabulary.FACTORS:
        women.pop(name, None)
        raw.unavailable.pop(name, None)
    raw.doubts = [doubt for doubt in raw.doubts if doubt.flag != doubts.ASSUMED_ALL_WOMEN]
    ages = (raw.age // 12).astype(int)
    women["all_women_factor"] = all_women_factors(proportions, ages, women["weight"])
    raw.sources["all_women_factor"] = "the proportions ever married"
    raw.notes.append("All-women factors come from the proportions ever married that were given.")
    raw.ever_married = True


def all_women_factors(
    proportions: Mapping[Any, float], ages: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Each woman's factor: 1 over the proportion ever married at her age at interview."""
    by_age = np.full(_OLDEST + 1, np.nan)
    grouped_young = False
    for key, proportion in proportions.items():
        first, last = _span(key)
        if not isinstance(proportion, Real) or not 0 <= float(proportion) <= 1:
            raise FertlibError(
                f"{_WHAT} give {proportion!r} at age {key}. "
                "Give each as a number from 0 to 1: 0.47, not 47."
            )
        if not np.isnan(by_age[first : last + 1]).all():
            raise FertlibError(f"{_WHAT} give age {key} more than once. Let no groups overlap.")
        by_age[first : last + 1] = proportion
        grouped_young |= first < 20 and last > first
    ages = ages.clip(0, _OLDEST)
    # Women outside 15–49 add little or nothing to the rates, and take the nearest age given.
    given = np.flatnonzero(by_age > 0)
    outside = ((ages < 15) | (ages > 49)) & ~(by_age[ages] > 0)
    if len(given):
        ages = np.where(outside, ages.clip(given[0], given[-1]), ages)
    _require_ages(by_age, ages[weights > 0])
    if grouped_young:
        warn(
            f"{_WHAT} are by age group. Marriage rises fast within the youngest groups, so their "
            "rates are approximate; single years of age are better."
        )
    return 1 / np.where(by_age[ages] > 0, by_age[ages], 1)


def _span(key: object) -> tuple[int, int]:
    found = _AGES.fullmatch(tidy(str(key)))
    if found:
        first = int(found[1])
        last = _OLDEST if found[3] else int(found[2] or first)
        if first <= last <= _OLDEST:
            return first, last
    raise FertlibError(
        f"{_WHAT} have '{str(key)[:40]}' for an age. Write an age such as 17, or a group such as "
        "15-19. If a spreadsheet has made it a date, format the column as text and type it again."
    )


def _require_ages(by_age: np.ndarray, ages: np.ndarray) -> None:
    present = np.unique(ages)
    for lacking, problem, remedy in [
        (np.isnan(by_age[present]), "lack", "Add a row for each age or age group."),
        (by_age[present] == 0, "are 0 at", "Give the proportion with more decimals."),
    ]:
        if lacking.any():
            shown = f"ages that the sample's women have: {first_few(present[lacking])}"
            raise FertlibError(f"{_WHAT} {problem} {shown}. {remedy}")
