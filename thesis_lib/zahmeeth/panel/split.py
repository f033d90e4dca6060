"""Which trials train and which test, as a user of the workbench chooses them."""

import re
from typing import NamedTuple

import numpy as np

from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError, UsageError
from thesis_lib.evaluation.folds_in_time import Plan, plan_folds
from thesis_lib.evaluation.shared_signal import sharing_pairs
from thesis_lib.evaluation.splits import Folds, by_group
from thesis_lib.recordings.design_checks import design_warnings
from thesis_lib.recordings.sessions import Session
from thesis_lib.zahmeeth.scripts.text import quoted
from thesis_lib.zahmeeth.search import balanced, trains_on_every_class

_RANGE = re.compile(r"([0-9]{1,9})(?::([0-9]{1,9}))?")


class Split(NamedTuple):
    """The trials in use, by their positions among all. ``folds`` and ``plan`` are for those."""

    rows: np.ndarray
    folds: Folds
    plan: Plan
    warnings: list[str]


def split_trials(
    trials: Trials,
    classes: tuple[str, ...],
    chosen: tuple[np.ndarray, np.ndarray] | None = None,
    balance: bool = False,
    session: Session | None = None,
) -> Split:
    """Train and test on the ``chosen`` positions, or else test each run or stretch in turn.

    A ``session`` that the trials were cut from knows their times, and has checked their files.
    """
    if len(set(classes)) < 2:
        raise UsageError("Choose two classes or more. Hold Ctrl or ⌘ to add one.")
    side = np.zeros(len(trials), dtype=int)
    is_used = np.isin(trials.y, classes)
    if chosen is not None:
        _check_sides(trials, classes, *chosen)
        side[chosen[1]] = 1
        is_used &= np.isin(np.arange(len(trials)), np.concatenate(chosen))
    rows = np.flatnonzero(is_used)
    if balance:
        rows = _balanced_rows(trials, rows, side)
    y, is_test = trials.y[rows], side[rows] == 1
    plan = plan_folds(y, trials.blocks[rows], trials.runs[rows])
    warnings = [plan.obstacle] if plan.obstacle else []
    if session is None:
        _check_separate(trials, rows)
    warnings += (session.warnings if session else design_warnings)(trials[rows], plan)

    if chosen is not None:
        folds = [(np.flatnonzero(~is_test), np.flatnonzero(is_test))]
        if np.intersect1d(plan.trials[is_test], plan.trials[~is_test]).size:
            warnings.append(
                "A file or an unbroken streak of one class has trials in training and in test, so "
                "a drift can give their class away. Keep each on one side."
            )
    else:
        folds = by_group(plan.parts) if len(np.unique(plan.parts)) > 1 else []
        if not folds or not trains_on_every_class(y[None], folds).all():
            remedy = "Testing in turn would leave a class without training trials. Choose trials."
            raise DataError(" ".join([remedy, *warnings]))
    return Split(rows, folds, plan, warnings)


def _check_separate(trials: Trials, rows: np.ndarray) -> None:
    pairs = rows[sharing_pairs(trials.X[rows])]
    if len(pairs := pairs[trials.blocks[pairs[:, 0]] != trials.blocks[pairs[:, 1]]]):
        raise DataError(
            f"Trials {pairs[0, 0] + 1} and {pairs[0, 1] + 1} hold the same signal, which would "
            "then be in training and in test. Give each trial once, or give the windows of one "
            "trial the same number in `blocks`."
        )


def _check_sides(
    trials: Trials, classes: tuple[str, ...], train: np.ndarray, test: np.ndarray
) -> None:
    # Rows of one block are windows of one trial, so they count as the same.
    if (shared := test[np.isin(trials.blocks[test], trials.blocks[train])]).size:
        raise UsageError(
            f"These trials would be in both training and test: {as_ranges(shared)}. "
            "Take them out of one of the two."
        )
    for name in classes:
        if name not in trials.y[train]:
            raise UsageError(f"No training trial is of the class {name}. Add some.")
    if not np.isin(trials.y[test], classes).any():
        raise UsageError("No test trial is of the chosen classes. Add some.")


def _balanced_rows(trials: Trials, rows: np.ndarray, side: np.ndarray) -> np.ndarray:
    groups = 2 * np.unique(trials.runs, return_inverse=True)[1] + side
    try:
        kept = rows[balanced(trials.y[rows], groups[rows])]
    except DataError:
        kept = rows[:0]
    if set(side[kept]) != set(side[rows]):
        raise UsageError(
            "Training and test each need a run or file that holds every class, to keep equally "
            "many of each. Untick “equal classes”, or choose other trials."
        )
    return kept


def positions_of(text: str, n_trials: int, what: str) -> np.ndarray:
    """The positions, from 0, of trial numbers such as "1:20 25", which count from 1."""
    is_chosen = np.zeros(n_trials, dtype=bool)
    for word in re.sub(r" ?[:–-] ?", ":", " ".join(text.replace(",", " ").split())).split():
        found = _RANGE.fullmatch(word)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= n_trials:
            raise UsageError(
                f"{quoted(word)} cannot be among the {what} trials. Give numbers from 1 to "
                f"{n_trials}, or rising ranges such as 1:{n_trials}."
            )
        is_chosen[first - 1 : last] = True
    return np.flatnonzero(is_chosen)


def as_ranges(positions: np.ndarray) -> str:
    """The text that :func:`positions_of` reads back."""
    spans = np.split(positions + 1, np.flatnonzero(np.diff(positions) != 1) + 1)
    return " ".join(f"{s[0]}:{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans if len(s))
