"""Figures for Zohry (1994)."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from fertlib._release_1_0.plots.dots import drawn, new_figure
from fertlib.equations import Values
from fertlib.equations import supply_demand as equations
from fertlib.errors import FertlibError
from fertlib.estimates.measures import CONTRIBUTIONS, SHARE_OF_TFR
from fertlib.views import style

levels = partial(drawn, special=SHARE_OF_TFR)
decomposition = partial(drawn, special=CONTRIBUTIONS)
_NARROWEST = 0.7  # births: a narrower bar has no room for its number
# Each box of the diagram: its centre, its words and its edge.
_BOXES = {
    "supply": ((0.45, 0.88), "Supply of births\nnatural fertility, NF", style.NATURAL),
    "demand": ((0.45, 0.60), "Demand for births\nwanted fertility, WF", style.WANTED),
    "index": ((0.45, 0.24), "Preference\nimplementation, PI", style.GREEN),
    "regulation": ((0.11, 0.38), "Cost of fertility\nregulation", style.GREEN),
    "unwanted": ((0.11, 0.10), "Cost of unwanted\nchildbearing", style.GREEN),
    "fertility": ((0.87, 0.60), "Observed fertility\nthe TFR, F", style.OBSERVED),
}
_ARROWS = {
    "regulation": "index",
    "unwanted": "index",
    **dict.fromkeys(["supply", "demand", "index"], "fertility"),
}


def framework() -> Figure:
    """Figure 1: what acts on fertility."""
    figure, axes = new_figure(height=2.8)
    axes.set_axis_off()
    boxes = {
        name: axes.text(
            *centre,
            words,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.5", "fc": "white", "ec": edge, "lw": 1.6},
        )
        for name, (centre, words, edge) in _BOXES.items()
    }
    for start, end in _ARROWS.items():
        arrow = {"arrowstyle": "-|>", "color": style.INK, "shrinkA": 8, "shrinkB": 8}
        tail, head = boxes[start], boxes[end]
        axes.annotate("", (0, 0.5), (1, 0.5), xycoords=head, textcoords=tail, arrowprops=arrow)
    return figure


def what_if(wanted: float, natural: float, implementation: float) -> Figure:
    """Equation 1, as natural fertility split into wanted, unwanted and averted births."""
    if wanted > natural:
        raise FertlibError(
            "Women cannot have more births than natural fertility supplies, so the equation does "
            "not hold here. Lower wanted fertility, or raise natural fertility."
        )
    tfr = equations.fertility(wanted, natural, implementation)
    figure = split_births([""], [wanted], [tfr], [natural])
    figure.axes[0].set(xlim=(0, 10), title=f"TFR: {tfr:.2f} births per woman")
    return figure


def split_births(names: list[str], wanted: Values, tfr: Values, natural: Values) -> Figure:
    """One bar for each row: wanted births, then unwanted up to the TFR, then averted."""
    figure, axes = new_figure(height=1.4 + 0.55 * len(names))
    parts = {
        "Wanted": (np.zeros(len(tfr)), wanted, style.WANTED, ""),
        "Unwanted": (wanted, tfr, style.UNWANTED, ""),
        "Averted by birth control": (tfr, natural, "#D9D9D9", "//"),
    }
    for name, (start, end, colour, hatch) in parts.items():
        width = np.subtract(end, start)
        bars = axes.barh(
            names, width, 0.6, start, color=colour, hatch=hatch, ec="white", label=name
        )
        numbers = [f"{births:.2f}" if births >= _NARROWEST else "" for births in width]
        ink = style.INK if hatch else "white"
        axes.bar_label(bars, numbers, label_type="center", color=ink, weight="bold")
    axes.set(xlabel="Births per woman", ylim=(len(names) - 0.5, -0.5))
    axes.grid(visible=False, axis="y")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
