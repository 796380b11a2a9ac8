"""Rewrite the computed part of docs/findings.md from the audit: `python tools/findings.py`."""

import textwrap
from pathlib import Path

from fertlib import papers

PAGE = Path(__file__).resolve().parents[1] / "docs" / "findings.md"
MARKER = "<!-- The rest of this page is written by `python tools/findings.py`. -->"


def page() -> str:
    """The page as it should be: its present introduction, then the audit's results."""
    blocks = [PAGE.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER]
    for name, paper in papers.PAPERS.items():
        link = f"Its [notebook](../notebooks/{paper.notebook}.ipynb) shows the tables."
        blocks += [f"## {paper.authors}", _fill(f"{papers.summary(name)} {link}")]
        blocks += [_fill(f"- {finding}", "  ") for finding in papers.findings(name)]
    return "\n\n".join(blocks) + "\n"


def _fill(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


if __name__ == "__main__":
    PAGE.write_bytes(page().encode("utf-8"))
