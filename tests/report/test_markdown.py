import pytest
from bs4 import BeautifulSoup

from fertlib.errors import FertlibWarning
from fertlib.report.markdown import to_html


def rendered(source):
    return BeautifulSoup(to_html(source, ["4_unmet_need"]), "html.parser")


def test_equations_are_drawn_and_numbered():
    soup = rendered("Let $F_w < F_n$ and\n\n$$\nI = \\frac{a}{b} \\tag{7b}\n$$")
    assert [svg["aria-label"] for svg in soup("svg")] == ["F_w < F_n", r"I = \frac{a}{b}"]
    assert all(svg("path") for svg in soup("svg"))
    assert soup.get_text().split() == ["Let", "and", "(7b)"]


@pytest.mark.parametrize("tex", [r"\frac{a}{b} \left( x", r"\nosuchcommand{x}"])
def test_an_equation_that_cannot_be_drawn_is_reported(tex):
    with pytest.warns(FertlibWarning, match="Cannot draw"):
        assert rendered(f"${tex}$").code.get_text() == tex


def test_links_lead_only_to_what_the_report_holds():
    soup = rendered("[a](../4_unmet_need.ipynb) [b](5_unwanted_births.ipynb) [c](examples/c.csv)")
    assert [link["href"] for link in soup("a")] == ["4_unmet_need.html"]
    assert soup.get_text().split() == ["a", "b", "c"]
