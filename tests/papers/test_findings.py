import pytest

from fertlib import papers
from tools import findings as docs


@pytest.mark.parametrize(
    ("paper", "position", "phrases"),
    [
        ("supply_demand", 0, ["49.1% for Total Egypt", "150.2%"]),
        ("excess_births", 0, ["25,000", "663,662", "42.0 million", "53.9 million"]),
        ("birth_intervals", 0, ["1960-64, 1965-69 and 1970-74"]),
        (
            "unmet_need",
            0,
            ["Cameroon", "Ghana (33.0% against 20.3%)", "Jordan", "31.7%, not 16.0%"],
        ),
        ("unmet_need", 1, ["Sudan", "24.3%", "19.3% to 20.1%"]),
        ("unmet_need", 2, ["Malawi, Rwanda and Bangladesh"]),
        ("unwanted_births", 1, ["27.6 against 27.7", "20.6 against 20.7"]),
    ],
)
def test_findings_give_the_corrected_values(paper, position, phrases):
    finding = papers.findings(paper)[position]
    assert [phrase for phrase in phrases if phrase not in finding] == []


def test_a_finding_goes_when_its_slip_is_mended(reprint):
    before = papers.findings("excess_births")
    reprint("excess_births", "text", "cbr_1980", "printed", "37.5")
    assert papers.findings("excess_births") == [text for text in before if "37.1" not in text]
    assert any("37.1" in text for text in before)


def test_a_slip_that_no_finding_explains_is_still_reported(reprint):
    before = papers.findings("supply_demand")
    reprint("supply_demand", "1", "Total Egypt", "% change", "-19.1")
    *same, added = papers.findings("supply_demand")
    assert same == before
    assert added.startswith("Table 1 (Total Egypt; % change) is -19.1.")


def test_the_docs_page_is_up_to_date():
    assert docs.PAGE.read_text(encoding="utf-8") == docs.page(), "run python tools/findings.py"


def test_the_docs_page_goes_stale_when_the_audit_changes(reprint):
    reprint("unmet_need", "11.1", "Ghana", "Current use", "33.0")
    assert docs.PAGE.read_text(encoding="utf-8") != docs.page()


@pytest.mark.parametrize(
    ("paper", "trivia"), [("excess_births", "Table 5 for"), ("unwanted_births", "earlier draft")]
)
def test_minor_slips_can_be_left_out(paper, trivia):
    assert trivia in " ".join(papers.findings(paper))
    main = papers.findings(paper, minor=False)
    assert main
    assert trivia not in " ".join(main)
