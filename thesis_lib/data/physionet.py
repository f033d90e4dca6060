"""PhysioNet's EEG Motor Movement/Imagery runs (Schalk et al. 2004)."""

from collections.abc import Iterable

import mne

from thesis_lib.data.lookup import locate
from thesis_lib.decoding.channels import montage, standard_name

_ONE_FIST = {"T0": "rest", "T1": "left", "T2": "right"}
_FISTS_OR_FEET = {"T0": "rest", "T1": "left+right", "T2": "feet"}
# Runs 3 to 14 cycle through: move one fist, imagine it, move fists or feet, imagine that.
_CUES = {1: {"T0": "eyes open"}, 2: {"T0": "eyes closed"}} | {
    run: _ONE_FIST if run % 4 in (3, 0) else _FISTS_OR_FEET for run in range(3, 15)
}


def read_physionet(subject: int, runs: Iterable[int] | None) -> dict[int, mne.io.BaseRaw]:
    """One person's runs, with standard channel names and the cues named by class."""
    recordings = {}
    for file, path in locate("physionet_mi", [subject], runs).items():
        assert file.run is not None
        raw = mne.io.read_raw_edf(path, preload=True, verbose="error")
        raw.rename_channels(standard_name, verbose="error").set_montage(montage())
        present = set(raw.annotations.description)
        raw.annotations.rename({cue: n for cue, n in _CUES[file.run].items() if cue in present})
        recordings[file.run] = raw
    return recordings
