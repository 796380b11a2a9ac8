"""Runs a notebook's sections in this process, with no kernel, and keeps what they show."""

import ast
import re
from contextlib import redirect_stdout
from io import StringIO
from types import SimpleNamespace
from unittest.mock import patch

import matplotlib.pyplot as plt
import pandas as pd

from fertlib.errors import quietly
from fertlib.report.labels import details
from fertlib.report.notebooks import find, load, sections, tags
from fertlib.views.saving.data import unpacked


def run_cell(source, names):
    """Gives everything that the cell shows, and then what it printed."""
    *body, last = ast.parse(re.sub(r"^%.*", "", source, flags=re.M)).body or [ast.Pass()]
    shown = []
    with (
        quietly(),
        redirect_stdout(StringIO()) as printed,
        patch("IPython.display.display", lambda *each: shown.extend(each)),
        patch("fertlib.notebook.outputs.display"),
        patch("fertlib.notebook.inputs.display"),
        patch("matplotlib.pyplot.show"),
    ):
        names["display"] = lambda *each: shown.extend(each)
        value = last.value if isinstance(last, ast.Expr) else None
        module = ast.Module(body if value else [*body, last], [])
        exec(compile(ast.fix_missing_locations(module), "<cell>", "exec"), names)
        if value:
            shown.append(eval(compile(ast.Expression(value), "<cell>", "eval"), names))
    plt.close("all")
    return shown, printed.getvalue()


def run(notebook, *chosen, edit=lambda source: source, **values):
    """`tables` holds the data that a report would save, by name, and `names` the variables."""
    plt.switch_backend("agg")
    found, names, tables = sections(load(find(str(notebook))).node), {}, {}
    for cell in (cell for section in ("", *chosen) for cell in found.get(section, [])):
        if cell.cell_type != "code":
            continue
        frames = [each for each in run_cell(edit(cell.source), names)[0] if _is_frame(each)]
        for n, frame in enumerate(frames, start=1):
            name = details(cell).get("name") or frame.attrs.get("name", "")
            name = name.format(n=n, _n=f"_{n}" if len(frames) > 1 else "")
            tables[name] = unpacked(frame.attrs["data"]) if "data" in frame.attrs else frame
        if "parameters" in tags(cell):
            names |= values
    return SimpleNamespace(tables=tables, names=names)


def _is_frame(shown):
    return isinstance(shown, pd.DataFrame | pd.Series)
