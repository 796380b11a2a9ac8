"""What a table of estimates finds, in sentences."""

import re
import string
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fertlib.estimates import flags
from fertlib.estimates.indicators.change import independent_gap
from fertlib.estimates.measures import CONTRIBUTION, LEVEL
from fertlib.views.measures import Shown
from fertlib.views.text import capitalized, escape, number, p_value
from fertlib.views.tidy_table import DIMENSIONS, NOW, WHOLE, Tidy, flagged, levels, publishable
from fertlib.wording import listed

_MOST_TOLD = 6  # places that get sentences each; of more, the lowest and the highest
_MOST_LISTED = 24  # groups in a sentence, or comparisons that get one each
_MODELS = {"Model 4": " (the authors' best guess)", "Model 1": " (all need met)"}
# Of each list, the first whose measures are all there is told. `:brief` leaves out the interval.
_LEVELS = [
    "the TFR is {tfr}. Wanted fertility is {wanted:brief} and natural fertility {natural:brief}, "
    "which gives an implementation index of {implementation}, where 1 means no unwanted births",
    "{percent_unwanted} of fertility is unwanted. Without it the crude birth rate would be "
    "{wanted_cbr}, with {excess_births} fewer births a year",
    "{percent_unwanted} of fertility is unwanted. Without it the crude birth rate would be "
    "{wanted_cbr}",
    "{percent_unwanted} of fertility is unwanted. Without it the TFR would be {wanted} in place "
    "of {tfr:brief}",
]
_MODELLED = [
    "{model} takes contraceptive use from {demand_now:brief} to {demand} of married women. The TFR "
    "would go from {tfr_now:brief} to {tfr}, a reduction of {reduction}",
    "{model} takes contraceptive use from {demand_now:brief} to {demand} of married women. The TFR "
    "would go from {tfr_now:brief} to {tfr}",
    "{model} takes contraceptive use from {demand_now:brief} to {demand} of married women",
    "{model} takes the TFR from {tfr_now:brief} to {tfr}",
]
# What places are compared by: the first of these that the table has.
_LEADS = ("change", "implementation", "percent_unwanted", "reduction", "quintum")
_MAIN = ("percent_unwanted", "wanted_tfr", "difference", "quintum", "trimean")
_VERBS = ("fell", "rose", "showed no clear change", "cannot be judged")
_WHERE = {"order": "at birth order {}", "age": "at age {}", "month": "by month {}"}
_WHERE |= {"period": "in {}", "model": "under {}", "when": "in the {} survey"}
_BY_METHOD = {
    "Retrospective": "by the mothers' own answers",
    "Ideal": "by the ideal number of children",
    "Prospective": "by the prospective estimator",
}


class Findings(str):
    """Text with one finding to a line, which shows as paragraphs in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return "\n".join(f"<p>{escape(line)}</p>" for line in self.splitlines())


def describe(table: pd.DataFrame) -> Findings:
    """Say what a table of estimates finds, in sentences.

    Each survey is told, and then its groups. A `contrast` is told comparison by comparison, with
    "no clear difference" wherever the 95% interval allows none. Every figure carries its flags,
    and those on too few cases are left out. The last lines give the window.

    Parameters
    ----------
    table : DataFrame
        A row for each estimate, as any indicator gives. Of many measures the main ones are told,
        so filter it to hear of others. The words for a measure come from
        `table.attrs["measures"]`; without that it keeps its code, and nothing is claimed of it.

    Returns
    -------
    str
        One finding to a line. A notebook shows each as a paragraph.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> fertlib.describe(fertlib.tfr(survey)).splitlines()[-1]
    'These figures are for the 36 months before the survey.'
    """
    tidy = Tidy(table).changes()
    rows = tidy.rows
    lines = list(_Teller(tidy).findings()) if len(publishable(rows)) else []
    if lines and (window := tidy.window(tidy.measures)):
        lines.append(f"These figures are for {window}.")
    if hidden := flagged(rows, flags.TOO_FEW).sum():
        lines.append(f"Left out for too few cases: {hidden:,} of the {len(rows):,} estimates.")
    lines = lines or [f"Nothing can be estimated for {tidy.source or 'this table'}."]
    return Findings("\n".join(" ".join(line.split()) for line in lines))


@dataclass
class _Figure:
    """In a sentence, "4.72 (95% CI 4.36 to 5.08; few cases)"."""

    row: Any
    shown: Shown
    signed: bool

    def __format__(self, spec: str) -> str:
        row, symbol = self.row, self.shown.symbol
        digits = f"{'+' * self.signed},.{self.shown.digits}f"
        aside = [flag for flag in row.flag if flag != flags.BOUNDED]
        if spec != "brief" and _has_interval(row):
            tested = [] if pd.isna(row.p) else [f"p = {p_value(row.p)}".replace("= <", "< ")]
            if self.shown.measure.kind != LEVEL and not tested and row.low <= 0 <= row.high:
                tested = ["no clear difference from zero"]
            aside[:0] = [f"95% CI {number(row.low, digits)} to {number(row.high, digits)}", *tested]
        unit = symbol if symbol in ("", "%") else f" {symbol}"
        return number(row.estimate, digits) + unit + f" ({'; '.join(aside)})" * bool(aside)


class _Teller:
    def __init__(self, tidy: Tidy) -> None:
        self._tidy, self._measures = tidy, tidy.measures
        self._rows = publishable(tidy.rows)

    def findings(self) -> Iterator[str]:
        rows = self._rows
        if self._tidy.compared:
            yield from self._comparisons(rows[rows["measure"].isin(self._main(rows))])
            return
        is_whole = rows["group"].isin(["", WHOLE])
        wholes, groups = rows[is_whole], rows[~is_whole]
        told = pd.concat([wholes, groups[~groups["survey"].isin(wholes["survey"])]])
        places: dict[Any, pd.DataFrame] = dict(list(told.groupby(["survey", "group"], sort=False)))
        if len(places) > _MOST_TOLD:
            ends = self._compared(told, self._leads(told)[0]).iloc[[0, -1]]
            places = {key: places[key] for key in zip(ends["survey"], ends["group"], strict=True)}
        for (survey, group), place in places.items():
            for clause in self._clauses(place):
                yield f"In {_place(survey, group)}, {clause}."
        yield from self._spread(wholes, "Across the {} surveys", "survey", places)
        for (survey, part), some in groups.groupby(["survey", "part"], sort=False):
            opening = f"In {survey!s}, across the {{}} groups" if survey else "Across the {} rows"
            years = self._tidy.labels.get("year", pd.Series()).nunique()
            if not survey and years < 2 and any(m.declared for m in self._measures.values()):
                opening = "Across the {} places"
            named = some.assign(group=some["group"].str.removeprefix(f"{part!s}: "))
            yield from self._spread(named, opening + f" of {part!s}" * bool(part), "group", places)

    def _comparisons(self, rows: pd.DataFrame) -> Iterator[str]:
        """A contrast, row by row. A gap is said to be there, and never why."""
        compared = self._tidy.compared
        for row in _each(rows.head(_MOST_LISTED)):
            what = f"{self._measures[row.measure].phrase} {_where(row)}".strip()
            word, first, second = "for", row.side, row.reference
            if row.since:
                word, first, second = "in", row.survey, row.since
            way, figure = _way(row, null=float(compared == "ratio")), compared
            finding = f"{what} is {way} {word} {first} than {word} {second}"
            if row.since and row.side:
                # A negative gap that is "higher" has narrowed, so say which group moved.
                moved = f"{what} {'rose' if way == 'higher' else 'fell'} for {row.side}"
                finding = f"from {second} to {first}, {moved} relative to {row.reference}"
                gap = "ratio of {} to {}" if compared == "ratio" else "gap ({} less {})"
                what = f"the {gap.format(row.side, row.reference)} in {what}"
                figure = "ratio of the two ratios" if compared == "ratio" else "change in the gap"
            if way not in ("higher", "lower"):
                finding = f"there is {way} in {what} between {first} and {second}"
            where = _place("" if row.since else row.survey, row.within)
            opening = "" if row.since and not row.within else f"In {where}, "
            yield capitalized(f"{opening}{finding}: the {figure} is {self._figure(row)}.")
        if len(rows) > _MOST_LISTED:
            yield f"These are the first {_MOST_LISTED} of {len(rows):,} comparisons."

    def _clauses(self, rows: pd.DataFrame) -> Iterator[str]:
        """What is said of one survey or group."""
        varying = [key for key in self._tidy.dimensions if rows[key].nunique() > 1]
        if set(rows["model"]) - {"", NOW} and set(varying) <= {"model"}:
            yield from self._by_model(rows)
        elif "method" in varying and len(varying) == 1:
            yield from self._by_method(rows)
        elif "month" in varying:
            yield from self._clauses(rows[rows["month"] == levels(rows, "month")[-1]])
        elif not varying:
            yield self._plain(rows)
        elif self._tidy.is_change and varying == ["period"]:
            yield from (self._plain(part) for _, part in rows.groupby("period", sort=False))
        else:
            for key in self._main(rows):
                yield from self._along(rows[rows["measure"] == key])

    def _plain(self, rows: pd.DataFrame) -> str:
        figures = {row.measure: self._figure(row) for row in _each(rows)}
        known = {key: each for key, each in self._measures.items() if key in figures}
        ours = {k: figures[k] for k, m in known.items() if m.declared and m.measure.kind == LEVEL}
        impossible = flagged(rows, flags.OUT_OF_RANGE).any()  # as in "with −294 fewer births"
        clause = "" if impossible else _filled(_LEVELS, ours)
        whole = "" if "change" in figures else " to the change in the TFR"
        words = {LEVEL: "{} is {}", CONTRIBUTION: "{} contributed {}" + whole}
        parts = [
            words.get(each.measure.kind, "{} changed by {}").format(each.plain, figures[key])
            for key, each in known.items()
            if not (clause and key in ours)
        ]
        where = _where(_each(rows)[0])
        return f"{where}, " * bool(where) + "; ".join(
            filter(None, [clause, listed(parts) if parts else ""])
        )

    def _by_model(self, rows: pd.DataFrame) -> Iterator[str]:
        now = {f"{r.measure}_now": self._figure(r) for r in rows[rows["model"] == NOW].itertuples()}
        models = [model for model in levels(rows, "model") if model != NOW]
        own = [model for model in models if not re.fullmatch(r"Model \d", model)]
        for model in dict.fromkeys([_preferred(models, _MODELS), *own]):
            part = rows[rows["model"] == model]
            figures = {row.measure: self._figure(row) for row in part.itertuples()}
            named = {"model": model + _MODELS.get(model, "")}
            yield _filled(_MODELLED, now | figures | named) or self._plain(part)

    def _by_method(self, rows: pd.DataFrame) -> Iterator[str]:
        for key in self._main(rows):
            by = {row.method: row for row in _each(rows[rows["measure"] == key])}
            first = by.pop(_preferred(list(by), ["Prospective", "Prospective vs ideal"]))
            if key == "difference" and self._measures[key].declared:
                yield self._difference(first)
                continue
            others = list(map(self._placed, by.values()))
            against = f", against {listed(others)}" if others else ""
            yield f"{self._measures[key].phrase} is {self._placed(first)}{against}"

    def _difference(self, row: Any) -> str:
        first, _, second = row.method.lower().partition(" vs ")
        gap, way = _Figure(row, self._measures["difference"], signed=True), _way(row, null=0)
        if way in ("higher", "lower"):
            return f"the {first} estimate is {way} than the {second} one: the difference is {gap}"
        return f"there is {way} between the {first} estimate and the {second} one: it is {gap}"

    def _along(self, rows: pd.DataFrame) -> Iterator[str]:
        """One measure over ages, birth orders or periods."""
        key = rows["measure"].iloc[0]
        what = self._measures[key].phrase
        periods = levels(rows, "period")
        if len(periods) > 1 and "" in periods:  # tables with and without periods were joined
            for _, part in rows.groupby(rows["period"] != ""):
                yield from self._along(part)
            return
        # A period with no beginning holds only the very young, so it makes a poor baseline.
        first = periods[periods[0].startswith("<") and len(periods) > 2]
        others = [name for name in DIMENSIONS if name != "period"]
        before, latest = (rows[rows["period"] == period] for period in (first, periods[-1]))
        both = latest.merge(before, on=others, suffixes=("", "_first"))
        if len(periods) > 1 and len(both) > 1 and both["order"].any():
            month = both["month"].iloc[0]
            what += f" by month {month}" * bool(month)
            yield f"from {first} to {periods[-1]}, {what} {self._moves(both)}"
        elif len(periods) > 1 and len(both):
            pair = both.loc[[both["estimate"].idxmax()], others]
            now, then = (next(part.merge(pair).itertuples()) for part in (latest, before))
            told = f"{self._placed(now)}, against {self._figure(then)} {_when(first)}"
            yield f"{what} is {told}"
        else:
            ordered = list(latest.sort_values("estimate", kind="stable").itertuples())
            low, high = self._placed(ordered[0]), self._placed(ordered[-1])
            if key == "cumulative_fertility" or len(ordered) == 1:
                yield f"{what} is {high}"
            else:
                yield f"among the figures shown, {what} runs from {low} to {high}"

    def _moves(self, both: pd.DataFrame) -> str:
        """Such as "fell at birth order 3 (from 0.810 to 0.570)", taking periods as independent."""
        moves: dict[str, list[str]] = {verb: [] for verb in _VERBS}
        both = both.assign(**{f"gap_{k}": gap for k, gap in independent_gap(both).items()})
        row: Any
        for row in both.set_index("order", drop=False).loc[levels(both, "order")].itertuples():
            measure, told = self._measures[row.measure], row.order
            if pd.isna(row.gap_low) or flags.FEW in row.flag + row.flag_first:
                verb = "cannot be judged"
            elif row.gap_low <= 0 <= row.gap_high:
                verb = "showed no clear change"
            else:
                verb = "fell" if row.gap_high < 0 else "rose"
                then = row._replace(estimate=row.estimate_first, flag=row.flag_first)
                start, end = (_Figure(each, measure, signed=False) for each in (then, row))
                told += f" (from {start:brief} to {end:brief})"
            moves[verb].append(told)
        if both["age"].any():  # too many to name
            counts = listed(f"{verb} in {len(each)}" for verb, each in moves.items() if each)
            return f"{counts} of the {len(both)} groups of the same birth order and age"
        return "; it ".join(
            f"{verb} at birth order{'s' * (len(each) > 1)} {listed(each)}"
            for verb, each in moves.items()
            if each
        )

    def _spread(self, rows: pd.DataFrame, opening: str, name: str, told: Any) -> Iterator[str]:
        """Several surveys or groups from the lowest to the highest; `told` have had a sentence."""
        for key in self._leads(rows) if len(rows) else []:
            ranked = _each(self._compared(rows, key))
            new = [row for row in ranked if (row.survey, row.group) not in told]
            if len(ranked) < 2 and not new:
                continue
            # Changes in a table of places may each have a period of their own.
            alike = len(set(map(_where, ranked))) == 1
            what = f"{self._measures[key].phrase} {_where(ranked[0]) * alike}"
            each = [
                f"{self._figure(row):{'brief' * (0 < at < len(ranked) - 1)}} for "
                f"{getattr(row, name)} {_where(row) * (not alike)}".strip()
                for at, row in enumerate(ranked)
            ]
            if len(ranked) == 1:
                yield f"In {ranked[0].survey or 'this table'}, {what} is {each[0]}."
                continue
            overlap = ", though the two intervals overlap" * bool(ranked[0].high >= ranked[-1].low)
            rest = f" Between them are {listed(each[1:-1])}."
            yield (
                f"{f'{len(ranked)}'.join(opening.rsplit('{}', 1))} shown, {what} runs from "
                f"{each[0]} to {each[-1]}{overlap}."
            ) + rest * bool(new and 2 < len(ranked) <= _MOST_LISTED)

    def _compared(self, rows: pd.DataFrame, key: str) -> pd.DataFrame:
        """One row of a measure for each place, at the same age, order and so on; lowest first."""
        rows = rows[rows["measure"] == key]
        for dimension in self._tidy.dimensions:
            labels = levels(rows, dimension)
            if dimension == "period" and self._tidy.is_change:
                continue  # each place has its own
            if dimension == "age":
                chosen = str(rows.groupby("age")["estimate"].mean().idxmax())
            elif dimension == "order":
                chosen = labels[(len(labels) - 1) // 2]
            else:
                chosen = _preferred(labels, ["Prospective", "Prospective vs ideal", *_MODELS])
            rows = rows[rows[dimension] == chosen]
        rows = rows.drop_duplicates(["survey", "group"], keep="last")
        return rows.sort_values("estimate", kind="stable")

    def _leads(self, rows: pd.DataFrame) -> list[str]:
        """One of the library's measures, and each of the user's."""
        present = [key for key in self._measures if key in set(rows["measure"])]
        ours = [key for key in present if self._measures[key].declared]
        leads = ("change", "tfr") if self._tidy.is_change else _LEADS
        lead = [_preferred(ours[::-1], leads)] if ours else []
        return lead + [key for key in present if key not in ours]

    def _main(self, rows: pd.DataFrame) -> list[str]:
        """The measures worth a sentence each, where a table has many."""
        present = [key for key in self._measures if key in set(rows["measure"])]
        main = (*_MAIN, "change", "tfr", "wanted") if self._tidy.compared else _MAIN
        chosen = [key for key in present if key in main or not self._measures[key].declared]
        return chosen if chosen and len(self._measures) > 3 else present

    def _figure(self, row: Any) -> _Figure:
        shown, compared = self._measures[row.measure], self._tidy.compared
        signed = compared == "difference" if compared else shown.measure.kind != LEVEL
        return _Figure(row, shown, signed)

    def _placed(self, row: Any) -> str:
        return f"{self._figure(row)} {_where(row)}".rstrip()


def _has_interval(row: Any) -> bool:
    return pd.notna(row.low) and flags.NO_ERROR not in row.flag


def _way(row: Any, null: float) -> str:
    """What the interval of a comparison allows one to say of it."""
    if not _has_interval(row):
        return "no sampling error by which to judge the difference"
    return "higher" if row.low > null else "lower" if row.high < null else "no clear difference"


def _place(survey: str, group: str) -> str:
    both = survey and group not in ("", WHOLE)
    return f"{survey} ({group})" if both else survey or group or "this table"


def _filled(templates: list[str], values: dict[Any, Any]) -> str:
    for template in templates:
        if all(name in values for _, name, *_ in string.Formatter().parse(template) if name):
            return template.format_map(values)
    return ""


def _each(rows: pd.DataFrame) -> list[Any]:
    return list(rows.itertuples())


def _preferred(labels: list[str], favourites: Any) -> str:
    return next((label for label in favourites if label in labels), labels[-1])


def _where(row: Any) -> str:
    """Such as "at birth order 3 in 2005-2009"."""
    parts = [
        _when(label) if key == "period" else words.format(label.lower() if key == "when" else label)
        for key, words in _WHERE.items()
        if (label := getattr(row, key)) not in ("", NOW, "Change")
    ]
    if row.method:
        parts.append(_BY_METHOD.get(row.method, f"for '{row.method.lower()}'"))
    return " ".join(parts)


def _when(period: str) -> str:
    if period.endswith("years before"):
        return f"in the {period} the survey"
    return f"from {period}" if " to " in period else f"in {period}"
