"""A reader's frame beside a printed table."""

import pandas as pd
import pytest

from fertlib import FertlibError, papers

EGYPT = "Total Egypt"
INDEX_1980 = (6.69 - 5.04) / (6.69 - 2.91)  # printed as 0.44


@pytest.mark.parametrize(
    ("value", "verdict"),
    # Its inputs' rounding moves the index by about 0.003, and print allows 0.435 to 0.445.
    [(INDEX_1980, "matches"), (0.444, "matches"), (0.434, "rounding"), (0.43, "differs")],
)
def test_a_figure_is_judged_by_the_rounding_of_the_printed_inputs(value, verdict):
    both = papers.compare(pd.DataFrame({1980: [value]}, [EGYPT.upper()]), "supply_demand", 4)
    assert list(both.loc[EGYPT, "1980"]) == [0.44, value, verdict]
    assert both["1991", "recomputed"].isna().all()


def test_a_series_has_its_columns_as_its_last_level_or_its_name():
    stacked = pd.Series({(EGYPT, "1980"): 0.44, (EGYPT, "1991"): 0.9})
    named = pd.Series({EGYPT: 0.9}, name="1991")
    for series in (stacked, named):
        assert (
            papers.compare(series, "supply_demand", 4).at[EGYPT, ("1991", "verdict")] == "differs"
        )


def test_a_table_as_printed_has_the_audits_verdicts_and_nothing_recomputed():
    table = papers.as_printed("birth_intervals", 2)
    assert table.at["4", ("1965-69", "verdict")] == "differs"
    assert table.xs("recomputed", axis="columns", level=1).isna().all(axis=None)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"1980": [1]}, ["Total Egipt"]), "Did you mean 'Total Egypt'"),
        (pd.DataFrame({"1985": [1]}, [EGYPT]), "no column '1985'"),
        (pd.DataFrame({"1980": [1, 2]}, [EGYPT, EGYPT]), "twice"),
        (pd.DataFrame({"1980": ["high"]}, [EGYPT]), "holds text"),
        (0.44, "not a float"),
    ],
)
def test_a_frame_that_does_not_fit_is_told_why(frame, message):
    with pytest.raises(FertlibError, match=message):
        papers.compare(frame, "supply_demand", 4)


def test_a_figure_that_differs_by_the_readers_change_is_told_from_a_slip_in_print():
    ours = pd.DataFrame({"Model 1": {"Kenya": 10.0, "Ghana": 10.0}})
    both = papers.compare(ours, "unmet_need", "11.3")
    assert set(both.loc[ours.index, ("Model 1", "verdict")]) == {"differs"}
    assert both.attrs["changed"] == [["Kenya", "Model 1"]]  # Ghana's differs in the paper too


def test_the_audit_says_where_a_changed_constant_is_the_cause():
    own, changed = papers.audit("unmet_need"), papers.audit("unmet_need", slope=0.05)
    told = changed.note.str.contains("is not the paper's")
    assert told.any()
    assert list(told) == list((changed.verdict == "differs") & (own.verdict != "differs"))
    assert "your constants" in papers.summary("unmet_need", slope=0.05)
    assert "your constants" not in papers.summary("unmet_need")
