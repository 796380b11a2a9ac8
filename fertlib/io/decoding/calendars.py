"""Century-month codes of the Ethiopian, Nepali and Afghan calendars, made Gregorian."""

from typing import NamedTuple


class Calendar(NamedTuple):
    name: str
    months_behind: int


ETHIOPIAN = Calendar("Ethiopian", 92)
NEPALI = Calendar("Nepali", -681)
NEPALI_SHORT = Calendar("Nepali", 1200 - 681)  # the 1996 survey writes the year 2052 as 52
AFGHAN = Calendar("Afghan", 255)

# For each DHS phase, a year between those of Ethiopia's surveys in its own calendar and in the
# Gregorian, so that a file which its user has already converted is not moved again.
_ETHIOPIAN_BEFORE = {"4": 1999, "5": 1999, "6": 2008, "7": 2014, "8": 2020}
# No Nepali survey is older than 2033 of its calendar (1976); Afghanistan's first DHS was in 2010.
_NEPALI_FROM = 2033
_NEPALI_ANYWHERE_FROM = 2050
_AFGHAN_BEFORE = 2008


def calendar_of(country: str, year: int) -> Calendar | None:
    """The calendar of a survey, from DHS's country and phase (`ET7`) and its apparent year."""
    code, phase = country[:2].upper(), country[2:3]
    if code == "ET" and year < _ETHIOPIAN_BEFORE.get(phase, 0):
        return ETHIOPIAN
    if code == "AF" and year < _AFGHAN_BEFORE:
        return AFGHAN
    if (code, phase) == ("NP", "3") and year < 1990:
        return NEPALI_SHORT
    if year >= (_NEPALI_FROM if code == "NP" else _NEPALI_ANYWHERE_FROM):
        return NEPALI
    return None
