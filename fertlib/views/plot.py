"""The figure that suits a table of estimates, with its axes, title and legend."""

import math
import re
import textwrap
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import StrMethodFormatter

from fertlib.errors import FertlibError
from fertlib.estimates.measures import CONTRIBUTION
from fertlib.estimates.options import require_switches
from fertlib.views import drawing, style
from fertlib.views.panels import ALONG, MOST_PANELS, Panel, Plan, named, plan_for
from fertlib.views.text import distinct_labels, label
from fertlib.views.tidy_table import WHOLE, Tidy, publishable, signs
from fertlib.wording import listed

_LETTERS = 13  # to an inch
_LEGEND = 88  # letters across a figure
_LINE: dict[str, Any] = {"color": style.INK, "lw": 0.8, "ls": "--"}
_SPACING: dict[str, Any] = {"handlelength": 1.2, "handletextpad": 0.4, "columnspacing": 1.2}
_REFERENCES = {"implementation": 1, "ratio": 1, "distance_to_replacement": 100}


def plot(
    table: pd.DataFrame, ax: Any = None, *, rounds: bool | None = None, sort: bool | None = None
) -> Any:
    """Draw the figure that suits a table of estimates.

    Groups are dots with 95% intervals, ages and months are curves, and rounds lie along an axis of
    years. A `contrast` is drawn around a line of no difference. Estimates on few cases are hollow,
    those on too few are left out, and other flags add a sign. The title gives the window.

    Parameters
    ----------
    table : DataFrame
        A row for each estimate, as any indicator gives. Of many measures the main ones are drawn,
        so filter it to choose others. Their names and units come from `table.attrs["measures"]`;
        without that they keep their codes.
    ax : Axes or list of Axes, optional
        Where to draw; by default in a new figure. If there are fewer than the figure has panels,
        they get the first panels.
    rounds : bool, optional
        Whether the surveys are rounds of one place, to be drawn by date. By default they are if
        they have the same `country`. Where none has a country, they are drawn by date if each is
        a year or more from the next, but no line joins them.
    sort : bool, optional
        Whether rows are ordered by value, the highest first, or kept in the table's order. By
        default they are ordered where there are more than six surveys or countries.

    Returns
    -------
    Axes or array of Axes
        Matplotlib's, one for each panel, for you to change or to pass to `fertlib.save`.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> table = fertlib.tfr(survey, by="residence").query("measure == 'tfr'")
    >>> fertlib.plot(table).get_xlabel()
    'TFR (births per woman)'
    """
    require_switches(rounds=rounds or False, sort=sort or False)
    tidy = Tidy(table).changes()
    given = [] if ax is None else list(np.ravel(np.array(ax, dtype=object)))
    if ax is not None and not (given and all(isinstance(each, Axes) for each in given)):
        raise FertlibError("ax must be a Matplotlib Axes, as in: figure, ax = plt.subplots().")
    plan = plan_for(tidy, len(given) or MOST_PANELS, rounds, sort)
    panels = plan.panels[: len(given) or MOST_PANELS]
    # Made outside the style's context, which would undo pyplot's start-up in a notebook.
    figure = given[0].get_figure(root=True) if given else plt.figure(layout="constrained")
    drawn = pd.concat([rows for panel in panels for _, rows in panel.series])
    marked = signs(publishable(drawn))
    with plt.rc_context(style.unless_set()):
        keyed = tidy.is_breakdown and plan.along == "date"  # each panel has groups of its own
        every = given[: len(panels)] or _grid(figure, plan, panels, keyed)
        for axes, panel in zip(every, panels, strict=True):
            plan.draw(axes, panel.series, plan.names, marked)
            _finish(axes, panel, plan, tidy)
        if plan.along and len({tidy.measures[key].scale for key in drawn["measure"]}) == 1:
            # Or wanted fertility could stand higher than the total in the panel beside it.
            ends = [axes.get_ylim() for axes in every]
            plt.setp(every, ylim=(np.min(ends), np.max(ends)))
        looks = [look for panel in panels for look, _ in panel.series]
        if keyed and not given:
            looks = []
            _name_beside(every, panels)
        entries = drawing.legend_entries(looks, drawn, marked)
        if tidy.compared:
            entries.append(Line2D([], [], label="No difference", **_LINE))
        if given:
            _name_within(every[0], _title(tidy, plan, panels), entries)
        else:
            _name_around(every, _title(tidy, plan, panels), entries)
            figure.set_label(tidy.source)
    if len(every) == 1:
        return every[0]
    return np.array(every, dtype=object)


def _grid(figure: Any, plan: Plan, panels: list[Panel], keyed: bool) -> list[Axes]:
    units = len({panel.unit for panel in panels})
    across = min(len(panels), units if plan.along and units in (2, 3) else 3)
    across = 2 if len(panels) == 4 or (keyed and units == 1 and len(panels) > 1) else across
    down = math.ceil(len(panels) / across)
    widths = None
    if plan.along:
        height = 4.2 if down == 1 else 0.9 + 2.1 * down
    else:
        dodged = [max(sum(bool(look.label) for look, _ in panel.series), 1) for panel in panels]
        lines = max(name.count("\n") + 1 for name in distinct_labels(plan.names))
        pitch = max(0.14 + 0.09 * max(dodged), 0.19 * lines, 0.3 * (len(plan.names) <= 12))
        height = 0.9 + down * (0.6 + pitch * len(plan.names))
        widths = [1 + (count > 1) for count in dodged] if down == 1 else None
    figure.set_size_inches(style.WIDTH, height)
    shared = not plan.along or units == 1
    grid = figure.subplots(down, across, sharey=shared, squeeze=False, width_ratios=widths)
    for spare in grid.flat[len(panels) :]:
        spare.remove()
    every = list(grid.flat[: len(panels)])
    for position, axes in enumerate(every[units:] if not shared else []):
        axes.sharey(every[position % units])
    return every


def _finish(axes: Axes, panel: Panel, plan: Plan, tidy: Tidy) -> None:
    rows = pd.concat([rows for _, rows in panel.series])
    values = axes.yaxis if plan.along else axes.xaxis
    if not plan.along or axes.yaxis.get_tick_params().get("labelleft", True):
        inches = (axes.bbox.height if plan.along else axes.bbox.width) / axes.figure.dpi
        width = max(int(_LETTERS * inches), 22)
        parts = re.split(r" (?=\([^(]*$)", panel.unit) if len(panel.unit) > width else [panel.unit]
        values.set_label_text("\n".join(label(part, width) for part in parts))
    if plan.along:
        axes.set(xlabel=ALONG[plan.along], title=label(panel.title, 24))
        if len(plan.panels) > 2 and len("".join(plan.names)) > 25 and plan.along != "month":
            axes.tick_params("x", rotation=60)
    if rows["estimate"].abs().max() >= 10_000:
        values.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.locator_params("y" if plan.along else "x", nbins=3)
    line = axes.axhline if plan.along else axes.axvline
    if tidy.compared:
        line(rows["origin"].iloc[0], **_LINE)
    elif not tidy.is_change and not plan.along:
        for key in _REFERENCES.keys() & set(rows["measure"]):
            if tidy.measures[key].declared:
                line(_REFERENCES[key], **_LINE)


def _title(tidy: Tidy, plan: Plan, panels: list[Panel]) -> str:
    """A figure travels without its caption, so it says what its estimates have in common."""
    rows = pd.concat([rows for panel in panels for _, rows in panel.series])
    keys = ("survey", "group", "since", *tidy.dimensions)
    common = [key for key in keys if rows[key].nunique() == 1]
    common = [key for key in common if rows[key].iloc[0] not in (WHOLE, "Change", "")]
    lines, measures = [], rows["measure"].unique()
    if plan.along == "date":
        lines = [listed(tidy.surveys)]
        common = [key for key in common if key not in ("survey", "since")]
    lines += [named(rows.assign(method=rows["method"] + " method"), common).iloc[0], plan.remark]
    if len(panels) == MOST_PANELS < len(plan.panels):
        lines[-1] = f"The first {MOST_PANELS} of {len(plan.panels):,} panels"
    if rows["since"].any() and rows["side"].any():
        lines.append("Change in the gap between surveys")
    if any(tidy.measures[key].measure.kind == CONTRIBUTION for key in measures):
        lines.append("Contributions to the change in the TFR")
    window = textwrap.wrap(f"For {words}" if (words := tidy.window(measures)) else "", 64)
    return "\n".join(label(line, 64) for line in (*lines, *window) if line)


def _name_beside(every: list[Axes], panels: list[Panel]) -> None:
    """A legend for each characteristic, at the right of its last panel."""
    last = {panel.title: (axes, panel) for axes, panel in zip(every, panels, strict=True)}
    for axes, panel in last.values():
        entries = drawing.series_entries([look for look, _ in panel.series], width=16)
        axes.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), **_SPACING)


def _name_within(axes: Axes, title: str, entries: list[Any]) -> None:
    """In the user's own figure, only the Axes that were given are touched."""
    own = axes.get_title(plt.rcParams["axes.titlelocation"])
    axes.set_title("\n".join(filter(None, [title, own])))
    if entries:
        axes.legend(handles=entries)


def _name_around(every: list[Axes], title: str, entries: list[Any]) -> None:
    figure: Any = every[0].figure
    figure.set_figheight(figure.get_figheight() + 0.2 * title.count("\n"))
    if len(every) == 1:
        every[0].set_title(title)
    elif title:
        figure.suptitle(title, size="medium", weight="bold")
    if entries:
        widths = [len(entry.get_label()) + 5 for entry in entries]
        count = len(entries) if sum(widths) <= _LEGEND else max(_LEGEND // max(widths), 1)
        figure.legend(handles=entries, loc="outside lower center", ncols=count, **_SPACING)
        figure.set_figheight(figure.get_figheight() + 0.2 * ((len(entries) - 1) // count))
