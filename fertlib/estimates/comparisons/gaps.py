"""The difference or ratio of two figures, replicate by replicate, with its interval and test."""

import math
from typing import Any, NamedTuple

import numpy as np

from fertlib.equations.unwanted_births import Z_95
from fertlib.estimates import flags
from fertlib.estimates.confidence import p_value, student_t
from fertlib.estimates.domain import Replicates
from fertlib.estimates.replication import standard_error

_FREEDOM_FOR_NORMAL = 30  # with fewer degrees of freedom, 1.96 errors cover under 94%
_ROUNDING = 1e-9  # of the figures compared; linearizing magnifies it


class Varying(NamedTuple):
    """A figure in the sample (first) and in its replicates, with their parts in the variance."""

    values: np.ndarray
    factors: np.ndarray
    freedom: int


class Gaps:
    """Compares figures by their difference or their `ratio`."""

    def __init__(self, *, ratio: bool, interval: str | None) -> None:
        self._ratio, self._interval = ratio, interval
        self._compare = np.divide if ratio else np.subtract
        self._lined_up: dict[tuple[int, int], tuple[np.ndarray, np.ndarray, np.ndarray]] = {}

    def alone(self, figure: Replicates) -> Varying:
        rows, _, factors = self._line_up(figure, figure)
        return Varying(figure.values[rows], factors, figure.freedom)

    def of_groups(self, group: Replicates, reference: Replicates) -> Varying:
        """Both move in the same replicate, so the clusters that they share are allowed for."""
        rows, its_rows, factors = self._line_up(group, reference)
        values = self._compare(group.values[rows], reference.values[its_rows])
        return Varying(values, factors, min(group.freedom, reference.freedom))

    def of_rounds(self, later: Varying, earlier: Varying) -> Varying:
        """Independent samples: each moves in its own replicates while the other rests."""
        values = np.append(
            self._compare(later.values, earlier.values[0]),
            self._compare(later.values[0], earlier.values[1:]),
        )
        factors = np.append(later.factors, earlier.factors)
        return Varying(values, factors, min(later.freedom, earlier.freedom))

    def _line_up(self, one: Replicates, other: Replicates) -> tuple[np.ndarray, ...]:
        """The rows of each in the replicates that move either, and those replicates' factors."""
        key = (id(one.factors), id(other.factors))  # a group's figures share theirs
        if key not in self._lined_up:
            if len(one.rows) == len(other.rows):
                factors = np.maximum(one.factors, other.factors)
                used = np.flatnonzero(factors)
            else:  # a user's statistic that is smooth in one group only, so it has no error here
                factors, used = np.empty(0), np.empty(0, dtype=np.intp)
            first, second = (np.append(0, each.rows[used]) for each in (one, other))
            self._lined_up[key] = first, second, factors[used]
        return self._lined_up[key]

    def tested(self, gap: Varying) -> tuple[dict[str, Any], list[str], bool]:
        """Its numbers, its own flags, and whether every replicate could be computed."""
        estimate = float(gap.values[0])
        numbers = dict.fromkeys(("estimate", "se", "low", "high", "p"), math.nan)
        if not math.isfinite(estimate):
            return numbers, [flags.NOT_ESTIMABLE], True
        numbers["estimate"] = estimate
        se, complete = standard_error(gap.values, gap.factors)
        if not se > _ROUNDING * max(1, abs(estimate)):
            return numbers, [flags.NO_ERROR] if len(gap.factors) else [], True
        numbers["se"] = se
        if self._ratio and estimate <= 0:  # it has no logarithm
            return numbers, [flags.OUT_OF_RANGE], complete
        few = gap.freedom < _FREEDOM_FOR_NORMAL
        student = self._interval == "bounded" if self._interval else few
        centre, error = (math.log(estimate), se / estimate) if self._ratio else (estimate, se)
        ends = centre + np.array([-error, error]) * (student_t(gap.freedom) if student else Z_95)
        numbers["low"], numbers["high"] = np.exp(ends) if self._ratio else ends
        numbers["p"] = p_value(centre / error, gap.freedom if student else math.inf)
        return numbers, [], complete
