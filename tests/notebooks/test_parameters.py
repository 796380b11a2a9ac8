"""Each parameter of the notebooks on aggregates moves the results that it should."""

from functools import cache
from unittest.mock import patch

import pytest

from fertlib.errors import quietly
from fertlib.report.notebooks import find, load, sections, tags

RATES = {"by": "wealth", "months": 60, "ages": "15-44", "variance": "dhs"}
CONSTANTS = {"effectiveness": 1.08, "constant": 1.0}
LINE = {"slope": 0.05, "replacement": 2.3}
MODELS = {"models": {"Mine": [1, 1, 0.2, 0]}, "spacing_factor": 0.5, "limiting_factor": 0.5}
MOVED = {
    ("supply_demand", "survey"): RATES | CONSTANTS,
    ("supply_demand", "inputs"): CONSTANTS,
    ("supply_demand", "paper"): {"effectiveness": 1.08},
    ("excess_births", "survey"): RATES | CONSTANTS | {"cbr": 31.0},
    ("excess_births", "paper"): {"effectiveness": 1.08},
    ("unmet_need", "survey"): RATES | LINE | MODELS | {"refit": True},
    ("unmet_need", "inputs"): MODELS | {"slope": 0.05, "refit": True},
    ("unmet_need", "paper"): LINE | {"intercept": 7.0},
}


def shown(notebook, section, **values):
    """The section's tables and sentences, less the notes, which may only repeat a parameter."""
    found, names = sections(load(find(notebook)).node), {}
    with quietly(), patch("fertlib.page.figure"), patch("fertlib.page.outputs.display") as display:
        for part in ("", section):
            display.reset_mock()
            for cell in found[part]:
                if cell.cell_type == "code":
                    exec(cell.source, names)
                if "parameters" in tags(cell):
                    assert values.keys() <= names.keys()
                    names.update(values)
    html = [call.args[0]["text/html"] for call in display.call_args_list]
    return [text.partition('class="footnote"')[0] for text in html if 'class="note"' not in text]


by_default = cache(shown)


@pytest.mark.parametrize(
    ("notebook", "section", "name"),
    [(*place, name) for place, values in MOVED.items() for name in values],
)
def test_a_parameter_moves_its_section(notebook, section, name):
    value = MOVED[notebook, section][name]
    assert shown(notebook, section, **{name: value}) != by_default(notebook, section)


@pytest.mark.parametrize("notebook", ["supply_demand", "excess_births", "unmet_need"])
def test_the_bootstrap_takes_its_seed_and_replicates(notebook):
    runs = [
        shown(notebook, "survey", variance="bootstrap", by=None, replicates=replicates, seed=seed)
        for replicates, seed in [(20, 1), (20, 2), (30, 1)]
    ]
    assert runs[1] != runs[0] != runs[2]


def test_excess_births_are_counted_only_for_a_given_rate_and_population():
    assert "implies" not in str(by_default("excess_births", "survey"))
    assert "Among 2,000,000 people" in str(
        shown("excess_births", "survey", cbr=30.0, population=2e6)
    )
