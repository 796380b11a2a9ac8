"""Indicators from a survey: each is an equation applied to replicated weighted totals."""
