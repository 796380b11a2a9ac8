"""What a label says. Every word of it must be accounted for, so nothing is guessed from a part."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from fertlib.survey.record import NO, YES
from fertlib.wording import label_key

# In a question answered yes or no, the meaning of words that turn the yes after them into a no.
DENIES = -9
# The meaning of words that elsewhere say nothing, but here change the answer: "no more for now".
UNSETTLES = -8

_FILLER = (
    "a an the of for to or and with is are has have had does do did she her i am it its says that "
    "want wanted wanting would like prefer wish any child children kid kids baby currently current "
    "at present presently now still "
    "un une le la les de d du des en ou et e elle je suis est eu dit avoir veut voulait voulu "
    "souhaite desire desirait enfant actuellement maintenant "
    "una uno el lo se o u y con es esta ha dice que tener quiere queria desea deseaba deseado hijo "
    "hija hijas s actualmente ahora"
)
_NEGATIONS = frozenset(["no", "not", "non", "never", "ne", "pas", "jamais", "nunca", "nao"])
_CONTRACTION = re.compile(r"\b(do|does|did|is)n ?t\b")
# Such as the l' of "l'union", or the feminine ending in "veuf(ve)".
_ELISION = re.compile(r"\b(d|l|j|n|qu|s)['’]|(?<=\w) ?\((ve|ère|ne|le|se)\)", re.IGNORECASE)
_ENDING = re.compile(r"(?<=[a-z]{4})[aeos]+\b")  # of gender and number
_YES_OR_NO_FIRST = re.compile(r"\W*(yes|oui|s[ií]|non?)\s*(?:[,;:(]|\s-)(.+)", re.IGNORECASE)
# A denial covers all of "never married/in union", but not of "not married, living together".
_ALTERNATIVES = re.compile(r"[^,;]*(/|\b(or|ou|o)\b|married.in.union)[^,;]*", re.IGNORECASE)
_TYPED_CODE = re.compile(r"^\W*\d+[\W_]*|\s*[(\[]\d+[)\]]$")

_Words = tuple[str, ...]


def _words(text: str) -> _Words:
    key = _CONTRACTION.sub(r"\1 not", label_key(_ELISION.sub("", text)))
    return tuple(_ENDING.sub("", key).split())


def _spaced(text: str) -> str:
    return f" {' '.join(_words(text))} "


_SAY_NOTHING = frozenset(_words(_FILLER))


def _key_words(text: str) -> _Words:
    return tuple(word for word in _words(text) if word not in _SAY_NOTHING)


class Phrasebook:
    """The answers to one question. A key holds phrases parted by `|`; later keys win.

    Case, accents, punctuation, gender, number and words that say nothing ("currently", "child")
    are ignored. A label may join several phrases, as "DK / not sure" does, if they agree. A phrase
    written after `=` counts only as a whole label.
    """

    def __init__(self, answers: Mapping[str, float]) -> None:
        listed = [(text, answers[key]) for key in answers for text in key.split("|")]
        self._answers = [(text, answer) for text, answer in listed if answer != UNSETTLES]
        self._unsettling = [_spaced(text) for text, answer in listed if answer == UNSETTLES]

    @cached_property
    def _wholes(self) -> dict[_Words, float]:
        return {_words(text): answer for text, answer in self._answers if answer != DENIES}

    @cached_property
    def _parts(self) -> dict[_Words, float]:
        return {_key_words(text): answer for text, answer in self._answers if text[0] != "="}

    def meaning(self, label: str) -> float | None:
        """The answer that the label gives, with or without a code typed beside it."""
        answer = self._meaning(label)
        return self._meaning(_TYPED_CODE.sub("", label, count=1)) if answer is None else answer

    def contradicts(self, label: str, answer: float) -> bool:
        """Whether the known parts of a label that is not understood speak against this answer."""
        said, denied, negated = set[float](), set[float](), False
        for phrase, found in self._phrases(label):
            if found is None or found == DENIES:
                negated = negated or found == DENIES or phrase[0] in _NEGATIONS
            else:
                (denied if negated else said).add(found)
        return answer not in said and (bool(said) or answer in denied)

    def _meaning(self, label: str) -> float | None:
        if (whole := self._wholes.get(_words(label))) is not None:
            return whole
        if parted := _YES_OR_NO_FIRST.fullmatch(label):
            first, rest = map(self._meaning, parted.groups())
            return rest if first in (None, rest) else None
        if any(phrase in _spaced(label) for phrase in self._unsettling):
            return None
        said: set[float | None] = set()
        denying = waiting = False
        for _, answer in self._phrases(label):
            if answer == DENIES:
                denying = waiting = True
            elif waiting and answer != YES:  # "not divorced" is no answer
                return None
            else:
                said.add(NO if denying and answer == YES else answer)
                denying, waiting = denying and bool(_ALTERNATIVES.fullmatch(label)), False
        return said.pop() if len(said) == 1 and not waiting else None

    def _phrases(self, label: str) -> Iterator[tuple[_Words, float | None]]:
        """The label's phrases, each the longest that fits. An unknown word comes with None."""
        words = _key_words(label)
        while words:
            fitting = (words[:size] for size in range(len(words), 0, -1))
            phrase = next((start for start in fitting if start in self._parts), words[:1])
            yield phrase, self._parts.get(phrase)
            words = words[len(phrase) :]
