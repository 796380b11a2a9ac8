"""The one record that every reader fills and every estimator reads."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fertlib.errors import MissingDataError, warn
from fertlib.survey import labelled
from fertlib.survey.doubts import NOT_ALL_WOMEN, PREMISES, Doubt
from fertlib.survey.labelled import Meaning
from fertlib.wording import escape

# Every answer is an int8 code. These two serve all of them.
NOT_ASKED = -1  # blank: she leaves the denominator
MISSING = -2  # asked, with no usable answer: she stays in it
NO, YES = 0, 1
NON_NUMERIC = 96  # an ideal such as "up to God" or "don't know"
MAX_IDEAL = 90
YOUNGEST, PAST_OLDEST = 15 * 12, 50 * 12  # months of age
LARGE_SAMPLE = 500  # in a smaller sample, a kind of woman may be absent by chance
_MANY_AGES = 150  # with so many different months of age, no five-year group is
IF_LACKING = "If the survey asked that, use its whole file, or name the columns with --map."


class Wanted(IntEnum):
    THEN = 1
    LATER = 2
    NO_MORE = 3


class Preference(IntEnum):
    MORE = 1
    NO_MORE = 2  # sterilized women too
    OTHER = 3  # undecided, infecund, never had sex


class Need(IntEnum):
    NONE = 0
    SPACING = 1
    LIMITING = 2


class _YesNo(IntEnum):
    NO = 0
    YES = 1


# How `Survey.labelled` shows each answer.
MEANINGS: dict[str, Meaning] = {
    **dict.fromkeys(("in_union", "using", "pregnant"), bool),
    "pregnancy_wanted": Wanted,
    "preference": Preference,
    "ideal": range(MAX_IDEAL + 1),
    "unmet_need": Need,
    # Most women skip these two, and seaborn cannot group by booleans that have gaps.
    **dict.fromkeys(("intends", "unexposed"), _YesNo),
    "alive": bool,
    "wanted": Wanted,
}


def _no_file(name: str) -> pd.Series:
    raise MissingDataError(f"This survey was not read from a file, so it has no column '{name}'.")


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """One survey's women and births. Dates are Gregorian century-month codes.

    A column that the file cannot fill is absent. Those marked * are always there.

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
        return name in self.women or name in self.births

    def require(self, purpose: str, *names: str) -> None:
        """Refuse, naming the file's own columns, unless the record holds all of `names`."""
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
        """What the file is and its design, such as `{"Women": "8,348, aged 15–49", …}`."""
        return _contents(self) | _design(self)

    def concerns(self) -> tuple[str, ...]:
        """What looks wrong in the data, in sentences, as `fertlib check` lists it."""
        from fertlib.survey import quality  # which imports this module

        return quality.concerns(self)

    def labelled(self, columns: str | Sequence[str] = ()) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The women and their births as frames for pandas and seaborn, with words for codes.

        `women` has `weight`, `stratum`, `cluster`, the groupings, `interview`, `born`, `age`,
        `age_group`, `first_union`, `age_at_first_union`, `children_ever_born`, `living_children`,
        `in_union`, `using`, `pregnant`, `pregnancy_wanted`, `preference`, `ideal`, `unmet_need`,
        `intends` and `unexposed`, as far as the file has them, and any of its further `columns`.

        `births` has `mother` (her label in `women`), her `weight` and groupings, `date`, `order`,
        `mother_age`, `months_ago`, `months_since_previous` (0 for a second twin), `alive`,
        `age_at_death` (months) and `wanted`.

        Dates are the first of their month. An answer that was not given is missing, as is an ideal
        that is not a number. Weight whatever you compute: the sample alone is not representative.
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


def january_of(year: int) -> int:
    """The century-month code of that year's January; January 1900 is 1."""
    return (year - 1900) * 12 + 1


def year_of(month: int) -> int:
    return 1900 + (month - 1) // 12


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
