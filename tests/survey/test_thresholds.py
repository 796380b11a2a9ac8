"""Each threshold of the completeness checks, with the nearest case on either side of it.

A case builds a survey from one number. Where chance is judged, the count that raises the alarm is
the first whose odds against the expected share pass 100,000 to 1.
"""

import numpy as np
import pandas as pd
import pytest

import fertlib

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")]

INTERVIEW = 1386
DHS_NAMES = {"woman_id": "caseid", "interview": "v008", "born": "v011", "weight": "v005"}
DHS_NAMES |= {"cluster": "v021", "date": "b3"}
CASES = {}


def threshold(sign, *, quiet, alarmed):
    """The reader says `sign` of the survey built from `alarmed`, and not of that from `quiet`."""

    def keep(case):
        CASES[case.__name__] = (case, sign, quiet, alarmed)
        return case

    return keep


def women(*groups, **columns):
    """Each group is so many women, spread evenly from one exact age to just under another."""
    spans = (np.linspace(12 * first, 12 * past, n, endpoint=False) for n, first, past in groups)
    age = np.concatenate(list(spans)).astype(int)
    row = np.arange(len(age))
    design = {"woman_id": row, "weight": 1.0, "cluster": row % 20}
    return pd.DataFrame(design | {"interview": INTERVIEW, "born": INTERVIEW - age} | columns)


def families(count, childless=0):
    """Half of the mothers have one child, a quarter have two, and so on."""
    row = np.arange(1, count + 1)
    return np.where(row > childless, np.log2(row & -row).astype(int) + 1, 0)


def births(mothers, parity=None):
    """Spread from each mother's 14th birthday to her interview."""
    parity = families(len(mothers)) if parity is None else np.broadcast_to(parity, len(mothers))
    mother = np.repeat(mothers.index, parity)
    order = np.arange(len(mother)) - np.repeat(np.cumsum(parity) - parity, parity)
    years_since = (INTERVIEW - mothers["born"].to_numpy()[mother]) / 12 - 14
    ago = (order + mother.to_numpy() * 0.618 % 1) / parity[mother] * years_since * 12
    return pd.DataFrame({"woman_id": mother, "date": INTERVIEW - 1 - ago.astype(int)})


def first(n, count, value, otherwise=None):
    return [value] * n + [otherwise] * (count - n)


def said(frame, history=None, **reading):
    """All that the reader says, and what it withholds."""
    try:
        survey = fertlib.read_survey(frame, births=history, **reading)
    except fertlib.FertlibError as error:
        return str(error)
    return " ".join([*survey.notes, *(f"[no {name}]" for name in survey.unavailable)])


def said_of_dhs(*tables):
    return said(*(table.rename(columns=DHS_NAMES) for table in tables))


@threshold("on one scale", quiet=79, alarmed=80)
def women_in_a_large_sample(n):
    frame = women((n, 15, 50), weight=first(1, n, 1e-6, 1))
    return said(frame, births(frame))


@threshold("on one scale", quiet=39, alarmed=40)
def dates_of_birth_in_a_large_sample(n):
    frame = women((200, 15, 50), weight=first(1, 200, 1e-6, 1), born=1000 + np.arange(200) % n)
    return said(frame, births(frame))


@threshold("on one scale", quiet=1000, alarmed=1001)
def gap_between_weights(n):
    frame = women((200, 15, 50), weight=first(100, 200, n, 1))
    return said(frame, births(frame))


# Birth histories


def with_twins(n):
    history = births(frame := women((1000, 20, 50)), 1)
    return said(frame, pd.concat([history, history[:n]]))


@threshold("repeat the date of another", quiet=69, alarmed=70)
def second_twins_beside_1000_births(n):
    return with_twins(n)


@threshold("Every birth, or nearly, is a twin", quiet=666, alarmed=667)
def second_twins_that_are_refused(n):
    return with_twins(n)


@threshold("is a twin", quiet=11, alarmed=12)
def dates_of_births_in_a_sample(n):
    history = births(frame := women((200, 25, 50)), 2)
    return said(frame, history.assign(date=1300 + history["woman_id"] % n))


@threshold("aged 35 and over", quiet=370, alarmed=371)
def childless_of_1000_older_women(n):
    return said(frame := women((1000, 35, 50), (500, 30, 35)), births(frame, families(1500, n)))


@threshold("aged 35 and over", quiet=206, alarmed=207)
def childless_where_families_are_large(n):
    parity = families(1000, n)
    return said(frame := women((1000, 35, 50)), births(frame, parity + 3 * (parity > 0)))


@threshold("aged 35 and over", quiet=2999, alarmed=3000)
def births_that_make_750_families_large(n):
    parity = [*[0] * 250, *first(3004 - n, 749, 3, 4), 8]
    return said(frame := women((1000, 35, 50)), births(frame, parity))


def with_childless_clusters(childless, size, clusters):
    count = childless * size + (clusters - childless) * 10
    cluster = np.repeat(range(clusters), first(childless, clusters, size, 10))
    frame = women((count, 25, 35), cluster=cluster)
    return said(frame, births(frame, families(count, childless * size)))


@threshold("whole clusters", quiet=7, alarmed=8)
def women_in_a_childless_cluster(n):
    return with_childless_clusters(2, n, 20)


@threshold("whole clusters", quiet=24, alarmed=25)
def age_of_the_women_in_childless_clusters(n):
    frame = women((20, n, n), (180, 25, 35), cluster=np.arange(200) // 10)
    return said(frame, births(frame, families(200, 20)))


@threshold("whole clusters", quiet=1, alarmed=2)
def childless_clusters_of_20(n):
    return with_childless_clusters(n, 10, 20)


@threshold("whole clusters", quiet=8, alarmed=9)
def childless_clusters_of_400(n):
    return with_childless_clusters(n, 10, 400)


@threshold("reach back only", quiet=199, alarmed=200)
def years_lived_before_the_first_birth_listed(n):
    """Each of the `n` was 20 for the whole year before it."""
    history = pd.DataFrame({"woman_id": range(100), "date": INTERVIEW - np.arange(100) % 25})
    return said(women((100, 15, 20), (n, 23, 23)), history)


def without_the_last_year(frame):
    history = births(frame).query("date < @INTERVIEW - 13")
    return pd.concat([history, pd.DataFrame({"woman_id": [0], "date": INTERVIEW - 13})])


@threshold("the latest are lacking", quiet=199, alarmed=200)
def years_lived_after_the_last_birth_listed(n):
    frame = women((100, 36, 50), (n, 35, 35))
    return said(frame, without_the_last_year(frame))


@threshold("the latest are lacking", quiet=20, alarmed=21)
def uncounted_women_of_1000_that_let_the_shape_speak(n):
    history = without_the_last_year(frame := women((1000, 20, 50)))
    counts = np.bincount(history["woman_id"], minlength=1000)
    return said_of_dhs(frame.assign(v201=[*[None] * n, *counts[n:]]), history)


@threshold("has no birth histories", quiet=19, alarmed=20)
def grown_women_with_no_birth_at_all(n):
    return said_of_dhs(women((100, 15, 25), (n, 25, 26), b3_01=np.nan))


@threshold("[no parity]", quiet=20, alarmed=21)
def short_histories_of_1000(n):
    frame = women((1000, 20, 50), v201=families(1000) + first(n, 1000, 1, 0))
    return said_of_dhs(frame, births(frame))


@threshold("no count of children ever born", quiet=73, alarmed=74)
def childless_of_100_uncounted_women(n):
    parity = families(1000, n)
    parity[-1] = 0
    frame = women((1000, 25, 35), v201=[*[None] * 100, *parity[100:]])
    return said_of_dhs(frame, births(frame, parity))


@threshold("none has more", quiet=148, alarmed=149)
def largest_families_of_1000(n):
    return said(frame := women((1000, 20, 50)), births(frame, first(n, 1000, 2, 1)))


# Rows and answers


@threshold("taken to be men", quiet=19, alarmed=20)
def grown_and_childless_rows_of_one_sex_code(n):
    frame = women((n, 25, 26), (30, 24, 25), (200, 15, 50), sex=first(n + 30, n + 230, 1, 2))
    return said(frame, births(frame, families(n + 230, n + 30)))


@threshold("taken to be men", quiet=5, alarmed=4)
def values_in_a_column_of_sex(n):
    frame = women((200, 15, 50), sex=["male", *(f"s{row % (n - 1)}" for row in range(199))])
    return said(frame, births(frame, families(200, 1)))


def wide(count, **columns):
    """Mothers of three in a DHS file that does not identify them."""
    frame = women((count, 30, 50), **columns).drop(columns="woman_id")
    newest = INTERVIEW - 1 - np.arange(count) % 61
    return frame.assign(b3_01=newest, b3_02=newest - 30, b3_03=newest - 60)


@threshold("rows seem to be repeated", quiet=4, alarmed=5)
def repeated_mothers_of_200(n):
    return said_of_dhs(pd.concat([wide(200), wide(200)[:n]]))


@threshold("rows seem to be repeated", quiet=10, alarmed=11)
def repeated_mothers_of_1000(n):
    return said_of_dhs(pd.concat([wide(1000), wide(1000)[:n]]))


@threshold("rows seem to be repeated", quiet=2, alarmed=3)
def births_of_each_repeated_mother(n):
    return said_of_dhs(pd.concat([wide(200)] * 2).drop(columns=["b3_03"][n - 2 :]))


@threshold("no woman wants no more", quiet=29, alarmed=30)
def age_at_which_some_want_no_more(n):
    frame = women((400, n, n), (100, 15, 25), preference=["more", "undecided"] * 250)
    return said(frame, births(frame))


@threshold("one and the same", quiet=11, alarmed=10)
def ideal_number_that_all_give(n):
    return said(frame := women((200, 15, 50), ideal=n), births(frame))


@threshold("of children who have died", quiet=5, alarmed=6)
def deaths_in_a_column_that_has_no_ages(n):
    return said_of_dhs(wide(200, b5_01=0, b7_01=3, b5_02=first(n, 200, 0, 1), b5_03=1))


@threshold("(pregnant) is blank", quiet=148, alarmed=149)
def blanks_among_1000_wives(n):
    frame = women((1000, 15, 50), in_union="yes", pregnant=first(n, 1000, None, "no"))
    return said(frame, births(frame))


@threshold("beside an age at death", quiet=500, alarmed=499)
def living_children_of_1000_with_an_age_at_death(n):
    history = births(frame := women((1000, 20, 50)), 1)
    return said(frame, history.assign(alive="yes", age_at_death=first(n, 1000, 99)))


def with_ages_of_children(errors):
    history = births(frame := women((1000, 20, 50)), 1)
    return said_of_dhs(frame, history.assign(b19=INTERVIEW - history["date"] + errors))


@threshold("does not fit the dates", quiet=500, alarmed=501)
def children_of_1000_whose_age_does_not_fit(n):
    return with_ages_of_children(first(n, 1000, 12, 0))


@threshold("does not fit the dates", quiet=1, alarmed=2)
def months_by_which_childrens_ages_differ(n):
    return with_ages_of_children(n)


def with_all_in_union(wives, undated):
    frame = women((1000, 15, 50), in_union=first(wives, 1000, "yes"))
    return said(frame.assign(first_union=first(undated, 1000, None, INTERVIEW)), births(frame))


@threshold("[no in_union]", quiet=100, alarmed=101)
def women_of_1000_in_union_with_no_date_of_it(n):
    return with_all_in_union(1000, n)


@threshold("[no in_union]", quiet=109, alarmed=110)
def women_all_in_union_beside_the_never_married(n):
    return with_all_in_union(n, 300)


def answering(name, answers):
    """A case in which `n` women aged 30 and over, or their births, give these answers in turn."""

    def case(n):
        count = max(n, 100)
        history = births(frame := women((count, 30, 50), (50, 25, 30)), 1)
        column = {name: pd.Series(np.resize(answers, n))}
        if name in ("alive", "age_at_death", "wanted"):
            return said(frame, history.assign(**column))
        return said(frame.assign(**column), history)

    case.__name__ = f"{name} is always {' or '.join(map(str, answers))}"
    return case


# Where no population gives more than a share p, the alarm is at the first n with p ** n < 1e-5.
for name, answers, sign, alarmed in [
    ("unmet_need", ["none"], "[no unmet_need]", 225),
    ("ideal", [0], "[no ideal]", 17),
    ("alive", ["no"], "[no alive]", 23),
    ("ideal", [3], "one and the same", 110),
    ("using", ["no"], "one and the same", 378),
    ("pregnant", ["no"], "one and the same", 1146),
    ("unmet_need", ["spacing"], "one and the same", 110),
    ("pregnancy_wanted", ["then"], "one and the same", 225),
    ("in_union", ["no"], "one and the same", 110),
    ("alive", ["yes"], "one and the same", 2297),
    ("age_at_death", [0], "one and the same", 52),
    ("intends", ["yes"], "one and the same", 225),
    ("preference", ["more"], "one and the same", 378),
    ("wanted", ["then"], "one and the same", 570),
    ("preference", ["more", "undecided"], "no woman wants no more", 378),
    ("unmet_need", ["none", "spacing"], "no woman has an unmet need for limiting", 1146),
]:
    threshold(sign, quiet=alarmed - 1, alarmed=alarmed)(answering(name, answers))


# All-women factors


@threshold("they count twice", quiet=148, alarmed=149)
def women_of_1000_with_a_factor_and_no_union(n):
    frame = women((1000, 15, 50), all_women_factor=2, first_union=first(n, 1000, None, INTERVIEW))
    return said(frame, births(frame))


@threshold("cut down by residence", quiet=1029, alarmed=1031)
def own_factor_beside_a_whole_samples_of_1000(n):
    frame = women((200, 15, 50), awfactt=1000, awfactu=n, v025=[1, 2] * 100)
    return said_of_dhs(frame, births(frame))


@threshold("are of one residence", quiet=99, alarmed=100)
def young_women_with_one_factor_at_each_age(n):
    frame = women((n, 29.25, 30), (100, 30, 50), awfactt=150, awfactu=200)
    return said_of_dhs(frame, births(frame))


def with_single(rows, *groups, **reading):
    """These rows have no date of first union. Every other woman is a mother."""
    frame = women(*groups, first_union=float(INTERVIEW))
    frame.loc[rows, "first_union"] = np.nan
    return said(frame, births(frame, frame.index % 2 * families(len(frame))), **reading)


@threshold("is a sample of all women", quiet=50, alarmed=51)
def single_women_of_1000_beside_proportions_married(n):
    return with_single(range(n), (1000, 15, 50), proportions_married={"15-49": 0.5})


# The kind of sample

ONLY_WIVES = "assumed that only ever-married"


@threshold(ONLY_WIVES, quiet=199, alarmed=200)
def women_who_have_all_married(n):
    return with_single([], (n, 15, 50))


@threshold(ONLY_WIVES, quiet=20, alarmed=19)
def older_single_women_of_1000(n):
    return with_single(range(n), (800, 25, 50), (200, 20, 25))


@threshold(ONLY_WIVES, quiet=25, alarmed=24)
def single_women_of_400_under_25(n):
    return with_single(range(n), (400, 20, 25), (2000, 25, 50))


@threshold(ONLY_WIVES, quiet=5, alarmed=4)
def single_women_where_none_is_young(n):
    return with_single(range(n), (1000, 25, 50))


@threshold("Nearly all of the youngest", quiet=29, alarmed=30)
def teenagers_who_have_all_married(n):
    return with_single(range(100), (1000, 20, 50), (n, 15, 20))


@threshold("Nearly all of the youngest", quiet=20, alarmed=19)
def single_and_childless_teenagers_of_400(n):
    return with_single([*range(0, 2 * n, 2), *range(400, 500)], (400, 18, 20), (1000, 20, 50))


@threshold("Nearly all of the youngest", quiet=10, alarmed=9)
def single_and_childless_minors_of_200(n):
    return with_single([*range(0, 2 * n, 2), *range(200, 400)], (200, 15, 18), (1000, 18, 50))


@threshold("Every woman is in union", quiet=569, alarmed=570)
def ever_married_women_who_are_all_in_union(n):
    frame = women((n, 15, 50), in_union="yes", all_women_factor=2)
    return said(frame, births(frame, families(n, 1)))


@threshold("Every woman has had a birth", quiet=499, alarmed=500)
def older_women_who_are_all_mothers(n):
    return said(frame := women((n, 25, 50)), births(frame))


@threshold("Every woman has had a birth", quiet=9, alarmed=10)
def teenagers_among_200_mothers(n):
    return said(frame := women((n, 19, 20), (200 - n, 20, 50)), births(frame))


def with_childless(childless, *groups):
    frame = women(*groups)
    return said(frame, births(frame, families(len(frame), childless)))


@threshold("look like wives", quiet=95, alarmed=96)
def mothers_of_300_minors(n):
    return with_childless(600 - n, (300, 18, 20), (300, 15, 18), (900, 20, 30))


@threshold("look like wives", quiet=82, alarmed=81)
def women_in_the_first_three_years_of_age(n):
    return with_childless(1, (n, 20, 23), (1000, 23, 35), (300, 35, 50))


@threshold("look like wives", quiet=166, alarmed=165)
def childless_teenagers_of_1350_young_women(n):
    return with_childless(n, (150, 15, 18), (200, 18, 20), (1000, 20, 30))


@threshold("look like wives", quiet=17, alarmed=16)
def youngest_age_at_which_most_should_be_childless(n):
    return with_childless(100, (100, n, 18), (300, 18, 20), (1000, 20, 30))


@threshold("look like wives", quiet=19, alarmed=20)
def age_up_to_which_the_childless_are_teenagers(n):
    return with_childless(250, (150, 15, 18), (100, n, n + 1), (1000, 21, 30), (100, 18, 19))


@threshold("look like wives", quiet=300, alarmed=301)
def mothers_of_1000_in_the_first_seven_years_of_age(n):
    return with_childless(1000 - n, (1, 20, 21), (999, 23, 27), (500, 27, 35))


@pytest.mark.parametrize(("case", "sign", "quiet", "alarmed"), CASES.values(), ids=list(CASES))
def test_the_alarm_is_raised_on_one_side_of_the_threshold_only(case, sign, quiet, alarmed):
    assert sign not in case(quiet)
    assert sign in case(alarmed)
