"""What a notebook says of its cells' outputs: names, captions, alt text and findings."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output

from fertlib.notebook.outputs import FINDING, METADATA_KEY
from fertlib.report.markdown import to_html
from fertlib.report.notebooks import tags
from fertlib.views.html import caption_html
from fertlib.views.saving.shown import plain_text
from fertlib.views.text import escape

_SAVED = ("table", "figure")
_HYPHEN_AS_MINUS = re.compile(r"(?<=[ *(])-(?=\d)")
_FIELD = re.compile(r"\{(\w+)\}")


def details(output: NotebookNode) -> dict[str, Any]:
    """What fertlib has noted in the metadata of a cell or an output; empty for any other."""
    return output.get("metadata", {}).get(METADATA_KEY, {})


def page_html(output: NotebookNode) -> str:
    """An output's HTML as a page shows it, with the text of its caption cell."""
    return details(output).get("html") or output.get("data", {}).get("text/html", "")


def label_outputs(executed: NotebookNode, parameters: Mapping[str, Any]) -> None:
    """Pass each cell's labels on to its outputs, with `{months}` and the like filled in."""
    for before, cell in zip([None, *executed.cells], executed.cells, strict=False):
        outputs = cell.get("outputs", [])
        for output in outputs:
            if not details(output) and "<table" in page_html(output):  # such as a Styler
                output.metadata[METADATA_KEY] = {"kind": "table"}
        kinds = [details(output).get("kind") for output in outputs]
        text = ""
        if before and "caption" in tags(before) and set(kinds) & set(_SAVED):
            text = before.source
            before.metadata[METADATA_KEY] = {"moved": True}  # so the page leaves the cell out
        seen: Counter[str] = Counter()
        for output, kind in zip(outputs, kinds, strict=True):
            if kind in _SAVED:
                seen[kind] += 1
                place = {"n": seen[kind], "_n": f"_{seen[kind]}" if kinds.count(kind) > 1 else ""}
                source = {"source": details(output).get("source", "")}
                _label(output, details(cell), {**parameters, **place, **source}, text)
        if "finding" in tags(cell) and outputs:
            cell.outputs = [each for output in outputs for each in _findings(output)]


def _label(
    output: NotebookNode, labels: Mapping[str, Any], values: Mapping[str, Any], text: str
) -> None:
    """`text` is the caption cell's. Notebooks of release 1.1 have captions among their `labels`."""
    about, own_caption = details(output), details(output).get("caption", "")
    for key in ("name", "caption", "alt", "note"):
        if key in labels:
            about[key] = _FIELD.sub(lambda field: str(values.get(field[1], field[0])), labels[key])
    title, notes = f"<strong>{escape(about.get('caption', ''))}</strong>", []
    if text.strip():
        title, *notes = map(_inline, re.split(r"\n\s*\n", text.strip()))
        about["caption"] = plain_text(title)
    notes += [escape(about.pop("note"))] if "note" in about else []
    below = "".join(f'<p class="footnote"><small>{note}</small></p>' for note in notes)
    if "caption" in about and about["kind"] == "figure":
        about["html"] = title + below
    elif "caption" in about:
        table = output.data["text/html"]
        # Any other caption of its own stays, as it names the survey and the window.
        if own_caption == about["caption"]:
            table = table.removeprefix(caption_html(own_caption))
        folded = labels.get("folded") or about.get("folded")
        box, tag = ("details", "summary") if folded else ("div", "p")
        html = f'<{box} class="table"><{tag} class="caption">{title}</{tag}>{table}{below}</{box}>'
        # The stored notebook has the caption cell, and must not show its text twice either.
        if text:
            about["html"] = html
        else:
            output.data["text/html"] = html


def _inline(markdown: str, trusted: bool = True) -> str:
    return to_html(markdown, trusted=trusted).strip().removeprefix("<p>").removesuffix("</p>")


def _findings(output: NotebookNode) -> list[NotebookNode]:
    """Printed lines, `fertlib.describe`'s sentences or Markdown, as a finding each."""
    data = output.get("data", {})
    if details(output) or output.get("name") == "stderr":
        return [output]
    if "text/markdown" in data:
        text = _HYPHEN_AS_MINUS.sub("\N{MINUS SIGN}", data["text/markdown"])
        said = [(text, _inline(text, trusted=False))]
    else:
        lines = (output.get("text") or data.get("text/plain", "")).splitlines()
        said = [(line, escape(line)) for line in lines if line.strip()]
    return [
        new_output(
            "display_data",
            {"text/plain": text, "text/html": FINDING.format(html)},
            metadata={METADATA_KEY: {"kind": "finding"}},
        )
        for text, html in said
    ]
