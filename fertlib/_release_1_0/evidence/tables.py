"""The stored results laid out for reading."""

from collections.abc import Mapping

import pandas as pd

from fertlib.estimates.indicators.unwanted import MONTHS
from fertlib.simulation.scenarios import SCENARIOS
from fertlib.simulation.studies.bias import BASELINE, LOW, WOMEN
from fertlib.simulation.studies.results import stored

AIM = (93, 97)  # coverage, percent
NAMES = {
    "retrospective": "Retrospective",
    "ideal": "Ideal",
    "one-survey": "Prospective, one survey",
    "two-survey": "Prospective, two surveys",
    "panel": "Panel",
    "without B3": "One survey, no correction for deaths",
    "one-survey with 7b": "One survey with 7b",
    "two-survey with 7a": "Two surveys with 7a",
    "age": "By age (eq. 3–4)",
    "age-parity": "By age and parity (eq. 5–6)",
    "age-order": "By age and own order",
}
TREND = ("two-survey", "two-survey with 7a", "one-survey", "one-survey with 7b")
BY_AGE = ("age", "age-parity", "age-order")


def by_scenario() -> pd.DataFrame:
    """The bias in each named scenario, with a `setting` column to head the rows."""
    rows = stored("bias").query("changed == ''")
    rows = rows[~rows["scenario"].isin([LOW, "settling"])]  # the lesson's prose counts six
    return rows.assign(setting=rows["scenario"])


def sweep(changed: str, scenario: str = BASELINE) -> pd.DataFrame:
    """The bias at each value of one dial (or `months`, or `women`), the scenario's own included."""
    rows = stored("bias").query("scenario == @scenario and changed in ('', @changed)")
    own = {"months": MONTHS, "women": WOMEN, **vars(SCENARIOS[scenario])}[changed]
    rows = rows.fillna({"value": float(own)}).sort_values("value", kind="stable")
    return rows.assign(setting=[f"{changed} {value:g}" for value in rows["value"]])


def bias_table(
    rows: pd.DataFrame, estimators: tuple[str, ...], measure: str = "percent_unwanted"
) -> pd.DataFrame:
    """For each setting, the truth and each estimator's bias with its Monte Carlo error."""
    digits = 3 if measure == "unwanted_tfr" else 1
    rows = rows[rows["measure"] == measure]
    truth = rows[rows["estimator"] == "one-survey"].set_index("setting")["truth"]
    table = _with_errors(rows, {name: NAMES[name] for name in estimators}, digits)
    table.insert(0, "Truth", truth.map(f"{{:.{min(digits, 2)}f}}".format))
    return table


def age_gaps() -> pd.DataFrame:
    """The order-based percent minus each age-based one."""
    return _with_errors(by_scenario(), {f"one-survey minus {age}": NAMES[age] for age in BY_AGE}, 1)


def _with_errors(rows: pd.DataFrame, headings: Mapping[str, str], digits: int) -> pd.DataFrame:
    def text(bias: float, error: float) -> str:
        signed = f"{bias:+.{digits}f}" if round(bias, digits) else f"{0:.{digits}f}"
        return f"{signed} ({error:.{digits}f})".replace("-", "\N{MINUS SIGN}")

    cells = rows.assign(cell=list(map(text, rows["bias"], rows["mc_error"])))
    grid = cells.set_index(["estimator", "setting"])["cell"]
    table = pd.DataFrame({heading: grid[name] for name, heading in headings.items()})
    return table.rename_axis("Setting")
