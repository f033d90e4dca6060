"""The two discriminants of Zahmeeth (2009, section 5.4) that scikit-learn lacks."""

from typing import Any, Self

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.covariance import ShrunkCovariance
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

# Added to each variance of standardised features, so that a constant feature does no harm.
VARIANCE_FLOOR = 1e-9


class DiagonalLinear(ClassifierMixin, BaseEstimator):
    """Gaussian classes that share one diagonal covariance. Standardise the features first.

    A row goes to the class c with the least Σ_j (x_j − μ_cj)² / s_j² − 2 log(prior_c), where
    s_j² is the variance within the classes and the priors are the classes' shares.
    """

    def fit(self, X: Any, y: Any) -> Self:
        """Estimate the means, variances and priors from rows of shape (n_rows, n_features)."""
        X, y = validate_data(self, X, y, dtype=float)
        check_classification_targets(y)
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        self.means_ = np.array([X[y == name].mean(axis=0) for name in self.classes_])
        scatter = np.sum((X - self.means_[codes]) ** 2, axis=0)
        self.variances_ = scatter / max(len(X) - len(counts), 1) + VARIANCE_FLOOR
        self.priors_ = counts / len(X)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The most probable class of each row."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=float, reset=False)
        distance = cdist(X, self.means_, "sqeuclidean", w=1 / self.variances_)
        return self.classes_[np.argmin(distance - 2 * np.log(self.priors_), axis=1)]


class Mahalanobis(ClassifierMixin, BaseEstimator):
    """The class whose mean is nearest, measured by that class's own covariance.

    ``shrinkage``, from 0 to 1, pulls each covariance towards a multiple of the identity. Without
    it a class needs more rows than there are features.
    """

    def __init__(self, shrinkage: float = 0.1) -> None:
        self.shrinkage = shrinkage

    def fit(self, X: Any, y: Any) -> Self:
        """Estimate each class's mean and covariance from rows of shape (n_rows, n_features)."""
        X, y = validate_data(self, X, y, dtype=float)
        check_classification_targets(y)
        self.classes_, counts = np.unique(y, return_counts=True)
        needed = 2 if self.shrinkage else X.shape[1] + 1
        if counts.min() < needed:
            raise ValueError(
                f"A class has {counts.min()} sample(s), and its covariance needs {needed}. "
                "Use more trials, or fewer features, or a shrinkage above 0."
            )
        self.covariances_ = [
            ShrunkCovariance(shrinkage=self.shrinkage).fit(X[y == name]) for name in self.classes_
        ]
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The nearest class of each row."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=float, reset=False)
        return self.classes_[np.argmin([one.mahalanobis(X) for one in self.covariances_], axis=0)]
