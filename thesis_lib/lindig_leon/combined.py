"""Recordings in the form of Lindig-León's (2017) two databases, which are not public."""

from collections.abc import Iterable, Mapping
from typing import Any

import mne
import numpy as np

from thesis_lib.data.loading import load_runs
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.simulator import simulate_run
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError

__all__ = [
    "ELECTRODES",
    "classes_of",
    "combined_runs",
    "combined_trials",
    "imagery_seconds",
    "whole_runs",
]

_CAP = """
    Fp1 Fpz Fp2 Fz FC5 FC3 FC1 FCz FC2 FC4 FC6 C5 C3 C1 Cz C2 C4 C6 CP5 CP3 CP1 CPz CP2 CP4 CP6 Pz
"""
ELECTRODES = tuple(_CAP.split())
FOUR_CLASSES = ("rest", "left", "right", "left+right")
EIGHT_CLASSES = (
    *("rest", "left", "feet", "left+feet"),
    *("right", "left+right", "feet+right", "left+feet+right"),
)
_SIMULATED_IMAGERY, _SIMULATED_PAUSE = 4.5, 4.0


def classes_of(dataset: str) -> tuple[str, ...]:
    """The thesis's classes that this data set holds, in the order of its Figure 5.4."""
    return EIGHT_CLASSES if dataset == SIMULATED else FOUR_CLASSES


def imagery_seconds(dataset: str) -> float:
    """How long after the cue the imagery ends."""
    return _SIMULATED_IMAGERY if dataset == SIMULATED else 4.0


def combined_runs(
    dataset: str,
    subject: int,
    runs: Iterable[int],
    *,
    n_trials: int = 10,
    seed: int = 0,
    **simulation: Any,
) -> dict[int, mne.io.BaseRaw]:
    """One person's runs on the thesis's 26 electrodes, with their average as the reference.

    "physionet_mi" rests four times as often as it cues any class, so only every fourth rest
    keeps its annotation. "simulated" ignores ``runs``, and makes three runs with ``n_trials`` of
    each of the eight classes.
    """
    if dataset == SIMULATED:
        recordings = {run: _simulate(subject, run, n_trials, seed, simulation) for run in (1, 2, 3)}
    elif dataset == "physionet_mi":
        recordings = load_runs(dataset, subject, runs)
        for raw in recordings.values():
            rests = np.flatnonzero(raw.annotations.description == "rest")
            raw.annotations.delete(np.setdiff1d(rests, rests[1::4]))
    else:
        raise DataError(f"Choose 'physionet_mi' or 'simulated'; got {dataset!r}.")
    for raw in recordings.values():
        raw.pick(list(ELECTRODES)).set_eeg_reference("average", verbose="error")
    return recordings


def combined_trials(
    dataset: str, recordings: Mapping[int, mne.io.BaseRaw], window: tuple[float, float]
) -> Trials:
    """The unfiltered trials of the thesis's classes."""
    classes = classes_of(dataset)
    parts = [
        cut_trials(raw, classes=classes, window=window, run=run) for run, raw in recordings.items()
    ]
    return Trials.concatenate(parts).select(classes)


def whole_runs(dataset: str, runs: np.ndarray) -> np.ndarray:
    """Number from 1 the stretches of recording that each hold every class.

    PhysioNet cues single hands and both hands in different runs, so runs 4 and 6 count as one,
    as do 8 and 10, and 12 and 14.
    """
    if dataset == SIMULATED:
        return runs
    present = set(runs.tolist())
    if lone := [run for run in present if run + (2 if run % 4 in (0, 3) else -2) not in present]:
        raise DataError(
            f"Run {min(lone)} lacks its partner. Use pairs: 4 and 6, 8 and 10, 12 and 14."
        )
    return (runs + 1) // 4


def _simulate(
    subject: int, run: int, n_trials: int, seed: int, simulation: dict[str, Any]
) -> mne.io.BaseRaw:
    order = np.random.default_rng([seed, subject, run, 1])
    labels = order.permutation(np.repeat(EIGHT_CLASSES, n_trials))
    onsets = _SIMULATED_PAUSE + (_SIMULATED_IMAGERY + _SIMULATED_PAUSE) * np.arange(len(labels))
    return simulate_run(
        subject,
        run,
        cues=(onsets, labels),
        duration=_SIMULATED_IMAGERY,
        channels=ELECTRODES,
        sfreq=96.0,
        seed=seed,
        **simulation,
    )
