"""From a column's codes, labels or dates to the record's values, for every programme alike."""
