"""Time fertlib beside its peers, and print each figure with its target. docs/speed.md quotes them.

    python benchmarks/run.py ZZIR62FL.DTA --folder SCRATCH [--only formats india]

The large files take 21 GB. They are built once in the folder, and used again by later runs.
"""

import argparse
import compileall
import io
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow.csv
import pyreadstat
from large_file import CONTRASTED
from measuring import (
    HEADING,
    Finished,
    Result,
    best_of,
    best_process_of,
    cached,
    compared,
    python,
    shown,
)
from tiling import real_columns, spss_name, tiled

import fertlib
from fertlib.errors import quietly

HERE = Path(__file__).resolve().parent
RELEASE_1_1 = "a9e57d2"
INDIA_COPIES = 87
LARGE_FILE = HERE / "large_file.py"
FORMATS = {
    ".dta": "Stata",
    ".sav": "SPSS",
    ".dat": "flat",
    ".csv": "CSV",
    ".parquet": "Parquet",
    ".xpt": "SAS",
}


@dataclass
class Bench:
    model: Path
    folder: Path  # of the large files
    scratch: Path
    copies: int  # of the model file, in the largest
    endings: list[str]
    slow_peers: bool

    def file(self, ending: str, copies: int, wide: bool = True) -> Path:
        return cached(tiled(self.model, self.folder, ending, copies, wide))


def start(bench: Bench) -> Iterator[Result]:
    ours, peer = best_process_of(
        10,
        partial(python, "-m", "fertlib", "estimate", "tfr", bench.model),
        partial(python, "-c", "import pandas"),
    )
    yield compared("`fertlib estimate tfr`", ours.seconds, "`import pandas`", peer.seconds, 2)


def tfr(bench: Bench) -> Iterator[Result]:
    own = []
    sizes = {"1×": (bench.model, 30), "10×": (bench.file(".dta", 10, wide=False), 100)}
    for size, (path, target) in sizes.items():
        # Both peers drop clusters from one stratum, which is fertlib's `dhs`.
        estimate = partial(fertlib.tfr, fertlib.read_survey(path), variance="dhs")
        own += best_of(5, estimate)
        work, ours = f"TFR, {size}", estimate().iloc[0]
        for peer in ["demogsurv", "DHS.rates"][: 1 + (path == bench.model or bench.slow_peers)]:
            if not (found := _r_peer(peer, path, runs=3 if peer == "demogsurv" else 1)):
                yield Result(work, shown(own[-1]), f"{peer}: not installed")
                continue
            # DHS.rates prints three decimals.
            assert abs(found[1] - ours["estimate"]) + abs(found[2] - ours["se"]) < 1e-3, found
            ratio, theirs = found[0] / own[-1], f"{peer}, {shown(found[0])}"
            goal = (f"≥{target}×", ratio >= target) if peer == "demogsurv" else ()
            yield Result(work, shown(own[-1]), theirs, f"{ratio:,.0f}× faster", *goal)
    yield compared(work, own[1], "at 1×", own[0], 12)


def own_indicator(bench: Bench) -> Iterator[Result]:
    def prevalence(group):
        women = group.women
        users, in_union = group.total(women.in_union & women.using), group.total(women.in_union)
        return {"cpr": 100 * users / in_union}

    survey = fertlib.read_survey(bench.file(".dta", 10, wide=False))
    works = partial(fertlib.estimate, survey, prevalence), partial(fertlib.supply_demand, survey)
    ours, built_in = best_of(5, *works)
    first, second = (work().set_index("measure").loc["cpr", ["estimate", "se"]] for work in works)
    pd.testing.assert_series_equal(first, second, rtol=1e-9)
    yield compared("`fertlib.estimate`, 10×", ours, "`supply_demand`", built_in, 3)


def formats(bench: Bench) -> Iterator[Result]:
    def estimate(path: Path) -> pd.DataFrame:
        return fertlib.unwanted(fertlib.read_survey(path, name="survey"), by="region")

    columns = real_columns(bench.model)
    paths = {ending: bench.file(ending, 5) for ending in (".dta", ".sav", ".csv", ".dat")}
    expected = estimate(paths.pop(".dta"))
    wanted = pyarrow.csv.ConvertOptions(include_columns=columns)
    spss_peer, csv_peer, *times = best_of(
        3,
        partial(pyreadstat.read_sav, paths[".sav"], usecols=list(map(spss_name, columns))),
        partial(pyarrow.csv.read_csv, paths[".csv"], convert_options=wanted),
        *(partial(estimate, path) for path in paths.values()),
    )
    for (ending, path), seconds in zip(paths.items(), times, strict=True):
        pd.testing.assert_frame_equal(estimate(path), expected)
        peer = ("pyreadstat", spss_peer, 0.5) if ending == ".sav" else ("pyarrow", csv_peer, 1.5)
        yield compared(f"{FORMATS[ending]}, 5×", seconds, *peer)


def india(bench: Bench) -> Iterator[Result]:
    def run(work: str, *columns: str) -> Finished:
        return python(LARGE_FILE, work, bench.file(".dta", bench.copies), *columns)

    ours, peer = best_process_of(
        2, partial(run, "fertlib"), partial(run, "pandas", *real_columns(bench.model))
    )
    yield compared("India, Stata", ours.seconds, "pandas", peer.seconds, 0.2)


def contrast(bench: Bench) -> Iterator[Result]:
    run = python(LARGE_FILE, "contrast", bench.file(".dta", bench.copies))
    for name, line in zip(CONTRASTED, run.printed.splitlines()[1:], strict=True):
        levels, gaps = map(float, line.split())
        yield compared(f"India, contrast of `{name}`", gaps, "its levels", levels, 2)
    yield Result("India, those contrasts", f"{run.memory:.2f} GB", "", "", "<2 GB", run.memory < 2)


def memory(bench: Bench) -> Iterator[Result]:
    fewer = -(-bench.copies // 4)
    for ending in bench.endings:
        wide = ending != ".xpt"  # which would take 25 GB
        small = python(LARGE_FILE, "read", bench.file(ending, fewer, wide))
        ours = python(LARGE_FILE, "fertlib", bench.file(ending, bench.copies, wide))
        growth = (float(ours.printed) / bench.copies) / (float(small.printed) / fewer)
        yield Result(
            f"India, {FORMATS[ending]}",
            f"{shown(ours.seconds)}, {ours.memory:.2f} GB",
            "",
            f"{growth:.2f}×",
            "<2 GB, ≤1.25×",
            not ours.memory >= 2 and growth <= 1.25,
        )


def report(bench: Bench) -> Iterator[Result]:
    release = bench.scratch / "release"
    archive = ["git", "-C", HERE.parent, "archive", "--format=zip", RELEASE_1_1]
    zipped = subprocess.run(archive, stdout=subprocess.PIPE, check=True).stdout
    zipfile.ZipFile(io.BytesIO(zipped)).extractall(release)
    compileall.compile_dir(release / "fertlib", quiet=1)

    def report_of(root: Path, *words: str | Path) -> Finished:
        command = ["-m", "fertlib", "report", *words, "-o", tempfile.mkdtemp(dir=bench.scratch)]
        return python(*command, cwd=root, PYTHONPATH=str(root))

    reports = {"`fertlib report`": [], "`fertlib report --survey`": ["--survey", bench.model]}
    for work, words in reports.items():
        runs = (partial(report_of, root, *words) for root in (HERE.parent, release))
        ours, peer = best_process_of(5, *runs)
        yield compared(work, ours.seconds, "release 1.1", peer.seconds, 1.4)


def survey_report(bench: Bench) -> Iterator[Result]:
    path, folder = bench.file(".dta", bench.copies), bench.scratch / "survey_report"
    temporary = Path(tempfile.mkdtemp(dir=bench.scratch))
    environment = dict.fromkeys(["TMPDIR", "TEMP", "TMP"], str(temporary))
    run = python("-m", "fertlib", "report", "--survey", path, "-o", folder, **environment)
    passes = run.bytes_read / path.stat().st_size
    left, written = (
        sum(file.stat().st_size for file in place.rglob("*") if file.is_file())
        for place in (temporary, folder)
    )
    yield Result(
        "India, report",
        f"{shown(run.seconds)}, {run.memory:.2f} GB",
        "",
        f"{passes:.1f}× read, {(left + written) / 1e6:.0f} MB left",
        "<3×, no copy",
        # One pass reads it and one takes its checksum. The record alone would take over 100 MB.
        not passes >= 3 and not left and written < 50e6,
    )


def _r_peer(package: str, path: Path, runs: int) -> list[float] | None:
    """Its seconds, TFR and standard error, or None where it is not installed."""
    probe = ["Rscript", "-e", f"library({package}); library(haven)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        return None
    command = ["Rscript", HERE / "peers.R", package, path, str(runs)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [float(word) for word in printed.split()[-3:]]


def main() -> int:
    parts = (start, tfr, own_indicator, formats, india, contrast, memory, report, survey_report)
    named = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the DHS model individual recode, as Stata")
    parser.add_argument("--only", nargs="+", choices=named, default=list(named))
    parser.add_argument("--folder", type=Path, help="where to keep the large files between runs")
    parser.add_argument("--copies", type=int, default=INDIA_COPIES, help="fewer, for a trial")
    parser.add_argument("--endings", nargs="+", choices=FORMATS, default=FORMATS, help="for memory")
    parser.add_argument("--slow-peers", action="store_true", help="DHS.rates at 10×: many minutes")
    args = parser.parse_args()
    compileall.compile_dir(HERE.parent / "fertlib", quiet=1)  # as installing it would
    print(HEADING)
    missed = False
    with tempfile.TemporaryDirectory() as scratch, quietly():
        folder = (args.folder or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        choices = args.copies, args.endings, args.slow_peers
        bench = Bench(args.model.resolve(), folder, Path(scratch), *choices)
        for name in args.only:
            for result in named[name](bench):
                print(result, flush=True)
                missed |= result.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
