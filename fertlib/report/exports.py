"""Saving the tables and figures that executed notebooks showed."""

import base64
import re
from itertools import count, groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import pandas as pd
from nbformat import NotebookNode
from openpyxl.worksheet.hyperlink import Hyperlink

from fertlib.report.key import key_to
from fertlib.report.labels import details, page_html
from fertlib.report.names import local_name
from fertlib.report.notebooks import Notebook
from fertlib.views.saving.excel import fill_sheet
from fertlib.views.saving.shown import Shown, read_tables
from fertlib.views.saving.word import write_word
from fertlib.writing import new_workbook, store_workbook, write_csv

_LONGEST_SHEET_NAME = 31  # Excel's limit
_CARRIED = ("svg", "rows", "columns", "measures", "unless_named")  # not kept in the notebook


def save_exports(name: str, executed: NotebookNode, folder: Path) -> list[dict[str, Any]]:
    """Move each table's and named figure's data from the notebook to a file; return the tables."""
    tables, unnamed = [], count(1)
    taken: dict[str, set[str]] = {"table": set(), "figure": set()}
    title = Notebook(Path(name), executed, {}).title
    for output in (output for cell in executed.cells for output in cell.get("outputs", [])):
        about = details(output)
        data = {key: about.pop(key) for key in _CARRIED if key in about}
        shown = read_tables(page_html(output)) if about.get("kind") == "table" else []
        if shown and "name" not in about:
            about["name"] = f"other_{next(unnamed)}"
            data |= data.get("unless_named", {})
        if "name" not in about or not (shown or "svg" in data):
            continue
        stem = _unique(f"{name}_{_slug(about['name'])}", taken[about["kind"]])
        about["file"] = f"{about['kind']}s/{stem}"
        path = folder / local_name(about["file"])
        path.parent.mkdir(exist_ok=True)
        if shown:
            figures = data if "rows" in data else _text_of(shown[0])
            frame = pd.DataFrame(figures["rows"], columns=figures["columns"], dtype=object)
            write_csv(frame, Path(f"{path}.csv"))
            found = {"frame": frame, "shown": shown, "measures": data.get("measures", {})}
            tables.append(
                {"caption": about["name"], "notebook": name, "title": title} | about | found
            )
        else:
            Path(f"{path}.png").write_bytes(base64.b64decode(output.data["image/png"]))
            Path(f"{path}.svg").write_bytes(data["svg"].encode())
    return tables


def _text_of(shown: Shown) -> dict[str, Any]:
    """For a table that came as HTML, as a Styler does, with no figures behind it."""
    head, rows = ([[entry.text for entry in row] for row in rs] for rs in (shown.head, shown.body))
    columns = [": ".join(filter(None, parts)) for parts in zip(*head, strict=True)]
    return {"columns": columns or None, "rows": rows}


def save_workbook(tables: list[dict[str, Any]], path: Path) -> None:
    """A sheet of contents, each table at full precision, a key, and each table as it is shown.

    The key is also saved beside the workbook, for those who use the CSV files.
    """
    taken = {"contents", "key"}
    sheets, contents, key = {}, [], []
    as_shown: list[tuple[str, Shown]] = []
    for table in tables:
        title = f"{_slug(table['notebook']).partition('_')[0]}_{_slug(table['name'])}"
        title = _unique(title[: _LONGEST_SHEET_NAME - 4], taken)
        sheets[title], file = table["frame"], f"{table['file']}.csv"
        twins = [
            _unique(f"shown_{title}"[: _LONGEST_SHEET_NAME - 4], taken) for _ in table["shown"]
        ]
        as_shown += zip(twins, table["shown"], strict=True)
        contents.append((title, table["notebook"], table["caption"], twins[0], file))
        key += [(title, file, *entry) for entry in key_to(table["frame"], table["measures"])]
    listing = pd.DataFrame(contents, columns=["sheet", "notebook", "caption", "as shown", "file"])
    meanings = pd.DataFrame(key, columns=["sheet", "file", "column", "code", "meaning"])
    write_csv(meanings, path.with_name("key.csv"))
    workbook = new_workbook({"Contents": listing, **sheets, "Key": meanings})
    for cell in workbook["Contents"]["A"][1:] + workbook["Contents"]["D"][1:]:
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"'{cell.value}'!A1")
        cell.style = "Hyperlink"
    workbook["Contents"].column_dimensions["C"].width = 90
    for title, shown in as_shown:
        fill_sheet(workbook.create_sheet(title), shown)
    store_workbook(workbook, path)


def save_document(tables: list[dict[str, Any]], path: Path) -> None:
    """Every table as it is shown, in Word, under the title of its page."""
    pages = groupby(tables, itemgetter("notebook", "title"))
    write_word([(title, [s for t in page for s in t["shown"]]) for (_, title), page in pages], path)


def _slug(name: str) -> str:
    """Part of a file name that is safe on any system, whatever label went into `name`."""
    return re.sub(r"[^a-z0-9]+", "_", name.lower())[:60].strip("_") or "unnamed"


def _unique(stem: str, taken: set[str]) -> str:
    name, repeat = stem, 1
    while name in taken:
        repeat += 1
        name = f"{stem}_{repeat}"
    taken.add(name)
    return name
