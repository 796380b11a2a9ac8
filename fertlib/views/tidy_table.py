"""Reading a table of estimates, whatever the user has done to its rows and columns.

What the figures mean comes only from the table's `attrs`. Where those are lost, every column of
labels is a plain group and every measure keeps its bare name.
"""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.measures import CHANGE, LEVEL, Measure
from fertlib.estimates.tidy import columns_before, gathered
from fertlib.views.measures import declared, shown
from fertlib.wording import listed

WHOLE, BLANK, NOW = "Whole survey", "(blank)", "Now"
DIMENSIONS = ("when", "method", "model", "order", "period", "age", "month")
STACKED = ["characteristic", "group"]  # the columns of a breakdown
METHODS = {
    "prospective-one-survey": "Prospective, one survey",
    "prospective-age": "Prospective by age",
    "prospective-age-parity": "Prospective by age and parity",
    "prospective-age-order": "Prospective by age and order",
}
_USUAL_ORDER = {
    "when": ["Earlier", "Later", "Change"],
    "method": ["Retrospective", "Ideal", "Prospective", *METHODS.values(), "Panel"],
}
_VALUES = ["estimate", "se", "low", "high", "n"]
_EXTRAS = ["p", "women", "weighted_women"]  # the figures that contrasts and breakdowns add
_ROW_NUMBERS = re.compile(r"index|level_\d+|Unnamed: \d+")
_SHOWN_OTHERWISE = (flags.FEW, flags.TOO_FEW, flags.NOT_ESTIMABLE, flags.BOUNDED)
_BASELINES = {"cpr": "demand", "current_tfr": "tfr"}


class Tidy:
    """A table of estimates with its parts told apart.

    `rows` has `survey`, `group` (the groups' labels in one) and every dimension as text, empty
    where there is none, then `measure`, the figures, and `flag` as a tuple of phrases. `labels` has
    the same rows' groups, a column for each. `table` is the user's own, in the usual order.

    In a contrast, `side` is the group that is set against `reference`, `within` the other groups,
    and `since` the reference survey. In a breakdown, `part` is the characteristic.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self.attrs = dict(getattr(table, "attrs", {}))
        table = _checked(table)
        self.compared, sides = _comparison(table, self.attrs)
        known = _known(table, self.attrs, self.compared)
        keys = _keys(table)
        wanted = {key for measure in known.values() for key in measure.dimensions}
        self.dimensions = [key for key in DIMENSIONS if key in wanted and table[key].notna().any()]
        self.groups = [key for key in keys if key != "survey" and key not in wanted & {*DIMENSIONS}]
        self.is_breakdown = set(STACKED) <= set(self.groups)
        self.labels = _labels(table, self.groups)
        texts = table[
            [key for key in ("survey", *self.dimensions, "measure", "flag") if key in table]
        ]
        rows = texts.reindex(columns=["survey", *DIMENSIONS, "measure", "flag"]).apply(as_text)
        rows["flag"] = rows["flag"].map(phrases_of)
        figures = table.drop(columns=keys).reindex(columns=[*_VALUES, *_EXTRAS])
        rows = rows.join(figures.apply(pd.to_numeric, errors="coerce").astype(float))
        rows = rows.assign(**self._names(sides))
        self.table = _in_usual_order(table, self.labels, keys)
        self.rows = _distinct(_with_headings(rows, self.dimensions))
        estimates = dict(list(self.rows["estimate"].groupby(self.rows["measure"], sort=False)))
        self.measures = {
            key: shown(key, known.get(key), estimates[key], self.compared)
            for key in dict.fromkeys([*known, *map(str, estimates)])
            if key in estimates
        }
        self.is_change = any(each.measure.kind != LEVEL for each in self.measures.values())

    @property
    def surveys(self) -> list[str]:
        """Their names, by date where that is known."""
        names = filter(None, dict.fromkeys([*self.rows["since"], *self.rows["survey"]]))
        return sorted(names, key=lambda name: self.attrs.get("dates", {}).get(name, 0))

    @property
    def source(self) -> str:
        """The survey's name, or how many there are."""
        names = self.surveys
        return f"{len(names)} surveys" if len(names) > 1 else "".join(names)

    def window(self, keys: Iterable[str]) -> str:
        """In words, as far as it holds for these measures."""
        now = {self.measures[key].measure.at_interview for key in keys}
        window = "" if now == {True} else self.attrs.get("window", "")
        return window + " (contraception is as at the interview)" * bool(window and True in now)

    def changes(self) -> "Tidy":
        """Of a `trend`, only its changes, which a figure or a sentence cannot mix with levels."""
        if self.is_change or "Change" not in set(self.rows["when"]):
            return self
        table = self.table[self.table["when"] == CHANGE]
        table.attrs = self.attrs
        return Tidy(table)

    def _names(self, sides: dict[str, str]) -> dict[str, Any]:
        """What each row is called; `sides` gives the columns of a contrast's two sides."""
        names: dict[str, Any] = dict.fromkeys(["side", "reference", "since", "part"], "")
        labels = self.labels.drop(columns=list(sides.values()), errors="ignore")
        if self.is_breakdown:
            part, group = (labels.pop(key) for key in STACKED)
            names["part"] = part.where(part != "total", "")
            labels.insert(0, "group", (part + ": " + group).where(part != "total", WHOLE))
        names |= {name: self.labels[column] for name, column in sides.items()}
        within = _joined(labels)
        if "side" in sides:
            labels[sides["side"]] = names["side"] + " vs " + names["reference"]
        return names | {"within": within, "group": _joined(labels)}


def publishable(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that have an estimate, on enough cases to be shown."""
    return rows[rows["estimate"].notna() & ~flagged(rows, flags.TOO_FEW)]


def flagged(rows: pd.DataFrame, flag: str) -> np.ndarray:
    return np.array([flag in phrases for phrases in rows["flag"]], dtype=bool)


def signs(rows: pd.DataFrame) -> dict[str, str]:
    """A sign for each flag of these rows, but those that have a way of their own to show."""
    found = dict.fromkeys(flag for phrases in rows["flag"] for flag in phrases)
    others = [flag for flag in found if flag not in _SHOWN_OTHERWISE]
    return {flag: "†‡§¶"[place % 4] * (place // 4 + 1) for place, flag in enumerate(others)}


def levels(rows: pd.DataFrame, key: str) -> list[str]:
    """The distinct labels of a column: ages, orders and periods ascending, others as they come."""
    labels = list(dict.fromkeys(rows[key]))
    if key in ("age", "order", "period", "month", "model"):
        return in_order(labels)
    usual = _USUAL_ORDER.get(key, [])
    return sorted(labels, key=lambda label: usual.index(label) if label in usual else len(usual))


def in_order(labels: Iterable[str]) -> list[str]:
    """Distinct labels such as "<1960", "1975+", "7+" or "5-9 years before", the earliest first."""

    def start(label: str) -> float:
        if not (digits := re.search(r"\d+", label)):
            return -np.inf if label in ("", NOW) else np.inf
        return -int(digits[0]) if "before" in label else int(digits[0]) - label.startswith("<") / 2

    return sorted(dict.fromkeys(labels), key=start)


def _checked(table: Any) -> pd.DataFrame:
    example = "such as fertlib.tfr(survey) gives"
    if not isinstance(table, pd.DataFrame):
        raise FertlibError(f"Give a table of estimates, {example}, not a {type(table).__name__}.")
    counts = [key for key in table.attrs.get("measures", ()) if key in table]
    table = pd.DataFrame(table)  # without its attrs, which pandas would copy at every step
    named = [name for name in table.index.names if name is not None and name not in table]
    table = (table.reset_index(named) if named else table).reset_index(drop=True)
    table = table.loc[:, ~table.columns.duplicated()].rename(columns=str)
    if counts and "measure" not in table:  # `births_and_exposure` has a column for each measure
        table = table.melt(list(table.columns.drop(counts)), counts, "measure", "estimate")
    if lacking := [column for column in ("measure", "estimate") if column not in table]:
        raise FertlibError(
            f"This table has no column {listed(map(repr, lacking))}. Give a table with a row for "
            f"each estimate, {example}. You can filter its rows, but keep its columns."
        )
    if table.empty:
        raise FertlibError("This table has no rows. Check the labels that you filtered it by.")
    if (pd.to_numeric(table["estimate"], errors="coerce").isna() & table["estimate"].notna()).any():
        raise FertlibError(
            "The column 'estimate' holds text. Give numbers; if the table comes from a CSV with "
            "decimal commas, read it with decimal=','."
        )
    return table


def as_text(column: pd.Series) -> pd.Series:
    """Labels as text. A column of whole numbers with gaps comes back from a CSV as floats."""

    def text(value: Any) -> str:
        return f"{value:.15g}" if isinstance(value, float) else str(value)

    return pd.Series(list(map(text, column.to_numpy(object, na_value=""))), column.index, object)


def phrases_of(flag: str) -> tuple[str, ...]:
    return tuple(filter(None, flag.split(flags.SEPARATOR)))


def _comparison(table: pd.DataFrame, attrs: dict[Any, Any]) -> tuple[str, dict[str, str]]:
    """For a contrast that still has its sides: "difference" or "ratio", and their columns."""
    between = attrs.get("comparison", {}).get("between", [])
    sides = {"side": between[0], "reference": "reference"} if set(between) - {"survey"} else {}
    if "survey" in between:
        sides["since"] = "reference_survey" if sides else "reference"
    if not sides or not set(sides.values()) <= set(table):
        return "", {}
    return "ratio" if attrs["comparison"].get("ratio") else "difference", sides


def _known(table: pd.DataFrame, attrs: dict[Any, Any], compared: str) -> dict[str, Measure]:
    """The measures whose declaration still holds."""
    if not compared and ("comparison" in attrs or {"reference", "p"} <= set(table)):
        return {}  # a contrast, but of what is no longer known
    known = declared(attrs, list(table.columns))
    if {"cpr", "demand"} <= set(known) & set(table["measure"]):  # they share a column
        known["demand"] = known["demand"]._replace(name="Use or demand", phrase="use or demand")
    for key, measure in known.copy().items():
        if "when" in measure.dimensions:  # a `trend`, whose labels say which rows are changes
            when = set(table["when"].dropna())
            known[key] = measure._replace(kind=CHANGE) if when == {CHANGE} else measure
            if not when <= {"earlier", "later", CHANGE}:
                del known[key]
    return known


def _keys(table: pd.DataFrame) -> list[str]:
    """The columns that name a row. Figures that the user has added count only if needed."""
    extras = table.select_dtypes("number").columns.intersection(_EXTRAS)
    keys = [
        key
        for key in table.columns.drop(["measure", "flag", *_VALUES, *extras], errors="ignore")
        if not _ROW_NUMBERS.fullmatch(key)
        and (as_text(table[key]).any() or (table[key].isna().all() and not _added(table, key)))
    ]
    figures = [key for key in table[keys].select_dtypes("float") if (table[key] % 1 > 0).any()]
    if not figures:
        return keys
    labels = [key for key in keys if key not in figures]
    return keys if table[[*labels, "measure"]].astype(str).duplicated().any() else labels


def _added(table: pd.DataFrame, key: str) -> bool:
    """Whether the column was added to an indicator's own, which end with `flag`."""
    return "flag" in table and key not in columns_before(table, "flag")


def _labels(table: pd.DataFrame, groups: list[str]) -> pd.DataFrame:
    """The groups as text. A missing label is just that: pandas reads "None" and "NA" as missing.

    But `pd.concat([whole, groups])` adds the groups' columns to a table that had none, and leaves
    them empty for the whole survey.
    """
    labels = pd.DataFrame({key: as_text(table[key]) for key in groups}, index=table.index)
    own = [key for key in groups if not _added(table, key)]
    if groups and not own:
        labels.loc[(labels == "").all(axis="columns"), groups[0]] = WHOLE
    for key in own:
        lacking = table[key].isna() | (labels == "").all(axis="columns")
        labels.loc[lacking & (labels != WHOLE).all(axis="columns"), key] = BLANK
    return labels


def _joined(labels: pd.DataFrame) -> list[str]:
    """Such as "rural, primary". A bare code, or a yes or no, comes after its column's name."""

    def named(column: str, label: str) -> str:
        bare = re.fullmatch(r"(?i)[-.\d<+]+|yes|no|true|false|\(blank\)", label)
        return (
            f"{column} {label}" if (bare and column != "year") or column == "reference" else label
        )

    cells = labels.to_numpy().tolist()
    return [", ".join(filter(None, map(named, labels.columns, row))) for row in cells]


def _in_usual_order(table: pd.DataFrame, labels: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    first = [key for key in dict.fromkeys(["survey", *labels, *keys]) if key in keys]
    ordered = table.assign(**{key: labels[key] for key in labels.columns})[
        [*first, *table.columns.drop(first)]
    ]
    return gathered(ordered, ["survey"] if "survey" in keys else [])


def _with_headings(rows: pd.DataFrame, dimensions: list[str]) -> pd.DataFrame:
    rows["when"] = rows["when"].str.capitalize()
    rows["method"] = rows["method"].map(lambda method: METHODS.get(method, method.capitalize()))
    if "model" in dimensions:
        # Today's use and TFR head the columns of what each model would make of them.
        modelled = set(rows["measure"][rows["model"] != ""])
        rows["measure"] = rows["measure"].replace(
            {now: then for now, then in _BASELINES.items() if then in modelled}
        )
        rows["model"] = rows["model"].map(model_name)
    return rows


def model_name(name: str) -> str:
    if re.fullmatch(r"[1-4](\.0)?", name):
        return f"Model {name[0]}"
    return f"{name} (yours)" if re.fullmatch(rf"{NOW}|Model [1-4]", name) else name or NOW


def _distinct(rows: pd.DataFrame) -> pd.DataFrame:
    keys = ["survey", "since", "group", *DIMENSIONS, "measure"]
    if len(set(map(tuple, rows[keys].to_numpy(object)))) == len(rows):
        return rows
    rows = rows[~rows[keys].join(rows[["estimate", "low", "high"]].round(9)).duplicated()]
    if (twice := rows.duplicated(keys)).any():
        which = ", ".join(filter(None, rows[twice][keys].iloc[0]))
        raise FertlibError(
            f"The table has two different rows for {which}. Keep the columns that tell them "
            'apart, or add one before you join tables, as in table.assign(window="36 months").'
        )
    return rows
