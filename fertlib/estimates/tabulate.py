"""From an estimator of one domain to a tidy table of every survey and group."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.domain import Domain, Row
from fertlib.estimates.histories import split
from fertlib.estimates.options import Names, column_names
from fertlib.estimates.premises import Premises, flag_of_coverage
from fertlib.estimates.remarks import Remarks
from fertlib.estimates.replication import Design, one_thread_for_products
from fertlib.estimates.sampling import Sampling
from fertlib.estimates.sources import Sources, for_each_survey, one_survey
from fertlib.survey.record import Survey

Estimator: TypeAlias = Callable[[Domain], Iterable[Row]]
Column: TypeAlias = Callable[[Survey, str], pd.Series]  # the groups that a name of `by` stands for
_Groups: TypeAlias = Callable[[Survey], list[pd.Series]]
Labels: TypeAlias = tuple[str, ...]  # of a group

VALUE_COLUMNS = ("measure", "estimate", "se", "low", "high", "n", "flag")
_FLAG_WARNINGS = {
    flags.TOO_FEW: "Estimates that rest on too few cases to publish",
    flags.FEW: "Estimates that rest on few cases",
    flags.NOT_ESTIMABLE: "Estimates left blank because the data cannot give them",
    flags.NO_ERROR: "Estimates with no sampling error, as they do not vary between clusters",
}


class WithDetails(list[str]):
    """A `by` that asks for more columns: `replicates`, or `women` and `weighted_women`.

    Every indicator hands its `by` to `tabulate`, so none of them has to know of these.
    """

    def __init__(self, names: Iterable[str], *columns: str, taken: tuple[str, ...] = ()) -> None:
        super().__init__(names)
        self.columns, self.taken = columns, taken  # `taken` are the columns that the caller adds


class _Result(NamedTuple):
    rows: list[tuple[Labels, Row]]  # with each row's group
    remarks: Remarks
    date: float  # of fieldwork, as a decimal year
    country: str


def tabulate(
    sources: Sources,
    estimator: Estimator,
    by: Names,
    sampling: Sampling,
    dimensions: tuple[str, ...] = (),
    earlier: Sources | None = None,
    column: Column = lambda survey, name: survey.column(name),
) -> pd.DataFrame:
    """`attrs` holds the `notes` on method, the `skipped` surveys' messages, and the `dates` and
    `countries` of the others."""
    names = column_names(by)
    details, added = (by.columns, by.taken) if isinstance(by, WithDetails) else ((), ())
    first = None if earlier is None else one_survey(earlier, "The earlier survey")

    def groups(one: Survey) -> list[pd.Series]:
        return [column(one, name) for name in names]

    with one_thread_for_products():
        outcome = for_each_survey(
            sources, lambda one: _estimate(one, estimator, groups, sampling, first, details)
        )
    outcome.warn_of_failures()
    records, notes = [], []
    taken = ("survey", *dimensions, *VALUE_COLUMNS, *details)
    for survey, (rows, remarks, *_) in outcome.results.items():
        notes += remarks.told(survey)
        records += [(survey, *group, *map(row.get, taken[1:])) for group, row in rows]
    headings = [f"by_{name}" if name in taken + added else name for name in names]
    columns = zip(["survey", *headings, *taken[1:]], zip(*records, strict=True), strict=True)
    table = pd.DataFrame(
        {name: _dimension(cells) if name in dimensions else list(cells) for name, cells in columns}
    )
    table.attrs = {
        "notes": notes,
        "skipped": outcome.failures,
        "dates": {survey: result.date for survey, result in outcome.results.items()},
        "countries": {survey: result.country for survey, result in outcome.results.items()},
    }
    return table


def _estimate(
    survey: Survey,
    estimator: Estimator,
    by: _Groups,
    sampling: Sampling,
    earlier: Survey | None,
    details: tuple[str, ...],
) -> _Result:
    remarks, rows, flagged = Remarks(), [], Counter[str]()
    premises = Premises([survey] if earlier is None else [survey, earlier])
    domains = _domains(survey, by, sampling, remarks)
    if earlier is not None:
        domains = _paired(domains, _domains(earlier, by, sampling, remarks, stream=1), remarks)
    for group, domain in domains:
        own, found = domain.remarks, []
        if domain.included.any():
            # Empty cells give NaN, which `Domain.row` flags.
            with np.errstate(divide="ignore", invalid="ignore"):
                found = list(estimator(domain))
            premises.apply(found, own)
        else:
            own.warn("A group whose women all have a weight of 0 is left out")
        remarks.gather(own)
        rows += [(group, row) for row in _with_details(found, domain, details)]
        for flag, times in Counter(row["flag"] for row in found).items():
            if not (own.explained and flags.NOT_ESTIMABLE in flag):
                flagged.update(dict.fromkeys(flag.split(flags.SEPARATOR), times))
    if not rows:
        raise FertlibError(f"{survey.name} has no women in the periods asked for. Choose others.")
    if earlier is not None and (mark := flag_of_coverage(survey, earlier, domain.grouping)):
        for _, row in rows:
            row["flag"] += flags.SEPARATOR * bool(row["flag"]) + mark
    for flag, meaning in _FLAG_WARNINGS.items():
        if flagged[flag]:
            remarks.warn(f"{meaning}: {flagged[flag]} of {len(rows)}, flagged '{flag}'")
    return _Result(
        rows, remarks, round(1900 + (survey.mean_interview - 0.5) / 12, 3), survey.country
    )


def _with_details(rows: list[Row], domain: Domain, details: tuple[str, ...]) -> Iterator[Row]:
    sizes = {"women": domain.count_women(), "weighted_women": domain.women["weight"].sum()}
    for row in rows:
        replicates = row.pop("replicates")
        if "replicates" in details:
            row["replicates"] = replicates()
        yield row | sizes if "women" in details else row


_Domains: TypeAlias = Iterator[tuple[Labels, Domain]]


def _domains(
    survey: Survey, by: _Groups, sampling: Sampling, remarks: Remarks, stream: int = 0
) -> _Domains:
    design = Design(survey, sampling, stream)
    lone = np.count_nonzero(design.sizes == 1)
    if lone and sampling.variance != "none":
        remarks.warn(
            f"{survey.name}: {lone} of {len(design.sizes)} strata "
            f"{'has' if lone == 1 else 'have'} a single cluster, which adds nothing to the "
            f"standard errors{' of percents and means' if sampling.variance == 'dhs' else ''}"
        )
    columns = by(survey)
    grouping = tuple(dict.fromkeys(str(column.name) for column in columns))
    return (
        (group, Domain(histories, design, Remarks(group), grouping))
        for group, histories in split(survey, columns)
    )


def _paired(later: _Domains, earlier: _Domains, remarks: Remarks) -> _Domains:
    """Give each group its match, by label, in the earlier survey."""
    exact = dict(earlier)
    alike = {folded(group): domain for group, domain in exact.items()}
    unmatched, matched = [], False
    for group, domain in later:
        domain.earlier = exact.get(group) or alike.get(folded(group))
        if domain.earlier is None:
            unmatched.append(" × ".join(group))
        else:
            matched, domain.earlier.remarks = True, domain.remarks
            yield group, domain
    problem = f"The earlier survey has no group labelled {'; '.join(unmatched)}"
    if not matched:
        raise FertlibError(f"{problem}. Give the groups the same labels in both files.")
    if unmatched:
        remarks.warn(f"{problem}, so that is left out")


def folded(group: Labels) -> Labels:
    return tuple(label.strip().casefold() for label in group)


def _dimension(cells: tuple[object, ...]) -> pd.Series:
    """Whole numbers stay whole beside empty cells."""
    whole = all(cell is None or isinstance(cell, int) for cell in set(cells))
    return pd.Series(cells, dtype="Int64" if whole else object)
