"""CSP for many classes by joint diagonalisation (Lindig-León 2017, section 4.5)."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.covariance import (
    check_covariances,
    full_rank,
    normalised_means,
    signal_subspace,
)
from thesis_lib.decoding.csp import check_like, log_shares, turn_peaks_up

# Two sources that vary alike in every class cannot be told apart. Undamped, they never settle.
_DAMPING = 1e-3
_LONGEST_STEP = 0.9


def ffdiag(matrices: np.ndarray, max_iter: int = 200, tol: float = 1e-7) -> np.ndarray:
    """V such that V M Vᵀ is nearly diagonal for each positive definite M, by FFDIAG.

    It starts from the whitening of their mean, and keeps that mean's diagonal at 1.
    """
    power, directions = np.linalg.eigh(matrices.mean(axis=0))
    V = (directions / np.sqrt(power)).T
    for _ in range(max_iter):
        rotated = V @ matrices @ V.T
        diagonals = np.einsum("kii->ki", rotated)
        z = diagonals.T @ diagonals
        y = np.einsum("kj,kij->ij", diagonals, rotated)
        own = (1 + _DAMPING) * np.diag(z)
        step = (z * y.T - own[:, None] * y) / (np.outer(own, own) - z**2)
        np.fill_diagonal(step, 0)
        length = float(np.linalg.norm(step))
        V = V + (_LONGEST_STEP / max(length, _LONGEST_STEP)) * step @ V
        V /= np.sqrt((V @ directions) ** 2 @ power)[:, None]
        if length < tol:
            break
    return V


def filter_information(variances: np.ndarray, priors: np.ndarray) -> np.ndarray:
    """Equation 4.37, in nats, from the class variances (n_classes, n_filters) of each filter."""
    variances = variances / (priors @ variances)
    return -priors @ np.log(variances) / 2 - 3 / 16 * (priors @ (variances**2 - 1)) ** 2


class JointCSP(TransformerMixin, BaseEstimator):
    """The ``n_filters`` most informative filters that diagonalise every class's mean covariance.

    It finds the filters by FFDIAG, and ranks them by their mutual information with the class
    (Lindig-León 2017, section 4.5). It takes matrices of shape (n_trials, n_channels, n_channels).

    Attributes
    ----------
    filters_, patterns_ : ndarray, shape (n_filters, n_channels)
        The most informative first; fewer if the rank is lower.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.decoding import TrialCovariances
    >>> from thesis_lib.lindig_leon import JointCSP
    >>> trials = np.random.default_rng(0).normal(size=(20, 6, 320))
    >>> C, y = TrialCovariances().transform(trials), [0, 1] * 10
    >>> JointCSP(n_filters=4).fit(C, y).transform(C).shape
    (20, 4)
    """

    def __init__(self, n_filters: int = 8) -> None:
        self.n_filters = n_filters

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to real covariances of shape (n_trials, n_channels, n_channels) and class labels."""
        C, classes = check_covariances(X), np.unique(y)
        if np.shape(y) != (len(C),) or len(classes) < 2:
            raise ValueError("JointCSP needs one label for each trial, and two classes or more.")
        if np.iscomplexobj(C) or self.n_filters < 2:
            raise ValueError("JointCSP needs real covariances, and n_filters of 2 or more.")
        members = classes[:, None] == np.asarray(y)
        means = normalised_means(C[:, None], members)[:, 0]
        basis = signal_subspace(means)
        means = full_rank(means, basis)
        V = ffdiag(means)
        variances = np.einsum("kii->ki", V @ means @ V.T)
        information = filter_information(variances, members.mean(axis=1))
        best = np.argsort(-information, kind="stable")[: self.n_filters]
        self.filters_, self.patterns_ = turn_peaks_up(
            V[best] @ basis.T, np.linalg.inv(V).T[best] @ basis.T
        )
        return self

    def transform(self, X: Any) -> np.ndarray:
        """To the features of equation 4.15, shape (n_trials, n_filters)."""
        check_is_fitted(self, "filters_")
        C = check_like(X, self.filters_)
        return log_shares(C[:, None], self.filters_[None, None])[0, :, 0]
