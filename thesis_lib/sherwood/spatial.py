"""Sherwood's (2011) two changes of channels: the large Laplacian, and CSP (equation 95)."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.decoding.inputs import ReadsTrials

# The four nearest electrodes of the 10-20 system.
NEIGHBOURS = {"C3": ("F3", "T7", "Cz", "P3"), "C4": ("F4", "T8", "Cz", "P4")}
LAPLACIAN_CHANNELS = ("C3", "C4", "F3", "F4", "T7", "T8", "Cz", "P3", "P4")


class LargeLaplacian(TrialFeatures):
    """C3 and C4, each minus the mean of its four neighbours: trials in, two-channel trials out.

    ``ch_names`` names the channels of the trials, and must include ``LAPLACIAN_CHANNELS``.
    Epochs bring their own names.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives (n_trials, 2,
    n_times). Sherwood (2011) uses it in sections 6.1 and 6.2.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.sherwood import LargeLaplacian
    >>> trials = np.random.default_rng(0).normal(size=(20, 9, 320))
    >>> LargeLaplacian().fit_transform(trials).shape
    (20, 2, 320)
    """

    _gives_rows = False

    def __init__(self, ch_names: Sequence[str] = LAPLACIAN_CHANNELS) -> None:
        self.ch_names = ch_names

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The names of the two channels."""
        return np.array(list(NEIGHBOURS), dtype=object)

    def _features(self, X: np.ndarray) -> np.ndarray:
        layout = self._layout_of(X)
        named = [name for name in LAPLACIAN_CHANNELS if layout.has(name)]
        if len(named) == len(LAPLACIAN_CHANNELS):
            return _laplacian({name: X[:, layout.index(name)] for name in named})
        ch_names = layout.of_good_channels(self.ch_names)
        if len(ch_names) != X.shape[1]:
            raise ValueError(
                f"The trials have {X.shape[1]} channels, but `ch_names` {len(self.ch_names)}."
            )
        return _laplacian(dict(zip(ch_names, X.swapaxes(0, 1), strict=True)))


def _laplacian(signals: dict[str, np.ndarray]) -> np.ndarray:
    if absent := [name for name in LAPLACIAN_CHANNELS if name not in signals]:
        raise ValueError(f"The large Laplacian also needs the channels {', '.join(absent)}.")
    referenced = [
        signals[centre] - np.mean([signals[name] for name in ring], axis=0)
        for centre, ring in NEIGHBOURS.items()
    ]
    return np.stack(referenced, axis=1)


class CSPProjection(TransformerMixin, ReadsTrials):
    """Trials as CSP signals, as many as there are channels, the most telling first.

    The filters set ``target`` against all other classes; by default it is the class that sorts
    last. They come from shrunk covariances, so an average reference does no harm.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and keeps that shape
    (Sherwood 2011, section 3.2.7).

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.sherwood import CSPProjection
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> CSPProjection().fit_transform(trials, [0, 1] * 10).shape
    (20, 3, 320)
    """

    _minds_unit = False

    def __init__(self, target: Any = None) -> None:
        self.target = target

    def fit(self, X: Any, y: Any) -> Self:
        """Find ``filters_``, shape (n_channels, n_channels), one to a row."""
        X, y = self._fit_input(X), np.asarray(y)
        is_target = y == (np.unique(y)[-1] if self.target is None else self.target)
        if is_target.all() or not is_target.any():
            raise ValueError(
                f"CSP needs trials of the target {self.target!r} and of another class; "
                f"got the classes {np.unique(y).tolist()}."
            )
        filters = CSP(X.shape[1]).fit(Covariances("oas").transform(X), is_target).filters_
        # An eigenvector's sign is arbitrary, and wavelet coefficients would follow it.
        largest = np.take_along_axis(filters, np.abs(filters).argmax(axis=1)[:, None], axis=1)
        self.filters_ = filters * np.sign(largest)
        return self

    def transform(self, X: Any) -> np.ndarray:
        """The filtered trials, in the shape of ``X``."""
        check_is_fitted(self)
        X = self._new_input(X)
        if X.shape[1] != len(self.filters_):
            raise ValueError(f"CSP was fitted on {len(self.filters_)} channels; got {X.shape[1]}.")
        return self.filters_ @ X

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """CSP1, CSP2 and so on."""
        check_is_fitted(self)
        return np.array([f"CSP{n + 1}" for n in range(len(self.filters_))], dtype=object)
