"""What the transformers of single trials have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from thesis_lib.decoding.inputs import Layout, ReadsTrials, is_epochs
from thesis_lib.decoding.inputs import check_trials as check_trials


def log_power(X: np.ndarray) -> np.ndarray:
    """The natural logarithm of each signal's variance. Time is the last axis, and is dropped."""
    return np.log(np.var(X, axis=-1))


class TrialFeatures(TransformerMixin, ReadsTrials, ABC):
    """Turns each trial into one feature row, from that trial alone. It learns nothing."""

    _minds_channels = False
    _gives_rows: ClassVar[bool] = True  # else signals or matrices, which keep their shape

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the trials, and note the channels and the rate of Epochs."""
        self._fit_input(X)
        return self

    def transform(self, X: Any) -> np.ndarray:
        """The features of trials of shape (n_trials, n_channels, n_times), trial by trial."""
        if self._layout is None and is_epochs(X) and not self._is_from_first_release:
            return copy(self).fit(X).transform(X)
        # Signals and matrices keep their unit, so it is for the next step to mind it.
        X = self._new_input(X, minds_unit=self._gives_rows)
        features = self._features(X)
        return features.reshape(len(X), -1) if self._gives_rows else features

    def _layout_of(self, X: np.ndarray) -> Layout:
        is_known = self._layout is not None and self._layout.n_channels == X.shape[1]
        return self._layout if self._layout and is_known else Layout(*X.shape[1:])

    @abstractmethod
    def _features(self, X: np.ndarray) -> np.ndarray:
        """The features of checked trials, with the trials on the first axis."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


class PickChannels(TrialFeatures):
    """Keeps the ``channels`` at these places. ``ch_names`` lets Epochs have them in any order."""

    _gives_rows = False

    def __init__(self, channels: Sequence[int], ch_names: Sequence[str] | None = None) -> None:
        self.channels = channels
        self.ch_names = ch_names

    def _features(self, X: np.ndarray) -> np.ndarray:
        layout = self._layout_of(X)
        names = self.ch_names if layout.ch_names else None
        return X.take([layout.index(names[n] if names else n) for n in self.channels], axis=1)
