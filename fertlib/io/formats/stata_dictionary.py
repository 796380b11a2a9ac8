"""Stata's dictionaries of flat files: `infix` as DHS writes them, `infile` as US agencies do."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fertlib import limits
from fertlib.errors import FertlibError
from fertlib.io.formats.do_file import QUOTED, unquoted
from fertlib.io.formats.fixed_width import Dictionary, Field

_OPENING = re.compile(
    r"^[ \t]*(?:(?P<kind>infix|infile)[ \t]+)?dictionary\b"
    r"""(?:\s+using\s+(?P<using>"[^"\n]*"|[^\s{]+))?[^{]{0,300}\{""",
    re.IGNORECASE | re.MULTILINE,
)
_COMMENT = re.compile(rf"({QUOTED})|^[ \t]*\*[^\n]*|//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)", re.MULTILINE)
_TYPE = r"(?:(?P<type>byte|int|long|float|double|str(?:\d{0,4}|L))\s+)?"
_NAME = r"(?P<name>[^\W\d][\w$]*+)"
_END = r"(?P<closing>\})"
_INFIX = re.compile(
    rf"{_END}|(?P<count>\d{{1,9}})\s*(?P<directive>:|lines\b|first\w*)|(?P<next>/)"
    rf"|{_TYPE}{_NAME}\s+(?:(?P<line>\d{{1,9}})\s*:\s*)?"
    r"(?P<start>\d{1,9}+)(?:[ \t]*-[ \t]*(?P<end>\d{1,9}+)|(?=[ \t]*[\n}/]))",
    re.IGNORECASE,
)
_INFILE = re.compile(
    rf"{_END}|_(?P<directive>col(?:umn)?|skip|newline|lines?|lrecl|first[a-z]*)\b"
    r"(?:\s*\(\s*(?P<count>-?\d{1,9})\s*\))?"
    rf"|{_TYPE}{_NAME}(?:\s*:\s*(?P<labels>\w+))?"
    r"(?:\s*%(?P<width>\d{1,9})?(?:\.(?P<decimals>\d{1,2}))?(?P<format>[fges]))?"
    rf"(?:[ \t]*(?P<label>{QUOTED})[^\n}}_]*?(?=[\n}}_]|$))?",
    re.IGNORECASE,
)
_SPACE = re.compile(r"\s*")
_WIDEST_NUMBER = 32


def is_dictionary(text: str) -> bool:
    return bool(_OPENING.search(text))


def data_named(text: str) -> str:
    """The file that it is `using`, in lower case and without its author's folders."""
    opening = _OPENING.search(text)
    name = re.split(r"[\\/:]", unquoted(opening["using"] or "") if opening else "")[-1].lower()
    return f"{name}.raw" if name and "." not in name else name


def parse(text: str, origin: str) -> Dictionary:
    text = "\n".join(re.split(r"\r\n|\r|\n", text))
    text = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    opening = _OPENING.search(text)
    assert opening
    is_infix = (opening["kind"] or "").lower() == "infix"
    *entries, closing = _entries(text, opening.end(), _INFIX if is_infix else _INFILE, origin)
    dictionary = Dictionary(lines=0, own_lines=text.count("\n", 0, closing.end()) + 1)
    lines_met = list((_infix if is_infix else _infile)(entries, dictionary))
    if not dictionary.fields:
        raise FertlibError(f"{origin} lists no columns within {{ }}. Download it again.")
    dictionary.lines = dictionary.lines or max(lines_met) + 1
    return dictionary


def _entries(text: str, at: int, grammar: re.Pattern[str], origin: str) -> Iterator[re.Match[str]]:
    """Up to and with the closing brace."""
    while (at := _SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        entry = grammar.match(text, at)
        if not entry or _has_no_width(entry):
            line = text.count("\n", 0, at)
            example = "long v005 1: 38-45" if grammar is _INFIX else "_column(38) long v005 %8f"
            raise FertlibError(
                f"{origin}, line {line + 1}: '{text.split(chr(10))[line].strip()[:60]}' is not a "
                f"column with its place and width, such as '{example}'. Download the flat file "
                "again, or read it in Stata and save it as .dta."
            )
        yield entry
        if entry["closing"]:
            return
        at = entry.end()
    raise FertlibError(f"{origin} is cut off: its list of columns has no end. Download it again.")


def _has_no_width(entry: re.Match[str]) -> bool:
    """Stata then reads up to a space. That is a fixed place only if the next is stated."""
    if entry.re is _INFIX or not entry["name"] or entry["width"]:
        return False
    stated = re.compile(r"\s*(\}|_col|_line|_newline)", re.IGNORECASE)
    on_its_line = entry.string[entry.string.rfind("\n", 0, entry.start()) + 1 : entry.start()]
    return not (stated.match(entry.string, entry.end()) and "_col" in on_its_line.lower())


def _infix(entries: list[re.Match[str]], dictionary: Dictionary) -> Iterator[int]:
    """Fills the dictionary from entries such as `long v005 1: 38-45`, and gives their lines."""
    line = 0
    for entry in entries:
        if entry["name"]:
            line = int(entry["line"] or line + 1) - 1
            start, end = int(entry["start"]), int(entry["end"] or entry["start"])
            placed = Field(entry["name"], start - 1, end - start + 1, _is_text(entry), line=line)
            dictionary.fields.append(placed)
        elif entry["next"]:
            line += 1
        elif entry["directive"] == ":":
            line = int(entry["count"]) - 1
        else:
            _set_for_file(dictionary, entry["directive"].lower(), int(entry["count"]))
        yield line


def _infile(entries: list[re.Match[str]], dictionary: Dictionary) -> Iterator[int]:
    """As `_infix`, from entries such as `_column(38) long v005 %8.6f "Weight"`."""
    line = column = 0
    fields, open_ended = dictionary.fields, False
    for entry in entries:
        directive, count = (entry["directive"] or "").lower(), int(entry["count"] or 1)
        if entry["name"]:
            is_text = _is_text(entry) or (entry["format"] or "").lower() == "s"
            width = int(entry["width"] or re.sub(r"\D", "", entry["type"] or "") or _WIDEST_NUMBER)
            label, decimals = unquoted(entry["label"] or ""), int(entry["decimals"] or 0)
            fields.append(Field(entry["name"], column, width, is_text, label, decimals, line=line))
            if entry["labels"]:
                dictionary.label_sets[entry["name"].lower()] = entry["labels"]
            column += width
        elif directive.startswith("col"):
            column = count - 1
            if open_ended and fields[-1].start < column < fields[-1].end:
                fields[-1] = replace(fields[-1], width=column - fields[-1].start)
        elif directive == "skip":
            column += count
        elif directive in ("line", "newline"):
            line, column = (count - 1 if directive == "line" else line + count), 0
        else:
            _set_for_file(dictionary, directive, count)
        open_ended = bool(entry["name"]) and not entry["width"]
        yield line


def _set_for_file(dictionary: Dictionary, directive: str, count: int) -> None:
    if directive == "lines":
        dictionary.lines = count
    elif directive == "lrecl":
        dictionary.line_length = min(max(0, count), limits.MAX_RECORD_LENGTH)
    else:
        dictionary.skipped = max(0, count - 1)


def _is_text(entry: re.Match[str]) -> bool:
    return (entry["type"] or "").lower().startswith("str")
