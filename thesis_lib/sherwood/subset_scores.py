"""Cross-validating an estimator on subsets of columns, with a short cut for RBF SVMs."""

import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from sklearn.base import clone, is_classifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import accuracy_score, check_scoring, get_scorer
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.class_weight import compute_class_weight

from thesis_lib.decoding.gram_svm import fit_gram_svm

# From columns to one fold's score and, for a classifier, its confusion matrix.
FoldScorer = Callable[[np.ndarray], tuple[float, np.ndarray | None]]


def fold_scorers(
    estimator: Any, scoring: Any, X: np.ndarray, y: np.ndarray, folds: list[Any]
) -> list[FoldScorer]:
    """One function for each fold, which fits on the given columns and scores the test rows."""
    scaler, svm = _rbf_parts(estimator)
    scorer = get_scorer(scoring or "accuracy") if svm else check_scoring(estimator, scoring)
    classes = np.unique(y) if is_classifier(estimator) and y.ndim == 1 else None
    if svm and classes is not None and np.isfinite(X).all() and _reads_labels_only(scorer):
        svm._validate_params()
        score, codes = _score_of_counts(scorer, classes), np.searchsorted(classes, y)
        return [_svm_fold(scaler, svm, score, X, classes, codes, *fold) for fold in folds]
    return [_any_fold(estimator, scorer, X, y, classes, *fold) for fold in folds]


def _any_fold(
    estimator: Any, scorer: Any, X: np.ndarray, y: np.ndarray, classes: Any, train: Any, test: Any
) -> FoldScorer:
    def score_columns(columns: np.ndarray) -> tuple[float, np.ndarray | None]:
        chosen = X[:, columns]
        model = clone(estimator).fit(chosen[train], y[train])
        counts = None
        if classes is not None:
            truth, predicted = np.searchsorted(classes, [y[test], model.predict(chosen[test])])
            counts = _count(truth, predicted, len(classes))
        return scorer(model, chosen[test], y[test]), counts

    return score_columns


def _svm_fold(
    scaler: Any,
    svm: SVC,
    score: Callable[[np.ndarray], float],
    X: np.ndarray,
    classes: np.ndarray,
    codes: np.ndarray,
    train: np.ndarray,
    test: np.ndarray,
) -> FoldScorer:
    """All that does not depend on the columns is done once: scaling, weights, pairs of classes."""
    known, truth, n_train = codes[train], codes[test], len(codes[train])
    rows = np.vstack([X[train], X[test]]).astype(float)
    if scaler is not None:
        rows = np.asarray(clone(scaler).fit(rows[:n_train]).transform(rows))
    means, variances = rows[:n_train].mean(axis=0), rows[:n_train].var(axis=0)
    rows -= means  # distances stay the same, and lose no digits to a large offset
    present = np.unique(known)
    if len(present) < 2:
        raise ValueError("A fold trains on one class only. Use more trials or other folds.")
    weights = np.ones(len(classes))
    if svm.class_weight is not None:
        weights[present] = compute_class_weight(
            svm.class_weight, classes=classes[present], y=classes[known]
        )
    duels = [
        (first, second, np.isin(known, (first, second)) if len(present) > 2 else slice(None))
        for first, second in combinations(present, 2)
    ]
    options = {"max_iter": svm.max_iter, "tol": svm.tol, "shrinking": svm.shrinking}
    test_rows, by_column = np.arange(len(truth)), np.ascontiguousarray(rows.T)

    def score_columns(columns: np.ndarray) -> tuple[float, np.ndarray]:
        gamma = 1 / len(columns) if svm.gamma == "auto" else svm.gamma
        if gamma == "scale":
            spread = variances[columns].sum() + len(columns) * means[columns].var()
            gamma = 1 / spread if spread else 1.0
        kernel = _kernel(by_column[columns], n_train, gamma)
        votes = np.zeros((len(truth), len(classes)), dtype=int)
        for first, second, part in duels:
            gram, labels = kernel[:n_train, part][part], known[part] == second
            pair = weights[first], weights[second]
            model = fit_gram_svm(gram, labels, svm.C, weights=pair, **options)
            if model.stalled:
                message = f"The SVM stopped at max_iter={svm.max_iter}. Raise it, or lower C."
                warnings.warn(message, ConvergenceWarning, stacklevel=2)
            says_second = model.decide(kernel[n_train:, part]) >= 0
            votes[test_rows, np.where(says_second, second, first)] += 1
        counts = _count(truth, votes.argmax(axis=1), len(classes))
        return score(counts), counts

    return score_columns


def _kernel(by_column: np.ndarray, n_train: int, gamma: float) -> np.ndarray:
    """The RBF kernel of all rows with the first ``n_train``, from the rows' transpose."""
    # The squared lengths ride along as two more features, so one product makes the exponent.
    left, right = np.ones((2, len(by_column) + 2, by_column.shape[1]))
    left[:-2], right[:-2] = by_column, 2 * gamma * by_column
    left[-2] = right[-1] = -gamma * (by_column**2).sum(axis=0)
    kernel = left.T @ right[:, :n_train]
    np.fill_diagonal(kernel, 0)  # exactly, as in libsvm, whose path hangs on the last digit
    return np.exp(kernel, out=kernel)


def _rbf_parts(estimator: Any) -> tuple[Any, Any]:
    """The scaler, if any, and the SVM of an RBF ``SVC``; two Nones for any other estimator."""
    steps = [step for _, step in estimator.steps] if type(estimator) is Pipeline else [estimator]
    if [type(step) for step in steps] not in ([SVC], [StandardScaler, SVC]):
        return None, None
    if steps[-1].kernel != "rbf" or steps[-1].break_ties:
        return None, None
    return steps[0] if len(steps) == 2 else None, steps[-1]


def _reads_labels_only(scorer: Any) -> bool:
    parts = ("_score_func", "_sign", "_kwargs")
    is_made = all(hasattr(scorer, part) for part in parts)
    if not is_made or "sample_weight" in scorer._kwargs:
        return False
    return getattr(scorer, "_response_method", None) == "predict"


def _score_of_counts(scorer: Any, classes: np.ndarray) -> Callable[[np.ndarray], float]:
    """The scorer's own metric, called once for each distinct confusion matrix."""
    if scorer._score_func is accuracy_score and not scorer._kwargs:
        return lambda counts: scorer._sign * float(np.trace(counts) / counts.sum())
    seen: dict[bytes, float] = {}

    def score(counts: np.ndarray) -> float:
        if (key := counts.tobytes()) not in seen:
            cells = np.repeat(np.arange(counts.size), counts.ravel())
            truth, predicted = classes[cells // len(classes)], classes[cells % len(classes)]
            seen[key] = scorer._sign * scorer._score_func(truth, predicted, **scorer._kwargs)
        return seen[key]

    return score


def _count(truth: np.ndarray, predicted: np.ndarray, n_classes: int) -> np.ndarray:
    cells = np.bincount(truth * n_classes + predicted, minlength=n_classes**2)
    return cells.reshape(n_classes, n_classes)
