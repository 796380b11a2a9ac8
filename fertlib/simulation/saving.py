"""Writing simulated surveys and their truth. The same inputs give the same bytes."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import pandas as pd

from fertlib.errors import FertlibError
from fertlib.simulation.codebook import COLUMN_LABELS, VALUE_LABELS, stem
from fertlib.simulation.recode import with_group_labels
from fertlib.simulation.waves import Wave
from fertlib.writing import csv_text, replacing

TRUTH_FORMAT = 1
_TITLE = "Simulated by fertlib: no real women, no real country"
_SPSS_STAMP_AT, _SPSS_STAMP = 92, b"01 Jan 0000:00:00"  # the header's date and time


def save(waves: tuple[Wave, ...], settings: Mapping[str, object], path: Path) -> list[Path]:
    """Write the survey, any earlier ones and the truth, all or none. Gives their paths."""
    write = WRITERS[path.suffix.lower()]
    endings = ["", "_earlier", *(f"_earlier_{back}" for back in range(2, len(waves)))]
    surveys = [path.with_stem(path.stem + ending) for ending in endings[: len(waves)]]
    truth = path.with_name(f"{path.stem}_truth.csv")
    with ExitStack() as pending:
        scratch = {target: pending.enter_context(replacing(target)) for target in [truth, *surveys]}
        for target in scratch:
            _refuse_if_locked(target)
        for wave, target in zip(waves, surveys, strict=True):
            write(wave.table, scratch[target])
        scratch[truth].write_bytes(csv_text(_truth_table(waves[0], settings)).encode("utf-8"))
    return [*surveys, truth]


def _refuse_if_locked(path: Path) -> None:
    """Find out before anything is replaced, since several files cannot be swapped in one step."""
    try:
        if path.exists():
            path.open("ab").close()
    except OSError as error:
        raise FertlibError(
            f"Cannot replace {path}: {error.strerror}. "
            "Close it if it is open in another program, or choose another name."
        ) from error


def _truth_table(wave: Wave, settings: Mapping[str, object]) -> pd.DataFrame:
    table = wave.truth()
    table.insert(0, "format_version", TRUTH_FORMAT)
    table["simulated_with"] = " ".join(f"{name}={value}" for name, value in settings.items())
    return table


def _column_labels(table: pd.DataFrame) -> dict:
    return {name: COLUMN_LABELS[stem(name)] for name in table.columns}


def _value_labels(table: pd.DataFrame) -> dict:
    return {name: VALUE_LABELS[stem(name)] for name in table.columns if stem(name) in VALUE_LABELS}


def _write_stata(table: pd.DataFrame, path: Path) -> None:
    table.to_stata(
        path,
        write_index=False,
        byteorder="little",
        time_stamp=datetime(2000, 1, 1),
        data_label=_TITLE,
        variable_labels=_column_labels(table),
        value_labels=_value_labels(table),
    )


def _write_spss(table: pd.DataFrame, path: Path) -> None:
    import pyreadstat

    numeric = table.select_dtypes("number").columns
    path.touch()  # pyreadstat would report a place that cannot be written in its own way
    pyreadstat.write_sav(
        table.astype(dict.fromkeys(numeric, float)),
        str(path),
        file_label=_TITLE,
        column_labels=_column_labels(table),
        variable_value_labels=_value_labels(table),
        variable_format=dict.fromkeys(numeric, "F8.0"),
        row_compress=True,
    )
    with path.open("r+b") as file:
        file.seek(_SPSS_STAMP_AT)
        file.write(_SPSS_STAMP)


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    with_group_labels(table).to_csv(path, index=False, lineterminator="\n", encoding="utf-8")


def _write_parquet(table: pd.DataFrame, path: Path) -> None:
    with_group_labels(table).to_parquet(path, index=False)


WRITERS: dict[str, Callable[[pd.DataFrame, Path], None]] = {
    ".dta": _write_stata,
    ".sav": _write_spss,
    ".csv": _write_csv,
    ".parquet": _write_parquet,
}
