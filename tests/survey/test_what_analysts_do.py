"""Whatever is done to a survey, each result is that of the same women, or flagged, or refused."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.tabulate import VALUE_COLUMNS
from fertlib.simulation.codebook import VALUE_LABELS
from tests.survey.builders import assert_same_record, with_labels, write_spss, write_stata
from tests.survey.extracts import (
    CORE,
    births_apart,
    births_since,
    doubts_of,
    first_slots,
    of_slots,
    shifted,
    simulated,
)

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]

ANALYSES = [
    fertlib.tfr,
    partial(fertlib.unwanted, variance="none"),
    partial(fertlib.supply_demand, variance="none"),
    partial(fertlib.unmet_need, variance="none"),
    partial(fertlib.intervals, orders="1,3", periods="1985+", variance="none"),
]
ANSWERS = ["v213", "v225", "v313", "v362", "v502", "v602", "v613", "v626a", "m10_1", "b5_01"]
FRENCH = {
    "v213": {0: "Non ou pas sûre", 1: "OUI, ACTUELLEMENT ENCEINTE"},
    "v225": {1: "À ce moment-là", 2: "Plus tard", 3: "Pas du tout", 9: "Manquant"},
    "v502": {0: "Jamais mariée", 1: "Actuellement mariée", 2: "Anciennement en union"},
}
PLAIN = {
    **{"caseid": "woman_id", "v005": "weight", "v008": "interview", "v011": "born"},
    **{"v021": "cluster", "v022": "stratum", "v024": "region", "v025": "residence"},
    **{"v213": "pregnant", "v225": "pregnancy_wanted", "v313": "using", "v502": "in_union"},
    **{"v509": "first_union", "v602": "preference", "v613": "ideal", "v626a": "unmet_need"},
    **{"b3": "date", "b5": "alive", "m10": "wanted"},
}
FORMS = [
    "frame",
    "labels",
    "french",
    "apart",
    "plain",
    "renumbered",
    "csv",
    "dta",
    "sav",
    "parquet",
]
GROUPS = ["v025 == 1", "v024 == 2", "v190 == 1"]
SAME_WOMEN = ["v012 < 45", "v012 >= 20", "v012 >= 18", "v012 < 25", "v021 % 2 == 0"]
NOT_ALL_WOMEN = ["v502 > 0", "v502 == 1", "v201 > 0"]


@dataclass
class Case:
    random: np.random.RandomState
    clean: pd.DataFrame  # the same women, with all their columns
    frame: pd.DataFrame
    by: str | None = None  # set where the clean result is that of a group of the whole sample
    done: list = field(default_factory=list)

    def pick(self, options):
        chosen = options[self.random.randint(len(options))]
        self.done.append(chosen)
        return chosen

    def column(self, names):
        return self.pick([name for name in names if name in self.frame])


def filter_rows(case):
    rule = case.pick(GROUPS + SAME_WOMEN + NOT_ALL_WOMEN)
    case.frame = case.frame.query(rule)
    # Wives and mothers do not stand for all women, so their rates are held to the whole file's.
    if rule in GROUPS:
        case.by = rule
    elif rule in SAME_WOMEN:
        case.clean = case.clean.query(rule)


def drop_columns(case):
    stems = ["v201", "v005", "v02", "v50", "v2", "v3", "v6", "awfact", "b5", "b6", "b7", "m10"]
    stem = case.pick([*stems, *ANSWERS, "caseid", "v000", "b3_02", "b5_02", "b7_01", "m10_2"])
    case.frame = case.frame.loc[:, ~case.frame.columns.str.startswith(stem)]


def cut_histories(case):
    frame, cut = case.frame, case.pick([1, 2, 3, 5, 8, 24, 60, 120, "some clusters"])
    if cut == "some clusters":
        case.frame = births_since(frame, np.where(frame["v021"] > 48, np.inf, 0))
    elif cut > 20:
        case.frame = births_since(frame, frame["v008"] - cut)
    else:
        case.frame = first_slots(frame, cut)
        if case.pick(["dropped", "emptied"]) == "emptied":
            case.frame = case.frame.reindex(columns=frame.columns)


def recode(case):
    values = case.frame[case.column([*ANSWERS, "v201", "v509"])]
    changed = {
        "zero": 0.0,
        "all alike": values.mode().min(),
        "zero for blank": values.fillna(0),
        "strange": values.mask(values == values.max(), -7),
        "blank one": values.mask(values == values.mode().min()),
        "blank half": values.where(case.frame.index % 2 == 0),
    }
    case.frame = case.frame.assign(**{values.name: changed[case.pick(list(changed))]})


def append(case):
    frame = case.frame
    core = frame[frame.columns.intersection(CORE)]
    men = core.assign(caseid=[f"m{n}" for n in range(len(core))])
    others = {
        "empty rows": lambda: pd.DataFrame({"v001": [901.0, 902.0], "altitude": 5.0}),
        "itself": lambda: frame,
        "part of itself": lambda: frame[::10],
        "men": lambda: men.assign(sex=1.0),
        "men untold": lambda: men[::2],
        "an earlier survey": lambda: shifted(frame, -60),
        "one with no history": lambda: shifted(frame.drop(columns=of_slots(frame, range(21))), -60),
    }
    case.frame = pd.concat([frame, others[case.pick(list(others))]()], ignore_index=True)


def save(case, folder, form):
    """The arguments with which the result is read."""
    frame, path, labels = case.frame, folder / f"extract.{form}", VALUE_LABELS
    if form == "frame":
        shuffled = frame.sample(frac=1, random_state=case.random) if case.done else frame
        return {"source": shuffled.rename(columns=str.upper)}
    if form in ("labels", "french"):
        return {"source": with_labels(frame, labels | (FRENCH if form == "french" else {}))}
    if form == "apart":
        return dict(zip(("source", "births"), births_apart(frame), strict=True))
    if form == "plain":
        tables = births_apart(with_labels(frame, labels).rename(columns={"v000": "code"}))
        tables = [table.rename(columns=PLAIN).filter(regex=r"^(?![vb]\d|bidx)") for table in tables]
        tables[0] = tables[0].rename(columns={"awfactt": "all_women_factor"})
        return {"source": tables[0], "births": tables[1][::-1]}
    frame = frame.fillna(dict.fromkeys(frame.columns.intersection(["caseid", "v000"]), ""))
    if form == "renumbered":  # as R's factors leave it
        names = frame.columns.intersection(["v213", "v225", "v313", "v362", "v502", "v602"])
        frame = frame.assign(**{name: frame[name] + 1 for name in names})
        labels = labels | {n: {code + 1: text for code, text in labels[n].items()} for n in names}
    if form == "csv":
        frame.to_csv(path, sep=";", decimal=",", na_rep=".")
    elif form == "parquet":
        frame.to_parquet(path)
    else:
        (write_spss if form == "sav" else write_stata)(frame, path, labels)
    return {"source": path}


def expected_of(analysis, case, survey):
    if case.by is None:
        return analysis(survey)
    column, _, code = case.by.split()
    table = analysis(survey, by=column)
    return table[table[column] == survey.column(column).cat.categories[int(code) - 1]]


def wrong_rows(table, expected):
    """Those that differ from the clean result with nothing to say so."""
    keys = [name for name in table if name not in ("survey", *VALUE_COLUMNS[1:])]
    both = table.merge(expected, on=keys, suffixes=("", "_clean"))
    assert len(both) == len(table)
    same = np.isclose(both["estimate"], both["estimate_clean"], rtol=1e-9) | both["estimate"].isna()
    flagged = doubts_of(both).astype(bool) | both["flag"].str.contains(flags.NO_IDEAL)
    return both.loc[~same & ~flagged, [*keys, "estimate", "estimate_clean"]]


def rates_only(table):
    """Other measures of wives or of mothers are rightly those of wives or of mothers."""
    return table[table["measure"].str.contains("tfr|gfr|natural")]


@pytest.mark.parametrize("form", [form for form in FORMS if form != "plain"])
def test_saving_alone_changes_nothing(form, tmp_path):
    """Or flagging everything would pass the next test."""
    case = Case(np.random.RandomState(0), simulated(), simulated())
    survey = fertlib.read_survey(**save(case, tmp_path, form))
    assert (survey.doubts, survey.unavailable) == ((), {})
    assert_same_record(survey, fertlib.read_survey(case.clean), groupings=())


# The later seeds are those that once found a fault.
@pytest.mark.parametrize("seed", [*range(40), 47, 86, 119, 180, 210, 272, 365, 629, 2051])
def test_no_result_is_silently_wrong(seed, tmp_path):
    whole = simulated(["mid-transition", "egypt-1991"][seed % 3 == 2], 3000)
    case = Case(np.random.RandomState(seed), whole, whole)
    steps = [filter_rows, cut_histories, recode, drop_columns, append]
    for place in sorted(case.random.choice(len(steps), case.random.randint(1, 4), replace=False)):
        steps[place](case)
    clean = fertlib.read_survey(case.clean)
    try:
        read = fertlib.read_survey(**save(case, tmp_path, case.pick(FORMS)))
    except FertlibError:
        # Rows are repeated or have no factor, or nothing links the births to their mothers.
        refusable = {"itself", "part of itself", "men untold", "apart", "plain"}
        assert refusable & set(case.done), case.done
        return
    survey = max(read if isinstance(read, list) else [read], key=lambda one: one.year)
    for analysis in ANALYSES:
        try:
            table = analysis(survey)
        except FertlibError:
            continue
        if set(NOT_ALL_WOMEN) & set(case.done):
            table = rates_only(table)
        wrong = wrong_rows(table, expected_of(analysis, case, clean))
        assert wrong.empty, f"{case.done}\n{wrong}"
