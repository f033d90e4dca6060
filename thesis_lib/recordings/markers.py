"""From a label or marker for every sample to annotations."""

import re

import mne
import numpy as np
import pandas as pd

PAUSE = "BAD boundary"  # MNE's own name for a point where the recording is not continuous

_LONGEST_PULSE = 0.5  # seconds; a label that lasts longer marks a block, not an onset


def is_break(description: str) -> bool:
    """Whether an annotation marks a bad stretch or a join, and so labels no trial."""
    return bool(re.match(r"(bad|edge)([\W_]|$)|boundary$|new segment", description, re.I))


def is_counter(values: np.ndarray) -> bool:
    """Whether a column mostly steps by 1, as the number of a row or a packet does."""
    return len(values) > 1 and bool(np.mean(np.diff(values) == 1) > 0.8)


def is_stepwise(values: np.ndarray) -> bool:
    """Whether a signal takes a few values and seldom changes, as labels do and EEG does not."""
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    changes = np.mean(codes[1:] != codes[:-1]) if len(codes) > 1 else 0.0
    return len(distinct) > 1 and (changes < 0.02 or (len(distinct) <= 32 and changes < 0.1))


def as_labels(numbers: np.ndarray) -> np.ndarray:
    """Numbers as text, 1.0 as "1", and "" for NaN."""
    codes, distinct = pd.factorize(numbers)
    return np.array([*(f"{number + 0.0:.12g}" for number in distinct), ""], dtype=object)[codes]


def annotations_of(labels: np.ndarray, sfreq: float, pauses: np.ndarray) -> mne.Annotations:
    """One annotation for each stretch of equal labels; "" labels nothing.

    Where all labels but the commonest are brief pulses, they mark onsets, and the commonest
    (0, say) only fills the rows between. ``pauses`` are rows at which a stretch must end.
    """
    starts = np.union1d(np.flatnonzero(labels[1:] != labels[:-1]) + 1, [0, *pauses]).astype(int)
    names, seconds = labels[starts], np.diff(starts, append=len(labels)) / sfreq
    others = names != pd.Series(seconds).groupby(names).sum().idxmax()
    kept = names != ""
    if (others & kept).any() and seconds[others & kept].max() <= _LONGEST_PULSE:
        kept, seconds = kept & others, np.zeros(len(seconds))
    return mne.Annotations(
        np.concatenate([starts[kept], pauses]) / sfreq,
        np.concatenate([seconds[kept], np.zeros(len(pauses))]),
        [*names[kept], *[PAUSE] * len(pauses)],
    )
