"""The stretches of unfiltered signal that Siuly (2012) joins by class."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import mne
import numpy as np

from thesis_lib.data import bci3_iv
from thesis_lib.data.loading import IMAGERY_CLASSES, load_runs
from thesis_lib.errors import DataError

Cut = Literal["auto", "previous_cue", "trial"]
# In seconds. Many recordings mark only the moment of a cue, and not how long its trial lasts.
_SHORTEST_CUE, _USUAL_TRIAL = 0.5, 3.0


@dataclass(frozen=True, eq=False)
class Pieces:
    """One stretch (n_channels, n_times) in microvolts for each cue, with its label and run."""

    X: Sequence[np.ndarray]
    y: np.ndarray
    runs: np.ndarray
    sfreq: float
    ch_names: list[str]


def piece_bounds(cues: np.ndarray, n_times: int, cut: Cut) -> list[tuple[int, int]]:
    """Each cue's first sample and the one after its last; a trial lasts ``n_times``."""
    if cut == "trial":
        return [(cue, cue + n_times) for cue in cues]
    if cut == "previous_cue":
        return list(pairwise([0, *cues]))
    raise DataError(f"`cut` is 'auto', 'previous_cue' or 'trial'; got {cut!r}.")


def load_pieces(
    name: str, subject: Any, runs: Iterable[int] | None = None, cut: Cut = "auto", **simulation: Any
) -> Pieces:
    """One person's pieces of the set's two classes. Of IVa, the training cues only.

    ``cut="trial"`` takes the cued period. ``"previous_cue"`` gives a cue's label to the samples
    since the cue before, which yields the cluster sizes of the thesis's section 4.4.
    ``"auto"`` is the latter for the competition's sets, and the former otherwise.
    """
    if name in ("bci3_iva", "bci3_ivb"):
        session = bci3_iv.read_subject(name, subject)
        n_times = round(bci3_iv.CUE_SECONDS * session.sfreq)
        bounds = piece_bounds(session.cues, n_times, "previous_cue" if cut == "auto" else cut)
        kept = np.flatnonzero(~session.is_test)
        X = [session.steps[:, slice(*bounds[cue])] * bci3_iv.MICROVOLTS_PER_STEP for cue in kept]
        return Pieces(X, session.labels[kept], session.runs[kept], session.sfreq, session.ch_names)
    return pieces_from(load_runs(name, subject, runs, **simulation), IMAGERY_CLASSES[name], cut)


def pieces_from(recordings: dict[int, mne.io.BaseRaw], classes: Sequence[str], cut: Cut) -> Pieces:
    """The pieces of these classes in continuous runs."""
    X, labels, origins = [], [], []
    for run, raw in recordings.items():
        sfreq, signal = raw.info["sfreq"], raw.get_data() * 1e6
        cues = raw.annotations[np.isin(raw.annotations.description, classes)]
        if len(cues):
            starts = np.round(cues.onset * sfreq).astype(int)
            seconds = cues.duration.min()
            n_times = round((seconds if seconds >= _SHORTEST_CUE else _USUAL_TRIAL) * sfreq)
            bounds = piece_bounds(starts, n_times, "trial" if cut == "auto" else cut)
            X += [signal[:, start:stop] for start, stop in bounds]
            labels += cues.description.tolist()
            origins += [run] * len(cues)
    if not X:
        raise DataError(f"Runs {list(recordings)} hold no {classes}. Load other runs.")
    return Pieces(X, np.array(labels), np.array(origins), sfreq, raw.ch_names)
