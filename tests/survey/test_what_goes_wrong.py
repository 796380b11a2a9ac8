"""The mishaps that users of survey files report, each on a small file."""

import numpy as np
import pandas as pd
import pytest

from fertlib import FertlibError, FertlibWarning, read_survey
from fertlib.errors import MissingDataError
from fertlib.survey.record import NOT_ASKED
from tests.survey.builders import (
    INTERVIEW,
    LABELS,
    assert_same_record,
    recode,
    with_labels,
    write_stata,
)

pytestmark = pytest.mark.slow
DATES = ["v008", "v011", "v509", "b3_01", "b3_02", "b3_03"]


@pytest.fixture(scope="module")
def clean():
    return read_survey(recode())


def shifted(months, **columns):
    frame = recode().assign(**columns)
    frame[DATES] += months
    return frame


@pytest.mark.parametrize(
    ("columns", "kind"),
    [
        ("caseid v005 v008 v011 bidx b3 b5", r"births recode \(BR\)"),
        ("caseid v005 v008 v011 midx b3 hw1", r"children's recode \(KR\)"),
        ("mcaseid mv005 mv008 mv011", r"men's recode \(MR\)"),
        ("hhid hv005 hv008 hv101_01", r"household recode \(HR\)"),
        ("hhid hvidx hv005 hv008", r"household member recode \(PR\)"),
        ("caseid v005 v008 v011 b3_01 mv008", r"couples' recode \(CR\)"),
        ("caseid v005 v008 v011 pidx p3", "pregnancy recode"),
    ],
)
def test_another_recode_is_refused_by_name(columns, kind):
    frame = pd.DataFrame(1300, range(3), columns.upper().split())
    with pytest.raises(FertlibError, match=f"{kind}.*individual recode"):
        read_survey(frame)


def test_household_columns_merged_into_a_womens_file_are_welcome(clean):
    assert_same_record(read_survey(recode().assign(hv005=1, hv008=INTERVIEW, hvidx=2)), clean)


@pytest.mark.parametrize(
    ("country", "months", "calendar"),
    [
        ("ET7", -92, "Ethiopian"),
        ("NP7", 681, "Nepali"),
        ("NP3", -519, "Nepali"),
        ("AF7", -255, "Afghan"),
        (None, 681, "Nepali"),
    ],
)
def test_other_calendars_become_gregorian(clean, country, months, calendar):
    survey = read_survey(shifted(months, v000=country))
    assert_same_record(survey, clean)
    assert any(calendar in note for note in survey.notes)


@pytest.mark.parametrize("country", ["ET7", "NP7", "AF7"])
def test_dates_already_converted_are_left_alone(clean, country):
    assert_same_record(read_survey(recode().assign(v000=country)), clean)


def test_ethiopias_2011_is_told_from_the_gregorian_2011_by_its_phase():
    years = {v000: read_survey(shifted(-48, v000=v000)).year for v000 in ("ET6", "ET7")}
    assert years == {"ET6": 2011, "ET7": 2019}


@pytest.mark.parametrize("v022", [0, np.nan, None])
def test_strata_fall_back_to_v023(clean, v022):
    frame = recode().assign(v023=recode()["v022"], v022=v022)
    with pytest.warns(FertlibWarning, match="stratum is from v023"):
        survey = read_survey(frame.drop(columns="v022") if v022 is None else frame)
    assert survey.sources["stratum"] == "v023"
    assert_same_record(survey, clean)


def test_strata_fall_back_to_region_by_residence():
    with pytest.warns(FertlibWarning, match="region × residence"):
        survey = read_survey(recode().assign(v022=0, v023=0))
    assert survey.women["stratum"].nunique() == 6
    assert survey.sources["stratum"] == "v024 × v025"


def test_clusters_fall_back_to_v001(clean):
    frame = recode()
    frame.loc[3, "v021"] = np.nan
    with pytest.warns(FertlibWarning) as caught:
        assert_same_record(read_survey(frame), clean)
    assert "v021 is blank for 1 women" in str(caught[0].message)


def test_cluster_numbers_may_restart_in_each_stratum(clean):
    with pytest.warns(FertlibWarning, match="recur in different strata"):
        assert_same_record(read_survey(recode().assign(v021=np.arange(60) % 3)), clean)


@pytest.mark.filterwarnings("ignore:.*No column of clusters")
@pytest.mark.parametrize("dropped", [[], ["v001", "v021"]])
@pytest.mark.parametrize(("seed", "scale"), [(1, 1e-6), (2, 0.37), (3, 5)])
def test_the_design_ignores_row_order_and_the_scale_of_weights(dropped, seed, scale):
    order = np.random.default_rng(seed).permutation(60)
    frame = recode().drop(columns=dropped)
    design = ["stratum", "cluster"]
    shuffled = read_survey(frame.iloc[order].assign(v005=frame["v005"] * scale)).women[design]
    np.testing.assert_array_equal(shuffled, read_survey(frame).women[design].iloc[order])


def test_with_no_clusters_each_woman_is_one():
    with pytest.warns(FertlibWarning, match="each woman counts as one"):
        survey = read_survey(recode().drop(columns=["v001", "v021"]))
    assert sorted(survey.women["cluster"]) == list(range(60))


def test_two_codes_with_one_label_stay_two_groups(tmp_path):
    labels = LABELS | {"v024": {1: "North", 2: "North", 3: "East"}}
    region = read_survey(write_stata(recode(), tmp_path / "a.dta", labels)).column("V024")
    assert (region.name, list(region.cat.categories)) == (
        "region",
        ["North (1)", "North (2)", "East"],
    )


@pytest.mark.parametrize(
    ("values", "groups"),
    [
        (["zone 10", "zone 2", None], ["zone 2", "zone 10", "(blank)"]),
        (["Delta", "delta ", "DELTA"], ["delta"]),
        (["Côte d'Or", "Côte\u00a0d'Or", "Co\u0302te d'Or"], ["Côte d'Or"]),
        (["1.1", "1.10", "2.0"], ["1.1", "1.10", "2"]),
        (
            ["12345678901234567", "12345678901234568", "3"],
            ["3", *(f"1234567890123456{d}" for d in "78")],
        ),
        (["<script>", "=SUM(A1)", "../x"], ["../x", "<script>", "=SUM(A1)"]),
    ],
)
def test_groups_are_distinct_ordered_and_left_as_text(values, groups):
    column = read_survey(recode().assign(zone=values * 20)).column("Zone")
    assert list(column.cat.categories) == groups
    assert column.notna().all()


def test_a_misspelled_grouping_gets_the_nearest_name(clean):
    with pytest.raises(MissingDataError, match="Did you mean 'residence'"):
        clean.column("residense")
    with pytest.raises(MissingDataError, match=r"lacks wealth \(v190\)"):
        clean.column("wealth")


EXPORTS = {
    "labels": lambda frame: with_labels(frame).to_csv(index=False),
    "upper case": lambda frame: frame.rename(columns=str.upper).to_csv(index=False),
    "R's names": lambda frame: frame.rename(columns=lambda n: n.replace("_", ".")).to_csv(),
    "no leading zero": lambda frame: frame.rename(columns=lambda n: n.replace("_0", "_")).to_csv(),
    "codes as 1.0": lambda frame: frame.astype({"v602": float, "v025": float}).to_csv(),
    "missing as a point": lambda frame: frame.to_csv(na_rep="."),
    "missing as NA": lambda frame: frame.to_csv(na_rep="NA"),
    "missing as a space": lambda frame: frame.to_csv(na_rep=" "),
    "tabs": lambda frame: frame.to_csv(sep="\t", index=False),
    "weights divided": lambda frame: frame.assign(v005=frame["v005"] / 1e6).to_csv(),
    "decimal commas": lambda frame: frame.assign(v005=frame["v005"] / 1e6).to_csv(
        sep=";", decimal=","
    ),
    "empty history": lambda frame: frame.assign(b3_04=None, b5_04=None, m10_2=None).to_csv(),
    "unnamed row numbers": lambda frame: frame.to_csv(index_label=False),
    "title and notes": lambda frame: f"Survey, 2015\n\n{frame.to_csv()}\n,,\nSource: DHS\n",
    "declared separator": lambda frame: f"sep=|\n{frame.to_csv(sep='|')}",
    "padded with NULs": lambda frame: frame.assign(v000="ZZ6\0").to_csv() + "\x1a",
    "blanks left off": lambda frame: "\n".join(
        line.rstrip(",") for line in frame.to_csv().splitlines()
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_the_clean_files_result(tmp_path, clean, export):
    path = tmp_path / "export.csv"
    path.write_bytes(EXPORTS[export](recode()).encode())
    assert_same_record(read_survey(path), clean)


def test_a_stack_gives_one_survey_each(clean):
    other = recode(seed=2).assign(v000="YY6", v602=np.nan, v605=5)
    first, second = read_survey(pd.concat([recode(), other]).sort_index(kind="stable"), name="s")
    assert (first.name, second.name) == ("s YY6", "s ZZ6")
    assert (first.sources["preference"], second.sources["preference"]) == ("v605", "v602")
    assert_same_record(second, clean)


@pytest.mark.parametrize(("v000", "prefix"), [("ZZ6", "s ZZ6"), (None, "s")])
def test_two_surveys_of_one_phase_are_parted_by_their_dates(v000, prefix):
    stack = pd.concat([shifted(0, v000=v000), shifted(-60, v000=v000)])
    assert [s.name for s in read_survey(stack, name="s")] == [f"{prefix} 2010", f"{prefix} 2015"]


def test_surveys_of_successive_years_are_never_pooled():
    """Continuous surveys share `v000` and have no long pause, but their women's numbers recur."""
    stack = pd.concat([shifted(0, round=2), shifted(-12, round=1)])
    with pytest.raises(FertlibError, match="--map survey="):
        read_survey(stack)
    assert [s.year for s in read_survey(stack, mapping={"survey": "round"})] == [2014, 2015]


def test_women_outside_15_to_49_are_kept():
    frame = recode()
    frame.loc[[0, 4], "v011"] = INTERVIEW - 12 * 12, INTERVIEW - 64 * 12
    assert len(read_survey(frame).women) == 60


def test_a_subsample_is_marked_and_an_empty_column_is_absent():
    frame = recode().assign(v313=np.nan)
    frame.loc[:29, "v613"] = np.nan
    survey = read_survey(frame)
    assert (survey.women["ideal"] == NOT_ASKED).tolist() == [True] * 30 + [False] * 30
    with pytest.raises(MissingDataError, match=r"v313 \(using\)"):
        survey.require("contraceptive use", "using")


FAULTS = [
    ("b3_01", INTERVIEW + 1, "births after the interview"),
    ("b3_01", 700, "births before the mother's own"),
    ("b3_01", 1300.5, "not whole months"),
    ("v005", -1, "negative weight"),
    ("v005", np.nan, "no weight"),
    ("v011", np.nan, "no date of birth"),
    ("v011", 1985, "born after their interview"),
    ("v008", 42_000, "after 2099"),
]


@pytest.mark.parametrize(("column", "value", "fault"), FAULTS)
def test_impossible_rows_are_counted_and_placed(column, value, fault):
    frame = recode(200).astype({column: float})
    frame.loc[[2, 6], column] = value
    with pytest.raises(FertlibError, match=rf"{fault}: 2 \(rows 3, 7\)"):
        read_survey(frame)


def test_a_duplicated_woman_is_refused():
    with pytest.raises(FertlibError, match=r"duplicated women, by caseid: 1 \(row 61\)"):
        read_survey(pd.concat([recode(), recode().iloc[[5]]]))


def test_women_with_impossible_records_can_be_left_out():
    frame = recode()
    frame.loc[1, "v005"], frame.loc[2, "b3_01"] = -1, INTERVIEW + 1
    with pytest.raises(FertlibError, match="--drop-impossible"):
        read_survey(frame)
    with pytest.warns(FertlibWarning, match="2 of 60 women"):
        survey = read_survey(frame, drop_impossible=True)
    assert len(survey.faults) == 2
    assert_same_record(survey, read_survey(recode().drop([1, 2])))


def test_an_impossible_date_of_union_is_blanked_with_a_warning():
    frame = recode()
    frame.loc[1, "v509"] = INTERVIEW + 5
    with pytest.warns(FertlibWarning, match=r"1 dates of first union .*\(row 2\)"):
        assert np.isnan(read_survey(frame).women["first_union"][1])
