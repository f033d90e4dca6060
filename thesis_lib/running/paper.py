"""Running and verifying the notebooks of a paper in a user's folder."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from thesis_lib.data.manifest import SIMULATED, describe, is_group, is_listed, label_of
from thesis_lib.errors import UsageError
from thesis_lib.recordings.saved_options import KEYS
from thesis_lib.reporting.claim_values import PEOPLE
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.overview import FOLDER
from thesis_lib.reporting.published_values import published_values
from thesis_lib.reporting.theses import Thesis, read_ledger, read_thesis
from thesis_lib.running.batch import execute_jobs, run_jobs
from thesis_lib.running.claims.checking import follows_from_values
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook, notebooks_in
from thesis_lib.running.people import with_everyone
from thesis_lib.running.run_record import read_record
from thesis_lib.running.verification import verify


def checked_paper(folder: Path) -> Thesis:
    """Read every file that describes it, so that a mistake is named before any work."""
    paper = read_thesis(folder)
    for read in (published_values, read_ledger):
        read(paper)
    for claim in claims_of(paper).values():
        if claim.function:
            claim.test_function()
    if not notebooks_in(folder):
        raise UsageError(
            f"{folder} has no notebook. Start the name of each with two digits, as 01_results.py."
        )
    return paper


def run_paper(
    folder: Path, given: Mapping[str, Any], reading: dict[str, Any], out: Path, n_cores: int
) -> bool:
    """Run what is out of date. ``given`` has ``dataset``, ``subjects`` and ``size``, or None."""
    jobs = [_job(notebook, given, reading, out) for notebook in notebooks_in(folder)]
    for job in jobs:
        job.fetch_data()
    stale = [job for job in jobs if not job.is_up_to_date()]
    failed = execute_jobs(stale, n_cores) if stale else {}
    for job in jobs:
        status = "FAILED" if job in failed else "ran" if job in stale else "up to date"
        print(f"{job}: {status}" + f", in {job.folder}" * (job not in failed))
    return not failed


def _job(notebook: Notebook, given: Mapping[str, Any], reading: dict[str, Any], out: Path) -> Job:
    dataset = given["dataset"] or notebook.usual_dataset
    if dataset != SIMULATED and not is_group(dataset):
        describe(dataset)  # which says what there is
    if given["subjects"] and "subjects" not in notebook.parameters:
        raise UsageError(f"{notebook.source.name} has no parameter `subjects`. Add one.")
    settings = {k: v for k, v in given.items() if v is not None and k in notebook.parameters}
    job = Job(notebook, settings | {"dataset": dataset}, out, reading)
    return with_everyone(job) if is_group(dataset) else job


def stored_jobs(folder: Path, out: Path) -> list[Job]:
    """Each run of the paper that ``out`` holds. A folder of people is known by its name alone."""
    jobs = []
    for notebook in notebooks_in(folder):
        for run in sorted((out / notebook.name).glob("*/")):
            stored = read_record(run).get("parameters")
            if not (isinstance(stored, dict) and "dataset" in stored):
                continue
            own = {key: value for key, value in stored.items() if key in notebook.parameters}
            reading = {key: stored[key] for key in KEYS if key in stored.keys() - own.keys()}
            if (job := Job(notebook, own, out, reading)).folder == run:
                jobs.append(job)
    return jobs


def is_current(job: Job) -> bool:
    """Whether the stored run was made from the paper's files as they are now."""
    return bool(read_record(job.folder).get("paper") == job.paper_digest())


def verify_paper(paper: Thesis, out: Path, dataset: str | None, n_cores: int) -> bool:
    """Run each stored run again as its ``run.json`` says, and recompute the stored claims."""
    jobs, stored = [], stored_jobs(paper.folder, out)
    for job in stored:
        named = dataset or job.notebook.usual_dataset
        if job.dataset == label_of(named) and is_group(named):
            jobs.append(replace(job, settings=job.settings | {"dataset": named}))
        elif dataset and job.dataset != dataset:
            continue
        elif not is_listed(job.dataset):
            print(f"skipped  {job}: name these people with --dataset")
        elif job.data_is_at_hand():
            jobs.append(job)
        else:
            print(f"skipped  {job}: the data is not at hand")
    claims = [one for one in (out, out / FOLDER) if (one / PEOPLE).is_file()]
    if not (jobs or claims):
        raise UsageError(
            f"{out} holds no results of this paper that can be checked here. Give the --out and "
            "the --dataset that `thesis-lib all` was given."
        )
    failed = run_jobs(jobs, verify, n_cores) if jobs else {}
    print(f"verify: {len(jobs) - len(failed)} passed, {len(failed)} failed")
    are_sound = [follows_from_values(folder, paper) for folder in claims]
    return all(are_sound) and not failed
