"""Small DHS-shaped surveys that can be worked out on paper, and random ones for properties."""

import numpy as np
import pandas as pd

import fertlib

INTERVIEW = 1400  # August 2016
MORE, UNDECIDED, NO_MORE = 1, 2, 3


def child(ago, died_at=None, in_years=False, wanted=1):
    """Born `ago` months before the interview; `died_at` is in months."""
    b6 = None if died_at is None else 300 + died_at // 12 if in_years else 200 + died_at
    return {"ago": ago, "b5": int(died_at is None), "b6": b6, "b7": died_at, "m10": wanted}


def woman(age=360, births=(), weight=1, interview=INTERVIEW, **columns):
    """Aged `age` months, in union since 15, wanting more. `births` are oldest first."""
    row = {"v005": weight * 1e6, "v008": interview, "v011": interview - age, "v025": 1}
    row |= {"v509": interview - age + 180, "v502": 1, "v213": 0, "v313": 0}
    row |= {"v602": MORE, "v613": 9, "b3_01": None}
    for slot, birth in enumerate(reversed(births), start=1):
        birth = birth if isinstance(birth, dict) else child(birth)
        row[f"b3_{slot:02}"] = interview - birth["ago"]
        row |= {f"{name}_{slot:02}": birth[name] for name in ("b5", "b6", "b7")}
        if birth["ago"] < 60:
            row[f"m10_{slot}"] = birth["m10"]
    return row | columns


def frame(women):
    """One cluster each, in one stratum, unless the women say otherwise."""
    defaults = ({"caseid": f"w{i}", "v021": i + 1, "v022": 1} for i in range(len(women)))
    return pd.DataFrame([default | row for default, row in zip(defaults, women, strict=True)])


def survey(women, name="case"):
    return fertlib.read_survey(frame(women), name=name)


def of_every_age(**columns):
    """Seven childless women, each of whom spends the last 36 months within one age group."""
    return [woman(age=12 * age, **columns) for age in range(19, 50, 5)]


def random_frame(seed, women=600, interview=INTERVIEW):
    """Twelve clusters in four strata; the last stratum has one."""
    random, rows = np.random.RandomState(seed), []
    for _ in range(women):
        age, cluster = random.randint(180, 600), random.randint(12)
        agos = age - 200 - np.cumsum(random.randint(10, 70, size=random.randint(9)))
        births = [
            child(ago, died_at=min(ago, 9) if random.rand() < 0.1 else None, wanted=wanted)
            for ago, wanted in zip(agos, random.randint(1, 4, size=9), strict=False)
            if ago >= 0
        ]
        using, pregnant = random.rand() < 0.3, random.rand() < 0.1
        answers = {
            "v602": NO_MORE if random.rand() < len(births) / 6 else random.choice([1, 1, 2]),
            "v613": random.choice([2, 3, 4, 5, 96]),
            "v213": int(pregnant),
            "v225": random.randint(1, 4) if pregnant else None,
            "v313": 3 * using,
            "v626a": 3 if using else random.choice([1, 2, 7]),
            "v362": None if using else random.choice([2, 4, 5]),
            "v376": None if using else random.choice([11, 23]),
            "v502": int(random.rand() < 0.9) or 2,
        }
        design = {"v021": cluster + 1, "v022": 1 + np.searchsorted([3, 7, 10], cluster)}
        design |= {"v025": 1 + cluster % 2, "v106": random.randint(2)}
        rows.append(woman(age, births, 0.5 + random.rand(), interview, **answers, **design))
    return frame(rows)


def value(table, measure, column="estimate", **where):
    rows = table[table["measure"] == measure]
    for name, wanted in where.items():
        rows = rows[rows[name] == wanted]
    (found,) = rows[column]
    return found
