"""Matching each survey with an earlier one of the same population."""

from collections.abc import Mapping
from typing import Any

from fertlib.errors import MissingDataError
from fertlib.page.surveys import Paths, load_earlier, simulation
from fertlib.survey.record import Survey


def with_earlier(
    surveys: list[Survey],
    earlier: Paths,
    survey: Paths,
    reading: Mapping[str, Any] | None = None,
    *,
    panel: bool = False,
) -> list[tuple[Survey, Survey]]:
    """The `surveys` read from `survey`, each with the one in the same place in `earlier`."""
    if panel and not (survey or earlier):
        waves = simulation("panel")
        assert waves.earlier is not None
        return [(waves.survey, waves.earlier)]
    before = load_earlier(earlier, survey, reading)
    if not before:
        raise MissingDataError(
            "This part needs an earlier survey of the same population. Set 'earlier' to its file."
        )
    # A file that was left out would shift the rest onto another country's survey.
    files = [len(paths) if isinstance(paths, list | tuple) else 1 for paths in (survey, earlier)]
    if len(before) != len(surveys) or max(files) > len(surveys):
        raise MissingDataError(
            f"The surveys that can be used ({len(surveys)}) cannot be matched with the earlier "
            f"ones ({len(before)}). Give one usable earlier survey for each, in the same order."
        )
    return list(zip(surveys, before, strict=True))
