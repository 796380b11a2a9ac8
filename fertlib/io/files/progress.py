"""A bar on the terminal for reads that take long; nothing in a report, a notebook or a pipe."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

_PATIENCE = 1.0  # seconds before a bar appears
_BUFFER = 2**18


@contextmanager
def progress(name: str, total: int) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with how much of the total is done."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done: None
        return
    from tqdm import tqdm

    shown = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"
    title = f"Reading {name}" if name.isprintable() else "Reading"
    with tqdm(desc=title, total=total, delay=_PATIENCE, leave=False, bar_format=shown) as bar:
        yield lambda done: bar.update(done - bar.n)


@contextmanager
def watched(path: Path, size: int) -> Iterator[IO[bytes]]:
    """The open file, whose position is the progress."""
    with progress(path.name, size) as reached:

        class Watched(io.FileIO):
            def readinto(self, buffer: Any) -> int:
                reached(self.tell())
                return super().readinto(buffer) or 0

        with io.BufferedReader(Watched(path), _BUFFER) as stream:
            yield stream
