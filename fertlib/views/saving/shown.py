"""A table as it is shown: the one description from which Word, LaTeX and Excel are written.

It is read from the table's HTML, so a file cannot differ from the page, whatever made the table.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import lxml.html
import pandas as pd

from fertlib.views.cells import for_reading
from fertlib.views.html import caption_html, table_html

# Words of Arabic or Hebrew letters. Word and TeX must be told that they run from the right.
RIGHT_TO_LEFT = re.compile(r"([\u0590-\u08ff]+(?: [\u0590-\u08ff]+)*)")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, eq=False)
class Entry:
    """One cell. A second line of `text`, such as an interval, is set smaller."""

    text: str
    align: str = "left"
    bold: bool = False
    indented: bool = False


@dataclass(frozen=True)
class Shown:
    """Each row has an entry for every column: one that spans several stands in each of them."""

    caption: list[str]  # the title, then any lines under it, such as the survey and the window
    head: list[list[Entry]]
    body: list[list[Entry]]
    stub: int  # how many columns hold the rows' labels
    notes: list[str]


def spans(row: list[Entry]) -> Iterator[tuple[Entry, int, int]]:
    """Each entry once, with its first column and the column after its last."""
    for entry, group in groupby(range(len(row)), row.__getitem__):
        columns = list(group)
        yield entry, columns[0], columns[-1] + 1


def laid_out(frame: pd.DataFrame, remark: str = "") -> tuple[pd.DataFrame, str]:
    """A frame's cells of text, and their HTML with the caption and the note in its `attrs`."""
    cells, layout = for_reading(frame)
    cells, attrs = with_row_numbers(cells), frame.attrs
    caption = caption_html(attrs["caption"]) if attrs.get("caption") else ""
    return cells, caption + table_html(cells, note=f"{attrs.get('note', '')} {remark} {layout}")


def as_frame(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    return table.to_frame(table.name or "") if isinstance(table, pd.Series) else table


def with_row_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """Whole numbers that label the rows get a heading, and so are shown, unless they only count."""
    counted = frame.index.equals(pd.RangeIndex(len(frame)))
    return frame if counted else frame.rename_axis([name or " " for name in frame.index.names])


def read_tables(html: str) -> list[Shown]:
    page = _parsed(html)
    return [_stacked(_table(table)) for table in page.iter("table") if table.xpath(".//td|.//th")]


def plain_text(html: str) -> str:
    return _text(_parsed(html))


def _parsed(html: str) -> Any:
    page = lxml.html.fragment_fromstring(_UNPRINTABLE.sub(" ", html), create_parent=True)
    for line_break in page.iter("br"):
        line_break.text = "\n"
    for equation in page.iter("svg"):
        equation.text = equation.get("aria-label")
    return page


def _text(element: Any) -> str:
    """An empty first line is kept, or a figure that is set under a blank would take its place."""
    return re.sub(" +", " ", element.text_content()).strip(" \xa0")


def _table(table: Any) -> Shown:
    head, body = (
        [_row(row) for row in table.xpath(path)]
        for path in ("thead/tr", "tbody/tr | tfoot/tr | tr")
    )
    # A Styler leaves out the labels that a row shares with the row above.
    width = max(map(len, head + body))
    head, body = (
        [[Entry("") for _ in range(width - len(row))] + row for row in rows]
        for rows in (head, body)
    )
    box = table.xpath("ancestor::*[@class='table' or not(parent::*)][1]")[0]
    caption, notes = (
        list(dict.fromkeys(filter(None, map(_text, box.xpath(path)))))
        for path in (".//*[@class='caption'] | .//caption", ".//*[@class='footnote']")
    )
    return Shown(caption, head, body, len(table.xpath("(.//tr[td])[1]/th")), notes)


def _row(row: Any) -> list[Entry]:
    entries = []
    for cell in row.xpath("th | td"):
        span, is_label = int(cell.get("colspan", 1)), cell.tag == "th" and row[-1].tag == "td"
        is_label |= "index_name" in cell.get("class", "")  # a Styler's heading over the labels
        left = is_label or "text-align:left" in cell.get("style", "")
        entries += [
            Entry(_text(cell), "left" if left else "center" if span > 1 else "right")
        ] * span
    return entries


def _stacked(table: Shown) -> Shown:
    """A breakdown as a DHS report prints it: each characteristic is a bold row over its groups."""
    if table.stub < 2 or not table.head or table.head[-1][0].text != "Characteristic":
        return table
    body = []
    for characteristic, group, *rest in table.body:
        heading = replace(characteristic, bold=True)
        if heading.text and group.text:
            body.append([heading] * (len(rest) + 1))
        body.append([replace(group, indented=True) if group.text else heading, *rest])
    head = [[row[0], *row[2:]] for row in table.head]
    return replace(table, head=head, body=body, stub=table.stub - 1)
