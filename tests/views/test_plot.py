import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import fertlib
from fertlib.views.panels import MOST_ROWS
from tests.views.reading import dots_of, overlapping

pytestmark = pytest.mark.slow


def words(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_text()]


def test_dots_intervals_and_flags(by_hand):
    axes = fertlib.plot(by_hand)
    intervals, dots = axes.collections
    assert [label.get_text() for label in axes.get_yticklabels()] == list(by_hand["region"])
    assert dots.get_offsets().tolist() == [[4.125, 0], [3, 1], [5, 3]]
    assert [tuple(line[:, 0]) for line in intervals.get_segments()][-1] == (4.5, 5.75)
    assert [tuple(fill) == (1, 1, 1, 1) for fill in dots.get_fc()] == [False, True, False]
    assert axes.get_title() == axes.figure.get_label() == "Simulated"
    assert {"†,‡", "‡ a new doubt", "Left out: too few cases"} <= set(words(axes.figure))


def test_it_uses_pyplot_and_changes_no_setting(by_hand):
    with mpl.rc_context():
        mpl.rcdefaults()
        plt.figure()
        before = dict(mpl.rcParams)
        axes = fertlib.plot(by_hand)
        assert dict(mpl.rcParams) == before and plt.gcf() is axes.figure
        mpl.rcParams["font.size"] = 20
        assert fertlib.plot(by_hand).xaxis.label.get_size() == 20


@pytest.mark.parametrize("kind", ["supply_demand", "asfr", "birth_function", "intervals"])
def test_it_draws_into_the_axes_given_and_leaves_the_rest_alone(tables, kind):
    figure, (left, right) = plt.subplots(1, 2)
    assert fertlib.plot(tables[kind][1], left) is left
    assert left.collections and not right.collections and "Simulated" in left.get_title()
    assert plt.get_fignums() == [figure.number] and not figure.legends


def test_several_panels_come_as_an_array_and_can_be_given(tables):
    assert fertlib.plot(tables["supply_demand"][0]).shape == (2,)
    _, given = plt.subplots(2)
    assert list(fertlib.plot(tables["supply_demand"][0], given)) == list(given)
    with pytest.raises(fertlib.FertlibError, match="must be a Matplotlib Axes"):
        fertlib.plot(tables["tfr"][0], plt.figure())


def test_an_age_curve_runs_in_order_of_age_however_the_table_is_sorted(tables):
    table = tables["asfr"][0]
    (line,) = fertlib.plot(table.sort_values("estimate")).lines
    np.testing.assert_array_equal(line.get_ydata(), table["estimate"])


@pytest.mark.parametrize("kind", ["tfr", "asfr", "own"])
def test_labels_stay_text(tables, kind):
    label = r"$\frac$ to $5"
    table = tables[kind][1].replace({"residence": {"urban": label}, "measure": {"cpr": label}})
    figure = np.ravel(fertlib.plot(table.assign(survey=label)))[0].figure
    figure.savefig(io.BytesIO(), format="svg")  # as a formula, the label would raise an error
    assert sum(label in word.splitlines() for word in words(figure)) >= 2


def test_long_names_stay_apart_and_rows_left_out_are_counted():
    names = [f"{'long name ' * 12}{number}" for number in range(MOST_ROWS + 5)]
    axes = fertlib.plot(pd.DataFrame({"region": names, "measure": "tfr", "estimate": 3.0}))
    assert len({label.get_text() for label in axes.get_yticklabels()}) == MOST_ROWS
    assert f"first {MOST_ROWS} of {MOST_ROWS + 5}" in axes.get_title()


def test_long_names_that_differ_only_in_the_middle_are_shown_whole():
    names = [f"{'long name ' * 5}{place}, {'long group ' * 3}" for place in ("urban", "rural")]
    axes = fertlib.plot(pd.DataFrame({"region": names, "measure": "tfr", "estimate": [3.0, 5.0]}))
    (shown,) = dots_of(axes).values()
    assert {"urban" in name: value for name, value in shown.items()} == {True: 3, False: 5}
    assert overlapping(axes.figure) == []


@pytest.mark.parametrize("kind", ["tfr", "asfr", "unwanted", "intervals", "own"])
def test_no_text_covers_another_with_long_and_arabic_labels(tables, kind):
    labels = {"urban": "$5 to $10 <b>and</b> a long name " * 3, "rural": "محافظة القاهرة"}
    table = tables[kind][1].replace({"residence": labels}).assign(survey="A long name " * 9)
    covered = overlapping(np.ravel(fertlib.plot(table))[0].figure)
    assert [pair for pair in covered if any(map(str.isalnum, "".join(pair)))] == []
