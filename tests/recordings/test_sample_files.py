"""Made-up files in the layouts of many devices, against the answers that come with them."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from thesis_lib import read_recording
from thesis_lib.errors import DataError
from thesis_lib.recordings import read_session

FOLDER = Path(os.environ.get("THESIS_SAMPLES", "absent"), "user_files")
ANSWERS = FOLDER / "expected.json"
EXPECTED = json.loads(ANSWERS.read_text("utf-8")) if ANSWERS.exists() else {}


@pytest.mark.skipif(not EXPECTED, reason="needs user_files/ under $THESIS_SAMPLES")
@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_gives_its_answers(name):
    want = EXPECTED[name]
    if want.get("refuse"):
        for options in ({}, want["options"]):
            with pytest.raises(DataError, match="recording interval"):
                read_recording(FOLDER / name, **options)
        return
    raw = read_recording(FOLDER / name).pick("eeg")
    assert (raw.info["sfreq"], raw.ch_names) == (want["sfreq"], want["channels"])
    counts = raw.annotations.count()
    if "BAD boundary" not in want["events"]:
        counts.pop("BAD boundary", None)
    assert counts == want["events"]
    assert 1e6 * np.median(raw.get_data().std(axis=1)) == pytest.approx(want["eeg_sd_uV"], rel=0.2)
    if "first_cue_s" in want:
        assert raw.annotations.onset[0] == pytest.approx(want["first_cue_s"], abs=0.01)
    if "window" in want:
        assert list(read_session(FOLDER / name).window) == want["window"]


AWKWARD = FOLDER.with_name("awkward_files")
MORE = json.loads((AWKWARD / ANSWERS.name).read_text("utf-8")) if AWKWARD.exists() else {}
REFUSALS = {"three_phases_raw.fif": "Which are the classes", "events_no_labels.csv": "no labels"}


@pytest.mark.skipif(not MORE, reason="needs awkward_files/ under $THESIS_SAMPLES")
@pytest.mark.parametrize("name", MORE)
def test_an_awkward_sample_gives_its_trials_or_its_refusal(name):
    want, path = MORE[name], AWKWARD / name
    options = want.get("options", {}).copy()
    if "events_file" in options:
        options["events_file"] = AWKWARD / options["events_file"]
    if want.get("refuse"):
        with pytest.raises(DataError, match=REFUSALS[name]):
            read_session(path)
        return
    if name == "trial_in_each_row.csv":
        with pytest.raises(DataError, match="a trial in each row"):
            read_session(path, **options)
        options["axes"] = "trials,samples"
    session = read_session(path, **options)
    counts = session.windows.groupby("label")["trial"].nunique().to_dict()
    assert counts == {label: n for label, n in want["events"].items() if label != "768"}
    assert list(session.channels["channel"]) == want["channels"]
    assert set(session.files["rate (Hz)"]) == {want["sfreq"]}
    sizes = session.channels["standard deviation (µV)"]
    assert sizes.median() == pytest.approx(want["eeg_sd_uV"], rel=0.2)
    assert list(session.window) == want.get("window", list(session.window))
    if "first_cue_s" in want:
        assert session.windows["onset"].iloc[0] == pytest.approx(want["first_cue_s"], abs=0.01)
    if path.is_file():
        options.pop("events", None)
        labels = read_recording(path, **options).annotations.count()
        assert {k: n for k, n in labels.items() if not k.startswith("BAD")} == want["events"]
