"""`fertlib report`: run notebooks and write them as pages, tables and figures."""

import argparse
import gc
import json
import sys
from pathlib import Path
from typing import Any

from fertlib.cli.reading import add_reading_arguments, expanded, reading_options
from fertlib.errors import FertlibError, warn
from fertlib.report.plan import make_plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "notebooks",
        nargs="*",
        metavar="NOTEBOOK",
        help="a name, with or without its number, or a path; default: the five papers",
    )
    parser.add_argument(
        "--survey",
        action="append",
        type=Path,
        metavar="FILE",
        help='report on this survey; may be repeated, or be a pattern such as "*.dta"',
    )
    parser.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter in the notebooks that have it; may be repeated",
    )
    parser.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="REPORT",
        help="make a report again from its record.json, and compare the tables",
    )
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("report"), metavar="DIR", help="default: report"
    )
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    gc.set_threshold(100_000)  # collecting more often would take half a second
    parameters = _parameters(args)
    if args.source and (args.notebooks or parameters):
        raise FertlibError("--from takes everything from the record. Give only -o with it.")
    if args.source:
        _regenerate(args.source, args.output)
    else:
        plan = make_plan(expanded(args.notebooks), parameters)
        # Imported only now: it takes seconds, and a mistyped parameter should not wait for it.
        from fertlib.report.build import build

        build(plan, args.output)
    print(args.output / "index.html")


def _parameters(args: argparse.Namespace) -> dict[str, Any]:
    pairs = [(name, value) for name, value in args.parameter if name != "earlier"]
    several = {
        "survey": list(dict.fromkeys(expanded(args.survey or []))),
        "surveys": [str(args.surveys)] if args.surveys else [],
        "earlier": [value for name, value in args.parameter if name == "earlier"],
    }
    for name, files in several.items():
        if files:
            pairs.append((name, files if len(files) > 1 else files[0]))
    if reading := reading_options(args):
        pairs.append(("reading", json.loads(json.dumps(reading, default=str))))
    parameters: dict[str, Any] = {}
    for name, value in pairs:
        if parameters.setdefault(name, value) != value:
            raise FertlibError(f"The parameter '{name}' is given twice. Give it once.")
    return parameters


def _regenerate(source: Path, folder: Path) -> None:
    from fertlib.report.build import build
    from fertlib.report.record import RECORD, changed_tables, plan_from, read_record

    path = source / RECORD if source.is_dir() else source
    before = read_record(path)
    after = build(plan_from(before, path.parent), folder)
    if changed := changed_tables(before, after):
        warn(f"These tables differ from the recorded ones: {', '.join(changed)}.")
    else:
        print("Every table is identical to the recorded one.", file=sys.stderr)
