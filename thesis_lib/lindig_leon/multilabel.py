"""Combined motor imagery, decoded limb by limb (Lindig-León 2017, section 5.2).

The estimators take band-passed trials, (n_trials, n_channels, n_times), and ``y`` as a 0/1 matrix
with the columns (left hand, right hand) or (left hand, feet, right hand). ``predict`` returns the
same. If some combinations never occur, problems that lack a side are left out.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.validation import check_is_fitted

from thesis_lib.lindig_leon.schemes import Scheme, predict_relabelled

LIMBS = {2: ("left", "right"), 3: ("left", "feet", "right")}
_LEFT, _FEET, _RIGHT = 0, 1, -1


def limb_matrix(names: Iterable[str]) -> np.ndarray:
    """Class names such as "rest" and "left+right" as 0/1 rows; with feet if any name has them."""
    imagined = [set() if name == "rest" else set(str(name).split("+")) for name in names]
    every = set().union(*imagined)
    if unknown := every - set(LIMBS[3]):
        raise ValueError(
            f"{min(unknown)!r} is no limb. Use 'rest', or 'left', 'feet' and 'right' joined by '+'."
        )
    limbs = LIMBS[3 if "feet" in every else 2]
    return np.array([[limb in row for limb in limbs] for row in imagined], dtype=int)


def class_names(Y: np.ndarray) -> np.ndarray:
    """The inverse of :func:`limb_matrix`."""
    limbs = np.array(LIMBS[Y.shape[1]])
    return np.array(["+".join(limbs[row == 1]) or "rest" for row in Y])


class _LimbScheme(Scheme):
    """Each problem asks whether one limb is imagined, perhaps given the state of others."""

    def _encode(self, y: Any, n_trials: int) -> tuple[np.ndarray, np.ndarray]:
        y = np.asarray(y)
        if y.ndim != 2 or y.shape[1] not in LIMBS:
            raise ValueError(
                "y must be a 0/1 matrix with the columns (left hand, right hand) or (left hand, "
                f"feet, right hand); got the shape {y.shape}. "
                "thesis_lib.limb_matrix makes it from class names."
            )
        if not np.isin(y, (0, 1)).all():
            raise ValueError("y must hold only 0 and 1, where 1 means that the limb is imagined.")
        return super()._encode(y, n_trials)

    def _decide(self, answers: np.ndarray, problems: np.ndarray) -> np.ndarray:
        """Ask in order each problem that splits all the classes still possible."""
        possible = np.ones((len(answers), problems.shape[1]), dtype=bool)
        for answer, sides in zip(answers.T, problems, strict=True):
            left_over = possible & (sides == np.where(answer > 0, 1, -1)[:, None])
            applies = left_over.any(axis=1) & ~possible[:, sides == 0].any(axis=1)
            possible[applies] = left_over[applies]
        return possible.argmax(axis=1)


def _limb_problems(classes: np.ndarray, questions: Iterable[tuple[int, list[int]]]) -> np.ndarray:
    """For each (limb, given limbs), a problem for each state of the given limbs."""
    problems: list[list[int]] = []
    for limb, given in questions:
        states = (classes[:, given] == 1) @ (2 ** np.arange(len(given)))
        for state in np.unique(states):
            sides = np.where(classes[:, limb] == 1, 1, -1) * (states == state)
            is_new = sides.tolist() not in problems and (-sides).tolist() not in problems
            if is_new and sides.min() < 0 < sides.max():
                problems.append(sides.tolist())
    return np.array(problems)


def _feet_given_hands(classes: np.ndarray) -> list[tuple[int, list[int]]]:
    return [(_FEET, [_LEFT, _RIGHT])] if classes.shape[1] == 3 else []


class OneStepMultilabel(_LimbScheme):
    """OsM: filters for each limb, imagined or not, and one classifier on all their features.

    With CSP, three limbs give 3 filter sets and 12 features. Covariance matrices cannot be laid
    side by side, so with those as features each limb has its own classifier (section C.8.5).

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed, and a 0/1
    column for each limb (Lindig-León 2017, section 5.2).

    Parameters
    ----------
    features : transformer or "passthrough", optional
        Fitted to each problem's covariances. By default CSP with two pairs of filters.
    classifier : classifier, optional
        By default LDA.
    covariances : transformer or "precomputed", optional
        Makes each trial's covariance. With "precomputed", ``X`` holds the matrices.

    Examples
    --------
    >>> from thesis_lib import OneStepMultilabel, limb_matrix, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), classes=["rest", "left", "right"])
    >>> model = OneStepMultilabel().fit(trials.X[:-5], limb_matrix(trials.y[:-5]))
    >>> model.predict(trials.X[-5:]).shape
    (5, 2)
    """

    def _problems(self, classes: np.ndarray) -> np.ndarray:
        return _limb_problems(classes, [(limb, []) for limb in range(classes.shape[1])])

    def _in_one_step(self, parts: Sequence[np.ndarray]) -> bool:
        return parts[0].ndim == 2

    def _predict_relabelled(
        self, X: Any, labelings: np.ndarray, X_test: Any, groups: Any
    ) -> tuple[np.ndarray, np.ndarray]:
        """The short cut of ``cross_validate``. A scheme has no decision values."""
        predicted = predict_relabelled(self, X, labelings, X_test)
        return predicted, np.full((*predicted.shape[:2], 1), np.nan)


class OneStepHierarchicalMultilabel(OneStepMultilabel):
    """OsHM: as OsM, but with filters for the feet under each state of the two hands.

    With CSP, three limbs give 6 filter sets and 24 features. Without feet it is OsM.
    The parameters are those of :class:`OneStepMultilabel`.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed, and a 0/1
    column for each limb (Lindig-León 2017, section 5.2).

    Examples
    --------
    >>> from thesis_lib import OneStepHierarchicalMultilabel, limb_matrix, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), classes=["rest", "left", "right"])
    >>> model = OneStepHierarchicalMultilabel().fit(trials.X[:-5], limb_matrix(trials.y[:-5]))
    >>> model.predict(trials.X[-5:]).shape
    (5, 2)
    """

    def _problems(self, classes: np.ndarray) -> np.ndarray:
        return _limb_problems(classes, [(_LEFT, []), (_RIGHT, []), *_feet_given_hands(classes)])


class HierarchicalMultilabel(_LimbScheme):
    """HM: a tree that decides one hand, then the other, then the feet.

    Each node has its own filters and classifier: 3 for two limbs, and 7 for three.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed, and a 0/1
    column for each limb (Lindig-León 2017, section 5.2).

    Parameters
    ----------
    features, classifier, covariances
        As for :class:`OneStepMultilabel`.
    first : "left" or "right"
        The hand at the root.

    Examples
    --------
    >>> from thesis_lib import HierarchicalMultilabel, limb_matrix, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), classes=["rest", "left", "right"])
    >>> model = HierarchicalMultilabel().fit(trials.X[:-5], limb_matrix(trials.y[:-5]))
    >>> model.predict(trials.X[-5:]).shape
    (5, 2)
    """

    def __init__(
        self,
        features: Any = None,
        classifier: Any = None,
        covariances: Any = None,
        first: Literal["left", "right"] = "left",
    ) -> None:
        super().__init__(features, classifier, covariances)
        self.first = first

    def _problems(self, classes: np.ndarray) -> np.ndarray:
        if self.first not in ("left", "right"):
            raise ValueError(f"first is 'left' or 'right'; got {self.first!r}.")
        root, other = (_LEFT, _RIGHT) if self.first == "left" else (_RIGHT, _LEFT)
        return _limb_problems(classes, [(root, []), (other, [root]), *_feet_given_hands(classes)])


class ByLimbNames(ClassifierMixin, BaseEstimator):
    """Lets a multilabel ``scheme`` take and give names such as "Rest" and "left+right"."""

    def __init__(self, scheme: Any) -> None:
        self.scheme = scheme

    def fit(self, X: Any, y: Any) -> Self:
        """Fit a copy of the scheme to the limbs that ``y`` names."""
        self.classes_, codes = np.unique(np.asarray(y, dtype=str), return_inverse=True)
        self.limbs_ = limb_matrix(np.char.lower(self.classes_))
        self.scheme_ = clone(self.scheme).fit(X, self.limbs_[codes])
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Each trial's class name."""
        check_is_fitted(self)
        matches = (self.scheme_.predict(X)[:, None] == self.limbs_).all(axis=-1)
        return self.classes_[matches.argmax(axis=1)]
