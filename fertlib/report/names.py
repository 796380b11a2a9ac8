"""File names: kernels, pages and records spell them in UTF-8, whatever the locale."""

import os


def utf8_name(path: str) -> str:
    return os.fsencode(path).decode("utf-8", "surrogateescape")


def local_name(path: str) -> str:
    return os.fsdecode(path.encode("utf-8", "surrogateescape"))


def mended(text: str) -> str:
    """Under an ASCII locale, the letters of a UTF-8 argument arrive as escaped bytes."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")
