"""Whether a file holds all women, births and answers, and the doubts to raise if it may not."""
