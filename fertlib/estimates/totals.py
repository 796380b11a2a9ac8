"""A weighted total that carries its replicates through whatever arithmetic is done on it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from numbers import Real
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.lib.mixins import NDArrayOperatorsMixin

from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.confidence import RATE, UNBOUNDED, Limits
from fertlib.estimates.domain import Domain, Row

_MOST_IN_AN_ARRAY = 1000  # each holds all its replicates, so a column of them would fill the memory
_NOT_SMOOTH = ("quantile",)


def cases_of(places: np.ndarray) -> int:
    """A set of cases as the bits of an integer: a group's women first, and then its births.

    Every step of arithmetic joins such sets, and integers do that fastest.
    """
    return int.from_bytes(np.packbits(np.bincount(places) > 0, bitorder="little"), "little")


def _places_of(cases: int) -> np.ndarray:
    packed = np.frombuffer(cases.to_bytes(cases.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))


@dataclass(frozen=True, eq=False, repr=False)
class Total(NDArrayOperatorsMixin):
    """A number with a sampling error. Operators, NumPy's functions and the equations keep it."""

    # The sample's value, its replicates, and last its value with every weight doubled.
    replicates: np.ndarray
    domain: Domain
    cases: int = 0  # those that add something to it, from `cases_of`
    missing: int = 0  # those whose missing value was taken as 0
    limits: Limits = UNBOUNDED
    per_case: float = 0  # what each case adds, if it is a count
    fewest: float = math.inf  # cases in any denominator so far
    smooth: bool = True

    @property
    def n(self) -> int:
        births = (self.cases >> self.domain.histories.size).bit_count()
        return int(min(self.fewest, max(births, self.cases.bit_count() - births)))

    def as_row(self, measure: str) -> Row:
        """Its row of the table."""
        values, doubled, marks = (
            self.replicates[:-1],
            self.replicates[-1],
            [flags.for_cases(self.n)],
        )
        if not np.isclose(doubled, values[0], 1e-9, 0, equal_nan=True):
            marks.append(flags.WEIGHTED_COUNT)
            self.domain.remarks.warn(
                f"'{measure}' changes with the scale of the weights, so it is a weighted count, "
                "with the error of a count. For a mean, use group.mean, and not len() or .sum()"
            )
        size, mother = self.domain.histories.size, self.domain.histories.mother
        places = _places_of(self.cases)
        women, births = places[places < size], places[places >= size] - size
        # Births set against women are a rate, which DHS's method treats unlike a mean.
        rate = bool(len(women) and len(births))
        domain = self.domain.over(np.append(women, mother[births]))
        return domain.row(measure, values, self.n, *marks, limits=self.limits, rate=rate)

    def derived(self, values: np.ndarray, totals: Sequence["Total"], how: str = "") -> Any:
        """What `how` made of `totals`: one total, or an array of them if `values` has more axes."""
        require_one_group(self.domain, totals)
        if values.ndim > 1:
            columns = values.reshape(len(values), -1).T
            cells = [self.derived(column, totals, how) for column in columns]
            return np.array(cells, dtype=object).reshape(values.shape[1:])
        return Total(
            values.astype(float),
            self.domain,
            reduce(int.__or__, (total.cases for total in totals)),
            fewest=min(total.fewest for total in totals),
            smooth=all(total.smooth for total in totals) and how not in _NOT_SMOOTH,
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        keywords.pop("out", None)  # so `a += b` makes a new total, as it does a new float
        if method != "__call__" or keywords:
            self._refuse(f"np.{ufunc.__name__}.{method}")
        if not all(np.ndim(each) == 0 for each in inputs):
            return _each(ufunc, inputs)
        result = self._apply(ufunc, inputs)
        return _RULES[ufunc](result, *inputs) if ufunc in _RULES else result

    def __array_function__(self, function: Any, _: Any, args: Any, keywords: Any) -> Any:
        if function is np.where and all(np.ndim(each) == 0 for each in args):
            return self._apply(np.where, args)
        if function is np.clip and len(args) == 3:
            low, high = (limit if limit is not None else np.nan for limit in args[1:])
            return np.fmin(np.fmax(args[0], low), high) + 0 * args[0]
        return function(*map(_boxed, args), **keywords)

    def _apply(self, function: Callable[..., Any], inputs: Sequence[Any]) -> "Total":
        totals = [each for each in inputs if isinstance(each, Total)]
        require_one_group(self.domain, totals)  # before their replicates meet
        values = function(*(getattr(each, "replicates", each) for each in inputs))
        return self.derived(values, totals)

    def __bool__(self) -> bool:
        truths = self.replicates[:-1] != 0
        if truths.any() != truths.all():
            self.domain.remarks.warn(
                "An `if`, min or max on a total goes the other way in some replicates, which the "
                "error does not allow for. np.minimum, np.maximum and np.where do"
            )
        return bool(truths[0])

    def _refuse(self, what: str) -> NoReturn:
        raise FertlibError(
            f"{what} would turn a total into a plain number and lose its sampling error. Use "
            "operators and NumPy's functions (np.log, not math.log), and round the table later."
        )

    def __float__(self) -> float:
        self._refuse("float(), or a function that calls it,")

    def __int__(self) -> int:
        self._refuse("int()")

    def __round__(self, digits: int = 0) -> float:
        self._refuse("round()")

    def __getattr__(self, name: str) -> Any:
        """`np.log` of a list or Series calls each element's `log`, and so on."""
        if name == "rint":
            self._refuse("Rounding")
        if name.startswith("_") or not isinstance(ufunc := vars(np).get(name), np.ufunc):
            raise AttributeError(f"A total has no {name!r}. Use it as you would use a number.")
        return lambda *others: ufunc(self, *others)

    def __format__(self, spec: str) -> str:
        return format(self.replicates[0], spec) if spec else repr(self)

    def __repr__(self) -> str:
        return f"<Total {self.replicates[0]:.6g}, with {len(self.replicates) - 2:,} replicates>"


def require_one_group(domain: Domain, totals: Sequence[Total]) -> None:
    if any(total.domain is not domain for total in totals):
        raise FertlibError(
            "A total from one group was used in another. Compute every total inside the function, "
            "from the group that it is given; `by` makes the groups."
        )


def _boxed(value: Any) -> Any:
    """As an array of objects, which NumPy handles itself, by the totals' own operators."""
    if isinstance(value, list | tuple):
        return type(value)(map(_boxed, value))
    return np.array(value, dtype=object) if isinstance(value, Total) else value


def _each(ufunc: np.ufunc, inputs: Sequence[Any]) -> Any:
    if any(np.size(each) > _MOST_IN_AN_ARRAY for each in inputs):
        raise FertlibError(WITHIN_A_COLUMN)
    result = np.frompyfunc(ufunc, len(inputs), 1)(*(np.asarray(each, object) for each in inputs))
    labelled = [each for each in inputs if isinstance(each, pd.Series)]
    return pd.Series(result, labelled[0].index) if labelled else result


WITHIN_A_COLUMN = (
    "A total cannot be mixed into a column of women or births. Take the totals first and combine "
    "them afterwards: a variance is total(x**2) / total(everyone) - mean**2."
)


def _scaled(result: Total, total: Total, factor: Any) -> Total:
    if not (isinstance(factor, Real) and 0 < float(factor) < math.inf):
        return result
    limits = Limits(*(end * float(factor) for end in total.limits))
    per_case = total.per_case * float(factor)
    return replace(total, replicates=result.replicates, limits=limits, per_case=per_case)


def _sum(result: Total, *parts: Any) -> Total:
    least = [part.limits.low if isinstance(part, Total) else part for part in parts]
    return replace(result, limits=RATE) if min(least) >= 0 else result


def _product(result: Total, first: Any, second: Any) -> Total:
    if isinstance(first, Total) and isinstance(second, Total):
        return _sum(result, first, second)
    return _scaled(result, *((first, second) if isinstance(first, Total) else (second, first)))


def _quotient(result: Total, top: Any, bottom: Any) -> Total:
    if not (isinstance(top, Total) and isinstance(bottom, Total)):
        return _scaled(result, top, 1 / bottom) if isinstance(top, Total) and bottom else result
    if top.missing & bottom.cases:
        top.domain.remarks.warn(
            "A denominator holds cases whose value in the numerator is missing, and counts as 0. "
            "To leave them out, use group.mean; to keep them, use .fillna() in the numerator"
        )
    outside = top.cases & ~bottom.cases
    # With no case in common it is a ratio of two kinds, such as births to women, and no slip.
    if bottom.per_case and outside and top.cases & bottom.cases:
        top.domain.remarks.warn(
            "A numerator holds cases that its denominator does not count, so the figure is not a "
            "share or a mean. Choose the same rows for both, as group.mean(values, among=…) does. "
            "Remember that a blank is True under !=, and under ~ after a comparison"
        )
    result = replace(_sum(result, top, bottom), fewest=min(result.fewest, bottom.n))
    if top.per_case and bottom.per_case and not outside:
        return replace(result, limits=Limits(0, top.per_case / bottom.per_case))
    return result


# What each operation does to the limits and the cases.
_RULES: dict[np.ufunc, Callable[..., Total]] = {
    np.add: _sum,
    np.multiply: _product,
    np.divide: _quotient,
}
