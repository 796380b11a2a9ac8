"""Larger surveys made by repeating the model file, each copy with clusters of its own."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

REGION_SETS = 9  # of the model's four regions: 36, as many as India has states and territories


def write_tiled(model: Path, target: Path, copies: int, columns: int = 0) -> None:
    """A Stata file of `copies` times the women, padded to `columns` with one-byte columns."""
    tile = _padded(_compact(pd.read_stata(model, convert_categoricals=False)), columns)
    written = io.BytesIO()
    tile.to_stata(written, version=114, write_index=False)
    # With no value labels, a version 114 file is a header and then fixed-width records.
    record = np.dtype([(name, _stata_type(column)) for name, column in tile.items()])
    header = bytearray(written.getvalue()[: -len(tile) * record.itemsize])
    first = np.frombuffer(written.getvalue(), record, offset=len(header))
    header[6:10] = (len(tile) * copies).to_bytes(4, "little")
    with target.open("wb") as file:
        file.write(header)
        for copy in range(copies):
            rows = first.copy()
            for name in ("v001", "v021", "v022"):
                rows[name] += copy * first[name].max()
            rows["v024"] += copy % REGION_SETS * first["v024"].max()
            rows["caseid"] = [b"%015d" % (copy * len(rows) + row) for row in range(len(rows))]
            file.write(rows.tobytes())


def _compact(women: pd.DataFrame) -> pd.DataFrame:
    """The smallest Stata types, as DHS files have them."""
    types = {"v001": "Int32", "v021": "Int32", "v022": "Int16"}
    for name, largest in women.select_dtypes("number").max().fillna(0).items():
        types.setdefault(name, "Int8" if largest <= 100 else "Int16" if largest < 1e4 else "Int32")
    return women.astype(types)


def _padded(women: pd.DataFrame, columns: int) -> pd.DataFrame:
    """The padding lies between the real columns, as the other questions would."""
    each = max(columns // women.shape[1] - 1, 0)
    names = [f"s{number}" for number in range(each * women.shape[1])]
    padding = pd.DataFrame(np.ones((len(women), len(names)), dtype=np.int8), columns=names)
    order = [n for i, real in enumerate(women) for n in (real, *names[i * each : (i + 1) * each])]
    return pd.concat([women, padding], axis=1)[order]


def _stata_type(column: pd.Series) -> str:
    if pd.api.types.is_numeric_dtype(column):
        return f"<i{column.dtype.itemsize}"
    return f"S{column.str.len().max()}"
