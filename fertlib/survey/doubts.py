"""What may be wrong with a file, in a form that travels to the estimates that it affects."""

from typing import NamedTuple

# What an estimate may take to be true of a file, besides the variables that it reads.
ALL_WOMEN = "all women"  # the rows, with any all-women factors, stand for all women of their ages
ALL_AGES = "all ages"  # every age that it sums over was surveyed
RECENT_BIRTHS = "recent births"  # every birth in its window is listed, and only once
PARITY = "parity"  # and so is every earlier one
DESIGN = "design"  # the clusters and strata are the sample's own; only errors rest on it
PREMISES = (ALL_WOMEN, ALL_AGES, RECENT_BIRTHS, PARITY, DESIGN)

FEW_WOMEN = 0.02  # births lacking for up to this share of women are flagged, and past it refused
DROP_IMPOSSIBLE = "Or leave them out with --drop-impossible (drop_impossible=True in Python)."

ASSUMED_CODES = "codes assumed"
UNREAD_ANSWERS = "answers lacking"
ONE_ANSWER = "one answer for all"
GROUPED_IDEALS = "ideals grouped"
OLDER_NEED = "older definition"
INCOMPLETE_HISTORIES = "incomplete histories"
DOUBLED_BIRTHS = "births doubled"
DOUBLED_WOMEN = "women doubled"
NOT_ALL_WOMEN = "not all women"
ASSUMED_ALL_WOMEN = "all women assumed"
APPROXIMATE_FACTORS = "approximate factors"
UNWEIGHTED = "unweighted"
MIXED_WEIGHTS = "weights mixed"
ASSUMED_DESIGN = "design assumed"
AGES_LACKING = "ages lacking"
OWN_AGES = "ages {}-{}"
LEFT_OUT = "{} left out as impossible"

MEANINGS = {
    ASSUMED_CODES: "The file does not say what some codes mean, so their meaning was assumed.",
    UNREAD_ANSWERS: "Some answers that the method uses are absent, blank or could not be read.",
    ONE_ANSWER: "A column that the method uses never varies, and may not have been filled in.",
    GROUPED_IDEALS: "Large ideal numbers are one group, so too many births count as unwanted.",
    OLDER_NEED: "Unmet need is as DHS defined it before 2012, and differs from today's.",
    INCOMPLETE_HISTORIES: "The birth histories seem to lack some births.",
    DOUBLED_BIRTHS: "Some births seem to be listed twice.",
    DOUBLED_WOMEN: "Some women seem to be listed twice.",
    NOT_ALL_WOMEN: "The file seems to hold only some kinds of women, such as wives or mothers.",
    ASSUMED_ALL_WOMEN: "The rows are taken for a sample of all women, but may be of others.",
    APPROXIMATE_FACTORS: "The all-women factors were not made for this group of women.",
    UNWEIGHTED: "The file lacks the survey's weights, so all women count equally.",
    MIXED_WEIGHTS: "The weights seem to be on two scales, so some women count for nothing.",
    ASSUMED_DESIGN: "The clusters or strata had to be assumed, so the error may be wrong.",
    AGES_LACKING: "The women do not cover all the ages that this figure stands for.",
    OWN_AGES: "Only these ages were surveyed, so the figure covers them and not 15-49.",
    LEFT_OUT: "So many records could not be right, and were left out as was asked.",
}


class Doubt(NamedTuple):
    sentence: str  # the cause and the remedy
    flag: str
    # Record variables, the premises above, measures or methods. With none, it touches everything.
    about: tuple[str, ...] = ()
    told: bool = False  # whether the user was warned of it when the file was read
