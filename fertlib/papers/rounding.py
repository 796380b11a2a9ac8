"""Arithmetic on rounded figures: each result carries the range that its inputs allow.

A range is exact when no printed figure enters it twice, so a formula takes all its figures in
one call of `evaluate`. The other functions join results that rest on different figures.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from statistics import fmean

import numpy as np

from fertlib.equations import Values

_NOISE = 1e-9  # of binary arithmetic; far below the last digit of any printed figure
_HALVINGS = 20


@dataclass(frozen=True, eq=False)  # two places that print the same number are two figures
class Rounded:
    value: float
    low: float
    high: float

    def overlaps(self, other: "Rounded") -> bool:
        """Whether one number could be both. 27.6 and 27.7 only touch, so they could not."""
        return self.low < other.high - _NOISE and other.low < self.high - _NOISE

    def is_rounding_of(self, value: float) -> bool:
        """Halves round away from zero, as in print."""
        return self.low < value + np.copysign(_NOISE, value) < self.high


def exact(value: float) -> Rounded:
    return Rounded(value, value, value)


def to_digits(value: float, digits: int) -> Rounded:
    """A value known to so many decimals."""
    half = 0.5 * 10.0**-digits
    return Rounded(value, value - half, value + half)


def evaluate(formula: Callable[..., Values], *inputs: Rounded) -> Rounded:
    """The formula at the printed inputs, and its least and greatest over their intervals."""
    box = np.array([(each.low, each.high) for each in inputs], dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(formula(*np.array([each.value for each in inputs], dtype=float)))
        low = -_greatest(lambda *point: -formula(*point), box)
        return Rounded(value, low, _greatest(formula, box))


def _greatest(formula: Callable[..., Values], box: np.ndarray) -> float:
    """Search the ends and the middle of every interval.

    A monotone formula peaks at a corner, found at once. One that turns inside the box is
    followed there by halving the box around its best point.
    """
    steps = _steps(len(box))
    low, high = box[:, :1], box[:, 1:]
    for halving in range(_HALVINGS):
        points = low + (high - low) * steps
        values = formula(*points)
        best = np.argmax(values)
        if not halving and values[best] == values[: 2 ** len(box)].max():
            break
        centre, reach = points[:, best, None], (high - low) / 4
        low, high = np.maximum(centre - reach, low), np.minimum(centre + reach, high)
    return float(values[best])


@cache
def _steps(inputs: int) -> np.ndarray:
    """Every choice of 0, ½ or 1 for each input, the corners first."""
    steps = np.indices((3,) * inputs).reshape(inputs, -1) / 2
    return steps[:, np.argsort((steps == 0.5).any(axis=0), kind="stable")]


def mean(parts: Iterable[Rounded]) -> Rounded:
    return _joined(fmean, parts)


def largest(parts: Iterable[Rounded]) -> Rounded:
    return _joined(max, parts)


def smallest(parts: Iterable[Rounded]) -> Rounded:
    return _joined(min, parts)


def count_above(parts: Iterable[Rounded], limit: float = 0.0, *, or_at: bool = False) -> Rounded:
    """How many exceed the limit: as printed, for certain, and at most."""
    edge = limit - _NOISE if or_at else limit + _NOISE
    return _joined(lambda values: sum(value > edge for value in values), parts)


def difference(first: Rounded, second: Rounded) -> Rounded:
    return evaluate(np.subtract, first, second)


def ratio(first: Rounded, second: Rounded) -> Rounded:
    return evaluate(np.divide, first, second)


def size(figure: Rounded) -> Rounded:
    return evaluate(np.abs, figure)


def _joined(rising: Callable[[Iterable[float]], float], parts: Iterable[Rounded]) -> Rounded:
    ends = zip(*((part.value, part.low, part.high) for part in parts), strict=True)
    return Rounded(*(rising(values) for values in ends))
