"""The claims of sections 4.4 and 6.3, on one-sided detectors and what is done about them."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from thesis_lib.data.participants import Participant, People, shared
from thesis_lib.decoding.gram_svm import fit_gram_svm, rbf_gram
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.scores import Score
from thesis_lib.evaluation.splits import Folds, by_group
from thesis_lib.sherwood.claim_tests.people import Pool, own_rounds
from thesis_lib.sherwood.claim_tests.searches import (
    PENALTY,
    SVM,
    effort_of,
    nominated,
    searched,
    split,
)
from thesis_lib.sherwood.floating import FloatingSelector
from thesis_lib.sherwood.four_tasks import TASKS
from thesis_lib.sherwood.fourier import WelchSpectrum
from thesis_lib.sherwood.quality import rates
from thesis_lib.sherwood.wavelet_sweep import sweep_folds
from thesis_lib.sherwood.wrapper_searches import VALID_BELOW, counted, decisions_of, measures

_BOTH = ("accuracy", "Q")
_SHARED_DESIGNS = ("SI", "SI CSP")
_MU_AND_BETA = [2, 5]  # of Welch's bands: 8 to 12 Hz, and 20 to 24 Hz
_N_RETESTED = 30  # of the subsets that a search tried


def degeneracy_grows(person: Participant) -> float:
    """The share of degenerate subsets among four tasks, less that among two."""
    return degenerate_among(person, 4) - degenerate_among(person, 2)


def q_within_person(person: Participant) -> Measured:
    """The held-out imbalance of their own detectors under accuracy, less that under Q."""
    return _fall_in_imbalance(person, ["SS"], "guide", *_BOTH)[person.subject]


def q_across_people(pool: Pool) -> dict[Any, Measured]:
    """The same of the pool's detectors, as the mean of the searches without and with CSP."""
    return _fall_in_imbalance(pool, _SHARED_DESIGNS, "guide", *_BOTH)


def q_detectors_decode(pool: Pool) -> dict[Any, Measured]:
    """The held-out balanced accuracy of the pool's detectors chosen by Q, less its shuffled one."""

    def balanced(people: Pool, shuffle: int, guides: Sequence[str]) -> pd.Series:
        found = _held_out(people, _SHARED_DESIGNS, shuffle, guides).query("guide == 'Q'")
        return found.groupby("subject")["balanced_accuracy"].mean()

    clean = [person.without_eyes for person in pool]
    true, shuffled = (balanced(clean, shuffle, ("Q",)) for shuffle in (0, 1))
    with_eyes = balanced(pool, 0, _BOTH) - balanced(pool, 1, _BOTH)  # the other claims' searches
    return {
        who: Measured.decodes(Score(value, null=np.array([shuffled[who]]))).with_eyes(
            with_eyes[who]
        )
        for who, value in true.to_dict().items()
    }


def csp_lowers_imbalance(pool: Pool) -> dict[Any, Measured]:
    """The held-out imbalance without CSP less that with it, as the mean of the two guides."""
    return _fall_in_imbalance(pool, _SHARED_DESIGNS, "design", *_SHARED_DESIGNS)


def q_meets_more_valid(pool: Pool) -> dict[Any, Measured]:
    """The share of tried subsets that are valid on each person's later rounds: Q less accuracy."""
    true, shuffled = (
        shares.xs("Q", level="guide") - shares.xs("accuracy", level="guide")
        for shares in (valid_shares(pool, 0), valid_shares(pool, 1))
    )
    return {
        subject: Measured(rise["held out"])
        .under_protocol(rise["validation"], shuffled["validation"][subject])
        .beside("shuffled", shuffled["held out"][subject])
        for subject, rise in true.to_dict("index").items()
    }


@shared
def degenerate_among(person: Participant, n_tasks: int) -> float:
    """:func:`degenerate_share` over every choice of so many tasks, with each round held out."""
    trials, rounds = own_rounds(person, ["C3", "Cz", "C4"])
    choices = combinations(TASKS, n_tasks)
    return degenerate_share(trials, choices, lambda kept: by_group(rounds[kept]))


def degenerate_share(
    trials: Trials, choices: Iterable[Sequence[str]], folds_of: Callable[[np.ndarray], Any]
) -> float:
    """The percentage of degenerate subsets, in searches by accuracy for two mu or beta powers.

    Each of ``choices`` is a set of tasks, and each of those gets a detector. ``folds_of`` gives
    the folds of the trials that a mask keeps.
    """
    spectra = WelchSpectrum(trials.sfreq).transform(trials.X).reshape(*trials.X.shape[:2], -1)
    rows, tried = spectra[:, :, _MU_AND_BETA].reshape(len(trials), -1), []
    for tasks in choices:
        kept = np.isin(trials.y, tasks)
        search = FloatingSelector(make_pipeline(StandardScaler(), SVM), 2, cv=folds_of(kept))
        for task in tasks:
            tried += search.fit(rows[kept], trials.y[kept] == task).history_
    return 100 * float(np.mean(rates(np.array([one.confusion for one in tried])).balance == 0))


@shared
def valid_shares(pool: Pool, shuffle: int) -> pd.DataFrame:
    """By person and guide, the percentage of tried subsets that are valid on that person's trials.

    One column is from the search's own validation folds, and one from the later rounds.
    """
    effort = effort_of(pool)
    searches = searched(pool, "SI", effort, shuffle, _BOTH).set_index(["guide", "task"])
    trials, folds = split(pool, "SI", effort, shuffle)
    trials_in_turn, lines = trials[np.concatenate(folds[0])], []
    subjects, is_test = trials_in_turn.subjects, trials_in_turn.is_test
    for (_, task, problem, _), guide in product(nominated(trials, folds, effort), _BOTH):
        rows, is_target = np.vstack([problem.rows, problem.test_rows]), trials_in_turn.y == task
        inner = sweep_folds(is_target, is_test, pool[0].seed)  # the search's, and then the test
        tried = searches["subsets"][guide, task]
        for place in np.unique(np.linspace(0, len(tried) - 1, _N_RETESTED).round().astype(int)):
            cells = 2 * is_target + _says_yes(rows[:, tried[place]], is_target, inner)
            for subject in np.unique(subjects[is_test]).tolist():
                parts = ((subjects == subject) & part for part in (~is_test, is_test))
                counts = [np.bincount(cells[part], minlength=4).reshape(2, 2) for part in parts]
                lines.append((subject, guide, *(rates(counts).imbalance.round(9) < VALID_BELOW)))
    valid = pd.DataFrame(lines, columns=["subject", "guide", "validation", "held out"])
    return 100 * valid.groupby(["subject", "guide"]).mean()


def _says_yes(rows: np.ndarray, is_target: np.ndarray, folds: Folds) -> np.ndarray:
    """The search's SVM's answer to each trial, from the fold that tests it."""
    kernel, answers = rbf_gram(rows, rows, 1 / rows.shape[1]), np.zeros(len(rows), dtype=bool)
    for train, test in folds:
        svm = fit_gram_svm(kernel[np.ix_(train, train)], is_target[train], PENALTY)
        answers[test] = svm.decide(kernel[np.ix_(test, train)]) >= 0
    return answers


def _fall_in_imbalance(
    who: People, designs: Sequence[str], factor: str, before: str, after: str
) -> dict[Any, Measured]:
    """From one guide or design to the other, with what tells evenness from knowledge."""
    true, shuffled = (
        _held_out(who, designs, shuffle)
        .groupby(["subject", factor])[["imbalance", "balanced_accuracy"]]
        .mean()
        .unstack(factor)
        for shuffle in (0, 1)
    )
    fall, by_luck = (one["imbalance"][before] - one["imbalance"][after] for one in (true, shuffled))
    return {
        subject: Measured(value)
        .beside("shuffled", by_luck[subject])
        .beside("balanced accuracy", true["balanced_accuracy"][after][subject])
        for subject, value in fall.to_dict().items()
    }


def _held_out(
    who: People, designs: Sequence[str], shuffle: int, guides: Sequence[str] = _BOTH
) -> pd.DataFrame:
    """The chosen detectors' measures on each tested person, by design and guide."""
    lines = []
    for design, guide in product(designs, guides):
        searches = searched(who, design, effort_of(who), shuffle, guides)
        tested, decisions = decisions_of(searches[searches["guide"] == guide])
        for subject in np.unique(tested["subject"]).tolist():
            own = tested["subject"] == subject
            found = measures(counted(tested["task"][own], decisions[own]))
            lines.append({"subject": subject, "design": design, "guide": guide, **found})
    return pd.DataFrame(lines)
