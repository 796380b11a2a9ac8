"""The three methods that class each birth as wanted or not: retrospective, ideal and panel."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fertlib.errors import FertlibError, MissingDataError
from fertlib.estimates import flags
from fertlib.estimates.domain import Domain
from fertlib.estimates.exposure import Window, if_rates_allowed
from fertlib.estimates.preferences import (
    Corrections,
    Preferences,
    last_month_alive,
    skips_single_women,
)
from fertlib.estimates.replication import ratio
from fertlib.estimates.sources import months_between
from fertlib.survey.doubts import PARITY, UNREAD_ANSWERS
from fertlib.survey.ideal_method import GESTATION, beyond_ideal
from fertlib.survey.record import NOT_ASKED, YOUNGEST, Survey, Wanted

TWO_YEARS = 24  # as far back as MICS asks whether a birth was wanted


class Rates(NamedTuple):
    total: np.ndarray
    unwanted: np.ndarray
    women: int
    flag: str


class Unwanted(NamedTuple):
    """What any method finds. Shares are of births."""

    share: np.ndarray
    mothers: np.ndarray  # of each birth that the share rests on
    rates: Rates | None
    mistimed_share: np.ndarray | None = None
    doubts: tuple[str, ...] = ()  # flags for all of it


def recent_births(domain: Domain, months: int) -> np.ndarray:
    """Births 0 to `months` − 1 months before the interview, to women of 15–49."""
    histories = domain.histories
    return (histories.months_ago < months) & histories.of_age[histories.mother]


def mothers_of(domain: Domain, births: np.ndarray) -> np.ndarray:
    """The place of each marked birth's mother, leaving out those who are not counted."""
    mothers = domain.histories.mother[births]
    return mothers[domain.included[mothers]]


def recent_window(domain: Domain, months: int, ages: range | None) -> Window | None:
    return if_rates_allowed(domain, lambda: Window.before_interview(domain, months, ages))


def rates_of(window: Window, unwanted_births: np.ndarray) -> Rates:
    women = window.domain.count_women()
    return Rates(window.tfr(), window.tfr(unwanted_births), women, window.flag)


def retrospective(
    domain: Domain, months: int, ages: range | None, *, may_shorten: bool
) -> Unwanted:
    """Method 1: she says that she wanted no more children when she became pregnant."""
    survey, histories = domain.survey, domain.histories
    survey.require("the retrospective method", "wanted")
    answer = domain.births["wanted"]
    asked, unwanted = answer != NOT_ASKED, answer == Wanted.NO_MORE
    ago = histories.months_ago
    if survey.has("completed_months"):
        ago = domain.births["completed_months"]
    two_years = not (asked & (ago > TWO_YEARS)).any() and _asks_of_two_years(survey)
    if two_years and may_shorten:
        months = TWO_YEARS
    recent = (ago < months) & histories.of_age[histories.mother]
    if (recent & ~asked).any():
        _refuse_window_beyond_question(survey, months)
    if two_years:
        domain.remarks.warn(
            f"The retrospective method covers {months} months, as the question goes back only two "
            "years. It leaves out births not asked about, which in MICS are all but her last; "
            "those were more often wanted, so the percent unwanted is a little high"
        )
    elif (recent & ~asked).any():
        left_out = "Births that the mother was not asked about are left out of the percent"
        domain.remarks.doubt(left_out, UNREAD_ANSWERS, "retrospective")
    rates = None
    if window := recent_window(domain, months, ages):
        # Births not asked about take the share unwanted of the others at that age.
        share = ratio(window.births(unwanted), window.births(asked))
        births = window.births()
        rates = rates_of(window, births * np.where(births[0] > 0, share, 0))
    return Unwanted(
        domain.share_of_births(unwanted, recent & asked),
        mothers_of(domain, recent & asked),
        rates,
        domain.share_of_births(answer == Wanted.LATER, recent & asked),
        (flags.LAST_BIRTH,) if two_years else (),
    )


def _reach_of_question(survey: Survey) -> tuple[np.ndarray, int]:
    """How many months ago each of the survey's births was, and how many the question covers."""
    births = survey.births
    if survey.has("completed_months"):
        ago = births["completed_months"].to_numpy()
    else:
        interview = survey.women["interview"].to_numpy()[births["mother"].to_numpy()]
        ago = interview - births["date"].to_numpy()
    return ago, ago[births["wanted"].to_numpy() != NOT_ASKED].max(initial=-1) + 1


def _asks_of_two_years(survey: Survey) -> bool:
    ago, covered = _reach_of_question(survey)
    return covered <= TWO_YEARS + 1 and bool(((ago > TWO_YEARS) & (ago < 2 * TWO_YEARS)).any())


def _refuse_window_beyond_question(survey: Survey, months: int) -> None:
    ago, covered = _reach_of_question(survey)
    if ((ago >= covered) & (ago < months)).any():
        raise MissingDataError(
            f"{survey.name} asks whether births were wanted only for the last {covered} months, "
            f"so the retrospective method cannot cover {months}. Set months to {covered} or less."
        )


def ideal(domain: Domain, months: int, ages: range | None) -> Unwanted:
    """Method 2: her living children at conception had reached her ideal number."""
    domain.survey.require("the ideal method", "ideal", "alive")
    answer, selective = domain.women["ideal"], False
    # Girls under 15 are often spared the question, and add nothing to the rates.
    unasked = (answer == NOT_ASKED) & (domain.histories.age >= YOUNGEST)
    doubts = (UNREAD_ANSWERS,) if unasked.any() else ()
    if doubts:
        domain.remarks.warn("Women not asked their ideal number are left out of the ideal method")
        domain = domain.among(~unasked)
        selective = skips_single_women(domain.survey, ["ideal"])
    histories = domain.histories
    domain.survey.require("what rests on each woman's parity", PARITY)
    in_reach = histories.months_ago <= months
    unwanted = beyond_ideal(
        domain.births, answer[histories.mother], last_month_alive(domain), in_reach
    )
    recent, rates = recent_births(domain, months), None
    if selective:
        domain.remarks.warn(
            "Many women out of union were not asked their ideal number, so the ideal method gives "
            "no all-women rates"
        )
    elif window := recent_window(domain, months, ages):
        rates = rates_of(window, window.births(unwanted))
    share = domain.share_of_births(unwanted, recent)
    return Unwanted(share, mothers_of(domain, recent), rates, doubts=doubts)


def panel(domain: Domain, ages: range | None, corrections: Corrections) -> Unwanted:
    """Method 3: at her first interview she wanted no more. Groups and weights are the second's."""
    assert domain.earlier is not None
    first_wave = domain.earlier.whole()
    months_between(first_wave.survey, domain.survey)
    first_wave.survey.require("the panel method", "preference")
    preferences = Preferences(first_wave, corrections)
    then = _first_wave_rows(domain, first_wave)
    domain = domain.among((then >= 0) & preferences.asked[then])
    mother, date = domain.histories.mother, domain.births["date"]
    first_interview = first_wave.women["interview"][then]
    unwanted = preferences.no_more_after_pregnancy()[then][mother]
    if first_wave.survey.has("pregnancy_wanted"):
        # A pregnant woman's preference is about the birth after the one she is expecting.
        expected = preferences.pregnant[then][mother] & (date < first_interview[mother] + GESTATION)
        said = first_wave.women["pregnancy_wanted"][then][mother] == Wanted.NO_MORE
        unwanted = np.where(expected, said, unwanted)
    between, rates = date > first_interview[mother], None
    if domain.survey.ever_married:
        domain.remarks.warn("A panel of ever-married women gives no all-women rates")
    else:
        window = Window(domain, first_interview + 1, domain.women["interview"] - 1, ages).checked()
        rates = rates_of(window, window.births(unwanted))
    return Unwanted(domain.share_of_births(unwanted, between), mothers_of(domain, between), rates)


def _first_wave_rows(domain: Domain, first_wave: Domain) -> np.ndarray:
    """Each woman's row in the first wave, or −1."""
    before = pd.Index(first_wave.survey.column("woman_id").astype(str))
    now = domain.survey.column("woman_id").astype(str)
    rows = before.get_indexer(pd.Index(now)) if before.is_unique else np.full(len(now), -1)
    found = rows >= 0
    # Two cross-sections share identifiers by chance; the women's birth dates then disagree.
    born_apart = first_wave.women["born"][rows] - domain.survey.women["born"].to_numpy()
    if not found.any() or np.median(np.abs(born_apart[found])) > 24:
        raise FertlibError(
            f"{first_wave.survey.name} and {domain.survey.name} are not the same women. The panel "
            "method links them by their identifier (caseid or woman_id), unique in each file."
        )
    domain.remarks.note(
        f"The panel links {found.sum():,} women, of {len(before):,} at the first interview"
    )
    return rows[domain.women.rows]
