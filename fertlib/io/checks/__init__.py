"""Whether a file is whole and well reported, and the doubts that travel to its estimates."""
