"""What a report will run, checked before anything does."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fertlib.errors import FertlibError
from fertlib.notebook.parameters import FILES, refuse_unknown
from fertlib.report.names import mended, utf8_name
from fertlib.report.notebooks import OWN_DATA, PROFILE, Notebook, find, load, papers

_READING_FILES = ("births", "proportions_married", "codes")


@dataclass(frozen=True)
class Plan:
    notebooks: Sequence[Notebook]
    parameters: Mapping[str, Any]  # as given; each notebook converts them to its own kinds

    def values(self, notebook: Notebook) -> dict[str, Any]:
        """The parameters that this notebook has, as its kernel should get them."""
        as_files = with_files(self.parameters, utf8_name)
        if notebook.profile_of:
            as_files["profile_of"] = notebook.profile_of
        return {
            name: notebook.parameters[name].accept(
                mended(value) if isinstance(value, str) else value
            )
            for name, value in as_files.items()
            if name in notebook.parameters
        }

    def given(self, notebook: Notebook) -> list[str]:
        """Which of the user's own data the notebook reports on."""
        values = self.values(notebook)
        values["survey"] = values.get("survey") or values.get("surveys")
        return [name for name in OWN_DATA if values.get(name)]

    def files(self) -> list[str]:
        found: list[str] = []
        with_files(self.parameters, lambda path: found.append(path))
        return list(dict.fromkeys(found))


def make_plan(words: Sequence[str], parameters: Mapping[str, Any]) -> Plan:
    on_surveys = parameters.get("survey") or parameters.get("surveys")
    usual = [PROFILE, *papers()] if on_surveys else papers()
    paths = {path.resolve(): path for path in [find(word) for word in words] or usual}
    notebooks = [load(path) for path in paths.values()]
    _refuse_shared_names(notebooks)
    declared = {name: p for each in notebooks for name, p in each.parameters.items()}
    refuse_unknown(parameters, declared)
    # Files are looked for here, so the values that name them are settled first.
    naming = {n: declared[n].accept(v) for n, v in parameters.items() if n in (*FILES, "reading")}
    plan = Plan(notebooks, {**parameters, **naming})
    for notebook in notebooks:
        plan.values(notebook)
    for file in plan.files():
        if not Path(file).is_file():
            problem = "is a folder" if Path(file).is_dir() else "does not exist"
            raise FertlibError(f"{file} {problem}. Give the path of a file.")
    of_survey = (plan.parameters.get("reading") or {}).keys() - {"encoding"}
    if of_survey and not (plan.parameters.get("survey") or plan.parameters.get("surveys")):
        raise FertlibError("Options for reading a survey were given, but no --survey.")
    return plan


def with_files(parameters: Mapping[str, Any], change: Callable[[str], Any]) -> dict[str, Any]:
    """The parameters, with `change` applied to every path among them."""

    def changed(value: Any) -> Any:
        if isinstance(value, list):
            return [changed(item) for item in value]
        return change(value) if isinstance(value, str) else value

    result = {name: changed(v) if name in FILES else v for name, v in parameters.items()}
    if reading := result.get("reading"):
        result["reading"] = {
            k: changed(v) if k in _READING_FILES else v for k, v in reading.items()
        }
    return result


def _refuse_shared_names(notebooks: Sequence[Notebook]) -> None:
    taken = {"index"}
    for notebook in notebooks:
        if notebook.name.lower() in taken:
            raise FertlibError(
                f"The report already has a page called {notebook.name}. Rename {notebook.path}."
            )
        taken.add(notebook.name.lower())
