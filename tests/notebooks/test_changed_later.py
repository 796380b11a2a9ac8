"""A student changes a parameter, and runs only some later cell again.

That cell may use the new value or keep the old one. But if it shows the old figures, it must show
them under the old words.
"""

import re
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from fertlib.report.notebooks import PROFILE, find, lessons, load, papers, tags
from tests.notebooks.running import run_cell

pytestmark = pytest.mark.slow
# No figure of these notebooks is one of these numbers, so it can be told where one is a label.
CHANGED = {
    "months": 17,
    "ages": "15-34",
    "by": "wealth",
    "effectiveness": 1.0777,
    "constant": 1.0333,
    "slope": 0.0555,
    "intercept": 7.0111,
    "spacing_factor": 0.5111,
    "limiting_factor": 0.8111,
    "replacement": 2.3111,
    "models": {"Outreach": [1, 1, 0.2, 0]},
    "refit": True,
    "cbr": 31.1111,
    "population": 2_345_678.0,
    "married_women": 345_678.0,
    "country": "Kenya",
    "periods": ["2008-2017"],
    "orders": "4",
    "age_groups": [27],
    "horizon": 47,
    "follow_to_interview": True,
    "max_parity": 3,
    "drift": 1.75,
    "fetal_loss": 0.4111,
    "impute_preference": False,
    "correct_pregnancy": False,
    "correct_child_deaths": False,
    "panel": True,
    "merge_higher": False,
    "beside_printed": True,
    "scenario": "textbook",
    "women": 1234,
    "variance": "dhs",
    "interval": "bounded",
    "replicates": 23,
    "seed": 77,
}
FILES = {"survey", "surveys", "earlier", "inputs", "reading", "profile_of"}
NOTEBOOKS = [PROFILE, *papers(), *lessons()]
RELEASE_1_1 = Path(__file__).resolve().parents[1] / "release_1_1" / "notebooks"
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")


def text_of(source, names):
    """All that the cell says, with the captions and notes of its tables."""
    shown, printed = run_cell(source, names)
    parts = [printed]
    for each in shown:
        if isinstance(each, pd.DataFrame | pd.Series):
            parts += [each.attrs.get("caption", ""), each.to_csv(), each.attrs.get("note", "")]
        elif isinstance(text := getattr(each, "data", each), str):
            parts.append(text)
    return "\n".join(parts)


@cache
def first_run(stem):
    """The names at the notebook's end, and each cell with what it said."""
    names, said = {}, []
    for cell in load(find(stem)).node.cells:
        if cell.cell_type == "code" and "@interact" not in cell.source:
            text = text_of(cell.source, names)
            if "parameters" in tags(cell):
                names |= {"replicates": 20} if "replicates" in names else {}
            else:
                said.append((cell.source, text))
    return names, said


def only_relabelled(old, new, value):
    """Whether the new value is named, while every figure is as it was."""
    labels = [value] if isinstance(value, str) else NUMBER.findall(str(value))
    if isinstance(value, float):
        labels += [f"{value:,.0f}" if value > 1000 else f"{value:.4f}", f"{value:g}"]
    if isinstance(value, bool) or not any(new.count(each) > old.count(each) for each in labels):
        return False
    before, after = NUMBER.findall(old), NUMBER.findall(new)
    changed = [now for was, now in zip(before, after, strict=False) if was != now]
    return len(before) == len(after) and all(now in " ".join(labels) for now in changed)


def relabelling(notebook, name):
    """The cells that show old figures under the new value, if each alone is run again."""
    names, said = first_run(notebook)
    kept, found = dict(names), []
    # A cell sees the parameter if it names it, or perhaps if it calls a function of the notebook.
    own = [key for key, each in names.items() if getattr(each, "__globals__", None) is names]
    for source, old in said:
        if old.strip() and re.search(rf"\b({'|'.join([name, *own])})\b", source):
            names[name] = CHANGED[name]
            try:
                found += [source] * only_relabelled(old, text_of(source, names), CHANGED[name])
            finally:
                names.clear()
                names |= kept
    return found


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        (path.stem, name)
        for path in NOTEBOOKS
        for name in load(path).parameters
        if name not in FILES
    ],
)
def test_no_old_figure_is_shown_under_the_new_value(stem, name):
    assert relabelling(stem, name) == []


def test_the_check_finds_that_fault_in_release_1_1():
    assert relabelling(str(RELEASE_1_1 / "5_unwanted_births.ipynb"), "months")
