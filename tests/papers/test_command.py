import io
import json

import pandas as pd
import pytest

from fertlib import papers

COLUMNS = ["paper", "table", "row", "column", "printed", "recomputed", "verdict", "note"]


def test_the_default_is_counts_then_findings_that_fit_a_terminal(cli, monkeypatch, audited):
    monkeypatch.setenv("COLUMNS", "80")
    result = cli("audit")
    lines = result.out.splitlines()
    assert (result.code, result.err) == (0, "")
    counts = audited["verdict"].value_counts()[lines[0].split()[:-1]]
    assert lines[6].split() == ["total", *map(str, counts), str(len(audited))]
    assert max(map(len, lines)) <= 80
    for name in papers.PAPERS:
        assert papers.findings(name)[0] in " ".join(result.out.split())


def test_csv_and_json_give_every_row(cli, audited):
    table = pd.read_csv(io.StringIO(cli("audit", "--format", "csv").out))
    records = json.loads(cli("audit", "--format", "json").out)
    assert list(table.columns) == list(records[0]) == COLUMNS
    assert len(table) == len(records) == len(audited)


@pytest.mark.parametrize(
    "name", ["unmet_need", "4_unmet_need", "Unmet-Need", "4", "notebooks/4_unmet_need.ipynb"]
)
def test_a_notebook_is_named_in_any_of_its_forms_and_audited_once(cli, audited, name):
    records = json.loads(cli("audit", name, "unmet_need", "--format", "json").out)
    assert [record["paper"] for record in records] == ["unmet_need"] * len(
        audited.loc["unmet_need"]
    )


def test_a_misspelling_gets_the_nearest_name(cli):
    result = cli("audit", "4_unmet_ned")
    assert (result.code, result.out) == (2, "")
    assert "Did you mean 'unmet_need'?" in result.err


def test_a_workbook_holds_the_rows(cli, tmp_path, audited):
    assert cli("audit", "excess_births", "-o", tmp_path / "audit.xlsx").code == 0
    assert len(pd.read_excel(tmp_path / "audit.xlsx")) == len(audited.loc["excess_births"])
