"""95% intervals: the normal one where it is sound, and else one within the natural limits."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from fertlib.equations.unwanted_births import Z_95, normal_interval
from fertlib.estimates import flags

_TAIL = 0.025
# The simulation's normal intervals cover too little with under 50 events, and any with under 5.
_EVENTS_FOR_NORMAL, _EVENTS_FOR_ANY = 50, 5
_FREEDOM_FOR_NORMAL = 10  # with fewer degrees of freedom, 1.96 errors cover under 92%
# As a multiple of the figure, with some slack. One with a larger error must be a difference.
_ERROR_OF_ONE_EVENT = 1.5
_legendre = cache(lambda nodes: np.polynomial.legendre.leggauss(nodes))


class Limits(NamedTuple):
    """The least and the most that a figure can be."""

    low: float
    high: float


UNBOUNDED = Limits(-math.inf, math.inf)
RATE = Limits(0, math.inf)
SHARE = Limits(0, 1)
PERCENT = Limits(0, 100)


class Figure(NamedTuple):
    estimate: float
    se: float
    limits: Limits
    exposure: float  # times the figure, its number of events; NaN if it counts none
    freedom: int
    difference: bool  # it can near a limit by cancelling, and not by being rare


def interval(figure: Figure, asked: str | None) -> tuple[float, float, list[str]]:
    """Its ends and its flags, for the kind `asked` or else the default."""
    estimate, se, limits = figure[:3]
    room = min(estimate - limits.low, limits.high - estimate)
    if room < 0:  # shown as computed, so its interval is too
        return interval(figure._replace(limits=UNBOUNDED, exposure=math.nan), asked)
    events = figure.exposure * (room if room < math.inf else abs(estimate))
    marks = [flags.FEW_EVENTS] if se > 0 and events < _EVENTS_FOR_ANY else []
    skewed = events == 0 if figure.difference else events < _EVENTS_FOR_NORMAL
    unsound = skewed or Z_95 * se > room or figure.freedom < _FREEDOM_FOR_NORMAL
    if (asked == "bounded" if asked else unsound) and (se > 0 or events == 0):
        low, high = _student(figure, room) if se > 0 else (estimate, estimate)
        if events == 0:  # whatever error it has cannot show an event that was never seen
            reach = _exact_reach(figure)
            low, high = min(low, estimate - reach), max(high, estimate + reach)
        marks += [] if asked else [flags.BOUNDED]
        return max(low, limits.low), min(high, limits.high), marks
    return *normal_interval(estimate, se), marks


def _student(figure: Figure, room: float) -> tuple[float, float]:
    """± t errors, on the logit of a share or the logarithm of a rate.

    Those scales would stretch a difference near its limit from nearly nothing to nearly
    everything, and never admit 0. So that keeps its own scale, to be cut at the limit.
    """
    estimate, se, limits = figure[:3]
    t = student_t(figure.freedom)
    if math.isinf(limits.low) or se > room * (1 / t if figure.difference else _ERROR_OF_ONE_EVENT):
        return estimate - t * se, estimate + t * se
    above, below = estimate - limits.low, limits.high - estimate
    odds, factor = above / below, math.exp(t * (se / above + se / below))
    # A rate has no upper limit, so its odds are 0 and it is simply divided and multiplied.
    low, high = (limits.low + above * f * (1 + odds) / (1 + f * odds) for f in (1 / factor, factor))
    return low, high


def _exact_reach(figure: Figure) -> float:
    """The distance to Poisson's or the binomial limit where no case had the event, or all did.

    Such a sample cannot show its clustering, so the cases are taken as independent.
    """
    width = figure.limits.high - figure.limits.low
    if math.isinf(width):
        return -math.log(_TAIL) / figure.exposure
    return width * (1 - _TAIL ** (1 / (figure.exposure * width)))


def p_value(errors: float, freedom: float = math.inf) -> float:
    """The chance of lying so many errors or more from zero, on either side: Student's or normal."""
    if math.isinf(freedom):
        return math.erfc(abs(errors) / math.sqrt(2))
    return _tail(math.atan(abs(errors) / math.sqrt(freedom)), freedom) / _tail(0, freedom)


def _tail(angle: float, freedom: float) -> float:
    """With t = √ν tan θ, the density of θ is proportional to cos θ to the power of ν − 1."""
    nodes, weights = _legendre(64)
    half = min(math.pi / 2 - angle, 12 / math.sqrt(freedom)) / 2  # there is nothing further out
    return float(half * weights @ np.cos(angle + half * (nodes + 1)) ** (freedom - 1))


@cache
def student_t(freedom: int) -> float:
    """The 97.5th centile. SciPy has it, but would double the time that a command takes to start."""
    angle, sought = math.atan(Z_95 / math.sqrt(freedom)), 2 * _TAIL * _tail(0, freedom)
    for _ in range(8):  # Newton's method
        angle += (_tail(angle, freedom) - sought) / math.cos(angle) ** (freedom - 1)
    return math.sqrt(freedom) * math.tan(angle)
