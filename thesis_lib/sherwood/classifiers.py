"""Sherwood's (2011) methods as classifiers of single trials."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from thesis_lib.decoding.classifiers import GivesDecisions, Steps, TrialClassifier
from thesis_lib.decoding.features import PickChannels
from thesis_lib.decoding.inputs import Layout
from thesis_lib.sherwood.code_ensemble import CodeEnsemble
from thesis_lib.sherwood.families import eight_families, families_and_channels
from thesis_lib.sherwood.floating import FloatingSelector
from thesis_lib.sherwood.quality import q_scorer
from thesis_lib.sherwood.wavelets import WaveletFeatures


class WaveletSVM(GivesDecisions, TrialClassifier):
    """Wavelet energies with an SVM (Sherwood 2011, sections 3.2.5 and 6.1).

    1. Split each channel into octave bands, down to about 4 Hz, by a discrete wavelet transform.
    2. Sum the squared coefficients of each band.
    3. Standardise those energies, and classify them with an RBF SVM.

    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    wavelet : str
        A discrete wavelet of PyWavelets.

    Examples
    --------
    >>> from thesis_lib import WaveletSVM, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = WaveletSVM(sfreq=trials.sfreq).fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(self, sfreq: float | None = None, wavelet: str = "rbio3.7") -> None:
        self.sfreq = sfreq
        self.wavelet = wavelet

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        energies = WaveletFeatures(layout.sfreq, self.wavelet, energy=True)
        return Steps(energies, make_pipeline(StandardScaler(), SVC()))


class SVMEnsemble(GivesDecisions, TrialClassifier):
    """A coded ensemble of SVMs over eight feature families (Sherwood 2011, section 6.2).

    1. Describe each channel in eight ways, by spectra, wavelets and linear prediction.
    2. For each family, channel and fold, train one SVM for each bit of an error-correcting code.
    3. Let the families that beat chance in validation vote, bit by bit.

    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.
    A trial must last a second or more.

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    channels : list of int or str, optional
        The places, or with Epochs the names, of the channels to use. By default all.
    n_folds : int
        Each voter is trained without one of these folds, and validated on it.

    Examples
    --------
    >>> from thesis_lib import SVMEnsemble, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = SVMEnsemble(sfreq=trials.sfreq).fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(
        self,
        sfreq: float | None = None,
        channels: Sequence[int | str] | None = None,
        *,
        n_folds: int = 3,
    ) -> None:
        self.sfreq = sfreq
        self.channels = channels
        self.n_folds = n_folds

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        features, families, channels = _families(layout, self.channels)
        return Steps(features, CodeEnsemble(families, channels, n_folds=self.n_folds))


class QFactorWrapper(GivesDecisions, TrialClassifier):
    """An SVM on the features that a search by Q-factor chooses (Sherwood 2011, section 6.3).

    1. Describe each channel in eight ways, by spectra, wavelets and linear prediction.
    2. Search, by floating selection, for the families on which an RBF SVM has the highest
       cross-validated Q = accuracy · (lowest recall / highest recall) ** p. An SVM that always
       gives one answer has a Q of 0.
    3. Train the SVM on those families.

    The thesis searches among single features, which :class:`FloatingSelector` can do too. Whole
    families keep a fit to seconds.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.
    A trial must last a second or more.

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    channels : list of int or str, optional
        The places, or with Epochs the names, of the channels to use. By default all.
    n_families : int
        How many of the eight to keep.
    p : float
        How hard Q punishes imbalance.
    n_folds : int
        Of the search's cross-validation.

    Examples
    --------
    >>> from thesis_lib import QFactorWrapper, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = QFactorWrapper(sfreq=trials.sfreq).fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    >>> len(model.families_)
    2
    """

    def __init__(
        self,
        sfreq: float | None = None,
        channels: Sequence[int | str] | None = None,
        *,
        n_families: int = 2,
        p: float = 1,
        n_folds: int = 3,
    ) -> None:
        self.sfreq = sfreq
        self.channels = channels
        self.n_families = n_families
        self.p = p
        self.n_folds = n_folds

    @property
    def families_(self) -> list[str]:
        """The chosen families, under the names of the thesis's Table 3."""
        return list(map(str, self.model_["classifier"][0].subset_))

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        features, families, _ = _families(layout, self.channels)
        blocks: Any = {name: np.flatnonzero(families == name) for name in dict.fromkeys(families)}
        search = FloatingSelector(
            SVC(), self.n_families, scoring=q_scorer(self.p), cv=self.n_folds, blocks=blocks
        )
        return Steps(features, make_pipeline(search, SVC()), StandardScaler())


def _families(layout: Layout, channels: Sequence[int | str] | None) -> tuple[Any, Any, Any]:
    """The transformer, and each column's family and channel as arrays, which clone quickly."""
    assert layout.sfreq is not None
    picks = list(range(layout.n_channels) if channels is None else map(layout.index, channels))
    # Fitting only notes the shape, from which the columns get their names.
    named = eight_families(layout.sfreq).fit(np.zeros((1, len(picks), layout.n_times)))
    features = make_pipeline(PickChannels(picks, layout.ch_names), eight_families(layout.sfreq))
    return features, *families_and_channels(named.get_feature_names_out())
