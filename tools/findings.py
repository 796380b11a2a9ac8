"""Rewrite the computed part of docs/findings.md from the audit: `python tools/findings.py`."""

import textwrap
from pathlib import Path

import pandas as pd

from fertlib import papers

PAGE = Path(__file__).resolve().parents[1] / "docs" / "findings.md"
MARKER = "<!-- The rest of this page is written by `python tools/findings.py`. -->"


def page() -> str:
    """The page as it should be: its present introduction, then the audit's results."""
    blocks = [PAGE.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER]
    for name, paper in papers.PAPERS.items():
        blocks += [f"## {paper.authors}", _fill(paper.citation), _fill(papers.summary(name))]
        entries = enumerate(papers.findings(name), start=1)
        blocks.append("\n".join(_fill(finding, f"{n}. ") for n, finding in entries))
        blocks += _corrected_tables(name)
    return "\n\n".join(blocks) + "\n"


def _corrected_tables(name: str) -> list[str]:
    """Corrected values that are too many for a sentence."""
    if name == "supply_demand":
        printed = papers.printed_table(name, 6)
        lost = _markdown(name, "6", printed.index[printed.isna().any(axis="columns")])
        return ["Table 6 recomputed, with the printed values in parentheses:", lost]
    if name == "unmet_need":
        rows = papers.audit(name)
        countries = rows["row"][rows["note"].str.contains("implies a use")].unique()
        return [
            "Table 11.2 (births per woman) from Table 11.1's use; printed values in parentheses:",
            _markdown(name, "11.2", pd.Index(countries)),
            "Table 11.3 (percent reduction) likewise:",
            _markdown(name, "11.3", pd.Index(countries)),
        ]
    return []


def _markdown(name: str, table: str, rows: pd.Index) -> str:
    cells = papers.side_by_side(name, table).cells
    columns = [column for column, kind in cells.columns if kind == "recomputed"]
    lines = [[cells.index.name, *columns], ["---", *["---:"] * len(columns)]]
    for row in rows:
        pairs = (cells.loc[row, column] for column in columns)
        lines.append([row, *(f"{new} ({old or 'lost'})" for old, new in pairs)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _fill(text: str, lead: str = "") -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        text, 100, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


if __name__ == "__main__":
    PAGE.write_bytes(page().encode("utf-8"))
