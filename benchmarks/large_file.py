"""The work on a large file, run as a process of its own so that its memory can be measured.

    python large_file.py fertlib FILE            every indicator by region
    python large_file.py read FILE               reading alone
    python large_file.py contrast FILE           an indicator by region, and its contrast
    python large_file.py pandas FILE COLUMN...   the peer

The first three print the seconds that reading took. The third then prints, for each indicator,
the seconds of its levels and of its contrast.
"""

import sys
import time
from dataclasses import replace
from functools import partial

import pandas as pd

CONTRASTED = ("tfr", "unwanted", "unmet_need", "intervals")


def read(path: str):
    from fertlib import read_survey

    began = time.perf_counter()
    survey = read_survey(path)
    print(time.perf_counter() - began)
    return survey


def every_indicator(path: str) -> None:
    from fertlib.errors import quietly
    from fertlib.estimates.catalogue import INDICATORS, indicator

    survey = read(path)
    # The same women five years earlier stand in for the decomposition's first survey.
    dates = ["interview", "born", "first_union"]
    earlier = replace(
        survey,
        women=survey.women.assign(**{name: survey.women[name] - 60 for name in dates}),
        births=survey.births.assign(date=survey.births["date"] - 60),
    )
    options = {
        "decomposition": {"earlier": earlier},
        "excess-births": {"cbr": 30, "population": 1e6},
    }
    with quietly():
        for name in INDICATORS:
            if name == "births-and-exposure":
                continue  # its counts have no sampling errors
            table = indicator(name)(survey, by="region", **options.get(name, {}))
            assert table["se"].notna().mean() > 0.9, name


def contrasts(path: str) -> None:
    from measuring import best_of

    import fertlib
    from fertlib.errors import quietly

    survey = read(path)
    with quietly():
        for name in CONTRASTED:
            indicator = getattr(fertlib, name)
            levels = partial(indicator, survey, by="region")
            print(*best_of(3, levels, partial(fertlib.contrast, indicator, survey, "region")))


def read_with_pandas(path: str, *columns: str) -> None:
    options = {"columns": list(columns), "convert_categoricals": False, "chunksize": 50_000}
    with pd.read_stata(path, **options) as file:
        pd.concat(file)


if __name__ == "__main__":
    work = {
        "fertlib": every_indicator,
        "read": read,
        "contrast": contrasts,
        "pandas": read_with_pandas,
    }
    work[sys.argv[1]](*sys.argv[2:])
