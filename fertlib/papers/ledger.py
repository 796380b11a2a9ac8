"""The record of one paper's audit: the verdict on each figure, and how verdicts are reached."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from fertlib.papers.catalog import Paper
from fertlib.papers.printed import Figure, read_quotes, read_tables
from fertlib.papers.rounding import Rounded, exact, size

INPUT = "input"
MATCHES = "matches"
ROUNDING = "rounding"
DIFFERS = "differs"
NEEDS_MICRODATA = "needs_microdata"
VERDICTS = {
    INPUT: "taken as given; other figures are worked from it",
    MATCHES: "the recomputed value rounds to the printed one",
    ROUNDING: "reachable when each input ranges over its rounding interval",
    DIFFERS: "at odds with other printed figures; the note says how",
    NEEDS_MICRODATA: "only the survey's records can give it",
}
CHANGED = "It differs because a constant, a formula or the data is not the paper's."


@dataclass(frozen=True)
class Check:
    verdict: str
    note: str
    recomputed: float = math.nan
    source: Figure | None = None  # where the value is another cell, and no formula was used
    allowed: Rounded | None = None  # the range that the rounding of its inputs leaves it


class Finding(NamedTuple):
    """What one slip comes to, and the figures that it accounts for."""

    figures: list[Figure]
    sentence: str
    minor: bool = False  # such as a wrong table number, which teaches a reader nothing


class Ledger:
    def __init__(self, paper: Paper) -> None:
        self.tables = read_tables(paper)
        self.quotes = read_quotes(paper)
        self.text = {key: quote.figure for key, quote in self.quotes.items()}
        self.checks: dict[Figure, Check] = {}
        self.cautions: dict[str, str] = {}  # by table: what its reader must know of our values

    def __getitem__(self, figure: Figure) -> Check:
        """A blank cell has an empty verdict."""
        return self.checks.get(figure, Check("", ""))

    def of(self, figures: Iterable[Figure]) -> dict[Figure, Check]:
        return {figure: self[figure] for figure in figures}

    def figures(self) -> list[Figure]:
        """Every cell that can be read, then everything taken from the text."""
        cells = [cell for table in self.tables.values() for cell in table.cells.values()]
        return [*(cell for cell in cells if cell.text), *self.text.values()]

    def recompute(self, figure: Figure, result: Rounded, note: str) -> None:
        """Hold a figure against a result that was worked from other figures."""
        verdict, source = judge(figure, result), result if isinstance(result, Figure) else None
        if verdict in (ROUNDING, DIFFERS) and result.low < result.high and not source:
            digits = 0 if isinstance(result.value, int) else figure.digits + 1
            note += f" Rounding allows {_span(result, digits)}."
        self.checks[figure] = Check(verdict, note, float(result.value), source, result)

    def recompute_text(self, key: str, result: Rounded, note: str) -> None:
        self.recompute(self.text[key], result, note)

    def repeats(self, figure: Figure, source: Figure) -> None:
        self.recompute(figure, source, f"Printed as {source} in {source.place}.")

    def accept(self, figures: Iterable[Figure], verdict: str, note: str) -> None:
        """For figures that print gives no way to recompute."""
        self.checks.update({figure: Check(verdict, note) for figure in figures if figure.text})

    def bracket(self, figure: Figure, low: float, high: float, reason: str) -> None:
        """Bounds can refute a figure, but one that lies between them has not been recomputed."""
        bounds = Rounded(math.nan, low, high)
        verdict, side = (
            (NEEDS_MICRODATA, "Inside") if figure.overlaps(bounds) else (DIFFERS, "Outside")
        )
        self.checks[figure] = Check(verdict, f"{side} {_span(bounds, figure.digits)}, {reason}.")

    def statement(self, key: str, holds: bool, note: str) -> None:
        """For a claim that has no number, such as an identity."""
        self.checks[self.text[key]] = Check(MATCHES if holds else DIFFERS, note)

    def reference(self, key: str, heading: str) -> None:
        """The text cites a table by number; it should be the one that has this heading."""
        holders = [n for n, t in self.tables.items() if heading in (*t.label_names, *t.columns)]
        if holders:
            self.recompute_text(key, exact(float(holders[0])), f"It is Table {holders[0]}.")
        else:
            self.statement(key, False, "No such table is in the copy we have.")

    def remark(self, figure: Figure, note: str, verdict: str | None = None) -> None:
        """Add to a figure's note, and with `verdict` overrule its verdict."""
        check = self.checks[figure]
        self.checks[figure] = replace(
            check, verdict=verdict or check.verdict, note=f"{check.note} {note}"
        )

    def check_plain_quotes(self) -> None:
        """Judge the figures in the text that need no formula."""
        for quote in self.quotes.values():
            if quote.basis == "input":
                self.accept([quote.figure], INPUT, "Taken as given.")
            elif quote.basis == "microdata":
                self.accept([quote.figure], NEEDS_MICRODATA, "Its inputs are not printed.")
            elif quote.basis != "computed":
                number, row, column = quote.source
                cell = self.tables[number][row, column]
                value = size(cell) if quote.basis == "size" else cell
                self.recompute(quote.figure, value, f"Printed as {cell} in {cell.place}.")
                if self.faults([cell]):
                    self.remark(quote.figure, "That cell itself differs.")

    def faults(self, figures: Iterable[Figure]) -> list[Figure]:
        return [figure for figure in figures if self[figure].verdict == DIFFERS]

    def text_faults(self, *keys: str) -> list[Figure]:
        return self.faults(self.text[key] for key in keys)

    def recomputed(self, figure: Figure) -> float:
        return self[figure].recomputed

    def corrected(self, figure: Figure) -> str:
        """The recomputed value, to the printed digits."""
        return f"{self.recomputed(figure):.{figure.digits}f}".replace("-", "\N{MINUS SIGN}")

    def small_slips(self, clauses: Mapping[Figure, str]) -> Iterator[Finding]:
        """One finding for those that differ; each clause takes the printed and the right value."""
        if faults := self.faults(clauses):
            slips = "; ".join(clauses[slip].format(slip, self.corrected(slip)) for slip in faults)
            lead = "Small slips" if len(faults) > 1 else "A small slip"
            yield Finding(faults, f"{lead} in the copy we have: {slips}.", minor=True)


def judge(figure: Figure, result: Rounded) -> str:
    if not figure.text:
        return ""  # lost in the scan: there is a value to show, but nothing to judge
    if figure.is_rounding_of(result.value):
        return MATCHES
    return ROUNDING if figure.overlaps(result) else DIFFERS


def _span(bounds: Rounded, digits: int) -> str:
    return f"{bounds.low:.{digits}f} to {bounds.high:.{digits}f}"
