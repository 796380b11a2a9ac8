"""`fertlib check`: what a survey file is, what it supports, and what looks wrong in it."""

import argparse
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import pandas as pd

from fertlib.cli import drafting
from fertlib.cli.output import add_output_arguments, emit, refuse_overwriting
from fertlib.cli.reading import add_reading_arguments, survey_files
from fertlib.errors import FertlibError, FertlibWarning, warn
from fertlib.io import File
from fertlib.survey.doubts import DROP_IMPOSSIBLE
from fertlib.survey.record import Survey
from fertlib.views.summary import Summary, summarize

_HEADINGS = {
    "fault": "Faults, which stop every estimate (the rest of this summary leaves those women out)",
    "file": "The file and its design",
    "indicator": "Indicators",
    "missing": "Missing answers, percent of those asked",
    "quality": "Quality",
    "concern": "What looks wrong",
    "note": "How it was read",
}
_WIDTH = 100
_Stack = dict[str, Survey | FertlibError]
_Row = tuple[str, str, float | None, str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help="surveys of women")
    drafting.add_argument(parser)
    add_reading_arguments(parser)
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> None:
    files = survey_files(args)
    refuse_overwriting(args, args.surveys, *(path for file in files for path in file.paths()))
    if len(files) == 1 and not args.surveys:
        args.file = Path(files[0].path)
        with drafting.offering(args) as surveys:
            stack = _read(files[0])
            surveys += [found for found in stack.values() if isinstance(found, Survey)]
            if not surveys and len(stack) == 1:
                raise next(error for error in stack.values() if isinstance(error, FertlibError))
            _report(stack, args)
    elif args.draft:
        raise FertlibError("--draft is about one survey. Give one file with it.")
    else:
        _report(_read_all(files), args)


def _read(file: File) -> _Stack:
    options = {**file.options, "drop_impossible": True}  # so that the rest can be described
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", FertlibWarning)
        stack = replace(file, options=options).read()
    notes = tuple(note for one in stack.values() if isinstance(one, Survey) for note in one.notes)
    for doubt in dict.fromkeys(str(doubt.message) for doubt in doubts):
        if not doubt.endswith(notes):  # the summary has those
            warn(doubt)
    return {one.name if isinstance(one, Survey) else name: one for name, one in stack.items()}


def _read_all(files: list[File]) -> _Stack:
    """Past any bad file. Surveys that share a name are told apart by their paths."""
    surveys: _Stack = {}
    for file in files:
        try:
            stack = _read(file)
        except FertlibError as error:
            stack = {file.options.get("name") or Path(file.path).name: error}
        path = f" ({file.path})"
        surveys |= {name + path * (name in surveys): one for name, one in stack.items()}
    return surveys


def _report(stack: _Stack, args: argparse.Namespace) -> None:
    rows = [
        (name, *row) for name, one in stack.items() for row in _described(one, args.drop_impossible)
    ]
    emit(pd.DataFrame(rows, columns=["survey", "section", "item", "value", "text"]), args, _as_text)
    if stopped := dict.fromkeys(name for name, section, *_ in rows if section == "fault"):
        raise FertlibError(
            "\n".join(
                f"{name} gives no estimates until its faults are corrected." for name in stopped
            )
        )


def _described(found: Survey | FertlibError, drop_impossible: bool) -> Iterator[_Row]:
    if isinstance(found, FertlibError):
        yield "fault", "", None, str(found)
        return
    faults = () if drop_impossible else found.faults
    for fault in faults:
        yield "fault", "", None, f"{fault} {DROP_IMPOSSIBLE}"
    yield from _rows(summarize(found), stopped=bool(faults))


def _rows(summary: Summary, stopped: bool) -> Iterator[_Row]:
    for item, text in summary.facts.items():
        yield "file", item, None, text
    for indicator, lacks in summary.support.items():
        if lacks or stopped:
            yield "indicator", indicator, 0.0, f"no: {lacks or 'only with --drop-impossible'}"
        else:
            marks = "".join(f"; flagged '{flag}'" for flag in summary.flags[indicator])
            yield "indicator", indicator, 1.0, f"yes{marks}"
    for question, column, asked, percent in summary.missing.itertuples(index=False):
        yield "missing", question, percent, f"of {asked:,} ({column})"
    for check, value, expected, flagged in summary.quality.itertuples(index=False):
        yield "quality", check, value, f"expected {expected:g}" + ("; flagged" if flagged else "")
    for sentence in summary.concerns or ["Nothing that these checks can see."]:
        yield "concern", "", None, sentence
    for sentence in summary.notes:
        yield "note", "", None, sentence


def _as_text(table: pd.DataFrame) -> str:
    blocks = []
    for survey, of_survey in groupby(table.to_numpy().tolist(), key=lambda row: row[0]):
        blocks.append(f"{survey}\n{'=' * len(survey)}")
        for section, rows in groupby(of_survey, key=lambda row: row[1]):
            blocks.append("\n".join([_HEADINGS[section], *_lines([row[1:] for row in rows])]))
    return "\n\n".join(blocks)


def _lines(rows: Sequence[list]) -> Iterator[str]:
    width = max(len(item) for _, item, _, _ in rows)
    for section, item, value, text in rows:
        lead = f"  {item:<{width}}  " if item else "  - "
        if section in ("missing", "quality"):
            digits = 0 if section == "quality" and float(value).is_integer() else 1
            lead += f"{'no cases' if pd.isna(value) else f'{value:,.{digits}f}':>8}  "
        yield textwrap.fill(
            text,
            _WIDTH,
            initial_indent=lead,
            subsequent_indent=" " * len(lead),
            break_on_hyphens=False,
        )
