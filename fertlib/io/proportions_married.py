"""The table of proportions ever married that an ever-married sample needs."""

from fertlib.errors import FertlibError
from fertlib.io.files.find_table import says_total
from fertlib.io.typed.column import Column
from fertlib.io.typed.table import Input, read_table

_COLUMNS = (
    Column("age", "text", aliases=("ages", "age group", "edad", "العمر", "السن", "فئة العمر")),
    Column(
        "ever_married",
        "proportion",
        aliases=(
            "proportion",
            "proportion ever married",
            "proportions ever married",
            "proportion married",
            "married",
            "percent",
            "النسبة",
            "نسبة من سبق لهن الزواج",
        ),
    ),
)


def read_proportions_married(source: Input, encoding: str | None = None) -> dict[str, float]:
    """The proportion (0–1) ever married, by age or age group as it was typed."""
    table = read_table(source, _COLUMNS, encoding)
    table = table[~table["age"].map(says_total)]
    if len(twice := table["age"][table["age"].duplicated()]):
        raise FertlibError(
            f"The proportions ever married give age {twice.iloc[0]} twice. Keep one row for each."
        )
    return dict(zip(table["age"], table["ever_married"], strict=True))
