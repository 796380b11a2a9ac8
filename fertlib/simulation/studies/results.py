"""The stored results of the full study."""

from pathlib import Path

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.options import one_of
from fertlib.resources import DATA
from fertlib.writing import write_csv

FORMAT = 1
STORED = DATA / "simulation"


def store(table: pd.DataFrame, part: str, folder: Path) -> Path:
    path = folder / f"{part}.csv"
    rounded = table.round(4).replace(-0.0, 0.0)
    write_csv(rounded.assign(format_version=FORMAT), path)
    return path


def study_results(part: str) -> pd.DataFrame:
    """What many simulated surveys showed of the estimators, as docs/simulation.md describes.

    - "bias": mean estimate less `truth`, with its Monte Carlo error, for each `scenario` as it is
      or with one dial `changed` to a `value`
    - "coverage": how often each figure's 95% interval held the population's value
    - "profiles": each scenario's fertility, use, birth intervals and swing
    """
    return stored(one_of("part", part, (path.stem for path in sorted(STORED.glob("*.csv")))))


def stored(part: str, folder: Path = STORED) -> pd.DataFrame:
    path = folder / f"{part}.csv"
    table = pd.read_csv(path, encoding="utf-8")
    if set(table.get("format_version", ())) != {FORMAT}:
        raise FertlibError(f"{path} is from another version. Run the study again.")
    labels = table.columns.intersection(["changed", "variant", "row"])
    return table.drop(columns="format_version").fillna(dict.fromkeys(labels, ""))
