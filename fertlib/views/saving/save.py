"""`fertlib.save`: one table or figure, in the form that a file's ending asks for."""

import copy
import html
import os
from pathlib import Path
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.views.html import captioned
from fertlib.views.saving.data import is_tidy
from fertlib.views.saving.excel import fill_sheet
from fertlib.views.saving.fitting import TEMPLATES
from fertlib.views.saving.latex import write_latex
from fertlib.views.saving.shown import Shown, as_frame, laid_out, read_tables
from fertlib.views.saving.word import write_word
from fertlib.views.wide import wide
from fertlib.writing import new_workbook, store_workbook

TABLES, FIGURES = (".docx", ".tex", ".xlsx"), (".png", ".svg", ".pdf")
_ENDINGS = "End its name in .docx, .tex or .xlsx for a table, or .png, .svg or .pdf for a figure."


def save(result: Any, path: str | os.PathLike[str], caption: str | None = None) -> None:
    """Save a table as it is shown, or a figure, in a file for a paper.

    A table keeps its caption, units, window and footnotes. A wide table turns the page, and a long
    one repeats its headings on each page. The file is written whole or not at all, and replaces
    any file of that name.

    Parameters
    ----------
    result : DataFrame, Series, Styler, Figure, Axes, array of Axes, or seaborn grid
        A table of estimates, such as `tfr` gives, is laid out by `wide`, or drawn by `plot` if
        `path` has a figure's ending. Any other table is saved as it stands. One panel of a figure
        stands for the whole figure.
    path : str or Path
        The file, in a folder that exists. For a table its ending is ``.docx`` (Word), ``.tex``
        (LaTeX) or ``.xlsx`` (Excel). For a figure it is ``.png`` (300 dots to an inch), ``.svg``
        or ``.pdf``.
    caption : str, optional
        Plain text to put above the table or under the figure. A table's own caption, which names
        the survey and the window, then becomes the second line. By default a table has only its
        own caption, and a figure has none.

    Returns
    -------
    None

    Notes
    -----
    Tables follow the layout of the final reports of the Demographic and Health Surveys. A LaTeX
    file can be compiled by itself or read into a paper; its first lines name the packages.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> rates = fertlib.tfr(survey, by="residence")
    >>> fertlib.save(rates, "table_1.docx", caption="Table 1. Fertility by residence")
    >>> fertlib.save(fertlib.wide(rates, across="residence"), "table_1.tex")
    >>> fertlib.save(rates, "figure_1.png")
    """
    if not isinstance(path, str | os.PathLike):
        raise FertlibError('Give the result first and then the file: save(table, "table.docx").')
    path = Path(path).expanduser()
    ending = path.suffix.lower()
    if ending not in TABLES + FIGURES:
        raise FertlibError(f"Cannot tell what kind of file {path.name} should be. {_ENDINGS}")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (pathlib raises on a name that is too long)
        raise FertlibError(f"There is no folder {path.parent}. Make it first, or choose another.")
    if ending in FIGURES:
        from fertlib.views.saving.figure import write_figure  # Matplotlib is slow to load

        write_figure(result, path, caption)
    elif ending == ".docx":
        write_word([("", [as_shown(result, caption)])], path)
    elif ending == ".tex":
        write_latex(as_shown(result, caption), path)
    else:
        workbook = new_workbook({})
        fill_sheet(workbook.create_sheet("Table"), as_shown(result, caption))
        store_workbook(workbook, path)


def as_shown(result: Any, caption: str | None = None) -> Shown:
    if hasattr(result, "template_html"):  # a Styler, whose module would load Matplotlib
        # Its own template would take a label such as "<primary" for HTML.
        styler = copy.copy(result)
        styler.template_html = TEMPLATES.get_template("styler.html")
        page = styler.to_html(unescape=html.unescape)
    elif isinstance(result, pd.DataFrame | pd.Series):
        page = laid_out(wide(as_frame(result)) if is_tidy(result) else as_frame(result))[1]
    else:
        raise FertlibError(f"This {type(result).__name__} is not a table. {_ENDINGS}")
    tables = read_tables(captioned(page, caption or ""))
    if not tables or not tables[0].body:
        raise FertlibError("This table is empty. Check the labels that you filtered it by.")
    return tables[0]
