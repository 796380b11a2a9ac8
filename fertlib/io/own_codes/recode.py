"""Applying a user's rules to a column. A value that no rule covers is refused, never guessed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Decoder, UnknownValueError, Value, distinct_values
from fertlib.io.files.cells import first_few
from fertlib.io.files.table import LETTERS, Table
from fertlib.io.groups import BLANK, combined, grouping
from fertlib.io.own_codes import meanings
from fertlib.io.own_codes.meanings import Meaning
from fertlib.io.own_codes.selection import BLANK_VALUE, Selection, spelling_key

Case = tuple[Value, ...]  # a row's values in the columns that are read together


@dataclass(frozen=True)
class Rule:
    selections: tuple[Selection, ...]  # one for each column
    meaning: Meaning
    where: str  # such as "codes.csv, row 7", for messages

    @property
    def is_rest(self) -> bool:
        return all(selection.everything for selection in self.selections)

    def covers(self, case: Case) -> bool:
        return all(map(Selection.covers, self.selections, case))


@dataclass(frozen=True)
class Recode:
    """What the codes of one column, or of several read together, mean for one record name."""

    name: str
    columns: tuple[str, ...]
    rules: tuple[Rule, ...]

    def decode(self, table: Table, column: str, usual: Decoder) -> np.ndarray:
        """The record's column. `usual` reads the values that are to be taken as they are."""
        index, found = self._meanings(table, column)
        as_is = np.array([meaning is None for meaning in found], dtype=bool)[index]
        dtype = np.int8 if self.name in vocabulary.ANSWERS else float
        values = np.array([meaning or 0 for meaning in found], dtype)[index]
        if as_is.any():
            values[as_is] = usual(table.take(as_is), column)
        return values

    def groups(self, table: Table) -> pd.Categorical:
        """Each row's group, in the order in which the rules name them."""
        index, found = self._meanings(table, self.columns[0])
        own = grouping(table, self.columns[0])
        names = pd.Series(found, dtype=object).to_numpy()[index]
        names = np.where(pd.isna(names), np.asarray(own, dtype=object), names)
        present = set(names)
        order = dict.fromkeys([*(rule.meaning for rule in self.rules), *own.categories, BLANK])
        categories = sorted((name for name in order if name in present), key=lambda n: n == BLANK)
        return pd.Categorical(names, pd.Index(categories), ordered=True)

    def _meanings(self, table: Table, column: str) -> tuple[np.ndarray, list[Meaning]]:
        """Each row's place among the distinct cases, and the meaning of each of those."""
        columns = [column, *self.columns[1:]]
        index, cases = _cases(table, columns)
        rules = [self._rule_for(case) for case in cases]
        # A blank is no code, and is read as ever unless a rule takes it.
        coded = [place for place, case in enumerate(cases) if not all(v.blank for v in case)]
        uncovered = [place for place in coded if not rules[place]]
        if uncovered and meanings.holds_codes(self.name):
            rows = np.isin(index, uncovered)
            shown = first_few([_shown(cases[place]) for place in uncovered])
            source = " & ".join(map(table.spelling, columns))
            raise UnknownValueError(
                f"{table.origin}: your codes for {self.name} do not cover {shown} in {source} "
                f"({rows.sum():,} in all, {table.where(rows)}). Add a rule for each, or one for "
                f"'else', whose meaning is {meanings.choices(self.name)}."
            )
        return index, [rule.meaning if rule else None for rule in rules]

    def _rule_for(self, case: Case) -> Rule | None:
        covering = [rule for rule in self.rules if rule.covers(case)]
        if not covering:
            return None
        first, *others = [rule for rule in covering if not rule.is_rest] or covering
        for other in others:
            if other.meaning != first.meaning and other.meaning is not first.meaning:  # NaN
                raise FertlibError(
                    f"{_shown(case)} has two meanings for {self.name}: in {first.where}, and in "
                    f"{other.where}. Let no rules overlap."
                )
        return first

    def taken_by_the_rest(self, table: Table) -> str:
        """The values that no rule names, for the user to look over; empty if that is harmless."""
        rules = {case: self._rule_for(case) for case in _cases(table, self.columns)[1]}
        rest = [rule for rule in self.rules if rule.is_rest and rule.meaning is not None]
        return first_few(sorted(_shown(case) for case in rules if rules[case] in rest))

    def refuse_slips(self, values: Sequence[Sequence[Value]]) -> None:
        """Stop at a rule that misses its aim, where the rule for the rest would hide that.

        `values` holds, for each column, all that it has or has a label for.
        """
        rest = next((rule for rule in self.rules if rule.is_rest), None)
        if rest is None or rest.meaning is None:
            return  # what was missed is refused, or read as it is
        for place, column in enumerate(self.columns):
            labels = [value.label for value in values[place] if value.label]
            spellings = (value.spelling for value in values[place])
            known = set(map(spelling_key, [*labels, *spellings, *LETTERS]))
            selections = [rule.selections[place] for rule in self.rules]
            for rule, selection in zip(self.rules, selections, strict=True):
                for label in selection.labels:
                    if spelling_key(label) not in known:
                        raise FertlibError(
                            f"{rule.where}: column {column} has no label '{label}'."
                            f"{did_you_mean(label, labels)} Correct it, or take it out."
                        )
            words = [value for value in values[place] if value.code is None and not value.blank]
            by_number = any(s.spans for s in selections) and not any(s.labels for s in selections)
            if words and by_number:
                raise FertlibError(
                    f"{rest.where}: the rules for {self.name} give numbers, but column {column} "
                    f"holds words, such as {words[0]}. Name its words in the rules."
                )


def _cases(table: Table, columns: Sequence[str]) -> tuple[np.ndarray, list[Case]]:
    found = [distinct_values(table, column) for column in columns]
    index = combined([places for places, _ in found])
    rows = np.unique(index, return_index=True)[1]
    # A blank's place is -1.
    picked = [np.array([*values, BLANK_VALUE])[places[rows]] for places, values in found]
    return index, list(zip(*picked, strict=True))


def _shown(case: Case) -> str:
    return " & ".join("blank" if value == BLANK_VALUE else str(value) for value in case)
