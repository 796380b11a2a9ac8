"""From a file or a DataFrame to `Survey` records, in steps that can each be called alone.

open_tables → recognize → unstack → map_codes → validate → examine → build
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean, warn
from fertlib.io.build import build
from fertlib.io.checks.completeness import SEX_COLUMNS, examine, leave_out_men
from fertlib.io.checks.factors import use_proportions
from fertlib.io.checks.kind_of_sample import SAMPLES
from fertlib.io.decoding import vocabulary
from fertlib.io.files.opening import open_table
from fertlib.io.files.table import Table
from fertlib.io.mapping import map_codes
from fertlib.io.own_codes import entries_of, recodes_of
from fertlib.io.own_codes.written import Entry
from fertlib.io.proportions_married import read_proportions_married
from fertlib.io.raw_survey import Layout, RawSurvey, Tables
from fertlib.io.recognition import recognize, unstack, without_empty_rows
from fertlib.io.typed.table import Input
from fertlib.io.validation import validate
from fertlib.signatures import plain_signature
from fertlib.survey.record import Survey
from fertlib.wording import legible


@plain_signature
def read_survey(
    source: Input,
    *,
    births: Input | None = None,
    mapping: Mapping[str, Any] | None = None,
    proportions_married: Input | Mapping[Any, float] | None = None,
    name: str | None = None,
    codes: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    drop_impossible: bool = False,
    sample: str | None = None,
) -> Survey | list[Survey]:
    """Read a survey of women. A file that stacks several surveys gives a list of them.

    It reads DHS individual recodes, IPUMS-DHS extracts, MICS, the World Fertility Survey, and any
    other survey as two tables, of women and of births. The format and the programme are
    recognized from the content.

    Parameters
    ----------
    source : str, path or DataFrame
        The women: a Stata, SPSS, SAS, CSV, Excel, Parquet or flat file, which may be zipped.
    births : str, path or DataFrame, optional
        The table of births, where they are listed apart from the women. By default they are
        taken from `source`, or from MICS's `bh` file beside it.
    mapping : dict, optional
        Which column holds what, such as `{"weight": "wt"}`. A programme's own name restores that
        name (`{"v008": "doi"}`), and an empty text leaves a variable out (`{"ideal": ""}`).
        A column's codes may follow it: `{"using": "v635: 1-20=yes; 88=no"}`, or
        `{"using": {"column": "v635", "codes": {range(1, 21): "yes", 88: "no"}}}`.
        The default is the programme's own names and codes.
    proportions_married : str, path, DataFrame or dict, optional
        For a sample of ever-married women, the proportion (0 to 1) of all women who have ever
        married at each age in years, or in each age group: `{15: 0.04, "25-29": 0.86, …}`.
        The default is the file's own all-women factors.
    name : str, optional
        What results call the survey. The default is the file's name without its ending.
    codes : str or path, optional
        A file that says the same as `mapping`, as `fertlib check FILE --draft` writes it. Where
        both name a variable, `mapping` is used. The default is none.
    encoding : str, optional
        The encoding of the file's text, such as "cp1250". By default it is guessed.
    drop_impossible : bool, default False
        An impossible record, such as a birth after the interview, stops the reading. Give True
        to leave out those women instead, up to a fifth of the sample. Estimates are then flagged.
    sample : {"all", "ever-married"}, optional
        Which women the survey asked. The default is what the file says or, if it says nothing,
        what its data suggest. With "all", any all-women factors are not used.

    Returns
    -------
    Survey, or list of Survey
        Give it to any indicator, such as `fertlib.tfr`. Its `notes` say how it was read, and its
        `concerns()` say what looks wrong. A list is given if the file holds several surveys. One
        of those that cannot be read is left out, with a warning.

    Raises
    ------
    FertlibError
        If the file cannot be read. The message names the cause and the remedy.

    References
    ----------
    Where a DHS or MICS file has no ready-made unmet need, that is computed as in Bradley, Croft,
    Fishel and Westoff (2012), Revising Unmet Need for Family Planning.

    Examples
    --------
    >>> import fertlib
    >>> import pandas as pd
    >>> women = pd.DataFrame({"id": [1, 2], "interview": "2020-06", "dob": ["1990-03", "1998-11"]})
    >>> births = pd.DataFrame({"id": [1, 1], "date": ["2015-05", "2018-09"]})
    >>> fertlib.read_survey(women, births=births, mapping={"woman_id": "id", "born": "dob"})
    <Survey survey: 2 women, 2 births>
    """
    stack = read_stack(**locals())  # the two take the same arguments
    surveys = _readable(stack)
    return surveys if len(stack) > 1 else surveys[0]


def read_readable(source: Input, **options: Any) -> list[Survey]:
    """The surveys of one file that can be read, always as a list. `options` are `read_survey`'s."""
    return _readable(read_stack(source, **options))


def read_stack(
    source: Input,
    *,
    births: Input | None = None,
    mapping: Mapping[str, Any] | None = None,
    proportions_married: Input | Mapping[Any, float] | None = None,
    name: str | None = None,
    codes: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    drop_impossible: bool = False,
    sample: str | None = None,
) -> dict[str, Survey | FertlibError]:
    """Each survey of a file by its name, or the error that stopped that one."""
    if drop_impossible not in (True, False):
        raise FertlibError(f"drop_impossible must be True or False, not {drop_impossible!r}.")
    if sample not in (None, *SAMPLES):
        raise FertlibError(f"sample must be 'all' or 'ever-married', not {sample!r}.")
    if sample == "all" and proportions_married is not None:
        raise FertlibError("A sample of all women needs no proportions married. Leave them out.")
    opened = open_tables(source, births, encoding)
    tables = _as_mapped(*opened, entries_of(mapping, codes, opened, encoding))
    layout = recognize(tables.women)
    _load(tables, layout)
    tables, of_empty_rows = without_empty_rows(tables, layout)
    if of_empty_rows:
        warn(f"{tables.women.origin}: {of_empty_rows}")
    proportions = proportions_married
    if not isinstance(proportions, Mapping | None):
        proportions = read_proportions_married(proportions, encoding)
    name, kind = legible(name or _default_name(source)), f"{layout.name}, {tables.women.container}"
    stack: dict[str, Survey | FertlibError] = {}
    needed: list[str] = []
    for part, own in unstack(tables, layout).items():
        title = f"{name} {part}".strip()
        try:
            raw = map_codes(own, layout, sample)
            if births is not None and raw.births_table is None:
                raise FertlibError(
                    f"{own.women.origin} holds its own birth histories: leave out --births."
                )
            raw.notes += filter(None, [of_empty_rows])
            leave_out_men(raw)
            needed += _still_needed(raw)
            if not part:
                own.women.release(needed)
            validate(raw, drop_impossible)
            if proportions is not None:
                use_proportions(raw, proportions)
            examine(raw)
            raw.files[:0] = _files(tables, proportions_married, codes)
            stack[title] = build(raw, title, kind)
        except FertlibError as error:
            stack[title] = error
    if len(stack) > 1:
        tables.women.release(needed)
    return stack


def open_tables(
    women: Input, births: Input | None, encoding: str | None
) -> tuple[Table, Table | None]:
    """The women's table, and that of births if it is given or was handed out with the women's."""
    table = open_table(women, encoding=encoding)
    return table, table.companion() if births is None else open_table(births, True, encoding)


def _readable(stack: Mapping[str, Survey | FertlibError]) -> list[Survey]:
    surveys = [found for found in stack.values() if isinstance(found, Survey)]
    errors = {name: found for name, found in stack.items() if isinstance(found, FertlibError)}
    if len(stack) == 1 and errors:
        raise errors.popitem()[1]
    if not surveys:
        raise FertlibError("\n".join(f"{name}: {error}" for name, error in errors.items()))
    for name, error in errors.items():
        warn(f"{name} is left out. {error}")
    return surveys


def _load(tables: Tables, layout: Layout) -> None:
    """Read in one pass every column that may be needed, and refuse a mapping that cannot serve."""
    table, mapping = tables.women, tables.mapping
    columns = list(layout.columns(table))
    for name, column in mapping.items():
        if name not in vocabulary.MAPPABLE and not (column and name in columns):
            raise FertlibError(
                f"'{name}' is not a name that can be mapped."
                f"{did_you_mean(name, vocabulary.MAPPABLE)} The mapping goes from fertlib's name "
                f"to the file's column, and the names are {', '.join(vocabulary.MAPPABLE)}."
            )
    table.load([*columns, *vocabulary.GROUPINGS, *SEX_COLUMNS, "survey", *mapping.values()])
    for name, column in mapping.items():
        if column and name in table and not table.filled(name):
            raise FertlibError(
                f"{table.origin}: column {column}, which is mapped to {name}, holds nothing. "
                "Name another column."
            )


def _still_needed(raw: RawSurvey) -> list[str]:
    groupings = [column for columns in raw.groupings.values() for column in columns]
    design = [*raw.woman_id, *raw.clusters, *raw.strata, *raw.stratified_by]
    return [*groupings, *vocabulary.GROUPINGS, *design, *raw.mapping]


def _files(tables: Tables, *others: object) -> list[Path]:
    typed = [Path(other) for other in others if isinstance(other, str | os.PathLike)]
    return [*tables.women.files, *(tables.births.files if tables.births else ()), *typed]


def _as_mapped(table: Table, births: Table | None, entries: Mapping[str, Entry]) -> Tables:
    """The tables with each mapped column also known by the name that it is mapped to."""
    recodes = recodes_of(entries, table, births)
    mapping = {name: entry.column for name, entry in entries.items()}
    mapping |= {name: recode.columns[0] for name, recode in recodes.items()}
    of_women, of_births = {}, {}
    for name, column in mapping.items():
        in_births = births is not None and column in births and name not in vocabulary.WOMEN
        if in_births:
            of_births[name] = column
        if births is not None and column and name in vocabulary.BIRTHS:
            births.spelling(column)  # refuses a column that is not there
        elif column and (column in table or not in_births):
            of_women[name] = column
    return Tables(table.aliased(of_women), births and births.aliased(of_births), mapping, recodes)


def _default_name(source: Input) -> str:
    if isinstance(source, pd.DataFrame):
        return "survey"
    path = Path(source)
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
