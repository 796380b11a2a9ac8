"""The total and each characteristic in turn, against the DHS Program's own report."""

import io

import pandas as pd
import pytest
from pytest import approx

import fertlib
from tests.estimates.cases import INTERVIEW, random_frame, value

CHARACTERISTICS = ["residence", "region", "education", "wealth"]


def test_the_model_files_rates_are_printed_as_dhs_prints_them(model_survey):
    table = fertlib.breakdown(fertlib.tfr, model_survey, CHARACTERISTICS).query("measure == 'tfr'")
    assert list(table["characteristic"].unique()) == ["total", *CHARACTERISTICS]
    printed = {"Total": 4.7, "urban": 3.5, "rural": 5.7, "no education": 5.6, "primary": 5.0}
    rates = table.set_index("group")
    assert rates["estimate"].round(1)[list(printed)].to_dict() == printed
    # DHS brackets none of these, and merges the 262 women of higher education with others.
    assert list(rates.query("flag != ''").index) == ["higher"]
    assert rates.loc["higher", "women"] == 262
    assert "too few cases" in rates.loc["higher", "flag"]
    totals = table.groupby("characteristic")[["women", "weighted_women"]].sum()
    assert totals.to_numpy() == approx(8348, abs=0.01)


@pytest.mark.parametrize(
    ("group", "rate", "percent", "digits"),
    [
        ("Total", 0.217, 0.966, 3),
        ("urban", 0.305, 1.886, 2),  # the percent's is worked back from a rounded design effect
        ("rural", 0.144, 0.894, 3),
        ("region 1", 0.180, 1.4, 1),
        ("region 3", 0.402, 2.8, 1),
    ],
)
def test_variance_dhs_gives_the_reports_appendix_b(with_dhs_errors, group, rate, percent, digits):
    assert round(value(with_dhs_errors, "tfr", "se", group=group), 3) == rate
    assert round(value(with_dhs_errors, "cpr", "se", group=group), digits) == round(percent, digits)


@pytest.fixture(scope="module")
def with_dhs_errors(shared):
    survey = fertlib.read_survey(shared / "surveys" / "ZZIR62FL.DTA", mapping={"stratum": "v023"})
    return fertlib.breakdown(fertlib.supply_demand, survey, "residence,region", variance="dhs")


def test_a_statistic_and_a_round_that_lacks_a_characteristic():
    then = fertlib.read_survey(random_frame(1, 600, INTERVIEW - 60).drop(columns="v106"), name="a")
    women = random_frame(2, 600)

    def children(group):
        return {"children": group.mean(group.women.children_ever_born)}

    with pytest.warns(fertlib.FertlibWarning, match="Left out of the table: a lacks education"):
        rounds = [then, fertlib.read_survey(women, name="b")]
        table = fertlib.breakdown(children, rounds, ["education", "age_group"])
    assert set(table.query("characteristic == 'education'")["survey"]) == {"b"}
    young = women[(women["v008"] - women["v011"]).between(240, 299)]
    mean = (young.filter(like="b3_").count(axis=1) * young["v005"]).sum() / young["v005"].sum()
    assert value(table, "children", survey="b", group="20-24") == approx(mean)
    assert value(table, "children", "women", survey="b", group="20-24") == len(young)


def test_by_is_refused(model_survey):
    with pytest.raises(fertlib.FertlibError, match="call the indicator itself"):
        fertlib.breakdown(fertlib.tfr, model_survey, "residence", by="region")


def test_the_command_line_gives_each_characteristic(shared, cli):
    words = ["--each", "residence,education", "--each", "wealth", "--format", "csv"]
    result = cli("estimate", "tfr", shared / "surveys" / "ZZIR62FL.DTA", *words)
    assert len(pd.read_csv(io.StringIO(result.out))) == 2 * (1 + 2 + 4 + 5)


def test_the_command_gives_each_warning_once(cli, shared):
    done = cli("estimate", "tfr", shared / "surveys" / "ZZIR62FL.DTA", "--each", "residence,wealth")
    assert done.err.count("has a single cluster") == 1
