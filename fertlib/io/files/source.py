"""Bytes that can be read again later: a file, a member of a zip, or the inside of a gzip."""

import gzip
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from fertlib import limits
from fertlib.errors import FertlibError, did_you_mean
from fertlib.io.files.encoding import decode, decode_all
from fertlib.io.files.progress import watched

CHUNK = 8 * 2**20


@dataclass(frozen=True)
class Source:
    name: str
    size: int
    _open: Callable[[], AbstractContextManager[Any]]
    # The files of its folder, on disk or in its zip, by their names in lower case.
    neighbours: Callable[[], Mapping[str, Callable[[], "Source"]]]
    file: Path  # on disk: itself, or the zip or gzip that holds it
    packed: bool = False
    encoding: str | None = None  # of its text, where the user has named one

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem.lower()

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    def beside(self, name: str) -> "Source | None":
        found = self.neighbours().get(name)
        return found() if found else None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self._open() as stream:
                yield stream
        except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile) as error:
            raise damaged(self.name, str(error)) from error
        except OSError as error:
            raise _unreadable(self.name, error) from error

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def read(self, limit: int) -> bytes:
        refuse_above(limit, self.size, self.name)
        return self.head(self.size)

    def text(self) -> str:
        """The whole of a small file, such as a dictionary."""
        return decode(self.read(limits.MAX_SMALL_FILE_BYTES), self.name, self.encoding)

    def decode(self, texts: list[bytes], quietly: bool = False) -> list[str]:
        """Labels or cells that were read from it."""
        return decode_all(texts, self.name, quietly, self.encoding)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """A path for libraries that need one; what is packed is unpacked for the while."""
        if not self.packed:
            self.head(0)  # refuses a file that has changed
            yield self.file
            return
        with tempfile.TemporaryDirectory(prefix="fertlib-") as folder, self.open() as stream:
            path = Path(folder, "survey")
            with path.open("wb") as copy:
                shutil.copyfileobj(stream, copy, CHUNK)
            yield path


def damaged(name: str, cause: str) -> FertlibError:
    return FertlibError(
        f"{name} is cut off or damaged: {cause[:200].rstrip('.')}. Download or export it again."
    )


def refuse_above(limit: int, size: int, name: str) -> None:
    if size > limit:
        raise FertlibError(
            f"{name} holds more than {limit / 10**6:,.0f} MB, the limit for such a file. "
            "If it is the right one, unpack it, or save it as Stata, Parquet or CSV."
        )


def refuse_rows(count: int, name: str) -> None:
    if count > limits.MAX_ROWS:
        raise FertlibError(
            f"{name} has more than {limits.MAX_ROWS:,} rows, the limit. Split it by survey."
        )


def file_source(path: Path, encoding: str | None = None) -> Source:
    if re.search(r"[\0-\x1f]", str(path)):
        raise FertlibError(
            f"Python has read a backslash in the path {str(path)!r} as a special character. "
            'Write the path with forward slashes, as in "C:/data/new/survey.dta".'
        )
    path = path.expanduser().absolute()
    try:
        size, _ = stamp = stamp_of(path)
    except FileNotFoundError:
        names = [other.name for other in path.parent.glob("*")]
        raise FertlibError(f"There is no file {path}.{did_you_mean(path.name, names)}") from None
    except OSError as error:
        raise _unreadable(str(path), error) from error
    if not path.is_file():
        raise FertlibError(f"{path} is not a file. Name the survey file itself, or its zip.")

    def open_unchanged() -> AbstractContextManager[IO[bytes]]:
        require_unchanged(path, stamp)
        return watched(path, size)

    def neighbours() -> dict[str, Callable[[], Source]]:
        others = sorted(path.parent.glob("*"), reverse=True)
        return {other.name.lower(): partial(file_source, other, encoding) for other in others}

    return Source(path.name, size, open_unchanged, neighbours, path, encoding=encoding)


def stamp_of(path: Path) -> tuple[int, int]:
    """The file's size and the time of its last change."""
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def require_unchanged(path: Path, stamp: tuple[int, int]) -> None:
    if not path.exists() or stamp_of(path) != stamp:
        raise FertlibError(
            f"{path.name} has changed or moved since it was read. Read the survey again."
        )


def zip_members(archive: Source) -> list[Source]:
    """Members are only ever streamed, never extracted under their own names."""
    with archive.open() as stream, _zip_file(archive, stream) as opened:
        entries = [entry for entry in opened.infolist() if not entry.is_dir()]
    unpacked = sum(entry.file_size for entry in entries)
    refuse_above(_unpacking_limit(archive), unpacked, f"Unpacked, {archive.name}")
    folders: dict[PurePosixPath, dict[str, Callable[[], Source]]] = {}
    for entry in entries:
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        if "__MACOSX" not in path.parts and not path.name.startswith("."):
            folder = folders.setdefault(path.parent, {})
            opener = partial(_open_member, archive, entry)
            member = partial(Source, path.name, entry.file_size, opener, folder.copy, archive.file)
            folder[path.name.lower()] = partial(member, packed=True, encoding=archive.encoding)
    return [member() for folder in folders.values() for member in folder.values()]


@contextmanager
def _open_member(archive: Source, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with archive.open() as stream, _zip_file(archive, stream) as opened:
        try:
            member = opened.open(entry)
        except (RuntimeError, ValueError) as error:
            raise FertlibError(
                f"{archive.name} has a password, or is packed in a way that Python cannot "
                "read. Unzip it, and give the survey file inside."
            ) from error
        with member:
            yield member


def _zip_file(archive: Source, stream: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise damaged(archive.name, "its list of contents cannot be read") from error


def gunzipped(packed: Source) -> Source:
    @contextmanager
    def open_inside() -> Iterator[gzip.GzipFile]:
        with packed.open() as stream, gzip.open(stream) as inside:
            yield inside

    size = 0  # counted, because a gzip states it only modulo 4 GB
    with open_inside() as stream:
        while chunk := stream.read(CHUNK):
            size += len(chunk)
            refuse_above(_unpacking_limit(packed), size, f"Unpacked, {packed.name}")
    name = packed.name[:-3] if packed.suffix == ".gz" else packed.name
    return replace(packed, name=name, size=size, _open=open_inside, packed=True)


def _unpacking_limit(packed: Source) -> int:
    believable = max(limits.MAX_SMALL_FILE_BYTES, packed.size * limits.MAX_COMPRESSION)
    return min(limits.MAX_UNPACKED_BYTES, believable)


def _unreadable(name: str, error: OSError) -> FertlibError:
    return FertlibError(
        f"Cannot read {name}: {error.strerror or error}. Check that it is still there, "
        "and close it if it is open in another program."
    )


@contextmanager
def library_errors(source: Source, advice: str = "") -> Iterator[None]:
    """Other people's parsers fail on a damaged file with exceptions of every type."""
    try:
        yield
    except (FertlibError, MemoryError):
        raise
    except Exception as error:
        problem = damaged(source.name, str(error) or type(error).__name__)
        raise FertlibError(f"{problem} {advice}".strip()) from error
