"""From a programme's names and codes, and the user's own, to a filled draft."""

import numpy as np

from fertlib.errors import FertlibError
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.calendars import calendar_of
from fertlib.io.decoding.codes import open_ended
from fertlib.io.decoding.date_counts import months_to_add, refuse_mac_births, refuse_years
from fertlib.io.draft import Draft, Layout, Tables
from fertlib.io.files.table import column_key
from fertlib.survey import doubts
from fertlib.survey.record import year_of

_CHILDLESS = 0.05  # at the least, even of wives


def map_codes(tables: Tables, layout: Layout) -> Draft:
    """One survey's columns under the record's names, in its codes and in Gregorian dates."""
    draft = Draft(tables.women, tables.births, tables.mapping, tables.recodes)
    layout.fill(draft)
    _apply_mapping(draft)
    for name in draft.unavailable:
        draft.women.pop(name, None)
        draft.births.pop(name, None)
    _require_dates(draft)
    _leave_out_empty_births(draft)
    _default_weights(draft)
    _doubt_grouped_ideal(draft)
    refuse_years(draft.table, draft.births_table, draft.women | draft.births, draft.sources)
    refuse_mac_births(draft.births_table, draft.women | draft.births)
    _make_gregorian(draft)
    _move_dates(draft, months_to_add(draft.table, draft.women))
    _settle_factors(draft)
    return draft


def _apply_mapping(draft: Draft) -> None:
    """Honour the parts of the user's mapping that the layout had no occasion to."""
    for name, column in draft.mapping.items():
        if name in vocabulary.BIRTHS and draft.births_table is None and column:
            _map_history(draft, name, column)
        elif name in vocabulary.GROUPINGS and name in draft.recodes:
            with draft.reading(name):
                draft.recodes[name].groups(draft.table)
        elif name in vocabulary.WOMEN | vocabulary.BIRTHS and draft.sources.get(name) != column:
            draft.unavailable.pop(name, None)
            (draft.women if name in vocabulary.WOMEN else draft.births).pop(name, None)
            draft.fill(name, {})
    if "woman_id" in draft.mapping:
        draft.woman_id = [draft.mapping["woman_id"]]
    if not all(draft.table.filled(column) for column in draft.woman_id):
        draft.woman_id = ()


def _map_history(draft: Draft, name: str, column: str) -> None:
    """In a wide history, `column` is the first of a numbered set."""
    key = column_key(column)
    if column_key(draft.sources.get(name, "")) in (key, key.rpartition("_")[0]):
        return  # the layout has read it
    if name == "date":
        raise FertlibError(
            f"{draft.table.origin} has a column for each birth, so 'date' cannot be mapped "
            "to one. Map each by its usual name, as in --map b3_01=COLUMN."
        )
    draft.fill_history(name, {}, vocabulary.BIRTHS[name], column)


def _require_dates(draft: Draft) -> None:
    for name, what in [("interview", "interview"), ("born", "her birth"), ("date", "births")]:
        if name not in draft.women | draft.births:
            raise FertlibError(
                f"{draft.table.origin} has no dates of {what}: {draft.sources.get(name, name)} is "
                f"absent or empty. If another column holds them, name it with --map {name}=COLUMN."
            )


def _leave_out_empty_births(draft: Draft) -> None:
    """Births joined to all women have one empty row for each who is childless."""
    births, table, count = draft.births, draft.births_table, len(draft.women["born"])
    empty = np.isnan(births["date"])
    if table is None or not empty.any() or not draft.telling or empty.sum() < _CHILDLESS * count:
        return
    rows = np.bincount(births["mother"], minlength=count)
    answered = "alive" in births and (births["alive"][empty] >= 0).any()
    if rows.all() and (rows[births["mother"][empty]] == 1).all() and not answered:
        draft.births = {name: values[~empty] for name, values in births.items()}
        draft.births_table = table.take(~empty)
        draft.doubt(
            f"Every woman is in the table of births, and the {empty.sum():,} whose one row has no "
            f"date ({table.where(empty)}) are taken to be childless."
        )


def _doubt_grouped_ideal(draft: Draft) -> None:
    column = draft.sources.get("ideal", "")
    if (
        "ideal" in draft.women
        and column in draft.table
        and (top := open_ended(draft.table, column))
    ):
        draft.doubt(
            f"'{top}' in {column} is read as one number, so births to women who want more than "
            "that count as unwanted. Use the ungrouped column, if there is one.",
            doubts.GROUPED_IDEALS,
            "ideal",
        )


def _default_weights(draft: Draft) -> None:
    if "weight" not in draft.women:
        draft.women["weight"] = np.ones(len(draft.women["born"]))
        draft.doubt(
            "No weights were found, so all women count equally. "
            "If the file has them, name the column with --map weight=COLUMN.",
            draft.flag_if_dropped("weight", (), doubts.UNWEIGHTED),
            at_once=True,
        )


def _make_gregorian(draft: Draft) -> None:
    interviews = draft.women["interview"][~np.isnan(draft.women["interview"])]
    year = year_of(int(np.median(interviews))) if len(interviews) else 0
    if calendar := calendar_of(draft.country, year):
        _move_dates(draft, calendar.months_behind)
        draft.notes.append(
            f"Dates are in the {calendar.name} calendar, and were moved by "
            f"{calendar.months_behind:+} months to the Gregorian."
        )


def _move_dates(draft: Draft, months: int) -> None:
    for columns in (draft.women, draft.births):
        for name in columns.keys() & {"interview", "born", "first_union", "date"}:
            columns[name] = columns[name] + months


def _settle_factors(draft: Draft) -> None:
    """Factors other than 1 show an ever-married sample; factors that are all 1 say nothing."""
    for name in draft.mapping.keys() & vocabulary.GROUPINGS:
        factor_name, column = f"all_women_factor_{name}", column_key(draft.mapping[name])
        regrouped = name in draft.recodes or column not in draft.groupings.get(name, [column])
        if regrouped and factor_name not in draft.mapping:
            draft.women.pop(factor_name, None)  # it was made for other groups
    if "all_women_factor" not in draft.women:  # else that one tells
        draft.ever_married |= any(name in draft.unavailable for name in vocabulary.FACTORS)
    for name in vocabulary.FACTORS:
        factor = draft.women.get(name)
        if factor is not None and np.all((factor == 1) | (factor == 0) | np.isnan(factor)):
            del draft.women[name]
        elif factor is not None:
            draft.ever_married = True
            if name != "all_women_factor" and (unusable := ~(factor >= 1)).any():
                del draft.women[name]
                draft.doubt(
                    f"{draft.sources[name]} is blank or too small for {unusable.sum():,} women "
                    f"({draft.table.where(unusable)}), so it is not used."
                )
