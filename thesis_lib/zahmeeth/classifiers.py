"""Two of Zahmeeth's (2009) combinations as classifiers of single trials."""

from thesis_lib.decoding.classifiers import GivesProbabilities, Steps, TrialClassifier
from thesis_lib.decoding.inputs import Layout
from thesis_lib.zahmeeth.band_power import BandPower
from thesis_lib.zahmeeth.neighbour_votes import CriticalDistance, KNearest


class BandPowerKNN(GivesProbabilities, TrialClassifier):
    """Band power with k nearest neighbours (Zahmeeth 2009, sections 4.2.2 and 5.4).

    1. Sum each channel's power spectrum in bands of equal width.
    2. Let the ``k`` training trials with the nearest powers vote.

    Band-pass the trials first, or slow drifts will decide.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    width : float
        Of a band, in hertz.
    k : int
        How many neighbours vote.

    Examples
    --------
    >>> from thesis_lib import BandPowerKNN, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = BandPowerKNN(sfreq=trials.sfreq).fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(self, sfreq: float | None = None, width: float = 5, k: int = 5) -> None:
        self.sfreq = sfreq
        self.width = width
        self.k = k

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(_band_power(layout, self.width), KNearest(self.k))


class BandPowerCriticalDistance(GivesProbabilities, TrialClassifier):
    """Band power with the critical-distance classifier (Zahmeeth 2009, sections 4.2.2 and 5.4).

    1. Sum each channel's power spectrum in bands of equal width, and scale the row to length 1.
    2. Let the training trials within ``radius`` vote, or else the nearest one.

    Band-pass the trials first, or slow drifts will decide.
    It takes ``mne.Epochs`` or an array of shape (n_trials, n_channels, n_times), in any unit.

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    width : float
        Of a band, in hertz.
    radius : float
        Rows of length 1 lie at most √2 apart, and 0.2 is an angle of 11.5°.

    Examples
    --------
    >>> from thesis_lib import BandPowerCriticalDistance, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), channels=["C3", "Cz", "C4"])
    >>> train, test = trials[trials.runs < 3], trials[trials.runs == 3]
    >>> model = BandPowerCriticalDistance(sfreq=trials.sfreq).fit(train.X, train.y)
    >>> model.predict(test.X).shape == test.y.shape
    True
    """

    def __init__(self, sfreq: float | None = None, width: float = 5, radius: float = 0.2) -> None:
        self.sfreq = sfreq
        self.width = width
        self.radius = radius

    def steps(self, layout: Layout, n_classes: int) -> Steps:
        return Steps(_band_power(layout, self.width), CriticalDistance(self.radius))


def _band_power(layout: Layout, hertz: float) -> BandPower:
    assert layout.sfreq is not None
    if not hertz > 0:
        raise ValueError(f"A band's width is above 0 Hz; got {hertz}.")
    return BandPower(width=max(1, round(hertz * layout.n_times / layout.sfreq)))
