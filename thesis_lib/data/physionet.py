"""PhysioNet's EEG Motor Movement/Imagery runs (Schalk et al. 2004)."""

from collections.abc import Iterable

import mne

from thesis_lib.data.lookup import locate
from thesis_lib.decoding.channels import montage, standard_name

NAME = "physionet_mi"
IMAGINED, EXECUTED = (4, 6, 8, 10, 12, 14), (3, 5, 7, 9, 11, 13)
PILOT = range(1, 11)  # the claims' tests were developed on these people, and on nobody else

# The runs behind the committed claims: all that we could obtain of everyone who had a whole task.
# Nobody was chosen, or left out, by a score. All have the six runs of the single fists, and these
# are their runs of both fists and both feet.
_FURTHER_RUNS: dict[int, tuple[int, ...]] = {
    **dict.fromkeys((1, 2, 3, 4, 5, 15, 22, 42, 57, 86), (5, 6, 9, 10, 13, 14)),
    **{6: (5, 6), 7: (5, 6, 9), 8: (5, 6)},
    **dict.fromkeys((9, 10, 11, 12, 13, 14, 16, 17, 18, 19), (6,)),
    **dict.fromkeys((20, 21, 23), ()),
}
CLAIMS_RUNS = {
    subject: sorted((3, 4, 7, 8, 11, 12, *runs)) for subject, runs in sorted(_FURTHER_RUNS.items())
}

_ONE_FIST = {"T0": "rest", "T1": "left", "T2": "right"}
_FISTS_OR_FEET = {"T0": "rest", "T1": "left+right", "T2": "feet"}
# Runs 3 to 14 cycle through: move one fist, imagine it, move fists or feet, imagine that.
_CUES = {1: {"T0": "eyes open"}, 2: {"T0": "eyes closed"}} | {
    run: _ONE_FIST if run % 4 in (3, 0) else _FISTS_OR_FEET for run in range(3, 15)
}


def classes_in(run: int) -> set[str]:
    """The classes that this run cues."""
    return set(_CUES[run].values())


def read_physionet(subject: int, runs: Iterable[int] | None) -> dict[int, mne.io.BaseRaw]:
    """One person's runs, with standard channel names and the cues named by class."""
    recordings = {}
    for file, path in locate(NAME, [subject], runs).items():
        assert file.run is not None
        raw = mne.io.read_raw_edf(path, preload=True, verbose="error")
        raw.rename_channels(standard_name, verbose="error").set_montage(montage())
        present = set(raw.annotations.description)
        raw.annotations.rename({cue: n for cue, n in _CUES[file.run].items() if cue in present})
        recordings[file.run] = raw
    return recordings
