"""The first lesson: simulated lives on a Lexis diagram, and the rates that they add up to."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertlib._release_1_0.plots.dots import new_figure, publishable
from fertlib._release_1_0.woman_months import require_simulated
from fertlib.survey.record import Survey
from fertlib.views import style
from fertlib.views.saving.data import source


def lexis(survey: Survey, women: Sequence[int], months: int) -> Figure:
    """These women's lives from age 15 to the interview, with the last `months` picked out."""
    require_simulated(survey)
    lives = survey.women.loc[list(women)]
    figure, axes = new_figure(height=4.4)

    def draw(month: Any, born: Any, *line: str, **look: Any) -> None:
        axes.plot(1900 + (month - 1) / 12, (month - born) / 12, *line, **look)

    for number, born, interview in lives[["born", "interview"]].itertuples():
        fifteen = born + 15 * 12
        opens = max(interview - months, fifteen)
        dates = survey.births["date"][survey.births["mother"] == number]
        counted = (interview - dates).between(1, months)
        draw(np.array([fifteen, opens]), born, color=style.GREY, lw=1)
        draw(np.array([opens, interview]), born, color=style.BLUE, lw=2.5)
        draw(dates[~counted], born, "o", color=style.VERMILION, mfc="white", zorder=3)
        draw(dates[counted], born, "o", color=style.VERMILION, zorder=3)
    title = "One simulated woman" if len(lives) == 1 else f"{len(lives)} simulated women"
    axes.set(xlabel="Calendar year", ylabel="Age (years)", title=title)
    if len(lives) > 1:
        axes.set_xlim(survey.year - max(3 * months / 12, 2), survey.year + 1.5)
    axes.locator_params("x", integer=True)
    names = ["Life before the window", "Years lived in it", "Birth, not counted", "Birth, counted"]
    figure.legend(axes.lines[:4], names, loc="outside upper center", ncols=4, columnspacing=1.2)
    return figure


def rates_by_age(tidy: pd.DataFrame) -> Figure:
    """One survey's age-specific rates, as bars five years wide whose area is the TFR."""
    rows = publishable(tidy)
    middle = rows["age"].str[:2].to_numpy(float) + 2.5
    figure, axes = new_figure(height=3.2)
    axes.bar(middle, rows["estimate"], 5, color=style.SKY, edgecolor=style.BLUE)
    axes.vlines(middle, rows["low"], rows["high"], color=style.INK, label="95% interval")
    axes.set(xlabel="Age (years)", ylabel="Births per 1,000 women a year", title=source(tidy))
    axes.legend()
    return figure
