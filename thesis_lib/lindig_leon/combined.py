"""Recordings in the form of Lindig-León's (2017) two databases, which are not public."""

from collections.abc import Iterable, Mapping
from typing import Any

import mne
import numpy as np

from thesis_lib.data import physionet
from thesis_lib.data.loading import load_runs, open_group
from thesis_lib.data.manifest import SIMULATED, is_group
from thesis_lib.data.simulator import simulate_run
from thesis_lib.decoding.channels import channel_indices
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import DataError
from thesis_lib.evaluation.splits import whole_rounds

__all__ = [
    "ELECTRODES",
    "REST_APART",
    "classes_of",
    "combined_runs",
    "combined_trials",
    "imagery_seconds",
    "shuffled_within",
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
REST_APART = (
    "In weibo2014 all rest trials come from one separate block, so anything that differs between "
    "blocks sets them apart. No claim here rests on rest against imagery."
)
_SIMULATED_IMAGERY, _SIMULATED_PAUSE = 4.5, 4.0
_WEIBO = "weibo2014"
_PER_ROUND = 10_000


def classes_of(dataset: str, *, complete: bool = True) -> tuple[str, ...]:
    """The thesis's classes that this data set holds, in the order of its Figure 5.4.

    A user's group needs all four classes of the hands or, unless ``complete``, the single hands.
    """
    if not is_group(dataset):
        return {SIMULATED: EIGHT_CLASSES, _WEIBO: EIGHT_CLASSES[:-1]}.get(dataset, FOUR_CLASSES)
    present = open_group(dataset).labels()
    check_classes(FOUR_CLASSES if complete else ("left", "right"), present)
    has_all = set(EIGHT_CLASSES) <= set(present)
    return EIGHT_CLASSES if has_all else tuple(name for name in FOUR_CLASSES if name in present)


def imagery_seconds(dataset: str) -> float:
    """How long after the cue the imagery ends."""
    return _SIMULATED_IMAGERY if dataset == SIMULATED else 4.0


def combined_runs(
    dataset: str,
    subject: Any,
    runs: Iterable[int],
    *,
    n_trials: int = 10,
    seed: int = 0,
    every_rest: bool = False,
    **simulation: Any,
) -> dict[int, mne.io.BaseRaw]:
    """One person's runs on the thesis's 26 electrodes, with their average as the reference.

    "physionet_mi" rests four times as often as it cues any class. A decoder needs classes of
    equal size, so only every fourth rest keeps its annotation, unless ``every_rest``. "simulated"
    ignores ``runs``, and makes three runs with ``n_trials`` of each of the eight classes.
    "weibo2014" and a user's group ignore ``runs`` too.
    """
    if dataset == SIMULATED:
        recordings = {run: _simulate(subject, run, n_trials, seed, simulation) for run in (1, 2, 3)}
    elif dataset in (physionet.NAME, _WEIBO) or is_group(dataset):
        recordings = load_runs(dataset, subject, runs if dataset == physionet.NAME else None)
    else:
        raise DataError(f"Choose physionet_mi, weibo2014, simulated or a folder; got {dataset!r}.")
    classes = classes_of(dataset, complete=False)
    return arranged(dataset, referenced(recordings), classes, every_rest=every_rest)


def referenced(recordings: dict[int, mne.io.BaseRaw]) -> dict[int, mne.io.BaseRaw]:
    """On the thesis's electrodes, less their average. The recordings are changed in place."""
    for raw in recordings.values():
        raw.pick(channel_indices(raw.ch_names, ELECTRODES)).set_eeg_reference(
            "average", verbose="error"
        )
    return recordings


def arranged(
    dataset: str,
    recordings: dict[int, mne.io.BaseRaw],
    classes: tuple[str, ...],
    *,
    every_rest: bool = False,
) -> dict[int, mne.io.BaseRaw]:
    """Numbered for :func:`whole_runs`, and with about as many rests as cues of another class."""
    step = 4 if dataset == physionet.NAME else 1
    if is_group(dataset):
        recordings = _in_rounds(recordings, classes)
        y = np.concatenate([raw.annotations.description.tolist() for raw in recordings.values()])
        step = round(np.sum(y == "rest") * (len(classes) - 1) / np.sum(y != "rest"))
    for raw in recordings.values() if step > 1 and not every_rest else ():
        rests = np.flatnonzero(raw.annotations.description == "rest")
        raw.annotations.delete(np.setdiff1d(rests, rests[1::step]))
    return recordings


def combined_trials(
    dataset: str, recordings: Mapping[int, mne.io.BaseRaw], window: tuple[float, float]
) -> Trials:
    """The unfiltered trials of the thesis's classes."""
    classes = classes_of(dataset, complete=False)
    parts = [
        cut_trials(raw, classes=classes, window=window, run=run) for run, raw in recordings.items()
    ]
    return Trials.concatenate(parts).select(classes)


def whole_runs(dataset: str, runs: np.ndarray) -> np.ndarray:
    """Number from 1 the stretches of recording that each hold every class.

    PhysioNet cues single hands and both hands in different runs, so runs 4 and 6 count as one,
    as do 8 and 10, and 12 and 14.
    """
    if dataset in (SIMULATED, _WEIBO):
        return runs
    if is_group(dataset):
        return runs // _PER_ROUND
    present = set(runs.tolist())
    if lone := [run for run in present if partner_of(run) not in present]:
        raise DataError(
            f"Run {min(lone)} lacks its partner. Use pairs: 4 and 6, 8 and 10, 12 and 14."
        )
    return (runs + 1) // 4


def partner_of(run: int) -> int:
    """The run of PhysioNet that holds the classes that this one lacks."""
    return run + (2 if run % 4 in (0, 3) else -2)


def shuffled_within(dataset: str, trials: Trials) -> np.ndarray:
    """Number the trials among which labels may be shuffled: each run, less weibo2014's rest."""
    return 2 * trials.runs + ((trials.y == "rest") & (dataset == _WEIBO))


def _in_rounds(
    runs: dict[int, mne.io.BaseRaw], classes: tuple[str, ...]
) -> dict[int, mne.io.BaseRaw]:
    """A single run is given three times, each with a third of its cues."""
    raws = []
    for raw in runs.values():
        raw.annotations.delete(
            np.flatnonzero(~np.isin(raw.annotations.description.tolist(), classes))
        )
        raws += [raw] * bool(len(raw.annotations))
    if len(raws) == 1:
        thirds = np.arange(n := len(raws[0].annotations)) * 3 // n
        raws = [raws[0].copy() for _ in range(3)]
        for third, raw in enumerate(raws):
            raw.annotations.delete(np.flatnonzero(thirds != third))
    y = np.concatenate([raw.annotations.description.tolist() for raw in raws])
    rounds = whole_rounds(
        y, places := np.repeat(range(len(raws)), [len(raw.annotations) for raw in raws])
    )
    if not rounds.any():
        raise DataError("It takes two stretches of runs that each hold every class. Add runs.")
    return {_PER_ROUND * (1 + int(rounds[places == n][0])) + n: raw for n, raw in enumerate(raws)}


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
