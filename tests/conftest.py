import pytest

import shared_data

pytest_plugins = ["pytester"]


@pytest.fixture(scope="session")
def shared():
    """The folder of public data. Tests that ask for it are skipped where it is missing."""
    if not shared_data.available():
        pytest.skip(shared_data.MISSING)
    return shared_data.SHARED
