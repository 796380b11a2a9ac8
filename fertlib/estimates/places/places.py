"""What every table of places has: a name, perhaps a year, and one row for each."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from fertlib.equations import Values
from fertlib.errors import FertlibError, MissingDataError, warn
from fertlib.estimates.flags import OUT_OF_RANGE
from fertlib.io import Column, Input, read_table
from fertlib.wording import label_key, name_key

_AREAS = ("place", "area", "name", "group", "governorate", "province", "state", "district")
COUNTRY = Column("country", "text", required=False)
REGION = Column("region", "text", required=False, aliases=_AREAS)
YEAR = Column("year", "text", required=False, aliases=("date", "period", "survey year"))
TFR = Column("tfr", low=0.1, high=15, aliases=("total fertility rate", "observed", "current tfr"))
USE_HEADINGS = ("use", "current use", "contraceptive use", "contraceptive prevalence")
WANTED_HEADINGS = ("wf", "wtfr", "wanted tfr", "wanted fertility")
_MOST_NAMED = 4
_DITTO = ('"', "''", "“", "”", "〃", "ditto", "idem", "do.")


def read_places(
    source: Input, columns: Sequence[Column], encoding: str | None = None
) -> pd.DataFrame:
    """The numeric `columns`, NaN where absent, indexed by those of country, region and year."""
    table = read_table(source, [COUNTRY, REGION, YEAR, *columns], encoding)
    keys = [key for key in ("country", "region", "year") if key in table]
    names = [key for key in keys if key != "year"]
    table[keys] = _filled_down(table[keys])
    if not names or (table[names] == "").all(axis="columns").any():
        raise FertlibError(
            "Every row of the table of inputs needs a name, in a column headed region or country."
        )
    table[names] = table[names].apply(_spelled_alike)
    if "year" in table:
        table["year"] = _years(table["year"])
    table = table.set_index(keys)
    refuse(table, table.index.duplicated(), "has two rows. Give each its own name or year")
    return table.reindex(columns=[column.name for column in columns])


def _filled_down(keys: pd.DataFrame) -> pd.DataFrame:
    """Ditto marks repeat the row above, as do the blanks that merged cells leave at the left."""
    begun = (keys != "").cummax(axis="columns")
    repeats = keys.isin(_DITTO) | (~begun & begun.to_numpy().any(axis=1, keepdims=True))
    filled = keys.mask(repeats).ffill().fillna("")
    if (taken := (filled != "") & repeats).any(axis=None):
        example = ", ".join(filled[taken.any(axis="columns")].iloc[0])
        warn(f"In the table of inputs, a missing name is taken from the row above: {example}.")
    return filled


def _years(typed: pd.Series) -> pd.Series:
    """Undo what a spreadsheet's formats make of them: 2014.0, 2,014, or a date's count of days."""
    years = typed.str.replace(r"^([12])[,. ]?(\d{3})(?:[.,]0+)?$", r"\1\2", regex=True)
    if (counts := years.str.fullmatch(r"[1-5]\d{4}")).any():
        dates = pd.to_datetime(years[counts].astype(int), unit="D", origin="1899-12-30")
        years[counts] = dates.dt.strftime("%Y-%m-%d")
        warn(
            f"In the table of inputs, the year {typed[counts].iloc[0]} is taken for a "
            f"spreadsheet's count of days, and so for {years[counts].iloc[0]}."
        )
    return years


def _spelled_alike(names: pd.Series) -> pd.Series:
    """Names that differ only in case or a last stop are one place, under its first spelling."""
    first = names.groupby(names.map(name_key).str.rstrip(".")).transform("first")
    _tell_of_pairs(first, names, "names spelled alike are taken for one place")
    # Accents and hyphens may be slips too, but may be all that tells two places apart.
    letters = first.map(lambda name: label_key(name).replace(" ", ""))
    near = first.groupby(letters.where(letters.str.isalpha(), first)).transform("first")
    _tell_of_pairs(near, first, "names spelled almost alike are kept as different places")
    return first


def _tell_of_pairs(these: pd.Series, those: pd.Series, what: str) -> None:
    pairs = [f"'{a}' and '{b}'" for a, b in zip(these, those, strict=True) if a != b]
    if shown := "; ".join(list(dict.fromkeys(pairs))[:_MOST_NAMED]):
        warn(f"In the table of inputs, {what}: {shown}.")


def refuse(table: pd.DataFrame, faulty: Values, problem: str) -> None:
    if np.any(faulty):
        raise FertlibError(f"In the table of inputs, {_named(table, faulty)} {problem}.")


def require(table: pd.DataFrame, lacking: Values, columns: str) -> None:
    """A table that lacks these in every row may be meant for another notebook."""
    if np.all(lacking):
        raise MissingDataError(f"The table of inputs lacks {columns}. Add the figures.")
    refuse(table, lacking, f"lacks {columns}. Fill it in, or delete the row")


def doubt(table: pd.DataFrame, doubtful: Values, problem: str) -> Values:
    """Warn of the `doubtful` rows, and give them back."""
    if np.any(doubtful):
        warn(f"{problem}: {_named(table, doubtful)}.")
    return doubtful


def tidy(measures: pd.DataFrame, outside: Mapping[str, Values] | None = None) -> pd.DataFrame:
    """One row for each place and measure. `outside` marks the values that are out of range."""
    marks = pd.DataFrame(outside or {}, index=measures.index)
    marked = marks.reindex(columns=measures.columns, fill_value=False).to_numpy(bool).ravel()
    values = measures.to_numpy(float).ravel()
    table = measures.index.repeat(measures.shape[1]).to_frame(index=False)
    return table.assign(
        measure=np.tile(measures.columns, len(measures)),
        estimate=np.where(np.isfinite(values), values, np.nan),
        flag=np.where(marked, OUT_OF_RANGE, ""),
    )


def successive(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each place's rows before and after each gap between its years, both indexed by the period."""
    keys = [name for name in table.index.names if name != "year"]
    labels = table.index.to_frame(index=False).reindex(columns=[*keys, "year"], fill_value="")
    before, after, periods = [], [], []
    for place, rows in labels.groupby(keys, sort=False):
        if len(rows) > 1:
            dated = zip(rows.index, rows["year"], strict=True)
            years = sorted(dated, key=lambda row: _first_year(row[1], place))
            before += [row for row, _ in years[:-1]]
            after += [row for row, _ in years[1:]]
            periods += [(*place, f"{a} to {b}") for (_, a), (_, b) in pairwise(years)]
    index = pd.MultiIndex.from_tuples(periods, names=[*keys, "period"])
    return table.iloc[before].set_axis(index), table.iloc[after].set_axis(index)


def _first_year(text: str, place: tuple) -> int:
    if year := re.search(r"\d{4}", text):
        return int(year[0])
    raise MissingDataError(
        f"{place[-1]} has several rows, and '{text}' is not a year to order them by. "
        "Write it like 2014 or 2014-15."
    )


def _named(table: pd.DataFrame, marked: Values) -> str:
    if len(table) > 1 and np.all(marked):
        return "every row"
    rows = table.index[np.asarray(marked)].to_frame().itertuples(index=False)
    names = list(dict.fromkeys(", ".join(filter(None, row)) for row in rows))
    others = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + (f" and {others} more" if others > 0 else "")
