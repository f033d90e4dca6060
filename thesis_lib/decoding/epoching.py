"""From an annotated continuous recording to trials."""

import warnings
from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
from scipy.signal import butter, sosfiltfilt

from thesis_lib.decoding.channels import channel_indices
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError


def filtered(signal: np.ndarray, band: Sequence[Any], sfreq: float) -> np.ndarray:
    """The filter of :func:`cut_trials`, along the last axis."""
    edges = [band[0]] if band[1] is None else list(band)
    if not (np.diff([0, *edges, sfreq / 2]) > 0).all():
        raise DataError(f"The band must rise between 0 and {sfreq / 2:g} Hz; got {band}.")
    kind = "highpass" if band[1] is None else "bandpass"
    return sosfiltfilt(butter(4, np.squeeze(edges), kind, fs=sfreq, output="sos"), signal)


def cut_trials(
    raw: mne.io.BaseRaw,
    *,
    classes: Sequence[str] | None = None,
    window: Sequence[float] = (0.0, 3.0),
    band: Sequence[float] | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    subject: Any = "",
    run: Any = 1,
) -> Trials:
    """One trial for each annotation, in microvolts. ``raw`` is left as it is.

    Parameters
    ----------
    classes : list of str, optional
        The annotations to keep; all by default.
    window : (start, stop)
        Seconds after the cue. A trial whose window leaves the recording is dropped with a warning.
    band : (low, high), optional
        Pass band in hertz of a fourth-order Butterworth filter, run forwards and backwards over
        the whole recording. With None as ``high`` it is a high-pass.
    channels : list of str, optional
        The channels to keep, in this order; all EEG channels by default.
    sfreq : float, optional
        Resample to this rate.
    """
    if channels is None:
        picks = mne.pick_types(raw.info, eeg=True, exclude=[]).tolist()
    else:
        picks = channel_indices(raw.ch_names, channels)
    signal, rate = raw.get_data(picks) * 1e6, raw.info["sfreq"]
    if sfreq is not None and sfreq != rate:
        signal = mne.filter.resample(signal, up=sfreq, down=rate, npad="auto", verbose="error")
        rate = sfreq
    if band is not None:
        signal = filtered(signal, band, rate)

    n_times = round((window[1] - window[0]) * rate)
    if n_times < 1:
        raise DataError(f"The window must end after it starts; got {window}.")
    cues = raw.annotations
    labels = np.array(cues.description.tolist(), dtype=str)
    starts = np.round((cues.onset - raw.first_time) * rate).astype(int) + round(window[0] * rate)
    wanted = np.isin(labels, labels if classes is None else list(classes))
    inside = (starts >= 0) & (starts + n_times <= signal.shape[1])
    if n_lost := np.sum(wanted & ~inside):
        warnings.warn(
            f"Dropped {n_lost} trials of run {run}: the window {tuple(window)} leaves the "
            "recording.",
            stacklevel=2,
        )
    kept = wanted & inside
    X = signal[:, starts[kept, None] + np.arange(n_times)].transpose(1, 0, 2)
    return Trials.of(
        np.ascontiguousarray(X),
        labels[kept],
        rate,
        [raw.ch_names[pick] for pick in picks],
        subject=subject,
        run=run,
        is_test=np.array([bool(extra.get("is_test")) for extra in cues.extras], dtype=bool)[kept],
        tmin=round(window[0] * rate) / rate,
    )
