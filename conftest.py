"""What nbval alone would let pass."""

import pytest


def pytest_sessionstart():
    # On a new machine this builds the font cache, whose notice would be an unexpected cell output.
    import matplotlib.font_manager  # noqa: F401


def pytest_runtest_setup(item):
    cell = getattr(item, "cell", None)
    if cell is not None and cell.source.strip() and cell.execution_count is None:
        pytest.fail("This cell has no stored output to check. Run: python run.py refresh")
