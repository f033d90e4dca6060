"""Plain and kernel logistic regression, by iteratively reweighted least squares."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from scipy.linalg import eigh
from scipy.special import expit, log_expit, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from thesis_lib.decoding.inputs import check_row_unit, row_sizes
from thesis_lib.siuly import kernels
from thesis_lib.siuly.lssvm import encode, winners

_RANK_TOLERANCE = 1e-10
_SEPARATED_PENALTY = 1e-3


def irls(features: np.ndarray, signs: np.ndarray, penalty: float) -> tuple[np.ndarray, bool]:
    """Minimise Σ log(1 + exp(−s·(x·w + b))) + penalty·‖w‖²/2 by Newton's method.

    ``features`` is (n_rows, n_features) and ``signs`` is ±1. Returns w with b appended, and
    whether every row is on its own side. With no penalty that means there is no minimum, and
    the search stops there.
    """
    design = np.column_stack([features, np.ones(len(features))]) * signs[:, None]
    ridge = np.append(np.full(features.shape[1], penalty), 0)

    def loss(weights: np.ndarray) -> float:
        return ridge @ weights**2 / 2 - log_expit(design @ weights).sum()

    weights = np.zeros(design.shape[1])
    for _ in range(200):
        miss = expit(-design @ weights)
        if not penalty and miss.max() < 0.5:
            break
        gradient = ridge * weights - miss @ design
        hessian = (design.T * (miss * (1 - miss))) @ design + np.diag(ridge + 1e-12)
        step = np.linalg.solve(hessian, gradient)
        if gradient @ step < 1e-12:
            weights -= step
            break
        before = loss(weights)
        while loss(weights - step) > before + 1e-12:  # a full step can overshoot
            step /= 2
        weights -= step
    return weights, bool((design @ weights > 0).all())


class _Logistic(ClassifierMixin, BaseEstimator, ABC):
    """Standardises the features, and fits more than two classes one against the rest."""

    _sizes: np.ndarray | None = None

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to rows ``X`` of shape (n_rows, n_features) with any labels ``y``."""
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, targets = encode(y[None])
        self._sizes = row_sizes(X)
        self.mean_, self.scale_ = kernels.scaling(X)
        self._solve((X - self.mean_) / self.scale_, targets[:, 0].T)
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """The log-odds: shape (n_rows,) for two classes, else (n_rows, n_classes)."""
        odds = self._checked_log_odds(X)
        return odds[:, 0] if odds.shape[1] == 1 else odds

    def predict_proba(self, X: Any) -> np.ndarray:
        """Each class's probability, shape (n_rows, n_classes)."""
        odds = self._checked_log_odds(X)
        return softmax(log_expit(np.hstack([-odds, odds]) if odds.shape[1] == 1 else odds), axis=1)

    def predict(self, X: Any) -> np.ndarray:
        """The class of each row."""
        chosen = winners(self._checked_log_odds(X))
        return self.classes_[chosen]

    def _checked_log_odds(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        check_row_unit(X, self._sizes)
        return self._log_odds(X)

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Classes and log-odds after training on each labelling, from one decomposition."""
        X = kernels.finite_rows(X)
        classes, targets = encode(labelings)
        self.mean_, self.scale_ = kernels.scaling(X)
        self._solve((X - self.mean_) / self.scale_, targets.reshape(len(X), -1).T)
        odds = self._log_odds(kernels.finite_rows(X_test)).reshape(len(X_test), len(labelings), -1)
        return classes[winners(odds.swapaxes(0, 1))], odds.swapaxes(0, 1)

    @abstractmethod
    def _solve(self, rows: np.ndarray, problems: np.ndarray) -> None:
        """Fit standardised rows to each of the ±1 ``problems``, (n_problems, n_rows)."""

    @abstractmethod
    def _log_odds(self, X: np.ndarray) -> np.ndarray:
        """Shape (n_rows, n_problems)."""


class MaximumLikelihoodLogistic(_Logistic):
    """Logistic regression with no penalty (Siuly 2012, section 5.2.2).

    Where a plane separates the classes, the likelihood has no maximum and the coefficients would
    grow for ever in a direction that depends on the solver. The fit then takes a very small
    penalty, which gives one finite answer, close to the plane of widest margin. Features that
    repeat others share their coefficient.

    The log-odds are x·w + b. It takes rows of features, shape (n_rows, n_features).

    Attributes
    ----------
    coef_ : ndarray, shape (n_outputs, n_features)
        In the features' own units. Two classes have one output, for ``classes_[1]``.
    intercept_ : ndarray, shape (n_outputs,)
    separated_ : ndarray of bool, shape (n_outputs,)

    Examples
    --------
    >>> from thesis_lib.siuly import MaximumLikelihoodLogistic
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = MaximumLikelihoodLogistic().fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def _solve(self, rows: np.ndarray, problems: np.ndarray) -> None:
        left, lengths, right = np.linalg.svd(rows, full_matrices=False)
        kept = lengths > _RANK_TOLERANCE * lengths[0]
        left, lengths, right = left[:, kept], lengths[kept], right[kept]
        fits, separated = [], []
        for signs in problems:
            weights, is_separated = irls(left, signs, 0.0)
            weights[:-1] /= lengths
            if is_separated:
                weights, _ = irls(left * lengths, signs, _SEPARATED_PENALTY)
            fits.append(weights)
            separated.append(is_separated)
        self.coef_ = np.array(fits)[:, :-1] @ right / self.scale_
        self.intercept_ = np.array(fits)[:, -1] - self.coef_ @ self.mean_
        self.separated_ = np.array(separated)

    def _log_odds(self, X: np.ndarray) -> np.ndarray:
        return X @ self.coef_.T + self.intercept_


class KernelLogisticRegression(_Logistic):
    r"""Logistic regression with an RBF kernel (Siuly 2012, section 7.3.4).

    The log-odds are :math:`f(x) = \sum_i \alpha_i K(x, x_i) + b`. They minimise

    .. math:: \gamma \sum_i \log(1 + e^{-y_i f(x_i)}) + \tfrac12 \alpha^T K \alpha

    by iteratively reweighted least squares. Scaling and kernel are those of :class:`LSSVM`.

    It takes rows of features, shape (n_rows, n_features).

    Parameters
    ----------
    gamma : float
        Weight of the training error: the larger, the less regularised.
    sigma2 : float, optional
        σ² of the kernel exp(−‖x − z‖²/σ²). By default the number of features.
    max_rows : int
        Larger training sets are refused, since memory grows with the square of the rows.

    Attributes
    ----------
    dual_coef_ : ndarray, shape (n_rows, n_outputs)
        α. Two classes have one output, for ``classes_[1]``.
    intercept_ : ndarray, shape (n_outputs,)

    Examples
    --------
    >>> from thesis_lib import KernelLogisticRegression
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = KernelLogisticRegression().fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def __init__(
        self, gamma: float = 100.0, sigma2: float | None = None, *, max_rows: int = 8_000
    ) -> None:
        self.gamma = gamma
        self.sigma2 = sigma2
        self.max_rows = max_rows

    def _solve(self, rows: np.ndarray, problems: np.ndarray) -> None:
        self.sigma2_ = rows.shape[1] if self.sigma2 is None else self.sigma2
        kernels.check_positive(gamma=self.gamma, sigma2=self.sigma2_)
        kernels.check_size(len(rows), self.max_rows, n_matrices=6)
        self.rows_ = rows
        # With K = ΦΦᵀ this is ridge logistic regression on the columns of Φ.
        values, vectors = eigh(self._gram(rows), driver="evd", check_finite=False)
        kept = values > _RANK_TOLERANCE * values[-1]
        roots, vectors = np.sqrt(values[kept]), vectors[:, kept]
        fits = np.array([irls(vectors * roots, signs, 1 / self.gamma)[0] for signs in problems])
        self.dual_coef_, self.intercept_ = vectors @ (fits[:, :-1] / roots).T, fits[:, -1]

    def _log_odds(self, X: np.ndarray) -> np.ndarray:
        return self._gram((X - self.mean_) / self.scale_) @ self.dual_coef_ + self.intercept_

    def _gram(self, rows: np.ndarray) -> np.ndarray:
        return kernels.rbf(kernels.squared_distances(rows, self.rows_), self.sigma2_)
