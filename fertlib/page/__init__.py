"""What notebooks call to put prose, tables and figures on the page, and so into the report."""

from fertlib.page.figures import Choice, Slider, figure, sliders
from fertlib.page.session import optional, start
from fertlib.page.surveys import example, load_earlier, load_surveys, simulation
from fertlib.page.tables import table
from fertlib.page.text import finding, heading, listed, note, say
from fertlib.page.tidy import audit, estimates

__all__ = [
    "Choice",
    "Slider",
    "audit",
    "estimates",
    "example",
    "figure",
    "finding",
    "heading",
    "listed",
    "load_earlier",
    "load_surveys",
    "note",
    "optional",
    "say",
    "simulation",
    "sliders",
    "start",
    "table",
]
