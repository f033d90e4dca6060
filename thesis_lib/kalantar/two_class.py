"""What the two-class searches of Kalantar (2018) share: labels as signs, and quick validation."""

from typing import Any

import numpy as np


def as_signs(y: Any, n_trials: int, at_least: int = 2) -> np.ndarray:
    """Two classes as −1 and +1, in sorted order. ``y`` has the shape (..., n_trials)."""
    y = np.asarray(y)
    if y.shape[-1:] != (n_trials,):
        raise ValueError(f"There are {n_trials} trials, but the labels have the shape {y.shape}.")
    classes = np.unique(y).tolist()
    if len(classes) != 2:
        raise ValueError(f"This method tells two classes apart; got {classes}. Select two.")
    is_second = y == classes[1]
    if min(is_second.sum(axis=-1).min(), (~is_second).sum(axis=-1).min()) < at_least:
        raise ValueError(f"Each class needs {at_least} training trials or more. Use more trials.")
    return np.where(is_second, 1.0, -1.0)


def check_channels(X: np.ndarray, n_channels: int) -> np.ndarray:
    """``X``, if it has as many channels as the training trials had."""
    if X.shape[1] != n_channels:
        raise ValueError(
            f"The model was fitted on {n_channels} channels, but these trials have {X.shape[1]}. "
            "Give the same channels in the same order."
        )
    return X


def validated_decisions(features: np.ndarray, signs: np.ndarray, n_folds: int = 5) -> np.ndarray:
    """Each trial's decision value from a linear discriminant that was trained on the other folds.

    The discriminant is ridge regression on the signs, which has the direction of shrinkage LDA.
    Its penalty is the features' mean squared length, so it works with more features than trials,
    and one solution serves every labelling. Trial i is in fold i mod ``n_folds``.

    Parameters
    ----------
    features : ndarray, shape (n_trials, n_features)
    signs : ndarray, shape (..., n_trials)
    """
    decisions = np.empty(signs.shape)
    folds = np.arange(len(features)) % n_folds
    for fold in np.unique(folds):
        train, test = folds != fold, folds == fold
        centred = features - features[train].mean(axis=0)
        gram = centred @ centred[train].T
        penalty = np.diag(gram[train]).mean() or 1.0
        weights = np.linalg.solve(gram[train] + penalty * np.eye(train.sum()), gram[test].T)
        decisions[..., test] = signs[..., train] @ weights
    return decisions


def best_first(decisions: np.ndarray, signs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The candidates' order of merit and their accuracies in percent, each (n_candidates, ...).

    ``decisions`` has the shape (n_candidates, ..., n_trials). Among equally accurate candidates
    the one whose decision values point most nearly along the signs comes first.
    """
    margins = decisions * signs
    accuracies = 100 * np.mean(margins > 0, axis=-1)
    lengths = np.linalg.norm(margins, axis=-1)
    alignment = margins.sum(axis=-1) / np.where(lengths > 0, lengths, 1)
    return np.lexsort((-alignment, -accuracies), axis=0), accuracies
