"""The numerators and denominators of the rates, as rows for a regression."""

import numpy as np
import pandas as pd

from fertlib.estimates import flags
from fertlib.estimates.domain import Domain
from fertlib.estimates.exposure import Window, age_label
from fertlib.estimates.histories import Histories
from fertlib.estimates.measures import Measure
from fertlib.estimates.options import Ages, Names, column_names
from fertlib.estimates.premises import Premises
from fertlib.estimates.remarks import Remarks
from fertlib.estimates.replication import Design
from fertlib.estimates.sampling import Sampling
from fertlib.estimates.sources import Sources, for_each_survey
from fertlib.estimates.timing import MONTHS, Span, Timing
from fertlib.signatures import plain_signature
from fertlib.survey.record import Survey

_DESIGN = ("cluster", "stratum")
_COUNTS = {
    "births": Measure("Births", "the weighted number of births", "births", 1),
    "woman_years": Measure("Woman-years", "the weighted number of woman-years", "woman-years", 1),
    "unweighted_births": Measure("Births, unweighted", "the number of births", "births", 0),
    "unweighted_woman_years": Measure(
        "Woman-years, unweighted", "the number of woman-years", "woman-years", 1
    ),
}


@plain_signature
def births_and_exposure(
    surveys: Sources,
    by: Names = None,
    *,
    months: int = MONTHS,
    periods: Names = None,
    ages: Ages = None,
) -> pd.DataFrame:
    """Births and woman-years by age group: the two parts of every fertility rate.

    The rows can go into a Poisson regression, with the logarithm of `woman_years` as the offset.

    Parameters
    ----------
    surveys : Survey, path or list of them
        One survey, or several.
    by : str or list of str, optional
        Columns whose groups are crossed. "cluster" and "stratum" give the sample's design, numbered
        from 0 in each survey, so that a regression can have clustered errors.
    months : int, default 36
        The window, in months before the month of interview.
    periods : str or list of str, optional
        Calendar years such as "2005-2009", in place of `months`.
    ages : str, optional
        Whole five-year groups, such as "15-44". The default is 15-49, as far as it was surveyed.

    Returns
    -------
    pandas.DataFrame
        A row for each survey, group, `period` (if given) and `age` in which some time was lived.
        `births` and `woman_years` are weighted, on the scale of the survey's weights. In a sample
        of ever-married women, `woman_years` includes the all-women factors. `unweighted_births`
        and `unweighted_woman_years` count the sample itself. `flag` names any doubt about the file
        or the period, but not a lack of cases, since the rows are meant to be pooled.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> rows = fertlib.births_and_exposure(survey)
    >>> print(f"TFR {5 * (rows.births / rows.woman_years).sum():.2f}")
    TFR 4.30
    """
    timing, names = Timing(months, ages, periods), column_names(by)
    dimensions = [*timing.dimensions, "age"]
    taken = ("survey", *dimensions, *_COUNTS, "flag", "woman")

    def counted(survey: Survey) -> tuple[pd.DataFrame, Remarks]:
        columns = [survey.women[name] if name in _DESIGN else survey.column(name) for name in names]
        grouping = tuple(str(column.name) for column in columns if column.name not in _DESIGN)
        domain = Domain(Histories(survey), Design(survey, Sampling("none")), Remarks(), grouping)
        groups = {f"by_{n}" if n in taken else n: c for n, c in zip(names, columns, strict=True)}
        parts = [_summed(span, window, groups) for span, window in timing.windows(domain)]
        return pd.concat(parts)[[*groups, *dimensions, *_COUNTS, "flag"]], domain.remarks

    outcome, notes = for_each_survey(surveys, counted), []
    outcome.warn_of_failures()
    for name, (_, remarks) in outcome.results.items():
        notes += remarks.told(name)
    tables = {name: table for name, (table, _) in outcome.results.items()}
    table = pd.concat(tables, names=["survey"]).reset_index("survey").reset_index(drop=True)
    table.attrs = {"notes": notes, "skipped": outcome.failures, "window": timing.words}
    table.attrs["measures"] = {
        name: measure._asdict() | {"dimensions": dimensions} for name, measure in _COUNTS.items()
    }
    return table


def _summed(span: Span, window: Window, groups: dict[str, pd.Series]) -> pd.DataFrame:
    entries = window.entries()
    woman = entries.pop("woman")
    frame = pd.DataFrame(
        {name: column.array.take(woman) for name, column in groups.items()} | entries
    )
    sums = frame.groupby([*groups, "age"], observed=True).sum().reset_index()
    sums = sums[sums["woman_years"] > 0]
    # The flags that the rate at each age would get. Clustered errors rest on the design, too.
    rates = [
        {"measure": "asfr", "age": age_label(age), "se": 0.0, "flag": flags.merged(cut, span.flag)}
        for age, cut in zip(window.ages, span.truncation(window), strict=True)
    ]
    Premises([window.domain.survey]).apply(rates, window.domain.remarks)
    age, flag = (np.array([rate[key] for rate in rates])[sums["age"]] for key in ("age", "flag"))
    # As text, since a formula makes a column for each category, even one that has no rows.
    labels = {name: str for name in groups if name not in _DESIGN}
    return sums.astype(labels).assign(period=span.label, age=age, flag=flag)
