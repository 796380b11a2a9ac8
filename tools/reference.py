"""Write docs/reference.md from the public names' docstrings: `python tools/reference.py`."""

import inspect
import re
import textwrap
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import fertlib
from fertlib import equations, papers
from fertlib.estimates.group import Group
from fertlib.simulation import Simulation

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
HEAD = """# Reference

<!-- Written by `python tools/reference.py`. -->

These names keep working in later releases. The same text is in the help: press Shift+Tab on a name
in Jupyter, or type `help(fertlib.tfr)`."""
METHODS = {
    "Survey.labelled": fertlib.Survey.labelled,
    "Survey.facts": fertlib.Survey.facts,
    "Survey.concerns": fertlib.Survey.concerns,
    "group.mean": Group.mean,
    "group.total": Group.total,
    "simulation.truth_for": Simulation.truth_for,
}
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)\n((?:(?: {4}.*)?\n)*)", re.MULTILINE)


def public() -> dict[str, dict[str, Callable[..., object]]]:
    """Every public function and class, under the heading of its part of the page."""
    parts = {"fertlib": _named(fertlib, fertlib.__all__), "Methods of objects": METHODS}
    parts["fertlib.papers"] = _named(papers, papers.__all__, "papers.")
    for paper in equations.__all__:
        module = getattr(equations, paper)
        own = [
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__ and not name.startswith("_")
        ]
        parts[module.__name__] = _named(module, own, f"{paper}.")
    return parts


def page() -> str:
    blocks, parts = [HEAD], public()
    for heading, named in parts.items():
        links = (f"[`{name}`](#{name.replace('.', '').lower()})" for name in named)
        blocks.append(f"**{heading}**: {', '.join(links)}")
    for heading, named in parts.items():
        blocks.append(f"## {heading}")
        for name, value in named.items():
            blocks += [f"### {name}", *_signature(name, value), *_help(value)]
    return "\n\n".join(blocks) + "\n"


def _named(module: ModuleType, names: list[str], prefix: str = "") -> dict[str, Callable]:
    values = {prefix + name: getattr(module, name) for name in names}
    return {name: value for name, value in values.items() if callable(value)}


def _signature(name: str, value: Callable[..., object]) -> list[str]:
    """Without annotations, since the text gives each type. A user builds no class but a tuple."""
    if inspect.isclass(value) and not issubclass(value, tuple):
        return []
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(value).parameters.values()
        if each.name != "self"
    ]
    call = textwrap.fill(f"{name}{inspect.Signature(parameters)}", 96, subsequent_indent="    ")
    return [f"```text\n{call}\n```"]


def _help(value: object) -> list[str]:
    """A docstring in NumPy's style, as blocks of Markdown."""
    summary, *sections = _SECTION.split(f"{inspect.getdoc(value)}\n")
    blocks = [summary.strip()]
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        blocks.append(f"**{title}**")
        if title == "Examples":
            example = re.sub("  # doctest:.*", "", text).strip()
            blocks.append(f"```pycon\n{example}\n```")
        elif title in ("Parameters", "Returns", "Attributes", "Raises"):
            blocks.append("\n".join(_entry(*each) for each in _ENTRY.findall(text)))
        else:
            blocks.append(text.strip())
    return blocks


def _entry(head: str, text: str) -> str:
    name, _, kind = head.partition(" : ")
    meaning = textwrap.indent(textwrap.dedent(text), "  ").strip()
    return f"- `{name}`{f' ({kind})' if kind else ''}{': ' if meaning else ''}{meaning}"


if __name__ == "__main__":
    PAGE.write_bytes(page().encode("utf-8"))
