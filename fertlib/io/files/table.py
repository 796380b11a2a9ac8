"""A file's columns as they are stored, read only when asked for."""

import re
import string
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, did_you_mean, warn
from fertlib.io.files.cells import first_few, tidy, tidy_all
from fertlib.wording import legible

# A column is either floats, NaN where blank, or text. Dates are ISO text.
Cells = np.ndarray | pd.Categorical
Ranges = Sequence[tuple[float, float]]  # of codes, both ends included
# Among floats, the lettered missing values of Stata and SAS have the codes that Stata gives them.
LETTERS = {
    f".{letter}": 2.0**127 * (1 + step / 4096)
    for step, letter in enumerate(f"{string.ascii_lowercase}_", start=1)
}
UNANSWERED = np.inf  # any of them, where the letter does not matter: asked, but not answered
_SLOT = re.compile(r"[0-9]{1,3}")


def column_key(name: object) -> str:
    """One spelling for `B3$01`, `b3.01` and `b3_01`."""
    return re.sub(r"[$.\s-]+", "_", tidy(legible(str(name))).lower())


def text_cells(index: np.ndarray, texts: Iterable[str]) -> pd.Categorical:
    """The text column whose rows are `texts[index]`, blank where the index is -1."""
    kept = tidy_all(list(texts))
    tidied = pd.Index(kept, dtype=object)
    if all(kept) and tidied.is_unique:  # as a million identifiers are
        return pd.Categorical.from_codes(index, tidied)
    merged, distinct = pd.factorize(tidied.to_numpy())
    return pd.Categorical.from_codes(np.append(merged, -1)[index], pd.Index(distinct, dtype=object))


def compact(values: np.ndarray) -> np.ndarray:
    """The floats in half the memory, if that changes none of them."""
    if values.dtype == np.float32:
        return values
    with np.errstate(over="ignore"):
        narrow = values.astype(np.float32)
    return narrow if ((narrow == values) | np.isnan(values)).all() else values.astype(float)


@dataclass(eq=False, repr=False)
class Table:
    """Columns by name, in any letter case. A file's reader gives them by their positions."""

    origin: str  # the file's name, for messages
    container: str  # such as "Stata"
    spellings: list[str]  # the columns' names
    fetch: Callable[[list[int]], Iterable[Cells]]  # reads the columns at these positions
    labels_at: Callable[[int], Mapping[float, str]] = lambda position: {}  # one column's, by code
    variable_labels: Sequence[str] = ()
    declared_missing: Sequence[Ranges] = ()  # for each column, in SPSS
    decimal: str = "."  # the mark to assume where a column's text does not prove one
    files: Sequence[Path] = ()  # on disk, with any dictionary or file of labels
    day_zero: str = "1899-12-30"  # from which a spreadsheet counts its days
    notes: list[str] = field(default_factory=list)  # on how it was read; its views share them
    # The table of births that was handed out with this one, if any.
    companion: Callable[[], "Table | None"] = lambda: None
    # Opens the same file again, and refuses if it has changed. Unlike `fetch`, it can be pickled.
    reopen: Callable[[], "Table"] = field(init=False)

    def __post_init__(self) -> None:
        self.spellings = [tidy(legible(str(name))) for name in self.spellings]
        self.files = tuple(dict.fromkeys(self.files))
        self._positions: dict[str, list[int]] = {}
        for position, name in enumerate(self.spellings):
            self._positions.setdefault(column_key(name), []).append(position)
        self._loaded: dict[int, Cells] = {}
        self._rows: np.ndarray | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the columns read so far, and the way back to the file for the others."""
        labels = {at: self.labels_at(at) for at in self._loaded}
        return vars(self) | {"labels_at": labels, "fetch": None, "companion": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The file is opened again only when a new column is asked for."""
        vars(self).update(state)
        labels, file = state["labels_at"], cache(self.reopen)
        self.fetch = lambda positions: file().fetch(positions)
        self.labels_at = lambda at: labels[at] if at in labels else file().labels_at(at)

    @property
    def names(self) -> list[str]:
        return list(self._positions)

    def __contains__(self, name: str) -> bool:
        return column_key(name) in self._positions

    def numbered(self, stem: str) -> dict[int, str]:
        """The columns `stem_01`, `stem_02` … by their number."""
        prefix = f"{stem}_"
        tails = {name[len(prefix) :]: name for name in self._positions if name.startswith(prefix)}
        numbered = {int(tail): name for tail, name in tails.items() if _SLOT.fullmatch(tail)}
        return dict(sorted(numbered.items()))

    def spelling(self, name: str) -> str:
        return self.spellings[self._position(name)]

    def value_labels(self, name: str) -> Mapping[float, str]:
        """By code, those of `LETTERS` included."""
        return self.labels_at(self._position(name))

    def missing_ranges(self, name: str) -> Ranges:
        """The codes that SPSS declares missing. They stay in the cells as they are."""
        return self.declared_missing[self._position(name)] if self.declared_missing else ()

    def marks_missing(self, name: str, code: float) -> bool:
        """Whether the code is a lettered missing value, or one that SPSS declares missing."""
        lettered = code == UNANSWERED or code in LETTERS.values()
        return lettered or any(low <= code <= high for low, high in self.missing_ranges(name))

    def variable_label(self, name: str) -> str:
        return self.variable_labels[self._position(name)] if self.variable_labels else ""

    def note(self, sentence: str) -> None:
        """Warn once of something that was done to read it, and keep that for the survey."""
        if sentence not in self.notes:
            self.notes.append(sentence)
            warn(sentence)

    def load(self, names: Iterable[str]) -> None:
        """Read in one pass whichever of these columns the file has."""
        named = (tuple(self._positions.get(column_key(name), ())) for name in names)
        found = dict.fromkeys(each for each in named if each and each[0] not in self._loaded)
        wanted = sorted({position for copies in found for position in copies})
        try:
            self._loaded.update(zip(wanted, self.fetch(wanted) if wanted else (), strict=True))
        except MemoryError:
            self._loaded.clear()
            raise FertlibError(
                f"{self.origin} does not fit in this computer's memory. Close other programs, or "
                "use the survey's Stata or SPSS file, which take the least."
            ) from None
        for first, *others in found:
            for other in others:
                self._merge(first, other)

    def _merge(self, first: int, other: int) -> None:
        """Appending files that spell a name `v008` and `V008` leaves half a column under each."""
        one, two = (pd.Series(self._loaded[position], copy=False) for position in (first, other))
        if one.equals(two):
            return
        if (one.notna() & two.notna()).any():
            name = self.spellings[first]
            self.note(f"{self.origin} has different columns named {name}. The first is used.")
        elif one.dtype.kind == two.dtype.kind == "f":
            self._loaded[first] = np.where(one.isna(), two, one)
        else:
            index, found = pd.factorize(np.where(one.isna(), two, one))
            texts = (value if isinstance(value, str) else f"{value:.15g}" for value in found)
            self._loaded[first] = text_cells(index, texts)

    def release(self, keep: Iterable[str]) -> None:
        """Free the memory of all other columns."""
        kept = {self._position(name) for name in keep if name in self}
        for position in set(self._loaded) - kept:
            del self._loaded[position]

    def cells(self, name: str) -> Cells:
        """The column, with `UNANSWERED` for every lettered missing value."""
        codes = self.codes(name)
        if isinstance(codes, np.ndarray) and (codes >= LETTERS[".a"]).any():
            return np.where(np.isin(codes, list(LETTERS.values())), np.float32(UNANSWERED), codes)
        return codes

    def codes(self, name: str) -> Cells:
        """The column, with each lettered missing value as its own code in `LETTERS`."""
        position = self._position(name)
        if position not in self._loaded:
            self.load([name])
        return self._loaded[position] if self._rows is None else self._loaded[position][self._rows]

    def blank(self, name: str) -> np.ndarray:
        return np.asarray(pd.isna(self.codes(name)))

    def filled(self, name: str) -> bool:
        """Whether the column is there and holds anything."""
        return name in self and not self.blank(name).all()

    def take(self, rows: np.ndarray) -> "Table":
        """A view of some rows, given by position or by a mask."""
        positions = np.flatnonzero(rows) if rows.dtype == bool else rows
        return self._view(_rows=positions if self._rows is None else self._rows[positions])

    def whole(self) -> "Table":
        """All the rows of the file that this is a view of."""
        return self._view(_rows=None)

    def aliased(self, aliases: Mapping[str, str]) -> "Table":
        """A view in which each alias names the column that it maps to."""
        added = {column_key(alias): [self._position(name)] for alias, name in aliases.items()}
        return self._view(_positions=self._positions | added)

    def _view(self, **changes: object) -> "Table":
        view = Table.__new__(Table)
        vars(view).update(vars(self) | changes)
        return view

    def where(self, rows: np.ndarray) -> str:
        """Such as "rows 3, 8, 9 …", counting the file's first record as row 1."""
        numbers = np.unique(np.asarray(self.take(rows)._rows)) + 1
        return f"{'row' if len(numbers) == 1 else 'rows'} {first_few(numbers, 5)}"

    def _position(self, name: str) -> int:
        if name not in self:
            raise FertlibError(
                f"{self.origin} has no column '{name}'.{did_you_mean(name, self.spellings)}"
            )
        return self._positions[column_key(name)][0]
