"""The least-squares support vector machine."""

from typing import Any, Literal, Self

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from thesis_lib.decoding.inputs import check_row_unit, row_sizes
from thesis_lib.siuly import kernels


def solve_lssvm(
    kernel: np.ndarray, targets: np.ndarray, gamma: float
) -> tuple[np.ndarray, np.ndarray]:
    """Solve (K + I/γ)α + b = y with Σα = 0, for each column of ``targets``.

    ``kernel``, of shape (n_rows, n_rows), is overwritten, and only its upper triangle is read.
    Returns α with the shape of ``targets``, (n_rows, n_columns), and b of shape (n_columns,).
    """
    kernel.flat[:: len(kernel) + 1] += 1 / gamma
    try:
        # The transpose of a symmetric matrix is itself, in the order that LAPACK needs.
        factor = cho_factor(kernel.T, lower=True, overwrite_a=True, check_finite=False)
    except LinAlgError as error:
        raise ValueError(f"The system is singular at gamma={gamma:g}. Lower gamma.") from error
    solved = cho_solve(factor, np.column_stack([np.ones(len(kernel)), targets]), check_finite=False)
    eta, nu = solved[:, :1], solved[:, 1:]
    bias = nu.sum(axis=0) / eta.sum()
    return nu - eta * bias, bias


def encode(labelings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The classes, and ±1 targets (n_rows, n_labelings, n_outputs) for (n_labelings, n_rows).

    Two classes need one output, +1 for the second class; more are coded one against the rest.
    """
    classes = np.unique(labelings)
    if len(classes) < 2:
        raise ValueError(f"y holds one class only, {classes[0]}. At least two are needed.")
    outputs = classes[1:] if len(classes) == 2 else classes
    return classes, np.where(labelings.T[:, :, None] == outputs, 1.0, -1.0)


def winners(outputs: np.ndarray) -> np.ndarray:
    """The position of the class that outputs of shape (..., n_outputs) decide for.

    Far from all training rows the outputs tie but for rounding error, which must not decide.
    """
    if outputs.shape[-1] == 1:
        return (outputs[..., 0] > 1e-9).astype(int)
    return outputs.round(9).argmax(-1)


class LSSVM(ClassifierMixin, BaseEstimator):
    r"""Least-squares support vector classifier (Suykens and Vandewalle 1999).

    The decision is :math:`f(x) = \sum_i \alpha_i K(x, x_i) + b`, where

    .. math::
        \begin{pmatrix} 0 & 1^T \\ 1 & K + I/\gamma \end{pmatrix}
        \begin{pmatrix} b \\ \alpha \end{pmatrix} = \begin{pmatrix} 0 \\ y \end{pmatrix}

    for targets of ±1 (Siuly 2012, section 3.3.3). More than two classes are fitted one against
    the rest. The kernel, and the scaling of features with many distinct values, follow the
    LS-SVMlab toolbox, so its γ and σ² carry over.

    It takes rows of features, shape (n_rows, n_features).

    Parameters
    ----------
    gamma : float
        Weight of the training error: the larger, the less regularised.
    sigma2 : float, optional
        σ² of the RBF kernel exp(−‖x − z‖²/σ²). By default the number of features.
    kernel : "rbf", "linear" or "poly"
        The polynomial kernel is (x·z + coef0) ** degree.
    degree : int
    coef0 : float
    standardize : bool or "toolbox"
        Scale each feature to mean 0 and standard deviation 1 over the training rows. "toolbox"
        adds the exceptions of LS-SVMlab's ``prelssvm`` (2011). A feature with two distinct
        training values becomes −1 where it equals the lower, and +1 anywhere else. Any other
        with fewer than √n_rows distinct values is left as it is, so its unit matters.
    max_rows : int
        Larger training sets are refused, since memory grows with the square of the rows.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
    dual_coef_ : ndarray, shape (n_rows, n_outputs)
        α. Two classes have one output, positive for ``classes_[1]``.
    intercept_ : ndarray, shape (n_outputs,)

    Examples
    --------
    >>> from thesis_lib import LSSVM
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = LSSVM().fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    _sizes: np.ndarray | None = None
    _is_binary: np.ndarray | None = None

    def __init__(
        self,
        gamma: float = 10.0,
        sigma2: float | None = None,
        *,
        kernel: Literal["rbf", "linear", "poly"] = "rbf",
        degree: int = 3,
        coef0: float = 1.0,
        standardize: bool | Literal["toolbox"] = True,
        max_rows: int = kernels.MAX_ROWS,
    ) -> None:
        self.gamma = gamma
        self.sigma2 = sigma2
        self.kernel = kernel
        self.degree = degree
        self.coef0 = coef0
        self.standardize = standardize
        self.max_rows = max_rows

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to rows ``X`` of shape (n_rows, n_features) with any labels ``y``."""
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, targets = encode(y[None])
        self._sizes = row_sizes(X)
        return self._solve(X, targets[:, 0])

    def decision_function(self, X: Any) -> np.ndarray:
        """f(x): shape (n_rows,) for two classes, else (n_rows, n_classes)."""
        outputs = self._outputs(self._checked(X))
        return outputs[:, 0] if outputs.shape[1] == 1 else outputs

    def predict(self, X: Any) -> np.ndarray:
        """The class of each row."""
        chosen = winners(self._outputs(self._checked(X)))
        return self.classes_[chosen]

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Classes and outputs after training on each labelling, from one factorisation."""
        classes, targets = encode(labelings)
        self._solve(kernels.finite_rows(X), targets.reshape(len(X), -1))
        outputs = self._outputs(X_test).reshape(len(X_test), len(labelings), -1).swapaxes(0, 1)
        return classes[winners(outputs)], outputs

    def _solve(self, X: np.ndarray, targets: np.ndarray) -> Self:
        self.sigma2_ = X.shape[1] if self.sigma2 is None else self.sigma2
        kernels.check_positive(gamma=self.gamma, sigma2=self.sigma2_, degree=self.degree)
        kernels.check_size(len(X), self.max_rows, n_matrices=2)
        self.mean_, self.scale_ = np.zeros(X.shape[1]), np.ones(X.shape[1])
        self._is_binary = None
        if self.standardize == "toolbox":
            self.mean_, self.scale_, self._is_binary = kernels.toolbox_scaling(X)
        elif isinstance(self.standardize, str):
            raise ValueError(f"standardize is True, False or 'toolbox'; got {self.standardize!r}.")
        elif self.standardize:
            self.mean_, self.scale_ = kernels.scaling(X)
        self.rows_ = self._scaled(X)
        if self.kernel == "rbf":
            kernel = kernels.rbf_triangle(self.rows_, self.sigma2_)
        else:
            kernel = self._gram(self.rows_)
        self.dual_coef_, self.intercept_ = solve_lssvm(kernel, targets, self.gamma)
        return self

    def _scaled(self, X: np.ndarray) -> np.ndarray:
        rows = (X - self.mean_) / self.scale_
        if self._is_binary is not None:
            rows[:, self._is_binary] = np.where(rows[:, self._is_binary] == 0, -1, 1)
        return rows

    def _checked(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        check_row_unit(X, self._sizes)
        return X

    def _outputs(self, X: np.ndarray) -> np.ndarray:
        rows = self._scaled(kernels.finite_rows(X))
        batches = np.array_split(rows, 1 + len(rows) // 200)
        return (
            np.vstack([self._gram(batch) @ self.dual_coef_ for batch in batches]) + self.intercept_
        )

    def _gram(self, rows: np.ndarray) -> np.ndarray:
        if self.kernel == "rbf":
            return kernels.rbf(kernels.squared_distances(rows, self.rows_), self.sigma2_)
        if self.kernel == "linear":
            return rows @ self.rows_.T
        if self.kernel == "poly":
            return (rows @ self.rows_.T + self.coef0) ** self.degree
        raise ValueError(f"kernel must be 'rbf', 'linear' or 'poly'; got {self.kernel!r}.")
