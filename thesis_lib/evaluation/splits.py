"""Folds, each a pair of arrays: the positions of the training rows and of the test rows."""

import numpy as np
from sklearn.model_selection import LeaveOneGroupOut, PredefinedSplit, StratifiedKFold

Folds = list[tuple[np.ndarray, np.ndarray]]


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
