"""Five ways to smooth and downsample (Kalantar 2018, section 3.2.2)."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thesis_lib.decoding.features import check_trials

SMOOTHERS = {
    "RS": "one sample of each batch",
    "SA": "mean of each batch",
    "SMA": "moving average",
    "WMA": "weighted moving average",
    "MM": "moving median",
}


def smooth_and_downsample(
    X: Any, sfreq: float, method: str = "WMA", window_ms: float = 10.0, lowest_rate: float = 100.0
) -> tuple[np.ndarray, float]:
    """Smooth each trial, and keep one sample of each batch.

    The defaults are the thesis's ten samples and one in ten at 1000 Hz. Held in milliseconds and
    hertz, they spare the 8-30 Hz band at any rate, and at 100 Hz they change nothing.

    Parameters
    ----------
    X : ndarray, shape (n_trials, n_channels, n_times)
    method : str
        A key of ``SMOOTHERS``. The weights of "WMA" rise linearly towards the latest sample.
    window_ms : float
        Length of the moving window, which is centred on the kept sample.
    lowest_rate : float
        Batches are as long as they can be without taking the rate below this, in hertz.

    Returns
    -------
    X : ndarray, shape (n_trials, n_channels, n_times // batch)
    sfreq : float
        The new rate.
    """
    X = check_trials(X)
    if method not in SMOOTHERS:
        raise ValueError(f"There is no smoother {method!r}. Choose from {list(SMOOTHERS)}.")
    if min(sfreq, window_ms, lowest_rate) <= 0:
        raise ValueError("sfreq, window_ms and lowest_rate must be positive.")
    batch, width = max(1, int(sfreq / lowest_rate)), max(1, round(window_ms * sfreq / 1000))
    n_kept = X.shape[-1] // batch
    if not n_kept:
        raise ValueError(f"The trials are shorter than a batch of {batch} samples. Lengthen them.")

    if method in ("RS", "SA"):
        batches = X[..., : n_kept * batch].reshape(*X.shape[:2], n_kept, batch)
        return (batches[..., 0].copy() if method == "RS" else batches.mean(-1)), sfreq / batch
    padded = np.pad(X, [(0, 0), (0, 0), (width // 2, (width - 1) // 2)], "edge")
    windows = sliding_window_view(padded, width, axis=-1)[:, :, : n_kept * batch : batch]
    if method == "MM" and width > 2:  # the median of one or two samples is their mean
        return np.array([np.median(trial, axis=-1) for trial in windows]), sfreq / batch
    weights = np.arange(1.0, width + 1) if method == "WMA" else np.ones(width)
    return np.einsum("...w,w->...", windows, weights / weights.sum()), sfreq / batch
