"""What the theses' whole methods have in common: features of each trial, then a classifier."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.pipeline import Pipeline
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, has_fit_parameter

from thesis_lib.decoding.inputs import Layout, ReadsTrials, axes_checked

_LARGEST_IN_VOLTS = 0.01


class Steps(NamedTuple):
    """``features`` learns nothing, and ``unsupervised`` learns without labels."""

    features: Any
    classifier: Any
    unsupervised: Any = None


class TrialClassifier(ClassifierMixin, ReadsTrials, ABC):
    """A method as one classifier of trials. A subclass says which ``steps`` it is made of."""

    @abstractmethod
    def steps(self, layout: Layout, n_classes: int) -> Steps:
        """The unfitted steps for such trials. The leaderboard runs them apart, to share work."""

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit to ``mne.Epochs``, or to an array of shape (n_trials, n_channels, n_times).

        A step that tunes itself leaves out whole ``groups``, such as runs, if they are given.
        """
        X, y = self._fit_input(X), column_or_1d(y, warn=True)
        check_classification_targets(y)
        if len(y) != len(X):
            raise ValueError(f"There are {len(X)} trials and {len(y)} labels. Give one for each.")
        layout = self._fitted
        if hasattr(self, "sfreq"):
            if not 0 < self._rate() < np.inf:
                raise ValueError(f"sfreq is the number of samples per second; got {self._rate()}.")
            layout = replace(layout, sfreq=self._rate())
        steps = self.steps(layout, len(np.unique(y)))
        order = ("features", "unsupervised", "classifier")
        model = Pipeline([(n, step) for n in order if (step := getattr(steps, n)) is not None])
        options = {} if groups is None else dict.fromkeys(group_parameters(model), groups)
        with axes_checked():
            self.model_ = model.fit(self._in_microvolts(X), y, **options)
        self.classes_ = np.unique(y)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Each trial's class, shape (n_trials,)."""
        X = self._new_trials(X)
        return self.model_.predict(X)

    def _new_trials(self, X: Any) -> np.ndarray:
        check_is_fitted(self, "model_")
        X = self._new_input(X, minds_unit=False)  # the step that depends on the unit warns
        if self._minds_length() and X.shape[-1] != self._fitted.n_times:
            raise ValueError(
                f"The model was fitted on trials of {self._fitted.n_times} samples, and its "
                f"features depend on that length; got {X.shape[-1]}. Cut the trials alike."
            )
        return self._in_microvolts(X)

    def _in_microvolts(self, X: np.ndarray) -> np.ndarray:
        """So that a recording gives the same answers in either unit, random draws included."""
        return X * 1e6 if self._fitted.amplitude < _LARGEST_IN_VOLTS else X

    def _minds_length(self) -> bool:
        return True

    def _minds_rate(self) -> bool:
        return True


class GivesDecisions:
    """For a ``TrialClassifier`` whose last step has decision values."""

    def decision_function(self: Any, X: Any) -> np.ndarray:
        """For two classes each trial's score in favour of ``classes_[1]``; else one a class."""
        X = self._new_trials(X)
        return self.model_.decision_function(X)


class GivesProbabilities:
    """For a ``TrialClassifier`` whose last step has probabilities."""

    def predict_proba(self: Any, X: Any) -> np.ndarray:
        """Each class's probability, shape (n_trials, n_classes)."""
        X = self._new_trials(X)
        return self.model_.predict_proba(X)


def group_parameters(estimator: Any) -> list[str]:
    """The arguments of ``fit`` through which an estimator, or a pipeline's steps, take groups."""
    if isinstance(estimator, Pipeline):
        steps = [(name, step) for name, step in estimator.steps if hasattr(step, "fit")]
        return [f"{name}__{inner}" for name, step in steps for inner in group_parameters(step)]
    is_search = hasattr(estimator, "cv") and hasattr(estimator, "refit")
    return ["groups"] if is_search or has_fit_parameter(estimator, "groups") else []


def decision_values(model: Any, X: Any) -> np.ndarray | None:
    """A fitted classifier's scores, or else its probabilities; for two classes, about zero."""
    if hasattr(model, "decision_function"):
        return np.asarray(model.decision_function(X))
    if hasattr(model, "predict_proba") and isinstance(p := model.predict_proba(X), np.ndarray):
        return p[:, 1] - 0.5 if p.shape[1] == 2 else p
    return None
