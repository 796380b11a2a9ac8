"""Running the audit, and giving its results as rows or as sentences."""

import inspect
import math
from collections import Counter
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from numbers import Real
from types import ModuleType

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.papers.catalog import PAPERS, Paper, find_paper
from fertlib.papers.ledger import (
    CHANGED,
    DIFFERS,
    INPUT,
    MATCHES,
    NEEDS_MICRODATA,
    ROUNDING,
    Check,
    Ledger,
)
from fertlib.papers.printed import Figure

COLUMNS = ["paper", "table", "row", "column", "printed", "recomputed", "verdict", "note"]


def audit(*papers: str, **constants: float) -> pd.DataFrame:
    """Check every printed figure of the papers against the figures that it should follow from.

    Parameters
    ----------
    *papers : str
        The names of the papers' notebooks, such as "unmet_need". The default is all five.
    **constants : float
        Values in place of the papers' own: `effectiveness` (1.02, in Zohry's two papers), and
        `slope` (0.0682), `intercept` (7.178) and `replacement` (2.1) in Westoff and Bankole.

    Returns
    -------
    DataFrame
        One row for each printed cell and each figure in the text. The columns are `paper`,
        `table`, `row`, `column`, `printed`, `recomputed`, `verdict` and `note`. The verdict is
        `input`, `matches`, `rounding`, `differs` or `needs_microdata`. Where a figure differs only
        because of your constants, its note says so.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> rows = papers.audit("excess_births")
    >>> rows.query("table == '3' and column == 'Wanted CBR'").verdict.tolist()
    ['matches', 'matches']
    """
    chosen = [find_paper(name) for name in papers or PAPERS]
    ledgers = run_checks(chosen, constants) if constants else {p: own_ledger(p) for p in chosen}
    parts = [rows(paper, ledger.of(ledger.figures())) for paper, ledger in ledgers.items()]
    return pd.concat(parts, ignore_index=True)


def findings(paper: str, *, minor: bool = True) -> list[str]:
    """Say in sentences what the audit found in a paper, with the most important first.

    Parameters
    ----------
    paper : str
        The name of the paper's notebook, with or without its number: "supply_demand",
        "excess_births", "birth_intervals", "unmet_need" or "unwanted_births".
    minor : bool, default True
        Include slips that change no result, such as a wrong table number.

    Returns
    -------
    list of str
        One plain-text entry for each slip, with the corrected values.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> papers.findings("excess_births")[0][:46]
    'Equation 9 multiplies the unwanted birth rate '
    """
    chosen = find_paper(paper)
    ledger = own_ledger(chosen)
    found = list(_checks(chosen).findings(ledger))
    explained = {figure for finding in found for figure in finding.figures}
    others = [figure for figure in ledger.faults(ledger.figures()) if figure not in explained]
    return [
        *(finding.sentence for finding in found if minor or not finding.minor),
        *(f"{figure.place} is {figure}. {ledger[figure].note}" for figure in others),
    ]


def summary(paper: str, **constants: float) -> str:
    """Say how many of a paper's figures hold, and how many differ.

    Parameters
    ----------
    paper : str
        The name of the paper's notebook, with or without its number: "supply_demand",
        "excess_births", "birth_intervals", "unmet_need" or "unwanted_births".
    **constants : float
        Values in place of the papers' own: `effectiveness` (1.02, in Zohry's two papers), and
        `slope` (0.0682), `intercept` (7.178) and `replacement` (2.1) in Westoff and Bankole.

    Returns
    -------
    str
        The counts of the audit's verdicts, in sentences.

    References
    ----------
    The five papers, as model-transcribed from scans. `fertlib.papers.PAPERS` has the citations.

    Examples
    --------
    >>> from fertlib import papers
    >>> papers.summary("excess_births")[:25]
    'Of 100 figures and claims'
    """
    counts = Counter(audit(paper, **constants)["verdict"])
    agree = counts[MATCHES] + counts[ROUNDING]
    unchecked = f" or need the survey records ({counts[NEEDS_MICRODATA]})"
    return (
        f"Of {counts.total()} figures and claims in the tables and text, {agree} follow from "
        f"other printed figures, exactly or within rounding, and {counts[DIFFERS]} differ. The "
        f"rest are inputs ({counts[INPUT]}){unchecked if counts[NEEDS_MICRODATA] else ''}."
        + " These counts are at your constants, which can make a sound figure differ."
        * bool(constants)
    )


@cache
def own_ledger(paper: Paper) -> Ledger:
    """The audit of a paper with its own constants."""
    return run_checks([paper], {})[paper]


def run_checks(papers: list[Paper], constants: Mapping[str, float]) -> dict[Paper, Ledger]:
    """Check each paper, giving it those of the constants that it has."""
    own = {paper: list(inspect.signature(_checks(paper).check).parameters)[1:] for paper in papers}
    _refuse_bad_constants(constants, sorted({name for names in own.values() for name in names}))
    ledgers = {paper: Ledger(paper) for paper in own}
    for paper, ledger in ledgers.items():
        given = {name: constants[name] for name in own[paper] if name in constants}
        _checks(paper).check(ledger, **given)
        ledger.check_plain_quotes()
        if given:
            sound = own_ledger(paper)
            for figure, same in zip(ledger.figures(), sound.figures(), strict=True):
                if ledger.faults([figure]) and not sound.faults([same]):
                    ledger.remark(figure, CHANGED)
    return ledgers


def rows(paper: Paper, checks: Mapping[Figure, Check]) -> pd.DataFrame:
    records = []
    for figure, check in checks.items():
        place = (paper.name, figure.table, figure.row, figure.column)
        records.append((*place, figure.value, check.recomputed, check.verdict, check.note))
    return pd.DataFrame(records, columns=COLUMNS)


def _checks(paper: Paper) -> ModuleType:
    return import_module(f"fertlib.papers.audits.{paper.name}")


def _refuse_bad_constants(constants: Mapping[str, object], known: list[str]) -> None:
    for name, value in constants.items():
        if name not in known:
            raise FertlibError(
                f"No printed figure here is recomputed with '{name}'.{did_you_mean(name, known)} "
                f"The constants that can be set are: {', '.join(known) or 'none'}."
            )
        if not isinstance(value, Real) or not 0 < float(value) < math.inf:
            raise FertlibError(f"{name} must be a number above 0, not {value!r}.")
