from pathlib import Path

import pytest


def pytest_collection_modifyitems(items):
    # Cases small enough to work on paper always warn of few cases.
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.filterwarnings("ignore::fertlib.errors.FertlibWarning"))
