"""A list of surveys: a typed table with a row for each survey file, and what is known of it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fertlib.errors import FertlibError, did_you_mean
from fertlib.io.read import _default_name, _readable, read_stack
from fertlib.io.typed import Column, read_table
from fertlib.survey.record import Survey
from fertlib.wording import label_key

_COMPANIONS = ("births", "codes", "proportions_married")  # files, and keywords of `read_survey`
_ABOUT = ("country", "world_region", "population", "cbr")  # fields of `Survey`
_COLUMNS = [
    Column("file", "text"),
    *(Column(name, "text", required=False) for name in ("name", "country", *_COMPANIONS)),
    Column("world_region", "text", required=False, aliases=("region",)),
    Column("population", required=False, low=1000),  # less than this is in millions
    Column("cbr", required=False, low=1, high=100, aliases=("crude birth rate",)),
]


@dataclass
class File:
    """A file not yet read, the options to read it with, and what a list says of its survey."""

    path: str | os.PathLike[str]
    options: Mapping[str, Any] = field(default_factory=dict)
    about: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def listed(
        cls, path: str | os.PathLike[str], reading: Mapping[str, Any], must_exist: bool = False
    ) -> list["File"]:
        """The rows of a list, ready to be read one at a time. `reading` holds for all of them."""
        if own := [key for key in ("births", "name") if reading.get(key)]:
            raise FertlibError(f"'{own[0]}' belongs to one survey. Make it a column of {path}.")
        table = read_table(path, _COLUMNS)
        for column in table.columns.intersection(["country", "world_region"]):
            # "Kenya" and "KENYA" are one country, spelled as it first is.
            table[column] = table.groupby(table[column].map(label_key))[column].transform("first")
        files: dict[str, File] = {}
        for cells in table.to_dict("records"):
            row = {str(key): value for key, value in cells.items() if value and value == value}
            paths = {
                key: Path(path).parent / Path(row[key].strip('"').replace("\\", "/")).expanduser()
                for key in ("file", *_COMPANIONS)
                if key in row
            }
            for file in paths.values():
                if must_exist and not file.is_file():
                    near = did_you_mean(file.name, [other.name for other in file.parent.glob("*")])
                    raise FertlibError(
                        f"{path} names the file {file}, which does not exist.{near} "
                        "The paths in a list start from the list's own folder."
                    )
            name = row.get("name") or _default_name(paths["file"])
            if name in files:
                raise FertlibError(
                    f"{path} has two surveys called '{name}'. Give each a name of its own in the "
                    "column 'name', such as its country and year."
                )
            about = {key: row[key] for key in _ABOUT if key in row}
            files[name] = cls(paths.pop("file"), {**reading, **paths, "name": name}, about)
        return list(files.values())

    def read(self) -> dict[str, Survey | FertlibError]:
        """Each survey of the file by its name, or the error that stopped that one."""
        stack = read_stack(self.path, **self.options)
        if len(stack) > 1 and self.about.keys() & {"population", "cbr"}:
            raise FertlibError(
                f"{self.path} holds {len(stack)} surveys, and one population or cbr cannot be true "
                "of them all. Leave those cells empty, or save each survey in a file of its own."
            )
        return {
            k: replace(s, **self.about) if isinstance(s, Survey) else s for k, s in stack.items()
        }

    def paths(self) -> list[Path]:
        """The file itself, and those named to be read with it."""
        named = [self.path, *map(self.options.get, _COMPANIONS)]
        return [Path(path) for path in named if isinstance(path, str | os.PathLike)]


def read_surveys(path: str | os.PathLike[str], **reading: Any) -> list[Survey]:
    r"""Read every survey in a list that was typed in a spreadsheet.

    The list has a row for each survey. Only its column `file` is needed. The others are `name`,
    `country`, `region` (of the world), `population` (people of all ages), `cbr` (births per 1,000
    people in a year), and the survey's own files of `births`, `codes` and `proportions_married`.
    Paths start from the list's folder. Rows of one `country` are its rounds.

    Parameters
    ----------
    path : str or path
        The list, as a CSV file or a workbook.
    **reading
        Any of the keywords below, which hold for every row. `read_survey` explains each. A row's
        own file of codes or proportions is used in place of the one given here.

        - `mapping` (dict): which column holds what. The default is each programme's own names.
        - `codes` (path): the same, kept in a file. The default is none.
        - `proportions_married` (path, DataFrame or dict): proportions from 0 to 1, by age in
          years. The default is each file's own all-women factors.
        - `sample` ("all" or "ever-married"): which women were asked. The default is what each
          file says or suggests.
        - `encoding` (str): that of the surveys' text. By default it is guessed.
        - `drop_impossible` (bool, default False): leave out women whose records are impossible.

    Returns
    -------
    list of Survey
        Each has its `name`, `country`, `world_region`, `population` and `cbr`. Countries keep the
        order of the list, and each country's rounds are in order of fieldwork. A file that is
        missing stops the reading at once. One that cannot be read is left out, with a warning.

    Examples
    --------
    >>> import fertlib
    >>> from pathlib import Path
    >>> from fertlib.cli import main
    >>> _ = main(["simulate", "--women", "2000", "-o", "women.dta"])  # doctest: +ELLIPSIS
    women.dta...
    >>> _ = Path("list.csv").write_text("file,name,cbr\nwomen.dta,Arcadia,31.5\n")
    >>> [(survey.name, survey.cbr) for survey in fertlib.read_surveys("list.csv")]
    [('Arcadia (simulated)', 31.5)]
    """
    stack: dict[str, Survey | FertlibError] = {}
    for file in File.listed(path, reading, must_exist=True):
        try:
            stack |= file.read()
        except FertlibError as error:
            stack[file.options["name"]] = error
    surveys = _readable(stack)
    countries = [survey.country or survey.name for survey in surveys]
    return sorted(surveys, key=lambda s: (countries.index(s.country or s.name), s.mean_interview))
