"""Small helpers for sentences that are put together from results."""

from collections.abc import Iterable


def listed(items: Iterable[object]) -> str:
    """'Ghana, Kenya and Peru'."""
    *others, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last
