"""The printed tables as data frames, alone or beside their recomputed values."""

import math
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from fertlib.papers.catalog import find_paper
from fertlib.papers.ledger import Check
from fertlib.papers.printed import Figure, Table, find_table, read_quotes, read_tables
from fertlib.papers.results import rows, run_checks


class SideBySide(NamedTuple):
    """`cells` is text to show, `verdicts` has the same labels, and `rows` are the audit's."""

    caption: str
    cells: pd.DataFrame
    verdicts: pd.DataFrame
    rows: pd.DataFrame


def printed_table(paper: str, table: str | float) -> pd.DataFrame:
    """Give a table's numbers as the paper prints them, errors included.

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
        The printed rows and columns, in the paper's units. All labels are text, years too. A cell
        that is blank, or lost from our copy, is NaN.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> float(papers.printed_table("supply_demand", 1).at["Total Egypt", "1980"])
    5.04
    """
    return _frame(find_table(read_tables(find_paper(paper)), table), lambda cell: cell.value)


def recomputed_table(paper: str, table: str | float, **constants: float) -> pd.DataFrame:
    """Give a table as it follows from the paper's other printed figures.

    Parameters
    ----------
    paper : str
        The name of the paper's notebook, with or without its number: "supply_demand",
        "excess_births", "birth_intervals", "unmet_need" or "unwanted_births".
    table : str or number
        The table's printed number, such as 4 or "11.2".
    **constants : float
        Values in place of the papers' own: `effectiveness` (1.02, in Zohry's two papers), and
        `slope` (0.0682), `intercept` (7.178) and `replacement` (2.1) in Westoff and Bankole.

    Returns
    -------
    DataFrame
        The labels of `printed_table`, with NaN where the print gives no way to recompute a cell.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> table = papers.recomputed_table("supply_demand", 4)
    >>> f"{table.at['Total Egypt', '1980']:.3f}"
    '0.437'
    """
    chosen = find_paper(paper)
    ledger = run_checks([chosen], constants)[chosen]
    printed = find_table(ledger.tables, table)
    return _frame(printed, lambda cell: ledger[cell].recomputed)


def side_by_side(paper: str, table: str | float, **constants: float) -> SideBySide:
    """A table in its printed digits, with a second column wherever print allows a check."""
    chosen = find_paper(paper)
    ledger = run_checks([chosen], constants)[chosen]
    printed = find_table(ledger.tables, table)
    whole_table = [
        ledger[figure] for column in printed.columns for figure in printed.column(column)
    ]
    cells, verdicts = {}, {}
    for column in printed.columns:
        figures = printed.column(column)
        checks = [ledger[figure] for figure in figures]
        cells[column, "printed"] = [_shown(figure.value, figure.digits) for figure in figures]
        verdicts[column, "printed"] = [check.verdict for check in checks]
        if heading := _second_heading(checks, whole_table):
            # One digit more than print shows why a figure is only within rounding.
            digits = max(figure.digits + bool(figure.digits) for figure in figures)
            cells[column, heading] = [
                _shown(check.recomputed, check.source.digits if check.source else digits)
                for check in checks
            ]
            verdicts[column, heading] = [""] * len(checks)
    frames = [pd.DataFrame(columns, index=row_index(printed)) for columns in (cells, verdicts)]
    if len(cells) == len(printed.columns):
        frames = [frame.droplevel(1, axis="columns") for frame in frames]
    legible = [cell for cell in printed.cells.values() if cell.text]
    caption = f"Table {printed.number}. {printed.title}"
    if printed.number in ledger.cautions:
        caption += f". {ledger.cautions[printed.number]}"
    return SideBySide(caption, frames[0], frames[1], rows(chosen, ledger.of(legible)))


def quoted(paper: str) -> dict[str, float]:
    """Give the figures that a paper quotes in its text.

    Parameters
    ----------
    paper : str
        The name of the paper's notebook, with or without its number: "supply_demand",
        "excess_births", "birth_intervals", "unmet_need" or "unwanted_births".

    Returns
    -------
    dict
        Each figure as printed, under a short name.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> papers.quoted("excess_births")["use_1980"]
    24.0
    """
    quotes = read_quotes(find_paper(paper))
    return {key: quote.figure.value for key, quote in quotes.items() if quote.figure.text}


def _second_heading(checks: list[Check], whole_table: list[Check]) -> str:
    """A column that only repeats another table is not called recomputed."""
    if any(check.source is None and not math.isnan(check.recomputed) for check in checks):
        return "recomputed"
    sources = [check.source.table for check in checks if check.source]
    if len(set(sources)) > 1:
        every = sorted({check.source.table for check in whole_table if check.source}, key=float)
        return f"Tables {every[0]}–{every[-1]}"
    return f"Table {sources[0]}" if sources else ""


def _frame(table: Table, value: Callable[[Figure], float]) -> pd.DataFrame:
    columns = {name: [value(cell) for cell in table.column(name)] for name in table.columns}
    return pd.DataFrame(columns, index=row_index(table))


def row_index(table: Table) -> pd.Index:
    labels = pd.DataFrame(table.labels.values(), columns=table.label_names)
    return labels.set_index(table.label_names).index


def _shown(value: float, digits: int) -> str:
    return f"{value:z,.{digits}f}".replace("-", "\N{MINUS SIGN}") if math.isfinite(value) else ""
