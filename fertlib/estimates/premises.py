"""What each estimate needs to be true of a file, and the flags that it gets where that is doubted.

A premise that surely fails refuses the estimate. One in doubt flags it, as does a variable that
the method has had to do without.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from fertlib.errors import MissingDataError, quietly, warn
from fertlib.estimates import flags
from fertlib.estimates.domain import Row
from fertlib.estimates.preferences import NEARLY_ALL
from fertlib.estimates.remarks import Remarks
from fertlib.survey import doubts
from fertlib.survey.doubts import ALL_AGES, ALL_WOMEN, DESIGN, PARITY, RECENT_BIRTHS, Doubt
from fertlib.survey.labelled import DERIVED
from fertlib.survey.record import NO, NOT_ASKED, YES, Survey

_RATE = (ALL_WOMEN, "all_women_factor", RECENT_BIRTHS)
_TFR = (*_RATE, ALL_AGES)
_USE = ("in_union", "using")
_NEED = (*_USE, "unmet_need")
_LIVING_CHILDREN = (PARITY, "alive")
_NO_MORE = (*_LIVING_CHILDREN, "preference", "ideal", "pregnant", "pregnancy_wanted")
_WANTED_TFR = (*_TFR, *_NO_MORE, "in_union")

# By measure, or by the method or the kind of table that a row belongs to.
NEEDS: dict[str, tuple[str, ...]] = {
    "asfr": _RATE,
    "cumulative_fertility": _RATE,
    **dict.fromkeys(("tfr", "gfr", "current_tfr", "change", "wanted_tfr", "unwanted_tfr"), _TFR),
    "retrospective": (RECENT_BIRTHS, "wanted", "completed_months"),
    "ideal": (RECENT_BIRTHS, *_LIVING_CHILDREN, "age_at_death", "ideal"),
    "prospective": (RECENT_BIRTHS, *_NO_MORE, "age_at_death", "childless women"),
    "panel": (RECENT_BIRTHS, *_NO_MORE),
    "cpr": _USE,
    "natural": (*_TFR, *_USE),
    **dict.fromkeys(("wanted", "unwanted", "percent_unwanted"), _WANTED_TFR),
    **dict.fromkeys(("wanted_cbr", "unwanted_cbr", "excess_births"), _WANTED_TFR),
    "implementation": (*_WANTED_TFR, *_USE),
    **dict.fromkeys(("spacing", "limiting", "unmet_need", "demand_satisfied"), _NEED),
    "intentions": (*_NEED, "intends", "unexposed"),
    "implied fertility": _TFR,
    "intervals": (RECENT_BIRTHS, PARITY),
    "first interval": ("first_union", "childless women"),
}
# Variables that a method can do without, though its result is then not quite the same.
_HELPFUL = ("ideal", "alive", "age_at_death", "pregnant", "pregnancy_wanted")


def rests_on(row: Row, survey: Survey) -> set[str]:
    """The row's premises and variables, with its own measure and methods."""
    if "uses" in row:
        names = _needs_of_own(row["uses"], survey)
    else:
        keys = list(_keys(row))
        names = {*keys, *(name for key in keys for name in NEEDS.get(key, ()))}
        names |= {row["age"]} if row["measure"] == "asfr" else set()
        names -= {"wanted"} if row["measure"] == "wanted" else set()  # the measure, not the answer
    return names | {DESIGN} if row["se"] == row["se"] else names


def _needs_of_own(uses: list[str] | None, survey: Survey) -> set[str]:
    """A user's statistic rests on all that the survey holds, unless she has named its columns."""
    if uses is None:
        doubted = {name for doubt in survey.doubts for name in doubt.about}
        return {*doubted, *doubts.PREMISES, *survey.women, *survey.births} - {DESIGN}
    names = {source for name in uses for source in DERIVED.get(name, (name,))}
    names |= {name for name, column in survey.sources.items() if column in uses}
    return names | {ALL_WOMEN, ALL_AGES, *((RECENT_BIRTHS, PARITY) if "births" in uses else ())}


def _keys(row: Row) -> Iterator[str]:
    measure = row["measure"]
    if method := row.get("method"):
        yield from (name.split("-")[0] for name in method.split(" vs "))
        yield from [measure] * measure.endswith("_tfr")
    elif "order" in row and "period" in row:
        yield from ("intervals", "first interval") if row["order"] == 1 else ("intervals",)
    elif "order" in row:
        yield "prospective"
    elif "model" in row:
        yield "spacing" if str(row["model"]) == "1" else "intentions"
        yield from ["implied fertility"] * (measure != "demand")
    elif measure.startswith(("spacing_", "limiting_")):
        yield "intentions"
    elif measure in NEEDS:
        yield measure
    else:
        yield "implementation"  # the terms of the decomposition rest on all that it does


class Premises:
    """Holds the rows of one table against what is known of the surveys behind it."""

    def __init__(self, surveys: list[Survey]) -> None:
        self._surveys = surveys
        self._doubts = [doubt for survey in surveys for doubt in _doubts_of(survey, surveys[0])]

    def apply(self, rows: list[Row], remarks: Remarks) -> None:
        """Flag one group's rows, or refuse them."""
        for row in rows if self._doubts or remarks.doubts else ():
            names = rests_on(row, self._surveys[0])
            if "uses" not in row:
                failed = [name for name in (RECENT_BIRTHS, PARITY) if name in names]
                self._surveys[0].require(row["measure"].replace("_", " "), *failed)
            marks = row["flag"].split(flags.SEPARATOR)
            for doubt in (*self._doubts, *remarks.doubts):
                if doubt.about and names.isdisjoint(doubt.about):
                    continue
                if doubt.sentence and not doubt.told:
                    remarks.warn(doubt.sentence)
                if doubt.sentence or flags.NO_IDEAL not in marks:
                    marks.append(doubt.flag)
            row["flag"] = flags.SEPARATOR.join(dict.fromkeys(filter(None, marks)))


def flag_of_coverage(later: Survey, earlier: Survey, by: Iterable[str]) -> str:
    """Warn and give a flag where two rounds share some of their regions, but not all.

    Where they share none, the labels say nothing of what each covers.
    """
    try:
        with quietly():
            if later.country != earlier.country or "region" in (later.column(n).name for n in by):
                return ""
            regions = [
                set(map(str, each.column("region")[each.women["weight"] > 0].unique()))
                for each in (later, earlier)
            ]
    except MissingDataError:
        return ""
    shared = set.intersection(*({label.strip().casefold() for label in own} for own in regions))
    alone = [
        f"only {each.name} has {', '.join(sorted(labels))}"
        for each, own in zip((later, earlier), regions, strict=True)
        if (labels := [label for label in own if label.strip().casefold() not in shared])
    ]
    if not (shared and alone):
        return ""
    warn(
        f"The two rounds do not list the same regions: {', and '.join(alone)}. If they cover "
        "different parts of the country, the change is partly due to that. Compare them by region, "
        "or give regions that were only renamed the same labels."
    )
    return flags.REGIONS_DIFFER


def _doubts_of(survey: Survey, later: Survey) -> Iterator[Doubt]:
    whose = "" if survey is later else f"In {survey.name}: "
    for doubt in survey.doubts:
        # Among wives alone, the prospective method follows those who had married by its start.
        also = ("prospective",) * (survey.ever_married and "first_union" in doubt.about)
        yield doubt._replace(sentence=whose + doubt.sentence, about=doubt.about + also)
    for name, reason in survey.unavailable.items():
        flag = doubts.INCOMPLETE_HISTORIES if name in doubts.PREMISES else doubts.UNREAD_ANSWERS
        yield Doubt(whose + reason, flag, (name,))
    # The estimators have their own words for these, so the doubts have none.
    for name in _HELPFUL:
        if not survey.has(name) and _matters(survey, name):
            yield Doubt("", doubts.UNREAD_ANSWERS, (name,))
    if survey.has("ideal") and survey.has("in_union"):
        wives = survey.women["ideal"].to_numpy()[survey.women["in_union"].to_numpy() == YES]
        if np.count_nonzero(wives != NOT_ASKED) < NEARLY_ALL * len(wives):
            yield Doubt("", doubts.UNREAD_ANSWERS, ("ideal",))


def _matters(survey: Survey, name: str) -> bool:
    if name == "age_at_death":
        return survey.has("alive") and bool((survey.births["alive"] == NO).any())
    if name == "pregnancy_wanted":
        return survey.has("pregnant") and bool((survey.women["pregnant"] == YES).any())
    return True
