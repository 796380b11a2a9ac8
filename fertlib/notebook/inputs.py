"""The `inputs` parameter: a paper's method on a typed table of regions or countries."""

from typing import Any

import pandas as pd
from IPython.display import display

from fertlib.estimates.options import one_of
from fertlib.estimates.places import excess_births, supply_demand, unmet_need
from fertlib.io import Input
from fertlib.notebook.outputs import note
from fertlib.resources import NOTEBOOKS
from fertlib.signatures import plain_signature

_EXAMPLES = {
    "supply_demand": "the rates that Zohry (1994) prints for Egypt",
    "excess_births": "Zohry's (1995) figures for Egypt, and the population that they imply",
    "unmet_need": "invented figures, since the paper does not print need by intention",
}


@plain_signature
def from_inputs(
    inputs: Input | None,
    paper: str,
    *,
    change: bool = False,
    encoding: str | None = None,
    **constants: Any,
) -> pd.DataFrame:
    """Apply a paper's method to a typed table of regions or countries, with no survey file.

    Parameters
    ----------
    inputs : path, DataFrame or None
        A CSV file or workbook with a row for each `region` or `country`, and perhaps `year`. Its
        other columns depend on `paper`. Percents run from 0 to 100. None uses and shows an example.
    paper : str
        The method, and so the columns that the table needs:

        - "supply_demand": `tfr`; `cpr` or `natural`; and `wanted`, or else both `want_more_tfr`
          and `want_more_40_44`.
        - "excess_births": `tfr`, `wanted`, `cbr` (per 1,000) and, for a count, `population`.
        - "unmet_need": `tfr`, `cpr`, `spacing` and `limiting`. Model 2 also needs
          `spacing_intending` and `limiting_intending`. Models 3 and 4 need those, and
          `spacing_unexposed` and `limiting_unexposed`.
    change : bool, default False
        Give the change between each place's successive years, and not the levels.
    encoding : str, default None
        The file's code page, such as "cp1256". None guesses it.
    **constants
        The constants of the indicator named by `paper`, with the same defaults. For
        "supply_demand" they are `effectiveness` and `constant`. For "unmet_need" they are
        `models`, `slope`, `spacing_factor`, `limiting_factor` and `replacement`.

    Returns
    -------
    DataFrame
        The columns that name the place, then `measure`, `estimate` and `flag`. The measures are
        those of the indicator named by `paper`. There are no sampling errors. With `change`,
        `period` replaces `year`: "supply_demand" then gives the measures of `decomposition`, and
        the others give the later value less the earlier (for "unmet_need", of the TFR, use and
        need).

    References
    ----------
    Zohry (1994), Zohry (1995), and Westoff and Bankole (1995).

    Examples
    --------
    >>> import fertlib
    >>> import pandas as pd
    >>> typed = pd.DataFrame({"region": ["North"], "tfr": 4, "wanted": 3, "cbr": 30})
    >>> table = fertlib.from_inputs(typed.assign(population=1_000_000), "excess_births")
    >>> table.query("measure == 'excess_births'").estimate.round().tolist()
    [7500.0]
    """
    paper = one_of("paper", paper, [name.replace("_", "-") for name in _EXAMPLES]).replace("-", "_")
    if inputs is None:
        inputs = NOTEBOOKS / "examples" / f"{paper}.csv"
        if not change:
            _show_example(paper)
    if paper != "unmet_need":
        method = supply_demand.analyse if paper == "supply_demand" else excess_births.analyse
        return method(inputs, encoding=encoding, **constants)[bool(change)]
    typed = unmet_need.read(inputs, encoding)
    return unmet_need.changes(typed) if change else unmet_need.analyse(typed, **constants)


def _show_example(paper: str) -> None:
    note(
        f"No inputs were given, so this section uses {_EXAMPLES[paper]}. Copy examples/{paper}.csv "
        "from beside the notebooks, type in your own and set inputs to your file."
    )
    example = pd.read_csv(NOTEBOOKS / "examples" / f"{paper}.csv", dtype=str, encoding="utf-8")
    example.attrs = {"name": "inputs_example", "caption": "An example of a table of inputs"}
    display(example)
