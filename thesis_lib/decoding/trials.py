"""Labelled trials, the form in which every data set is handed out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from thesis_lib.errors import DataError

_PER_TRIAL = ("X", "y", "subjects", "runs", "blocks", "is_test", "sessions")


def check_classes(wanted: Sequence[str], present: Sequence[str]) -> None:
    """Refuse a class that does not occur."""
    if absent := [name for name in wanted if name not in present]:
        raise DataError(
            f"No trial is of class {absent[0]!r}. Choose from {present}, or load other runs."
        )


@dataclass(frozen=True, repr=False, eq=False)
class Trials:
    """Trials of equal length, in the order of recording, with where each came from.

    Attributes
    ----------
    X : ndarray, shape (n_trials, n_channels, n_times)
        The signal; EEG is in microvolts.
    y : ndarray of str, shape (n_trials,)
        Class names.
    subjects, runs : ndarray, shape (n_trials,)
        The person ("" where unknown), and the run or session.
    blocks : ndarray of int, shape (n_trials,)
        Trials cut from one stretch of one task share a number, and are not independent.
    is_test : ndarray of bool, shape (n_trials,)
        Whether the data set's authors put the trial in their test part.
    sfreq : float
        Samples per second.
    ch_names : list of str
    tmin : float
        Time of the first sample after the cue, in seconds.
    sessions : ndarray of str, shape (n_trials,), or None
        For a user's folder or MOABB, the session; "" where none is named.
    """

    X: np.ndarray
    y: np.ndarray
    subjects: np.ndarray
    runs: np.ndarray
    blocks: np.ndarray
    is_test: np.ndarray
    sfreq: float
    ch_names: list[str] = field(default_factory=list)
    tmin: float = 0.0
    sessions: np.ndarray | None = None

    @classmethod
    def of(
        cls,
        X: np.ndarray,
        y: Any,
        sfreq: float,
        ch_names: Sequence[str],
        *,
        subject: Any = "",
        run: Any = 1,
        blocks: Any = None,
        is_test: Any = False,
        tmin: float = 0.0,
    ) -> Self:
        """Build trials from arrays. A single value stands for every trial."""
        blocks = np.arange(len(X)) if blocks is None else blocks
        y, subjects, runs, blocks, is_test = (
            np.broadcast_to(value, len(X)).copy() for value in (y, subject, run, blocks, is_test)
        )
        return cls(X, y, subjects, runs, blocks, is_test, float(sfreq), list(ch_names), tmin)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """Trials of several recordings in a row. Their rates and channels must agree."""
        first = parts[0]
        for part in parts:
            if part.sfreq != first.sfreq:
                raise DataError(
                    f"{part._origin} is sampled at {part.sfreq:g} Hz, but {first._origin} at "
                    f"{first.sfreq:g} Hz. Load them apart, or resample both with `sfreq=`."
                )
            if part.ch_names != first.ch_names:
                raise DataError(
                    f"{part._origin} has other channels than {first._origin}. "
                    "Load them apart, or name the common ones with `channels=`."
                )
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts])
            if all(getattr(part, name) is not None for part in parts)
            else None
            for name in _PER_TRIAL
        }
        offsets = np.cumsum([0] + [part.blocks.max(initial=-1) + 1 for part in parts[:-1]])
        joined["blocks"] += np.repeat(offsets, [len(part) for part in parts])
        return replace(first, **joined)

    def __len__(self) -> int:
        return len(self.X)

    def __getitem__(self, which: Any) -> Self:
        """The trials picked by a mask, a slice or an array of positions."""
        present = [name for name in _PER_TRIAL if getattr(self, name) is not None]
        return replace(self, **{name: getattr(self, name)[which] for name in present})

    def __repr__(self) -> str:
        n_trials, n_channels, n_times = self.X.shape
        counts = ", ".join(f"{name}: {np.sum(self.y == name)}" for name in np.unique(self.y))
        shape = f"{n_trials} × {n_channels} channels × {n_times} samples"
        return f"<Trials: {shape} at {self.sfreq:g} Hz; {counts}>"

    @property
    def times(self) -> np.ndarray:
        """Seconds after the cue, shape (n_times,)."""
        return self.tmin + np.arange(self.X.shape[-1]) / self.sfreq

    @property
    def _origin(self) -> str:
        return f"subject {self.subjects[0]}, run {self.runs[0]}"

    def select(self, classes: Sequence[str]) -> Self:
        """The trials of these classes, each of which must occur."""
        check_classes(classes, np.unique(self.y).tolist())
        return self[np.isin(self.y, list(classes))]

    def by_subject(self) -> Iterator[tuple[Any, Self]]:
        """Each person with their trials."""
        for subject in dict.fromkeys(self.subjects.tolist()):
            yield subject, self[self.subjects == subject]

    def merged(self, n: int) -> Self:
        """Longer trials, each ``n`` consecutive trials of one block. Leftovers are dropped."""
        starts = np.flatnonzero(np.diff(self.blocks, prepend=self.blocks[0] - 1))
        stops = [*starts[1:], len(self)]
        firsts = np.concatenate(
            [np.arange(start, stop - n + 1, n) for start, stop in zip(starts, stops, strict=True)]
        )
        if not len(firsts):
            raise DataError(f"No block holds {n} trials in a row. Choose a shorter window.")
        X = np.concatenate([self.X[firsts + step] for step in range(n)], axis=-1)
        return replace(self[firsts], X=X)
