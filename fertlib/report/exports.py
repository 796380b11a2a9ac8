"""Saving the tables and figures that executed notebooks showed."""

import base64
import re
from pathlib import Path
from typing import Any

import pandas as pd
from nbformat import NotebookNode

from fertlib.report.labels import details
from fertlib.report.names import local_name
from fertlib.writing import write_csv, write_workbook

_LONGEST_SHEET_NAME = 31  # Excel's limit


def save_exports(name: str, executed: NotebookNode, folder: Path) -> list[dict[str, Any]]:
    """Move each named table's and figure's data from the notebook to a file; return the tables."""
    tables = []
    taken: dict[str, set[str]] = {"table": set(), "figure": set()}
    for output in (output for cell in executed.cells for output in cell.get("outputs", [])):
        about = details(output)
        if "name" not in about or not about.keys() & {"svg", "rows"}:
            for unsaved in ("svg", "rows", "columns"):
                about.pop(unsaved, None)
            continue
        stem = _unique(f"{name}_{_slug(about['name'])}", taken[about["kind"]])
        about["file"] = f"{about['kind']}s/{stem}"
        path = folder / local_name(about["file"])
        path.parent.mkdir(exist_ok=True)
        if about["kind"] == "figure":
            png = base64.b64decode(output.data["image/png"])
            Path(f"{path}.png").write_bytes(png)
            Path(f"{path}.svg").write_bytes(about.pop("svg").encode())
        else:
            frame = pd.DataFrame(about.pop("rows"), columns=about.pop("columns"), dtype=object)
            write_csv(frame, Path(f"{path}.csv"))
            caption = about.get("caption", about["name"])
            tables.append({**about, "notebook": name, "caption": caption, "frame": frame})
    return tables


def save_workbook(tables: list[dict[str, Any]], path: Path) -> None:
    """One sheet for each table, after a sheet of their captions."""
    taken = {"contents"}
    sheets, contents = {}, []
    for table in tables:
        title = f"{_slug(table['notebook']).partition('_')[0]}_{_slug(table['name'])}"
        title = _unique(title[: _LONGEST_SHEET_NAME - 4], taken)
        sheets[title] = table["frame"]
        contents.append((title, table["notebook"], table["caption"]))
    listing = pd.DataFrame(contents, columns=["sheet", "notebook", "caption"])
    write_workbook({"Contents": listing, **sheets}, path)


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
