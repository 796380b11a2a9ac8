"""Westoff and Bankole (1995), chapter 11: fertility if unmet need were satisfied.

Use, need and demand are percents of married women; fertility is births per woman.
"""

from typing import NamedTuple

import numpy as np

from fertlib.equations.values import Values, along_last_axis

SPACING_FACTOR = 0.70
LIMITING_FACTOR = 0.97
INTERCEPT = 7.178
SLOPE = 0.0682
REPLACEMENT = 2.1


class Model(NamedTuple):
    """The share (0–1) of each kind of woman in need who would adopt a method.

    `MODELS` holds Westoff and Bankole's four, under their numbers.

    Parameters
    ----------
    intending_spacers, intending_limiters : float
        Of the women who intend to use a method, with a need for spacing or for limiting.
    exposed : float
        Of those who do not intend to, and are at risk of pregnancy.
    unexposed : float
        Of those who do not intend to, because they feel no such risk.
    """

    intending_spacers: float
    intending_limiters: float
    exposed: float
    unexposed: float


class NeedByIntention(NamedTuple):
    """Women in need who intend to use, and those who do not, by whether they feel at risk.

    Parameters
    ----------
    intending, exposed, unexposed : float or array
        The three parts of the need for spacing, or for limiting, as percents of married women.
    """

    intending: Values
    exposed: Values
    unexposed: Values


class Line(NamedTuple):
    """The line TFR = intercept − slope × use.

    Parameters
    ----------
    intercept : float
        The TFR where nobody uses a method, in births per woman.
    slope : float
        The fall in the TFR for each percentage point of use. It is positive.
    """

    intercept: Values
    slope: Values


MODELS = {
    1: Model(1, 1, 1, 1),
    2: Model(1, 1, 0, 0),
    3: Model(1, 1, 1, 0),
    4: Model(0.8, 0.9, 0.5, 0),
}


def adopters(
    model: Model, spacing: NeedByIntention, limiting: NeedByIntention
) -> tuple[Values, Values]:
    """The part of unmet need that a model satisfies.

    Parameters
    ----------
    model : Model
        The share of each kind of woman who adopts a method. `MODELS` has the four of the paper.
    spacing : NeedByIntention
        The need for spacing, in percents of married women.
    limiting : NeedByIntention
        The need for limiting, in the same form.

    Returns
    -------
    tuple
        The percents of married women who adopt a method for spacing, and for limiting.

    References
    ----------
    Westoff and Bankole (1995), section 11.1.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> need = unmet_need.NeedByIntention(intending=6, exposed=3, unexposed=1)
    >>> unmet_need.adopters(unmet_need.MODELS[3], spacing=need, limiting=need)
    (9, 9)
    """

    def satisfied(need: NeedByIntention, of_intending: float) -> Values:
        others = model.exposed * need.exposed + model.unexposed * need.unexposed
        return of_intending * need.intending + others

    return (
        satisfied(spacing, model.intending_spacers),
        satisfied(limiting, model.intending_limiters),
    )


def demand(
    use: Values,
    spacers: Values,
    limiters: Values,
    spacing_factor: float = SPACING_FACTOR,
    limiting_factor: float = LIMITING_FACTOR,
) -> Values:
    """Current use, plus the adopters at their weights.

    Parameters
    ----------
    use : float or array
        The percent of married women who use any method.
    spacers : float or array
        The percent of married women who would adopt a method for spacing.
    limiters : float or array
        The percent of married women who would adopt a method for limiting.
    spacing_factor : float, default 0.7
        The weight of a spacer, after Bongaarts's (1991) cut of 30%.
    limiting_factor : float, default 0.97
        The weight of a limiter, after his cut of 3%.

    Returns
    -------
    float or array
        The percent of married women.

    References
    ----------
    Westoff and Bankole (1995), chapter 11.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> round(unmet_need.demand(use=30, spacers=10, limiters=10), 1)
    46.7
    """
    return use + spacing_factor * spacers + limiting_factor * limiters


def predicted_tfr(use: Values, slope: Values = SLOPE, intercept: Values = INTERCEPT) -> Values:
    """The TFR on the line that the authors fitted to 86 countries.

    The line is TFR = 7.178 − 0.0682 × use.

    Parameters
    ----------
    use : float or array
        The percent of married women who use any method.
    slope : float or array, default 0.0682
        The fall in the TFR for each point of use.
    intercept : float or array, default 7.178
        The TFR on the line where nobody uses a method.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Westoff and Bankole (1995), section 11.3.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> round(unmet_need.predicted_tfr(use=50), 3)
    3.768
    """
    return intercept - slope * use


def residual(
    tfr: Values, use: Values, slope: Values = SLOPE, intercept: Values = INTERCEPT
) -> Values:
    """The observed TFR less the one that the line predicts from current use.

    Parameters
    ----------
    tfr : float or array
        The current total fertility rate, in births per woman.
    use : float or array
        The percent of married women who use any method.
    slope : float or array, default 0.0682
        The fall in the TFR for each point of use.
    intercept : float or array, default 7.178
        The TFR on the line where nobody uses a method.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Westoff and Bankole (1995), section 11.3.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> round(unmet_need.residual(tfr=4, use=50), 3)
    0.232
    """
    return tfr - predicted_tfr(use, slope, intercept)


def implied_tfr(tfr: Values, use: Values, demanded: Values, slope: Values = SLOPE) -> Values:
    """The TFR if the demand were met: the line at the demand, plus the residual.

    The intercept cancels, so this is the TFR less the slope times the gain in use.

    Parameters
    ----------
    tfr : float or array
        The current total fertility rate, in births per woman.
    use : float or array
        The percent of married women who use any method.
    demanded : float or array
        The percent of married women who would use a method, as `demand` gives it.
    slope : float or array, default 0.0682
        The fall in the TFR for each point of use.

    Returns
    -------
    float or array
        Births per woman.

    References
    ----------
    Westoff and Bankole (1995), section 11.3.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> round(unmet_need.implied_tfr(tfr=5, use=30, demanded=40), 3)
    4.318
    """
    return predicted_tfr(demanded, slope) + residual(tfr, use, slope)


def implied_use(tfr: Values, implied: Values, demanded: Values, slope: Values = SLOPE) -> Values:
    """The current use from which a demand gives that implied TFR.

    Parameters
    ----------
    tfr : float or array
        The current total fertility rate, in births per woman.
    implied : float or array
        The TFR if the demand were met, in births per woman.
    demanded : float or array
        The percent of married women who would use a method, as `demand` gives it.
    slope : float or array, default 0.0682
        The fall in the TFR for each point of use.

    Returns
    -------
    float or array
        The percent of married women.

    References
    ----------
    Westoff and Bankole (1995), section 11.3 solved for use.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> round(unmet_need.implied_use(tfr=5, implied=4.318, demanded=40), 1)
    30.0
    """
    return demanded - (tfr - implied) / slope


def reduction(tfr: Values, implied: Values) -> Values:
    """The percent by which the TFR would fall.

    Parameters
    ----------
    tfr : float or array
        The current total fertility rate, in births per woman.
    implied : float or array
        The TFR if the demand were met, in births per woman.

    Returns
    -------
    float or array
        A percent of the current TFR.

    References
    ----------
    Westoff and Bankole (1995), Table 11.3.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> unmet_need.reduction(tfr=5, implied=4)
    20.0
    """
    return 100 * (tfr - implied) / tfr


def distance_to_replacement(
    tfr: Values, implied: Values, replacement: float = REPLACEMENT
) -> Values:
    """How much of the way to replacement the fall would cover.

    Parameters
    ----------
    tfr : float or array
        The current total fertility rate, in births per woman.
    implied : float or array
        The TFR if the demand were met, in births per woman.
    replacement : float, default 2.1
        The TFR at which a population replaces itself.

    Returns
    -------
    float or array
        A percent, which can pass 100. It is NaN for a TFR at or below replacement.

    References
    ----------
    Westoff and Bankole (1995), Figure 11.3.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> print(round(unmet_need.distance_to_replacement(tfr=4.1, implied=3.6), 1))
    25.0
    """
    distance = tfr - replacement
    return 100 * (tfr - implied) / (distance * np.where(distance > 0, 1, np.nan))


@along_last_axis
def fit_line(use: Values, tfr: Values) -> Line:
    """Fit the line of TFR on use by least squares.

    Parameters
    ----------
    use : array
        The percent of married women who use a method, in each population along the last axis.
    tfr : array
        Each population's TFR, in births per woman.

    Returns
    -------
    Line
        Its `intercept`, and its `slope` as a fall in the TFR for each point of use.

    References
    ----------
    Westoff and Bankole (1995), section 11.3.

    Examples
    --------
    >>> from fertlib.equations import unmet_need
    >>> line = unmet_need.fit_line(use=[10, 30, 50], tfr=[6, 5, 4])
    >>> print(f"{line.intercept:.1f} - {line.slope:.2f} x use")
    6.5 - 0.05 x use
    """
    mean_use, mean_tfr = np.mean(use, axis=-1), np.mean(tfr, axis=-1)
    spread = use - mean_use[..., None]
    slope = -np.sum(spread * tfr, axis=-1) / np.sum(spread**2, axis=-1)
    return Line(mean_tfr + slope * mean_use, slope)
