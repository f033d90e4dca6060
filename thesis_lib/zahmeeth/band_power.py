"""Band-pass filtering and band power of single trials (Zahmeeth 2009, sections 4.1 and 4.2.2)."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy.fft import rfft

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.decoding.filters import band_pass

FILTER_ORDER = 3
FEWEST_SAMPLES = 22  # the filter pads each end with 21


def check_count(name: str, value: Any) -> None:
    """Refuse a setting that is not a whole number from 1."""
    if not isinstance(value, Integral) or int(value) < 1:
        raise ValueError(f"{name} must be a whole number from 1; got {value!r}.")


def first_points(X: np.ndarray, n_points: int | None) -> np.ndarray:
    """The first ``n_points`` samples on the last axis; all of them for None."""
    if n_points is None:
        return X
    check_count("n_points", n_points)
    if n_points > X.shape[-1]:
        raise ValueError(
            f"{n_points} data points were asked for, but a trial has {X.shape[-1]}. "
            "Ask for fewer, or cut longer trials."
        )
    return X[..., :n_points]


def bandpass(X: np.ndarray, sfreq: float, low: float, high: float) -> np.ndarray:
    """``band_pass`` of ``thesis_lib.decoding`` with the thesis's third order."""
    return band_pass(X, (low, high), sfreq, order=FILTER_ORDER)


def power_spectrum(X: np.ndarray, n_points: int | None = None) -> np.ndarray:
    """``|FFT|²`` of the first ``n_points`` samples, from 0 Hz to half the sampling rate."""
    spectrum = rfft(first_points(X, n_points))
    return spectrum.real**2 + spectrum.imag**2


def sum_bands(power: np.ndarray, width: int) -> np.ndarray:
    """Sums of ``width`` consecutive frequencies. The last band takes what is left."""
    check_count("width", width)
    return np.add.reduceat(power, np.arange(0, power.shape[-1], width), axis=-1)


class Bandpass(TrialFeatures):
    """Filters each trial on its own with :func:`bandpass`, and keeps the trials' shape.

    ``sfreq`` is the sampling rate, and ``low`` and ``high`` are the band's edges, all in hertz.
    By default the rate is that of the Epochs, and 256 for an array.
    """

    _gives_rows = False
    _usual_sfreq = 256.0

    def __init__(self, sfreq: float | None = None, low: float = 1.0, high: float = 30.0) -> None:
        self.sfreq = sfreq
        self.low = low
        self.high = high

    def _features(self, X: np.ndarray) -> np.ndarray:
        return band_pass(X, (self.low, self.high), self._rate(), order=FILTER_ORDER)


class BandPower(TrialFeatures):
    """Each channel's power in bands of equal width, the channels side by side.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives sums of
    ``|FFT|²``, one row a trial (Zahmeeth 2009, section 4.2.2).

    Parameters
    ----------
    width : int
        Frequencies in a band. They lie ``sfreq / n_points`` apart, so a band of 5 Hz is 40 wide
        for a trial of 8 s, and 20 wide for one of 4 s.
    n_points : int, optional
        Use only this many samples from the start of each trial.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.zahmeeth import BandPower
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> BandPower(width=20).fit_transform(trials).shape
    (20, 27)
    """

    def __init__(self, width: int = 20, n_points: int | None = None) -> None:
        self.width = width
        self.n_points = n_points

    def _features(self, X: np.ndarray) -> np.ndarray:
        return sum_bands(power_spectrum(X, self.n_points), self.width)
