"""Files that are not whole give the whole file's result, a flag or a refusal; sound ones pass."""

import warnings

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError, FertlibWarning, MissingDataError
from fertlib.estimates import flags
from fertlib.estimates.catalogue import support
from fertlib.io.build import build
from fertlib.io.checks.chance import beyond_chance
from fertlib.io.files.frames import frame_table
from fertlib.io.mapping import map_codes
from fertlib.io.raw_survey import Tables
from fertlib.io.recognition import recognize
from fertlib.io.validation import validate
from fertlib.simulation.scenarios import SCENARIOS
from tests.survey.builders import assert_same_record
from tests.survey.extracts import (
    CORE,
    DATES,
    as_mics,
    births_apart,
    births_since,
    doubts_of,
    first_slots,
    plain_tables,
    run,
    shifted,
    simulated,
)

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]
COUNTED = pytest.mark.parametrize("dropped", [[], ["v201"]], ids=["with v201", "without"])


def assert_same(table, expected):
    numbers = ["estimate", "se", "n"]
    np.testing.assert_allclose(table[numbers], expected[numbers], rtol=1e-9)


def assert_clean(indicator, frame, whole=None, **options):
    """The whole file's result, with nothing more said or flagged."""
    table, said = run(indicator, frame, **options)
    expected, usual = run(indicator, simulated() if whole is None else whole, **options)
    assert_same(table, expected)
    assert (table["flag"].tolist(), said) == (expected["flag"].tolist(), usual)


def assert_flagged(flag, source, **reading):
    """The rates have this flag alone, with one warning, which is returned."""
    table, said = run(fertlib.tfr, source, reading)
    assert (doubts_of(table).tolist(), len(said)) == ([{flag}] * 2, 1), said
    return said[0]


def test_each_step_of_reading_can_be_called_alone():
    table = frame_table(simulated(), "The frame")
    layout = recognize(table)
    draft = map_codes(Tables(table), layout)
    assert (layout.name, len(draft.women["born"])) == ("DHS individual recode", 1500)
    validate(draft)
    assert_same_record(build(draft, "steps"), fertlib.read_survey(simulated()))


def test_chance_is_judged_at_one_in_100000():
    # 2 ** 16 < 100,000 < 2 ** 17
    assert [beyond_chance(n, n, 0.5) for n in (0, 16, 17)] == [False, False, True]
    assert not beyond_chance(1, 1000, 0.5)


@COUNTED
@pytest.mark.parametrize("kept", [1, 2])
def test_a_history_cut_to_the_last_births_gives_no_rates(dropped, kept):
    with pytest.raises(MissingDataError, match="keep every birth"):
        fertlib.tfr(first_slots(simulated(), kept).drop(columns=dropped))


@COUNTED
def test_a_history_cut_further_back_gives_rates_but_not_parity(dropped):
    frame = first_slots(simulated(), 5).drop(columns=dropped)
    assert_clean(fertlib.tfr, frame)
    with pytest.raises(MissingDataError, match="parity"):
        fertlib.intervals(frame)


@COUNTED
def test_a_column_dropped_from_the_middle_of_a_history_is_seen(dropped):
    with pytest.raises(MissingDataError, match="keep every birth"):
        fertlib.tfr(simulated().drop(columns=["b3_02", *dropped]))


@COUNTED
def test_empty_history_columns_may_be_dropped(dropped):
    frame = simulated().dropna(axis=1, how="all").drop(columns=dropped)
    assert_clean(fertlib.unwanted, frame, method="ideal")


@COUNTED
@pytest.mark.parametrize("by_calendar", [True, False])
def test_recent_births_give_recent_rates_and_nothing_that_needs_parity(dropped, by_calendar):
    interview = simulated()["v008"]
    frame = births_since(simulated(), (interview.min() if by_calendar else interview) - 60)
    frame = frame.drop(columns=dropped)
    assert_clean(fertlib.tfr, frame)
    assert_clean(fertlib.unwanted, frame, method="retrospective")
    able = {name for name, found in support(fertlib.read_survey(frame)).items() if not found.lack}
    assert able == {"tfr", "asfr", "unwanted (retrospective)", "unmet-need"}
    table, said = run(fertlib.unwanted, frame)
    assert (set(table["method"]), len(said)) == ({"retrospective"}, 1)
    with pytest.raises(MissingDataError, match="reach back only"):
        fertlib.tfr(frame, months=90)


def test_a_few_short_histories_are_flagged_with_one_warning():
    frame = simulated()
    frame.loc[:4, "v201"] += 1
    table, said = run(fertlib.supply_demand, frame)
    assert table["measure"][doubts_of(table) == set()].tolist() == ["cpr"]
    assert sum("5 women have fewer births" in sentence for sentence in said) == 1


@pytest.mark.parametrize("fault", [{}, {"v011": np.nan}, {"v005": -1}, {"v008": "soon"}], ids=str)
def test_one_bad_survey_does_not_stop_the_others_of_its_stack(tmp_path, cli, fault):
    stack = [simulated().assign(v000="AA6"), simulated()[CORE].assign(v000="BB5", **fault)]
    pd.concat(stack).to_csv(path := tmp_path / "two.csv", index=False)
    table = fertlib.tfr(path)
    assert_same(table, fertlib.tfr(simulated()))
    assert ["BB5" in message for message in table.attrs["skipped"]] == [True]
    assert fertlib.read_survey(path)[0].name == "two AA6"
    verdicts = [line.split()[1] for line in cli("check", path).out.splitlines() if " tfr  " in line]
    assert verdicts == ["yes"] + ["no:"] * (not fault)


def test_births_listed_twice_are_refused_and_some_of_them_flagged():
    women, births = plain_tables(simulated())
    with pytest.raises(MissingDataError, match="twin"):
        run(fertlib.tfr, women, {"births": pd.concat([births, births])})
    table, said = run(fertlib.tfr, women, {"births": pd.concat([births, births[::8]])})
    assert (doubts_of(table).tolist(), len(said)) == ([{"births doubled"}] * 2, 1)


def test_women_listed_twice_are_flagged_where_nothing_identifies_them():
    frame = simulated().drop(columns=["caseid", "v002"])
    assert_clean(fertlib.tfr, frame)
    assert doubts_of(fertlib.tfr(pd.concat([frame, frame[:200]])))[0] == {"women doubled"}


@pytest.mark.parametrize(
    ("column", "female", "male"), [("sex", "F", "M"), ("Sexe", 2, 1), ("female", 1, None)]
)
def test_men_are_left_out_by_name(column, female, male):
    men = simulated()[CORE].assign(caseid=lambda f: f["caseid"] + "m", **{column: male})
    table, said = run(fertlib.tfr, pd.concat([simulated().assign(**{column: female}), men]))
    assert_same(table, fertlib.tfr(simulated()))
    assert [f"1,500 rows whose {column} is" in sentence for sentence in said] == [True]


def test_the_sex_of_someone_else_is_no_alarm():
    assert_clean(fertlib.tfr, simulated().assign(sex=["male", "female"] * 750))


@pytest.mark.parametrize(("dropped", "step"), [([], 20), (["v201"], 2)])
def test_men_whom_no_column_names_are_flagged(dropped, step):
    men = simulated()[CORE][::step].assign(caseid=lambda f: f["caseid"] + "m")
    assert_flagged("incomplete histories", pd.concat([simulated().drop(columns=dropped), men]))


def test_men_who_list_their_children_are_flagged():
    women, births = plain_tables(simulated())
    said = assert_flagged("all women assumed", women.assign(sex=[1, 2] * 750), births=births)
    assert "Column sex" in said


@pytest.mark.parametrize(
    "kept",
    [
        lambda births: births[births["date"] < births["date"].max() - 18],
        lambda births: births[births["woman_id"].isin(simulated()["caseid"][:1350])],
        lambda births: births.drop_duplicates("woman_id"),
        lambda births: births.drop_duplicates("woman_id", keep="last"),
    ],
    ids=["not the latest", "not the last clusters'", "last births", "first births"],
)
def test_a_table_that_lacks_some_births_is_flagged(kept):
    women, births = plain_tables(simulated())
    assert_flagged("incomplete histories", women, births=kept(births))


def test_last_births_are_not_taken_for_all_recent_ones():
    whole = simulated(women=3000)
    frame = first_slots(whole, 1).reindex(columns=whole.columns)
    women, births = births_apart(frame)
    for survey in (fertlib.read_survey(frame), fertlib.read_survey(women, births=births)):
        with pytest.raises(MissingDataError, match="keep every birth"):
            fertlib.tfr(survey)


def test_a_count_of_births_that_was_never_filled_in_is_no_alarm():
    assert_clean(fertlib.tfr, simulated().assign(v201=0))


def test_weights_on_two_scales_are_flagged():
    frame = simulated()
    frame.loc[frame["v025"] == 1, "v005"] /= 1e6
    assert_flagged("weights mixed", frame)


@pytest.mark.parametrize("column", ["v021", "v022"])
def test_a_design_with_blanks_is_flagged_with_one_warning(column):
    frame = simulated()[CORE + DATES]
    frame.loc[:4, column] = np.nan
    assert f"{column} is blank for 5" in assert_flagged("design assumed", frame)
    assert support(fertlib.read_survey(frame))["tfr"].doubts == ("design assumed",)


def test_surveys_of_the_same_dates_are_parted_by_their_column_or_flagged():
    first, second = simulated(), simulated(seed=2)
    assert "--map survey=" in assert_flagged("design assumed", pd.concat([first, second]))
    table = fertlib.tfr(pd.concat([first.assign(survey="a"), second.assign(survey="b")]))
    assert_same(table, fertlib.tfr([first, second]))


def test_rounds_of_mics_are_never_pooled():
    frames = [shifted(simulated(seed=2), -60), simulated()]
    rounds = [as_mics(frame) for frame in frames]
    women, births = (
        pd.concat(tables, keys=["a", "b"], names=["survey"]) for tables in zip(*rounds, strict=True)
    )
    named = fertlib.read_survey(women.reset_index(0), births=births.reset_index(0))
    assert_same(fertlib.tfr(named), fertlib.tfr(frames))
    with pytest.raises(FertlibError, match="Give both tables a column named survey"):
        fertlib.read_survey(women.droplevel(0), births=births.droplevel(0))
    for table in rounds[0]:
        table["HH1"] += 1000
    women, births = map(pd.concat, zip(*rounds, strict=True))
    assert_same(fertlib.tfr(fertlib.read_survey(women, births=births)), fertlib.tfr(frames))


def test_a_warning_names_its_survey_of_the_stack():
    stack = [simulated().assign(v000="AA6"), simulated().assign(v000="BB5", v005=np.nan)]
    table, said = run(fertlib.tfr, pd.concat(stack))
    assert doubts_of(table).tolist() == [set()] * 2 + [{"unweighted"}] * 2
    assert ["(BB5): No weights" in sentence for sentence in said] == [True]


def test_a_strange_factor_of_one_grouping_does_not_make_a_sample_ever_married():
    frame = simulated().assign(awfactw=["see notes"] + [100] * 1499)
    assert_same(fertlib.tfr(frame), fertlib.tfr(simulated()))


@pytest.mark.parametrize(
    ("column", "indicator"),
    [
        ("v213", "unwanted (prospective)"),
        ("v225", "unwanted (prospective)"),
        ("v613", "unwanted (prospective)"),
        ("v362", "unmet-need"),
        ("b7", "unwanted (ideal)"),
    ],
)
def test_blanks_that_no_question_skips_are_flagged(column, indicator):
    frame = simulated(women=3000)
    frame.loc[frame["v021"] > 6, frame.columns.str.startswith(column)] = np.nan
    tried = support(fertlib.read_survey(frame))
    assert (tried[indicator].doubts, tried["tfr"]) == (("answers lacking",), ("", ()))


def test_rows_left_by_a_merge_are_left_out():
    merged = pd.concat([pd.DataFrame({"v001": [901, 902], "altitude": 10}), simulated()])
    table, said = run(fertlib.tfr, merged)
    assert_same(table, fertlib.tfr(simulated()))
    assert len(said) == 1 and "2 rows with no weight and no interview (rows 1, 2)" in said[0]


@pytest.mark.parametrize(("column", "name"), [("v025", "residence"), ("v024", "region")])
@pytest.mark.parametrize("column_kept", [True, False])
def test_one_group_of_an_ever_married_sample_takes_its_own_factor(column, name, column_kept):
    whole = simulated("egypt-1991", 3000)
    part = whole[whole[column] == 1].drop(columns=[] if column_kept else column)
    expected = fertlib.tfr(whole, by=name)["estimate"][:2]
    np.testing.assert_allclose(fertlib.tfr(part)["estimate"], expected, rtol=1e-12)


def test_factors_made_for_other_women_are_flagged():
    whole = simulated("egypt-1991", 3000)
    urban = whole[whole["v025"] == 1]
    for table in (
        fertlib.tfr(urban.drop(columns="awfactu")),
        fertlib.tfr(urban, by="region"),
        fertlib.tfr(whole, by="v022"),
    ):
        assert all("approximate factors" in marks for marks in doubts_of(table))


@pytest.mark.parametrize("scenario", ["mid-transition", "pre-transition", "late-transition"])
@pytest.mark.parametrize("kept", [[], ["v502"], ["v509"]], ids=str)
def test_wives_alone_are_flagged_whatever_is_left_to_tell(scenario, kept):
    frame = simulated(scenario)
    wives = frame.loc[frame["v502"] > 0, CORE + DATES + kept]
    table, said = run(fertlib.tfr, wives)
    assert doubts_of(table)[0] >= {"not all women"}
    assert sum("--proportions-married" in sentence for sentence in said) == 1
    assert "assumed" in fertlib.read_survey(wives).facts()["Sample"]


def test_an_ever_married_sample_without_its_widows_is_flagged():
    assert_flagged("not all women", simulated("egypt-1991", 3000).query("v502 == 1"))


def test_all_women_are_assumed_where_nothing_shows_it():
    samples = [
        fertlib.read_survey(frame).facts()["Sample"]
        for frame in (simulated(), simulated()[CORE + DATES])
    ]
    assert samples == ["all women", "all women (assumed)"]


@pytest.mark.parametrize(("first", "last"), [(15, 44), (20, 49), (15, 39)])
@pytest.mark.parametrize("women", [400, 1500])
def test_a_survey_of_fewer_ages_gives_the_tfr_at_those_and_names_them(first, last, women):
    frame = simulated()[:women].query("@first <= v012 <= @last")
    table, asked = fertlib.tfr(frame), fertlib.tfr(frame, ages=(first, last))
    assert_same(table, asked)
    assert (doubts_of(table)[0], doubts_of(asked)[0]) == ({f"ages {first}-{last}"}, set())
    assert flags.meaning(f"ages {first}-{last}")


@pytest.mark.parametrize(
    ("ages", "group"),
    [("v012 >= 18", "15-19"), ("v012 <= 41", "40-44"), ("v012 >= 25", "15-19 20-24")],
)
def test_an_age_group_that_was_surveyed_in_part_is_flagged(ages, group):
    table = fertlib.asfr(simulated().query(ages))
    assert table["age"][doubts_of(table) == {"ages lacking"}].tolist() == group.split()


def test_groups_that_lack_most_ages_are_flagged_with_one_warning():
    frame = simulated().assign(decade=lambda f: f["v012"] // 10)
    for table, said in (
        run(fertlib.tfr, frame, by="decade"),
        run(fertlib.tfr, frame.query("v012 < 20")),
        run(fertlib.tfr, frame.query("v012 >= 25")),
    ):
        assert doubts_of(table).tolist() == [{"ages lacking"}] * len(table)
        assert len([sentence for sentence in said if "clusters" not in sentence]) == 1


def test_pooled_rounds_that_share_cluster_numbers_get_the_errors_of_their_own():
    frame = simulated().assign(v022=1).drop(columns=["v024", "v025"])
    second = frame["v021"] > 30
    own = pd.concat([shifted(frame[~second], -12), frame[second]])
    table, said = run(fertlib.tfr, own.assign(v021=(own["v021"] - 1) % 30))
    assert_same(table, fertlib.tfr(own))
    assert doubts_of(table)[0] == {"design assumed"}
    assert sum("--map survey=" in sentence for sentence in said) == 1


@pytest.mark.parametrize(
    ("column", "code", "indicator"),
    [
        ("v626a", 0, "unmet-need"),
        ("v613", 0, "unwanted (ideal)"),
        ("v613", 3, "unwanted (ideal)"),
        ("v613", 96, "unwanted (ideal)"),
        ("m10_1", 1, "unwanted (retrospective)"),
        ("v502", 1, "supply-demand"),
        ("v313", 3, "supply-demand"),
        ("v313", 0, "supply-demand"),
        ("v602", 1, "unwanted (prospective)"),
        ("v213", 0, "unwanted (prospective)"),
    ],
)
def test_a_column_never_filled_in_touches_only_what_uses_it(column, code, indicator):
    tried = support(fertlib.read_survey(simulated().assign(**{column: code})))
    assert tried[indicator].lack or "one answer for all" in tried[indicator].doubts
    assert tried["tfr"] == tried["intervals"] == ("", ())


def test_an_unknown_code_stops_what_needs_it_and_flags_what_does_without():
    frame = simulated()
    frame.loc[7, "v613"] = 2.5
    assert_clean(fertlib.tfr, frame)
    with pytest.raises(MissingDataError, match=r"v613 holds 2\.5.*row 8.*--map ideal="):
        fertlib.unwanted(frame, method="ideal")
    table, said = run(fertlib.unwanted, frame, method="retrospective,prospective", replicates=10)
    assert (doubts_of(table) != set()).tolist() == (table["method"] == "prospective").tolist()
    assert sum("v613 holds 2.5" in sentence for sentence in said) == 1


def test_a_group_with_no_weight_gets_one_message():
    frame = simulated().assign(v005=lambda f: f["v005"].where(f["v025"] == 2, 0))
    table, said = run(fertlib.tfr, frame, by="residence")
    assert set(table["residence"]) == {"rural"}
    assert ["weight of 0 is left out (in urban)" in sentence for sentence in said] == [True]


def test_the_result_says_how_many_women_were_left_out():
    frame = simulated()
    frame.loc[[3, 9], "v008"] = np.nan
    table, said = run(fertlib.tfr, frame, {"drop_impossible": True})
    assert_same(table, fertlib.tfr(simulated().drop([3, 9])))
    assert (doubts_of(table)[0], len(said)) == ({"2 women left out as impossible"}, 1)


def test_a_fault_of_the_whole_file_cannot_be_left_out():
    frame = simulated().assign(b3_01=lambda f: f["b3_01"] + 1000)
    with pytest.raises(FertlibError, match="too many to leave out"):
        fertlib.read_survey(frame, drop_impossible=True)


def test_repeated_women_and_births_with_no_mother_can_be_left_out():
    women, births = plain_tables(simulated())
    faulty = pd.concat([women[:1400], women[:3]])
    with pytest.raises(FertlibError, match=r"(?s)duplicated.*mother is not in.*--drop-impossible"):
        fertlib.read_survey(faulty, births=births)
    table, _ = run(fertlib.tfr, faulty, {"births": births, "drop_impossible": True})
    assert_same(table, fertlib.tfr(simulated()[:1400]))


def test_births_of_another_survey_are_not_given_to_this_ones_women():
    women, births = plain_tables(simulated())
    both = pd.concat([births.assign(survey="a"), births[:50].assign(survey="b")])
    with pytest.raises(FertlibError, match="births of a survey that is not in"):
        fertlib.read_survey(women.assign(survey="a"), births=both)


def read_strictly(source, **options):
    """With no warning but that of what the file plainly lacks, and with no doubt."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", FertlibWarning)
        warnings.filterwarnings("ignore", "cofertx.dta: No (weights|column of clusters)")
        survey = fertlib.read_survey(source, **options)
    assert (survey.doubts, survey.unavailable, survey.age_limits) == ((), {}, (180, 600))
    return survey


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize(("women", "seed"), [(100, 1), (150, 2), (300, 3), (600, 4), (1500, 1)])
def test_small_sound_samples_raise_no_doubt(scenario, women, seed):
    whole = simulated(scenario, women, seed)
    read_strictly(whole.drop(columns=["v201", "v509", "v502", "v020"]).dropna(axis=1, how="all"))
    marks = {flag for found in support(read_strictly(whole)).values() for flag in found.doubts}
    assert marks == (set() if "v613" in whole else {"answers lacking"})  # MICS asks no ideal


@pytest.mark.parametrize(
    "name", ["ZZIR62FL.DTA", "ZZIR62FL.SAV", "ZZIR62FL_labels.csv.gz", "EMIR70.csv", "cofertx.dta"]
)
def test_surveys_made_by_others_raise_no_doubt(shared, name):
    survey = read_strictly(shared / "surveys" / name)
    assert {found.doubts for found in support(survey).values()} == {()}


def test_a_doubt_reaches_the_workbook_and_the_page(cli, tmp_path):
    simulated().query("v502 > 0").to_csv(path := tmp_path / "wives.csv", index=False)
    assert cli("estimate", "tfr", path, "-o", tmp_path / "tfr.xlsx").code == 0
    assert pd.read_excel(tmp_path / "tfr.xlsx")["flag"].str.contains("not all women").all()
    assert flags.meaning("not all women") in fertlib.wide(fertlib.tfr(path)).attrs["note"]
    assert "flagged 'not all women'" in cli("check", path).out
