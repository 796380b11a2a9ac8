"""The last step of reading: from a validated raw survey to a `Survey`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fertlib.io.columns import Columns
from fertlib.io.decoding import vocabulary
from fertlib.io.design import number_design
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.record import MISSING, NOT_ASKED, YES, Survey

_NARROW_TYPES = {
    **dict.fromkeys(("interview", "born", "mother", "date", "completed_months"), np.int32),
    "age_at_death": np.float32,
}


def build(raw: RawSurvey, name: str, kind: str = "") -> Survey:
    groupings = raw.grouping_columns()
    women, births = _frame(raw.women), _frame(_in_birth_order(raw))
    women["stratum"], women["cluster"] = number_design(raw, groupings, women, births)
    if raw.simulated and "simulated" not in name.lower():
        name = f"{name} (simulated)"
    tables = filter(None, (raw.table, raw.births_table))
    columns = Columns(name, raw, groupings)
    return Survey(
        name=name,
        women=women,
        births=births,
        column=columns.groups,
        variable=columns.values,
        kind=kind,
        ever_married=raw.ever_married,
        simulated=raw.simulated,
        sources=raw.sources,
        notes=(*raw.notes, *(note for table in tables for note in table.notes)),
        files=tuple(dict.fromkeys(raw.files)),
        unavailable=raw.unavailable,
        doubts=tuple(raw.doubts),
        listed_since=raw.listed_since,
        faults=tuple(raw.faults),
    )


def _in_birth_order(raw: RawSurvey) -> dict[str, np.ndarray]:
    births = raw.births
    if "age_at_death" in births and "alive" in births:
        births["age_at_death"][births["alive"] == YES] = np.nan
    months = births["date"].astype(np.int64)
    span = int(months.max(initial=0) - months.min(initial=0)) + 1
    order = np.argsort(births["mother"].astype(np.int64) * span + months, kind="stable")
    return {name: values[order] for name, values in births.items()}


def _frame(columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """The columns in the record's order and types, without those that nobody answered."""
    kept = {}
    for name in ("mother", *vocabulary.WOMEN, *vocabulary.BIRTHS, "completed_months"):
        values = columns.get(name)
        if values is not None and (name in ("mother", "date") or _answered(name, values)):
            kept[name] = values.astype(_NARROW_TYPES.get(name, values.dtype), copy=False)
    return pd.DataFrame(kept, copy=False)


def _answered(name: str, values: np.ndarray) -> bool:
    if values.dtype == np.int8:
        return bool(((values != NOT_ASKED) & (values != MISSING)).any())
    return name == "age_at_death" or not np.isnan(values).all()
