"""Zohry (1995): everything follows from the 1994 paper's rates and two crude birth rates."""

from collections.abc import Iterator

from fertlib.equations import Values, supply_demand
from fertlib.equations import excess_births as eq
from fertlib.papers.audits.supply_demand import (
    CHANGE,
    EGYPT,
    RATES,
    YEARS,
    check_countries,
    check_index_change,
)
from fertlib.papers.catalog import PAPERS
from fertlib.papers.ledger import DIFFERS, INPUT, Finding, Ledger
from fertlib.papers.printed import Figure, read_tables
from fertlib.papers.rounding import evaluate, exact
from fertlib.wording import listed


def check(ledger: Ledger, effectiveness: float = supply_demand.EFFECTIVENESS) -> None:
    trend, countries = ledger.tables["1"], ledger.tables["2"]
    check_countries(ledger, countries)
    _check_borrowed(ledger)
    _check_trend(ledger, effectiveness)
    for year in YEARS:
        for column in RATES:
            ledger.repeats(countries[f"Egypt ({year})", column], trend[year, column])
        _check_crude_rates(ledger, year)
        _check_excess_births(ledger, year)
    ledger.cautions["3"] = (
        "Excess births are recomputed by equation 9 as printed; the fault is the equation's, "
        "not the table's"
    )
    ledger.reference("countries_table", "Country")
    last_year = exact(float(ledger.tables["3"].rows[-1]))
    ledger.recompute_text("last_year", last_year, "The later year of Tables 1 and 3.")


def _rates(ledger: Ledger, *years: str) -> list[Figure]:
    return [ledger.tables["1"][year, column] for year in years for column in RATES]


def _check_borrowed(ledger: Ledger) -> None:
    """The rates for Egypt and for other countries were first printed in the 1994 paper."""
    earlier = read_tables(PAPERS["supply_demand"])
    sources = {
        ledger.tables["1"][year, column]: earlier[number][EGYPT, year]
        for column, number in RATES.items()
        for year in YEARS
    }
    for place, cell in ledger.tables["2"].cells.items():
        if cell.column in RATES:
            sources[cell] = earlier["5"][place]
    for cell, source in sources.items():
        note = f"Zohry (1994) prints {source} in its Table {source.table}."
        ledger.accept([cell], INPUT if cell.overlaps(source) else DIFFERS, note)


def _check_trend(ledger: Ledger, effectiveness: float) -> None:
    table = ledger.tables["1"]
    natural = evaluate(
        lambda tfr, use: supply_demand.natural_fertility(tfr, use / 100, effectiveness),
        table["1980", "Observed"],
        ledger.text["use_1980"],
    )
    ledger.recompute(table["1980", "Natural"], natural, "Equation 3, with the text's use for 1980.")
    for column in RATES:
        before, after, change = table.column(column)
        result = evaluate(supply_demand.percent_change, before, after)
        ledger.recompute(change, result, "From the two rates.")
    check_index_change(ledger, _rates(ledger, *YEARS), table.column("Implementation"))
    for year in YEARS:
        tfr, wanted, _ = _rates(ledger, year)
        unwanted = evaluate(eq.unwanted_fertility, tfr, wanted)
        ledger.recompute(table[year, "Unwanted"], unwanted, "F − WF.")
        percent = evaluate(eq.percent_unwanted, tfr, wanted)
        ledger.recompute_text(f"percent_unwanted_{year}", percent, "(F − WF) / F, from Table 1.")


def _unwanted_cbr(cbr: Values, tfr: Values, wanted: Values) -> Values:
    return eq.unwanted_cbr(cbr, eq.wanted_cbr(cbr, tfr, wanted))


def _check_crude_rates(ledger: Ledger, year: str) -> None:
    cbr, wanted_cbr, unwanted_cbr, _, share = ledger.tables["3"].row(year)
    rates = _rates(ledger, year)[:2]
    ledger.accept([cbr], INPUT, "From vital statistics.")
    ledger.recompute(wanted_cbr, evaluate(eq.wanted_cbr, cbr, *rates), "Equation 7.")
    ledger.recompute(unwanted_cbr, evaluate(_unwanted_cbr, cbr, *rates), "Equation 8.")
    ledger.recompute(share, evaluate(eq.percent_unwanted, *rates), "(F − WF) / F, from Table 1.")


def _check_excess_births(ledger: Ledger, year: str) -> None:
    """Equation 9 as printed multiplies by the year's births, which Table 3 implies."""
    _, _, rate, excess, share = ledger.tables["3"].row(year)
    as_printed = evaluate(lambda r, e, s: eq.excess_births(r, 100 * e / s), rate, excess, share)
    ledger.recompute(
        excess,
        as_printed,
        "Equation 9 as printed, with the births that Table 3 implies. The fault is the equation's: "
        f"the printed figure follows from a population of {_millions(ledger, year):.1f} million.",
    )


def _millions(ledger: Ledger, year: str) -> float:
    _, _, rate, excess, _ = ledger.tables["3"].row(year)
    return eq.implied_population(excess.value, rate.value) / 1e6


def findings(ledger: Ledger) -> Iterator[Finding]:
    trend, births = ledger.tables["1"], ledger.tables["3"]
    if faults := ledger.faults(births.column("Excess births")):
        first = faults[0]
        populations = listed(f"{_millions(ledger, c.row):.1f} million in {c.row}" for c in faults)
        yield Finding(
            faults,
            "Equation 9 multiplies the unwanted birth rate by the year's births, which gives about "
            f"{round(ledger.recomputed(first), -3):,.0f} excess births in {first.row}, not the "
            f"printed {first.value:,.0f}. It should multiply by the population, as Table 3 "
            f"evidently did: its figures imply {populations}.",
        )
    if faults := ledger.text_faults("cbr_1980"):
        cbr, printed = births.row("1980")[:2]
        tfr, wanted, _ = _rates(ledger, "1980")
        from_text = eq.wanted_cbr(faults[0].value, tfr.value, wanted.value)
        yield Finding(
            faults,
            f"The crude birth rate for 1980 is {faults[0]} in the text and {cbr} in Table 3. The "
            f"table's was the one used: it gives a wanted rate of {ledger.corrected(printed)}, and "
            f"the text's would give {from_text:.1f}.",
        )
    if faults := ledger.text_faults("percent_unwanted_1991"):
        yield Finding(
            faults,
            f"The text puts unwanted fertility at {faults[0]}% of the TFR in 1991; "
            f"Table 1 gives {ledger.corrected(faults[0])}%.",
            minor=True,
        )
    if faults := ledger.faults([trend[CHANGE, "Wanted"]]):
        yield Finding(
            faults,
            f"In the copy we have, Table 1's change in wanted fertility reads {faults[0]}%; "
            f"wanted fertility fell, and the change is {ledger.corrected(faults[0])}%.",
            minor=True,
        )
    if faults := ledger.faults([trend[CHANGE, "Implementation"]]):
        yield Finding(
            faults,
            f"Table 1's rise of {faults[0]}% in the index of implementation comes from rounded "
            f"indices, as in the 1994 paper; the rates give {ledger.corrected(faults[0])}%.",
        )
    names = {
        ledger.text["countries_table"]: "the text cites Table {} for Table {}",
        ledger.text["last_year"]: "it twice gives the later year as {} for {}",
    }
    yield from ledger.small_slips(names)
