"""The life table of one cohort's wait for its next birth, and how far it can be trusted."""

from typing import Any

import numpy as np

from fertlib.equations import birth_intervals as equations
from fertlib.estimates import flags
from fertlib.estimates.confidence import SHARE, Limits
from fertlib.estimates.domain import Domain, Row

# Few births come after four years. From there, B is carried up to a year past the last woman seen.
_FLAT_FROM, _CARRIED = 48, 12
_LARGEST_STEP = 1 / 25  # what one birth does in the smallest cohort that DHS would print


class Cohort:
    """`months` runs to the birth or, for the censored, to the end of observation."""

    def __init__(
        self,
        woman: np.ndarray,
        months: np.ndarray,
        gave_birth: np.ndarray,
        horizon: int,
        flag: str,
        dimensions: dict[str, Any],
    ) -> None:
        self.woman, self._flag, self._dimensions = woman, flag, dimensions
        birth = gave_birth & (months < horizon)
        # B moves only in months with births, so the table has those, and one for all that follows.
        steps = np.append(np.flatnonzero(np.bincount(months[birth])), horizon)
        self._steps_before = np.searchsorted(steps, np.arange(horizon + 1))
        self._cells = 2 * len(steps)
        self._cell = self._steps_before[np.minimum(months, horizon)] + len(steps) * ~birth
        counts = np.bincount(self._cell, minlength=self._cells)
        unweighted = _life_table(counts)
        # Late in a censored table, one birth among the few still at risk can move B a long way.
        one_birth = np.diff(unweighted) / np.maximum(counts[: len(steps)], 1)
        self._sound_until = steps[one_birth > _LARGEST_STEP].min(initial=horizon)
        followed = int((months + birth).max(initial=0))
        self._known = followed + 1 + _CARRIED * (followed >= _FLAT_FROM) if followed else 0
        if unweighted[-1] == 1:
            self._known = horizon + 1

    def birth_function(self, domain: Domain) -> np.ndarray:
        """Replicated B(0) to B(horizon); NaN where the cohort has been censored away."""
        at_steps = _life_table(domain.total(self.woman, self._cell, self._cells))
        cumulative = at_steps[:, self._steps_before]
        cumulative[:, self._known :] = np.nan
        return cumulative

    def row(
        self, domain: Domain, measure: str, values: np.ndarray, month: int, limits: Limits = SHARE
    ) -> Row:
        """For a measure that draws on the life table up to `month`."""
        n = len(self.woman)
        flag = flags.for_cases(n) or (flags.FEW if month > self._sound_until else "")
        return domain.row(measure, values, n, flag, self._flag, limits=limits, **self._dimensions)


def _life_table(totals: np.ndarray) -> np.ndarray:
    """B, from the births and then the censored at each step."""
    steps = totals.shape[-1] // 2
    births, censored = totals[..., :steps], totals[..., steps:]
    exposed = equations.at_risk(births, censored)
    return equations.birth_function(equations.birth_probability(births, exposed))
