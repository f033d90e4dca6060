"""Features by two-stage simple random sampling, SRS (Siuly 2012, section 3.3)."""

import zlib
from typing import Any

import numpy as np
from sklearn.utils import gen_batches

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.siuly.statistics import NINE, summarise

_VALUES_AT_ONCE = 200_000  # a batch of this size stays in the processor's cache


def sample_size(population: int, z: float = 2.58, margin: float = 0.01) -> int:
    """Cochran's sample size for a proportion of ½, corrected for a finite population.

    n = n₀ / (1 + (n₀ − 1)/N) with n₀ = (z / 2·margin)². The defaults are the thesis's 99%
    confidence and 1% margin.
    """
    unlimited = (z / (2 * margin)) ** 2
    return round(unlimited / (1 + (unlimited - 1) / population))


def sampling_features(
    signals: np.ndarray, n_samples: int = 10, n_subsamples: int = 5, *, seed: Any = 0
) -> np.ndarray:
    """The nine statistics of random sub-samples of random samples of each signal.

    Both draws are without replacement, with sizes from :func:`sample_size`. ``signals`` of shape
    (n_signals, n_times) give (n_signals, n_samples, 9 · n_subsamples): one row a sample.
    """
    if min(n_samples, n_subsamples) < 1:
        raise ValueError("n_samples and n_subsamples must be 1 or more.")
    rng = np.random.default_rng(seed)
    # What is drawn from sorted values in their order is sorted, so one sort serves every draw.
    ordered = np.sort(np.asarray(signals, dtype=float), axis=-1)
    if not np.isfinite(ordered[:, [0, -1]]).all():
        raise ValueError("The signal holds NaN or infinite values. Repair or drop those parts.")
    sources = np.repeat(np.arange(len(ordered)), n_samples)
    features = np.empty((len(sources), n_subsamples, len(NINE)))
    n_at_once = max(1, _VALUES_AT_ONCE // (n_subsamples * ordered.shape[1]))
    for batch in gen_batches(len(sources), n_at_once):
        samples = _draw(ordered[sources[batch]], rng)
        subsamples = _draw(np.repeat(samples, n_subsamples, axis=0), rng)
        features[batch] = summarise(subsamples, is_sorted=True).reshape(-1, *features.shape[1:])
    return features.reshape(len(ordered), n_samples, -1)


def _draw(rows: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A simple random sample of each row, in the row's order: the values with the lowest keys."""
    size = sample_size(rows.shape[1])
    while True:
        keys = rng.bit_generator.random_raw((rows.size + 1) // 2).view(np.uint32)[: rows.size]
        keys = keys.reshape(rows.shape)
        kept = np.flatnonzero(keys <= np.partition(keys, size - 1)[:, size - 1 : size])
        if len(kept) == len(rows) * size:  # else, rarely, two keys tied at the threshold
            return rows.take(kept).reshape(len(rows), size)


class SamplingFeatures(TrialFeatures):
    """SRS features of single trials: one sample's sub-samples from every channel, side by side.

    The draws are seeded by ``random_state`` and the trial's values, so a trial gets the same
    features in whatever company it is transformed.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives nine statistics
    of each sub-sample of each channel (Siuly 2012, section 3.3).

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.siuly import SamplingFeatures
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> SamplingFeatures(n_subsamples=5).fit_transform(trials).shape
    (20, 135)
    """

    def __init__(self, n_subsamples: int = 5, random_state: int = 0) -> None:
        self.n_subsamples = n_subsamples
        self.random_state = random_state

    def _features(self, X: np.ndarray) -> np.ndarray:
        seeds = [[self.random_state, zlib.crc32(trial.astype("<f4").tobytes())] for trial in X]
        return np.stack(
            [
                sampling_features(trial, 1, self.n_subsamples, seed=seed)
                for trial, seed in zip(X, seeds, strict=True)
            ]
        )
