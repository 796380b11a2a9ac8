"""What the text of one cell means: a blank, a number in any usual spelling, or a label."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from itertools import islice, repeat

_BLANKS = frozenset(["", ".", "na", "n/a", "#n/a", "nan", "<na>", "nat", "null", "#null!", "-"])
_NAMES = frozenset(["Nan", "Nat", "Null"])  # Nan is a province of Thailand
_KEPT = _NAMES | {"NA"}
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)([.,][0-9]+)?([eE][+-][0-9]+)?")
_PADDING = " \t\n\r\v\f\0\x1a"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c"))
_PUNCTUATION = str.maketrans("\u066c\u2212\u2013\u2019\uff0e\uff0c", " --'.,") | _INVISIBLE
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?")
# Digits grouped in threes, or in India's twos before the last three.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])(?:\d{2,3}\1)*\d{3}")


def tidy(text: str) -> str:
    """The text without outer spaces or invisible marks, and with accents in one encoding."""
    if text.isascii():
        return text.strip(_PADDING)
    visible = text.translate(_INVISIBLE).replace("\u00a0", " ")
    return unicodedata.normalize("NFC", visible).strip(_PADDING).strip()


def first_few(items: Collection[object], most: int = 12) -> str:
    """For a message: "3, 8, 9 …"."""
    return ", ".join(map(str, islice(items, most))) + (" …" if len(items) > most else "")


def is_blank(text: str) -> bool:
    text = tidy(text)
    return text.lower() in _BLANKS and text not in _NAMES


def is_plain_number(text: str) -> bool:
    """Spelled as a program writes a number: 1 or 1.0, but not 01."""
    return bool(_PLAIN_NUMBER.fullmatch(text))


def tidy_all(texts: list[str]) -> list[str | None]:
    """A column's texts tidied, or None if blank; quick enough for a million identifiers.

    Among numbers `NA` is a blank. Among names it is kept, since it may be Namibia.
    """
    plain = "".join(texts).isascii()
    tidied = map(str.strip, texts, repeat(_PADDING)) if plain else map(tidy, texts)
    kept = [
        None if len(text) < 7 and text.lower() in _BLANKS and text not in _KEPT else text
        for text in tidied
    ]
    if "NA" in kept and all(is_plain_number(text) for text in kept if text and text != "NA"):
        return [None if text == "NA" else text for text in kept]
    return kept


def parse_number(text: str, decimal: str = ".") -> float | None:
    """The number spelled, in any script's digits and with any grouping; None if it is not one."""
    if not text.isascii():
        spaced = re.sub(r"\s", " ", text.translate(_PUNCTUATION))
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), spaced)
    whole, mark, fraction = text.strip().replace("\u066b", decimal).partition(decimal)
    if grouped := _GROUPED.fullmatch(whole):
        whole = whole.replace(grouped[1], "")
    elif decimal != "." and "." in whole:
        return None
    plain = f"{whole}.{fraction}" if mark else whole
    return float(plain) if _NUMBER.fullmatch(plain) and math.isfinite(float(plain)) else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove; None if none does, as `1,234` does not."""
    for text in texts:
        if "." in text or "," in text:
            readable = [mark for mark in ".," if parse_number(text, mark) is not None]
            if len(readable) == 1:
                return readable[0]
    return None
