"""BCI Competition III, set V: the precomputed spectra of three mental tasks."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from thesis_lib.data.files import parse_numbers, read_mat
from thesis_lib.data.lookup import locate
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError

SFREQ = 16.0
CLASSES = {2: "left", 3: "right", 7: "word"}
ELECTRODES = ("C3", "Cz", "C4", "CP1", "CP2", "P3", "Pz", "P4")
CHANNELS = [f"{electrode} {hertz} Hz" for electrode in ELECTRODES for hertz in range(8, 31, 2)]


def load_bci3_v(subjects: Iterable[int] | None, runs: Iterable[int] | None) -> Trials:
    """Each spectrum as a trial of 96 channels and one sample; a run is a session.

    Spectra of one stretch of a task share a block. ``Trials.merged`` makes time windows of them.
    """
    paths = locate("bci3_v", subjects, runs)
    labels = {file.subject: path for file, path in paths.items() if file.role == "labels"}
    sessions = []
    for file, path in paths.items():
        if file.role == "signal":
            is_test = file.run == 4
            spectra, codes = _read_session(path, labels[file.subject] if is_test else None)
            sessions.append(
                Trials.of(
                    spectra[:, :, None],
                    [CLASSES[code] for code in codes],
                    SFREQ,
                    CHANNELS,
                    subject=file.subject,
                    run=file.run,
                    blocks=np.cumsum(np.diff(codes, prepend=codes[0]) != 0),
                    is_test=is_test,
                )
            )
    return Trials.concatenate(sessions)


def _read_session(path: Path, labels: Path | None) -> tuple[np.ndarray, np.ndarray]:
    if path.suffix.lower() == ".mat":
        rows = np.column_stack(read_mat(path, ["X"] if labels else ["X", "Y"]))
    else:
        rows = parse_numbers(path.read_bytes(), path)
    expected = len(CHANNELS) + (labels is None)
    if rows.shape[1] != expected:
        raise DataError(
            f"{path} has {rows.shape[1]} columns, not {expected}. "
            "Use the competition's precomputed features (psd), with no added column."
        )
    codes = parse_numbers(labels.read_bytes(), labels).ravel() if labels else rows[:, -1]
    if len(codes) != len(rows):
        raise DataError(
            f"{labels} holds {len(codes)} labels for the {len(rows)} rows of {path.name}. "
            "Use the file with one label a row."
        )
    if strange := set(codes.tolist()) - set(CLASSES):
        raise DataError(
            f"{labels or path} has the class {min(strange):g}; the classes are 2, 3 and 7. "
            "Get the original file again."
        )
    return rows[:, : len(CHANNELS)], codes
