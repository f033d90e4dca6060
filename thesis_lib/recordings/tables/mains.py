"""The true sampling rate of a headset that drops samples, from the hum of the mains."""

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import welch

_MAINS = (50, 60)
_NOMINAL_RATES = (125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048)
_MOST_DROPPED = 0.3
_PROMINENCE = 5.0  # of the line over the spectrum around it
_TOLERANCE = 0.006  # the mains and a quartz crystal together are truer than this
_SECONDS = 4


def rate_by_mains(signals: np.ndarray, measured: float) -> tuple[float, int] | None:
    """The nominal rate that puts the sharpest line at 50 or 60 Hz, and which of the two.

    ``measured`` is the rate by the clock. None where there is no line, or that rate already fits.
    """
    signals = signals[np.ptp(signals, axis=1) > 0][:32, : round(300 * measured)]
    length = round(_SECONDS * measured)
    if not len(signals) or signals.shape[1] < 2 * length:
        return None
    hertz, power = welch(signals, measured, nperseg=length, nfft=4 * length, detrend="linear")
    around = median_filter(power, size=(1, 32 * _SECONDS + 1), mode="nearest")
    standing = np.median(power / np.maximum(around, np.finfo(float).tiny), axis=0)
    standing[(hertz < (1 - _MOST_DROPPED) * _MAINS[0]) | (hertz > 1.03 * _MAINS[1])] = 0
    line = hertz[standing.argmax()]
    if standing.max() < _PROMINENCE or any(abs(line / hum - 1) < _TOLERANCE for hum in _MAINS):
        return None
    fitting = [
        (float(rate), hum)
        for rate in _NOMINAL_RATES
        for hum in _MAINS
        if abs(line * rate / measured / hum - 1) < _TOLERANCE
        and 1 - _MOST_DROPPED < measured / rate < 1.03
    ]
    return min(fitting, key=lambda pair: abs(pair[0] - measured), default=None)
