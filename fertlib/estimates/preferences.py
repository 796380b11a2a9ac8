"""Who wants no more children: one rule for every estimator (Casterline and El-Zeini, app. B)."""

from dataclasses import dataclass

import numpy as np

from fertlib.equations import Values
from fertlib.equations.unwanted_births import FETAL_LOSS
from fertlib.errors import MissingDataError
from fertlib.estimates.domain import Domain
from fertlib.estimates.options import number, require_switches
from fertlib.survey.record import MAX_IDEAL, NO, NOT_ASKED, YES, Preference, Survey, Wanted

_NEVER_REACHED = np.iinfo(np.int8).max
NEARLY_ALL = 0.9  # where fewer were asked a question, it went to a subsample


@dataclass
class Corrections:
    """Appendix B's three corrections."""

    impute_preference: bool = True  # B1
    correct_pregnancy: bool = True  # B2
    correct_child_deaths: bool = True  # B3
    fetal_loss: float = FETAL_LOSS

    def __post_init__(self) -> None:
        number("fetal_loss", self.fetal_loss, 0, 1)
        require_switches(**{name: on for name, on in vars(self).items() if name != "fetal_loss"})


class Preferences:
    """What each woman of a domain wants, as far as the file can say."""

    def __init__(self, domain: Domain, corrections: Corrections | None = None) -> None:
        self._domain, self._corrections = domain, corrections or Corrections()
        survey, women = domain.survey, domain.women
        self._stated = women["preference"]
        questions = ["preference"]
        self.pregnant = self._answered("pregnant", YES)
        if survey.has("ideal") and survey.has("alive"):
            questions.append("ideal")
            numeric = (women["ideal"] >= 0) & (women["ideal"] <= MAX_IDEAL)
            self._ideal = np.where(numeric, women["ideal"], _NEVER_REACHED)
            self._living = domain.histories.per_woman(domain.births["alive"] != NO)
        else:
            self._ideal = np.full(domain.histories.size, _NEVER_REACHED)
            self._living = domain.histories.parity
            domain.remarks.warn(
                f"{survey.name} lacks the ideal number of children or their survival, so women "
                "with no stated preference count as wanting more, and there is no correction "
                "for pregnancy or child deaths"
            )
        self.asked = self._within_subsample(questions)
        self._warn_of_unasked()

    def no_more(self) -> np.ndarray:
        """Today: a woman pregnant with her last wanted child still wants that child."""
        wanted_pregnancy = self._answered("pregnancy_wanted", Wanted.THEN, Wanted.LATER)
        return self._no_more(self._living) & ~(self._expecting_last() & wanted_pregnancy)

    def no_more_after_pregnancy(self) -> np.ndarray:
        """Once the pregnant women have given birth."""
        return self._no_more(self._living + self.pregnant)

    def chance_of_no_more_after_pregnancy(self) -> np.ndarray:
        """The same, less those who will lose their last wanted child before its birth."""
        lost = self._corrections.fetal_loss * self._expecting_last()
        return self.no_more_after_pregnancy() * (1 - lost)

    def bereaved(self, start: np.ndarray) -> np.ndarray:
        """Had her ideal number alive in month `start`, and deaths since have left her short."""
        domain, histories = self._domain, self._domain.histories
        if not (self._corrections.correct_child_deaths and domain.survey.has("alive")):
            return np.zeros(histories.size, dtype=bool)
        month = start[histories.mother]
        earlier = domain.births["date"] < month
        then = histories.per_woman(earlier & (last_month_alive(domain) >= month))
        now = histories.per_woman(earlier & (domain.births["alive"] != NO))
        return (then >= self._ideal) & (now < self._ideal)

    def _no_more(self, living: np.ndarray) -> np.ndarray:
        stated = self._stated == Preference.NO_MORE
        if not self._corrections.impute_preference:
            return stated
        return stated | ((self._stated != Preference.MORE) & (living >= self._ideal))

    def _expecting_last(self) -> np.ndarray:
        last = (self._stated == Preference.NO_MORE) & (self._ideal == self._living + 1)
        return self.pregnant & last & self._corrections.correct_pregnancy

    def _answered(self, question: str, *answers: int) -> np.ndarray:
        if self._domain.survey.has(question):
            return np.isin(self._domain.women[question], [int(answer) for answer in answers])
        return np.zeros(self._domain.histories.size, dtype=bool)

    def _within_subsample(self, questions: list[str]) -> np.ndarray:
        """Leaving out women who skipped for being single would give married women's rates."""
        domain, name = self._domain, self._domain.survey.name
        asked = np.any([domain.women[question] != NOT_ASKED for question in questions], axis=0)
        skipped = self._answered("in_union", NO) & ~asked
        if not skipped.any():
            return asked
        if _shares_asked(domain.survey, questions)[0] >= NEARLY_ALL:
            domain.remarks.warn(
                f"{name}: Women out of union who were asked nothing of their preferences count as "
                "wanting more"
            )
            return asked | skipped
        if skips_single_women(domain.survey, questions):
            raise MissingDataError(
                f"{name} asked about preferences in a subsample, and there mostly of women in "
                "union, so its single women cannot be told from the rest. Keep only that subsample "
                "in the file."
            )
        return asked

    def _warn_of_unasked(self) -> None:
        survey, warn = self._domain.survey, self._domain.remarks.warn
        if not self.asked.all():
            warn(f"{survey.name}: Women who were asked nothing of their preferences are left out")
        # Women out of union often skip the question; for those in one, it marks a subsample.
        in_union = self._answered("in_union", YES) & self.asked
        if np.count_nonzero(in_union & (self._stated != NOT_ASKED)) < NEARLY_ALL * in_union.sum():
            warn(
                f"{survey.name}: Over a tenth of women in union were not asked whether they want "
                "more, so their ideal number stands in. If the question went to a subsample, "
                "keep only that subsample in the file"
            )
        needed = ["pregnant", "pregnancy_wanted"] if self.pregnant.any() else ["pregnant"]
        if self._corrections.correct_pregnancy and not all(map(survey.has, needed)):
            warn(f"{survey.name} does not say who has a wanted pregnancy, so none is allowed for")


def skips_single_women(survey: Survey, questions: list[str]) -> bool:
    if not survey.has("in_union"):
        return False
    in_union, single = _shares_asked(survey, questions)
    return single < 0.75 * in_union


def _shares_asked(survey: Survey, questions: list[str]) -> tuple[float, float]:
    """Of the whole survey's women in union, and of the others; NaN where there are none."""
    asked = (survey.women[questions] != NOT_ASKED).any(axis=1)
    shares = asked.groupby(survey.women["in_union"]).mean()
    return float(shares.get(YES, np.nan)), float(shares.get(NO, np.nan))


def last_month_alive(domain: Domain) -> Values:
    """For each birth; infinite for a living child, and NaN for a death at an unknown age."""
    dead = domain.births["alive"] == NO
    if domain.survey.has("age_at_death"):
        return np.where(dead, domain.births["date"] + domain.births["age_at_death"], np.inf)
    if dead.any():
        domain.remarks.warn("With no ages at death, a child who has died never counts as living")
    return np.where(dead, np.nan, np.inf)
