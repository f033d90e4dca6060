"""Running a protocol on the true labels, and again on shuffled ones."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler

from thesis_lib.decoding.classifiers import decision_values, group_parameters
from thesis_lib.decoding.inputs import InputWarning
from thesis_lib.decoding.short_cuts import has_short_cut
from thesis_lib.evaluation.parallel import parallel_map
from thesis_lib.evaluation.scores import Metric, Predictions, Score, accuracy, score_of
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import Folds, as_folds


def cross_validate(
    estimator: Any,
    X: Any,
    y: Any,
    folds: Any = None,
    *,
    cv: Any = None,
    n_shuffles: int = 0,
    within: np.ndarray | None = None,
    units: np.ndarray | None = None,
    groups: np.ndarray | None = None,
    independent: bool = True,
    metric: Metric = accuracy,
    seed: Any = 0,
    shuffles: np.ndarray | None = None,
) -> Score:
    """Fit a clone in each fold, pool the test predictions, and repeat with shuffled labels.

    Parameters
    ----------
    X : ndarray, DataFrame or mne.Epochs, shape (n_rows, ...)
        Made with no use of the labels, or the shuffles would miss the leak. To check an analysis
        that does use them, give the whole of it to :func:`audit`.
    y : ndarray, shape (n_rows,) or (n_rows, n_labels)
    folds : pairs of (training rows, test rows), a scikit-learn splitter, or int
        A number gives consecutive stretches with equal shares of each class, which keep each of
        the ``groups``, or else of the ``units``, whole. A splitter by groups is given the same.
    cv
        scikit-learn's name for ``folds``.
    within, units : ndarray, shape (n_rows,), optional
        Labels are shuffled within runs, say, and move with whole units, such as files. The
        interval rests on the units; by default each row is one. A unit that lies on both sides
        of a split draws a warning.
    groups : ndarray, shape (n_rows,), optional
        The training part's are handed to steps that tune themselves by ``groups``.
    independent : bool
        False where the rows are no sample of independent things; the score has no interval then.
    shuffles : ndarray, shape ``(n_shuffles, *y.shape)``, optional
        Shuffled labels of your own, in place of ``n_shuffles`` plain ones.

    Notes
    -----
    An estimator that can share work between labellings may define
    ``_predict_relabelled(X_train, labelings, X_test, groups)``. It returns the classes,
    (n_labelings, n_test), and the outputs, (n_labelings, n_test, n_outputs), of one fit each.
    A subclass does not inherit this: it is fitted and asked like any other estimator.
    """
    if (folds is None) == (cv is None):
        raise TypeError("Give the folds once: as `folds` or as `cv`, such as by_group(runs) or 5.")
    y = np.asarray(y)
    within, units, groups = (
        None if one is None else np.asarray(one) for one in (within, units, groups)
    )
    _check_lengths(X, y=y, within=within, units=units, groups=groups)
    folds = as_folds(cv if folds is None else folds, X, y, units if groups is None else groups)
    if units is not None:
        _warn_of_split_units(folds, units)
    if shuffles is None:
        shuffles = shuffled_labels(y, n_shuffles, within=within, units=units, seed=seed)
    labelings = np.concatenate([y[None], shuffles])

    def run_fold(fold: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray | None]:
        train, test = fold
        kept = None if groups is None else groups[train]
        return _fit_each(estimator, _rows(X, train), labelings[:, train], _rows(X, test), kept)

    predicted, decisions = zip(*parallel_map(run_fold, folds, "folds"), strict=True)
    rows = np.concatenate([test for _, test in folds])
    pooled = np.concatenate(predicted, axis=1)
    n_units = len(np.unique(rows if units is None else units[rows]))
    # Folds that trained on different classes have outputs that cannot be laid side by side.
    widths = {None if part is None else part.shape[1:] for part in decisions}
    predictions = Predictions(
        truth=y[rows],
        predicted=pooled[0],
        decision=np.concatenate(decisions) if len(widths) == 1 and None not in widths else None,
        rows=rows,
        folds=np.repeat(np.arange(len(folds)), [len(test) for _, test in folds]),
        n_units=n_units if independent else None,
    )
    return score_of(predictions, map(metric, shuffles[:, rows], pooled[1:]), metric)


def run_protocol(
    protocol: Callable[[np.ndarray], dict[Any, Score]],
    y: np.ndarray,
    *,
    n_shuffles: int = 0,
    within: np.ndarray | None = None,
    units: np.ndarray | None = None,
    seed: Any = 0,
) -> dict[Any, Score]:
    """Add the shuffle control to any procedure, given as a function from labels to named scores.

    All that the function does is done again for each shuffle, so this suits protocols that
    make their features or their folds from the labels.
    """

    def values(labels: np.ndarray) -> dict[Any, float]:
        return {name: score.value for name, score in protocol(labels).items()}

    shuffles = shuffled_labels(y, n_shuffles, within=within, units=units, seed=seed)
    scores = protocol(np.asarray(y))
    nulls = parallel_map(values, shuffles, "shuffles")
    return {
        name: replace(score, null=np.array([null[name] for null in nulls]))
        for name, score in scores.items()
    }


def _check_lengths(X: Any, **given: np.ndarray | None) -> None:
    if hasattr(X, "drop_bad"):  # Epochs know their number only once they are read
        X.drop_bad(verbose="error")
    n_rows = X.shape[0] if hasattr(X, "shape") else len(X)
    for name, values in given.items():
        if values is not None and values.shape[:1] != (n_rows,):
            raise ValueError(
                f"X has {n_rows} rows, and `{name}` has the shape {values.shape}. Give one value "
                "for each row."
            )


def _warn_of_split_units(folds: Folds, units: np.ndarray) -> None:
    split = np.unique(np.concatenate([np.intersect1d(units[a], units[b]) for a, b in folds]))
    if len(split):
        warnings.warn(
            f"{len(split)} of the {len(np.unique(units))} units have rows in both the training and "
            "the test part of a fold, so the score may come from recognising them. Keep each unit "
            "whole: give a number of folds, or a splitter such as GroupKFold.",
            InputWarning,
            stacklevel=3,
        )


def _rows(X: Any, positions: np.ndarray) -> Any:
    if isinstance(X, list | tuple):
        return [X[position] for position in positions]
    return getattr(X, "iloc", X)[positions]


def _fit_each(
    estimator: Any, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any
) -> tuple[np.ndarray, np.ndarray | None]:
    """Test predictions after training on each labelling, and the first one's decision values."""
    if has_short_cut(estimator, "_predict_relabelled"):
        predicted, outputs = clone(estimator)._predict_relabelled(X, labelings, X_test, groups)
        return predicted, outputs[0, :, 0] if outputs.shape[-1] == 1 else outputs[0]
    if type(estimator) is Pipeline and len(estimator) > 1 and type(estimator[0]) is StandardScaler:
        scaler = clone(estimator[0])  # it ignores the labels, so one fit serves them all
        X, X_test = scaler.fit_transform(X), scaler.transform(X_test)
        rest = estimator[1] if len(estimator) == 2 else estimator[1:]
        return _fit_each(rest, X, labelings, X_test, groups)
    options = {} if groups is None else dict.fromkeys(group_parameters(estimator), groups)
    models = (clone(estimator).fit(X, labels, **options) for labels in labelings)
    first = next(models)
    predicted = [first.predict(X_test)]
    with config_context(skip_parameter_validation=True):  # the first fit has checked them
        predicted += [model.predict(X_test) for model in models]
    return np.array(predicted), decision_values(first, X_test)
