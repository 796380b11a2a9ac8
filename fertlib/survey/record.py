"""The one record that every reader fills and every estimator reads."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fertlib.errors import MissingDataError, warn
from fertlib.survey import labelled, quality
from fertlib.survey.codes import (  # noqa: F401, since the record's users take its codes from here
    MAX_IDEAL,
    MEANINGS,
    MISSING,
    NO,
    NON_NUMERIC,
    NOT_ASKED,
    YES,
    Need,
    Preference,
    Wanted,
    january_of,
    year_of,
)
from fertlib.survey.doubts import NOT_ALL_WOMEN, PREMISES, Doubt
from fertlib.wording import escape

YOUNGEST, PAST_OLDEST = 15 * 12, 50 * 12  # months of age
LARGE_SAMPLE = 500  # in a smaller sample, a kind of woman may be absent by chance
_MANY_AGES = 150  # with so many different months of age, no five-year group is
IF_LACKING = "If the survey asked that, use its whole file, or name the columns with --map."


def _no_file(name: str) -> pd.Series:
    raise MissingDataError(f"This survey was not read from a file, so it has no column '{name}'.")


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """One survey's women and births. Dates are Gregorian century-month codes.

    You get one from `fertlib.read_survey`, `fertlib.read_surveys` or `fertlib.simulate`, and give
    it to any indicator. For your own work in pandas, use `labelled()`. It can be pickled: the copy
    opens the survey's file again only if you ask for a column that it does not hold.

    Attributes
    ----------
    name : str
        What results call it.
    women, births : DataFrame
        The record in codes, as the estimators read it. The Notes list their columns.
    column, variable : function
        Each takes the name of any column of the file, and gives a Series with a value for each
        woman. `column` gives groups, and `variable` keeps numbers as numbers.
    kind : str
        The programme and the format, such as "DHS individual recode, Stata".
    year : int
        The year of the median interview.
    ever_married, simulated : bool
        Whether only ever-married women were asked, and whether the women are invented.
    sources : dict
        For each column of the record, the file's column that it came from.
    notes : tuple of str
        What the reader chose or doubted, in sentences.
    unavailable : dict
        For each variable that the file holds but that cannot be used, the reason.
    doubts : tuple
        What may be wrong. Each has a `sentence`, and the `flag` that it puts on estimates.
    faults : tuple of str
        The impossible records that were left out.
    files : tuple of Path
        The files that it was read from.
    listed_since : array or None
        Where histories are cut short, the month from which all of each woman's births are listed.
    country, world_region : str
        As a list of surveys gives them. The default is empty.
    population, cbr : float or None
        People of all ages, and births per 1,000 people in a year, as a list of surveys gives
        them. The default is None.

    Notes
    -----
    A century-month code counts months, and January 1900 is 1. A column that the file cannot fill
    is absent. Those marked * are always there.

    `women`, indexed 0, 1, 2 …:

    - `interview`*, `born`* (int32), `weight`* (float64, any scale)
    - `stratum`*, `cluster`* (int32): numbered from 0 without gaps, in an order that does not
      depend on the file's row order; a cluster lies in one stratum
    - `first_union` (float64, NaN for none)
    - `in_union`, `pregnant`, `using`, `intends`, `unexposed` (`YES`, `NO`)
    - `pregnancy_wanted` (`Wanted`), `preference` (`Preference`), `unmet_need` (`Need`)
    - `ideal` (0 to `MAX_IDEAL`, or `NON_NUMERIC`)
    - in an ever-married sample, `all_women_factor` (float64, 1 where all have married) and those
      made for a grouping, such as `all_women_factor_residence`

    `births`, ordered by mother and then oldest first, twins in their birth order:

    - `mother`* (int32, her row in `women`), `date`* (int32)
    - `completed_months` (int32): the child's age from days of birth and interview, DHS's `b19`
    - `alive` (`YES`, `NO`), `wanted` (`Wanted`)
    - `age_at_death` (float32 months, NaN if alive or unknown; 6 is added where it was reported
      in whole years)

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000).survey
    >>> len(survey.women), survey.ever_married
    (2000, False)
    >>> survey.column("residence").cat.categories.tolist()
    ['urban', 'rural']
    """

    name: str
    women: pd.DataFrame
    births: pd.DataFrame
    # Any column of the file, read on demand, as an ordered categorical of distinct text labels.
    # It also takes `residence`, `region`, `education`, `wealth` and `woman_id`. The result's name
    # is that standard name where the column is one of these (`v025` gives `residence`).
    column: Callable[[str], pd.Series]
    kind: str = ""  # such as "DHS individual recode, Stata"
    ever_married: bool = False
    simulated: bool = False
    # For each record column, the file's column that filled it or, if absent, could have.
    sources: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # what the reader chose or doubted, in whole sentences
    files: tuple[Path, ...] = ()  # every file on disk that it was read from
    # Why a variable that the file holds cannot be used, or why a premise in `doubts` fails.
    unavailable: Mapping[str, str] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()  # each flags the estimates that it touches
    faults: tuple[str, ...] = ()  # the impossible records that were left out
    # Where histories are cut short, the month from which all of each woman's births are listed.
    listed_since: np.ndarray | None = None
    variable: Callable[[str], pd.Series] = _no_file  # like `column`, but numbers stay numbers
    # What only a list of surveys can say of each.
    country: str = ""
    world_region: str = ""
    population: float | None = None
    cbr: float | None = None

    @cached_property
    def year(self) -> int:
        """The year of the median interview."""
        return year_of(int(self.women["interview"].median()))

    @cached_property
    def mean_interview(self) -> float:
        """The weighted mean date of interview, as a century-month code."""
        return float(np.average(self.women["interview"], weights=self.women["weight"]))

    @cached_property
    def eligible_ages(self) -> tuple[int, int]:
        """In months, the youngest age that was eligible and the first that was not.

        A survey of women aged 15-54 gives `(180, 660)`. A few women outside the limits are ignored.
        """
        age = (self.women["interview"] - self.women["born"])[self.women["weight"] > 0].to_numpy()
        if len(age) < LARGE_SAMPLE and len(np.unique(age)) < _MANY_AGES:
            return YOUNGEST, PAST_OLDEST
        youngest, oldest = np.quantile(age, [0.002, 0.998]).astype(int).tolist()  # past any strays
        # Few of the youngest have married, so their absence tells only by whole age groups.
        youngest = int(age.min()) // 60 * 60 if self.ever_married else youngest // 12 * 12
        if len(age) < LARGE_SAMPLE:
            youngest = YOUNGEST if self.ever_married else int(age.min()) // 60 * 60
        # In the month of her 45th birthday, a woman may still be 44.
        return youngest, ((oldest - 1) // 60 + 1) * 60

    @property
    def age_limits(self) -> tuple[int, int]:
        """The same as `eligible_ages`, but ending at age 50 at the latest."""
        return self.eligible_ages[0], min(self.eligible_ages[1], PAST_OLDEST)

    @cached_property
    def oldest_age(self) -> int:
        """In years; 49 where the sample is too small to show that it stops before that."""
        age = (self.women["interview"] - self.women["born"]).to_numpy()
        return int(age.max()) // 12 if len(age) >= LARGE_SAMPLE else 49

    def has(self, name: str) -> bool:
        """Say whether the survey holds a variable in a form that can be used.

        Parameters
        ----------
        name : str
            fertlib's name for it, such as "ideal" or "wanted": a column of `women` or `births`.
            It is not the file's name, such as "v613", nor a grouping, such as "region".

        Returns
        -------
        bool
            False if the file lacks it, if nobody answered, or if its codes could not be read.

        Examples
        --------
        >>> import fertlib
        >>> survey = fertlib.simulate(women=2000).survey
        >>> survey.has("ideal"), survey.has("all_women_factor")
        (True, False)
        """
        return name in self.women or name in self.births

    def require(self, purpose: str, *names: str) -> None:
        """Stop with a clear message unless the survey holds all of some variables.

        Parameters
        ----------
        purpose : str
            What you want to compute. It ends the sentence "The survey cannot give …".
        *names : str
            The variables, as `has` takes them. "recent births" asks for birth histories that can
            be used, and "parity" for histories that are not cut short.

        Returns
        -------
        None
            If nothing is lacking.

        Raises
        ------
        MissingDataError
            The message names the file's own columns, or says why they cannot be used.

        Examples
        --------
        >>> import fertlib
        >>> survey = fertlib.simulate(women=2000).survey
        >>> survey.require("the mean ideal number", "ideal")
        >>> survey.require("rates for all women", "all_women_factor")  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        fertlib.errors.MissingDataError: ... cannot give rates for all women: it lacks awfactt ...
        """
        if reasons := dict.fromkeys(filter(None, map(self.unavailable.get, names))):
            raise MissingDataError(f"{self.name} cannot give {purpose}. {' '.join(reasons)}")
        lacking = [
            f"{self.sources[name]} ({name})" if self.sources.get(name, name) != name else name
            for name in names
            if not self.has(name) and name not in PREMISES
        ]
        if lacking:
            raise MissingDataError(
                f"{self.name} cannot give {purpose}: it lacks {', '.join(lacking)}. {IF_LACKING}"
            )

    def facts(self) -> dict[str, str]:
        """Say what the file is and how its sample was drawn, as `fertlib check` does.

        Returns
        -------
        dict of str
            A short text under each of "Format", "Interviews" (the first and last month), "Sample"
            (all women or ever-married), "Women" (their unweighted count and ages in years),
            "Births" (their unweighted count), "Weights", "Clusters" and "Strata".

        Examples
        --------
        >>> import fertlib
        >>> facts = fertlib.simulate(women=2000).survey.facts()
        >>> facts["Sample"], facts["Women"]
        ('all women', '2,000, aged 15–49')
        """
        return _contents(self) | _design(self)

    def concerns(self) -> tuple[str, ...]:
        """List what looks wrong in the data, as `fertlib check` does.

        It covers variables that cannot be used, doubts that flag estimates, heaped ages, displaced
        births, unlikely dates, and answers that are often missing or not a number.

        Returns
        -------
        tuple of str
            One text for each concern, or none if the checks see nothing. They name no woman's
            row, so they can go into a report.

        Examples
        --------
        >>> import fertlib
        >>> import pandas as pd
        >>> women = pd.DataFrame({"woman_id": [1], "interview": "2020-06", "born": "1990-03"})
        >>> births = pd.DataFrame({"woman_id": 1, "date": ["2015-05", "2015-09"]})
        >>> fertlib.read_survey(women, births=births).concerns()
        ("Births 1–6 months after the mother's previous one: 1. They are kept as dated.",)
        """
        return quality.concerns(self)

    def labelled(self, columns: str | Sequence[str] = ()) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The women and their births as frames for pandas and seaborn, with words for codes.

        Dates are the first day of their month. An answer that was not given is missing. A column
        that the file cannot fill is absent. Weight whatever you compute, as the sample alone is
        not representative. `fertlib.estimate` does that for you, and gives sampling errors.

        Parameters
        ----------
        columns : str or list of str, optional
            Further columns of the file to put in `women`, such as "v201". The default is none.

        Returns
        -------
        women : DataFrame
            A row for each woman, with these columns and the further `columns`.

            - `weight`, `stratum`, `cluster`: the design.
            - `residence`, `region`, `education`, `wealth`: the groupings.
            - `interview`, `born`, `first_union`: dates.
            - `age`, `age_at_first_union`: completed years. `age_group`: such as "20-24".
            - `children_ever_born`, `living_children`: counted from her birth history.
            - `in_union`, `using`, `pregnant`: True or False.
            - `pregnancy_wanted`: "then", "later" or "no more".
            - `preference`: "more", "no more" (the sterilized too) or "other".
            - `ideal`: her ideal number of children, missing where she gave no number.
            - `unmet_need`: "none", "spacing" or "limiting".
            - `intends` (to use a method), `unexposed` (she feels at no risk): "yes" or "no".
            - `all_women_factor`, and those made for a grouping: only in an ever-married sample.
        births : DataFrame
            A row for each birth, with its mother's `weight` and groupings, and these columns.

            - `mother`: her label in the index of `women`.
            - `date`, and `order` (1 for her first birth).
            - `mother_age`: her completed years at the birth.
            - `months_ago`: months before her interview.
            - `months_since_previous`: missing for a first birth, and 0 for a second twin.
            - `alive`: True or False. `age_at_death`: months, with 6 added if given in years.
            - `wanted`: the mother's answer, which is "then", "later" or "no more".
            - `wanted_by_mother`: False if she said "no more", and missing if she was not asked.
              Any other birth is True, even with no answer, as in the retrospective method.
            - `wanted_by_ideal`: False if her living children at its conception had reached her
              ideal number, and missing if she was not asked that. A non-numeric ideal gives True,
              and a missing one gives False.

        References
        ----------
        `wanted_by_ideal` follows the rule behind the wanted fertility rates of DHS reports.

        Examples
        --------
        >>> import fertlib
        >>> women, births = fertlib.simulate(women=2000).survey.labelled()
        >>> women["preference"].cat.categories.tolist()
        ['more', 'no more', 'other']
        >>> recent = births.query("months_ago < 30")
        >>> unwanted = recent.loc[~recent["wanted_by_ideal"], "weight"].sum()
        >>> print(round(100 * unwanted / recent["weight"].sum(), 1))
        13.3
        """
        for caution in dict.fromkeys(
            [*self.unavailable.values(), *(d.sentence for d in self.doubts if not d.told)]
        ):
            warn(f"{self.name}: {caution}")
        women = labelled.women(self, MEANINGS, columns)
        return women, labelled.births(self, MEANINGS, women)

    def _repr_html_(self) -> str:
        """Aggregates only, since a notebook is passed on with its outputs."""
        answers = [name for name in MEANINGS if self.has(name)]
        lines = self.facts() | {"Answers": ", ".join(answers) or "dates only"}
        if cautions := dict.fromkeys(doubt.flag for doubt in self.doubts):
            lines["Cautions"] = f"{'; '.join(cautions)} (the command fertlib check explains them)"
        cell = '<t{0} style="text-align:left">{1}</t{0}>'.format
        rows = (
            f"<tr>{cell('h', key)}{cell('d', escape(text))}</tr>" for key, text in lines.items()
        )
        return f"<p><strong>{escape(self.name)}</strong></p><table>{''.join(rows)}</table>"

    def __repr__(self) -> str:
        return f"<Survey {self.name}: {len(self.women):,} women, {len(self.births):,} births>"


def _contents(survey: Survey) -> dict[str, str]:
    women = survey.women
    age = (women["interview"] - women["born"]) // 12
    first, last = (_month(month) for month in (women["interview"].min(), women["interview"].max()))
    outside = int((~age.between(15, 49)).sum())
    return {
        "Format": survey.kind + (" (simulated data)" if survey.simulated else ""),
        "Interviews": first if first == last else f"{first} to {last}",
        "Sample": _sample(survey),
        "Women": f"{len(women):,}, aged {age.min()}–{age.max()}"
        + (f" ({outside:,} outside 15–49)" if outside else ""),
        "Births": f"{len(survey.births):,}",
    }


def _sample(survey: Survey) -> str:
    if survey.ever_married:
        factors = "with" if survey.has("all_women_factor") else "without"
        return f"ever-married women, {factors} all-women factors"
    if any(doubt.flag == NOT_ALL_WOMEN for doubt in survey.doubts):
        return "assumed to be of all women, which it does not seem to be"
    single = survey.has("first_union") and survey.women["first_union"].isna().any()
    return "all women" if single or "sample" in survey.sources else "all women (assumed)"


def _design(survey: Survey) -> dict[str, str]:
    women, source = survey.women, survey.sources.get
    relative = women["weight"] / women["weight"].mean()
    clusters_by_stratum = women.groupby("stratum")["cluster"].nunique()
    lone = int((clusters_by_stratum == 1).sum())
    spread = f"{relative.min():.2f} to {relative.max():.2f} times their mean"
    weights = f"{source('weight', 'weight')}, {spread}"
    clusters = f"{clusters_by_stratum.sum():,} ({source('cluster')})"
    strata = f"{len(clusters_by_stratum):,} ({source('stratum')})"
    if lone:
        strata += f", of which {lone:,} with a single cluster"
    return {
        "Weights": weights if women["weight"].nunique() > 1 else "all equal",
        "Clusters": clusters if source("cluster") else "none found: each woman counts as one",
        "Strata": strata if source("stratum") else "none found",
    }


def _month(code: int) -> str:
    return f"{calendar.month_name[(code - 1) % 12 + 1]} {year_of(code)}"
