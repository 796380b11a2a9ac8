"""The `--format` and `-o` options that the commands share."""

import argparse
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.views.saving.data import is_tidy
from fertlib.writing import csv_text, new_workbook, replacing, store_workbook, write_csv

FORMATS = ("table", "csv", "json")
_TEXT = {".txt": "table", ".csv": "csv", ".json": "json"}
_SUFFIXES = (*_TEXT, ".xlsx", ".docx", ".tex", ".png", ".svg", ".pdf")


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, type=str.lower, help="default: table")
    parser.add_argument(
        "-o", "--output", type=_output_path, metavar="FILE", help=f"a {', '.join(_SUFFIXES)} file"
    )


def refuse_overwriting(args: argparse.Namespace, *inputs: str | Path | None) -> None:
    for path in inputs:
        if path and args.output and Path(path).resolve() == args.output.resolve():
            raise FertlibError(f"{args.output} is also an input. Give the output another name.")


def emit(
    table: pd.DataFrame, args: argparse.Namespace, as_text: Callable[[pd.DataFrame], str]
) -> None:
    """Print the table or save it; `as_text` lays it out for reading."""
    path: Path | None = args.output
    by_suffix = _TEXT.get(path.suffix.lower(), "") if path else "table"
    form = args.format or by_suffix
    if path and not by_suffix:
        _save(table, path)
    elif path and form == "csv":
        write_csv(table, path)
    else:
        text = {"table": as_text, "csv": csv_text, "json": _json_text}[form](table).rstrip("\n")
        if path:
            with replacing(path) as scratch:
                scratch.write_bytes(f"{text}\n".encode())
        else:
            sys.stdout.write(f"{text}\n")


def _save(table: pd.DataFrame, path: Path) -> None:
    """As `fertlib.save` does, but a workbook opens with the figures at full precision."""
    from fertlib.views.saving.excel import fill_sheet
    from fertlib.views.saving.save import as_shown, save

    if path.suffix.lower() == ".xlsx":
        workbook = new_workbook({"fertlib": table})
        if is_tidy(table):
            fill_sheet(workbook.create_sheet("As shown"), as_shown(table))
        store_workbook(workbook, path)
    else:
        with suppress(OSError):  # `save` says what is wrong with the folder
            path.parent.mkdir(parents=True, exist_ok=True)
        save(table, path)


def _json_text(table: pd.DataFrame) -> str:
    # DataFrame.to_json keeps at most 15 digits.
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return json.dumps(rows, indent=1, ensure_ascii=False, allow_nan=False)


def _output_path(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in _SUFFIXES:
        raise argparse.ArgumentTypeError(f"give '{text}' one of the endings {', '.join(_SUFFIXES)}")
    return path
