"""The summary that `fertlib check` prints and that survey reports open with."""

import re
from dataclasses import dataclass

import pandas as pd

from fertlib.estimates.catalogue import support
from fertlib.survey import quality
from fertlib.survey.record import Survey


@dataclass(frozen=True, eq=False)
class Summary:
    """Text and small tables about one survey, with no woman's identifier or row."""

    name: str
    facts: dict[str, str]  # what the file is and its design, such as "Women": "8,348, aged 15–49"
    support: dict[str, str]  # for each indicator, "" or what the survey lacks for it
    flags: dict[str, tuple[str, ...]]  # for each indicator, those that the file's faults put on it
    missing: pd.DataFrame  # question, column, asked, percent_missing
    quality: pd.DataFrame  # check, value, expected, flagged
    concerns: tuple[str, ...]  # what looks wrong, in sentences
    notes: tuple[str, ...]  # what the reader chose or doubted


def summarize(survey: Survey) -> Summary:
    missing, findings = quality.missing_answers(survey), quality.findings(survey)
    tried = support(survey)
    faults = [*survey.unavailable.values(), *(doubt.sentence for doubt in survey.doubts)]
    return Summary(
        name=survey.name,
        facts=survey.facts(),
        support={name: _briefly(found.lack, faults) for name, found in tried.items()},
        flags={name: found.doubts for name, found in tried.items()},
        missing=missing,
        quality=pd.DataFrame(
            [
                (check, value, expected, bool(concern))
                for check, value, expected, concern in findings
            ],
            columns=["check", "value", "expected", "flagged"],
        ),
        concerns=survey.concerns(),
        notes=tuple(
            quality.ROW_NUMBERS.sub("", note) for note in survey.notes if note not in faults
        ),
    )


def _briefly(refusal: str, faults: list[str]) -> str:
    """Only the cause, where the rest of the refusal would be the same on every line."""
    if columns := re.search(r": (it lacks .*)\. If the survey asked.*?--map(.*)", refusal):
        return columns[1] + columns[2].rstrip(".")
    causes = dict.fromkeys(fault.split(". ")[0] for fault in faults if fault in refusal)
    return quality.ROW_NUMBERS.sub("", ". ".join(causes) or refusal)
