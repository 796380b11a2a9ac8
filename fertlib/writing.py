"""Writing results without half-written files, and with users' text kept as text."""

import io
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from fertlib.errors import FertlibError

if TYPE_CHECKING:
    import pandas as pd
    from openpyxl import Workbook


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    scratch = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise FertlibError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Close it if it is open in another program, or choose another place."
        ) from error
    finally:
        if scratch.is_file():
            scratch.unlink()


def csv_text(table: "pd.DataFrame") -> str:
    """The table at full precision. Text that a spreadsheet would run gets a leading apostrophe."""
    import pandas as pd

    inert = table.rename(columns=_inert)
    for position, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            inert.isetitem(position, table.iloc[:, position].astype(object).map(_inert).array)
    return inert.to_csv(index=False, lineterminator="\n")


def write_csv(table: "pd.DataFrame", path: Path) -> None:
    # Excel reads UTF-8 only after a byte-order mark; ASCII files are spared it.
    text = csv_text(table)
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def write_workbook(sheets: "Mapping[str, pd.DataFrame]", path: Path) -> None:
    store_workbook(new_workbook(sheets), path)


def new_workbook(sheets: "Mapping[str, pd.DataFrame]") -> "Workbook":
    """One sheet for each table; no cell is a formula."""
    import pandas as pd
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, table in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        rows = [tuple(table.columns), *table.itertuples(index=False)]
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                cell = sheet.cell(row, column)
                if isinstance(value, str):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                    cell.data_type = "s"
                elif not pd.isna(value):
                    cell.value = value
        for heading in sheet[1]:
            heading.font = Font(bold=True)
            longest = max(len(str(cell.value or "")) for cell in sheet[heading.column_letter])
            sheet.column_dimensions[heading.column_letter].width = min(longest + 2, 40)
    return workbook


def store_workbook(workbook: "Workbook", path: Path) -> None:
    """`Workbook.save` stamps the time in, so the same tables would give different bytes."""
    from openpyxl.writer.excel import ExcelWriter

    workbook.properties.created = workbook.properties.modified = datetime(2000, 1, 1)
    stamped = io.BytesIO()
    ExcelWriter(workbook, ZipFile(stamped, "w")).save()
    write_undated(stamped, path)


def write_undated(stamped: io.BytesIO, path: Path) -> None:
    """Write a zipped file, as Word's and Excel's are, without the times of its parts."""
    with replacing(path) as scratch, ZipFile(stamped) as source, ZipFile(scratch, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)


def _inert(value: object) -> object:
    if not isinstance(value, str) or len(value) < 2 or value[0] not in "=+-@\t\r":
        return value
    try:
        float(value)
    except ValueError:
        return f"'{value}"
    return value
