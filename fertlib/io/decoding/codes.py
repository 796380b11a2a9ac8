"""Decoders: each turns a column of codes or of labels into the values of a record column."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, warn
from fertlib.io.decoding.phrases import Phrasebook
from fertlib.io.decoding.words import ANY_QUESTION
from fertlib.io.files.cells import decimal_mark, first_few, is_blank, parse_number
from fertlib.io.files.table import LETTERS, UNANSWERED, Table
from fertlib.survey.record import MISSING, NOT_ASKED

Decoder = Callable[[Table, str], np.ndarray]

_LETTER_OF = {code: letter for letter, code in LETTERS.items()}
_NUMBERED_LABEL = re.compile(r"\[(\d+)\]\s*(\D.*)|(\d+)[.:]\s+(.+)")  # as Stata's numlabel writes
_COUNT = re.compile(
    r"(\d+) ?(\+|or more|ou plus|[oy] m[aá]s)? ?(child(ren)?|enfants?|hijos?)?", re.I
)
_OPEN = range(2, 13)  # an ideal number of "6+" hides wishes that matter; one of "30+" does not
_NOT_ONLY_A_NUMBER = re.compile(r"0\d|\d+[eE]\d")  # "01" and "1E5" may be names


@dataclass(frozen=True)
class Value:
    """One of a column's distinct values: a code, a label, or a code with the file's label."""

    code: float | None
    label: str | None
    spelling: str = ""  # a missing value's letter, or text that its number or label does not give
    missing: bool = False  # lettered, when its code is `UNANSWERED`, or declared missing in SPSS

    @property
    def blank(self) -> bool:
        """No value at all, or a word for none, such as NA."""
        return self.code is None and is_blank(self.label or "")

    def __str__(self) -> str:
        if self.code is None:
            return repr(str(self.label)[:60])
        code = self.spelling if self.code == UNANSWERED else f"{self.code:.15g}"
        return code + (f" ({self.label[:60]!r})" if self.label else "")


def distinct_values(table: Table, column: str) -> tuple[np.ndarray, list[Value]]:
    """The values that occur, and each row's place among them, which is -1 for a blank."""
    index, found = pd.factorize(table.codes(column))
    labels: Mapping = table.value_labels(column)  # SPSS labels text too
    if not isinstance(found, pd.Categorical):
        return index, [_coded_value(table, column, code, labels) for code in found.tolist()]
    texts = list(map(str, found.tolist()))
    decimal = decimal_mark(texts) or _assumed_decimal(table, column, texts)
    return index, [_text_value(text, labels.get(text), decimal) for text in texts]


def _coded_value(table: Table, column: str, code: float, labels: Mapping[float, str]) -> Value:
    letter, label = _LETTER_OF.get(code, ""), _unnumbered(labels.get(code))
    return Value(UNANSWERED if letter else code, label, letter, table.marks_missing(column, code))


def _assumed_decimal(table: Table, column: str, texts: list[str]) -> str:
    grouping = "," if table.decimal == "." else "."
    for text in texts:
        if grouping in text and (number := parse_number(text, table.decimal)) is not None:
            warn(
                f"{table.origin}: in column {table.spelling(column)}, '{grouping}' is taken to "
                f"group thousands, so {text} is {number:.15g}. If it is the decimal mark, save "
                f"the file with '{table.decimal}' in its place."
            )
            break
    return table.decimal


def _text_value(text: str, label: str | None, decimal: str) -> Value:
    if (number := parse_number(text, decimal)) is not None:
        plain = number.is_integer() and len(text) <= 15 and not _NOT_ONLY_A_NUMBER.match(text)
        return Value(number, label, "" if plain else text)
    if text.lower() in LETTERS:
        return Value(UNANSWERED, None, text.lower(), missing=True)
    if numbered := _NUMBERED_LABEL.fullmatch(text):
        return Value(float(numbered[1] or numbered[3]), _unnumbered(text))
    return Value(None, label, text) if label else Value(None, text)


def _unnumbered(label: str | None) -> str | None:
    numbered = _NUMBERED_LABEL.fullmatch(label or "")
    return (numbered[2] or numbered[4]) if numbered else label or None


def decode(
    table: Table, column: str, meaning: Callable[[Value], float | None], expected: str
) -> np.ndarray:
    """Each row's meaning, NaN for a blank. A value whose meaning is None is refused."""
    index, values = distinct_values(table, column)
    meanings = [np.nan if value.blank else meaning(value) for value in values]
    if unknown := [place for place, found in enumerate(meanings) if found is None]:
        rows, shown = np.isin(index, unknown), first_few([values[place] for place in unknown], 4)
        raise UnknownValueError(
            f"{table.origin}: column {table.spelling(column)} holds {shown}, which fertlib cannot "
            f"interpret ({rows.sum():,} in all, {table.where(rows)}). It should hold {expected}."
        )
    return np.array([*meanings, np.nan], dtype=float)[index]


def rows_where(table: Table, column: str, test: Callable[[Value], object]) -> np.ndarray:
    """Which rows have a value that passes the test. A blank has none."""
    index, values = distinct_values(table, column)
    return np.array([*map(bool, map(test, values)), False])[index]


def open_ended(table: Table, column: str) -> str | None:
    """A label such as "6+", if the column has one."""
    counts = (_COUNT.fullmatch(value.label or "") for value in distinct_values(table, column)[1])
    tops = (count for count in counts if count and count[2])
    return next((top[0] for top in tops if int(top[1]) in _OPEN), None)


class UnknownValueError(FertlibError):
    """A column holds a code or label whose meaning fertlib would have to guess."""


@dataclass(frozen=True)
class Codebook:
    """Decodes a question to int8 answers. A blank is `NOT_ASKED`.

    `codes` gives the record's answer for each of the file's, and `labels` (see `words`) for each
    wording. A known label outranks its code, because a file that has been through R's factors or
    pandas' categoricals keeps the labels and renumbers the codes. The code speaks for a label in
    unknown words, such as Arabic, unless something shows that it may have changed its meaning.
    `other` is the answer for any other code; no such licence is given to labels.
    """

    codes: Mapping[int, int] = field(default_factory=dict)
    labels: Mapping[str, int] = field(default_factory=dict)
    other: int | None = None

    def __call__(self, table: Table, column: str) -> np.ndarray:
        renumbered = any(
            self.meaning(label) not in (None, MISSING, self._by_code(code))
            for code, label in table.value_labels(column).items()
            if code in self.codes and self._by_code(code) != MISSING
        )

        def meaning(value: Value) -> int | None:
            by_code = None if value.code is None else self._by_code(value.code)
            if value.label is None:
                return MISSING if by_code is None and value.missing else by_code
            if value.code is None and value.spelling:  # text with a label: it may be a word itself
                by_code = self.meaning(value.spelling)
            if (answer := self.meaning(value.label)) is not None or by_code is None or renumbered:
                return answer
            doubtful = by_code != MISSING and self._phrases.contradicts(value.label, by_code)
            return None if doubtful else by_code

        answers = decode(table, column, meaning, self._expected)
        return np.nan_to_num(answers, nan=NOT_ASKED).astype(np.int8)

    def meaning(self, label: str) -> int | None:
        """The answer that a label gives by itself, if it is understood."""
        if count := _COUNT.fullmatch(label):
            return self.codes.get(int(count[1]))
        answer = self._phrases.meaning(label)
        return None if answer is None else int(answer)

    def _by_code(self, code: float) -> int | None:
        return self.codes.get(int(code), self.other) if float(code).is_integer() else None

    @cached_property
    def _phrases(self) -> Phrasebook:
        return Phrasebook({**ANY_QUESTION, **self.labels})

    @cached_property
    def _expected(self) -> str:
        examples = {answer: key.split("|")[0] for key, answer in reversed([*self.labels.items()])}
        shown = [f"'{examples[answer].lstrip('=')}'" for answer in sorted(examples) if answer >= 0]
        labels = ", ".join(shown if len(shown) < 10 else shown[-1:])
        if not self.codes:
            return f"labels such as {labels}"
        codes = sorted(self.codes)
        listed = ", ".join(map(str, codes)) if len(codes) < 12 else f"{codes[0]} to {codes[-1]}"
        return f"the codes {listed}" + (f", or labels such as {labels}" if labels else "")


@dataclass(frozen=True)
class Numbers:
    """Decodes a quantity to float64: NaN where blank, marked missing, or a `missing` code."""

    missing: tuple[float, ...] = ()
    labels: Mapping[str, float] = field(default_factory=dict)  # the number each label stands for

    def __call__(self, table: Table, column: str) -> np.ndarray:
        cells = table.cells(column)
        explained = table.value_labels(column) or table.missing_ranges(column)
        if isinstance(cells, np.ndarray) and not explained:
            values = cells.astype(float)
        else:
            values = decode(table, column, self._meaning, "numbers")
        values[np.isin(values, [UNANSWERED, *self.missing])] = np.nan
        return values

    def meaning(self, label: str) -> float | None:
        """The number that a label stands for, NaN for one such as "not stated", or else None."""
        said = self._phrases.meaning(label)
        return parse_number(label) if said is None else said

    def _meaning(self, value: Value) -> float | None:
        if value.label is not None and (said := self.meaning(value.label)) is not None:
            return said
        return np.nan if value.missing and value.code not in self.labels.values() else value.code

    @cached_property
    def _phrases(self) -> Phrasebook:
        return Phrasebook({**dict.fromkeys(ANY_QUESTION, np.nan), **self.labels})


numbers = Numbers()
