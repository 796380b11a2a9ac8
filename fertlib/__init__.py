"""How much fertility is wanted, and what would change if women had only the births they want?"""

from importlib import import_module
from typing import TYPE_CHECKING

from fertlib import _release_1_0  # noqa: F401 (importing it is what keeps the old paths working)

__version__ = "1.2.0"

# Loaded on first use, so that a command pays only for the modules it needs.
_EXPORTS = {
    "read_survey": "io",
    "read_surveys": "io",
    "Survey": "survey.record",
    "simulate": "simulation",
    "study_results": "simulation.studies.results",
    "tfr": "estimates.indicators.rates",
    "asfr": "estimates.indicators.rates",
    "cumulative_fertility": "estimates.indicators.rates",
    "births_and_exposure": "estimates.indicators.births_and_exposure",
    "unwanted": "estimates.indicators.unwanted",
    "unwanted_by_order": "estimates.indicators.unwanted",
    "supply_demand": "estimates.indicators.supply_demand",
    "decomposition": "estimates.indicators.supply_demand",
    "trend": "estimates.indicators.change",
    "excess_births": "estimates.indicators.excess_births",
    "unmet_need": "estimates.indicators.unmet_need",
    "intervals": "estimates.indicators.birth_intervals",
    "birth_function": "estimates.indicators.birth_intervals",
    "estimate": "estimates.indicators.own",
    "contrast": "estimates.comparisons.contrast",
    "breakdown": "estimates.comparisons.breakdown",
    "wide": "views.wide",
    "plot": "views.plot",
    "describe": "views.describe",
    "save": "views.saving.save",
    "countries": "papers.countries",
    "load_surveys": "notebook.surveys",
    "from_inputs": "notebook.inputs",
    "optional": "notebook.session",
    "FertlibError": "errors",
    "FertlibWarning": "errors",
    "MissingDataError": "errors",
    "flag_meaning": "estimates.flags",
}
_PACKAGES = ["equations", "papers"]
_HOOKS = dict.fromkeys(["load_ipython_extension", "unload_ipython_extension"], "notebook.session")
__all__ = [*_EXPORTS, *_PACKAGES]

if TYPE_CHECKING:  # editors read these lines, and do not run `__getattr__`
    from fertlib import equations as equations
    from fertlib import papers as papers
    from fertlib.errors import FertlibError as FertlibError
    from fertlib.errors import FertlibWarning as FertlibWarning
    from fertlib.errors import MissingDataError as MissingDataError
    from fertlib.estimates.comparisons.breakdown import breakdown as breakdown
    from fertlib.estimates.comparisons.contrast import contrast as contrast
    from fertlib.estimates.flags import flag_meaning as flag_meaning
    from fertlib.estimates.indicators.birth_intervals import birth_function as birth_function
    from fertlib.estimates.indicators.birth_intervals import intervals as intervals
    from fertlib.estimates.indicators.births_and_exposure import (
        births_and_exposure as births_and_exposure,
    )
    from fertlib.estimates.indicators.change import trend as trend
    from fertlib.estimates.indicators.excess_births import excess_births as excess_births
    from fertlib.estimates.indicators.own import estimate as estimate
    from fertlib.estimates.indicators.rates import asfr as asfr
    from fertlib.estimates.indicators.rates import cumulative_fertility as cumulative_fertility
    from fertlib.estimates.indicators.rates import tfr as tfr
    from fertlib.estimates.indicators.supply_demand import decomposition as decomposition
    from fertlib.estimates.indicators.supply_demand import supply_demand as supply_demand
    from fertlib.estimates.indicators.unmet_need import unmet_need as unmet_need
    from fertlib.estimates.indicators.unwanted import unwanted as unwanted
    from fertlib.estimates.indicators.unwanted import unwanted_by_order as unwanted_by_order
    from fertlib.io import read_survey as read_survey
    from fertlib.io import read_surveys as read_surveys
    from fertlib.notebook.inputs import from_inputs as from_inputs
    from fertlib.notebook.session import optional as optional
    from fertlib.notebook.surveys import load_surveys as load_surveys
    from fertlib.papers.countries import countries as countries
    from fertlib.simulation import simulate as simulate
    from fertlib.simulation.studies.results import study_results as study_results
    from fertlib.survey.record import Survey as Survey
    from fertlib.views.describe import describe as describe
    from fertlib.views.plot import plot as plot
    from fertlib.views.saving.save import save as save
    from fertlib.views.wide import wide as wide
else:

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return import_module(f"fertlib.{name}")
        if module := _EXPORTS.get(name) or _HOOKS.get(name):
            return getattr(import_module(f"fertlib.{module}"), name)
        raise AttributeError(f"module 'fertlib' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
