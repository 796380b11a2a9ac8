"""What a figure shows: which rows of a table, along which axis, in which panels and colours."""

from collections.abc import Callable
from functools import partial
from itertools import cycle, pairwise
from typing import NamedTuple

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.measures import MEASURES
from fertlib.views import drawing, style
from fertlib.views.drawing import Look
from fertlib.views.measures import shown
from fertlib.views.text import capitalized
from fertlib.views.tidy_table import DIMENSIONS, NOW, WHOLE, Tidy, levels, publishable

MOST_ROWS, MOST_PANELS = 60, 36  # more would not fit a page
_FEW_PANELS = 12
_MANY = 6  # more countries than this are ordered by value
ALONG = {
    "month": "Months waited",
    "age": "Age",
    "order": "Birth order",
    "period": "Period",
    "date": "Date of fieldwork",
}
# Of a table with many measures, the first of these sets that it holds is drawn.
_HEADLINES = [
    ("wanted", "natural", "implementation", "change"),
    ("wanted", "tfr", "natural", "implementation"),
    ("wanted_cbr", "unwanted_cbr", "excess_births"),
    ("wanted_cbr", "unwanted_cbr"),
    ("want_no_more", "stopped", "had_birth", "percent_unwanted"),
    ("percent_unwanted", "wanted_tfr"),
    ("demand", "tfr"),
    ("demand",),
    ("quintum", "trimean"),
]
_LOOKS = {
    **dict.fromkeys(["wanted", "wanted_cbr", "Model 4"], (style.WANTED, "o")),
    **dict.fromkeys(["tfr", "change", "cbr", NOW], (style.OBSERVED, "s")),
    **dict.fromkeys(["natural", "had_birth", "Retrospective"], (style.NATURAL, "^")),
    **dict.fromkeys(["unwanted", "unwanted_cbr", "Model 1"], (style.UNWANTED, "D")),
    **dict.fromkeys(["percent_unwanted", "Prospective"], (style.UNWANTED, "o")),
    **dict.fromkeys(["implementation", "stopped", "Model 2"], (style.GREEN, "v")),
    **dict.fromkeys(["want_no_more", "Ideal"], (style.BLUE, "s")),
}


class Panel(NamedTuple):
    title: str
    unit: str
    series: list[tuple[Look, pd.DataFrame]]


class Plan(NamedTuple):
    draw: Callable[..., None]
    panels: list[Panel]
    names: list[str]  # of the rows, or of the places along the x axis
    along: str = ""
    remark: str = ""  # on what is left out


def plan_for(tidy: Tidy, room: int, rounds: bool | None, sort: bool | None) -> Plan:
    """`room` is the most panels that can be drawn."""
    rows, dates = _to_draw(tidy), _dates(tidy, rounds)
    if dates and not any(rows[key].nunique() > 1 for key in ALONG if key != "date"):
        countries = tidy.attrs.get("countries", {})
        rows = rows.assign(country=[countries.get(name, "") for name in rows["survey"]])
        # Only what is known to be one population is joined by a line.
        joined = (rounds or rows["country"].all()) and not rows["since"].any()
        dated = rows.assign(date=rows["survey"].map(dates), start=rows["since"].map(dates))
        if plan := _over_time(tidy, dated, partial(drawing.over_time, joined=bool(joined))):
            return plan
    return _along(tidy, rows, room) or _in_rows(tidy, rows, bool(dates), sort)


def _dates(tidy: Tidy, rounds: bool | None) -> dict[str, float]:
    """The surveys' dates if they are rounds of one place, and otherwise nothing."""
    dates = {name: tidy.attrs.get("dates", {}).get(name) for name in tidy.surveys}
    dated = bool(dates) and None not in dates.values()
    if rounds and not dated:
        raise FertlibError(
            "This table does not hold the date of each survey. Estimate all the rounds in one "
            'call, or give them, as in table.attrs["dates"] = {"Kenya 2014": 2014.6, …}.'
        )
    if rounds is None and dated and len(dates) > 1:
        countries = {tidy.attrs.get("countries", {}).get(name, "") for name in dates}
        apart = all(later - first >= 1 for first, later in pairwise(sorted(dates.values())))
        rounds = len(countries) == 1 and (any(countries) or apart)
    return dates if rounds else {}


def _to_draw(tidy: Tidy) -> pd.DataFrame:
    """The rows of the main measures, each with the `place` that it describes."""
    rows = tidy.rows
    present = set(rows["measure"][rows["estimate"].notna()]) or set(rows["measure"])
    chosen = [key for key in tidy.measures if key in present]
    months = {key: tidy.measures[key].measure.month for key in chosen}
    if len(chosen) > 1 and all(months.values()):  # shares of one life table make a curve
        chosen = ["birth_function"]
        curve = shown(chosen[0], MEASURES[chosen[0]], rows["estimate"], tidy.compared)
        tidy.measures[chosen[0]] = curve
        rows = rows[rows["measure"].isin(months)]
        rows = rows.assign(month=rows["measure"].map(months).astype(str), measure=chosen[0])
        rows = rows.drop_duplicates(["survey", "since", "group", *DIMENSIONS])
    elif len(chosen) > 3:
        sets = [("unwanted", "wanted", "tfr")] * ("when" in tidy.dimensions) + _HEADLINES
        own = [key for key in chosen if not tidy.measures[key].declared]
        chosen = next(([*keys, *own] for keys in sets if present - set(own) >= set(keys)), chosen)
    rows = rows.assign(origin=float(tidy.compared == "ratio"))
    rows = pd.concat([rows[rows["measure"] == key] for key in chosen])
    keys = [key for key in ("survey", "group") if tidy.rows[key].nunique() > 1]
    keys += ["since"] * (tidy.rows["since"].nunique() > 1)
    places = named(rows, keys)
    # Each survey's groups stay together, in the table's order.
    order = tidy.rows.groupby("survey", sort=False).ngroup().sort_values(kind="stable").index
    first = named(tidy.rows.loc[order], keys).unique()
    rows = rows.assign(name=[tidy.measures[key].measure.name for key in rows["measure"]])
    return rows.assign(place=pd.Categorical(places, first))


def _along(tidy: Tidy, rows: pd.DataFrame, room: int) -> Plan | None:
    """Series along an axis of months, ages, orders or periods, if the table has one."""
    varying = [
        key for key in ("period", "place", *ALONG) if key in rows and rows[key].nunique() > 1
    ]
    along = next((key for key in ALONG if key in varying), "")
    if (
        not along
        or tidy.is_change
        or any(rows[key].nunique() > 1 for key in ("method", "model", "when"))
        or not rows[along].all()
        or (along == "age" and "order" in tidy.dimensions)  # a control there, and no schedule
        or (along == "order" and not rows["period"].any() and "place" not in varying)
        or (along in ("order", "period") and rows["place"].nunique() > len(style.COLOURS))
    ):
        return None
    keys = [key for key in dict.fromkeys(varying) if key != along]
    few = (key for key in keys if rows[key].nunique() <= len(style.COLOURS))
    coloured = next(few, "")
    facets = [key for key in keys if key != coloured]
    count = len(rows[[*facets, "measure"]].drop_duplicates())
    crowded = count > _FEW_PANELS or len(rows[facets].drop_duplicates()) > room
    if crowded and coloured == "period" and "place" in facets:
        latest = rows[rows["period"] == _levels(publishable(rows), "period", rows)[-1]]
        return _along(tidy, latest, room)
    looks = _looks(rows, coloured)
    rows = rows.assign(x=rows[along], facet=named(rows, facets))
    panels = []
    for facet in _in_order(rows, facets)["facet"].unique():
        for key in rows["measure"].unique():
            part = rows[(rows["facet"] == facet) & (rows["measure"] == key)]
            measure = tidy.measures[key]
            bare = along in ("age", "month") and measure.measure.unit
            unit = capitalized(measure.unit) if bare else measure.axis
            panels.append(Panel(facet, unit, _series(part, coloured, looks)))
    draw = drawing.curves if along in ("age", "month") else drawing.columns
    return Plan(draw, panels, levels(rows, along), along)


def _over_time(tidy: Tidy, rows: pd.DataFrame, draw: Callable[..., None]) -> Plan | None:
    """Rounds on an axis of years, with a panel for each characteristic of a breakdown."""
    keys = [key for key in ("country", "group") if rows[key].nunique() > 1]
    parts = zip(named(rows, keys), rows["part"], strict=True)
    rows = rows.assign(line=[name.replace(f"{part}: ", "", bool(part)) for name, part in parts])
    varying = [key for key in ("line", *tidy.dimensions) if rows[key].nunique() > 1]
    coloured, *facets = varying or ["measure"]
    if rows.groupby("part")[coloured].nunique().max() > len(style.COLOURS):
        return None
    rows = rows.assign(facet=named(rows, ["part", *facets]).map(capitalized))
    panels = []
    for facet, some in rows.groupby("facet", sort=False):
        looks = _looks(some if tidy.is_breakdown else rows, coloured)
        panels += _by_scale(tidy, some, coloured, looks, str(facet))
    return Plan(draw, panels, [], "date")


def _by_scale(
    tidy: Tidy, rows: pd.DataFrame, coloured: str, looks: dict[str, Look], title: str = ""
) -> list[Panel]:
    """A panel for each measure or, where the colours are the measures', for each unit."""
    scales: dict[str, list[str]] = {}
    for key in rows["measure"].unique():
        scales.setdefault(tidy.measures[key].scale if coloured == "measure" else key, []).append(
            key
        )
    panels = []
    for scale, shared in scales.items():
        series = _series(rows[rows["measure"].isin(shared)], coloured, looks)
        if coloured == "measure":
            series = [
                (look._replace(label=part["name"].iloc[0] * (len(shared) > 1)), part)
                for look, part in series
            ]
        unit = capitalized(scale) if len(shared) > 1 else tidy.measures[shared[0]].axis
        panels.append(Panel(title, unit, series))
    return panels


def _in_rows(tidy: Tidy, rows: pd.DataFrame, rounds: bool, sort: bool | None) -> Plan:
    """A row of dots for each place, in a panel for each unit or measure."""
    varying = [key for key in tidy.dimensions if rows[key].nunique() > 1]
    colourable = ["method", "model", "when"] + ["period"] * (not tidy.is_change)
    coloured = next((key for key in varying if key in colourable), "measure")
    keys = ["place"] * (rows["place"].nunique() > 1) + [key for key in varying if key != coloured]
    if rounds and coloured == "measure" and rows["group"].nunique() > 1:
        coloured, keys = "survey", ["group", *varying]
    # The series of a single place take a row each, where the panels can share those rows.
    spread_out = not keys and (
        coloured != "measure" or len({tidy.measures[key].scale for key in rows["measure"]}) == 1
    )
    keys = keys or ["group" if not spread_out else "name" if coloured == "measure" else coloured]
    rows = rows.assign(row=named(rows, keys).replace("", WHOLE * bool(tidy.source)))
    ordered = _in_order(rows, keys)
    if keys[0] == "place" and (sort or (sort is None and not rounds)):
        ordered = _by_value(tidy, ordered, coloured, asked=bool(sort))
    names = list(ordered["row"].unique())
    remark = f"The first {MOST_ROWS} of {len(names):,} rows" * (len(names) > MOST_ROWS)
    rows = rows[rows["row"].isin(names[:MOST_ROWS])]
    panels = _by_scale(tidy, rows, coloured, _looks(rows, coloured))
    for panel in panels if spread_out else []:
        panel.series[:] = [(look._replace(label=""), part) for look, part in panel.series]
    return Plan(drawing.dots, panels, names[:MOST_ROWS], remark=remark)


def _by_value(tidy: Tidy, rows: pd.DataFrame, coloured: str, asked: bool) -> pd.DataFrame:
    """The highest first, by the first series. A country's groups and years stay together."""
    countries = tidy.labels.get("country", tidy.rows["survey"])[rows.index]
    if not asked and countries.nunique() <= _MANY:
        return rows
    units = (countries if countries.nunique() > 1 else rows["place"]).to_numpy(object)
    first = publishable(_in_order(rows.assign(unit=units), [coloured]))
    first = first[first[coloured] == next(iter(first[coloured]), "")]
    values = pd.Series(units).map(first.groupby("unit")["estimate"].first())
    ranks = pd.DataFrame({"value": -values.astype(float), "unit": pd.factorize(units)[0]})
    return rows.iloc[ranks.sort_values(["value", "unit"], kind="stable").index]


def _levels(rows: pd.DataFrame, key: str, fallback: pd.DataFrame | None = None) -> list[str]:
    if rows.empty and fallback is not None:
        rows = fallback
    return levels(rows.sort_values("place", kind="stable") if key == "place" else rows, key)


def _in_order(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    def rank(column: pd.Series) -> pd.Series:
        ordered = _levels(rows, str(column.name))
        return column.astype(object).map({name: place for place, name in enumerate(ordered)})

    return rows.sort_values(keys, key=rank, kind="stable") if keys else rows


def _joined(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
    names = [", ".join(filter(None, cells)) for cells in rows[keys].to_numpy().tolist()]
    return pd.Series(names, index=rows.index, dtype=object)


def named(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
    """Such as "rural, birth 3, age 20-24"."""
    words = {"order": "Birth ", "age": "age ", "month": "month ", "since": "vs "}
    worded = {
        key: (words[key] + rows[key]).where(rows[key] != "", "") for key in keys if key in words
    }
    if "order" in keys and rows["month"].any():
        worded["order"] = rows["order"].map(_interval)
    return _joined(rows.assign(**worded), keys)


def _interval(order: str) -> str:
    if order.isdigit() and order != "1":
        return f"Birth {int(order) - 1} to {order}"
    return f"Marriage to birth {order}" if order == "1" else order


def _looks(rows: pd.DataFrame, key: str) -> dict[str, Look]:
    if not key:
        return {"": Look("")}
    names = _levels(rows, key)
    usual = {
        name: _LOOKS[name]
        for name in names
        if name in _LOOKS and key in ("measure", "method", "model")
    }
    free = [colour for colour in style.COLOURS if colour not in {c for c, _ in usual.values()}]
    colours = style.ramp(len(names)) if key in (*ALONG, "survey") else free or style.COLOURS
    spare = zip(cycle(colours), cycle(style.MARKERS))
    prefix = "Birth " if key == "order" else ""
    return {name: Look(prefix + name, *(usual.get(name) or next(spare))) for name in names}


def _series(
    rows: pd.DataFrame, key: str, looks: dict[str, Look]
) -> list[tuple[Look, pd.DataFrame]]:
    parts = [(look, rows[rows[key] == name] if key else rows) for name, look in looks.items()]
    return [(look, part) for look, part in parts if len(part)] or [(Look(""), rows)]
