"""What fertlib tells its users when something is wrong or doubtful."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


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
    warnings.warn(message, FertlibWarning, stacklevel=3)


@contextmanager
def quietly() -> Iterator[None]:
    """For a trial run whose warnings the user will get, or has had, from the real one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FertlibWarning)
        yield


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, with a leading space; empty if none is near."""
    spellings = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.lower(), spellings, n=1)
    return f" Did you mean '{spellings[nearest[0]]}'?" if nearest else ""
