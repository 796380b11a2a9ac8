"""How a notebook shows plain frames, figures and numbers: safely, alike on every machine, and
with what a report saves."""

import base64
import hashlib
import io
import json
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np
import pandas as pd
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from fertlib.notebook.fingerprint import fingerprint
from fertlib.notebook.outputs import METADATA_KEY, in_report
from fertlib.views.cells import Cell
from fertlib.views.saving.data import flat, is_tidy, packed, saved, source, unpacked
from fertlib.views.saving.shown import as_frame, laid_out, with_row_numbers

SCREEN_DPI, PRINT_DPI = 100, 200
_SLIDERS = "To move the sliders, run this cell in JupyterLab."
_ENDS = 5  # rows shown at each end of a long frame
_MOST_SAVED = 100_000  # cells; a larger frame is a survey's records, and no table of results


def hook(shell: InteractiveShell) -> Callable[[], None]:
    """Set how the shell shows these things, and return a function that undoes it."""
    formatters: Any = shell.display_formatter
    whole, plain = formatters.ipython_display_formatter, formatters.formatters["text/plain"]
    # Each type by itself, as IPython prefers a type's own repr to the printer of its base class.
    numbers = np.floating | np.integer | np.bool_
    scalars = [float, *{kind for kind in np.sctypeDict.values() if issubclass(kind, numbers)}]
    printers = [
        (formatters.mimebundle_formatter, pd.DataFrame, frame_output),
        (formatters.mimebundle_formatter, pd.Series, frame_output),
        (whole, Figure, show_figure),
        # The figure is shown anyway, and the text of its parts holds memory addresses.
        (whole, Artist, id),
        (whole, "seaborn.axisgrid._BaseGrid", id),
        (plain, "ipywidgets.widgets.widget.Widget", lambda _, page, __: page.text(_SLIDERS)),
        *((plain, kind, _print_number) for kind in scalars),
    ]
    undo = ExitStack()
    for formatter, kind, printer in printers:
        if earlier := formatter.pop(kind, None):
            undo.callback(formatter.for_type, kind, earlier)
        formatter.for_type(kind, printer)
        undo.callback(formatter.pop, kind, None)
    return undo.close


def show_old_widget(widget: Any) -> None:
    """As ipywidgets 8 would: first the output of its function, and then our line of text."""
    widget._handle_displayed()
    display({"text/plain": _SLIDERS}, raw=True)


def _print_number(value: Any, page: Any, _: bool) -> None:
    """Alike under every NumPy, and without the last digits of a fraction, which vary by machine."""
    if isinstance(value, float | np.floating):
        value = float(value if abs(float(value)) >= 1e9 else f"{value:z.10g}")
    page.text(str(value))


def frame_output(shown: pd.DataFrame | pd.Series) -> tuple[dict[str, str], dict[str, Any]]:
    """The data and metadata of a table's output. `attrs` may hold its name, caption and note."""
    frame, attrs = as_frame(shown), shown.attrs
    about = {"kind": "table"} | {key: attrs[key] for key in ("name", "caption") if key in attrs}
    most = max(pd.get_option("display.max_rows") or len(frame), 2 * _ENDS)
    long = "data" not in attrs and len(frame) > most
    visible = frame.take(np.r_[:_ENDS, -_ENDS:0]) if long else frame
    remark = f"The first and last {_ENDS} of {len(frame):,} rows." if long else ""
    cells, html = laid_out(visible, remark)
    text = "\n".join(filter(None, [about.get("caption"), _as_text(cells)]))
    if long:
        # nbval would otherwise pass a change in the rows that are left out.
        everything = frame.to_csv(float_format=lambda value: f"{value:z.6g}", lineterminator="\n")
        text += f"\n{remark} [data {hashlib.sha256(everything.encode()).hexdigest()[:12]}]"
    if in_report():
        about |= _for_report(frame if frame.size <= _MOST_SAVED else visible, visible)
    return {"text/html": html, "text/plain": text}, {METADATA_KEY: about}


def _for_report(frame: pd.DataFrame, visible: pd.DataFrame) -> dict[str, Any]:
    """The figures to save, and what they mean.

    Rows that a page leaves out may be a survey's records. So a report saves them only if they are
    estimates, or if the notebook gives the table a name.
    """
    text = frame.attrs.get("data") or packed(flat(frame))
    about, data = json.loads(text), unpacked(text)
    if "data" not in frame.attrs and not is_tidy(frame):
        about["unless_named"] = saved(flat(with_row_numbers(visible)).rename(columns={" ": "row"}))
    return about | ({"source": source(data)} if list(data).count("survey") == 1 else {})


def _as_text(cells: pd.DataFrame) -> str:
    """pandas' own text changes between its versions, which nbval would take for a fault."""
    table = flat(cells)
    rows = [list(table.columns), *table.itertuples(index=False)]
    texts = [[_cell_text(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in texts)


def _cell_text(value: object) -> str:
    if not isinstance(value, Cell):
        return str(value)
    return f"{value.text} [{value.below}]" if value.below else value.text


def show_figure(figure: Figure, live: Mapping[str, Any] | None = None, **about: str) -> None:
    """`live` is a widget's part of the output, and `about` goes into its metadata."""
    digest = fingerprint(figure)
    about = {"kind": "figure", "fingerprint": digest, "source": str(figure.get_label()), **about}
    image = png(figure, PRINT_DPI if in_report() else SCREEN_DPI, Comment=digest)
    if in_report():
        svg = io.StringIO()
        anonymous = {"Date": None, "Creator": None, "Identifier": digest}
        figure.savefig(svg, format="svg", metadata=anonymous)
        about["svg"] = svg.getvalue()
    # nbval skips images and compares text, so the text carries a digest of the plotted data.
    data = {"image/png": base64.b64encode(image).decode(), "text/plain": f"Figure [data {digest}]"}
    size = {"width": round(figure.get_figwidth() * SCREEN_DPI)}
    display({**data, **(live or {})}, metadata={METADATA_KEY: about, "image/png": size}, raw=True)


def png(figure: Figure, dpi: int, **metadata: str) -> bytes:
    engine, stream = figure.get_layout_engine(), io.BytesIO()
    if engine and in_report():
        # Laid out once for both formats. With any engine, even "none", each savefig draws twice.
        engine.execute(figure)
        figure.set_layout_engine(None)
    # Without a layout, labels and legends may lie past the figure's edge.
    crop = None if engine else "tight"
    # A report has many large images. These are a tenth larger, and take under half the time.
    packing = {"compress_level": 3} if in_report() else {}
    about = {"Software": None, **metadata}
    figure.savefig(
        stream, format="png", dpi=dpi, bbox_inches=crop, metadata=about, pil_kwargs=packing
    )
    return stream.getvalue()
