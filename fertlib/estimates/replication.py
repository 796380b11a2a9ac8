"""Sampling error by replication, from totals by cluster alone.

A replicator turns totals by cluster (clusters × cells) into the sample's totals in row 0, and one
row for each replicate below. Any function of those rows then has its standard error.
"""

import math
from contextlib import AbstractContextManager
from functools import cache, lru_cache
from typing import Protocol

import numpy as np
from threadpoolctl import ThreadpoolController

from fertlib.errors import FertlibError
from fertlib.estimates.sampling import Sampling
from fertlib.limits import MAX_BOOTSTRAP_DRAWS
from fertlib.survey.record import Survey

_BLOCK = 16_000_000  # bootstrap weights held as floats at one time
_NUDGE = 2.0**-12  # small enough for a derivative to ten digits, and far above rounding


class Replicator(Protocol):
    factors: np.ndarray  # each replicate's part in the variance; see `factors_of`

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray: ...

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        """For each replicate of the whole design, the row of totals that gives it, and its factor.

        A domain computes only the replicates that differ for it. This lines two domains up.
        """


def factors_of(factors: np.ndarray, *, rate: bool) -> np.ndarray:
    """`AsDhs` has one row of factors for rates and one for other figures. The rest have one."""
    return factors if factors.ndim == 1 else factors[0 if rate else 1]


def standard_error(values: np.ndarray, factors: np.ndarray) -> tuple[float, bool]:
    """From the replicates that could be computed, and whether that is all of them."""
    distance = values[1:] - values[0]
    # Another order of multiplying would change the last bit, and so every stored report's tables.
    if math.isfinite(variance := distance.dot(factors * distance)):
        return math.sqrt(variance), True
    defined = np.isfinite(distance)
    distance = distance[defined]
    return math.sqrt(distance.dot(factors[defined] * distance)), not factors[~defined].any()


class Design:
    """A survey's strata and clusters, renumbered so that each stratum's clusters are adjacent."""

    def __init__(self, survey: Survey, sampling: Sampling, stream: int = 0) -> None:
        cluster = survey.women["cluster"].to_numpy()
        stratum = np.zeros(cluster.max() + 1, dtype=np.intp)
        stratum[cluster] = survey.women["stratum"].to_numpy()
        order = np.argsort(stratum, kind="stable")
        self.cluster_of_woman = np.argsort(order)[cluster]
        self.stratum = stratum[order]
        self.sizes = np.bincount(stratum)
        self.sampling = sampling
        self._stream = stream

    def replicator(self, clusters: np.ndarray, *, smooth: bool) -> Replicator:
        """For a domain found in `clusters` (ascending); the others count, with totals of zero."""
        match self.sampling.variance or ("jackknife" if smooth else "bootstrap"):
            case "jackknife":
                return Jackknife(self.stratum, clusters)
            case "linearized":
                return Linearized(self.stratum, clusters)
            case "dhs":
                return AsDhs(self.stratum, clusters)
            case "bootstrap":
                strata, sampling = tuple(self.sizes.tolist()), self.sampling
                draws = _draws(strata, sampling.replicates, sampling.seed, self._stream)
                return Bootstrap(draws, _rescaling(self.sizes)[self.stratum], clusters)
            case _:
                return NoReplicates()


@lru_cache(maxsize=2)  # every group and indicator of a survey, or of two, has the same draws
def _draws(strata: tuple[int, ...], replicates: int, seed: int, stream: int) -> np.ndarray:
    """How often each replicate (column) draws each cluster (row): n − 1 of a stratum's n."""
    sizes, clusters = np.array(strata), sum(strata)
    if clusters * replicates > MAX_BOOTSTRAP_DRAWS:
        raise FertlibError(
            f"{replicates:,} replicates of {clusters:,} clusters pass the limit of "
            f"{MAX_BOOTSTRAP_DRAWS:,} draws. Ask for fewer replicates."
        )
    stratum = np.repeat(np.arange(len(sizes)), np.maximum(sizes - 1, 1))
    size, first = sizes[stratum], (np.cumsum(sizes) - sizes)[stratum]
    # NumPy keeps RandomState's stream the same in every version, unlike Generator's.
    random = np.random.RandomState([seed, stream])
    draws = np.empty((replicates, clusters), dtype=np.uint8)
    for row in draws:
        drawn = first + (random.random_sample(len(size)) * size).astype(np.intp)
        row[:] = np.bincount(drawn, minlength=clusters)
    return np.ascontiguousarray(draws.T)


def _rescaling(sizes: np.ndarray) -> np.ndarray:
    """n / (n − 1), and 1 for a lone cluster, which every replicate keeps."""
    return sizes / np.maximum(sizes - 1, 1)


class NoReplicates:
    factors = np.empty(0)

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray:
        return by_cluster.sum(axis=0, keepdims=True)

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        return np.empty(0, dtype=np.intp), self.factors


class Jackknife:
    """Drop each cluster in turn, by subtraction from its stratum's total.

    Dropping any cluster that has none of the domain's women gives the same totals within a
    stratum, so one replicate stands for all of those.
    """

    def __init__(self, stratum: np.ndarray, clusters: np.ndarray) -> None:
        """`stratum` is that of every cluster of the design, and `clusters` are the domain's."""
        strata, self._firsts, position, present = np.unique(
            stratum[clusters], return_index=True, return_inverse=True, return_counts=True
        )
        sizes = np.bincount(stratum)[strata]
        absent = sizes - present
        self._design = stratum, clusters, strata[absent > 0]
        self._stratum = np.concatenate([position, np.flatnonzero(absent)])
        self._rescaling = _rescaling(sizes)[self._stratum, None]
        self._lone = 1 + np.flatnonzero(sizes[self._stratum] == 1)
        stands_for = np.concatenate([np.ones(len(position)), absent[absent > 0]])
        self.factors = stands_for * ((sizes - 1) / sizes)[self._stratum]

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray:
        by_stratum = np.add.reduceat(by_cluster, self._firsts, axis=0)
        totals = np.empty((1 + len(self._stratum), by_cluster.shape[1]))
        totals[0] = by_stratum.sum(axis=0)
        # In this order, a cell found only in the dropped cluster comes to exactly zero.
        replicates = np.take(by_stratum, self._stratum, axis=0, out=totals[1:], mode="clip")
        replicates[: len(by_cluster)] -= by_cluster
        replicates *= self._rescaling
        replicates += (totals[0] - by_stratum)[self._stratum]
        totals[self._lone] = totals[0]
        return totals

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        stratum, clusters, in_part = self._design
        sizes = np.bincount(stratum)
        stand_ins = np.zeros_like(sizes)
        stand_ins[in_part] = 1 + len(clusters) + np.arange(len(in_part))
        rows = stand_ins[stratum]
        rows[clusters] = 1 + np.arange(len(clusters))
        return rows, (1 - 1 / sizes[stratum]) * (rows > 0)


class Linearized(Jackknife):
    """Taylor's linearization, as the limit of a jackknife that takes ever less of each cluster.

    Each replicate is moved both ways, which cancels the curvature of the figure.
    """

    def __init__(self, stratum: np.ndarray, clusters: np.ndarray) -> None:
        super().__init__(stratum, clusters)
        self.factors = self._both_ways(self.factors)

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray:
        totals = super().__call__(by_cluster)
        nudges = _NUDGE * (totals[1:] - totals[0])
        return np.vstack([totals[0], totals[0] + nudges, totals[0] - nudges])

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        rows, factors = super().in_design()
        return np.append(rows, _after(rows, len(self._stratum))), self._both_ways(factors)

    @staticmethod
    def _both_ways(factors: np.ndarray) -> np.ndarray:
        return np.tile(factors / (2 * _NUDGE**2), 2)


class AsDhs:
    """The errors of DHS reports, which treat rates in one way and other figures in another.

    A rate has a jackknife over the domain's own clusters, as one stratum. Any other figure is
    linearized within the survey's strata. Totals get both sets of replicates, one after the other.
    """

    def __init__(self, stratum: np.ndarray, clusters: np.ndarray) -> None:
        one_stratum = 1 + np.arange(len(stratum))  # every other cluster is alone, so adds nothing
        one_stratum[clusters] = 0
        self._both = Jackknife(one_stratum, clusters), Linearized(stratum, clusters)
        self.factors = self._apart(*(each.factors for each in self._both))

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray:
        return np.vstack([self._both[0](by_cluster), self._both[1](by_cluster)[1:]])

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        rows, factors = _one_after_the_other(self._both)
        return rows, self._apart(*factors)

    @staticmethod
    def _apart(of_rates: np.ndarray, of_others: np.ndarray) -> np.ndarray:
        return np.block([[of_rates, 0 * of_others], [0 * of_rates, of_others]])


def _one_after_the_other(
    both: tuple[Replicator, Replicator],
) -> tuple[np.ndarray, list[np.ndarray]]:
    """`in_design` for totals that hold the first's replicates and then the second's."""
    (first, its_factors), (second, factors) = (each.in_design() for each in both)
    return np.append(first, _after(second, both[0].factors.shape[-1])), [its_factors, factors]


def _after(rows: np.ndarray, replicates: int) -> np.ndarray:
    """Where these rows lie behind so many other replicates. Row 0 is still the sample."""
    return rows + replicates * (rows > 0)


class Bootstrap:
    """Rao and Wu's (1988) rescaled bootstrap, as a matrix product."""

    def __init__(self, draws: np.ndarray, rescaling: np.ndarray, clusters: np.ndarray) -> None:
        self._draws, self._rescaling, self._clusters = draws, rescaling, clusters
        self.factors = np.full(draws.shape[1], 1 / draws.shape[1])
        self._step = _BLOCK // draws.shape[1]
        self._first_block = self._weights(0)  # usually the only one

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray:
        cells = by_cluster.T
        replicates = cells[:, : self._step] @ self._first_block
        for first in range(self._step, len(by_cluster), self._step):
            replicates += cells[:, first : first + self._step] @ self._weights(first)
        return np.column_stack([by_cluster.sum(axis=0), replicates]).T

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        return 1 + np.arange(len(self.factors)), self.factors

    def _weights(self, first: int) -> np.ndarray:
        clusters = self._clusters[first : first + self._step]
        return self._draws[clusters] * self._rescaling[clusters, None]


def one_thread_for_products() -> AbstractContextManager[object]:
    """Threads gain little on these small products, and stall when another process has a core."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


class Independent:
    """One of two independent surveys: it varies in its own replicates and rests in the other's."""

    def __init__(self, both: tuple[Replicator, Replicator], which: int) -> None:
        self._both, self._own = both, both[which]
        self.factors = np.hstack([replicator.factors for replicator in both])
        sizes = [replicator.factors.shape[-1] for replicator in both]
        first = 1 + which * sizes[0]
        self._rows = np.zeros(1 + sum(sizes), dtype=np.intp)
        self._rows[first : first + sizes[which]] = 1 + np.arange(sizes[which])

    def __call__(self, by_cluster: np.ndarray) -> np.ndarray:
        return self._own(by_cluster)[self._rows]

    def in_design(self) -> tuple[np.ndarray, np.ndarray]:
        rows, factors = _one_after_the_other(self._both)
        return rows, np.hstack(factors)


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """Replicated `top / bottom`; NaN where the sample itself has no denominator."""
    return held(top / np.where(bottom > 0, bottom, np.nan))


def held(values: np.ndarray) -> np.ndarray:
    """Where a replicate has lost every case of a cell, keep the sample's own value there."""
    return np.where(np.isfinite(values), values, values[0])
