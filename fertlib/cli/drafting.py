"""`fertlib check --draft`: likely columns, and a file of codes for the user to correct."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fertlib.cli.reading import reading_options
from fertlib.errors import FertlibError, quietly
from fertlib.io import CodesDraft
from fertlib.survey.record import Survey
from fertlib.writing import write_csv, write_workbook

_DEFAULT = Path()
# The other programmes fix their names and codes, so their large files are not searched unasked.
_OWN_CODES = ("Tables of women and births", "World Fertility Survey")


def add_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--draft",
        nargs="?",
        const=_DEFAULT,
        type=Path,
        metavar="CODES",
        help="write the likely columns and the meanings of their codes to a new .csv or .xlsx "
        "file, to correct and give with --codes [the survey's name and -codes.csv]",
    )


@contextmanager
def offering(args: argparse.Namespace) -> Iterator[list[Survey]]:
    """Yield a list for the surveys that are read. A file that cannot be is drafted for too."""
    path, surveys = _new_path(args), list[Survey]()
    try:
        yield surveys
    except FertlibError:
        _offer(args, path, surveys)
        raise
    _offer(args, path, surveys)


def _new_path(args: argparse.Namespace) -> Path | None:
    if args.draft is None:
        return None
    stem = args.file.name.partition(".")[0]
    path: Path = Path(f"{stem}-codes.csv") if args.draft == _DEFAULT else args.draft
    if path.exists() or (args.output and path.resolve() == args.output.resolve()):
        raise FertlibError(
            f"{path} is taken, and a draft never replaces a file. Give --draft another name."
        )
    if path.suffix.lower() not in (".csv", ".txt", ".xlsx"):
        raise FertlibError(f"A draft is a table: end the name {path.name} with .csv or .xlsx.")
    return path


def _offer(args: argparse.Namespace, path: Path | None, surveys: Sequence[Survey]) -> None:
    with quietly():
        if path:
            _write(args, path, surveys)
        elif not args.codes and all(survey.kind.startswith(_OWN_CODES) for survey in surveys):
            with suppress(FertlibError):  # the reading has reported it
                _hint(args, surveys)


def _opened(args: argparse.Namespace, surveys: Sequence[Survey]) -> CodesDraft:
    survey, mapping = surveys[0] if surveys else None, reading_options(args).get("mapping")
    return CodesDraft(args.file, survey, args.births, mapping, args.codes, args.encoding)


def _hint(args: argparse.Namespace, surveys: Sequence[Survey]) -> None:
    if unread := _opened(args, surveys).unread():
        shown = ", ".join(f"{name} in {column}" for name, column in unread.items())
        print(
            f"Not read, but likely there: {shown}. Add --draft to get a file of codes to correct.",
            file=sys.stderr,
        )


def _write(args: argparse.Namespace, path: Path, surveys: Sequence[Survey]) -> None:
    table = _opened(args, surveys).table()
    if path.suffix.lower() == ".xlsx":
        write_workbook({"codes": table}, path)
    else:
        write_csv(table, path)
    doubts = (table["column"].eq("?") | table["meaning"].str.startswith("?")).sum()
    advice = f"Correct the rows marked ? ({doubts})" if doubts else "Check it"
    print(f"Wrote {path}. {advice}, then add --codes {path}", file=sys.stderr)
