"""Rashad and El-Issawy, after Rodríguez and Hobcraft (1980): life tables of birth intervals.

The last axis is duration in months, from 0 and with none left out.
"""

import numpy as np

from fertlib.equations.values import Values, along_last_axis

QUINTUM_MONTH = 60


@along_last_axis
def at_risk(births: Values, censored: Values) -> Values:
    """The women at risk in each month: N*(x) = N(x) − C(x).

    The cohort shrinks as N(x + 1) = N(x) − C(x) − E(x).

    Parameters
    ----------
    births : array
        E(x), the women who have the birth in each month.
    censored : array
        C(x), the women whose observation ends in each month. With `births`, they are the whole
        cohort.

    Returns
    -------
    array
        Women, for each month.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> birth_intervals.at_risk(births=[2, 3, 0], censored=[0, 1, 4]).tolist()
    [10, 7, 0]
    """
    reaching = np.cumsum((births + censored)[..., ::-1], axis=-1)[..., ::-1]
    return reaching - censored


@along_last_axis
def birth_probability(births: Values, exposed: Values) -> Values:
    """The chance of a birth in each month: q(x) = E(x) / N*(x).

    Parameters
    ----------
    births : array
        E(x), the women who have the birth in each month.
    exposed : array
        N*(x), the women at risk in each month.

    Returns
    -------
    array
        A proportion for each month, which is 0 where nobody is at risk.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> birth_intervals.birth_probability(births=[2, 2, 0], exposed=[10, 8, 0]).tolist()
    [0.2, 0.25, 0.0]
    """
    return births / np.where(exposed > 0, exposed, np.inf)


@along_last_axis
def birth_function(probability: Values) -> Values:
    """The proportion who had the birth before each month.

    B(0) = 0, and B(x + 1) = B(x) + (1 − B(x)) q(x).

    Parameters
    ----------
    probability : array
        q(x), the chance of a birth in each month.

    Returns
    -------
    array
        B(x). It has one more value than q, so a Series' index gains a month.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> birth_intervals.birth_function([0.5, 0.5]).tolist()
    [0.0, 0.5, 0.75]
    """
    waiting = np.cumprod(1 - probability, axis=-1)
    return np.concatenate([np.zeros_like(waiting[..., :1]), 1 - waiting], axis=-1)


@along_last_axis
def quintum(cumulative: Values) -> Values:
    """The proportion who had the birth within five years: Q = B(60).

    Parameters
    ----------
    cumulative : array
        B(x), the proportion who had the birth before each month from 0.

    Returns
    -------
    float or array
        A proportion, from 0 to 1.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> evenly = [month / 75 for month in range(61)]
    >>> print(birth_intervals.quintum(evenly))
    0.8
    """
    return _by_month(cumulative, QUINTUM_MONTH)


def _by_month(cumulative: Values, month: int) -> Values:
    if cumulative.shape[-1] <= month:
        raise ValueError(
            f"B must run month by month from 0 to {month}. Reindex it to range({month + 1})."
        )
    return cumulative[..., month]


@along_last_axis
def quantile(cumulative: Values, share: Values, horizon: int = QUINTUM_MONTH) -> Values:
    """The month by which a given part of the births within the horizon have come.

    B is taken as linear within the month.

    Parameters
    ----------
    cumulative : array
        B(x), the proportion who had the birth before each month from 0.
    share : float or array
        The part (0-1) of the births within the horizon, such as 0.25 for the lower quartile.
    horizon : int, default 60
        The month by which the births are counted.

    Returns
    -------
    float or array
        Months. It is NaN if nobody had the birth within the horizon.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> evenly = [month / 75 for month in range(61)]
    >>> print(round(birth_intervals.quantile(evenly, 0.25), 1))
    15.0
    """
    target = share * _by_month(cumulative, horizon)[..., None]
    # Rounding must not carry an exact tie to the far end of a flat stretch.
    month = np.argmax(cumulative[..., 1:] >= target * (1 - 1e-12), axis=-1)[..., None]
    below = np.take_along_axis(cumulative, month, axis=-1)
    above = np.take_along_axis(cumulative, month + 1, axis=-1)
    return (month + (target - below) / np.where(target > 0, above - below, np.nan))[..., 0]


def median(cumulative: Values) -> Values:
    """The month by which half of the births within five years have come.

    Parameters
    ----------
    cumulative : array
        B(x), the proportion who had the birth before each month from 0.

    Returns
    -------
    float or array
        Months.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> evenly = [month / 75 for month in range(61)]
    >>> print(round(birth_intervals.median(evenly), 1))
    30.0
    """
    return quantile(cumulative, 0.5)


def trimean(lower_quartile: Values, middle: Values, upper_quartile: Values) -> Values:
    """The typical wait for the birth: T = (q1 + 2 M + q3) / 4.

    Parameters
    ----------
    lower_quartile : float or array
        q1, in months.
    middle : float or array
        The median M, in months.
    upper_quartile : float or array
        q3, in months.

    Returns
    -------
    float or array
        Months.

    References
    ----------
    Rashad and El-Issawy, after Rodríguez and Hobcraft (1980).

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> birth_intervals.trimean(lower_quartile=20, middle=26, upper_quartile=36)
    27.0
    """
    return (lower_quartile + 2 * middle + upper_quartile) / 4


@along_last_axis
def cumulative_fertility(rates: Values, width: int = 5) -> Values:
    """Births per woman by the end of each age group.

    Parameters
    ----------
    rates : array
        Births per woman a year, in each age group along the last axis.
    width : int, default 5
        The years in an age group.

    Returns
    -------
    array
        Births per woman. The last value is the total fertility rate.

    References
    ----------
    Rashad and El-Issawy, Table 1.

    Examples
    --------
    >>> from fertlib.equations import birth_intervals
    >>> birth_intervals.cumulative_fertility([0.125, 0.25, 0.125]).tolist()
    [0.625, 1.875, 2.5]
    """
    return width * np.cumsum(rates, axis=-1)
