"""The old notebooks' figures plot the papers' printed values."""

import pytest

from fertlib import FertlibError, papers
from fertlib.equations.unmet_need import Line
from fertlib.inputs import published
from fertlib.inputs.supply_demand import analyse
from fertlib.papers import as_estimates
from fertlib.plots import birth_intervals, excess_births, supply_demand, unmet_need, unwanted_births
from tests.views.reading import dots_of, overlapping, widths_of

pytestmark = pytest.mark.slow


def test_zohrys_figure_2():
    rates = dots_of(supply_demand.levels(analyse(published.egypt_by_region())[0]).axes[0])
    assert [rows["Rural Upper Egypt, 1991"] for rows in rates.values()] == [2.97, 6.29, 8.17]


def test_natural_fertility_is_split_in_three():
    figure = excess_births.split_fertility(papers.printed_table("excess_births", 1).iloc[:2])
    assert list(widths_of(figure.axes[0]).values()) == [
        pytest.approx(part) for part in ([2.91, 2.09], [2.13, 2.14], [1.65, 3.99])
    ]
    assert list(widths_of(supply_demand.what_if(3, 7, 0.75).axes[0]).values()) == [[3], [1], [3]]
    with pytest.raises(FertlibError, match="Lower wanted fertility"):
        supply_demand.what_if(7, 5, 0.5)


def test_the_birth_functions_mark_the_three_doubtful_cells_of_table_2():
    figure = birth_intervals.birth_functions(as_estimates.birth_functions(), numbered=True)
    assert figure.axes[0].get_title("left") == "Figure 1\nMarriage to birth 1"
    assert [sign.xy[0] for sign in figure.axes[0].texts] == [48] * 3


def test_figure_11_1_and_the_line_of_27_countries():
    countries = published.countries()
    figure = unmet_need.models(countries, "demand", regions=papers.regions())
    kenya = {name: rows["Kenya"] for name, rows in dots_of(figure.axes[0]).items()}
    assert kenya == {"Now": 32.8, "Model 1": 61.1, "Model 4": 53.4}
    scatter = unmet_need.regression(countries, {"A line": Line(7, 0.05)})
    assert {text.get_text(): text.xy for text in scatter.axes[0].texts}["Egypt"] == (47.1, 3.9)
    assert overlapping(figure) == overlapping(scatter) == []


def test_the_largest_contrast_is_at_the_top():
    (ratios,) = dots_of(unwanted_births.contrast(as_estimates.unwanted(), "ratio").axes[0]).values()
    assert next(iter(ratios.items())) == ("Egypt (2003)", pytest.approx(1.84, abs=0.005))
