import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

REAL_DATA = os.environ.get("THESIS_DATA")


@pytest.fixture(autouse=True)
def no_data_and_no_network(monkeypatch, tmp_path_factory):
    """Every test starts with empty data folders, and may not download."""
    root = tmp_path_factory.mktemp("home")
    for variable in ("THESIS_DATA", "THESIS_CACHE", "MNE_DATASETS_EEGBCI_PATH"):
        monkeypatch.setenv(variable, str(root / variable))
    monkeypatch.setenv("THESIS_OFFLINE", "1")
    monkeypatch.delenv("THESIS_OUTPUT", raising=False)
    monkeypatch.delenv("THESIS_JOBS", raising=False)


@pytest.fixture
def data_root(no_data_and_no_network):
    """The test's own, empty ``$THESIS_DATA``."""
    return Path(os.environ["THESIS_DATA"])


@pytest.fixture
def real_data(no_data_and_no_network, monkeypatch):
    """``real_data(name)`` switches to the user's ``$THESIS_DATA`` and gives that set's folder."""

    def use(name, switch=True):
        if not REAL_DATA or not Path(REAL_DATA, name).is_dir():
            pytest.skip(f"needs the real {name} files under $THESIS_DATA")
        if switch:
            monkeypatch.setenv("THESIS_DATA", REAL_DATA)
        return Path(REAL_DATA, name)

    return use
