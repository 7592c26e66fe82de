from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def configs():
    return Path(__file__).parents[2] / "configs"
