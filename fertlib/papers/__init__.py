"""The five papers as printed, and the audit that recomputes them.

A paper is named as its notebook is, with or without the number; a table by its printed number.
"""

from fertlib.papers.catalog import PAPERS, Paper, find_paper, regions
from fertlib.papers.ledger import VERDICTS
from fertlib.papers.results import audit, findings, summary
from fertlib.papers.tables import printed_table, quoted, recomputed_table, side_by_side

__all__ = [
    "PAPERS",
    "VERDICTS",
    "Paper",
    "audit",
    "find_paper",
    "findings",
    "printed_table",
    "quoted",
    "recomputed_table",
    "regions",
    "side_by_side",
    "summary",
]
