"""Imports go one way, and the equations stay pure."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import fertlib
import fertlib.io

PACKAGE = Path(fertlib.__file__).parent
LAYERS = [
    ["errors", "limits", "resources", "signatures", "wording", "writing"],
    ["equations"],
    ["survey"],
    ["io"],
    ["estimates"],
    ["views"],
    ["papers"],
    ["simulation"],
    ["notebook"],
    ["_release_1_0"],
    ["report"],
    ["cli"],
    ["__main__"],
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
MODULES = sorted(path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py")


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


NAMES = {name_of(path) for path in MODULES}


def imports_of(path):
    """Every module imported anywhere in the file, through `fertlib`'s own exports too."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in NAMES else exporter(name) or node.module for name in names}
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            found |= {exporter(f"{node.value.id}.{node.attr}")} - {None}
    return found


def exporter(name):
    module = fertlib._EXPORTS.get(name.removeprefix("fertlib.")) if "." in name else None
    return module and f"fertlib.{module}"


@pytest.mark.parametrize("path", MODULES, ids=name_of)
def test_no_module_imports_from_a_layer_above_it(path):
    level = LEVEL[name_of(path).split(".")[1]]
    assert [name for name in imports_of(path) & NAMES if LEVEL[name.split(".")[1]] > level] == []


def test_the_rest_of_the_library_reaches_the_reader_only_by_its_few_names():
    outside = [path for path in MODULES if PACKAGE / "io" not in path.parents]
    imported = {
        (name_of(path), name)
        for path in [*outside, PACKAGE / "__init__.py"]
        for name in imports_of(path)
    }
    imported |= {("fertlib", f"fertlib.{module}") for module in fertlib._EXPORTS.values()}
    assert [pair for pair in imported if pair[1].startswith("fertlib.io.")] == []
    assert len(fertlib.io.__all__) <= 9


def test_imports_form_no_cycle():
    graph = {name_of(path): imports_of(path) & NAMES - {name_of(path)} for path in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_equations_use_numpy_alone():
    used = {name for path in (PACKAGE / "equations").glob("*.py") for name in imports_of(path)}
    assert {name for name in used if not name.startswith("fertlib.equations")} == {
        "numpy",
        "typing",
        "collections.abc",
        "functools",
        "inspect",
    }


def test_every_export_exists_and_is_documented():
    for name in fertlib.__all__:
        assert getattr(fertlib, name).__doc__
