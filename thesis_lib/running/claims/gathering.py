"""Who is there to be tested, with which runs, and who is not."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from thesis_lib.data import physionet
from thesis_lib.data.loading import open_group, subjects_of
from thesis_lib.data.lookup import explain, fetch, how_to_get
from thesis_lib.data.manifest import SIMULATED, describe, is_group
from thesis_lib.data.participants import Participant
from thesis_lib.errors import UsageError
from thesis_lib.running.people import as_ranges, obstacle

# The data of the committed claims. Of subject 1 of set V we have only two sessions.
USUAL_DATA = (physionet.NAME, "bonn", "bci3_v", "ripley")
_USUAL_RUNS: dict[str, Mapping[Any, Sequence[int]]] = {
    physionet.NAME: physionet.CLAIMS_RUNS,
    "bci3_v": {1: (1, 4), 2: (1, 2, 3), 3: (1, 2, 3)},
}
_ALL_RUNS = {physionet.NAME: range(3, 15), "bci3_v": range(1, 5)}
_SIMULATED_PEOPLE = range(1, 6)  # enough for an interval


@dataclass
class Gathered:
    """The people of one data set, once for each of their tasks.

    ``stamps`` change when a person's data do. ``lacking`` says which files could not be had, and
    ``notes`` who is left out for that or another reason.
    """

    dataset: str
    everyone: list[Participant] = field(default_factory=list)
    stamps: dict[Any, str] = field(default_factory=dict)
    lacking: str = ""
    notes: list[str] = field(default_factory=list)


def gather(
    dataset: str, subjects: Sequence[Any] | None, options: Mapping[str, Any], **settings: Any
) -> Gathered:
    """Find the people, and download what may be downloaded. ``settings`` go to each of them."""
    if is_group(dataset):
        return _of_group(dataset, subjects, options, settings)
    if dataset == SIMULATED:
        people = subjects_of(dataset, subjects or _SIMULATED_PEOPLE)
        everyone = [Participant(dataset, one, options=options, **settings) for one in people]
        return Gathered(dataset, everyone)
    if options:
        raise UsageError(
            f"--{min(options).replace('_', '-')} is for a folder of people. Leave it out."
        )
    return _of_listed(dataset, subjects, settings)


def _of_group(
    dataset: str, subjects: Any, options: Mapping[str, Any], settings: dict[str, Any]
) -> Gathered:
    group = open_group(dataset, **options)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        people = group.usable(subjects)
        common = group.common(people)
    shared = [common.channels, common.sfreq, common.labels()]
    return Gathered(
        group.name,
        [Participant(group.name, one, options=options, **settings) for one in people],
        {one: json.dumps([group.key(one), shared]) for one in people},
        notes=[str(warning.message) for warning in caught],
    )


def _of_listed(name: str, subjects: Any, settings: dict[str, Any]) -> Gathered:
    dataset = describe(name)
    wanted: Mapping[Any, Sequence[Any]] = _USUAL_RUNS.get(name, {})
    if subjects or not wanted:
        people = dataset.choose_subjects(subjects) or [""]
        wanted = dict.fromkeys(people, _ALL_RUNS.get(name, [None]))
    files = {
        (one, run): dataset.files_for([one] if one else None, run and [run])
        for one, runs in wanted.items()
        for run in runs
    }
    found, lacking = fetch({name: [file for own in files.values() for file in own]})
    gathered, left_out = Gathered(name), dict[str, list[Any]]()
    if lacking:
        again = f"Try again with a network, or put the files under $THESIS_DATA/{name}/."
        remedy = again if dataset.download == "automatic" else how_to_get(dataset)
        gathered.lacking = f"{explain(name, lacking)} {remedy}"
    for one, runs in wanted.items():
        here = [run for run in runs if set(files[one, run]) <= set(found)]
        own = [file for run in here or runs for file in files[one, run]]
        if why := obstacle(own, found, dataset.sfreq):
            why = why if here else "without their files"
            left_out.setdefault(f"left out, {why}", []).append(one)
            continue
        if len(here) < len(runs):
            absent = as_ranges(run for run in runs if run not in here)
            left_out.setdefault(f"tested without run {absent}", []).append(one)
        tasks = (physionet.IMAGINED, physionet.EXECUTED) if name == physionet.NAME else [here]
        for task in filter(None, ([run for run in here if run in task] for task in tasks)):
            gathered.everyone.append(Participant(name, one, task if task[0] else None, **settings))
        # A file with no checksum, which the user put in place, may be replaced by another.
        gathered.stamps[one] = json.dumps([f.sha256 or found[f].stat().st_mtime_ns for f in own])
    gathered.notes = [
        f"{name} {as_ranges(who)}: {why}." for why, who in left_out.items() if all(who)
    ]
    return gathered
