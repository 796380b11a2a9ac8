"""Contrasts, breakdowns, rounds and countries, on tables made by hand."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection

import fertlib
from fertlib.estimates.measures import declare
from tests.views.reading import overlapping

pytestmark = pytest.mark.slow
DATES = {"C": 2019.5, "A": 2003.25, "B": 2008.0}


def dated(table, country="Simland"):
    table = declare(
        table.assign(low=table["estimate"] - 0.5, high=table["estimate"] + 0.5, flag="")
    )
    table.attrs |= {"dates": DATES, "countries": dict.fromkeys(DATES, country)}
    return table


def contrast(between, estimate, ratio=False, measure="tfr", **labels):
    table = dated(pd.DataFrame({**labels, "measure": measure, "estimate": estimate}))
    table.attrs["comparison"] = {"between": between, "ratio": ratio}
    return table.assign(p=[0.0002, 0.43, 0.02][: len(table)])


def gaps(estimate=(1.2, 0.2, -0.6), **options):
    groups = {"survey": "A", "region": ["North", "South", "East"], "reference": "West"}
    return contrast(["region"], list(estimate), **groups, **options)


def points(axes):
    return [c.get_offsets().tolist() for c in axes.collections if isinstance(c, PathCollection)]


@pytest.fixture
def stacked():
    groups = [
        ("total", "Total"),
        ("toilet", "None"),
        ("toilet", "Flush"),
        ("school", "Some"),
        ("school", "None"),
    ]
    rows = [
        (name, *group, measure)
        for name in DATES
        for group in groups
        for measure in ("tfr", "wanted")
    ]
    table = pd.DataFrame(rows, columns=["survey", "characteristic", "group", "measure"])
    women = 1000 + np.arange(30) // 2
    return dated(table.assign(estimate=np.arange(30) / 10)).assign(women=women, weighted_women=7.4)


def test_a_contrast_has_p_values_but_none_for_a_hidden_figure():
    frame = fertlib.wide(gaps().assign(flag=["", "", "too few cases"]))
    assert list(frame) == [("TFR", "Difference"), ("TFR", "p")]
    assert frame.loc[("North", "West")].tolist() == ["1.20 [0.70, 1.70]", "<0.001"]
    assert frame["TFR", "p"].tolist()[1:] == ["0.430", "–"]
    assert "less that of the reference group" in frame.attrs["note"]


def test_a_gap_is_clear_only_where_its_interval_leaves_out_zero():
    assert fertlib.describe(
        gaps(measure="cpr").assign(flag=["few cases", "", ""])
    ).splitlines() == [
        "In A, contraceptive use is higher for North than for West: the difference is +1.2 points "
        "(95% CI +0.7 to +1.7; p < 0.001; few cases).",
        "In A, there is no clear difference in contraceptive use between South and West: the "
        "difference is +0.2 points (95% CI −0.3 to +0.7; p = 0.430).",
        "In A, contraceptive use is lower for East than for West: the difference is −0.6 points "
        "(95% CI −1.1 to −0.1; p = 0.020).",
    ]
    text = fertlib.describe(gaps().assign(low=np.nan, high=np.nan))
    assert text.count("no sampling error") == 3 and "higher" not in text


def test_a_ratio_is_judged_and_drawn_against_one():
    ratios = gaps([2, 1.2, 0.4], ratio=True, measure="cpr")
    first, second, third = fertlib.describe(ratios).splitlines()
    assert "higher" in first and "ratio is 2.00 (" in first
    assert "no clear difference" in second and "lower" in third
    for table, null in ((ratios, 1), (gaps(), 0)):
        assert {line.get_xdata()[0] for line in fertlib.plot(table).lines} == {null}


def test_panels_of_one_unit_along_the_rounds_have_one_scale():
    rounds = fertlib.simulate(women=2000, rounds=2, gap_months=60).surveys
    options = {"method": "ideal", "with_tfr": True, "variance": "none"}
    table = fertlib.unwanted(rounds, "residence", **options)
    total, wanted = fertlib.plot(table.query("measure in ['tfr', 'wanted_tfr']"), rounds=True)
    assert total.get_ylim() == wanted.get_ylim()


def test_the_number_of_women_is_not_passed_off_as_the_base_of_a_percent_of_wives():
    table = fertlib.breakdown(fertlib.supply_demand, fertlib.simulate(women=2000).survey, "wealth")
    notes = {m: fertlib.wide(table[table.measure == m]).attrs["note"] for m in ("cpr", "tfr")}
    assert "not the base" in notes["cpr"] and "not the base" not in notes["tfr"]


def test_a_change_in_a_gap_is_told_and_drawn_at_its_dates():
    sides = {"region": "North", "reference": "West", "reference_survey": ["A", "B"]}
    table = contrast(["region", "survey"], [-1.2, 0.2], survey=["B", "C"], **sides)
    assert fertlib.describe(table).startswith(
        "From A to B, the TFR fell for North relative to West: the change in the gap is −1.20"
    )
    axes = fertlib.plot(table)
    assert points(axes) == [[[2008, -1.2], [2019.5, 0.2]]]
    assert [list(line.get_ydata()) for line in axes.lines] == [[0, 0]]
    assert axes.get_xlim()[0] < 2003 and "Change in the gap" in axes.get_title()


def test_rounds_lie_at_their_dates_and_are_joined_only_if_known_to_be_rounds():
    levels = pd.DataFrame({"survey": list(DATES), "measure": "tfr", "estimate": [3.0, 5, 4]})
    (line,) = fertlib.plot(dated(levels)).lines
    assert line.get_xydata().tolist() == [[2003.25, 5], [2008, 4], [2019.5, 3]]
    unknown = dated(levels, country="")
    axes = fertlib.plot(unknown)
    assert points(axes) == [line.get_xydata().tolist()] and not axes.lines
    assert fertlib.plot(unknown, rounds=True).lines
    with pytest.raises(fertlib.FertlibError, match="date of each survey"):
        fertlib.plot(levels, rounds=True)


def test_other_surveys_are_set_side_by_side():
    levels = pd.DataFrame({"survey": list(DATES), "measure": "tfr", "estimate": [3.0, 5, 4]})
    countries, same_year = dated(levels), dated(levels, country="")
    countries.attrs["countries"] = {"A": "X", "B": "X", "C": "Y"}
    same_year.attrs["dates"] = DATES | {"A": 2007.5}
    for axes in (
        fertlib.plot(countries),
        fertlib.plot(same_year),
        fertlib.plot(dated(levels), rounds=False),
    ):
        assert [text.get_text() for text in axes.get_yticklabels()] == list(DATES)


@pytest.mark.parametrize("column", ["survey", "country"])
def test_many_countries_are_ordered_by_value(column):
    values = np.random.default_rng(1).permutation(40)
    table = pd.DataFrame(
        {column: [f"Country {v}" for v in values], "measure": "tfr", "estimate": values}
    )
    axes = fertlib.plot(table)
    assert [t.get_text() for t in axes.get_yticklabels()] == [
        f"Country {v}" for v in range(39, -1, -1)
    ]
    assert overlapping(axes.figure) == []
    kept = fertlib.plot(table, sort=False).get_yticklabels()
    assert [text.get_text() for text in kept] == list(table[column])


def test_a_breakdown_is_the_table_of_a_dhs_report(stacked):
    frame = fertlib.wide(stacked, intervals=False, digits=1)
    assert list(frame.index) == [
        ("Total", ""),
        ("Toilet", "None"),
        ("Toilet", "Flush"),
        ("School", "Some"),
        ("School", "None"),
    ]
    headings = ["TFR", "Wanted fertility", "Number of women"]
    assert list(frame) == [(heading, name) for heading in headings for name in "ABC"]
    assert frame.loc[("School", "None")].tolist() == [
        *("1.8", "2.8", "0.8"),
        *("1.9", "2.9", "0.9"),
        *("1,009", "1,014", "1,004"),
    ]
    assert frame.attrs["caption"].endswith("by toilet and school: A, B and C")
    assert (
        fertlib.wide(stacked.drop(columns="women"))["Weighted number of women", "A"].iloc[0] == "7"
    )


def test_a_breakdown_is_compared_within_each_characteristic(stacked):
    text = fertlib.describe(stacked.query("survey == 'C' and measure == 'tfr'"))
    assert "across the 2 groups of school shown, the TFR runs from 0.60 " in text
    assert "Total" not in text


def test_a_breakdown_of_rounds_has_a_panel_for_each_characteristic(stacked):
    total, toilet, school = fertlib.plot(stacked.query("measure == 'tfr'"))
    assert [line.get_ydata().tolist() for line in total.lines] == [[1, 2, 0]]
    assert (toilet.get_title(), school.get_title()) == ("Toilet", "School")
    assert [text.get_text() for text in school.get_legend().get_texts()] == ["Some", "None"]
    assert school.lines[1].get_ydata().tolist() == [1.8, 2.8, 0.8]
    assert overlapping(total.figure) == []


def test_births_and_exposure_has_a_column_for_each_measure():
    table = fertlib.births_and_exposure(fertlib.simulate(women=2000).survey)
    frame = fertlib.wide(table[["age", "unweighted_births"]], across="measure")
    assert frame.iloc[:, 0].tolist() == [f"{births:,.0f}" for births in table["unweighted_births"]]
