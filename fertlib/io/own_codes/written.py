"""The forms in which a user writes codes down: a mapping's text or dict, and the codes file."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from fertlib.errors import FertlibError
from fertlib.io.decoding.vocabulary import GROUPINGS, MAPPABLE
from fertlib.io.files.cells import first_few, parse_number, tidy
from fertlib.io.files.grid import read_grids
from fertlib.io.files.table import column_key
from fertlib.io.own_codes.meanings import words
from fertlib.wording import label_key, legible

FORMAT, VERSION = "format", 1
HEADINGS = ("name", "column", "codes", "meaning", "note")
DOUBT = "?"
LEAVE_OUT = "leave out"
_COMMENT = ("#", "*", "//")
_EXAMPLE = "v635: 1-20=yes; 88=no"
_QUOTED = r'["“][^"”]*["”]'


class Line(NamedTuple):
    codes: str
    meaning: str
    where: str


@dataclass
class Entry:
    """What was written for one name. An empty `column` leaves it out."""

    column: str
    where: str
    lines: list[Line] = field(default_factory=list)


def from_mapping(name: str, given: Any, is_column: bool) -> Entry:
    """`is_column` says that the file has a column of that very name, odd as it may look."""
    where = f"The mapping of {name}"
    if isinstance(given, Mapping):
        listed = given.get("codes", {})
        if given.keys() - {"codes"} != {"column"} or not isinstance(listed, Mapping):
            raise _wrong_form(where)
        column = str(given["column"] or "")
        pairs = [(_listed(codes), str(meaning)) for codes, meaning in listed.items()]
    elif isinstance(given, list | tuple | set):
        raise _wrong_form(where)
    elif is_column or not re.search("[:=]", str(given)):
        return Entry(str(given or ""), where)
    else:
        column, _, rules = legible(given).partition("=")[0].rpartition(":")
        pairs = list(_pairs(legible(given)[len(column) + 1 :], where))
        if not column.strip() or not rules.strip():
            raise _wrong_form(where)
    lines = [
        Line(tidy(codes), tidy(meaning), f"The mapping of {name}, at '{tidy(codes)}={meaning}'")
        for codes, meaning in pairs
    ]
    return Entry(tidy(column), where, lines)


def _pairs(text: str, where: str) -> Iterator[tuple[str, str]]:
    for rule in re.findall(rf"(?:{_QUOTED}|[^;])+", text):
        codes, equals, meaning = rule.rpartition("=")
        if rule.strip() and (not equals or "=" in re.sub(_QUOTED, "", codes)):
            raise FertlibError(
                f"{where}: '{rule.strip()}' is not one rule. Write each as CODES=MEANING, with "
                f'commas in a list and semicolons between rules, as in "{_EXAMPLE}".'
            )
        if equals:
            yield codes, meaning


def _listed(codes: Any) -> str:
    if isinstance(codes, range) and codes.step == 1:
        return f"{codes.start} to {codes.stop - 1}"
    if isinstance(codes, Iterable) and not isinstance(codes, str):
        return ", ".join(map(_listed, codes))
    return "blank" if codes is None or codes != codes else str(codes)


def _wrong_form(where: str) -> FertlibError:
    return FertlibError(
        f'{where} should be a column, or a column and its codes, as in "{_EXAMPLE}". '
        'In Python that may also be {"column": "v635", "codes": {"1-20": "yes", 88: "no"}}.'
    )


def from_file(path: Path, encoding: str | None = None) -> dict[str, Entry]:
    """A row whose name or column is empty takes that of the row above."""
    entries: dict[str, Entry] = {}
    name = ""
    for where, named, column, codes, meaning in _rows(path, encoding):
        name = label_key(named).replace(" ", "_") or name
        if not name:
            raise FertlibError(f"{where} has no name. Begin it with one, such as using.")
        left_out = meaning.lower() == LEAVE_OUT and not codes
        if not column and not left_out and name not in entries:
            raise FertlibError(
                f"{where} gives no column for {name}. Fill one in, or delete the row. To do "
                f"without {name}, write '{LEAVE_OUT}' as its meaning."
            )
        column = "" if left_out else column or entries[name].column
        entry = entries.setdefault(name, Entry(column, where))
        if column_key(column) != column_key(entry.column):
            raise FertlibError(
                f"{where} takes {name} from '{column}', but {entry.where} from '{entry.column}'. "
                "Keep one, or read two together, as in v701 & v702."
            )
        if codes or (meaning and not left_out):
            entry.lines.append(Line(codes, meaning, where))
    return entries


def _rows(path: Path, encoding: str | None) -> list[tuple[str, str, str, str, str]]:
    """Each row's place, name, column, codes and meaning, without titles and comments."""
    grid, top = _find_headings(path, encoding)
    headings = [column_key(cell) for cell in grid[top]]
    rows, doubtful, above = [], [], ""
    for number, row in enumerate(grid[top + 1 :], start=top + 2):
        cells = dict(zip(headings, row, strict=False))
        name, column, codes, meaning, note = (cells.get(heading, "") for heading in HEADINGS)
        where = f"{path.name}, row {number}"
        above = name if name and column else above
        if not name and (codes or meaning) and above.startswith(_COMMENT):
            raise FertlibError(f"{where} has no name, and the one above is not read. Fill it in.")
        if row == grid[top] or _is_comment(name, [column, codes, meaning]):
            continue
        if column_key(name) == FORMAT:
            _require_version(column or codes or meaning, where)
        elif any(cell.startswith(DOUBT) for cell in (name, column, meaning)):
            doubtful.append(f"{number} ({name.lstrip('? ')})")
        elif codes.isdecimal() and meaning.isdecimal() and _is_meaning(note, column_key(name)):
            raise FertlibError(
                f"{where} seems to list codes with commas, which also part its cells. "
                f"List them with spaces, as in {codes} {meaning}."
            )
        else:
            rows.append((where, name, column, codes, meaning))
    if doubtful:
        raise FertlibError(
            f"{path.name} still has guesses marked {DOUBT}, in row {first_few(doubtful)}. "
            "Check each against the survey's documentation: correct it and take away the "
            f"{DOUBT}, or delete that name's rows."
        )
    return rows


def _find_headings(path: Path, encoding: str | None) -> tuple[list[list[str]], int]:
    for grid in read_grids(path, encoding).values():
        for top, row in enumerate(grid):
            if set(HEADINGS[:4]) <= set(map(column_key, row)):
                return grid, top
    raise FertlibError(
        f"{path.name} is not a file of codes: no row has the headings {', '.join(HEADINGS[:4])}. "
        "To get one that you can correct, run fertlib check FILE --draft."
    )


def _is_comment(name: str, others: Sequence[str]) -> bool:
    prose = " " in name and column_key(name) not in MAPPABLE and name.split()[0] not in MAPPABLE
    return name.startswith(_COMMENT) or (not any(others) and (prose or not label_key(name)))


def _is_meaning(note: str, name: str) -> bool:
    """Whether a list of codes has pushed its meaning, or a further code, into the note."""
    return note.isdecimal() or note.lower() in words(name) or (bool(note) and name in GROUPINGS)


def _require_version(text: str, where: str) -> None:
    if (parse_number(text) or parse_number(text, ",")) != VERSION:
        raise FertlibError(
            f"{where} says that the file is in format '{text}', and this fertlib reads format "
            f"{VERSION}. If a later fertlib wrote it, upgrade; otherwise put back the {VERSION}."
        )
