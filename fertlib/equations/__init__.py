"""The five papers' equations, one module each, as pure functions.

Each takes numbers or arrays, so the same function serves a printed table, a survey's totals and
their replicates. Where a function sums over ages, orders or months, those are the last axis.
Nothing is clamped: a value outside its range is returned as it comes.
"""

from typing import Any, TypeAlias

Values: TypeAlias = Any  # a float, or an array of them; arguments broadcast together
