"""Any other survey: a table of women and one of births, under the record's own names."""

import pandas as pd

from fertlib.io.checks.kind_of_sample import assume_if_ever_married
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.dates import months
from fertlib.io.files.table import Table
from fertlib.io.groups import grouping
from fertlib.io.programmes.questions import link_within_survey
from fertlib.io.programmes.stacks import by_fieldwork
from fertlib.io.raw_survey import Layout, RawSurvey


def _recognises(table: Table) -> bool:
    return "interview" in table or "born" in table


def _fill(raw: RawSurvey) -> None:
    raw.own_factors, raw.may_lack = True, ["stratum"]
    for name, decoder in vocabulary.WOMEN.items():
        raw.fill(name, {name: decoder})
    raw.woman_id, raw.clusters, raw.strata = ["woman_id"], ["cluster"], ["stratum"]
    if raw.births_table is not None:
        raw.births_table.load(vocabulary.MAPPABLE)
    link_within_survey(raw, raw.woman_id)
    for name, decoder in vocabulary.BIRTHS.items():
        raw.fill(name, {name: decoder})
    assume_if_ever_married(raw)


def _surveys(table: Table) -> pd.Categorical | None:
    if table.filled("survey"):
        return grouping(table, "survey")
    return by_fieldwork(table, "interview", months)


LAYOUT = Layout(
    "Tables of women and births", _recognises, _fill, lambda _: vocabulary.MAPPABLE, _surveys
)
