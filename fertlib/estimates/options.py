"""Checking and parsing the options that indicators share."""

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np

from fertlib.errors import FertlibError, did_you_mean
from fertlib.survey.record import january_of
from fertlib.wording import legible

Names: TypeAlias = str | Sequence[str] | None
Ages: TypeAlias = str | tuple[int, int] | None

MAX_MONTHS = 420  # the 35 years from age 15 to 50
_DASHES = str.maketrans("–—−", "---")
_FIRST_YEAR, _LAST_YEAR = 1900, 2200


class Period(NamedTuple):
    label: str
    first: int  # century-month codes, both included
    last: int


def number(name: str, value: object, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise FertlibError(f"{name} must be a number from {low:,} to {high:,}, not {value!r}.")
    return float(value)


def whole_number(name: str, value: object, low: int, high: int) -> int:
    checked = number(name, value, low, high)
    if checked != math.floor(checked):
        raise FertlibError(f"{name} must be a whole number, not {value!r}.")
    return int(checked)


def require_switches(**switches: object) -> None:
    """The text "false" would otherwise count as true."""
    for name, value in switches.items():
        if not (np.isscalar(value) and value in (True, False)):
            raise FertlibError(f"{name} must be True or False, not {value!r}.")


def window(months: object) -> int:
    return whole_number("months", months, 1, MAX_MONTHS)


def one_of(name: str, value: object, known: Iterable[str]) -> str:
    choices = list(known)
    spelled = str(value).strip().lower().replace("_", "-")
    if spelled not in choices:
        raise FertlibError(
            f"There is no {name} '{value}'.{did_you_mean(spelled, choices)} "
            f"Choose from {', '.join(choices)}."
        )
    return spelled


def listed(values: object) -> list[str]:
    """One value, a list, or text with commas, as a list of distinct words."""
    if values is None:
        return []
    items = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    words = (word.strip() for item in items for word in str(item).split(","))
    return list(dict.fromkeys(word for word in words if word))


def column_names(by: object) -> list[str]:
    """Commas part the names in one text. In a list, a name may hold a comma."""
    if by is None or isinstance(by, str):
        by = listed(by)
    if isinstance(by, list | tuple) and all(isinstance(name, str) for name in by):
        return list(dict.fromkeys(map(legible, by)))
    raise FertlibError(
        'by must be the name of a column, or a list of names, such as ["residence", "v106"]. To '
        "group by values of your own, add them to the DataFrame as a column before reading it."
    )


def age_range(ages: Ages) -> range | None:
    """The first age of each five-year group: "15-49" gives 15, 20 … 45. None leaves it open."""
    if ages is None:
        return None
    text = "-".join(map(str, ages)) if isinstance(ages, tuple | list) else str(ages)
    first, last = _span(text) or (0, 0)
    if not (10 <= first < last <= 64 and first % 5 == 0 and last % 5 == 4):
        raise FertlibError(
            f"ages must be whole five-year groups within 10-64, such as 15-44, not {text!r}."
        )
    return range(first, last, 5)


def whole_numbers(name: str, values: object, low: int, high: int) -> list[int]:
    """From a list, or text such as "1,3" or "2-6"; ascending."""
    spans = [_span(word) for word in listed(values)]
    if not spans or not all(span and low <= span[0] <= span[1] <= high for span in spans):
        raise FertlibError(f"{name} must be whole numbers from {low} to {high}, not {values!r}.")
    return sorted({n for span in spans if span for n in range(span[0], span[1] + 1)})


def calendar_periods(periods: Names) -> list[Period]:
    """From "2005-2009", "1965-69", "2005", "1975+" or "<1960"."""
    return list(dict.fromkeys(_period(word) for word in listed(periods)))


def _period(text: str) -> Period:
    label, (first, last) = text, _span(text) or (0, 0)
    if re.fullmatch(r"\d{4}\+", text):
        first, last = int(text[:-1]), _LAST_YEAR
    elif re.fullmatch(r"<\d{4}", text):
        first, last = _FIRST_YEAR, int(text[1:]) - 1
    else:
        if last < 100:
            last = first + (last - first) % 100
        label = f"{first}-{last}" if first != last else str(first)
    if not _FIRST_YEAR <= first <= last <= _LAST_YEAR:
        raise FertlibError(
            f"Cannot read the period {text!r}. Give Gregorian years, earliest first, "
            "such as 2005-2009, 1975+ or <1960."
        )
    return Period(label, january_of(first), january_of(last + 1) - 1)


def _span(text: str) -> tuple[int, int] | None:
    match = re.fullmatch(r"\s*(\d{1,4})\s*(?:-\s*(\d{1,4})\s*)?", text.translate(_DASHES))
    return (int(match[1]), int(match[2] or match[1])) if match else None
