"""Reading a report's surveys, once, before any notebook runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fertlib.notebook.handover import Store
from fertlib.notebook.summary import summary_html
from fertlib.notebook.surveys import read_all, read_for_kernels, reading_of_earlier
from fertlib.report.names import utf8_name
from fertlib.report.plan import Plan, with_files
from fertlib.survey.record import Survey


@dataclass
class Read:
    store: Store = field(default_factory=Store)  # what the kernels are handed
    surveys: list[Survey] = field(default_factory=list)  # without those of `earlier`
    summaries: list[str] = field(default_factory=list)  # HTML, for the index
    files: list[Path] = field(default_factory=list)  # with dictionaries and other companions


def read_surveys(plan: Plan) -> Read:
    """Refuses a survey that cannot be read, or a grouping that none of them has."""
    read, given = Read(), plan.parameters
    by = next(filter(None, (plan.values(notebook).get("by") for notebook in plan.notebooks)), None)
    if not (given.get("survey") or given.get("surveys")):
        if by:
            read_all(None, None).require(by)
        return read
    for name in filter(given.get, ("survey", "surveys", "earlier")):
        # A kernel spells file names in UTF-8, whatever the locale is here.
        asked = _request(with_files(given, utf8_name), name)
        surveys = read_for_kernels(read.store, asked, _request(given, name))
        if name != "earlier":
            surveys.require(by)
            read.surveys = surveys
        read.summaries += map(summary_html, surveys)
        read.files += [file for survey in surveys for file in survey.files]
    return read


def _request(parameters: Mapping[str, Any], name: str) -> tuple[Any, dict[str, Any], Any]:
    """The arguments with which a notebook will call `read_all` for this parameter."""
    reading = parameters.get("reading") or {}
    if name == "earlier":
        return parameters[name], reading_of_earlier(reading), None
    return parameters.get("survey"), reading, parameters.get("surveys")
