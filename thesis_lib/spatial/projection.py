"""Common spatial patterns as a change of channels (Sherwood 2011, equation 95)."""

from typing import Any, Self

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from thesis_lib.features.base import check_trials


class CSPProjection(TransformerMixin, BaseEstimator):
    """Trials as CSP signals, as many as there are channels, the most telling first.

    The filters set ``target`` against all other classes; by default it is the class that sorts
    last. They come from shrunk covariances, so an average reference does no harm.
    """

    def __init__(self, target: Any = None) -> None:
        self.target = target

    def fit(self, X: Any, y: Any) -> Self:
        """Find ``filters_``, shape (n_channels, n_channels), one to a row."""
        X, y = check_trials(X), np.asarray(y)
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
        X = check_trials(X)
        if X.shape[1] != len(self.filters_):
            raise ValueError(f"CSP was fitted on {len(self.filters_)} channels; got {X.shape[1]}.")
        return self.filters_ @ X

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """CSP1, CSP2 and so on."""
        check_is_fitted(self)
        return np.array([f"CSP{n + 1}" for n in range(len(self.filters_))], dtype=object)
