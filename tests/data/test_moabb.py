"""MOABB's data sets. The real ones are loaded only where there is no network."""

import os
import shutil
import socket
import subprocess
import sys

import numpy as np
import pytest
import requests

from thesis_lib import compare_methods, load_dataset
from thesis_lib.data import load_runs, subjects_of
from thesis_lib.data.moabb_sets import _contained, moabb_dataset
from thesis_lib.errors import DataError
from thesis_lib.reporting import read_scores

pytest.importorskip("moabb")
FAKE = "moabb:FakeDataset"

SAME_TRIALS = """
import numpy as np
import pytest
from thesis_lib import load_dataset
from thesis_lib.errors import DataError

found = load_dataset("moabb:PhysionetMI", [1, 2], band=(8, 30))
ours = load_dataset("physionet_mi", [1, 2], [4, 8, 12, 6, 10, 14], band=(8, 30))
assert found.ch_names == ours.ch_names and len(found) == 360
assert found.y.tolist() == ours.y.tolist() and found.subjects.tolist() == ours.subjects.tolist()
np.testing.assert_allclose(found.X, ours.X, atol=1e-9)
with pytest.raises(DataError, match="subject 3 .* THESIS_OFFLINE forbids"):
    load_dataset("moabb:PhysionetMI", [3])
"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    (tmp_path / "home").mkdir()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.setenv("MNE_DATA", str(tmp_path / "mne"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    return tmp_path / "home"


def test_trials_are_moabbs_own_unfiltered_and_under_our_names(home):
    trials = load_dataset(FAKE, [2])
    with _contained():
        sessions = moabb_dataset(FAKE).get_data([2])[2]
    raws = [raw for runs in sessions.values() for raw in runs.values()]
    assert list(load_runs(FAKE, 2)) == [1, 2, 3, 4] and len(raws) == 4
    assert list(dict.fromkeys(trials.sessions)) == list(sessions)
    cue, last = raws[-1].annotations[0], trials[trials.runs == 4]
    assert f"{last.y[0]}_hand" == cue["description"] and set(trials.y) == {"left", "right"}
    start = round(cue["onset"] * trials.sfreq)
    theirs = raws[-1].get_data("eeg", start, start + trials.X.shape[-1])
    np.testing.assert_allclose(last.X[0], 1e6 * theirs)
    assert not list(home.rglob("*.json")), "MNE's settings were written"


def test_a_trial_starts_at_the_cue_and_not_at_its_mark(monkeypatch):
    monkeypatch.setattr(moabb_dataset(FAKE), "interval", [1, 3])
    marks = moabb_dataset(FAKE)._generate_events(60, 120)[:5, 0] / 128
    np.testing.assert_allclose(load_runs(FAKE, 1)[1].annotations.onset[:5], marks + 1, atol=1e-5)


def test_a_study_of_it_tests_across_sessions(tmp_path):
    compare_methods(FAKE, tmp_path / "out", subjects=[1, 2], methods=["MDM"], n_shuffles=0)
    scores = read_scores(tmp_path / "out" / "scores.csv")
    assert "across sessions" in set(scores["variant"])


def test_a_wrong_name_is_answered():
    with pytest.raises(DataError, match=r"no data set 'Physionet'.*PhysionetMI"):
        subjects_of("moabb:Physionet")


def test_offline_nothing_connects(server):
    with _contained(), socket.socket() as ours, pytest.raises(PermissionError):
        ours.connect(server.server_address)
    with socket.socket() as ours:
        ours.connect(server.server_address)


def test_certificates_are_checked_whatever_moabb_asks(monkeypatch):
    def send(adapter, request, **options):
        raise InterruptedError(options["verify"])

    monkeypatch.setattr("requests.adapters.HTTPAdapter.send", send)
    with _contained(), pytest.raises(InterruptedError, match="True"):
        requests.get("https://127.0.0.1:1", verify=False, timeout=1)


@pytest.mark.slow
def test_physionet_through_moabb_gives_the_trials_of_physionet_mi(tmp_path, real_data):
    alone = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    if not shutil.which("unshare") or subprocess.run([*alone, "true"], check=False).returncode:
        pytest.skip("needs a network namespace")
    source = real_data("physionet_mi")
    for path in (path for one in ("S001", "S002") for path in source.rglob(f"{one}R*.edf")):
        folder = tmp_path / "mne/MNE-eegbci-data/files/eegmmidb/1.0.0" / path.name[:4]
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, folder)
    environment = os.environ | {"MNE_DATASETS_EEGBCI_PATH": str(tmp_path / "mne")}
    subprocess.run([*alone, sys.executable, "-c", SAME_TRIALS], env=environment, check=True)
