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
