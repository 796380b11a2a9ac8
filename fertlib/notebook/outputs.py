"""Cell outputs. Their metadata tells `fertlib report` what they are, and carries what it saves."""

import os
from typing import Any

from IPython.display import display

from fertlib.views.text import escape

_BOX = "border-left:4px solid {};padding:0.4em 0.8em;margin:0.6em 0"
NOTE = f'<p class="note" style="{_BOX.format("#E69F00")}">{{}}</p>'
FINDING = f'<p class="finding" style="{_BOX.format("#0072B2")}">{{}}</p>'
METADATA_KEY = "fertlib"
REPORT_FLAG = "FERTLIB_REPORT"  # set in the environment of a report's kernels
WIDGET = "application/vnd.jupyter.widget-view+json"


def in_report() -> bool:
    return REPORT_FLAG in os.environ


class _Bundle(dict[str, str]):
    def __str__(self) -> str:
        # In a plain script, `display` prints what it is given.
        return self["text/plain"]


def show_html(html: str, plain: str, kind: str, **details: Any) -> None:
    display(
        _Bundle({"text/html": html, "text/plain": plain}),
        metadata={METADATA_KEY: {"kind": kind, **details}},
        raw=True,
    )


def note(text: object) -> None:
    """A caution, set apart from the text."""
    show_html(NOTE.format(escape(text)), str(text), "note")


def without_widgets(model: dict[str, Any], **_: object) -> None:
    """For Jupyter to call before it saves a file.

    A slider dies with its kernel. If it is saved, JupyterLab later shows "model not found" in
    place of the output's text, which says to run the cell.
    """
    for cell in model["content"]["cells"] if model["type"] == "notebook" else []:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
