"""A simulated population whose truth is known, and surveys of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.simulation.codebook import GROUPINGS
from fertlib.simulation.scenarios import DEFAULT_SCENARIO, Dials, dials_of, number_within
from fertlib.simulation.waves import DEFAULT_WOMEN, Wave, run_waves
from fertlib.survey.record import Survey


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated `survey`, the `earlier` one if the design has one, and the `truth`."""

    dials: Dials
    _waves: tuple[Wave, ...] = field(repr=False)  # the latest first

    @property
    def survey(self) -> Survey:
        return self._waves[0].survey

    @property
    def earlier(self) -> Survey | None:
        return self._waves[1].survey if len(self._waves) > 1 else None

    @property
    def surveys(self) -> list[Survey]:
        """Every round, the oldest first."""
        return [wave.survey for wave in reversed(self._waves)]

    @cached_property
    def truth(self) -> pd.DataFrame:
        """What really happened to the women of `survey`, in the estimators' default windows."""
        return self.truth_for()

    def truth_for(self, *, by: str | None = None, months: int | None = None) -> pd.DataFrame:
        """The truth about the women of `survey`, by group or in another window.

        Parameters
        ----------
        by : {"region", "residence", "education", "wealth"}, optional
            The groups. By default there are none.
        months : int, optional
            The window. By default it is 36 months for rates and 30 for unwanted births.

        Returns
        -------
        pandas.DataFrame
            The columns of `truth`, after one for the groups.

        Examples
        --------
        >>> import fertlib
        >>> truth = fertlib.simulate(women=2000).truth_for(by="residence", months=60)
        >>> truth.query("indicator == 'tfr' and measure == 'tfr'")["residence"].tolist()
        ['urban', 'rural']
        """
        if by is not None and by not in list(GROUPINGS):
            raise FertlibError(
                f"The truth cannot be split by {by!r}.{did_you_mean(str(by), GROUPINGS)} "
                f"Give one of {', '.join(GROUPINGS)}."
            )
        if months is not None:
            months = number_within("months", months, 1, 420)
        return self._waves[0].truth(by, months)


def simulate(
    scenario: str = DEFAULT_SCENARIO,
    *,
    women: int = DEFAULT_WOMEN,
    seed: int = 1,
    design: str = "one",
    rounds: int = 1,
    **dials: Any,
) -> Simulation:
    """Simulate a survey of a population whose true fertility is known.

    The same arguments always give the same women. The options from `union_age` on are the *dials*.
    Their defaults here are those of "mid-transition"; another scenario sets its own. They describe
    an average woman at the date of the latest survey. Give shares as 0.25, not 25.

    Parameters
    ----------
    scenario : str, default "mid-transition"
        The population: "pre-transition", "mid-transition", "late-transition", "below-replacement",
        "egypt-1980", "egypt-1991", "textbook" (true answers and steady wishes) or "settling" (women
        come to want no more as they age).
    women : int, default 10000
        Number of interviews in each survey, from 100 to 1,000,000.
    seed : int, default 1
        Another seed draws other women.
    design : {"one", "two", "panel"}, default "one"
        "two" is the same as ``rounds=2``. "panel" interviews the same women twice.
    rounds : int, default 1
        Number of independent surveys of the population, `gap_months` apart, within 20 years.
    union_age : float, default 20.0
        Median age at first union, in years, of the women now aged 20.
    union_trend : float, default 0.0
        Years by which that age has risen in each decade.
    fecundability : float, default 0.15
        Monthly chance of conceiving for a woman in her twenties.
    fetal_loss : float, default 0.14
        Share of pregnancies that are lost, before age 30.
    postpartum_months : float, default 11.0
        Mean number of months without ovulation after a birth.
    twins : float, default 0.015
        Share of deliveries that are of twins.
    child_mortality : float, default 0.07
        Chance that a child dies before age five.
    desired_size : float, default 3.4
        Mean number of living children wanted.
    desire_trend : float, default -0.3
        Change in desired size, in children per decade.
    mind_changes : float, default 0.03
        Yearly chance that a woman rethinks her desired size.
    settles : float, default 0.0
        Share who come to want no more at an age from 20 to 45, however few children they have.
    limiting_use : float, default 0.85
        Share who are ready to use contraception to stop.
    spacing_use : float, default 0.6
        Share who are ready to use contraception to wait.
    use_trend : float, default 0.15
        Part of that readiness that was gained in each past decade.
    failure : float, default 0.04
        Part of her chance of conceiving that a user keeps.
    discontinuation : float, default 0.008
        Monthly chance that a user gives up.
    idle_intention : float, default 0.3
        Share of those not ready who say that they intend to use.
    calls_wanted : float, default 0.45
        Share who call their unwanted births wanted.
    raises_ideal : float, default 0.35
        Share who raise their ideal to the family that they have.
    non_numeric : float, default 0.08
        Share whose ideal is not a number.
    undecided : float, default 0.03
        Share who do not say whether they want another child.
    year : int, default 2020
        Year of the latest survey. It dates the survey, and does not change fertility.
    ever_married : bool, default False
        Interview only women who have ever been in a union.
    cluster_size : int, default 25
        Mean number of interviews in a cluster.
    gap_months : int, default 36
        Months between rounds, or between a panel's waves.
    mics_questions : bool, default False
        Ask no ideal, wishes only in a union, and wantedness only of the last birth.
    says_infecund : float, default 0.0
        Share of sterile women who say that they are, in place of "no more".

    Returns
    -------
    Simulation
        ``survey`` is the latest survey, which any indicator takes. ``earlier`` is the one before
        it, or None. ``surveys`` lists every round, the oldest first. ``truth`` is a table of what
        really happened to the women of ``survey``, with the columns ``indicator``, ``months``,
        ``age``, ``order``, ``measure`` and ``truth``. ``truth_for(by=..., months=...)`` gives it by
        group or for another window. ``dials`` holds the settings that were used.

    Notes
    -----
    The model is fertlib's own, and describes no real country. docs/simulation.md explains it.

    Examples
    --------
    >>> import fertlib
    >>> simulation = fertlib.simulate(women=2000, rounds=3, gap_months=60)
    >>> [survey.name for survey in simulation.surveys]
    ['Simulated 2010', 'Simulated 2015', 'Simulated 2020']
    >>> truth = simulation.truth.query("indicator == 'tfr' and measure == 'tfr'")
    >>> round(truth["truth"].item(), 1)
    4.3
    """
    setting = dials_of(scenario, dials)
    return Simulation(setting, run_waves(setting, women, seed, design, rounds))
