"""Strata and clusters: which columns hold them, and a numbering that ignores the rows' order."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fertlib.io.groups import combined, ranks
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey import doubts

_ROUNDS_APART = 6  # months
_FEWEST_IN_VISIT = 3
_MOST_REVISITED = 0.05  # of clusters, as when fieldwork is suspended


def number_design(
    raw: RawSurvey, groupings: Mapping[str, str], women: pd.DataFrame, births: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Each woman's stratum and cluster. What was used goes into `raw`'s sources and notes."""
    cluster, why = _first_usable(raw, "cluster", raw.clusters)
    stratum = _strata(raw, groupings, len(women))
    if cluster is None:
        what = "that parts all women into two or more clusters" if why else "of clusters"
        raw.doubt(
            f"No column {what} was found{why}, so each woman counts as one. If the sample was "
            "clustered, the standard errors are too small; name the column with --map cluster=…",
            raw.flag_if_dropped("cluster", (), doubts.ASSUMED_DESIGN),
            doubts.DESIGN,
            at_once=True,
        )
        cluster = _rank_by_content(women, births)
    # Strata go by their first cluster, so that labels in place of codes change nothing.
    first_cluster = pd.Series(cluster).groupby(stratum).transform("min").to_numpy()
    stratum = combined([first_cluster, stratum])
    nested = combined([stratum, cluster])
    visits = _visits(raw, nested, women["interview"].to_numpy())
    if visits is None and nested.max() > cluster.max():
        raw.doubt(
            f"Cluster numbers in {raw.sources['cluster']} recur in different strata, "
            "so each stratum's are taken to be clusters of its own."
        )
    return stratum.astype(np.int32), (nested if visits is None else visits).astype(np.int32)


def _visits(raw: RawSurvey, cluster: np.ndarray, interview: np.ndarray) -> np.ndarray | None:
    """Pooled rounds that each number their clusters from 1 seem to visit clusters twice.

    Each visit is then a cluster of its own.
    """
    if not raw.sources["cluster"] or np.ptp(interview) < _ROUNDS_APART:
        return None
    span = int(np.ptp(interview)) + _ROUNDS_APART
    month, months = pd.factorize(cluster * span + (interview - interview.min()), sort=True)
    starts = np.diff(months, prepend=-span) >= _ROUNDS_APART
    visit = (np.cumsum(starts) - 1)[month]
    # A team may go back for a woman or two.
    visits = np.bincount((months[starts] // span)[np.bincount(visit) >= _FEWEST_IN_VISIT])
    twice = np.count_nonzero(visits > 1)
    if twice < max(2, _MOST_REVISITED * (cluster.max() + 1)):
        return None
    raw.doubt(
        f"{twice:,} clusters of {raw.sources['cluster']} were interviewed in visits "
        f"{_ROUNDS_APART} months or more apart, so they are assumed to be different clusters of "
        "pooled rounds. For a result from each round, name its column with --map survey=COLUMN.",
        doubts.ASSUMED_DESIGN,
        doubts.DESIGN,
        at_once=True,
    )
    return visit


def _first_usable(raw: RawSurvey, name: str, usual: Sequence[str]) -> tuple[np.ndarray | None, str]:
    """The ranks in that column or, if there is none, what is wrong with those that are filled."""
    raw.sources[name] = ""
    passed_over = {}
    for column in raw.candidates(name, usual):
        if not raw.table.filled(column):
            passed_over[column] = f"{column} is {'empty' if column in raw.table else 'absent'}"
        elif ((rank := ranks(raw.table, column)) < 0).any():
            passed_over[column] = f"{column} is blank for {(rank < 0).sum():,} women"
        elif rank.max() == 0 and name not in raw.mapping:
            passed_over[column] = f"{column} is the same for all women"
        else:
            raw.sources[name] = column
            if why := " and ".join(passed_over.values()):
                raw.doubt(f"Each woman's {name} is from {column}, as {why}.")
            return rank, ""
    why = " and ".join(passed_over[column] for column in filter(raw.table.filled, passed_over))
    return None, why and f" ({why})"


def _strata(raw: RawSurvey, groupings: Mapping[str, str], count: int) -> np.ndarray:
    if raw.stratified_by:
        return _crossed(raw, raw.stratified_by)
    stratum, why = _first_usable(raw, "stratum", raw.strata)
    if stratum is not None:
        return stratum
    columns = [groupings[name] for name in ("region", "residence") if name in groupings]
    table = raw.table
    complete = [name for name in raw.strata if name in table and not table.blank(name).any()]
    flag = raw.flag_if_dropped("stratum", complete, doubts.ASSUMED_DESIGN)
    lead = f"No usable column of strata was found{why}, so"
    if len(columns) == 2 and "stratum" not in raw.mapping:
        stratum = _crossed(raw, columns)
        sentence = f"{lead} strata are assumed to be region × residence ({' × '.join(columns)})."
        raw.doubt(sentence, flag, doubts.DESIGN, at_once=True)
        return stratum
    sentence = f"{lead} the sample is assumed to be one stratum."
    if flag:
        raw.doubt(sentence, flag, doubts.DESIGN)
    else:
        raw.notes.append(sentence)
    return np.zeros(count, dtype=np.int64)


def _crossed(raw: RawSurvey, columns: Sequence[str]) -> np.ndarray:
    raw.sources["stratum"] = " × ".join(columns)
    return combined([ranks(raw.table, column) for column in columns])


def _rank_by_content(women: pd.DataFrame, births: pd.DataFrame) -> np.ndarray:
    """Women who tie have the same answers and births, so their order changes no total."""
    histories = np.zeros(len(women), dtype=np.uint64)
    each_birth = pd.util.hash_pandas_object(births.drop(columns="mother"), index=False)
    np.add.at(histories, births["mother"].to_numpy(), each_birth.to_numpy())
    # Weight comes last and unhashed, so that rescaling it leaves the order alone.
    answers = pd.util.hash_pandas_object(women.drop(columns="weight"), index=False).to_numpy()
    order = np.lexsort((women["weight"].to_numpy(), histories, answers))
    return np.argsort(order)
