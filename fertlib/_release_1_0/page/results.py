"""A tidy table as a notebook tells it: the whole survey, its groups, and sentences on both."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fertlib._release_1_0.change import Pair
from fertlib._release_1_0.page.tables import table as show_table
from fertlib._release_1_0.page.text import note
from fertlib._release_1_0.plots.dots import publishable, row_names
from fertlib.errors import FertlibError, warn
from fertlib.estimates.flags import TOO_FEW
from fertlib.estimates.options import Names
from fertlib.estimates.tidy import columns_before, gathered
from fertlib.notebook.surveys import Paths, Surveys
from fertlib.resources import NOTEBOOKS
from fertlib.survey.record import Survey
from fertlib.views.saving.data import source as source
from fertlib.views.text import number
from fertlib.views.tidy_table import WHOLE

_MOST_TOLD = 3  # places that get a sentence each


class Results(NamedTuple):
    whole: pd.DataFrame
    groups: pd.DataFrame  # empty if there are none
    table: pd.DataFrame  # each survey, followed by its groups
    drawn: pd.DataFrame  # one survey with its groups, or several without
    source: str  # for captions


def with_groups(
    indicator: Callable[..., pd.DataFrame],
    surveys: Sequence[Survey] | Sequence[Pair],
    by: Names,
    **options: Any,
) -> Results:
    """Estimate for the whole of each survey, and by group where it has the grouping."""
    whole = table = indicator(surveys, **options)
    groups = whole.iloc[:0]
    if by:
        try:
            groups = indicator(surveys, by, **options)
        except FertlibError as error:  # the options are sound, since they gave `whole`
            warn(f"There are no results by group. {error}")
        else:
            table = pd.concat([whole.assign(**{groups.columns[1]: WHOLE}), groups])[groups.columns]
            table = gathered(table, ["survey"])
    drawn = whole if whole["survey"].nunique() > 1 else table
    return Results(whole, groups, table, drawn, source(whole))


def with_earlier(surveys: Surveys, earlier: Paths, *_: Any, panel: bool = False) -> list[Pair]:
    """The other arguments were `survey` and `reading`, which `surveys` now remembers."""
    return [Pair(*pair) for pair in surveys.with_earlier(earlier, panel=panel)]


def example(name: str) -> Path:
    return NOTEBOOKS / "examples" / name


def each_survey(
    tidy: pd.DataFrame, surveys: Sequence[Survey]
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """A stem for file names, the survey's name, and its rows.

    Stems go by position in `surveys`, so one that a table lacks does not renumber the others.
    """
    for position, survey in enumerate(surveys, 1):
        if len(rows := tidy[tidy["survey"] == survey.name]):
            yield f"survey_{position}" if len(surveys) > 1 else "survey", survey.name, rows


def inputs_or_example(inputs: str | Path | None, name: str) -> str | Path:
    """The user's table; or else an example, which is shown so that it can be copied."""
    if inputs:
        return inputs
    note(
        "No `inputs` were given, so this section uses an example. Copy `examples/{name}` "
        "from beside the notebooks, type in your own and set `inputs` to your file.",
        name=name,
    )
    cells = pd.read_csv(example(name), dtype=str, keep_default_na=False, encoding="utf-8")
    # Headings with spaces can wrap, and are read as the same columns.
    shown = cells.rename(columns=lambda heading: heading.replace("_", " "))
    show_table(shown, "inputs_example", "An example of a table of inputs", data=cells)
    return example(name)


@dataclass(frozen=True)
class Estimate:
    """In a sentence, `{x:.1f}` gives "4.7 (95% CI 4.4 to 5.1)"; `{x:.1f%}` adds a percent sign."""

    value: float
    low: float = float("nan")
    high: float = float("nan")
    flag: str = ""

    def __format__(self, spec: str) -> str:
        digits = spec.removesuffix("%")
        if pd.isna(self.value):
            return "not estimable"
        bounded = not pd.isna(self.low)
        interval = f"95% CI {number(self.low, digits)} to {number(self.high, digits)}"
        aside = "; ".join(filter(None, [interval if bounded else "", self.flag]))
        return number(self.value, digits) + spec[len(digits) :] + (aside and f" ({aside})")


def places(tidy: pd.DataFrame, measure: str, called: str) -> Iterator[dict[str, Any]]:
    """The values for a sentence on each place: its `name`, and an `Estimate` for each measure.

    Of many places, only those lowest and highest in `measure` are given. `rank` is then a sentence
    that says so, in which the measure is `called` by its name.
    """
    named = tidy.assign(name=row_names(tidy, columns_before(tidy, "measure", but="model")))
    ranked = publishable(named[named["measure"] == measure])
    ranks = [""] * len(ranked)
    if len(ranked) > _MOST_TOLD:
        ranks = [
            f"That {called} is the {end} of the {len(ranked)}." for end in ("lowest", "highest")
        ]
        ranked = ranked.sort_values("estimate", kind="stable").iloc[[0, -1]]
    for name, rank in zip(ranked["name"], ranks, strict=True):
        rows = named[named["name"] == name].to_dict("records")
        yield {"name": name, "rank": rank, **{row["measure"]: _estimate(row) for row in rows}}


def spread(tidy: pd.DataFrame, measure: str, spec: str) -> str:
    """Such as "from 1.2 for A to 3.4 for B"; empty unless two places can be compared."""
    rows = tidy[tidy["measure"] == measure]
    rows = publishable(rows.assign(name=row_names(rows))).sort_values("estimate", kind="stable")
    if len(rows) < 2:
        return ""
    ends = rows.iloc[[0, -1]].to_dict("records")
    low, high = (f"{_estimate(end):{spec}} for {end['name']}" for end in ends)
    overlap = "low" in rows and ends[0]["high"] >= ends[1]["low"]
    return f"from {low} to {high}{', though the two intervals overlap' if overlap else ''}"


def _estimate(row: Any) -> Estimate:
    if TOO_FEW in row.get("flag", ""):
        return Estimate(float("nan"))
    return Estimate(row["estimate"], **{k: row[k] for k in ("low", "high", "flag") if k in row})
