"""Which papers there are, and how to cite them."""

import csv
from dataclasses import dataclass

from fertlib import resources
from fertlib.errors import FertlibError, did_you_mean


@dataclass(frozen=True)
class Paper:
    name: str
    number: str
    authors: str
    title: str
    citation: str

    @property
    def notebook(self) -> str:
        return f"{self.number}_{self.name}"


def read_records(*parts: str) -> list[dict[str, str]]:
    """The rows of a CSV file under data/, as text."""
    with resources.DATA.joinpath(*parts).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


PAPERS = {record["name"]: Paper(**record) for record in read_records("papers.csv")}


def find_paper(name: str) -> Paper:
    """The paper of a notebook: `unmet_need`, `4_unmet_need` or `4_unmet_need.ipynb`."""
    wanted = str(name).lower().replace("\\", "/").rpartition("/")[2]
    wanted = wanted.removesuffix(".ipynb").replace("-", "_")
    for paper in PAPERS.values():
        if wanted in (paper.name, paper.notebook, paper.number):
            return paper
    raise FertlibError(
        f"There is no paper '{name}'.{did_you_mean(wanted, PAPERS)} "
        f"The papers are {', '.join(PAPERS)}."
    )


def regions() -> dict[str, str]:
    """Give the world region of each of Westoff and Bankole's 27 countries.

    Returns
    -------
    dict
        The region by country, in the order of the paper's tables.

    References
    ----------
    Westoff and Bankole (1995), Table 11.1.

    Examples
    --------
    >>> from fertlib import papers
    >>> papers.regions()["Kenya"]
    'Sub-Saharan Africa'
    """
    return {row["Country"]: row["Region"] for row in read_records("unmet_need", "regions.csv")}
