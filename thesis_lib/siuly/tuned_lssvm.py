"""The LS-SVM with γ and σ² chosen by leave-one-out error, computed in closed form."""

from collections import defaultdict
from contextlib import suppress
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.linalg import LinAlgError, cholesky, eigh
from scipy.linalg.lapack import dtrtri
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_consistent_length, check_is_fitted, validate_data

from thesis_lib.siuly import kernels
from thesis_lib.siuly.lssvm import LSSVM, encode, winners

# For so few values of γ and so many rows, a factorisation for each beats one eigendecomposition.
_FEW_GAMMAS, _MANY_ROWS = 3, 400


class Grid(NamedTuple):
    """One step of the search; ``error`` (percent) and ``loss`` are (n_gammas, n_sigma2s)."""

    gammas: np.ndarray
    sigma2s: np.ndarray
    error: np.ndarray
    loss: np.ndarray

    def best(self) -> tuple[float, float, float, float]:
        """Error, loss, γ and σ² at the lowest error; the squared loss settles ties."""
        first = np.lexsort((self.loss.ravel(), self.error.ravel()))[0]
        row, column = np.unravel_index(first, self.error.shape)
        cell = float(self.error[row, column]), float(self.loss[row, column])
        return *cell, float(self.gammas[row]), float(self.sigma2s[column])


def left_out_outputs(
    kernel: np.ndarray, targets: np.ndarray, gammas: np.ndarray, groups: np.ndarray | None = None
) -> np.ndarray:
    """Each row's LS-SVM output when the row, or its whole group, is left out of training.

    With H = K + I/γ, η = H⁻¹1 and C = H⁻¹ − ηηᵀ/Ση, the weights are α = Cy, and the residuals
    of a left-out group B are (C_BB)⁻¹α_B. One
    eigendecomposition of K gives H⁻¹ for every γ.

    ``targets`` has shape (n_rows, n_columns); the result (n_gammas, n_rows, n_columns).
    """
    if len(gammas) <= _FEW_GAMMAS and len(kernel) >= _MANY_ROWS:
        with suppress(LinAlgError):  # the eigenvalues cope with a nearly singular H
            ones = np.ones((1, len(kernel)))
            roots = (_inverse_root(kernel, gamma) for gamma in gammas)
            return np.concatenate([_left_out(root, ones, targets, groups) for root in roots])
    values, vectors = eigh(kernel, driver="evd", check_finite=False)
    return _left_out(vectors, 1 / (np.maximum(values, 0) + 1 / gammas[:, None]), targets, groups)


def _inverse_root(kernel: np.ndarray, gamma: float) -> np.ndarray:
    """V with VVᵀ = H⁻¹."""
    system = np.array(kernel, order="C").T
    system[np.diag_indices_from(system)] += 1 / gamma
    factor = cholesky(system, lower=True, overwrite_a=True, check_finite=False)
    return dtrtri(factor, lower=True, overwrite_c=True)[0].T


def _left_out(
    vectors: np.ndarray, inverse: np.ndarray, targets: np.ndarray, groups: np.ndarray | None
) -> np.ndarray:
    """The left-out outputs for each H⁻¹ = V diag(w) Vᵀ, where w is a row of ``inverse``."""
    eta = (inverse * vectors.sum(axis=0)) @ vectors.T
    share = eta / eta.sum(axis=1, keepdims=True)
    alpha = np.tensordot(inverse[:, :, None] * (vectors.T @ targets), vectors, (1, 1))
    alpha = alpha.swapaxes(1, 2) - eta[:, :, None] * (share @ targets)[:, None]
    if groups is None:
        return targets - alpha / (inverse @ (vectors**2).T - eta * share)[:, :, None]
    for group in np.unique(groups):
        rows = np.flatnonzero(groups == group)
        block = (vectors[rows] * inverse[:, None]) @ vectors[rows].T
        block -= eta[:, rows, None] * share[:, None, rows]
        alpha[:, rows] = np.linalg.solve(block, alpha[:, rows])
    return targets - alpha


class TunedLSSVM(ClassifierMixin, BaseEstimator):
    """RBF :class:`LSSVM` tuned by a two-step grid search (Siuly 2012, section 7.5.1).

    The first grid spans the ranges in equal ratios. The second spans one step of the first on
    each side of its best point. The cost is the leave-one-out error rate, and the squared
    leave-one-out residual settles ties.

    It takes rows of features, shape (n_rows, n_features).

    Parameters
    ----------
    gamma_range : (low, high)
    sigma2_range : (low, high), optional
        By default from a thirtieth of the number of features to thirty times that number.
    n_grid : int
        Points along each side of a grid.
    refine : bool
        Whether to search the second grid.
    max_rows : int
        Larger training sets are refused, since memory grows with the square of the rows.

    Attributes
    ----------
    gamma_, sigma2_ : float
        The chosen values.
    grids_ : list
        Each step's ``gammas``, ``sigma2s`` and leave-one-out ``error`` in percent.
    estimator_ : LSSVM
        Fitted on all rows with the chosen values.

    Examples
    --------
    >>> from thesis_lib import TunedLSSVM
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = TunedLSSVM().fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def __init__(
        self,
        gamma_range: tuple[float, float] = (0.1, 1e4),
        sigma2_range: tuple[float, float] | None = None,
        *,
        n_grid: int = 10,
        refine: bool = True,
        max_rows: int = 8_000,
    ) -> None:
        self.gamma_range = gamma_range
        self.sigma2_range = sigma2_range
        self.n_grid = n_grid
        self.refine = refine
        self.max_rows = max_rows

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Tune and fit. Rows of one of ``groups``, such as a file, are left out together."""
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, targets = encode(y[None])
        self.grids_ = self._search(X, targets, groups)[0]
        self.gamma_, self.sigma2_ = _choice(self.grids_)
        self.estimator_ = LSSVM(self.gamma_, self.sigma2_, max_rows=self.max_rows).fit(X, y)
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """f(x): shape (n_rows,) for two classes, else (n_rows, n_classes)."""
        check_is_fitted(self)
        return self.estimator_.decision_function(validate_data(self, X, reset=False))

    def predict(self, X: Any) -> np.ndarray:
        """The class of each row."""
        check_is_fitted(self)
        return self.estimator_.predict(validate_data(self, X, reset=False))

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Classes and outputs after tuning on each labelling; they share the decompositions."""
        X = kernels.finite_rows(X)
        classes, targets = encode(labelings)
        outputs = np.empty((len(labelings), len(X_test), targets.shape[-1]))
        for (gamma, sigma2), members in _by_choice(self._search(X, targets, groups)).items():
            model = LSSVM(gamma, sigma2, max_rows=self.max_rows)
            flat = model._solve(X, targets[:, members].reshape(len(X), -1))._outputs(X_test)
            outputs[members] = flat.reshape(len(X_test), len(members), -1).swapaxes(0, 1)
        return classes[winners(outputs)], outputs

    def _search(self, X: np.ndarray, targets: np.ndarray, groups: Any) -> list[list[Grid]]:
        """The grids searched for each labelling of ``targets``."""
        kernels.check_size(len(X), self.max_rows, n_matrices=6)
        if groups is not None:
            check_consistent_length(X, groups := np.asarray(groups))
            if len(np.unique(groups)) < 2:
                raise ValueError("Leaving a group out needs two groups or more; got one.")
        gammas = self._axis("gamma_range", self.gamma_range)
        default = (X.shape[1] / 30, X.shape[1] * 30)
        sigma2s = self._axis("sigma2_range", self.sigma2_range or default)
        mean, scale = kernels.scaling(X)
        rows = (X - mean) / scale
        distances = kernels.squared_distances(rows, rows)

        searches = [[grid] for grid in _grids(distances, targets, gammas, sigma2s, groups)]
        for (gamma, sigma2), members in _by_choice(searches).items() if self.refine else ():
            axes = _around(gamma, gammas), _around(sigma2, sigma2s)
            finer = _grids(distances, targets[:, members], *axes, groups)
            for member, grid in zip(members, finer, strict=True):
                searches[member].append(grid)
        return searches

    def _axis(self, name: str, limits: Any) -> np.ndarray:
        if np.shape(limits) != (2,) or not 0 < limits[0] <= limits[1] < np.inf:
            raise ValueError(f"{name} must be (low, high) with 0 < low <= high; got {limits!r}.")
        if self.n_grid < 2:
            raise ValueError(f"n_grid must be 2 or more; got {self.n_grid}.")
        return np.geomspace(limits[0], limits[1], self.n_grid)


def _grids(
    distances: np.ndarray,
    targets: np.ndarray,
    gammas: np.ndarray,
    sigma2s: np.ndarray,
    groups: np.ndarray | None,
) -> list[Grid]:
    error, loss = np.empty((2, targets.shape[1], len(gammas), len(sigma2s)))
    flat = targets.reshape(len(targets), -1)
    for column, sigma2 in enumerate(sigma2s):
        outputs = left_out_outputs(kernels.rbf(distances, sigma2), flat, gammas, groups)
        outputs = outputs.reshape(len(gammas), *targets.shape)
        error[:, :, column] = 100 * np.mean(winners(outputs) != winners(targets), axis=1).T
        loss[:, :, column] = np.mean((outputs - targets) ** 2, axis=(1, 3)).T
    return [Grid(gammas, sigma2s, *costs) for costs in zip(error, loss.round(9), strict=True)]


def _around(centre: float, axis: np.ndarray) -> np.ndarray:
    step = axis[1] / axis[0]
    return np.geomspace(centre / step, centre * step, len(axis))


def _choice(grids: list[Grid]) -> tuple[float, float]:
    return min(grid.best() for grid in grids)[2:]


def _by_choice(searches: list[list[Grid]]) -> dict[tuple[float, float], list[int]]:
    members = defaultdict(list)
    for index, grids in enumerate(searches):
        members[_choice(grids)].append(index)
    return members
