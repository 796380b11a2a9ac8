"""Warnings reach the user when several files are read at once."""

import threading
import warnings

import pytest

import fertlib
from fertlib.errors import FertlibWarning, quietly, warn
from tests.estimates.cases import random_frame


def test_a_quiet_run_in_one_thread_hides_no_warning_of_another():
    inside, may_leave = threading.Event(), threading.Event()

    def trial():
        with quietly():
            inside.set()
            may_leave.wait(10)

    other = threading.Thread(target=trial)
    with pytest.warns(FertlibWarning) as given:
        other.start()
        inside.wait(10)
        warn("during")
        with quietly():  # the two overlap, and end in the order in which they began
            may_leave.set()
            other.join()
            warn("hidden")
        warn("after")
    assert [str(warning.message) for warning in given] == ["during", "after"]


def test_a_quiet_run_is_quiet_for_each_of_several_files(tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for seed, file in enumerate(files):
        random_frame(seed).to_csv(file, index=False)
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        with quietly():
            fertlib.tfr(files)
        assert not given
        fertlib.tfr(files)
        assert given
