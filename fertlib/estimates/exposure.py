"""Births and years lived in a window, by five-year age group: the parts of every rate."""

from collections.abc import Callable
from typing import Self, TypeVar

import numpy as np

from fertlib.equations import Values
from fertlib.equations.birth_intervals import cumulative_fertility
from fertlib.errors import MissingDataError
from fertlib.estimates import flags
from fertlib.estimates.domain import Domain
from fertlib.estimates.replication import ratio
from fertlib.survey import doubts
from fertlib.survey.doubts import FEW_WOMEN
from fertlib.survey.record import Survey

T = TypeVar("T")
GROUP_MONTHS = 60
_USUAL_AGES = range(15, 49, 5)


class Window:
    """From month `first` to month `last`, both included; each may differ between women."""

    def __init__(self, domain: Domain, first: Values, last: Values, ages: range | None) -> None:
        ages = named_ages(domain, ages)
        _require_births_since(domain, first)
        self.domain, self.ages = domain, ages
        self._born = domain.women["born"]
        self._first = np.broadcast_to(first, self._born.shape)
        self._last = np.broadcast_to(last, self._born.shape)
        woman, group, months = self._spells()
        lived = months * all_women_factor(domain, woman) / 12
        self._spell = woman, group, months
        self.years = domain.total(woman, group, len(ages), lived)
        self.women = np.bincount(group, minlength=len(ages))
        self.unweighted_years = np.bincount(group, months, minlength=len(ages)) / 12
        self.flag = flags.for_total_rate(self.unweighted_years, self.women)
        self._birth, self._birth_group = self._births_within()

    @classmethod
    def before_interview(cls, domain: Domain, months: int, ages: range | None) -> Self:
        """Months 1 to `months` before each interview, for rates that will be summed to a TFR."""
        interview = domain.women["interview"]
        return cls(domain, interview - months, interview - 1, ages).checked()

    def checked(self) -> Self:
        """Warn of age groups that cannot give a rate, or cannot give its error."""
        remarks = self.domain.remarks
        labels = np.array([age_label(age) for age in self.ages])
        lacking = self.years[0] == 0
        if lacking.any():
            # Each group of a table by age lacks other ages, and one sentence serves them all.
            several = self.domain.grouping and lacking.sum() > 1
            which = "in some age groups" if several else f"aged {', '.join(labels[lacking])}"
            sentence = (
                f"No woman was {which} in the window, so there is no rate at those ages and no "
                "TFR; narrow the ages to leave them out"
            )
            remarks.warn(sentence)
            by_design = lacking.sum() > 1 or self.domain.survey.age_limits[0] >= 20 * 12
            if by_design and self.unweighted_years.sum() >= flags.FEWEST_YEARS:
                years, starts = self.domain.histories.age // 12, np.array(self.ages)
                edges = (starts < years.min()) | (starts + 3 > years.max())
                in_part = labels[edges & (np.ptp(years) > 0)]  # of one age, it is a worked example
                remarks.doubt(sentence, doubts.AGES_LACKING, doubts.ALL_AGES, *in_part)
                remarks.explained = True
        if (sparse := ~lacking & ~self.years.all(axis=0)).any():
            remarks.warn(
                f"Women aged {', '.join(labels[sparse])} come from so few clusters that the "
                "standard errors miss some or all of their variation"
            )
        if not remarks.explained:
            self._doubt_partial_groups()
        return self

    def _doubt_partial_groups(self) -> None:
        youngest, past_oldest = (months // 12 for months in self.domain.survey.age_limits)
        if youngest > self.ages.start:
            self.domain.remarks.doubt(
                f"Women under {youngest} seem not to have been interviewed, so the rate at "
                f"{age_label(self.ages.start)} leans to that group's oldest years and is probably "
                "too high; narrow the ages to leave it out",
                doubts.AGES_LACKING,
                doubts.ALL_AGES,
                age_label(self.ages.start),
            )
        last = min(self.ages[-1], past_oldest - 5)
        if (oldest := self.domain.survey.oldest_age) < last + 3:
            self.domain.remarks.doubt(
                f"Women over {oldest} seem not to have been interviewed, so the rate at "
                f"{age_label(last)} leans to that group's youngest years and is probably too "
                "high; narrow the ages to leave it out",
                doubts.AGES_LACKING,
                doubts.ALL_AGES,
                age_label(last),
            )

    def cases(self, group: int | None = None) -> np.ndarray:
        """The women who lived some of the window in that age group, or in any."""
        woman, its_group, _ = self._spell
        return woman if group is None else woman[its_group == group]

    def entries(self) -> dict[str, np.ndarray]:
        """What the totals are sums of: each woman's years in an age group, and then each birth."""
        woman, group, months = self._spell
        years = np.append(months / 12, np.zeros(len(self._birth)))
        births = np.arange(len(years)) >= len(woman)
        woman = np.append(woman, self.domain.histories.mother[self._birth])
        weight = self.domain.women["weight"][woman]
        return {
            "woman": woman,
            "age": np.append(group, self._birth_group),
            "births": weight * births,
            "woman_years": weight * years * all_women_factor(self.domain, woman),
            "unweighted_births": (births & (weight > 0)).astype(int),
            "unweighted_woman_years": years,
        }

    def births(
        self, where: np.ndarray | None = None, kind: np.ndarray | None = None, kinds: int = 1
    ) -> np.ndarray:
        """Births by age, if given only those marked, and if given by `kind` along a last axis."""
        kept = slice(None) if where is None else where[self._birth]
        birth, cell = self._birth[kept], self._birth_group[kept] * kinds
        mother = self.domain.histories.mother[birth]
        if kind is None:
            return self.domain.total(mother, cell, len(self.ages))
        totals = self.domain.total(mother, cell + kind[birth], len(self.ages) * kinds)
        return totals.reshape(-1, len(self.ages), kinds)

    def rates(self, births: np.ndarray | None = None) -> np.ndarray:
        """Yearly rates of these totals by age, or of all births."""
        return ratio(self.births() if births is None else births, self.years)

    def tfr(self, births: np.ndarray | None = None) -> np.ndarray:
        return cumulative_fertility(self.rates(births))[:, -1]

    def _spells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each woman's months in each age group that she passes through."""
        origin = self._born + self.ages.start * 12
        start = np.maximum(self._first - origin, 0)
        stop = np.minimum(self._last + 1 - origin, len(self.ages) * GROUP_MONTHS)
        woman = np.flatnonzero((start < stop) & self.domain.included)
        start, stop = start[woman], stop[woman]
        spells = []
        while True:
            group = start // GROUP_MONTHS
            end = np.minimum(stop, (group + 1) * GROUP_MONTHS)
            spells.append((woman, group, end - start))
            going_on = np.flatnonzero(end < stop)
            if not len(going_on):
                woman, group, months = map(np.concatenate, zip(*spells, strict=True))
                return woman, group, months
            woman, start, stop = woman[going_on], end[going_on], stop[going_on]

    def _births_within(self) -> tuple[np.ndarray, np.ndarray]:
        mother, date = self.domain.histories.mother, self.domain.births["date"]
        birth = np.flatnonzero(date >= self._first[mother])
        mother, date = mother[birth], date[birth]
        group = (date - self._born[mother] - self.ages.start * 12) // GROUP_MONTHS
        kept = (date <= self._last[mother]) & (group >= 0) & (group < len(self.ages))
        return birth[kept], group[kept]


def ages_of(survey: Survey, asked: range | None) -> range:
    """The first age of each group: those asked for, or else those of 15–49 that were surveyed.

    A sum over less than ages 20–39 is no TFR, and is given only when it is asked for.
    """
    if asked is not None:
        return asked
    youngest, past_oldest = (months // 12 for months in survey.age_limits)
    # Where hardly any teenager has married, a sample of wives has none, and is still whole.
    first = 20 if youngest >= 20 and not survey.ever_married else 15
    return range(first, past_oldest - 1, 5) if youngest < 25 and past_oldest >= 40 else _USUAL_AGES


def named_ages(domain: Domain, asked: range | None) -> range:
    """As `ages_of`, with a flag that names them where the survey has chosen fewer than 15–49."""
    ages = ages_of(domain.survey, asked)
    if asked is None and ages != _USUAL_AGES:
        first, last = ages.start, ages[-1] + 4
        domain.remarks.doubt(
            f"{domain.survey.name} has only women aged {first}-{last}, so its total is the TFR at "
            f"{first}-{last}. Give ages {first}-{last} to surveys that you compare with it",
            doubts.OWN_AGES.format(first, last),
            doubts.ALL_AGES,
        )
    return ages


def _require_births_since(domain: Domain, first: Values) -> None:
    """Histories that are cut short still serve a window that they cover."""
    survey = domain.survey
    survey.require("fertility rates", doubts.RECENT_BIRTHS)
    if survey.listed_since is None:
        return
    uncovered = np.mean(survey.listed_since[domain.women.rows] > first)
    refusal = survey.unavailable.get(doubts.PARITY)
    mark = (doubts.INCOMPLETE_HISTORIES, doubts.RECENT_BIRTHS)
    if refusal and uncovered > FEW_WOMEN:
        domain.remarks.doubt("", *mark)  # for any percent that is given without the rates
        raise MissingDataError(f"{survey.name} cannot give rates for this window. {refusal}")
    if uncovered:
        said = (doubt.sentence for doubt in survey.doubts if doubt.flag == mark[0])
        domain.remarks.doubt(refusal or next(said), *mark)


def all_women_factor(domain: Domain, woman: np.ndarray) -> Values:
    """How many women of any marital status each of these stands for."""
    survey = domain.survey
    if not survey.ever_married:
        return 1.0
    own = "_".join(["all_women_factor", *domain.grouping])
    if survey.has(own):
        return domain.women[own][woman]
    if not survey.has("all_women_factor"):
        raise MissingDataError(
            f"{survey.name} holds only ever-married women and no all-women factors, so its rates "
            "would be too high. Give the proportions ever married by age (--proportions-married)."
        )
    domain.remarks.doubt(
        f"There is no all-women factor made for {' × '.join(domain.grouping)}, so the one for "
        "the whole sample is used and the rates are approximate",
        doubts.APPROXIMATE_FACTORS,
        "all_women_factor",
    )
    return domain.women["all_women_factor"][woman]


def if_rates_allowed(domain: Domain, rates: Callable[[], T]) -> T | None:
    """For an indicator that has other measures to give when all-women rates cannot be had."""
    try:
        return rates()
    except MissingDataError as error:
        domain.remarks.warn(f"{error} The fertility rates are left out")
        return None


def age_label(first_age: int) -> str:
    return f"{first_age}-{first_age + 4}"
