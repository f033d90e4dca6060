"""Event-related changes of band power (Lindig-León 2017, sections 2.5 and 2.6)."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import welch

__all__ = [
    "STEP_SECONDS",
    "change_from_rest",
    "erd_course",
    "erd_percent",
    "known_mean",
    "laterality",
    "power_around_cues",
    "r_squared",
    "smoothed",
    "sum_of_parts",
    "thinned_sums",
    "two_hertz_spectra",
]

BASELINE_SECONDS = 2.0
STEP_SECONDS = 0.125


def power_around_cues(
    filtered: np.ndarray,
    sfreq: float,
    onsets: np.ndarray,
    is_imagery: np.ndarray,
    duration: float,
    times: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Power around each cue of one continuous run, and the run's baseline.

    Parameters
    ----------
    filtered : ndarray, shape (n_channels, n_samples)
    onsets, is_imagery : ndarray, shape (n_cues,)
        Seconds, and whether the cue asks for anything but rest.
    duration : float
        Seconds of imagery after a cue.
    times : ndarray, shape (n_times,)
        Seconds after the cue, ``STEP_SECONDS`` apart.

    Returns
    -------
    power : ndarray, shape (n_cues, n_channels, n_times)
        Mean square over the step that starts at each time. It is NaN outside the recording and
        during other trials' imagery.
    baseline : ndarray, shape (n_channels,)
        The mean over the last two seconds before the imagery cues. It serves every class,
        since a rest that directly follows an imagery has no baseline of its own.
    """
    starts = np.round((onsets[:, None] + times) * sfreq).astype(int)
    width = round(STEP_SECONDS * sfreq)
    energy = np.pad(np.cumsum(filtered**2, axis=1), ((0, 0), (1, 0)))
    ends = [np.take(energy, starts + shift, axis=1, mode="clip") for shift in (0, width)]
    power = (ends[1] - ends[0]).swapaxes(0, 1) / width

    imagery = np.sort(onsets[is_imagery])
    previous = np.r_[-np.inf, imagery][np.searchsorted(imagery, onsets, "left")] + duration
    following = np.r_[imagery, np.inf][np.searchsorted(imagery, onsets, "right")]
    earliest = np.maximum(previous, 0) * sfreq
    latest = np.minimum(following * sfreq, filtered.shape[1])
    own = (starts >= earliest[:, None] - 0.5) & (starts + width <= latest[:, None] + 0.5)
    before = own & is_imagery[:, None] & (times >= -BASELINE_SECONDS) & (times < 0)
    if not before.any():
        raise ValueError("No imagery cue has a pause before it, so there is no baseline.")
    baseline = power.transpose(0, 2, 1)[before].mean(axis=0)
    return np.where(own[:, None], power, np.nan), baseline


def erd_percent(power: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    """Equation 2.1 for power of shape (..., n_channels, n_times). A flat channel gets 0."""
    change = 100 * (power - baseline[:, None])
    return np.divide(change, baseline[:, None], out=0 * change, where=baseline[:, None] > 0)


def erd_course(X: np.ndarray, is_baseline: np.ndarray) -> np.ndarray:
    """ERD/ERS% at each sample, from band-passed trials (n_trials, n_channels, n_times).

    ``is_baseline`` marks the samples that are the baseline. The result is (n_channels, n_times).
    """
    if X.ndim != 3 or np.shape(is_baseline) != X.shape[-1:] or not np.any(is_baseline):
        raise ValueError(
            "Give trials of shape (n_trials, n_channels, n_times), and a mask over their times "
            f"that marks a baseline; got the shapes {X.shape} and {np.shape(is_baseline)}."
        )
    power = np.mean(X**2, axis=0)
    return erd_percent(power, power[:, is_baseline].mean(axis=1))


def laterality(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """How much further the power falls opposite the imagined hand than on its own side.

    ``left`` and ``right`` are each hand's ERD/ERS%, with C3 and C4 on the last axis.
    """
    return np.diff(np.subtract(right, left), axis=-1).squeeze(axis=-1) / 2


def known_mean(values: np.ndarray, axis: int | tuple[int, ...] = 0) -> np.ndarray:
    """The mean of the values that are not NaN; NaN, with no warning, where there are none."""
    counts = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(counts, counts, np.nan)


def smoothed(course: np.ndarray, seconds: float = 2.0) -> np.ndarray:
    """A centred sliding mean along the last axis, over the known steps only."""
    known, size = np.isfinite(course), round(seconds / STEP_SECONDS)
    total, share = (
        uniform_filter1d(part, size, mode="constant")
        for part in (np.nan_to_num(course), 1.0 * known)
    )
    return total / np.where(known, share, np.nan)


def two_hertz_spectra(X: np.ndarray, sfreq: float) -> tuple[np.ndarray, np.ndarray]:
    """The frequencies 8, 10, ... 24 Hz, and the power density at each, on the last axis."""
    hertz, density = welch(X, sfreq, nperseg=round(sfreq / 2))
    kept = (hertz > 7) & (hertz < 25)
    return hertz[kept], density[..., kept]


def r_squared(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The share of the variance over two classes' trials, on axis 0, that the class explains."""
    total = np.concatenate([first, second]).var(axis=0)
    share = len(first) / (len(first) + len(second))
    between = share * (1 - share) * (first.mean(axis=0) - second.mean(axis=0)) ** 2
    return between / np.where(total > 0, total, np.inf)


def change_from_rest(maps: np.ndarray, y: np.ndarray, name: str) -> np.ndarray:
    """How the mean map of a class differs from that of rest."""
    return maps[y == name].mean(axis=0) - maps[y == "rest"].mean(axis=0)


def sum_of_parts(maps: np.ndarray, y: np.ndarray, name: str) -> np.ndarray:
    """The change from rest that superposition predicts for a class such as "left+right"."""
    return np.sum([change_from_rest(maps, y, limb) for limb in name.split("+")], axis=0)


def thinned_sums(maps: np.ndarray, y: np.ndarray, name: str) -> np.ndarray:
    """:func:`sum_of_parts` from no more trials than one part has, in each of k ways for k limbs.

    A sum of whole parts has more trials, so less noise, and would resemble the combination more
    than one part does even if every imagery had the same map. Each of these sums takes every
    k-th trial of each limb. The result is (k, n_channels).
    """
    parts = [maps[y == limb] - maps[y == "rest"].mean(axis=0) for limb in name.split("+")]
    k = len(parts)
    if min(map(len, parts)) < k:
        raise ValueError(f"{name} needs {k} trials or more of each of its limbs.")
    return np.array([sum(part[first::k].mean(axis=0) for part in parts) for first in range(k)])
