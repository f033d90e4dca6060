"""A decoder of the left against the right hand that needs no labels from its user."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import expit
from sklearn.base import ClassifierMixin
from sklearn.linear_model import LogisticRegression
from sklearn.utils.validation import check_is_fitted
from threadpoolctl import ThreadpoolController

from thesis_lib.data.groups import Group
from thesis_lib.decoding.inputs import ReadsTrials, is_epochs
from thesis_lib.decoding.trials import Trials
from thesis_lib.recordings.device_names import are_numbered, electrode_names
from thesis_lib.transfer import recentring
from thesis_lib.transfer.many_logistic import logistic_weights
from thesis_lib.transfer.recentring import MOTOR_ELECTRODES, mirror_name
from thesis_lib.transfer.source import HANDS, Person, load_people, lookalike, people_in

_LOWEST_RATE = 100.0
_FEWEST_FOR_AVERAGE = 8  # channels; the mean of fewer holds too much of the signal
_THREADS = ThreadpoolController()


class View(NamedTuple):
    """One set of electrodes: their names, their places in a trial, and the person's recentring."""

    names: list[str]
    picks: list[int]
    average_reference: bool
    whitening: np.ndarray


class _DroppedTrials:
    """Stands for the source's trials in a fitted decoder's pickle."""

    def __repr__(self) -> str:
        return "<Trials, not kept>"


class TransferDecoder(ClassifierMixin, ReadsTrials):
    """Left against right hand for a new person, learnt from other people.

    Sherwood (2011, section 1) asks for an interface that is invariant to its user. This one
    recentres each person's covariances, as Zanini et al. (2018) do.

    1. Take each trial's covariance at 8 to 30 Hz, after an average reference.
    2. Whiten each person's covariances by their own Riemannian mean. For the new person that mean
       comes from the trials given to ``fit``, which need no labels.
    3. Add each source trial's mirror image, with the sides of the head and the label swapped.
    4. Fit a logistic regression in the tangent space, once on all electrodes and once on those
       over the motor cortex, and average the two.

    It takes ``mne.Epochs``, or an array of shape (n_trials, n_channels, n_times) that starts at
    the cue. The trials need no filtering, and may have any unit and any rate from 100 Hz. It uses
    the electrodes that the source has too, in left-right pairs and on the midline.

    Parameters
    ----------
    ch_names : list of str, optional
        The channels' 10-05 names, in their order in the trials. Epochs bring their own.
    sfreq : float, optional
        Samples per second. Epochs bring their own.
    source : str or Trials
        A data set, or unfiltered trials of other people with their ``subjects``. Someone in it
        who is recognised as the new person is left out; use ``subjects`` to be sure of that.
    subjects : list, optional
        The source's people. By default 1 to 10 of ``physionet_mi``, or all in the Trials.
    classes : (left, right), or dict
        Your labels for the two hands, as ``(769, 770)`` or ``{769: "left", 770: "right"}``.
    own_weight : float
        One of the person's labelled trials counts as much as this many of the source.
    C : float
        The logistic regression's inverse penalty.
    band, window : (low, high)
        In hertz, and in seconds after the cue. Shorter trials are used whole.
    recentre, mirror, average_reference, motor_view : bool
        Switches for the ingredients. The average reference needs eight channels.

    Attributes
    ----------
    ch_names_ : list of str
        The electrodes in use.
    subjects_ : list
        The people it learnt from.

    Examples
    --------
    >>> from thesis_lib import TransferDecoder, load_dataset
    >>> trials = load_dataset("simulated", [4], channels=["C3", "Cz", "C4"])
    >>> decoder = TransferDecoder(trials.ch_names, trials.sfreq, source="simulated")
    >>> decoder = decoder.fit(trials.X[:10])  # no labels
    >>> decoder.score(trials.X[10:], trials.y[10:]) > 0.6
    True
    """

    _minds_unit = False

    def __init__(
        self,
        ch_names: Sequence[str] | None = None,
        sfreq: float | None = None,
        *,
        source: str | Trials = "physionet_mi",
        subjects: Sequence[Any] | None = None,
        classes: Sequence[Any] | Mapping[Any, str] = HANDS,
        own_weight: float = 5.0,
        C: float = 0.03,
        band: Sequence[float] = (8.0, 30.0),
        window: Sequence[float] = (0.0, 3.0),
        recentre: bool = True,
        mirror: bool = True,
        average_reference: bool = True,
        motor_view: bool = True,
    ) -> None:
        self.ch_names = ch_names
        self.sfreq = sfreq
        self.source = source
        self.subjects = subjects
        self.classes = classes
        self.own_weight = own_weight
        self.C = C
        self.band = band
        self.window = window
        self.recentre = recentre
        self.mirror = mirror
        self.average_reference = average_reference
        self.motor_view = motor_view

    @_THREADS.wrap(limits=1)  # the matrices are small, and threads only slow them down
    def fit(self, X: Any, y: Any = None) -> Self:
        """Calibrate on the person's trials. Labels are optional; None or "" marks one without."""
        self.weights_ = []
        for rows, targets, weights in self._problems(X, None if y is None else [y]):
            model = LogisticRegression(C=self.C, fit_intercept=False, tol=1e-6, max_iter=1000)
            self.weights_.append(model.fit(rows, targets[0], weights).coef_[0])
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """Each trial's log-odds for ``classes_[1]``, from that trial alone."""
        check_is_fitted(self, "weights_")
        return self._decide(X, self.weights_)

    def predict(self, X: Any) -> np.ndarray:
        """The more likely hand in each trial."""
        is_second = self.decision_function(X) > 0
        return self.classes_[is_second.astype(int)]

    def predict_proba(self, X: Any) -> np.ndarray:
        """The probability of each of ``classes_``, shape (n_trials, 2)."""
        return np.asarray(expit(np.outer(self.decision_function(X), [-1, 1])))

    def _predict_relabelled(
        self, X: Any, labelings: np.ndarray, X_test: Any, groups: Any
    ) -> tuple[np.ndarray, np.ndarray]:
        """All labellings share the source and the recentring; see ``cross_validate``."""
        weights = []
        for rows, targets, sample_weight in self._problems(X, labelings):
            weights.append(logistic_weights(rows, targets, self.C, sample_weight).T)
        odds = np.broadcast_to(self._decide(X_test, weights).T, (len(labelings), len(X_test)))
        return self.classes_[(odds > 0).astype(int)], odds[..., None]

    def _decide(self, X: Any, weights: Sequence[np.ndarray]) -> np.ndarray:
        covariances, seconds = self._covariances(self._new_input(X), X)
        odds = [
            _vectors(covariances, seconds, view) @ own
            for view, own in zip(self.views_, weights, strict=True)
        ]
        return np.mean(odds, axis=0) * (1 if self._hands()[self.classes_[1]] == "right" else -1)

    def _problems(self, X: Any, labelings: Any) -> Iterator[tuple[Any, Any, Any]]:
        """For each view: the training rows, whether each is a right hand, and its weight."""
        data = self._fit_input(X)
        self._check_settings()
        self.classes_ = np.array(sorted(self._hands()))
        self._before_cue = _samples_before_cue(X)
        is_known, is_right = self._read_labels(labelings, len(data))
        covariances, seconds = self._covariances(data, X)
        people = self._people()
        places = self._shared_places(people)
        self.ch_names_ = list(places)
        self.views_: list[View] = []
        for names in self._sets_of(self.ch_names_):
            picks = [places[name] for name in names]
            is_averaged = self.average_reference and len(names) >= _FEWEST_FOR_AVERAGE
            own = recentring.comparable(covariances[:, picks][:, :, picks], seconds, is_averaged)
            if not self.views_:
                people = self._without(lookalike(own, people, names, is_averaged), people)
            if self.recentre:
                whitening = recentring.whitening_of(own)
                rows = np.vstack([person.recentred(names, is_averaged) for person in people])
            else:
                pooled = np.vstack([person.on(names, is_averaged) for person in people])
                whitening = recentring.whitening_of(pooled)
                rows = recentring.tangent_vectors(pooled, whitening)
            self.views_.append(View(names, picks, is_averaged, whitening))
            targets = np.concatenate([person.is_right for person in people])
            if self.mirror:
                rows = np.vstack([rows, rows[:, recentring.mirrored_columns(names)]])
                targets = np.concatenate([targets, ~targets])
            weights = np.repeat([1.0, self.own_weight], [len(rows), is_known.sum()])
            if is_known.any():
                rows = np.vstack([rows, recentring.tangent_vectors(own[is_known], whitening)])
            yield rows, np.hstack([np.tile(targets, (len(is_right), 1)), is_right]), weights

    def _check_settings(self) -> None:
        if not self._rate() >= _LOWEST_RATE:
            raise ValueError(f"The decoder needs {_LOWEST_RATE:g} Hz or more; got {self._rate()}.")
        if len(self.band) != 2 or not 0 < self.band[0] < self.band[1] < _LOWEST_RATE / 2:
            raise ValueError(f"`band` must rise between 0 and 50 Hz; got {self.band}.")
        if len(self.window) != 2 or not 0 <= self.window[0] < self.window[1] < np.inf:
            raise ValueError(f"`window` is two rising times from 0, the cue; got {self.window}.")
        if not (self.C > 0 and self.own_weight >= 0):
            raise ValueError("`C` must be above 0, and `own_weight` 0 or more.")

    def _hands(self) -> dict[Any, str]:
        given = self.classes
        hands = dict(given) if isinstance(given, Mapping) else dict(zip(given, HANDS, strict=False))
        if set(hands) == set(HANDS) != set(hands.values()):  # {"left": 769, "right": 770}
            hands = {label: hand for hand, label in hands.items()}
        if len(given) != 2 or set(hands.values()) != set(HANDS):
            raise ValueError(f"`classes` is your label for left, then for right; got {given!r}.")
        return hands

    def _read_labels(self, labelings: Any, n_trials: int) -> tuple[np.ndarray, np.ndarray]:
        """Which trials have a label that counts, and for those whether it is the right hand."""
        if labelings is None:
            return np.zeros(n_trials, dtype=bool), np.empty((1, 0), dtype=bool)
        labels, hands = np.array(labelings, dtype=object), self._hands()
        if labels.shape[1:] != (n_trials,):
            raise ValueError(
                f"There are {n_trials} trials, and y has the shape {labels.shape[1:]}."
            )
        if others := sorted(set(labels[0]) - {*hands, None, ""}, key=str):
            raise ValueError(
                f"The labels {others[:5]} are not among {list(hands)}. The decoder tells two hands "
                "apart: leave other trials out, and name the two with classes=(left, right)."
            )
        is_known = np.array([label in hands and self.own_weight > 0 for label in labels[0]])
        right = next(label for label, hand in hands.items() if hand == "right")
        return is_known, (labels[:, is_known] == right)[: len(labels) if is_known.any() else 1]

    def _covariances(self, data: np.ndarray, given: Any) -> tuple[np.ndarray, float]:
        data = data[..., _samples_before_cue(given) if is_epochs(given) else self._before_cue :]
        seconds = min(self.window[1], data.shape[-1] / self._rate()) - self.window[0]
        return recentring.band_covariances(data, self._rate(), self.band, self.window), seconds

    def _people(self) -> list[Person]:
        band, window = tuple(map(float, self.band)), tuple(map(float, self.window))
        if isinstance(self.source, Trials):
            return people_in(self.source, self.subjects, self._hands(), band, window)
        if not isinstance(self.source, str | Group):
            raise ValueError(
                f"`source` is a data set's name or Trials; got {self.source!r}. A saved decoder "
                "keeps no trials, so to fit it again, give them with set_params(source=...)."
            )
        return load_people(self.source, self.subjects, band, window)

    def _without(self, same: Person | None, people: list[Person]) -> list[Person]:
        if not (others := [person for person in people if person is not same]):
            raise ValueError("The source holds only this same person. Give it other `subjects`.")
        self.subjects_ = [person.subject for person in others]
        return others

    def _shared_places(self, people: list[Person]) -> dict[str, int]:
        """The usable electrodes, in the source's order, each with its place in a trial."""
        layout = self._fitted
        if (given := layout.ch_names or self.ch_names) is None:
            raise ValueError("Pass `ch_names`, or give the trials as mne.Epochs.")
        if len(given) != layout.n_channels:
            raise ValueError(
                f"`ch_names` has {len(given)} names, and the trials {layout.n_channels} channels."
            )
        names = [] if are_numbered(given) else electrode_names(list(given))
        live = {name: place for place, name in enumerate(names) if place not in layout.flat}
        theirs = [n for n in people[0].ch_names if all(n in one.ch_names for one in people)]
        if twice := [name for name in theirs if names.count(name) > 1]:
            raise ValueError(f"Two channels are named {twice[0]}. Leave one out.")
        shared = [name for name in theirs if name in live]
        usable = [name for name in shared if mirror_name(name) in shared]
        if not _has_pair(usable):
            lone = [f"{n} lacks {mirror_name(n)}" for n in shared if n not in usable]
            flat = [f"{names[place]} is flat" for place in layout.flat if names]
            unknown = [f"the source has no {n}" for n in names or given if n not in theirs]
            causes = "; ".join([*flat, *lone, *unknown][:8]) or "all lie on the midline"
            raise ValueError(
                "The decoder needs a left and a right electrode at the same place, such as C3 and "
                f"C4, under their 10-05 names. The channels have no such pair: {causes}."
            )
        return {name: live[name] for name in usable}

    def _sets_of(self, names: list[str]) -> list[list[str]]:
        motor = [name for name in names if name in MOTOR_ELECTRODES]
        return (
            [names, motor] if self.motor_view and _has_pair(motor) and motor != names else [names]
        )

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if hasattr(self, "weights_") and isinstance(self.source, Trials):
            state["source"] = _DroppedTrials()
        return state


def _has_pair(names: Sequence[str]) -> bool:
    return any(mirror_name(name) != name for name in names)


def _samples_before_cue(X: Any) -> int:
    if not is_epochs(X):
        return 0
    first = X[0] if isinstance(X, list | tuple) else X
    return max(0, round(-first.tmin * first.info["sfreq"]))


def _vectors(covariances: np.ndarray, seconds: float, view: View) -> np.ndarray:
    own = covariances[:, view.picks][:, :, view.picks]
    own = recentring.comparable(own, seconds, view.average_reference)
    return recentring.tangent_vectors(own, view.whitening)
