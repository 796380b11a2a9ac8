"""Files of the kinds that users have reported, each with the result that it must give."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fertlib
from fertlib import FertlibError, read_survey
from fertlib.survey import quality
from tests.survey.builders import assert_same_record, recode, write_spss
from tests.survey.extracts import (
    CORE,
    DATES,
    births_apart,
    births_since,
    doubts_of,
    plain_tables,
    run,
    shifted,
    simulated,
)

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")]


def oldest_first(frame, with_wanted=False, shuffled=False):
    """The history as a user widens it by birth order, or in whatever order its rows had."""
    women, births = births_apart(frame)
    births["order"] = births.groupby("caseid")["bidx"].rank(ascending=False).astype(int)
    if shuffled:
        births = births.sample(frac=1, random_state=1, ignore_index=True)
        births["order"] = births.groupby("caseid").cumcount() + 1
    stems = ["b3", "b5", "b6", "b7", *["m10"] * with_wanted]
    wide = births.pivot(index="caseid", columns="order", values=stems)
    wide.columns = [f"{stem}_{order:02}" for stem, order in wide.columns]
    kept = [] if with_wanted else [frame.filter(like="m10_")]
    return pd.concat([women.join(wide, on="caseid"), *kept], axis=1)


@pytest.mark.parametrize("with_wanted", [False, True])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_history_renumbered_oldest_first_keeps_each_births_wantedness(with_wanted, seed):
    frame = simulated(seed=seed)
    assert_same_record(read_survey(oldest_first(frame, with_wanted)), read_survey(frame))


@pytest.mark.parametrize("with_wanted", [False, True])
def test_a_history_in_no_order_keeps_each_births_wantedness(with_wanted):
    frames = (oldest_first(simulated(), with_wanted, shuffled=True), simulated())
    found, expected = (fertlib.unwanted(frame, method="retrospective") for frame in frames)
    pd.testing.assert_frame_equal(found[["estimate", "flag"]], expected[["estimate", "flag"]])


def test_a_few_misdated_births_leave_a_history_newest_first():
    frame = simulated()
    swapped = frame.index[frame["b3_06"].notna()][:20]
    frame.loc[swapped, ["b3_01", "b3_06"]] = frame.loc[swapped, ["b3_06", "b3_01"]].to_numpy()
    births = read_survey(frame).births.set_index(["mother", "date"])
    first_slot = births.loc[list(zip(swapped, frame["b3_01"][swapped], strict=True))]
    assert (first_slot["wanted"] > 0).sum() >= frame["m10_1"][swapped].between(1, 3).sum() > 0


def test_wantedness_is_refused_where_its_numbering_cannot_be_told():
    frame = simulated()
    recent = oldest_first(births_since(frame, frame["v008"] - 50))
    with pytest.raises(FertlibError, match="numbered oldest first"):
        fertlib.unwanted(recent, method="retrospective")


def test_a_history_cut_to_the_first_births_gives_no_rates():
    frame = oldest_first(simulated())
    with pytest.raises(FertlibError, match="keep every birth"):
        fertlib.tfr(frame.drop(columns=frame.filter(regex=r"^b\d_(0[6-9]|1)").columns))


@pytest.mark.parametrize("limit", [18, 20])
def test_teenagers_asked_only_if_wives_or_mothers_are_flagged(limit):
    frame = simulated("pre-transition", 3000).query("v012 >= @limit or v502 > 0 or v201 > 0")
    assert "not all women" in fertlib.tfr(frame)["flag"][0]


@pytest.mark.parametrize(
    ("kept", "weight"), [(["v008"], 0), (["v008", "v011", "v022"], 0), (["v008"], np.nan)], ids=str
)
def test_rows_of_women_not_interviewed_are_left_out_with_a_note(kept, weight):
    frame = simulated()
    absent = frame[["v000", "v021", *kept]][:400].assign(caseid=range(400), v005=weight)
    survey = read_survey(pd.concat([frame, absent]))
    assert_same_record(survey, read_survey(frame))
    assert survey.doubts == () and "400 rows with no weight" in " ".join(survey.notes)


def test_a_woman_with_a_weight_but_no_date_of_birth_is_still_refused():
    frame = simulated()
    frame.loc[3, ["v008", "v011", "v201"]] = np.nan
    with pytest.raises(FertlibError, match="no date of interview"):
        read_survey(frame)


@pytest.mark.parametrize("method", ["ideal", "prospective"])
def test_girls_who_were_spared_the_questions_change_nothing(method):
    frame = simulated()
    girls = frame.query("v012 < 18 and v201 == 0 and v502 == 0")
    girls = girls.assign(caseid=girls["caseid"] + "g", v011=girls["v011"] + 36)
    both = pd.concat([frame, girls.assign(v613=np.nan, v602=np.nan, v605=np.nan)])
    found, expected = (fertlib.unwanted(f, method=method, variance="none") for f in (both, frame))
    pd.testing.assert_frame_equal(found[["estimate", "flag"]], expected[["estimate", "flag"]])


def nearly_all_married(single):
    """Women of 20-49, of whom only so many have never married."""
    adults = simulated(women=3000).query("v012 >= 20")
    return adults.drop(adults.query("v502 == 0").index[single:])


def as_plain(frame):
    women, births = plain_tables(frame)
    return women.assign(first_union=frame["v509"]), {"births": births}


def test_few_single_women_are_no_alarm_where_the_file_says_that_all_were_asked():
    assert doubts_of(fertlib.tfr(nearly_all_married(3)))[0] == {"ages 20-49"}
    assert "not all women" in doubts_of(fertlib.tfr(nearly_all_married(0)))[0]


def test_in_plain_tables_the_young_show_that_all_women_were_asked():
    frame = nearly_all_married(40)
    assert frame["v509"].isna().mean() < 0.02
    table, _ = run(fertlib.tfr, *as_plain(frame))
    assert table["estimate"][0] == pytest.approx(fertlib.tfr(frame)["estimate"][0])
    assert doubts_of(table)[0] == {"ages 20-49"}


def test_the_users_word_comes_before_the_shape_of_the_data(cli, tmp_path):
    women, reading = as_plain(nearly_all_married(3))
    assert read_survey(women, **reading).ever_married
    survey = read_survey(women, **reading, sample="all")
    assert (survey.facts()["Sample"], survey.doubts) == ("all women", ())
    simulated()[CORE + DATES].to_csv(path := tmp_path / "women.csv")
    refused = cli("estimate", "tfr", path, "--sample", "ever-married")
    assert refused.code == 2 and "--proportions-married" in refused.err


def test_a_file_cut_to_mothers_is_flagged_though_all_women_were_asked():
    table, _ = run(fertlib.tfr, simulated().query("v201 > 0"), {"sample": "all"})
    assert "not all women" in doubts_of(table)[0]


def test_the_users_word_comes_before_the_files():
    frame = simulated()
    survey = read_survey(frame.assign(v020=1, awfactt=150), sample="all")
    assert_same_record(survey, read_survey(frame))


@pytest.mark.parametrize(
    ("reading", "said"),
    [
        ({"sample": "wives"}, "'all' or 'ever-married'"),
        ({"sample": "all", "proportions_married": {"15-49": 0.5}}, "needs no proportions"),
    ],
)
def test_a_kind_of_sample_that_cannot_be_is_refused(reading, said):
    with pytest.raises(FertlibError, match=said):
        read_survey(recode(), **reading)


def test_yearly_rounds_with_births_apart_are_parted_by_the_users_column():
    frames = [simulated(), shifted(simulated(seed=2), 12)]
    tables = [[t.assign(round=year) for t in births_apart(f)] for year, f in enumerate(frames)]
    women, births = map(pd.concat, zip(*tables, strict=True))
    rounds = read_survey(women, births=births.drop(columns="v008"), mapping={"survey": "round"})
    for survey, frame in zip(rounds, frames, strict=True):
        assert_same_record(survey, read_survey(frame))


@pytest.mark.parametrize("column", ["KIDDOBCMC", "KIDDOBCMC_ET", "KIDSEX", "AGEMN"])
def test_an_ipums_extract_of_other_people_is_named(column):
    extract = pd.DataFrame({"YEAR": [2015], "PERWEIGHT": 1.0, column: 30})
    with pytest.raises(FertlibError, match="women as the unit of analysis"):
        read_survey(extract)


@pytest.mark.parametrize("codes", [("A", "B"), ("1", "2"), ("AREA_CODE_01", "AREA_CODE_02")])
def test_labels_on_spss_text_name_groups_and_answers(tmp_path, codes):
    frame = recode()
    text = (frame["v025"] - 1).map(dict(enumerate(codes))).astype(object)
    labels = {"area": ("Urban", "Rural"), "use": ("Yes", "No")}
    labels = {name: dict(zip(codes, words, strict=True)) for name, words in labels.items()}
    path = write_spss(frame.assign(area=text, use=text), tmp_path / "women.sav", labels)
    survey = read_survey(path, mapping={"using": "use", "region": "area: Urban=Town; else=Other"})
    assert list(survey.column("area").cat.categories) == ["Urban", "Rural"]
    for marked in (survey.column("area") == "Urban", survey.column("region") == "Town"):
        assert list(marked) == list(survey.women["using"] == 1) == list(frame["v025"] == 1)


def test_groups_that_are_only_renamed_keep_their_all_women_factors():
    frame = simulated("egypt-1991", 3000)
    expected = fertlib.tfr(frame, by="education")
    for mapping in ("v106: 0=No school; 1=Primary; 2=Secondary; 3=Higher", "copy"):
        survey = read_survey(frame.assign(copy=frame["v106"] + 10), mapping={"education": mapping})
        table = fertlib.tfr(survey, by="education")
        pd.testing.assert_frame_equal(table[["estimate", "flag"]], expected[["estimate", "flag"]])
    joined = read_survey(frame, mapping={"education": "v106: 0=None; 1-3=Some"})
    assert fertlib.tfr(joined, by="education")["flag"].str.contains("approximate factors").all()


@pytest.mark.parametrize(
    ("label", "mark"),
    [
        ("Currently using a method", ""),
        ("Currently using a traditional method", "?"),
        ("Currently using a modern method", "?"),
        ("Utilise actuellement une méthode naturelle", "?"),
    ],
)
def test_a_column_about_part_of_use_is_drafted_as_doubtful(cli, tmp_path, label, mark):
    frame = recode().drop(columns="v313").assign(q9=[0, 1] * 30)
    labels = {"variable_labels": {"q9": label}, "value_labels": {"q9": {0: "no", 1: "yes"}}}
    frame.to_stata(path := tmp_path / "women.dta", **labels)
    cli("check", path, "--draft", tmp_path / "codes.csv")
    rows = pd.read_csv(tmp_path / "codes.csv", na_filter=False).query("name == 'using'")
    assert list(rows.iloc[0][["column", "meaning"]]) == ["q9", mark]


@pytest.mark.parametrize("version", [5, 8])
def test_of_two_datasets_in_a_transport_file_the_first_is_read(tmp_path, version):
    contents = []
    for seed in (1, 2):
        frame = recode(seed=seed).astype({"caseid": object, "v000": object})
        pyreadstat.write_xport(frame, str(path := tmp_path / "a.xpt"), file_format_version=version)
        contents.append(path.read_bytes())
    path.write_bytes(contents[0] + contents[1][3 * 80 :])  # less the library's own header
    assert_same_record(read_survey(path), read_survey(recode()))


def test_an_spss_portable_file_is_refused_by_name(tmp_path):
    pyreadstat.write_por(pd.DataFrame({"V008": [1386.0]}), str(path := tmp_path / "women.por"))
    with pytest.raises(FertlibError, match=r"SPSS portable file.*Save it as"):
        read_survey(path)


def test_a_windows_path_whose_backslashes_python_has_eaten_is_explained():
    with pytest.raises(FertlibError, match="forward slashes"):
        read_survey("C:\\data\new.dta")


@pytest.mark.parametrize(("clusters", "displaced"), [(600, True), (6, False)])
def test_displacement_is_judged_by_its_clustered_error(clusters, displaced):
    """130 in both. A tenth of the mothers supply the excess, from many clusters or from one."""
    ago = np.repeat([50, 65, 65], [2000, 2000, 600])
    women = pd.DataFrame({"woman_id": range(4600), "interview": 1386, "born": 1000})
    women["cluster"] = np.r_[np.arange(4000) // 2 % 600, np.arange(600) % clusters // 6]
    survey = read_survey(women, births=women[["woman_id"]].assign(date=1386 - ago))
    finding = next(one for one in quality.findings(survey) if "months ago" in one.check)
    assert (finding.value, bool(finding.concern)) == (130, displaced)


@pytest.mark.parametrize(("oldest", "limit"), [(44, 45), (49, 50), (54, 55)])
def test_a_survey_knows_its_own_age_limits(oldest, limit):
    age = np.r_[np.resize(np.arange(180, 12 * (oldest + 1)), 2000), 800]  # and one stray
    survey = read_survey(recode(2001).assign(v011=lambda f: f["v008"] - age)[[*CORE, "b3_01"]])
    assert survey.eligible_ages == (180, 12 * limit)
    assert survey.age_limits == (180, 12 * min(limit, 50))
