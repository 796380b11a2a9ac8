"""`fertlib audit`: the verdict on every printed figure, and what the slips come to."""

import argparse
import shutil
import textwrap

import pandas as pd

from fertlib.cli.output import add_output_arguments, emit
from fertlib.papers import PAPERS, VERDICTS, audit, findings

_WIDEST = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help=f"any of {', '.join(PAPERS)}; default: all"
    )
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> None:
    emit(audit(*args.notebooks), args, _as_text)


def _as_text(rows: pd.DataFrame) -> str:
    names = list(rows["paper"].unique())
    counts = pd.crosstab(rows["paper"], rows["verdict"])
    counts = counts.reindex(index=names, columns=list(VERDICTS), fill_value=0)
    counts["total"] = counts.sum(axis="columns")
    if len(names) > 1:
        counts.loc["total"] = counts.sum()
    blocks = [
        counts.rename_axis(index=None, columns=None).to_string(),
        "\n".join(_wrapped(meaning, f"{verdict}: ") for verdict, meaning in VERDICTS.items()),
    ]
    for name in names:
        blocks.append(_wrapped(f"{PAPERS[name].authors}: {PAPERS[name].title}", ""))
        blocks += [_wrapped(text, f"{n:>3}. ") for n, text in enumerate(findings(name), start=1)]
    blocks.append("For every figure with its verdict, add --format csv or -o audit.xlsx.")
    return "\n\n".join(blocks)


def _wrapped(text: str, lead: str) -> str:
    width = min(max(shutil.get_terminal_size().columns, 40), _WIDEST)
    indent = " " * len(lead)
    return textwrap.fill(
        text, width, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )
