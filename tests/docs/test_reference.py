"""Every public function has help that is enough to use it, and docs/reference.md repeats that."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

import fertlib

ROOT = Path(__file__).resolve().parents[2]
TOOL = runpy.run_path(str(ROOT / "tools" / "reference.py"))
PUBLIC = {name: value for part in TOOL["public"]().values() for name, value in part.items()}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if not inspect.isclass(value)}
TOOLTIP = 340  # letters; JupyterLab shows about four lines before it scrolls


def test_the_page_is_current():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert TOOL["page"]() == page, "run: python tools/reference.py"


def test_it_has_every_export_and_the_equations():
    assert set(fertlib.__all__) - set(PUBLIC) == {"equations", "papers"}
    assert {"supply_demand.natural_fertility", "papers.audit", "group.mean"} < set(PUBLIC)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_help_gives_each_parameter_the_result_and_an_example(name):
    text, signature = inspect.getdoc(FUNCTIONS[name]), inspect.signature(FUNCTIONS[name])
    entries = " ".join(re.findall(r"^([\w*, ]+?)(?: : .*)?$", text, re.MULTILINE))
    described = set(re.findall(r"\w+", entries))
    # The dials of `simulate` are described one by one.
    assert set(signature.parameters) - described <= {"self", "dials"}
    assert "Returns\n-------" in text
    assert ">>> " in text.partition("Examples\n--------")[2]
    assert len(str(signature)) <= TOOLTIP
