"""Rows that cannot be right: refused with their count and place, or left out for a check-up."""

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.survey.draft import Draft
from fertlib.survey.groups import combined, ranks
from fertlib.survey.record import january_of

_INTERVIEWS = (january_of(1950), january_of(2100))
_OLDEST = 110 * 12
_STRAY = 0.02  # a share of women small enough to be slips
_CORRECT = "Correct or remove them."
_DATES = (
    "Dates should be century-month codes (January 1900 is 1) or ordinary dates, not years or "
    "counts of days: in a spreadsheet, format the column as dates."
)


class Validation:
    """With a list of `faults`, each is added to it and its rows are marked, rather than refused."""

    def __init__(self, draft: Draft, faults: list[str] | None) -> None:
        self._draft, self._faults = draft, faults
        self.sound_women = np.ones(len(draft.women["born"]), dtype=bool)
        self.sound_births = np.ones(len(draft.births["date"]), dtype=bool)
        self._check_dates()
        self._check_weights()
        self._check_duplicates()
        self._check_births()
        if faults and not self.sound_women.any():
            raise FertlibError(faults[0])

    def _check_dates(self) -> None:
        interview, born = self._draft.women["interview"], self._draft.women["born"]
        for name, dates in (("interview", interview), ("birth", born)):
            self._women(np.isnan(dates), f"women with no date of {name}", _CORRECT)
            self._women(dates % 1 > 0, f"dates of {name} that are not whole months", _DATES)
        outside = (interview < _INTERVIEWS[0]) | (interview >= _INTERVIEWS[1])
        self._women(outside, "interviews dated before 1950 or after 2099", _DATES)
        self._women(born >= interview, "women born after their interview", _CORRECT)
        self._women(interview - born > _OLDEST, "women over 110 years old", _DATES)
        if self.sound_women.any() and np.median((interview - born)[self.sound_women]) < 120:
            self._women(interview - born < 120, "women under 10 years old", _DATES)

    def _check_weights(self) -> None:
        weight = self._draft.women["weight"]
        self._women(np.isnan(weight), "women with no weight", _CORRECT)
        self._women(weight < 0, "women with a negative weight", _CORRECT)
        if not (weight > 0).any():
            self._women(weight == 0, "women with a weight of 0, as all have", "Use another column.")
        if (factor := self._draft.women.get("all_women_factor")) is not None:
            column = self._draft.sources["all_women_factor"]
            self._women(~(factor >= 1), f"women with {column} blank or too small", _CORRECT)

    def _check_duplicates(self) -> None:
        draft, table = self._draft, self._draft.table
        if not draft.woman_id:
            return
        key = " + ".join(draft.woman_id)
        identity = combined([_codes(draft, column) for column in draft.woman_id])
        named = ~np.any([table.blank(column) for column in draft.woman_id], axis=0)
        if not (_repeats(identity) & named).any():
            return
        # Some surveys number their women afresh in each state, and these are not duplicates.
        place = [ranks(table, column) for column in draft.clusters if column in table]
        same = _repeats(combined([identity, draft.women["born"], *place])) & named
        self._women(same, f"duplicated women, by {key}", "Keep one row for each woman.")
        shared = _repeats(identity) & named & ~same
        self._check_pooling(combined([identity, *place]), named & ~same)
        if shared.any():
            draft.doubt(
                f"{shared.sum():,} women have the same {key} as another ({table.where(shared)}), "
                "but another cluster or date of birth. They are kept as different women."
            )

    def _check_pooling(self, identity: np.ndarray, candidates: np.ndarray) -> None:
        """Numbers that recur in interviews half a year apart betray rounds of a survey."""
        interview = self._draft.women["interview"]
        first = pd.Series(interview).groupby(identity).transform("min").to_numpy()
        later = (interview - first >= 6) & candidates
        if later.mean() > _STRAY:
            self._draft.refuse(
                later,
                "several surveys seem to be stacked, as numbers recur in much later interviews",
                "Name the column that tells the surveys apart with --map survey=COLUMN.",
            )

    def _check_births(self) -> None:
        women, date = self._draft.women, self._draft.births["date"]
        mother = self._draft.births["mother"]
        self.sound_births &= self.sound_women[mother]
        self._births(np.isnan(date), "births with no date", _CORRECT)
        self._births(date % 1 > 0, "dates of births that are not whole months", _DATES)
        self._births(date > women["interview"][mother], "births after the interview", _CORRECT)
        self._births(date <= women["born"][mother], "births before the mother's own", _CORRECT)
        if "age_at_death" in self._draft.births:
            negative = self._draft.births["age_at_death"] < 0
            self._births(negative, "children with a negative age at death", "Leave these blank.")

    def _women(self, faulty: np.ndarray, what: str, remedy: str) -> None:
        self._report(faulty & self.sound_women, what, remedy, of_births=False)
        self.sound_women &= ~faulty

    def _births(self, faulty: np.ndarray, what: str, remedy: str) -> None:
        self._report(faulty & self.sound_births, what, remedy, of_births=True)
        self.sound_births &= ~faulty

    def _report(self, rows: np.ndarray, what: str, remedy: str, of_births: bool) -> None:
        draft = self._draft
        table = draft.births_table if of_births else None
        if of_births and table is None:
            rows = draft.births["mother"][rows]
        try:
            draft.refuse(rows, what, remedy, table)
        except FertlibError as error:
            if self._faults is None:
                raise
            self._faults.append(str(error))


def _codes(draft: Draft, column: str) -> np.ndarray:
    cells = draft.table.cells(column)
    return cells if isinstance(cells, np.ndarray) else cells.codes


def _repeats(numbers: np.ndarray) -> np.ndarray:
    repeated = np.ones(len(numbers), dtype=bool)
    repeated[np.unique(numbers, return_index=True)[1]] = False
    return repeated
