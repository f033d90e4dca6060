"""The Butterworth band-pass, by default of fifth order as in Lindig-León (2017), section 6.1."""

from collections.abc import Sequence

import numpy as np
from scipy.signal import butter, sosfilt, sosfiltfilt


def band_pass(
    signal: np.ndarray, band: Sequence[float], sfreq: float, *, causal: bool = False, order: int = 5
) -> np.ndarray:
    """Filter along the last axis, so each trial on its own if ``signal`` holds trials.

    The filter runs forwards and backwards. A ``causal`` one runs forwards only, as it must
    during a recording: no sample of its output depends on a later sample.
    """
    if len(band) != 2 or not 0 < band[0] < band[1] < sfreq / 2:
        raise ValueError(f"A band must rise between 0 and {sfreq / 2:g} Hz; got {band}.")
    sections = butter(order, band, "bandpass", fs=sfreq, output="sos")
    if causal:
        return sosfilt(sections, signal - signal[..., :1])  # an offset would ring like a step
    return sosfiltfilt(sections, signal)
