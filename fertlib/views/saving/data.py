"""The data behind a table on a page, as a report saves it."""

import json
from typing import Any

import numpy as np
import pandas as pd

from fertlib.views.cells import Cell, has_row_labels, heading_text, parts_of


def packed(table: pd.DataFrame) -> str:
    """The table behind a frame made for reading, to keep in that frame's `attrs["data"]`.

    It is JSON text, since pandas compares and copies `attrs` at every step, and writes them to
    Parquet files.
    """
    return json.dumps(saved(table) | {"measures": table.attrs.get("measures", {})})


def unpacked(text: str) -> pd.DataFrame:
    parts = json.loads(text)
    table = pd.DataFrame(parts["rows"], columns=parts["columns"])
    table.attrs["measures"] = parts["measures"]
    return table


def is_tidy(result: object) -> bool:
    """Whether it is a table with a row for each estimate."""
    return isinstance(result, pd.DataFrame) and {"measure", "estimate"} <= set(result.columns)


def flat(frame: pd.DataFrame) -> pd.DataFrame:
    headings = [
        ": ".join(filter(None, map(heading_text, parts_of(label)))) for label in frame.columns
    ]
    flat = frame.set_axis(headings, axis="columns")
    if not has_row_labels(frame):
        return flat
    names = [heading_text(name) or "row" for name in frame.index.names]
    return flat.reset_index(names=names, allow_duplicates=True)


def saved(frame: pd.DataFrame) -> dict[str, Any]:
    rows = [[_plain(value) for value in row] for row in frame.itertuples(index=False, name=None)]
    return {"columns": [str(column) for column in frame.columns], "rows": rows}


def _plain(value: Any) -> object:
    """The value as JSON can carry it, at full precision."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value + 0.0 if np.isfinite(value) else None
    if isinstance(value, Cell):
        return value.text
    return None if pd.isna(value) else value if isinstance(value, int) else str(value)


def source(tidy: pd.DataFrame) -> str:
    """For a caption: the survey's name, or how many there are."""
    names = tidy["survey"].unique()
    return str(names[0]) if len(names) == 1 else f"{len(names)} surveys"
