"""Time fertlib beside its peers, and print the table in docs/validation.md.

    python benchmarks/run.py ZZIR62FL.DTA [--only start tfr large report] [--slow-peers]

The R peers are used where they are installed. The large file needs 3.3 GB of scratch space.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tiling import write_tiled

import fertlib
from fertlib.errors import quietly

HERE = Path(__file__).parent
INDIA_COPIES, INDIA_COLUMNS = 87, 4275


class Result(NamedTuple):
    work: str
    ours: str
    peer: str
    ratio: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: ": met", False: ": MISSED", None: ""}[self.met]
        return f"| {' | '.join(self[:5])}{verdict} |"


def tfr(model: Path, scratch: Path, slow_peers: bool) -> Iterator[Result]:
    tenfold = scratch / "tenfold.dta"
    write_tiled(model, tenfold, copies=10)
    own = []
    for work, path, target in (("model file", model, 30), ("10× the model file", tenfold, 100)):
        survey = fertlib.read_survey(path)
        with quietly():
            # Both peers drop clusters from one stratum, which is fertlib's `dhs`.
            seconds = min(timeit.repeat(lambda s=survey: fertlib.tfr(s, variance="dhs"), number=1))
            ours = fertlib.tfr(survey, variance="dhs").iloc[0]
        own.append(seconds)
        work = f"TFR with jackknife, {work}"
        for peer, runs in (("demogsurv", 3), ("DHS.rates", 1)):
            if peer == "DHS.rates" and path == tenfold and not slow_peers:
                yield Result(work, _time(seconds), f"{peer}: not run without --slow-peers", "")
            elif found := _r_peer(peer, path, runs):
                # DHS.rates prints three decimals.
                assert abs(found[1] - ours["estimate"]) + abs(found[2] - ours["se"]) < 1e-3, found
                ratio = found[0] / seconds
                goal = (f"{target}×", ratio >= target) if peer == "demogsurv" else ()
                theirs = f"{peer}, {_time(found[0])}"
                yield Result(work, _time(seconds), theirs, f"{ratio:,.0f}× faster", *goal)
            else:
                yield Result(work, _time(seconds), f"{peer}: not installed", "")
    growth = own[1] / own[0]
    itself = f"itself at 1×, {_time(own[0])}"
    yield Result(work, _time(own[1]), itself, f"{growth:.1f}× as long", "12× at most", growth <= 12)


def large(model: Path, scratch: Path, _: bool) -> Iterator[Result]:
    path = scratch / "large.dta"
    write_tiled(model, path, INDIA_COPIES, INDIA_COLUMNS)
    script = [sys.executable, HERE / "large_file.py"]
    peer_seconds, peer_memory = _process(*script, "pandas", path, model)
    seconds, memory = _process(*script, "fertlib", path)
    yield Result(
        f"Read a {path.stat().st_size / 1e9:.1f} GB Stata file; every indicator by region",
        f"{_time(seconds)}, {memory:.2f} GB",
        f"`pandas.read_stata` only reading, {_time(peer_seconds)}, {peer_memory:.2f} GB",
        f"{seconds / peer_seconds:.2f}× as long",
        "0.5× at most, under 2 GB",
        seconds <= peer_seconds / 2 and memory < 2,
    )


def start(model: Path, *_: object) -> Iterator[Result]:
    commands = [["-m", "fertlib", "estimate", "tfr", model], ["-c", "import pandas"]]
    turns = [[_process(sys.executable, *command)[0] for command in commands] for _ in range(10)]
    ours, peer = map(min, zip(*turns, strict=True))
    yield Result(
        "`fertlib estimate tfr`, whole process",
        _time(ours),
        f"`import pandas`, {_time(peer)}",
        f"{ours / peer:.2f}× as long",
        "2× at most",
        ours <= 2 * peer,
    )


def report(_: Path, scratch: Path, *__: object) -> Iterator[Result]:
    seconds, _memory = _process(sys.executable, "-m", "fertlib", "report", "-o", scratch / "report")
    yield Result("`fertlib report`", _time(seconds), "none", "", "40 s at most", seconds <= 40)


def _r_peer(package: str, path: Path, runs: int) -> list[float] | None:
    """Its seconds, TFR and standard error, or None where it is not installed."""
    probe = ["Rscript", "-e", f"library({package}); library(haven)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        return None
    command = ["Rscript", HERE / "peers.R", package, path, str(runs)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [float(word) for word in printed.split()[-3:]]


def _process(*command: str | Path) -> tuple[float, float]:
    """Seconds and peak resident gigabytes; the memory is NaN where the system does not tell."""
    began, memory = time.perf_counter(), float("nan")
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        errors = process.stderr.read()
        if sys.platform == "linux":
            _, process.returncode, usage = os.wait4(process.pid, 0)
            memory = usage.ru_maxrss * 1024 / 1e9
    if process.returncode:
        raise RuntimeError(errors.decode(errors="replace"))
    return time.perf_counter() - began, memory


def _time(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms" if seconds < 0.1 else f"{seconds:.3g} s"


def main() -> int:
    benchmarks = {"start": start, "tfr": tfr, "large": large, "report": report}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the DHS model individual recode, as Stata")
    parser.add_argument("--only", nargs="+", choices=benchmarks, default=list(benchmarks))
    parser.add_argument("--slow-peers", action="store_true", help="DHS.rates at 10×: many minutes")
    args = parser.parse_args()
    print("| Work | fertlib | Peer | Ratio | Target |\n|---|---|---|---|---|")
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.only:
            for result in benchmarks[name](args.model, Path(scratch), args.slow_peers):
                print(result, flush=True)
                missed |= result.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
