import io
import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from fertlib import FertlibWarning
from fertlib.views import style
from fertlib.views.text import escape, label, number


def glyphs(text):
    """The glyphs drawn for a tick label, from left to right."""
    style.use()
    figure, axes = plt.subplots()
    axes.set(xticks=[], yticks=[0], yticklabels=[label(text)])
    svg = io.StringIO()
    figure.savefig(svg, format="svg")
    return re.findall(r'<use xlink:href="#([^"]+)"', svg.getvalue())


def test_dollar_signs_are_drawn_and_not_read_as_math():
    assert glyphs("$5 to $10").count(glyphs("$")[0]) == 2
    assert len(glyphs(r"$\frac$")) == 7


@pytest.mark.skipif(mpl.__version_info__ < (3, 11), reason="older versions do not shape text")
def test_arabic_is_joined_and_runs_from_the_right():
    # Unicode's presentation forms of مصر: final reh, medial sad and initial meem.
    assert glyphs("مصر") == [glyphs(form)[0] for form in "\ufeae\ufebc\ufee3"]


def test_an_older_matplotlib_is_said_to_draw_arabic_wrongly(monkeypatch, recwarn):
    monkeypatch.setattr(mpl, "__version_info__", (3, 10, 0), raising=False)
    label("Côte d’Ivoire, Москва")
    assert not recwarn
    with pytest.warns(FertlibWarning, match="Install Matplotlib 3.11"):
        label("مصر")


def test_a_legend_keeps_a_label_that_starts_with_an_underscore():
    _, axes = plt.subplots()
    axes.plot([0, 1], label=label("_other"))
    assert axes.legend().get_texts()[0].get_text().endswith("_other")


def test_no_run_of_text_holds_a_pair_of_math_delimiters():
    runs = list(BeautifulSoup(escape(r"$5 to $10 \(x\)"), "html.parser").strings)
    assert [run for run in runs if "$" in run or "\\" in run] == ["$", "$", "\\", "\\"]


@given(st.text(st.characters(categories=["L", "N", "P", "S"])))
def test_escaped_text_reads_back_as_written(text):
    assert BeautifulSoup(f"<p>{escape(text)}</p>", "html.parser").get_text() == text


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (-0.04, ".1f", "0.0"),
        (-0.0, "g", "0"),
        (-1.26, ".1f", "−1.3"),
        (4.35, ".1f", "4.4"),
        (np.nextafter(4.35, 0), ".1f", "4.4"),
        (0.125, ".0%", "13%"),
        (0.04, "+.1f", "+0.0"),
        (np.int64(1234567), ",", "1,234,567"),
        (1980, "", "1980"),
        (663662.4, ",.0f", "663,662"),
        (float("nan"), ".1f", "–"),
        (float("inf"), ".1f", "–"),
    ],
)
def test_numbers(value, spec, text):
    assert number(value, spec) == text
