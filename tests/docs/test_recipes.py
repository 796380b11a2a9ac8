"""The manual's longer recipes give the right numbers."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from docx import Document
from pytest import approx

import fertlib

pytestmark = pytest.mark.slow
DOCS = Path(__file__).resolve().parents[2] / "docs"


def example(page, holding):
    blocks = re.findall(r"^```python\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.S | re.M)
    (code,) = (block for block in blocks if holding in block)
    return code


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_regression_agrees_with_rs_survey_package_for_clusters_alone(shared):
    shutil.copyfile(shared / "surveys" / "ZZIR62FL.DTA", "survey.dta")
    exec(example("comparing.md", "smf.glm"), names := {"fertlib": fertlib})
    rural = "C(residence, Treatment('urban'))[T.rural]"
    assert names["fit"].params[rural] == approx(0.508815, abs=1e-6)
    assert names["errors"][rural] == approx(0.079871, abs=1e-6)


def test_a_paper_on_trends_takes_under_20_lines():
    code = example("comparing.md", "table_1.docx")
    exec(code, names := {})
    assert len(code.splitlines()) < 20
    (table,) = Document("table_1.docx").tables
    stubs = [row.cells[0].text for row in table.rows]
    assert {"Total", "Residence", "Region", "Education", "Wealth"} < set(stubs)
    assert Path("figure_1.png").stat().st_size > 10_000
    assert list(names["change"].query("measure == 'tfr'")["reference_survey"]) == [
        "Simulated 2010",
        "Simulated 2015",
    ]


def test_each_student_is_marked_against_her_own_truth(cli):
    for seed, name in enumerate(["amina", "bruno"], start=1):
        words = ["--women", "1500", "--seed", seed, "--scenario", "textbook"]
        assert cli("simulate", "-o", f"class/{name}.dta", *words).code == 0
    exec(example("teaching.md", "marks.csv"), {})
    # In this population mothers answer truly, so their answers are the truth.
    marks = pd.read_csv("marks.csv").query("method == 'retrospective'")
    assert np.allclose(marks["estimate"], marks["truth"], atol=0.1)
    assert marks["truth"].nunique() == 2
