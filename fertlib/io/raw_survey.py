"""What a layout fills in: a survey's columns, before they are checked and made a `Survey`."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, warn
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Decoder, UnknownValueError
from fertlib.io.files.table import Table, column_key
from fertlib.io.groups import identifiers
from fertlib.io.own_codes import slot_columns
from fertlib.io.own_codes.recode import Recode
from fertlib.survey.doubts import Doubt
from fertlib.survey.record import NOT_ASKED

_ESSENTIAL = ("interview", "born", "date", "weight")  # no estimate can do without them
_MISDATED = 0.1  # in a history listed newest first, the most dates that rise for each that falls


@dataclass(frozen=True)
class Tables:
    """The opened files, with what the user says of their columns."""

    women: Table
    births: Table | None = None
    # Record name: its column, or "" to leave that one out.
    mapping: Mapping[str, str] = field(default_factory=dict)
    recodes: Mapping[str, Recode] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """One survey programme's names and codes."""

    name: str  # such as "DHS individual recode"
    # Whether the women's table is of this layout. It may refuse a near miss with a FertlibError.
    recognises: Callable[[Table], bool]
    fill: Callable[["RawSurvey"], None]
    # The columns that `fill` may read, so that one pass over the file gets them all.
    columns: Callable[[Table], Iterable[str]]
    # For a stack, a name for each row's survey; None for one survey.
    surveys: Callable[[Table], pd.Categorical | None]
    # The column of weights, then those that every interview fills: see `without_empty_rows`.
    core: Sequence[str] = ("weight",)


@dataclass
class RawSurvey:
    """One survey's rows. Each method prefers a column that the user has mapped to the layout's."""

    table: Table
    births_table: Table | None
    mapping: Mapping[str, str]
    recodes: Mapping[str, Recode] = field(default_factory=dict)
    sample: str | None = None  # which women were asked, where the user says so
    women: dict[str, np.ndarray] = field(default_factory=dict)
    births: dict[str, np.ndarray] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    unavailable: dict[str, str] = field(default_factory=dict)  # by variable or premise, why
    files: list[Path] = field(default_factory=list)
    # For `woman_id`, the columns that together identify her; for the others, candidates in order.
    woman_id: Sequence[str] = ()
    clusters: Sequence[str] = ()
    strata: Sequence[str] = ()
    stratified_by: Sequence[str] = ()  # columns that, crossed, are known to be the strata
    groupings: dict[str, Sequence[str]] = field(default_factory=dict)
    usual_labels: dict[str, Mapping[int, str]] = field(default_factory=dict)  # by grouping
    ever_married: bool = False
    simulated: bool = False
    country: str = ""  # DHS's two letters and phase, such as "ET7", which tell the calendar
    own_factors: bool = False  # whether any all-women factors are the user's own
    may_lack: Sequence[str] = ()  # the parts of the design that such a file is sound without
    ever_born: np.ndarray | None = None  # each woman's own count of her births, NaN if unknown
    faults: list[str] = field(default_factory=list)  # a sentence for each kind of impossible record
    faulty: np.ndarray | bool = False  # the women who have one
    stray_births: int = 0  # those with no mother
    listed_since: np.ndarray | None = None  # see `Survey`
    # A wide history has a numbered column, or slot, for each of a woman's births.
    most_slots: int = 0  # how many the programme's whole history has
    slot_numbers: Collection[int] = ()  # those that this file has
    newest_first: bool = True  # as the programme has them, unless the dates show otherwise

    @cached_property
    def large_enough(self) -> bool:
        """Whether these are women enough, and varied enough, to be held against real samples."""
        born = self.women["born"]
        return len(born) >= 80 and len(pd.unique(born)) >= 40

    @property
    def age(self) -> np.ndarray:
        """Each woman's, in months at her interview."""
        return self.women["interview"] - self.women["born"]

    @property
    def listed(self) -> np.ndarray:
        """How many births are listed for each woman."""
        return np.bincount(self.births["mother"], minlength=len(self.women["born"]))

    @property
    def months_ago(self) -> np.ndarray:
        """From each birth to its mother's interview."""
        return self.women["interview"][self.births["mother"]] - self.births["date"]

    def candidates(self, name: str, usual: Sequence[str]) -> Sequence[str]:
        """The columns that may hold `name`: the user's own if she names one, or else the usual."""
        return list(filter(None, [self.mapping[name]])) if name in self.mapping else usual

    def doubt(self, sentence: str, flag: str = "", *about: str, at_once: bool = False) -> None:
        """Note something that affects results.

        With no `flag` the user is warned now. With one, the estimates that rest on any of `about`
        carry it, and the warning comes with them unless it is wanted `at_once`.
        """
        self.notes.append(sentence)
        if flag:
            self.doubts.append(Doubt(sentence, flag, about, at_once))
        if at_once or not flag:
            warn(f"{self.table.origin}: {sentence}")

    def flag_if_dropped(self, name: str, columns: Sequence[str], flag: str) -> str:
        """The flag if such a file should have one of these columns, and this one has none."""
        kept = name in (*self.may_lack, *self.mapping) or any(map(self.table.filled, columns))
        return flag if self.large_enough and not kept else ""

    def withhold(self, name: str, reason: str) -> None:
        """Take a variable away. Indicators that need it give `reason`, which ends in a remedy."""
        self.unavailable[name] = reason
        self.women.pop(name, None)
        self.births.pop(name, None)
        if reason not in self.notes:
            self.notes.append(reason)

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        """A code that cannot be interpreted within this block takes away only this variable."""
        try:
            yield
        except UnknownValueError as error:
            if name in _ESSENTIAL:
                raise
            self.withhold(name, str(error))

    def refuse(self, rows: np.ndarray, what: str, remedy: str, table: Table | None = None) -> None:
        """Stop if there are any `rows` (a mask or positions), giving their count and the first."""
        if fault := _described(table or self.table, rows, what, remedy):
            raise FertlibError(fault)

    def impossible(self, women: np.ndarray, what: str, remedy: str) -> None:
        """Mark women whose records stop the reading, unless the user has them left out."""
        if fault := _described(self.table, women & ~np.asarray(self.faulty), what, remedy):
            self.faults.append(fault)
            self.faulty = self.faulty | women

    def impossible_births(self, births: np.ndarray, what: str, remedy: str) -> None:
        """The mother goes too: without that birth, her parity and intervals would be wrong."""
        mother, faulty = self.births["mother"], np.full(len(self.women["born"]), self.faulty)
        births = births & ~faulty[mother] if births.any() else births
        rows = mother[births] if self.births_table is None else births
        if fault := _described(self.births_table or self.table, rows, what, remedy):
            self.faults.append(fault)
            faulty[mother[births]] = True
            self.faulty = faulty

    def keep(self, rows: np.ndarray, others: str) -> None:
        """Keep only these women, and their births. `others` describes the rest."""
        if rows.all():
            return
        self.notes.append(f"{(~rows).sum():,} {others} are left out.")
        self.table = self.table.take(rows)
        self.women = {name: values[rows] for name, values in self.women.items()}
        self.ever_born = None if self.ever_born is None else self.ever_born[rows]
        self.faulty = np.broadcast_to(self.faulty, rows.shape)[rows]
        if "mother" in self.births:
            place, kept = np.cumsum(rows) - 1, rows[self.births["mother"]]
            self.births = {name: values[kept] for name, values in self.births.items()}
            self.births["mother"] = place[self.births["mother"]]
            self.births_table = self.births_table and self.births_table.take(kept)

    def grouping_columns(self) -> dict[str, str]:
        """The column that holds each of the usual groupings, where one does."""
        found = {}
        for name in vocabulary.GROUPINGS:
            usual = self.groupings.get(name, [])
            if filled := list(filter(self.table.filled, self.candidates(name, [*usual, name]))):
                found[name] = filled[0]
            self.sources[name] = found.get(name) or " or ".join(usual) or name
        return found

    def fill(self, name: str, candidates: Mapping[str, Decoder]) -> str | None:
        """Fill a record column from the first candidate that holds anything, and return that one.

        A column of `births` is read from the births table, after `link_births`.
        """
        of_births = name in vocabulary.BIRTHS or name == "completed_months"
        table = self.births_table if of_births else self.table
        self.sources[name] = " or ".join(candidates) or name
        if name in self.mapping:
            column = self.mapping[name]
            own_words = (vocabulary.WOMEN | vocabulary.BIRTHS)[name]
            decoder = candidates.get(column_key(column), own_words)
            candidates = {column: decoder} if column else {}
        for column, decoder in candidates.items():
            if table is not None and table.filled(column):
                self.sources[name] = column
                self.unavailable.pop(name, None)
                with self.reading(name):
                    target = self.births if of_births else self.women
                    target[name] = self.decoded(name, decoder, table, column)
                return None if name in self.unavailable else column
        return None

    def decoded(self, name: str, decoder: Decoder, table: Table, column: str) -> np.ndarray:
        if name in self.recodes:
            return self.recodes[name].decode(table, column, decoder)
        try:
            return decoder(table, column)
        except UnknownValueError as error:
            remedy = "Recode it, or say what its codes mean: fertlib check FILE --draft shows how"
            remedy += "." if name in _ESSENTIAL else f". Or leave it out with --map {name}="
            raise UnknownValueError(f"{error} {remedy}") from None

    def history(self, dates: Mapping[int, str], decoder: Decoder, most: int = 20) -> None:
        """Make births of a wide history, in which `dates` names each slot's column.

        The decoder gives NaN for no birth, and minus infinity for a birth with no date. Each birth
        gets its `slot`, and its place `from_newest` among its mother's, as in DHS's `bidx`.
        """
        self.births_table, self.most_slots, self.slot_numbers = None, most, dates.keys()
        found, previous, rises, falls = [], np.array(np.nan), 0, 0
        for number, column in sorted(dates.items()):
            date = self.decoded("date", decoder, self.table, column)
            rises += int(np.count_nonzero(date > previous))
            falls += int(np.count_nonzero(date < previous))
            mother, previous = np.flatnonzero(~np.isnan(date)), date
            found.append((mother, date[mother], np.full(len(mother), number, np.int16)))
        # Users renumber the slots, oldest first or in no order, so the dates must show how.
        self.newest_first = rises < _MISDATED * falls if rises + falls else self.newest_first
        oldest_first = found[::-1] if self.newest_first else found
        mother, date, slot = map(np.concatenate, zip(*oldest_first, strict=True))
        self.births |= {"mother": mother, "date": np.where(np.isinf(date), np.nan, date)}
        self.births["slot"] = self.births["from_newest"] = slot
        if not self.newest_first:
            order = pd.Series(date).groupby(mother).rank(method="first").to_numpy(int)
            self.births["from_newest"] = np.bincount(mother)[mother] - order + 1
        self.sources["date"] = dates[min(dates)]

    def fill_history(
        self, name: str, columns: Mapping[int, str], decoder: Decoder, source: str, by: str = "slot"
    ) -> None:
        """Fill a column of births from `columns`, which are numbered `by` slot or `from_newest`.

        `source` names them in messages.
        """
        self.sources[name] = self.mapping.get(name) or source
        if self.mapping.get(name) == "":
            return
        own = slot_columns(self.table, self.mapping[name]) if name in self.mapping else columns
        if own != columns:
            columns, decoder = own, vocabulary.BIRTHS[name]
        blank = np.int8(NOT_ASKED) if name in vocabulary.ANSWERS else np.nan
        values = np.full(len(self.births["mother"]), blank)
        self.unavailable.pop(name, None)
        with self.reading(name):
            for number, column in columns.items():
                births = np.flatnonzero(self.births[by] == number)
                if (rows := self.table.take(self.births["mother"][births])).filled(column):
                    values[births] = self.decoded(name, decoder, rows, column)
                    self.births[name] = values

    def births_to_link(self, keys: Sequence[str]) -> Table:
        """The table of births, which must share these columns with that of women."""
        if self.births_table is None:
            raise FertlibError(
                f"{self.table.origin} lists women but not their births. "
                "Give the table of births with --births FILE (births= in Python)."
            )
        for table in (self.table, self.births_table):
            if lacking := ", ".join(key for key in keys if key not in table):
                raise FertlibError(
                    f"{table.origin} has no column {lacking} to link births to their mothers. Keep "
                    "the woman's identifier in both tables, under one name. If that name is "
                    "another, add --map woman_id=COLUMN."
                )
        return self.births_table

    def link_births(self, keys: Sequence[str]) -> None:
        """Find each mother of the births table. Twins keep the order that they have there."""
        births, named = self.births_to_link(keys), " + ".join(keys)
        women = pd.Index(identifiers(self.table, keys))
        self.impossible(women.isna(), f"women with no {named}", "Give each her own.")
        first = ~women.duplicated()
        remedy = "Keep one row for each or, if surveys are stacked, add --map survey=COLUMN."
        self.impossible(~first, f"duplicated women, by {named}", remedy)
        if not first.all() and "born" in self.women:
            # Between two different women with one number, whose the births are cannot be told.
            dates = pd.Series(self.women["born"]).groupby(women.factorize()[0]).transform("nunique")
            self.faulty = self.faulty | (dates > 1).to_numpy()
        mothers = pd.Index(identifiers(births, keys, as_in=self.table))
        strays = mothers.isna() | ~mothers.isin(identifiers(self.table.whole(), keys))
        what = f"births whose mother is not in {self.table.origin}, by {named}"
        remedy = "Check that both tables are whole and of the same survey."
        if fault := _described(births, strays, what, remedy):
            self.faults.append(fault)
            self.stray_births = int(strays.sum())
        mother = np.append(np.flatnonzero(first), -1)[women[first].get_indexer(mothers)]
        mother[strays] = -1
        self.births_table = births.take(mother >= 0)
        self.births["mother"] = mother[mother >= 0]


def _described(table: Table, rows: np.ndarray, what: str, remedy: str) -> str:
    count = int(rows.sum()) if rows.dtype == bool else len(rows)
    return f"{table.origin}: {what}: {count:,} ({table.where(rows)}). {remedy}" if count else ""
