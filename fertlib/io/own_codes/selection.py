"""Some of a column's values, as a user writes them: `1-20`, `1 2 7`, `Pill, IUD`, `blank`."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from fertlib.errors import FertlibError
from fertlib.io.decoding.codes import Value
from fertlib.io.files.cells import parse_number
from fertlib.wording import label_key

BLANK_VALUE = Value(None, None)
_BLANK = ("blank", "blanks", "sysmis", ".")
_REST = ("else", "rest", "the rest", "any", "*")
_HIGHEST = 1e20  # where an open range ends, below the codes that stand for letters

_NUMBER = r"-?\d+(?:\.\d+)?"
_SPAN = re.compile(
    rf"({_NUMBER}|min|lo|lowest)"
    rf"(?:(\+)|(?!\s+-\d)\s*(?:[-–—−/]|\.\.|to|thru|through|à|a)\s*({_NUMBER}|max|hi|highest))?(?:\s+|$)",
    re.IGNORECASE,
)
_ITEM = re.compile(r'\s*(?:["“]([^"”]*)["”]|([^,;]+))')
_LETTER = re.compile(r"(?<![^\s,;])\.[a-zA-Z_](?![^\s,;])")
_MONTH = r"(jan|f[eé][bv]|mar|a[pvb]r|ma[yi]|ju[nli]|a[ouû]g?|sep|oct|nov|d[eéi]c|ene)\w{0,2}\.?"
_DATE = re.compile(rf"\d+([-/.])\d+\1\d+.*|\d+[-. ]+{_MONTH}|{_MONTH}[- ]\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Selection:
    """A number selects by code, and a word by label."""

    spans: tuple[tuple[float, float], ...] = ()
    labels: tuple[str, ...] = ()
    blank: bool = False
    everything: bool = False

    def covers(self, value: Value) -> bool:
        if self.everything or (self.blank and value.blank):
            return True
        if value.spelling in self.labels:  # a letter such as .a, or "01" apart from "001"
            return True
        if value.label and spelling_key(value.label) in map(spelling_key, self.labels):
            return True
        return value.code is not None and any(low <= value.code <= high for low, high in self.spans)


def spelling_key(label: str) -> str:
    """As `label_key`, but "<5" is not ">5"."""
    key = label_key(label.replace("<", " under ").replace(">", " over "))
    return label if not key or _LETTER.fullmatch(label) else key


def select(text: str, values: Collection[Value], where: str) -> Selection:
    """What `text` selects in a column that has these values. `where` begins any message."""
    if text.lower() in _REST:
        return Selection(everything=True)
    # A label may hold commas, and one that stands in place of a code may look like a range.
    as_codes = _spans(text) is not None or text.lower() in _BLANK or _LETTER.match(text)
    named = (value.label for value in values if value.code is None or not as_codes)
    if spelling_key(text) in map(spelling_key, filter(None, named)):
        return Selection(labels=(text,))
    spans: list[tuple[float, float]] = []
    labels, blank = [], False
    for quoted, bare in _ITEM.findall(_LETTER.sub(lambda letter: f",{letter[0].lower()},", text)):
        item = bare.strip()
        if item.lower() in _BLANK:
            blank = True
        elif item and (found := _spans(item)) is not None:
            spans += found
        elif quoted or item:
            labels.append(quoted or item)
    selection = Selection(tuple(spans), tuple(labels), blank)
    _refuse_slips(selection, text, values, where)
    return selection


def _spans(text: str) -> list[tuple[float, float]] | None:
    """The codes and ranges listed, parted by spaces; None if the text is anything else."""
    spans = []
    while text:
        found = _SPAN.match(text)
        if not found or not (found[3] or parse_number(found[1]) is not None):
            return None
        low, high = parse_number(found[1]), parse_number(found[3] or found[2] or found[1])
        spans.append((-_HIGHEST if low is None else low, _HIGHEST if high is None else high))
        text = text[found.end() :]
    return spans


def _refuse_slips(selection: Selection, text: str, values: Collection[Value], where: str) -> None:
    if selection == Selection():
        raise FertlibError(f"{where} names no codes. Write some, such as 1 to 20, blank or else.")
    if any(low > high for low, high in selection.spans):
        raise FertlibError(f"{where}: the range in '{text}' runs backwards. Put the lower first.")
    if re.search(r"(?<![-\d])\d+\s+-\d", text) and not selection.labels:
        raise FertlibError(
            f"{where}: '{text}' may be a range or a list. Write 1 to 20, or put a negative first."
        )
    codes = {value.code for value in values}
    fraction = any(low == high and low % 1 and low not in codes for low, high in selection.spans)
    if fraction or _DATE.fullmatch(text):
        raise FertlibError(
            f"{where}: '{text}' looks like codes that a spreadsheet has made a date or a decimal. "
            "Write a range as 1 to 20, and a list with spaces, as 1 2 7."
        )
