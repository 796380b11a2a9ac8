"""What a typed table's column should hold, and how its heading may be spelled."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from fertlib.wording import label_key

PERCENT_SIGNS = "%\u066a\uff05"
_PERCENT_WORD = r"\b(percent(age)?|per cent|pct)\b"
_BRACKETED = r"\([^()]*\)|\[[^\[\]]*\]"


@dataclass(frozen=True)
class Column:
    """A `percent` is returned on the scale 0–100, and a `proportion` on 0–1."""

    name: str
    kind: Literal["text", "number", "percent", "proportion"] = "number"
    required: bool = True  # an optional column may be absent, or have blank cells
    low: float | None = None  # by default 0 for percents and proportions
    high: float | None = None  # by default 100 for percents, 1 for proportions
    aliases: tuple[str, ...] = ()  # other headings for it
    often_small: bool = False  # a percent that is commonly under 1, which is then not queried

    @property
    def bounds(self) -> tuple[float, float]:
        usual = {"percent": (0, 100), "proportion": (0, 1)}.get(self.kind, (-math.inf, math.inf))
        return (
            usual[0] if self.low is None else self.low,
            usual[1] if self.high is None else self.high,
        )

    def closeness(self, heading: str) -> int:
        """How well a heading names this column: 0 not at all, and more for its own spelling."""
        spellings = _spellings(heading)
        names = [_squeezed(self.name)], [_squeezed(alias) for alias in self.aliases]
        matches = [spelling in known for known in names for spelling in spellings]
        return len(matches) - matches.index(True) if any(matches) else 0


def says_percent(heading: str) -> bool:
    has_sign = any(sign in heading for sign in PERCENT_SIGNS)
    return has_sign or bool(re.search(_PERCENT_WORD, label_key(heading)))


def says_multiples(heading: str) -> bool:
    """Such as "population (thousands)", but not "births per thousand"."""
    words = re.sub(r"\b(per|pour|por) (1 ?000|thousand|mille?)\b", "", label_key(heading))
    multiples = r"thousands?|m[iy]ll?i(on|er|one)s?|miles|billions?|lakhs?|crores?|1?000s?|mn?|k"
    return bool(re.search(rf"\b({multiples}|(بال)?(الف|الاف|مليون|ملايين))\b", words))


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> tuple[str, str]:
    """The heading as it is, and without its unit."""
    bare = re.sub(_PERCENT_WORD, " ", label_key(re.sub(_BRACKETED, " ", heading)))
    return _squeezed(heading), _squeezed(bare)


@lru_cache(maxsize=4096)
def _squeezed(text: str) -> str:
    return label_key(text).replace(" ", "")
