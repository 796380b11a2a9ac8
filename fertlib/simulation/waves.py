"""Rounds of interviews: one survey, several independent ones, or a panel."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io import read_readable
from fertlib.limits import MAX_SIMULATED_WOMEN
from fertlib.simulation.chance import Chance
from fertlib.simulation.codebook import GROUPINGS
from fertlib.simulation.interview import Interview
from fertlib.simulation.lives import TREND_MONTHS, Lives, live
from fertlib.simulation.recode import group_codes, labelled, recode, with_group_labels
from fertlib.simulation.sample import Women, draw_women
from fertlib.simulation.scenarios import Dials, number_within
from fertlib.simulation.truth import true_values
from fertlib.survey.record import Survey, year_of

DESIGNS = ("one", "two", "panel")
DEFAULT_WOMEN, MIN_WOMEN = 10_000, 100


@dataclass(frozen=True, eq=False)
class Wave:
    """One round of interviews."""

    interview: Interview

    @cached_property
    def table(self) -> pd.DataFrame:
        return recode(self.interview)

    @cached_property
    def survey(self) -> Survey:
        name = f"Simulated {year_of(int(self.table['v008'].median()))}"
        return read_readable(with_group_labels(self.table), name=name)[0]

    def truth(self, by: str | None = None, months: int | None = None) -> pd.DataFrame:
        women, lives, month = self.interview.women, self.interview.lives, self.interview.month
        if by is None:
            return true_values(women, lives, month, months)
        groups = labelled(group_codes(women)[GROUPINGS[by]], GROUPINGS[by])
        members = {label: np.asarray(groups == label) for label in groups.categories}
        tables = {k: true_values(women[m], lives[m], month, months) for k, m in members.items()}
        return pd.concat(tables, names=[by]).reset_index(by).reset_index(drop=True)


def run_waves(
    dials: Dials, women: int, seed: int, design: str, rounds: int = 1
) -> tuple[Wave, ...]:
    """The design's rounds of interviews, the latest first."""
    women = number_within("women", women, MIN_WOMEN, MAX_SIMULATED_WOMEN)
    chance = Chance(str(number_within("seed", seed, 0, 2**32 - 1)))
    if design not in DESIGNS:
        raise FertlibError(f"design must be one of {', '.join(DESIGNS)}, not {design!r}.")
    # The population does not change before its trends begin, so no round is set earlier.
    most = TREND_MONTHS // dials.gap_months + 1
    rounds = number_within(f"rounds, {dials.gap_months} months apart,", rounds, 1, most)
    if design != "one" and rounds > 2:
        raise FertlibError(f"The design '{design}' has two rounds. For {rounds}, leave design out.")
    if design == "panel":
        return _follow(dials, women, (-dials.gap_months, 0), chance)
    waves = _follow(dials, women, (0,), chance)
    for back in range(1, 2 if design == "two" else rounds):
        chance = chance.within("earlier")
        waves += _follow(dials, women, (-back * dials.gap_months,), chance)
    return waves


def _follow(dials: Dials, count: int, months: tuple[int, ...], chance: Chance) -> tuple[Wave, ...]:
    women, moments = _population(dials, count, months, chance)
    return tuple(
        Wave(Interview(women, lives, dials, month, chance.within(f"interview {month}")))
        for month, lives in zip(months, moments, strict=True)
    )[::-1]


# A notebook asks for the same women alone, with an earlier survey, and for their truth.
@lru_cache(maxsize=2)
def _population(
    dials: Dials, count: int, months: tuple[int, ...], chance: Chance
) -> tuple[Women, list[Lives]]:
    women = draw_women(dials, count, months, chance.within("sample"))
    return women, live(women, dials, months, chance.within("life"))
