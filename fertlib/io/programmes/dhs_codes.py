"""The codes of the DHS standard recode, through its several phases."""

from fertlib.io.decoding import vocabulary, words
from fertlib.io.decoding.codes import Codebook, Numbers
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES, Need, Preference, Wanted

LINE = ("v001", "v002", "v003")  # cluster, household and line: what identifies a woman
FACTORS = {name: f"awfact{end}" for name, end in zip(vocabulary.FACTORS, "turew", strict=True)}
MORE, NO_MORE, OTHER = Preference
_YES_NO = {0: NO, 1: YES, 8: MISSING, 9: MISSING}

YES_NO = Codebook(_YES_NO, words.YES_NO)
PREGNANT = Codebook(_YES_NO, words.PREGNANT)
ALIVE = Codebook(_YES_NO, words.ALIVE)
EVER_MARRIED = Codebook({0: NO, 1: YES}, words.EVER_MARRIED_SAMPLE)
IN_UNION = Codebook({0: NO, 1: YES, 2: NO, 9: MISSING}, words.IN_UNION)
MARITAL_STATUS = Codebook({0: NO, 1: YES, 2: YES, 3: NO, 4: NO, 5: NO, 9: MISSING}, words.IN_UNION)
# A few early surveys add "God's will" or "not sure" as 4 and 8.
WANTED = Codebook(
    {1: Wanted.THEN, 2: Wanted.LATER, 3: Wanted.NO_MORE} | dict.fromkeys((4, 8, 9), MISSING),
    words.WANTED,
)
FERTILITY_PREFERENCE = Codebook(
    {1: MORE, 3: NO_MORE, 4: NO_MORE, 9: MISSING} | dict.fromkeys((2, 5, 6, 7, 8), OTHER),
    words.PREFERENCE,
)
DESIRE = Codebook(
    {1: MORE, 2: MORE, 3: MORE, 4: OTHER, 5: NO_MORE, 6: NO_MORE, 7: OTHER, 8: OTHER}
    | {9: MISSING, 99: MISSING},
    words.PREFERENCE,
)
METHOD_TYPE = Codebook({0: NO, 1: YES, 2: YES, 3: YES, 9: MISSING}, words.USING)
METHOD = Codebook({0: NO, 98: MISSING, 99: MISSING} | dict.fromkeys(range(1, 97), YES), words.USING)
# The DHS Program's SPSS syntax writes 97 for "not sexually active".
NEED = Codebook(
    dict.fromkeys((0, *range(3, 10), 97), Need.NONE)
    | {1: Need.SPACING, 2: Need.LIMITING, 98: NOT_ASKED, 99: MISSING},
    words.NEED,
)
INTENDS = Codebook({1: YES, 2: YES, 3: YES, 4: NO, 5: NO, 6: NO, 9: MISSING}, words.INTENDS)
_REASONS = {**words.UNEXPOSED, words.DONT_KNOW: NO}
UNEXPOSED = Codebook({22: YES, 23: YES, 24: YES, 99: MISSING}, _REASONS, other=NO)
# The earliest phases number the reasons otherwise; only menopause in phase II could be verified.
UNEXPOSED_IN_PHASE_2 = Codebook({14: YES, 99: MISSING}, _REASONS, other=NO)
UNEXPOSED_IN_PHASE_1 = Codebook({99: MISSING}, _REASONS, other=NO)
LIVE_BIRTH = Codebook(
    {1: YES, 2: NO, 3: NO, 4: NO},
    {"live birth|born alive": YES, "stillbirth|born dead|miscarriage|abortion": NO},
)


def spans(*units: str) -> dict[str, float]:
    """The labels of a span of time whose first digit is its unit: 201 is 1 of the second."""
    forms = {"0 {0}s": 0, "{0}s: 1|1 {0}": 1, "{0}s: number missing|{0}s - missing|{0}s: DK": 99}
    return {
        form.format(unit): 100 * place + count
        for place, unit in enumerate(units, start=1)
        for form, count in forms.items()
    }


AGE_AT_DEATH = Numbers(labels={"died on day of birth": 100, **spans("day", "month", "year")})

GROUP_LABELS = {
    "residence": {1: "urban", 2: "rural"},
    "education": {0: "no education", 1: "primary", 2: "secondary", 3: "higher"}
    | {8: "don't know", 9: "missing"},
    "wealth": {1: "poorest", 2: "poorer", 3: "middle", 4: "richer", 5: "richest"},
}
