"""Running one job on each of several surveys or files, in parallel, past any bad one."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

import pandas as pd

from fertlib.errors import FertlibError, warn
from fertlib.io import File, read_readable, read_stack
from fertlib.survey.record import Survey
from fertlib.wording import legible

T = TypeVar("T")
_MOST_AT_ONCE = 4  # each holds a whole survey in memory


Source: TypeAlias = Survey | File | str | os.PathLike[str] | pd.DataFrame
Sources: TypeAlias = Source | Sequence[Source]


@dataclass
class Outcome(Generic[T]):
    results: dict[str, T]  # by survey name, in the order given
    failures: list[str]

    def warn_of_failures(self) -> None:
        for failure in self.failures:
            warn(f"Left out of the table: {failure}")


def surveys_in(source: Source) -> list[Survey]:
    if isinstance(source, Survey):
        return [source]
    if isinstance(source, File):
        return read_readable(source.path, **source.options)
    return read_readable(source)


def _stack(source: Source) -> Mapping[str, Survey | FertlibError]:
    if isinstance(source, Survey):
        return {source.name: source}
    if isinstance(source, File):
        return source.read()
    return read_stack(source)


def one_survey(sources: Sources, role: str) -> Survey:
    surveys = [survey for source in _each(sources) for survey in surveys_in(source)]
    if len(surveys) != 1:
        raise FertlibError(f"{role} must be one survey, but holds {len(surveys)}. Give just one.")
    return surveys[0]


def read_each(sources: Sources) -> Outcome[Survey]:
    """For work that goes over the surveys more than once. Each gets a name of its own."""
    outcome = for_each_survey(sources, lambda survey: survey)
    outcome.warn_of_failures()
    for name, survey in outcome.results.items():
        outcome.results[name] = survey if survey.name == name else replace(survey, name=name)
    return outcome


def months_between(earlier: Survey, later: Survey, at_least: int = 1) -> int:
    """Between the mean dates of interview. Refuses surveys given in the wrong order."""
    apart = round(later.mean_interview - earlier.mean_interview)
    if apart < at_least:
        raise FertlibError(
            f"The earlier survey ({earlier.name}, {earlier.year}) must come {at_least} or more "
            f"months before {later.name} ({later.year}). Check which is which."
        )
    return apart


def for_each_survey(sources: Sources, job: Callable[[Survey], T]) -> Outcome[T]:
    """Failures are reported beside the results; with no result at all, they are raised."""
    attempts = [attempt for done in _run(_each(sources), job) for attempt in done]
    errors = [(name, error) for name, _, error in attempts if isinstance(error, FertlibError)]
    if len(attempts) == len(errors) == 1:
        raise errors[0][1]
    failures = [str(error) if name in str(error) else f"{name}: {error}" for name, error in errors]
    done = [(name, path, got) for name, path, got in attempts if not isinstance(got, FertlibError)]
    if not done:
        raise errors[0][1].__class__("\n".join(failures))
    names = _distinct([name for name, _, _ in done], [path for _, path, _ in done])
    return Outcome({name: got for name, (_, _, got) in zip(names, done, strict=True)}, failures)


_Attempt: TypeAlias = tuple[str, str, T | FertlibError]  # name, path, result


def _run(sources: list[Source], job: Callable[[Survey], T]) -> Iterable[list[_Attempt[T]]]:
    def attempt(source: Source) -> list[_Attempt[T]]:
        path = _path(source)
        try:
            stack = _stack(source)
        except FertlibError as error:
            return [(Path(path).name, path, error)]
        return [
            (found.name, path, _result_or_error(job, found))
            if isinstance(found, Survey)
            else (name if len(stack) > 1 else Path(path).name, path, found)
            for name, found in stack.items()
        ]

    if len(sources) == 1 or not any(map(_path, sources)):
        return map(attempt, sources)
    from tqdm import tqdm

    # Threads, since NumPy and file reads release the lock, and processes would make every
    # Windows user guard their script with `if __name__ == "__main__"`.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_AT_ONCE))
    try:
        # Each in a copy of this context, so that a quiet run is quiet in its threads too.
        started = [pool.submit(copy_context().run, attempt, source) for source in sources]
        finished = (future.result() for future in started)
        return list(tqdm(finished, total=len(sources), unit="file", leave=False, disable=None))
    finally:
        pool.shutdown(cancel_futures=True)


def _result_or_error(job: Callable[[Survey], T], survey: Survey) -> T | FertlibError:
    try:
        return job(survey)
    except FertlibError as error:
        return error


def _each(sources: Sources) -> list[Source]:
    given: list[Any] = list(sources) if isinstance(sources, list | tuple) else [sources]
    if not given or not all(
        isinstance(one, Survey | File | str | os.PathLike | pd.DataFrame) for one in given
    ):
        raise FertlibError(
            "Give a survey, a file's path, or a list of them. A survey comes from read_survey, "
            "or is a simulation's .survey."
        )
    return given


def _path(source: Source) -> str:
    path = source.path if isinstance(source, File) else source
    return os.fspath(path) if isinstance(path, str | os.PathLike) else ""


def _distinct(names: list[str], paths: list[str]) -> list[str]:
    """Surveys that share a name are told apart by their paths, or else by number."""
    for tags in (paths, [str(position + 1) for position in range(len(names))]):
        repeats = Counter(names)
        names = [
            f"{name} ({legible(tag)})" if repeats[name] > 1 and tag else name
            for name, tag in zip(names, tags, strict=True)
        ]
    return names
