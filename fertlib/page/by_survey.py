"""For tables and figures that hold one survey each."""

from collections.abc import Iterator, Sequence

import pandas as pd

from fertlib.survey.record import Survey


def each_survey(
    tidy: pd.DataFrame, surveys: Sequence[Survey]
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """A stem for file names, the survey's name, and its rows.

    Stems go by position in `surveys`, so one that a table lacks does not renumber the others.
    """
    for number, survey in enumerate(surveys, 1):
        if len(rows := tidy[tidy["survey"] == survey.name]):
            yield f"survey_{number}" if len(surveys) > 1 else "survey", survey.name, rows
