"""The command line. Each command is a module with `add_arguments(parser)` and `run(args)`."""

import argparse
import errno
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from fertlib import __version__
from fertlib.errors import FertlibError, FertlibWarning, did_you_mean

COMMANDS = {
    "report": "run the notebooks and write them as pages, tables and figures",
    "lab": "copy the notebooks to a folder and open them in JupyterLab",
    "audit": "check every printed figure of the five papers",
    "estimate": "compute an indicator, with sampling errors, from survey files",
    "check": "say what a survey file is, what it supports and what looks wrong in it",
    "simulate": "write a simulated survey, and the truth beside it",
}
BAD_INPUT = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise FertlibError(f"{message}. See '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        # A pipe or a legacy locale must not mangle labels, nor fail on them.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    # No command opens a window, and a backend chosen for other work would hide notebooks' figures.
    os.environ.pop("MPLBACKEND", None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", FertlibWarning)
            warnings.showwarning = partial(_show_warning, set())
            status = _run(words)
        sys.stdout.flush()  # here, where a closed pipe can still be caught
        return status
    except FertlibError as error:
        print(f"fertlib: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        try:
            sys.stdout.flush()
        except OSError:  # keep the final flush from failing too
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if _is_closed_pipe(error):  # the reader, such as `head`, has had enough
            return 0
        remedy = "Check that the disk is not full, and that you may write to that place."
        print(f"fertlib: {error}. {remedy}", file=sys.stderr)
        return BAD_INPUT


def _run(words: list[str]) -> int:
    parser = _Parser(prog="fertlib", description="Wanted and unwanted fertility from surveys.")
    parser.add_argument("--version", action="version", version=f"fertlib {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparsers.add_parser(name, help=summary)
    if not words or words[0].startswith("-"):
        parser.parse_args(words or ["--help"])
    name = words[0]
    if name not in COMMANDS:
        raise FertlibError(
            f"There is no command '{name}'.{did_you_mean(name, COMMANDS)} "
            f"The commands are {', '.join(COMMANDS)}."
        )
    command = import_module(f"fertlib.cli.{name}")
    # Abbreviated flags would become promises that a later flag could break.
    parser = _Parser(prog=f"fertlib {name}", description=COMMANDS[name], allow_abbrev=False)
    command.add_arguments(parser)
    return command.run(parser.parse_intermixed_args(words[1:])) or 0


def _is_closed_pipe(error: OSError) -> bool:
    # Windows reports one as an invalid argument; a bad file name would come with that name.
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def _show_warning(shown: set[str], message: Warning | str, *_: object, **__: object) -> None:
    """Once, though a breakdown raises it again for each characteristic."""
    if str(message) not in shown:
        shown.add(str(message))
        print(f"warning: {message}", file=sys.stderr)
