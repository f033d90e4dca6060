"""The other people from whom the transfer decoder learns, with their covariances cached."""

import hashlib
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pyriemann.geometry.distance import distance_riemann
from sklearn.metrics import euclidean_distances

from thesis_lib.data.checksums import digest
from thesis_lib.data.groups import Group
from thesis_lib.data.loading import load_dataset, open_group, subjects_of
from thesis_lib.data.lookup import locate, survey
from thesis_lib.data.manifest import SIMULATED, describe, is_group
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError, DataUnavailable
from thesis_lib.locations import cache_root
from thesis_lib.recordings.device_names import electrode_names
from thesis_lib.transfer.recentring import (
    band_covariances,
    comparable,
    tangent_vectors,
    whitening_of,
)

HANDS = ("left", "right")
Pair = tuple[float, ...]

_CACHE_VERSION = 1
_MOST_KEPT = 8  # sets of tangent vectors for each person
# On PhysioNet's first ten, with 21 channels or more, a person's other runs lay under 0.5 times as
# far from them as from the next person. A stranger's nearest was never under 0.6 of the next.
_SAME_HEAD = 0.55
_SAME_TRIAL = 0.1

_of_groups: dict[Any, "Person"] = {}


@dataclass(frozen=True, eq=False)
class Person:
    """One source person's trials, as covariances over ``seconds`` in the decoder's band."""

    subject: Any
    ch_names: list[str]
    covariances: np.ndarray
    is_right: np.ndarray
    seconds: float
    _vectors: dict[Any, np.ndarray] = field(default_factory=dict, repr=False)
    _comparable: dict[Any, np.ndarray] = field(default_factory=dict, repr=False)

    def on(self, names: Sequence[str], average_reference: bool) -> np.ndarray:
        """The covariances between these channels, made comparable. The last sets are remembered."""
        if (key := (tuple(names), average_reference)) not in self._comparable:
            picks = [self.ch_names.index(name) for name in names]
            own = comparable(self.covariances[:, picks][:, :, picks], self.seconds, key[1])
            _keep(self._comparable, key, own, 2)
        return self._comparable[key]

    def recentred(self, names: Sequence[str], average_reference: bool) -> np.ndarray:
        """Tangent vectors about this person's own mean. The last few sets are remembered."""
        if (key := (tuple(names), average_reference)) not in self._vectors:
            own = self.on(names, average_reference)
            _keep(self._vectors, key, tangent_vectors(own, whitening_of(own)), _MOST_KEPT)
        return self._vectors[key]


def _keep(kept: dict[Any, Any], key: Any, value: Any, most: int) -> None:
    if len(kept) >= most:
        del kept[next(iter(kept))]
    kept[key] = value


def load_people(dataset: str | Group, subjects: Any, band: Pair, window: Pair) -> list[Person]:
    """These people of a data set, from the cache where they are in it."""
    if isinstance(dataset, Group) or is_group(dataset):
        group = dataset if isinstance(dataset, Group) else open_group(dataset)
        return _people_of(group, group.usable(subjects, HANDS), band, window)
    people = subjects_of(dataset, subjects)
    try:
        paths = [_cache_path(dataset, subject, band, window) for subject in people]
        lacking = [s for s, path in zip(people, paths, strict=True) if not path.exists()]
        if lacking and dataset != SIMULATED:
            locate(dataset, lacking)  # one download for everyone
        return [_person(p, dataset, s, band, window) for s, p in zip(people, paths, strict=True)]
    except DataUnavailable as error:
        raise DataUnavailable(
            f"The transfer decoder learns from other people, and their recordings are not here. "
            f"{error} Or give `source` the Trials of people whom you recorded."
        ) from error


def _people_of(group: Group, people: list[Any], band: Pair, window: Pair) -> list[Person]:
    """A user's people stay in memory, and never enter a cache that others may share."""
    found = []
    for one in people:
        if (key := (group.key(one), band, window)) not in _of_groups:
            trials = group.trials([one], None, HANDS)
            _keep(_of_groups, key, _from_trials(one, trials, trials.y, band, window), 32)
        found.append(_of_groups[key])
    return found


def is_at_hand(dataset: str, subjects: Any, band: Pair, window: Pair) -> bool:
    """Whether :func:`load_people` would download nothing."""
    if dataset == SIMULATED:
        return True
    known, people = describe(dataset), subjects_of(dataset, subjects)
    if not (lacking := [s for s in people if not _cache_path(dataset, s, band, window).exists()]):
        return True
    files = known.files_for(lacking)
    return len(survey(known, files)[0]) == len(set(files))


def people_in(
    trials: Trials, subjects: Any, hands: Mapping[Any, str], band: Pair, window: Pair
) -> list[Person]:
    """The people of the user's own trials. ``hands`` says which labels are left and right."""
    if trials.tmin > window[0] + 0.5:
        raise DataError(
            f"The source's trials start {trials.tmin:g} s after the cue. Cut them at it."
        )
    hand = {**dict(zip(HANDS, HANDS, strict=True)), **{str(k): v for k, v in hands.items()}}
    named = np.array([hand.get(str(label), "") for label in trials.y])
    if set(named) - {""} != set(HANDS):
        raise DataError(
            f"The source needs trials of the left and the right hand; its classes are "
            f"{np.unique(trials.y).tolist()}. Name those two with `classes`."
        )
    present = list(dict.fromkeys(trials.subjects[named != ""].tolist()))
    chosen = present if subjects is None else np.ravel(subjects).tolist()
    if absent := [subject for subject in chosen if subject not in present]:
        raise DataError(f"The source has no subject {absent[0]!r}. Choose from {present}.")
    rows = {subject: (trials.subjects == subject) & (named != "") for subject in chosen}
    return [_from_trials(s, trials[own], named[own], band, window) for s, own in rows.items()]


def lookalike(
    covariances: np.ndarray, people: Sequence[Person], names: Sequence[str], average_reference: bool
) -> Person | None:
    """The source person whose trials these are, or who has plainly the same head and cap."""
    theirs = [person.on(names, average_reference) for person in people]
    some = covariances[:: -(-len(covariances) // 10)]
    for person, own in zip(people, theirs, strict=True):
        apart = euclidean_distances(some.reshape(len(some), -1), own.reshape(len(own), -1))
        if np.mean(apart.min(axis=1) < _SAME_TRIAL * np.median(apart)) >= 0.5:
            return person
    if len(people) < 3 or len(names) < 8:
        return None
    means = [one.mean(axis=0) for one in (covariances, *theirs)]
    ours, *others = (m / np.exp(np.linalg.slogdet(m)[1] / len(m)) for m in means)
    distances = np.array([distance_riemann(ours, other) for other in others])
    nearest, second = np.argsort(distances)[:2]
    return people[nearest] if distances[nearest] < _SAME_HEAD * distances[second] else None


def _from_trials(subject: Any, trials: Trials, y: np.ndarray, band: Pair, window: Pair) -> Person:
    X = trials.X[..., max(0, round(-trials.tmin * trials.sfreq)) :]
    if not np.isfinite(X).all():
        raise DataError(f"The source's subject {subject!r} has NaN in a trial. Drop that trial.")
    live = np.ptp(X, axis=-1).any(axis=0)
    names = np.array(electrode_names(trials.ch_names))[live].tolist()
    covariances = band_covariances(X[:, live], trials.sfreq, band, window)
    seconds = min(window[1], X.shape[-1] / trials.sfreq) - window[0]
    return Person(subject, names, covariances, y == "right", seconds)


def _cache_path(dataset: str, subject: Any, band: Pair, window: Pair) -> Path:
    """Named after the files' checksums, so a cached person needs no file."""
    sums = []
    if dataset != SIMULATED:
        sums = [file.sha256 for file in describe(dataset).files_for([subject])]
        if not all(sums):
            sums = [digest(file, path) for file, path in locate(dataset, [subject]).items()]
    key = hashlib.sha256(repr((_CACHE_VERSION, sums, band, window)).encode()).hexdigest()
    return cache_root() / "transfer" / f"{dataset}-{subject}-{key[:16]}.npz"


@lru_cache(maxsize=128)
def _person(path: Path, dataset: str, subject: Any, band: Pair, window: Pair) -> Person:
    with (
        suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile),
        np.load(path) as kept,
    ):
        parts = kept["ch_names"].tolist(), kept["covariances"], kept["is_right"]
        return Person(subject, *parts, float(kept["seconds"]))
    trials = load_dataset(dataset, [subject], classes=HANDS, window=(0, window[1]))
    person = _from_trials(subject, trials, trials.y, band, window)
    if dataset != SIMULATED:
        with suppress(OSError):  # a cache that cannot be written only costs time
            _save(person, path)
    return person


def _save(person: Person, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        keys = ("ch_names", "covariances", "is_right", "seconds")
        np.savez(draft := Path(folder, path.name), **{key: getattr(person, key) for key in keys})
        draft.replace(path)
