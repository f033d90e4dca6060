import os
from pathlib import Path

import matplotlib
import pytest
import yaml
from hypothesis import settings
from loopback import serving
from matplotlib.figure import Figure
from PIL import Image
from tiny_project import TINY

from thesis_lib import locations
from thesis_lib.cli import program as cli
from thesis_lib.data import download, request
from thesis_lib.reporting import overview
from thesis_lib.running.warm_kernels import warm_kernels

matplotlib.use("Agg")
os.environ["MPLCONFIGDIR"] = matplotlib.get_cachedir()  # or each test would list the fonts anew
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

REAL_DATA = os.environ.get("THESIS_DATA")


@pytest.fixture(autouse=True)
def no_data_and_no_network(monkeypatch, tmp_path_factory):
    """Every test starts with empty data folders, and may not download."""
    root = tmp_path_factory.mktemp("home")
    for variable in ("THESIS_DATA", "THESIS_CACHE", "MNE_DATASETS_EEGBCI_PATH"):
        monkeypatch.setenv(variable, str(root / variable))
    monkeypatch.setenv("XDG_CACHE_HOME", str(root / "cache"))
    monkeypatch.setenv("THESIS_OFFLINE", "1")
    for variable in ("THESIS_OUTPUT", "THESIS_JOBS", "THESIS_MAKE_COMMAND"):
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture(autouse=True, scope="session")
def kernels_share_their_imports():
    """Commands that a test runs in a process of their own still start their kernels afresh."""
    with warm_kernels():
        yield


@pytest.fixture
def blank_pictures(monkeypatch):
    """Figures are made but not rendered, which is a quarter of the time of a test of words."""
    blank = Image.new("RGB", (8, 8), "white")
    monkeypatch.setattr(Figure, "savefig", lambda _, file, **options: blank.save(file, "png"))
    monkeypatch.setattr(overview, "_last_drawn", {})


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


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project of its own, with one tiny notebook."""
    root = tmp_path / "a project é"
    (root / "notebooks").mkdir(parents=True)
    (root / "notebooks" / "00_tiny.py").write_text(TINY, encoding="utf-8")
    monkeypatch.setattr(locations, "PROJECT", root)
    monkeypatch.setattr(locations, "NOTEBOOKS", root / "notebooks")
    monkeypatch.setattr(locations, "FIGURES", root / "figures")
    monkeypatch.setattr(cli, "build_report", lambda out: out)  # it has tests of its own
    return root


@pytest.fixture
def server():
    with serving() as server:
        yield server


@pytest.fixture
def go_online(tmp_path, monkeypatch):
    """Replace the manifest by one whose only addresses are local, and only then go online."""

    def write(**entries):
        urls = [url for entry in entries.values() for f in entry["files"] for url in f["urls"]]
        assert all(url.startswith("http://127.0.0.1:") for url in urls)
        about = dict.fromkeys(["title", "home", "size", "terms", "citation"], "toy")
        whole = {name: about | {"download": "automatic"} | entry for name, entry in entries.items()}
        manifest = tmp_path / "manifest.yaml"
        manifest.write_text(yaml.safe_dump(whole), encoding="utf-8")
        monkeypatch.setattr(locations, "MANIFEST", manifest)
        monkeypatch.setattr(download, "FIRST_PAUSE", 0.001)
        monkeypatch.setattr(request, "READ_SECONDS", 5)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("THESIS_OFFLINE")

    return write
