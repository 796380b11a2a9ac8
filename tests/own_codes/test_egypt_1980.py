"""From a simulated World Fertility Survey file to Zohry's (1994) tables, as a user would go."""

import io
from functools import partial

import pandas as pd
import pytest

import fertlib
from tests.own_codes.builders import correct, egypt_1980
from tests.report.builders import run_module

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]


@pytest.fixture(scope="module")
def egypt(tmp_path_factory):
    return egypt_1980(tmp_path_factory.mktemp("egypt"))


@pytest.fixture
def codes(cli, egypt, tmp_path):
    assert cli("check", egypt.wfs, "--draft", tmp_path / "codes.csv").code == 0
    return tmp_path / "codes.csv"


@pytest.fixture(scope="module")
def as_dhs(egypt):
    """The same women, with the paper's regions worked out in pandas."""
    dhs = egypt.dhs
    place = dhs["v025"].map({1: "Urban", 2: "Rural"})
    region = place + dhs["v024"].isin([2, 3]).map({True: " Lower Egypt", False: " Upper Egypt"})
    dhs = dhs.assign(v024=region.mask(dhs["v024"] == 1, "Urban Governorates"))
    return fertlib.read_survey(dhs, proportions_married=egypt.married)


def figures(table):
    keys = [name for name in ("region", "order", "period", "measure") if name in table]
    table = table.astype(dict.fromkeys(keys, str)).set_index(keys).sort_index()
    return table[["estimate", "se", "n"]].astype(float)


def test_a_label_that_is_not_understood_stops_only_use_until_it_is_explained(cli, egypt, codes):
    reading = [egypt.wfs, "--proportions-married", egypt.married]
    assert "using in V635" in cli("check", *reading).err
    assert cli("estimate", "unwanted", *reading, "--variance", "none").code == 0
    assert "12 ('Wasfa')" in cli("estimate", "supply-demand", *reading).err
    assert "guesses marked ?" in cli("estimate", "supply-demand", *reading, "--codes", codes).err


@pytest.mark.parametrize("by", [None, "region"])
@pytest.mark.parametrize(
    "indicator", [fertlib.supply_demand, partial(fertlib.excess_births, cbr=40, population=4e7)]
)
def test_the_corrected_draft_gives_the_figures_of_the_same_women_as_dhs(
    egypt, codes, as_dhs, indicator, by
):
    survey = fertlib.read_survey(egypt.wfs, codes=correct(codes), proportions_married=egypt.married)
    found, expected = (figures(indicator(s, by=by)) for s in (survey, as_dhs))
    assert found["estimate"].notna().all()
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9)


def test_the_command_line_needs_no_file(cli, egypt, as_dhs):
    run = cli(
        *("estimate", "supply-demand", egypt.wfs, "--proportions-married", egypt.married),
        *("--map", "using=v635: 1-20=yes; 0, 88=no", "--format", "csv"),
    )
    found, expected = pd.read_csv(io.StringIO(run.out)), fertlib.supply_demand(as_dhs)
    pd.testing.assert_frame_equal(figures(found), figures(expected), rtol=1e-9)


def test_a_report_sets_the_five_regions_beside_tables_1_to_4(egypt, codes, as_dhs, tmp_path):
    run = run_module(
        *("fertlib", "report", "supply_demand", "--survey", egypt.wfs, "--codes", correct(codes)),
        *("--proportions-married", egypt.married, "-p", "by", "region"),
        *("-p", "beside_printed", "true", "-o", tmp_path / "report"),
    )
    assert run.returncode == 0, run.stderr
    expected = fertlib.supply_demand(as_dhs, "region").set_index(["measure", "region"])["estimate"]
    whole = fertlib.supply_demand(as_dhs).set_index("measure")["estimate"]
    for number, measure in enumerate(["tfr", "natural", "wanted", "implementation"], start=1):
        name = f"1_supply_demand_survey_beside_table_{number}.csv"
        table = pd.read_csv(tmp_path / "report" / "tables" / name).query("column == '1980'")
        printed = fertlib.papers.printed_table("supply_demand", number)["1980"]
        assert dict(zip(table["row"], table["printed"], strict=True)) == printed.to_dict()
        assert dict(zip(table["row"], table["recomputed"], strict=True)) == pytest.approx(
            {**expected[measure], "Total Egypt": whole[measure]}
        )
