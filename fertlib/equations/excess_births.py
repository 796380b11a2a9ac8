"""Zohry (1995): unwanted fertility as a crude birth rate and as a number of births.

Equations 3–6 are equations 2–5 of Zohry (1994), in `supply_demand`. Fertility rates are births
per woman; crude birth rates are per 1,000 people a year.
"""

from fertlib.equations.values import Values


def unwanted_fertility(tfr: Values, wanted: Values) -> Values:
    """Unwanted fertility as the rest of the TFR: UF = F − WF.

    Parameters
    ----------
    tfr : float or array
        The total fertility rate, F, in births per woman.
    wanted : float or array
        Wanted fertility, WF, in births per woman.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Zohry (1995), equation 1, which is also equation A1 of Zohry (1994).

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.unwanted_fertility(tfr=4.0, wanted=3.0)
    1.0
    """
    return tfr - wanted


def unwanted_from_implementation(wanted: Values, natural: Values, implementation: Values) -> Values:
    """Unwanted fertility from its determinants: UF = (NF − WF) × (1 − PI).

    Parameters
    ----------
    wanted : float or array
        Wanted fertility, WF, in births per woman.
    natural : float or array
        Natural fertility, NF, in births per woman.
    implementation : float or array
        The implementation index, PI, from 0 to 1.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Zohry (1995), equation 2, which is also equation A2 of Zohry (1994).

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.unwanted_from_implementation(wanted=3, natural=7, implementation=0.75)
    1.0
    """
    return (natural - wanted) * (1 - implementation)


def percent_unwanted(tfr: Values, wanted: Values) -> Values:
    """Unwanted fertility as a percent of the TFR.

    Parameters
    ----------
    tfr : float or array
        The total fertility rate, F, in births per woman.
    wanted : float or array
        Wanted fertility, WF, in births per woman.

    Returns
    -------
    float or array
        A percent.

    References
    ----------
    Zohry (1995), section 3.3.

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.percent_unwanted(tfr=4, wanted=3)
    25.0
    """
    return 100 * unwanted_fertility(tfr, wanted) / tfr


def wanted_cbr(cbr: Values, tfr: Values, wanted: Values) -> Values:
    """The wanted part of the crude birth rate: WCBR = (WF / F) × CBR.

    Parameters
    ----------
    cbr : float or array
        The crude birth rate, in births per 1,000 people a year.
    tfr : float or array
        The total fertility rate, F, in births per woman.
    wanted : float or array
        Wanted fertility, WF, in births per woman.

    Returns
    -------
    float or array
        Births per 1,000 people a year.

    References
    ----------
    Zohry (1995), equation 7.

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.wanted_cbr(cbr=32, tfr=4, wanted=3)
    24.0
    """
    return wanted / tfr * cbr


def unwanted_cbr(cbr: Values, wanted_rate: Values) -> Values:
    """The unwanted part of the crude birth rate: UCBR = CBR − WCBR.

    Parameters
    ----------
    cbr : float or array
        The crude birth rate, in births per 1,000 people a year.
    wanted_rate : float or array
        The wanted crude birth rate, per 1,000 people a year.

    Returns
    -------
    float or array
        Births per 1,000 people a year.

    References
    ----------
    Zohry (1995), equation 8.

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.unwanted_cbr(cbr=32, wanted_rate=24)
    8
    """
    return cbr - wanted_rate


def excess_births(unwanted_rate: Values, population: Values) -> Values:
    """The unwanted births of a year: UCBR × population / 1,000.

    The paper prints the year's births in place of the population, but its Table 3 needs the
    population.

    Parameters
    ----------
    unwanted_rate : float or array
        The unwanted crude birth rate, per 1,000 people a year.
    population : float or array
        The number of people of all ages.

    Returns
    -------
    float or array
        Births a year.

    References
    ----------
    Zohry (1995), equation 9.

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.excess_births(unwanted_rate=8, population=50_000_000)
    400000.0
    """
    return unwanted_rate * population / 1000


def implied_population(births: Values, unwanted_rate: Values) -> Values:
    """The population that gives so many excess births at this rate.

    Parameters
    ----------
    births : float or array
        The number of excess births in a year.
    unwanted_rate : float or array
        The unwanted crude birth rate, per 1,000 people a year.

    Returns
    -------
    float or array
        The number of people.

    References
    ----------
    Zohry (1995), equation 9 solved for the population.

    Examples
    --------
    >>> from fertlib.equations import excess_births
    >>> excess_births.implied_population(births=400_000, unwanted_rate=8)
    50000000.0
    """
    return 1000 * births / unwanted_rate
