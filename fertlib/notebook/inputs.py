"""The `inputs` parameter: a paper's method on a typed table of regions or countries."""

from typing import Any

import pandas as pd
from IPython.display import display

from fertlib.errors import FertlibError
from fertlib.estimates.options import one_of
from fertlib.estimates.places import excess_births, supply_demand, unmet_need
from fertlib.io import Input
from fertlib.notebook.outputs import note
from fertlib.resources import NOTEBOOKS

_EXAMPLES = {
    "supply_demand": "the rates that Zohry (1994) prints for Egypt",
    "excess_births": "Zohry's (1995) figures for Egypt, and the population that they imply",
    "unmet_need": "invented figures, since the paper does not print need by intention",
}


def from_inputs(
    inputs: Input | None,
    paper: str,
    *,
    change: bool = False,
    encoding: str | None = None,
    **constants: Any,
) -> pd.DataFrame:
    """A paper's measures for each row of a CSV file, workbook or DataFrame, with no errors.

    `paper` is `supply_demand`, `excess_births` or `unmet_need`, and `constants` are those of the
    indicator of that name. For the first two, `change` gives the change between a place's years.
    With no `inputs`, an example is used and shown.
    """
    paper = one_of("paper", paper, [name.replace("_", "-") for name in _EXAMPLES]).replace("-", "_")
    if inputs is None:
        inputs = NOTEBOOKS / "examples" / f"{paper}.csv"
        if not change:
            _show_example(paper)
    if paper != "unmet_need":
        method = supply_demand.analyse if paper == "supply_demand" else excess_births.analyse
        return method(inputs, encoding=encoding, **constants)[bool(change)]
    if change:
        raise FertlibError("The unmet-need models give no change between years. Leave change out.")
    return unmet_need.analyse(unmet_need.read(inputs, encoding), **constants)


def _show_example(paper: str) -> None:
    note(
        f"No inputs were given, so this section uses {_EXAMPLES[paper]}. Copy examples/{paper}.csv "
        "from beside the notebooks, type in your own and set inputs to your file."
    )
    example = pd.read_csv(NOTEBOOKS / "examples" / f"{paper}.csv", dtype=str, encoding="utf-8")
    example.attrs = {"name": "inputs_example", "caption": "An example of a table of inputs"}
    display(example)
