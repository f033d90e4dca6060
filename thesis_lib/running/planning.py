"""Fetching the data that the notebooks need, and choosing what to run on what arrived."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thesis_lib.data.lookup import Lack, fetch
from thesis_lib.data.manifest import SIMULATED, DataFile
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook


@dataclass(frozen=True)
class Plan:
    """The ``jobs`` that can run, those ``left_out``, and the files ``lacking`` by data set."""

    jobs: list[Job]
    left_out: list[Job]
    lacking: dict[str, dict[DataFile, Lack]]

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


def fetch_and_plan(notebooks: Sequence[Notebook], settings: dict[str, Any], out: Path) -> Plan:
    """Each notebook on each real data set that can be had, and on simulated data where none can."""
    choices = [possible_jobs(notebook, settings, out) for notebook in notebooks]
    needs = files_needed(job for choice in choices for job in choice)
    _, lacking = fetch(needs)

    jobs: list[Job] = []
    left_out: list[Job] = []
    for notebook, choice in zip(notebooks, choices, strict=True):
        ready = [job for job in choice if lacking.keys().isdisjoint(job.data_files())]
        real = [job for job in ready if job.dataset != SIMULATED]
        jobs += ready if notebook.always_simulated or not real else real
        left_out += [job for job in choice if job not in ready]
    by_set = {name: {f: lacking[f] for f in files if f in lacking} for name, files in needs.items()}
    return Plan(jobs, left_out, {name: files for name, files in by_set.items() if files})
