"""A figure, of one panel or many, as a file."""

import textwrap
from contextlib import ExitStack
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
    figure: Any = figures.pop()
    with ExitStack() as undo:
        if drawn is not result:
            undo.callback(plt.close, figure)
        if caption:
            _write_under(figure, " ".join(str(caption).split()), undo)
        # Journals refuse the Type 3 fonts that Matplotlib puts in a PDF by default.
        with plt.rc_context({"pdf.fonttype": 42}), replacing(path) as scratch:
            figure.savefig(scratch, dpi=300, bbox_inches="tight")


def _write_under(figure: Any, caption: str, undo: ExitStack) -> None:
    """The rest is held in place, or a legend at the foot would follow the edge down."""
    figure.draw_without_rendering()
    undo.callback(figure.set_layout_engine, figure.get_layout_engine())
    figure.set_layout_engine("none")
    for legend in figure.legends:
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
            undo.callback(legend.set_bbox_to_anchor, None)
    box = figure.get_tightbbox()  # in inches
    x, y = (box.p0 - (0, 0.15)) / figure.get_size_inches()
    lines = textwrap.fill(caption, int(13 * box.width) + 1)
    undo.callback(figure.text(x, y, lines, va="top", size=10, parse_math=False).remove)
