"""Keeps the import paths of release 1.0 working, and the helpers that only its notebooks call.

No other module imports this package. New code belongs elsewhere.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# An old path, and whatever lay under it, with its present home. The longest match wins.
MOVED = {
    "check": "views.summary",
    "estimates.change": "_release_1_0.change",
    "estimates.excess_births": "estimates.indicators.excess_births",
    "estimates.intervals": "estimates.indicators.birth_intervals",
    "estimates.layout": "estimates.tidy",
    "estimates.rates": "estimates.indicators.rates",
    "estimates.supply_demand": "estimates.indicators.supply_demand",
    "estimates.unmet_need": "estimates.indicators.unmet_need",
    "estimates.unwanted": "estimates.indicators.unwanted",
    "estimates.woman_months": "_release_1_0.woman_months",
    "evidence": "simulation.studies",
    "evidence.faults": "_release_1_0.evidence.faults",
    "evidence.tables": "_release_1_0.evidence.tables",
    "inputs": "estimates.places",
    "inputs.published": "_release_1_0.as_inputs",
    "page": "_release_1_0.page",
    "page.surveys": "notebook.surveys",
    "papers.as_estimates": "_release_1_0.as_estimates",
    "papers.checks": "papers.audits",
    "parameters": "notebook.parameters",
    "plots": "_release_1_0.plots",
    "plots.style": "views.style",
    "survey.files": "io.files",
    "survey.files.text": "io.files.encoding",
    "survey.layouts": "io.programmes",
    "survey.read": "io.read",
    "survey.simulation": "simulation",
    "typed": "io.typed",
}


def home(name: str) -> str | None:
    """The module that now holds what release 1.0 had at `name`; None if that has not moved."""
    olds = [old for old in MOVED if f"{name}.".startswith(f"fertlib.{old}.")]
    if not olds:
        return None
    old = max(olds, key=len)
    return f"fertlib.{MOVED[old]}{name.removeprefix(f'fertlib.{old}')}"


class OldPaths:
    """An import finder whose modules pass every name on to their present home."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        # `python -m` needs the real file, which the ordinary finders then reach.
        if name.endswith(".__main__") or home(name) is None:
            return None
        spec = ModuleSpec(name, self)  # type: ignore[arg-type]
        spec.submodule_search_locations = getattr(import_module(str(home(name))), "__path__", None)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        real = import_module(str(home(module.__name__)))
        vars(module).update(__doc__=real.__doc__, __getattr__=partial(getattr, real))


sys.meta_path.insert(0, OldPaths())
