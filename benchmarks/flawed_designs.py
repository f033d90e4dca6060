"""Simulated recordings in which something else than the task goes with the class.

Each function writes one into a folder. ``effect`` is the gain of C3 in the last class, so 1 means
that there is nothing to find.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

RATE, CHANNELS = 100, ["F3", "F4", "C3", "C4"]
C3, C4 = 2, 3


def random_order(n_each: int, rng: Generator, n_classes: int = 2) -> np.ndarray:
    return rng.permutation(np.arange(n_classes * n_each) % n_classes)


def noise(y: np.ndarray, rng: Generator, effect: float, seconds: int = 1) -> np.ndarray:
    X = rng.normal(0, 10, (len(y), len(CHANNELS), seconds * RATE))
    X[y == y.max(), C3] *= effect
    return X


def write(
    path: Path, trials: Sequence[np.ndarray] | np.ndarray, y: np.ndarray, pauses: Sequence[int] = ()
) -> None:
    """A table with a label for each sample. Unlabelled noise precedes the trials in ``pauses``."""
    rng, lines = np.random.default_rng(len(y)), [",".join([*CHANNELS, "label"])]
    for number, (trial, code) in enumerate(zip(trials, y, strict=True)):
        pause = rng.normal(0, 10, (RATE * 3 if number in pauses else RATE // 10, len(CHANNELS)))
        for rows, label in ((pause, ""), (trial.T, "abcd"[code])):
            lines += [",".join([*(f"{value:.2f}" for value in row), label]) for row in rows]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")


def sound(folder: Path, rng: Generator, effect: float) -> None:
    for run in range(4):
        write(folder / f"{run}.csv", noise(y := random_order(6, rng), rng, effect), y)


def unequal_lengths(folder: Path, rng: Generator, effect: float) -> None:
    X = noise(y := random_order(12, rng), rng, effect, seconds=9)
    X[..., : 2 * RATE] *= 3  # the response to every cue
    trials = [trial[:, : (3 + 6 * code) * RATE] for trial, code in zip(X, y, strict=True)]
    write(folder / "0.csv", trials, y)


def joined_runs(folder: Path, rng: Generator, effect: float) -> None:
    X = noise(y := random_order(12, rng), rng, effect)
    for name, rows in {"run1": slice(12), "run2": slice(12, None), "whole": slice(None)}.items():
        write(folder / f"{name}.csv", X[rows], y[rows])


def repeated_class(folder: Path, rng: Generator, effect: float) -> None:
    X = noise(y := np.repeat([0, 1], [24, 8]), rng, effect)
    rows = rng.permutation([*range(24), *[*range(24, 32)] * 3])
    np.savez(folder / "0.npz", X=X[rows], y=y[rows], sfreq=RATE)


def overlapping_windows(folder: Path, rng: Generator, effect: float) -> None:
    X = noise(y := random_order(6, rng), rng, effect, seconds=2)
    windows = np.concatenate([X[..., start : start + RATE] for start in range(0, RATE + 1, 25)])
    rows = rng.permutation(len(windows))
    np.savez(folder / "0.npz", X=windows[rows], y=np.tile(y, 5)[rows], sfreq=RATE)


def several_people(folder: Path, rng: Generator, effect: float) -> None:
    """Only the signals tell: each person has a rhythm of their own."""
    for name in "abcdefgh":
        X = noise(y := random_order(6, rng), rng, effect)
        pole = rng.uniform(0.8, 0.95) * np.exp(2j * np.pi * rng.uniform(8, 13) / RATE)
        write(folder / name / "0.csv", lfilter([0.5], np.poly([pole, pole.conjugate()]), X), y)


def classes_by_file(folder: Path, rng: Generator, effect: float) -> None:
    for run in range(6):
        y = random_order(6, rng) + 2 * (run % 2)
        gain = np.exp(rng.normal(0, 0.1, (len(CHANNELS), 1)))
        write(folder / f"{run}.csv", gain * noise(y, rng, effect), y)


def strict_alternation(folder: Path, rng: Generator, effect: float) -> None:
    X = noise(y := np.arange(24) % 2, rng, effect)
    X[::2, 0] *= 2  # a disturbance at every second trial
    write(folder / "0.csv", X, y)


def same_class_after_breaks(folder: Path, rng: Generator, effect: float) -> None:
    y = np.insert(rng.permutation([0] * 6 + [1] * 18), range(0, 24, 2), 0)
    X = noise(y, rng, effect)
    X[::3, 0] *= 2  # the person settles after each break
    write(folder / "0.csv", X, y, pauses=range(0, len(y), 3))


def leaking_trigger(folder: Path, rng: Generator, effect: float) -> None:
    X = noise(y := random_order(12, rng), rng, effect)
    X[:, C4, : RATE // 10] += 50 * (1 + y[:, None])
    write(folder / "0.csv", X, y)
