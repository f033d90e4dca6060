"""Shorter forms of each channel's time course (Zahmeeth 2009, sections 4.2.1 and 4.2.3)."""

from typing import Any, Self

import numpy as np
from sklearn.base import TransformerMixin
from sklearn.decomposition import PCA
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.decoding.inputs import ReadsTrials
from thesis_lib.zahmeeth.band_power import check_count, first_points


class Downsample(TrialFeatures):
    """Every ``rate``-th sample of each channel. Filter first, or fast rhythms pass for slow ones.

    Parameters
    ----------
    rate : int
    scale : (low, high), optional
        Stretch the kept samples of each channel of each trial over this range.
    n_points : int, optional
        Use only this many samples from the start of each trial.
    """

    def __init__(
        self, rate: int = 4, scale: tuple[float, float] | None = None, n_points: int | None = None
    ) -> None:
        self.rate = rate
        self.scale = scale
        self.n_points = n_points

    def _features(self, X: np.ndarray) -> np.ndarray:
        check_count("rate", self.rate)
        kept = first_points(X, self.n_points)[..., :: self.rate]
        if self.scale is None:
            return kept.copy()
        low, high = self.scale
        if not low < high:
            raise ValueError(f"The range of scaling must rise; got {low} to {high}.")
        spread = np.ptp(kept, axis=-1, keepdims=True)
        share = (kept - kept.min(axis=-1, keepdims=True)) / np.where(spread > 0, spread, 1)
        return low + (high - low) * share


class ChannelPCA(TransformerMixin, ReadsTrials):
    """Each channel's scores on the first principal components of its training time courses."""

    _minds_channels = False  # `transform` has a check of its own

    def __init__(self, n_components: int = 5, n_points: int | None = None) -> None:
        self.n_components = n_components
        self.n_points = n_points

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the components of each channel of ``X``, (n_trials, n_channels, n_times)."""
        check_count("n_components", self.n_components)
        pca = {"n_components": self.n_components, "svd_solver": "full"}
        self.pcas_ = [PCA(**pca).fit(channel) for channel in self._channels(self._fit_input(X))]
        return self

    def transform(self, X: Any) -> np.ndarray:
        """The scores, shape (n_trials, n_channels * n_components)."""
        check_is_fitted(self)
        channels = self._channels(self._new_input(X))
        if len(channels) != len(self.pcas_):
            raise ValueError(f"Fitted on {len(self.pcas_)} channels, but given {len(channels)}.")
        return np.hstack([pca.transform(x) for pca, x in zip(self.pcas_, channels, strict=True)])

    def _channels(self, X: Any) -> np.ndarray:
        return first_points(X, self.n_points).transpose(1, 0, 2)

    def _scores_after(self, X: np.ndarray, train: np.ndarray) -> np.ndarray:
        """``fit(X[train]).transform(X)`` for all channels at once, since a sweep does many."""
        check_count("n_components", self.n_components)
        channels = self._channels(X)
        if self.n_components >= min(len(train), channels.shape[-1]):
            return self.fit(X[train]).transform(X)  # scikit-learn's own answer, or its refusal
        centred = channels - channels[:, train].mean(axis=1, keepdims=True)
        axes = np.linalg.svd(centred[:, train].mT, full_matrices=False).U[..., : self.n_components]
        # As in scikit-learn, each axis's largest entry is positive.
        axes *= np.sign(np.take_along_axis(axes, abs(axes).argmax(axis=1, keepdims=True), axis=1))
        return np.hstack(centred @ axes)
