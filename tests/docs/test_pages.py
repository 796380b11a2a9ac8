"""The manual's examples run, and its links lead somewhere.

Examples run in order, in a folder that holds `survey.dta` and `earlier.dta`. Those that cannot,
such as installing, are in `text` blocks.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from fertlib.cli import main

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("data/**/*.md"))]
EXAMPLE = re.compile(r"^```(console|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.fixture(scope="module")
def surveys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveys")
    words = ["simulate", "-o", str(folder / "survey.dta"), "--women", "3000", "--design", "two"]
    assert main(words) == 0
    (folder / "survey_earlier.dta").rename(folder / "earlier.dta")
    return folder


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")
@pytest.mark.parametrize("page", [p for p in PAGES if EXAMPLE.search(text_of(p))], ids=name_of)
def test_examples_run(page, surveys, tmp_path, monkeypatch, cli):
    for name in ("survey.dta", "earlier.dta"):
        shutil.copy(surveys / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in EXAMPLE.findall(text_of(page)):
        if language == "python":
            exec(compile(code, name_of(page), "exec"), names)
            continue
        for line in re.findall(r"^\$ (.*)", code, re.MULTILINE):
            program, *words = shlex.split(line, comments=True)
            assert program == "fertlib", line
            result = cli(*words)
            assert result.code == 0, f"{line}\n{result.err}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
