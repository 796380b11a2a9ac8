"""Set fertlib up in .venv, using nothing but Python 3.11 or later, and then run something.

python run.py report [...]     write the report; any other fertlib command works too
python run.py test [...]       run the tests, the notebooks' stored outputs among them
python run.py refresh [...]    store the notebooks' outputs again, and redraw figures/
python run.py --pinned ...     use the known-good versions in requirements-pinned.txt
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = "requirements-pinned.txt"
OLDEST_PYTHON = (3, 11)


def set_up(for_tests: bool, pinned: bool) -> None:
    """Install what is missing. Once that is done, nothing needs the network again."""
    if not PYTHON.exists():
        print(f"Making an environment in {ENVIRONMENT.name}", file=sys.stderr)
        venv.create(ENVIRONMENT, symlinks=os.name != "nt")
    # The stamp holds the project's place too, since an editable install does not survive a move.
    wanted = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    if pinned:
        wanted += (ROOT / PINS).read_bytes()
    digest = hashlib.sha256(wanted).hexdigest()[:16]
    stamps = [ENVIRONMENT / f"installed-{digest}{extra}" for extra in ("", "-test")]
    if stamps[for_tests].exists():
        return
    print("Installing fertlib and what it needs; this takes a minute or two.", file=sys.stderr)
    if not any(ENVIRONMENT.glob("*/pip*")) and call("-m", "ensurepip", "--default-pip"):
        sys.exit("This Python has no pip. On Debian or Ubuntu, install python3-venv and try again.")
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    install += ["--editable", ".[test]" if for_tests else "."]
    if call(*install, *["--constraint", PINS] * pinned, folder=ROOT):
        sys.exit("The installation failed, as pip says above. It needs the network, once.")
    for stale in ENVIRONMENT.glob("installed-*"):
        stale.unlink()
    for stamp in stamps[: 1 + for_tests]:
        stamp.touch()


def call(*arguments: str, folder: "Path | None" = None) -> int:
    process = subprocess.Popen([str(PYTHON), *arguments], cwd=folder)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the child hears Ctrl-C too, and decides when to stop


def main(words: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"fertlib needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    pinned = words[:1] == ["--pinned"]
    command, *rest = words[pinned:] or ["--help"]
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    set_up(for_tests=command == "test", pinned=pinned)
    if command == "test":
        return call("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *rest, folder=ROOT)
    if command == "refresh":
        return call(str(ROOT / "tools" / "refresh.py"), *rest)
    return call("-m", "fertlib", command, *rest)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
