"""The claims of chapters 5 to 8, on statistics of cross-correlograms."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from thesis_lib.data.participants import Participant, shared
from thesis_lib.decoding.channels import channel_indices, standard_name
from thesis_lib.decoding.yardsticks import BAND, baselines, shrunk_covariances
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import N_SHUFFLES, Measured
from thesis_lib.evaluation.methods import held_out_score
from thesis_lib.evaluation.protocols import cross_validate, run_protocol
from thesis_lib.evaluation.scores import Score, mean_score
from thesis_lib.evaluation.splits import stratified_folds
from thesis_lib.siuly.claim_tests.common import (
    as_printed,
    control_of,
    pieces_of,
    tuned_for_trials,
    with_printed,
    without_eyes,
)
from thesis_lib.siuly.correlation import SIX, SIX_MOMENTS, TWO, CorrelationFeatures, channel_rows
from thesis_lib.siuly.joining import join_by_class
from thesis_lib.siuly.logistic import KernelLogisticRegression, MaximumLikelihoodLogistic
from thesis_lib.siuly.pieces import Cut, Pieces
from thesis_lib.siuly.tuned_lssvm import TunedLSSVM

Statistics = tuple[str, ...]

SVM, LR, KLR = METHODS = "CC-LS-SVM", "CC-LR", "CC-KLR"
ALL, MOTOR = "all channels", "motor area"
_MODELS = {SVM: TunedLSSVM(), LR: MaximumLikelihoodLogistic(), KLR: KernelLogisticRegression()}
_MOTOR_AREA = [f"{row}{column}" for row in ("C", "CP", "P") for column in (5, 3, 1, 2, 4, 6)]


def cc_lr_decodes(person: Participant) -> Measured:
    """CC-LR on single trials, less its shuffled score."""
    found = without_eyes(lambda one: Measured.decodes(_chapter_5(one)), person)
    with suppress(_TooFewChannels):
        found = with_printed(found, _joined_chapter_5(person))
    return found


def joined_measures_imagery(person: Participant) -> Measured:
    """CC-LR on joined trials, less its score when the labels are shuffled before the joining."""
    score = _joined_chapter_5(person)
    return with_printed(Measured.decodes(score), score)


def cc_lr_beats_csp(person: Participant) -> Measured:
    """CC-LR less common spatial patterns, on the same single trials."""
    found = without_eyes(lambda one: Measured.lead(_chapter_5(one), csp_score(person)), person)
    with suppress(_TooFewChannels):
        found = with_printed(found, _joined_chapter_5(person), _first_few(csp_score(person)))
    return found


def six_statistics_beat_two(person: Participant) -> Measured:
    """Chapter 6's largest set of statistics less its smallest."""
    sets = SIX_MOMENTS, TWO

    def lead(one: Participant) -> Measured:
        six, two = (correlation_score(one, LR, "C3", names, ALL) for names in sets)
        return Measured.lead(six, two)

    def protocol(pieces: Pieces, labels: np.ndarray) -> dict[Any, Score]:
        X, y, _ = _joined_rows(person, pieces, labels, "C3", SIX_MOMENTS)
        return {names: _in_folds(person, LR, X[:, : len(names)], y, 3, True) for names in sets}

    found = without_eyes(lead, person)
    with suppress(_TooFewChannels):
        found = with_printed(found, *as_printed(protocol, person).values())
    return found


def motor_reference_is_better(person: Participant) -> Measured:
    """C3 as the reference less Fp1, with all else as in chapter 6."""

    def lead(one: Participant) -> Measured:
        c3, fp1 = (correlation_score(one, LR, name, SIX_MOMENTS, ALL) for name in ("C3", "Fp1"))
        return Measured.lead(c3, fp1)

    return without_eyes(lead, person)


def lssvm_beats_logistic(person: Participant) -> Measured:
    """The tuned LS-SVM less logistic regression, on the same features."""
    return _lssvm_beats(LR, person)


def lssvm_beats_kernel_logistic(person: Participant) -> Measured:
    """The tuned LS-SVM less kernel logistic regression, on the same features."""
    return _lssvm_beats(KLR, person)


def lssvm_beats_csp(person: Participant) -> Measured:
    """CC-LS-SVM less common spatial patterns, on the same single trials."""
    found = without_eyes(lambda one: Measured.lead(_chapter_7(one, SVM), csp_score(person)), person)
    with suppress(_TooFewChannels):
        found = with_printed(found, _joined_chapter_7(person)[SVM], _first_few(csp_score(person)))
    return found


def all_channels_beat_motor_area(person: Participant) -> Measured:
    """All channels less the motor area, as the mean over the chapter's three classifiers."""
    names = person.trials().ch_names
    if len(motor := channel_indices(names, _MOTOR_AREA)) == len(names):
        raise DataError("Their cap has no electrode outside the motor area.")

    def lead(one: Participant) -> Measured:
        every, few = (
            [correlation_score(one, method, "C3", SIX, area) for method in METHODS]
            for area in (ALL, MOTOR)
        )
        return Measured.lead(every, few)

    def protocol(pieces: Pieces, labels: np.ndarray) -> dict[Any, Score]:
        X, y, channels = _joined_rows(person, pieces, labels, "C3", SIX)
        areas = {ALL: np.full(len(y), True), MOTOR: np.isin(channels, motor)}
        return {
            area: mean_score(_in_folds(person, one, X[kept], y[kept], 3, True) for one in METHODS)
            for area, kept in areas.items()
        }

    return with_printed(without_eyes(lead, person), *as_printed(protocol, person).values())


@shared
def correlation_score(
    person: Participant, method: str, reference: str, statistics: Statistics, area: str
) -> Score:
    """The score on single trials of 3 s, with each run held out in turn.

    ``method`` is "CC-LS-SVM", "CC-LR" or "CC-KLR", and ``area`` "all channels" or "motor area".
    """
    trials = person.trials()
    (origin,) = channel_indices(trials.ch_names, [reference])
    # Chapter 6's sets each extend the one before, so one pass of correlation serves them all.
    is_chapter_6 = statistics == SIX_MOMENTS[: len(statistics)]
    rows = _trial_rows(person, origin, SIX_MOMENTS if is_chapter_6 else statistics)
    if area == MOTOR:
        others = np.delete(np.arange(len(trials.ch_names)), origin)
        rows = rows[:, np.isin(others, channel_indices(trials.ch_names, _MOTOR_AREA))]
    rows = rows[..., : len(statistics)].reshape(len(rows), -1)
    model = tuned_for_trials(rows) if method == SVM else _MODELS[method]
    return held_out_score(model, rows, trials, **control_of(person))


@shared
def csp_score(person: Participant) -> Score:
    """Common spatial patterns with a linear discriminant, on the same trials at 8 to 32 Hz."""
    trials = person.trials(band=BAND)
    model, covariances = baselines()["CSP + LDA"], shrunk_covariances(trials.X)
    return held_out_score(model, covariances, trials, **control_of(person))


@shared
def joined_cc_lr_score(
    person: Participant, reference: str, statistics: Statistics, random_folds: bool, cut: Cut
) -> Score:
    """Chapter 5's protocol: three folds of channels, with the shuffles before the joining."""
    pieces = pieces_of(person, cut)

    def protocol(labels: np.ndarray) -> dict[Any, Score]:
        X, y, _ = _joined_rows(person, pieces, labels, reference, statistics)
        return {LR: _in_folds(person, LR, X, y, 3, random_folds)}

    return run_protocol(protocol, pieces.y, within=pieces.runs, **control_of(person))[LR]


class _TooFewChannels(DataError):
    """A small cap rules out the thesis protocol, whose rows are channels, but no held-out test."""


def _chapter_5(person: Participant) -> Score:
    return correlation_score(person, LR, "Fp1", SIX, ALL)


def _chapter_7(person: Participant, method: str) -> list[Score]:
    """With Fp1 as the reference and with C3, as far as the cap has C3."""
    names = [standard_name(name) for name in person.trials().ch_names]
    references = ["Fp1", *["C3"] * ("C3" in names)]
    return [correlation_score(person, method, name, SIX, ALL) for name in references]


def _joined_chapter_5(person: Participant) -> Score:
    return _first_few(joined_cc_lr_score(person, "Fp1", SIX, False, "auto"))


def _first_few(score: Score) -> Score:
    """A chapter's further shuffles must change no claim."""
    return replace(score, null=score.null[:N_SHUFFLES])


def _lssvm_beats(other: str, person: Participant) -> Measured:
    def lead(one: Participant) -> Measured:
        return Measured.lead(_chapter_7(one, SVM), _chapter_7(one, other))

    found = without_eyes(lead, person)
    with suppress(_TooFewChannels):
        printed = _joined_chapter_7(person)
        found = with_printed(found, printed[SVM], printed[other])
    return found


@shared
def _joined_chapter_7(person: Participant) -> dict[Any, Score]:
    def protocol(pieces: Pieces, labels: np.ndarray) -> dict[Any, Score]:
        X, y, _ = _joined_rows(person, pieces, labels, "Fp1", SIX)
        return {method: _in_folds(person, method, X, y, 10, False) for method in METHODS}

    return as_printed(protocol, person, n_shuffles=1)  # each has a whole search in ten folds


@shared
def _trial_rows(person: Participant, origin: int, statistics: Statistics) -> np.ndarray:
    """Shape (n_trials, n_channels - 1, n_statistics)."""
    X = person.trials().X
    if X.shape[1] < 2:
        raise DataError("Cross-correlation takes the reference electrode and one other.")
    return CorrelationFeatures(origin, statistics).transform(X).reshape(len(X), -1, len(statistics))


def _joined_rows(
    person: Participant, pieces: Pieces, labels: np.ndarray, reference: str, statistics: Statistics
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    (origin,) = channel_indices(pieces.ch_names, [reference])
    return channel_rows(join_by_class(pieces.X, labels, person.two_classes), origin, statistics)


def _in_folds(
    person: Participant, method: str, X: np.ndarray, y: np.ndarray, n_folds: int, random: bool
) -> Score:
    if len(y) // 2 < n_folds:
        raise _TooFewChannels(f"{n_folds} folds of channels take {n_folds + 1} electrodes or more.")
    is_thinned = method == SVM and person.size == "small"
    model = TunedLSSVM(n_grid=4, refine=False) if is_thinned else _MODELS[method]
    folds = stratified_folds(y, n_folds, random=random, seed=person.seed)
    return cross_validate(model, X, y, folds, independent=False)
