"""Small helpers for users' text: listing it, escaping it, and comparing its spellings."""

import html
import re
import unicodedata
from collections.abc import Iterable


def listed(items: Iterable[object]) -> str:
    """'Ghana, Kenya and Peru'."""
    *others, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def escape(value: object) -> str:
    """HTML that shows `value` as it is written."""
    text = str(value)
    # MathJax finds no formula whose delimiters lie in elements of their own.
    escaped = re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text, quote=False))
    right_to_left = any(unicodedata.bidirectional(char) in ("R", "AL") for char in text)
    return f"<bdi>{escaped}</bdi>" if right_to_left else escaped


def legible(text: str) -> str:
    """A file name or argument that the locale could not decode, read as UTF-8."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def name_key(text: str) -> str:
    """A name without letter case, extra spaces or wide forms. Its accents and signs count."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("’", "'").split())


def label_key(text: str) -> str:
    """A label without case, accents or punctuation, for comparing spellings of it."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u2019", "").replace("'", ""))
    unaccented = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+|\+", unaccented))
