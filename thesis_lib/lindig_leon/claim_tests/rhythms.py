"""The claims about the rhythms (Lindig-León 2017, section 2.6). Nothing is fitted here."""

from collections.abc import Callable
from dataclasses import dataclass

import mne
import numpy as np

from thesis_lib.data.participants import Participant, shared
from thesis_lib.data.simulator import LIMB_SITES
from thesis_lib.decoding.filters import band_pass
from thesis_lib.decoding.trials import check_classes
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import LEADS, Measured
from thesis_lib.lindig_leon import erd
from thesis_lib.lindig_leon.claim_tests.loading import (
    BOTH,
    HANDS,
    cues_of,
    movements_of,
    rests_apart,
    runs_of,
)
from thesis_lib.lindig_leon.combined import ELECTRODES, imagery_seconds

_SITES = [LIMB_SITES[hand] for hand in HANDS]
# Each band's electrodes, and its windows in seconds; infinity is the end of the imagery.
_MEASURES: dict[tuple[int, int], tuple[list[str], dict[str, tuple[float, float]]]] = {
    (8, 12): (_SITES, {"mu": (0.5, np.inf)}),
    (11, 13): (_SITES, {"12 Hz": (1, np.inf), "12 Hz, 1-2 s": (1, 2)}),
    (8, 30): ([*ELECTRODES], {"8-30 Hz": (0.5, np.inf)}),
}
_CENTRAL = [index for index, name in enumerate(ELECTRODES) if "C" in name]
_MARGIN_OF_THE_SUM = 10  # % of baseline


@dataclass(frozen=True)
class Changes:
    """Each trial's change of power, in % of its run's baseline.

    Where the person ``has_rest`` it is the change from the rests of that run, so that what differs
    between runs does not pass for a difference between classes. Otherwise it is the change from
    the baseline. The ``maps`` of "8-30 Hz" have all the electrodes, and the others C4 and C3.
    """

    y: np.ndarray
    runs: np.ndarray
    maps: dict[str, np.ndarray]
    has_rest: bool

    def falls(self, measure: str) -> tuple[float, float, float]:
        """Opposite one hand, on that hand's own side, and with both hands (NaN with none)."""
        left, right, both = (
            -erd.known_mean(self.maps[measure][self.y == name]) for name in (*HANDS, BOTH)
        )
        return (left[0] + right[1]) / 2, (left[1] + right[0]) / 2, both.mean()


@shared
def changes_of(person: Participant) -> Changes:
    """Of all the person's trials of single hands and of combinations, and of all their rests."""
    recordings, seconds = runs_of(person), imagery_seconds(person.dataset)
    labels = [cues_of(raw)[1] for raw in recordings.values()]
    y, runs = np.concatenate(labels), np.repeat([*recordings], [*map(len, labels)])
    each = [_percents(raw, seconds) for raw in recordings.values()]
    maps = {name: np.concatenate([one[name] for one in each]) for name in each[0]}
    kept = np.all([np.isfinite(one).all(axis=1) for one in maps.values()], axis=0)
    y, runs, maps = y[kept], runs[kept], {name: one[kept] for name, one in maps.items()}
    has_rest = not rests_apart(person) and {*runs[y == "rest"]} == {*runs}
    for run in {*runs} if has_rest else ():
        for one in maps.values():
            one[runs == run] -= one[(runs == run) & (y == "rest")].mean(axis=0)
    return Changes(y, runs, maps, has_rest)


def hand_weakens_rhythm(person: Participant) -> float:
    """The fall of mu power from rest, opposite the imagined hand."""
    return _having(person, "rest").falls("mu")[0]


def opposite_side(person: Participant) -> float:
    """The fall of mu power opposite the hand, less that on its own side."""
    opposite, own_side, _ = _having(person).falls("mu")
    return opposite - own_side


def second_hand_adds(person: Participant) -> Measured:
    """Over one hemisphere: both hands' fall, less that of the hand on the same side."""
    changes = _having(person, BOTH)
    _, own_side, both = changes.falls("12 Hz")
    return _contrast(changes, lambda _, own_side, both: both - own_side, (both, own_side))


def both_hands_as_one(person: Participant) -> Measured:
    """Both hands' fall less the midpoint of the opposite hand's and the same-side hand's."""
    changes = _having(person, BOTH)
    opposite, _, both = changes.falls("12 Hz")
    found = _contrast(changes, lambda far, near, both: both - (far + near) / 2, (both, opposite))
    return found.beside("without the margin", both - opposite)


def own_side_as_rest(person: Participant) -> Measured:
    """Half of the fall opposite the hand, which is the margin, less the fall on its own side."""
    changes = _having(person, "rest")
    opposite, own_side, _ = changes.falls("12 Hz")
    sides = opposite, own_side
    found = _contrast(changes, lambda opposite, own_side, _: opposite / 2 - own_side, sides)
    return found.beside("own side's fall", own_side)


def superposition_shape(person: Participant) -> float:
    """How much better a run's combinations correlate with other runs' sums than with one part."""
    changes = _having(person, "rest", BOTH)
    y, maps = changes.y, changes.maps["8-30 Hz"][:, _CENTRAL]
    gains = []
    for run, name in sorted({*zip(changes.runs, y, strict=True)}):
        limbs, others = name.split("+"), changes.runs != run
        if len(limbs) > 1 and min(np.sum(others & (y == limb)) for limb in limbs) >= len(limbs):
            whole = erd.change_from_rest(maps[~others], y[~others], name)
            parts = [erd.change_from_rest(maps[others], y[others], limb) for limb in limbs]
            sums = erd.thinned_sums(maps[others], y[others], name)
            r = np.corrcoef(whole, [*sums, *parts])[0, 1:]
            gains.append(r[: len(limbs)].mean() - r[len(limbs) :].mean())
    if not gains:
        raise DataError("It takes a combination in one run, and its single limbs in other runs.")
    return float(np.mean(gains))


def superposition_size(person: Participant) -> Measured:
    """At their limbs' electrodes: the combinations' fall less their parts' sum, with a margin."""
    changes = _having(person, "rest", BOTH)
    y, maps = changes.y, changes.maps["8-30 Hz"]
    involved = [
        (name, ELECTRODES.index(LIMB_SITES[limb]))
        for name in movements_of(person)
        for limb in name.split("+")
        if limb != name
    ]
    whole, summed = (
        -np.mean([change(maps, y, name)[site] for name, site in involved])
        for change in (erd.change_from_rest, erd.sum_of_parts)
    )
    return _compared(whole - summed + _MARGIN_OF_THE_SUM, (whole, summed))


def _having(person: Participant, *classes: str) -> Changes:
    changes = changes_of(person)
    check_classes([*HANDS, *classes], np.unique(changes.y).tolist())
    if "rest" in classes and not changes.has_rest:
        raise DataError("It takes trials of rest among those of imagery, in every run.")
    return changes


def _contrast(changes: Changes, of: Callable[..., float], sides: tuple[float, float]) -> Measured:
    found = _compared(of(*changes.falls("12 Hz")), sides)
    return found.beside("from 1 to 2 s", of(*changes.falls("12 Hz, 1-2 s")))


def _compared(value: float, falls: tuple[float, float]) -> Measured:
    """Shuffled labels give a fall of zero on average, so each fall is its own lead over them."""
    return Measured(value, dict(zip(LEADS, falls, strict=True)))


def _percents(raw: mne.io.BaseRaw, seconds: float) -> dict[str, np.ndarray]:
    """Each measure's ERD/ERS%, of shape (n_cues, n_electrodes)."""
    (onsets, names), sfreq = cues_of(raw), raw.info["sfreq"]
    times, found = np.arange(-erd.BASELINE_SECONDS, seconds, erd.STEP_SECONDS), {}
    signal = raw.get_data()
    for band, (sites, windows) in _MEASURES.items():
        filtered = band_pass(signal[[*map(ELECTRODES.index, sites)]], band, sfreq)
        power = erd.power_around_cues(filtered, sfreq, onsets, names != "rest", seconds, times)
        percent = erd.erd_percent(*power)
        for name, (start, stop) in windows.items():
            found[name] = erd.known_mean(percent[..., (times >= start) & (times < stop)], -1)
    return found
