"""Linear and quadratic discriminant analysis for many small problems."""

from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import NotFittedError

# Of the features' mean variance. It matters only where a covariance is singular.
_RIDGE = 1e-9


class Discriminant(ClassifierMixin, BaseEstimator):
    """Gaussian classes with one shared covariance (LDA), or each with its own (QDA).

    It decides as scikit-learn's two classes do, in a tenth of their time on a few dozen trials.
    A class with too few trials for a covariance of its own borrows the shared one in the
    directions that its trials do not span, where scikit-learn's QDA stops.

    A row goes to the class whose density, times its share of the training rows, is highest.
    See Lindig-León (2017), section 4.6.1.3. It takes rows of shape (n_rows, n_features).

    Examples
    --------
    >>> from thesis_lib.decoding import Discriminant
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = Discriminant().fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def __init__(self, quadratic: bool = False) -> None:
        self.quadratic = quadratic

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to features of shape (n_trials, n_features)."""
        X = _check_rows(X)
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        if np.shape(y) != (len(X),) or len(counts) < 2:
            raise ValueError("A discriminant needs one label a trial, and two classes or more.")
        members = codes == np.arange(len(counts))[:, None]
        self.means_ = members @ X / counts[:, None]
        residuals = X - self.means_[codes]
        variances, axes = np.linalg.eigh(residuals.T @ residuals / len(X))
        floor = _RIDGE * (X.var(axis=0).mean() or 1.0)
        self.whiteners_ = (axes / np.sqrt(np.maximum(variances, floor)))[None]
        self.offsets_ = np.log(counts / len(X))
        if self.quadratic:
            white = members[..., None] * (residuals @ self.whiteners_)
            variances, axes = np.linalg.eigh(white.mT @ white / counts[:, None, None])
            variances[variances < _RIDGE] = 1.0
            self.whiteners_ = self.whiteners_ @ (axes / np.sqrt(variances)[:, None])
            self.offsets_ -= np.log(variances).sum(axis=1) / 2
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """Log posteriors up to a constant; for two classes, the log odds of the second."""
        scores = self._log_posteriors(X)
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict_proba(self, X: Any) -> np.ndarray:
        """Each class's posterior probability, shape (n_rows, n_classes)."""
        return softmax(self._log_posteriors(X), axis=1)

    def predict(self, X: Any) -> np.ndarray:
        """The most probable class."""
        best = self._log_posteriors(X).argmax(axis=1)
        return self.classes_[best]

    def _log_posteriors(self, X: Any) -> np.ndarray:
        if not hasattr(self, "means_"):
            raise NotFittedError("Call `fit` first.")
        X = _check_rows(X)
        if X.shape[1] != self.means_.shape[1]:
            raise ValueError(f"Expected {self.means_.shape[1]} features; got {X.shape[1]}.")
        white = (X - self.means_[:, None]) @ self.whiteners_
        return self.offsets_ - (white**2).sum(axis=-1).T / 2


def _check_rows(X: Any) -> np.ndarray:
    if np.ndim(X) != 2 or not np.isfinite(X).all():
        raise ValueError(
            f"Features must be finite and of shape (n_trials, n_features); got {np.shape(X)}. "
            "For covariance matrices, use MDRM."
        )
    return np.asarray(X, dtype=float)
