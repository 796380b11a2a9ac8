"""Who is drawn: strata, clusters and weights, and what each woman brings to her life.

Time is counted in months from her (later) interview, so the past is negative. A woman's standing
comes from her stratum, her cluster and herself. With more of it she has more schooling and wealth,
a later union, a smaller desired family, readier use of contraception, shorter breastfeeding and
fewer child deaths.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fertlib.simulation.chance import Chance, curve, whole
from fertlib.simulation.scenarios import Dials

YOUNGEST, PAST_OLDEST = 15 * 12, 50 * 12
NEVER = 10_000  # a month that no life reaches
FIELDWORK_MONTHS = 4

# Region: shares of the population in its towns and in its countryside, and its mean standing.
REGIONS = {
    "Capital": (0.14, 0.02, 0.45),
    "Coast": (0.09, 0.11, 0.2),
    "Plains": (0.09, 0.21, 0.0),
    "Highlands": (0.05, 0.17, -0.25),
    "Drylands": (0.03, 0.09, -0.45),
}
_STRATUM_SHARE = np.array([share for region in REGIONS.values() for share in region[:2]])
_STRATUM_STANDING = np.array([r[2] + place for r in REGIONS.values() for place in (0.45, -0.3)])
STRATA = len(_STRATUM_SHARE)

# Cohorts shrink by about 2% with each year of age.
_GROWTH_PER_MONTH = 1.0017
_ACCESS = {-2.0: 0.1, -1: 0.3, 0: 1, 1: 3.3, 2: 10}  # by standing
# Quantiles; the wait runs from age 12, in medians, and its tail never marries.
_WAIT_FOR_UNION = {0: 0.15, 0.1: 0.45, 0.25: 0.7, 0.5: 1, 0.75: 1.4, 0.9: 1.9, 0.97: 2.8, 1: 9}
_AGE_AT_STERILITY = {0: 12, 0.02: 20, 0.045: 30, 0.14: 35, 0.4: 40, 0.8: 45, 1: 50}
_AGE_AT_SETTLING: dict[float, float] = {0: 20, 1: 45}
_RELATIVE_FECUNDITY = {0: 0.25, 0.1: 0.5, 0.5: 0.95, 0.9: 1.55, 1: 1.95}


@dataclass(frozen=True, eq=False)
class Rows:
    """Arrays with one row for each woman, which can be cut down together."""

    def __getitem__(self, which: slice | np.ndarray) -> Self:
        return type(self)(*(column[which] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Women(Rows):
    """All who live in the sampled households, interviewed or not, in order of first union."""

    id: np.ndarray
    cluster: np.ndarray
    stratum: np.ndarray  # twice the region, plus 1 in the countryside
    weight: np.ndarray  # a whole number, so that sums of weights are exact
    fieldwork_month: np.ndarray
    standing: np.ndarray  # social and economic, around 0 with a spread near 1
    education: np.ndarray
    wealth: np.ndarray
    born: np.ndarray
    first_union: np.ndarray
    sterile_from: np.ndarray
    fecundity: np.ndarray  # relative to the average woman's
    desire: np.ndarray  # her desired size at month 0, before rounding down
    settles_from: np.ndarray  # from this month she wants no more, however few children she has
    reluctance: np.ndarray  # she is ready to use contraception when the dial is above this
    wished_wait: np.ndarray  # months she would like from a birth to the next conception

    def of_age(self, month: int) -> np.ndarray:
        return (month - self.born >= YOUNGEST) & (month - self.born < PAST_OLDEST)

    def interviewed(self, month: int, dials: Dials) -> np.ndarray:
        return self.of_age(month) & ((self.first_union <= month) | (not dials.ever_married))


def draw_women(dials: Dials, interviews: int, months: tuple[int, ...], chance: Chance) -> Women:
    """Enough women for that many interviews in the last of `months`, and all of age in the rest."""
    clusters = max(round(interviews / dials.cluster_size), 2 * STRATA)
    listed = interviews
    while True:
        women = _list_women(dials, listed, clusters, months, chance)
        eligible = np.flatnonzero(women.interviewed(months[-1], dials))
        if len(eligible) >= interviews:
            break
        listed += listed // 2
    women = women[: eligible[interviews - 1] + 1]
    return women[np.argsort(women.first_union, kind="stable")]


def _list_women(
    dials: Dials, count: int, clusters: int, months: tuple[int, ...], chance: Chance
) -> Women:
    who, places = np.arange(count), np.arange(clusters)
    strata, weights = _design(clusters, chance)
    cluster = whole(chance.uniform("cluster", who) * clusters)

    def local(purpose: str) -> np.ndarray:
        return chance.bell(f"local {purpose}", places)[cluster]

    standing = _STRATUM_STANDING[strata[cluster]] + 0.45 * local("standing")
    standing += 0.65 * chance.bell("standing", who)
    born = months[-1] - _ages(who, months[-1] - months[0], chance)
    cohort_median = dials.union_age + dials.union_trend * (born + 20 * 12) / 120
    years_to_union = np.maximum(cohort_median - 12, 3) * (1 + 0.17 * standing)
    years_to_union *= chance.spread("union", who, _WAIT_FOR_UNION)
    taste = 0.25 * chance.bell("desire", who) + 0.08 * local("desire") - 0.18 * standing
    # Access multiplies her odds of being ready, so that a dial of 0 is nobody and 1 is everybody.
    access = curve(_ACCESS, standing + 0.3 * local("access"))
    luck = chance.uniform("reluctance", who)
    settling = born + whole(12 * chance.spread("age at settling", who, _AGE_AT_SETTLING))
    return Women(
        id=who,
        cluster=cluster,
        stratum=strata[cluster],
        weight=weights[cluster],
        fieldwork_month=whole(chance.uniform("fieldwork", places) * FIELDWORK_MONTHS)[cluster],
        standing=standing,
        education=np.digitize(standing + 0.6 * chance.bell("school", who), [-0.7, 0.25, 1.4]),
        wealth=np.digitize(standing + 0.45 * chance.bell("wealth", who), [-0.9, -0.28, 0.27, 0.9]),
        born=born,
        first_union=born + whole(12 * (12 + years_to_union)),
        sterile_from=born + whole(12 * chance.spread("sterility", who, _AGE_AT_STERILITY)),
        fecundity=chance.spread("fecundity", who, _RELATIVE_FECUNDITY),
        desire=dials.desired_size * (1 + taste) + 0.5,
        settles_from=np.where(chance.happens("settles", who, dials.settles), settling, NEVER),
        reluctance=luck / (luck + access * (1 - luck)),
        wished_wait=whole(chance.spread("wait", who, {0: 6, 0.5: 26, 1: 54})),
    )


def _design(clusters: int, chance: Chance) -> tuple[np.ndarray, np.ndarray]:
    """Each cluster's stratum and weight. Small strata are oversampled, as in real surveys."""
    # Two clusters each, then halfway between equal and proportional allocation.
    ends = np.cumsum((_STRATUM_SHARE + 1 / STRATA) / 2) * (clusters - 2 * STRATA)
    counts = 2 + np.diff(whole(ends + 0.5), prepend=0)
    strata = np.repeat(np.arange(STRATA), counts)
    # A cluster turns out larger or smaller than the sampling frame said.
    growth = 0.7 + 0.6 * chance.uniform("frame error", np.arange(clusters))
    weights = (_STRATUM_SHARE * clusters / counts)[strata] * growth
    return strata, np.floor(weights * 1e6).astype(np.int64)


def _ages(who: np.ndarray, extra_months: int, chance: Chance) -> np.ndarray:
    ages = np.arange(YOUNGEST, PAST_OLDEST + extra_months, dtype=np.int32)
    reached = np.cumsum(np.cumprod(np.full(len(ages), 1 / _GROWTH_PER_MONTH)))
    return ages[np.searchsorted(reached, chance.uniform("age", who) * reached[-1])]
