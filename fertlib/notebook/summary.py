"""What a survey is and how sound it looks, for the top of a report on it."""

from collections.abc import Iterable

from fertlib.notebook.outputs import NOTE, in_report, show_html
from fertlib.survey.record import Survey
from fertlib.views.html import table_html
from fertlib.views.summary import Summary, summarize
from fertlib.views.text import escape

# The other facts name the file's columns, such as v005, and are for the analyst.
_FOR_ANY_READER = ("Women", "Sample", "Interviews", "Births")


def show_summary(survey: Survey) -> None:
    """A report's pages leave the summary to its index."""
    if not in_report():
        show_html(summary_html(survey), f"About the survey {survey.name}", "survey")


def summary_html(survey: Survey) -> str:
    """What `fertlib check` says: who was interviewed and the concerns in view, the rest folded."""
    summary = summarize(survey)
    facts = " ".join(f"<em>{item}:</em> {escape(summary.facts[item])}." for item in _FOR_ANY_READER)
    concerns = "".join(NOTE.format(escape(concern)) for concern in summary.concerns)
    return (
        f'<div class="survey"><p><strong>{escape(summary.name)}.</strong> {facts}</p>{concerns}'
        "<details><summary>Quality checks, and how the file was read</summary>"
        f"{_checks(summary)}</details></div>"
    )


def _checks(summary: Summary) -> str:
    quality = summary.quality.rename(columns=str.capitalize).set_index("Check")
    missing = summary.missing.set_axis(["Question", "Column", "Asked", "Missing (%)"], axis=1)
    support = [
        f"{indicator}: no, {lacks}" if lacks else f"{indicator}: yes"
        for indicator, lacks in summary.support.items()
    ]
    design = [f"{k}: {text}." for k, text in summary.facts.items() if k not in _FOR_ANY_READER]
    return (
        table_html(quality, "Quality")
        + (table_html(missing.set_index("Question"), "Missing answers") if len(missing) else "")
        + _bullets("Indicators that it supports", support)
        + _bullets("How it was read", [*design, *summary.notes])
    )


def _bullets(title: str, lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return items and f'<p class="caption"><strong>{title}</strong></p><ul>{items}</ul>'
