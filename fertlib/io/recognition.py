"""Which programme a file is from, and which surveys it stacks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertlib import limits
from fertlib.errors import FertlibError
from fertlib.io.decoding.codes import rows_where
from fertlib.io.files.table import Table
from fertlib.io.groups import grouping
from fertlib.io.programmes import dhs, ipums, mics, plain, wfs
from fertlib.io.raw_survey import Layout, Tables

# In the order in which they are tried.
LAYOUTS = (wfs.LAYOUT, ipums.LAYOUT, mics.LAYOUT, dhs.LAYOUT, plain.LAYOUT)


def recognize(table: Table) -> Layout:
    for layout in LAYOUTS:
        if layout.recognises(table):
            return layout
    shown = ", ".join(name[:30] for name in table.spellings[:6])
    raise FertlibError(
        f"{table.origin} is not a survey of women that fertlib recognizes; its columns begin "
        f"{shown}. A DHS file needs v008, v011 and b3_01. Any other survey needs a table of women "
        "(woman_id, interview, born) and one of births (woman_id, date), given with --births. "
        "Name columns that are called otherwise with --map NAME=COLUMN."
    )


def without_empty_rows(tables: Tables, layout: Layout) -> tuple[Tables, str]:
    """Less the rows that are of no interview, with a sentence on them if there were any.

    Such a row has no weight and at most the date of the visit, or has a weight of 0 and lacks
    something that all interviews give.
    """
    table, (weight, *core) = tables.women, layout.core
    core = [name for name in (*core, "interview", "born") if table.filled(name)]
    blank = np.array([table.blank(name) for name in core])
    if len(core) < 2 or not blank.any():
        return tables, ""
    empty = np.asarray(blank.all(axis=0))
    if weight := tables.mapping.get("weight", weight * (weight in table)):
        zero = rows_where(table, weight, lambda value: value.code == 0)
        empty = (blank[1:].all(axis=0) & table.blank(weight)) | (blank.any(axis=0) & zero)
    if empty.all() or not empty.any():
        return tables, ""
    return replace(tables, women=table.take(~empty)), (
        f"{empty.sum():,} rows with no weight and no interview ({table.where(empty)}) are taken to "
        "be of women who were not interviewed, or left by a merge, and are left out."
    )


def unstack(tables: Tables, layout: Layout) -> dict[str, Tables]:
    """Each survey's name within the stack, with its women and the births that may be theirs."""
    table, births = tables.women, tables.births
    if (stack := _stack(tables, layout)) is None:
        return {"": tables}
    if len(stack.categories) > limits.MAX_STACKED_SURVEYS:
        raise FertlibError(
            f"{table.origin} seems to stack {len(stack.categories):,} surveys, and the limit is "
            f"{limits.MAX_STACKED_SURVEYS:,}. Name the column of surveys with --map survey=COLUMN."
        )
    named = births and "survey" in births and (table.filled("survey") or len(stack.categories) > 1)
    of_births = grouping(births, "survey") if births and named else None
    if births and of_births is not None and (stray := ~of_births.isin(stack.categories)).any():
        raise FertlibError(
            f"{births.origin}: births of a survey that is not in {table.origin}: {stray.sum():,} "
            f"({births.where(stray)}). Name the surveys alike in both tables."
        )
    parts = {}
    for part in stack.categories:
        own = births.take(of_births == part) if births and of_births is not None else births
        women = table.take(stack == part)
        women.origin = f"{table.origin} ({part})"  # so that each warning says whose it is
        parts[str(part)] = replace(tables, women=women, births=own)
    return parts if len(parts) != 1 else {"": tables}


def _stack(tables: Tables, layout: Layout) -> pd.Categorical | None:
    """By the user's own column, unless the programme's names and dates tell as many apart."""
    table = tables.women
    if "survey" in tables.mapping:
        return grouping(table, "survey") if tables.mapping["survey"] else None
    found = layout.surveys(table)
    if not table.filled("survey"):
        return found
    told = grouping(table, "survey")
    linked = tables.births is not None and "survey" in tables.births
    finer = found is None or len(told.categories) > len(found.categories)
    return told if linked or finer else found
