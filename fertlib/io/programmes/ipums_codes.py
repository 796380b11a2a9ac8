"""What the answers in an IPUMS-DHS extract mean. Few codes are verified, so labels are read."""

from functools import partial

import numpy as np

from fertlib.io.decoding import words
from fertlib.io.decoding.codes import Codebook, Decoder, Numbers, UnknownValueError
from fertlib.io.decoding.dates import months
from fertlib.io.files.table import Table
from fertlib.io.programmes.questions import labelled
from fertlib.survey.record import MAX_IDEAL, MISSING, NO, YES


def _by_label(labels: words.Words, other: int | None = None) -> Decoder:
    codebook = Codebook(labels=labels, other=other)

    def decoder(table: Table, column: str) -> np.ndarray:
        if not labelled(table, column).any():
            raise UnknownValueError(
                f"{table.origin}: column {table.spelling(column)} has codes but no labels, and "
                "IPUMS's codes are not DHS's. The extract has labels if it is downloaded as Stata, "
                "or as .dat with its DDI codebook."
            )
        return codebook(table, column)

    return decoder


DATE = partial(months, missing=(9999, 99999))
UNION_DATE = partial(months, missing=(*range(9990, 10000), *range(99990, 100000)))
AGE_AT_DEATH = Numbers(missing=tuple(range(990, 1000)))
EVER_MARRIED = _by_label(words.EVER_MARRIED_SAMPLE, other=MISSING)
ALIVE = Codebook({0: NO, 1: YES}, words.ALIVE)
WANTED = _by_label(words.WANTED)
TICKED = _by_label(words.YES_NO)
_MARITAL_STATUS = Codebook(
    dict.fromkeys((20, 21, 22), YES) | dict.fromkeys((10, 11, *range(30, 35)), NO) | {98: MISSING},
    {**words.IN_UNION, "unconsummated marriage": NO},
)

# For each column of the record, the variables that can fill it, the best first.
QUESTIONS: dict[str, dict[str, Decoder]] = {
    "in_union": {
        "currmarr": Codebook({0: NO, 1: YES, 2: NO}, words.IN_UNION),
        "marstat": _MARITAL_STATUS,
    },
    "pregnant": {"pregnant": _by_label({**words.PREGNANT, words.DONT_KNOW: NO})},
    "pregnancy_wanted": {"pgdesire": WANTED},
    "preference": dict.fromkeys(("fertpref", "kiddesire"), _by_label(words.PREFERENCE)),
    "ideal": {"idealkid": Codebook({count: count for count in range(MAX_IDEAL + 1)}, words.IDEAL)},
    "using": {"fptypnow": _by_label(words.USING), "fpmethnow": _by_label(words.USING, other=YES)},
    "unmet_need": dict.fromkeys(("unmetneed3", "unmetneed2", "unmetneed"), _by_label(words.NEED)),
    "intends": {"fpusplan": _by_label({**words.INTENDS, words.DONT_KNOW: NO})},
    "unexposed": {"fpynotfus": _by_label({**words.UNEXPOSED, words.DONT_KNOW: NO}, other=NO)},
}
UNEXPOSED_NOW = ("fpynotnosex", "fpynotinsex", "fpynotmeno", "fpynotinf")
