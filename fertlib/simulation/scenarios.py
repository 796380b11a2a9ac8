"""The dials of the simulator, and named settings of them."""

from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any

import numpy as np

from fertlib.errors import FertlibError, did_you_mean


def _dial(default: Any, low: float, high: float, meaning: str) -> Any:
    return field(default=default, metadata={"low": low, "high": high, "meaning": meaning})


@dataclass(frozen=True)
class Dials:
    """Levels are those of a woman of average standing at the date of the (later) survey."""

    # Lives
    union_age: float = _dial(20.0, 15, 30, "median age at first union of those now aged 20")
    union_trend: float = _dial(0.0, 0, 4, "years that it has risen per decade")
    fecundability: float = _dial(0.15, 0.02, 0.4, "monthly chance of conceiving in her twenties")
    fetal_loss: float = _dial(0.14, 0, 0.5, "share of pregnancies lost, before age 30")
    postpartum_months: float = _dial(11.0, 1, 24, "mean months without ovulation after a birth")
    twins: float = _dial(0.015, 0, 0.2, "share of confinements that are twins")
    child_mortality: float = _dial(0.07, 0, 0.5, "chance that a child dies before age five")
    desired_size: float = _dial(3.4, 1, 12, "mean number of living children wanted")
    desire_trend: float = _dial(-0.3, -2, 2, "change in desired size per decade")
    mind_changes: float = _dial(0.03, 0, 1, "yearly chance that she rethinks her desired size")
    settles: float = _dial(0.0, 0, 1, "share who come to want no more at an age from 20 to 45")
    limiting_use: float = _dial(0.85, 0, 1, "share ready to use contraception to stop")
    spacing_use: float = _dial(0.6, 0, 1, "share ready to use contraception to wait")
    use_trend: float = _dial(0.15, 0, 1, "part of that readiness gained in each past decade")
    failure: float = _dial(0.04, 0, 1, "part of her chance of conceiving that a user keeps")
    discontinuation: float = _dial(0.008, 0, 0.5, "monthly chance that a user gives up")
    idle_intention: float = _dial(0.3, 0, 1, "share of the unready who say they intend to use")
    # The interview
    calls_wanted: float = _dial(0.45, 0, 1, "share who call their unwanted births wanted")
    raises_ideal: float = _dial(0.35, 0, 1, "share who raise their ideal to the family they have")
    non_numeric: float = _dial(0.08, 0, 1, "share whose ideal is not a number")
    undecided: float = _dial(0.03, 0, 1, "share who do not say whether they want another child")
    # The sample
    year: int = _dial(2020, 1970, 2100, "year of the (later) survey")
    ever_married: bool = _dial(False, 0, 1, "interview only women who have ever been in a union")
    cluster_size: int = _dial(25, 5, 200, "mean number of interviews in a cluster")
    gap_months: int = _dial(36, 12, 180, "months between rounds or a panel's waves")
    # The questionnaire
    mics_questions: bool = _dial(
        False, 0, 1, "ask no ideal, wishes only in a union, and wantedness only of the last birth"
    )
    says_infecund: float = _dial(0.0, 0, 1, "share of the sterile who say that, and not 'no more'")


DIALS = {dial.name: dial for dial in fields(Dials)}

# What the estimators assume: true answers, and wishes and habits that never change.
_TEXTBOOK = Dials(
    desire_trend=0.0,
    mind_changes=0.0,
    use_trend=0.0,
    calls_wanted=0.0,
    raises_ideal=0.0,
    non_numeric=0.0,
    undecided=0.0,
)

SCENARIOS = {
    "mid-transition": Dials(),
    "textbook": _TEXTBOOK,
    "pre-transition": Dials(
        union_age=17.5,
        postpartum_months=14.0,
        child_mortality=0.18,
        desired_size=6.5,
        desire_trend=-0.1,
        limiting_use=0.15,
        spacing_use=0.07,
        non_numeric=0.2,
    ),
    "late-transition": Dials(
        union_age=23.0,
        postpartum_months=5.0,
        child_mortality=0.02,
        desired_size=2.3,
        desire_trend=-0.2,
        limiting_use=0.99,
        spacing_use=0.9,
        use_trend=0.05,
        failure=0.015,
        discontinuation=0.003,
        non_numeric=0.02,
    ),
    "below-replacement": Dials(
        union_age=30.0,
        union_trend=1.0,
        postpartum_months=4.0,
        child_mortality=0.015,
        desired_size=2.2,
        desire_trend=-0.2,
        limiting_use=0.99,
        spacing_use=0.9,
        use_trend=0.05,
        failure=0.015,
        discontinuation=0.003,
        mics_questions=True,
        says_infecund=0.3,
    ),
    # Low fertility with one fault alone: women come to want no more as they age.
    "settling": replace(
        _TEXTBOOK,
        settles=0.7,
        union_age=25.0,
        postpartum_months=5.0,
        child_mortality=0.02,
        desired_size=2.8,
        limiting_use=0.99,
        spacing_use=0.9,
        failure=0.015,
        discontinuation=0.003,
    ),
    # Tuned towards printed results for Egypt; the dials themselves are not measurements of it.
    "egypt-1980": Dials(
        union_age=24.5,
        union_trend=3.0,
        fecundability=0.132,
        postpartum_months=10.0,
        child_mortality=0.18,
        desired_size=3.3,
        desire_trend=-0.5,
        limiting_use=0.57,
        spacing_use=0.22,
        use_trend=1.0,
        failure=0.25,
        discontinuation=0.03,
        year=1980,
        ever_married=True,
    ),
    "egypt-1991": Dials(
        union_age=22.0,
        union_trend=1.0,
        fecundability=0.17,
        postpartum_months=9.0,
        child_mortality=0.09,
        desired_size=2.2,
        desire_trend=-0.5,
        limiting_use=0.89,
        spacing_use=0.45,
        use_trend=0.35,
        failure=0.09,
        discontinuation=0.015,
        year=1991,
        ever_married=True,
    ),
}
DEFAULT_SCENARIO = "mid-transition"


def dials_of(scenario: str, turned: dict[str, Any]) -> Dials:
    """The scenario's dials, with those in `turned` checked and put in their place."""
    name = str(scenario).lower().replace("_", "-")
    if name not in SCENARIOS:
        raise FertlibError(
            f"There is no scenario '{scenario}'.{did_you_mean(name, SCENARIOS)} "
            f"The scenarios are {', '.join(SCENARIOS)}."
        )
    return replace(SCENARIOS[name], **{key: _checked(key, value) for key, value in turned.items()})


def number_within(name: str, value: Any, low: float, high: float, kind: type = int) -> Any:
    """`value` as a `kind`, if it is one between `low` and `high`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and kind(value) == value):
        what = "a whole number" if kind is int else "a number"
        hint = " Give shares as 0.25, not 25." if kind is float and high <= 1 else ""
        span = " to ".join(f"{end:,}" if end > 9999 else f"{end}" for end in (low, high))
        raise FertlibError(f"{name} must be {what} from {span}, not {value!r}.{hint}")
    return kind(value)


def _checked(name: str, value: Any) -> Any:
    if name not in DIALS:
        raise FertlibError(
            f"The simulator has no dial '{name}'.{did_you_mean(name, DIALS)} "
            f"The dials are {', '.join(DIALS)}."
        )
    dial = DIALS[name]
    if dial.type is not bool:
        limits = dial.metadata["low"], dial.metadata["high"]
        return number_within(name, value, *limits, kind=type(dial.default))
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise FertlibError(f"{name} must be True or False, not {value!r}.")
    return bool(value)
