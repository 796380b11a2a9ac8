"""A key to the codes in a report's full-precision tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from fertlib.estimates import flags
from fertlib.papers.ledger import VERDICTS

_COLUMNS = {
    "estimate": "The figure, in the unit of its measure.",
    "se": "Its standard error.",
    "low": "The lower limit of its 95% confidence interval.",
    "high": "The upper limit of its 95% confidence interval.",
    "p": "The chance of so large a gap in a sample, if there is none in the population.",
    "n": "The unweighted number of cases on which it rests.",
}


def key_to(frame: pd.DataFrame, measures: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    """The column, the code and its meaning. A column's own meaning has no code."""
    for name, column in frame.items():
        codes = dict.fromkeys(code for code in column.tolist() if isinstance(code, str))
        if name == "measure":
            for code in filter(measures.get, codes):
                words = (measures[code].get(part) for part in ("name", "unit", "kind"))
                yield "measure", code, "; ".join(filter(None, words))
        elif name == "flag":
            found = dict.fromkeys(flag for code in codes for flag in code.split(flags.SEPARATOR))
            yield from (
                ("flag", flag, flags.meaning(flag)) for flag in filter(flags.meaning, found)
            )
        elif name == "verdict":
            yield from (("verdict", code, VERDICTS[code]) for code in codes if code in VERDICTS)
        elif name in _COLUMNS and "measure" in frame:
            yield str(name), "", _COLUMNS[name]
