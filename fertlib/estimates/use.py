"""Women in union and their use of contraception, which two of the papers start from."""

import numpy as np

from fertlib.estimates.domain import Domain
from fertlib.survey.doubts import UNREAD_ANSWERS
from fertlib.survey.record import NOT_ASKED, YES


def in_union(domain: Domain, *questions: str) -> np.ndarray:
    """Women of 15–49 in union who were asked all of `questions`."""
    women = (domain.women["in_union"] == YES) & domain.histories.of_age
    if domain.survey.has("first_union"):
        untold = (domain.women["in_union"] == NOT_ASKED) & np.isfinite(domain.women["first_union"])
        if untold.any():
            source = domain.survey.sources.get("in_union", "in_union")
            sentence = f"Women who have married, but have {source} blank, count as out of union"
            domain.remarks.doubt(sentence, UNREAD_ANSWERS, "in_union")
    for question in questions:
        asked = domain.women[question] != NOT_ASKED
        if (women & ~asked).any():
            source = domain.survey.sources.get(question, question)
            sentence = f"Women in union with {source} blank are left out of its percents"
            domain.remarks.doubt(sentence, UNREAD_ANSWERS, question, "cpr")
        women = women & asked
    return women


def prevalence(domain: Domain, women: np.ndarray) -> np.ndarray:
    """The share of `women` using any method."""
    return domain.share_of_women(domain.women["using"] == YES, women)
