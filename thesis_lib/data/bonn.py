"""The Bonn epilepsy segments (Andrzejak et al. 2001)."""

import zipfile
from pathlib import Path

import numpy as np

from thesis_lib.data.files import parse_numbers, reading
from thesis_lib.data.lookup import locate
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError

SFREQ = 173.61
N_FILES = 100
# Every file holds 4097 samples; the official description, and Siuly (2012), count 4096.
N_TIMES = 4096


def load_bonn() -> Trials:
    """The 500 files as one-channel trials of classes A to E, each set in file order."""
    sets = [
        Trials.of(_read_set(path, letter=file.names[0][0]), file.role, SFREQ, ["EEG"])
        for file, path in locate("bonn").items()
    ]
    return Trials.concatenate(sets)


def _read_set(path: Path, letter: str) -> np.ndarray:
    """One set, from its archive or from the folder that holds ``path``."""
    names = [f"{letter}{number:03d}.txt" for number in range(1, N_FILES + 1)]
    with reading(path):
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                content = {Path(n).name.lower(): archive.read(n) for n in archive.namelist()}
        else:
            wanted = set(map(str.lower, names))
            beside = [file for file in path.parent.iterdir() if file.name.lower() in wanted]
            content = {file.name.lower(): file.read_bytes() for file in beside}
    segments = []
    for name in names:
        if name.lower() not in content:
            raise DataError(f"{name} is missing from {path.parent}. Unpack {letter}.zip again.")
        values = parse_numbers(content[name.lower()], path.parent / name)
        if values.shape not in ((N_TIMES, 1), (N_TIMES + 1, 1)):
            raise DataError(
                f"{path.parent / name} holds {len(values)} lines of {values.shape[1]} values, "
                f"not {N_TIMES + 1} lines of one. Unpack {letter}.zip again."
            )
        segments.append(values[:N_TIMES].T)
    return np.stack(segments)
