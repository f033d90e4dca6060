"""Lindig-León's (2017) variants of common spatial patterns, as classifiers of single trials."""

from abc import abstractmethod
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.utils.metaestimators import available_if

from thesis_lib.decoding.classifiers import Steps, TrialClassifier
from thesis_lib.decoding.covariance import FILTER_BANK, TrialCovariances
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.inputs import Layout
from thesis_lib.lindig_leon.csp_filter_bank import FilterBankCSP
from thesis_lib.lindig_leon.mdrm import MDRM
from thesis_lib.lindig_leon.schemes import OneVersusOne


class _InPairs(TrialClassifier):
    def __init__(self, n_pairs: int = 2) -> None:
        self.n_pairs = n_pairs

    @abstractmethod
    def _two_class_steps(self, layout: Layout) -> tuple[Any, Any, Any]:
        """What makes the covariances, the spatial filters, and the classifier."""

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        covariances, filters, classifier = self._two_class_steps(layout)
        if n_classes == 2:
            return Steps(covariances, make_pipeline(filters, classifier))
        return Steps(covariances, OneVersusOne(filters, classifier, "precomputed"))

    @available_if(lambda self: len(getattr(self, "classes_", ())) <= 2)
    def decision_function(self, X: Any) -> np.ndarray:
        """For two classes, each trial's score in favour of ``classes_[1]``."""
        X = self._new_trials(X)
        return self.model_.decision_function(X)

    @available_if(lambda self: len(getattr(self, "classes_", ())) <= 2)
    def predict_proba(self, X: Any) -> np.ndarray:
        """For two classes, each one's probability, shape (n_trials, 2)."""
        X = self._new_trials(X)
        return self.model_.predict_proba(X)

    def _minds_rate(self) -> bool:
        return hasattr(self, "sfreq")

    def _minds_length(self) -> bool:
        return False


class CSPMDRM(_InPairs):
    """Common spatial patterns, and the nearest Riemannian mean (Lindig-León 2017, section 4.6.2).

    1. Find the spatial filters whose output varies most for one class and least for the other.
    2. Take each trial's covariance after those filters.
    3. Choose the class whose Riemannian mean covariance is nearest.

    Band-pass the trials first.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit, with
    two channels or more. More than two classes are decided in pairs, by vote.

    Parameters
    ----------
    n_pairs : int
        Spatial filters kept from each end of the spectrum.

    Examples
    --------
    >>> from thesis_lib import CSPMDRM, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = CSPMDRM().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def _two_class_steps(self, layout: Layout) -> tuple[Any, Any, Any]:
        return TrialCovariances(), CSP(self.n_pairs, output="covariances"), MDRM()


class ACSPLDA(_InPairs):
    """Analytic common spatial patterns with a discriminant (Lindig-León 2017, section 4.2).

    1. Take the covariance of each trial's analytic signal, which also holds the phase lags.
    2. Find the complex filters whose output varies most for one class and least for the other.
    3. Classify the logarithms of the filters' shares of the variance by a linear discriminant.

    Band-pass the trials first.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit, with
    two channels or more. More than two classes are decided in pairs, by vote.

    Parameters
    ----------
    n_pairs : int
        Spatial filters kept from each end of the spectrum.

    Examples
    --------
    >>> from thesis_lib import ACSPLDA, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = ACSPLDA().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def _two_class_steps(self, layout: Layout) -> tuple[Any, Any, Any]:
        return TrialCovariances(analytic=True), CSP(self.n_pairs), Discriminant()


class FBCSPLDA(_InPairs):
    """Filter-bank common spatial patterns with a discriminant (Lindig-León 2017, section 4.4).

    1. Filter each trial to nine bands of 4 Hz, from 4 to 40 Hz.
    2. Find common spatial patterns in each band.
    3. Keep the features that tell most about the class, and classify by a linear discriminant.

    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit, with
    two channels or more. More than two classes are decided in pairs, by vote.

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    n_pairs : int
        Spatial filters kept from each end of the spectrum.
    n_best : int
        Features to keep. Each brings its partner from the other end of the spectrum.

    Examples
    --------
    >>> from thesis_lib import FBCSPLDA, load_dataset
    >>> trials = load_dataset("simulated", [1], channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = FBCSPLDA(sfreq=trials.sfreq).fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(self, sfreq: float | None = None, n_pairs: int = 2, n_best: int = 4) -> None:
        super().__init__(n_pairs)
        self.sfreq = sfreq
        self.n_best = n_best

    def _two_class_steps(self, layout: Layout) -> tuple[Any, Any, Any]:
        bank = TrialCovariances(bands=FILTER_BANK, sfreq=layout.sfreq)
        return bank, FilterBankCSP(self.n_pairs, self.n_best), Discriminant()
