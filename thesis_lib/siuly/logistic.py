"""Plain and kernel logistic regression, by iteratively reweighted least squares."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from scipy.linalg import eigh
from scipy.special import expit, log_expit, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import gen_batches
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from thesis_lib.decoding.inputs import check_row_unit, row_sizes
from thesis_lib.siuly import kernels
from thesis_lib.siuly.lssvm import encode, winners

_RANK_TOLERANCE = 1e-10
_SEPARATED_PENALTY = 1e-3
_VALUES_AT_ONCE = 100_000  # a batch of this size stays in the processor's cache


def irls(features: np.ndarray, signs: np.ndarray, penalty: float) -> tuple[np.ndarray, np.ndarray]:
    """Minimise Σ log(1 + exp(−s·(x·w + b))) + penalty·‖w‖²/2 by Newton's method.

    ``features`` is (n_rows, n_features). ``signs`` is ±1, (n_rows,) or (n_problems, n_rows).
    Returns each problem's w with b appended, and whether all its rows are on their own side.
    With no penalty that means there is no minimum, and the search stops there.
    """
    design = np.column_stack([features, np.ones(len(features))])
    ridge = np.append(np.full(features.shape[1], penalty), 0)
    problems, at_once = np.atleast_2d(signs), max(1, _VALUES_AT_ONCE // design.size)
    batches = gen_batches(len(problems), at_once)
    weights = np.vstack([_newton(design, problems[batch], ridge) for batch in batches])
    weights = weights.reshape(*signs.shape[:-1], -1)
    return weights, (signs * (weights @ design.T) > 0).all(axis=-1)


def _newton(design: np.ndarray, signs: np.ndarray, ridge: np.ndarray) -> np.ndarray:
    """The problems step together, since a shuffle control has many and each is small."""

    def loss(weights: np.ndarray) -> np.ndarray:
        return weights**2 @ ridge / 2 - log_expit(signs * (weights @ design.T)).sum(axis=1)

    found = np.zeros((len(signs), design.shape[1]))
    unsolved, weights = np.arange(len(signs)), found.copy()
    damping, before = np.diag(ridge + 1e-12), loss(weights)
    for _ in range(200):
        miss = expit(-signs * (weights @ design.T))
        gradient = ridge * weights - (miss * signs) @ design
        hessian = (design.T * (miss * (1 - miss))[:, None]) @ design + damping
        step = np.linalg.solve(hessian, gradient[:, :, None])[:, :, 0]
        if not ridge.any():
            step[miss.max(axis=1) < 0.5] = 0
        goes_on = np.vecdot(gradient, step) >= 1e-12
        while (overshoots := goes_on & ((after := loss(weights - step)) > before + 1e-12)).any():
            step[overshoots] /= 2
        found[unsolved] = weights = weights - step
        if not goes_on.any():
            break
        unsolved, signs, weights, before = (a[goes_on] for a in (unsolved, signs, weights, after))
    return found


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
        fits, self.separated_ = irls(left, problems, 0.0)
        fits[:, :-1] /= lengths
        if self.separated_.any():
            separated = problems[self.separated_]
            fits[self.separated_], _ = irls(left * lengths, separated, _SEPARATED_PENALTY)
        self.coef_ = fits[:, :-1] @ right / self.scale_
        self.intercept_ = fits[:, -1] - self.coef_ @ self.mean_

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
        fits, _ = irls(vectors * roots, problems, 1 / self.gamma)
        self.dual_coef_, self.intercept_ = vectors @ (fits[:, :-1] / roots).T, fits[:, -1]

    def _log_odds(self, X: np.ndarray) -> np.ndarray:
        return self._gram((X - self.mean_) / self.scale_) @ self.dual_coef_ + self.intercept_

    def _gram(self, rows: np.ndarray) -> np.ndarray:
        return kernels.rbf(kernels.squared_distances(rows, self.rows_), self.sigma2_)
