"""Warnings and notes, gathered over a survey's groups so that each is said once."""

from collections import defaultdict

from fertlib.errors import warn
from fertlib.survey.doubts import Doubt

_GROUPS_NAMED = 4


class Remarks:
    """Sentences come without their final stop, so that the groups can be named after them."""

    def __init__(self, labels: tuple[str, ...] = ()) -> None:
        self.group = " × ".join(labels)  # empty for the whole survey
        self.doubts: list[Doubt] = []
        self.explained = False  # whether a warning has said why the group has blank estimates
        self._groups: set[str] = set()
        self._warnings: dict[str, dict[str, None]] = defaultdict(dict)
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)

    def gather(self, part: "Remarks") -> None:
        """Add one group's to the survey's."""
        self._groups.add(part.group)
        for own, added in [(self._warnings, part._warnings), (self._notes, part._notes)]:
            for sentence in added:
                own[sentence][part.group] = None

    def doubt(self, sentence: str, flag: str, *about: str) -> None:
        """Flag this group's rows that rest on any of `about`, and warn if there are some."""
        self.doubts.append(Doubt(sentence, flag, about))

    def warn(self, sentence: str) -> None:
        self._warnings[sentence.rstrip(".")][self.group] = None

    def note(self, sentence: str) -> None:
        """How the estimate was made, where there is nothing to doubt."""
        self._notes[sentence][self.group] = None

    def told(self, survey: str) -> list[str]:
        """Give the warnings, and return the notes, each under the survey's name."""
        for sentence in (self._placed(*item) for item in self._warnings.items()):
            warn(sentence if sentence.startswith(survey) else f"{survey}: {sentence}")
        return [f"{survey}: {self._placed(*item)}" for item in self._notes.items()]

    def _placed(self, sentence: str, groups: dict[str, None]) -> str:
        if "" in groups or set(groups) == self._groups - {""}:
            return f"{sentence}."
        named, others = list(groups)[:_GROUPS_NAMED], len(groups) - _GROUPS_NAMED
        return f"{sentence} (in {'; '.join(named)}{f' and {others} more' if others > 0 else ''})."
