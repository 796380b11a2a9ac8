"""What notebooks 1 to 4 work out in their own cells, from a user's surveys or typed table."""

from itertools import combinations

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from pytest import approx

import fertlib
from fertlib import papers
from fertlib.cli import main
from fertlib.errors import FertlibError
from fertlib.estimates.flags import BEYOND_PAPER, GROUP_SLOPE
from fertlib.report.notebooks import find, load, sections
from tests.notebooks.running import run, run_cell

pytestmark = pytest.mark.slow
QUICK = {"by": None, "variance": "none"}


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    """A has two rounds, B lacks a population, and C has neither figure."""
    folder = tmp_path_factory.mktemp("list")
    for name, words in {"a": ["--rounds", "2"], "b": ["--seed", "2"], "c": ["--seed", "3"]}.items():
        main(["simulate", "-o", str(folder / f"{name}.dta"), "--women", "1500", *words])
    (folder / "list.csv").write_text(
        "file,name,country,region,population,cbr\n"
        "a.dta,A2,A,South,2000000,30\n"
        "a_earlier.dta,A1,A,South,1000000,40\n"
        "b.dta,B,B,South,,35\n"
        "c.dta,C,C,North,,\n",
        encoding="utf-8",
    )
    return str(folder / "list.csv")


def figures(table, measure, model=None, key="survey"):
    """By the first word of each name."""
    rows = table[table["measure"] == measure]
    rows = rows[rows["model"] == model] if model else rows
    return dict(zip(rows[key].str.split().str[0], rows["estimate"], strict=True))


def test_a_list_gives_regional_means_of_latest_rounds_and_births_averted(listed):
    tables = run("unmet_need", "survey", surveys=listed, **QUICK).tables
    each = figures(tables["survey_reduction"], "reduction", "Model 4")
    means = figures(tables["survey_regions"], "reduction", "Model 4", "region")
    south, everyone = (each["A2"] + each["B"]) / 2, (each["A2"] + each["B"] + each["C"]) / 3
    assert means == approx({"South": south, "North": each["C"], "All": everyone})
    averted = figures(tables["survey_births_averted"], "births_averted", "Model 4")
    assert averted == approx({"A1": 400 * each["A1"], "A2": 600 * each["A2"]})


def test_each_count_needs_its_own_population():
    tables = run("unmet_need", "survey", married_women=200_000.0, **QUICK).tables
    assert "survey_births_averted" not in tables
    levels = tables["survey_demand"].set_index("model")["estimate"]
    users = tables["survey_further_users"].set_index("model")["estimate"]
    assert users["Model 2"] == approx(2000 * (levels["Model 2"] - levels["Now"]))


@pytest.mark.parametrize(
    "values",
    [
        {"cbr": 30.0, "population": 54.0},
        {"cbr": 0.03, "population": 5e6},
        {"married_women": 2.5},
        {"married_women": 6e6, "population": 5e6},
    ],
)
def test_a_population_figure_in_the_wrong_unit_is_refused(values):
    with pytest.raises(FertlibError, match="in full"):
        run("unmet_need", "survey", **QUICK, **values)


def test_excess_births_take_each_surveys_figures_from_the_list(listed):
    tables = run("excess_births", "survey", surveys=listed, **QUICK).tables
    share = figures(tables["survey_births"], "percent_unwanted")
    counts = figures(tables["survey_births"], "excess_births")
    assert counts == approx({"A1": 400 * share["A1"], "A2": 600 * share["A2"]})
    assert figures(tables["survey_births"], "unwanted_cbr")["B"] == approx(0.35 * share["B"])
    assert set(figures(tables["survey_per_million"], "excess_births")) == {"C"}


def test_the_count_for_a_supposed_birth_rate_is_the_librarys():
    found = run("excess_births", "survey", by=None)
    row = found.tables["survey_per_million"].set_index("cbr").loc["If the CBR is 30"]
    direct = fertlib.excess_births(found.names["loaded"], cbr=30, population=1e6)
    expected = direct.set_index("measure").loc["excess_births"]
    assert [row.estimate, row.low, row.high] == approx(list(expected[["estimate", "low", "high"]]))


@pytest.fixture
def typed(tmp_path):
    """The paper's countries, with all their need as need for limiting, and Tunisia in 2023."""
    demand = papers.printed_table("unmet_need", "11.1")
    table = pd.DataFrame({"region": papers.regions(), "cpr": demand["Current use"], "spacing": 0})
    table["tfr"] = papers.printed_table("unmet_need", "11.2")["Current TFR"]
    table["limiting"] = (demand["Model 1"] - demand["Current use"]) / 0.97
    table.loc["Tunisia"] = ["Near East/North Africa", 54, 0, 1.6, 15]
    table.to_csv(tmp_path / "countries.csv", index_label="country")
    return run("unmet_need", "inputs", inputs=str(tmp_path / "countries.csv"))


def test_typed_countries_give_the_papers_means_and_keep_their_flags(typed):
    table = typed.tables["inputs_regions"]
    # Section 11.2: in sub-Saharan Africa, Model 1 takes mean use from 15% to 37%.
    for model, printed in [("Now", 15), ("Model 1", 37)]:
        assert round(figures(table, "demand", model, "region")["Sub-Saharan"]) == printed
    means = table.query("model == 'Model 1' and measure == 'tfr'").set_index("region")
    flagged = means.index[means["flag"] == BEYOND_PAPER]
    assert list(flagged) == ["Near East/North Africa (5 countries)", "All regions (28 countries)"]


def test_the_names_of_places_do_not_overlap(typed):
    names = typed.names
    names["draw_places"](names["points_of"](names["places"]), names["typed_line"], "Line")
    figure = plt.gcf()
    figure.draw_without_rendering()
    # An annotation's own extent takes in its pointer.
    boxes = [plt.Text.get_window_extent(text) for text in figure.axes[0].texts]
    assert len(boxes) == 28
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("section", ["survey", "inputs"])
def test_a_slope_refitted_within_one_country_flags_the_results(section):
    tables = run("unmet_need", section, refit=True, **QUICK).tables
    assert tables[f"{section}_tfr"]["flag"].str.contains(GROUP_SLOPE).all()


def test_a_slope_refitted_to_three_surveys_is_not_flagged_as_one_from_groups(tmp_path):
    for seed, change in enumerate(["0", "-1", "-2"]):
        path = str(tmp_path / f"{seed}.dta")
        main(["simulate", "-o", path, "--women", "3000", "--desire-trend", change])
    files = [str(path) for path in tmp_path.glob("?.dta")]
    table = run("unmet_need", "survey", survey=files, refit=True, **QUICK).tables["survey_tfr"]
    assert not table["flag"].str.contains(GROUP_SLOPE).any()


def test_percent_contributions_are_those_of_zohrys_table_6():
    table = run("supply_demand", "inputs").tables["inputs_change_percents"]
    percents = table.set_index(["region", "measure"])["estimate"]["Rural Lower Egypt"]
    # Worked from Tables 1 to 3. The paper, from its unrounded rates, has 29.8, −75.3 and 145.5.
    index = (1.30 / 4.26 + 4.61 / 7.06) / 2
    wanted, natural = 100 * 0.84 * index / 1.35, -100 * 1.96 * (1 - index) / 1.35
    expected = {"wanted": wanted, "natural": natural, "implementation": 100 - wanted - natural}
    assert percents.to_dict() == approx(expected)


def test_percents_of_a_change_that_may_be_zero_are_flagged():
    tables = run("supply_demand", "survey", by="region").tables
    changes = tables["survey_change"].query("measure == 'change'").set_index("region")
    unclear = (changes["low"] < 0) & (changes["high"] > 0)
    percents = tables["survey_change_percents"].groupby("region", dropna=False, sort=False)
    assert set(unclear) == {True, False}
    assert list(percents["flag"].agg(lambda flags: "no clear" in flags.iloc[0])) == list(unclear)
    assert list(percents["estimate"].sum()) == approx([100] * len(unclear))


def test_the_life_table_by_hand_holds_for_a_cohort_seen_beyond_five_years():
    widened = run(
        "birth_intervals", "by-hand", edit=lambda s: s.replace("2005, 2009", "2000, 2009")
    )
    table = widened.tables["by_hand"]
    assert table["by hand"].iloc[0] == approx(0.82, abs=0.005)
    assert list(table["by hand"]) == approx(list(table["fertlib"]), rel=1e-9)


@pytest.mark.parametrize(("horizon", "shares"), [(36, {"b36"}), (120, {"quintum", "b120"})])
def test_table_8_has_the_share_at_the_horizon(horizon, shares):
    chosen = {"orders": "2", "follow_to_interview": True, "by": "residence", "variance": "none"}
    tables = run("birth_intervals", "survey", horizon=horizon, **chosen).tables
    assert set(tables["survey_table_8"]["measure"]) == shares | {"median", "trimean"}


def test_a_model_set_later_is_used_without_running_the_tools_again():
    names = run("unmet_need", "survey", **QUICK).names
    names["models"] = {"Mine": [1, 1, 0.2, 0]}
    for cell in sections(load(find("unmet_need")).node)["survey"]:
        if "whole = " in cell.source:
            run_cell(cell.source, names)
    assert "Mine" in set(names["results"]["model"])
