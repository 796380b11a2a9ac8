"""The `survey`, `surveys` and `earlier` parameters: reading them, and saying what was read."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

from fertlib.errors import (
    FertlibError,
    FertlibWarning,
    MissingDataError,
    did_you_mean,
    quietly,
    warn,
)
from fertlib.estimates.options import Names, column_names
from fertlib.estimates.sources import File, Sources, for_each_survey
from fertlib.io import read_survey
from fertlib.notebook import handover
from fertlib.notebook.outputs import in_report, note, show_html
from fertlib.notebook.summary import show_summary
from fertlib.signatures import plain_signature
from fertlib.simulation import Simulation, simulate
from fertlib.survey.labelled import GROUPINGS
from fertlib.survey.record import Survey

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
LEFT_OUT = "One survey is left out."
SIMULATED_WOMEN = 6_000
_READING = list(inspect.signature(read_survey).parameters)[1:]
_OF_ONE_SURVEY = ("births", "proportions_married", "name")  # so not of the earlier one


class Surveys(list[Survey]):
    """A list of surveys, which any indicator takes."""

    complete = True  # no file or survey was left out, so each has the position it was given in
    listed = False  # they came from a list of surveys
    reading: Mapping[str, Any] | None = None  # None if no file was named

    def grouping(self, by: Names) -> Names:
        """`by`; or None, with a warning, if no survey has those columns."""
        try:
            self.require(by)
        except FertlibError as error:
            warn(f"There are no results by group. {error}")
            return None
        return by

    def require(self, by: Names) -> None:
        names = column_names(by)
        try:
            with quietly():
                for_each_survey(list(self), lambda one: [one.column(name) for name in names])
        except FertlibError as error:
            usual = f"The groupings are {', '.join(GROUPINGS)}, and any column of the file."
            raise type(error)(f"{error} {usual}") from None

    def countries(self) -> dict[str, list[Survey]]:
        """Each country's rounds, oldest first. A survey with no country stands alone."""
        countries: dict[str, list[Survey]] = {s.country or s.name: [] for s in self}
        for survey in sorted(self, key=lambda each: each.mean_interview):
            countries[survey.country or survey.name].append(survey)
        return countries

    def with_earlier(self, earlier: Paths, *, panel: bool = False) -> list[tuple[Survey, Survey]]:
        """Each survey and the one in the same position in `earlier`, as `(later, first)`.

        Without `earlier`, each round of a country in a list is paired with the round before it.
        The simulated survey gets a simulated earlier one, of the same women if `panel`.
        """
        if self.reading is None:
            if earlier:
                raise FertlibError("'earlier' is compared with a later survey. Give 'survey' too.")
            waves = simulation("panel" if panel else "two")
            assert waves.earlier is not None
            return [(waves.survey if panel else self[0], waves.earlier)]
        if not earlier:
            pairs = [
                (later, first)
                for rounds in self.countries().values()
                for first, later in pairwise(rounds)
            ]
            if not pairs and not in_report():
                said = "To run this part, set earlier to an earlier survey of the same population."
                show_html(f"<p>{said}</p>", said, "prose")
            return pairs
        if self.listed:
            raise FertlibError(
                "'earlier' does not go with a list of surveys. Give the list a row for each round, "
                "with the same country."
            )
        before = load_surveys(earlier, reading_of_earlier(self.reading))
        problem = ""
        if not (self.complete and before.complete):
            problem = (
                "No surveys are compared with earlier ones: one was left out, which could shift "
                "the rest onto another population's. Remove it and its partner from the two lists."
            )
        elif len(before) != len(self):
            problem = (
                f"The surveys ({len(self)}) cannot be matched with the earlier ones "
                f"({len(before)}). Give one earlier survey for each, in the same order."
            )
        if problem:
            raise MissingDataError(problem)
        return list(zip(self, before, strict=True))


@plain_signature
def load_surveys(
    survey: Paths,
    reading: Mapping[str, Any] | None = None,
    *,
    surveys: str | os.PathLike[str] | None = None,
    needs: Callable[..., object] | None = None,
) -> Surveys:
    """Read and describe a notebook's surveys, or a simulated survey if none is named.

    Parameters
    ----------
    survey : str, path, list of them, or None
        One survey file or several. If this and `surveys` are None, a survey of 6,000 women is
        simulated, and a note says so.
    reading : dict, default None
        How to read the files: any keywords of `read_survey`, such as `{"births": "bh.sav"}`.
    surveys : str or path, default None
        A list of surveys, as `read_surveys` takes it. Give this or `survey`, but not both.
    needs : function, default None
        An indicator, such as `fertlib.unmet_need`. A survey that cannot give it is left out, with
        a warning. If no survey can give it, an error says what is lacking.

    Returns
    -------
    list of Survey
        Any indicator takes this list. It also has three methods:

        - `grouping(by)` gives `by` back, or None with a warning if no survey has that column.
        - `countries()` gives a dict of each country's rounds, oldest first.
        - `with_earlier(earlier)` gives pairs `(later, first)`. Each survey is paired with the file
          in the same position in `earlier`. If `earlier` is None, each round of a country is paired
          with the round before it.

    Examples
    --------
    >>> import fertlib
    >>> loaded = fertlib.load_surveys(None, needs=fertlib.tfr)  # doctest: +ELLIPSIS
    No survey was given, so this section uses a simulated one...
    >>> len(loaded), loaded.grouping("residence")
    (1, 'residence')
    """
    loaded = read_all(survey, reading, surveys)
    if not (survey or surveys):
        note(
            f"No survey was given, so this section uses a simulated one of {SIMULATED_WOMEN:,} "
            "women. It describes no real country. Set survey to a file to analyse your own."
        )
        return loaded
    for each in loaded:
        show_summary(each)

    def tried(each: Survey) -> Survey:
        if needs:
            with quietly():
                needs(each, variance="none")
        return each

    able = _those_that_can(list(loaded), tried)
    able.complete, able.reading = able.complete and loaded.complete, dict(reading or {})
    able.listed = bool(surveys)
    return able


@cache
def simulation(design: str = "one") -> Simulation:
    """The population behind the default survey, with its truth."""
    return simulate(women=SIMULATED_WOMEN, design=design)


def reading_of_earlier(reading: Mapping[str, Any] | None) -> dict[str, Any]:
    return {key: value for key, value in (reading or {}).items() if key not in _OF_ONE_SURVEY}


def read_all(survey: Paths, reading: Mapping[str, Any] | None, listed: Any = None) -> Surveys:
    """Every survey that can be read, each under a name of its own. `listed` is a list's path."""
    if survey and listed:
        raise FertlibError("Give survey files or a list of surveys, but not both.")
    if not (survey or listed):
        return Surveys([simulation().survey])
    if handed := handover.ask(survey, reading or {}, listed):
        surveys, doubts = handed
        _warn_of(doubts)
        return surveys
    options = dict(reading or {})
    for key in options.keys() - _READING:
        raise FertlibError(
            f"'reading' has no option '{key}'.{did_you_mean(key, _READING)} "
            f"The options are {', '.join(_READING)}."
        )
    if not survey:
        rows = _those_that_can(File.listed(listed, options, must_exist=True), lambda each: each)
        return Surveys(one for rounds in rows.countries().values() for one in rounds)
    paths = [survey] if isinstance(survey, str | os.PathLike) else survey
    if len(paths) > 1 and options.get("births"):
        raise FertlibError(
            "A table of births belongs to one survey file. Give only that one, or make a "
            "list of surveys with a column 'births'."
        )
    return _those_that_can([File(path, options) for path in paths], lambda each: each)


def read_for_kernels(store: handover.Store, key: tuple, request: tuple) -> Surveys:
    """Read once what `read_all` will ask for under `key` in each of a report's kernels."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FertlibWarning)
        surveys = read_all(*request)
    doubts = [str(each.message) for each in caught if each.category is FertlibWarning]
    _warn_of(doubts)
    store.offer((surveys, doubts), *key)
    return surveys


def _warn_of(doubts: Iterable[str]) -> None:
    for doubt in doubts:
        warn(doubt)


def _those_that_can(sources: Sources, job: Callable[[Survey], Survey]) -> Surveys:
    outcome = for_each_survey(sources, job)
    _warn_of(f"{LEFT_OUT} {failure}" for failure in outcome.failures)
    named = outcome.results.items()
    surveys = Surveys(s if s.name == name else replace(s, name=name) for name, s in named)
    surveys.complete = not outcome.failures
    return surveys
