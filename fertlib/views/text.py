"""Users' text and numbers as a page or a figure shows them."""

import math
import re
import textwrap
from decimal import ROUND_HALF_UP, Context, Decimal
from numbers import Integral

from fertlib.errors import warn
from fertlib.wording import escape as escape

NO_VALUE = "–"
# Hebrew, Arabic and the scripts of South Asia; then Myanmar and Khmer.
_NEEDS_SHAPING = re.compile("[\u0590-\u0dff\u1000-\u109f\u1780-\u17ff]")


def number(value: float, spec: str) -> str:
    """`format(value, spec)` with halves rounded up as in print, a true minus and no minus zero."""
    if not math.isfinite(value):
        return NO_VALUE
    # Twelve digits drop the noise that would round 4.35 up on one machine and down on another.
    exact = Decimal(int(value) if isinstance(value, Integral) else f"{value:.12g}")
    if fixed := re.search(r"\.(\d+)([f%])$", spec):
        places = int(fixed[1]) + 2 * (fixed[2] == "%")
        rounded = exact.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, Context(prec=400))
        text = format(rounded or abs(rounded), spec)
    else:
        text = format(value if isinstance(value, Integral) else float(exact) + 0.0, spec)
    return text.replace("-", "\N{MINUS SIGN}")


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else number(p, ".3f")


def capitalized(text: str) -> str:
    """With a capital first letter, and the rest as it is, so that "TFR" keeps its own."""
    return text[:1].upper() + text[1:]


def warn_if_unshaped(text: str) -> None:
    """Before 3.11, Matplotlib draws each letter by itself, from left to right."""
    import matplotlib

    if matplotlib.__version_info__ < (3, 11) and _NEEDS_SHAPING.search(text):
        warn(
            f"Matplotlib {matplotlib.__version__} cannot join or order the letters of Arabic, "
            "Hebrew or Indic text, so this figure shows such labels wrongly. Install Matplotlib "
            "3.11 or later, or give the labels in Latin letters. Tables are not affected."
        )


def label(value: object, width: int = 28) -> str:
    """A group's name, wrapped to about three lines."""
    text = "".join(char if char >= " " else " " for char in str(value))
    warn_if_unshaped(text)
    if len(text) > 2.5 * width:  # its end is the year or group that tells it apart
        text = f"{text[: int(1.4 * width)]}… {text[-int(0.7 * width) :]}"
    wrapped = textwrap.fill(text, width, break_on_hyphens=False)
    # A legend drops labels that start with an underscore.
    return f"\N{ZERO WIDTH SPACE}{wrapped}" if wrapped.startswith("_") else wrapped


def distinct_labels(names: list[str]) -> list[str]:
    """None is shortened if two would then read alike."""
    short = list(map(label, names))
    return short if len(set(short)) == len(short) else [textwrap.fill(name, 36) for name in names]
