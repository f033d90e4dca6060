"""Siuly's (2012) methods as classifiers of single trials.

The thesis joins the trials of a class and classifies channels. A working system has no label to
join by, so here a trial gives one row, with its channels' features side by side.
"""

from collections.abc import Sequence

from thesis_lib.decoding.classifiers import (
    GivesDecisions,
    GivesProbabilities,
    Steps,
    TrialClassifier,
)
from thesis_lib.decoding.inputs import Layout
from thesis_lib.siuly.clustering import ClusterFeatures
from thesis_lib.siuly.correlation import SIX, CorrelationFeatures
from thesis_lib.siuly.logistic import KernelLogisticRegression, MaximumLikelihoodLogistic
from thesis_lib.siuly.sampling import SamplingFeatures
from thesis_lib.siuly.tuned_lssvm import TunedLSSVM


class SRSLSSVM(GivesDecisions, TrialClassifier):
    """Simple random sampling with a least-squares SVM (Siuly 2012, section 3.3).

    1. Draw a random sample of each channel's values, and random sub-samples of that sample.
    2. Take nine statistics of each sub-sample, such as its quartiles and standard deviation.
    3. Classify with an LS-SVM that is tuned by its leave-one-out error on the training trials.

    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.

    Parameters
    ----------
    n_subsamples : int
        A trial has ``9 * n_subsamples * n_channels`` features.
    n_grid : int
        Values of γ, and of σ², among which the :class:`TunedLSSVM` chooses.
    random_state : int
        With a trial's own values, it seeds that trial's draws.

    Examples
    --------
    >>> from thesis_lib import SRSLSSVM, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = SRSLSSVM().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(self, n_subsamples: int = 5, *, n_grid: int = 6, random_state: int = 0) -> None:
        self.n_subsamples = n_subsamples
        self.n_grid = n_grid
        self.random_state = random_state

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(SamplingFeatures(self.n_subsamples, self.random_state), _lssvm(self.n_grid))


class CTLSSVM(GivesDecisions, TrialClassifier):
    """The clustering technique with a least-squares SVM (Siuly 2012, section 4.2).

    1. Cut each channel into consecutive stretches, which the thesis calls sub-clusters.
    2. Take nine statistics of each stretch, such as its quartiles and standard deviation.
    3. Classify with an LS-SVM that is tuned by its leave-one-out error on the training trials.

    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.

    Parameters
    ----------
    n_subclusters : int
        A trial has ``9 * n_subclusters * n_channels`` features.
    n_grid : int
        Values of γ, and of σ², among which the :class:`TunedLSSVM` chooses.

    Examples
    --------
    >>> from thesis_lib import CTLSSVM, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = CTLSSVM().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(self, n_subclusters: int = 4, *, n_grid: int = 6) -> None:
        self.n_subclusters = n_subclusters
        self.n_grid = n_grid

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(ClusterFeatures(self.n_subclusters), _lssvm(self.n_grid))


class _CrossCorrelation(GivesDecisions, TrialClassifier):
    def __init__(self, reference: int | str | None = None, statistics: Sequence[str] = SIX) -> None:
        self.reference = reference
        self.statistics = statistics

    def _correlograms(self, layout: Layout) -> CorrelationFeatures:
        if self.reference is not None:
            return CorrelationFeatures(layout.index(self.reference), self.statistics)
        usual = [layout.index("Fp1")] if layout.has("Fp1") else []
        alive = (n for n in [*usual, *range(layout.n_channels)] if n not in layout.flat)
        return CorrelationFeatures(next(alive, 0), self.statistics)


class CCLR(GivesProbabilities, _CrossCorrelation):
    """Cross-correlation with logistic regression (Siuly 2012, section 5.3).

    1. Correlate each channel y with the reference x at every lag: R[m] = Σᵢ x[i]·y[i − m].
    2. Take six statistics of each such correlogram.
    3. Classify by logistic regression with no penalty.

    Chapter 6's modified method is ``statistics=CORRELOGRAM_SETS["six moments"]``.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.
    It needs two channels or more.

    Parameters
    ----------
    reference : int or str, optional
        The reference channel's place, or with Epochs its name. By default Fp1, as in the thesis,
        or the first channel that is not flat where Fp1 is absent or flat.
    statistics : tuple of str
        What to take from each correlogram; see ``summarise``.

    Examples
    --------
    >>> from thesis_lib import CCLR, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = CCLR().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(self._correlograms(layout), MaximumLikelihoodLogistic())


class CCKLR(GivesProbabilities, _CrossCorrelation):
    """Cross-correlation with kernel logistic regression (Siuly 2012, section 7.3).

    It has the features and the parameters of :class:`CCLR`, and classifies them with a
    :class:`KernelLogisticRegression`.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.

    Examples
    --------
    >>> from thesis_lib import CCKLR, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = CCKLR().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(self._correlograms(layout), KernelLogisticRegression())


class CCLSSVM(_CrossCorrelation):
    """Cross-correlation with a least-squares SVM (Siuly 2012, section 7.3).

    1. Correlate each channel y with the reference x at every lag: R[m] = Σᵢ x[i]·y[i − m].
    2. Take six statistics of each such correlogram.
    3. Classify with an LS-SVM that is tuned by its leave-one-out error on the training trials.

    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.
    It needs two channels or more.

    Parameters
    ----------
    reference : int or str, optional
        The reference channel's place, or with Epochs its name. By default Fp1, as in the thesis,
        or the first channel that is not flat where Fp1 is absent or flat.
    statistics : tuple of str
        What to take from each correlogram; see ``summarise``.
    n_grid : int
        Values of γ, and of σ², among which the :class:`TunedLSSVM` chooses.

    Examples
    --------
    >>> from thesis_lib import CCLSSVM, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = CCLSSVM().fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(
        self,
        reference: int | str | None = None,
        statistics: Sequence[str] = SIX,
        *,
        n_grid: int = 6,
    ) -> None:
        super().__init__(reference, statistics)
        self.n_grid = n_grid

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(self._correlograms(layout), _lssvm(self.n_grid))


def _lssvm(n_grid: int) -> TunedLSSVM:
    return TunedLSSVM(n_grid=n_grid, refine=False)
