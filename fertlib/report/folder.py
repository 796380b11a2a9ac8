"""Putting a finished report in its folder: all of it or none, and sparing the user's files."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from uuid import uuid4

from fertlib.errors import FertlibError, warn
from fertlib.report.names import local_name
from fertlib.report.record import RECORD, checksum, read_record

_LITTER = ("thumbs.db", "desktop.ini")


def earlier_files(folder: Path) -> dict[Path, str]:
    """The checksums of an earlier report's files. Refuses a folder that holds something else."""
    if not folder.exists():
        return {}
    if folder.is_dir():
        if all(p.name.startswith(".") or p.name.lower() in _LITTER for p in folder.iterdir()):
            return {}
        with suppress(FertlibError):
            files = read_record(folder / RECORD).files | {RECORD: checksum(folder / RECORD)}
            return {folder / local_name(name): digest for name, digest in files.items()}
    raise FertlibError(
        f"{folder} exists and is not a fertlib report, so it is left alone. "
        "Name a new or empty folder with -o."
    )


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the report in `folder` if the block succeeds."""
    try:
        earlier_files(folder)
        new = not folder.exists()
        for abandoned in folder.glob(f".draft-{'[0-9a-f]' * 8}"):  # by a report that was killed
            shutil.rmtree(abandoned, ignore_errors=True)
        # Inside the folder, so that files move by renaming. Not from tempfile, whose folders
        # pass owner-only permissions on to their files under Windows.
        scratch = folder / f".draft-{uuid4().hex[:8]}"
        draft, retired = scratch / "new", scratch / "old"
        draft.mkdir(parents=True)
        try:
            retired.mkdir()
            yield draft
            _replace(folder, draft, retired)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            if new and not any(folder.iterdir()):
                folder.rmdir()
    except OSError as error:
        place = error.filename if error.filename and ".draft-" not in error.filename else folder
        full = error.errno == errno.ENOSPC
        remedy = "Free some space" if full else "Close it if it is open in another program"
        raise FertlibError(
            f"Cannot write {place}: {error.strerror or error}. "
            f"{remedy}, or choose another folder with -o."
        ) from error


def _replace(folder: Path, draft: Path, retired: Path) -> None:
    earlier = earlier_files(folder)
    ours = [path for path, digest in earlier.items() if path.is_file() and checksum(path) == digest]
    arriving = {p: folder / p.relative_to(draft) for p in sorted(draft.rglob("*")) if p.is_file()}
    kept = {p: _spare_name(p) for p in arriving.values() if p.exists() and p not in ours}
    _move_all({path: retired / str(n) for n, path in enumerate(ours)} | kept | arriving)
    for path, spare in kept.items():
        warn(f"{path} was not as fertlib wrote it, so it is kept as {spare.name}.")


def _move_all(moves: dict[Path, Path]) -> None:
    done: list[Path] = []
    try:
        for source, target in moves.items():
            target.parent.mkdir(exist_ok=True)
            source.rename(target)
            done.append(source)
    except BaseException:
        for source in reversed(done):
            moves[source].rename(source)
        raise


def _spare_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem} (kept {number})") for number in count(1))
    return next(name for name in names if not name.exists())
