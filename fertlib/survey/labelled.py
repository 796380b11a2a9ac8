"""A survey's record as frames for pandas and seaborn: words for codes, and real dates."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, MissingDataError
from fertlib.survey.codes import NO, NOT_ASKED, Meaning, Wanted
from fertlib.survey.doubts import PARITY, RECENT_BIRTHS
from fertlib.survey.ideal_method import alive_until, beyond_ideal

GROUPINGS = ("residence", "region", "education", "wealth")
BLANK = "(blank)"
WOMAN, BIRTH = "woman", "birth"  # the frames' indexes
# The record's columns and the premises behind each column that is worked out.
DERIVED = {
    "age_at_first_union": ("first_union",),
    "children_ever_born": (RECENT_BIRTHS, PARITY),
    "order": (RECENT_BIRTHS, PARITY),
    "living_children": (RECENT_BIRTHS, PARITY, "alive"),
    "wanted_by_ideal": (RECENT_BIRTHS, PARITY, "alive", "ideal"),
    "wanted_by_mother": (RECENT_BIRTHS, "wanted"),
}
_JANUARY_1970 = 841  # as a century-month code

Record: TypeAlias = Any  # a `Survey`, whose module imports this one


def women(
    survey: Record, meanings: Mapping[str, Meaning], further: str | Sequence[str]
) -> pd.DataFrame:
    """A `further` column of the file that has the name of one of ours gives way to it."""
    record, births = survey.women, survey.births
    others = {name: survey.variable(name) for name in names_of(further)}
    for name in GROUPINGS:
        with suppress(MissingDataError):
            others[name] = survey.column(name)
    coded = {name: record[name].to_numpy() for name in record.columns}
    age = ((coded["interview"] - coded["born"]) // 12).astype(np.int64)
    first = age.min() // 5
    groups = [f"{5 * group}-{5 * group + 4}" for group in range(first, age.max() // 5 + 1)]
    columns: dict[str, Any] = {
        name: coded[name].copy() for name in ("weight", "stratum", "cluster")
    }
    columns |= {name: _answered(others[name]) for name in GROUPINGS if name in others}
    columns |= {name: _dates(coded[name]) for name in ("interview", "born")}
    columns |= {"age": age, "age_group": _categories(age // 5 - first, groups)}
    if "first_union" in coded:
        columns["first_union"] = _dates(coded["first_union"])
        columns["age_at_first_union"] = np.floor((coded["first_union"] - coded["born"]) / 12)
    mother = births["mother"].to_numpy()
    if _is_whole(survey):
        columns["children_ever_born"] = np.bincount(mother, minlength=len(record))
    if _is_whole(survey) and "alive" in births:
        # As in every estimator, a child not known to have died is living.
        deaths = np.bincount(mother[births["alive"].to_numpy() == NO], minlength=len(record))
        columns["living_children"] = columns["children_ever_born"] - deaths
    columns |= _answers(record, meanings)
    columns |= {name: coded[name].copy() for name in coded if name.startswith("all_women")}
    columns |= {name: _answered(column) for name, column in others.items() if name not in columns}
    return pd.DataFrame(columns, pd.RangeIndex(len(record), name=WOMAN), copy=False)


def births(survey: Record, meanings: Mapping[str, Meaning], women: pd.DataFrame) -> pd.DataFrame:
    record, mothers = survey.births, survey.women
    mother, date = (record[name].to_numpy(np.int64) for name in ("mother", "date"))
    parity = np.bincount(mother, minlength=len(mothers))
    order = np.arange(len(mother)) - (np.cumsum(parity) - parity)[mother] + 1
    shared = [name for name in ("weight", *GROUPINGS) if name in women]
    columns = {
        "mother": mother,
        **{name: women[name].array.take(mother) for name in shared},
        "date": _dates(date),
        "order": order,
        "mother_age": (date - mothers["born"].to_numpy()[mother]) // 12,
        "months_ago": mothers["interview"].to_numpy()[mother] - date,
        "months_since_previous": np.where(order > 1, date - np.roll(date, 1), np.nan),
        **_answers(record, meanings),
    }
    if not _is_whole(survey):
        del columns["order"]
    if "age_at_death" in record:
        columns["age_at_death"] = record["age_at_death"].to_numpy(float, copy=True)
    if "wanted" in record:  # as in the retrospective method, a missing answer is not "no more"
        said = record["wanted"].to_numpy()
        wanted = np.where(said == NOT_ASKED, said, said != Wanted.NO_MORE)
        columns["wanted_by_mother"] = _in_words(wanted, bool)
    if _is_whole(survey) and "ideal" in mothers and "alive" in record:
        ideal, dead = mothers["ideal"].to_numpy()[mother], record["alive"].to_numpy() == NO
        last_month = alive_until(date, dead, columns.get("age_at_death", np.nan))
        asked = ideal != NOT_ASKED
        wanted = ~beyond_ideal({"mother": mother, "date": date}, ideal, last_month, asked)
        columns["wanted_by_ideal"] = _in_words(np.where(asked, wanted, NOT_ASKED), bool)
    return pd.DataFrame(columns, pd.RangeIndex(len(record), name=BIRTH), copy=False)


def names_of(columns: str | Sequence[str] | None) -> list[str]:
    names = [columns] if isinstance(columns, str) else columns or []
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise FertlibError(
            'columns must be names of the file\'s columns, such as ["v201", "v613"].'
        )
    return list(names)


def _is_whole(survey: Record) -> bool:
    """Whether every birth is listed, as a count of them needs."""
    return not {PARITY, RECENT_BIRTHS} & survey.unavailable.keys()


def _answered(column: pd.Series) -> Any:
    """A group of those with no answer suits a table, but not a comparison such as `>=`."""
    blank = column.dtype == "category" and BLANK in column.cat.categories
    return (column.cat.remove_categories(BLANK) if blank else column).array.copy()


def _answers(record: pd.DataFrame, meanings: Mapping[str, Meaning]) -> dict[str, Any]:
    held = (name for name in meanings if name in record)
    return {name: _in_words(record[name].to_numpy(), meanings[name]) for name in held}


def _in_words(codes: np.ndarray, meaning: Meaning) -> Any:
    """The codes for no answer are negative."""
    if isinstance(meaning, range):
        return np.where((codes >= meaning.start) & (codes < meaning.stop), codes, np.nan)
    if issubclass(meaning, IntEnum):
        words = [code.name.lower().replace("_", " ") for code in meaning]
        return _categories(np.maximum(codes - np.int8(min(meaning)), -1), words)
    # Only pandas' own booleans can be missing, and NumPy's suit more tools.
    return pd.arrays.BooleanArray(codes > 0, codes < 0) if (codes < 0).any() else codes > 0


def _categories(codes: np.ndarray, labels: list[str]) -> Any:
    return pd.Categorical.from_codes(codes, pd.Index(labels), ordered=True, validate=False)


def _dates(months: np.ndarray) -> np.ndarray:
    """Looked up, since converting each is slow. A blank takes the place of month 0."""
    if months.dtype.kind == "f":
        months = np.fmax(months, 0).astype(np.intp)
    calendar = (np.arange(months.max(initial=0) + 1) - _JANUARY_1970).astype("M8[M]")
    calendar[0] = "NaT"
    return calendar.astype("M8[s]").take(months, mode="clip")
