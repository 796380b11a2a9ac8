"""Any indicator, compared between groups and rounds, or set out by several characteristics."""
