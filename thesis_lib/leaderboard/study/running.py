"""Scoring many methods on a group of people, a person at a time."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thesis_lib.data.common_ground import Common, common_ground
from thesis_lib.data.groups import Group
from thesis_lib.data.loading import IMAGERY_CLASSES, open_group
from thesis_lib.data.manifest import SIMULATED, is_group, label_of
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError, UsageError
from thesis_lib.evaluation.methods import Method
from thesis_lib.evaluation.parallel import n_workers, progress, run_tasks
from thesis_lib.leaderboard.methods import named_methods
from thesis_lib.leaderboard.study.findings import Study
from thesis_lib.leaderboard.study.keeping import Store, digest_of
from thesis_lib.leaderboard.study.scoring import (
    ACROSS,
    CHECKED,
    CONTROLS,
    CohortsWork,
    Design,
    PersonsWork,
    Piece,
    key_of,
    learning_from,
)
from thesis_lib.recordings.cues import choose_classes
from thesis_lib.recordings.labels import squeezed
from thesis_lib.recordings.sessions import check_window, working_rate
from thesis_lib.transfer import TransferDecoder, transfer_method
from thesis_lib.transfer.source import HANDS

_N_TEACHERS = 10  # the first people, from whom the transfer decoder learns


def score_study(
    data: str | PathLike[str],
    subjects: Iterable[Any] | None = None,
    *,
    methods: Sequence[str | Method] | None = None,
    extra_methods: Sequence[Method] = (),
    against: str | None = None,
    n_shuffles: int = 19,
    thorough: bool = False,
    across_people: bool = True,
    controls: bool = True,
    cohort_size: int = 30,
    seed: int = 0,
    n_jobs: int | None = None,
    keep_in: Path | None = None,
    **reading: Any,
) -> Study:
    """Score methods within each person, across their sessions, and across people.

    Parameters
    ----------
    data : str or path-like
        A folder of people, "moabb:NAME", or one of our motor-imagery data sets.
    methods, extra_methods : list, optional
        Ours by their names, by default all, and your own.
    against : str, optional
        The method for the paired tests: by default tangent space + LR, or else the first.
    thorough : bool
        Shuffle also the slow methods and the test across people, and hold out one person at a
        time in place of half of them.
    across_people, controls : bool
        Whether to test across people, and to score the controls for eyes and muscles.
    cohort_size : int
        The most people who are in memory, and are tested across, together.
    keep_in : Path, optional
        A folder for the finished pieces, from which a later call takes what still holds.
    **reading
        ``events``, ``window`` and ``channels``; for a folder also ``sfreq``, ``label_column``,
        ``stream`` and ``one_person``.

    Returns
    -------
    study : Study
        Its ``record`` adds every score to a ``Results``.
    """
    if n_shuffles < 0 or cohort_size < 4:
        raise UsageError("Give 0 shuffles or more, and cohorts of 4 people or more.")
    check_window(reading.get("window"))
    group = open_group(data, **reading, **({"seed": seed} if data == SIMULATED else {}))
    work = _Work(Store(keep_in, "leaderboard"), n_jobs or n_workers())
    common = work.survey(group, group.chosen(subjects))
    classes = _classes(group, common)
    window = common.window(classes)
    design = Design(
        group, classes, common.channels, common.sfreq, window, n_shuffles, thorough, seed
    )
    entries = _entries(design, group if is_group(data) else str(data), methods, extra_methods)
    possible = [one for one in entries if not one.obstacle]
    usual = next(
        (one for one in possible if one.name == "tangent space + LR"), [*possible, *entries][0]
    )
    against = _one_of(against or usual.name, [one.name for one in entries])

    pieces = work.score_people(design, list(common.summaries), possible, controls)
    left_out = common.left_out | {
        person: str(own[CHECKED]) for person, own in pieces.items() if isinstance(own[CHECKED], str)
    }
    if not (pieces := {person: own for person, own in pieces.items() if person not in left_out}):
        raise _nobody(left_out)
    if across_people and len(pieces) > 1:
        work.score_cohorts(design, pieces, possible, cohort_size)
    left_out = {person: left_out[person] for person in group.chosen(subjects) if person in left_out}
    return Study(
        label_of(data), design, entries, pieces, left_out, common.notes, cohort_size, against
    )


def _nobody(left_out: dict[Any, Any]) -> DataError:
    reasons = [f"{person}: {why}" for person, why in left_out.items()]
    return DataError(
        "\n".join(["Nobody can be scored.", *reasons[:5], *["and more"] * (len(reasons) > 5)])
    )


def _classes(group: Group, common: Common) -> list[str]:
    """Those that were named, or else what the labels plainly are, or else the hands."""
    if named := [name for own in common.summaries.values() for name in own["classes"] or []]:
        if len(classes := list(dict.fromkeys(named))) < 2:
            raise DataError(f"It takes two classes; got {classes}. Name them with --events A,B.")
        return classes
    if group.name in IMAGERY_CLASSES:
        return list(IMAGERY_CLASSES[group.name])
    cues = pd.concat({person: common.cues(person) for person in list(common.summaries)[:3]})
    cues = cues.assign(file=cues.groupby([cues.index.get_level_values(0), "file"]).ngroup())
    try:
        return choose_classes(cues[cues["label"].isin(common.labels())], None)
    except DataError:
        if not set(HANDS) <= set(common.labels()):
            raise
        common.notes.append(
            f"Of the labels {common.labels()}, the two hands were taken. --events names others."
        )
        return list(HANDS)


def _entries(
    design: Design,
    source: str | Group,
    names: Sequence[str | Method] | None,
    extra: Sequence[Method],
) -> list[Method]:
    rate = working_rate(design.sfreq)
    shape = len(design.classes), len(design.channels), round(rate * np.ptp(design.window))
    example = Trials.of(np.zeros(shape), design.classes, rate, design.channels)
    transfer = transfer_method(example, source=source)
    if sorted(design.classes) != list(HANDS):
        transfer = replace(transfer, obstacle="It tells only the left hand from the right.")
    elif design.window[0] != 0:
        transfer = replace(transfer, obstacle="It needs windows that start at the cue.")
    ours = {one.name: one for one in [*named_methods(example), transfer]}
    asked = ours if names is None else [names] if isinstance(names, str) else names
    entries = [ours[_one_of(one, list(ours))] if isinstance(one, str) else one for one in asked]
    entries += extra
    if not all(isinstance(one, Method) for one in entries):
        raise UsageError('Give your own method as Method("its name", estimator).')
    if not entries or len({one.name for one in entries}) < len(entries):
        raise UsageError("Give at least one method, and each under a name of its own.")
    return entries


def _one_of(typed: str, known: list[str]) -> str:
    """The name that was meant, in any case or spacing."""
    if typed in known or (meant := [name for name in known if squeezed(name) == squeezed(typed)]):
        return typed if typed in known else meant[0]
    close = get_close_matches(typed, known, n=1)
    hint = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."
    raise UsageError(f"There is no method {typed!r} in this study. {hint}")


class _Work:
    """Does what the store lacks, on all cores, and keeps each piece as it arrives."""

    def __init__(self, store: Store, n_jobs: int) -> None:
        self._store, self._n_jobs = store, n_jobs

    def survey(self, group: Group, people: list[Any]) -> Common:
        keys = {person: ["summary", group.key(person)] for person in people}
        lacking = [person for person in people if self._store.get(keys[person]) is None]
        tasks = [partial(group.summary, person) for person in lacking]
        for person, summary in zip(lacking, self._done(tasks, "reading"), strict=True):
            self._store.put(keys[person], summary)
        common = common_ground({person: self._store.get(keys[person]) for person in people})
        if not common.summaries:
            raise _nobody(common.left_out)
        group.remember({person: self._store.get(keys[person]) for person in people})
        return common

    def score_people(
        self, design: Design, people: list[Any], methods: list[Method], controls: bool
    ) -> dict[Any, dict[str, Piece]]:
        digests, keys, tasks = {m.name: digest_of(m) for m in methods}, {}, []
        for person in people:
            teachers = [one for one in people[:_N_TEACHERS] if one != person]
            own = [learning_from(m, teachers) if _learns_from_others(m) else m for m in methods]
            base = [self._of(design, [person])]
            keys[person] = {name: [*base, name] for name in [CHECKED, *[CONTROLS] * controls]} | {
                key_of(m): [
                    *base,
                    digests[m.name],
                    _learns_from_others(m) and self._of(design, teachers),
                ]
                for m in methods
            }
            if lacking := [
                name for name, key in keys[person].items() if self._store.get(key) is None
            ]:
                waiting = [method for method in own if key_of(method) in lacking]
                tasks.append(PersonsWork(design, person, waiting, CONTROLS in lacking))
        for task, pieces in zip(tasks, self._done(tasks, "people"), strict=True):
            for name, piece in pieces.items():
                self._store.put(keys[task.person][name], piece)
        return {
            one: {name: self._store.get(key) for name, key in keys[one].items()} for one in people
        }

    def score_cohorts(
        self, design: Design, pieces: dict[Any, dict[str, Piece]], methods: list[Method], size: int
    ) -> None:
        """Add each person's scores across people to their pieces."""
        people, digests, tasks = list(pieces), {m.name: digest_of(m) for m in methods}, []
        cohorts = [
            [people[at] for at in own]
            for own in np.array_split(range(len(people)), -(-len(people) // size))
        ]

        def key(cohort: Sequence[Any], method: Method) -> list[Any]:
            return [ACROSS, self._of(design, cohort), digests[method.name]]

        for cohort in cohorts:
            lacking = [one for one in methods if self._store.get(key(cohort, one)) is None]
            n_parts = min(len(lacking), -(-self._n_jobs // len(cohorts)))
            tasks += [
                CohortsWork(design, cohort, lacking[start::n_parts]) for start in range(n_parts)
            ]
        for task, found in zip(tasks, self._done(tasks, ACROSS), strict=True):
            for method in task.methods:
                self._store.put(key(task.people, method), found[key_of(method)])
        for cohort in cohorts:
            for method in methods:
                found = self._store.get(key(cohort, method))
                for place, person in enumerate(cohort):
                    own = found if isinstance(found, str) else {ACROSS: found[ACROSS][place]}
                    pieces[person][f"{ACROSS} {key_of(method)}"] = own

    def _done(self, tasks: Sequence[Callable[[], Any]], description: str) -> Any:
        return progress(run_tasks(tasks, self._n_jobs), description, len(tasks))

    def _of(self, design: Design, people: Sequence[Any]) -> list[Any]:
        settings = {key: value for key, value in vars(design).items() if key != "group"}
        return [settings, *map(design.group.key, people)]


def _learns_from_others(method: Method) -> bool:
    return isinstance(method.classifier, TransferDecoder)
