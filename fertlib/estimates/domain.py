"""One group of a survey's women, within the whole design: its totals, and rows made from them."""

import math
from collections.abc import Callable
from copy import copy
from functools import cache, partial
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from fertlib.equations import Values
from fertlib.estimates import flags
from fertlib.estimates.confidence import PERCENT, SHARE, UNBOUNDED, Figure, Limits, interval
from fertlib.estimates.histories import Histories
from fertlib.estimates.remarks import Remarks
from fertlib.estimates.replication import (
    Design,
    Independent,
    NoReplicates,
    Replicator,
    factors_of,
    ratio,
    standard_error,
)

Row: TypeAlias = dict[str, Any]
_ROUNDING = 1e-12  # of a figure
INCOMPLETE_REPLICATES = (
    "Some estimates rest on so few clusters that they cannot be computed in every replicate, so "
    "their standard errors may be too small"
)


class Replicates(NamedTuple):
    """A row's figure in the sample and in each replicate: all that a comparison needs of it."""

    values: np.ndarray
    rows: np.ndarray  # of `values`, for each replicate of the whole design
    factors: np.ndarray  # of those replicates
    freedom: int


class Domain:
    """Every total has the sample's value in row 0 and its replicates below."""

    def __init__(
        self, histories: Histories, design: Design, remarks: Remarks, grouping: tuple[str, ...]
    ) -> None:
        self.histories = histories
        self.survey, self.women, self.births = histories.survey, histories.women, histories.births
        self.remarks = remarks
        self.grouping = grouping  # standard names where there are any, such as "residence"
        self.included = self.women["weight"] > 0  # the others are no cases, for `n` and the flags
        self.earlier: Domain | None = None  # the same group in an earlier survey
        self._weight = self.women["weight"]
        self._design = design
        cluster = design.cluster_of_woman[self.women.rows]
        present = np.bincount(cluster) > 0
        self._clusters = np.flatnonzero(present)
        self._replicator = cache(partial(design.replicator, self._clusters))
        self._cluster = (np.cumsum(present) - 1)[cluster]
        self._in_design: Callable[..., tuple[np.ndarray, np.ndarray]] = cache(_in_design)
        self._smooth = True
        self._earlier_freedom = 0
        self._freedom = self._freedom_of(self.included)
        # Linearizing divides by its small step, which magnifies the rounding.
        linearizes = design.sampling.variance in ("linearized", "dhs")
        self._rounding = _ROUNDING * (1000 if linearizes else 1)
        self._replicate = self._replicator(smooth=True)

    def among(self, women: np.ndarray) -> Self:
        """Only the marked women, with the same replicates."""
        part = self.over(women)
        part.included, part._weight = self.included & women, self._weight * women
        return part

    def over(self, women: np.ndarray) -> Self:
        """For the rows of figures whose denominator is these women, given as marks or positions.

        Their intervals have the degrees of freedom of the clusters that hold those women.
        """
        same = copy(self)
        same._freedom = self._freedom_of(women)
        return same

    def _freedom_of(self, women: np.ndarray) -> int:
        """Clusters less strata, as R's `degf` counts them."""
        present = np.zeros(len(self._clusters), dtype=bool)
        present[self._cluster[women][self.included[women]]] = True
        strata = self._design.stratum[self._clusters[present]]  # in order, so equals are adjacent
        return max(int(np.count_nonzero(strata[1:] == strata[:-1])), 1) + self._earlier_freedom

    def whole(self) -> "Domain":
        """Every woman of the same survey."""
        return Domain(Histories(self.survey), self._design, self.remarks, ())

    def resampled(self, *, smooth: bool) -> Self:
        """With the replicates that suit a smooth statistic, or one that is not."""
        other = copy(self)
        other._smooth = smooth
        other._replicate = self._replicator(smooth=smooth)
        return other

    def with_earlier(self) -> Self:
        """With replicates for this survey and then for `earlier`, so that the two can be mixed."""
        assert self.earlier is not None
        later, earlier = copy(self), self.earlier.resampled(smooth=self._smooth)
        both = (later._replicate, earlier._replicate)
        later._replicate, earlier._replicate = Independent(both, 0), Independent(both, 1)
        later._earlier_freedom = earlier._freedom
        later._freedom = earlier._freedom = later._freedom + earlier._freedom
        later.earlier = earlier
        return later

    def total(
        self, woman: np.ndarray, cell: Values = 0, cells: int = 1, amount: Values = 1.0
    ) -> np.ndarray:
        """Weighted sums of `amount` in each cell; entry i belongs to the woman at `woman[i]`."""
        by_cluster = np.bincount(
            self._cluster[woman] * cells + cell,
            weights=self._weight[woman] * amount,
            minlength=len(self._clusters) * cells,
        )
        return self._replicate(by_cluster.astype(float, copy=False).reshape(-1, cells))

    def women_by(self, cell: np.ndarray, cells: int, women: np.ndarray) -> np.ndarray:
        """The marked women, counted in the cell that each has."""
        marked = np.flatnonzero(women)
        return self.total(marked, cell[marked], cells)

    def births_by(self, cell: np.ndarray, cells: int, births: np.ndarray) -> np.ndarray:
        marked = np.flatnonzero(births)
        return self.total(self.histories.mother[marked], cell[marked], cells)

    def share_of_women(self, part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        return _share(self.women_by(part, 2, whole))

    def share_of_births(self, part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        return _share(self.births_by(part, 2, whole))

    def count_women(self, women: np.ndarray | bool = True) -> int:
        return int(np.count_nonzero(self.included & women))

    def count_births(self, births: np.ndarray) -> int:
        return int(np.count_nonzero(self.included[self.histories.mother[births]]))

    def row(
        self,
        measure: str,
        values: np.ndarray,
        n: int,
        *marks: str,
        limits: Limits = UNBOUNDED,
        smooth: bool = False,
        exposure: float = 0,
        difference: bool = False,
        rate: bool | None = None,
        **dimensions: object,
    ) -> Row:
        """One tidy row. `marks` are its flags; with none given, it is flagged by `n`.

        `smooth` vouches for a figure of a domain that was resampled for others that are not.
        `exposure` times the figure is its unweighted number of events; a share's comes from `n`.
        A `difference` of totals is one that can lie near or past its limits with many events.
        `rate` matters to `variance="dhs"` alone. By default all but shares and percents are rates.
        """
        marked = list(marks or [flags.for_cases(n)])
        estimate, se, sampling = float(values[0]), math.nan, self._design.sampling
        smooth = smooth or self._smooth
        rate = (limits not in (SHARE, PERCENT) if rate is None else rate) or not smooth
        for limit in limits:
            if math.isclose(estimate, limit, rel_tol=_ROUNDING):  # as shares that sum to 100 may
                estimate = float(limit)
        if not math.isfinite(estimate):
            estimate, marked = math.nan, [*marked, flags.NOT_ESTIMABLE]
        elif sampling.variance == "linearized" and not smooth:
            marked.append(flags.NOT_SMOOTH)
            self.remarks.warn(
                "Linearization does not apply to figures that are not smooth, such as medians and "
                "the prospective estimator, so their errors are blank. The default variance gives "
                "them the bootstrap"
            )
        elif len(values) > 1:
            se, complete = standard_error(values, factors_of(self._replicate.factors, rate=rate))
            if not complete:
                self.remarks.warn(INCOMPLETE_REPLICATES)
            if not se > self._rounding * max(1, abs(estimate)):
                se, marked = 0.0 if estimate == 0 else math.nan, [*marked, flags.NO_ERROR]
        low = high = math.nan
        if se > 0 or flags.NO_ERROR in marked:
            exposure = (
                exposure or (n / limits.high if limits in (SHARE, PERCENT) else 0) or math.nan
            )
            figure = Figure(estimate, se, limits, exposure, self._freedom, difference or not smooth)
            low, high, doubts = interval(figure, sampling.interval)
            marked += doubts
        flag = flags.SEPARATOR.join(filter(None, marked))
        numbers = {"estimate": estimate, "se": se, "low": low, "high": high, "n": n}
        replicates = partial(self._replicates, values, rate)  # made only for a comparison
        return {**dimensions, "measure": measure, **numbers, "flag": flag, "replicates": replicates}

    def _replicates(self, values: np.ndarray, rate: bool) -> Replicates:
        replicator = self._replicate if len(values) > 1 else NoReplicates()
        # A copy, since the values may be one column of a large table.
        return Replicates(values.copy(), *self._in_design(replicator, rate), self._freedom)


def _in_design(replicator: Replicator, rate: bool) -> tuple[np.ndarray, np.ndarray]:
    rows, factors = replicator.in_design()
    return rows, factors_of(factors, rate=rate)


def _share(others_and_part: np.ndarray) -> np.ndarray:
    return ratio(others_and_part[:, 1], others_and_part.sum(axis=1))
