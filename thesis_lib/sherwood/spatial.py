"""The large Laplacian over the hand areas."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from thesis_lib.features.base import TrialFeatures, check_trials

# The four nearest electrodes of the 10-20 system.
NEIGHBOURS = {"C3": ("F3", "T7", "Cz", "P3"), "C4": ("F4", "T8", "Cz", "P4")}
LAPLACIAN_CHANNELS = ("C3", "C4", "F3", "F4", "T7", "T8", "Cz", "P3", "P4")


class LargeLaplacian(TrialFeatures):
    """C3 and C4, each minus the mean of its four neighbours: trials in, two-channel trials out.

    ``ch_names`` names the channels of the trials, and must include ``LAPLACIAN_CHANNELS``.
    """

    def __init__(self, ch_names: Sequence[str] = LAPLACIAN_CHANNELS) -> None:
        self.ch_names = ch_names

    def transform(self, X: Any) -> np.ndarray:
        """From (n_trials, n_channels, n_times) to (n_trials, 2, n_times)."""
        return self._features(check_trials(X))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The names of the two channels."""
        return np.array(list(NEIGHBOURS), dtype=object)

    def _features(self, X: np.ndarray) -> np.ndarray:
        if len(self.ch_names) != X.shape[1]:
            raise ValueError(
                f"The trials have {X.shape[1]} channels, but `ch_names` {len(self.ch_names)}."
            )
        signals = dict(zip(self.ch_names, X.swapaxes(0, 1), strict=True))
        if absent := [name for name in LAPLACIAN_CHANNELS if name not in signals]:
            raise ValueError(f"The large Laplacian also needs the channels {', '.join(absent)}.")
        referenced = [
            signals[centre] - np.mean([signals[name] for name in ring], axis=0)
            for centre, ring in NEIGHBOURS.items()
        ]
        return np.stack(referenced, axis=1)
