"""Plain frames as a notebook shows them."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from ipywidgets import IntSlider

from fertlib.notebook.display import frame_output, hook
from fertlib.notebook.outputs import WIDGET, without_widgets


def shown(frame):
    return frame_output(frame)[0]["text/plain"].split()


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([5.04, 4.2], ["5.04", "4.20"]),
        ([1 / 3, 2 / 3], ["0.3333", "0.6667"]),
        ([100 / 3, np.nan], ["33.33", "–"]),
        ([2014, 10001], ["2014", "10001"]),
        ([10001.0, 123456789012345.0, np.nan], ["10001", "123456789012345", "–"]),
        ([-0.0, 2.0], ["0", "2"]),
        ([3e-8, 1 / 3], ["3e−08", "0.3333"]),
        ([-2.5e-15, 0.5, 0.0], ["−2.5e−15", "0.5", "0.0"]),
        ([1000 / 3, 2000 / 3, 0.004], ["333.3", "666.7", "0.004"]),
        ([True, False], ["yes", "no"]),
        ([pd.Timestamp("2020-03-01"), pd.NaT], ["2020-03-01", "–"]),
        (pd.array([1, None], "Int64"), ["1", "–"]),
    ],
)
def test_a_column_gets_the_digits_that_it_needs(values, texts):
    assert shown(pd.DataFrame({"a": values})) == ["a", *texts]


def test_the_users_own_precision_is_kept():
    with pd.option_context("display.precision", 8):
        assert shown(pd.Series([1 / 3], name="a")) == ["a", "0.33333333"]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(),
        pd.DataFrame(columns=["a"]),
        pd.Series([], dtype=float),
        pd.DataFrame([[1, 2]], columns=["a", "a"]),
        pd.DataFrame({"a": [[1, 2], {"b": 1}]}),
        pd.Series([1.5], name=("a", "b")),
        pd.DataFrame({"a": [np.inf, 1e-9]}, pd.cut([1, 2], 2)),
    ],
)
def test_any_frame_can_be_shown(frame):
    assert "<table>" in frame_output(frame)[0]["text/html"]


def test_a_long_frame_shows_its_ends_with_their_row_numbers():
    text = frame_output(pd.DataFrame({"a": np.arange(1000) * 2}))[0]["text/plain"]
    assert "999  1998" in text
    assert "of 1,000 rows" in text


def test_a_long_frame_is_shown_whatever_its_attrs_hold():
    # pandas compares the attrs of frames that it joins, which fails on an array.
    frame = pd.DataFrame({"a": np.arange(100) * 2})
    plain = shown(frame)
    frame.attrs["mine"] = np.arange(3)
    assert shown(frame) == plain


def test_the_hooks_can_be_undone_and_the_users_own_come_back():
    formatter = DisplayFormatter()
    formatter.formatters["text/plain"].for_type(np.float64, lambda _, page, __: page.text("mine"))
    things = [pd.DataFrame({"a": [1 / 3]}), 0.1 + 0.2, np.float64(2), np.int8(2)]
    # ipywidgets 7 displays itself, and the notebooks' stored outputs test that.
    things += [] if hasattr(IntSlider, "_ipython_display_") else [IntSlider()]
    before = [formatter.format(thing) for thing in things]
    undo = hook(SimpleNamespace(display_formatter=formatter))
    texts = [formatter.format(thing)[0]["text/plain"] for thing in [*things, 123456789012.0]]
    assert texts[1:4] == ["0.3", "2.0", "2"]
    assert all("run this cell" in text for text in texts[4:-1])
    assert texts[-1] == "123456789012.0"
    undo()
    assert [formatter.format(thing) for thing in things] == before


def test_a_saved_notebook_keeps_a_sliders_text_and_not_its_dead_view():
    output = {"data": {WIDGET: {"model_id": "1"}, "text/plain": "Run this cell."}}
    cells = [{"source": "# Title"}, {"outputs": [{"text": "printed"}, output]}]
    without_widgets({"type": "notebook", "content": {"cells": cells}}, path="a.ipynb")
    without_widgets({"type": "file", "content": "text"}, path="a.txt")
    assert output == {"data": {"text/plain": "Run this cell."}}
