"""A file of codes for the user to correct: what the labels say, with each doubt marked."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Value, distinct_values
from fertlib.io.files.table import UNANSWERED, Table
from fertlib.io.groups import sort_key
from fertlib.io.own_codes import entries_of, likely, meanings, topics
from fertlib.io.own_codes.likely import Guess, LabelReader
from fertlib.io.own_codes.meanings import AS_IS
from fertlib.io.own_codes.written import DOUBT, FORMAT, HEADINGS, LEAVE_OUT, VERSION, Entry, Line
from fertlib.io.programmes import plain, wfs, wfs_answers
from fertlib.io.raw_survey import Layout, RawSurvey
from fertlib.io.read import open_tables
from fertlib.io.recognition import recognize
from fertlib.io.typed.table import Input
from fertlib.survey.record import NOT_ASKED, Survey

Row = tuple[str, str, str, str, str]
_REQUIRED = ("woman_id", "interview", "born", "date")
_MOST_CODES = 60  # past it, a column is named but its values are not listed
_ADVICE = (
    f"Check every row. Where one has a {DOUBT} correct it and take the {DOUBT} away.",
    "Codes may be a range (1 to 20); a list (1 2 7); a label; blank; or else for the rest.",
    "A row that begins with # is not read. Nor is the note.",
)


class CodesDraft:
    """The likely columns of a file, and the likely meanings of their codes.

    `survey` is the file as it was read, or None if it could not be. The others are the arguments
    of `read_survey`; what `mapping` and `codes` say already is kept.
    """

    def __init__(
        self,
        source: Input,
        survey: Survey | None,
        births: Input | None = None,
        mapping: Mapping[str, Any] | None = None,
        codes: Path | None = None,
        encoding: str | None = None,
    ) -> None:
        self._women, self._births = open_tables(source, births, encoding)
        self._survey = survey
        self._given = entries_of(mapping, codes, [self._women, self._births], encoding)
        self._layout: Layout = plain.LAYOUT
        with suppress(FertlibError):
            self._layout = recognize(self._women)
        self._is_wfs = self._layout is wfs.LAYOUT
        apart = self._layout is plain.LAYOUT and self._births is not None
        self._names = [*["woman_id"] * apart, *topics.WOMEN, *(topics.BIRTHS if apart else ())]

    def unread(self) -> dict[str, str]:
        """The likely column for each name that was not read."""
        names = (name for name in self._names if name not in self._given)
        guesses = {name: self._guess(name) for name in names if not self._is_read(name)}
        return {name: self._table(name).spelling(g.column) for name, g in guesses.items() if g}

    def table(self) -> pd.DataFrame:
        given = self._given
        rows: list[Row] = [(FORMAT, "", "", str(VERSION), "fertlib's codes file: keep this row")]
        rows += [("#", "", "", "", advice) for advice in _ADVICE]
        for name in dict.fromkeys([*self._names, *given]):
            rows += _as_given(name, given[name]) if name in given else self._rows(name)
        return pd.DataFrame(rows, columns=HEADINGS)

    def _table(self, name: str) -> Table:
        return self._births if name in topics.BIRTHS and self._births else self._women

    def _is_read(self, name: str) -> bool:
        survey, table = self._survey, self._table(name)
        if survey is None or name == "woman_id":
            return name in table if self._layout is plain.LAYOUT else False
        by_column = name == "weight" or name not in vocabulary.WOMEN | vocabulary.BIRTHS
        return survey.sources.get(name, "") in table if by_column else survey.has(name)

    def _reader(self, name: str) -> LabelReader:
        return wfs_answers.reader(name) if self._is_wfs else LabelReader(name)

    def _guess(self, name: str) -> Guess | None:
        table, survey = self._table(name), self._survey
        if name == "woman_id":
            return self._link()
        if self._is_wfs:
            return wfs_answers.guess(table, name)
        source = survey.sources.get(name, "") if survey and name in survey.unavailable else name
        if table.filled(source):
            return Guess(source, True)
        found = likely.guess(table, self._reader(name))
        # Until the file is read, nothing shows that the programme's own column will not serve.
        if found and survey is None and self._layout is not plain.LAYOUT:
            return Guess(found.column, False, found.rivals)
        return found

    def _link(self) -> Guess | None:
        """A column of both tables in which no two women are alike."""
        shared = [name for name in self._women.names if self._births and name in self._births]
        keys = [name for name in shared if pd.Series(self._women.cells(name)).is_unique]
        return Guess(keys[0], len(keys) == 1, tuple(keys[1:])) if keys else None

    def _rows(self, name: str) -> Iterator[Row]:
        table = self._table(name)
        by_labels = self._is_wfs and name in (*wfs_answers.ANSWERS, *wfs_answers.GROUPS)
        if self._is_read(name) and not by_labels:
            source = self._survey.sources.get(name, name) if self._survey else name
            yield f"# {name}", source, "", "", "Read already"
        elif (found := self._guess(name)) is None:
            needed = name in _REQUIRED and self._layout is plain.LAYOUT
            row = (name, DOUBT) if needed else (f"# {name}", "")
            yield *row, "", "", "No likely column was found"
        else:
            column = table.spelling(found.column)
            doubt = "" if found.sure else DOUBT
            yield name, column, "", doubt, self._heading(name, found)
            if name in (*vocabulary.ANSWERS, *vocabulary.GROUPINGS):
                yield from ((name, column, *cells) for cells in self._codes(name, column))

    def _heading(self, name: str, found: Guess) -> str:
        table = self._table(name)
        rivals = [f"{table.spelling(r)} {table.variable_label(r)}".strip() for r in found.rivals]
        parts = [
            table.variable_label(found.column).rstrip(" .?"),
            "" if found.sure else f"Is this the column? If not delete all the rows of {name}",
            f"Also likely: {' / '.join(rivals[:5])}" if rivals else "",
            f"A meaning is {meanings.choices(name)}" if meanings.holds_codes(name) else "",
        ]
        return ". ".join(filter(None, parts))

    def _codes(self, name: str, column: str) -> Iterator[tuple[str, str, str]]:
        """Each value that occurs, with its meaning, and its label and count as a note."""
        table = self._table(name)
        index, values = distinct_values(table, column)
        blanks, *counts = np.bincount(index + 1, minlength=len(values) + 1).tolist()
        if len(values) > _MOST_CODES:
            yield "else", AS_IS if name in vocabulary.GROUPINGS else DOUBT, "Too many to list"
            return
        for place, value in sorted(enumerate(values), key=lambda pair: sort_key(pair[1])):
            count = counts[place]
            if value.blank and name in vocabulary.ANSWERS:
                blanks += count
            else:
                as_is = name in vocabulary.GROUPINGS or self._programme_reads(name, index == place)
                meaning = AS_IS if as_is else self._meaning(name, column, value)
                yield _written(value), meaning, f"{value.label or 'No label'} (n = {count})"
        if blanks and name in vocabulary.ANSWERS:
            yield "blank", self._word(name, NOT_ASKED), f"n = {blanks}"

    def _programme_reads(self, name: str, rows: np.ndarray) -> bool:
        """Whether the value in these rows is sound, in a column that a strange one has spoilt."""
        withheld = self._survey is not None and name in self._survey.unavailable
        if not withheld or self._layout in (plain.LAYOUT, wfs.LAYOUT):
            return False
        self._women.load(self._layout.columns(self._women))
        trial = RawSurvey(self._women.take(np.flatnonzero(rows)[:1]), self._births, {})
        with suppress(FertlibError):
            self._layout.fill(trial)
        return name in trial.women

    def _meaning(self, name: str, column: str, value: Value) -> str:
        answer = self._reader(name).meaning(self._table(name), column, value)
        return DOUBT if answer is None else self._word(name, answer)

    def _word(self, name: str, answer: int) -> str:
        if name in ("in_union", "using") and answer == NOT_ASKED:
            # A woman who skipped the question is seldom married, or a user; but in a subsample she
            # should leave the denominator.
            return "no" if self._is_wfs else f"{DOUBT} no"
        words = (word for word, meaning in meanings.words(name).items() if meaning == answer)
        return next(words, str(answer))  # an ideal number has no word


def _as_given(name: str, entry: Entry) -> list[Row]:
    lines = entry.lines or [Line("", "" if entry.column else LEAVE_OUT, entry.where)]
    return [(name, entry.column, line.codes, line.meaning, "As you gave it") for line in lines]


def _written(value: Value) -> str:
    if value.code is None or (value.code == UNANSWERED and not value.spelling):
        return f'"{value.label}"'
    if value.spelling:
        return value.spelling if value.missing else f'"{value.spelling}"'
    return f"{value.code:.15g}"
