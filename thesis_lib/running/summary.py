"""The last lines of `make all`: what ran on which data, what failed, and what completes it."""

from collections.abc import Collection, Mapping

from thesis_lib.data.download import is_offline
from thesis_lib.data.lookup import explain, how_to_get
from thesis_lib.data.manifest import SIMULATED, describe
from thesis_lib.running.jobs import Job
from thesis_lib.running.people import left_out_in_words
from thesis_lib.running.planning import Schedule


def summarise(plan: Schedule, ran: Collection[Job], failed: Mapping[Job, str], command: str) -> str:
    """``failed`` holds each failure's message, and ``command`` is the one to give again."""
    optional = [name for name in plan.lacking if describe(name).download != "automatic"]
    expected = [name for name in plan.lacking if name not in optional]
    lines = []
    if optional:
        lines += ["Further data sets, which are not downloaded unasked:"]
        lines += [f"- {explain(n, plan.lacking[n])} {how_to_get(describe(n))}" for n in optional]
        lines += [""]

    statuses = {job: "ran" if job in ran else "up to date" for job in plan.jobs}
    for job in plan.jobs:
        if job in failed:
            statuses[job] = "FAILED"
        elif job.dataset == SIMULATED and not job.notebook.always_simulated:
            statuses[job] += ", on simulated data: these are not the thesis's results"
    missed = [job for job in plan.left_out if job.dataset in expected]
    statuses |= dict.fromkeys(missed, "not run: data is missing")
    lines += [f"{'notebook':26}{'data':14}status"]
    for job in sorted(statuses, key=lambda job: job.notebook.name):
        lines += [f"{job.notebook.name:26}{job.dataset:14}{statuses[job]}"]
    if plan.without_people:
        names = ", ".join(notebook.name for notebook in plan.without_people)
        lines += ["", f"Not run, as none of their data sets has these subjects: {names}"]
    if plan.people_left_out:
        lines += ["", "People who are left out:", *left_out_in_words(plan.people_left_out.items())]

    problems = [explain(name, plan.lacking[name]) for name in expected]
    problems += [" ".join(message.splitlines()[:2]) for message in failed.values()]
    if problems:
        lines += ["", "What is not done:", *(f"- {problem}" for problem in problems)]
        first = "deal with that"
        if expected and not failed and not plan.has_failed_downloads:
            first = "unset THESIS_OFFLINE" if is_offline() else "connect to a network"
        lines += [f"To complete it, {first} and run this, which keeps all that is finished:"]
        lines += [f"    {command}"]
    return "\n".join(lines)
