"""What a survey is and how sound it looks, for the top of a report on it."""

from fertlib.page.outputs import show_html
from fertlib.page.text import escape
from fertlib.survey.record import Survey


def show_summary(survey: Survey) -> None:
    line = (
        f"{survey.name}{' (simulated)' * survey.simulated}: {survey.kind}, {survey.year}, "
        f"{len(survey.women):,} women and {len(survey.births):,} births."
    )
    show_html(f"<p>{escape(line)}</p>", line, "survey")
