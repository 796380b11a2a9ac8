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
    """Give the stored results of fertlib's own study of the estimators on simulated surveys.

    Parameters
    ----------
    part : {"bias", "coverage", "profiles"}
        Which results to give. There is no default.

    Returns
    -------
    pandas.DataFrame
        In every part, ``mc_error`` is the Monte Carlo error: the study's own uncertainty.

        "bias" has a row for each ``scenario``, ``estimator`` and ``measure``, with the ``truth``
        and the ``bias``, which is the mean estimate less the truth. Where ``changed`` is not empty,
        that one setting was turned to ``value``.

        "coverage" has a row for each ``indicator``, ``variant``, ``row`` and ``measure``.
        ``coverage`` is the percent of the ``samples`` whose 95% interval held the population's
        value, the ``target``. ``bias_in_sd`` and ``se_to_sd`` give the mean error and the typical
        standard error as multiples of the estimates' true spread. ``flagged`` is the percent of
        samples with a flag, and ``silent_misses`` the percent that missed without one.

        "profiles" has the ``value`` of each ``measure`` of each ``scenario``: its fertility, use,
        birth intervals and swing.

    Notes
    -----
    docs/simulation.md describes the study, and says how to run it again.

    Examples
    --------
    >>> import fertlib
    >>> bias = fertlib.study_results("bias").query("changed == '' and scenario == 'mid-transition'")
    >>> ideal = bias.query("estimator == 'ideal' and measure == 'percent_unwanted'")
    >>> round(ideal["bias"].item(), 1)
    -7.3
    """
    return stored(one_of("part", part, (path.stem for path in sorted(STORED.glob("*.csv")))))


def stored(part: str, folder: Path = STORED) -> pd.DataFrame:
    path = folder / f"{part}.csv"
    table = pd.read_csv(path, encoding="utf-8")
    if set(table.get("format_version", ())) != {FORMAT}:
        raise FertlibError(f"{path} is from another version. Run the study again.")
    labels = table.columns.intersection(["changed", "variant", "row"])
    return table.drop(columns="format_version").fillna(dict.fromkeys(labels, ""))
