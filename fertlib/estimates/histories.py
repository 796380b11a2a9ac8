"""The women of one group and their births, as arrays, with the columns derived from dates."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.limits import MAX_GROUPS
from fertlib.survey.doubts import PARITY
from fertlib.survey.record import PAST_OLDEST, YOUNGEST, Survey


class _Columns(dict[str, np.ndarray]):
    """Some rows of a table, each column cut out when it is first used."""

    def __init__(self, table: "pd.DataFrame | _Columns", rows: np.ndarray | slice) -> None:
        self._table, self.rows = table, rows

    def __missing__(self, name: str) -> np.ndarray:
        return self.setdefault(name, np.asarray(self._table[name])[self.rows])


class Histories:
    """Of a whole survey, or of the `women` at those rows of a `whole` one."""

    def __init__(
        self, survey: Survey, whole: "Histories | None" = None, women: np.ndarray | None = None
    ) -> None:
        self.survey = survey
        if whole is None or women is None:
            self.women = _Columns(survey.women, slice(None))
            self.births = _Columns(survey.births, slice(None))
            self.size = len(survey.women)
            self.mother = self.births["mother"].astype(np.intp)
            return
        # Births are in their mothers' order, so each woman's are one run of rows.
        first, listed = (each[women] for each in whole._runs)
        self.size = len(women)
        self.mother = np.repeat(np.arange(self.size), listed)  # her position within the group
        births = (first - np.cumsum(listed) + listed)[self.mother] + np.arange(len(self.mother))
        self.women, self.births = _Columns(whole.women, women), _Columns(whole.births, births)

    @cached_property
    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """The row of each woman's first listed birth, and how many she has listed."""
        listed = np.bincount(self.mother, minlength=self.size)
        return np.cumsum(listed) - listed, listed

    @cached_property
    def age(self) -> np.ndarray:
        """Each woman's age at interview, in months."""
        return self.women["interview"] - self.women["born"]

    @cached_property
    def of_age(self) -> np.ndarray:
        """Women aged 15–49 at interview."""
        return (self.age >= YOUNGEST) & (self.age < PAST_OLDEST)

    @cached_property
    def months_ago(self) -> np.ndarray:
        """For each birth; 0 in the month of interview."""
        return self.women["interview"][self.mother] - self.births["date"]

    @cached_property
    def parity(self) -> np.ndarray:
        """Children ever born to each woman."""
        self.survey.require("what rests on each woman's parity", PARITY)
        return self._runs[1]

    @cached_property
    def born_before(self) -> np.ndarray:
        """For each birth, its order less one."""
        return np.arange(len(self.mother)) - (np.cumsum(self.parity) - self.parity)[self.mother]

    def per_woman(self, births: np.ndarray) -> np.ndarray:
        """How many of the marked births each woman has."""
        return np.bincount(self.mother[births], minlength=self.size)


def split(survey: Survey, columns: list[pd.Series]) -> Iterator[tuple[tuple[str, ...], Histories]]:
    """Each combination of the columns' labels that some woman has, in the labels' order."""
    whole = Histories(survey)
    if not columns:
        yield (), whole
        return
    group = np.zeros(len(survey.women), dtype=np.intp)
    for column in columns:
        combined = group * (len(column.cat.categories) + 1) + column.cat.codes.to_numpy()
        group = pd.factorize(combined, sort=True)[0]
    groups = group.max() + 1
    if groups > MAX_GROUPS:
        raise FertlibError(
            f"Grouping by {', '.join(str(column.name) for column in columns)} makes {groups:,} "
            f"groups; the limit is {MAX_GROUPS:,}. Choose a column with fewer values."
        )
    order = np.argsort(group.astype(np.int16), kind="stable")  # by radix, in linear time
    for women in np.split(order, np.cumsum(np.bincount(group))[:-1]):
        labels = tuple(str(column.iloc[women[0]]) for column in columns)
        yield labels, Histories(survey, whole, women)
