"""The options for sampling errors that every indicator takes: their names, defaults and help."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields
from functools import wraps
from textwrap import fill, indent
from typing import Any, ParamSpec, TypedDict

import numpy as np
import pandas as pd

from fertlib.estimates.options import one_of, whole_number
from fertlib.limits import MAX_REPLICATES
from fertlib.signatures import plain_signature

P = ParamSpec("P")

VARIANCES = ("jackknife", "linearized", "dhs", "bootstrap", "none")
INTERVALS = ("normal", "bounded")


def _option(default: object, meaning: str) -> Any:
    return field(default=default, metadata={"help": meaning})


@dataclass
class Sampling:
    variance: str | None = _option(
        None,
        "How sampling errors are computed: jackknife, linearized (as in Stata's svy and R's "
        "survey), dhs (as in DHS reports), bootstrap or none. The default is the jackknife, and "
        "the bootstrap for figures that are not smooth, such as medians.",
    )
    replicates: int = _option(500, "The number of replicates that the bootstrap draws.")
    seed: int = _option(1, "The seed of the bootstrap's draws.")
    interval: str | None = _option(
        None,
        "The kind of confidence interval: normal (1.96 errors on either side) or bounded (within "
        "the figure's natural limits). The default is normal, and bounded where that would pass a "
        "limit or rests on few events or clusters.",
    )

    def __post_init__(self) -> None:
        if self.variance is not None:
            self.variance = one_of("variance", self.variance, VARIANCES)
        if self.interval is not None:
            self.interval = one_of("interval", self.interval, INTERVALS)
        self.replicates = whole_number("replicates", self.replicates, 2, MAX_REPLICATES)
        self.seed = whole_number("seed", self.seed, 0, 2**32 - 1)


class SamplingOptions(TypedDict, total=False):
    """`Sampling`'s fields in the form from which editors complete `**sampling`."""

    variance: str | None
    replicates: int
    seed: int
    interval: str | None


def with_sampling_options(indicator: Callable[P, pd.DataFrame]) -> Callable[P, pd.DataFrame]:
    """Spell out `**sampling` in the signature and help, and refuse any other keyword.

    The table's `attrs["options"]` gets the settings that were used, so that a sentence about the
    table can take them from there.
    """
    own = inspect.signature(indicator)
    *named, _ = own.parameters.values()
    options = inspect.signature(Sampling).parameters.values()
    parameters = named + [option.replace(kind=option.KEYWORD_ONLY) for option in options]
    signature = own.replace(parameters=parameters)

    @wraps(indicator)
    def checked(*args: P.args, **keywords: P.kwargs) -> pd.DataFrame:
        for name in keywords.keys() - signature.parameters.keys():
            raise TypeError(f"{indicator.__name__}() got an unexpected keyword argument {name!r}")
        table = indicator(*args, **keywords)
        used = {each.name: each.default for each in parameters if each.kind == each.KEYWORD_ONLY}
        used |= {name: keywords[name] for name in used.keys() & keywords.keys()}
        table.attrs["options"] = _plain(used) | table.attrs.get("options", {})
        return table

    entries = "".join(map(_entry, fields(Sampling)))
    before, heading, after = (inspect.getdoc(indicator) or "").partition("\nReturns\n---")
    checked.__doc__ = f"{before}{entries}{heading}{after}"
    checked.__signature__ = signature  # type: ignore[attr-defined]
    return plain_signature(checked)


def _entry(option: Field) -> str:
    default = "optional" if option.default is None else f"default {option.default}"
    meaning = indent(fill(option.metadata["help"], 88), "    ")
    return f"{option.name} : {'int' if option.type is int else 'str'}, {default}\n{meaning}\n"


def _plain(value: Any) -> Any:
    """As JSON would hold it. A survey or a file goes by its name."""
    if isinstance(value, Mapping | pd.Series):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return list(map(_plain, value))
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or isinstance(value, str | int | float):
        return value
    return str(getattr(value, "name", type(value).__name__))
