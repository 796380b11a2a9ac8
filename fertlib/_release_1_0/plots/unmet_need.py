"""Figures for Westoff and Bankole (1995), from a table like that of `fertlib.unmet_need`."""

from collections.abc import Mapping
from itertools import cycle, groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertlib._release_1_0.plots.dots import drawn, new_figure, publishable, row_names
from fertlib.equations.unmet_need import REPLACEMENT, Line, predicted_tfr
from fertlib.views import style
from fertlib.views.saving.data import source
from fertlib.views.text import label
from fertlib.views.tidy_table import NOW, as_text, model_name

_BASELINES = {"demand": "cpr", "tfr": "current_tfr"}
_UNITS = {"demand": "Use or demand (% of married women)", "tfr": "TFR (births per woman)"}
_MEANINGS = {1: "all need met", 4: "the authors' best guess"}
_FARTHEST = 250  # percent: a TFR just over replacement would squeeze every other row
_MOST_NAMED = 30  # points in a scatter
_PLACES = [(4, -2, "left"), (-4, -2, "right"), (0, 5, "center"), (0, -10, "center")]  # of a name


def by_model(tidy: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The rows of one measure under its models' names, after its present value if it has one."""
    rows = tidy[tidy["measure"].isin([_BASELINES.get(measure), measure])]
    return rows.assign(model=list(map(model_name, as_text(rows["model"]))), measure=measure)


def likeliest(tidy: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Model 4, or Model 1 where the data allow only that: its name, and its rows with today's."""
    model = 4 if tidy["model"].isin([4]).any() else 1
    rows = tidy[tidy["model"].isna() | tidy["model"].isin([model])]
    return f"Model {model} ({_MEANINGS[model]})", rows.drop(columns="model")


def models(
    tidy: pd.DataFrame,
    measure: str,
    replacement: float = REPLACEMENT,
    regions: Mapping[str, str] | None = None,
) -> Figure:
    """Figures 11.1–11.3: one measure under Models 1 and 4, and the user's own."""
    rows = tidy[~tidy["model"].isin([2, 3])]
    figure = drawn(rows, measure, _BASELINES.get(measure, measure))
    axes = figure.axes[0]
    if measure == "tfr":
        axes.axvline(replacement, color=style.INK, lw=0.8, ls="--")
    if measure != "demand":
        line = f"The dashed line is replacement, a TFR of {replacement:g}"
        axes.set_xlabel(f"{axes.get_xlabel()}\n{line}")
    if axes.get_xlim()[1] > _FARTHEST:
        axes.set_xlabel(f"{axes.get_xlabel()}\nThe table has what lies beyond")
        axes.set_xlim(-10, _FARTHEST)
    if regions:
        _mark_regions(figure, [regions[name] for name in dict.fromkeys(rows["country"])])
    return figure


def regression(tidy: pd.DataFrame, lines: Mapping[str, Line]) -> Figure:
    """Each population's TFR against its use, with the named lines."""
    use, tfr = (by_model(tidy, measure) for measure in _BASELINES)
    use, tfr = (rows[rows["model"] == NOW] for rows in (use, tfr))
    use, tfr = (publishable(rows.assign(name=row_names(rows))) for rows in (use, tfr))
    points = use.merge(tfr, on="name", suffixes=("_use", ""))
    x, y = points["estimate_use"], points["estimate"]
    figure, axes = new_figure(height=4.6)
    if "low" in points:
        axes.hlines(y, points["low_use"], points["high_use"], color=style.SKY, lw=1)
        axes.vlines(x, points["low"], points["high"], color=style.SKY, lw=1)
    axes.scatter(x, y, s=20, color=style.BLUE, zorder=3)
    ends = np.array([0, max(x, default=0) + 12])
    for (name, line), dashes in zip(lines.items(), cycle(["-", "--"])):
        words = f"{name}: {line.intercept:.3f} − {line.slope:.4f} × use"
        heights = predicted_tfr(ends, line.slope, line.intercept)
        axes.plot(ends, heights, dashes, color=style.GREY, lw=1.2, label=words)
    axes.set(xlim=ends, xlabel="Using contraception (% of married women)", ylabel=_UNITS["tfr"])
    axes.set_title(label(source(tidy), 64) if "survey" in tidy else "")
    figure.legend(loc="outside upper center", ncols=2)
    if len(points) <= _MOST_NAMED:
        _name_points(axes, dict(zip(points["name"], zip(x, y, strict=True), strict=True)))
    return figure


def one_country(tidy: pd.DataFrame, country: str) -> Figure:
    """Demand and the TFR in one country, now and under every model."""
    figure, panels = new_figure(2, height=3.1, sharey=True)
    for axes, measure, most in zip(panels, _BASELINES, (90, 8.5), strict=True):
        rows = by_model(tidy[tidy["country"] == country], measure)
        bars = axes.barh(rows["model"], rows["estimate"], 0.65)
        axes.bar_label(bars, fmt="%.1f" if measure == "demand" else "%.2f", padding=3)
        axes.set(xlim=(0, most), xlabel=_UNITS[measure], ylim=(len(rows) - 0.5, -0.5))
    panels[0].set_title(label(country))
    return figure


def _name_points(axes: Any, points: Mapping[str, tuple[float, float]]) -> None:
    """Each name takes the first place that covers no other."""
    axes.figure.draw_without_rendering()
    taken: list[Any] = []
    for name, point in points.items():
        text = axes.annotate(label(name), point, (0, 0), textcoords="offset points", size=7)
        for across, up, side in _PLACES:
            text.set(position=(across, up), ha=side)
            if not text.get_window_extent().count_overlaps(taken):
                break
        taken.append(text.get_window_extent())


def _mark_regions(figure: Figure, regions: list[str]) -> None:
    axes, first = figure.axes[0], 0
    for region, members in groupby(regions):
        count = len(list(members))
        axes.axhline(first - 0.5, color=style.GREY, lw=0.8)
        words = label(region.replace("/", "/ "), 14).replace("/ ", "/")
        middle = first + (count - 1) / 2
        axes.text(1.02, middle, words, transform=axes.get_yaxis_transform(), va="center", size=9)
        first += count
