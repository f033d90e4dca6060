"""Features of cross-correlograms with a reference channel, CC (Siuly 2012, chapters 5 to 8)."""

from collections.abc import Sequence

import numpy as np
from scipy import fft
from sklearn.utils import gen_batches

from thesis_lib.features.base import TrialFeatures
from thesis_lib.features.statistics import summarise

# Chapter 6 grows one set of six. Chapters 5, 7 and 8 use another, which chapter 7 extends.
TWO = ("mean", "std")
FOUR = (*TWO, "skewness", "kurtosis")
SIX_MOMENTS = (*FOUR, "max", "min")
SIX = ("mean", "max", "min", "std", "median", "histogram_mode")
NINE = (*SIX, "iqr", "q1", "q3")

_VALUES_AT_ONCE = 100_000  # a batch of this size stays in the processor's cache


def cross_correlograms(reference: np.ndarray, signals: np.ndarray) -> np.ndarray:
    """R[m] = Σᵢ x[i]·y[i − m] of the reference x and each signal y, for m = 1 − N … N − 1.

    The shorter of the two is padded with zeros to the length N of the longer (section 5.2.1).
    ``reference`` (n_times,) and ``signals`` (..., n_other_times) give (..., 2N − 1).
    """
    n = max(len(reference), signals.shape[-1])
    return _correlate(_spectrum(reference, n), signals, n)


def _spectrum(signals: np.ndarray, n: int) -> np.ndarray:
    return fft.rfft(signals, fft.next_fast_len(2 * n - 1, real=True))


def _correlate(reference_spectrum: np.ndarray, signals: np.ndarray, n: int) -> np.ndarray:
    size = fft.next_fast_len(2 * n - 1, real=True)
    circular = fft.irfft(reference_spectrum * _spectrum(signals, n).conj(), size)
    return np.concatenate([circular[..., size - n + 1 :], circular[..., :n]], axis=-1)


def correlation_features(
    reference: np.ndarray, signals: np.ndarray, statistics: Sequence[str] = SIX
) -> np.ndarray:
    """The statistics of each signal's correlogram: (n_signals, n_times) to (n_signals, n_stats)."""
    n = max(len(reference), signals.shape[-1])
    spectrum = _spectrum(reference, n)
    batches = gen_batches(len(signals), max(1, _VALUES_AT_ONCE // (2 * n)))
    return np.vstack([summarise(_correlate(spectrum, signals[b], n), statistics) for b in batches])


def channel_rows(
    joined: dict[str, np.ndarray], reference: int, statistics: Sequence[str] = SIX
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The thesis's rows: every channel of every class against one channel of the first class.

    ``joined`` holds each class's signal, (n_channels, n_times). The reference itself gives no
    row. Returns the rows, their classes and their channel numbers.
    """
    signals = list(joined.values())
    X = np.vstack([correlation_features(signals[0][reference], one, statistics) for one in signals])
    n_channels = len(signals[0])
    y, channels = np.repeat(list(joined), n_channels), np.tile(np.arange(n_channels), len(joined))
    kept = np.arange(len(X)) != reference
    return X[kept], y[kept], channels[kept]


class CorrelationFeatures(TrialFeatures):
    """CC features of single trials: each other channel against the trial's own reference channel.

    Parameters
    ----------
    reference : int
        The position of the reference channel.
    statistics : tuple of str
        What to take from each correlogram; see ``summarise``.
    """

    def __init__(self, reference: int = 0, statistics: Sequence[str] = SIX) -> None:
        self.reference = reference
        self.statistics = statistics

    def _features(self, X: np.ndarray) -> np.ndarray:
        if X.shape[1] < 2 or not 0 <= self.reference < X.shape[1]:
            raise ValueError(
                f"Cross-correlation needs the reference channel {self.reference} and one other; "
                f"the trials have {X.shape[1]} channels."
            )
        others = np.arange(X.shape[1]) != self.reference
        return np.stack(
            [correlation_features(one[self.reference], one[others], self.statistics) for one in X]
        )
