"""A typed column's cells as numbers. Where two readings are possible, the user is told."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fertlib.errors import FertlibError, warn
from fertlib.io.files.cells import decimal_mark, is_blank, parse_number
from fertlib.io.typed.column import PERCENT_SIGNS, Column, says_multiples, says_percent


@dataclass(frozen=True)
class Cell:
    text: str
    place: str  # such as "regions.csv, row 3, column cpr"

    @property
    def digits(self) -> str:
        return self.text.strip(f"{PERCENT_SIGNS} \u00a0\u202f")

    @property
    def has_percent_sign(self) -> bool:
        return any(sign in self.text for sign in PERCENT_SIGNS)

    def error(self, problem: str) -> FertlibError:
        return FertlibError(f"{self.place}: '{self.text[:40]}' {problem}")


def proven_mark(cells: Sequence[Cell]) -> str | None:
    """The decimal mark, if some of these cells prove one and none proves the other."""
    marks = {decimal_mark([cell.digits]) for cell in cells} - {None}
    return marks.pop() if len(marks) == 1 else None


def read_numbers(
    column: Column, heading: str, cells: Sequence[Cell], table_mark: str | None
) -> list[float]:
    """The cells on the column's scale, NaN where blank. `heading` includes any row of units."""
    if says_multiples(heading):
        raise FertlibError(
            f"{cells[0].place}: the heading '{heading[:60]}' gives it in thousands or millions. "
            "Write the numbers in full, and take that out of the heading."
        )
    mark = proven_mark(cells) or table_mark
    values = [_number(column, cell, mark) for cell in cells]
    if column.kind != "number":
        values = _on_scale(column, heading, cells, values)
    low, high = column.bounds
    for cell, value in zip(cells, values, strict=True):
        if value < low or value > high:
            side = f"below {low:,.15g}" if value < low else f"above {high:,.15g}"
            raise cell.error(f"is {side}, which {column.name} cannot be. Correct it.")
    return values


def _number(column: Column, cell: Cell, mark: str | None) -> float:
    if is_blank(cell.text):
        if column.required:
            raise FertlibError(f"{cell.place} has no number. Fill it in, or delete the row.")
        return math.nan
    if cell.has_percent_sign and column.kind == "number":
        raise cell.error(f"is a percent, and {column.name} is not. Write the number itself.")
    found = {sign: parse_number(cell.digits, sign) for sign in ".,"}
    readings = {sign: number for sign, number in found.items() if number is not None}
    if not readings:
        raise cell.error("is not a number. Write digits only, such as 47.6.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    return readings[mark] if mark else _likelier(column, cell, readings)


def _likelier(column: Column, cell: Cell, readings: dict[str, float]) -> float:
    """Of 1.234 and 1234, when no other cell of the table shows the decimal mark."""
    small, large = sorted(readings.values(), key=abs)
    low, high = column.bounds
    if column.kind != "number" or not low <= large <= high:
        return small
    if not low <= small <= high:
        return large
    if "," in cell.text:
        raise cell.error(
            f"could mean {small:g} or {large:g}. Write {large:g}, or {small:g} with a point."
        )
    warn(f"{cell.place}: '{cell.text}' is read as {small:g}, not {large:g}.")
    return small


def _on_scale(
    column: Column, heading: str, cells: Sequence[Cell], values: list[float]
) -> list[float]:
    pairs = list(zip(cells, values, strict=True))
    bare = [(cell, value) for cell, value in pairs if value > 0 and not cell.has_percent_sign]
    declared = says_percent(heading)
    if column.kind == "percent" or declared:
        if not column.often_small:
            _query_small_percents(bare, declared)
        return values if column.kind == "percent" else [value / 100 for value in values]
    if bare and all(value >= 2 for _, value in bare):
        cell, value = bare[0]
        warn(f"{cell.place}: this column is read as percents, so {value:g} is {value / 100:g}.")
        return [value / 100 for value in values]
    for cell, value in bare:
        if value > column.bounds[1]:
            raise cell.error(
                f"is too large for a proportion. If it means {value:g}%, write {value / 100:g} or "
                f"{value:g}%, or put % in the heading if the whole column is in percents."
            )
    return [value / 100 if cell.has_percent_sign else value for cell, value in pairs]


def _query_small_percents(bare: Sequence[tuple[Cell, float]], declared: bool) -> None:
    """A column of percents that never passes 1 is more likely proportions, whatever its heading."""
    small = [(cell, value) for cell, value in bare if value < 1]
    if not small:
        return
    cell, value = small[0]
    choice = f"Write {value * 100:g} or {value:g}%, whichever is meant."
    if all(value <= 1 for _, value in bare):
        raise cell.error(f"could mean {value * 100:g}% or {value:g}%. {choice}")
    if not declared:
        warn(f"{cell.place}: '{cell.text}' is read as {value:g}%, not {value * 100:g}%. {choice}")
