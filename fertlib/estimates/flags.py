"""The words of an estimate's `flag` column."""

FEW = "few cases"  # DHS reports print such a figure in parentheses
TOO_FEW = "too few cases"  # and an asterisk in place of such a one
NOT_ESTIMABLE = "not estimable"
NO_ERROR = "no sampling error"
OUT_OF_RANGE = "out of range"
SEPARATOR = "; "


def for_cases(unweighted: float) -> str:
    return TOO_FEW if unweighted < 25 else FEW if unweighted < 50 else ""


def for_woman_years(unweighted: float) -> str:
    return TOO_FEW if unweighted < 125 else FEW if unweighted < 250 else ""


def worst(*flags: str) -> str:
    """The flag of a figure derived from several."""
    return TOO_FEW if TOO_FEW in flags else FEW if FEW in flags else ""
