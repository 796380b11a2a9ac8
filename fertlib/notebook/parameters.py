"""A notebook's parameters: what its parameters cell declares, and whether a value fits."""

import ast
import json
import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from fertlib.errors import FertlibError, did_you_mean

# Parameters that name files, which a report checks before it runs and lists in its record.
FILES = ("survey", "surveys", "earlier", "inputs")
_SEVERAL = ("survey", "earlier", "by")  # one name or a list of them
_PASSED = "# Parameters\n"  # how papermill heads the cell that it adds
_KINDS = {kind.__name__: kind for kind in (bool, int, float, str, list, dict)}
_WANTS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    list: "a list, such as a,b,c",
    dict: 'names with values, such as {"a": 1}',
}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    kind: type  # from the annotation, or else from the default

    def accept(self, value: Any) -> Any:
        """`value`, or what its text spells, as this parameter's kind."""
        if value is None or value in ("None", ""):
            if self.default is None or self.name == "by":
                return None
        elif self.name == "by" and isinstance(value, str) and "," in value:
            return self.accept(_items(value) or [value])
        elif self.name in _SEVERAL and isinstance(value, list):
            return [_convert(item, str, self.name) for item in value]
        elif self.name == "orders" and self.kind is str and type(value) in (int, list):
            return ",".join(map(str, _items(value) or ()))  # YAML reads `orders: 2` as a number
        if self.kind is list and (items := _items(value)) is not None:
            kinds = {type(item) for item in self.default or ()}
            if len(kinds) == 1:
                kind = kinds.pop()
                return [_convert(item, kind, self.name) for item in items]
            return items
        return _convert(value, self.kind, self.name)


def assignments(source: str) -> dict[str, Parameter] | None:
    """The `name = literal` lines of a cell; None if it holds anything else."""
    found = {}
    try:
        for line in ast.parse(source).body:
            match line:
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    annotation = ""
                case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value):
                    annotation = ast.unparse(line.annotation).partition("[")[0]
                case _:
                    return None
            default = ast.literal_eval(value)
            implied = {tuple: list, type(None): str}.get(type(default), type(default))
            found[name] = Parameter(name, default, _KINDS.get(annotation, implied))
    except (SyntaxError, ValueError):
        return None
    return found


def passed_by_papermill(cells: Sequence[str]) -> dict[str, Any]:
    """The values in the cell that papermill added among `cells`, each as its parameter's kind.

    papermill only warns of a misspelled name, and passes `false` as text, which is true. It tells
    the kernel nothing, and its values replace the defaults, so only the cells' text shows this.
    It puts its cell after the one tagged `parameters` or, if there is none, before all others.
    """
    at = max((n for n, cell in enumerate(cells) if cell.startswith(_PASSED)), default=None)
    if at is None or not (passed := assignments(cells[at])):
        return {}
    if not any(cells[:at]):
        if any(passed.keys() <= (assignments(cell) or {}).keys() for cell in cells[at + 1 :]):
            raise FertlibError(
                f"The values passed for {', '.join(passed)} were replaced by the defaults, because "
                "no cell has the tag 'parameters'. Give that tag to the cell of defaults."
            )
    elif declared := assignments(cells[at - 1]):
        refuse_unknown(passed, declared)
        return {name: declared[name].accept(given.default) for name, given in passed.items()}
    return {}


def refuse_unknown(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise FertlibError(
                f"There is no parameter '{name}'.{did_you_mean(name, known)} "
                f"The parameters are: {', '.join(known) or 'none'}."
            )


def _convert(value: Any, kind: type, name: str) -> Any:
    text = value.strip() if isinstance(value, str) else repr(value)
    if kind is bool and text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    if kind is int and re.fullmatch(r"[+-]?\d{1,18}(\.0*)?", text):
        return int(text.partition(".")[0])
    if kind is float and _NUMBER.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    if kind is str and isinstance(value, str):
        return value
    if kind in (dict, list) and isinstance(parsed := _literal(value), kind):
        return parsed
    # papermill's -p has by now turned 007 into 7, and 2011_2013 into 20112013.
    hint = " With papermill, pass it by -r instead of -p." if kind in (str, list) else ""
    raise FertlibError(
        f"The parameter '{name}' takes {_WANTS.get(kind, kind.__name__)}, not {value!r}."
        f"{hint if isinstance(value, int | float) else ''}"
    )


def _items(value: Any) -> list[Any] | None:
    if isinstance(value, str) and not value.lstrip().startswith(("[", "(")):
        return [item.strip() for item in value.split(",")]
    parsed = _literal(value)
    if type(parsed) in (int, float):
        return [parsed]
    return list(parsed) if isinstance(parsed, list | tuple) else None


def _literal(value: Any) -> Any:
    """What text spells in JSON or in Python, as JSON would hold it; None if it spells nothing."""
    if not isinstance(value, str):
        return value
    for parse in (json.loads, ast.literal_eval):
        try:
            return json.loads(json.dumps(parse(value), allow_nan=False))
        except (SyntaxError, ValueError, TypeError, RecursionError):
            continue
    return None
