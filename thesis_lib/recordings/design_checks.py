"""What else than the task could tell one person's classes apart, said as warnings."""

import warnings

import numpy as np
from scipy.stats import binom
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.folds_in_time import Plan, goes_with_file
from thesis_lib.evaluation.trial_order import fixed_order

_FIRST_SECONDS = 0.15  # imagery takes longer than this to begin
_BEATS_LUCK, _BEATS_THE_END = 0.01, 0.02  # levels of p


def design_warnings(trials: Trials, plan: Plan, onsets: np.ndarray | None = None) -> list[str]:
    """A few sentences for each thing that goes with the class. None if nothing can be scored.

    ``trials`` are unfiltered, and ``onsets`` are their seconds in their files.
    """
    if plan.obstacle:
        return []
    first = np.unique(trials.blocks, return_index=True)[1]
    y, found = trials.y[first], order_warnings(trials.y, trials.blocks, plan, onsets)
    if trials.tmin < _FIRST_SECONDS / 2:
        after_cue = trials.X[first, :, max(0, round(-trials.tmin * trials.sfreq)) :]
        if accuracy := _early_accuracy(after_cue, y, plan.parts[first], trials.sfreq):
            found.append(
                f"The first {_FIRST_SECONDS} s after the cue decide {accuracy:.1f}% of trials "
                "correctly on their own, which is too early for imagery. The trigger's pulse may "
                "leak into the EEG, or the cues may look or sound different. Leave those moments "
                "out, for example with --window 0.5 3."
            )
    return found


def order_warnings(
    y: np.ndarray, trials: np.ndarray, plan: Plan, onsets: np.ndarray | None = None
) -> list[str]:
    """Those that need only each window's label and trial."""
    first = np.unique(trials, return_index=True)[1]
    y, within, found = y[first], plan.within[first], list[str]()
    if plan.obstacle:
        return found
    if goes_with_file(y, within):
        found.append(
            "Class and file go together: some classes are rare or absent in some files. Whatever "
            "differs between the files, such as the fit of the cap, then helps a classifier, so "
            "judge a score by its shuffled level, which has the same help. Record every class in "
            "every file."
        )
    if order := fixed_order(y, within, None if onsets is None else onsets[first]):
        found.append(
            f"The order of the classes is fixed: {order}. Anything that recurs in step with that "
            "order, such as a disturbance or the person's expectation, would look like a "
            "difference between the classes. Record them in random order."
        )
    return found


def _early_accuracy(X: np.ndarray, y: np.ndarray, parts: np.ndarray, sfreq: float) -> float | None:
    """The accuracy of the first moments, if they beat both luck and the last moments."""
    n_early = round(_FIRST_SECONDS * sfreq)
    if n_early < 2 or X.shape[-1] < 3 * n_early or not np.isfinite(X).all():
        return None
    early = _is_right(X, y, parts, n_early)
    commonest = np.unique(y, return_counts=True)[1].max() / len(y)
    if binom.sf(early.sum() - 1, len(y), commonest) > _BEATS_LUCK:
        return None
    # A difference that lasts through the trial shows as well at its end: McNemar's test.
    late = _is_right(X[..., ::-1], y, parts, n_early)
    p_value = binom.sf(np.sum(early > late) - 1, np.sum(early != late), 0.5)
    return 100 * early.mean() if p_value <= _BEATS_THE_END else None


def _is_right(X: np.ndarray, y: np.ndarray, parts: np.ndarray, n_early: int) -> np.ndarray:
    """Whether each trial is decided correctly by the level and power of its first samples."""
    early, following = X[..., :n_early], X[..., n_early : 2 * n_early]
    level = early.mean(axis=-1)
    power = np.log(early.var(axis=-1) + 1e-12)
    usual = np.median(X, axis=-1)  # a mean would carry a pulse to the trial's other end
    rows = np.hstack([level - following.mean(axis=-1), level - usual, power])
    classifier = LinearDiscriminantAnalysis("lsqr", shrinkage="auto")
    with warnings.catch_warnings(action="ignore"):  # of a class with one trial in a fold
        return cross_val_predict(classifier, rows, y, groups=parts, cv=LeaveOneGroupOut()) == y
