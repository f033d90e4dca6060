"""The trials of one person, and of a pool of people who share a model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thesis_lib.data.participants import Participant
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import rank_in_class, whole_rounds
from thesis_lib.reporting.claim_values import pools_of
from thesis_lib.sherwood.four_tasks import CUTTING, TASKS

Pool = Sequence[Participant]

_TOO_FEW_PEOPLE = "A shared model takes two people or more who have the four tasks."
_TOO_FEW_ROUNDS = "It takes two rounds or more, which are stretches of runs with all four tasks."


def pools(everyone: Pool) -> list[list[Participant]]:
    """The pools on which the claims about shared models are tested."""
    found = pools_of([person for person in everyone if person.has(TASKS)])
    if not (found := [pool for pool in found if len(pool) > 1]):
        raise DataError(_TOO_FEW_PEOPLE)
    return found


def own_rounds(
    person: Participant, channels: Sequence[str], shuffle: int = 0
) -> tuple[Trials, np.ndarray]:
    """One person's trials, and each trial's round, of which there are two or more."""
    trials, rounds = _in_rounds(person, channels)
    if not rounds.any():
        raise DataError(_TOO_FEW_ROUNDS)
    return _labelled(person, trials, shuffle), rounds


def pooled(
    pool: Pool, channels: Sequence[str], shuffle: int = 0, n_rounds: int | None = None
) -> Trials:
    """Everybody's trials. Their first ``n_rounds`` train, and ``is_test`` marks the rest.

    By default all but the last round train. Somebody with one round only trains.
    """
    if len(pool) < 2:
        raise DataError(_TOO_FEW_PEOPLE)
    parts, places = [], []
    for person in pool:
        trials, rounds = _in_rounds(person, channels)
        is_test = rounds >= max(1, min(n_rounds or rounds.max(), rounds.max()))
        # The thesis's tasks are equally common. An SVM that cannot tell gives the commonest.
        fewest = np.unique(trials.y[~is_test], return_counts=True)[1].min()
        trials = replace(trials, is_test=is_test)[is_test | (rank_in_class(trials.y) < fewest)]
        parts.append(_labelled(person, trials, shuffle))
        places.append(np.arange(len(trials)) / np.sum(~trials.is_test))
    # In order of time, so that a fold of consecutive trials holds some of everybody's.
    return Trials.concatenate(parts)[np.argsort(np.concatenate(places), kind="stable")]


def with_test_trials(trials: Trials) -> Trials:
    """A pool's trials, if anybody in it can be tested."""
    if not trials.is_test.any():
        raise DataError(_TOO_FEW_ROUNDS)
    return trials


def _in_rounds(person: Participant, channels: Sequence[str]) -> tuple[Trials, np.ndarray]:
    trials = person.trials(TASKS, channels=list(channels), fewest_runs=1, **CUTTING)
    return trials, whole_rounds(trials.y, trials.runs)


def _labelled(person: Participant, trials: Trials, shuffle: int) -> Trials:
    wrong = shuffled_labels(trials.y, shuffle, within=trials.runs, seed=person.control["seed"])
    return replace(trials, y=wrong[-1]) if shuffle else trials
