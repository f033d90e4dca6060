"""Folds, each a pair of arrays: the positions of the training rows and of the test rows."""

import warnings
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.model_selection import (
    LeaveOneGroupOut,
    PredefinedSplit,
    StratifiedGroupKFold,
    StratifiedKFold,
)

Folds = list[tuple[np.ndarray, np.ndarray]]


def as_folds(given: Any, X: Any, y: np.ndarray, groups: np.ndarray | None) -> Folds:
    """Checked folds from a number, a splitter, or pairs of positions or of masks."""
    if isinstance(given, Integral):
        given = (StratifiedKFold if groups is None else StratifiedGroupKFold)(given)
        y = np.unique(y, axis=0, return_inverse=True)[1].ravel() if y.ndim == 2 else y
    if hasattr(given, "get_n_splits"):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The groups parameter is ignored")
            given = list(given.split(X, y, groups))
    positions = np.arange(len(y))
    try:
        folds = [(positions[np.asarray(a)], positions[np.asarray(b)]) for a, b in given]
    except (TypeError, ValueError, IndexError) as error:
        raise ValueError(
            "The folds must be a number, a scikit-learn splitter, or pairs of training and test "
            f"positions among the {len(y)} rows ({error}). To hold out each run, give "
            "by_group(runs)."
        ) from None
    if not folds:
        raise ValueError("There are no folds. A generator gives its folds once, so make it anew.")
    for train, test in folds:
        if not (train.ndim == test.ndim == 1 and train.size and test.size):
            raise ValueError("Each fold needs a list of training rows and a list of test rows.")
        if np.intersect1d(train, test).size:
            raise ValueError("A fold has rows in both its training and its test part.")
    return folds


def by_group(groups: np.ndarray) -> Folds:
    """Hold out each run, session or person in turn."""
    if len(np.unique(groups)) < 2:
        raise ValueError("Holding out whole recordings needs two of them or more. Load more runs.")
    return list(LeaveOneGroupOut().split(groups, groups=groups))


def single_split(is_test: np.ndarray) -> Folds:
    """One fold, which tests the marked rows."""
    if is_test.all() or not is_test.any():
        raise ValueError("The split leaves no training rows or no test rows. Use more data.")
    return list(PredefinedSplit(np.where(is_test, 0, -1)).split())


def rank_in_class(y: np.ndarray) -> np.ndarray:
    """Each row's position among the rows of its class, from 0."""
    ranks = np.empty(len(y), dtype=int)
    for name in np.unique(y):
        ranks[y == name] = np.arange(np.sum(y == name))
    return ranks


def contiguous_parts(y: np.ndarray, n_parts: int) -> np.ndarray:
    """Number each row's part, after cutting each class into ``n_parts`` consecutive stretches."""
    _, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
    if counts.min() < n_parts:
        raise ValueError(f"A class of {counts.min()} cannot fill {n_parts} folds. Use fewer folds.")
    return rank_in_class(y) * n_parts // counts[codes]


def after_share(y: np.ndarray, share: float) -> np.ndarray:
    """Mark the rows that come after the first ``share`` of their class."""
    _, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
    return rank_in_class(y) >= np.round(share * counts)[codes]


def stratified_folds(y: np.ndarray, n_folds: int, *, random: bool, seed: int = 0) -> Folds:
    """Folds with equal shares of each class, dealt at random or in consecutive stretches."""
    dealer = StratifiedKFold(n_folds, shuffle=random, random_state=seed if random else None)
    return list(dealer.split(y, y))


def whole_rounds(y: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """Number from 0 the shortest stretches of consecutive runs that each hold every class.

    Runs that are left over at the end join the last round.
    """
    rounds, seen, number = np.zeros(len(y), dtype=int), set[Any](), 0
    for run in dict.fromkeys(runs.tolist()):
        rounds[runs == run] = number
        if (seen := seen | set(y[runs == run])) == set(y):
            seen, number = set(), number + 1
    return np.minimum(rounds, max(number - 1, 0))
