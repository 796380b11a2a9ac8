"""Lists of packages that follow from pyproject.toml.

python tools/requirements.py conda > environment.yml
python tools/requirements.py oldest
python tools/requirements.py pinned > requirements-pinned.txt    (where the tests have passed)
"""

import sys
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
PROJECT = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
CONDA_NAMES = {"jupyter-client": "jupyter_client", "matplotlib": "matplotlib-base"}
LEFT_TO_PIP = ("ziamath",)


def conda() -> list[str]:
    lines = ["name: fertlib", "channels:", "  - conda-forge", "  - nodefaults", "dependencies:"]
    lines.append(f"  - python{PROJECT['requires-python']}")
    from_pip = []
    for requirement in PROJECT["dependencies"]:
        name, _, floor = requirement.partition(">=")
        if name in LEFT_TO_PIP:
            from_pip.append(requirement)
        else:
            lines.append(f"  - {CONDA_NAMES.get(name, name)}>={floor}")
    return [*lines, "  - pip", "  - pip:", *(f"      - {r}" for r in [*from_pip, "-e .[test]"])]


def oldest() -> list[str]:
    return [requirement.replace(">=", "==") for requirement in PROJECT["dependencies"]]


def pinned() -> list[str]:
    from importlib.metadata import distributions

    versions = {each.name.lower().replace("_", "-"): each.version for each in distributions()}
    names = sorted(versions.keys() - {"fertlib", "pip", "setuptools"})
    python = "{}.{}".format(*sys.version_info)
    heading = (
        f"# Versions that pass the tests on Python {python}. Give it to pip with --constraint."
    )
    return [heading, *(f"{name}=={versions[name]}" for name in names)]


if __name__ == "__main__":
    lists = {"conda": conda, "oldest": oldest, "pinned": pinned}
    if len(sys.argv) != 2 or sys.argv[1] not in lists:
        sys.exit(__doc__)
    print(*lists[sys.argv[1]](), sep="\n")
