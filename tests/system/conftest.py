import os

import pytest


@pytest.fixture(scope="session")
def _root():
    if os.geteuid() != 0:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs root")
