"""Finding notebooks, and choosing which of their sections a report holds."""

import copy
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from fertlib.errors import FertlibError, did_you_mean
from fertlib.notebook.parameters import Parameter, assignments
from fertlib.report.names import utf8_name
from fertlib.resources import NOTEBOOKS

# A heading tagged with one of these opens a section, which runs to the next such heading.
OWN_DATA = ("survey", "inputs")  # each reports on the parameter of that name
SECTIONS = ("paper", "by-hand", *OWN_DATA, "exercises")
PROFILE = NOTEBOOKS / "profile.ipynb"
TITLE = "Wanted and unwanted fertility"
# Prose with one of these tags speaks of the next code cell (1) or of the one before (-1).
_BESIDE = {"caption": 1, "with-next": 1, "with-previous": -1}


@dataclass(frozen=True)
class Notebook:
    path: Path
    node: NotebookNode
    parameters: dict[str, Parameter]
    # A report runs the profile once for each country or unrelated survey. These tell them apart.
    profile_of: str = ""
    subject: str = ""  # such as "Egypt, 2014"
    suffix: str = ""  # of its files' names, where there are several

    @property
    def name(self) -> str:
        return utf8_name(self.path.stem) + self.suffix

    @property
    def bundled(self) -> bool:
        return self.path.resolve().is_relative_to(NOTEBOOKS)

    @property
    def title(self) -> str:
        if self.subject:
            return f"{TITLE}: {self.subject}"
        prose = "\n".join(cell.source for cell in self.node.cells if cell.cell_type == "markdown")
        heading = re.search(r"^# (.+)", prose, re.MULTILINE)
        return heading[1].strip() if heading else self.name


def papers() -> list[Path]:
    return sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))


def lessons() -> list[Path]:
    return sorted(NOTEBOOKS.glob("lessons/*.ipynb"))


def find(word: str) -> Path:
    """The notebook that a path, or a name with or without its number, stands for."""
    path = Path(word)
    if path.suffix.lower() == ".ipynb" and path.is_file():
        return path
    known = {}
    for candidate in [*lessons(), *papers(), PROFILE]:
        short = re.sub(r"^\d+_", "", candidate.stem)
        folder = "" if candidate.parent == NOTEBOOKS else "lessons/"
        for spelling in (short, candidate.stem):
            known[spelling] = known[folder + spelling] = candidate
    known |= {paper.stem.partition("_")[0]: paper for paper in papers()}
    key = path.as_posix().lower().removesuffix(".ipynb").replace("-", "_")
    if key in known:
        return known[key]
    hint = " To report on a survey file, put --survey before it." if path.is_file() else ""
    names = [each.stem for each in [PROFILE, *papers(), *lessons()]]
    raise FertlibError(
        f"There is no notebook '{word}'.{hint or did_you_mean(key, known)} Give the path of an "
        f".ipynb file, or one of: {', '.join(names)}."
    )


def load(path: Path) -> Notebook:
    try:
        node = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        cells = [cell for cell in node.cells if "parameters" in tags(cell)]
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise FertlibError(
            f"Cannot read {path} as a notebook. Open it in JupyterLab and save it again."
        ) from error
    parameters = assignments(cells[0].source) if cells else {}
    if parameters is None:
        raise FertlibError(
            f"The parameters cell of {path} may hold only plain values, such as months = 36. "
            "Move what is computed to a later cell, where it will see the values that you pass."
        )
    return Notebook(path, node, parameters)


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def sections(node: NotebookNode) -> dict[str, list[NotebookNode]]:
    """The cells of each section, and under "" those that come before any."""
    found: dict[str, list[NotebookNode]] = {"": []}
    current = ""
    for cell in node.cells:
        current = next((tag for tag in tags(cell) if tag in SECTIONS), current)
        found.setdefault(current, []).append(cell)
    return found


def arranged(node: NotebookNode, given: Collection[str]) -> NotebookNode:
    """A copy with only the sections on the user's data, if any is `given`; else the paper first."""
    node = copy.deepcopy(node)
    found = sections(node)
    own = [section for section in OWN_DATA if section in given and section in found]
    cells = [cell for section in ("", *(own or SECTIONS)) for cell in found.get(section, [])]
    node.cells = [cell for cell in cells if not (given and "teaching" in tags(cell))]
    return node


def with_results(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    """Executed cells, less each heading and its prose whose code shows nothing."""
    empty: set[int] = set()
    for start, cell in enumerate(cells):
        if level := _heading_level(cell):
            ends = (
                n for n in range(start + 1, len(cells)) if 0 < _heading_level(cells[n]) <= level
            )
            end = next(ends, len(cells))
            if _show_nothing(cells[start:end]):
                empty.update(range(start, end))
        for step in (_BESIDE[tag] for tag in tags(cell) if tag in _BESIDE):
            code = [other for other in cells[start::step] if other.cell_type == "code"]
            if _show_nothing(code[:1]):
                empty.add(start)
    return [cell for n, cell in enumerate(cells) if n not in empty]


def _heading_level(cell: NotebookNode) -> int:
    """2 for a cell of prose that starts with `## `; 0 for one that starts with no heading."""
    marks = re.match(r"#+(?= )", cell.source) if cell.cell_type == "markdown" else None
    return len(marks[0]) if marks else 0


def _show_nothing(cells: Sequence[NotebookNode]) -> bool:
    code = [cell for cell in cells if cell.cell_type == "code"]
    return bool(code) and not any(cell.outputs for cell in code)
