"""What the tests on motor imagery have in common: the eyes, and the thesis's joined trials."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from thesis_lib.data.participants import Participant
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import N_SHUFFLES, Measured
from thesis_lib.evaluation.methods import gaze_score
from thesis_lib.evaluation.protocols import run_protocol
from thesis_lib.evaluation.scores import Score
from thesis_lib.siuly.pieces import Cut, Pieces, load_pieces, pieces_from
from thesis_lib.siuly.tuned_lssvm import TunedLSSVM

OWN_IMAGERY = ("bci3_iva", "bci3_ivb")
GUESSING = 50.0

Protocol = Callable[[Pieces, np.ndarray], dict[Any, Score]]


def control_of(person: Participant) -> dict[str, Any]:
    """Never fewer shuffles than a claim reads, however few a chapter's table asks for."""
    return person.control | {"n_shuffles": max(N_SHUFFLES, person.shuffles or 0)}


def without_eyes(test: Callable[[Participant], Measured], person: Participant) -> Measured:
    """The test above 4 Hz, beside the same test on the unfiltered signal that the thesis takes."""
    return test(person.without_eyes).with_eyes(test(person))


def tuned_for_trials(rows: np.ndarray, **search: Any) -> TunedLSSVM:
    """The search for rows of single trials, which have hundreds of features.

    With a σ² below their number the kernel is nearly the identity, and every trial gets one answer.
    """
    return TunedLSSVM(sigma2_range=(rows.shape[1], 30 * rows.shape[1]), **search)


def gaze_alone(person: Participant) -> Score | None:
    """The gaze's held-out score. None without both hands, or without electrodes beside the eyes."""
    if set(person.two_classes) != {"left", "right"}:
        return None
    try:
        return gaze_score(person.trials(), **control_of(person))
    except DataError:
        return None


def pieces_of(person: Participant, cut: Cut = "auto") -> Pieces:
    """What the thesis joins. On its own data that is its own cutting, of the training cues."""
    if person.dataset in OWN_IMAGERY:
        return load_pieces(person.dataset, person.subject, cut=cut)
    return pieces_from(person.recordings(), person.two_classes, cut)


def as_printed(protocol: Protocol, person: Participant, n_shuffles: int = 2) -> dict[Any, Score]:
    """A protocol on joined trials, as a control. Each shuffle joins anew, so it gets few."""
    pieces = pieces_of(person)
    return run_protocol(
        partial(protocol, pieces),
        pieces.y,
        within=pieces.runs,
        n_shuffles=1 if person.size == "small" else n_shuffles,
        seed=person.control["seed"],
    )


def with_printed(found: Measured, ahead: Score, behind: Score | None = None) -> Measured:
    """Add the thesis protocol's lead of one score over another, or else over guessing."""
    if behind is None:
        return found.under_protocol(ahead.value - GUESSING, ahead.shuffled - GUESSING)
    return found.under_protocol(ahead.value - behind.value, ahead.shuffled - behind.shuffled)
