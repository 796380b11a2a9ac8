"""Supply and demand, their decomposition, and excess births."""

import pytest
from pytest import approx

import fertlib
from fertlib.errors import FertlibError, FertlibWarning
from tests.estimates.cases import INTERVIEW, NO_MORE, of_every_age, survey, value, woman


def population(users=2, interview=INTERVIEW, **columns):
    """Ten women in union. Three births at 25-29 in 9 years, two of them to women who want no
    more; half of those aged 40-44 want more."""
    common = {"interview": interview, **columns}
    women = [
        woman(29 * 12, [30, 5], v602=NO_MORE, **common),
        woman(29 * 12, [5], **common),
        woman(44 * 12, v602=NO_MORE, **common),
        *of_every_age(**common),
    ]
    return [row | {"v313": 3 * (position < users)} for position, row in enumerate(women)]


TFR, WANTED, NATURAL = 5 / 3, 5 / 9 + 1.09 - 0.5, (5 / 3) / (1 - 1.02 * 0.2)


def test_equations_2_to_5():
    table = fertlib.supply_demand(survey(population()))
    assert dict(zip(table["measure"], table["estimate"], strict=True)) == approx(
        {
            "tfr": TFR,
            "cpr": 20,
            "natural": NATURAL,
            "wanted": WANTED,
            "unwanted": TFR - WANTED,
            "percent_unwanted": 100 * (1 - WANTED / TFR),
            "implementation": (NATURAL - TFR) / (NATURAL - WANTED),
        }
    )


def test_use_is_among_women_of_15_to_49_in_union_who_were_asked():
    others = [woman(v502=2, v313=3), woman(52 * 12, v313=3), woman(v313=None)]
    table = fertlib.supply_demand(survey(population() + others))
    assert value(table, "cpr") == approx(20)
    assert value(table, "cpr", "n") == 10


def test_values_out_of_range_are_shown_and_flagged():
    with pytest.warns(FertlibWarning, match="Use is too high"):
        table = fertlib.supply_demand(survey(population(users=10)))
    assert value(table, "natural") == approx(TFR / -0.02)
    assert "out of range" in value(table, "natural", "flag")


def test_decomposition_of_a_rise_in_use_alone():
    earlier = survey(population(users=1, interview=INTERVIEW - 60), "earlier")
    table = fertlib.decomposition(survey(population()), earlier=earlier)
    natural_then = TFR / (1 - 0.102)
    index = [(natural - TFR) / (natural - WANTED) for natural in (natural_then, NATURAL)]
    supply = (NATURAL - natural_then) * (1 - sum(index) / 2)
    assert list(table["measure"]) == ["change", "wanted", "natural", "implementation"]
    assert list(table["estimate"]) == approx([0, 0, supply, -supply])


def test_groups_are_matched_across_surveys_by_label():
    later = survey(population(area="north") + population(area="south"))
    earlier = survey(population(interview=INTERVIEW - 60, area="NORTH"), "earlier")
    with pytest.warns(FertlibWarning, match="no group labelled south"):
        table = fertlib.decomposition(later, by="area", earlier=earlier)
    assert set(table["area"]) == {"north"}
    unrelated = survey(population(interview=INTERVIEW - 60, area="east"), "earlier")
    with pytest.raises(FertlibError, match="same labels"):
        fertlib.decomposition(later, by="area", earlier=unrelated)


def test_excess_births():
    table = fertlib.excess_births(survey(population()), cbr=30, population=2_000_000)
    assert value(table, "wanted_cbr") == approx(30 * WANTED / TFR)
    assert value(table, "excess_births") == approx(60_000 * (1 - WANTED / TFR))


def test_excess_births_by_group_take_each_groups_figures():
    both = survey(population(area="north") + population(area="south"))
    table = fertlib.excess_births(both, by="area", cbr={"North": 30, "south": 15})
    assert value(table, "wanted_cbr", area="south") == approx(15 * WANTED / TFR)
    with pytest.warns(FertlibWarning, match="One population is applied to every group"):
        fertlib.excess_births(both, by="area", cbr=30, population=1000)
    with pytest.raises(FertlibError, match="is given for 'south'"):
        fertlib.excess_births(both, by="area", cbr={"north": 30})


@pytest.mark.parametrize("cbr", [None, 0.033, -5])
def test_a_missing_or_implausible_birth_rate_is_refused(cbr):
    with pytest.raises(FertlibError, match="per 1,000"):
        fertlib.excess_births(survey(population()), cbr=cbr, population=1000)
