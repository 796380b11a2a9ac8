"""Any DataFrame as cells of text: its digits chosen, and intervals and verdicts set apart."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from fertlib.views.text import NO_VALUE, number

PRINTED, RECOMPUTED, VERDICT = "printed", "recomputed", "verdict"  # a comparison's last level
_WIDEST = 6  # columns that fit a printed page side by side
_MOST_DECIMALS = 6
_INTERVAL = re.compile(r"(.*) \[(\S+), (\S+)\](.*)")


@dataclass(frozen=True)
class Cell:
    """Formatted text, with a smaller second line and a key of `html.MARKS`."""

    text: str
    below: str = ""
    mark: str = ""


def for_reading(frame: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """A frame of `Cell`s, and what a note under it must say of its layout."""
    if frame.columns.nlevels == 2 and VERDICT in frame.columns.unique(1):
        return _comparison(frame)
    cell = with_interval if "data" in frame.attrs else _plain
    columns = {}
    for position, (_, column) in enumerate(frame.items()):
        places = _decimals(column)
        columns[position] = [cell(value, places) for value in column]
    cells = pd.DataFrame(columns, index=frame.index, dtype=object)
    return cells.set_axis(frame.columns, axis="columns"), ""


def formatted(value: Any, places: int) -> Cell:
    if isinstance(value, Cell):
        return value
    if pd.isna(value) is True:
        text = NO_VALUE
    elif isinstance(value, bool | np.bool_):
        text = "yes" if value else "no"
    elif isinstance(value, Real):
        mark = "," if abs(float(value)) >= 10_000 else ""  # a year takes none
        text = number(float(value), f"{mark}.{0 if isinstance(value, Integral) else places}f")
    elif isinstance(value, pd.Timestamp):
        text = str(value).removesuffix(" 00:00:00")
    else:
        text = str(value)
    return Cell(text)


def _plain(value: Any, places: int) -> Cell:
    """A user's own number may be an identifier or a year, so its digits are never grouped.

    One that is too small for its column's decimals shows its first digits, and not zero.
    """
    if isinstance(value, bool) or not isinstance(value, Real):
        return formatted(value, places)
    if 0 < abs(float(value)) < 0.5 * 10**-places:
        return Cell(number(float(value), ".3g"))
    exact: Any = int(value) if isinstance(value, float) and value.is_integer() else value
    return Cell(number(exact, f".{0 if isinstance(value, Integral) else places}f"))


def has_row_labels(frame: pd.DataFrame) -> bool:
    return any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)


def parts_of(label: Hashable) -> tuple[Hashable, ...]:
    return label if isinstance(label, tuple) else (label,)


def heading_text(label: Any) -> str:
    return "" if pd.isna(label) else str(label)


def _decimals(column: pd.Series) -> int:
    """As many as the numbers were rounded to; or else four figures of a typical one."""
    values = np.array([value for value in column if isinstance(value, float | np.floating)])
    values = np.abs(values[np.isfinite(values)].astype(float))
    if (chosen := pd.get_option("display.precision")) != _MOST_DECIMALS:
        return chosen
    values = values[values > 1e-12]
    for places in range(_MOST_DECIMALS + 1):
        if np.allclose(values.round(places), values, rtol=1e-11, atol=0):
            return places
    return int(np.clip(3 - np.floor(np.log10(np.median(values))), 0, _MOST_DECIMALS))


def with_interval(value: Any, places: int) -> Cell:
    found = isinstance(value, str) and _INTERVAL.fullmatch(value)
    if not found:
        return formatted(value, places)
    return Cell(found[1] + found[4], f"{found[2]} to {found[3]}")


def _comparison(frame: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """From `papers.compare`: each printed figure, marked, with the other beside or under it."""
    digits, columns = frame.attrs.get("digits", {}), {}
    for name in frame.columns.unique(0):
        part = pd.DataFrame(frame[name], columns=[PRINTED, RECOMPUTED, VERDICT])
        places = [digits.get((row, name), 2) for row in frame.index]
        labels = ([", ".join(map(str, parts_of(row))), name] for row in frame.index)
        changed = np.array([label in frame.attrs.get("changed", []) for label in labels])
        marked = zip(part[PRINTED], places, part[VERDICT].mask(changed, "changed"), strict=True)
        columns[name, PRINTED] = [Cell(_text(value, n), mark=mark) for value, n, mark in marked]
        if part[RECOMPUTED].notna().any():
            # One digit more than print shows why a figure is only within rounding.
            pairs = zip(part[RECOMPUTED], places, strict=True)
            columns[name, RECOMPUTED] = [Cell(_text(value, n + bool(n))) for value, n in pairs]
    cells = pd.DataFrame(columns, index=frame.index)
    if RECOMPUTED not in cells.columns.unique(1):
        return cells.droplevel(1, axis="columns"), ""
    if len(columns) <= _WIDEST:
        return cells, ""
    stacked = {
        name: [
            Cell(first.text, "".join(other.text for other in rest), first.mark)
            for first, *rest in cells[name].to_numpy()
        ]
        for name in cells.columns.unique(0)
    }
    note = "Large figures are as printed; the small ones under them are recomputed."
    return pd.DataFrame(stacked, index=frame.index), note


def _text(value: float, places: int) -> str:
    return "" if pd.isna(value) else formatted(float(value), places).text
