"""Records that cannot be right: refused with their count and place, or left out on request."""

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io.groups import combined, ranks
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey import doubts
from fertlib.survey.record import january_of

_INTERVIEWS = (january_of(1950), january_of(2100))
_OLDEST = 110 * 12
_STRAY = 0.02  # a share of women small enough to be slips
_CORRECT = "Correct or remove them."
_DATES = (
    "Dates should be century-month codes (January 1900 is 1) or ordinary dates, not years or "
    "counts of days: in a spreadsheet, format the column as dates."
)
# With more women at fault than both of these, the fault is the file's and the rest are no sample.
_MOST_LEFT_OUT, _HANDFUL = 0.2, 10


def validate(raw: RawSurvey, drop_impossible: bool = False) -> None:
    """Refuse a raw survey with impossible records, or leave out the women who have them."""
    _check_dates(raw)
    _check_sample(raw)
    _check_duplicates(raw)
    _check_births(raw)
    if raw.faults:
        _leave_out(raw, drop_impossible)
    _blank_impossible_unions(raw)


def _leave_out(raw: RawSurvey, allowed: bool) -> None:
    faulty = np.broadcast_to(raw.faulty, raw.women["born"].shape)
    count, faults = int(faulty.sum()), "\n".join(raw.faults)
    if faulty.all() or count > max(_HANDFUL, _MOST_LEFT_OUT * len(faulty)):
        too_many = f" They are {count:,} of {len(faulty):,} women: too many to leave out."
        raise FertlibError(raw.faults[0] + too_many * allowed)
    if not allowed:
        raise FertlibError(f"{faults} {doubts.DROP_IMPOSSIBLE}")
    if count:
        raw.keep(~faulty, f"of {len(faulty):,} women, whose records are impossible,")
        flag = doubts.LEFT_OUT.format(f"{count} {'woman' if count == 1 else 'women'}")
        raw.doubt(raw.notes.pop(), flag, at_once=True)
    if strays := raw.stray_births:
        sentence = f"{strays:,} births, whose mothers are not in the file, are left out."
        flag = doubts.LEFT_OUT.format(f"{strays} birth{'s' * (strays > 1)}")
        raw.doubt(sentence, flag, doubts.RECENT_BIRTHS, doubts.PARITY, at_once=True)


def _check_dates(raw: RawSurvey) -> None:
    interview, born = raw.women["interview"], raw.women["born"]
    for name, dates in (("interview", interview), ("birth", born)):
        raw.impossible(np.isnan(dates), f"women with no date of {name}", _CORRECT)
        raw.impossible(_fractional(dates), f"dates of {name} that are not whole months", _DATES)
    outside = (interview < _INTERVIEWS[0]) | (interview >= _INTERVIEWS[1])
    raw.impossible(outside, "interviews dated before 1950 or after 2099", _DATES)
    age = raw.age
    raw.impossible(age <= 0, "women born after their interview", _CORRECT)
    raw.impossible(age > _OLDEST, "women over 110 years old", _DATES)
    if (age < 120).mean() > 0.5:
        raw.impossible(age < 120, "women under 10 years old", _DATES)


def _check_sample(raw: RawSurvey) -> None:
    weight = raw.women["weight"]
    raw.impossible(np.isnan(weight), "women with no weight", _CORRECT)
    raw.impossible(weight < 0, "women with a negative weight", _CORRECT)
    if not (weight > 0).any():
        raw.impossible(weight == 0, "women with a weight of 0, as all have", "Use another column.")
    strata = () if raw.stratified_by else raw.strata
    for name, usual in (("cluster", raw.clusters), ("stratum", strata)):
        columns = raw.candidates(name, usual)
        if len(columns) == 1 and raw.table.filled(columns[0]):
            blank = ranks(raw.table, columns[0]) < 0
            raw.impossible(blank, f"women with no {name} in {columns[0]}", "Fill these in.")
    if (factor := raw.women.get("all_women_factor")) is not None:
        column = raw.sources["all_women_factor"]
        raw.impossible(~(factor >= 1), f"women with {column} blank or too small", _CORRECT)


def _check_duplicates(raw: RawSurvey) -> None:
    table = raw.table
    if not raw.woman_id:
        return
    key = " + ".join(raw.woman_id)
    identity = combined([pd.factorize(table.cells(column))[0] for column in raw.woman_id])
    named = ~np.any([table.blank(column) for column in raw.woman_id], axis=0)
    if not (_repeats(identity) & named).any():
        return
    # Some surveys number their women afresh in each state, and these are not duplicates.
    place = [ranks(table, column) for column in raw.clusters if column in table]
    same = _repeats(combined([identity, raw.women["born"], *place])) & named
    raw.impossible(same, f"duplicated women, by {key}", "Keep one row for each woman.")
    shared = _repeats(identity) & named & ~same
    placed = combined([identity, *place])
    _check_pooling(raw, placed, named & ~same)
    if shared.any():
        pooled = place and (_repeats(placed) & shared).mean() > _STRAY
        raw.doubt(
            f"{shared.sum():,} women have the same {key} as another ({table.where(shared)}), "
            "but another cluster or date of birth. They are kept as different women."
            + " If surveys are stacked, name their column with --map survey=COLUMN."
            * bool(pooled),
            doubts.ASSUMED_DESIGN if pooled else "",
            doubts.DESIGN,
            at_once=True,
        )


def _check_pooling(raw: RawSurvey, identity: np.ndarray, candidates: np.ndarray) -> None:
    """Numbers that recur in interviews half a year apart betray rounds of a survey."""
    interview = raw.women["interview"]
    first = pd.Series(interview).groupby(identity).transform("min").to_numpy()
    later = (interview - first >= 6) & candidates
    if later.mean() > _STRAY:
        raw.refuse(
            later,
            "several surveys seem to be stacked, as numbers recur in much later interviews",
            "Name the column that tells the surveys apart with --map survey=COLUMN.",
        )


def _check_births(raw: RawSurvey) -> None:
    women, date, mother = raw.women, raw.births["date"], raw.births["mother"]
    check = raw.impossible_births
    check(~np.isfinite(date), "births with no date", _CORRECT)
    check(_fractional(date), "dates of births that are not whole months", _DATES)
    check(date > women["interview"][mother], "births after the interview", _CORRECT)
    check(date <= women["born"][mother], "births before the mother's own", _CORRECT)
    if "age_at_death" in raw.births:
        negative = raw.births["age_at_death"] < 0
        check(negative, "children with a negative age at death", "Leave these blank.")


def _blank_impossible_unions(raw: RawSurvey) -> None:
    women = raw.women
    if "first_union" not in women:
        return
    union = women["first_union"]
    impossible = (union > women["interview"]) | (union < women["born"]) | _fractional(union)
    if impossible.any():
        women["first_union"] = np.where(impossible, np.nan, union)
        raw.doubt(
            f"{impossible.sum():,} dates of first union are not a month between the woman's birth "
            f"and her interview ({raw.table.where(impossible)}), and are treated as blank.",
            doubts.UNREAD_ANSWERS,
            "first_union",
            at_once=True,
        )


def _fractional(dates: np.ndarray) -> np.ndarray:
    return np.floor(dates) < dates


def _repeats(numbers: np.ndarray) -> np.ndarray:
    return pd.Index(numbers).duplicated()
