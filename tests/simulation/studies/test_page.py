"""What docs/simulation.md and the lesson say is borne out by the stored results."""

import re

import pandas as pd
import pytest

import fertlib
from fertlib import papers
from fertlib.errors import FertlibError
from fertlib.estimates import flags
from fertlib.estimates.indicators.prospective import MOST_SWING, MOST_SWING_OF_ORDER
from fertlib.simulation.scenarios import SCENARIOS
from fertlib.simulation.studies import bias, coverage
from fertlib.simulation.studies.profiles import measure_profiles
from fertlib.simulation.studies.results import store, stored
from tests.simulation.builders import wave
from tools.evidence_page import PAGE, filled

pytestmark = pytest.mark.slow
TEXT = PAGE.read_text(encoding="utf-8")
MAIN = ["retrospective", "ideal", "one-survey", "two-survey", "panel"]


def grid(rows, measure="percent_unwanted", index="value"):
    chosen = rows[rows["measure"] == measure]
    return chosen.pivot_table(index=index, columns="estimator", values="bias")


def sweep(dial, scenario="textbook", measure="percent_unwanted"):
    rows = stored("bias").query("scenario == @scenario and changed in ('', @dial)")
    return grid(rows.fillna({"value": float(getattr(SCENARIOS[scenario], dial, 30))}), measure)


def by_scenario(measure="percent_unwanted"):
    return grid(stored("bias").query("changed == ''"), measure, "scenario")


def profiles():
    return stored("profiles").pivot_table(index="scenario", columns="measure", values="value")


def test_the_table_is_that_of_the_stored_results():
    assert "<!-- table -->\n|" in TEXT
    assert filled(TEXT) == TEXT, "run python tools/evidence_page.py"


def test_the_stated_method_is_the_code_s():
    words = " ".join(TEXT.split())
    assert f"{bias.RUNS} times as a panel of {bias.WOMEN:,} women" in words
    assert f"panel of {coverage.POPULATION:,} women" in words
    assert f"{coverage.SAMPLES:,} samples draws about {coverage.CLUSTERS} " in words
    assert stored("coverage")["samples"].max() == coverage.SAMPLES
    assert len(stored("bias")[["scenario", "changed", "value"]].drop_duplicates()) == len(
        bias.SETTINGS
    )


def test_conclusions_on_faults_deaths_and_windows():
    assert by_scenario().loc["textbook", MAIN].abs().max() < 1
    for fault, victim in [("calls_wanted", "retrospective"), ("raises_ideal", "ideal")]:
        found = sweep(fault).loc[0.9]
        assert found[victim] < -15 and abs(found["one-survey"]) < 1
    deaths = sweep("child_mortality").loc[0.35]
    assert abs(deaths["one-survey"]) < 0.5 < 1 < deaths[["without B3", "two-survey", "panel"]].min()
    windows = sweep("months", "mid-transition")
    assert windows["one-survey"].is_monotonic_increasing
    assert windows["two-survey"].abs().is_monotonic_decreasing


def test_conclusions_on_trends():
    trend = sweep("desire_trend")
    falling, rising = trend[trend.index < 0], trend.loc[1]
    assert ((falling["two-survey"] < 0) & (falling["two-survey with 7a"] > 0)).all()
    assert (falling["one-survey with 7b"] / falling["one-survey"]).between(0.5, 1).all()
    assert (-falling["two-survey"] / falling["one-survey"]).between(0.8, 1.25).all()
    assert rising["two-survey"] > 0 and 0 < rising["one-survey"] < rising["one-survey with 7b"]


def test_conclusions_on_age_and_order():
    gaps = by_scenario("difference").drop("settling")
    before, after = gaps["one-survey minus age-parity"], gaps["one-survey minus age-order"]
    egypt = gaps.index.str.startswith("egypt")
    assert (before > 0).all() and (after.abs() < before / 2)[~egypt].all()
    assert after[egypt].between(0.5, 1.5).all()
    by_window = sweep("months", measure="difference")["one-survey minus age-parity"]
    assert abs(by_window[12]) < 0.5 and by_window.is_monotonic_increasing
    rates = by_scenario("unwanted_tfr")
    nearest = rates[["one-survey", "age", "age-parity", "age-order"]].abs().idxmin(axis=1)
    assert set(nearest[nearest == "one-survey"].index) == {"textbook", "pre-transition"}


@pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")
def test_conclusions_on_women_who_come_to_want_no_more():
    rows = stored("bias").query("scenario == 'settling' and measure == 'percent_unwanted'")
    rows = rows.query("changed == ''").set_index("estimator")
    found = rows["truth"] + rows["bias"]
    for name in ("retrospective", "one-survey", "age-parity"):
        assert re.search(rf"\| [\d.]+ \| {found[name]:.1f} \|", TEXT)
    assert (rows["bias"][["two-survey", "two-survey with 7a", "one-survey with 7b"]] < -7).all()
    by_share = sweep("settles", "settling")["one-survey"]
    assert by_share.is_monotonic_decreasing
    assert f"it is only {-by_share[0]:.1f} points too low" in " ".join(TEXT.split())
    survey = wave("settling", 10_000).survey
    orders = fertlib.unwanted_by_order(survey, variance="none").query("measure == 'unlimited'")
    first, second = orders["estimate"][:2]
    assert f"| {first:.1f} and {second:.1f} |".replace("-", "−") in TEXT
    assert flags.BELOW_ANSWERS in fertlib.unwanted(survey, method="prospective")["flag"][0]


def test_the_limits_of_swing_part_the_scenarios_of_low_fertility_from_the_rest():
    low = profiles()["tfr"] < 3
    assert set(low[low].index) == {"late-transition", "below-replacement", "settling"}
    assert ((profiles()["swing"] > MOST_SWING) == low).all()
    assert ((profiles().filter(like="swing ").max(axis=1) > MOST_SWING_OF_ORDER) == low).all()
    with_ideal = "changed == '' and scenario != @low or changed == 'mics_questions' and value == 0"
    rows = stored("bias").query(with_ideal, local_dict={"low": bias.LOW}).set_index("scenario")
    rows = rows.query("estimator == 'one-survey' and measure == 'percent_unwanted'")
    relative = rows["bias"].abs() / rows["truth"]
    assert relative[~low].max() < 1 / 7 and relative[low].min() > 1 / 5


def test_the_figures_for_files_with_no_ideal_are_the_stored_ones():
    low, textbook = (sweep("mics_questions", name) for name in (bias.LOW, "textbook"))
    ours, plain = "one-survey", "without B1, B2"
    words = " ".join(TEXT.replace("−", "-").split())
    assert (
        f"{low[plain][1]:.1f} points too high in `{bias.LOW}` and {textbook[plain][1]:.1f}" in words
    )
    assert f"leave {low[ours][1]:+.1f} and {textbook[ours][1]:+.1f}." in words
    assert f"the same women give {low[ours][0]:+.1f}." in words


def test_the_public_function_gives_each_part_and_names_them():
    assert fertlib.study_results("bias").equals(stored("bias"))
    with pytest.raises(FertlibError, match="bias, coverage, profiles"):
        fertlib.study_results("../papers")


def test_the_page_counts_the_figures_that_miss_the_aim_in_coverage():
    rows = stored("coverage")
    missing = rows[~rows["coverage"].between(93, 97)]
    assert f"{len(rows) - len(missing)} of {len(rows)} figures cover" in TEXT
    rare = missing["row"].str.fullmatch("order 1|.*month 15") | (missing["measure"] == "b12")
    kinds = (
        pd.Series("others", missing.index)
        .mask(missing["variant"] == "ever-married", "ever-married")
        .mask(missing["measure"].isin(["median", "trimean"]), "medians")
        .mask(rare, "rare")
    )
    for kind, found in missing["coverage"].groupby(kinds):
        assert re.search(rf"\| {len(found)} {kind}.*\| {found.min():.1f}–{found.max():.1f} ", TEXT)


def test_a_figure_that_covers_under_90_percent_always_carries_a_flag():
    rows = stored("coverage")
    assert set(rows["flagged"][rows["coverage"] < 90]) == {100}
    assert rows["silent_misses"].max() < 10


def test_the_egyptian_scenarios_are_near_print_and_the_stored_profile_is_current():
    for year, use in {"1980": 24.2, "1991": 47.6}.items():  # the use that Zohry's Table 2 implies
        printed = [papers.printed_table("supply_demand", n)[year]["Total Egypt"] for n in (1, 2, 3)]
        found = profiles().loc[f"egypt-{year}", ["tfr", "natural", "wanted", "cpr"]]
        assert found.tolist() == pytest.approx([*printed, use], rel=0.04)
    quintums = papers.printed_table("birth_intervals", 8)["1975+"].xs("Q", level="Measure")
    shortfall = quintums.to_numpy() - profiles().loc["egypt-1980"].filter(like="quintum")
    assert (shortfall > 0).all() and shortfall.idxmax() == "quintum 6"
    fresh = measure_profiles(["egypt-1980"], runs=1)
    both = fresh.merge(stored("profiles"), on=["scenario", "measure"])
    one_run = both["mc_error_y"] * bias.RUNS**0.5
    assert (
        len(both) == len(fresh) and ((both["value_x"] - both["value_y"]).abs() < 3 * one_run).all()
    )


def test_results_from_another_version_are_refused(tmp_path):
    path = store(pd.DataFrame({"bias": [0.123456]}), "bias", tmp_path)
    assert stored("bias", tmp_path).to_dict("list") == {"bias": [0.1235]}
    path.write_text("bias,format_version\n0.1,2\n", encoding="utf-8")
    with pytest.raises(FertlibError, match="another version"):
        stored("bias", tmp_path)
