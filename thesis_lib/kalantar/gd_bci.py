"""GD-BCI: reduction on a graph of electrodes (Kalantar 2018, section 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
from pyriemann.geometry.base import invsqrtm, logm
from pyriemann.geometry.tangentspace import upper
from sklearn.base import ClassifierMixin
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.inputs import ReadsTrials, axes_checked
from thesis_lib.kalantar.graphs import feature_basis, fourier_basis, graph_weights
from thesis_lib.kalantar.low_rank import (
    explained_variance,
    prd_curve,
    rank_for_prd,
    sample_covariances,
)
from thesis_lib.kalantar.scalp_regions import positions_of
from thesis_lib.kalantar.two_class import as_signs, best_first, check_channels, validated_decisions


@dataclass(frozen=True, eq=False)
class GraphReduction:
    """From a trial's covariance to a few features. It is learnt without labels.

    Attributes
    ----------
    basis : ndarray, shape (n_channels, n_channels)
        The graph's eigenvectors, of which the first ``rank`` are used.
    mean : ndarray, shape (n_channels, n_channels)
        The training trials' arithmetic mean covariance (equation 18).
    selection : ndarray, shape (rank * (rank + 1) / 2, n_features)
        The eigenvectors of the graph of tangent-space features.
    """

    basis: np.ndarray
    mean: np.ndarray
    rank: int
    selection: np.ndarray

    @classmethod
    def learn(
        cls, covariances: np.ndarray, basis: np.ndarray, rank: int, n_features: int = 10
    ) -> tuple[Self, np.ndarray]:
        """The reduction for these training trials, and their features."""
        mean = covariances.mean(axis=0)
        vectors = upper(_log_map(covariances, mean, basis[:, :rank]))
        selection = feature_basis(vectors, n_features)
        return cls(basis, mean, rank, selection), vectors @ selection

    def features(self, covariances: np.ndarray, rank: int | None = None) -> np.ndarray:
        """The features of new trials, shape (n_trials, n_features).

        The thesis gives the test trials a ``rank`` of their own. Their tangent matrices are then
        cut, or padded with zeros, to the training size.
        """
        logs = _log_map(covariances, self.mean, self.basis[:, : rank or self.rank])
        lacking = (0, max(0, self.rank - logs.shape[-1]))
        logs = np.pad(logs, [(0, 0), lacking, lacking])[:, : self.rank, : self.rank]
        return upper(logs) @ self.selection


def _log_map(covariances: np.ndarray, mean: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Equations 17 and 19. A trace of ridge keeps the logarithm finite without full rank."""
    ridge = 1e-9 * np.diag(mean).mean() * np.eye(basis.shape[1])
    whitening = invsqrtm(basis.T @ mean @ basis + ridge)
    filters = basis @ whitening
    return logm(filters.T @ covariances @ filters + whitening @ ridge @ whitening)


class GDBCI(ClassifierMixin, ReadsTrials):
    """Graph projection, tangent space, graph-based feature selection and a linear SVM.

    It takes band-passed trials of two classes, shape (n_trials, n_channels, n_times). Each of
    ``sigma_d``, ``sigma_rho``, ``rank`` and ``prd`` is one value or several. Among several, ``fit``
    chooses by the five-fold accuracy of a linear discriminant on the training trials.

    Each trial's covariance is projected on the smoothest eigenvectors of a graph of the electrodes,
    and mapped to the tangent space. A second graph then picks the features for the SVM (Kalantar
    2018, section 3.2).

    Parameters
    ----------
    positions : ndarray, shape (n_channels, 3), optional
        In metres, as from ``electrode_positions(ch_names)``. Epochs bring their own.
    sigma_d, sigma_rho : float or list of float
        How fast an edge fades with distance, and with lack of correlation. ``sigma_rho=np.inf``
        gives the physical graph.
    rank : int or list of int
        Fixed numbers of eigenvectors to keep.
    prd : float or list of float
        Further ranks: those at which the training trials' PRD falls to these percentages.
    n_features : int
        How many features reach the SVM.

    Attributes
    ----------
    best_params_ : dict
        The chosen ``sigma_d``, ``sigma_rho`` and ``rank``.
    reduction_ : GraphReduction
    svm_ : sklearn.svm.SVC

    Examples
    --------
    >>> from thesis_lib import GDBCI, electrode_positions, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), runs=[1])
    >>> model = GDBCI(electrode_positions(trials.ch_names)).fit(trials.X[:-5], trials.y[:-5])
    >>> model.predict(trials.X[-5:]).shape
    (5,)
    """

    def __init__(
        self,
        positions: Any = None,
        sigma_d: float | Sequence[float] = (0.02, 0.06),
        sigma_rho: float | Sequence[float] = (0.1, 0.5),
        rank: int | Sequence[int] = (),
        prd: float | Sequence[float] = (2.0, 10.0),
        n_features: int = 10,
    ) -> None:
        self.positions = positions
        self.sigma_d = sigma_d
        self.sigma_rho = sigma_rho
        self.rank = rank
        self.prd = prd
        self.n_features = n_features

    def fit(self, X: Any, y: Any) -> Self:
        """Choose the graph and the rank, and train the SVM."""
        settings, reductions, features, best = self._search(X, np.asarray(y)[None])
        self.best_params_, self.reduction_ = settings[best[0]], reductions[best[0]]
        self.svm_ = SVC(kernel="linear").fit(features[best[0]], y)
        self.classes_ = self.svm_.classes_
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """Each trial's score in favour of ``classes_[1]``."""
        check_is_fitted(self)
        covariances = _covariances(self._new_input(X))
        check_channels(covariances, len(self.reduction_.mean))
        return self.svm_.decision_function(self.reduction_.features(covariances))

    def predict(self, X: Any) -> np.ndarray:
        """Each trial's class."""
        is_second = self.decision_function(X) > 0
        return self.classes_[is_second.astype(int)]

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        _, reductions, features, best = self._search(X, labelings)
        covariances = _covariances(self._new_input(X_test))
        tested = {index: reductions[index].features(covariances) for index in set(best)}
        decisions = np.array(
            [
                SVC(kernel="linear").fit(features[index], y).decision_function(tested[index])
                for index, y in zip(best, labelings, strict=True)
            ]
        )
        return np.unique(labelings)[(decisions > 0).astype(int)], decisions[..., None]

    def _search(self, X: Any, labelings: np.ndarray) -> tuple[Any, Any, Any, np.ndarray]:
        """Every setting with its reduction and features, and each labelling's best one."""
        covariances = _covariances(self._fit_input(X))
        signs = as_signs(labelings, len(covariances))
        positions = positions_of(self.positions, self._fitted)
        if self.n_features < 1:
            raise ValueError(f"n_features must be 1 or more; got {self.n_features}.")
        ranks, mean = self._ranks(covariances), covariances.mean(axis=0)
        settings, learnt = [], []
        for sigma_d, sigma_rho in product(_several(self.sigma_d), _several(self.sigma_rho)):
            basis = fourier_basis(graph_weights(positions, mean, sigma_d, sigma_rho))
            for rank in ranks:
                settings.append({"sigma_d": sigma_d, "sigma_rho": sigma_rho, "rank": rank})
                learnt.append(GraphReduction.learn(covariances, basis, rank, self.n_features))
        if not settings:
            raise ValueError("Give a sigma_d, a sigma_rho, and a rank or a prd.")
        reductions, features = zip(*learnt, strict=True)
        decisions = np.array([validated_decisions(part, signs) for part in features])
        return settings, reductions, features, best_first(decisions, signs)[0][0]

    def _ranks(self, covariances: np.ndarray) -> list[int]:
        ranks, n_channels = _several(self.rank), covariances.shape[1]
        if not all(isinstance(rank, int) and 1 <= rank <= n_channels for rank in ranks):
            raise ValueError(
                f"A rank is a whole number from 1 to the {n_channels} channels; got {self.rank}."
            )
        curve = prd_curve(explained_variance(covariances))
        return sorted({*ranks, *(rank_for_prd(curve, prd) for prd in _several(self.prd))})


def _covariances(checked: np.ndarray) -> np.ndarray:
    with axes_checked():
        return sample_covariances(checked)


def _several(values: Any) -> list[Any]:
    return np.atleast_1d(values).tolist()
