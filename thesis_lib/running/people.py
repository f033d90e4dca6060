"""`thesis-lib all --subjects`: which data sets have those people, and who must be left out."""

import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from thesis_lib.data.manifest import SIMULATED, DataFile, Subject, as_choice, datasets, describe
from thesis_lib.errors import DataError, UsageError
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Parameter


def parse_subjects(text: str) -> list[Subject]:
    """People as typed, such as ``1:109`` or ``3,5,20:29``. Some data set must have them all."""
    try:
        subjects = Parameter("subjects", "list[int] | list[str]", None).parse(text)
        subjects = as_choice("subject", subjects or [])
    except (UsageError, DataError):
        subjects = []
    if not subjects or not any(has_people(name, subjects) for name in datasets()):
        raise UsageError(
            f"No data set has the subjects {text!r}. Name each person once, as in 1:109 or "
            f"3,5,20:29. {_who_is_where()}"
        )
    return subjects


def _who_is_where() -> str:
    known = {name: one.subjects["all"] for name, one in datasets().items() if one.subjects}
    listed = {
        name: f"{who['from']}:{who['to']}" if isinstance(who, dict) else as_ranges(who)
        for name, who in known.items()
    }
    return "; ".join(f"{name} has {who}" for name, who in listed.items()) + "."


def has_people(dataset: str, subjects: Sequence[Subject]) -> bool:
    """Whether the data set has every one of these people."""
    if dataset == SIMULATED:
        return all(isinstance(subject, int) for subject in subjects)
    try:
        describe(dataset).choose_subjects(subjects)
    except DataError:
        return False
    return True


def for_people(choice: Sequence[Job], subjects: Sequence[Subject]) -> list[Job]:
    """A notebook's jobs on the data sets that have these people; none if no real one has."""
    jobs = [
        replace(job, settings=job.settings | {name: list(subjects) for name in job.requests()})
        for job in choice
        if job.requests() and has_people(job.dataset, subjects)
    ]
    return jobs if any(job.dataset != SIMULATED for job in jobs) else []


def with_usable_people(
    job: Job, found: dict[DataFile, Path]
) -> tuple[Job | None, dict[Subject, str]]:
    """The job with those whose runs are all there at the usual rate, and why others are out.

    There is no job if nobody is left for one of its lists of people.
    """
    if job.dataset == SIMULATED:
        return job, {}
    dataset = describe(job.dataset)
    reasons: dict[Subject, str] = {}
    kept: dict[str, Any] = {}
    for name, (subjects, runs) in job.requests().items():
        kept[name] = []
        for subject in subjects:
            files = dataset.files_for([subject], runs if dataset.runs else None)
            if reason := obstacle(files, found, dataset.sfreq):
                reasons.setdefault(subject, reason)
            else:
                kept[name].append(subject)
    for subject in reasons.keys() & {one for people in kept.values() for one in people}:
        reasons[subject] += ", and so in only a part of the chapter"
    return replace(job, settings=job.settings | kept) if all(kept.values()) else None, reasons


def obstacle(files: list[DataFile], found: dict[DataFile, Path], sfreq: float | None) -> str:
    """Why the person with these files cannot be used; empty if they can."""
    rates = {_rate_of(found[file]) for file in files if file in found} if sfreq else set()
    if others := rates - {sfreq}:
        return f"recorded at {min(others):g} Hz, not {sfreq:g}"
    runs = [file.run for file in files if file not in found]
    if runs and None not in runs:
        return f"without run {as_ranges(dict.fromkeys(runs))}"
    return "without their files" if runs else ""


@cache
def _rate_of(path: Path) -> float:
    import mne

    return float(mne.io.read_raw(path, verbose="error").info["sfreq"])


def left_out_in_words(reasons: Collection[tuple[Job, dict[Subject, str]]]) -> list[str]:
    """A line for each reason and set of people, with the notebooks that go without them."""
    notebooks: dict[str, list[str]] = {}
    for job, why in reasons:
        for reason in dict.fromkeys(why.values()):
            people = as_ranges(subject for subject in why if why[subject] == reason)
            line = f"{job.dataset} {people}: {reason}"
            notebooks.setdefault(line, []).append(job.notebook.name[:2])
    return [f"- {line} (notebooks {', '.join(names)})" for line, names in notebooks.items()]


def as_ranges(items: Iterable[Any]) -> str:
    """Such as ``3, 5, 20:29``."""
    items = list(items)
    if not all(isinstance(item, int) for item in items):
        return ", ".join(map(str, items))
    runs = groupby(enumerate(sorted(items)), key=lambda pair: pair[1] - pair[0])
    spans = [[number for _, number in run] for _, run in runs]
    return ", ".join(f"{s[0]}:{s[-1]}" if len(s) > 2 else ", ".join(map(str, s)) for s in spans)


def with_everyone(job: Job) -> Job:
    """The job on a user's group, with all its usable people in place of the usual ones."""
    from thesis_lib.data.loading import open_group

    group = open_group(job.dataset, **job.reading)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        everyone = group.usable(job.settings.get("subjects"))
    for warning in caught:
        print(warning.message)
    return replace(job, settings=dict.fromkeys(job.requests(), everyone) | job.settings)
