"""Sherwood's (2011) four families that need no wavelet: sections 3.2.1 to 3.2.4.

He recorded at 256 Hz. Lengths are given here in seconds and hertz, so they hold at any ``sfreq``.
Where that is not given, it is the rate of the Epochs, and his for an array.
"""

from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg import solve_toeplitz
from scipy.signal import resample_poly
from scipy.signal.windows import hamming

from thesis_lib.sherwood.channel_features import ChannelFeatures

THESIS_SFREQ = 256.0
_DOWNSAMPLED = THESIS_SFREQ / 3
_FOUR_HERTZ_BANDS = list(pairwise([1, *range(4, 49, 4)]))
_TWELVE_HERTZ_BANDS = list(pairwise([1, 12, 24, 36, 48]))


class LinearPrediction(ChannelFeatures):
    """The ``a_k`` of ``x(n) ≈ Σ a_k x(n − k)`` (equation 37), by Levinson and Durbin's method.

    The signal is first resampled to a third of 256 Hz. A channel of zeros gives zeros.
    """

    def __init__(self, sfreq: float | None = None, order: int = 18) -> None:
        self.sfreq = sfreq
        self.order = order

    def _features(self, X: np.ndarray) -> np.ndarray:
        slow = _downsample(X, self._rate())
        if not 1 <= self.order < slow.shape[-1]:
            raise ValueError(
                f"The order must be from 1 to {slow.shape[-1] - 1} for trials of this length; "
                f"got {self.order}. Lower it, or use longer trials."
            )
        n_fft = fft.next_fast_len(slow.shape[-1] + self.order)
        power = np.abs(fft.rfft(slow, n_fft)) ** 2
        lags = fft.irfft(power, n_fft)[..., : self.order + 1].reshape(-1, self.order + 1)
        return np.array([solve_toeplitz(r[:-1], r[1:]) if r[0] else r[1:] for r in lags])

    def _names(self, n_times: int) -> list[str]:
        return [f"a{lag}" for lag in range(1, self.order + 1)]


class WelchSpectrum(ChannelFeatures):
    """Power in twelve bands of 4 Hz up to 48 Hz, by Welch's method (equation 43).

    The Hamming window lasts ``window`` seconds and moves one sample at a time. The spectrum is
    taken at each whole hertz from 1, and a band includes its upper edge.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives one row a trial
    (Sherwood 2011, section 3.2.2).

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.sherwood import WelchSpectrum
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> WelchSpectrum(sfreq=160).fit_transform(trials).shape
    (20, 36)
    """

    def __init__(self, sfreq: float | None = None, window: float = 33 / THESIS_SFREQ) -> None:
        self.sfreq = sfreq
        self.window = window

    def _features(self, X: np.ndarray) -> np.ndarray:
        taper = _taper(self.window, self._rate(), X.shape[-1])
        hertz = np.arange(1, 49)
        waves = taper * np.exp(-2j * np.pi * hertz[:, None] * np.arange(len(taper)) / self._rate())
        in_band = _bands(hertz, _FOUR_HERTZ_BANDS) * (hertz < self._rate() / 2)[:, None]
        # A band's power is a quadratic form of a segment, so we average the segments' outer
        # products, which is far cheaper than a transform of each.
        forms = np.einsum("fi,fj,fb->ijb", waves, waves.conj(), in_band).real
        segments = sliding_window_view(X, len(taper), axis=-1)
        products = np.array([trial.mT @ trial for trial in map(np.ascontiguousarray, segments)])
        density = 2 / (self._rate() * np.sum(taper**2) * segments.shape[-2])
        return density * np.tensordot(products, forms)

    def _names(self, n_times: int) -> list[str]:
        return [f"{low}-{high} Hz" for low, high in _FOUR_HERTZ_BANDS]


class Cepstrum(ChannelFeatures):
    """The real cepstrum (equation 47). It is symmetric, so only its first half is kept."""

    def __init__(self, sfreq: float | None = None) -> None:
        self.sfreq = sfreq

    def _features(self, X: np.ndarray) -> np.ndarray:
        magnitude = np.abs(fft.rfft(X))
        # Anything below the rounding error is an empty bin, whose logarithm must stay finite.
        floor = np.finfo(float).eps * magnitude.max(axis=-1, keepdims=True) + np.finfo(float).tiny
        cepstrum = fft.irfft(np.log(np.maximum(magnitude, floor)), X.shape[-1])
        return cepstrum[..., : X.shape[-1] // 2 + 1]

    def _names(self, n_times: int) -> list[str]:
        return [f"quefrency {1000 * lag / self._rate():g} ms" for lag in range(n_times // 2 + 1)]


class ShortTimeSpectrum(ChannelFeatures):
    """Power in four bands of 12 Hz at each position of a sliding Hamming window (equation 53).

    The signal is first resampled to a third of 256 Hz, so the last band ends at 42.7 Hz. The
    window lasts ``window`` seconds and moves by one of those samples.
    """

    def __init__(self, sfreq: float | None = None, window: float = 1.0) -> None:
        self.sfreq = sfreq
        self.window = window

    def _features(self, X: np.ndarray) -> np.ndarray:
        slow = _downsample(X, self._rate())
        taper = _taper(self.window, _DOWNSAMPLED, slow.shape[-1])
        in_band = _bands(fft.rfftfreq(len(taper), 1 / _DOWNSAMPLED), _TWELVE_HERTZ_BANDS)
        weights = in_band * 2 / (len(taper) * np.sum(taper**2))
        frames = sliding_window_view(slow, len(taper), axis=-1)
        spectra = (fft.rfft(trial * taper) for trial in frames)
        return np.array([(one.real**2 + one.imag**2) @ weights for one in spectra]).mT

    def _names(self, n_times: int) -> list[str]:
        n_slow = _downsample(np.zeros(n_times), self._rate()).size
        starts = np.arange(n_slow - len(_taper(self.window, _DOWNSAMPLED, n_slow)) + 1)
        return [
            f"{low}-{high} Hz from {start / _DOWNSAMPLED:.3f} s"
            for low, high in _TWELVE_HERTZ_BANDS
            for start in starts
        ]


def _downsample(X: np.ndarray, sfreq: float) -> np.ndarray:
    if not 0 < sfreq < np.inf:
        raise ValueError(f"sfreq is the number of samples per second, above 0; got {sfreq}.")
    ratio = Fraction(_DOWNSAMPLED / sfreq).limit_denominator(1000)
    return resample_poly(X, ratio.numerator, ratio.denominator, axis=-1)


def _taper(seconds: float, sfreq: float, n_times: int) -> np.ndarray:
    if not 2 <= (length := round(seconds * sfreq)) <= n_times:
        raise ValueError(
            f"A window of {seconds:g} s must span two samples or more and fit the trials. "
            "Check `sfreq`, shorten `window`, or use longer trials."
        )
    return hamming(length)


def _bands(hertz: np.ndarray, bands: list[tuple[int, int]]) -> np.ndarray:
    """Which band each frequency from 1 Hz is in, shape (n_frequencies, n_bands)."""
    tops = np.array([high for _, high in bands])
    band = np.where(hertz >= bands[0][0], np.searchsorted(tops, hertz), -1)
    return (band[:, None] == np.arange(len(bands))).astype(float)
