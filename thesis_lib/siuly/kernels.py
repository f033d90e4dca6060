"""Kernels and feature scaling with the conventions of the LS-SVMlab 1.5 toolbox."""

from numbers import Real

import numpy as np

MAX_ROWS = 15_000
# Smaller kernel values change no sum, and their subnormal products slow LAPACK many times over.
_SMALLEST_EXPONENT = -70.0
_ROWS_AT_ONCE = 64  # a block of this height stays in the processor's cache


def scaling(X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each feature's mean and standard deviation (n − 1); 1 for a feature that is constant."""
    mean, spread = X.mean(axis=0), X.std(axis=0, ddof=1)
    return mean, np.where(spread > 1e-12 * np.abs(mean), spread, 1.0)


def toolbox_scaling(X: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each feature's centre and scale as LS-SVMlab chooses them, and which features are binary.

    The toolbox takes a feature with fewer than √n distinct values for a category, and leaves it
    as it is. One with exactly two is binary, and its centre is the lower value.
    """
    n_distinct = 1 + np.count_nonzero(np.diff(np.sort(X, axis=0), axis=0), axis=0)
    is_binary = n_distinct == 2
    is_continuous = ~is_binary & (n_distinct >= np.sqrt(len(X)))
    mean, spread = scaling(X)
    centre = np.select([is_binary, is_continuous], [X.min(axis=0), mean], 0.0)
    return centre, np.where(is_continuous, spread, 1.0), is_binary


def squared_distances(A: np.ndarray, B: np.ndarray) -> np.ndarray:
    """‖a − b‖² for every pair of rows, shape (n_a, n_b)."""
    left, right = _distance_factors(A, B)
    return left @ right.T


def _distance_factors(A: np.ndarray, B: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """‖a‖² + ‖b‖² − 2a·b as one matrix product, which passes over the large result only once."""
    left = np.column_stack([A, np.vecdot(A, A), np.ones(len(A))])
    return left, np.column_stack([-2 * B, np.ones(len(B)), np.vecdot(B, B)])


def rbf(distances: np.ndarray, sigma2: float) -> np.ndarray:
    """exp(−d²/σ²) of squared distances. There is no factor 2 in the toolbox's kernel."""
    kernel = distances * (-1 / sigma2)
    np.clip(kernel, _SMALLEST_EXPONENT, 0, out=kernel)
    return np.exp(kernel, out=kernel)


def rbf_triangle(rows: np.ndarray, sigma2: float) -> np.ndarray:
    """The upper triangle of the rows' kernel, which is all that a factorisation reads."""
    left, right = _distance_factors(rows, rows)
    kernel = np.zeros((len(rows), len(rows)))
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        block = slice(first, first + _ROWS_AT_ONCE)
        kernel[block, first:] = rbf(left[block] @ right[first:].T, sigma2)
    return kernel


def finite_rows(X: np.ndarray) -> np.ndarray:
    """The check for inner loops, where scikit-learn's would cost more than the fit."""
    X = np.asarray(X, dtype=float)
    if X.ndim != 2 or not np.isfinite(X).all():
        raise ValueError(f"Features must be finite and (n_rows, n_features); got {X.shape}.")
    return X


def check_positive(**settings: object) -> None:
    """Refuse any setting that is not a positive, finite number."""
    for name, value in settings.items():
        if not isinstance(value, Real) or not 0 < float(value) < np.inf:
            raise ValueError(f"{name} must be a positive number; got {value!r}.")


def check_size(n_rows: int, max_rows: int, n_matrices: int) -> None:
    """Refuse a problem whose ``n_matrices`` square matrices might not fit in memory."""
    if n_rows > max_rows:
        gigabytes = n_matrices * 8 * n_rows**2 / 1e9
        raise ValueError(
            f"Training on {n_rows:,} rows would need about {gigabytes:.1f} GB, and the limit is "
            f"max_rows={max_rows:,}. Use fewer rows, or raise max_rows if the memory is there."
        )
