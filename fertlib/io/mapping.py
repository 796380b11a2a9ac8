"""From a programme's names and codes, and the user's own, to a filled raw survey."""

import numpy as np

from fertlib.errors import FertlibError
from fertlib.io.checks.kind_of_sample import take_users_word
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.calendars import calendar_of
from fertlib.io.decoding.codes import open_ended
from fertlib.io.decoding.date_counts import (
    median_year,
    months_to_add,
    refuse_mac_births,
    refuse_years,
)
from fertlib.io.files.table import column_key
from fertlib.io.groups import combined, grouping
from fertlib.io.raw_survey import Layout, RawSurvey, Tables
from fertlib.survey import doubts

_CHILDLESS = 0.05  # at the least, even of wives


def map_codes(tables: Tables, layout: Layout, sample: str | None = None) -> RawSurvey:
    """One survey's columns under the record's names, in its codes and in Gregorian dates."""
    raw = RawSurvey(tables.women, tables.births, tables.mapping, tables.recodes, sample)
    layout.fill(raw)
    _apply_mapping(raw)
    for name in raw.unavailable:
        raw.women.pop(name, None)
        raw.births.pop(name, None)
    _require_dates(raw)
    _leave_out_empty_births(raw)
    _default_weights(raw)
    _doubt_grouped_ideal(raw)
    refuse_years(raw.table, raw.births_table, raw.women | raw.births, raw.sources)
    refuse_mac_births(raw.births_table, raw.women | raw.births)
    _make_gregorian(raw)
    _move_dates(raw, months_to_add(raw.table, raw.women))
    _settle_factors(raw)
    take_users_word(raw)
    return raw


def _apply_mapping(raw: RawSurvey) -> None:
    """Honour the parts of the user's mapping that the layout had no occasion to."""
    for name, column in raw.mapping.items():
        if name in vocabulary.BIRTHS and raw.births_table is None and column:
            _map_history(raw, name, column)
        elif name in vocabulary.GROUPINGS and name in raw.recodes:
            with raw.reading(name):
                raw.recodes[name].groups(raw.table)
        elif name in vocabulary.WOMEN | vocabulary.BIRTHS and raw.sources.get(name) != column:
            raw.unavailable.pop(name, None)
            (raw.women if name in vocabulary.WOMEN else raw.births).pop(name, None)
            raw.fill(name, {})
        raw.usual_labels.pop(name, None)  # they are those of the programme's own column
    raw.woman_id = raw.candidates("woman_id", raw.woman_id)
    if not all(raw.table.filled(column) for column in raw.woman_id):
        raw.woman_id = ()


def _map_history(raw: RawSurvey, name: str, column: str) -> None:
    """In a wide history, `column` is the first of a numbered set."""
    key = column_key(column)
    if column_key(raw.sources.get(name, "")) in (key, key.rpartition("_")[0]):
        return  # the layout has read it
    if name == "date":
        raise FertlibError(
            f"{raw.table.origin} has a column for each birth, so 'date' cannot be mapped "
            "to one. Map each by its usual name, as in --map b3_01=COLUMN."
        )
    raw.fill_history(name, {}, vocabulary.BIRTHS[name], column)


def _require_dates(raw: RawSurvey) -> None:
    for name, what in [("interview", "interview"), ("born", "her birth"), ("date", "births")]:
        if name not in raw.women | raw.births:
            raise FertlibError(
                f"{raw.table.origin} has no dates of {what}: {raw.sources.get(name, name)} is "
                f"absent or empty. If another column holds them, name it with --map {name}=COLUMN."
            )


def _leave_out_empty_births(raw: RawSurvey) -> None:
    """Births joined to all women have one empty row for each who is childless."""
    births, table, rows = raw.births, raw.births_table, raw.listed
    empty = np.isnan(births["date"])
    if table is None or not raw.large_enough or empty.sum() < _CHILDLESS * len(rows):
        return
    answered = "alive" in births and (births["alive"][empty] >= 0).any()
    if rows.all() and (rows[births["mother"][empty]] == 1).all() and not answered:
        raw.births = {name: values[~empty] for name, values in births.items()}
        raw.births_table = table.take(~empty)
        raw.doubt(
            f"Every woman is in the table of births, and the {empty.sum():,} whose one row has no "
            f"date ({table.where(empty)}) are taken to be childless."
        )


def _doubt_grouped_ideal(raw: RawSurvey) -> None:
    column = raw.sources.get("ideal", "")
    if "ideal" in raw.women and column in raw.table and (top := open_ended(raw.table, column)):
        raw.doubt(
            f"'{top}' in {column} is read as one number, so births to women who want more than "
            "that count as unwanted. Use the ungrouped column, if there is one.",
            doubts.GROUPED_IDEALS,
            "ideal",
        )


def _default_weights(raw: RawSurvey) -> None:
    if "weight" not in raw.women:
        raw.women["weight"] = np.ones(len(raw.women["born"]))
        raw.doubt(
            "No weights were found, so all women count equally. "
            "If the file has them, name the column with --map weight=COLUMN.",
            raw.flag_if_dropped("weight", (), doubts.UNWEIGHTED),
            at_once=True,
        )


def _make_gregorian(raw: RawSurvey) -> None:
    if calendar := calendar_of(raw.country, median_year(raw.women["interview"])):
        _move_dates(raw, calendar.months_behind)
        raw.notes.append(
            f"Dates are in the {calendar.name} calendar, and were moved by "
            f"{calendar.months_behind:+} months to the Gregorian."
        )


def _move_dates(raw: RawSurvey, months: int) -> None:
    for columns in (raw.women, raw.births):
        for name in columns.keys() & {"interview", "born", "first_union", "date"}:
            columns[name] = columns[name] + months


def _settle_factors(raw: RawSurvey) -> None:
    """Factors other than 1 show an ever-married sample; factors that are all 1 say nothing."""
    for name in raw.mapping.keys() & vocabulary.GROUPINGS:
        factor_name = f"all_women_factor_{name}"
        if factor_name in raw.women.keys() - raw.mapping and not _same_groups(raw, name):
            del raw.women[factor_name]  # it was made for other groups
    if "all_women_factor" not in raw.women:  # else that one tells
        raw.ever_married |= any(name in raw.unavailable for name in vocabulary.FACTORS)
    for name in vocabulary.FACTORS:
        factor = raw.women.get(name)
        if factor is not None and np.all((factor == 1) | (factor == 0) | np.isnan(factor)):
            del raw.women[name]
        elif factor is not None:
            raw.ever_married = True
            if name != "all_women_factor" and (unusable := ~(factor >= 1)).any():
                del raw.women[name]
                raw.doubt(
                    f"{raw.sources[name]} is blank or too small for {unusable.sum():,} women "
                    f"({raw.table.where(unusable)}), so it is not used."
                )


def _same_groups(raw: RawSurvey, name: str) -> bool:
    """Whether the user's groups part the women as the file's own do, under whatever names."""
    table, column = raw.table, raw.mapping[name]
    usual = next(filter(table.filled, raw.groupings.get(name, [column])), None)
    if not (usual and column) or name in raw.unavailable:
        return False
    groups = raw.recodes[name].groups(table) if name in raw.recodes else grouping(table, column)
    pair = [groups.codes, grouping(table, usual).codes]
    return bool(combined(pair).max() == pair[0].max() == pair[1].max())
