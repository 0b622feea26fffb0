import os
from pathlib import Path

import matplotlib
import pytest

from tools.refresh import prepare_matplotlib


def pytest_configure():
    prepare_matplotlib()
    matplotlib.use("agg")  # no test opens a window


@pytest.fixture(scope="session")
def data():
    """The folder of corpora that are not part of the repository."""
    folder = Path(os.environ.get("CYKLIB_DATA") or Path(__file__).parent.parent / "shared/data")
    if not folder.is_dir():
        pytest.skip("no corpora: set CYKLIB_DATA to the folder that holds them")
    return folder
