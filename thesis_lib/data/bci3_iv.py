"""BCI Competition III, sets IVa and IVb (Dornhege et al. 2004).

Written from the organisers' description of the files. No real signal file has been read with it.
"""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import mne
import numpy as np

from thesis_lib.data.files import read_mat, reading
from thesis_lib.data.lookup import locate
from thesis_lib.decoding.channels import make_info
from thesis_lib.errors import DataError

CUE_SECONDS = 3.5
MICROVOLTS_PER_STEP = 0.1
N_PARTS = 4
_CLASSES = {"bci3_iva": {1: "right", 2: "feet"}, "bci3_ivb": {-1: "left", 1: "feet"}}

# Berlin's names for the rows between the 10-10 rows, with the 10-05 names of the same rows
# over the middle of the head and over the temples.
_HALF_ROWS = {
    "FFC": ("FFC", "FFT"),
    "CFC": ("FCC", "FTT"),
    "CCP": ("CCP", "TTP"),
    "PCP": ("CPP", "TPP"),
    "OI": ("OI", "OI"),
}
_RENAMED_ROWS = {"FAF": "AFF", "OPO": "POO"}


@dataclass(frozen=True)
class Recording:
    """One file: the stored integers (n_channels, n_times), and each cue's sample and class."""

    steps: np.ndarray
    sfreq: float
    ch_names: list[str]
    cues: np.ndarray
    labels: np.ndarray
    is_test: np.ndarray

    @property
    def runs(self) -> np.ndarray:
        """Each cue's quarter of the file, from 1. The file does not mark its own runs."""
        return 1 + np.arange(len(self.cues)) * N_PARTS // len(self.cues)


def modern_name(berlin: str) -> str:
    """The 10-05 name of an electrode of the Berlin cap."""
    match = re.fullmatch(r"([A-Z]+)(\d)", berlin)
    if match and match[1] in _HALF_ROWS:
        return f"{_HALF_ROWS[match[1]][int(match[2]) >= 7]}{match[2]}h"
    if match and match[1] in _RENAMED_ROWS:
        return f"{_RENAMED_ROWS[match[1]]}{match[2]}"
    return berlin


def read_subject(name: str, subject: str) -> Recording:
    """One person's file, with the test trials' labels filled in from the separate file."""
    paths = {file.role: path for file, path in locate(name, [subject]).items()}
    path = paths["signal"]
    steps, marks, about = read_mat(path, ["cnt", "mrk", "nfo"])
    with reading(path):
        cues = np.ravel(marks["pos"]).astype(int) - 1
        codes = np.ravel(marks["y"]).astype(float)
        ch_names = [modern_name(str(label)) for label in about["clab"]]
        sfreq = float(about["fs"])
        if np.shape(steps)[1] != len(ch_names) or len(cues) != len(codes):
            raise ValueError("its signal, channel names and cues differ in number")
        if cues.min() < 0 or cues.max() >= len(steps):
            raise ValueError("a cue lies outside the signal")
    is_test = np.isnan(codes)
    if "labels" in paths:
        codes = _true_codes(paths["labels"], codes)
    if strange := set(codes.tolist()) - set(_CLASSES[name]):
        raise DataError(
            f"{path} has the class {min(strange):g}, but {name} has {_CLASSES[name]}. "
            "Is it a file of the other set?"
        )
    labels = np.array([_CLASSES[name][int(code)] for code in codes])
    return Recording(steps.T, sfreq, ch_names, cues, labels, is_test)


def _true_codes(path: Path, codes: np.ndarray) -> np.ndarray:
    true = np.ravel(read_mat(path, ["true_y"])[0]).astype(float)
    known = ~np.isnan(codes)
    if true.shape != codes.shape or (true[known] != codes[known]).any():
        raise DataError(
            f"{path} disagrees with the training labels in the signal file. "
            "Are both files of the same subject?"
        )
    return true


def read_bci3_iv(name: str, subject: str) -> dict[int, mne.io.BaseRaw]:
    """The file as four runs of equally many cues."""
    session = read_subject(name, subject)
    parts = [np.flatnonzero(session.runs == run) for run in np.unique(session.runs)]
    # A run starts halfway through the pause before its first cue.
    pauses = [session.cues[part[0] - 1 : part[0] + 1] for part in parts[1:]]
    edges = [int(pause.mean() + CUE_SECONDS * session.sfreq / 2) for pause in pauses]
    info = make_info(session.ch_names, session.sfreq)
    recordings = {}
    for run, (part, (start, stop)) in enumerate(
        zip(parts, pairwise([0, *edges, session.steps.shape[1]]), strict=True), start=1
    ):
        volts = session.steps[:, start:stop] * (MICROVOLTS_PER_STEP * 1e-6)
        annotations = mne.Annotations(
            (session.cues[part] - start) / session.sfreq,
            CUE_SECONDS,
            session.labels[part],
            extras=[{"is_test": int(flag)} for flag in session.is_test[part]],
        )
        raw = mne.io.RawArray(np.ascontiguousarray(volts), info, verbose="error")
        recordings[run] = raw.set_annotations(annotations, emit_warning=False)
    return recordings
