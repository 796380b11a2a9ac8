"""What nbval alone would let pass."""

import pytest


def pytest_sessionstart():
    # On a new machine this builds the font cache, whose notice would be an unexpected cell output.
    import matplotlib.font_manager  # noqa: F401


@pytest.fixture(autouse=True)
def examples_write_to_a_scratch_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


def pytest_collection_modifyitems(items):
    for item in items:
        if isinstance(item, pytest.DoctestItem):  # a small survey warns of few cases
            item.add_marker(pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning"))
        elif item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.slow)


def pytest_runtest_setup(item):
    cell = getattr(item, "cell", None)
    if cell is not None and cell.source.strip() and cell.execution_count is None:
        pytest.fail("This cell has no stored output to check. Run: python run.py refresh")
