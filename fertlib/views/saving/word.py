"""Tables in Word, ruled as a journal rules them."""

import io
from collections.abc import Sequence
from pathlib import Path

from docx import Document
from docx.enum.section import WD_ORIENT
from docx.oxml import parse_xml
from docx.shared import Mm, RGBColor

from fertlib.views.saving.fitting import TEMPLATES, fitted
from fertlib.views.saving.shown import Shown
from fertlib.writing import write_undated


def write_word(sections: Sequence[tuple[str, Sequence[Shown]]], path: Path) -> None:
    """Each section is a heading, which may be empty, and its tables."""
    document = Document()
    document.core_properties.author = document.core_properties.comments = ""
    for name in ("Normal", "Caption", "Heading 1"):
        font = document.styles[name].font
        font.name, font.color.rgb = "Times New Roman", RGBColor(0, 0, 0)
    page, body = document.sections[0], document.element.body
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(25)
    for heading, tables in sections:
        for number, part in enumerate(part for table in tables for part in fitted(table)):
            way = WD_ORIENT.LANDSCAPE if part.turned else WD_ORIENT.PORTRAIT
            if len(body) > 1 and way != page.orientation:
                page = document.add_section()
            page.orientation = way
            page.page_width, page.page_height = sorted([Mm(210), Mm(297)], reverse=part.turned)
            if heading and not number:
                document.add_heading(heading)
            # As XML, since python-docx has no repeated headings or rules, and is slow cell by cell.
            for element in parse_xml(TEMPLATES.get_template("table.xml").render(part._asdict())):
                body.sectPr.addprevious(element)
    document.save(stamped := io.BytesIO())
    write_undated(stamped, path)
