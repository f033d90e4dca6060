"""A participant's recordings in the thesis's form."""

from typing import Any

import mne
import numpy as np

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant, shared
from thesis_lib.errors import DataError
from thesis_lib.lindig_leon import combined

HANDS, BOTH = ("left", "right"), "left+right"
# The thesis's eight classes, weibo2014's seven and the thesis's four, all without rest.
_DESIGNS = combined.EIGHT_CLASSES[1:], combined.EIGHT_CLASSES[1:-1], combined.FOUR_CLASSES[1:]


@shared
def movements_of(person: Participant) -> tuple[str, ...]:
    """The largest design that the person has, or else the single hands."""
    return next(filter(person.has, _DESIGNS), HANDS)


def rests_apart(person: Participant) -> bool:
    """Whether rest was recorded in a block of its own, so that any drift would set it apart."""
    return person.dataset.lower() in ("weibo2014", "moabb:weibo2014")


def runs_of(person: Participant, **simulation: Any) -> dict[int, mne.io.BaseRaw]:
    """The runs with those movements and every rest, on the thesis's electrodes and reference."""
    if person.dataset == SIMULATED:
        usual = {"n_trials": 3 if person.size == "small" else 10, "seed": person.seed}
        settings: dict[str, Any] = {**usual, **simulation, **person.options}
        return combined.combined_runs(SIMULATED, person.subject, [], **settings)
    recordings = combined.referenced(person.recordings(movements_of(person)))
    gaps = np.concatenate([np.diff(cues_of(raw)[0]) for raw in recordings.values()])
    seconds = combined.imagery_seconds(person.dataset)
    if len(gaps) and (gap := np.median(gaps)) < seconds - 0.05:
        raise DataError(f"It takes trials of {seconds:g} s, and their cues are {gap:.1f} s apart.")
    return recordings


def cues_of(raw: mne.io.BaseRaw) -> tuple[np.ndarray, np.ndarray]:
    """The seconds from the first sample, and the names, of the cues of the thesis's classes."""
    names = np.array(raw.annotations.description.tolist())
    is_cue = np.isin(names, combined.EIGHT_CLASSES)
    return raw.annotations.onset[is_cue] - raw.first_time, names[is_cue]
