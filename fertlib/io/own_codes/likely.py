"""Which column holds what, and what its codes mean, as far as the file's own labels say."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fertlib.io.decoding import vocabulary, words
from fertlib.io.decoding.codes import Codebook, Value, decode, distinct_values
from fertlib.io.files.table import Table
from fertlib.io.own_codes import topics
from fertlib.survey.record import MISSING, NO, NOT_ASKED, YES, Preference
from fertlib.wording import label_key

_TOPICS = topics.WOMEN | topics.BIRTHS
_LARGEST_PLAIN_IDEAL = 30  # past it, a number with no label may well be a code
_TOP_CODE = re.compile(r"\d ?(\+|or more|ou plus|[oy] mas)")  # "6+" hides how many she wants
# A "no" means no more only if that is all she was asked: not "another soon", or "another son".
_WANTS_MORE = re.compile(
    r"(?=.*(more|another|futur|autre|otr[oa]|mas))(\w*\d\w* )?"
    r"((do|does|would|you|she|respondent|woman|whether|wants?|like|desires?|wish(es)?|for|to|have|"
    r"a|any|more|another|in|the|futures?|child|children|births?|baby|kids|"
    r"voulez|voudriez|souhaitez|desirez|vous|veut|souhaite|desir|d?avoir|de|d?une?|d?autres?|"
    r"enfants?|naissances?|quiere|dese[ao]|le|gustaria|usted|tener|otr[oa]s?|mas|hij[oa]s?) ?\b)+"
)
_IF_SO = {YES: Preference.MORE, NO: Preference.NO_MORE}
_YES_IS_MORE = Codebook(labels={phrases: _IF_SO[said] for phrases, said in words.YES_NO.items()})
_MOST_COLUMNS = 300  # in a file without labels, how many are read to see their words
_MOST_WORDS = 40


@dataclass(frozen=True)
class LabelReader:
    """Decodes an answer by its labels alone, and the few codes that a programme vouches for."""

    name: str
    codes: Mapping[int, int] = field(default_factory=dict)
    letters: Mapping[str, int] = field(default_factory=dict)

    def __call__(self, table: Table, column: str) -> np.ndarray:
        expected = "labels that say what each code means"
        answers = decode(table, column, lambda value: self.meaning(table, column, value), expected)
        return np.nan_to_num(answers, nan=NOT_ASKED).astype(np.int8)

    def meaning(self, table: Table, column: str, value: Value) -> int | None:
        if value.label is None:
            return self._unlabelled(value)
        if self.name == "ideal" and _TOP_CODE.match(label_key(value.label)):
            return None
        answer = vocabulary.ANSWERS[self.name].meaning(value.label)
        may_be_yes_or_no = answer is None and self.name == "preference"
        if may_be_yes_or_no and _WANTS_MORE.fullmatch(_title(table, column)):
            return _YES_IS_MORE.meaning(value.label)
        return answer

    def _unlabelled(self, value: Value) -> int | None:
        if value.code is None or value.missing:
            return self.letters.get(value.spelling, MISSING)
        plain_ideal = self.name == "ideal" and value.code in range(_LARGEST_PLAIN_IDEAL + 1)
        return int(value.code) if plain_ideal else self.codes.get(int(value.code))

    def partly(self, table: Table, column: str) -> np.ndarray:
        """Each row's answer, or NaN where that is not understood."""
        index, values = distinct_values(table, column)
        found = [NOT_ASKED if one.blank else self.meaning(table, column, one) for one in values]
        return np.array([*found, NOT_ASKED], dtype=float)[index]


@dataclass(frozen=True)
class Guess:
    column: str
    sure: bool  # of the column; its codes may still be in doubt
    rivals: tuple[str, ...] = ()


def guess(table: Table, reader: LabelReader, usual: str = "") -> Guess | None:
    """The column most likely to hold `reader.name`. A programme's `usual` one settles a tie."""
    table.load(labelled := labelled_as(table, reader.name))
    found = [column for column in labelled if table.filled(column)]
    if usual in found:
        return Guess(usual, True)
    parts = [column for column in found if re.search(topics.PART, _title(table, column))]
    if parts == found:
        found = parts or _hinted(table, reader.name)
        return Guess(found[0], False, tuple(found[1:])) if found else None
    found = [column for column in found if column not in parts]
    if reader.name not in vocabulary.ANSWERS:
        return Guess(found[0], len(found) == 1, tuple(found[1:]))
    # Several columns may tell the same thing, as "marital status" and "currently married" do.
    answers = {column: reader.partly(table, column) for column in found}
    best = min(found, key=lambda column: np.isnan(answers[column]).any())
    given = {column: answers[column] >= 0 for column in found}
    agree = all((answers[c] == answers[best])[given[c] & given[best]].all() for c in found)
    understood = not np.isnan(answers[best]).any()
    rivals = tuple(column for column in found if column != best)
    return Guess(best, agree and (understood or not rivals), rivals)


def labelled_as(table: Table, name: str) -> list[str]:
    topic, titles = _TOPICS[name], {column: _title(table, column) for column in table.names}
    on_topic = [column for column in titles if re.search(topic.says, titles[column])]
    return [column for column in on_topic if not topic.excludes(titles[column])]


def _hinted(table: Table, name: str) -> list[str]:
    topic = _TOPICS[name]
    if not topic.hints:
        return []
    bare = len(table.names) <= _MOST_COLUMNS and not any(map(table.value_labels, table.names))
    if bare:
        table.load(table.names)

    def its_words(column: str) -> str:
        cells = table.cells(column) if bare else None
        labels = getattr(cells, "categories", table.value_labels(column).values())
        return label_key(" ".join(labels)) if len(labels) <= _MOST_WORDS else ""

    return [
        column
        for column in table.names
        if any(re.search(topic.hints, text) for text in (_title(table, column), its_words(column)))
        and not topic.excludes(label_key(table.variable_label(column)))
        and table.filled(column)
    ]


def _title(table: Table, column: str) -> str:
    return label_key(table.variable_label(column) or table.spelling(column))
