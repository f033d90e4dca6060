"""Checking the committed claims against their people's values, and those against a fresh run."""

import tempfile
from pathlib import Path

import numpy as np

from thesis_lib.reporting.claim_values import PEOPLE, VALUE_COLUMNS, read_values
from thesis_lib.reporting.overview import is_outdated, judged_again, write_tables
from thesis_lib.reporting.theses import Thesis
from thesis_lib.running.differences import RELATIVE_TOLERANCE, first_difference


def follows_from_values(folder: Path, paper: Thesis | None = None) -> bool:
    """Say whether it does."""
    if is_outdated(folder, paper):
        print(f"The paper has changed since {folder} was written. Run `thesis-lib claims` again.")
        return False
    if wrong := wrong_verdicts(folder, paper):
        print(f"{folder} does not follow from its people's values: {wrong[0]}")
    else:
        print("verify: every claim follows from its people's values")
    return not wrong


def wrong_verdicts(folder: Path, paper: Thesis | None = None) -> list[str]:
    """Where the folder's intervals, outcomes and words are not those that its values give."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            write_tables(judged_again(folder, paper), Path(scratch), read_values(folder))
        except (OSError, ValueError, KeyError) as error:
            return [f"its tables cannot be read ({error})"]
        return [
            f"{fresh.name} {place}"
            for fresh in sorted(Path(scratch).iterdir())
            if (place := first_difference(folder / fresh.name, fresh))
        ]


def wrong_values(folder: Path, chapter: Path) -> list[str]:
    """Where a chapter's fresh run gives one of the folder's people another value."""
    if not ((folder / PEOPLE).is_file() and (chapter / PEOPLE).is_file()):
        return []
    committed, fresh = read_values(folder), read_values(chapter)
    judged = committed.set_index(["claim", "dataset"]).index
    fresh = fresh[fresh.set_index(["claim", "dataset"]).index.isin(judged)]
    both = fresh.merge(committed, "left", VALUE_COLUMNS[:-1], suffixes=("", "_was"))
    differs = ~np.isclose(both["value"], both["value_was"], rtol=RELATIVE_TOLERANCE, atol=1e-9)
    return [
        f"{folder.name}/{PEOPLE} or its controls: {row.claim} of subject {row.subject} was "
        f"{row.value_was:g}, is {row.value:g}, which takes `make claims`"
        for row in both[differs].head(1).itertuples()
    ]
