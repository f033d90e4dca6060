"""Filter-bank CSP with selection by mutual information (Lindig-León 2017, section 4.4)."""

from copy import copy
from typing import Any, Self

import numpy as np
from scipy.special import entr
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.covariance import check_covariances
from thesis_lib.decoding.csp import check_like, csp_filters, log_shares, two_sides

_NARROWEST_WINDOW = 1e-6
# Beyond this the window is nothing, and its exponential would be a slow, denormal number.
_LARGEST_EXPONENT = 60


def parzen_information(features: np.ndarray, is_positive: np.ndarray) -> np.ndarray:
    """Each column's mutual information with two classes, in bits (equations 4.24 to 4.32).

    Each class's density is a Gaussian Parzen estimate of width (4 / 3n)^(1/5) σ, with that
    class's own n and σ.
    """
    columns = np.ascontiguousarray(features.T, dtype=np.float32)  # it only ranks: 3 times faster
    joint = []
    for members in (is_positive, ~is_positive):
        own, n = columns[:, members], int(members.sum())
        spread = own.std(axis=1, ddof=min(1, n - 1), keepdims=True)
        width = np.maximum((4 / (3 * n)) ** 0.2 * spread, _NARROWEST_WINDOW)
        scale = 0.5**0.5 / width
        window = np.ascontiguousarray(own * scale)[:, :, None] - (columns * scale)[:, None]
        np.minimum(np.square(window, out=window), _LARGEST_EXPONENT, out=window)
        joint.append(np.exp(np.negative(window, out=window), out=window).sum(axis=1) / width)
    posterior = np.array(joint, dtype=float)
    posterior /= posterior.sum(axis=0)
    prior = np.array([is_positive.mean(), 1 - is_positive.mean()])
    return (entr(prior).sum() - entr(posterior).sum(axis=0).mean(axis=1)) / np.log(2)


class FilterBankCSP(TransformerMixin, BaseEstimator):
    """CSP in each band, keeping the ``n_best`` most informative features and their partners.

    It takes covariances of shape (n_trials, n_bands, n_channels, n_channels); Hermitian ones
    make it FBACSP. The selection is MIBIF, the best individual features by mutual information.

    See Lindig-León (2017), section 4.4.

    Attributes
    ----------
    filters_, patterns_ : ndarray, shape (n_bands, 2 * n_pairs, n_channels)
    selected_ : ndarray of bool, shape (n_bands, 2 * n_pairs)
        From ``n_best`` to twice as many are true.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.decoding import TrialCovariances
    >>> from thesis_lib.lindig_leon import FilterBankCSP
    >>> trials = np.random.default_rng(0).normal(size=(20, 6, 320))
    >>> C, y = TrialCovariances(bands=[(8, 12), (12, 30)], sfreq=160).transform(trials), [0, 1] * 10
    >>> FilterBankCSP().fit(C, y).filters_.shape
    (2, 4, 6)
    """

    filters_: np.ndarray
    patterns_: np.ndarray
    selected_: np.ndarray

    def __init__(self, n_pairs: int = 2, n_best: int = 4) -> None:
        self.n_pairs = n_pairs
        self.n_best = n_best

    def fit(self, X: Any, y: Any) -> Self:
        """Fit the filters and select among their features."""
        (fitted,), _ = self._fit_problems(X, two_sides(y, len(X)))
        self.filters_, self.patterns_ = fitted.filters_, fitted.patterns_
        self.selected_ = fitted.selected_
        return self

    def transform(self, X: Any) -> np.ndarray:
        """To (n_trials, n_selected)."""
        check_is_fitted(self, "filters_")
        return self._transform_problems([self], X)[0]

    def _fit_problems(self, X: Any, sides: np.ndarray) -> tuple[list[Self], list[np.ndarray]]:
        """A fitted copy for each problem, and its features of every trial."""
        if self.n_best < 1:
            raise ValueError(f"n_best must be 1 or more; got {self.n_best}.")
        C = check_covariances(X, banded=True)
        filters, patterns = csp_filters(C, sides, self.n_pairs)
        features = log_shares(C, filters)
        fitted = [copy(self) for _ in sides]
        for index, (one, side) in enumerate(zip(fitted, sides, strict=True)):
            rows = features[index].reshape(len(C), -1)[side != 0]
            information = parzen_information(rows, side[side != 0] > 0)
            best = np.zeros(features.shape[2:], dtype=bool)
            best.flat[np.argsort(-information, kind="stable")[: self.n_best]] = True
            one.filters_, one.patterns_ = filters[index], patterns[index]
            one.selected_ = best | best[:, ::-1]
        return fitted, self._select(fitted, features)

    def _transform_problems(self, fitted: list[Self], X: Any) -> list[np.ndarray]:
        C = check_like(X, fitted[0].filters_, banded=True)
        return self._select(fitted, log_shares(C, np.array([one.filters_ for one in fitted])))

    def _select(self, fitted: list[Self], features: np.ndarray) -> list[np.ndarray]:
        return [part[:, one.selected_] for one, part in zip(fitted, features, strict=True)]
