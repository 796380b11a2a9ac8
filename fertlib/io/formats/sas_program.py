"""Value labels from the `.SAS` program that DHS hands out, since a SAS data file holds none."""

import re
from collections.abc import Iterable, Iterator

from fertlib.io.files.table import LETTERS

# Quoted text ends with its line, so that one stray mark does not swallow the rest.
_TOKEN = re.compile(
    r"""/\*.*?(?:\*/|\Z)|"(?:[^"\n]|"")*+"|'(?:[^'\n]|'')*+'|[^\s;=,"']+|[;=,]""", re.DOTALL
)
_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]*)?")


def parse(program: str) -> tuple[dict[str, dict[float, str]], dict[str, str]]:
    """Each format's labels, and each column's format, by names in lower case."""
    formats, format_of = {}, dict[str, str]()
    for first, *words in _statements(program):
        keyword, lower = first.lower(), [word.lower() for word in words]
        if keyword == "value" and words:
            formats[lower[0]] = _labels(words[1:])
        elif keyword in ("format", "attrib"):
            format_of |= _assigned(lower if keyword == "format" else _attributed(lower))
    return formats, format_of


def format_key(name: str) -> str:
    """Without the width that may follow it, as in `YESNO3.`."""
    return name.lower().rstrip("0123456789.")


def _statements(program: str) -> Iterator[list[str]]:
    words: list[str] = []
    for token in _TOKEN.findall(program):
        if token == ";":
            yield words or [""]
            words = []
        elif not token.startswith("/*"):
            words.append(token)


def _labels(words: list[str]) -> dict[float, str]:
    """From `1 = "one"  2, .A = "other"`. A range has no one code, and is passed over."""
    labels, listed = {}, list[str]()
    for before, word in zip(["", *words], words, strict=False):
        if before == "=":
            text = word[1:-1].replace(word[0] * 2, word[0]) if word[0] in "\"'" else word
            codes = [code for code in listed if code in LETTERS or _NUMBER.fullmatch(code)]
            if not any("-" in code[1:] or code == "-" for code in listed):
                labels.update({LETTERS.get(code) or float(code): text.strip() for code in codes})
            listed = []
        else:
            listed.append(word.lower())
    return labels


def _attributed(words: list[str]) -> Iterator[str]:
    """The columns and formats of `attrib a b length=4 format=f.`, as `format` would list them."""
    for at, word in enumerate(words):
        if words[at - 1] == "=":
            if at > 1 and words[at - 2] == "format":
                yield word
            elif words[at + 2 : at + 3] != ["="]:
                yield "."  # the next columns begin
        elif word != "=" and words[at + 1 : at + 2] != ["="]:
            yield word


def _assigned(words: Iterable[str]) -> dict[str, str]:
    format_of, columns = dict[str, str](), list[str]()
    for word in words:
        if "." in word:
            format_of |= dict.fromkeys(columns, format_key(word))
            columns = []
        else:
            columns.append(word)
    return format_of
