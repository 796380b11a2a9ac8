"""Women's lives, month by month, all women at once.

A first union comes at a skewed age from 12 on, and may end and be replaced; nobody conceives
outside one. The chance of conceiving differs between women, peaks at 20–28 and stops at her age of
sterility. A pregnancy is lost after 2–7 months, more often with age, or ends after 9 in a child or
twins. Months without ovulation follow, cut short if the child dies. Children die only before five,
two thirds of them in the first year, and are replaced.

Her desired size is her own level, plus the trend of the last 20 years, plus up to one child either
way that she draws again when she rethinks. If she settles, then from some age on she wants no more
than the children that she has. A woman who is ready to use contraception starts within months of
wanting to stop or wait. It can fail, and she can give up and start again.
"""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from fertlib.simulation.chance import Chance, curve, whole
from fertlib.simulation.sample import NEVER, Rows, Women
from fertlib.simulation.scenarios import Dials
from fertlib.survey.record import Wanted

GESTATION = 9
MAX_BIRTHS = 20  # as many as a DHS birth history holds
TREND_MONTHS = 20 * 12  # before this, desires and readiness were level

# Monthly chances.
_UNION_ENDS, _NEW_UNION, _STARTS_USING = 0.0008, 0.012, 0.25

_AGES = np.arange(70 * 12) / 12
_FECUNDABILITY_BY_AGE = curve({12: 0, 15: 0.4, 20: 1, 28: 1, 35: 0.52, 42: 0.22, 50: 0}, _AGES)
_LOSS_BY_AGE = curve({30: 1, 45: 2}, _AGES)
# Quantiles, in months or in means.
_MONTH_OF_LOSS = {0: 2, 0.75: 4, 1: 8}
_AGE_AT_DEATH = {0: 0, 0.33: 1, 0.68: 12, 0.84: 24, 1: 60}
_POSTPARTUM = {0: 0.1, 0.5: 0.9, 1: 2.1}


@dataclass(frozen=True, eq=False)
class Lives(Rows):
    """Where each woman stands at the end of a month."""

    in_union: np.ndarray
    second_thought: np.ndarray  # added to her desire, and drawn again when she rethinks
    using: np.ndarray
    conceived: np.ndarray  # the month her latest pregnancy began
    pregnancy_ends: np.ndarray  # NEVER unless she is pregnant
    pregnancy_wanted: np.ndarray
    fertile_from: np.ndarray
    waits_until: np.ndarray
    parity: np.ndarray
    living: np.ndarray
    next_death: np.ndarray
    # A column for each child, oldest first.
    child_born: np.ndarray
    child_dies: np.ndarray
    child_wanted: np.ndarray


def live(women: Women, dials: Dials, months: tuple[int, ...], chance: Chance) -> list[Lives]:
    """Their lives as they stand in each of `months`."""
    lives = _begin(women, chance)
    moments = []
    for month in range(min(int(women.first_union[0]), months[0]), months[-1] + 1):
        # Nothing happens before a first union. Slices are views, so `lives` is updated in place.
        married = slice(np.searchsorted(women.first_union, month, side="right"))
        _Month(women[married], lives[married], dials, month, chance.within(month)).pass_by()
        if month in months:
            moments.append(deepcopy(lives))
    return moments


def desired_size(women: Women, lives: Lives, dials: Dials, month: int) -> np.ndarray:
    drift = dials.desire_trend * _decades(month)
    desired = np.maximum(whole(women.desire + lives.second_thought + drift), 1)
    return np.where(women.settles_from <= month, np.minimum(desired, lives.living), desired)


def is_ready(women: Women, share: float, dials: Dials, month: int) -> np.ndarray:
    """Who would use contraception in that month, if `share` of average women would at month 0."""
    return women.reluctance < share * (1 + dials.use_trend * _decades(month))


def knows_sterile(women: Women, month: int) -> np.ndarray:
    """It takes her five barren years to find out."""
    return np.maximum(women.sterile_from, women.first_union) + 60 <= month


def _decades(month: int) -> float:
    return max(month, -TREND_MONTHS) / 120


def _second_thought(who: np.ndarray, chance: Chance) -> np.ndarray:
    return 2 * chance.uniform("second thought", who) - 1


def _begin(women: Women, chance: Chance) -> Lives:
    count = len(women.id)
    return Lives(
        in_union=np.zeros(count, bool),
        second_thought=_second_thought(women.id, chance),
        using=np.zeros(count, bool),
        conceived=np.full(count, -NEVER, np.int32),
        pregnancy_ends=np.full(count, NEVER, np.int32),
        pregnancy_wanted=np.zeros(count, np.int8),
        fertile_from=np.full(count, -NEVER, np.int32),
        waits_until=np.full(count, -NEVER, np.int32),
        parity=np.zeros(count, np.int32),
        living=np.zeros(count, np.int32),
        next_death=np.full(count, NEVER, np.int32),
        child_born=np.full((count, MAX_BIRTHS), NEVER, np.int16),
        child_dies=np.full((count, MAX_BIRTHS), NEVER, np.int16),
        child_wanted=np.zeros((count, MAX_BIRTHS), np.int8),
    )


@dataclass(frozen=True)
class _Month:
    women: Women
    lives: Lives
    dials: Dials
    now: int
    chance: Chance

    def pass_by(self) -> None:
        self.end_pregnancies()
        self.bury_children()
        self.change_unions()
        self.change_minds()
        stopping = self.lives.living >= desired_size(self.women, self.lives, self.dials, self.now)
        waiting = ~stopping & (self.now < self.lives.waits_until)
        self.choose_contraception(stopping, waiting)
        self.conceive(stopping, waiting)

    def end_pregnancies(self) -> None:
        women, lives = self.women, self.lives
        ending = np.flatnonzero(lives.pregnancy_ends == self.now)
        lives.pregnancy_ends[ending] = NEVER
        lives.fertile_from[ending] = self.now + 2
        mothers = ending[lives.conceived[ending] == self.now - GESTATION]
        who = women.id[mothers]
        # The better off breastfeed for less long.
        mean = self.dials.postpartum_months * (1 - 0.15 * women.standing[mothers])
        rest = whole(mean * self.chance.spread("postpartum", who, _POSTPARTUM) + 0.5)
        lives.fertile_from[mothers] = self.now + np.maximum(rest, 1)
        lives.waits_until[mothers] = self.now + women.wished_wait[mothers]
        self.add_child(mothers, "child")
        self.add_child(mothers[self.chance.happens("twins", who, self.dials.twins)], "twin")

    def add_child(self, mothers: np.ndarray, which: str) -> None:
        if not len(mothers):
            return
        lives, who = self.lives, self.women.id[mothers]
        risk = self.dials.child_mortality * (1 - 0.25 * self.women.standing[mothers])
        lifespan = whole(self.chance.spread(f"{which}'s age at death", who, _AGE_AT_DEATH))
        dies = np.where(self.chance.happens(f"{which} dies", who, risk), self.now + lifespan, NEVER)
        place = mothers, lives.parity[mothers]
        lives.child_born[place] = self.now
        lives.child_dies[place] = dies
        lives.child_wanted[place] = lives.pregnancy_wanted[mothers]
        lives.parity[mothers] += 1
        lives.living[mothers] += 1
        lives.next_death[mothers] = np.minimum(lives.next_death[mothers], dies)

    def bury_children(self) -> None:
        lives = self.lives
        bereaved = np.flatnonzero(lives.next_death == self.now)
        deaths = lives.child_dies[bereaved]
        lives.living[bereaved] -= (deaths == self.now).sum(axis=1, dtype=np.int32)
        lives.next_death[bereaved] = np.where(deaths > self.now, deaths, NEVER).min(axis=1)
        # Losing the youngest ends both breastfeeding and the wish to wait.
        weaned = bereaved[lives.child_dies[bereaved, lives.parity[bereaved] - 1] == self.now]
        lives.fertile_from[weaned] = np.minimum(lives.fertile_from[weaned], self.now + 2)
        lives.waits_until[weaned] = self.now

    def change_unions(self) -> None:
        in_union = self.lives.in_union
        risk = np.where(in_union, _UNION_ENDS, _NEW_UNION)
        in_union ^= self.chance.happens("union", self.women.id, risk)
        in_union |= self.women.first_union == self.now

    def change_minds(self) -> None:
        if self.dials.mind_changes:
            rethinks = self.chance.happens("rethinks", self.women.id, self.dials.mind_changes / 12)
            who = self.women.id[rethinks]
            self.lives.second_thought[rethinks] = _second_thought(who, self.chance)

    def choose_contraception(self, stopping: np.ndarray, waiting: np.ndarray) -> None:
        women, lives, dials = self.women, self.lives, self.dials
        willing = stopping & is_ready(women, dials.limiting_use, dials, self.now)
        willing |= waiting & is_ready(women, dials.spacing_use, dials, self.now)
        willing &= lives.in_union & (lives.pregnancy_ends == NEVER)
        willing &= ~knows_sterile(women, self.now)
        lives.using[~willing] = False
        rows = np.flatnonzero(willing)
        risk = np.where(lives.using[rows], dials.discontinuation, _STARTS_USING)
        lives.using[rows] ^= self.chance.happens("contraception", women.id[rows], risk)

    def conceive(self, stopping: np.ndarray, waiting: np.ndarray) -> None:
        women, lives, dials = self.women, self.lives, self.dials
        fertile = (lives.fertile_from <= self.now) & (self.now < women.sterile_from)
        free = lives.in_union & (lives.pregnancy_ends == NEVER) & (lives.parity < MAX_BIRTHS - 1)
        rows = np.flatnonzero(fertile & free)
        age = self.now - women.born[rows]
        risk = dials.fecundability * women.fecundity[rows] * _FECUNDABILITY_BY_AGE[age]
        risk *= np.where(lives.using[rows], dials.failure, 1.0)
        conceives = self.chance.happens("conceives", women.id[rows], risk)
        rows, age = rows[conceives], age[conceives]
        lost = self.chance.happens("loss", women.id[rows], dials.fetal_loss * _LOSS_BY_AGE[age])
        lost_after = whole(self.chance.spread("month of loss", women.id[rows], _MONTH_OF_LOSS))
        lives.conceived[rows] = self.now
        lives.pregnancy_ends[rows] = self.now + np.where(lost, lost_after, GESTATION)
        lives.pregnancy_wanted[rows] = np.where(
            stopping[rows], Wanted.NO_MORE, np.where(waiting[rows], Wanted.LATER, Wanted.THEN)
        )
        lives.using[rows] = False
