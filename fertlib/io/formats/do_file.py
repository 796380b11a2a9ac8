"""The labels that a Stata do-file gives a flat file's columns. Other commands are passed over."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import dropwhile, pairwise

from fertlib.io.files.table import LETTERS
from fertlib.io.formats.fixed_width import Field

QUOTED = r'`"[^\n]{0,250}?"\'|"[^"\n]*"?'
_BLOCK_COMMENT = re.compile(rf"({QUOTED}|^[ \t]*\*[^\n]*)|/\*(?s:.*?)(?:\*/|\Z)", re.MULTILINE)
_TOKEN = re.compile(rf'{QUOTED}|[^\s";,]+|[;\n]')
_CODE = re.compile(r"-?\d{1,15}|\.[a-z]")
_PREFIX = re.compile(r"(cap|qui|noi)[a-z]*:?")  # capture, quietly, noisily


def labelled(fields: Sequence[Field], do_file: str, label_sets: Mapping[str, str]) -> list[Field]:
    """`label_sets` are those that the dictionary has assigned, by column in lower case."""
    variables: dict[str, str] = {}
    sets: dict[str, dict[float, str]] = {}
    assigned = dict(label_sets)
    for command in _commands(do_file):
        words = list(dropwhile(_PREFIX.fullmatch, command))
        if len(words) < 4 or not _abbreviates(words[0], "label", 2):
            continue
        _, action, name, *rest = words
        if _abbreviates(action, "variable", 3):
            variables.setdefault(name.lower(), unquoted(rest[0]))
        elif _abbreviates(action, "values", 3):
            assigned.update({column.lower(): rest[-1] for column in [name, *rest[:-1]]})
        elif _abbreviates(action, "define", 2):
            # A stray quotation mark in one label must not put the later ones out of step.
            pairs = (pair for pair in pairwise(rest) if _CODE.fullmatch(pair[0]))
            labels = {LETTERS.get(code) or int(code): unquoted(label) for code, label in pairs}
            sets.setdefault(name, {}).update(labels)
    return [
        replace(
            each,
            label=variables.get(each.name.lower(), each.label),
            labels=sets.get(assigned.get(each.name.lower(), ""), {}),
        )
        for each in fields
    ]


def unquoted(token: str) -> str:
    return (token[2:-2] if token.startswith('`"') else token.strip('"')).strip()


def _commands(do_file: str) -> Iterator[list[str]]:
    """Each command's words. `#delimit ;` makes a semicolon end a command, in place of a line."""
    if "/*" in do_file:
        do_file = _BLOCK_COMMENT.sub(lambda found: found[1] or " ", do_file)
    end, words = "\n", list[str]()
    for line in do_file.splitlines():
        tokens = _TOKEN.findall(line)
        if tokens and tokens[0].startswith("#d"):
            end = "\n" if "cr" in tokens else ";"
            continue
        if tokens and tokens[0].startswith(("*", "//")):
            continue
        for token in [*tokens, "\n"]:
            if token == end or (token == "//" and end == "\n"):
                yield words
                words = []
            if token in ("//", "///"):
                break
            if token not in (end, "\n"):
                words.append(token)
    yield words


def _abbreviates(word: str, whole: str, least: int) -> bool:
    return len(word) >= least and whole.startswith(word.lower())
