"""Casterline and El-Zeini (2006): the aggregate prospective estimator of unwanted births.

All quantities are proportions of one cohort of women, followed from t1 to t2:

- `want_no_more`, N: wanted no more children at t1
- `stopped`, v: had no birth, and want no more at t2
- `had_birth`, B: had a birth
- `shift`, c: changed, on balance, from wanting more to wanting no more
"""

import numpy as np

from fertlib.equations.values import Values, along_last_axis

FETAL_LOSS = 0.05  # appendix B2
Z_95 = 1.959963984540054


def unwanted_share(
    want_no_more: Values, stopped: Values, had_birth: Values, lost_child: Values = 0.0
) -> Values:
    """The unwanted share of a cohort's births: u = (N − v − D) / B.

    The cohort is of one parity, one age, or both.

    Parameters
    ----------
    want_no_more : float or array
        N, the proportion (0-1) of the cohort who wanted no more children at the start.
    stopped : float or array
        v, the proportion who had no birth and want no more at the end.
    had_birth : float or array
        B, the proportion who had a birth.
    lost_child : float or array, default 0
        D, the proportion whom a child's death took below their ideal number (appendix B3).

    Returns
    -------
    float or array
        The proportion of the births that were unwanted. Sampling error or changes of mind can put
        it outside 0-1.

    References
    ----------
    Casterline and El-Zeini (2006), equations 1, 3 and 5.

    Examples
    --------
    >>> from fertlib.equations import unwanted_births
    >>> round(unwanted_births.unwanted_share(want_no_more=0.5, stopped=0.4, had_birth=0.4), 2)
    0.25
    """
    return (want_no_more - stopped - lost_child) / had_birth


@along_last_axis
def overall_share(births: Values, shares: Values) -> Values:
    """The unwanted share of all births: u = Σ g u, where g is a cohort's part of the births.

    Parameters
    ----------
    births : array
        Each cohort's births along the last axis, as counts or as shares.
    shares : array
        The proportion unwanted among each cohort's births.

    Returns
    -------
    float or array
        The proportion of all births that were unwanted.

    References
    ----------
    Casterline and El-Zeini (2006), equations 2, 4 and 6.

    Examples
    --------
    >>> from fertlib.equations import unwanted_births
    >>> print(unwanted_births.overall_share(births=[300, 100], shares=[0.0, 0.5]))
    0.125
    """
    return np.sum(births * shares, axis=-1) / np.sum(births, axis=-1)


def two_survey_trend(
    want_no_more: Values,
    stopped: Values,
    had_birth: Values,
    shift: Values,
    lost_child: Values = 0.0,
) -> Values:
    """The unwanted share when preferences change, with N measured at the start.

    u = ((N + c/2) − (v − c (1 − B) / 2) − D) / B.

    Parameters
    ----------
    want_no_more : float or array
        N, the proportion (0-1) of the cohort who wanted no more children at the start.
    stopped : float or array
        v, the proportion who had no birth and want no more at the end.
    had_birth : float or array
        B, the proportion who had a birth.
    shift : float or array
        c, the proportion who changed, on balance, from wanting more to wanting no more.
    lost_child : float or array, default 0
        D, the proportion whom a child's death took below their ideal number (appendix B3).

    Returns
    -------
    float or array
        The proportion of the births that were unwanted. Sampling error or changes of mind can put
        it outside 0-1.

    References
    ----------
    Casterline and El-Zeini (2006), equation 7a.

    Examples
    --------
    >>> from fertlib.equations import unwanted_births
    >>> round(unwanted_births.two_survey_trend(0.5, 0.4, 0.4, shift=0.05), 2)
    0.35
    """
    throughout = _stopped_throughout(stopped, had_birth, shift)
    return unwanted_share(want_no_more + shift / 2, throughout, had_birth, lost_child)


def one_survey_trend(
    want_no_more: Values,
    stopped: Values,
    had_birth: Values,
    shift: Values,
    lost_child: Values = 0.0,
) -> Values:
    """The unwanted share when preferences change, with N measured at the end.

    u = ((N − c/2) − (v − c (1 − B) / 2) − D) / B.

    Parameters
    ----------
    want_no_more : float or array
        N, the proportion (0-1) who want no more at the end, among women like those of the cohort
        at its start.
    stopped : float or array
        v, the proportion who had no birth and want no more at the end.
    had_birth : float or array
        B, the proportion who had a birth.
    shift : float or array
        c, the proportion who changed, on balance, from wanting more to wanting no more.
    lost_child : float or array, default 0
        D, the proportion whom a child's death took below their ideal number (appendix B3).

    Returns
    -------
    float or array
        The proportion of the births that were unwanted. Sampling error or changes of mind can put
        it outside 0-1.

    References
    ----------
    Casterline and El-Zeini (2006), equation 7b.

    Examples
    --------
    >>> from fertlib.equations import unwanted_births
    >>> round(unwanted_births.one_survey_trend(0.5, 0.4, 0.4, shift=0.05), 3)
    0.225
    """
    throughout = _stopped_throughout(stopped, had_birth, shift)
    return unwanted_share(want_no_more - shift / 2, throughout, had_birth, lost_child)


def _stopped_throughout(stopped: Values, had_birth: Values, shift: Values) -> Values:
    return stopped - shift * (1 - had_birth) / 2


def normal_interval(estimate: Values, se: Values) -> tuple[Values, Values]:
    """The 95% confidence interval: 1.96 standard errors on either side.

    Parameters
    ----------
    estimate : float or array
        The estimate, in any unit.
    se : float or array
        Its standard error, in the same unit.

    Returns
    -------
    tuple
        The lower and the upper end, in the unit of the estimate.

    References
    ----------
    Casterline and El-Zeini (2006), Table 3.

    Examples
    --------
    >>> from fertlib.equations import unwanted_births
    >>> [round(end, 1) for end in unwanted_births.normal_interval(estimate=30, se=2)]
    [26.1, 33.9]
    """
    return estimate - Z_95 * se, estimate + Z_95 * se


def coefficient_of_variation(estimate: Values, se: Values) -> Values:
    """The standard error as a percent of the estimate.

    Parameters
    ----------
    estimate : float or array
        The estimate, in any unit.
    se : float or array
        Its standard error, in the same unit.

    Returns
    -------
    float or array
        A percent.

    References
    ----------
    Casterline and El-Zeini (2006), Table 3.

    Examples
    --------
    >>> from fertlib.equations import unwanted_births
    >>> unwanted_births.coefficient_of_variation(estimate=40, se=2)
    5.0
    """
    return 100 * se / estimate
