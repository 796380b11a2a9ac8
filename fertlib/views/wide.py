"""A table of estimates as a reader wants it: groups down, measures across."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.estimates import flags
from fertlib.views.saving.data import packed
from fertlib.views.text import NO_VALUE, number
from fertlib.views.tidy_table import Tidy, levels, signs

_HEADINGS = {"order": "Birth order", "month": "Months waited"}
_SIGNS = {flags.FEW: "( )", flags.TOO_FEW: "*", flags.NOT_ESTIMABLE: NO_VALUE}


def wide(table: pd.DataFrame, across: str | Sequence[str] | None = None) -> pd.DataFrame:
    """A table of estimates laid out for reading: groups down, measures across.

    Each cell is text, such as `4.72 [4.36, 5.08]`: the estimate and its 95% interval. As in DHS
    reports, a figure on few cases is in parentheses, and an asterisk replaces one on too few. Any
    other flag adds a sign, which `attrs["note"]` explains. `across` names the column, or columns,
    whose values go across in place of the measures.
    """
    tidy = Tidy(table)
    keys = _keys(tidy)
    top = _across(tidy, keys, across)
    # One survey or measure is named in the corner, or over the columns, and not in every row.
    lone = [key for key in ("survey", "measure") if key in keys and keys[key].nunique() == 1]
    side = [key for key in keys.columns if key not in (*top, *lone)]
    if not side:
        side = [key for key in keys.columns if key not in top][:1]
    if "measure" not in (*top, *side):
        top.insert(0, "measure")
    marks = signs(tidy.rows)
    cells = [
        cell(row, tidy.measures[row["measure"]].unit.digits, marks)
        for row in tidy.rows.to_dict("records")
    ]
    frame = pivot(keys, cells, side, top)
    if "survey" not in (*top, *side) and tidy.source:
        frame.columns.names = [tidy.source, *frame.columns.names[1:]]
    frame.attrs = {"note": key_to(tidy.rows), "data": packed(_as_saved(tidy))}
    return frame


def _as_saved(tidy: Tidy) -> pd.DataFrame:
    """Reports have always saved models as the page names them, today's figures among them."""
    if "model" not in tidy.dimensions:
        return tidy.table
    named = tidy.rows[["model", "measure"]]
    return tidy.table[tidy.table.index.isin(named.index)].assign(**named)


def cell(row: Mapping[Any, Any], digits: int, marks: Mapping[str, str]) -> str:
    if flags.TOO_FEW in row["flag"]:
        return _SIGNS[flags.TOO_FEW]
    text, low, high = (number(row[key], f",.{digits}f") for key in ("estimate", "low", "high"))
    bounded = NO_VALUE not in (text, low, high) and flags.NO_ERROR not in row["flag"]
    text = f"({text})" if flags.FEW in row["flag"] and text != NO_VALUE else text
    text += ",".join(marks[flag] for flag in row["flag"] if flag in marks)
    return f"{text} [{low}, {high}]" if bounded else text


def key_to(rows: pd.DataFrame) -> str:
    """What the brackets and signs of these rows mean."""
    found = {flag for phrases in rows["flag"] for flag in phrases}
    key = ["With each estimate is its 95% confidence interval."] * bool(rows["low"].notna().any())
    key += ["Some intervals are bounded, and so uneven."] * (flags.BOUNDED in found)
    for flag, sign in (_SIGNS | signs(rows)).items():
        if flag in found:
            key += [f"{sign} {flag[:1].upper()}{flag[1:]}.", flags.meaning(flag)]
    return " ".join(filter(None, key))


def _keys(tidy: Tidy) -> pd.DataFrame:
    """The columns that name a cell, each as categories in the order of reading."""
    rows = tidy.rows
    keys: dict[str, Any] = {key: tidy.labels[key][rows.index] for key in tidy.groups}
    keys = ({"survey": rows["survey"]} if rows["survey"].any() else {}) | keys
    keys = {key: pd.Categorical(labels, labels.unique()) for key, labels in keys.items()}
    keys |= {key: pd.Categorical(rows[key], levels(rows, key)) for key in tidy.dimensions}
    headings = [measure.heading for measure in tidy.measures.values()]
    if len(set(headings)) < len(headings):  # a user's measure is called as one of ours is headed
        headings = list(tidy.measures)
    measures = rows["measure"].map(dict(zip(tidy.measures, headings, strict=True)))
    return pd.DataFrame(keys | {"measure": pd.Categorical(measures, headings)})


def _across(tidy: Tidy, keys: pd.DataFrame, across: str | Sequence[str] | None) -> list[str]:
    if across is None:
        if list(tidy.measures) in (["asfr"], ["cumulative_fertility"]):
            return [key for key in tidy.dimensions if key == "age"] or ["measure"]
        return ["period" if {"month", "period"} <= set(tidy.dimensions) else "measure"]
    names = list(across) if isinstance(across, list | tuple) else [across]
    for name in names or [""]:
        if name not in tidy.table or name in ("estimate", "se", "low", "high", "n", "flag"):
            raise FertlibError(
                f"The table has no labels called {name!r} to set across."
                f"{did_you_mean(str(name), keys.columns)} Choose from {', '.join(keys.columns)}."
            )
    return [str(name) for name in dict.fromkeys(names) if name in keys] or ["measure"]


def pivot(keys: pd.DataFrame, cells: list[str], side: list[str], top: list[str]) -> pd.DataFrame:
    def tuples(names: list[str]) -> list[tuple[str, ...]]:
        return list(map(tuple, keys[names].to_numpy().tolist()))

    def index(names: list[str]) -> pd.Index:
        return pd.MultiIndex.from_frame(keys[names].drop_duplicates().sort_values(names))

    grid = dict(zip(zip(tuples(side), tuples(top), strict=True), cells, strict=True))
    rows, columns = list(index(side)) if side else [()], list(index(top))
    return pd.DataFrame(
        [[grid.get((row, column), "") for column in columns] for row in rows],
        index=_axis(rows, [_heading(key) for key in side]) if side else None,
        columns=_axis(columns, [None if key == "measure" else _heading(key) for key in top]),
    )


def _axis(labels: list[Any], names: list[Any]) -> pd.Index:
    index = pd.MultiIndex.from_tuples(labels, names=names)
    return index if len(names) > 1 else index.get_level_values(0)


def _heading(key: str) -> str:
    """A column of the file, such as v106, keeps its spelling."""
    plain = re.fullmatch("[a-z_]+", key)
    return _HEADINGS.get(key, key.replace("_", " ").capitalize() if plain else key)
