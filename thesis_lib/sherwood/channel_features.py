"""Transformers that treat each channel alike and name every output."""

from abc import abstractmethod
from typing import Any, Self

import numpy as np

from thesis_lib.decoding.features import TrialFeatures


class ChannelFeatures(TrialFeatures):
    """The same features from each channel, channel by channel. ``fit`` notes the trials' shape."""

    _usual_sfreq = 256.0  # the thesis's

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the trials and note their shape, on which the names depend."""
        self.trial_shape_ = self._fit_input(X).shape[1:]
        return self

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Names such as ``C3 8-12 Hz``. ``input_features`` are the channels' names."""
        if not hasattr(self, "trial_shape_"):
            raise ValueError("The names depend on the shape of the trials. Call `fit` first.")
        n_channels, n_times = self.trial_shape_
        channels = (
            [f"ch{n}" for n in range(n_channels)] if input_features is None else input_features
        )
        if self._layout:
            channels = self._layout.of_good_channels(channels)
        if len(channels) != n_channels:
            raise ValueError(f"The trials have {n_channels} channels; got {len(channels)} names.")
        names = self._names(n_times)
        return np.array([f"{channel} {name}" for channel in channels for name in names], object)

    @abstractmethod
    def _names(self, n_times: int) -> list[str]:
        """The names of one channel's features."""
