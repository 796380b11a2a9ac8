import pytest

from fertlib import FertlibError, papers
from fertlib.papers.printed import read_tables

pytestmark = pytest.mark.slow


def test_printed_tables_keep_their_errors_and_gaps():
    assert papers.printed_table("birth_intervals", 11).loc[("23+", "M"), "1975+"] == 2.5
    assert papers.printed_table("birth_intervals", 10).loc[("18-20", "T")].isna().all()
    assert papers.printed_table("4_unmet_need", 11.2).shape == (27, 6)


def test_cells_lost_in_the_scan_are_recomputed_but_not_judged():
    assert papers.recomputed_table("supply_demand", 6).loc["Total Egypt", "Total"] == pytest.approx(
        5.04 - 4.23
    )
    shown = papers.side_by_side("supply_demand", 6)
    assert list(shown.cells.loc["Total Egypt", "Implementation"]) == ["", "1.062"]
    assert list(shown.verdicts.loc["Total Egypt", "Implementation"]) == ["", ""]


def test_side_by_side_keeps_the_printed_digits_and_takes_constants():
    shown = papers.side_by_side("unmet_need", "11.3", slope=0.1)
    assert shown.caption.startswith("Table 11.3. ")
    assert list(shown.cells.loc["Ghana", "Model 1"]) == ["16.0", f"{10 * 25.6 / 5.5:.2f}"]
    assert shown.verdicts.loc["Ghana", ("Model 1", "printed")] == "differs"


def test_excess_births_by_the_faulty_equation_are_not_offered_as_a_correction():
    assert "the fault is the equation's" in papers.side_by_side("excess_births", 3).caption


def test_a_repeat_of_another_table_is_not_called_recomputed():
    cells = papers.side_by_side("unwanted_births", 3).cells
    assert cells.loc[("Kenya (2003)", "Retrospective"), "Estimate"].to_dict() == {
        "printed": "20.6",
        "Table 1": "20.7",
    }


@pytest.mark.parametrize("name", papers.PAPERS)
def test_every_table_can_be_shown_with_all_its_verdicts(name):
    for number in read_tables(papers.PAPERS[name]):
        shown = papers.side_by_side(name, number)
        assert shown.cells.columns.equals(shown.verdicts.columns)
        assert (shown.verdicts != "").to_numpy().sum() == len(shown.rows) > 0


def test_an_unknown_table_is_refused_with_the_known_ones():
    with pytest.raises(FertlibError, match=r"no Table 1\. Its tables are 11\.1, 11\.2, 11\.3"):
        papers.printed_table("unmet_need", 1)
