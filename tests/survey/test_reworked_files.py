"""Files that were appended, joined, filled or recoded: the clean file's result, or a flag."""

import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib.errors import FertlibError
from tests.survey.extracts import CORE, DATES, doubts_of, plain_tables, run, shifted, simulated

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]
NUMBERS = ["estimate", "se", "n"]


def assert_whole(table, indicator=fertlib.tfr):
    np.testing.assert_allclose(table[NUMBERS], indicator(simulated())[NUMBERS], rtol=1e-9)
    assert not any(doubts_of(table))


def flags_by(table, column):
    return doubts_of(table).groupby(table[column]).agg(lambda rows: set().union(*rows)).to_dict()


@pytest.mark.parametrize("worded", [False, True])
def test_appended_files_may_spell_their_names_in_different_cases(worded):
    earlier, later = shifted(simulated(), -60).assign(v000="AA5"), simulated().assign(v000="AA6")
    if worded:
        later["v213"] = later["v213"].map({0: "no", 1: "yes"})
    table, said = run(fertlib.supply_demand, pd.concat([earlier, later.rename(columns=str.upper)]))
    assert (table["survey"].nunique(), said) == (2, [])
    for _, own in table.groupby("survey"):
        assert_whole(own, fertlib.supply_demand)


@pytest.mark.parametrize("stray", ["", "ZZ7"])
def test_a_stray_name_is_no_survey(stray):
    frame = simulated().astype({"v000": object})
    frame.loc[[0, 700], "v000"] = stray
    table, said = run(fertlib.tfr, frame)
    assert_whole(table)
    assert ["(rows 1, 701) are taken to be of that survey" in text for text in said] == [True]
    assert fertlib.read_survey(frame).simulated


@pytest.mark.parametrize("filler", [0, -99])
def test_empty_slots_may_have_been_filled(filler):
    frame = simulated()
    assert_whole(fertlib.tfr(frame.fillna(dict.fromkeys(DATES, filler))))


def test_one_birth_dated_zero_is_still_impossible():
    frame = simulated()
    frame.loc[frame["b3_01"].idxmax(), "b3_01"] = 0
    with pytest.raises(FertlibError, match="before the mother's own: 1 "):
        fertlib.tfr(frame)


def test_births_joined_to_all_women_leave_the_childless_childless():
    women, births = plain_tables(simulated())
    joined = women[["woman_id"]].merge(births, how="left")
    table, said = run(fertlib.tfr, women, {"births": joined})
    assert_whole(table)
    childless = simulated()["b3_01"].isna().sum()
    assert [f"the {childless} whose one row has no date" in text for text in said] == [True]

    joined.loc[joined["woman_id"].duplicated().idxmax(), "date"] = np.nan
    with pytest.raises(FertlibError, match="births with no date"):
        fertlib.read_survey(women, births=joined)


@pytest.mark.parametrize(
    ("name", "flag"), [("weight", "unweighted"), ("cluster", "design assumed")]
)
def test_plain_tables_without_their_design_are_flagged_until_that_is_said_to_be_so(name, flag):
    women, births = plain_tables(simulated())
    for mapping, expected in [({}, {flag}), ({name: ""}, set())]:
        reading = {"births": births, "mapping": mapping}
        table, _ = run(fertlib.tfr, women.drop(columns=name), reading)
        assert doubts_of(table).tolist() == [expected] * 2


def test_a_table_of_living_children_flags_the_rates():
    frame = simulated(women=3000)
    women, births = plain_tables(frame)
    table, said = run(fertlib.tfr, women, {"births": births.assign(alive=1)})
    assert (doubts_of(table).tolist(), len(said)) == ([{"incomplete histories"}] * 2, 1)
    # Where children ever born are counted, the histories are known to be whole.
    alive = {date.replace("b3", "b5"): frame[date] * 0 + 1 for date in DATES}
    assert not any(doubts_of(fertlib.tfr(frame[[*CORE, *DATES, "v201"]].assign(**alive))))


def test_grouped_ideals_flag_the_methods_that_use_them():
    frame = simulated()
    frame["v613"] = frame["v613"].mask(frame["v613"].between(4, 90), "4+")
    table, said = run(fertlib.unwanted, frame)
    grouped = {"ideals grouped"}
    assert flags_by(table, "method") == {
        "retrospective": set(),
        "ideal": grouped,
        "prospective": grouped,
    }
    assert sum("'4+' in v613" in text for text in said) == 1


def test_an_older_definition_of_need_is_flagged():
    table = fertlib.unmet_need(simulated().rename(columns={"v626a": "v626"}))
    found = flags_by(table, "measure")
    assert (found["spacing"], found["cpr"]) == ({"older definition"}, set())


@pytest.mark.parametrize(
    ("column", "ones", "other", "indicator", "measure"),
    [
        ("v602", [1], 2, fertlib.supply_demand, "wanted"),
        ("v626a", [1, 2], 0, fertlib.unmet_need, "limiting"),
    ],
)
def test_a_column_recoded_in_place_to_two_codes_is_flagged(column, ones, other, indicator, measure):
    frame = simulated(women=3000)
    frame[column] = np.where(frame[column].isin(ones), 1, other)
    found = flags_by(indicator(frame), "measure")
    assert (found[measure], found["cpr"]) == ({"codes assumed"}, set())


def test_factors_beside_the_never_married_are_flagged():
    frame = simulated()
    frame["awfactt"] = np.where(frame["v008"] - frame["v011"] < 25 * 12, 200, 100)
    assert doubts_of(fertlib.tfr(frame)).tolist() == [{"approximate factors"}] * 2
    assert not any(doubts_of(fertlib.tfr(frame[frame["v509"].notna()])))


def test_wives_with_no_date_of_union_flag_only_what_uses_it():
    frame = simulated("egypt-1991", 3000)
    frame["v509"] = frame["v509"].mask((frame.index % 2 == 0) & (frame["v502"] == 1))
    found = flags_by(fertlib.unwanted(frame, variance="none"), "method")
    assert found == {"retrospective": set(), "ideal": set(), "prospective": {"answers lacking"}}


def test_older_women_of_whom_few_never_married_are_still_all_women(shared):
    frame = pd.read_stata(shared / "surveys" / "ZZIR62FL.DTA", convert_categoricals=False)
    older = frame[frame["v012"] >= 40]
    assert fertlib.read_survey(older).doubts == ()
    wives = fertlib.read_survey(older[older["v502"] > 0])
    assert [doubt.flag for doubt in wives.doubts] == ["not all women"]


@pytest.mark.parametrize("counted_in", ["characters", "bytes"])
def test_a_unicode_flat_file_without_trailing_spaces_keeps_its_columns(tmp_path, counted_in):
    frame, names = simulated(), ["v008", "v011", "v021", "v022", *DATES]
    places = [f'_column({13 + 5 * n}) int {name} %5f ""' for n, name in enumerate(names)]
    fields = ['_column(1) str12 town %12s ""', *places, '_column(133) long v005 %9f ""']
    fields.append('_column(142) str20 remark %20s ""')
    (tmp_path / "a.dct").write_text("\n".join(["infile dictionary {", *fields, "}\n"]))
    lines = []
    for n, row in enumerate(frame[[*names, "v005"]].to_numpy()):
        town = ["Thiès", "Dakar", "Kédougou"][n % 3]
        town = town.ljust(12) if counted_in == "characters" else town.encode().ljust(12).decode()
        dates = "".join(" " * 5 if np.isnan(value) else f"{value:5.0f}" for value in row[:-1])
        lines.append(f"{town}{dates}{row[-1]:9.0f}{'x' * (n % 4)}\n")
    (tmp_path / "a.dat").write_text("".join(lines), encoding="utf-8")
    assert_whole(fertlib.tfr(tmp_path / "a.dat"))
