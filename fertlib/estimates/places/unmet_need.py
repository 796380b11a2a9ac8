"""Westoff and Bankole (1995) for a table of countries: demand and fertility under each model."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from fertlib.equations import unmet_need as equations
from fertlib.equations.unmet_need import (
    LIMITING_FACTOR,
    MODELS,
    REPLACEMENT,
    SLOPE,
    SPACING_FACTOR,
    Model,
    NeedByIntention,
)
from fertlib.estimates.flags import SEPARATOR
from fertlib.estimates.indicators.unmet_need import beyond_paper, near_replacement, own_models
from fertlib.estimates.measures import CHANGE, declare
from fertlib.estimates.options import number
from fertlib.estimates.places import places
from fertlib.io import Column, Input
from fertlib.wording import listed

_PURPOSES = ("spacing", "limiting")
_PARTS = ("intending", "unexposed")
COLUMNS = (
    places.TFR,
    Column("cpr", "percent", required=False, aliases=places.USE_HEADINGS),
    *(
        Column(purpose, "percent", required=False, aliases=(f"unmet need for {purpose}",))
        for purpose in _PURPOSES
    ),
    *(
        Column(f"{purpose}_{part}", "percent", required=False, often_small=True)
        for part in _PARTS
        for purpose in _PURPOSES
    ),
)
_ROUNDING = 0.15  # of three figures given to one decimal


def read(source: Input, encoding: str | None = None) -> pd.DataFrame:
    """Each row needs `tfr`, `cpr`, `spacing` and `limiting`; need by intention is optional."""
    typed = places.read_places(source, COLUMNS, encoding)
    for name in (*_PURPOSES, "cpr"):
        places.require(typed, typed[name].isna(), f"{name} (a percent of married women)")
    places.refuse(
        typed,
        typed[["cpr", *_PURPOSES]].sum(axis="columns") > 100 + _ROUNDING,
        "has use and unmet need that sum to over 100. Give each as a percent of married women",
    )
    for purpose in _PURPOSES:
        parts = typed[[f"{purpose}_{part}" for part in _PARTS]].sum(axis="columns")
        places.refuse(
            typed,
            parts > typed[purpose] + _ROUNDING,
            f"has {purpose}_intending and {purpose}_unexposed that sum to more than {purpose}. "
            "Give them as percents of all married women, not of those in need",
        )
    return typed


def current(typed: pd.DataFrame) -> pd.DataFrame:
    """Use, need and the TFR as they are, in the rows that `fertlib.unmet_need` gives them."""
    table = places.tidy(typed.rename(columns={"tfr": "current_tfr"}))
    table.insert(typed.index.nlevels, "model", None)
    return declare(table, "", ("model",))


def changes(typed: pd.DataFrame) -> pd.DataFrame:
    """The change in the TFR, in use and in need between each place's years."""
    before, after = places.successive(typed[["tfr", "cpr", *_PURPOSES]])
    return declare(places.tidy(after - before), "", ("period",), kind=CHANGE)


def analyse(
    typed: pd.DataFrame,
    models: Mapping[str, Sequence[float]] | None = None,
    *,
    slope: float = SLOPE,
    spacing_factor: float = SPACING_FACTOR,
    limiting_factor: float = LIMITING_FACTOR,
    replacement: float = REPLACEMENT,
) -> pd.DataFrame:
    """The rows of `fertlib.unmet_need`, for each model that the columns allow."""
    factors = (
        number("spacing_factor", spacing_factor, 0, 1),
        number("limiting_factor", limiting_factor, 0, 1),
    )
    demands: dict[int | str, pd.Series] = {}
    for name, model in [*MODELS.items(), *own_models(models or {}).items()]:
        needs = [_need(typed, purpose, model) for purpose in _PURPOSES]
        demand = equations.demand(typed["cpr"], *equations.adopters(model, *needs), *factors)
        parts = listed(f"{why}_{part}" for part in _parts_needed(model) for why in _PURPOSES)
        places.doubt(typed, demand.isna(), f"There is no Model {name} without {parts}")
        if demand.notna().any():
            demands[name] = demand
    return with_effects(typed, demands, slope, replacement)


def with_effects(
    typed: pd.DataFrame, demands: Mapping[int | str, pd.Series], slope: float, replacement: float
) -> pd.DataFrame:
    """`current`, with the demand under each model and what it would do to fertility."""
    number("slope (the fall in TFR for each point of use)", slope, 0, 1)
    number("replacement", replacement, 0, 10)
    tables, tfr = [current(typed)], typed["tfr"]
    for name, demand in demands.items():
        implied = equations.implied_tfr(tfr, typed["cpr"], demand, slope)
        effects = {
            "tfr": implied,
            "reduction": equations.reduction(tfr, implied),
            "distance_to_replacement": equations.distance_to_replacement(tfr, implied, replacement),
        }
        measures = pd.DataFrame({"demand": demand, **effects})
        table = places.tidy(measures, dict.fromkeys(effects, implied < 0))
        cautions = _cautions(measures, tfr, replacement)
        marks = zip(table["flag"], cautions, strict=True)
        table["flag"] = [SEPARATOR.join(filter(None, (flag, *more))) for flag, more in marks]
        tables.append(table.assign(model=pd.Series(name, index=table.index, dtype=object)))
    return declare(pd.concat(tables, ignore_index=True), "", ("model",))


def _cautions(measures: pd.DataFrame, tfrs: pd.Series, replacement: float) -> Iterator[list[str]]:
    """The flags that a survey would get, for each place and then each measure."""
    for (demand, implied, fall, _), tfr in zip(measures.to_numpy(), tfrs, strict=True):
        beyond = beyond_paper(demand=demand, tfr=implied, reduction=fall)
        near = near_replacement(tfr, replacement)
        yield from ([beyond_paper(demand=demand)], [beyond], [beyond], [beyond, near])


def _parts_needed(model: Model) -> list[str]:
    """Those whose women the model treats unlike the rest."""
    return np.compress([len(set(model)) > 1, model.exposed != model.unexposed], _PARTS).tolist()


def _need(typed: pd.DataFrame, purpose: str, model: Model) -> NeedByIntention:
    needed = _parts_needed(model)
    intending, unexposed = (typed[f"{purpose}_{part}"] if part in needed else 0 for part in _PARTS)
    return NeedByIntention(intending, typed[purpose] - intending - unexposed, unexposed)
