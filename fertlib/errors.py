"""What fertlib tells its users when something is wrong or doubtful."""

import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Not a warnings filter: threads that read files at once would restore each other's filters, and
# could leave every later warning switched off.
_quiet = ContextVar("quiet", default=False)


class FertlibError(ValueError):
    """Bad input. The message names the cause and the remedy."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [f"{type(self).__name__}: {self}"]


class MissingDataError(FertlibError):
    """The survey is sound, but lacks what this analysis needs."""


class FertlibWarning(UserWarning):
    """The result stands, but should not be published without reading this."""


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package the cause lies."""
    if _quiet.get():
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "fertlib":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FertlibWarning, stacklevel=level)


@contextmanager
def quietly() -> Iterator[None]:
    """For a trial run whose warnings the user will get, or has had, from the real one."""
    before = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(before)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, with a leading space; empty if none is near."""
    spellings = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.lower(), spellings, n=1)
    return f" Did you mean '{spellings[nearest[0]]}'?" if nearest else ""
