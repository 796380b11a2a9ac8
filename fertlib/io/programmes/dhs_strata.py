"""The surveys whose strata are not `v022`, from the DHS Program's own table.

In `data/dhs_strata.csv` the last row that fits a survey's `v000` and year decides. A row with no
strata marks a malaria, AIDS or interim survey that shares a listed code and is not covered.
"""

import csv
from collections.abc import Iterator

from fertlib.io.decoding.date_counts import median_year
from fertlib.io.files.table import Table
from fertlib.io.groups import ranks
from fertlib.io.raw_survey import RawSurvey
from fertlib.resources import DATA
from fertlib.survey import doubts

_COPIES = {"v024": "v101", "v101": "v024", "v025": "v102", "v102": "v025"}


def _rows() -> Iterator[dict[str, str]]:
    with (DATA / "dhs_strata.csv").open(encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file)


def columns() -> set[str]:
    return {column for row in _rows() for column in row["strata"].split()}


def listed_strata(code: str, year: int) -> list[str]:
    """The columns that, crossed, are a survey's strata; none where DHS makes no exception."""
    code = code[:2] if code[2:] in ("0", "1") else code  # phase I mostly has no digit
    fitting = [
        row["strata"].split()
        for row in _rows()
        if code in row["surveys"].split()
        and int(row["first_year"] or year) <= year <= int(row["last_year"] or year)
    ]
    return fitting[-1] if fitting else []


def fill(raw: RawSurvey) -> None:
    listed = listed_strata(raw.country, median_year(raw.women["interview"]))
    if "stratum" in raw.mapping or not listed:
        return
    table, said = raw.table, f"the DHS Program's table of strata for {raw.country}"
    found = [name if _whole(table, name) else _COPIES.get(name, name) for name in listed]
    if lacking := [name for name in found if not _whole(table, name)]:
        raw.doubt(
            f"Strata are {' × '.join(listed)} in {said}, but the file does not have "
            f"{' and '.join(lacking)} for every woman, so the standard errors may differ from the "
            "published ones. Keep those columns, or name the strata with --map stratum=COLUMN.",
            doubts.ASSUMED_DESIGN,
            doubts.DESIGN,
        )
    else:
        raw.stratified_by = found
        raw.notes.append(f"Strata are {' × '.join(found)}, not v022, as in {said}.")


def _whole(table: Table, column: str) -> bool:
    return column in table and bool((ranks(table, column) >= 0).all())
