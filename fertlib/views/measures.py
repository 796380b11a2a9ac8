"""How a view names and rounds a measure, from what the table declares of it."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.measures import CHANGE, CONTRIBUTION, LEVEL, Measure


class Shown(NamedTuple):
    """A measure with the unit of the figures in this table, which may be changes or ratios."""

    measure: Measure
    declared: bool
    digits: int
    unit: str
    symbol: str
    scale: str  # measures of one scale can share an axis

    @property
    def heading(self) -> str:
        short = self.unit if self.unit.endswith(" in points") else self.symbol
        return self.measure.name + f" ({short})" * bool(short)

    @property
    def axis(self) -> str:
        """The label of an axis that this measure has to itself."""
        name = self.measure.name
        return name if self.unit in name.lower() else f"{name} ({self.unit})"

    @property
    def lower(self) -> str:
        """Its name within a caption. "TFR" keeps its capitals, and a user's name its spelling."""
        name = self.measure.name
        return name[:1].lower() + name[1:] if self.measure.phrase and name[1:2].islower() else name

    @property
    def plain(self) -> str:
        """Within a sentence, without a word on whether it is a level or a change."""
        return self.measure.phrase or self.measure.name

    @property
    def phrase(self) -> str:
        words = {CHANGE: "the change in {}", CONTRIBUTION: "the contribution of {} to the change"}
        return words.get(self.measure.kind, "{}").format(self.plain)


def declared(attrs: Mapping[Any, Any], columns: Collection[str]) -> dict[str, Measure]:
    """A measure has lost its meaning with a dimension: `tfr` without `model` is no longer a TFR."""
    try:
        measures = {str(key): Measure(**entry) for key, entry in attrs.get("measures", {}).items()}
    except (TypeError, AttributeError):
        raise FertlibError(
            'attrs["measures"] must hold a dict for each measure, such as {"mine": {"name": "Mean '
            f'age", "unit": "years"}}}}. Its keys may be {", ".join(Measure._fields)}.'
        ) from None
    return {key: each for key, each in measures.items() if set(each.dimensions) <= set(columns)}


def shown(key: str, measure: Measure | None, estimates: pd.Series, compared: str) -> Shown:
    """`compared` is "difference" or "ratio" for a contrast, and otherwise empty."""
    known, measure = measure is not None, measure or Measure(key)
    unit, symbol, digits = measure.unit, measure.symbol, measure.digits
    step = compared or (CHANGE if measure.kind != LEVEL else "")
    if step == "ratio":
        unit, symbol, digits = "ratio", "", 2
    elif step and symbol == "%":
        unit, symbol = f"{step} in points", "points"
    elif step:
        unit = f"{step} in {unit}" if unit else step
    scale = unit if measure.unit else key
    if measure.kind == CONTRIBUTION and not compared:
        unit = f"contribution to the change, in {measure.unit}"
    return Shown(
        measure, known, _digits(estimates) if digits is None else digits, unit, symbol, scale
    )


def _digits(estimates: pd.Series) -> int:
    """The decimals that give a typical value three digits."""
    sizes = estimates.abs()
    typical = sizes[(sizes > 0) & (sizes < math.inf)].median()
    return 1 if pd.isna(typical) else min(max(2 - math.floor(math.log10(typical)), 0), 12)
