"""The options that say how to read a survey, which several commands share."""

import argparse
import glob
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fertlib.errors import FertlibError
from fertlib.io import File


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the survey")
    group.add_argument(
        "--surveys",
        type=Path,
        metavar="LIST",
        help="a table with a row for each survey: its file and, if wanted, its name, country, "
        "region, births, codes, population and cbr",
    )
    group.add_argument(
        "--births", type=Path, metavar="FILE", help="the table of births, where that is apart"
    )
    group.add_argument(
        "--map",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=COLUMN",
        help="the file's column for one of fertlib's names, such as weight=wt; "
        'its codes may follow, as in "using=v635: 1-20=yes; 88=no"; '
        "NAME= leaves that variable out; may be repeated",
    )
    group.add_argument(
        "--codes",
        type=Path,
        metavar="FILE",
        help="the same as --map, kept in a file; fertlib check FILE --draft writes one",
    )
    group.add_argument(
        "--proportions-married",
        type=Path,
        metavar="FILE",
        help="proportions ever married by age, for an ever-married sample with no factors",
    )
    group.add_argument(
        "--sample",
        choices=["all", "ever-married"],
        help="which women the survey asked [as the file says, or else as its data suggest]",
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="of the file's text, such as cp1250 [guessed]"
    )
    group.add_argument(
        "--drop-impossible",
        action="store_true",
        help="leave out the few women whose records are impossible, and count them",
    )


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Those keywords of `read_survey` that the user has set."""
    mapping: dict[str, str] = {}
    for name, column in args.map:
        if mapping.setdefault(name, column) != column:
            raise FertlibError(
                f"--map gives {name} both '{mapping[name]}' and '{column}'. Keep one."
            )
    options = {
        "births": args.births,
        "mapping": mapping,
        "codes": args.codes,
        "proportions_married": args.proportions_married,
        "sample": args.sample,
        "encoding": args.encoding,
        "drop_impossible": args.drop_impossible,
    }
    return {keyword: value for keyword, value in options.items() if value}


def survey_files(args: argparse.Namespace) -> list[File]:
    """The command's `files`, or the rows of its --surveys, not yet read."""
    if bool(args.files) == bool(args.surveys):
        raise FertlibError("Give survey files, or a list of them with --surveys, but not both.")
    reading = reading_options(args)
    if args.surveys:
        return File.listed(args.surveys, reading)
    files = [File(path, reading) for path in expanded(args.files)]
    if args.births and len(files) > 1:
        raise FertlibError(
            "--births belongs to one survey. For several, use --surveys with a column 'births'."
        )
    return files


def expanded(names: Iterable[str | Path]) -> list[str]:
    """The files that are named. Windows shells leave *.dta for the program to expand."""
    files: list[str] = []
    for name in map(str, names):
        is_pattern = {"*", "?"} & set(name) and not Path(name).exists()
        found = glob.glob(name.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        files += sorted(found) or [name]
    return files


def _pair(text: str) -> tuple[str, str]:
    name, equals, column = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"write '{text}' as NAME=COLUMN, such as weight=wt")
    return name.strip().lower(), column.strip()
