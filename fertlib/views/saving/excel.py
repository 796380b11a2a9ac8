"""A table as it is shown, on a sheet of a workbook."""

import math
import re
from copy import copy
from typing import Any

from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter

from fertlib.views.saving.fitting import letters
from fertlib.views.saving.shown import Entry, Shown, spans

_NUMBER = re.compile(r"−?(?:0|[1-9]\d{0,2}(,\d{3}){1,3}|[1-9]\d{0,11})(\.\d{1,9}|)")
_LINE = 15  # points


def fill_sheet(sheet: Any, table: Shown) -> None:
    widths = letters(table)[1] + 2
    widths *= max(1, 60 / widths.sum())  # a very narrow table would cramp its caption and notes
    title = [[Entry(text, bold=not n)] * len(widths) for n, text in enumerate(table.caption)]
    notes = [[Entry(text)] * len(widths) for text in table.notes]
    top, looks = len(title + table.head), {}
    for number, row in enumerate(title + table.head + table.body + notes, start=1):
        lines, is_heading = 1, len(title) < number <= top
        ends_a_part = number in (len(title), top, top + len(table.body))
        for column, entry in enumerate(row, start=1):
            ruled = ends_a_part or (is_heading and bool(entry.text))
            cell = sheet.cell(number, column)
            # openpyxl takes long to look a style up, so each is made once and then copied.
            if (key := (entry.align, entry.indented, entry.bold, is_heading, ruled)) not in looks:
                side = "bottom" if is_heading else "top"
                cell.alignment = Alignment(entry.align, side, wrap_text=True, indent=entry.indented)
                cell.font = Font("Calibri", 11, bold=entry.bold or is_heading)
                cell.border = Border(bottom=Side("thin" if ruled else None))
                looks[key] = cell._style
            cell._style = copy(looks[key])
        for entry, first, end in spans(row):
            cell = sheet.cell(number, first + 1, entry.text or None)
            cell.data_type = "s"  # never a formula
            if number > top and first >= table.stub and (found := _NUMBER.fullmatch(entry.text)):
                cell.value = float(entry.text.replace("−", "-").replace(",", ""))
                cell.number_format = "#,##" * bool(found[1]) + re.sub(r"\d", "0", f"0{found[2]}")
            if end > first + 1:
                sheet.merged_cells.add(f"{cell.coordinate}:{get_column_letter(end)}{number}")
            room = widths[first:end].sum()
            lines = max(lines, sum(math.ceil(len(t) / room) for t in entry.text.split("\n")))
        # Excel does not fit a row to the text of merged cells.
        sheet.row_dimensions[number].height = _LINE * lines
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_view.showGridLines = False
    sheet.print_title_rows = f"1:{max(top, 1)}"
    sheet.page_setup.orientation = "landscape" if widths.sum() > 100 else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
