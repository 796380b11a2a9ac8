"""A survey that was pickled or copied still gives the further columns of its file."""

import copy
import os
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import fertlib
from fertlib import FertlibError, read_survey
from tests.survey.builders import (
    assert_same_record,
    flat_files,
    recode,
    write_flat,
    write_spss,
    write_stata,
    write_zip,
)

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.FertlibWarning")]
RELIGIONS = {"v130": {1: "first", 2: "second"}}


def table(shift=0):
    return recode().assign(v130=lambda women: (women.index + shift) % 2 + 1)


def written(write, name):
    return lambda folder: (write(table(), folder / name), folder / name)[1]


def zipped(folder):
    content = write_stata(table(), folder / "women.dta", RELIGIONS).read_bytes()
    return write_zip(folder / "women.zip", {"ZZIR62FL.DTA": content})


SOURCES = {
    "DataFrame": lambda folder: table(),
    "Stata": lambda folder: write_stata(table(), folder / "women.dta", RELIGIONS),
    "SPSS": lambda folder: write_spss(table(), folder / "women.sav", RELIGIONS),
    "flat": lambda folder: write_flat(flat_files(table(), RELIGIONS), folder),
    "CSV": written(pd.DataFrame.to_csv, "women.csv"),
    "Excel": written(pd.DataFrame.to_excel, "women.xlsx"),
    "Parquet": written(pd.DataFrame.to_parquet, "women.parquet"),
    "zip": zipped,
}


def pickled(survey):
    return pickle.loads(pickle.dumps(survey))


@pytest.mark.parametrize("again", [pickled, copy.deepcopy, lambda one: pickled(pickled(one))])
@pytest.mark.parametrize("kind", SOURCES)
def test_a_copy_gives_a_column_that_was_never_read(tmp_path, kind, again):
    survey = read_survey(SOURCES[kind](tmp_path), mapping={"education": "v106: 0=no; else=some"})
    other = again(survey)
    labelled = kind in ("Stata", "SPSS", "flat", "zip")
    assert list(other.column("v130")) == (["first", "second"] if labelled else ["1", "2"]) * 30
    assert_same_record(other, survey)


def test_each_survey_of_a_stack_keeps_its_own_rows(tmp_path):
    both = pd.concat([table(), table(shift=1).assign(v000="YY6").head(40)])
    first, second = pickled(read_survey(write_stata(both, tmp_path / "both.dta")))
    assert (list(first.variable("v130")), list(second.variable("v130"))) == (
        [2, 1] * 20,
        [1, 2] * 30,
    )


def test_a_simulated_survey_gives_the_same_estimates():
    survey = fertlib.simulate(women=500).survey
    expected = fertlib.tfr(survey, by="v502")
    pd.testing.assert_frame_equal(fertlib.tfr(pickled(survey), by="v502"), expected)


@pytest.mark.parametrize("change", ["replaced", "removed", "relabelled"])
def test_a_file_that_has_changed_gives_no_column_but_the_groupings_remain(tmp_path, change):
    path = write_flat(flat_files(table()), tmp_path)
    survey = read_survey(path)
    stored = pickle.dumps(survey)
    if change == "replaced":
        write_flat({".DAT": flat_files(table(shift=1))[".DAT"]}, tmp_path)
        os.utime(path, (0, 0))  # as the clock may be too coarse to tell two quick writes apart
    elif change == "removed":
        path.unlink()
    else:
        write_flat({".DO": flat_files(table(), RELIGIONS)[".DO"]}, tmp_path)
    other = pickle.loads(stored)
    with pytest.raises(FertlibError, match=r"ZZIR62FL\.D\w+ has changed or moved"):
        other.column("v130")
    assert set(other.labelled()[0]["region"]) == {"North", "Côte d'Or", "East"}


def test_another_process_in_another_folder_finds_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    survey = read_survey(zipped(tmp_path).name)
    code = "import pickle, sys; print(*pickle.load(sys.stdin.buffer).column('v130')[:3])"
    shown = subprocess.check_output(
        [sys.executable, "-c", code], input=pickle.dumps(survey), cwd=tmp_path.parent
    )
    assert shown.split() == [b"first", b"second", b"first"]
