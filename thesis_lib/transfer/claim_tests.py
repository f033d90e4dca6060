"""The test of our own claim. ``claims.yaml`` says what it measures, and why."""

from typing import Any

import numpy as np

from thesis_lib.data import physionet
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant
from thesis_lib.decoding.yardsticks import BAND
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.methods import held_out_score, positive_control
from thesis_lib.evaluation.scores import Score
from thesis_lib.transfer.decoder import TransferDecoder
from thesis_lib.transfer.recentring import MOTOR_ELECTRODES
from thesis_lib.transfer.source import HANDS

_AFTER_THE_CUE = (0.5, 3.0)  # by then the response to seeing it is mostly over


def beats_calibrated(person: Participant) -> Measured:
    """The decoder with none of the person's labels, less tangent space + LR with all of them."""
    present = person.trials(HANDS).ch_names
    motor = [name for name in MOTOR_ELECTRODES if name in present]
    cap = motor if person.size == "small" and len(motor) > 1 else None
    calibrated = positive_control(person.trials(HANDS, band=BAND, channels=cap), **person.control)
    found = Measured.lead(_transferred(person, cap, own_weight=0, **person.control), calibrated)
    found = found.beside("with labels", _transferred(person, cap).value - calibrated.value)
    return found.beside("motor, late", _late_lead(person, motor) if len(motor) > 1 else np.nan)


def _late_lead(person: Participant, motor: list[str]) -> float:
    late = person.trials(HANDS, band=BAND, channels=motor, window=_AFTER_THE_CUE)
    ours = _transferred(person, motor, own_weight=0, window=_AFTER_THE_CUE)
    return ours.value - positive_control(late).value


def _transferred(
    person: Participant,
    channels: list[str] | None,
    n_shuffles: int = 0,
    seed: Any = 0,
    **settings: Any,
) -> Score:
    source = SIMULATED if person.dataset == SIMULATED else physionet.NAME
    teachers = [one for one in physionet.PILOT if (source, one) != (person.dataset, person.subject)]
    teachers = teachers[: 3 if person.size == "small" else None]
    trials = person.trials(HANDS, channels=channels)
    decoder = TransferDecoder(
        trials.ch_names, trials.sfreq, source=source, subjects=teachers, **settings
    )
    return held_out_score(decoder, trials.X, trials, n_shuffles, seed)
