"""Who wants no more children: one rule for every estimator (Casterline and El-Zeini, app. B)."""

from dataclasses import dataclass

import numpy as np

from fertlib.equations import Values
from fertlib.equations.unwanted_births import FETAL_LOSS
from fertlib.errors import MissingDataError
from fertlib.estimates.domain import Domain
from fertlib.estimates.options import number, require_switches
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.ideal_method import alive_until
from fertlib.survey.record import (
    MAX_IDEAL,
    NO,
    NOT_ASKED,
    YES,
    YOUNGEST,
    Preference,
    Survey,
    Wanted,
)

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
    """What each woman of a domain wants, as far as the file can say.

    Appendix B leans on her ideal number. In a file with none, `stand_ins` asks for rules that do
    without it: see `silent` and `_expecting_last`.
    """

    def __init__(
        self, domain: Domain, corrections: Corrections | None = None, *, stand_ins: bool = False
    ) -> None:
        self._domain, self._corrections = domain, corrections or Corrections()
        survey, women, histories = domain.survey, domain.women, domain.histories
        self._stated = women["preference"]
        self.pregnant = self._answered("pregnant", YES)
        self._wanted_pregnancy = self._answered("pregnancy_wanted", Wanted.THEN, Wanted.LATER)
        self.has_ideal = survey.has("ideal") and survey.has("alive")
        self._stand_ins = stand_ins and not self.has_ideal
        self._imputes = self._stand_ins and self._corrections.impute_preference
        if self.has_ideal:
            numeric = (women["ideal"] >= 0) & (women["ideal"] <= MAX_IDEAL)
            self._ideal = np.where(numeric, women["ideal"], _NEVER_REACHED)
            self._living = histories.per_woman(domain.births["alive"] != NO)
        else:
            self._ideal = np.full(histories.size, _NEVER_REACHED)
            self._living = histories.parity
            self._warn_of_no_ideal()
        self.asked = self._within_subsample()
        # Counted as wanting more, a mother who is widowed or finds herself infecund would drop out
        # of those who want no more just as one does who has an unwanted birth.
        definite = np.isin(self._stated, [int(Preference.MORE), int(Preference.NO_MORE)])
        self.silent = ~definite & (histories.parity > 0) & self._imputes
        self._warn_of_unasked()

    def no_more(self) -> np.ndarray:
        """Today: a woman pregnant with her last wanted child still wants that child."""
        return self._no_more(self._living) & ~(self._expecting_last() & self._wanted_pregnancy)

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
        if not (self._corrections.correct_child_deaths and self.has_ideal):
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
        """With no ideal, that she wanted this pregnancy and wants no other is enough."""
        completes = self._wanted_pregnancy if self._stand_ins else self._ideal == self._living + 1
        last = (self._stated == Preference.NO_MORE) & completes
        return self.pregnant & last & self._corrections.correct_pregnancy

    def _answered(self, question: str, *answers: int) -> np.ndarray:
        if self._domain.survey.has(question):
            return np.isin(self._domain.women[question], [int(answer) for answer in answers])
        return np.zeros(self._domain.histories.size, dtype=bool)

    def _within_subsample(self) -> np.ndarray:
        """Leaving out women who skipped for being single would give married women's rates."""
        domain, name = self._domain, self._domain.survey.name
        questions = ["preference", "ideal"] if self.has_ideal else ["preference"]
        asked = np.any([domain.women[question] != NOT_ASKED for question in questions], axis=0)
        asked |= domain.histories.age < YOUNGEST  # girls are often spared these questions
        if asked.all():
            return asked
        skipped = self._answered("in_union", NO) & ~asked
        if _shares_asked(domain.survey, questions)[0] >= NEARLY_ALL:
            if self._imputes:
                return np.ones_like(asked)
            self._doubt(
                "Of the women who were asked nothing of their preferences, any in union "
                "are left out and the others count as wanting more"
            )
            return asked | skipped
        if skipped.any() and skips_single_women(domain.survey, questions):
            raise MissingDataError(
                f"{name} asked about preferences in a subsample, and there mostly of women in "
                "union, so its single women cannot be told from the rest. Keep only that subsample "
                "in the file."
            )
        self._doubt("Women asked nothing of their preferences are left out")
        return asked

    def _warn_of_no_ideal(self) -> None:
        if self._imputes:
            rule = "mothers who state no preference take that of the others at their parity"
        else:
            rule = "undecided and infecund women count as wanting more"
        lost = "child deaths" if self._stand_ins else "pregnancy or child deaths"
        _warn_of_lack(
            self._domain,
            ["ideal", "alive"],
            f"{self._domain.survey.name} lacks the ideal number of children or their survival, so "
            f"{rule}, and there is no correction for {lost}",
        )

    def _warn_of_unasked(self) -> None:
        survey = self._domain.survey
        # Women out of union often skip the question; for those in one, it marks a subsample.
        wives = self._stated[self._answered("in_union", YES) & self.asked]
        if self.has_ideal and np.count_nonzero(wives != NOT_ASKED) < NEARLY_ALL * len(wives):
            self._doubt(
                "Over a tenth of women in union were not asked whether they want "
                "more, so their ideal number stands in. If the question went to a subsample, "
                "keep only that subsample in the file"
            )
        needed = ["pregnant", "pregnancy_wanted"] if self.pregnant.any() else ["pregnant"]
        if self._corrections.correct_pregnancy and not all(map(survey.has, needed)):
            lack = f"{survey.name} does not say who has a wanted pregnancy, so none is allowed for"
            _warn_of_lack(self._domain, needed, lack)

    def _doubt(self, sentence: str) -> None:
        said = f"{self._domain.survey.name}: {sentence}"
        self._domain.remarks.doubt(said, UNREAD_ANSWERS, "preference")


def _warn_of_lack(domain: Domain, answers: list[str], sentence: str) -> None:
    """An answer that could not be read has a warning of its own, which says why."""
    if domain.survey.unavailable.keys().isdisjoint(answers):
        domain.remarks.warn(sentence)


def skips_single_women(survey: Survey, questions: list[str]) -> bool:
    in_union, single = _shares_asked(survey, questions)
    return single < 0.75 * in_union


def _shares_asked(survey: Survey, questions: list[str]) -> tuple[float, float]:
    """Of the whole survey's women in union, and of the others; NaN where there are none."""
    if not survey.has("in_union"):
        return np.nan, np.nan
    women = survey.women[survey.women["interview"] - survey.women["born"] >= YOUNGEST]
    shares = (women[questions] != NOT_ASKED).any(axis=1).groupby(women["in_union"]).mean()
    return float(shares.get(YES, np.nan)), float(shares.get(NO, np.nan))


def last_month_alive(domain: Domain) -> Values:
    """For each birth; infinite for a living child, and NaN for a death at an unknown age."""
    dead = domain.births["alive"] == NO
    if domain.survey.has("age_at_death"):
        return alive_until(domain.births["date"], dead, domain.births["age_at_death"])
    if dead.any():
        lack = "With no ages at death, a child who has died never counts as living"
        _warn_of_lack(domain, ["age_at_death"], lack)
    return alive_until(domain.births["date"], dead, np.nan)
