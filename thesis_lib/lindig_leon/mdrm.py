"""Minimum distance to the Riemannian mean (Lindig-León 2017, section 4.6.2)."""

from typing import Any, Self

import numpy as np
from pyriemann.geometry.mean import mean_riemann
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.covariance import (
    NEGLIGIBLE,
    TINY,
    check_covariances,
    full_rank,
    signal_subspace,
    total_power,
)
from thesis_lib.decoding.inputs import warn_of_other_unit

# A trial with a direction weaker than the first share of its power gets the second added.
_SINGULAR, _SHRINKAGE = 1e-7, 1e-3


class MDRM(ClassifierMixin, BaseEstimator):
    """pyRiemann's ``MDM`` for covariances of any rank, such as those after an average reference.

    It works within the training trials' signal subspace. The Riemannian distance does not depend
    on the basis, so on full-rank data that changes nothing. A trial that is singular even there,
    such as one with fewer samples than channels, is shrunk a little. A flat one joins no mean.

    A trial goes to the class whose mean M has the least ‖log(M⁻¹C)‖ (Lindig-León 2017, section
    4.6.2). It takes matrices C of shape (n_trials, n_channels, n_channels).

    Parameters
    ----------
    tol : float
        Each class mean is refined until its step is shorter than this Riemannian distance.
        Trials typically lie some units from their mean.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.decoding import TrialCovariances
    >>> from thesis_lib.lindig_leon import MDRM
    >>> trials = np.random.default_rng(0).normal(size=(20, 6, 320))
    >>> C, y = TrialCovariances().transform(trials), [0, 1] * 10
    >>> MDRM().fit(C, y).predict(C).shape
    (20,)
    """

    def __init__(self, tol: float = 0.03) -> None:
        self.tol = tol

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to covariances of shape (n_trials, n_channels, n_channels)."""
        C, y = check_covariances(X), np.asarray(y)
        if y.shape != (len(C),):
            raise ValueError(f"MDRM needs one label for each of {len(C)} trials; got {y.shape}.")
        self.classes_, self.basis_ = np.unique(y), signal_subspace(C)
        alive = total_power(C) > NEGLIGIBLE * np.median(total_power(C))
        if len(np.unique(y[alive])) < len(self.classes_):
            raise ValueError("Every trial of one class is flat. Check the recording.")
        C, y = self._invertible(C[alive]), y[alive]
        self.means_ = np.array([mean_riemann(C[y == name], tol=self.tol) for name in self.classes_])
        return self

    def transform(self, X: Any) -> np.ndarray:
        """The distance to each class mean (equation 4.64), shape (n_trials, n_classes)."""
        check_is_fitted(self, "means_")
        C = self._invertible(check_covariances(X, n_channels=len(self.basis_)))
        if (power := np.median(total_power(C))) > 10 * TINY:  # a flat trial has no unit
            warn_of_other_unit(np.sqrt(power / total_power(self.means_).mean()), "signals")
        whiteners = np.linalg.inv(np.linalg.cholesky(self.means_))
        ratios = np.linalg.eigvalsh(whiteners @ C[:, None] @ whiteners.conj().mT)
        return np.linalg.norm(np.log(ratios), axis=-1)

    def decision_function(self, X: Any) -> np.ndarray:
        """Minus the distances; for two classes, how much nearer the second mean is."""
        distances = self.transform(X)
        return distances[:, 0] - distances[:, 1] if len(self.classes_) == 2 else -distances

    def predict_proba(self, X: Any) -> np.ndarray:
        """The softmax of minus the squared distances, as in pyRiemann. It is not calibrated."""
        return softmax(-(self.transform(X) ** 2), axis=1)

    def predict(self, X: Any) -> np.ndarray:
        """The class of the nearest mean."""
        nearest = self.transform(X).argmin(axis=1)
        return self.classes_[nearest]

    def _invertible(self, C: np.ndarray) -> np.ndarray:
        C = full_rank(C, self.basis_)
        power, rank = total_power(C), C.shape[-1]
        weakest = np.abs(np.einsum("nii->ni", np.linalg.cholesky(C))).min(axis=1) ** 2
        ridge = np.where(weakest < _SINGULAR * power, _SHRINKAGE * power / rank, 0)
        return C + ridge[:, None, None] * np.eye(rank)
