"""Strata and clusters: which columns hold them, and a numbering that ignores the rows' order."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fertlib.survey.draft import Draft
from fertlib.survey.groups import combined, ranks


def number_design(
    draft: Draft, groupings: Mapping[str, str], women: pd.DataFrame, births: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Each woman's stratum and cluster. What was used goes into the draft's sources and notes."""
    cluster = _first_usable(draft, "cluster", draft.clusters)
    stratum = _first_usable(draft, "stratum", draft.strata)
    if stratum is None:
        stratum = _fallback_strata(draft, groupings, len(women))
    if cluster is None:
        present = "cluster" not in draft.mapping and any(map(draft.table.filled, draft.clusters))
        what = "that parts all women into two or more clusters" if present else "of clusters"
        draft.doubt(
            f"No column {what} was found, so each woman counts as one. If the sample was "
            "clustered, the standard errors are too small; name the column with --map cluster=…"
        )
        cluster = _rank_by_content(women, births)
    # Strata go by their first cluster, so that labels in place of codes change nothing.
    first_cluster = pd.Series(cluster).groupby(stratum).transform("min").to_numpy()
    stratum = combined([first_cluster, stratum])
    nested = combined([stratum, cluster])
    if nested.max() > cluster.max():
        draft.doubt(
            f"Cluster numbers in {draft.sources['cluster']} recur in different strata, "
            "so each stratum's are taken to be clusters of its own."
        )
    return stratum.astype(np.int32), nested.astype(np.int32)


def _first_usable(draft: Draft, name: str, candidates: Sequence[str]) -> np.ndarray | None:
    mapped = draft.mapping.get(name)
    if mapped is not None:
        candidates = [mapped] if mapped else []
    draft.sources[name] = ""
    passed_over = []
    for column in candidates:
        if not draft.table.filled(column):
            passed_over.append(f"{column} is {'empty' if column in draft.table else 'absent'}")
            continue
        rank = ranks(draft.table, column)
        if mapped or len(candidates) == 1:
            draft.refuse(rank < 0, f"women with no {name} in {column}", "Fill these in.")
        if (rank < 0).any():
            draft.doubt(f"{column} is blank for {(rank < 0).sum():,} women, so it is not used.")
        elif rank.max() == 0 and not mapped:
            passed_over.append(f"{column} is the same for all women")
        else:
            draft.sources[name] = column
            if passed_over:
                draft.doubt(
                    f"Each woman's {name} is from {column}, as {' and '.join(passed_over)}."
                )
            return rank
    return None


def _fallback_strata(draft: Draft, groupings: Mapping[str, str], count: int) -> np.ndarray:
    columns = [groupings[name] for name in ("region", "residence") if name in groupings]
    if len(columns) == 2 and "stratum" not in draft.mapping:
        draft.sources["stratum"] = " × ".join(columns)
        draft.doubt(
            "No usable column of strata was found, so strata are region × residence "
            f"({draft.sources['stratum']})."
        )
        return combined([ranks(draft.table, column) for column in columns])
    draft.notes.append("No usable column of strata was found, so the sample is one stratum.")
    return np.zeros(count, dtype=np.int64)


def _rank_by_content(women: pd.DataFrame, births: pd.DataFrame) -> np.ndarray:
    """Women who tie have the same answers and births, so their order changes no total."""
    histories = np.zeros(len(women), dtype=np.uint64)
    each_birth = pd.util.hash_pandas_object(births.drop(columns="mother"), index=False)
    np.add.at(histories, births["mother"].to_numpy(), each_birth.to_numpy())
    # Weight comes last and unhashed, so that rescaling it leaves the order alone.
    answers = pd.util.hash_pandas_object(women.drop(columns="weight"), index=False).to_numpy()
    order = np.lexsort((women["weight"].to_numpy(), histories, answers))
    return np.argsort(order)
