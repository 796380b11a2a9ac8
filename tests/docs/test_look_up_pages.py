"""The look-up pages name everything that the product has."""

import argparse
import re
from pathlib import Path

import yaml

import fertlib
from fertlib.cli import estimate
from fertlib.estimates import flags
from fertlib.estimates.catalogue import INDICATORS
from fertlib.estimates.indicators.unwanted import METHODS

ROOT = Path(__file__).resolve().parents[2]


def test_every_indicator_method_and_flag_is_documented():
    page = (ROOT / "docs" / "estimates.md").read_text(encoding="utf-8")
    parser = argparse.ArgumentParser()
    estimate.add_arguments(parser)
    names = [*INDICATORS, *METHODS, *parser.get_default("flags").values()]
    assert [name for name in names if f"`{name}" not in page] == []


def test_every_flag_has_its_meaning_and_a_remedy():
    page = (ROOT / "docs" / "flags.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([^`]+)`[^|]*\|[^|]{20,}\|[^|]{10,}\|$", page, re.MULTILINE)
    assert set(flags.MEANINGS.values()) - set(map(flags.meaning, rows)) == set()


def test_the_steps_for_colab_name_this_versions_wheel():
    page = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert f"fertlib-{fertlib.__version__}-py3-none-any.whl" in page


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == fertlib.__version__
