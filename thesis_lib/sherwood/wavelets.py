"""Wavelet and wavelet-packet coefficients and energies (Sherwood 2011, section 3.2.5)."""

import warnings
from itertools import pairwise

import numpy as np
import pywt

from thesis_lib.sherwood.channel_features import ChannelFeatures


class WaveletFeatures(ChannelFeatures):
    """A discrete wavelet decomposition of each channel, with its bands from low to high.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives one row a trial
    (Sherwood 2011, section 3.2.5).

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. By default that of the Epochs, and 256 for an array.
    wavelet : str
        A discrete wavelet of PyWavelets. The signal is mirrored at its ends, as in MATLAB.
    level : int, optional
        How often to split. By default until the lowest band ends nearest to 4 Hz.
    packets : bool
        Split every band, and not just the lowest.
    energy : bool
        Give each band's sum of squares (equation 82) in place of its coefficients.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.sherwood import WaveletFeatures
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> WaveletFeatures(sfreq=160, energy=True).fit_transform(trials).shape
    (20, 15)
    """

    def __init__(
        self,
        sfreq: float | None = None,
        wavelet: str = "rbio3.7",
        level: int | None = None,
        *,
        packets: bool = False,
        energy: bool = False,
    ) -> None:
        self.sfreq = sfreq
        self.wavelet = wavelet
        self.level = level
        self.packets = packets
        self.energy = energy

    def decompose(self, X: np.ndarray) -> dict[str, np.ndarray]:
        """The coefficients of each band, by its nominal frequencies. Time is the last axis."""
        if not 0 < self._rate() < np.inf:
            raise ValueError(f"sfreq is the number of samples per second; got {self._rate()}.")
        level = max(1, round(np.log2(self._rate() / 8))) if self.level is None else self.level
        if not 1 <= level <= (deepest := int(np.log2(X.shape[-1]))):
            raise ValueError(
                f"Trials of {X.shape[-1]} samples allow a level from 1 to {deepest}; got {level}."
            )
        if self.packets:
            tree = pywt.WaveletPacket(X, self.wavelet, maxlevel=level, axis=-1)
            bands = [node.data for node in tree.get_level(level, order="freq")]
            edges = np.linspace(0, self._rate() / 2, 2**level + 1)
        else:
            with warnings.catch_warnings():
                # The thesis sweeps levels at which every coefficient feels the ends of the trial.
                warnings.filterwarnings("ignore", "Level value of")
                bands = pywt.wavedec(X, self.wavelet, level=level, axis=-1)
            edges = np.r_[0, self._rate() / 2 ** np.arange(level + 1, 0, -1)]
        names = (f"{low:g}-{high:g} Hz" for low, high in pairwise(edges))
        return dict(zip(names, bands, strict=True))

    def _features(self, X: np.ndarray) -> np.ndarray:
        bands = list(self.decompose(X).values())
        if self.energy:
            return np.stack([np.sum(band**2, axis=-1) for band in bands], axis=-1)
        # At a mirrored end some coefficients cancel. Scaling would blow their rounding error up.
        coefficients = np.concatenate(bands, axis=-1)
        coefficients[np.abs(coefficients) < 1e-12 * np.abs(X).max(axis=-1, keepdims=True)] = 0
        return coefficients

    def _names(self, n_times: int) -> list[str]:
        bands = self.decompose(np.zeros(n_times))
        if self.energy:
            return list(bands)
        return [f"{name} #{shift}" for name, band in bands.items() for shift in range(len(band))]
