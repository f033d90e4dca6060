"""scikit-learn's SVM on a ready kernel matrix, for searches that fit it very many times.

On a few hundred rows ``SVC`` spends most of its time checking its input. Here libsvm is called
directly. That entry point is private, so it is tried against ``SVC`` first, and ``SVC`` takes
over if they disagree.
"""

import warnings
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import SVC


@dataclass(frozen=True)
class GramSVM:
    """A trained two-class SVM. ``stalled`` says that it was stopped at the iteration cap."""

    coefficients: np.ndarray
    intercept: float
    stalled: bool

    def decide(self, kernel: np.ndarray) -> np.ndarray:
        """Decision values from a kernel of shape (n_rows, n_train); from 0 up they mean True."""
        return kernel @ self.coefficients + self.intercept


def rbf_gram(rows: np.ndarray, train: np.ndarray, gamma: float) -> np.ndarray:
    """``exp(-gamma * |row - train|²)`` of shape (n_rows, n_train), with no checks."""
    exponent = rows @ (2 * gamma * train.T)
    exponent -= gamma * np.einsum("ij,ij->i", rows, rows)[:, None]
    exponent -= gamma * np.einsum("ij,ij->i", train, train)
    return np.exp(exponent, out=exponent)


def fit_gram_svm(
    kernel: np.ndarray,
    y: np.ndarray,
    C: float = 1.0,
    *,
    weights: Any = (1.0, 1.0),
    max_iter: int = -1,
    tol: float = 1e-3,
    shrinking: bool = True,
) -> GramSVM:
    """Train on a kernel of shape (n_train, n_train) and boolean labels; otherwise as ``SVC``.

    ``weights`` multiply ``C`` for the False and the True class.
    """
    if kernel.shape != (len(y), len(y)):
        raise ValueError(f"{len(y)} labels need a square kernel of that size; got {kernel.shape}.")
    if not 0 < np.count_nonzero(y) < len(y):
        raise ValueError("An SVM needs training rows of both classes. Use more trials.")
    if not C > 0:
        raise ValueError(f"C must be above 0; got {C}.")
    fit = _fit_directly if _libsvm() else _fit_with_svc
    return fit(kernel, y, weights, C=C, max_iter=max_iter, tol=tol, shrinking=shrinking)


def fit_gram_svms(
    kernels: np.ndarray, labelings: np.ndarray, max_iter: int = -1
) -> tuple[np.ndarray, np.ndarray]:
    """:func:`fit_gram_svm` for every kernel and labelling, with their checks made only once.

    Returns the coefficients, (n_kernels, n_labelings, n_train), and the intercepts.
    """
    if not (labelings.any(axis=1) & ~labelings.all(axis=1)).all():
        raise ValueError("An SVM needs training rows of both classes. Use more trials.")
    coefficients = np.zeros((len(kernels), *labelings.shape))
    intercepts = np.empty(coefficients.shape[:2])
    if not (libsvm := _libsvm()):
        for i, j in np.ndindex(intercepts.shape):
            svm = fit_gram_svm(kernels[i], labelings[j], max_iter=max_iter)
            coefficients[i, j], intercepts[i, j] = svm.coefficients, svm.intercept
        return coefficients, intercepts
    libsvm.set_verbosity_wrap(0)
    targets, weights = list(labelings.astype(float, order="C")), np.ones(2)
    for i, kernel in enumerate(np.ascontiguousarray(kernels, dtype=float)):
        for j, (y, own) in enumerate(zip(targets, coefficients[i], strict=True)):
            fit = libsvm.fit(kernel, y, 0, "precomputed", class_weight=weights, max_iter=max_iter)
            own.put(fit[0], fit[3])
            intercepts[i, j] = fit[4][0]
    return -coefficients, -intercepts


def _fit_with_svc(kernel: np.ndarray, y: np.ndarray, weights: Any, **options: Any) -> GramSVM:
    model = SVC(kernel="precomputed", class_weight=dict(enumerate(weights)), **options)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        model.fit(kernel, y.astype(int))
    coefficients = np.zeros(len(y))
    coefficients[model.support_] = model.dual_coef_[0]
    return GramSVM(coefficients, model.intercept_[0], bool(model.fit_status_))


def _fit_directly(
    kernel: np.ndarray, y: np.ndarray, weights: Any, libsvm: Any = None, **options: Any
) -> GramSVM:
    libsvm = libsvm or _libsvm()
    libsvm.set_verbosity_wrap(0)
    support, _, _, dual, intercept, _, _, status, _ = libsvm.fit(
        np.ascontiguousarray(kernel, dtype=float),
        y.astype(float),
        kernel="precomputed",
        class_weight=np.array(weights, dtype=float),
        **options,
    )
    coefficients = np.zeros(len(y))
    coefficients[support] = -dual[0]  # libsvm's decision favours the first class
    return GramSVM(coefficients, -intercept[0], bool(status))


@cache
def _libsvm() -> Any:
    """The private module if it gives the answer of ``SVC``, else None."""
    points = np.arange(6.0)[:, None]
    problem = rbf_gram(points, points, 0.3), np.array([0, 0, 1, 0, 1, 0], dtype=bool), (1.0, 2.0)
    options: dict[str, Any] = {"C": 2.0, "max_iter": 100, "tol": 1e-3, "shrinking": True}
    try:
        module = import_module("sklearn.svm._libsvm")
        direct = _fit_directly(*problem, module, **options).decide(problem[0])
    except (ImportError, AttributeError, TypeError, ValueError):
        return None
    expected = _fit_with_svc(*problem, **options).decide(problem[0])
    return module if np.allclose(direct, expected) else None
