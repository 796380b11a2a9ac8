"""What a survey is, what it supports, and what looks wrong in it. Aggregates only."""

from fertlib.check.summary import Summary, summarize

__all__ = ["Summary", "summarize"]
