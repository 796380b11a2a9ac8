"""Real countries' figures, which carry the papers' questions on to later years."""

from collections import Counter

import pandas as pd

from fertlib.errors import FertlibError, did_you_mean
from fertlib.resources import DATA

CREDIT = (
    "World Bank, World Development Indicators (wanted fertility from the Demographic and Health "
    "Surveys), CC BY 4.0. Six series, joined and cut to the years that have a wanted rate."
)


def countries(country: str | None = None) -> pd.DataFrame:
    """Give the World Bank's figures on fertility and contraception in 86 countries, 1985–2023.

    Do not take `tfr` less `wanted_tfr` for unwanted fertility. The first is a smoothed yearly
    series. The second comes from one survey, and covers the years before it.

    Parameters
    ----------
    country : str, default None
        A country's name or its three-letter code. None gives every country.

    Returns
    -------
    DataFrame
        One row for each `country` and `year` that has a wanted rate. The other columns are `iso3`,
        `region`, `tfr` and `wanted_tfr` (births per woman), `cpr` and `unmet_need` (percents of
        married women), `cbr` (births per 1,000 people) and `population` (people).
        `attrs["credit"]` holds the credit to give.

    References
    ----------
    World Bank, World Development Indicators, CC BY 4.0. Its wanted fertility comes from the
    Demographic and Health Surveys.

    Examples
    --------
    >>> import fertlib
    >>> fertlib.countries("Kenya").iso3.unique().tolist()
    ['KEN']
    """
    table = pd.read_csv(DATA / "countries.csv", encoding="utf-8")
    table.attrs["credit"] = CREDIT
    return table if country is None else table[table["iso3"] == _code(table, country)]


def _code(table: pd.DataFrame, country: str) -> str:
    codes = dict(zip(table["country"], table["iso3"], strict=True))
    # The Bank writes "Egypt, Arab Rep.". Two countries share "Congo", so that is left out.
    short = Counter(name.partition(",")[0] for name in codes)
    codes |= {stem: codes[name] for name in codes if short[stem := name.partition(",")[0]] == 1}
    known = {name.casefold(): code for name, code in codes.items()}
    known |= {code.casefold(): code for code in codes.values()}
    if (key := str(country).strip().casefold()) not in known:
        alike = [f"'{name}'" for name in codes if name.casefold().startswith(f"{key},")]
        nearest = f" Did you mean {' or '.join(alike)}?" if alike else did_you_mean(key, codes)
        raise FertlibError(
            f"The table has no country '{country}'.{nearest} Give one name; fertlib.countries() "
            "lists them all."
        )
    return known[key]
