"""`thesis-lib data`: what is here, what is missing, and how to get it."""

import textwrap
from collections.abc import Sequence

from thesis_lib.data.lookup import cache_folder, how_to_get, locate, survey
from thesis_lib.data.manifest import SIMULATED, Dataset, datasets, describe
from thesis_lib.errors import DataUnavailable


def report_data(names: Sequence[str], fetch: bool) -> bool:
    """Describe these data sets, or all, after fetching if asked. Returns whether that worked."""
    succeeded = True
    for dataset in [describe(name) for name in names or datasets() if name != SIMULATED]:
        print(f"{dataset.name}: {dataset.title} ({dataset.size})")
        if names:
            _note(f"Terms: {dataset.terms}")
            _note(f"Cite: {dataset.citation}")
        try:
            # Terms count as accepted only for a data set that was asked for by name.
            if fetch and (names or dataset.download == "automatic"):
                locate(dataset.name, requested=True)
            _note(_status(dataset))
        except DataUnavailable as error:
            _note(str(error))
            succeeded = False
    if not names or SIMULATED in names:
        print(f"{SIMULATED}: seeded EEG with known sources")
        _note("Here: it is made on the spot.")
    print(f"\nFiles are looked for under $THESIS_DATA, then in {cache_folder('')}")
    return succeeded


def _status(dataset: Dataset) -> str:
    files = dataset.files_for()
    found, damaged = survey(dataset, files)
    bad = "".join(f" {path} fails its checksum." for path in damaged.values())
    if len(found) == len(files):
        return f"Here: all {len(files)} files that the defaults need.{bad}"
    return f"Missing: {len(files) - len(found)} of {len(files)} files.{bad} {how_to_get(dataset)}"


def _note(text: str) -> None:
    lines = textwrap.fill(text, 96, break_long_words=False, break_on_hyphens=False)
    print(textwrap.indent(lines, "    "))
