"""`fertlib estimate`: each flag is a keyword of the indicator's function."""

import argparse
import inspect
import math
import sys
from dataclasses import fields
from typing import Any

import pandas as pd

import fertlib
from fertlib.cli import BAD_INPUT
from fertlib.cli.output import add_output_arguments, emit, refuse_overwriting
from fertlib.cli.reading import add_reading_arguments, reading_options, survey_files
from fertlib.errors import FertlibError, warn
from fertlib.estimates.catalogue import INDICATORS, indicator
from fertlib.estimates.options import listed, one_of
from fertlib.estimates.sampling import Sampling
from fertlib.io import File

_SWITCHES = {
    "--trend": "correct for the trend in preferences since the earlier survey",
    "--compare": "add the difference and ratio of each pair of methods",
    "--with-tfr": "for unwanted: add the TFR, beside its wanted and unwanted parts",
    "--totals": "for unmet-need: add total unmet need and the demand satisfied",
    "--no-impute-preference": "switch off appendix B1: the ideal stands in for no answer",
    "--no-correct-pregnancy": "switch off appendix B2: pregnant with the last wanted child",
    "--no-correct-child-deaths": "switch off appendix B3: children who died in the window",
    "--refit": "fit the line of TFR on use to these surveys, which must be three or more",
    "--follow-to-interview": "follow each cohort past its period's end",
}


def _figures(text: str) -> float | dict[str, float]:
    """33.1, or urban=28,rural=37."""
    try:
        if "=" not in text:
            return float(text)
        pairs = (part.rsplit("=", 1) for part in text.split(","))
        return {label: float(value) for label, value in pairs}
    except ValueError:
        hint = "a number with no thousands marks, or LABEL=NUMBER,LABEL=NUMBER"
        raise argparse.ArgumentTypeError(f"write '{text}' as {hint}") from None


def _model(text: str) -> tuple[str, list[float]]:
    name, _, shares = text.rpartition("=")
    try:
        return name or "own", [float(share) for share in shares.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"write '{text}' like mine=0.9,0.9,0.3,0") from None


_VALUES: dict[str, tuple[Any, str, str]] = {
    "--months": (int, "N", "the window before the interview (36; 30 for unwanted)"),
    "--ages": (str, "A-B", "the ages that rates cover (15-49, as far as they were surveyed)"),
    "--earlier": (str, "FILE", "an earlier survey, or a panel's first interviews"),
    "--drift": (float, "POINTS", "net women in 100 who came to want no more in the window (7a)"),
    "--max-parity": (int, "N", "the parity pooled with all above it (6)"),
    "--fetal-loss": (float, "P", "the share of pregnancies lost, for two surveys (0.05)"),
    "--effectiveness": (float, "X", "of contraception, in natural fertility (1.02)"),
    "--constant": (float, "X", "in wanted fertility (1.09)"),
    "--cbr": (
        _figures,
        "X",
        "crude birth rate per 1,000, or one for each group: urban=28,rural=37",
    ),
    "--population": (_figures, "N", "people, or one figure for each group"),
    "--slope": (float, "X", "fall in TFR for each point of use (0.0682)"),
    "--spacing-factor": (float, "X", "weight of adopting spacers (0.70)"),
    "--limiting-factor": (float, "X", "weight of adopting limiters (0.97)"),
    "--replacement": (float, "X", "replacement fertility (2.1)"),
    "--periods": (str, "P,P", "calendar years, such as 2000-2004,2005-2009"),
    "--orders": (str, "A-B", "birth orders (1-6)"),
    "--horizon": (int, "N", "the months for which a life table runs (60)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "indicators:\n" + "\n".join(f"  {k:22}{v}" for k, v in INDICATORS.items())
    parser.add_argument("indicator", metavar="INDICATOR", help="one of those listed below")
    parser.add_argument("files", metavar="FILE", nargs="*", help="survey files")
    add_output_arguments(parser)
    add_reading_arguments(parser)
    _add_comparing_arguments(parser)
    group = parser.add_argument_group(
        "the estimate (defaults in brackets)", argument_default=argparse.SUPPRESS
    )
    options = [
        group.add_argument(
            "--by",
            action="append",
            metavar="COLUMN",
            help="residence, region, education, wealth or any column; repeat it, or write A,B",
        ),
        group.add_argument(
            "--method",
            action="append",
            metavar="M",
            help="for unwanted: retrospective, ideal, prospective, prospective-one-survey, "
            "prospective-age, prospective-age-parity, prospective-age-order or panel",
        ),
        group.add_argument(
            "--model",
            dest="models",
            type=_model,
            action="append",
            metavar="NAME=S,L,E,U",
            help="your own model: the shares who adopt among intending spacers, intending "
            "limiters, the other exposed, and the unexposed",
        ),
        group.add_argument(
            "--age-groups",
            nargs="?",
            const=True,
            metavar="A,B",
            help="split intervals by age at their start, at these ages (the paper's)",
        ),
    ]
    for option in fields(Sampling):
        meaning, kind = option.metadata["help"], int if option.type is int else str
        meaning += "" if option.default is None else f" ({option.default})"
        options.append(group.add_argument(f"--{option.name}", type=kind, help=meaning))
    for flag, (kind, metavar, meaning) in _VALUES.items():
        options.append(group.add_argument(flag, type=kind, metavar=metavar, help=meaning))
    for flag, meaning in _SWITCHES.items():
        action = "store_false" if flag.startswith("--no-") else "store_true"
        keyword = flag.removeprefix("--").removeprefix("no-").replace("-", "_")
        options.append(group.add_argument(flag, dest=keyword, action=action, help=meaning))
    parser.set_defaults(flags={option.dest: option.option_strings[0] for option in options})


def _add_comparing_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("comparing groups and rounds")
    either = group.add_mutually_exclusive_group()
    for flag, meaning in {
        "--each": "the total, and then each of these columns in turn; write A,B for several",
        "--between": "compare this column's groups; 'survey' compares each round with the one "
        "before, and COLUMN,survey gives the change in a gap",
    }.items():
        either.add_argument(flag, action="append", metavar="COLUMN", help=meaning)
    group.add_argument("--reference", metavar="GROUP", help="what --between compares with")
    group.add_argument("--ratio", action="store_true", help="divide by it, and do not subtract")


def run(args: argparse.Namespace) -> int:
    name = one_of("indicator", args.indicator, INDICATORS)
    function = indicator(name)
    accepted = inspect.signature(function).parameters
    given = {keyword: getattr(args, keyword) for keyword in args.flags if keyword in args}
    if foreign := [args.flags[keyword] for keyword in given if keyword not in accepted]:
        own = [flag for keyword, flag in args.flags.items() if keyword in accepted]
        raise FertlibError(f"{name} does not take {', '.join(foreign)}. It takes {', '.join(own)}.")
    if (args.reference or args.ratio) and not args.between:
        raise FertlibError("--reference and --ratio need --between, such as --between residence.")
    files, reading = survey_files(args), reading_options(args)
    inputs = (path for file in files for path in file.paths())
    refuse_overwriting(args, args.surveys, given.get("earlier"), *inputs)
    if "births" in reading and "earlier" in given:
        raise FertlibError(
            "--births belongs to one survey. For two, read each with fertlib.read_survey in "
            "Python, or list them with --surveys and compare them with --between survey."
        )
    if "by" in given:
        given["by"] = listed(given["by"])
    if "models" in given:
        given["models"] = dict(given["models"])
    if "earlier" in given:
        if "proportions_married" in reading:
            warn("The same proportions ever married are used for both surveys.")
        given["earlier"] = File(given["earlier"], reading)
    if args.between:
        how = {"reference": args.reference, "ratio": args.ratio}
        table = fertlib.contrast(function, files, listed(args.between), **how, **given)
    elif args.each:
        table = fertlib.breakdown(function, files, listed(args.each), **given)
    else:
        table = function(files, **given)
    for note in table.attrs["notes"]:
        print(f"note: {note}", file=sys.stderr)
    emit(table, args, _as_text)
    return BAD_INPUT if table.attrs["skipped"] else 0


def _as_text(table: pd.DataFrame) -> str:
    """Text columns to the left, numbers to the right, and a row's numbers at the same digits."""
    decimals = [_decimals(estimate) for estimate in table.get("estimate", ())]
    columns = []
    for name, values in table.items():
        if name in ("estimate", "se", "low", "high"):
            rounded = zip(values, decimals, strict=True)
            cells = ["" if math.isnan(value) else f"{value:z,.{d}f}" for value, d in rounded]
        elif pd.api.types.is_float_dtype(values):
            form = ".3g" if name == "p" else ",.1f"
            cells = ["" if math.isnan(value) else format(value, form) for value in values]
        else:
            cells = ["" if pd.isna(value) else " ".join(str(value).split()) for value in values]
        if any(cells):
            width = max(map(len, [str(name), *cells]))
            align = str.rjust if pd.api.types.is_numeric_dtype(values) else str.ljust
            columns.append([align(cell, width) for cell in [str(name), *cells]])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _decimals(estimate: float) -> int:
    return 0 if abs(estimate) >= 10_000 else 2 if abs(estimate) >= 10 else 3
