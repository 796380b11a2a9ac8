"""The crude birth rate's wanted and unwanted parts, and the births that the second stands for."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias, Unpack

import pandas as pd

from fertlib.equations import excess_births as equations
from fertlib.equations.supply_demand import WANTED_CONSTANT
from fertlib.errors import FertlibError
from fertlib.estimates.confidence import PERCENT, RATE
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.indicators.rates import AGES, MONTHS
from fertlib.estimates.indicators.supply_demand import Framework, wanted_range_flag
from fertlib.estimates.measures import SHARE_OF_TFR, declare, months_before
from fertlib.estimates.options import Ages, Names, number
from fertlib.estimates.sampling import Sampling, SamplingOptions, with_sampling_options
from fertlib.estimates.sources import Sources
from fertlib.estimates.tabulate import tabulate

Given: TypeAlias = float | Mapping[str, float] | None


@with_sampling_options
def excess_births(
    survey: Sources,
    by: Names = None,
    *,
    cbr: Given = None,
    population: Given = None,
    months: int = MONTHS,
    ages: Ages = AGES,
    constant: float = WANTED_CONSTANT,
    **sampling: Unpack[SamplingOptions],
) -> pd.DataFrame:
    """Wanted and unwanted crude birth rates, and the unwanted births of a year.

    A file of women does not give the crude birth rate or the population, so you give them. They are
    taken as exact. A survey's own report often prints the rate.

    Parameters
    ----------
    survey : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed, such as "residence" or ["region", "v106"].
    cbr : float or dict, optional
        The crude birth rate, in births per 1,000 people a year. Give one number, or one for each
        group or survey by its label. Without it, each survey's own from a list of surveys is used.
    population : float or dict, optional
        The number of people of all ages, given in the same ways.
    months : int, default 36
        The window, in months before the month of interview.
    ages : str, optional
        Whole five-year groups, such as "15-44". The default is 15-49, as far as it was surveyed.
    constant : float, default 1.09
        The constant in wanted fertility, in births per woman (equation 4 of Zohry 1994).

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group and `measure`. The figures are `estimate`,
        its standard error `se`, the 95% interval from `low` to `high`, and the unweighted cases
        `n`. `flag` names any caution.

        - `wanted_cbr`, `unwanted_cbr`: births per 1,000 people a year.
        - `excess_births`: unwanted births a year, if the population is given.
        - `percent_unwanted`: unwanted fertility as a percent of the TFR.

    References
    ----------
    Zohry (1995).

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.excess_births(survey, cbr=33, population=5_000_000).set_index("measure")
    >>> round(table.estimate["excess_births"] / 1000)
    41
    """
    framework = Framework(months, ages, constant)
    rates = None if cbr is None else _Figures("cbr (births per 1,000 people)", cbr, 1, 100)
    people = None if population is None else _Figures("population", population, 1, 10**11)

    def estimator(domain: Domain) -> Iterator[Row]:
        # A list of surveys gives figures for a whole country, which hold for none of its groups.
        listed = (None, None) if domain.grouping else (domain.survey.cbr, domain.survey.population)
        crude = rates.for_domain(domain) if rates else listed[0]
        size = people.for_domain(domain) if people else listed[1]
        if crude is None:
            raise FertlibError(
                "Excess births need the crude birth rate per 1,000 and the population, which a "
                "file of women cannot give. Add them, such as --cbr 33.1 --population 54000000."
            )
        levels = framework.levels(domain)
        wanted = equations.wanted_cbr(crude, levels.tfr, levels.wanted)
        unwanted = equations.unwanted_cbr(crude, wanted)
        measures = {"wanted_cbr": wanted, "unwanted_cbr": unwanted}
        if size:
            measures["excess_births"] = equations.excess_births(unwanted, size)
        else:
            domain.remarks.warn("Without the population there is no count of excess births")
        measures["percent_unwanted"] = equations.percent_unwanted(levels.tfr, levels.wanted)
        n, marks = domain.count_women(), (levels.wanted_flag, wanted_range_flag(domain, levels))
        for measure, values in measures.items():
            limits = PERCENT if measure == "percent_unwanted" else RATE
            yield domain.row(measure, values, n, *marks, limits=limits, difference=True)

    table = tabulate(survey, estimator, by, Sampling(**sampling))
    return declare(table, months_before(framework.months, ages), special=SHARE_OF_TFR)


class _Figures:
    """A figure from outside the survey: one for all, or one for each label."""

    def __init__(self, name: str, given: float | Mapping[str, float], low: int, high: int) -> None:
        self._name, self._users = name, set[tuple[str, str]]()
        labelled = dict(given) if isinstance(given, Mapping | pd.Series) else {"": given}
        self._values = {
            str(label).strip().casefold(): number(name, value, low, high)
            for label, value in labelled.items()
        }

    def for_domain(self, domain: Domain) -> float:
        label = domain.remarks.group or domain.survey.name
        self._users.add((domain.survey.name, label))
        if label.strip().casefold() in self._values:
            if len({survey for survey, group in self._users.copy() if group == label}) > 1:
                domain.remarks.warn(
                    f"A group's {self._name} is applied to it in every survey. Where it differs, "
                    "estimate each survey on its own"
                )
            return self._values[label.strip().casefold()]
        if "" not in self._values:
            raise FertlibError(
                f"No {self._name} is given for '{label}'. Add it as '{label}=VALUE'."
            )
        if domain.grouping or len(self._users) > 1:
            domain.remarks.warn(
                f"One {self._name} is applied to every group and survey, as if each were the whole "
                "population. Give one for each label, such as urban=…,rural=…"
            )
        return self._values[""]
