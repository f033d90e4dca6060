"""Many classes as a set of two-class problems, each with spatial filters of its own.

A scheme says which problems to pose and how to turn their answers into a class. The features
and the classifier are parameters. See Lindig-León (2017), chapter 5.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from copy import deepcopy
from itertools import combinations
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin, clone
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.inputs import ReadsTrials, axes_checked
from thesis_lib.decoding.short_cuts import has_short_cut, is_ours
from thesis_lib.lindig_leon.csp_filter_bank import FilterBankCSP

_LABELINGS_AT_ONCE = 25  # more would cost memory and save no time


class Scheme(ClassifierMixin, ReadsTrials, ABC):
    """What the schemes share.

    Parameters
    ----------
    features : transformer or "passthrough", optional
        Fitted to the covariances of each problem's two sides. By default ``CSP()``.
    classifier : classifier, optional
        By default LDA.
    covariances : transformer or "precomputed", optional
        Makes each trial's covariance; by default ``TrialCovariances()``. With "precomputed",
        ``X`` holds the matrices, which saves making them again in every fold.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,) or (n_classes, n_limbs)
        The classes seen in training. No other is ever predicted.
    problems_ : ndarray, shape (n_problems, n_classes)
        Each class's side in each problem: +1, -1, or 0 where it takes no part.
    features_ : list
        The fitted ``features`` of each problem.
    classifiers_ : list
        One for each problem, or a single one on all the features.
    """

    def __init__(
        self, features: Any = None, classifier: Any = None, covariances: Any = None
    ) -> None:
        self.features = features
        self.classifier = classifier
        self.covariances = covariances

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to band-passed Epochs, or to trials of shape (n_trials, n_channels, n_times)."""
        self.covariances_ = _step(self.covariances, TrialCovariances(), "precomputed")
        if self.covariances_ is None:
            C = np.asarray(X)
        else:
            X = self._fit_input(X)
            with axes_checked():
                C = self._with_rate(self.covariances_).fit_transform(X)
        self.classes_, codes = self._encode(y, len(C))
        self.problems_ = self._problems(self.classes_)
        sides = self.problems_[:, codes]
        self.features_, parts = _fit_features(_step(self.features, CSP(), "passthrough"), C, sides)
        classifier = _step(self.classifier, Discriminant())
        self.in_one_step_ = self._in_one_step(parts)
        if self.in_one_step_:
            self.classifiers_ = [classifier.fit(np.hstack(list(parts)), codes)]
        else:
            self.classifiers_ = [
                _fit_problem(classifier, part, side)
                for part, side in zip(parts, sides, strict=True)
            ]
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Each trial's class, in the form that ``y`` had."""
        parts = self.problem_features(X)
        if self.in_one_step_:
            return self.classes_[self.classifiers_[0].predict(np.hstack(parts))]
        answers = list(map(_answer, self.classifiers_, parts))
        return self.classes_[self._decide(np.transpose(answers), self.problems_)]

    def problem_features(self, X: Any) -> list[np.ndarray]:
        """Each problem's features of every trial."""
        check_is_fitted(self, "classifiers_")
        if self.covariances_ is None:
            return list(_apply_features(self.features_, np.asarray(X)))
        # Shares of the variance are the same in any unit.
        first = self.features_[0]
        gives_shares = (
            isinstance(first, FilterBankCSP) or getattr(first, "output", "") == "log_shares"
        )
        C = self.covariances_.transform(self._new_input(X, minds_unit=not gives_shares))
        return list(_apply_features(self.features_, C))

    def _minds_rate(self) -> bool:
        return getattr(self.covariances, "bands", None) is not None

    def _encode(self, y: Any, n_trials: int) -> tuple[np.ndarray, np.ndarray]:
        y = np.asarray(y)
        if y.ndim not in (1, 2) or len(y) != n_trials:
            raise ValueError(f"y needs one row for each of the {n_trials} trials; got {y.shape}.")
        if y.dtype.kind == "f" and not np.isfinite(y).all():
            raise ValueError("y holds NaN or infinite values. Drop the trials without a label.")
        classes, codes = np.unique(y, axis=0 if y.ndim == 2 else None, return_inverse=True)
        if len(classes) < 2:
            raise ValueError("Every training trial has the same class. Two or more are needed.")
        return classes, codes.ravel()

    def _in_one_step(self, parts: Sequence[np.ndarray]) -> bool:
        """Whether one classifier sees all the problems' features side by side."""
        return False

    @abstractmethod
    def _problems(self, classes: np.ndarray) -> np.ndarray:
        """The value of ``problems_``."""

    @abstractmethod
    def _decide(self, answers: np.ndarray, problems: np.ndarray) -> np.ndarray:
        """Class numbers from (n_trials, n_problems) answers, which are positive for side +1."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = True
        return tags


class OneVersusOne(Scheme):
    """A problem for each pair of classes, and a vote. The summed answers break ties.

    ``y`` holds class labels or rows of limbs. For the parameters see :class:`Scheme`.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed. See Lindig-
    León (2017), section 5.1.

    Examples
    --------
    >>> from thesis_lib import load_dataset
    >>> from thesis_lib.lindig_leon import OneVersusOne
    >>> trials = load_dataset("simulated", [1], band=(8, 30), classes=["rest", "left", "right"])
    >>> model = OneVersusOne().fit(trials.X[:-5], trials.y[:-5])
    >>> model.predict(trials.X[-5:]).shape
    (5,)
    """

    def _problems(self, classes: np.ndarray) -> np.ndarray:
        each = np.eye(len(classes), dtype=int)
        return np.array([second - first for first, second in combinations(each, 2)])

    def _decide(self, answers: np.ndarray, problems: np.ndarray) -> np.ndarray:
        lead, margin = np.where(answers > 0, 1, -1) @ problems, answers @ problems
        return np.where(lead == lead.max(axis=1, keepdims=True), margin, -np.inf).argmax(axis=1)


class OneVersusAll(Scheme):
    """A problem for each class against all the others. The most confident one wins.

    ``y`` holds class labels or rows of limbs. For the parameters see :class:`Scheme`.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed. See Lindig-
    León (2017), section 5.1.

    Examples
    --------
    >>> from thesis_lib import load_dataset
    >>> from thesis_lib.lindig_leon import OneVersusAll
    >>> trials = load_dataset("simulated", [1], band=(8, 30), classes=["rest", "left", "right"])
    >>> model = OneVersusAll().fit(trials.X[:-5], trials.y[:-5])
    >>> model.predict(trials.X[-5:]).shape
    (5,)
    """

    def _problems(self, classes: np.ndarray) -> np.ndarray:
        return 2 * np.eye(len(classes), dtype=int) - 1

    def _decide(self, answers: np.ndarray, problems: np.ndarray) -> np.ndarray:
        return answers.argmax(axis=1)


def predict_together(
    schemes: Mapping[str, Scheme],
    features: Any,
    classifiers: Mapping[str, Any],
    C: np.ndarray,
    y: np.ndarray,
    C_test: np.ndarray,
) -> dict[tuple[str, str], np.ndarray]:
    """The test predictions of every scheme with every classifier, from covariances.

    They are those of fitting each combination alone with these ``features``. But each problem's
    filters serve all classifiers, and a problem that several schemes pose is solved once.
    """
    for scheme in schemes.values():
        classes, codes = scheme._encode(y, len(C))
    posed = {name: scheme._problems(classes) for name, scheme in schemes.items()}
    distinct = list(dict.fromkeys(tuple(row) for rows in posed.values() for row in rows))
    sides = np.array(distinct)[:, codes]
    fitted, train = _fit_features(_step(features, CSP(), "passthrough"), C, sides)
    test = _apply_features(fitted, C_test)

    predicted = {}
    for label, classifier in classifiers.items():
        template, answers = clone(classifier), {}
        for name, scheme in schemes.items():
            own = [distinct.index(tuple(row)) for row in posed[name]]
            if not is_ours(scheme):
                steps = {"features": features, "classifier": classifier}
                alone = clone(scheme).set_params(**steps, covariances="precomputed")
                predicted[name, label] = alone.fit(C, y).predict(C_test)
                continue
            if scheme._in_one_step(train):
                model = deepcopy(template).fit(np.hstack([train[i] for i in own]), codes)
                found = model.predict(np.hstack([test[i] for i in own]))
            else:
                for i in own:
                    if i not in answers:
                        answers[i] = _answer(_fit_problem(template, train[i], sides[i]), test[i])
                found = scheme._decide(np.transpose([answers[i] for i in own]), posed[name])
            predicted[name, label] = classes[found]
    return predicted


def predict_relabelled(scheme: Scheme, X: Any, labelings: np.ndarray, X_test: Any) -> np.ndarray:
    """A one-step scheme's test predictions after training on each labelling.

    With ready covariances and plain CSP, the filters of many labellings are solved at once.
    """
    features = _step(scheme.features, CSP(), "passthrough")
    is_plain = type(features) is CSP and features.output == "log_shares"
    if not is_plain or _step(scheme.covariances, TrialCovariances(), "precomputed") is not None:
        return np.array([clone(scheme).fit(X, y).predict(X_test) for y in labelings])
    C, classifier, predicted = np.asarray(X), _step(scheme.classifier, Discriminant()), []
    for start in range(0, len(labelings), _LABELINGS_AT_ONCE):
        encoded = [scheme._encode(y, len(C)) for y in labelings[start:][:_LABELINGS_AT_ONCE]]
        sides = [scheme._problems(classes)[:, codes] for classes, codes in encoded]
        fitted, train = _fit_features(features, C, np.vstack(sides))
        test, ends = _apply_features(fitted, np.asarray(X_test)), np.cumsum([*map(len, sides)])
        for (classes, codes), begin, end in zip(encoded, [0, *ends[:-1]], ends, strict=True):
            model = deepcopy(classifier).fit(np.hstack(train[begin:end]), codes)
            predicted.append(classes[model.predict(np.hstack(test[begin:end]))])
    return np.array(predicted)


def _step(given: Any, default: Any, word: str | None = None) -> Any:
    """A fresh copy of a parameter's estimator, or None for the ``word`` that skips the step."""
    if not isinstance(given, str):
        return default if given is None else clone(given)
    if given != word:
        choices = f"an estimator such as {default}" + (f", or {word!r}" if word else "")
        raise ValueError(f"Expected {choices}; got {given!r}.")
    return None


def _fit_features(features: Any, C: np.ndarray, sides: np.ndarray) -> tuple[list[Any], Any]:
    if has_short_cut(features, "_fit_problems"):  # the CSP family solves all the problems at once
        return features._fit_problems(C, sides)
    fitted = [None if features is None else _fit_problem(features, C, side) for side in sides]
    return fitted, _apply_features(fitted, C)


def _apply_features(fitted: list[Any], C: np.ndarray) -> Any:
    if has_short_cut(fitted[0], "_transform_problems"):
        return fitted[0]._transform_problems(fitted, C)
    return [C if one is None else one.transform(C) for one in fitted]


def _fit_problem(template: Any, X: np.ndarray, side: np.ndarray) -> Any:
    return deepcopy(template).fit(X[side != 0], (side[side != 0] > 0).astype(int))


def _answer(classifier: Any, X: np.ndarray) -> np.ndarray:
    if hasattr(classifier, "decision_function"):
        return classifier.decision_function(X)
    if hasattr(classifier, "predict_proba"):
        return classifier.predict_proba(X)[:, 1] - 0.5
    return classifier.predict(X) - 0.5
