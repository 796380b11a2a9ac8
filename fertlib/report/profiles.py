"""A report's profiles: one for each country or unrelated survey, and their comparison."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from fertlib.notebook.display import frame_output
from fertlib.notebook.outputs import METADATA_KEY
from fertlib.report.notebooks import TITLE, Notebook
from fertlib.report.plan import Plan
from fertlib.survey.record import Survey
from fertlib.views.wide import wide
from fertlib.wording import label_key

_CAPTION = """**Key figures of each survey**

A blank means that the survey lacks the questions. Where a heading names no method, wanted births
are counted from the ideal number of children, as in DHS reports. Do not compare wanted rates that
come from different methods."""


def for_each_country(notebook: Notebook, plan: Plan, surveys: Sequence[Survey]) -> list[Notebook]:
    """A profile once for each country, unless the user has chosen one. Any other notebook once."""
    if "profile_of" not in notebook.parameters or not surveys:
        return [notebook]
    latest = {survey.country or survey.name: survey for survey in surveys}  # rounds are in order
    if (chosen := plan.values(notebook).get("profile_of")) in latest:
        latest = {chosen: latest[chosen]}
    elif chosen:
        return [notebook]  # which will refuse the name, and list the right ones
    copies = []
    for number, (name, survey) in enumerate(latest.items(), start=1):
        # The number keeps apart the names that have no Latin letters.
        suffix = "_".join(["", str(number), *re.findall("[a-z0-9]+", label_key(name)[:40])])
        copies.append(
            replace(
                notebook,
                profile_of=name,
                subject=_subject(name, survey),
                suffix=suffix if len(latest) > 1 else "",
            )
        )
    return copies


def comparison(tables: Iterable[Mapping[str, Any]]) -> NotebookNode:
    """The profiles' key figures in one table. It is in a notebook, to be saved like any other."""
    key = [table for table in tables if table["name"] == "key_figures"]
    if len(key) < 2:
        return new_notebook()
    joined = pd.concat([table["frame"] for table in key], ignore_index=True).infer_objects()
    measures = {name: about for table in key for name, about in table["measures"].items()}
    joined.attrs["measures"] = dict(sorted(measures.items(), key=lambda item: "tfr" not in item[0]))
    shown = wide(joined)
    units = dict.fromkeys(about["unit"] for about in joined.attrs["measures"].values())
    shown.attrs |= {"name": "comparison", "caption": f"Units: {'; '.join(units)}"}
    data, metadata = frame_output(shown)
    metadata[METADATA_KEY] |= json.loads(shown.attrs["data"])
    output = new_output("display_data", data, metadata=metadata)
    caption = new_markdown_cell(_CAPTION, metadata={"tags": ["caption"]})
    cells = [new_markdown_cell(f"# {TITLE}"), caption, new_code_cell(outputs=[output])]
    return new_notebook(cells=cells)


def _subject(name: str, survey: Survey) -> str:
    year = "" if str(survey.year) in name else f", {survey.year}"
    simulated = survey.simulated and "simulated" not in name.lower()
    return f"{name}{year}{' (simulated)' if simulated else ''}"
