"""The searches of section 6.3, in each of their designs."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold
from sklearn.svm import SVC

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant, People, shared
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.parallel import parallel_map
from thesis_lib.evaluation.splits import Folds, by_group, single_split
from thesis_lib.sherwood.claim_tests.people import own_rounds, pooled, with_test_trials
from thesis_lib.sherwood.families import eight_families, families_and_channels
from thesis_lib.sherwood.floating import FloatingSelector
from thesis_lib.sherwood.four_tasks import ELECTRODES, TASKS, pooled_folds
from thesis_lib.sherwood.quality import q_scorer
from thesis_lib.sherwood.spatial import CSPProjection
from thesis_lib.sherwood.wrapper_searches import Shortlist, detect, shortlists

PENALTY = 10.0
SVM = SVC(C=PENALTY, gamma="auto")
# An SVM for standardised rows, and the score by which a search steers.
_GUIDES: dict[str, tuple[SVC, Any]] = {
    "accuracy": (SVM, "accuracy"),
    "Q": (SVM, q_scorer()),
    "accuracy, classes weighted": (
        SVC(C=PENALTY, gamma="auto", class_weight="balanced"),
        "accuracy",
    ),
    "balanced accuracy": (SVM, "balanced_accuracy"),
    "MCC": (SVM, "matthews_corrcoef"),
}


class Effort(NamedTuple):
    """How wide a search is, and how a pool is split.

    Each family has ``n_nominees``, and the search chooses ``n_features`` of them all. A pool
    trains on ``n_rounds``. New people are held out in ``n_groups``, or with None one at a time.
    """

    n_nominees: int
    n_features: int
    n_rounds: int = 1
    n_groups: int | None = 2


def effort_of(who: People) -> Effort:
    """That of the claims. A trial run and a simulation search less widely."""
    person = _first_of(who)
    if person.size == "small":
        return Effort(1, 2)
    return Effort(2, 3) if person.dataset == SIMULATED else Effort(5, 8)


def split(who: People, design: str, effort: Effort, shuffle: int = 0) -> tuple[Trials, Folds]:
    """The trials and folds of one person's "SS", or of a pool's "SI", "SI CSP" or "new people"."""
    if isinstance(who, Participant):
        trials, rounds = own_rounds(who, ELECTRODES, shuffle)
        return trials, by_group(rounds)
    trials = pooled(who, ELECTRODES, shuffle, effort.n_rounds)
    if design != "new people":
        return trials, single_split(with_test_trials(trials).is_test)
    _, folds = pooled_folds(trials.subjects, ~trials.is_test, trials.is_test, effort.n_groups)
    return trials, folds


@shared
def searched(
    who: People, design: str, effort: Effort, shuffle: int, guides: Sequence[str]
) -> pd.DataFrame:
    """A row for the search of each guide, fold and task.

    Its ``test`` holds the ``subject`` and the ``task`` of each test trial.
    """
    trials, folds = split(who, design, effort, shuffle)
    keys, problems = [], []
    for test, task, problem, names in nominated(trials, folds, effort, design.endswith("CSP")):
        fields = [("subject", trials.subjects.dtype), ("task", trials.y.dtype)]
        tested = np.rec.fromarrays([trials.subjects[test], trials.y[test]], dtype=fields)
        person = who.subject if isinstance(who, Participant) else ""
        keys.append({"person": person, "task": task, "test": tested, "channels": names})
        problems.append(problem)
    inner, found = StratifiedKFold(3, shuffle=True, random_state=_first_of(who).seed), []
    for guide in guides:
        model, scoring = _GUIDES[guide]
        search = FloatingSelector(model, effort.n_features, scoring=scoring, cv=inner)
        rows = parallel_map(partial(detect, search, model), problems, guide)
        for key, row in zip(keys, rows, strict=True):
            found.append(key | row | {"guide": guide, "channels": key["channels"][row["chosen"]]})
    return pd.DataFrame(found)


def nominated(
    trials: Trials, folds: Folds, effort: Effort, after_csp: bool = False
) -> Iterator[tuple[np.ndarray, str, Shortlist, np.ndarray]]:
    """For each fold and task: the test trials, the task, its shortlist and the columns' sites."""
    union = eight_families(trials.sfreq).fit(trials.X)
    families, channels = families_and_channels(union.get_feature_names_out(trials.ch_names))
    members = [np.flatnonzero(families == family) for family in dict.fromkeys(families)]
    plain = None if after_csp else union.transform(trials.X)
    for train, test in folds:
        labels = trials.y[train]
        for tasks in [[task] for task in TASKS] if after_csp else [list(TASKS)]:
            rows = plain
            if rows is None:  # each task has filters of its own, and so features of its own
                csp = CSPProjection(tasks[0]).fit(trials.X[train], labels)
                rows = union.transform(csp.transform(trials.X))
            parts = rows[train], rows[test]
            for task, problem in shortlists(*parts, labels, tasks, members, effort.n_nominees):
                yield test, task, problem, channels


def _first_of(who: People) -> Participant:
    return who if isinstance(who, Participant) else who[0]
