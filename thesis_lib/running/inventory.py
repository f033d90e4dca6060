"""`thesis-lib data`: what is here, what is missing, and how to get it."""

import textwrap
from collections.abc import Sequence

from thesis_lib.data import lookup
from thesis_lib.data.lookup import cache_folder, damage, explain, how_to_get, survey
from thesis_lib.data.manifest import SIMULATED, DataFile, Dataset, datasets, describe
from thesis_lib.running.jobs import default_out
from thesis_lib.running.notebooks import all_notebooks
from thesis_lib.running.planning import files_needed, possible_jobs


def report_data(names: Sequence[str], fetch: bool) -> bool:
    """Describe these data sets, or all, after fetching if asked. Returns whether that worked."""
    chosen = [describe(name) for name in dict.fromkeys(names or datasets()) if name != SIMULATED]
    jobs = [job for one in all_notebooks() for job in possible_jobs(one, {}, default_out())]
    used = files_needed(job for job in jobs if job.dataset in {one.name for one in chosen})
    needs = {d.name: list(dict.fromkeys(d.files_for() + used.get(d.name, []))) for d in chosen}
    # Terms count as accepted only for a data set that was asked for by name.
    fetched = [d.name for d in chosen if fetch and (names or d.download == "automatic")]
    _, lacking = lookup.fetch({name: needs[name] for name in fetched}, requested=True)

    for dataset in chosen:
        print(f"{dataset.name}: {dataset.title} ({dataset.size})")
        if names:
            _note(f"Terms: {dataset.terms}")
            _note(f"Cite: {dataset.citation}")
        if failed := {file: lacking[file] for file in needs[dataset.name] if file in lacking}:
            _note(f"{explain(dataset.name, failed)} {how_to_get(dataset)}")
        else:
            _note(_status(dataset, needs[dataset.name]))
    if not names or SIMULATED in names:
        print(f"{SIMULATED}: seeded EEG with known sources")
        _note("Here: it is made on the spot.")
    print(f"\nFiles are looked for under $THESIS_DATA, then in {cache_folder('')}")
    return not lacking


def _status(dataset: Dataset, files: list[DataFile]) -> str:
    found, damaged = survey(dataset, files)
    bad = "".join(f" {damage(file, path)}" for file, path in damaged.items())
    # One archive can hold several people.
    needed, missing = ({file.names[0] for file in some} for some in (files, files - found.keys()))
    if not missing:
        return f"Here: all {len(needed)} files that the notebooks and the defaults need.{bad}"
    return f"Missing: {len(missing)} of {len(needed)} files.{bad} {how_to_get(dataset)}"


def _note(text: str) -> None:
    lines = textwrap.fill(text, 96, break_long_words=False, break_on_hyphens=False)
    print(textwrap.indent(lines, "    "))
