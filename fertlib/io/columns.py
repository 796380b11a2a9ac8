"""The file's own columns, read on demand for grouping and linking."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, MissingDataError, did_you_mean
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import distinct_values
from fertlib.io.files.table import Table, column_key
from fertlib.io.groups import grouping, identifiers
from fertlib.io.raw_survey import RawSurvey


class Columns:
    """It keeps no other part of the raw survey, whose memory is then freed."""

    def __init__(self, survey: str, raw: RawSurvey, groupings: Mapping[str, str]) -> None:
        self._survey, self._groupings = survey, groupings
        self._table: Table = raw.table
        self._sources, self._woman_id = raw.sources, raw.woman_id
        self._recodes = raw.recodes
        self._usual = raw.usual_labels
        self._made: dict[str, pd.Series] = {}

    def groups(self, name: str) -> pd.Series:
        if name not in self._made:
            self._made[name] = self._grouped(name)
        return self._made[name]

    def _grouped(self, name: str) -> pd.Series:
        key = column_key(name)
        if key == "woman_id" and self._woman_id:
            names = identifiers(self._table, self._woman_id)
            return pd.Series(pd.Categorical(names, ordered=True), name=key)
        if key in self._groupings and key in self._recodes:
            return pd.Series(self._recodes[key].groups(self._table), name=key)
        for standard, column in self._groupings.items():
            if key in (standard, column_key(column)) and standard not in self._recodes:
                groups = grouping(self._table, column, self._usual.get(standard))
                return pd.Series(groups, name=standard)
        if not self._table.filled(name):
            raise self._lacking(name)
        return pd.Series(grouping(self._table, name), name=name)

    def values(self, name: str) -> pd.Series:
        """Labels where most of the column's values have one, and otherwise numbers.

        Beside numbers, `attrs["labels"]` has the codes that stand for something else.
        """
        if column_key(name) in (*self._groupings, "woman_id") or not self._table.filled(name):
            return self.groups(name)
        index, values = distinct_values(self._table, name)
        answers = [value for value in values if not value.missing]
        worded = [value for value in answers if value.label and not value.label[0].isdigit()]
        if 2 * len(worded) > len(answers) or any(value.code is None for value in answers):
            return self.groups(name)
        codes = [np.nan if value.missing else value.code for value in values]
        numbers = pd.Series(np.array([*codes, np.nan], dtype=float)[index], name=name)
        numbers.attrs["labels"] = {value.code: value.label for value in worded if value.code}
        return numbers

    def _lacking(self, name: str) -> FertlibError:
        key = column_key(name)
        if key in (*vocabulary.GROUPINGS, "woman_id"):
            usual = self._sources.get(key, key)
            return MissingDataError(
                f"{self._survey} lacks {key}{'' if usual == key else f' ({usual})'}. "
                f"If another column holds it, name that with --map {key}=COLUMN."
            )
        if name in self._table:
            return MissingDataError(f"Column {name} of {self._survey} is empty. Choose another.")
        nearest = did_you_mean(name, [*self._groupings, *self._table.spellings])
        return MissingDataError(f"{self._survey} has no column '{name}'.{nearest}")
