import time
from hashlib import sha256

import pandas as pd
import pytest

import fertlib
from fertlib.simulation import saving
from fertlib.simulation.saving import WRITERS
from tests.simulation.builders import wave

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("suffix", WRITERS)
def test_each_format_reads_back_as_the_survey_in_memory(cli, tmp_path, suffix):
    path = tmp_path / "مسح 1" / f"survey{suffix.upper()}"
    assert cli("simulate", "-o", path, "--women", 500, "--scenario", "egypt-1991").code == 0
    read, made = fertlib.read_survey(path), wave("egypt-1991", women=500).survey
    assert read.simulated and read.ever_married
    pd.testing.assert_frame_equal(read.women, made.women)
    pd.testing.assert_frame_equal(read.births, made.births)
    for group in ("region", "residence", "education", "wealth"):
        assert read.column(group).tolist() == made.column(group).tolist()


def test_the_same_inputs_give_the_same_bytes(cli, tmp_path):
    for folder in ("a", "b"):
        for suffix in WRITERS:
            cli("simulate", "-o", tmp_path / folder / f"s{suffix}", "--women", 100)
        time.sleep(1.1 * (folder == "a"))  # so that a clock in a header would show
    first, second = ({f.name: f.read_bytes() for f in (tmp_path / d).iterdir()} for d in "ab")
    assert len(first) == len(WRITERS) + 1
    assert first == second


RELEASE_1_0 = {
    "mid-transition": "1cbe4082d1355644",
    "textbook": "620bec128e5b530f",
    "pre-transition": "8f7b8dbdfc816d08",
    "late-transition": "2f43a7cb1f46dabb",
    "egypt-1980": "5f37933351a9e1ea",
    "egypt-1991": "58054ffe35af2c36",
}


@pytest.mark.parametrize("scenario", RELEASE_1_0)
def test_released_scenarios_give_the_surveys_and_truth_files_of_release_1_0(
    cli, tmp_path, scenario
):
    flags = "--women", 300, "--seed", 7, "--design", "panel", "--scenario", scenario
    cli("simulate", "-o", tmp_path / "s.csv", *flags)
    written = b"".join(path.read_bytes() for path in sorted(tmp_path.iterdir()))
    assert sha256(written).hexdigest()[:16] == RELEASE_1_0[scenario]


def test_each_round_goes_to_a_file_of_its_own(cli, tmp_path):
    cli("simulate", "-o", tmp_path / "s.csv", "--women", 200, "--rounds", 3, "--gap-months", 60)
    names = ["s_earlier_2.csv", "s_earlier.csv", "s.csv"]
    assert [fertlib.read_survey(tmp_path / name).year for name in names] == [2010, 2015, 2020]
    assert "rounds=3" in pd.read_csv(tmp_path / "s_truth.csv")["simulated_with"][0]


def test_the_truth_file_says_how_it_was_made(cli, tmp_path):
    flags = "--women", 300, "--seed", 7, "--design", "panel", "--calls-wanted", 0.9
    result = cli("simulate", "-o", tmp_path / "s.dta", *flags)
    assert "a simulated survey of 300 women" in result.out
    assert {f.name for f in tmp_path.iterdir()} == {"s.dta", "s_earlier.dta", "s_truth.csv"}
    truth = pd.read_csv(tmp_path / "s_truth.csv")
    assert set(truth["format_version"]) == {1}
    made = "scenario=mid-transition women=300 seed=7 design=panel calls_wanted=0.9"
    assert set(truth["simulated_with"]) == {made}
    expected = fertlib.simulate(women=300, seed=7, design="panel").truth
    assert truth["truth"].tolist() == pytest.approx(expected["truth"].tolist(), nan_ok=True)


@pytest.mark.parametrize("blocked", ["s.dta", "s_truth.csv"])
def test_a_place_that_cannot_be_written_leaves_no_other_file(cli, tmp_path, blocked):
    (tmp_path / blocked).mkdir()
    result = cli("simulate", "-o", tmp_path / "s.dta", "--women", 100)
    assert result.code == 2 and blocked in result.err
    assert [f.name for f in tmp_path.iterdir()] == [blocked]


def test_a_full_disk_keeps_the_old_files(cli, tmp_path, monkeypatch):
    def fill_the_disk(table, path):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    cli("simulate", "-o", tmp_path / "s.csv", "--women", 100)
    before = {f: f.read_bytes() for f in tmp_path.iterdir()}
    monkeypatch.setitem(saving.WRITERS, ".csv", fill_the_disk)
    result = cli("simulate", "-o", tmp_path / "s.csv", "--women", 200)
    assert result.code == 2 and "No space left" in result.err
    assert {f: f.read_bytes() for f in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("words", "message"),
    [(["-o", "s.xls"], ".dta, .sav"), ([], "-o"), (["-o", "s.dta", "--twins", "2"], "twins")],
)
def test_bad_input_is_refused(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    result = cli("simulate", *words)
    assert result.code == 2 and message in result.err
    assert not list(tmp_path.iterdir())
