"""A report's pages: one for each notebook, and the index."""

import re
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from fertlib import __version__
from fertlib.notebook.parameters import FILES
from fertlib.notebook.surveys import LEFT_OUT
from fertlib.papers import PAPERS
from fertlib.report.execute import Result
from fertlib.report.labels import details
from fertlib.report.markdown import to_html
from fertlib.report.names import local_name, mended, utf8_name
from fertlib.report.notebooks import OWN_DATA, TITLE, lessons, sections, tags, with_results
from fertlib.report.plan import Plan

_AUTHORS = {paper.notebook: paper.authors for paper in PAPERS.values()}


def write_page(plan: Plan, result: Result, pages: Sequence[str], folder: Path) -> None:
    """A notebook's page, if it ran. Its links to other notebooks lead to those in `pages`."""
    if result.executed:
        _write(
            "notebook.html",
            folder / local_name(f"{result.notebook.name}.html"),
            title=result.notebook.title,
            name=result.notebook.name,
            is_profile=bool(result.notebook.subject),
            cells=_reading_order(result.executed, plan.given(result.notebook)),
            markdown=partial(to_html, pages=pages),
            skipped=result.skipped,
            on_survey="survey" in plan.given(result.notebook),
            code_in_view=_teaching_cells(result.notebook.path, result.executed),
            shortened=len(sections(result.executed)) < len(sections(result.notebook.node)),
        )


def write_index(
    plan: Plan,
    results: Sequence[Result],
    compared: NotebookNode,
    summaries: Sequence[str],
    folder: Path,
) -> None:
    given = {name for notebook in plan.notebooks for name in plan.given(notebook)}
    own_files = [
        utf8_name(Path(file).name)
        for name in OWN_DATA
        if name in given
        for file in _as_list(plan.parameters.get(name) or plan.parameters["surveys"])
    ]
    profiles = [result for result in results if result.notebook.subject and result.executed]
    entries = [_entry(each, plan.given(each.notebook)) for each in results if each not in profiles]
    # Results come before reasons for having none, and the user's data before any other.
    entries.sort(key=lambda entry: (not entry["ran"], not entry["own"]))
    _write(
        "index.html",
        folder / "index.html",
        title=profiles[0].notebook.title if len(profiles) == 1 else TITLE,
        profiles=profiles,
        comparison=compared.cells,
        markdown=to_html,
        own_files=own_files,
        summaries=summaries,
        entries=entries,
        settings={
            k: mended(str(v)) for k, v in plan.parameters.items() if k not in (*FILES, "reading")
        },
    )


def _reading_order(executed: NotebookNode, given: Sequence[str]) -> list[NotebookNode]:
    """On the user's data, results follow the opening at once, and the method comes after them."""
    if not given:
        return executed.cells
    cells, before = executed.cells, len(sections(executed)[""])
    headings = (n for n in range(before) if cells[n].source.startswith("## "))
    method = next(headings, before)
    ordered = cells[:method] + with_results(cells[before:]) + cells[method:before]
    # Such a cell is not about her data, and runs only because earlier releases saved its table.
    return [cell for cell in ordered if "off-page" not in tags(cell)]


def _teaching_cells(path: Path, executed: NotebookNode) -> set[str]:
    """Where the code is the point: in a lesson, and in a method worked by hand."""
    is_lesson = path.resolve() in lessons()
    cells = executed.cells if is_lesson else sections(executed).get("by-hand", [])
    return {cell.id for cell in cells}


def _entry(result: Result, given: Sequence[str]) -> dict[str, Any]:
    """A notebook's part of the index. A demonstration's findings give way to the paper's."""
    found = sections(result.executed) if result.executed else {}
    leading = given or (["paper"] if "paper" in found else list(found))
    cells = [cell for section in dict.fromkeys(["", *leading]) for cell in found.get(section, [])]
    notes = _outputs(cells, "note") if given else []
    left_out = [note for note in notes if note.data["text/plain"].startswith(LEFT_OUT)]
    return {
        "name": result.notebook.name,
        "title": result.notebook.title,
        "authors": _AUTHORS.get(result.notebook.name, ""),
        "ran": result.executed is not None,
        "skipped": result.skipped,
        "own": bool(given),
        "findings": _outputs(cells, "finding"),
        "left_out": left_out,
        "notes": [note for note in notes if note not in left_out],
    }


def _outputs(cells: Sequence[NotebookNode], kind: str) -> list[NotebookNode]:
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    return [output for output in outputs if details(output).get("kind") == kind]


def _as_list(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _write(template: str, path: Path, **context: Any) -> None:
    page = _templates().get_template(template).render(context)
    path.write_bytes(page.encode("utf-8", "replace"))


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    formatter = HtmlFormatter()
    templates.globals |= {
        "version": __version__,
        "code_css": formatter.get_style_defs(".highlight"),
    }
    templates.filters |= {
        "code": lambda source: highlight(source, PythonLexer(), formatter),
        "details": details,
        "tags": tags,
        "href": partial(quote, errors="surrogateescape"),
        "uncoloured": partial(re.sub, r"\x1b\[[0-9;]*m", ""),
    }
    return templates
