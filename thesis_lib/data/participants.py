"""One person's recordings of one task, as the test of a claim meets them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial, wraps
from typing import Any, Self, TypeVar, cast

import mne
import numpy as np

from thesis_lib.data import physionet
from thesis_lib.data.loading import IMAGERY_CLASSES, load_dataset, load_runs, open_group
from thesis_lib.data.manifest import SIMULATED, describe, is_group
from thesis_lib.decoding.epoching import filtered
from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import N_SHUFFLES
from thesis_lib.evaluation.parallel import parallel_map

# Below this many hertz lie the steps and bumps that glances and blinks make.
ABOVE_THE_EYES = 4.0

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Participant:
    """One person in one task. Their recordings are read when a test asks for them.

    Whatever the person lacks, such as a class or an electrode, raises a ``DataError``.

    Parameters
    ----------
    dataset : str
        A name, a folder of people, or "moabb:NAME".
    subject : int or str
        Empty for a data set that is not divided into people.
    runs : list of int, optional
        By default the data set's usual ones. A folder's and MOABB's people have all of theirs.
    size : "small", "standard" or "full"
        At "small" a test may thin its work, and its result is then a trial run.
    shuffles : int, optional
        For a table that shares a test's work. A claim rests on the first five, so more of them
        change no claim.
    options : dict
        A folder's reading options, or the simulator's settings.

    Examples
    --------
    >>> from thesis_lib.data import Participant
    >>> person = Participant("simulated", 1)
    >>> person.trials(["left", "right"], channels=["C3", "C4"]).X.shape
    (48, 2, 480)
    """

    dataset: str
    subject: Any = ""
    runs: Sequence[int] | None = None
    _: KW_ONLY
    size: str = "standard"
    seed: int = 0
    shuffles: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    has_eyes: bool = True
    _kept: dict[str, Any] = field(default_factory=dict, repr=False)
    _loaded: dict[str, Trials] = field(default_factory=dict, repr=False)

    @property
    def task(self) -> str:
        """On PhysioNet "imagined" or "executed". Of a user's people we cannot know."""
        if is_group(self.dataset):
            return "as recorded"
        is_executed = self.dataset == physionet.NAME and {*self._runs} <= {*physionet.EXECUTED}
        return "executed" if is_executed else "imagined"

    @property
    def is_pilot(self) -> bool:
        """Whether the tests were developed on this person."""
        return self.dataset == physionet.NAME and self.subject in physionet.PILOT

    @property
    def control(self) -> dict[str, Any]:
        """``n_shuffles`` and ``seed`` for a protocol. Nobody else gets the same shuffles."""
        usual = 2 if self.size == "small" else N_SHUFFLES
        seed = [self.seed, str(self.subject), self.task]
        return {"n_shuffles": max(1, self.shuffles or usual), "seed": seed}

    @property
    def without_eyes(self) -> Self:
        """The same person, with all that is slower than 4 Hz filtered out of every channel."""
        return replace(self, has_eyes=False)

    @property
    def two_classes(self) -> tuple[str, ...]:
        """The data set's usual pair of classes, which are the hands where it has them."""
        if is_group(self.dataset):
            return open_group(self.dataset, **self.options).two_classes()
        return IMAGERY_CLASSES.get(self.dataset, ("left", "right"))

    def has(self, classes: Sequence[str]) -> bool:
        """Whether each of these classes occurs in their runs."""
        if self.dataset == SIMULATED:
            return True
        if self.dataset == physionet.NAME:
            return set(classes) <= {c for run in self._runs for c in physionet.classes_in(run)}
        if is_group(self.dataset):
            return set(classes) <= set(self._cues()["label"])
        raws = load_runs(self.dataset, self.subject).values()
        return set(classes) <= {name for raw in raws for name in raw.annotations.description}

    def trials(
        self,
        classes: Sequence[str] | None = None,
        *,
        window: Sequence[float] = (0.0, 3.0),
        band: Sequence[float] | None = None,
        channels: Sequence[str] | None = None,
        sfreq: float | None = None,
        fewest_runs: int = 2,
    ) -> Trials:
        """As ``load_dataset`` cuts them, by default of ``two_classes``. Do not change the array."""
        classes = list(classes or self.two_classes)
        cutting = {"window": window, "band": self._band(band), "channels": channels, "sfreq": sfreq}
        if (key := repr([classes, cutting])) not in self._loaded:
            self._loaded[key] = self._cut(classes, cutting)
        if len(set(self._loaded[key].runs)) < fewest_runs:
            raise DataError(f"It takes {fewest_runs} runs or more with the classes {classes}.")
        return self._loaded[key]

    def recordings(self, classes: Sequence[str] | None = None) -> dict[int, mne.io.BaseRaw]:
        """Fresh copies of the continuous runs that hold these classes, by their numbers."""
        classes = list(classes or self.two_classes)
        if is_group(self.dataset):
            raws = open_group(self.dataset, **self.options).runs(self.subject).by_number()
        else:
            raws = load_runs(self.dataset, self.subject, **self._request(classes))
        cues = {run: {*raw.annotations.description} for run, raw in raws.items()}
        check_classes(classes, sorted(set().union(*cues.values())))
        raws = {run: raw for run, raw in raws.items() if cues[run] & _movements(classes)}
        for raw in () if self.has_eyes else raws.values():
            high_pass = partial(filtered, band=self._band(None), sfreq=raw.info["sfreq"])
            raw.apply_function(high_pass, channel_wise=False, verbose="error")
        return raws

    def __getstate__(self) -> dict[str, Any]:
        """A worker reads what it needs, so the trials are not sent to it."""
        return vars(self) | {"_loaded": {}}

    @property
    def _runs(self) -> Sequence[int]:
        return describe(self.dataset).choose_runs(self.runs)

    def _band(self, band: Sequence[float] | None) -> Any:
        if self.has_eyes:
            return band and tuple(band)
        return (max(band[0], ABOVE_THE_EYES), band[1]) if band else (ABOVE_THE_EYES, None)

    def _cues(self) -> Any:
        return open_group(self.dataset, **self.options).common([self.subject]).cues(self.subject)

    def _request(self, classes: list[str]) -> dict[str, Any]:
        if self.dataset == SIMULATED:
            return {"runs": self.runs, "classes": classes, "seed": self.seed, **self.options}
        if self.dataset != physionet.NAME:
            return {}
        runs = [run for run in self._runs if physionet.classes_in(run) & _movements(classes)]
        if not runs:
            raise DataError(f"None of their runs holds the classes {classes}.")
        return {"runs": runs}

    def _cut(self, classes: list[str], cutting: dict[str, Any]) -> Trials:
        given = {key: value for key, value in cutting.items() if value is not None}
        if not is_group(self.dataset):
            request: dict[str, Any] = self._request(classes) | {"classes": classes} | given
            return load_dataset(self.dataset, [self.subject], **request)
        gaps = self._cues().groupby("file")["onset"].diff().dropna()
        if len(gaps) and (gap := float(np.median(gaps))) < (end := cutting["window"][1]) - 0.05:
            raise DataError(f"It takes trials of {end:g} s, and their cues are {gap:.1f} s apart.")
        group = open_group(self.dataset, **self.options)
        return group.trials([self.subject], None, classes, **given)


People = Participant | Sequence[Participant]  # one person, or a pool who share a model


def shared(function: Function) -> Function:
    """For work that several tests need: it is done once for each person, or pool, and arguments.

    The result stays in memory, so it should be scores and not signals.
    """

    @wraps(function)
    def remembered(who: People, *arguments: Any) -> Any:
        people = _as_list(who)
        key = repr([function.__module__, function.__name__, arguments])
        key += repr([(person.subject, person.has_eyes) for person in people])
        if key not in people[0]._kept:
            people[0]._kept[key] = function(who, *arguments)
        return people[0]._kept[key]

    return cast(Function, remembered)


def for_each(function: Callable[[Any], Result], everyone: Sequence[Any]) -> list[Result]:
    """``function`` of each person or pool, in parallel. What was ``shared`` is not done again."""
    found = parallel_map(partial(_and_let_go, function), everyone, "people")
    for who, (_, kept) in zip(everyone, found, strict=True):
        for person, own in zip(_as_list(who), kept, strict=True):
            person._kept.update(own)
    return [result for result, _ in found]


def leaving_nothing(function: Callable[[Any], Result], who: People) -> Result:
    """``function`` may use the work that was ``shared``, and none of its own stays in memory."""
    copies = [replace(person, _kept=dict(person._kept)) for person in _as_list(who)]
    return _and_let_go(function, copies[0] if isinstance(who, Participant) else copies)[0]


def _and_let_go(function: Callable[[Any], Result], who: People) -> tuple[Result, list[Any]]:
    """The result and the shared work. The trials are dropped, which keeps memory flat."""
    try:
        return function(who), [person._kept for person in _as_list(who)]
    finally:
        for person in _as_list(who):
            person._loaded.clear()


def _as_list(who: People) -> list[Participant]:
    return [who] if isinstance(who, Participant) else list(who)


def _movements(classes: Sequence[str]) -> set[str]:
    """Rest is in every run, so it is no reason to take one."""
    return set(classes) - {"rest"} or {"rest"}
