"""Classifiers in which nearby training rows vote (Zahmeeth 2009, section 5.4).

Who votes does not depend on the labels. So the votes are a matrix of weights, (..., n_test,
n_train), and counting them for any number of labellings is one matrix product.
"""

from abc import ABC, abstractmethod
from numbers import Integral
from typing import Any, Self

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.preprocessing import normalize
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from thesis_lib.errors import DataError
from thesis_lib.zahmeeth.workbench_methods import METRICS, RULES


def distances(X: np.ndarray, X_train: np.ndarray, metric: str = "euclidean") -> np.ndarray:
    """Shape (n_rows, n_train). A row with no direction is at cosine distance 1 from all."""
    found = cdist(X, X_train, metric)
    found[np.isnan(found)] = 1.0
    return found


def ranks_of(values: np.ndarray) -> np.ndarray:
    """Each value's place along the last axis, from 0; the earlier of equal values comes first."""
    ranks = np.empty(values.shape, dtype=np.intp)
    order = np.argsort(values, axis=-1, kind="stable")
    np.put_along_axis(ranks, order, np.arange(values.shape[-1]), axis=-1)
    return ranks


def knn_weights(ranks: np.ndarray, k: int, rule: str, seed: int = 0) -> np.ndarray:
    """The votes of the ``k`` nearest training rows."""
    voting = ranks < k
    if rule == "random":
        # Lots are drawn for the training rows, so a test row's class depends on no other test row.
        lots = np.random.default_rng(seed).random(ranks.shape[-1])
        ranks = ranks_of(np.where(voting, lots, np.inf))
    return _weights(voting, ranks)


def sphere_weights(distance: np.ndarray, ranks: np.ndarray, radius: float) -> np.ndarray:
    """The votes of the training rows within ``radius``, or else of the nearest one."""
    return _weights((distance <= radius) | (ranks == 0), ranks)


def _weights(voting: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    # The extras halve from rank to rank, so each outweighs all that follow, and they are tiny.
    # So they only decide ties, for the class of the voter that ranks first.
    return voting * (1 + 2**-10 * 0.5 ** np.arange(ranks.shape[-1]))[ranks]


class _Voting(ClassifierMixin, BaseEstimator, ABC):
    def fit(self, X: Any, y: Any) -> Self:
        """Keep the training rows, shape (n_rows, n_features)."""
        X, y = validate_data(self, X, y, dtype=float, copy=True)
        check_classification_targets(y)
        self.check_settings(len(X))
        self.classes_, self.codes_ = np.unique(y, return_inverse=True)
        self.X_train_ = X
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The class with the most votes."""
        return self._winners(self._votes(X))

    def predict_proba(self, X: Any) -> np.ndarray:
        """Each class's share of the votes. A tie leans slightly to the class that wins it."""
        votes = self._votes(X)
        return votes / votes.sum(axis=1, keepdims=True)

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any
    ) -> tuple[np.ndarray, np.ndarray]:
        """Every labelling from one set of weights; see ``cross_validate``."""
        weights = self.fit(X, labelings[0])._weights(self._checked(X_test))
        shares = self.predict_proba(X_test)
        predicted = []
        for labels in labelings:
            self.classes_, codes = np.unique(labels, return_inverse=True)
            predicted.append(self._winners(weights @ np.eye(len(self.classes_))[codes]))
        return np.array(predicted), (shares[:, 1:] - 0.5 if shares.shape[1] == 2 else shares)[None]

    def _winners(self, votes: np.ndarray) -> np.ndarray:
        return self.classes_[votes.argmax(axis=1)]

    def _votes(self, X: Any) -> np.ndarray:
        return self._weights(self._checked(X)) @ np.eye(len(self.classes_))[self.codes_]

    def _checked(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return validate_data(self, X, dtype=float, reset=False)

    @abstractmethod
    def check_settings(self, n_rows: int) -> None:
        """Refuse settings that cannot work with this many training rows."""

    @abstractmethod
    def _weights(self, X: np.ndarray) -> np.ndarray: ...


class KNearest(_Voting):
    """k nearest neighbours, with the rules for ties that scikit-learn's lacks.

    Parameters
    ----------
    k : int
    metric : "euclidean", "cityblock", "cosine" or "correlation"
    rule : "nearest", "random" or "consensus"
        A tie goes to the class of the nearest voter, or of one drawn by ``seed``. "consensus"
        names a class only if all voters agree. Otherwise it predicts a label that is no class:
        "" among names, and one less than the smallest among numbers.
    """

    def __init__(
        self, k: int = 5, metric: str = "euclidean", rule: str = "nearest", seed: int = 0
    ) -> None:
        self.k = k
        self.metric = metric
        self.rule = rule
        self.seed = seed

    def _winners(self, votes: np.ndarray) -> np.ndarray:
        if self.rule != "consensus":
            return super()._winners(votes)
        no_class = "" if isinstance(self.classes_[0], str) else int(self.classes_[0]) - 1
        labels = np.array([*self.classes_.tolist(), no_class])
        return labels[np.where(votes.max(axis=1) >= self.k, votes.argmax(axis=1), -1)]

    def check_settings(self, n_rows: int) -> None:
        if not isinstance(self.k, Integral) or not 1 <= self.k <= n_rows:
            raise DataError(f"k must be a whole number from 1 to n_samples={n_rows}: {self.k!r}.")
        for name, value, known in (("metric", self.metric, METRICS), ("rule", self.rule, RULES)):
            if value not in known:
                raise ValueError(f"There is no {name} {value!r}. Choose from {', '.join(known)}.")

    def _weights(self, X: np.ndarray) -> np.ndarray:
        ranks = ranks_of(distances(X, self.X_train_, self.metric))
        return knn_weights(ranks, self.k, self.rule, self.seed)


class CriticalDistance(_Voting):
    """The majority among the training rows within a Euclidean ``radius`` of the test row.

    A tie, or an empty sphere, goes to the nearest training row.

    It takes rows of features, shape (n_rows, n_features). See Zahmeeth (2009), section 5.4.

    Parameters
    ----------
    radius : float
    unit_length : bool
        Scale each row to length 1 first. Band powers then lie at most √2 apart in any unit, and
        a radius of 0.2 is an angle of 11.5°.

    Examples
    --------
    >>> from thesis_lib.zahmeeth import CriticalDistance
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = CriticalDistance(1.5, unit_length=False).fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def __init__(self, radius: float = 0.2, unit_length: bool = True) -> None:
        self.radius = radius
        self.unit_length = unit_length

    def n_inside(self, X: Any) -> np.ndarray:
        """How many training rows lie in each row's sphere."""
        return np.sum(self._distances(self._checked(X)) <= self.radius, axis=1)

    def check_settings(self, n_rows: int) -> None:
        if not self.radius > 0:
            raise ValueError(f"The radius must be above 0; got {self.radius!r}.")

    def _distances(self, X: np.ndarray) -> np.ndarray:
        rows = (X, self.X_train_)
        return distances(*(map(normalize, rows) if self.unit_length else rows))

    def _weights(self, X: np.ndarray) -> np.ndarray:
        distance = self._distances(X)
        return sphere_weights(distance, ranks_of(distance), self.radius)
