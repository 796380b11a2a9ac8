"""What a user says that a survey's columns and codes mean, and a draft of that for her."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fertlib.errors import FertlibError, did_you_mean
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Value, distinct_values
from fertlib.io.files.table import Table, column_key
from fertlib.io.own_codes import written
from fertlib.io.own_codes.meanings import meaning_of
from fertlib.io.own_codes.recode import Recode, Rule
from fertlib.io.own_codes.selection import select

_RECODABLE = (*vocabulary.WOMEN, *vocabulary.BIRTHS, *vocabulary.GROUPINGS)
_AND = re.compile(r'&(?=(?:[^"]*"[^"]*")*[^"]*$)')  # outside quotation marks


def entries_of(
    mapping: Mapping[str, Any] | None,
    codes: str | os.PathLike[str] | None,
    tables: Sequence[Table | None],
    encoding: str | None = None,
) -> dict[str, written.Entry]:
    """What the user wrote for each name. The mapping outranks the file."""
    if not isinstance(mapping or {}, Mapping):
        raise FertlibError('The mapping should be a dict, such as {"weight": "wt"}.')
    if not isinstance(codes, str | os.PathLike | None):
        raise FertlibError("codes should be the path of a file. Give a dict as the mapping.")
    entries = written.from_file(Path(codes), encoding) if codes else {}
    for name, given in (mapping or {}).items():
        is_column = isinstance(given, str) and any(given in table for table in tables if table)
        entries[column_key(name)] = written.from_mapping(name, given, is_column)
    return entries


def recodes_of(
    entries: Mapping[str, written.Entry], women: Table, births: Table | None
) -> dict[str, Recode]:
    """The rules of those entries that say what codes mean."""
    tables = {name: births if births and name in vocabulary.BIRTHS else women for name in entries}
    return {name: _recode(name, one, tables[name]) for name, one in entries.items() if one.lines}


def slot_columns(table: Table, column: str) -> dict[int, str]:
    """The columns of a wide history, by slot, from the first: `b5_01`, `alive1` or WFS's `b015`."""
    key = column_key(table.spelling(column))
    wfs = re.fullmatch(r"(b)01(\d)", key)
    if first := wfs or re.fullmatch(r"(.*\D)0*1(\D*)", key):
        like = re.compile(rf"{re.escape(first[1])}(\d{{1,2}}){re.escape(first[2])}")
        return {int(found[1]): name for name in table.names if (found := like.fullmatch(name))}
    raise FertlibError(
        f"{table.origin} has a column for each birth, and {column} is not the first of a "
        "numbered set. Name the first, such as b5_01; the others are found by their numbers."
    )


def _recode(name: str, entry: written.Entry, table: Table) -> Recode:
    if name not in _RECODABLE:
        raise FertlibError(
            f"{entry.where}: codes cannot be given for '{name}'.{did_you_mean(name, _RECODABLE)} "
            f"They can for {', '.join(_RECODABLE)}."
        )
    parts = [entry.column] if entry.column in table else entry.column.split("&")
    columns = tuple(table.spelling(part.strip()) for part in parts)
    table.load(columns)
    values = [_values(table, column) for column in columns]
    rules, groups = [], dict[str, str]()
    for codes, text, where in entry.lines:
        cells = _AND.split(codes) if len(columns) > 1 else [codes]
        selections = [
            select(cell.strip(), known, where) for cell, known in zip(cells, values, strict=False)
        ]
        if len(cells) != len(columns) and not (len(cells) == 1 and selections[0].everything):
            raise FertlibError(
                f"{where} needs codes for each of {' & '.join(columns)}, as in 2 & 1, or 2 & any."
            )
        meaning = meaning_of(groups.setdefault(text.casefold(), text), name, where)
        rules.append(Rule(tuple(selections * (len(columns) // len(cells))), meaning, where))
    recode = Recode(name, columns, tuple(rules))
    recode.refuse_slips(values)
    if taken := recode.taken_by_the_rest(table):
        table.notes.append(f"For {name}, the rule for the rest takes {taken}.")
    return recode


def _values(table: Table, column: str) -> list[Value]:
    """Those that occur, and those that only have a label."""
    labels = table.value_labels(column).items()
    labelled = [Value(code, label) for code, label in labels if not isinstance(code, str)]
    return [*distinct_values(table, column)[1], *labelled]
