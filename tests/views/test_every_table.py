"""wide, plot and describe on the table of every indicator, whatever was done to it."""

import io
import json
import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection

import fertlib
from tests.views.conftest import COMPARED, KINDS

pytestmark = pytest.mark.slow
VIEWS = [fertlib.wide, fertlib.plot, fertlib.describe]


def shown(table):
    hidden = table["flag"].map(str).str.contains("too few cases") | table["estimate"].isna()
    return table["estimate"][~hidden].to_numpy()


def check_wide(table):
    """Each estimate that may be shown is in one cell, to the digits that the cell has."""
    frame = fertlib.wide(table.drop(columns=["women", "weighted_women"], errors="ignore"))
    frame = frame.loc[:, frame.columns.get_level_values(-1) != "p"]
    cells = [cell for cell in frame.to_numpy().ravel() if cell]
    assert len(cells) == len(table)
    texts = [re.match(r"\(?(−?\d[\d,.]*)", cell) for cell in cells]
    texts = [text[1].rstrip(",").replace(",", "").replace("−", "-") for text in texts if text]
    assert len(texts) == len(shown(table))
    for text in texts:
        half = 0.5001 * 10 ** -len(text.partition(".")[2])
        assert np.abs(shown(table) - float(text)).min() <= half


def check_plot(table):
    """Each dot is an estimate that may be shown."""
    every = np.ravel(fertlib.plot(table))
    dots = [c for axes in every for c in axes.collections if isinstance(c, PathCollection)]
    points = np.concatenate([dot.get_offsets() for dot in dots])
    assert np.isin(points, shown(table)).any(axis=1).all()
    plt.close(every[0].figure)
    return points


def check_describe(table):
    text = fertlib.describe(table)
    assert not re.search(r"\bnan\b|None|<NA>|[{}]| [.,]", text)
    assert "_" not in text or not table.attrs.get("measures")
    assert all(line[0].isupper() and line.endswith(".") for line in text.splitlines())
    return text


@pytest.mark.parametrize("kind", KINDS + COMPARED)
def test_with_no_groups_or_some_and_with_several_surveys(tables, kind):
    for table in tables[kind]:
        before = table.copy()
        check_wide(table)
        assert len(check_plot(table))
        text = check_describe(table)
        assert re.search(r"\d\.\d|no clear change|cannot be judged", text)
        assert "survey" not in table or "Simulated" in text
        pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("kind", KINDS + COMPARED)
def test_after_filtering_and_sorting(tables, kind):
    rng = np.random.default_rng(1)
    table = tables[kind][min(1, len(tables[kind]) - 1)]
    last = table[table["measure"] == table["measure"].iloc[-1]]
    for part in (last, *(table.sample(min(size, len(table)), random_state=rng) for size in (1, 9))):
        check_wide(part)
        check_plot(part)
        check_describe(part)


@pytest.mark.parametrize("kind", KINDS + COMPARED)
def test_a_table_read_back_from_csv_keeps_its_figures_and_claims_nothing(tables, kind):
    read = pd.read_csv(io.StringIO(tables[kind][-1].to_csv()))
    check_wide(read)
    check_plot(read)
    words = f"{check_describe(read)} {fertlib.wide(read).attrs['caption']}"
    assert not re.search("TFR|per woman|%[^ ]|the survey|contributed|changed|higher for", words)


@pytest.mark.parametrize("kind", KINDS)
def test_with_its_attrs_put_back_and_its_columns_reversed_it_reads_the_same(tables, kind):
    table = tables[kind][0 if kind == "own" else -1]
    labels = [name for name in table if name in ("residence", "education", "region", "year")]
    read = pd.read_csv(io.StringIO(table.to_csv()))
    read = read[[*read.columns.drop(labels)[::-1], *labels]]
    read.attrs = json.loads(json.dumps(table.attrs))
    pd.testing.assert_frame_equal(fertlib.wide(read), fertlib.wide(table))
    assert fertlib.describe(read) == fertlib.describe(table)
    np.testing.assert_allclose(check_plot(read), check_plot(table))


@pytest.mark.parametrize("kind", ["tfr", "unmet_need", "places", *COMPARED])
def test_a_wide_table_can_be_stored(tables, kind, tmp_path):
    frame = fertlib.wide(tables[kind][-1])
    frame.to_parquet(tmp_path / "wide.parquet")
    for back in (pd.read_parquet(tmp_path / "wide.parquet"), pickle.loads(pickle.dumps(frame))):
        assert back.to_numpy().tolist() == frame.to_numpy().tolist()
        assert back.attrs == json.loads(json.dumps(frame.attrs))


def test_tables_of_different_indicators_can_be_joined(tables):
    table = pd.concat(
        [tables[kind][0] for kind in ("tfr", "asfr", "unwanted", "unmet_need", "own")]
    )
    table = table.query("measure not in ['cpr', 'current_tfr']")  # which two tables both have
    check_wide(table)
    check_plot(table)
    check_describe(table)


@pytest.mark.parametrize("view", VIEWS)
def test_a_wrong_argument_gets_a_message(view, by_hand):
    wrong = {
        "not a str": "survey.dta",
        "not a Series": by_hand["estimate"],
        "no column 'measure' and 'estimate'": fertlib.wide(by_hand),
        "no rows": by_hand[by_hand["region"] == "north"],
        "two different rows for Simulated, tfr": by_hand.drop(columns="region"),
        "decimal commas": by_hand.assign(estimate="4,1"),
    }
    for message, table in wrong.items():
        with pytest.raises(fertlib.FertlibError, match=message):
            view(table)
