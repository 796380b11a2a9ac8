"""Every cell of a small file that was typed, be it delimited text or a workbook."""

from pathlib import Path

from fertlib.io.files.cells import tidy
from fertlib.io.files.find_table import Row
from fertlib.io.files.source import file_source
from fertlib.io.formats.delimited import delimited_rows
from fertlib.io.formats.workbook import is_workbook, sheets


def read_grids(path: Path, encoding: str | None = None) -> dict[str, list[Row]]:
    """Each sheet's rows by its title. Delimited text is one sheet, with none."""
    source = file_source(Path(path), encoding)
    if not is_workbook(source):
        return {"": [list(map(tidy, row)) for row in delimited_rows(source)]}
    return {sheet.title: [list(map(tidy, row)) for row in sheet.rows] for sheet in sheets(source)}
