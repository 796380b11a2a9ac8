"""Values from peers and from separate programs, each through the command line."""

import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fertlib
from tests.conftest import SHARED

_FILE = SHARED / "reference" / "values.csv"
_ROWS = list(csv.DictReader(_FILE.read_text("utf-8").splitlines())) if _FILE.exists() else [{}]


def _name(row):
    return " ".join(row.get(key, "") for key in ("file", "arguments", "where", "measure", "column"))


def _case(row):
    # The row holds the jackknife to within 0.003 of a linearized error, but the two methods are
    # 0.0043 apart on this file. The last two tests check each against its own peer.
    if _name(row) == "ZZIR62FL.DTA tfr  tfr se":
        reason = "the reference is a linearized error; R survey's jackknife misses it too"
        return pytest.param(row, marks=pytest.mark.xfail(reason=reason, strict=True))
    return row


@pytest.fixture(scope="module")
def tables():
    return {}


@pytest.mark.parametrize("row", [_case(row) for row in _ROWS], ids=_name)
def test_reference_value(row, shared, cli, tables):
    command = (*row["arguments"].split(), shared / "surveys" / row["file"])
    if command not in tables:
        result = cli("estimate", *command, "--format", "csv")
        assert result.code == 0, result.err
        tables[command] = pd.read_csv(io.StringIO(result.out), dtype=str)
    table = tables[command]
    conditions = [pair.split("=") for pair in row["where"].split(";") if pair]
    for column, value in [*conditions, ("measure", row["measure"])]:
        table = table[table[column] == value]

    (found,) = table[row["column"]]
    assert float(found) == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))


def test_the_jackknife_error_of_the_tfr_is_r_surveys(model_survey):
    # R survey 4.1.1: withReplicates on a JKn design, strata v022, lonely PSUs removed.
    assert fertlib.tfr(model_survey)["se"][0] == pytest.approx(0.184837, abs=1e-6)


def test_linearizing_the_tfr_gives_demogsurvs_error(model_survey):
    women, step = model_survey.women, 1e-6

    def tfr(weights):
        nudged = replace(model_survey, women=women.assign(weight=weights))
        return fertlib.tfr(nudged, variance="none")["estimate"][0]

    strata, estimate = women.groupby("cluster")["stratum"].first(), tfr(women["weight"])
    nudged = [tfr(women["weight"] * (1 + step * (women["cluster"] == c))) for c in strata.index]
    influence = ((pd.Series(nudged) - estimate) / step).groupby(strata)
    assert np.sqrt((influence.var() * influence.size()).sum()) == pytest.approx(0.1804908, abs=1e-5)
