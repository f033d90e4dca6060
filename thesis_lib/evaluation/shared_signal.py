"""Which trials hold the same stretch of signal, as copies and overlapping windows do."""

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

N_CHANNELS = 4  # are compared; more would only cost time

_ORDER = 8  # of the filter that removes what the past predicts, such as rhythms and mains hum
_KEY_LENGTH = 32
_FEWEST_VALUES = 160  # in all channels together; less can look alike by luck
_SAME_SIGN, _CORRELATION = 0.85, 0.95
_SILENT = 0.01  # of the usual size


def sharing_pairs(X: np.ndarray) -> np.ndarray:
    """Pairs of trials that share signal, (n_pairs, 2), from (n_trials, n_channels, n_times).

    A stretch is recognised from some 50 samples of four channels, also with another offset,
    scale or rounding. Each is given a key, the signs of what its own past does not predict, and
    only neighbours among the sorted keys are compared. So the time is about linear in the number
    of samples. Where many trials share one stretch, the pairs link them all, but not each to each.
    """
    pairs: set[tuple[int, int]] = set()
    live = np.flatnonzero(np.ptp(X, axis=-1).any(axis=0))
    if not len(live) or X.shape[-1] <= _ORDER + _KEY_LENGTH:
        return np.empty((0, 2), dtype=int)
    news = _unpredicted(X[:, spread(live)])
    # A filtered signal changes its sign seldom, so its keys take every second or third sample.
    turns = np.sum(news[..., 1:] * news[..., :-1] < 0) / max(np.count_nonzero(news), 1)
    step = int(np.clip(0.5 / max(turns, 1e-3), 1, max(1, news.shape[-1] // (2 * _KEY_LENGTH))))
    n_channels, n_times = news.shape[1:]
    needed = min(step * _FEWEST_VALUES // n_channels, n_times)
    for first, at_first, second, at_second in _equal_keys(news[:, :2], step).tolist():
        before = min(at_first, at_second, needed // 2)
        length = min(before + n_times - max(at_first, at_second), 2 * needed)
        if (first, second) not in pairs and length >= needed:
            one = news[first, :, at_first - before :][:, :length]
            if _are_same(one, news[second, :, at_second - before :][:, :length]):
                pairs.add((first, second))
    return np.array(sorted(pairs), dtype=int).reshape(-1, 2)


def spread(channels: np.ndarray) -> np.ndarray:
    """Those of the channels that are compared."""
    places = np.linspace(0, len(channels) - 1, min(N_CHANNELS, len(channels)))
    return channels[places.round().astype(int)]


def _unpredicted(X: np.ndarray) -> np.ndarray:
    """What is left of each step from sample to sample by one autoregressive model of all trials."""
    steps = np.nan_to_num(np.diff(X.astype(float)), posinf=0, neginf=0)
    steps /= np.maximum(steps.std(axis=-1, keepdims=True), np.finfo(float).tiny)
    some = steps[:: max(1, len(steps) // 100)] * np.hanning(steps.shape[-1])
    lagged = [np.vdot(some[..., lag:], some[..., : -lag or None]) for lag in range(_ORDER + 1)]
    # The floor keeps an empty band, where there is only rounding, from being amplified.
    weights = solve_toeplitz([lagged[0] * 1.0001 + 1e-12, *lagged[1:-1]], lagged[1:])
    news = lfilter([1, *-weights], 1, steps)[..., _ORDER:].astype(np.float32)
    size = np.abs(news)
    return np.where(size > _SILENT * np.quantile(size, 0.9, axis=-1, keepdims=True), news, 0)


def _equal_keys(news: np.ndarray, step: int) -> np.ndarray:
    """Rows of (trial, sample, later trial, sample) with one key; one for each pair and shift."""
    n_starts = news.shape[-1] - step * (_KEY_LENGTH - 1)
    keys = np.zeros((len(news), n_starts), dtype=np.uint64)
    for is_up in (news > 0).transpose(1, 0, 2):
        for start in range(0, step * _KEY_LENGTH, step):
            keys <<= np.uint64(1)
            keys |= is_up[:, start : start + n_starts]
    places = np.flatnonzero(np.bitwise_count(keys) >= _KEY_LENGTH // 4)  # not in a silence
    places = places[np.argsort(keys.ravel()[places], kind="stable")]
    equal = np.flatnonzero(np.diff(keys.ravel()[places]) == 0)
    found = np.column_stack(
        [*divmod(places[equal], n_starts), *divmod(places[equal + 1], n_starts)]
    )
    found = found[found[:, 0] != found[:, 2]]
    found = found[np.lexsort((found[:, 1], found[:, 1] - found[:, 3], found[:, 2], found[:, 0]))]
    kinds = np.column_stack([found[:, 0], found[:, 2], found[:, 1] - found[:, 3]])
    firsts = np.flatnonzero(np.diff(kinds, axis=0, prepend=-1).any(axis=1))
    # The middle one is furthest from where the shared stretch ends.
    return found[(firsts + np.append(firsts[1:], len(found))) // 2] if len(found) else found


def _are_same(one: np.ndarray, other: np.ndarray) -> bool:
    # Signs are deaf to a pulse that both have, and the correlation to signs that agree by luck.
    products = one * other
    if np.count_nonzero(products > 0) < _SAME_SIGN * products.size:
        return False
    sizes = np.sqrt(np.sum(one**2, axis=-1) * np.sum(other**2, axis=-1))
    return bool(np.all(products.sum(axis=-1) >= _CORRELATION * sizes))
