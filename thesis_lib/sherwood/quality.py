"""Sherwood's (2011) Q-factor, and the other measures of his sections 2.7 and 4.1.

All are fractions, as in scikit-learn; ``scores.csv`` holds them times 100.
"""

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.metrics import cohen_kappa_score, make_scorer


class Rates(NamedTuple):
    """The measures of a confusion matrix, or of a stack of them.

    The thesis uses the word imbalance in two opposite senses. ``balance`` is that of equation
    109, the smaller of sensitivity and specificity over the larger: 1 is good. ``imbalance`` is
    that of Table 4, one minus the balance: 0 is good.
    """

    accuracy: Any
    balanced_accuracy: Any
    balance: Any
    imbalance: Any
    q: Any


def rates(confusion: ArrayLike, p: float = 1) -> Rates:
    """The :class:`Rates` of counts of shape (..., true class, predicted class).

    Classes without a true row are left out. Where fewer than two remain, the balance is 0.
    """
    if not 0 <= p < np.inf:
        raise ValueError(f"The exponent p must be a finite number from 0; got {p}.")
    counts = np.asarray(confusion, dtype=float)
    if counts.ndim < 2 or counts.shape[-1] != counts.shape[-2]:
        raise ValueError(f"A confusion matrix is square; got the shape {counts.shape}.")
    hits, sizes = np.diagonal(counts, axis1=-2, axis2=-1), counts.sum(axis=-1)
    occurs = sizes > 0
    n_classes = occurs.sum(axis=-1)
    if not n_classes.all():
        raise ValueError("A confusion matrix is empty. Score at least one prediction.")
    recalls = hits / np.where(occurs, sizes, 1)
    worst, best = np.where(occurs, recalls, 1).min(axis=-1), recalls.max(axis=-1)
    ratio = (n_classes > 1) * worst / np.where(best > 0, best, 1)
    accuracy = hits.sum(axis=-1) / sizes.sum(axis=-1)
    return Rates(accuracy, recalls.sum(axis=-1) / n_classes, ratio, 1 - ratio, accuracy * ratio**p)


def q_factor(y_true: ArrayLike, y_pred: ArrayLike, p: float = 1) -> float:
    """Accuracy, discounted by the gap between sensitivity and specificity (equation 112).

    ``Q = accuracy * min(sensitivity / specificity, specificity / sensitivity) ** p``

    A classifier that always gives the same answer scores 0, however common that class is.
    Which class is the positive one does not matter. With more than two classes, which the thesis
    does not treat, the ratio is that of the worst recall to the best.

    Parameters
    ----------
    y_true, y_pred : array-like, shape (n_rows,)
    p : float
        How hard imbalance is punished. At 0 the result is plain accuracy.

    Returns
    -------
    q : float
        From 0 to 1, never NaN. It is 0, with a warning, where ``y_true`` holds one class only.

    Examples
    --------
    >>> q_factor([1, 1, 0, 0], [1, 0, 0, 0])
    0.375
    """
    return float(rates(_confusion(y_true, y_pred), p).q)


def q_scorer(p: float = 1) -> Any:
    """:func:`q_factor` for the ``scoring`` argument of scikit-learn and ``FloatingSelector``."""
    return make_scorer(q_factor, p=p)


def balance(y_true: ArrayLike, y_pred: ArrayLike) -> float:
    """The imbalance ratio of equation 109: 1 at equal sensitivity and specificity."""
    return float(rates(_confusion(y_true, y_pred)).balance)


def imbalance(y_true: ArrayLike, y_pred: ArrayLike) -> float:
    """The imbalance of Table 4, ``1 - balance``: 1 for a degenerate classifier."""
    return 1 - balance(y_true, y_pred)


def kappa(y_true: ArrayLike, y_pred: ArrayLike) -> float:
    """Cohen's kappa (equation 2): 0 at chance agreement, 1 at full agreement."""
    return float(cohen_kappa_score(y_true, y_pred))


def transfer_rate(accuracy: ArrayLike, n_classes: int, seconds: float | None = None) -> Any:
    """Wolpaw's information transfer rate (equation 26), in bits per trial.

    Given the ``seconds`` that a trial takes, it is in bits per minute. ``accuracy`` is a
    fraction. Below chance, where the formula would rise again, the rate is 0.
    """
    right = np.asarray(accuracy, dtype=float)
    if not ((right >= 0) & (right <= 1)).all():
        raise ValueError(f"Give the accuracy as a fraction from 0 to 1; got {right}.")
    if n_classes < 2:
        raise ValueError(f"A transfer rate needs two classes or more; got {n_classes}.")
    if seconds is not None and not seconds > 0:
        raise ValueError(f"A trial takes more than 0 seconds; got {seconds}.")
    nats = np.log(n_classes) + xlogy(right, right) + xlogy(1 - right, (1 - right) / (n_classes - 1))
    bits = np.where(right > 1 / n_classes, np.maximum(nats, 0) / np.log(2), 0.0)
    return bits * (1 if seconds is None else 60 / seconds)


def _confusion(y_true: ArrayLike, y_pred: ArrayLike) -> np.ndarray:
    """Counted here because a search calls this thousands of times."""
    truth, predicted = np.asarray(y_true), np.asarray(y_pred)
    if truth.ndim != 1 or truth.shape != predicted.shape or not truth.size:
        raise ValueError(
            "y_true and y_pred must hold one label for each of the same rows; "
            f"got the shapes {truth.shape} and {predicted.shape}."
        )
    if isinstance(truth[0], str) != isinstance(predicted[0], str):
        raise ValueError("One of y_true and y_pred holds text and the other numbers. Use one kind.")
    labels = np.concatenate([truth, predicted])
    if labels.dtype.kind == "f" and not (labels == np.floor(labels)).all():
        raise ValueError("Labels hold fractions or NaN. Pass predicted classes, not probabilities.")
    classes, codes = np.unique(labels, return_inverse=True)
    if (truth == truth[0]).all():
        message = "y_true holds one class only, so its balance is undefined and counts as 0."
        warnings.warn(message, UndefinedMetricWarning, stacklevel=3)
    cells = codes[: len(truth)] * len(classes) + codes[len(truth) :]
    return np.bincount(cells, minlength=len(classes) ** 2).reshape(len(classes), -1)
