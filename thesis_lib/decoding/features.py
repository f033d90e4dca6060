"""What the transformers of single trials have in common."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags


def check_trials(X: Any) -> np.ndarray:
    """``X`` as finite floats of shape (n_trials, n_channels, n_times)."""
    X = np.asarray(X, dtype=float)
    if X.ndim != 3 or not X.size:
        raise ValueError(
            f"Trials must have the shape (n_trials, n_channels, n_times); got {X.shape}."
        )
    if not np.isfinite(X).all():
        trial, channel, _ = np.argwhere(~np.isfinite(X))[0]
        raise ValueError(
            f"Trial {trial}, channel {channel} holds NaN or infinite values. Repair or drop it."
        )
    return X


class TrialFeatures(TransformerMixin, BaseEstimator, ABC):
    """Turns each trial into one feature row, from that trial alone. It learns nothing."""

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the trials; there is nothing to fit."""
        check_trials(X)
        return self

    def transform(self, X: Any) -> np.ndarray:
        """From (n_trials, n_channels, n_times) to (n_trials, n_features)."""
        X = check_trials(X)
        return self._features(X).reshape(len(X), -1)

    @abstractmethod
    def _features(self, X: np.ndarray) -> np.ndarray:
        """The features of checked trials, with the trials on the first axis."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags
