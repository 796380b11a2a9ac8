"""Fitting a table to a printed page: smaller type, then a turned page, then several parts."""

from dataclasses import replace
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
from jinja2 import Environment, PackageLoader, select_autoescape

from fertlib.views.saving.shown import RIGHT_TO_LEFT, Shown, spans

UPRIGHT, TURNED = 453, 680  # points between the margins of an A4 page
PADDING = 3  # points at each side of a cell
_LETTER = 0.5  # the width of a letter, as a share of the size of its type

TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=select_autoescape(),
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals |= {"spans": spans, "by_direction": RIGHT_TO_LEFT.split, "padding": PADDING}


class Part(NamedTuple):
    table: Shown
    widths: list[float]  # of the columns, in points
    size: int  # of the type, in points
    turned: bool


def fitted(table: Shown) -> list[Part]:
    """The table in one part, if it can be. Several parts each repeat the labels of the rows."""
    least, best = letters(table)
    for room, size in [(UPRIGHT, 9), (UPRIGHT, 8), (TURNED, 9), (TURNED, 8)]:
        narrow, wide = (count * size * _LETTER + 2 * PADDING for count in (least, best))
        if narrow.sum() <= room:
            break
    stub = list(range(table.stub))
    blocks = [[*stub]]
    for column in range(table.stub, len(least)):
        if blocks[-1] != stub and narrow[[*blocks[-1], column]].sum() > room:
            blocks.append([*stub])
        blocks[-1].append(column)
    parts: list[Part] = []
    for block in blocks:
        head, body = (
            [[row[n] for n in block] for row in part] for part in (table.head, table.body)
        )
        caption = (
            [f"{title} (continued)" for title in table.caption[:1]] if parts else table.caption
        )
        # A very narrow table would cramp its caption and notes.
        spare = np.clip(wide[block].sum(), 0.7 * UPRIGHT, room) - narrow[block].sum()
        wish = wide[block] - narrow[block] + 10 if spare > 0 else narrow[block]
        widths = narrow[block] + spare * wish / wish.sum()
        part = replace(table, caption=caption, head=head, body=body)
        parts.append(Part(part, widths.tolist(), size, room == TURNED))
    return parts


def letters(table: Shown) -> tuple[np.ndarray, np.ndarray]:
    """For each column, the letters that it must hold on one line, and those that it would like."""
    rows = [(row, True) for row in table.head] + [(row, False) for row in table.body]
    least, best = np.ones((2, len(rows[0][0])))
    for row, is_heading in rows:
        for entry, first, end in spans(row):
            word, line = (_longest(entry.text.split(gap)) for gap in (None, "\n"))
            line += 2 * entry.indented
            # A heading wraps most readily and a label less so. A number or an interval never does.
            must = max(1.2 * word, min(line, 0 if is_heading else 18)) / (end - first)
            for column in range(first, end):
                least[column] = max(least[column], min(must, 30))
                best[column] = max(
                    best[column], min(line / (end - first), 16 if is_heading else 50)
                )
    return least, np.maximum(least, best)


def _longest(texts: list[str]) -> int:
    """A Chinese character is as wide as two letters."""
    return max((sum(1 + (east_asian_width(char) == "W") for char in t) for t in texts), default=0)
