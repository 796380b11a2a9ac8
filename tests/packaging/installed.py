"""Try an installed fertlib as a user would, far from the checkout and in an awkward place.

python -m tests.packaging.installed PATH/TO/bin/fertlib
"""

import csv
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener

from tests.report.builders import awkward_environment, running_lab


def try_commands(program, scratch):
    folder = scratch / "مسح مصر 2024"
    folder.mkdir()
    options = {"cwd": folder, "env": awkward_environment(scratch)}

    def fertlib(*words):
        print("fertlib", *words, flush=True)
        output = subprocess.check_output([program, *words], encoding="utf-8", **options)
        return output.splitlines()

    fertlib("simulate", "-o", "مسح.dta", "--women", "3000")
    tfr = next(csv.DictReader(fertlib("estimate", "tfr", "مسح.dta", "--format", "csv")))
    assert 3 < float(tfr["low"]) < float(tfr["estimate"]) < float(tfr["high"]) < 6, tfr
    assert len({row["paper"] for row in csv.DictReader(fertlib("audit", "--format", "csv"))}) == 5
    for name, words in {"report": [], "تقرير": ["--survey", "مسح.dta"]}.items():
        fertlib("report", "-o", name, *words)
        assert len(list((folder / name).glob("[1-5]_*.html"))) == 5
    assert "مسح" in (folder / "تقرير" / "index.html").read_text(encoding="utf-8")

    with running_lab([program, "lab"], scratch, **options) as (address, token):

        def ask(what):
            with build_opener(ProxyHandler({})).open(
                f"{address}/api/{what}?token={token}"
            ) as reply:
                return json.load(reply)

        assert "4_unmet_need.ipynb" in [entry["name"] for entry in ask("contents")["content"]]
        python = ask("kernelspecs")["kernelspecs"]["python3"]["spec"]["argv"][0]
        assert Path(python).parent == program.parent, python


if __name__ == "__main__":
    with TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        try_commands(Path(sys.argv[1]).absolute(), Path(temporary))
    print("simulate, estimate, audit, report and lab work.")
