"""Conventional CSP (Kalantar 2018, Algorithm 2), on whole trials or on a chosen part of each."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin, clone
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.classifiers import decision_values
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.inputs import ReadsTrials, axes_checked
from thesis_lib.kalantar.two_class import as_signs, check_channels


def conventional_csp(n_filters: int = 2, classifier: Any = None) -> Pipeline:
    """CSP with no shrinkage, then LDA or another classifier. It takes ``TrialCovariances``."""
    if n_filters < 2 or n_filters % 2:
        raise ValueError(f"CSP filters come in pairs, so n_filters is 2, 4, ...; got {n_filters}.")
    classifier = Discriminant() if classifier is None else clone(classifier)
    return make_pipeline(CSP(n_filters // 2), classifier)


def training_accuracies(
    model: Pipeline,
    covariances: np.ndarray,
    y: np.ndarray,
    n_repeats: int,
    seed: int = 0,
    n_folds: int = 5,
) -> np.ndarray:
    """The thesis's "train" accuracy, in percent, for each of ``n_repeats`` draws of the folds.

    Only the classifier is cross-validated. The filters have seen every trial and its label, so
    this is no estimate of the accuracy on new trials.
    """
    features, classifier = clone(model[0]).fit_transform(covariances, y), clone(model[-1])
    rng = np.random.default_rng(seed)
    correct = np.empty((n_repeats, len(y)))
    for repeat in correct:
        order = np.lexsort((rng.random(len(y)), y))
        for test in (order[fold::n_folds] for fold in range(min(n_folds, len(y)))):
            train = np.setdiff1d(order, test, assume_unique=True)
            classifier.fit(features[train], y[train])
            repeat[test] = classifier.predict(features[test]) == y[test]
    return 100 * correct.mean(axis=1)


class SelectedCSP(ClassifierMixin, ReadsTrials, ABC):
    """What GDR-BCI, which chooses channels, and trimming, which chooses samples, have in common."""

    _minds_unit = False

    n_filters: int
    classifier: Any

    @abstractmethod
    def _choose(self, X: np.ndarray, signs: np.ndarray) -> tuple[list[Any], np.ndarray]:
        """Each labelling's choice, and the candidates' accuracies, (n_candidates, n_labelings)."""

    @abstractmethod
    def _part(self, X: np.ndarray, choice: Any) -> np.ndarray:
        """What a choice keeps of the trials."""

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to band-passed trials of two classes, shape (n_trials, n_channels, n_times)."""
        X, model = self._fit_input(X), conventional_csp(self.n_filters, self.classifier)
        (self._choice,), accuracies = self._choose(X, as_signs(np.asarray(y)[None], len(X)))
        self.accuracies_, self.n_channels_ = accuracies[:, 0], X.shape[1]
        self.model_ = model.fit(self._covariances(X, self._choice), y)
        self.classes_ = self.model_.classes_
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Each trial's class."""
        covariances = self._new_covariances(X)
        return self.model_.predict(covariances)

    @available_if(
        lambda self: self.classifier is None or hasattr(self.classifier, "decision_function")
    )
    def decision_function(self, X: Any) -> np.ndarray:
        """Each trial's score in favour of ``classes_[1]``."""
        covariances = self._new_covariances(X)
        return self.model_.decision_function(covariances)

    @available_if(lambda self: self.classifier is None or hasattr(self.classifier, "predict_proba"))
    def predict_proba(self, X: Any) -> np.ndarray:
        """Each class's probability, shape (n_trials, 2)."""
        covariances = self._new_covariances(X)
        return self.model_.predict_proba(covariances)

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        X, X_test = self._fit_input(X), self._new_input(X_test)
        choices, _ = self._choose(X, as_signs(labelings, len(X)))
        predicted = np.empty((len(labelings), len(X_test)), dtype=labelings.dtype)
        outputs = np.empty(predicted.shape)
        for choice in set(choices):
            train, test = self._covariances(X, choice), self._covariances(X_test, choice)
            for index in (index for index, own in enumerate(choices) if own == choice):
                (_, csp), (_, classifier) = conventional_csp(self.n_filters, self.classifier).steps
                y = labelings[index]
                classifier.fit(csp.fit_transform(train, y), y)
                predicted[index] = classifier.predict(rows := csp.transform(test))
                found = decision_values(classifier, rows)
                outputs[index] = (
                    (predicted[index] == np.unique(y)[1]) - 0.5 if found is None else found
                )
        return predicted, outputs[..., None]

    def _covariances(self, X: np.ndarray, choice: Any) -> np.ndarray:
        with axes_checked():
            return TrialCovariances().transform(self._part(X, choice))

    def _new_covariances(self, X: Any) -> np.ndarray:
        check_is_fitted(self, "model_")
        X = check_channels(self._new_input(X), self.n_channels_)
        return self._covariances(X, self._choice)
