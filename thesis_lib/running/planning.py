"""Fetching the data that the notebooks need, and choosing what to run on what arrived."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from thesis_lib.data.lookup import Lack, fetch
from thesis_lib.data.manifest import SIMULATED, DataFile, Subject
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook
from thesis_lib.running.people import for_people, with_usable_people


@dataclass(frozen=True)
class Schedule:
    """The ``jobs`` that can run, those ``left_out``, and the files ``lacking`` by data set.

    Where people were named, ``people_left_out`` says why a job goes without some of them, and
    ``without_people`` are the notebooks with no data set that has them.
    """

    jobs: list[Job]
    left_out: list[Job]
    lacking: dict[str, dict[DataFile, Lack]]
    people_left_out: dict[Job, dict[Subject, str]] = field(default_factory=dict)
    without_people: list[Notebook] = field(default_factory=list)

    @property
    def has_failed_downloads(self) -> bool:
        """Whether a file did not arrive although the network was there."""
        return any(lack.failed for files in self.lacking.values() for lack in files.values())


def possible_jobs(notebook: Notebook, settings: dict[str, Any], out: Path) -> list[Job]:
    """The notebook on each data set that it accepts."""
    return [Job(notebook, settings | {"dataset": dataset}, out) for dataset in notebook.datasets]


def files_needed(jobs: Iterable[Job]) -> dict[str, list[DataFile]]:
    """Every file that these jobs read, once, by data set."""
    needs: dict[str, dict[DataFile, None]] = {}
    for job in jobs:
        if job.dataset != SIMULATED:
            needs.setdefault(job.dataset, {}).update(dict.fromkeys(job.data_files()))
    return {name: list(files) for name, files in needs.items()}


def fetch_and_plan(
    notebooks: Sequence[Notebook],
    settings: dict[str, Any],
    out: Path,
    subjects: Sequence[Subject] | None = None,
) -> Schedule:
    """Each notebook on each real data set that can be had, and on simulated data where none can.

    With ``subjects``, only on the data sets that have them, and with those who can be used.
    """
    choices = {notebook: possible_jobs(notebook, settings, out) for notebook in notebooks}
    if subjects:
        choices = {notebook: for_people(choice, subjects) for notebook, choice in choices.items()}
    needs = files_needed(job for choice in choices.values() for job in choice)
    found, lacking = fetch(needs)
    by_set = {name: {f: lacking[f] for f in files if f in lacking} for name, files in needs.items()}
    plan = Schedule([], [], {name: files for name, files in by_set.items() if files})

    for notebook, choice in choices.items():
        ready = []
        for job in choice:
            usable, reasons = with_usable_people(job, found) if subjects else (job, {})
            if reasons:
                plan.people_left_out[job] = reasons
            if usable and lacking.keys().isdisjoint(usable.data_files()):
                ready.append(usable)
            else:
                plan.left_out.append(job)
        real = [job for job in ready if job.dataset != SIMULATED]
        plan.jobs.extend(
            ready if (notebook.always_simulated and not subjects) or not real else real
        )
        if not choice:
            plan.without_people.append(notebook)
    return plan
