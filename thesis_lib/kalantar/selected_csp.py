"""Conventional CSP on a part of each trial that is chosen on the training trials."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from thesis_lib.features.base import check_trials
from thesis_lib.models.conventional_csp import conventional_csp
from thesis_lib.models.two_class import as_signs, check_channels
from thesis_lib.spatial.covariance import TrialCovariances


class SelectedCSP(ClassifierMixin, BaseEstimator, ABC):
    """What GDR-BCI, which chooses channels, and trimming, which chooses samples, have in common."""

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
        X, model = check_trials(X), conventional_csp(self.n_filters, self.classifier)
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

    def _predict_relabelled(
        self, X: np.ndarray, labelings: np.ndarray, X_test: np.ndarray, groups: Any = None
    ) -> tuple[np.ndarray, np.ndarray]:
        X, model = check_trials(X), conventional_csp(self.n_filters, self.classifier)
        choices, _ = self._choose(X, as_signs(labelings, len(X)))
        outputs = np.empty((len(labelings), len(X_test)))
        for choice in set(choices):
            train, test = self._covariances(X, choice), self._covariances(X_test, choice)
            for index in (index for index, own in enumerate(choices) if own == choice):
                model.fit(train, labelings[index])
                if hasattr(model, "decision_function"):
                    outputs[index] = model.decision_function(test)
                else:
                    outputs[index] = (model.predict(test) == model.classes_[1]) - 0.5
        return model.classes_[(outputs > 0).astype(int)], outputs[..., None]

    def _covariances(self, X: np.ndarray, choice: Any) -> np.ndarray:
        return TrialCovariances().transform(self._part(X, choice))

    def _new_covariances(self, X: Any) -> np.ndarray:
        check_is_fitted(self, "model_")
        return self._covariances(check_channels(check_trials(X), self.n_channels_), self._choice)
