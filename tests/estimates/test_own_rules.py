"""A statistic of one's own is right, or says why it may not be."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fertlib
from fertlib import FertlibError, FertlibWarning
from fertlib.errors import MissingDataError
from fertlib.estimates import flags
from fertlib.survey import doubts
from fertlib.survey.doubts import Doubt
from tests.survey.builders import recode

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")]


@pytest.fixture(scope="module")
def survey():
    return fertlib.simulate(women=1000).survey


@pytest.fixture(scope="module")
def wives():
    return fertlib.simulate(ever_married=True, women=8000).survey


def run(survey, formula, by=None, **options):
    """The table of one measure, a function of (group, women, births), and its warnings."""

    def statistic(group):
        return {"x": formula(group, group.women, group.births)}

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FertlibWarning)
        table = fertlib.estimate(survey, statistic, by, **options)
    return table, [
        str(each.message) for each in caught if "single cluster" not in str(each.message)
    ]


def by_pandas(frame, column):
    known = frame.dropna(subset=column)
    return np.average(known[column].astype(float), weights=known.weight)


# Each is the mean age of wives.
SOUND = {
    "among": lambda g, w, b: g.mean(w.age, among=w.in_union),
    "filter": lambda g, w, b: g.mean(w[w.in_union].age),
    "where": lambda g, w, b: g.mean(w.age.where(w.in_union)),
    "sorted values": lambda g, w, b: g.mean(w.age.sort_values(), among=w.in_union),
    "sorted marks": lambda g, w, b: g.mean(w.age, among=w.sort_values("age").in_union),
    "fewer marks": lambda g, w, b: g.mean(w.age, among=w.query("in_union").age > 0),
    "fewer values": lambda g, w, b: g.mean(w.query("in_union").age, among=w.age > 0),
    "marks with gaps": lambda g, w, b: g.mean(w.age, among=w.in_union.where(w.in_union)),
    "marks of 0 and 1": lambda g, w, b: g.mean(w.age, among=w.in_union.astype(int)),
    "shuffled": lambda g, w, b: g.mean(w.sample(frac=1, random_state=1).query("in_union").age),
    "head": lambda g, w, b: g.mean(w.sort_values("in_union").tail(w.in_union.sum()).age),
    "index put back": lambda g, w, b: g.mean(
        w.sort_values("age").reset_index().query("in_union").set_index("woman").age
    ),
    "join": lambda g, w, b: g.mean(
        w.join(b.groupby("mother").size().rename("k")).age, among=w.in_union
    ),
    "merge on the index": lambda g, w, b: g.mean(
        w[["age"]].merge(w[["in_union"]], left_index=True, right_index=True).query("in_union").age
    ),
    "concat": lambda g, w, b: g.mean(
        pd.concat([w[w.age >= 30], w[w.age < 30]]).query("in_union").age
    ),
    "transform": lambda g, w, b: g.mean(w.groupby("age").age.transform("max"), among=w.in_union),
    "np.where with its index": lambda g, w, b: g.mean(
        pd.Series(np.where((s := w.sort_values("age")).in_union, s.age, np.nan), s.index)
    ),
    "totals": lambda g, w, b: g.total(w.age * w.in_union) / g.total(w.in_union),
}
# These have lost their index, and so may be refused.
UNSURE = {
    "np.where": lambda g, w, b: g.mean(np.where(w.in_union, w.age, np.nan)),
    "sorted values": lambda g, w, b: g.mean(w.sort_values("age").age.values, among=w.in_union),
    "marks as a list": lambda g, w, b: g.mean(w.age, among=list(w.sort_values("age").in_union)),
    "filtered values": lambda g, w, b: g.mean(w[w.in_union].age.to_numpy()),
    "reset_index": lambda g, w, b: g.mean(w[w.in_union].reset_index(drop=True).age),
    "ignore_index": lambda g, w, b: g.mean(w.sort_values("age", ignore_index=True).age),
    "merge": lambda g, w, b: g.mean(
        b.merge(w.reset_index(), left_on="mother", right_on="woman").age
    ),
    "merge with gaps": lambda g, w, b: g.mean(
        w.merge(b[["mother"]], left_index=True, right_on="mother", how="left").age
    ),
    "means of clusters": lambda g, w, b: g.mean(w.groupby("cluster").age.mean()),
    "another index": lambda g, w, b: g.mean(w.set_index("cluster").age),
    "women with births": lambda g, w, b: g.mean(w.age - b.mother_age),
}


@pytest.mark.parametrize("name", SOUND)
def test_ordinary_pandas_that_keeps_the_index_is_right_and_quiet(survey, name):
    women, _ = survey.labelled()
    table, said = run(survey, SOUND[name], "residence")
    parts = women[women.in_union].groupby("residence", observed=True)
    assert list(table.estimate) == approx([by_pandas(part, "age") for _, part in parts])
    assert list(table.n) == list(parts.size())
    assert said == []


@pytest.mark.parametrize("by", [None, "residence"])
@pytest.mark.parametrize("name", UNSURE)
def test_pandas_that_loses_the_index_is_warned_of_or_refused(survey, name, by):
    try:
        said = run(survey, UNSURE[name], by)[1]
    except FertlibError as error:
        said = [str(error)]
    assert any("index" in each or "outside this group" in each for each in said)


@pytest.mark.parametrize(
    "formula",
    [
        lambda g, w, b: g.mean((j := b.join(w[["age"]], on="mother")).alive, among=j.age >= 30),
        lambda g, w, b: g.mean(b.alive, among=b.mother.map(w.age) >= 30),
        lambda g, w, b: g.mean(
            b.merge(w[["age"]], left_on="mother", right_index=True).query("age >= 30").alive
        ),
        pytest.param(
            lambda g, w, b: g.mean(
                (j := w.join(b.set_index("mother")[["alive"]])).alive, among=j.age >= 30
            ),
            marks=pytest.mark.skipif(
                pd.__version__ < "3", reason="its join drops the index's name"
            ),
        ),
    ],
)
def test_births_joined_to_their_mothers(survey, formula):
    women, births = survey.labelled()
    expected = by_pandas(births[births.mother.map(women.age) >= 30], "alive")
    assert run(survey, formula)[0].estimate.item() == approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_a_mean_is_the_same_in_any_order_of_values_and_marks(survey, seed):
    women, _ = survey.labelled()
    random = np.random.default_rng(seed)
    women["x"] = np.where(random.random(len(women)) < 0.2, np.nan, random.normal(size=len(women)))
    women["marked"] = random.random(len(women)) < 0.6
    one, other = (women.sample(frac=1, random_state=seed + step) for step in (0, 9))
    table, _ = run(survey, lambda g, w, b: g.mean(one.x, among=other.marked))
    assert table.estimate.item() == approx(by_pandas(women[women.marked], "x"))
    assert table.n.item() == (women.marked & women.x.notna()).sum()


def test_an_array_from_sorted_rows_is_warned_of_and_its_series_is_right(model_survey):
    def large(women):
        return np.where(women.sort_values("age").children_ever_born >= 4, 1, 0)

    assert "If you sorted" in run(model_survey, lambda g, w, b: g.mean(large(w)))[1][0]
    table, said = run(
        model_survey, lambda g, w, b: g.mean(pd.Series(large(w), w.sort_values("age").index))
    )
    assert (round(table.estimate.item(), 3), said) == (0.350, [])


@pytest.mark.parametrize(
    "formula",
    [
        lambda g, w, b: g.total(w.children_ever_born) / len(w),  # exactly 1,000
        lambda g, w, b: g.total(w.using) / w.in_union.sum(),
        lambda g, w, b: w.using.sum() / g.total(w.in_union),
        lambda g, w, b: g.total(w.age) / w.weight.sum(),
        lambda g, w, b: np.log(g.total(w.using)) - np.log(len(w)),
        lambda g, w, b: g.total(w.using),
    ],
)
def test_what_changes_with_the_scale_of_the_weights_is_a_weighted_count(survey, formula):
    table, said = run(survey, formula)
    assert table.flag.item() == flags.WEIGHTED_COUNT
    assert "use group.mean" in said[0]


def test_a_mean_has_its_own_error_whatever_constant_divides_it(survey):
    table, said = run(survey, lambda g, w, b: g.mean(w.children_ever_born))
    assert round(table.se.item(), 3) == 0.080
    scaled, said = run(survey, lambda g, w, b: g.mean(w.children_ever_born) / 15.36)
    assert (scaled.se.item(), scaled.flag.item(), said) == (approx(table.se.item() / 15.36), "", [])


def test_a_numerator_with_cases_outside_its_denominator_is_warned_of(model_survey):
    _, said = run(
        model_survey, lambda g, w, b: g.total(b.wanted != "then") / g.total(b.wanted.notna())
    )
    assert "a blank is True under !=" in said[0]
    table, said = run(model_survey, lambda g, w, b: g.mean(b.wanted != "then", b.wanted.notna()))
    assert (round(table.estimate.item(), 3), said) == (0.128, [])
    _, said = run(model_survey, lambda g, w, b: g.total(w.age < 30) / g.total(w.age >= 30))
    assert said == []


@pytest.mark.parametrize(
    ("message", "formula"),
    [
        ("counts as 0", lambda g, w, b: g.total(w.ideal) / g.total(w.age > 0)),
        ("Check your labels", lambda g, w, b: g.mean(w.preference == "No more")),
        ("Check your labels", lambda g, w, b: g.mean(w.age, among=w.residence == "Town")),
        ("np.maximum", lambda g, w, b: max(g.mean(w.children_ever_born), 2.769)),
    ],
)
def test_a_likely_slip_gets_a_warning(model_survey, message, formula):
    assert message in " ".join(run(model_survey, formula)[1])


def test_a_further_column_has_its_range_noted_and_its_codes_named_once(model_survey):
    table, said = run(
        model_survey,
        lambda g, w, b: g.mean(w.v613, among=w.v613 < 96),
        "residence",
        columns=["v613", "v012", "v602"],
    )
    assert list(table.estimate.round(3)) == [4.016, 5.305]  # the DHS Program's table
    assert len(said) == 1
    assert "96 stands for 'non-numeric response'" in said[0]
    notes = " ".join(table.attrs["notes"])
    assert "v613 runs from 0 to 99." in notes
    assert "v012 runs from 15 to 49." in notes
    assert "v602 holds" in notes


def test_codes_without_labels_show_in_the_range():
    frame = recode()
    bare = fertlib.read_survey(frame.assign(wish=np.resize([2, 3, 96], len(frame))))
    table, _ = run(bare, lambda g, w, b: g.mean(w.wish), columns="wish")
    assert table.attrs["notes"] == [f"{bare.name}: wish runs from 2 to 96."]


def married_by_18(group, women, _):
    young = women[women.age.between(20, 24)]
    return 100 * group.total(young.age_at_first_union < 18) / group.total(young.all_women_factor)


def children(group, women, _):
    return group.total(women.children_ever_born) / group.total(women.all_women_factor)


def test_every_row_of_an_ever_married_sample_says_so_until_she_has_allowed_for_it(wives):
    table, said = run(
        wives, lambda g, w, b: 100 * g.mean(w.age_at_first_union < 18, w.age.between(20, 24))
    )
    assert (round(table.estimate.item(), 1), table.flag.item()) == (41.9, flags.EVER_MARRIED)
    assert "ever_married_ok=True" in said[0]
    table, said = run(wives, married_by_18, ever_married_ok=True)
    assert (round(table.estimate.item(), 1), table.flag.item(), said) == (27.6, "", [])


def test_the_all_women_factor_is_the_groups_own(wives):
    table, said = run(wives, children, "education", ever_married_ok=True)
    assert (round(table.estimate.iloc[-1], 2), said) == (1.77, [])
    table, _ = run(wives, children, ["residence", "education"], ever_married_ok=True)
    assert table.flag.str.contains(doubts.APPROXIMATE_FACTORS).all()
    table, _ = run(wives, children, ["residence", "age_group"], ever_married_ok=True)
    assert not table.flag.str.contains(doubts.APPROXIMATE_FACTORS).any()


def test_the_factor_is_1_among_all_women_and_is_refused_where_the_file_lacks_it(survey, wives):
    women, _ = survey.labelled()
    assert run(survey, children)[0].estimate.item() == approx(
        by_pandas(women, "children_ever_born")
    )
    lacking = replace(wives, women=wives.women.filter(regex="^(?!all_women)"))
    with pytest.raises(MissingDataError, match="all_women_factor"):
        run(lacking, children)
    assert run(lacking, lambda g, w, b: g.mean(w.age))[0].flag.item() == flags.EVER_MARRIED


def doubting(survey, *about):
    return replace(survey, doubts=(Doubt("A doubt.", doubts.UNREAD_ANSWERS, about),))


@pytest.mark.parametrize("about", ["wanted", "using", "15-19", doubts.PARITY])
def test_every_doubt_applies_unless_she_names_her_columns(survey, about):
    def joined(group, women, births):
        return group.mean(births.join(women[["age"]], on="mother").wanted == "then")

    table, said = run(doubting(survey, about), joined, uses=["wanted", "age"])
    assert (table.flag.item() == doubts.UNREAD_ANSWERS) == (about in ("wanted", doubts.PARITY))
    table, said = run(doubting(survey, about), joined)
    assert (table.flag.item(), said) == (doubts.UNREAD_ANSWERS, [f"{survey.name}: A doubt."])


def test_the_groups_and_the_files_own_columns_count_as_used(survey):
    doubted = doubting(survey, "using")
    for by, columns, flag in [
        (None, (), ""),
        ("using", (), "answers lacking"),
        (None, "v313", "answers lacking"),
    ]:
        table, _ = run(doubted, lambda g, w, b: g.mean(w.age), by, uses="age", columns=columns)
        assert set(table.flag) == {flag}


def test_an_answer_that_is_not_in_uses_cannot_be_read(survey):
    with pytest.raises(FertlibError, match="Add that to uses"):
        run(survey, lambda g, w, b: g.mean(w.using, among=w.in_union), uses=["using", "inunion"])


def test_an_answer_that_the_file_lacks_flags_no_statistic(survey):
    lacking = replace(survey, women=survey.women.drop(columns="ideal"))
    assert run(lacking, lambda g, w, b: g.mean(w.age))[0].flag.item() == ""


def test_a_warning_names_the_users_own_line(survey):
    with pytest.warns(FertlibWarning) as caught:
        fertlib.estimate(survey, lambda group: {"x": group.total(group.women.age)})
    assert {warning.filename for warning in caught} == {__file__}


def test_the_range_of_a_further_column_is_shown_under_the_table():
    survey = fertlib.simulate(women=2000).survey
    table = fertlib.estimate(survey, lambda g: {"x": g.mean(g.women.v613)}, columns="v613")
    assert re.search(r"v613 runs from \d to 96\.$", fertlib.wide(table).attrs["note"])
    plain = fertlib.estimate(survey, lambda g: {"x": g.mean(g.women.ideal)})
    assert "runs from" not in fertlib.wide(plain).attrs["note"]
