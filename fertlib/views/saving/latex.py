"""A table in LaTeX, in a file that can be compiled by itself or read into a paper."""

import re
from pathlib import Path
from unicodedata import normalize

from fertlib.errors import warn
from fertlib.views.saving.fitting import TEMPLATES, fitted
from fertlib.views.saving.shown import RIGHT_TO_LEFT, Shown
from fertlib.writing import replacing

_SPELLINGS = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[*`"}  # these would join what stands before them
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\xa0": "~"}
    | {"−": "$-$", "Δ": r"$\Delta$"}
    | {"≈": r"$\approx$", "≠": r"$\neq$", "≤": r"$\leq$", "≥": r"$\geq$"}
)
# pdflatex has punctuation and the letters of western and central Europe, all but a few.
_BEYOND_PDFLATEX = re.compile(r"[^\x00-\u017fȘșȚț–—‘’“”„†‡•…‰€−Δ≈≠≤≥]|[ĦħĸĿŀŉŦŧſ]")


def write_latex(table: Shown, path: Path) -> None:
    texts = [entry.text for row in table.head + table.body for entry in row]
    beyond = _BEYOND_PDFLATEX.search(
        normalize("NFC", " ".join(table.caption + texts + table.notes))
    )
    # LaTeX would put a number of its own before the user's "Table 2."
    numbered = re.match(r"Table \w?\d", "".join(table.caption))
    label = re.sub(r"[^\w-]", "-", path.stem, flags=re.ASCII)
    text = TEMPLATES.get_template("table.tex").render(
        parts=fitted(table), spelled=_spelled, beyond=beyond, numbered=numbered, label=label
    )
    with replacing(path) as scratch:
        scratch.write_bytes(f"{text}\n".encode())
    if beyond:
        warn(
            f"pdflatex cannot set some letters of {path.name}, such as {beyond[0]}. Compile it "
            "with xelatex, and name a font that has them in \\setmainfont."
        )


def _spelled(text: str) -> str:
    """LaTeX that prints `text` as it is written, with any second line smaller."""
    text = re.sub(r"([-,'])(?=\1)", r"\1{}", normalize("NFC", text).translate(_SPELLINGS))
    first, *below = RIGHT_TO_LEFT.sub(r"\\fromright{\1}", text).split("\n")
    return first + "".join(rf"\under{{{line}}}" for line in below)
