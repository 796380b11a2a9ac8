"""The two sides of the large-file benchmark, each run as a process of its own.

python large_file.py fertlib FILE
python large_file.py pandas FILE MODEL_FILE
"""

import sys
from dataclasses import replace

import pandas as pd


def every_indicator(path: str) -> None:
    import fertlib
    from fertlib.errors import quietly
    from fertlib.estimates.catalogue import INDICATORS, indicator

    survey = fertlib.read_survey(path)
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
            table = indicator(name)(survey, by="region", **options.get(name, {}))
            assert table["se"].notna().mean() > 0.9, name


def read_with_pandas(path: str, model: str) -> None:
    with pd.read_stata(model, iterator=True) as reader:
        columns = list(reader.variable_labels())
    with pd.read_stata(path, columns=columns, convert_categoricals=False, chunksize=50_000) as file:
        pd.concat(file)


if __name__ == "__main__":
    {"fertlib": every_indicator, "pandas": read_with_pandas}[sys.argv[1]](*sys.argv[2:])
