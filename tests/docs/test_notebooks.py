"""docs/notebooks.md lists every notebook, every parameter with its default, and every column."""

import json
import re
from pathlib import Path

import pytest

from fertlib.estimates.places import excess_births, places, supply_demand, unmet_need
from fertlib.report.notebooks import PROFILE, lessons, load, papers

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "notebooks.md").read_text(encoding="utf-8")
PARAMETERS, _, INPUTS = PAGE.partition("\n## Tables of inputs")
ROWS = re.findall(r"^\| `(\w+)` \| (`[^|]*)\|", PARAMETERS, re.MULTILINE)  # name, defaults
NOTEBOOKS = [load(path) for path in [PROFILE, *papers(), *lessons()]]


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda notebook: notebook.name)
def test_every_parameter_is_listed_with_its_default(notebook):
    assert f"{notebook.name}`" in PAGE
    for name, parameter in notebook.parameters.items():
        spell = json.dumps if isinstance(parameter.default, str) else repr
        assert any(row == name and f"`{spell(parameter.default)}`" in text for row, text in ROWS), (
            name
        )


def test_no_listed_parameter_is_gone():
    assert {name for name, _ in ROWS} == {name for each in NOTEBOOKS for name in each.parameters}


def test_every_column_of_the_inputs_is_listed():
    columns = [places.COUNTRY, places.REGION, places.YEAR]
    columns += [*supply_demand.COLUMNS, *excess_births.COLUMNS, *unmet_need.COLUMNS]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|([^|]*)", INPUTS, re.MULTILINE)))
    assert set(listed) == {column.name for column in columns}
