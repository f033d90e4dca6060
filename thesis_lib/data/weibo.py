"""Simple and compound limb imagery (Yi et al. 2014).

Written from the layout that MOABB's loader describes. No real file has been read with it.
"""

import io
import zipfile
from pathlib import Path, PurePosixPath

import mne
import numpy as np
from scipy.io import loadmat

from thesis_lib.data.files import reading
from thesis_lib.data.lookup import locate
from thesis_lib.decoding.channels import make_info
from thesis_lib.errors import DataError

SFREQ = 200.0
CUE_SECOND, IMAGERY_SECONDS, TRIAL_SECONDS = 3.0, 4.0, 8.0
N_PARTS = 4
# In the two compound classes "feet" is one foot, the one opposite the hand.
CLASSES = np.array(["left", "right", "left+right", "feet", "left+feet", "feet+right", "rest"])
_CAP = """
    Fp1 Fpz Fp2 AF3 AF4 F7 F5 F3 F1 Fz F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8
    T7 C5 C3 C1 Cz C2 C4 C6 T8 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 P7 P5 P3 P1 Pz P2 P4 P6 P8
    PO7 PO5 PO3 POz PO4 PO6 PO8 CB1 O1 Oz O2 CB2 VEO HEO
"""
CHANNELS = _CAP.split()
_NOT_ON_THE_SCALP = {"CB1": "misc", "CB2": "misc", "VEO": "eog", "HEO": "eog"}
# How each person's file name begins in the archives.
_INITIALS = ("cl", "cyy", "kyf", "lnn", "ls", "ry", "wcf", "wx", "yyx", "zd")


def read_weibo(subject: int) -> dict[int, mne.io.BaseRaw]:
    """One person's trials, laid end to end in four runs.

    The file marks no runs, so each holds a consecutive quarter of every class. The signal jumps
    between trials: keep windows within 3 s before and 5 s after the cue.
    """
    (path,) = locate("weibo2014", [subject]).values()
    data, labels = _read(path, _INITIALS[subject - 1])
    parts = np.empty(len(labels), dtype=int)
    for name, count in zip(*np.unique(labels, return_counts=True), strict=True):
        parts[labels == name] = 1 + np.arange(count) * N_PARTS // count

    info = make_info(CHANNELS, SFREQ).set_channel_types(_NOT_ON_THE_SCALP, on_unit_change="ignore")
    recordings = {}
    for run in np.unique(parts).tolist():
        volts = 1e-6 * data[:, :, parts == run].swapaxes(1, 2).reshape(len(CHANNELS), -1)
        onsets = CUE_SECOND + TRIAL_SECONDS * np.arange(np.sum(parts == run))
        cues = mne.Annotations(onsets, IMAGERY_SECONDS, labels[parts == run])
        recordings[run] = mne.io.RawArray(volts, info, verbose="error").set_annotations(cues)
    return recordings


def _read(path: Path, initials: str) -> tuple[np.ndarray, np.ndarray]:
    """The signal, (n_channels, n_times, n_trials), and the class names."""
    with reading(path):
        source = _member(path, initials) if path.suffix.lower() == ".zip" else path
        # MOABB's loader has to skip this check for the published files.
        content = loadmat(source, verify_compressed_data_integrity=False)
        data, codes = content["data"], content["label"].ravel()
        expected = (len(CHANNELS), round(TRIAL_SECONDS * SFREQ), len(codes))
        if data.shape != expected:
            raise ValueError(f"its data has the shape {data.shape}, not {expected}")
        if not np.isin(codes, np.arange(1, 8)).all():
            raise ValueError("it has labels other than 1 to 7")
    return data, CLASSES[codes.astype(int) - 1]


def _member(path: Path, initials: str) -> io.BytesIO:
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if PurePosixPath(name.lower()).match(f"{initials}*.mat"):
                return io.BytesIO(archive.read(name))
    raise DataError(f"{path} holds no {initials}*.mat. Is it one of the other two archives?")
