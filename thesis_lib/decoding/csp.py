"""Common spatial patterns, real and analytic (Lindig-León 2017, sections 4.1.3 and 4.2)."""

from copy import copy
from typing import Any, Literal, Self

import numpy as np
from scipy.linalg import eigh
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.covariance import (
    NEGLIGIBLE,
    TINY,
    as_rows,
    check_covariances,
    full_rank,
    has_full_rank,
    normalised_means,
    signal_subspace,
)


def csp_filters(C: np.ndarray, sides: np.ndarray, n_pairs: int) -> tuple[np.ndarray, np.ndarray]:
    """Solve Σ₊ w = λ (Σ₊ + Σ₋) w for many two-class problems on the same trials.

    Parameters
    ----------
    C : ndarray, shape (n_trials, n_bands, n_channels, n_channels)
    sides : ndarray, shape (n_problems, n_trials)
        +1 or -1 for the two classes of each problem, and 0 for trials that it leaves out.

    Returns
    -------
    filters, patterns : ndarray, shape (n_problems, n_bands, n_filters, n_channels)
        By rising λ, so the first filter passes least of the +1 class and is paired with the
        last. There are ``2 * n_pairs``, or as many pairs as the rank allows.
    """
    if not isinstance(n_pairs, int | np.integer) or n_pairs < 1:
        raise ValueError(f"n_pairs must be a whole number from 1; got {n_pairs!r}.")
    means = normalised_means(C, np.concatenate([sides > 0, sides < 0]))
    basis = None if has_full_rank(means) else signal_subspace(means)
    rank = C.shape[-1] if basis is None else basis.shape[1]
    if rank < 2:
        raise ValueError("CSP needs two independent channels or more; these have rank 1.")
    n_pairs = min(n_pairs, rank // 2)
    kept = np.r_[:n_pairs, -n_pairs:0]
    positive, negative = np.split(full_rank(means, basis), 2)
    both = positive + negative
    vectors = np.empty((*both.shape[:-1], len(kept)), dtype=C.dtype)
    for index in np.ndindex(both.shape[:2]):
        solved = eigh(positive[index], both[index], driver="gvd", check_finite=False)
        vectors[index] = solved[1][:, kept]
    filters, patterns = vectors, both @ vectors
    if basis is not None:
        filters, patterns = basis @ filters, basis @ patterns
    return turn_peaks_up(filters.mT, patterns.mT)


def turn_peaks_up(filters: np.ndarray, patterns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fix the arbitrary sign, or phase, so that each pattern's largest entry is positive."""
    peaks = np.take_along_axis(patterns, np.abs(patterns).argmax(axis=-1, keepdims=True), -1)
    turn = np.sign(peaks).conj()
    return filters * turn, patterns * turn


def log_shares(C: np.ndarray, filters: np.ndarray) -> np.ndarray:
    """The logarithm of each filter's share of its set's variance (equation 4.15).

    From ``C`` (n_trials, n_bands, n, n) and ``filters`` (n_sets, n_bands, n_filters, n) to
    (n_sets, n_trials, n_bands, n_filters).
    """
    n_sets, n_bands, n_filters, n_channels = filters.shape
    by_band = filters.swapaxes(0, 1).reshape(n_bands, -1, n_channels)
    # wᴴ C w is the inner product of C with w wᴴ: one matrix product serves all trials and filters.
    outer = by_band[..., :, None] * by_band[..., None, :].conj()
    variances = as_rows(C).swapaxes(0, 1) @ as_rows(outer).mT
    variances = variances.reshape(n_bands, len(C), n_sets, n_filters).transpose(2, 1, 0, 3)
    variances = np.maximum(variances, TINY)
    return np.log(np.maximum(variances / variances.sum(axis=-1, keepdims=True), NEGLIGIBLE))


def two_sides(y: Any, n_trials: int) -> np.ndarray:
    """Two-class labels as one problem, shape (1, n_trials): +1 for the class that sorts last."""
    classes, codes = np.unique(y, return_inverse=True)
    if np.shape(y) != (n_trials,) or len(classes) != 2:
        raise ValueError(
            f"CSP needs one label for each of the {n_trials} trials, and two classes; got the "
            f"shape {np.shape(y)} and {len(classes)}. For more, use JointCSP or a scheme."
        )
    return 2 * codes[None] - 1


def check_like(C: Any, filters: np.ndarray, *, banded: bool = False) -> np.ndarray:
    """Checked covariances of the kind that ``filters`` were fitted on."""
    C = check_covariances(C, banded=banded, n_channels=filters.shape[-1])
    if C.dtype != filters.dtype or C.shape[1:-2] != filters.shape[:-2]:
        raise ValueError("Make the covariances with the `analytic` and `bands` used for fitting.")
    return C


class CSP(TransformerMixin, BaseEstimator):
    """Common spatial patterns of two classes, from covariances of any rank.

    On Hermitian covariances this is analytic CSP. Its filters are complex, its features real.

    The filters w solve Σ₊ w = λ (Σ₊ + Σ₋) w for the two classes' mean covariances (Lindig-León
    2017, section 4.1.3). It takes matrices of shape (n_trials, n_channels, n_channels).

    Parameters
    ----------
    n_pairs : int
        Filters kept from each end of the spectrum.
    output : "log_shares" or "covariances"
        The features of equation 4.15, or the filtered signals' covariances for :class:`MDRM`.

    Attributes
    ----------
    filters_, patterns_ : ndarray, shape (2 * n_pairs, n_channels)
        The first is the source that weakens most in the class that sorts last.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.decoding import CSP, TrialCovariances
    >>> trials = np.random.default_rng(0).normal(size=(20, 6, 320))
    >>> C, y = TrialCovariances().transform(trials), [0, 1] * 10
    >>> CSP(n_pairs=2).fit(C, y).transform(C).shape
    (20, 4)
    """

    filters_: np.ndarray
    patterns_: np.ndarray

    def __init__(
        self, n_pairs: int = 2, output: Literal["log_shares", "covariances"] = "log_shares"
    ) -> None:
        self.n_pairs = n_pairs
        self.output = output

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to covariances of shape (n_trials, n_channels, n_channels)."""
        (fitted,), _ = self._fit_problems(X, two_sides(y, len(X)))
        self.filters_, self.patterns_ = fitted.filters_, fitted.patterns_
        return self

    def transform(self, X: Any) -> np.ndarray:
        """To (n_trials, n_filters), or to (n_trials, n_filters, n_filters)."""
        check_is_fitted(self, "filters_")
        return self._transform_problems([self], X)[0]

    def _fit_problems(self, X: Any, sides: np.ndarray) -> tuple[list[Self], np.ndarray]:
        """A fitted copy for each problem, and its features of every trial."""
        if self.output not in ("log_shares", "covariances"):
            raise ValueError(f"output is 'log_shares' or 'covariances'; got {self.output!r}.")
        filters, patterns = csp_filters(check_covariances(X)[:, None], sides, self.n_pairs)
        fitted = [copy(self) for _ in sides]
        for index, one in enumerate(fitted):
            one.filters_, one.patterns_ = filters[index, 0], patterns[index, 0]
        return fitted, self._transform_problems(fitted, X)

    def _transform_problems(self, fitted: list[Self], X: Any) -> np.ndarray:
        filters = np.array([one.filters_ for one in fitted])[:, None]
        C = check_like(X, fitted[0].filters_)
        if self.output == "covariances":
            return filters.conj() @ C @ filters.mT
        return log_shares(C[:, None], filters)[:, :, 0]
