"""What binary formats share: a header read forward, then records of one fixed length."""

from collections.abc import Callable, Sequence
from typing import IO, Literal

import numpy as np
import pandas as pd

from fertlib.io.files.table import text_cells

CHUNK = 2 * 2**20  # small enough to stay in the processor's cache while columns are copied out

Order = Literal["little", "big"]
Place = tuple[int, np.dtype]  # a field's offset in its record, and its type


class Cursor:
    """Reads forward, and raises EOFError for whatever the file's size cannot hold."""

    def __init__(self, stream: IO[bytes], size: int, order: Order = "little") -> None:
        self.stream, self.order = stream, order
        self.left = size - stream.tell()

    def take(self, length: int) -> bytes:
        if not 0 <= length <= self.left:
            raise EOFError("it ends sooner than its own description says")
        self.left -= length
        return self.stream.read(length)

    def number(self, length: int) -> int:
        return int.from_bytes(self.take(length), self.order)

    def numbers(self, count: int, kind: str) -> list:
        dtype = np.dtype(kind).newbyteorder(self.order)
        return np.frombuffer(self.take(count * dtype.itemsize), dtype).tolist()

    def texts(self, count: int, length: int) -> list[bytes]:
        block = self.take(count * length)
        return [block[at : at + length].partition(b"\0")[0] for at in range(0, len(block), length)]

    def expect(self, tags: bytes) -> None:
        if self.take(len(tags)) != tags:
            raise EOFError(f"{tags.decode()} is not where it belongs")

    def require_records(self, count: int, length: int) -> None:
        if not length:
            raise EOFError("it describes no columns")
        if (whole := self.left // length) < count:
            raise EOFError(f"it should hold {count:,} rows, but ends in row {whole + 1:,}")


def read_fields(
    stream: IO[bytes], count: int, length: int, places: Sequence[Place]
) -> list[np.ndarray]:
    """Each field's values in the next `count` records, in one pass that holds little in memory."""
    columns = [np.empty(count, dtype) for _, dtype in places]
    step = max(1, min(count, CHUNK // length))
    buffer = bytearray(step * length)
    views = [np.ndarray(step, dtype, buffer, offset, (length,)) for offset, dtype in places]
    for start in range(0, count, step):
        rows = min(step, count - start)
        read = stream.readinto(memoryview(buffer)[: rows * length])  # type: ignore[attr-defined]
        if read < rows * length:
            raise EOFError(f"it ends in record {start + read // length + 1:,} of {count:,}")
        for column, view in zip(columns, views, strict=True):
            column[start : start + rows] = view[:rows]
    return columns


def text_field(raw: np.ndarray, decode: Callable[[list[bytes]], list[str]]) -> pd.Categorical:
    """Whatever follows a NUL is padding."""
    if raw.itemsize > 8:
        index, texts = np.arange(len(raw)), raw.tolist()
    else:  # short texts are codes that recur, so only the distinct ones are decoded
        size = 1 << (raw.itemsize - 1).bit_length()
        index, keys = pd.factorize(raw.astype(f"S{size}", copy=False).view(f"u{size}"))
        texts = keys.view(f"S{size}").tolist()
    if b"\0" in b"".join(texts):
        texts = [text.partition(b"\0")[0] for text in texts]
    return text_cells(index, decode(texts))


def elapsed_dates(elapsed: np.ndarray, unit: str, origin: str) -> np.ndarray:
    """NaT for a blank, and for a code too large to be a date."""
    known = np.abs(elapsed) < 1e15
    steps = np.where(known, elapsed, 0).astype(np.int64).astype(f"m8[{unit}]")
    dates = np.array(origin, f"M8[{unit}]") + steps
    return np.where(known, dates, np.array("NaT", dates.dtype))
