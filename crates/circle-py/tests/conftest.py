import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture
def maps():
    """The folder of public maps, which their licences and sizes keep out of the repository."""
    folder = os.environ.get("CIRCLE_BASIS_MAPS")
    if not folder:
        pytest.skip("set CIRCLE_BASIS_MAPS to the folder of sample maps")
    return Path(folder)
