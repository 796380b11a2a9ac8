"""What a user's statistic is given: one group's women and births, and their weighted totals."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.confidence import RATE, UNBOUNDED
from fertlib.estimates.domain import Domain
from fertlib.estimates.totals import WITHIN_A_COLUMN, Cases, Total
from fertlib.survey.labelled import BIRTH, WOMAN

_EXAMPLE = "group.total(group.women.age >= 30)"
_NO_MIXING = 'To mix the two, join them first: births.join(women[["age"]], on="mother").'
_TELLING_SIZE = 50  # among fewer rows, a condition may well pick one stretch


class _Frame(pd.DataFrame):
    """Notes the columns that are asked for, so that doubts about them can flag the result."""

    _metadata = ["_read"]  # noqa: RUF012 (pandas' own attribute)
    _read: set[str] | None = None

    @property
    def _constructor(self) -> type["_Frame"]:
        return _Frame

    def __getitem__(self, key: Any) -> Any:
        if self._read is not None and isinstance(key, str | list):
            self._read.update(k for k in ([key] if isinstance(key, str) else key) if type(k) is str)
        return super().__getitem__(key)

    def eval(self, expr: str, **keywords: Any) -> Any:
        if self._read is not None:
            self._read.update(re.findall(r"\w+", expr))
        plain = pd.DataFrame(self)
        return plain.eval(expr, **keywords | {"level": keywords.get("level", 0) + 1})


class Group:
    """One group of a survey's women, or all of them.

    `women` and `births` are its rows of `Survey.labelled`. `total` is the only way from those to a
    figure that is weighted and has an error.
    """

    def __init__(
        self,
        domain: Domain,
        women: pd.DataFrame,
        births: Callable[[], pd.DataFrame],
        stand_ins: dict[str, dict[float, str]],
    ) -> None:
        self._domain, self._women, self._births = domain, women, births
        self._stand_ins = stand_ins  # for each further column, its codes that are not quantities
        self._labels: dict[Any, pd.Index] = {}  # of each frame that has been asked for
        self.read: set[str] = set()

    @cached_property
    def women(self) -> pd.DataFrame:
        return self._own(self._women, self._domain.women.rows)

    @cached_property
    def births(self) -> pd.DataFrame:
        self.read.add("births")
        return self._own(self._births(), self._domain.births.rows)

    def total(self, values: Any) -> Total:
        """The weighted sum of a Series from `women` or `births`; True is 1, and missing is 0."""
        of_births, place = self._rows_of(values)
        numbers = _numbers(values)
        missing = np.isnan(numbers) if numbers.dtype != bool else np.zeros(1, bool)
        numbers = np.where(missing, 0, numbers) if missing.any() else numbers
        woman: Any = self._domain.histories.mother[place] if of_births else place
        if not of_births:
            self._doubt_codes(numbers, place)
        totals = self._domain.total(woman, amount=numbers)[:, 0]
        included = self._domain.included[woman]
        is_count = numbers.dtype == bool or bool(((numbers == 0) | (numbers == 1)).all())
        return Total(
            np.append(totals, 2 * totals[0]),
            self._domain,
            self._cases((numbers != 0) & included, of_births, place),
            self._cases(missing & included, of_births, place),
            RATE if is_count or numbers.min() >= 0 else UNBOUNDED,
            per_case=is_count,
        )

    def mean(self, values: Any, among: Any = None) -> Total:
        """The weighted mean of the values that are not missing, among the marked rows."""
        if among is not None:
            values = values[among.reindex(values.index).astype("boolean").fillna(False)]
        return self.total(values.dropna()) / self.total(values.notna())

    def _own(self, frame: pd.DataFrame, rows: np.ndarray | slice) -> pd.DataFrame:
        """No birth has a woman's label, so that pandas cannot match them up by mistake.

        The labels are held in an array, by whose memory a slice of the frame can be known.
        """
        first = len(self._women) if frame.index.name == BIRTH else 0
        own = _Frame(frame.copy(deep=False) if isinstance(rows, slice) else frame.take(rows))
        own.index = pd.Index(first + np.arange(len(frame))[rows], name=frame.index.name)
        own._read = self.read
        self._labels[frame.index.name] = own.index
        return own

    def _rows_of(self, values: Any) -> tuple[bool, np.ndarray | slice]:
        """Whether the values are of births, and their places in the group."""
        labels, histories = self._labels, self._domain.histories
        sizes = f"{histories.size:,} women and {len(histories.mother):,} births"
        if isinstance(values, np.ndarray | list | pd.api.extensions.ExtensionArray):
            fitting = [name for name, index in labels.items() if np.shape(values) == index.shape]
            if len(fitting) == 1:
                return fitting[0] == BIRTH, slice(None)
            raise FertlibError(
                f"group.total got {len(values):,} values with no index, for a group of {sizes}. "
                f"Give a Series taken from group.women or group.births, as in {_EXAMPLE}."
            )
        if not isinstance(values, pd.Series):
            raise FertlibError(
                "group.total takes a Series with a value for each woman or birth, as in "
                f"{_EXAMPLE}, not {_kind(values)}. For everyone, give group.women.age.notna()."
            )
        index = values.index
        name = WOMAN if index.name == "mother" else index.name  # as after births.groupby("mother")
        if name == WOMAN and WOMAN not in labels:
            labels = labels | {WOMAN: self.women.index}
        own = labels.get(name)
        if own is not None and index.equals(own):
            return name == BIRTH, slice(None)
        if own is None and name != BIRTH:
            raise FertlibError(
                f"group.total got a Series of length {len(values):,} that is not from group.women "
                f"or group.births ({sizes}). Keep the frame's index. {_NO_MIXING}"
            )
        place = np.array([-1]) if own is None else own.get_indexer(index)
        # Of the labels that are a range, only `Survey.labelled` of some survey has this name.
        foreign = (
            isinstance(index, pd.RangeIndex) and name == index.name and len(index) > _TELLING_SIZE
        )
        if own is None or foreign or (place < 0).any():
            raise FertlibError(
                f"group.total got a Series of length {len(values):,} with rows from outside this "
                f"group of {sizes}. Take it from group.women or group.births inside the function. "
                + _NO_MIXING
            )
        if len(own) >= _TELLING_SIZE and np.may_share_memory(index.to_numpy(), own.to_numpy()):
            raise FertlibError(
                f"group.total got a Series of length {len(values):,}, cut by position from a group "
                f"of {sizes}. Give a value for every row, or choose rows by a condition, as in "
                "women.using & women.in_union."
            )
        return name == BIRTH, place

    def _cases(self, marked: np.ndarray, of_births: bool, place: np.ndarray | slice) -> Cases:
        if not isinstance(place, slice):
            marked = np.bincount(place[marked]) > 0
        bits = int.from_bytes(np.packbits(marked, bitorder="little").tobytes(), "little")
        return Cases(births=bits) if of_births else Cases(women=bits)

    def _doubt_codes(self, numbers: np.ndarray, place: np.ndarray | slice) -> None:
        for column in self.read & self._stand_ins.keys():
            codes = self._women[column].to_numpy()[self._domain.women.rows][place]
            for code, label in self._stand_ins[column].items():
                if code > 1 and ((numbers == code) & (codes == code)).any():
                    self._domain.remarks.warn(
                        f"In {column}, {code:g} stands for '{label}', but was summed as a number. "
                        f"Leave it out with women.{column}.where(women.{column} != {code:g})"
                    )


def _numbers(values: Any) -> np.ndarray:
    column = pd.Series(values)
    if column.dtype == object:
        if any(isinstance(cell, Total) for cell in column):
            raise FertlibError(WITHIN_A_COLUMN)
        column = column.convert_dtypes()
    if column.dtype.kind not in "biuf" and column.notna().any():
        name = column.name if isinstance(column.name, str) else "column"
        raise FertlibError(
            f"group.total sums numbers or True and False, but {name} holds "
            f"{'dates' if column.dtype.kind in 'Mm' else 'labels'}. Compare it with one, as in "
            f"women.{name} == {str(_a_label(column))!r}."
        )
    return column.to_numpy() if column.dtype == bool else column.to_numpy(float, na_value=np.nan)


def _a_label(column: pd.Series) -> object:
    """A category's name, and never a respondent's own date or text."""
    return column.cat.categories[0] if column.dtype == "category" else "…"


def _kind(value: object) -> str:
    if isinstance(value, pd.DataFrame):
        return "a DataFrame"
    return (
        "a plain number"
        if np.isscalar(value) and not isinstance(value, str)
        else f"a {type(value).__name__}"
    )
