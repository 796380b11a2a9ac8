"""Tables on the page, and so in the report."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from fertlib import papers
from fertlib.estimates.tabulate import VALUE_COLUMNS
from fertlib.notebook.outputs import in_report, show_html
from fertlib.views import wide
from fertlib.views.cells import Cell, formatted, parts_of, with_interval
from fertlib.views.html import caption_html, table_html
from fertlib.views.saving.data import flat, saved
from fertlib.views.tidy_table import as_text, phrases_of, publishable, signs
from fertlib.wording import listed

Digits = int | Mapping[Any, int]
_WIDEST = 6  # columns that fit a printed page side by side


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str,
    *,
    digits: Digits = 1,
    marks: pd.DataFrame | None = None,
    note: str = "",
    data: pd.DataFrame | None = None,
    folded: bool = False,
) -> None:
    """Show `frame` under its own headings; the report saves it, or `data`, as `name`.csv.

    `digits` is one number, or one for each column or row label. `marks` holds audit verdicts.
    """
    cells = frame.astype(object).to_numpy(copy=True)
    verdicts = None if marks is None else marks.reindex_like(frame).to_numpy()
    for i, row in enumerate(frame.index):
        for j, column in enumerate(frame.columns):
            cell = formatted(cells[i, j], _decimals(digits, column, row))
            cells[i, j] = cell if verdicts is None else replace(cell, mark=verdicts[i, j])
    kept = saved(flat(frame) if data is None else data) if in_report() else {}
    shown = pd.DataFrame(cells, frame.index, frame.columns)
    html = caption_html(caption) + table_html(shown, note=note)
    show_html(html, caption, "table", name=name, caption=caption, folded=folded, **kept)


def estimates(
    tidy: pd.DataFrame,
    name: str,
    caption: str,
    *,
    across: str | Sequence[str] = "measure",
    labels: Mapping[Any, str] | None = None,
    digits: Digits = 1,
    counts: str = "",
    note: str = "",
    folded: bool = False,
) -> None:
    """`fertlib.wide` with the notebook's own headings and digits.

    `labels` puts the measures in its order. `counts` heads a column of unweighted cases.
    """
    labels, top = labels or {}, [across] if isinstance(across, str) else list(across)
    rows = tidy.reset_index(drop=True).reindex(columns=VALUE_COLUMNS)
    rows["flag"] = as_text(rows["flag"]).map(phrases_of)
    names = [key for key in tidy.columns if key not in VALUE_COLUMNS or key == "measure"]
    keys = tidy[names].reset_index(drop=True).apply(as_text)
    if keys.duplicated().any():
        raise ValueError("Two rows would share one cell of the table; select or label them apart.")
    lone = [key for key in ("survey", "measure") if key in keys and keys[key].nunique() == 1]
    side = [key for key in names if key not in (*top, *lone) and keys[key].any()]
    for key in names:
        order = [*labels, *keys[key]] if key == "measure" else keys[key]
        headings = dict.fromkeys(labels.get(each, each) for each in order)
        keys[key] = pd.Categorical([labels.get(each, each) for each in keys[key]], list(headings))
    marks, records = signs(publishable(rows)), rows.to_dict("records")
    cells = [wide.cell(row, _decimals(digits, row["measure"]), marks) for row in records]
    frame = wide.pivot(keys, cells, side, top).map(with_interval, places=0)
    if counts:
        cases = rows["n"].groupby([keys[key] for key in side] or rows.index * 0, observed=True)
        ends = (sorted({n.min(), n.max()}) for _, n in cases)
        frame[counts] = [" to ".join(map("{:,}".format, pair)) for pair in ends]
    table(frame, name, caption, note=f"{note} {wide.key_to(rows)}", data=tidy, folded=folded)


def printed(
    paper: str, number: str | float, *, note: str = "", folded: bool = False, **constants: float
) -> None:
    """Show a paper's table as printed, beside what can be recomputed, with the audit's marks."""
    caption, cells, verdicts, rows = papers.side_by_side(paper, number, **constants)
    marks: pd.DataFrame | None = verdicts
    if cells.columns.nlevels > 1 and len(cells.columns) > _WIDEST:
        sources = cells.columns.unique(1).drop("printed")
        others = sorted(sources.drop("recomputed", errors="ignore"))
        kinds = ["recomputed"] * ("recomputed" in sources)
        origins = ", or ".join([*kinds, f"from {listed(others)}"] if others else kinds)
        note += f" Large figures are as printed; the small ones under them are {origins}."
        cells, marks = _stacked(cells, verdicts), None
    table(cells, f"table_{number}", caption, marks=marks, note=note, data=rows, folded=folded)


def _stacked(cells: pd.DataFrame, verdicts: pd.DataFrame) -> pd.DataFrame:
    columns = {}
    for column in cells.columns.unique(0):
        pair = cells[column].to_numpy()
        below = map("".join, pair[:, 1:])
        columns[column] = list(map(Cell, pair[:, 0], below, verdicts[column, "printed"]))
    return pd.DataFrame(columns, index=cells.index)


def _decimals(digits: Digits, *labels: Hashable) -> int:
    if isinstance(digits, int):
        return digits
    keys = [key for label in labels for key in (label, *reversed(parts_of(label)))]
    return next((digits[key] for key in keys if key in digits), 1)
