"""Excel workbooks, old and new, as rows of text and as a survey's tables."""

import io
import warnings
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from fertlib import limits
from fertlib.errors import FertlibError
from fertlib.io.files.find_table import TOP_ROWS, FoundTable, Row, best_sheet, header_row
from fertlib.io.files.frames import cell_text
from fertlib.io.files.source import Source, library_errors, refuse_above, zip_members
from fertlib.io.files.table import Cells, Table
from fertlib.io.files.text_columns import as_cells, columns_of, parts_of

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576
_DAY_ZERO = {False: "1899-12-30", True: "1904-01-01"}  # the second is that of old Macs


class Sheet(NamedTuple):
    title: str
    rows: Iterator[Row]
    day_zero: str


def is_workbook(source: Source) -> bool:
    head = source.head(4)
    names = {member.name for member in zip_members(source)} if head in ZIP else set()
    if names & {"content.xml", "workbook.bin", "document.xml", "Document.iwa"}:
        raise FertlibError(f"fertlib cannot read {source.name}. Save it as .xlsx or CSV.")
    return head == _OLD_EXCEL or "workbook.xml" in names


def workbook_table(source: Source, of_births: bool) -> Table:
    """The sheet named `women` or `births` as the case may be, or else that with most figures."""
    book, figures = dict[str, Table](), dict[str, int]()
    for sheet in sheets(source):
        book[sheet.title], figures[sheet.title] = _read(source.name, sheet)
    titled = {title.strip().lower(): title for title in book}
    births = book.pop(titled.get("births", ""), None) if len(book) > 1 else None
    if births and of_births:
        return births
    names = {title: table.spellings for title, table in book.items()}
    if not any(names.values()):
        raise FertlibError(f"{source.name} holds no table. Export it again.")
    table = book[titled.get("women") or best_sheet(source.name, names, figures.__getitem__)]
    table.companion = lambda: births
    return table


def _read(origin: str, sheet: Sheet) -> tuple[Table, int]:
    """Its table, and its count of figures. It is read whole and at once, as each pass is slow."""
    top = list(islice(sheet.rows, TOP_ROWS))
    found = FoundTable(origin, top, header_row(top))
    positions = range(len(found.names))
    records = found.records(chain(top[found.start :], sheet.rows), found.start + 1)
    padded = (row + [""] * (len(positions) - len(row)) for _, row in records)
    columns = columns_of(parts_of(padded, positions) if positions else [], positions, origin)
    cells = as_cells(found, columns)

    def fetch(wanted: list[int]) -> list[Cells]:
        found.tell(table)  # nothing is said of a sheet until it is chosen
        return [cells[position] for position in wanted]

    table = Table(origin, "Excel", found.names, fetch, day_zero=sheet.day_zero)
    figures = (c for c in columns.values() if any(text[:1].isdigit() for text in c.categories))
    return table, sum(map(len, figures))


def sheets(source: Source) -> Iterator[Sheet]:
    """The visible sheets. A formula gives the value that it last showed."""
    return _old_sheets(source) if source.head(4) == _OLD_EXCEL else _new_sheets(source)


def _new_sheets(source: Source) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs state a wrong size, which would hide rows
        with library_errors(source):
            for number, row in enumerate(sheet.iter_rows()):
                if number >= _LAST_ROW:
                    raise ValueError("a sheet has more rows than Excel allows")
                yield [
                    "" if cell.value is None else _shown(cell.value, cell.number_format)
                    for cell in row
                ]

    unpacked = sum(member.size for member in zip_members(source))
    refuse_above(limits.MAX_WORKBOOK_BYTES, unpacked, f"Unpacked, {source.name}")
    content = io.BytesIO(source.read(limits.MAX_WORKBOOK_BYTES))
    with library_errors(source), warnings.catch_warnings():
        # They are about styles and extensions, which are not read.
        warnings.filterwarnings("ignore", module="openpyxl")
        workbook = load_workbook(content, read_only=True, data_only=True)
    for sheet in workbook.worksheets:
        if sheet.sheet_state == "visible":
            yield Sheet(sheet.title, rows(sheet), _DAY_ZERO[workbook.epoch.year == 1904])


def _shown(value: object, form: str) -> str:
    """A number is given as it was typed where its format tells: 47.6%, not 0.476; 007, not 7."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return cell_text(value)
    if form.endswith("0%"):
        return f"{value * 100:.13g}%"
    return cell_text(value).zfill(len(form)) if set(form) == {"0"} else cell_text(value)


def _old_sheets(source: Source) -> Iterator[Sheet]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        form = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        return _shown(cell.value, form)

    content = source.read(limits.MAX_WORKBOOK_BYTES)
    with library_errors(source, "If it has a password, save it without one."):
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            encoding_override=source.encoding,
            logfile=io.StringIO(),
        )
        day_zero = _DAY_ZERO[bool(book.datemode)]
        found = [
            Sheet(sheet.name, iter([list(map(text, row)) for row in sheet.get_rows()]), day_zero)
            for sheet in book.sheets()
            if not sheet.visibility
        ]
    return iter(found)
