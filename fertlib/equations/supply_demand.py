"""Zohry (1994), after Bongaarts (1990, 1992): fertility between its supply and its demand.

Rates are births per woman; `use`, `want_more` and `implementation` are proportions.
"""

from typing import NamedTuple

from fertlib.equations.values import Values, proportion

EFFECTIVENESS = 1.02
WANTED_CONSTANT = 1.09


class Determinants(NamedTuple):
    """The three determinants of fertility at one date, or their contributions to a change.

    Parameters
    ----------
    wanted : float or array
        Wanted fertility, WF, in births per woman.
    natural : float or array
        Natural fertility, NF, in births per woman.
    implementation : float or array
        The index of preference implementation, PI, from 0 to 1. As a contribution, it is in births
        per woman.
    """

    wanted: Values
    natural: Values
    implementation: Values


def fertility(wanted: Values, natural: Values, implementation: Values) -> Values:
    """The TFR from its determinants: F = WF × PI + NF × (1 − PI).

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
    Zohry (1994), equation 1.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> supply_demand.fertility(wanted=3, natural=7, implementation=0.75)
    4.0
    """
    return wanted * implementation + natural * (1 - implementation)


def natural_fertility(tfr: Values, use: Values, effectiveness: float = EFFECTIVENESS) -> Values:
    """Fertility with no contraception: NF = F / C.

    It is valid while C is above 0, which is for use below 1 / effectiveness.

    Parameters
    ----------
    tfr : float or array
        The total fertility rate, F, in births per woman.
    use : float or array
        The proportion (0-1) of married women who use any method, U.
    effectiveness : float, default 1.02
        The effectiveness of contraception.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Zohry (1994), equation 2.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> round(supply_demand.natural_fertility(tfr=4.9, use=0.5), 2)
    10.0
    """
    return tfr / contraception_index(use, effectiveness)


def contraception_index(use: Values, effectiveness: float = EFFECTIVENESS) -> Values:
    """The share of natural fertility that contraception leaves: C = 1 − 1.02 U.

    Parameters
    ----------
    use : float or array
        The proportion (0-1) of married women who use any method, U.
    effectiveness : float, default 1.02
        The effectiveness of contraception.

    Returns
    -------
    float or array
        A proportion, which is 1 where nobody uses a method.

    References
    ----------
    Zohry (1994), equation 3.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> round(supply_demand.contraception_index(use=0.5), 2)
    0.49
    """
    return 1 - effectiveness * proportion(use, "use")


def implied_use(tfr: Values, natural: Values, effectiveness: float = EFFECTIVENESS) -> Values:
    """The use of contraception that takes natural fertility down to the TFR.

    Parameters
    ----------
    tfr : float or array
        The total fertility rate, F, in births per woman.
    natural : float or array
        Natural fertility, NF, in births per woman.
    effectiveness : float, default 1.02
        The effectiveness of contraception.

    Returns
    -------
    float or array
        The proportion (0-1) of married women who use a method.

    References
    ----------
    Zohry (1994), equations 2 and 3 solved for U.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> round(supply_demand.implied_use(tfr=4.9, natural=10), 2)
    0.5
    """
    return (1 - tfr / natural) / effectiveness


def wanted_fertility(
    want_more_tfr: Values, want_more: Values, constant: float = WANTED_CONSTANT
) -> Values:
    """Wanted fertility by Bongaarts's method: WF = WMTFR + 1.09 − WM.

    Parameters
    ----------
    want_more_tfr : float or array
        The TFR without the births to women who want no more, WMTFR, in births per woman.
    want_more : float or array
        The proportion (0-1) of married women aged 40-44 who want more children, WM.
    constant : float, default 1.09
        The constant of the equation, in births per woman.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Zohry (1994), equation 4.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> round(supply_demand.wanted_fertility(want_more_tfr=2, want_more=0.1), 2)
    2.99
    """
    return want_more_tfr + constant - proportion(want_more, "want_more")


def implementation_index(tfr: Values, wanted: Values, natural: Values) -> Values:
    """How far women carry out their preferences: PI = (NF − F) / (NF − WF).

    Parameters
    ----------
    tfr : float or array
        The total fertility rate, F, in births per woman.
    wanted : float or array
        Wanted fertility, WF, in births per woman.
    natural : float or array
        Natural fertility, NF, in births per woman.

    Returns
    -------
    float or array
        An index, which lies from 0 to 1 when F lies between WF and NF.

    References
    ----------
    Zohry (1994), equation 5.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> supply_demand.implementation_index(tfr=4, wanted=3, natural=7)
    0.75
    """
    return (natural - tfr) / (natural - wanted)


def decompose_change(before: Determinants, after: Determinants) -> Determinants:
    """Split a change in the TFR among its three determinants.

    ΔF = ΔWF × PI + ΔNF × (1 − PI) + ΔPI × (WF − NF), with each level at the two dates' mean.

    Parameters
    ----------
    before : Determinants
        Wanted fertility, natural fertility and the implementation index at the first date.
    after : Determinants
        The same at the second date.

    Returns
    -------
    Determinants
        The contributions of `wanted`, `natural` and `implementation`, in births per woman. They
        sum exactly to the later TFR less the earlier.

    References
    ----------
    Zohry (1994), equation 6.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> before = supply_demand.Determinants(wanted=4, natural=7, implementation=0.5)
    >>> after = supply_demand.Determinants(wanted=3, natural=7, implementation=0.75)
    >>> supply_demand.decompose_change(before, after)
    Determinants(wanted=-0.625, natural=0.0, implementation=-0.875)
    """
    change = Determinants(*(b - a for a, b in zip(before, after, strict=True)))
    mean = Determinants(*((a + b) / 2 for a, b in zip(before, after, strict=True)))
    return Determinants(
        wanted=change.wanted * mean.implementation,
        natural=change.natural * (1 - mean.implementation),
        implementation=change.implementation * (mean.wanted - mean.natural),
    )


def percent_change(before: Values, after: Values) -> Values:
    """The change in a figure, as a percent of its first value.

    Parameters
    ----------
    before : float or array
        The first value, in any unit.
    after : float or array
        The second value, in the same unit.

    Returns
    -------
    float or array
        A percent, which is negative for a fall.

    References
    ----------
    Zohry (1994), the last column of Tables 1-4.

    Examples
    --------
    >>> from fertlib.equations import supply_demand
    >>> supply_demand.percent_change(before=5, after=4)
    -20.0
    """
    return 100 * (after - before) / before
