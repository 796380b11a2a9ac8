"""Tables as HTML: whole, escaped, and the same under every version of pandas."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from fertlib.views.cells import Cell, formatted, has_row_labels, heading_text, parts_of
from fertlib.views.text import escape

# A sign as well as a tint, so that a mark survives colour blindness and black-and-white print.
MARKS = {
    "rounding": ("≈", "rgba(86,180,233,0.16)", "within the rounding of its inputs"),
    "differs": ("≠", "rgba(213,94,0,0.2)", "at odds with the figures that it should follow from"),
    "changed": ("Δ", "rgba(0,0,0,0.07)", "differs because a constant, a formula or the data does"),
}


def table_html(frame: pd.DataFrame, caption: str = "", note: str = "") -> str:
    labelled = has_row_labels(frame)
    rows = [[formatted(value, 1) for value in row] for _, *row in frame.itertuples(name=None)]
    wordy = [any(_is_prose(value) for value in column) for _, column in frame.items()]
    used = {cell.mark for row in rows for cell in row}
    key = [f"{sign} {meaning}." for mark, (sign, _, meaning) in MARKS.items() if mark in used]
    footnote = " ".join([note, *key]).strip()
    table = (
        '<div class="scroll" style="overflow-x:auto"><table>\n'
        f"<thead>{_head(frame, labelled, wordy)}</thead>\n"
        f"<tbody>\n{_body(frame.index if labelled else None, rows, wordy)}\n</tbody></table></div>"
        + (f'\n<p class="footnote"><small>{escape(footnote)}</small></p>' if footnote else "")
    )
    return captioned(table, caption) if caption else table


def caption_html(caption: str, tag: str = "p") -> str:
    return f'<{tag} class="caption"><strong>{escape(caption)}</strong></{tag}>\n'


def captioned(table: str, caption: str, folded: bool = False) -> str:
    """A `folded` table opens when its caption is clicked."""
    box, title = ("details", "summary") if folded else ("div", "p")
    return f'<{box} class="table">{caption_html(caption, title)}{table}</{box}>'


def _is_prose(value: object) -> bool:
    text = value.text if isinstance(value, Cell) else value
    return isinstance(text, str) and sum(char.isalpha() for char in text) > 1


def _head(frame: pd.DataFrame, labelled: bool, wordy: Sequence[bool]) -> str:
    depth = frame.columns.nlevels
    labels = [parts_of(column) for column in frame.columns]
    lines = []
    for level in range(depth):
        last = level == depth - 1
        corner = [heading_text(name) if last else "" for name in frame.index.names if labelled]
        cells = [f'<th scope="col" style="text-align:left">{escape(name)}</th>' for name in corner]
        stems = [j if last else label[: level + 1] for j, label in enumerate(labels)]
        spans = groupby(range(len(labels)), stems.__getitem__)
        for first, *others in (list(span) for _, span in spans):
            side = "center" if others else "left" if wordy[first] else "right"
            span = f' colspan="{len(others) + 1}"' if others else ""
            text = escape(heading_text(labels[first][level]))
            cells.append(f'<th scope="col"{span} style="text-align:{side}">{text}</th>')
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "\n".join(lines)


def _body(index: pd.Index | None, rows: list[list[Cell]], wordy: Sequence[bool]) -> str:
    lines = []
    above: list[str] = []
    for position, row in enumerate(rows):
        labels = [] if index is None else [heading_text(part) for part in parts_of(index[position])]
        cells = []
        for level, text in enumerate(labels, start=1):
            repeated = level < len(labels) and labels[:level] == above[:level]
            shown = "" if repeated else escape(text)
            cells.append(f'<th scope="row" style="text-align:left">{shown}</th>')
        cells += [_data(cell, left) for cell, left in zip(row, wordy, strict=True)]
        lines.append(f"<tr>{''.join(cells)}</tr>")
        above = labels
    return "\n".join(lines)


def _data(cell: Cell, left: bool) -> str:
    styles = ["text-align:left"] if left else []
    content = escape(cell.text)
    if cell.mark in MARKS:
        sign, tint, _ = MARKS[cell.mark]
        styles.append(f"background-color:{tint}")
        content = f"{sign}&nbsp;{content}"
    if cell.below:
        content += f"<br><small>{escape(cell.below)}</small>"
    return f'<td style="{";".join(styles)}">{content}</td>' if styles else f"<td>{content}</td>"
