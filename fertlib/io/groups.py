"""Columns that name things (groups, clusters, women), in an order that ignores the rows'."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from fertlib.io.decoding.codes import Value, distinct_values
from fertlib.io.files.cells import tidy
from fertlib.io.files.table import UNANSWERED, Cells, Table
from fertlib.survey.labelled import BLANK
from fertlib.wording import label_key, name_key

_WHOLE = re.compile(r"(0*)([0-9]+)(?:[.,]0+)?")


def grouping(table: Table, column: str, usual: Mapping[int, str] | None = None) -> pd.Categorical:
    """Each row's group, in the order of the codes, under labels that are all different.

    `usual` is the programme's labels: they name bare codes, and order bare labels.
    """
    index, values = distinct_values(table, column)
    if usual and not table.value_labels(column):
        values = _completed(values, usual)
    values = [*values, Value(UNANSWERED, None)]  # what a blank's index of -1 points to
    keys = [sort_key(value) for value in values]
    occurs = np.bincount(index % len(values), minlength=len(values)) > 0
    # Of the spellings of one group, the last in the alphabet is shown: "urban" before "URBAN".
    spelled = sorted((keys[place], _text(values[place]), place) for place in np.flatnonzero(occurs))
    groups = {key: values[place] for key, _, place in spelled}
    places = {key: place for place, key in enumerate(groups)}
    codes = np.array([places.get(key, -1) for key in keys])[index]
    labels: pd.Index = pd.Index(_labels(list(groups.values())))
    return pd.Categorical.from_codes(codes, labels, ordered=True)


def ranks(table: Table, column: str) -> np.ndarray:
    """Each row's value as its rank among the column's values, or -1 for a blank."""
    cells = table.cells(column)
    if isinstance(cells, np.ndarray):
        return pd.factorize(np.where(cells == UNANSWERED, np.nan, cells), sort=True)[0]
    groups = grouping(table, column)
    return np.where(groups == BLANK, -1, groups.codes)


def combined(columns: Sequence[np.ndarray]) -> np.ndarray:
    """Number the distinct rows of these columns 0, 1, 2 … in their sorted order."""
    return pd.Series(columns[0]).groupby(list(columns), dropna=False).ngroup().to_numpy()


def identifiers(table: Table, columns: Sequence[str], as_in: Table | None = None) -> np.ndarray:
    """Each row's identifier as text, alike whether stored as 7, 7.0 or "007"; None if blank.

    Leading zeros count only where they tell women apart: here, or in the table `as_in`.
    """
    parts = []
    for column in columns:
        index, found = pd.factorize(table.cells(column))
        spell = partial(_identifier, zeros=_zeros_count((as_in or table).whole().cells(column)))
        parts.append(np.array([*map(spell, found.tolist()), None], dtype=object)[index])
    if len(parts) == 1:
        return parts[0]
    return np.array([None if None in row else " ".join(row) for row in zip(*parts, strict=True)])


def _zeros_count(cells: Cells) -> bool:
    texts = [] if isinstance(cells, np.ndarray) else cells.categories.tolist()
    padded = [text for text in texts if text.startswith("0") and text[1:].isdecimal()]
    bare = {text.lstrip("0") or "0" for text in padded}
    return len(bare) < len(padded) or not bare.isdisjoint(texts)


def _identifier(value: object, zeros: bool) -> str:
    # Text is not parsed as a float, which would merge identifiers of more than 15 digits.
    text = value if isinstance(value, str) else repr(value)
    whole = _WHOLE.fullmatch(text)
    return (whole[1] * zeros + whole[2]) if whole else text


def _completed(values: list[Value], usual: Mapping[int, str]) -> list[Value]:
    codes = {label_key(label): code for code, label in usual.items()}
    if all(value.code in (*usual, UNANSWERED) and not value.label for value in values):
        labels: dict[float | None, str] = dict(usual.items())
        return [Value(value.code, labels.get(value.code)) for value in values]
    if all(value.code is None for value in values):
        return [Value(codes.get(label_key(str(value.label))), value.label) for value in values]
    return values


def sort_key(value: Value) -> tuple:
    """Codes first, then labels with "region 2" before "region 10", then missing values."""
    text = name_key(value.label or value.spelling)
    if value.code == UNANSWERED:
        return (2, text) if value.label else (3,)
    if value.code is not None:
        return (0, value.code, text)
    parts = re.split(r"(\d{1,30})", name_key(value.spelling) or text)
    return (1, tuple(int(part) if place % 2 else part for place, part in enumerate(parts)), text)


def _text(value: Value) -> str:
    if value.code == UNANSWERED:
        return tidy(value.label or "") or BLANK
    return tidy(value.label or "") or value.spelling or f"{value.code:.15g}"


def _labels(values: list[Value]) -> list[str]:
    labels = [_text(value) for value in values]
    while len(set(labels)) < len(labels):
        counts = Counter(labels)
        labels = [
            f"{label} ({place if value.code in (None, UNANSWERED) else format(value.code, '.17g')})"
            if counts[label] > 1
            else label
            for place, (label, value) in enumerate(zip(labels, values, strict=True), start=1)
        ]
    return labels
