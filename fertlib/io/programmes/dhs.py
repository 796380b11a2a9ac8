"""The individual (women's) recode of the Demographic and Health Surveys, phases I to 8."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.io.checks.kind_of_sample import take_files_word
from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Decoder, numbers
from fertlib.io.decoding.dates import months
from fertlib.io.files.table import Table
from fertlib.io.groups import grouping
from fertlib.io.programmes import dhs_births, dhs_need, dhs_strata
from fertlib.io.programmes import dhs_codes as codes
from fertlib.io.programmes.questions import (
    DATE,
    add_reasons_for_not_using,
    for_checking,
    labelled,
)
from fertlib.io.programmes.stacks import by_fieldwork
from fertlib.io.raw_survey import Layout, RawSurvey
from fertlib.survey.doubts import ASSUMED_CODES


def _weight(table: Table, column: str) -> np.ndarray:
    """Stored with six implied decimals, unless its user has already divided."""
    values = numbers(table, column)
    return values / 1e6 if (values > 10_000).any() else values


_WOMEN: dict[str, dict[str, Decoder]] = {
    "interview": {"v008": months},
    "born": {"v011": months},
    "weight": {"v005": _weight},
    "first_union": {"v509": DATE},
    "in_union": {"v502": codes.IN_UNION, "v501": codes.MARITAL_STATUS},
    "pregnant": {"v213": codes.PREGNANT},
    "pregnancy_wanted": {"v225": codes.WANTED},
    "preference": {"v602": codes.FERTILITY_PREFERENCE, "v605": codes.DESIRE},
    "ideal": {"v613": vocabulary.ANSWERS["ideal"]},
    "using": {"v313": codes.METHOD_TYPE},
    "intends": {"v362": codes.INTENDS},
    **{name: {column: vocabulary.factor} for name, column in codes.FACTORS.items()},
}
_GROUPINGS = {
    "residence": ("v025", "v102"),
    "region": ("v024", "v101"),
    "education": ("v106",),
    "wealth": ("v190",),
}
_CLUSTERS, _STRATA = ("v021", "v001"), ("v022", "v023")
_CORE = ("v005", "v008", "v011", "v201")
_REASONS_NOT_USING = ("v3a08b", "v3a08c", "v3a08d", "v3a08e")
# Each of the other recodes, the narrowest kind first, and the sets of columns that betray it.
_OTHER_RECODES = {
    "couples' recode (CR)": [{"mv008", "v008"}],
    "men's recode (MR)": [{"mv008"}, {"mv005"}],
    "household member recode (PR)": [{"hvidx"}],
    "household recode (HR)": [{"hv008"}, {"hv005"}],
    "pregnancy recode (GR or NR)": [{"v008", "p3"}],
    "births recode (BR) or children's recode (KR)": [{"v008", "b3"}, {"v008", "bidx"}],
}


def _recognises(table: Table) -> bool:
    histories, names = bool(table.numbered("b3")), set(table.names)
    for recode, signs in _OTHER_RECODES.items():
        # Household columns are often merged into a women's file; a husband's narrow it to couples.
        if any(sign <= names for sign in signs) and (not histories or "mv008" in names):
            raise FertlibError(
                f"{table.origin} is a DHS {recode}, which does not have one row for every woman. "
                "Use the survey's individual recode, whose name has IR in it, as ZZIR62FL.DTA does."
            )
    return histories or ("v008" in table and any(name in table for name in ("v000", "caseid")))


def _columns(table: Table) -> Iterator[str]:
    yield from ("v000", "caseid", "v020", "v312", "v376", *_CLUSTERS, *_STRATA, *_REASONS_NOT_USING)
    yield from codes.LINE if "caseid" not in table else ()
    for candidates in (*_WOMEN.values(), *_GROUPINGS.values()):
        yield from candidates
    yield from (*dhs_births.columns(table), *dhs_need.columns(), *dhs_strata.columns())


def _surveys(table: Table) -> pd.Categorical | None:
    """Two surveys of one country can share `v000`, so their dates are looked at as well."""
    countries = grouping(table, "v000") if table.filled("v000") else None
    return by_fieldwork(table, "v008", months, countries)


def _fill(raw: RawSurvey) -> None:
    table = raw.table
    if table.filled("v000"):
        raw.country = str(grouping(table, "v000").value_counts().idxmax()).upper()
    raw.simulated = raw.country.startswith("SIM")
    raw.woman_id = ("caseid",) if "caseid" in table else codes.LINE
    raw.clusters, raw.strata = _CLUSTERS, _STRATA
    raw.groupings, raw.usual_labels = dict(_GROUPINGS), dict(codes.GROUP_LABELS)
    take_files_word(raw, for_checking(raw, codes.EVER_MARRIED, "v020"), "v020")
    for name, candidates in _WOMEN.items():
        if name == "using" and table.filled("v312"):
            candidates = candidates | {"v312": codes.METHOD}
        used, usual = raw.fill(name, candidates), next(iter(candidates))
        if used not in (None, usual) and name not in raw.mapping:
            raw.notes.append(f"The file has no {usual}, so {name} comes from {used}.")
    if not raw.fill("unexposed", _reason_not_intending(raw)):
        raw.sources["unexposed"] = "v376 or v3a08b to v3a08e"
    add_reasons_for_not_using(raw, codes.YES_NO, _REASONS_NOT_USING)
    dhs_births.fill(raw)
    if "interview" in raw.women:
        dhs_need.fill(raw)
        dhs_strata.fill(raw)


def _reason_not_intending(raw: RawSurvey) -> dict[str, Decoder]:
    table, phase = raw.table, raw.country[2:3]
    # Phase I has no digit after the country in some files.
    if not table.filled("v376") or not raw.country or phase not in ("", "0", "1", "2"):
        return {"v376": codes.UNEXPOSED}
    has_labels = labelled(table, "v376").any()
    if phase != "2":
        if not has_labels:
            raw.notes.append("In phase I, v376 is read only where the file has its labels.")
        return {"v376": codes.UNEXPOSED_IN_PHASE_1} if has_labels else {}
    if not has_labels and "unexposed" not in raw.mapping:
        raw.doubt(
            "v376 has no labels, and of its codes in phase II only 14 (menopausal) is known to "
            "mean unexposed. Unmet-need Models 3 and 4 may count too many women as exposed.",
            ASSUMED_CODES,
            "unexposed",
        )
    return {"v376": codes.UNEXPOSED_IN_PHASE_2}


LAYOUT = Layout("DHS individual recode", _recognises, _fill, _columns, _surveys, _CORE)
