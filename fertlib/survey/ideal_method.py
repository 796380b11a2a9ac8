"""The ideal method: a birth is unwanted if her living children had reached her ideal number.

This is the rule behind the wanted fertility rates of DHS reports.
"""

from collections.abc import Mapping

import numpy as np

GESTATION = 9  # months


def alive_until(date: np.ndarray, dead: np.ndarray, age_at_death: np.ndarray | float) -> np.ndarray:
    """Each child's last month of life: infinite if it lives, and NaN if that month is unknown."""
    return np.where(dead, date + age_at_death, np.inf)


def beyond_ideal(
    births: Mapping[str, np.ndarray], ideal: np.ndarray, last_month: np.ndarray, among: np.ndarray
) -> np.ndarray:
    """Which of the births marked by `among` are unwanted; the result for the others means nothing.

    `births` has the `mother` and `date` of whole histories, oldest first. For each birth, `ideal`
    is the code of the mother's answer, and `last_month` comes from `alive_until`.
    """
    mother, date = births["mother"], births["date"]
    living = np.zeros(len(date), dtype=np.int16)  # her earlier children alive at each conception
    birth, back = np.flatnonzero(among), 1
    while len(birth := birth[(birth >= back) & (mother[birth - back] == mother[birth])]):
        living[birth] += last_month[birth - back] >= date[birth] - GESTATION
        back += 1
    # The code of a non-numeric ideal is 96, which no family reaches. That of a missing one is
    # negative, so every birth is unwanted, as in the DHS Program's own code.
    return living >= ideal
