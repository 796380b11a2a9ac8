"""The World Fertility Survey's dictionaries: punched-card lines that describe a .dat file."""

import re

from fertlib.errors import FertlibError
from fertlib.io.formats.fixed_width import LONGEST_NUMBER, Field, whole_number

# A variable's line. Anything past column 72 is a sequence number.
_NAME, _START, _WIDTH = slice(0, 6), slice(9, 13), slice(14, 16)
_NOT_APPLICABLE, _LABEL, _LABELS_OF = slice(25, 29), slice(35, 65), slice(66, 72)
# A line that begins with a space labels one code of the variable above it.
_CODE, _CODE_LABEL = slice(35, 39), slice(43, 63)
_CARD = "each name in columns 1–6, its start in 10–13 and its width in 15–16"
_MOST_VARIABLES = 10_000
_MOST_LABELS = 1_000_000


def parse(text: str, origin: str) -> list[Field]:
    """The variables, with their labels. A not-applicable code is labelled "Not applicable".

    Banners, comments, and entries with no position (such as BDAT) are passed over.
    """
    fields: list[Field] = []
    labels_of: dict[str, dict[float, str]] = {}
    labels_in_all = 0
    for number, (line, *code_lines) in _entries(text):
        name = line[_NAME].strip()
        start, width = whole_number(line[_START]), whole_number(line[_WIDTH])
        labels = labels_of.get(line[_LABELS_OF].strip().upper(), {}) | _labels(code_lines)
        labels_of[name.upper()] = labels
        labels_in_all += len(labels)
        if len(fields) >= _MOST_VARIABLES or labels_in_all > _MOST_LABELS:
            raise FertlibError(
                f"{origin} has more than {_MOST_VARIABLES:,} variables or {_MOST_LABELS:,} labels, "
                "as no World Fertility Survey does. Use the .dct as it was downloaded."
            )
        if (skipped := whole_number(line[_NOT_APPLICABLE])) is not None:
            labels = labels | {skipped: "Not applicable"}
        if re.fullmatch(r"[A-Za-z]\w*", name) and start and width:
            is_text, label = width > LONGEST_NUMBER, line[_LABEL].strip()
            fields.append(Field(name, start - 1, width, text=is_text, label=label, labels=labels))
        elif re.fullmatch(r"[BMV]\d{3}", name) and line[_START.start : _WIDTH.stop].strip(" 0"):
            raise FertlibError(
                f"{origin}, line {number}: {line[:20].strip()!r} is out of place. A World "
                f"Fertility Survey dictionary has {_CARD}. Use the .dct as it was downloaded."
            )
    if not fields:
        raise FertlibError(
            f"{origin} describes no variables. A Stata dictionary begins 'infix dictionary {{', "
            f"and a World Fertility Survey's has {_CARD}. Use the .dct as it was downloaded."
        )
    return fields


def _entries(text: str) -> list[tuple[int, list[str]]]:
    """Each entry's line number, its line, and the lines that label its codes."""
    entries: list[tuple[int, list[str]]] = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        if line[:1].isalnum():
            entries.append((number, [line]))
        elif line[:1] == " " and entries:
            entries[-1][1].append(line)
    return entries


def _labels(lines: list[str]) -> dict[float, str]:
    # Some lines label what is not a number, such as BLK for a blank.
    pairs = ((whole_number(line[_CODE]), line[_CODE_LABEL].strip()) for line in lines)
    return {code: label for code, label in pairs if code is not None and label}
