"""The library's tidy tables, estimates and audit rows, laid out for reading."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from fertlib.page.tables import Cell, Digits, decimals, table
from fertlib.page.text import NO_VALUE, number

_VALUES = ("estimate", "se", "low", "high", "n", "flag")
_SUPPRESSED, _BRACKETED = "too few", "few"


def estimates(
    tidy: pd.DataFrame,
    name: str,
    caption: str,
    *,
    across: str | Sequence[str] = "measure",
    labels: Mapping[Any, str] | None = None,
    digits: Digits = 1,
    counts: bool = False,
    note: str = "",
) -> None:
    """Show each estimate over its interval, with the values of `across` as columns.

    `labels` gives headings to measures, methods and column names, and puts the measures in its
    order. `digits` may be keyed by measure. `counts` adds the unweighted cases to each cell.
    """
    labels = labels or {}
    top = [across] if isinstance(across, str) else list(across)
    side = [
        key
        for key in tidy.columns
        if key not in (*_VALUES, *top)
        and (tidy[key].nunique() > 1 or key not in ("survey", "measure"))
        and any(_key(value) for value in tidy[key])
    ]
    order = {measure: position for position, measure in enumerate(labels)}
    records = tidy.to_dict("records")
    if "measure" in tidy:
        groups = [key for key in side if key != "measure"]
        first: dict[tuple[str, ...], int] = {}
        place = [first.setdefault(tuple(_key(r[k]) for k in groups), len(first)) for r in records]
        ranks = [order.get(record["measure"], len(order)) for record in records]
        ordered = sorted(zip(place, ranks, range(len(records)), strict=True))
        records = [records[position] for *_, position in ordered]

    def heads(record: Mapping[Any, Any], keys: list[str]) -> tuple[str, ...]:
        return tuple(labels.get(record[key], _key(record[key])) for key in keys)

    cells = [
        (heads(r, side), heads(r, top), _estimate(r, decimals(digits, r.get("measure")), counts))
        for r in records
    ]
    frame = _pivot(cells, [labels.get(key, key.replace("_", " ").capitalize()) for key in side])
    table(frame, name, caption, note=" ".join([note, *_key_to(tidy)]), data=tidy)


def audit(
    rows: pd.DataFrame, name: str, caption: str, *, digits: Digits = 2, note: str = ""
) -> None:
    """Show one printed table from its audit rows, each recomputed value under the printed one."""
    cells = []
    for record in rows.to_dict("records"):
        places = decimals(digits, record["column"], record["row"])
        printed, recomputed = (_figure(record[key], places) for key in ("printed", "recomputed"))
        cell = Cell(printed or NO_VALUE, recomputed, record["verdict"])
        cells.append(((_key(record["row"]),), (_key(record["column"]),), cell))
    if any(cell.below for *_, cell in cells):
        note += " Large figures are as printed; the small ones under them are recomputed."
    table(_pivot(cells, [""]), name, caption, note=note, data=rows)


def _figure(value: Any, places: int) -> str:
    return (
        _key(value) if isinstance(value, str) or pd.isna(value) else number(value, f",.{places}f")
    )


def _key(value: Any) -> str:
    return "" if pd.isna(value) else str(value)


def _estimate(record: Mapping[Any, Any], places: int, counts: bool) -> Cell:
    flag = _key(record.get("flag"))
    if _SUPPRESSED in flag:
        return Cell("*")
    text, low, high = (_figure(record.get(key), places) for key in ("estimate", "low", "high"))
    if not text:
        return Cell(NO_VALUE)
    below = [f"{low} to {high}"] if low and high else []
    if counts:
        below.append(f"n = {_figure(record['n'], 0)}")
    return Cell(
        f"({text})" if _BRACKETED in flag else f"{text}†" if flag else text, "; ".join(below)
    )


def _key_to(tidy: pd.DataFrame) -> list[str]:
    flags = sorted({_key(flag) for flag in tidy.get("flag", ())} - {""})
    key = []
    if "low" in tidy and tidy["low"].notna().any():
        key.append("Small figures are 95% confidence intervals.")
    if any(_BRACKETED in flag and _SUPPRESSED not in flag for flag in flags):
        key.append("Figures in parentheses rest on few cases.")
    if any(_SUPPRESSED in flag for flag in flags):
        key.append("* Too few cases to show.")
    if others := [flag for flag in flags if _BRACKETED not in flag]:
        key.append(f"† or {NO_VALUE}: {'; '.join(others)}.")
    return key


def _pivot(
    cells: Sequence[tuple[tuple[str, ...], tuple[str, ...], Cell]], names: list[str]
) -> pd.DataFrame:
    """Rows and columns in the order of their first cells."""
    grid = {(row, column): cell for row, column, cell in cells}
    if len(grid) < len(cells):
        raise ValueError("Two rows would share one cell of the table; select or label them apart.")
    if not grid:
        return pd.DataFrame()
    rows, columns = (list(dict.fromkeys(labels)) for labels in zip(*grid, strict=True))
    return pd.DataFrame(
        [[grid.get((row, column), Cell("")) for column in columns] for row in rows],
        index=pd.MultiIndex.from_tuples(rows, names=names) if names else None,
        columns=pd.MultiIndex.from_tuples(columns),
    )
