"""Trimming the start of each epoch (Kalantar 2018, section 4.2, Algorithm 3)."""

from itertools import accumulate, pairwise
from typing import Any, Literal

import numpy as np

from thesis_lib.decoding.csp import csp_filters, log_shares
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.kalantar.selected_csp import SelectedCSP
from thesis_lib.kalantar.two_class import as_signs, best_first

_N_FOLDS = 3
_AT_ONCE = 10  # labellings; more would only take more memory


class TrimmedCSP(SelectedCSP):
    """Drops the samples before the start at which CSP and LDA do best on the training trials.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed and of two
    classes (Kalantar 2018, section 4.2).

    Parameters
    ----------
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    latest, step : float
        The starts to try, in seconds after a trial's first sample: 0, ``step``, ... ``latest``.
    criterion : "validation" or "training"
        "training" is Algorithm 3: the accuracy on the very trials fitted, which are the first half
        of each class. With many channels and few trials every start can score 100%.
        "validation" uses three folds of all the training trials, with the filters fitted
        inside, and breaks ties by the decision values.
    n_filters : int
        CSP filters, half from each end of the spectrum.
    classifier : estimator, optional
        For the trimmed trials; LDA by default. The search always uses LDA.
    ties : "earliest" or "clearest"
        Which of equally accurate starts "training" takes; the thesis does not say. "clearest" is
        the one whose decision values correlate best with the classes.

    Attributes
    ----------
    starts_, accuracies_ : ndarray, shape (n_starts,)
        The starts tried, in seconds, and the criterion in percent.
    start_ : float
        The chosen start.

    Examples
    --------
    >>> from thesis_lib import TrimmedCSP, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), runs=[1])
    >>> model = TrimmedCSP(trials.sfreq).fit(trials.X[:-5], trials.y[:-5])
    >>> 0 <= model.start_ <= 1
    True
    """

    ties = "earliest"  # for pickles from before there was a choice

    def __init__(
        self,
        sfreq: float | None = None,
        latest: float = 1.0,
        step: float = 0.1,
        criterion: Literal["validation", "training"] = "validation",
        n_filters: int = 2,
        classifier: Any = None,
        ties: Literal["earliest", "clearest"] = "earliest",
    ) -> None:
        self.sfreq = sfreq
        self.latest = latest
        self.step = step
        self.criterion = criterion
        self.n_filters = n_filters
        self.classifier = classifier
        self.ties = ties

    @property
    def start_(self) -> float:
        """The chosen start, in seconds after a trial's first sample."""
        return self._choice / self._rate()

    def _choose(self, X: np.ndarray, signs: np.ndarray) -> tuple[list[Any], np.ndarray]:
        if self.criterion not in ("validation", "training"):
            raise ValueError(f"criterion is 'validation' or 'training'; got {self.criterion!r}.")
        if self.ties not in ("earliest", "clearest"):
            raise ValueError(f"ties is 'earliest' or 'clearest'; got {self.ties!r}.")
        if not (self._rate() > 0 and self.step > 0 and self.latest >= 0):
            raise ValueError("sfreq and step must be positive, and latest cannot be negative.")
        as_signs(signs, len(X), at_least=_N_FOLDS)
        seconds = self.step * np.arange(int(self.latest / self.step + 1e-9) + 1)
        starts = np.unique(np.round(seconds * self._rate()).astype(int))
        self.starts_ = starts / self._rate()
        # CSP ignores each matrix's scale, so a start's matrix is the sum over its later stretches.
        stretches = [self._part(X, starts[-1]), *(X[..., a:b] for b, a in pairwise(starts[::-1]))]
        sums = list(accumulate(part @ part.mT for part in stretches))
        by_start = np.stack(sums[::-1], axis=1)

        is_second = signs > 0
        place = np.where(is_second, is_second.cumsum(axis=1), (~is_second).cumsum(axis=1)) - 1
        if self.criterion == "training":
            n_in_class = (len(X) + signs * signs.sum(axis=1, keepdims=True)) / 2
            half = place < n_in_class / 2
            decisions = self._decisions(by_start, signs, half)
            accuracies = 100 * np.sum((decisions * signs > 0) & half, axis=-1) / half.sum(axis=-1)
            clearest = best_first(decisions * half, signs)[0][0]
            best = clearest if self.ties == "clearest" else accuracies.argmax(axis=0)
            return starts[best].tolist(), accuracies
        decisions = np.zeros((len(starts), *signs.shape))
        for fold in range(_N_FOLDS):
            is_test = place % _N_FOLDS == fold
            decisions += is_test * self._decisions(by_start, signs, ~is_test)
        order, accuracies = best_first(decisions, signs)
        return starts[order[0]].tolist(), accuracies

    def _decisions(self, by_start: np.ndarray, signs: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        """Every trial's decision value, (n_starts, n_labelings, n_trials), from the marked ones."""
        decisions = np.empty((by_start.shape[1], *signs.shape))
        for first in range(0, len(signs), _AT_ONCE):
            sides = (signs * fitted)[first : first + _AT_ONCE]
            features = log_shares(by_start, csp_filters(by_start, sides, self.n_filters // 2)[0])
            for index, start in np.ndindex(len(sides), len(decisions)):
                rows, train = features[index, :, start], sides[index] != 0
                lda = Discriminant().fit(rows[train], sides[index, train])
                decisions[start, first + index] = lda.decision_function(rows)
        return decisions

    def _part(self, X: np.ndarray, choice: Any) -> np.ndarray:
        if X.shape[-1] < choice + 2:
            raise ValueError(
                f"The trials last {X.shape[-1] / self._rate():g} s, so nothing is left after a "
                f"start at {choice / self._rate():g} s. Lower `latest`, or cut longer trials."
            )
        return X[..., choice:]
