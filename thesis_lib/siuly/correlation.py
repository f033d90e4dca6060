"""Features of cross-correlograms with a reference channel, CC (Siuly 2012, chapters 5 to 8)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft
from sklearn.utils import gen_batches

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.siuly.statistics import summarise

# Chapter 6 grows one set of six. Chapters 5, 7 and 8 use another, which chapter 7 extends.
TWO = ("mean", "std")
FOUR = (*TWO, "skewness", "kurtosis")
SIX_MOMENTS = (*FOUR, "max", "min")
SIX = ("mean", "max", "min", "std", "median", "histogram_mode")
NINE = (*SIX, "iqr", "q1", "q3")
CORRELOGRAM_SETS = {"two": TWO, "four": FOUR, "six moments": SIX_MOMENTS, "six": SIX, "nine": NINE}

_VALUES_AT_ONCE = 100_000  # a batch of this size stays in the processor's cache
_SIDE_BY_SIDE = 4  # the FFT takes rows in groups, and a row left over is slower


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
    n_groups = math.ceil(_VALUES_AT_ONCE / (2 * n * _SIDE_BY_SIDE))
    batches = gen_batches(len(signals), n_groups * _SIDE_BY_SIDE)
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

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives statistics of
    each correlogram R[m] = Σᵢ x[i]·y[i − m] (Siuly 2012, section 5.3.1).

    Parameters
    ----------
    reference : int or str
        The reference channel's place, or with Epochs its name.
    statistics : tuple of str
        What to take from each correlogram; see ``summarise``.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.siuly import CorrelationFeatures
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> CorrelationFeatures(reference=0).fit_transform(trials).shape
    (20, 12)
    """

    def __init__(self, reference: int | str = 0, statistics: Sequence[str] = SIX) -> None:
        self.reference = reference
        self.statistics = statistics

    def _features(self, X: np.ndarray) -> np.ndarray:
        layout = self._layout_of(X)
        is_beyond = not (layout.picks or isinstance(self.reference, str)) and (
            self.reference not in range(X.shape[1])
        )
        if X.shape[1] < 2 or is_beyond:
            raise ValueError(
                f"Cross-correlation needs the reference channel {self.reference} and one other; "
                f"the trials have {X.shape[1]} channels."
            )
        reference = layout.index(self.reference)
        if reference in layout.flat:
            raise ValueError(
                f"The reference channel {self.reference} is flat, so every correlogram is too. "
                "Choose another."
            )
        others = np.arange(X.shape[1]) != reference
        return np.stack(
            [correlation_features(one[reference], one[others], self.statistics) for one in X]
        )
