"""A small invented DHS individual recode, and the containers that it can be put in."""

import zipfile

import numpy as np
import pandas as pd

INTERVIEW = 1386  # June 2015
YES_NO = {0: "no", 1: "yes"}
LABELS = {
    "v024": {1: "North", 2: "Côte d'Or", 3: "East"},
    "v025": {1: "urban", 2: "rural"},
    "v106": {0: "no education", 1: "primary", 2: "secondary", 3: "higher"},
    "v213": {0: "no or unsure", 1: "yes"},
    "v225": {1: "then", 2: "later", 3: "not at all", 9: "missing"},
    "v313": {0: "no method", 1: "folkloric method", 2: "traditional method", 3: "modern method"},
    "v362": {2: "use later", 4: "unsure about use", 5: "does not intend", 9: "missing"},
    "v502": {0: "never married", 1: "currently married", 2: "formerly married"},
    "v602": {1: "have another", 2: "undecided", 3: "no more", 4: "sterilized", 9: "missing"},
    "v613": {96: "non-numeric response", 99: "missing"},
    "v626a": {1: "unmet need for spacing", 2: "unmet need for limiting", 7: "no unmet need"},
    "v3a08d": YES_NO,
    **{f"b5_{slot:02}": YES_NO for slot in (1, 2, 3)},
    **{f"b6_{slot:02}": {101: "days: 1", 301: "years: 1"} for slot in (1, 2, 3)},
    "m10_1": {1: "then", 2: "later", 3: "no more", 9: "missing"},
}


def recode(women=60, seed=1):
    """Codes, with NaN for blanks: 12 clusters in 4 strata, and up to three births each."""
    rng = np.random.default_rng(seed)
    row = np.arange(women)
    cluster, parity = row % 12 + 1, row % 4
    frame = {
        "caseid": [f"{c:9} {n:3} 2" for c, n in zip(cluster, row, strict=True)],
        "v000": "ZZ6",
        "v001": cluster,
        "v005": rng.integers(300_000, 2_000_000, 13)[cluster],
        "v008": INTERVIEW - row % 3,
        "v011": INTERVIEW - 180 - row * 415 // women - 3,
        "v021": cluster,
        "v022": (cluster - 1) // 3 + 1,
        "v024": (cluster - 1) // 4 + 1,
        "v025": cluster % 2 + 1,
        "v201": parity,
        "v509": np.where(parity > 0, INTERVIEW - 100, np.nan),
        "v613": rng.choice([0, 2, 3, 4, 96, 99], women),
    }
    for name in ("v106", "v213", "v313", "v502", "v602", "v626a"):
        frame[name] = rng.choice(list(LABELS[name]), women)
    for name in ("v225", "v362", "v3a08d"):
        frame[name] = rng.choice([*LABELS[name], np.nan], women)
    for slot in (1, 2, 3):
        born, dead = parity >= slot, (parity >= slot) & (rng.random(women) < 0.3)
        death = rng.integers(0, 3, women)
        frame[f"b3_{slot:02}"] = np.where(born, INTERVIEW - 25 * slot + row % 10, np.nan)
        frame[f"b5_{slot:02}"] = np.where(born, ~dead, np.nan)
        frame[f"b6_{slot:02}"] = np.where(dead, np.array([101, 205, 301])[death], np.nan)
        frame[f"b7_{slot:02}"] = np.where(dead, np.array([0, 5, 12])[death], np.nan)
    frame["m10_1"] = np.where(parity > 0, rng.choice([1, 2, 3, 9], women), np.nan)
    return pd.DataFrame(frame)


def rows(*women, **shared):
    """A recode of these women, each a dict of whichever columns matter, with a sound design."""
    usual = {"v000": "ZZ6", "v005": 1_000_000, "v008": INTERVIEW, "v011": 1000, "b3_01": np.nan}
    frame = pd.DataFrame([{**usual, **shared, **woman} for woman in women])
    return frame if "v021" in frame else frame.assign(v021=np.arange(len(frame)))


def with_labels(frame, labels=LABELS):
    """As an export that holds labels, and the code wherever there is none."""
    labelled = frame.copy()
    for name in labels.keys() & set(frame):
        labelled[name] = [
            None if np.isnan(code) else labels[name].get(code, f"{code:g}") for code in frame[name]
        ]
    return labelled


def write_stata(frame, path, labels=LABELS, **options):
    present = {name: dict(labels[name]) for name in frame if name in labels}
    frame.to_stata(path, write_index=False, value_labels=present, **options)
    return path


def write_spss(frame, path, labels=LABELS, **options):
    """With the names that DHS gives there, such as `B3$01`."""
    import pyreadstat

    names = {name: name.upper().replace("_", "$") for name in frame}
    present = {names[name]: labels[name] for name in frame if name in labels}
    frame = frame.astype({name: object for name in ("caseid", "v000") if name in frame})
    pyreadstat.write_sav(
        frame.rename(columns=names), str(path), variable_value_labels=present, **options
    )
    return path


def flat_files(frame, labels=LABELS):
    """The texts of the .DAT, .DCT and .DO, by their endings."""
    entries, columns, start = [], [], 1
    for name, column in frame.items():
        numeric = pd.api.types.is_numeric_dtype(column)
        texts = [("" if pd.isna(cell) else f"{cell:.0f}") if numeric else cell for cell in column]
        width = max(1, *map(len, texts))
        columns.append([text.rjust(width) for text in texts])
        entries.append(
            f"    {'long' if numeric else 'str'}  {name}  1:  {start}-{start + width - 1}"
        )
        start += width
    do_file = ["infix using ZZIR62FL.DCT", 'label variable v024 "Region"', "#delimit ;"]
    for name, codes in labels.items():
        listed = [f'    {code} "{label}"' for code, label in codes.items()]
        do_file += [f"label define {name.upper()}", *listed, ";"]
    do_file += ["#delimit cr", *(f"label values {name} {name.upper()}" for name in labels)]
    lines = {
        ".DAT": map("".join, zip(*columns, strict=True)),
        ".DCT": ['infix dictionary using "c:\\data\\ZZIR62FL.DAT" {', "1 lines", *entries, "}"],
        ".DO": do_file,
    }
    return {ending: "\r\n".join(text) + "\r\n" for ending, text in lines.items()}


def write_flat(files, folder):
    for ending, text in files.items():
        (folder / f"ZZIR62FL{ending}").write_bytes(text.encode("cp1252", "replace"))
    return folder / "ZZIR62FL.DAT"


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def assert_same_record(survey, expected, groupings=("residence", "education")):
    pd.testing.assert_frame_equal(survey.women, expected.women, rtol=1e-12)
    pd.testing.assert_frame_equal(survey.births, expected.births)
    assert survey.ever_married == expected.ever_married
    for name in groupings:
        pd.testing.assert_series_equal(survey.column(name), expected.column(name))
