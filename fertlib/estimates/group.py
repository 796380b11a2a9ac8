"""What a user's statistic is given: one group's women and births, and their weighted totals."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError
from fertlib.estimates.confidence import RATE, UNBOUNDED
from fertlib.estimates.domain import Domain
from fertlib.estimates.totals import WITHIN_A_COLUMN, Total, cases_of
from fertlib.survey.labelled import BIRTH, WOMAN

_JOIN = 'To mix the two, join them first: births.join(women[["age"]], on="mother").'


class Group:
    """One group of a survey's women, or all of them, as `fertlib.estimate` gives it to a function.

    `women` and `births` are plain DataFrames, with the columns of `Survey.labelled`. `mean` and
    `total` turn a column into a figure that is weighted and has a sampling error. They know which
    woman or birth a value belongs to by the index of its Series, so keep the frames' index.
    """

    def __init__(
        self, domain: Domain, women: pd.DataFrame, births: Callable[[], pd.DataFrame]
    ) -> None:
        self._domain, self._women, self._births = domain, women, births

    @cached_property
    def women(self) -> pd.DataFrame:
        """The group's women, one in each row, with the columns of `Survey.labelled`."""
        return self._women.copy(deep=False)

    @cached_property
    def births(self) -> pd.DataFrame:
        """Their births, one in each row. The column `mother` holds her label in `women`."""
        births, survey = self._births(), self._domain.survey
        # These labels are those of no other frame, so pandas cannot match them up by mistake.
        births.index += len(survey.women) + len(survey.births)
        return births

    def mean(self, values: Any, among: Any = None) -> Total:
        """The weighted mean of the values that are not missing, among the marked rows.

        The mean of True and False is a share, from 0 to 1. The weights are applied here, so do not
        apply them yourself. A comparison is never missing: `women.ideal > 4` is False where the
        ideal is blank. To leave those women out, give `among=women.ideal.notna()`.

        Parameters
        ----------
        values : Series
            Numbers, or True and False, from `group.women` or `group.births`. It may be sorted, or
            hold only some rows. An array is taken in the frame's order, with a warning.
        among : Series of True and False, optional
            The rows to use, from the same frame. A row that is missing or absent here is not used.
            The default is every row of `values`.

        Returns
        -------
        Total
            A number with its sampling error, in the unit of `values`. Arithmetic, NumPy's
            functions and `fertlib.equations` keep the error.

        References
        ----------
        It is the ratio of two weighted totals, as in Stata's `svy: mean` and R's `svymean`.

        Examples
        --------
        >>> import fertlib
        >>> survey = fertlib.simulate(women=2000).survey
        >>> def use(group):
        ...     women = group.women
        ...     return {"Wives using (%)": 100 * group.mean(women.using, among=women.in_union)}
        >>> fertlib.estimate(survey, use)[["measure", "estimate", "se"]].round(1)
                   measure  estimate   se
        0  Wives using (%)      43.8  1.5
        """
        values = self._series(values)
        if among is not None:
            among = self._series(among)
            marks = np.nan_to_num(_numbers(among))
            if _of_births(among) != _of_births(values) or not np.isin(marks, (0, 1)).all():
                raise FertlibError(
                    "`among` must be True or False for rows of the same frame as the values, as in "
                    f"group.mean(women.using, among=women.age >= 30). {_JOIN}"
                )
            same_rows = among.index.equals(values.index)  # after a join, labels may be repeated
            values = values[marks > 0 if same_rows else values.index.isin(among.index[marks > 0])]
        return self.total(values.dropna()) / self.total(values.notna())

    def total(self, values: Any) -> Total:
        """The weighted sum of a Series from `women` or `births`; True is 1, and missing is 0.

        Use it for a rate or a ratio, as one total over another. A total alone depends on the scale
        of the weights, which in most surveys is arbitrary, so it is flagged `weighted count`.

        Parameters
        ----------
        values : Series
            Numbers, or True and False, from `group.women` or `group.births`. It may be sorted, or
            hold only some rows. An array is taken in the frame's order, with a warning.

        Returns
        -------
        Total
            A number with its sampling error. A birth has its mother's weight.

        References
        ----------
        It is the Horvitz-Thompson total, as in Stata's `svy: total` and R's `svytotal`.

        Examples
        --------
        >>> import fertlib
        >>> survey = fertlib.simulate(women=2000).survey
        >>> def recent(group):
        ...     births = group.total(group.births.months_ago.between(1, 12))
        ...     return {"Births per woman": births / group.total(group.women.age.notna())}
        >>> fertlib.estimate(survey, recent)[["measure", "estimate", "se"]].round(2)
                    measure  estimate    se
        0  Births per woman      0.13  0.01
        """
        values, domain = self._series(values), self._domain
        of_births, numbers = _of_births(values), _numbers(values)
        place = (self.births if of_births else self.women).index.get_indexer(values.index)
        if (place < 0).any():
            raise FertlibError(
                "A Series has rows from outside this group. Take it from group.women or "
                f"group.births inside the function. {_JOIN}"
            )
        missing = np.isnan(numbers)
        numbers = np.where(missing, 0, numbers)
        woman = domain.histories.mother[place] if of_births else place
        totals = domain.total(woman, amount=numbers)[:, 0]
        place, included = place + of_births * domain.histories.size, domain.included[woman]
        return Total(
            np.append(totals, 2 * totals[0]),
            domain,
            cases_of(place[(numbers != 0) & included]),
            cases_of(place[missing & included]),
            RATE if (numbers >= 0).all() else UNBOUNDED,
            per_case=bool(((numbers == 0) | (numbers == 1)).all()),
        )

    def _series(self, values: Any) -> pd.Series:
        """The values, under an index that says whose they are."""
        # Only a frame that the function has asked for can be where they came from.
        frames = [vars(self)[name] for name in ("women", "births") if name in vars(self)]
        if isinstance(values, np.ndarray | list | pd.api.extensions.ExtensionArray):
            fitting = [frame.index for frame in frames if np.shape(values) == frame.index.shape]
            if len(fitting) != 1:
                raise FertlibError(
                    f"It cannot be told whose these {len(values):,} values with no index are. "
                    "Give a Series, as in pd.Series(np.where(wives.using, 1, 0), wives.index)."
                )
            self._domain.remarks.warn(
                "An array, as np.where and .values give, has no index, so it is taken in the order "
                "of group.women or group.births. If you sorted or merged the rows, the result is "
                "wrong. Give a Series instead, as in pd.Series(array, index=frame.index)"
            )
            return pd.Series(values, fitting[0])
        if not isinstance(values, pd.Series):
            raise FertlibError(
                "group.mean and group.total take a Series with a value for each woman or birth, "
                f"such as group.women.age >= 30, not one {type(values).__name__}. For everyone, "
                "give group.women.age.notna()."
            )
        if values.index.name not in (WOMAN, BIRTH, "mother"):  # as after births.groupby("mother")
            raise FertlibError(
                "A Series does not have the index of group.women or group.births, so it cannot be "
                "told whose its values are. reset_index and merge lose that index; join and map "
                f"keep it. {_JOIN}"
            )
        if not frames:
            self._domain.remarks.warn(
                "The function takes a Series from outside its group, which is wrong if that is of "
                "another survey. Begin it with women = group.women"
            )
        return values


def _of_births(values: pd.Series) -> bool:
    return values.index.name == BIRTH


def _numbers(column: pd.Series) -> np.ndarray:
    if column.dtype == object:
        if any(isinstance(cell, Total) for cell in column):
            raise FertlibError(WITHIN_A_COLUMN)
        column = column.convert_dtypes()
    if column.dtype.kind not in "biuf" and column.notna().any():
        name = column.name if isinstance(column.name, str) else "column"
        # A category's name, and never a respondent's own date or text.
        label = str(column.cat.categories[0]) if column.dtype == "category" else "…"
        raise FertlibError(
            f"A mean or total is of numbers or True and False, but {name} holds labels or dates. "
            f"Compare it with one, as in women.{name} == {label!r}."
        )
    return column.to_numpy() if column.dtype == bool else column.to_numpy(float, na_value=np.nan)
