"""pyproject.toml, environment.yml and the pinned versions say the same."""

import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def by_name(lines):
    return {canonicalize_name(each.name): each.specifier for each in map(Requirement, lines)}


def test_environment_yml_agrees_with_pyproject():
    *conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    *pip, itself = from_pip["pip"]
    listed = by_name(line.replace("matplotlib-base", "matplotlib") for line in conda + pip)
    declared = by_name([f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]])
    assert listed == declared, "run: python tools/requirements.py conda > environment.yml"
    assert itself == "-e .[test]"


def test_every_requirement_is_pinned_within_its_range():
    lines = (ROOT / "requirements-pinned.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for name, allowed in by_name(PROJECT["dependencies"] + extras).items():
        assert pins[name] in allowed


def test_the_versions_that_colab_has_are_allowed(shared):
    lines = (shared / "colab-constraints.txt").read_text(encoding="utf-8").splitlines()
    colab = dict(line.split("==") for line in lines if not line.startswith("#"))
    ours = by_name(PROJECT["dependencies"])
    assert [name for name in colab.keys() & ours if colab[name] not in ours[name]] == []
