"""A value that cannot be interpreted, in any column but the essential ones, spares the births."""

import pandas as pd
import pytest

import fertlib
from tests.programmes.test_ipums import extract
from tests.programmes.test_mics import births, round_6
from tests.survey.builders import recode

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning")]

ESSENTIAL = (
    "^(v000|v005|v008|v011|b3_|sample|perw|intdate|dob|kiddob|HH[12]|LN|WM17|WDO[IB]|wmw|BH4)"
)
FILES = {
    "DHS": [recode(8).assign(v020=0, b19_01=40, v215=101, v605=1)],
    "IPUMS": [extract(evmarallsamp="All women sample")[:3]],
    "MICS": [round_6().assign(DB2=1, DB4=1, UN8U=1, UN8N=1, UN14U=1, UN14N=1), births()],
}


def read(women, births=None):
    return fertlib.read_survey(women, births=births).births[["mother", "date"]]


@pytest.mark.parametrize("programme", FILES)
def test_a_strange_value_spares_what_does_not_use_it(programme):
    tables = FILES[programme]
    clean = read(*tables)
    for place, table in enumerate(tables):
        for column in table.columns[~table.columns.str.match(ESSENTIAL)]:
            spoiled = table.astype({column: object})
            spoiled.loc[spoiled.index[-1], column] = "see notes"
            found = read(*tables[:place], spoiled, *tables[place + 1 :])
            pd.testing.assert_frame_equal(found, clean, obj=column)
