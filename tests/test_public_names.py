"""What `import fertlib` offers, at run time and to an editor."""

import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import fertlib

pytestmark = pytest.mark.slow
PROJECT = jedi.Project(Path(fertlib.__file__).parents[1])


def editor(line):
    code = f"import fertlib\n{line}"
    return jedi.Script(code, project=PROJECT, environment=jedi.InterpreterEnvironment())


def test_an_editor_finds_each_public_name_where_python_does():
    assert set(fertlib.__all__) <= {name.name for name in editor("fertlib.").complete()}
    for name, module in fertlib._EXPORTS.items():
        (found,) = editor(f"fertlib.{name}").goto(follow_imports=True)
        assert found.module_name.startswith(f"fertlib.{module}")


def test_an_editor_shows_signatures():
    (signature,) = editor("fertlib.equations.supply_demand.natural_fertility(").get_signatures()
    assert [parameter.name for parameter in signature.params] == ["tfr", "use", "effectiveness"]


def test_a_bare_import_loads_no_library_yet_reaches_the_equations_and_papers():
    code = (
        "import sys, fertlib\n"
        "assert not {'numpy', 'pandas'} & set(sys.modules)\n"
        "print(fertlib.equations.unmet_need.SLOPE, len(fertlib.papers.PAPERS))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "0.0682 5\n"
