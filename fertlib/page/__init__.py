"""What notebooks call to put prose, tables and figures on the page, and so into the report."""

from fertlib.page.figures import Choice, Slider, figure, sliders
from fertlib.page.pairs import with_earlier
from fertlib.page.paper import audit, printed
from fertlib.page.session import optional, start
from fertlib.page.surveys import example, load_surveys, simulation
from fertlib.page.tables import table
from fertlib.page.text import finding, heading, note, say
from fertlib.page.tidy import estimates
from fertlib.wording import listed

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
    "load_surveys",
    "note",
    "optional",
    "printed",
    "say",
    "simulation",
    "sliders",
    "start",
    "table",
    "with_earlier",
]
