"""Any group of people as a data set: who can be used, and their runs on a common cap and rate."""

import json
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import mne
import numpy as np

from thesis_lib.data.common_ground import Common, Summary, common_ground, summarise
from thesis_lib.data.manifest import as_choice
from thesis_lib.decoding.channels import channel_indices, montage
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import DataError, ThesisError
from thesis_lib.evaluation.folds_in_time import plan_folds
from thesis_lib.recordings import cues as cueing
from thesis_lib.recordings.devices import GRAZ_CUES, OWN_REMARKS
from thesis_lib.recordings.labels import relabel, squeezed, usual_name
from thesis_lib.recordings.markers import is_break
from thesis_lib.recordings.persons_files import Recordings
from thesis_lib.recordings.records import SEE_INSPECT, listed, only_eeg

# Every load needs everyone's summary, and a chapter loads each person many times.
_summaries: dict[str, Summary | str] = {}
_said: set[str] = set()


@dataclass(eq=False)
class Runs:
    """One person's recordings, with the number and the session of each."""

    found: Recordings
    numbers: list[int]
    sessions: list[str]

    def by_number(self) -> dict[int, mne.io.BaseRaw]:
        """As ``load_runs`` gives them."""
        return dict(zip(self.numbers, self.found.raws, strict=True))

    def only(self, is_kept: Sequence[bool]) -> "Runs":
        """The marked ones."""

        def kept(values: list[Any]) -> list[Any]:
            return [one for one, keep in zip(values, is_kept, strict=False) if keep]

        lists = {key: kept(getattr(self.found, key)) for key in ("raws", "names", "paths")}
        return Runs(replace(self.found, **lists), kept(self.numbers), kept(self.sessions))  # type: ignore[arg-type]

    def conformed(self, channels: Sequence[str], sfreq: float) -> "Runs":
        """On these channels and at this rate. The recordings are changed in place."""
        for raw in self.found.raws:
            raw.pick(channel_indices(raw.ch_names, channels))
            if raw.info["sfreq"] != sfreq:
                raw.resample(sfreq, verbose="error")
        return self


@dataclass(frozen=True)
class Group(ABC):
    """A source of people's recordings, and the reading ``options`` that were given for it."""

    name: str
    options: dict[str, Any]
    takes: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        if unknown := [key for key in self.options if key not in self.takes]:
            raise DataError(f"`{unknown[0]}` does not apply to {self.name}. Leave it out.")

    @abstractmethod
    def everyone(self) -> list[Any]:
        """The people, whether or not they can be used."""

    @abstractmethod
    def stamp(self, person: Any) -> Any:
        """Plain values that change when the person's data do."""

    @abstractmethod
    def _read(self, person: Any) -> Runs: ...

    def digests(self) -> dict[str, str]:
        """The SHA-256 of each of the user's recordings, by its name."""
        return {}

    def _compared(self, people: list[Any]) -> list[Any]:
        """Those whose caps and rates these people must share."""
        return people

    def chosen(self, subjects: Any) -> list[Any]:
        """The people who are named, or everyone."""
        everyone = self.everyone()
        by_name = {str(one): one for one in everyone}
        people = []
        for asked in everyone if subjects is None else as_choice("subject", subjects):
            if str(asked) not in by_name:
                raise DataError(f"There is no subject {asked!r}. Choose from {listed([*by_name])}.")
            people.append(by_name[str(asked)])
        return people

    def key(self, person: Any) -> str:
        """All that the person's recordings depend on."""
        return json.dumps([self.name, self.options, person, self.stamp(person)], default=str)

    def read(self, person: Any) -> Runs:
        """The runs that hold a trial, with no other annotations than classes and bad stretches."""
        runs = self._read(person)
        named = {squeezed(name): name for name in runs.found.classes or []}
        every = cueing.find_cues(runs.found.raws)
        if not named and cueing.is_graz(every):
            named = {name: name for name in map(usual_name, GRAZ_CUES)}
        labels = {*every["label"]}
        wanted = [
            one
            for one in labels
            if (squeezed(one) in named if named else not OWN_REMARKS.match(one))
        ]
        if not wanted:
            present = listed(sorted(labels)) or "none"
            raise DataError(f"No trial has a label that was asked for. Their labels are {present}.")
        cues, notes = cueing.without_rejected(every, wanted)
        for number, raw in enumerate(runs.found.raws):
            own, marks = cues[cues["file"] == number], raw.annotations
            marks.delete(np.flatnonzero([not is_break(name) for name in marks.description]))
            names = [named.get(squeezed(label), label) for label in own["label"]]
            marks.append([*own["onset"] + raw.first_time], [*own["duration"]], names)
        has_trials = [number in {*cues["file"]} for number in range(len(runs.numbers))]
        empty = [name for name, has in zip(runs.found.names, has_trials, strict=True) if not has]
        runs.found.notes += notes + [f"{name} holds no trial, and was left out." for name in empty]
        return runs.only(has_trials)

    def summary(self, person: Any) -> Summary | str:
        """The person in short, or why they cannot be used."""
        if (key := self.key(person)) not in _summaries:
            try:
                _summaries[key] = summarise(self.read(person).found)
            except (ThesisError, OSError) as error:
                return self.without_paths(error)  # not kept, since the fault may pass
        return _summaries[key]

    def remember(self, summaries: dict[Any, Summary | str]) -> None:
        """Take summaries that were made elsewhere, so that nobody is read for them again."""
        _summaries.update(
            {self.key(one): own for one, own in summaries.items() if not isinstance(own, str)}
        )

    def without_paths(self, error: Exception) -> str:
        """A reason as a report may print it."""
        return str(error)

    def common(self, people: list[Any]) -> Common:
        """The common ground for these people. What that costs is said once, as a warning."""
        common = common_ground({one: self.summary(one) for one in self._compared(people)})
        reasons = [f"{one} is left out. {why}" for one, why in common.left_out.items()]
        if not common.summaries.keys() & set(people):
            own = [f"{one}: {common.left_out[one]}" for one in people[:3]]
            raise DataError(f"Nobody is left who can be used. {' '.join(own)} {SEE_INSPECT}")
        for text in (*reasons, *common.notes):
            if (said := f"{self.name} {text}") not in _said:
                _said.add(said)
                warnings.warn(text, stacklevel=4)
        return common

    def usable(self, subjects: Any, classes: Sequence[str] = ()) -> list[Any]:
        """The people who are named, less those who cannot be used or lack one of the classes."""
        common = self.common(people := self.chosen(subjects))
        own = {one: {*common.cues(one)["label"]} for one in people if one in common.summaries}
        check_classes(classes, sorted(set().union(*own.values())))
        if not (kept := [one for one in own if own[one] >= set(classes)]):
            raise DataError(f"Nobody has all of the classes {list(classes)}.")
        for one in (one for one in own if one not in kept):
            lacked = listed(sorted(set(classes) - own[one]))
            warnings.warn(f"{one} is left out. They have no trial of {lacked}.", stacklevel=3)
        return kept

    def labels(self) -> list[str]:
        """The classes that at least half of the people have."""
        return self.common(self.everyone()).labels()

    def two_classes(self) -> tuple[str, ...]:
        """The hands, or else the first two classes, with rest last."""
        labels = self.labels()
        if {"left", "right"} <= set(labels):
            return "left", "right"
        if len(labels) < 2:
            raise DataError(f"It takes two classes, and most of these people have only {labels}.")
        return tuple(sorted(labels, key=lambda label: label == "rest")[:2])

    def runs(self, subject: Any, numbers: Any = None, common: Common | None = None) -> Runs:
        """One person's runs with these numbers, on the common cap and at the common rate."""
        (person,) = self.chosen([subject])
        common, runs = common or self.common([person]), self.read(person)
        if numbers is not None:
            numbers = as_choice("run", numbers)
            if absent := [number for number in numbers if number not in runs.numbers]:
                raise DataError(f"{person} has no run {absent[0]}. Choose from {runs.numbers}.")
            runs = runs.only([number in numbers for number in runs.numbers])
        return runs.conformed(common.channels, common.sfreq)

    def trials(
        self, subjects: Any, numbers: Iterable[int] | None, classes: Any, **cutting: Any
    ) -> Trials:
        """The work of ``load_dataset``."""
        common = self.common(people := self.chosen(subjects))
        people = [one for one in people if one in common.summaries]
        present = sorted({label for one in people for label in common.cues(one)["label"]})
        check_classes(classes or [], present)
        cutting.setdefault("window", common.window(classes or present))
        numbers = None if numbers is None else list(numbers)
        parts = [
            _cut(self.runs(one, numbers, common), classes or present, subject=one, **cutting)
            for one in people
        ]
        if not any(map(len, parts)):
            raise DataError(f"The window {cutting['window']} fits no trial. Choose a shorter one.")
        return Trials.concatenate([part for part in parts if len(part)])

    def _of_raws(self, raws: list[mne.io.BaseRaw], numbers: list[int], sessions: list[str]) -> Runs:
        """Recordings that are no files of the user's, with the options applied."""
        classes = None
        for raw in raws:
            only_eeg(raw).set_montage(montage(), on_missing="ignore", verbose="error")
            if channels := self.options.get("channels"):
                raw.pick(channel_indices(raw.ch_names, channels))
            classes = relabel(raw, self.options.get("events"), None, with_usual=True)
        names = [f"run {number}" for number in numbers]
        found = Recordings(raws, names, classes=classes, window=self.options.get("window"))
        return Runs(found, numbers, sessions)


def _cut(runs: Runs, classes: Sequence[str], window: Sequence[float], **cutting: Any) -> Trials:
    parts = []
    for (number, raw), session in zip(runs.by_number().items(), runs.sessions, strict=True):
        marks, slack = raw.annotations, 1 / raw.info["sfreq"]
        is_bad = np.array([is_break(name) for name in marks.description])
        begins, starts = marks.onset[is_bad], marks.onset[:, None]
        crosses = (begins < starts + window[1] - slack) & (
            begins + marks.duration[is_bad] > starts + window[0] + slack
        )
        if (is_lost := crosses.any(axis=1) & np.isin(marks.description.tolist(), classes)).any():
            warnings.warn(
                f"Dropped {is_lost.sum()} trials of run {number}: the window {tuple(window)} "
                "crosses a pause or a stretch marked as bad.",
                stacklevel=5,
            )
        marks.delete(np.flatnonzero(is_lost))
        part = cut_trials(raw, classes=classes, window=window, run=number, **cutting)
        parts.append(replace(part, sessions=np.full(len(part), session)))
    trials = Trials.concatenate(parts)
    has_mixed_run = any(len(set(part.y)) > 1 for part in parts)
    if len(set(trials.y)) > 1 and (len(set(trials.runs)) == 1 or not has_mixed_run):
        # Such runs cannot be held out in turn, so stretches stand for them, as in `read_trials`.
        return replace(trials, runs=plan_folds(trials.y, trials.blocks, trials.runs).parts + 1)
    return trials
