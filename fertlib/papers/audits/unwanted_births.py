"""Casterline and El-Zeini (2006): the estimates need microdata; what is made of them does not."""

from collections.abc import Iterator

import numpy as np

from fertlib.equations import Values
from fertlib.equations import unwanted_births as eq
from fertlib.equations.supply_demand import percent_change
from fertlib.papers.ledger import INPUT, NEEDS_MICRODATA, Finding, Ledger
from fertlib.papers.printed import Figure
from fertlib.papers.rounding import (
    Rounded,
    count_above,
    difference,
    evaluate,
    exact,
    largest,
    ratio,
    size,
    smallest,
)
from fertlib.wording import listed

OLDER, PROSPECTIVE = ("Retrospective", "Ideal"), "Prospective"
# The column that each cited table would have, and what the text says it holds.
_REFERENCES = {
    "trend_table": ("Error from trends", "errors from trends"),
    "births_table": ("Births in the period", "women by their number of births"),
    "missing_table": ("No preference", "missing preferences"),
    "two_survey_table": ("Two surveys", "two-survey estimates"),
}


def check(ledger: Ledger) -> None:
    for table in ledger.tables.values():
        ledger.accept(table.cells.values(), NEEDS_MICRODATA, "From the survey's records.")
    ledger.accept(ledger.tables["1"].column("Births"), INPUT, "The size of the sample.")
    for survey in ledger.tables["1"].rows:
        _check_repeats(ledger, survey)
    for row in ledger.tables["3"].rows:
        _check_sampling_error(ledger, *ledger.tables["3"].row(row))
    _check_percents(ledger)
    _check_rates(ledger)
    _check_precision(ledger)
    _check_example(ledger)
    _check_algebra(ledger)
    for key, (column, _) in _REFERENCES.items():
        ledger.reference(key, column)


def _check_repeats(ledger: Ledger, survey: str) -> None:
    first, second, third, fourth = ledger.tables.values()
    ledger.repeats(second[survey, "Ideal"], first[survey, "Ideal"])
    ledger.repeats(second[survey, "Prospective by order"], first[survey, PROSPECTIVE])
    ledger.repeats(fourth[survey, "Percent unwanted"], first[survey, PROSPECTIVE])
    for estimator in (*OLDER, PROSPECTIVE):
        ledger.repeats(third[f"{survey}, {estimator}", "Estimate"], first[survey, estimator])


def _check_sampling_error(
    ledger: Ledger, estimate: Figure, se: Figure, lower: Figure, upper: Figure, variation: Figure
) -> None:
    low = evaluate(lambda *inputs: eq.normal_interval(*inputs)[0], estimate, se)
    high = evaluate(lambda *inputs: eq.normal_interval(*inputs)[1], estimate, se)
    ledger.recompute(lower, low, "The estimate less 1.96 standard errors.")
    ledger.recompute(upper, high, "The estimate plus 1.96 standard errors.")
    note = "Standard error over the estimate; the authors divide by the unprinted bootstrap mean."
    ledger.recompute(variation, evaluate(eq.coefficient_of_variation, estimate, se), note)


def _pairs(ledger: Ledger, number: str, first: str, second: str) -> list[tuple[Figure, Figure]]:
    table = ledger.tables[number]
    return list(zip(table.column(first), table.column(second), strict=True))


def _check_percents(ledger: Ledger) -> None:
    table, note = ledger.tables["1"], "From Table 1."
    leads = (
        difference(table[survey, PROSPECTIVE], largest(table[survey, name] for name in OLDER))
        for survey in table.rows
    )
    ledger.recompute_text("prospective_highest", count_above(leads), note)
    excess = [evaluate(percent_change, *pair) for pair in _pairs(ledger, "1", "Ideal", PROSPECTIVE)]
    ledger.recompute_text("smallest_excess", smallest(excess), note)
    ledger.recompute_text("largest_excess", largest(excess), note)

    note = "From Table 2."
    variants = _pairs(ledger, "2", "Prospective by order", "Prospective by age")
    gaps = [difference(*pair) for pair in variants]
    ledger.recompute_text("variants_differ", count_above(map(size, gaps), 3, or_at=True), note)
    ledger.recompute_text("variants_far", count_above(gaps, 6), note)


def _check_rates(ledger: Ledger) -> None:
    pairs = _pairs(ledger, "2", "Unwanted TFR (prospective)", "Unwanted TFR (ideal)")
    excess, ratios = [difference(*pair) for pair in pairs], [ratio(*pair) for pair in pairs]
    results = {
        "tfr_higher": count_above(excess),
        "smallest_tfr_excess": smallest(excess),
        "largest_tfr_excess": largest(excess),
        "smallest_tfr_ratio": smallest(ratios),
        "largest_tfr_ratio": largest(ratios),
        "ratio_over": count_above(ratios, 1.2),
    }
    for key, result in results.items():
        ledger.recompute_text(key, result, "From Table 2.")


def _check_precision(ledger: Ledger) -> None:
    table = ledger.tables["3"]
    wider, clear, overlapping = [], [], []
    for survey in ledger.tables["1"].rows:
        new, new_se, new_lower, *_ = table.row(f"{survey}, {PROSPECTIVE}")
        older = [table.row(f"{survey}, {name}") for name in OLDER]
        wider.append(difference(new_se, largest(se for _, se, *_ in older)))
        for old, se, _, upper, _ in older:
            clear.append(evaluate(_lower_limit_of_difference, new, old, new_se, se))
            if upper.value > new_lower.value:
                overlapping.append(old.row)
    ledger.recompute_text("least_precise", count_above(wider), "From Table 3.")
    note = (
        "From Table 3, treating each two estimates as independent. The printed intervals overlap "
        f"for: {listed(overlapping)}."
    )
    ledger.recompute_text("significant", count_above(clear), note)


def _lower_limit_of_difference(new: Values, old: Values, new_se: Values, se: Values) -> Values:
    return eq.normal_interval(new - old, np.hypot(new_se, se))[0]


def _check_example(ledger: Ledger) -> None:
    no_more, stopped, had_birth, ideal, failed_ideal, failed = (
        ledger.text[f"example_{name}"]
        for name in ("no_more", "stopped", "had_birth", "ideal", "failed_ideal", "failed")
    )
    share = evaluate(lambda *cohort: 100 * eq.unwanted_share(*cohort), no_more, stopped, had_birth)
    results: dict[str, tuple[Rounded, str]] = {
        "prospective": (share, "Equation 1."),
        "want_more": (evaluate(lambda n: 100 - n, no_more), "100 − N."),
        "failed_ideal": (evaluate(lambda u, b: u * b / 100, ideal, had_birth), "That share of B."),
        "failure_rate": (evaluate(lambda f, n: 100 * f / n, failed_ideal, no_more), "That over N."),
        "failed": (difference(no_more, stopped), "N − v."),
        "gap": (difference(failed, failed_ideal), "The gap between the two figures before."),
        "window": (exact(ledger.text["window"].value), "As section IV gives it."),
    }
    for key, (result, note) in results.items():
        ledger.recompute_text(f"example_{key}", result, note)


def _check_algebra(ledger: Ledger) -> None:
    """Section VII's simplified adjustments, against equations 7a and 7b on a grid of cohorts."""
    shares = np.linspace(0.1, 1, 4)
    no_more, stopped, had_birth, shift = np.meshgrid(shares, shares, shares, [-0.1, 0.03, 0.2])
    plain = eq.unwanted_share(no_more, stopped, had_birth)
    two = eq.two_survey_trend(no_more, stopped, had_birth, shift) - plain
    one = eq.one_survey_trend(no_more, stopped, had_birth, shift) - plain
    all_had_birth = had_birth == 1
    holds = {
        "adjustment_7a": np.isclose(two, shift / 2 * (2 - had_birth) / had_birth),
        "adjustment_7b": np.isclose(one, -shift / 2),
        "adjustment_order": np.where(all_had_birth, np.isclose(two, -one), abs(two) > abs(one)),
    }
    for key, cases in holds.items():
        ledger.statement(key, bool(cases.all()), f"True for {cases.sum()} of {cases.size} cohorts.")


def findings(ledger: Ledger) -> Iterator[Finding]:
    cited = {ledger.text[key]: subject for key, (_, subject) in _REFERENCES.items()}
    absent = [figure for figure in ledger.faults(cited) if np.isnan(ledger.recomputed(figure))]
    if absent:
        tables = listed(f"{cited[figure]} (as Table {figure})" for figure in absent)
        yield Finding(
            absent,
            f"The appendices cite tables of {tables}. The copy we have holds none of them, so what "
            "is said of them cannot be checked; the numbers may be those of an earlier draft.",
            minor=True,
        )
    if faults := ledger.faults(ledger.tables["3"].column("Estimate")):
        pairs = "; ".join(
            f"{cell} against {ledger.corrected(cell)} for {cell.row}" for cell in faults
        )
        yield Finding(
            faults,
            f"Table 3's estimates depart slightly from Table 1's: {pairs}. No conclusion turns "
            "on this.",
            minor=True,
        )
    example = ledger.text["example_prospective"]
    if example.text != ledger.corrected(example) and not ledger.faults([example]):
        yield Finding(
            [example],
            f"The worked example for Egypt prints {example}% unwanted, and its own whole percents "
            f"give {ledger.corrected(example)}%. This is no error: the gap is within rounding.",
        )
    names = {
        ledger.text["trend_table"]: "the conclusion cites Table {} for Table {}",
        ledger.text["example_window"]: "note 6 gives the example {} months, and section IV {}",
    }
    yield from ledger.small_slips(names)
