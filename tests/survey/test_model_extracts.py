"""The DHS model file and Colombia's WFS, as analysts leave them, through the command line.

Each right value is that of the whole file, or of the same women within it.
"""

import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fertlib
from tests.programmes.builders import variable_line
from tests.survey.extracts import CORE, DATES, as_mics, births_apart, births_since, shifted

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]


@pytest.fixture(scope="module")
def model(shared):
    return pd.read_stata(shared / "surveys" / "ZZIR62FL.DTA", convert_categoricals=False)


@pytest.fixture(scope="module")
def colombia(shared):
    return pd.read_stata(shared / "surveys" / "cofertx.dta", convert_categoricals=False)


@pytest.fixture
def estimate(cli, tmp_path):
    """The table by measure, and the warnings but that of the model file's lone cluster."""

    def run(frame, indicator="tfr", *options, births=None):
        frame.to_parquet(path := tmp_path / "extract.parquet")
        if births is not None:
            births.to_parquet(tmp_path / "births.parquet")
            options = (*options, "--births", tmp_path / "births.parquet")
        done = cli("estimate", indicator, path, *options, "--format", "csv")
        said = [line for line in done.err.splitlines() if not line.startswith("note")]
        table = pd.read_csv(io.StringIO(done.out)).set_index("measure") if done.out else None
        return table, [line for line in said if "a single cluster" not in line]

    return run


def wives(model):
    def factor(*keys):
        weights = model["v005"].astype(float)
        everyone, married = (
            counted.groupby([model[key] for key in keys]).transform("sum")
            for counted in (weights, weights * (model["v502"] > 0))
        )
        return (100 * everyone / married).round()

    frame = model[[*CORE, "v025", *DATES]]
    return frame.assign(awfactt=factor("v012"), awfactu=factor("v012", "v025"))[model["v502"] > 0]


def with_men(model):
    men = model[CORE][::2].assign(caseid=lambda f: f["caseid"] + "m", sex="male")
    return pd.concat([model[CORE + DATES].assign(sex="female"), men])


def with_no_history(model):
    return pd.concat([model[CORE + DATES], model[CORE].assign(v000="BB5")])


def with_empty_rows(model):
    return pd.concat([model, pd.DataFrame({"v001": [901, 902, 903]})])


@pytest.mark.parametrize(
    ("extract", "tfr", "flag", "warning"),
    [
        (with_men, 4.718, "", "sex is 'male'"),
        (with_no_history, 4.718, "", "BB5 cannot give"),
        (with_empty_rows, 4.718, "", "3 rows with no weight and no interview"),
        (lambda model: births_since(model, 1321), 4.718, "", None),
        (lambda model: model.query("v012 < 45"), 4.527, "ages 15-44", "TFR at 15-44"),
        (lambda model: wives(model).query("v025 == 1"), 3.017, "", None),
        (lambda model: wives(model)[CORE + DATES], 5.731, "not all women", "assumed"),
    ],
)
def test_the_tfr_with_its_flag_and_its_one_warning(model, estimate, extract, tfr, flag, warning):
    table, said = estimate(extract(model))
    assert table.loc["tfr", "estimate"] == pytest.approx(tfr, abs=5e-4)
    assert table["flag"].astype(object).fillna("").tolist() == [flag] * 2
    assert [warning in line for line in said] == [True] * bool(warning)


@pytest.mark.parametrize("tables", [births_apart, as_mics])
def test_births_in_a_file_of_their_own(model, estimate, tables):
    women, births = tables(model)
    table, said = estimate(women, births=births)
    assert (table.loc["tfr", "estimate"], said) == (pytest.approx(4.718, abs=5e-4), [])


def test_the_last_birth_alone_is_refused(model, estimate):
    table, (refusal,) = estimate(model[CORE + DATES[:1]])
    assert table is None
    assert "cut short" in refusal


def test_recent_births_give_only_the_retrospective_method(model, estimate):
    table, (warning,) = estimate(births_since(model, 1321), "unwanted")
    assert table.loc["percent_unwanted", "estimate"] == pytest.approx(3.38, abs=5e-3)
    assert "parity" in warning


def test_pooled_rounds_get_the_error_of_their_own_clusters(model, estimate):
    frame, second = model.assign(v022=model["v025"]), model["v021"] > 100
    rounds = [shifted(frame[~second], -12), frame[second].assign(v021=lambda f: f["v021"] - 100)]
    table, _ = estimate(pd.concat(rounds))
    assert table.loc["tfr", ["se", "flag"]].tolist() == [
        pytest.approx(0.203, abs=5e-4),
        "design assumed",
    ]


def test_need_as_the_spss_syntax_codes_it(model, estimate):
    frame = model.assign(v626a=model["v626a"].replace({0: 97, 8: 97}))
    table, _ = estimate(frame, "unmet-need")
    found = table.loc[["spacing", "limiting"], "estimate"].tolist()
    assert found == pytest.approx([16.43, 8.52], abs=5e-3)


def test_ipums_dates_of_ethiopia_alone(model, estimate):
    ethiopian = shifted(model, -92)
    names = {"v005": "PERWEIGHT", "v021": "IDHSPSU", "v022": "IDHSSTRATA", "caseid": "IDHSPID"}
    names |= {"v008": "INTDATECMC_ET", "v011": "DOBCMC_ET"}
    names |= {name: f"KIDDOBCMC_ET_{name[-2:]}" for name in DATES}
    frame = ethiopian[list(names)].rename(columns=names).assign(SAMPLE=23104)
    table, _ = estimate(frame, "intervals", "--orders", "2", "--periods", "2005-2009")
    assert table.loc["quintum", ["n", "estimate"]].tolist() == pytest.approx(
        [1287, 0.728], abs=5e-4
    )


def with_letter(frame, path, name, code, label):
    """Saved with Stata's .a in place of the code."""
    lettered = frame[name].astype(float).astype(object).mask(frame[name] == code, "a")
    pyreadstat.write_dta(
        frame.assign(**{name: lettered}),
        str(path),
        missing_user_values={name: ["a"]},
        variable_value_labels={name: {"a": label}},
    )
    return path


def test_a_letter_in_place_of_the_non_numeric_ideal(model, tmp_path):
    frame = model.filter(regex="^(v005|v008|v011|v613|b[3567]_)")
    path = with_letter(frame, tmp_path / "ideal.dta", "v613", 96, "non-numeric response")
    table = fertlib.unwanted(path, method="ideal", months=36, variance="none").set_index("measure")
    assert table.loc["wanted_tfr", "estimate"] == pytest.approx(4.271, abs=5e-4)


def test_a_letter_in_place_of_a_living_childs_age_at_death(colombia, tmp_path):
    frame = colombia.assign(ideal=3).sort_values("b015")  # a number first, for the column's type
    path = with_letter(frame, tmp_path / "wfs.dta", "b015", 88, "Not applicable")
    survey = fertlib.read_survey(path, mapping={"ideal": "ideal"})
    table = fertlib.unwanted(survey, method="ideal", variance="none")
    assert table["estimate"][0] == pytest.approx(38.14, abs=5e-3)


def test_a_wfs_dictionary_in_french(colombia, tmp_path):
    cluster = np.arange(len(colombia)) // 20 + 1
    weight = np.where(colombia["v702"] == 1, 700, 1500)
    frame = colombia.filter(regex=r"^(v007|v008|m012|b\d\d2)")
    frame = frame.assign(v003=(cluster + 9) // 10, v004=cluster, v006=weight)
    titles = {"v003": "Strate", "v004": "Unite primaire", "v006": "Ponderation"}
    lines = [
        variable_line(name.upper(), 1 + 4 * place, 4, titles.get(name, name))
        for place, name in enumerate(frame)
    ]
    (tmp_path / "co.dct").write_text("\n".join(lines) + "\n", encoding="ascii")
    np.savetxt(tmp_path / "co.dat", frame, "%4d", delimiter="")
    found = fertlib.tfr(tmp_path / "co.dat").loc[0, ["estimate", "se"]].tolist()
    assert found == pytest.approx([5.103, 0.145], abs=5e-4)
