"""A table of estimates as a reader wants it: groups down, measures across."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.estimates import flags
from fertlib.estimates.options import require_switches, whole_number
from fertlib.signatures import plain_signature
from fertlib.views.saving.data import packed
from fertlib.views.text import NO_VALUE, capitalized, number, p_value
from fertlib.views.tidy_table import BLANK, STACKED, Tidy, levels, publishable, signs
from fertlib.wording import listed

_HEADINGS = {"order": "Birth order", "month": "Months waited"}
_SIGNS = {flags.FEW: "( )", flags.TOO_FEW: "*", flags.NOT_ESTIMABLE: NO_VALUE}
_WOMEN = {"women": "Number of women", "weighted_women": "Weighted number of women"}
_NOT_THE_BASE = "It is not the base of a figure that is for only some women, or for births."
_MOST_NAMED = 7  # measures or surveys in a caption
_FIGURE = " "  # the key that tells a contrast's estimate from its p; no column has this name


@plain_signature
def wide(
    table: pd.DataFrame,
    across: str | Sequence[str] | None = None,
    *,
    intervals: bool = True,
    digits: int | None = None,
) -> pd.DataFrame:
    """Lay a table of estimates out for reading, with groups down and measures across.

    A `breakdown` becomes the table of a DHS report: the total, then each characteristic, with the
    surveys across and the number of women last. A `contrast` gets a column of p-values.

    Parameters
    ----------
    table : DataFrame
        A row for each estimate, as any indicator gives. Filter it to choose the measures. Their
        names and units come from `table.attrs["measures"]`; without that they keep their codes.
        Any text in `table.attrs["note"]` ends the footnotes.
    across : str or list of str, optional
        The columns whose labels go across, such as "survey". By default the measures do.
    intervals : bool, default True
        Whether each cell gives its 95% confidence interval.
    digits : int, optional
        The number of decimals. By default each measure has its own.

    Returns
    -------
    DataFrame
        Cells of text, such as `4.72 [4.36, 5.08]`. `attrs["caption"]` names the measures, their
        units, the surveys and the window. `attrs["note"]` holds the footnotes.

    Notes
    -----
    As in the reports of the DHS Program, a figure on few cases is in parentheses, and an asterisk
    replaces one on too few. Any other flag adds a sign, which the note explains.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> shown = fertlib.wide(fertlib.tfr(survey, by="residence"), intervals=False)
    >>> list(shown.columns)
    ['TFR', 'General fertility rate (per 1,000)']
    >>> shown.attrs["caption"].endswith("for the 36 months before the survey")
    True
    """
    require_switches(intervals=intervals)
    places = None if digits is None else whole_number("digits", digits, 0, 12)
    tidy = Tidy(table)
    rows = tidy.rows if intervals else tidy.rows.assign(low=float("nan"))
    keys = _keys(tidy)
    top = _across(tidy, keys, across)
    # One survey or measure is named in the corner, or over the columns, and not in every row.
    lone = {"survey": len(tidy.surveys) == 1, "measure": keys["measure"].nunique() == 1}
    side = [key for key in keys.columns if key not in top and not lone.get(key)]
    if not side:
        side = [key for key in keys.columns if key not in top][:1]
    if "measure" not in (*top, *side):
        top.insert(0, "measure")
    marks = signs(publishable(rows))
    decimals = {
        key: each.digits if places is None else places for key, each in tidy.measures.items()
    }
    cells = [cell(row, decimals[row["measure"]], marks) for row in rows.to_dict("records")]
    if tidy.compared and rows["p"].notna().any():
        keys, top = _with_p(keys, tidy.compared), [*top, _FIGURE]
        cells += list(publishable(rows)["p"].reindex(rows.index).map(p_value))
    notes = [_comparison_note(tidy)] if tidy.compared else []
    if counted := next((key for key in _WOMEN if rows[key].notna().any()), ""):
        spanned = tidy.dimensions if "measure" in side else set(tidy.dimensions) & set(top)
        keys = _with_women(keys, _WOMEN[counted], [key for key in spanned if key in keys])
        cells += [number(women, ",.0f") for women in rows[counted]]
        notes += ["The number of women is of those interviewed, unweighted."] * (counted == "women")
        notes += [_NOT_THE_BASE] * bool((rows["n"] < rows["women"]).any())
    frame = pivot(keys, cells, side, top)
    if "survey" not in (*top, *side) and tidy.source:
        frame.columns.names = [tidy.source, *frame.columns.names[1:]]
    note = " ".join(filter(None, [key_to(rows), *notes, tidy.attrs.get("note")]))
    frame.attrs = {"caption": _caption(tidy), "note": note, "data": packed(_as_saved(tidy))}
    return frame


def _caption(tidy: Tidy) -> str:
    """Such as "TFR (births per woman) by region: Kenya 2014, for the 36 months before…"."""
    parts = []
    for unit, each in groupby(tidy.measures.values(), lambda shown: shown.unit):
        names = listed(shown.lower for shown in each)
        parts.append(names if unit in names.lower() else f"{names} ({unit})")
    first = next(iter(tidy.measures.values()))
    what = listed(parts).replace(first.lower, first.measure.name, 1)
    if len(tidy.measures) > _MOST_NAMED:
        units = "; ".join(dict.fromkeys(filter(None, (m.unit for m in tidy.measures.values()))))
        what = "Estimates" + f" ({units})" * bool(units)
    groups = [key for key in tidy.groups if key not in ("reference", "reference_survey")]
    groups = list(filter(None, tidy.rows["part"].unique())) if tidy.is_breakdown else groups
    what += f" by {listed(groups)}" * bool(groups)
    surveys = listed(tidy.surveys) if 0 < len(tidy.surveys) <= _MOST_NAMED else tidy.source
    window = tidy.window(tidy.measures)
    return what + f": {surveys}" * bool(surveys) + f", for {window}" * bool(window)


def _comparison_note(tidy: Tidy) -> str:
    by = "divided by" if tidy.compared == "ratio" else "less"
    groups, rounds = tidy.rows["side"].any(), tidy.rows["since"].any()
    what = f"the group's estimate {by} that of the reference group"
    if rounds:
        what = (
            f"the survey's {'gap' if groups else 'estimate'} {by} that of the reference survey"
            + (f", where a gap is {what}" * bool(groups))
        )
    tested = " The p-value is for a test of no difference." * bool(tidy.rows["p"].notna().any())
    flagged = " A flag may come from either side." * any(tidy.rows["flag"])
    return f"Each figure is {what}.{tested}{flagged}"


def _with_p(keys: pd.DataFrame, compared: str) -> pd.DataFrame:
    """The keys twice: for the estimates, and then for their p-values."""
    figures = [compared.capitalize(), "p"]
    both = pd.concat([keys.assign(**{_FIGURE: figure}) for figure in figures])
    return both.astype({_FIGURE: pd.CategoricalDtype(figures)})


def _with_women(keys: pd.DataFrame, heading: str, spanned: list[str]) -> pd.DataFrame:
    """The keys twice: for the estimates, and then for the women, who are the same in each."""
    women = keys.copy()
    for key, label in {"measure": heading, **dict.fromkeys(spanned, "")}.items():
        kind = pd.CategoricalDtype(list(dict.fromkeys([*keys[key].cat.categories, label])))
        keys = keys.astype({key: kind})
        women[key] = pd.Series(label, women.index, kind)
    return pd.concat([keys, women])


def _as_saved(tidy: Tidy) -> pd.DataFrame:
    """Reports have always saved models as the page names them, today's figures among them."""
    table = tidy.table
    if "model" in tidy.dimensions:
        named = tidy.rows[["model", "measure"]]
        table = table[table.index.isin(named.index)].assign(**named)
    table.attrs = {"measures": tidy.attrs.get("measures", {})}
    return table


def cell(row: Mapping[Any, Any], digits: int, marks: Mapping[str, str]) -> str:
    if flags.TOO_FEW in row["flag"]:
        return _SIGNS[flags.TOO_FEW]
    text, low, high = (number(row[key], f",.{digits}f") for key in ("estimate", "low", "high"))
    bounded = NO_VALUE not in (text, low, high) and flags.NO_ERROR not in row["flag"]
    text = f"({text})" if flags.FEW in row["flag"] and text != NO_VALUE else text
    text += ",".join(marks[flag] for flag in row["flag"] if flag in marks)
    return f"{text} [{low}, {high}]" if bounded else text


def key_to(rows: pd.DataFrame) -> str:
    """What the brackets and signs of these rows mean. A hidden figure needs no caution."""
    visible = publishable(rows)
    found = {flag for phrases in visible["flag"] for flag in phrases}
    found |= {flag for phrases in rows["flag"] for flag in phrases} & {*_SIGNS} - {flags.FEW}
    key = []
    if visible["low"].notna().any():
        key = ["With each estimate is its 95% confidence interval."]
        key += ["Some intervals are bounded, and so uneven."] * (flags.BOUNDED in found)
    for flag, sign in (_SIGNS | signs(visible)).items():
        if flag in found:
            key += [f"{sign} {capitalized(flag)}.", flags.meaning(flag)]
    return " ".join(filter(None, key))


def _keys(tidy: Tidy) -> pd.DataFrame:
    """The columns that name a cell, each as categories in the order of reading."""
    rows = tidy.rows
    headings = {key: shown.heading for key, shown in tidy.measures.items()}
    if len(set(headings.values())) < len(headings):  # a user's measure is called as ours is headed
        headings = {key: key for key in headings}
    keys = rows[["survey"] * bool(tidy.surveys)].join(tidy.labels).join(rows[tidy.dimensions])
    keys["measure"] = rows["measure"].map(headings)
    order = {key: levels(rows, key) for key in tidy.dimensions} | {"measure": [*headings.values()]}
    if tidy.is_breakdown:
        keys["group"] = keys["group"].where(rows["part"] != "", "")
        keys["characteristic"] = keys["characteristic"].map(_heading)
        # A label that only tells the measures apart, such as a method, goes into their headings.
        for key in keys.columns.drop(["survey", *STACKED, "measure"], errors="ignore"):
            if keys.groupby("measure")[key].nunique().max() == 1:
                label = keys.pop(key).replace(BLANK, "")
                words = ", " + label + " method" * (key == "method")
                keys["measure"] += words.where(label != "", "")
        order["measure"] = list(keys["measure"].groupby(rows["measure"]).first()[list(headings)])
        order["survey"] = list(dict.fromkeys([*tidy.surveys, *rows["survey"]]))
    return keys.astype(
        {key: pd.CategoricalDtype(order.get(key, list(keys[key].unique()))) for key in keys.columns}
    )


def _across(tidy: Tidy, keys: pd.DataFrame, across: str | Sequence[str] | None) -> list[str]:
    if across is None:
        if tidy.is_breakdown and len(tidy.surveys) > 1:
            return ["measure", "survey"]
        if "age" in keys and tidy.dimensions[-1:] == ["age"] and "order" not in tidy.dimensions:
            return ["age"] if len(tidy.measures) == 1 else ["measure"]
        return ["period" if {"month", "period"} <= set(tidy.dimensions) & set(keys) else "measure"]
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
        labels = ranks = keys[names].drop_duplicates().reset_index(drop=True)
        if set(STACKED) <= set(names):  # two characteristics may share a label, such as "None"
            ranks = labels.assign(group=labels.groupby(STACKED, observed=True, sort=False).ngroup())
        return pd.MultiIndex.from_frame(labels.loc[ranks.sort_values(names).index])

    grid = dict(zip(zip(tuples(side), tuples(top), strict=True), cells, strict=True))
    rows, columns = list(index(side)) if side else [()], list(index(top))
    return pd.DataFrame(
        [[grid.get((row, column), "") for column in columns] for row in rows],
        index=_axis(rows, [_heading(key) for key in side]) if side else None,
        columns=_axis(
            columns, [None if key in ("measure", _FIGURE) else _heading(key) for key in top]
        ),
    )


def _axis(labels: list[Any], names: list[Any]) -> pd.Index:
    index = pd.MultiIndex.from_tuples(labels, names=names)
    return index if len(names) > 1 else index.get_level_values(0)


def _heading(key: str) -> str:
    """A column of the file, such as v106, keeps its spelling."""
    plain = re.fullmatch("[a-z_ ]+", key)
    return _HEADINGS.get(key, key.replace("_", " ").capitalize() if plain else key)
