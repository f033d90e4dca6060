"""The claims of chapters 3 and 4, on random samples (SRS) and on fixed stretches (CT)."""

from itertools import combinations
from typing import Any

import numpy as np

from thesis_lib.data.loading import load_dataset
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant, shared
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.methods import held_out_score
from thesis_lib.evaluation.outcomes import Effect, mean_effect
from thesis_lib.evaluation.protocols import cross_validate
from thesis_lib.evaluation.scores import Score, accuracy
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import after_share, by_group, contiguous_parts, single_split
from thesis_lib.siuly.claim_tests.common import (
    OWN_IMAGERY,
    as_printed,
    tuned_for_trials,
    with_printed,
    without_eyes,
)
from thesis_lib.siuly.clustering import ClusterFeatures, cluster_features, cluster_sizes
from thesis_lib.siuly.joining import join, join_by_class, stack_classes, stack_files
from thesis_lib.siuly.lssvm import LSSVM
from thesis_lib.siuly.pieces import Pieces
from thesis_lib.siuly.pooling import pooled_effect
from thesis_lib.siuly.sampling import SamplingFeatures, sample_size, sampling_features
from thesis_lib.siuly.tuned_lssvm import TunedLSSVM

# For each pair of classes, its score and the file or the block that each of its rows is from.
Tested = dict[str, tuple[Score, np.ndarray]]

CT, SRS = "CT-LS-SVM", "SRS-LS-SVM"
_SHAPES = {CT: (16, 4), SRS: (10, 5)}  # the thesis's rows of a signal, and parts of a row
_PAIRS_OF_SETS = ("A-E", "B-E", "C-E", "D-E", "A-D")
_OF_TABLE_4_7 = {  # the share of rows that trains, and γ and σ² for each of those pairs
    CT: (1100 / 1600, [(10, 4), (10, 4), (10, 4), (10, 4), (1, 10)]),
    SRS: (500 / 1000, [(1, 1), (10, 1), (10, 10), (2, 1), (1, 10)]),
}
_IVA_SETTINGS = {"aw": (10, 10), "ay": (1000, 100)}  # γ and σ² of section 4.5; else 70 and 5


def srs_epilepsy(data: Participant) -> Measured:
    """SRS on held-out files, less its shuffled score."""
    return _pooled("files", _on_files(data, SRS))


def ct_epilepsy(data: Participant) -> Measured:
    """CT on held-out files, less its shuffled score."""
    return _pooled("files", _on_files(data, CT))


def srs_beats_ct_epilepsy(data: Participant) -> Measured:
    """SRS less CT, on the same held-out files."""
    found = _pooled("files", _on_files(data, SRS), _on_files(data, CT))
    return found.beside("as in Table 4.7", _table_4_7(data, SRS) - _table_4_7(data, CT))


def srs_mental_tasks(person: Participant) -> Measured:
    """SRS on held-out sessions, less its shuffled score."""
    return _pooled("task blocks", _on_trials(person, SRS))


def ct_mental_tasks(person: Participant) -> Measured:
    """CT on held-out sessions, less its shuffled score."""
    return _pooled("task blocks", _on_trials(person, CT))


def ct_beats_srs_mental_tasks(person: Participant) -> Measured:
    """CT less SRS, on the same held-out sessions."""
    return _pooled("task blocks", _on_trials(person, CT), _on_trials(person, SRS))


def ct_imagery(person: Participant) -> Measured:
    """CT on single trials, less its shuffled score."""
    found = without_eyes(lambda one: Measured.decodes(_scores(_on_trials(one, CT))), person)
    return with_printed(found, _joined(person)[CT])


def ct_beats_srs_imagery(person: Participant) -> Measured:
    """CT less SRS, on the same single trials."""

    def lead(one: Participant) -> Measured:
        return Measured.lead(_scores(_on_trials(one, CT)), _scores(_on_trials(one, SRS)))

    return with_printed(without_eyes(lead, person), _joined(person)[CT], _joined(person)[SRS])


def srs_ripley(data: Participant) -> Effect:
    """The thesis protocol in 30 draws of the samples, each less a shuffle of its own."""
    points = load_dataset(data.dataset)
    classes, rng = np.unique(points.y).tolist(), np.random.default_rng(data.seed)

    def rows_of(labels: np.ndarray, part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        clouds = (join(points.X, part & (labels == name)) for name in classes)
        return stack_classes([sampling_features(one, seed=rng) for one in clouds], classes)

    def score(labels: np.ndarray) -> float:
        model = LSSVM(1, 1, standardize="toolbox").fit(*rows_of(labels, ~points.is_test))
        X, y = rows_of(labels, points.is_test)
        return accuracy(y, model.predict(X))

    shuffles = shuffled_labels(points.y, 30, within=points.runs, seed=data.control["seed"])
    return mean_effect((score(points.y) - score(one) for one in shuffles), "draws of the samples")


def ct_less_work(data: Participant) -> Effect:
    """The share of SRS's summarised values that CT saves. Being exact, its interval is a point."""
    n_times = _files(data).X.shape[-1]
    by_ct = np.prod(_SHAPES[CT]) * cluster_sizes(n_times, *_SHAPES[CT])[1]
    by_srs = np.prod(_SHAPES[SRS]) * sample_size(sample_size(n_times))
    saved = float(100 * (1 - by_ct / by_srs))
    return Effect(saved, saved, saved)


@shared
def scores_on_files(
    data: Participant,
    method: str,
    shape: tuple[int, int],
    n_folds: int,
    n_grid: int,
    n_shuffles: int,
) -> Tested:
    """Each pair of Bonn's sets in folds of whole files, with the LS-SVM tuned on the others.

    ``method`` is "CT-LS-SVM" or "SRS-LS-SVM". ``shape`` is the rows of a file and their parts.
    """
    files = _files(data)
    features = _features(method, files.X[:, 0], shape, data.seed)
    model = TunedLSSVM(gamma_range=(1, 100), sigma2_range=(1, 100), n_grid=n_grid, refine=False)
    control: dict[str, Any] = data.control | {"n_shuffles": n_shuffles}
    tested = {}
    for pair in _PAIRS_OF_SETS:
        X, y, file = stack_files(features, files.y, pair.split("-"))
        part = contiguous_parts(y, n_folds)
        score = cross_validate(
            model, X, y, by_group(part), units=file, groups=file, within=part, **control
        )
        tested[pair] = score, file
    return tested


@shared
def scores_on_trials(
    person: Participant,
    method: str,
    n_parts: int,
    band: tuple[float, float] | None,
    n_grid: int,
    n_shuffles: int,
) -> Tested:
    """Each pair of classes with each run held out in turn, and the LS-SVM tuned on the others.

    A row is a trial of 3.5 s, or in set V a window of 4 s, with ``n_parts`` parts of each channel.
    """
    if person.dataset == "bci3_v":
        trials = _windows(person)
        classes = np.unique(trials.y).tolist()
    else:
        trials, classes = person.trials(window=(0, 3.5), band=band), list(person.two_classes)
    step = ClusterFeatures(n_parts) if method == CT else SamplingFeatures(n_parts, person.seed)
    rows = step.transform(trials.X)
    model = tuned_for_trials(rows, n_grid=n_grid, refine=False)
    seed, tested = person.control["seed"], {}
    for pair in combinations(classes, 2):
        kept = np.isin(trials.y, pair)
        blocks = trials.blocks[kept]
        score = held_out_score(
            model, rows[kept], trials[kept], n_shuffles, seed, units=blocks, groups=blocks
        )
        tested["-".join(pair)] = score, blocks
    return tested


def _effort(who: Participant) -> tuple[int, int]:
    """The side of the grid, and the shuffles. An interval over files or blocks takes many."""
    return (2, 19) if who.size == "small" else (3, 99)


def _on_files(data: Participant, method: str) -> Tested:
    return scores_on_files(data, method, _SHAPES[method], 2, *_effort(data))


def _table_4_7(data: Participant, method: str) -> float:
    """The mean over the pairs of sets, with the thesis's own split and settings."""
    files, (share, settings) = _files(data), _OF_TABLE_4_7[method]
    features, scores = _features(method, files.X[:, 0], _SHAPES[method], data.seed), []
    for pair, setting in zip(_PAIRS_OF_SETS, settings, strict=True):
        X, y, _ = stack_files(features, files.y, pair.split("-"))
        split = single_split(after_share(y, share))
        scores.append(cross_validate(LSSVM(*setting), X, y, split).value)
    return float(np.mean(scores))


def _on_trials(person: Participant, method: str) -> Tested:
    side, n_shuffles = _effort(person)
    return scores_on_trials(person, method, _SHAPES[method][1], None, 2 * side, n_shuffles)


def _scores(tested: Tested) -> list[Score]:
    return [score for score, _ in tested.values()]


def _pooled(counts: str, ahead: Tested, behind: Tested | None = None) -> Measured:
    """An effect with its own interval over files or blocks, and the scores that gave it."""
    if behind is None:
        effect, sides = pooled_effect(ahead.values(), counts), Measured.decodes(_scores(ahead))
    else:
        effect = pooled_effect(ahead.values(), counts, against=behind.values())
        sides = Measured.lead(_scores(ahead), _scores(behind))
    return Measured(effect.value, {**sides.controls, **Measured.of(effect).controls})


def _files(data: Participant) -> Trials:
    if data.dataset != SIMULATED:
        return load_dataset(data.dataset)
    settings = {key: value for key, value in data.options.items() if key == "effect"}
    n_files = 10 if data.size == "small" else 50
    return load_dataset(SIMULATED, kind="segments", n_trials=n_files, seed=data.seed, **settings)


def _windows(person: Participant) -> Trials:
    spectra = load_dataset(person.dataset, [person.subject], person.runs)
    if len(set(spectra.runs)) < 2:
        raise DataError("It takes two sessions or more, so that one can be held out.")
    return spectra.merged(round(4 * spectra.sfreq))


def _features(method: str, signals: np.ndarray, shape: tuple[int, int], seed: Any) -> np.ndarray:
    if method == CT:
        return cluster_features(signals, *shape)
    return sampling_features(signals, *shape, seed=seed)


@shared
def _joined(person: Participant) -> dict[Any, Score]:
    """Table 4.10's protocol: the first rows of each class's joined channels train."""
    is_own, classes = person.dataset in OWN_IMAGERY, person.two_classes
    model = LSSVM(*(_IVA_SETTINGS if is_own else {}).get(person.subject, (70, 5)))
    # A signal's ten samples are near copies, and on a stand-in two must do, to save time.
    shapes = _SHAPES if is_own and person.size != "small" else _SHAPES | {SRS: (2, 5)}

    def protocol(pieces: Pieces, labels: np.ndarray) -> dict[Any, Score]:
        joined, scores = join_by_class(pieces.X, labels, classes).values(), {}
        for method, shape in shapes.items():
            made = [_features(method, one, shape, [person.seed, n]) for n, one in enumerate(joined)]
            X, y = stack_classes(made, classes)
            split = single_split(after_share(y, 1000 / 1888))
            scores[method] = cross_validate(model, X, y, split, independent=False)
        return scores

    return as_printed(protocol, person)
