"""A figure, of one panel or many, as a file."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import FigureBase

from fertlib.errors import FertlibError
from fertlib.views.plot import plot
from fertlib.views.saving.data import is_tidy
from fertlib.writing import replacing


def write_figure(result: Any, path: Path, caption: str | None) -> None:
    drawn = plot(result) if is_tidy(result) else result
    panels = np.ravel(drawn) if isinstance(drawn, np.ndarray | list | tuple) else [drawn]
    owners = [getattr(panel, "figure", None) for panel in panels]
    figures = {owner.figure for owner in owners if isinstance(owner, FigureBase)}
    if len(figures) != 1:
        raise FertlibError(
            f"This {type(result).__name__} is not one figure, nor a table of estimates to draw, "
            "such as fertlib.tfr(survey) gives. Save any other table as .docx, .tex or .xlsx."
        )
    figure = figures.pop()
    lines = textwrap.fill(" ".join(str(caption or "").split()), int(12 * figure.get_figwidth()))
    text = figure.text(0.01, -0.02, lines, va="top", size=10, parse_math=False, visible=bool(lines))
    try:
        # Journals refuse the Type 3 fonts that Matplotlib puts in a PDF by default.
        with plt.rc_context({"pdf.fonttype": 42}), replacing(path) as scratch:
            figure.savefig(scratch, dpi=300, bbox_inches="tight")
    finally:
        text.remove()
        if drawn is not result:
            plt.close(figure)
