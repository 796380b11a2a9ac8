"""record.json: the versions, parameters and inputs of a report, and the files that it wrote."""

import hashlib
import json
import os
import platform
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import Any

from fertlib import __version__
from fertlib.errors import FertlibError, quietly, warn
from fertlib.io import File
from fertlib.report.execute import Result
from fertlib.report.names import local_name, utf8_name
from fertlib.report.plan import Plan, make_plan, with_files
from fertlib.resources import NOTEBOOKS

RECORD = "record.json"
FORMAT = "fertlib report 2"
_READABLE = ("fertlib report 1", FORMAT)
_PACKAGES = ("numpy", "pandas", "matplotlib", "seaborn", "pyreadstat", "openpyxl", "papermill")


@dataclass(frozen=True)
class Record:
    versions: dict[str, str]
    notebooks: list[dict[str, str]]  # a bundled notebook's name or another's path, and a checksum
    parameters: dict[str, Any]
    inputs: dict[str, str]  # path: SHA-256
    files: dict[str, str]  # path: SHA-256
    # Found beside the inputs, such as bh.sav or a dictionary. Format 1 did not list them.
    companions: dict[str, str] = field(default_factory=dict)


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def write_record(
    plan: Plan, results: Sequence[Result], read: Sequence[Path], draft: Path, folder: Path
) -> Record:
    """Describe the files in `draft`, which will be moved to `folder`.

    `read` are the files that the surveys came from, named or found beside those.
    """

    relative = partial(_recorded_path, folder=folder.resolve())
    notebooks = [
        {"name": each.path.relative_to(NOTEBOOKS).with_suffix("").as_posix()}
        if each.path.is_relative_to(NOTEBOOKS)
        else {"path": relative(each.path)}
        for each in plan.notebooks
    ]
    for entry, result in zip(notebooks, results, strict=True):
        entry |= {"sha256": checksum(result.notebook.path), "skipped": result.skipped}
    written = sorted(path.relative_to(draft).as_posix() for path in draft.rglob("*.*"))
    inputs: list[str | Path] = [*plan.files(), *_in_list(plan.parameters)]
    named = {Path(file).resolve() for file in inputs}
    record = Record(
        _versions(),
        notebooks,
        with_files(plan.parameters, relative),
        {relative(file): checksum(Path(file)) for file in inputs},
        {utf8_name(name): checksum(draft / name) for name in written},
        {relative(file): checksum(file) for file in read if file.resolve() not in named},
    )
    text = json.dumps({"format": FORMAT, **vars(record)}, indent=1, ensure_ascii=False)
    (draft / RECORD).write_bytes(f"{text}\n".encode("utf-8", "surrogateescape"))
    return record


def read_record(path: Path) -> Record:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig", errors="surrogateescape"))
        version = content.pop("format")
        if version in _READABLE:
            return _checked(Record(**content))
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise FertlibError(
            f"{path} is missing, or is not the record of a report. "
            f"Give a report's folder, or the {RECORD} in it."
        ) from error
    raise FertlibError(f"{path} has the format '{version}', not '{FORMAT}'. Upgrade fertlib.")


def plan_from(record: Record, folder: Path) -> Plan:
    """The plan that the record in `folder` describes, once its inputs are found unchanged."""
    named = Plan([], record.parameters).files()
    inputs = {n: _locate(n, digest, folder) for n, digest in record.inputs.items() if n in named}
    parameters = with_files(record.parameters, lambda name: inputs.get(name, name))
    others = {n: digest for n, digest in record.inputs.items() if n not in named}
    places = [file.parent for file in (*map(Path, inputs.values()), *_in_list(parameters))]
    _check_companions(others | record.companions, places)
    words = [
        entry.get("name") or _locate(entry["path"], entry["sha256"], folder)
        for entry in record.notebooks
    ]
    now = _versions()
    if changed := [
        f"{name} {old}" for name, old in record.versions.items() if now.get(name) != old
    ]:
        warn(f"The report was made with other versions ({', '.join(changed)}); digits may differ.")
    return make_plan(words, parameters)


def changed_tables(before: Record, after: Record) -> list[str]:
    """A later release may save more tables, and those are no difference."""
    names = sorted(name for name in before.files if name.startswith("tables/"))
    return [name for name in names if before.files.get(name) != after.files.get(name)]


def _recorded_path(given: str | Path, folder: Path) -> str:
    """Relative to the report, so that a project can move whole, unless given as a far-off place."""
    path = Path(given).absolute()
    if not Path(given).is_absolute() or path.is_relative_to(folder.parent):
        with suppress(ValueError):  # on another drive
            path = Path(os.path.relpath(path, folder))
    return utf8_name(path.as_posix())


def _checked(record: Record) -> Record:
    tables = (record.versions, record.parameters, record.inputs, record.files, record.companions)
    sound = (
        all(isinstance(table, dict) for table in tables)
        and all(
            isinstance(e.get("name") or e["path"], str) and e["sha256"] for e in record.notebooks
        )
        and isinstance(record.parameters.get("reading") or {}, dict)
        # The files listed are the ones a later report may remove.
        and not any(
            ".." in PurePosixPath(name.replace("\\", "/")).parts or Path(name).anchor
            for name in record.files
        )
    )
    if not sound:
        raise ValueError("a field is of the wrong kind")
    return record


def _locate(name: str, digest: str, folder: Path) -> str:
    recorded = Path(os.path.normpath(folder.resolve() / local_name(name)))
    places = [place for place in (recorded, Path(recorded.name)) if place.is_file()]
    for place in places:
        if checksum(place) == digest:
            return str(place.relative_to(Path.cwd()) if place.is_relative_to(Path.cwd()) else place)
    problem = f"{places[0]} has changed since" if places else f"{recorded} is gone since"
    raise FertlibError(
        f"{problem} the report was made. Put the original {recorded.name} in the current folder, "
        "or make a new report without --from."
    )


def _in_list(parameters: Mapping[str, Any]) -> list[Path]:
    """The files that the report's list of surveys names, if it has one."""
    with quietly():  # reading the surveys gives the list's warnings
        rows = File.listed(parameters["surveys"], {}, True) if parameters.get("surveys") else []
    return [path for row in rows for path in row.paths()]


def _check_companions(files: Mapping[str, str], folders: Sequence[Path]) -> None:
    """Files that are read from beside a survey or from a list, wherever that has been found."""
    for name, digest in files.items():
        own = PurePosixPath(local_name(name)).name
        found = [place / own for place in folders if (place / own).is_file()]
        if not any(checksum(file) == digest for file in found):
            raise FertlibError(
                f"{found[0] if found else own} {'has changed' if found else 'is gone'} since the "
                f"report was made. Put the original {own} back in its place, or make a new report "
                "without --from."
            )


def _versions() -> dict[str, str]:
    packages = {name: metadata.version(name) for name in _PACKAGES}
    return {"fertlib": __version__, "python": platform.python_version(), **packages}
