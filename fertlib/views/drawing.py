"""Estimates drawn into one Axes: dots in named rows, or series along ages, orders or periods."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fertlib.estimates import flags
from fertlib.views import style
from fertlib.views.text import distinct_labels, label
from fertlib.views.tidy_table import flagged, publishable

_BAND = 0.18  # opacity
_YEAR = 12


class Look(NamedTuple):
    label: str  # in the legend
    colour: Any = style.BLUE
    marker: str = "o"


Series = Sequence[tuple[Look, pd.DataFrame]]


def dots(axes: Axes, series: Series, names: list[str], signs: Mapping[str, str]) -> None:
    """Each estimate in the row that its `row` names, with its interval or else a stem from zero."""
    positions = {name: position for position, name in enumerate(names)}
    shared = pd.concat([rows["row"] for _, rows in series]).duplicated().any()
    for offset, (look, rows) in zip(_dodges(len(series), 0.8 * shared), series, strict=True):
        rows = publishable(rows)
        y = rows["row"].map(positions).to_numpy(float) + offset
        if rows["low"].notna().any():
            axes.hlines(y, rows["low"], rows["high"], color=look.colour, lw=1.4)
        else:
            axes.hlines(y, rows["origin"], rows["estimate"], color=look.colour, lw=0.6, alpha=0.5)
        _points(axes, rows["estimate"], y, rows, look, signs)
    axes.axvline(series[0][1]["origin"].iloc[0], color=style.GREY, lw=0.8)
    axes.set_yticks(range(len(names)), distinct_labels(names), parse_math=False)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    for position in range(0, len(names), 2):
        axes.axhspan(position - 0.5, position + 0.5, color=style.STRIPE, lw=0, zorder=0)


def columns(axes: Axes, series: Series, names: list[str], signs: Mapping[str, str]) -> None:
    """`dots` turned upright, for a few birth orders or periods side by side."""
    positions = {name: position for position, name in enumerate(names)}
    for offset, (look, rows) in zip(_dodges(len(series), 0.7), series, strict=True):
        rows = publishable(rows)
        x = rows["x"].map(positions).to_numpy(float) + offset
        axes.vlines(x, rows["low"], rows["high"], color=look.colour, lw=1.2)
        _points(axes, x, rows["estimate"], rows, look, signs)
    axes.set_xticks(range(len(names)), [label(name, 9) for name in names], parse_math=False)
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.margins(y=0.12)  # room for a sign over the highest dot
    axes.grid(visible=False, axis="x")
    for position in range(0, len(names), 2):
        axes.axvspan(position - 0.5, position + 0.5, color=style.STRIPE, lw=0, zorder=0)


def curves(axes: Axes, series: Series, names: list[str], signs: Mapping[str, str]) -> None:
    """A line and a band for each series, over ages or months. A hidden estimate leaves a gap."""
    at = pd.Series(names, index=names).str.extract(r"(\d+)", expand=False).astype(float)
    ticks = at[at % _YEAR == 0] if len(at) > 2 * _YEAR else at
    opacity = min(_BAND, 3 * _BAND / len(series))  # many bands would hide the lines
    for look, rows in series:
        line = publishable(rows).set_index("x").reindex(names)
        axes.fill_between(at, line["low"], line["high"], color=look.colour, alpha=opacity, lw=0)
        axes.plot(at, line["estimate"], color=look.colour, lw=1.4)
        marked = line.loc[ticks.index].dropna(subset="estimate")
        _points(axes, at[marked.index], marked["estimate"], marked, look, signs)
    axes.set_xticks(ticks, ticks.index, parse_math=False)
    axes.update_datalim([(end, rows["origin"].iloc[0]) for end in at.iloc[[0, -1]]])
    axes.autoscale_view()


def over_time(
    axes: Axes, series: Series, names: list[str], signs: Mapping[str, str], *, joined: bool
) -> None:
    """Rounds at their dates. A change between two has a stroke back to the earlier one's date."""
    every = pd.concat([rows for _, rows in series])
    dates = pd.concat([every["date"], every["start"].dropna()])
    span = max(dates.max() - dates.min(), 2)
    # A slight shift keeps the intervals of one round from covering each other.
    for offset, (look, rows) in zip(
        _dodges(len(series), span / 80 * len(series)), series, strict=True
    ):
        shown = publishable(rows := rows.sort_values("date"))
        x = shown["date"] + offset
        if joined:  # a hidden estimate leaves a gap
            line = shown["estimate"].reindex(rows.index)
            axes.plot(rows["date"] + offset, line, color=look.colour, lw=1.4)
        axes.vlines(x, shown["low"], shown["high"], color=look.colour, lw=1.2)
        if shown["start"].notna().any():
            axes.hlines(shown["estimate"], shown["start"], x, color=look.colour, lw=1, ls=":")
        _points(axes, x, shown["estimate"], shown, look, signs)
    axes.set_xlim(dates.min() - 0.5 - span / 15, dates.max() + 0.5 + span / 15)
    axes.xaxis.set_major_locator(
        MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    )
    axes.update_datalim([(dates.min(), every["origin"].iloc[0])])
    axes.autoscale_view(scalex=False)


def series_entries(looks: Sequence[Look], width: int = 40) -> list[Any]:
    return [
        Line2D([], [], ls="", marker=look.marker, color=look.colour, label=label(look.label, width))
        for look in dict.fromkeys(looks)
        if look.label
    ]


def legend_entries(
    looks: Sequence[Look], rows: pd.DataFrame, signs: Mapping[str, str]
) -> list[Any]:
    shown, entries = publishable(rows), series_entries(looks)
    if shown["low"].notna().any():
        entries.append(Line2D([], [], color=style.GREY, lw=1.4, label="95% interval"))
    if "start" in shown and shown["start"].notna().any():
        entries.append(Line2D([], [], color=style.GREY, ls=":", label="From the reference round"))
    if flagged(shown, flags.FEW).any():
        hollow: dict[str, Any] = {"ls": "", "marker": "o", "mfc": "white"}
        entries.append(Line2D([], [], color=style.GREY, label="Few cases", **hollow))
    notes = [f"{sign} {flag}" for flag, sign in signs.items()]
    if flagged(rows, flags.TOO_FEW).any():
        notes.append("Left out: too few cases")
    return entries + [Line2D([], [], ls="", label=label(note, 40)) for note in notes]


def _dodges(count: int, width: float) -> np.ndarray:
    return width * ((np.arange(count) + 0.5) / count - 0.5)


def _points(
    axes: Axes, x: Any, y: Any, rows: pd.DataFrame, look: Look, signs: Mapping[str, str]
) -> None:
    fills = ["white" if few else look.colour for few in flagged(rows, flags.FEW)]
    looks = {"marker": look.marker, "facecolors": fills, "edgecolors": look.colour}
    axes.scatter(x, y, s=24, label=label(look.label), zorder=3, **looks)
    for *point, phrases in zip(x, y, rows["flag"], strict=True):
        if text := ",".join(signs[flag] for flag in phrases if flag in signs):
            axes.annotate(text, tuple(point), (3, 2), textcoords="offset points", size=8)
