"""Four imagined movements, cut and filtered as in Sherwood (2011), section 3.1."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.model_selection import GroupKFold

from thesis_lib.data.loading import load_dataset, subjects_of
from thesis_lib.data.manifest import SIMULATED, is_group
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.evaluation.splits import Folds, whole_rounds

TASKS = ("feet", "left", "left+right", "right")
ELECTRODES = ("Fp1", "Fp2", "F3", "F4", "F7", "F8", "T7", "T8", "C3", "C4", "Cz")
CUTTING: dict[str, Any] = {"window": (0, 2), "band": (1.5, 34)}


def load_four_tasks(
    name: str, runs_of: dict[Any, Sequence[int]], channels: Sequence[str], **simulation: Any
) -> tuple[Trials, np.ndarray]:
    """The first 2 s of each trial at 1.5 to 34 Hz, and each trial's round.

    A round is the least stretch of whole runs that holds all four tasks: one simulated run, or
    PhysioNet's runs 3 to 6, 7 to 10 or 11 to 14. Each person's rounds count from 0.
    ``runs_of`` gives the runs to load for each person; of a user's folder, all are loaded.
    """
    people = [
        load_dataset(
            name,
            [person],
            None if is_group(name) else sorted(runs),
            classes=TASKS,
            channels=channels,
            **CUTTING,
            **simulation,
        )
        for person, runs in runs_of.items()
    ]
    rounds = []
    for person in people:
        stretches = person.runs if name == SIMULATED else (person.runs - 3) // 4
        stretches = whole_rounds(person.y, person.runs) if is_group(name) else stretches
        rounds.append(np.unique(stretches, return_inverse=True)[1])
        if absent := sorted(set(TASKS) - set(person.y[rounds[-1] == 0].tolist())):
            raise DataError(
                f"The first runs of subject {person.subjects[0]} lack the task {absent[0]!r}. "
                "Load runs in pairs, such as 4 and 6."
            )
    return Trials.concatenate(people), np.concatenate(rounds)


def people_of(name: str, subjects: Any, paired_subjects: Any) -> tuple[list[Any], list[Any]]:
    """Those who have the four tasks, and those of ``paired_subjects`` who have several rounds."""
    people, paired = (subjects_of(name, who, classes=TASKS) for who in (subjects, paired_subjects))
    if is_group(name):
        trials = (load_dataset(name, [person], classes=TASKS) for person in paired)
        paired = [
            one
            for one, own in zip(paired, trials, strict=True)
            if whole_rounds(own.y, own.runs).any()
        ]
        if not paired:
            raise DataError("Nobody has all four tasks in each of two stretches of runs.")
    return people, paired


def later_rounds(trials: Trials, rounds: np.ndarray, people: Sequence[Any], start: int) -> Any:
    """Mark these people's trials from round ``start`` on, which must hold every task."""
    marked = np.isin(trials.subjects, people) & (rounds >= start)
    for person in people:
        if set(trials.y[marked & (trials.subjects == person)].tolist()) != set(TASKS):
            raise DataError(
                f"Subject {person} has too few runs to test all four tasks after {start} of "
                "their rounds. Name more pairs in `paired_runs`."
            )
    return marked


def pools_of(subjects: ArrayLike, most: int = 10) -> np.ndarray:
    """Number each trial's pool: the people who share one model, as the thesis's ten do.

    People are dealt in order into the fewest pools of nearly equal size that hold ``most`` each.
    An SVM's cost grows faster than its training set, and with pools it grows as the people do.

    Examples
    --------
    >>> from thesis_lib.sherwood import pools_of
    >>> pools_of([3, 3, 5, 8, 9, 9], most=3).tolist()
    [0, 0, 0, 1, 1, 1]
    """
    if most < 1:
        raise ValueError(f"A pool holds one person or more; got most={most}.")
    people, places = np.unique(subjects, return_inverse=True)
    return places * math.ceil(len(people) / most) // len(people)


def pooled_folds(
    subjects: np.ndarray, is_training: np.ndarray, is_later: np.ndarray, n_folds: int | None
) -> tuple[Folds, Folds]:
    """Within each pool, folds that test known people's later trials, and folds of new people.

    Both train on the trials that ``is_training`` marks. The people are held out in ``n_folds``
    groups, or with None one at a time.
    """
    if len(np.unique(subjects)) < 2:
        raise DataError("Testing on new people needs two people or more. Name more subjects.")
    pools, known, new = pools_of(subjects), [], []
    for pool in (np.flatnonzero(pools == number) for number in np.unique(pools)):
        if is_later[pool].any():
            known.append((pool[is_training[pool]], pool[is_later[pool]]))
        n_people = len(np.unique(subjects[pool]))
        dealer = GroupKFold(min(n_folds or n_people, n_people))
        for train, test in dealer.split(pool, groups=subjects[pool]):
            new.append((pool[train][is_training[pool[train]]], pool[test]))
    return known, new
