"""Classes as a plain list in another file, matched in order to the trials or to a marker."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.labels import code_of, plain_number
from thesis_lib.recordings.markers import TRIAL, events_of, replace_events
from thesis_lib.recordings.readers.array_files import every_value, variables_in
from thesis_lib.recordings.readers.array_values import as_classes
from thesis_lib.recordings.readers.formats import array_kind
from thesis_lib.recordings.readers.plain_arrays import could_be_classes
from thesis_lib.recordings.records import Reading, check_bytes, listed
from thesis_lib.recordings.tables.text import MISSING, decode, split_line

_HEADER = re.compile(r"(?i)#? *(true[ _]?)?(class\w*|labels?|targets?|conditions?|trial[ _]type|y)")
_COUNTER = re.compile(r"(?i)|unnamed: 0|trial\w*|number|no\.?|nr\.?|n|id|#")
_END = re.compile(r"(?i)stop|end|off|finish")


def list_in(path: Path, column: str | None = None) -> list[str] | None:
    """The file's classes, or None if it is a table of events with times."""
    if not path.is_file():
        return None
    try:
        if kind := array_kind(path):
            return _of_arrays(dict(every_value(variables_in(path, kind))), column)
        check_bytes(100 * path.stat().st_size, is_table=True, unpacked=True)
        return _of_text(decode(path.read_bytes())[0])
    except DataError as error:
        raise DataError(f"Its events are in {path.name}: {error}") from error.__cause__


def _of_arrays(arrays: dict[str, object], column: str | None) -> list[str]:
    fitting = [name for name, value in arrays.items() if could_be_classes(value)]
    named = [name for name in arrays if name.casefold() == str(column).casefold()]
    if len(chosen := named or fitting) != 1:
        remedy = "Name one with --label-column." if chosen else "Save one label for each trial."
        raise DataError(f"Of {listed(list(arrays))}, {len(chosen)} are lists of classes. {remedy}")
    return as_classes(arrays[chosen[0]])


def _of_text(text: str) -> list[str] | None:
    lines = [line.strip() for line in text.split("\n") if line.strip(" \t,;")]
    separator = next((mark for mark in "\t;," if mark in "".join(lines[:2])), "\t")
    rows = [split_line(line.rstrip(separator), separator) for line in lines]
    if len(rows) == 1:
        cells = rows[0] if len(rows[0]) > 1 else rows[0][0].split()
    elif rows and all(len(row) == 1 for row in rows):
        cells = [row[0] for row in rows]
    elif rows and len(rows[0]) == 2 and _COUNTER.fullmatch(rows[0][0]):
        cells = [row[-1] if len(row) > 1 else "" for row in rows]
    else:
        return None
    # A header is named as one, or is a word above numbers.
    is_word = [not re.fullmatch(r"[-+.\deE]+", cell) for cell in cells]
    if cells and (_HEADER.fullmatch(cells[0]) or (is_word[0] and not any(is_word[1:]))):
        cells = cells[1:]
    labels = ["" if cell.lower() in MISSING else plain_number(cell) for cell in cells]
    return labels if 0 < len(set(labels)) < len(labels) else None  # onsets alone never repeat


def match_list(
    readings: Sequence[Reading], labels: list[str], name: str, marker: Sequence[str] | None
) -> None:
    """Give the list to these recordings together or, where it fits each one, to each."""
    every = [_candidates(found) for found in readings]
    together = pd.concat(every, keys=range(len(every)))
    fits_each = len(readings) > 1 and all(_fitting(own, len(labels), marker) for own in every)
    if fits_each and not _fitting(together, len(labels), marker):
        for found in readings:
            match_list([found], labels, name, marker)
        return
    chosen = _chosen(together, len(labels), name, marker)
    cues = together[together["label"].isin(chosen)].assign(label=labels)
    for number, found in enumerate(readings):
        own = cues[(cues.index.get_level_values(0) == number) & (cues["label"] != "")]
        replace_events(found.raw, own)
        whose = "the trials" if chosen == [TRIAL] else f"the markers {listed(chosen)}"
        found.notes.append(f"The classes are the list in {name}, matched in order to {whose}.")
        found.question = ""


def _candidates(found: Reading) -> pd.DataFrame:
    """A recording with no event is one trial."""
    whole = pd.DataFrame({"onset": [0.0], "duration": [found.raw.duration], "label": [TRIAL]})
    return events if len(events := events_of(found.raw)) else whole


def _fitting(events: pd.DataFrame, n_listed: int, marker: Sequence[str] | None) -> list[list[str]]:
    """The sets of labels that occur as often as the list is long."""
    counts = events["label"].value_counts(sort=False)
    if marker:
        named = [label for label in counts.index if code_of(label) in map(code_of, marker)]
        return [named] * bool(counts[named].sum() == n_listed)
    single = [[label] for label in counts.index[counts == n_listed]]
    starts = [one for one in single if not _END.search(one[0])]
    return starts or single or [list(counts.index)] * (len(events) == n_listed)


def _chosen(
    events: pd.DataFrame, n_listed: int, name: str, marker: Sequence[str] | None
) -> list[str]:
    if len(fitting := _fitting(events, n_listed, marker)) == 1:
        return fitting[0]
    labels, counts = np.unique(events["label"].to_numpy(str), return_counts=True)
    if fitting:
        raise DataError(
            f"The {n_listed} classes in {name} could belong to any of the markers "
            f"{listed([one[0] for one in fitting])}. Name the cue with --marker."
        )
    found = ", ".join(
        f"{str(label)!r} ({n})" for label, n in zip(labels[:30], counts, strict=False)
    )
    raise DataError(
        f"{name} lists {n_listed} classes, and the markers or trials are {found}. Check that the "
        "files belong together, or name with --marker those that have a class each."
    )
