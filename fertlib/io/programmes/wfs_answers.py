"""A World Fertility Survey's answers and groups, read where the file's labels leave no doubt."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fertlib.io.decoding import vocabulary
from fertlib.io.decoding.codes import Codebook
from fertlib.io.files.table import Table, column_key
from fertlib.io.own_codes import likely
from fertlib.io.programmes.questions import labelled
from fertlib.io.raw_survey import RawSurvey
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES, Preference
from fertlib.wording import label_key

ANSWERS = ("in_union", "using", "preference", "ideal")
GROUPS = ("region", "education")
NOT_APPLICABLE_LETTER = ".n"  # as Stata's wfs command stores the dictionary's code
_EIGHTS_AND_NINES = {88: NOT_ASKED, 99: MISSING}
_METHOD, _PREGNANT = "v635", "v206"
# These numbers are not verified: they only choose among columns whose labels fit.
_USUAL = {"region": "v701", "education": "v704"}
_STERILIZED = re.compile("ster(?!ilet)|vasect|ligat|tubal|tubect")
# Few wives believe themselves infecund; where more were not asked, it was a subsample.
_MOST_INFECUND = 1 / 3


def columns(table: Table) -> Iterator[str]:
    yield from (_METHOD, _PREGNANT)
    for name in (*ANSWERS, *GROUPS):
        yield from likely.labelled_as(table, name)


def reader(name: str) -> likely.LabelReader:
    return likely.LabelReader(name, _EIGHTS_AND_NINES, {NOT_APPLICABLE_LETTER: NOT_ASKED})


def guess(table: Table, name: str) -> likely.Guess | None:
    if name == "using" and table.filled(_METHOD):
        return likely.Guess(_METHOD, True)
    return likely.guess(table, reader(name), _USUAL.get(name, ""))


def fill(raw: RawSurvey) -> None:
    raw.fill("pregnant", {_PREGNANT: _codebook("pregnant")})
    for name in ANSWERS:
        _fill_answer(raw, name)
    raw.groupings = {"residence": ["v702"]}
    for name in GROUPS:
        if (found := guess(raw.table, name)) and found.sure:
            raw.groupings[name] = [found.column]
    _unasked_say_no(raw, "in_union", "not in union")
    _unasked_say_no(raw, "using", "non-users")
    _class_unasked_wives(raw)


def _codebook(name: str) -> Codebook:
    usual = vocabulary.ANSWERS[name]
    return replace(usual, codes={**usual.codes, **_EIGHTS_AND_NINES})


def _fill_answer(raw: RawSurvey, name: str) -> None:
    if name in raw.mapping:
        raw.fill(name, {column_key(raw.mapping[name]): _codebook(name)})
    elif found := guess(raw.table, name):
        if not found.sure:
            raw.withhold(
                name,
                f"The labels do not settle whether {name} is in "
                f"{' or '.join([found.column, *found.rivals])}. "
                "Run fertlib check FILE --draft, correct the draft and give it with --codes.",
            )
        elif raw.fill(name, {found.column: reader(name)}):
            raw.notes.append(f"Going by the file's labels, {name} is read from {found.column}.")


def _unasked_say_no(raw: RawSurvey, name: str, whom: str) -> None:
    """Union was asked only of the ever-married, and use only of the exposed."""
    answers = raw.women.get(name)
    if answers is not None and (unasked := answers == NOT_ASKED).any() and not unasked.all():
        answers[unasked] = NO
        source = raw.sources[name]
        raw.notes.append(f"{unasked.sum():,} women were not asked {source}, and count as {whom}.")


def _class_unasked_wives(raw: RawSurvey) -> None:
    """Only fecund wives were asked if they want more. The others get the answers that DHS gives."""
    women = raw.women
    if not {"in_union", "preference"} <= women.keys():
        return
    wives = women["in_union"] == YES
    unasked = wives & (women["preference"] == NOT_ASKED)
    sterilized = _sterilized(raw)
    if unasked.any() and (unasked & ~sterilized).sum() <= _MOST_INFECUND * wives.sum():
        answers = np.where(sterilized, Preference.NO_MORE, Preference.OTHER)
        women["preference"][unasked] = answers[unasked]
        raw.notes.append(
            f"{unasked.sum():,} wives were not asked whether they want more. The sterilized "
            f"({(unasked & sterilized).sum():,}) count as wanting no more. The rest are taken to "
            "be infecund, so their desired family size stands in."
        )


def _sterilized(raw: RawSurvey) -> np.ndarray:
    """By her method's label, even where use is read from another column, or cannot be read."""
    found = np.zeros(len(raw.women["in_union"]), dtype=bool)
    for column in filter(raw.table.filled, (_METHOD, raw.sources.get("using", ""))):
        found |= labelled(raw.table, column, lambda label: _STERILIZED.search(label_key(label)))
    return found & (raw.women.get("using", YES) == YES)
