"""A reader's own frame beside a printed table, with a verdict on each figure."""

import math
from dataclasses import replace

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.papers.catalog import find_paper
from fertlib.papers.ledger import CHANGED, DIFFERS, Check, judge
from fertlib.papers.printed import Figure, Table, find_table
from fertlib.papers.results import own_ledger, rows
from fertlib.papers.rounding import Rounded, exact
from fertlib.papers.tables import row_index
from fertlib.views.cells import PRINTED, RECOMPUTED, VERDICT
from fertlib.views.saving.data import packed


def compare(frame: pd.DataFrame | pd.Series, paper: str, table: str | float) -> pd.DataFrame:
    """Set your own figures beside a printed table, with a verdict on each.

    Parameters
    ----------
    frame : DataFrame or Series
        Your figures, in the table's units, with some or all of the labels of `printed_table`. A
        Series is one column, named as that column is, or has the columns as its last level.
    paper : str
        The name of the paper's notebook, with or without its number: "supply_demand",
        "excess_births", "birth_intervals", "unmet_need" or "unwanted_births".
    table : str or number
        The table's printed number, such as 4 or "11.2".

    Returns
    -------
    DataFrame
        The table's rows, with `printed`, `recomputed` and `verdict` under each of its columns. A
        figure `matches`, is within the `rounding` of the printed inputs, or `differs`. Figures
        that you do not give keep the audit's verdict if they are inputs. `attrs["changed"]` lists
        the cells that differ only because your constants, formula or data are not the paper's.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> import pandas as pd
    >>> ours = pd.Series({"Total Egypt": (6.69 - 5.04) / (6.69 - 2.91)}, name="1980")
    >>> papers.compare(ours, "supply_demand", 4).at["Total Egypt", ("1980", "verdict")]
    'matches'
    """
    chosen = find_paper(paper)
    ledger = own_ledger(chosen)
    printed = find_table(ledger.tables, table)
    values = _by_figure(frame, printed)
    checks = {
        figure: _check(figure, ledger[figure], values.get(figure, math.nan), bool(values))
        for figure in printed.cells.values()
    }
    columns: dict[tuple[str, str], list] = {}
    for name in printed.columns:
        figures = printed.column(name)
        columns[name, PRINTED] = [figure.value for figure in figures]
        columns[name, RECOMPUTED] = [checks[figure].recomputed for figure in figures]
        columns[name, VERDICT] = [checks[figure].verdict for figure in figures]
    both = pd.DataFrame(columns, index=row_index(printed))
    # A cell that print lacks is kept if it is recomputed, as the page then shows it.
    filled = {f: check for f, check in checks.items() if f.text or not math.isnan(check.recomputed)}
    both.attrs = {
        "name": f"table_{printed.number}",
        "caption": f"Table {printed.number}. {printed.title}",
        "digits": _digits(printed),
        "changed": [[f.row, f.column] for f, check in checks.items() if check.note == CHANGED],
        "data": packed(rows(chosen, filled)),
    }
    return both


def as_printed(paper: str, table: str | float) -> pd.DataFrame:
    """Show a printed table with the audit's verdicts, and nothing recomputed.

    Parameters
    ----------
    paper : str
        The name of the paper's notebook, with or without its number: "supply_demand",
        "excess_births", "birth_intervals", "unmet_need" or "unwanted_births".
    table : str or number
        The table's printed number, such as 4 or "11.2".

    Returns
    -------
    DataFrame
        The layout of `compare`, with NaN for every `recomputed` value.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> papers.as_printed("birth_intervals", 2).at["4", ("1965-69", "verdict")]
    'differs'
    """
    return compare(pd.DataFrame(), paper, table)


def _check(figure: Figure, audited: Check, value: float, any_given: bool) -> Check:
    if math.isnan(value):
        # The audit's verdict on a formula would pass for one on the frame.
        worked_out = audited.allowed is not None and audited.source is None
        return Check("", "") if any_given and worked_out else replace(audited, recomputed=math.nan)
    if math.isclose(value, audited.recomputed, rel_tol=1e-9, abs_tol=1e-12):
        return replace(audited, recomputed=value)
    result = exact(value)
    if allowed := audited.allowed:  # the same inputs, so the same play from their rounding
        shift = value - allowed.value
        result = Rounded(value, allowed.low + shift, allowed.high + shift)
    verdict = judge(figure, result)
    changed = verdict == DIFFERS != audited.verdict
    return Check(verdict, CHANGED if changed else "From the frame given.", value)


def _by_figure(frame: pd.DataFrame | pd.Series, printed: Table) -> dict[Figure, float]:
    if isinstance(frame, pd.Series):
        stacked = frame.index.nlevels > len(printed.label_names)
        frame = frame.unstack() if stacked else frame.to_frame()
    if not isinstance(frame, pd.DataFrame):
        raise FertlibError(f"compare takes a DataFrame or a Series, not a {type(frame).__name__}.")
    names = [_label(row, printed.rows, "row", printed) for row in frame.index]
    headings = [_label(name, printed.columns, "column", printed) for name in frame.columns]
    if len(set(names)) < len(names) or len(set(headings)) < len(headings):
        raise FertlibError("The frame has a row or a column twice. Keep one of each.")
    try:
        numbers = frame.to_numpy(float, na_value=math.nan)
    except (TypeError, ValueError):
        raise FertlibError("The frame holds text. Give compare the numbers themselves.") from None
    return {
        printed[row, heading]: value
        for row, values in zip(names, numbers.tolist(), strict=True)
        for heading, value in zip(headings, values, strict=True)
    }


def _label(given: object, known: list[str], kind: str, printed: Table) -> str:
    text = ", ".join(map(str, given)) if isinstance(given, tuple) else str(given)
    for label in known:
        if label.casefold() == text.strip().casefold():
            return label
    raise FertlibError(
        f"Table {printed.number} has no {kind} '{text}'.{did_you_mean(text, known)} Rename or drop "
        f"it. Its {kind}s are: {'; '.join(known)}."
    )


def _digits(printed: Table) -> dict[tuple[object, str], int]:
    """Each figure's printed decimals. One that is lost takes its column's."""
    digits = {}
    for name in printed.columns:
        figures = printed.column(name)
        most = max(figure.digits for figure in figures)
        for row, figure in zip(row_index(printed), figures, strict=True):
            digits[row, name] = figure.digits if figure.text else most
    return digits
