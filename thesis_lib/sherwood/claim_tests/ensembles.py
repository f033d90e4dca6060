"""The claims of section 6.2, on the ensemble that a pool of people shares."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.preprocessing import StandardScaler

from thesis_lib.data.participants import shared
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.scores import Score, accuracy
from thesis_lib.sherwood.claim_tests.people import Pool, pooled, with_test_trials
from thesis_lib.sherwood.code_ensemble import RULES, CodeEnsemble, Rule, code_matrix, fuse
from thesis_lib.sherwood.families import eight_families, families_and_channels
from thesis_lib.sherwood.four_tasks import TASKS
from thesis_lib.sherwood.spatial import LAPLACIAN_CHANNELS, LargeLaplacian

_PENALTIES = (1, 100, 1e9)  # the thesis tuned C, and Table 2 has 1e8 and 1e9
_POWERS = ("PSD", "STFT", "WDE", "WPE")
_TOLERATED_GAP = 20.0  # as between a sensitivity of 40% and a specificity of 60%
_N_SHUFFLES = 2  # each of them tunes the whole ensemble again
_CODE = code_matrix(len(TASKS))


class Answers(NamedTuple):
    """Each family's code ``words`` for the test trials, and how it fared in ``validation``."""

    subjects: np.ndarray
    truth: np.ndarray
    words: dict[str, np.ndarray]
    validation: dict[str, float]
    penalties: dict[str, float]
    kept: list[str]

    def vote(self, families: Sequence[str], rule: Rule = "bits") -> np.ndarray:
        """The tasks that these families name together."""
        words = np.concatenate([self.words[family] for family in families])
        return np.take(TASKS, fuse(words, _CODE, rule))

    @property
    def best_family(self) -> str:
        """By validation."""
        return max(self.validation, key=self.validation.__getitem__)


def ensemble_decodes(pool: Pool) -> dict[Any, Measured]:
    """Each person's accuracy on their last round, less the same with shuffled labels."""
    with_eyes, scaled = _scores(pool), _accuracies(answered(_without_eyes(pool), 0, True))
    return {
        subject: Measured.decodes(ensemble)
        .with_eyes(Measured.decodes(with_eyes[subject][0]))
        .beside("rescaled", scaled[subject][0])
        for subject, (ensemble, _) in _scores(_without_eyes(pool)).items()
    }


def ensemble_beats_family(pool: Pool) -> dict[Any, Measured]:
    """The ensemble's accuracy less that of the family that was best in validation."""
    with_eyes = _scores(pool)
    return {
        subject: Measured.lead(*sides).with_eyes(Measured.lead(*with_eyes[subject]))
        for subject, sides in _scores(_without_eyes(pool)).items()
    }


def ensemble_is_even(pool: Pool) -> dict[Any, Measured]:
    """A margin less each person's part in the pool's gap between sensitivity and specificity."""
    found = answered(pool, 0, False)
    right = _accuracies(found)
    each = np.mean([gaps(found, rule) for rule in RULES], axis=0)
    return {
        subject: Measured(_TOLERATED_GAP - part)
        .beside("own gap", own)
        .beside("accuracy", right[subject][0])
        for subject, (part, own) in zip(right, each, strict=True)
    }


def gaps(found: Answers, rule: Rule = "bits") -> np.ndarray:
    """For each person, their part in the pool's gap between the two rates, and their own gap.

    The thesis gives the rates of everybody's trials together, in which two people's opposite
    leanings cancel. So a person's part is their gap in the direction of the pool's.
    """
    answers = found.vote(found.kept, rule)
    truth, said = (_CODE[np.searchsorted(TASKS, tasks)] for tasks in (found.truth, answers))
    leanings = [
        said[own].mean(axis=0, where=truth[own]) - (~said[own]).mean(axis=0, where=~truth[own])
        for own in (found.subjects == subject for subject in np.unique(found.subjects))
    ]
    direction = np.sign(np.mean(leanings, axis=0).round(9))
    return 100 * np.stack([leanings * direction, np.abs(leanings)], axis=1).mean(axis=2)


@shared
def answered(pool: Pool, shuffle: int, is_rescaled: bool) -> Answers:
    """Train the pool's ensemble, and let it answer everybody's last round."""
    trials = with_test_trials(pooled(pool, LAPLACIAN_CHANNELS, shuffle))
    rows, names = laplacian_features(trials)
    rows, test = _rescaled(rows, names, trials) if is_rescaled else rows, trials.is_test
    model = ensemble_of(names, pool[0].size).fit(rows[~test], trials.y[~test])
    words = model.words(rows[test])
    return Answers(
        trials.subjects[test], trials.y[test], words, model.validation_, model.C_, model.kept_
    )


def laplacian_features(trials: Trials) -> tuple[np.ndarray, np.ndarray]:
    """The eight families of C3 and C4 after the large Laplacian, and the columns' names."""
    union = eight_families(trials.sfreq)
    rows = union.fit_transform(LargeLaplacian(trials.ch_names).transform(trials.X))
    return rows, union.get_feature_names_out(["C3", "C4"])


def ensemble_of(names: np.ndarray, size: str) -> CodeEnsemble:
    """For columns with these names. Each family chooses its penalty by validation."""
    families, channels = families_and_channels(names)
    n_folds = 2 if size == "small" else 6
    return CodeEnsemble(families.tolist(), channels.tolist(), C=_PENALTIES, n_folds=n_folds)


def _rescaled(rows: np.ndarray, names: np.ndarray, trials: Trials) -> np.ndarray:
    """With the powers' logarithms, and each person standardised by their own training trials."""
    is_power, rows = np.isin(families_and_channels(names)[0], _POWERS), rows.copy()
    rows[:, is_power] = np.log(rows[:, is_power])
    for own in (trials.subjects == subject for subject in np.unique(trials.subjects)):
        rows[own] = StandardScaler().fit(rows[own & ~trials.is_test]).transform(rows[own])
    return rows


def _scores(pool: Pool) -> dict[Any, tuple[Score, Score]]:
    """For each tested person, the ensemble's score and the best family's."""
    n_shuffles = 1 if pool[0].size == "small" else _N_SHUFFLES
    each = [_accuracies(answered(pool, shuffle, False)) for shuffle in range(n_shuffles + 1)]
    scores = {}
    for subject in each[0]:
        ensemble, family = np.transpose([one[subject] for one in each])
        scores[subject] = Score(ensemble[0], null=ensemble[1:]), Score(family[0], null=family[1:])
    return scores


def _accuracies(found: Answers) -> dict[Any, tuple[float, float]]:
    """Of the ensemble and of its best family, each as the mean over the three voting rules."""
    sides = found.kept, [found.best_family]
    votes = [[found.vote(families, rule) for rule in RULES] for families in sides]
    accuracies = {}
    for subject in np.unique(found.subjects).tolist():
        own = found.subjects == subject
        right = [[accuracy(found.truth[own], said[own]) for said in side] for side in votes]
        accuracies[subject] = float(np.mean(right[0])), float(np.mean(right[1]))
    return accuracies


def _without_eyes(pool: Pool) -> Pool:
    return [person.without_eyes for person in pool]
