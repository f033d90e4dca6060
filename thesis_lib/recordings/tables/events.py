"""Events in a table that are no plain label of their row: joined, between rows, or in epochs."""

import mne
import numpy as np
import pandas as pd

from thesis_lib.recordings.clocks import rows_at
from thesis_lib.recordings.devices import find_name
from thesis_lib.recordings.markers import as_labels, is_break
from thesis_lib.recordings.tables.text import MISSING, Table


def row_events(
    whole: Table, samples: Table, name: str, stamps: np.ndarray | None, sfreq: float
) -> mne.Annotations:
    """Each event in a device's marker column, at the next row that is one of the ``samples``."""
    assert whole.device is not None
    joins, events = whole.device.joins, []
    dated = find_name("Event Date", list(whole.cells))
    for line, cell in whole.cells[name].dropna().items():
        row = min(samples.cells.index.searchsorted(line), len(samples.cells) - 1)
        labels = str(cell).split(joins) if joins else [str(cell)]
        rows = np.full(len(labels), row)
        if joins and stamps is not None and dated:
            # OpenViBE may list an event on the first row of its block, with its true time.
            dates = _numbers(str(whole.cells.at[line, dated]).split(joins))
            if len(dates) == len(labels):
                near = slice(max(0, row - round(sfreq)), row + round(4 * sfreq))
                rows = np.where((at := rows_at(stamps[near], dates)) < 0, row, at + near.start)
        numbers = _numbers(labels)
        spelt = np.where(np.isfinite(numbers), as_labels(numbers), [one.strip() for one in labels])
        events += [pair for pair in zip(rows, spelt, strict=True) if _is_event(pair[1])]
    return mne.Annotations([row / sfreq for row, _ in events], 0.0, [str(one) for _, one in events])


def _is_event(label: str) -> bool:
    return label != "0" and label.lower() not in MISSING


def _numbers(cells: list[str]) -> np.ndarray:
    return np.asarray(
        pd.to_numeric([cell.replace(",", ".") for cell in cells], errors="coerce"), float
    )


def epoch_starts(stamps: np.ndarray | None) -> np.ndarray:
    """The first row of each epoch, where the time column starts anew at one value; else none."""
    if stamps is None:
        return np.empty(0, dtype=int)
    stamps = pd.Series(stamps).bfill().to_numpy()
    starts = np.flatnonzero(np.diff(stamps, prepend=np.inf) < 0)
    lengths = np.diff(starts, append=len(stamps))
    if len(starts) < 2:
        return starts[:0]
    is_alike = np.abs(stamps[starts] - np.median(stamps[starts])) <= np.nanstd(stamps) / 10
    return starts if is_alike.all() and lengths.min() > 0.9 * lengths.max() else starts[:0]


def move_cues_to_zero(
    cues: mne.Annotations, stamps: np.ndarray | None, sfreq: float, notes: list[str]
) -> mne.Annotations:
    """Where epochs begin before their cue, a label that starts with its epoch starts at time 0."""
    starts = epoch_starts(stamps)
    if stamps is None or not len(starts) or not np.nanmin(stamps) < 0 <= np.nanmax(stamps):
        return cues
    before = {
        row: np.nanargmin(np.abs(own)) / sfreq
        for row, own in zip(starts, np.split(stamps, starts[1:]), strict=True)
    }
    shift = np.array(
        [
            0 if is_break(cue["description"]) else before.get(round(cue["onset"] * sfreq), 0)
            for cue in cues
        ]
    )
    notes.append(
        f"It holds {len(starts)} epochs. Each cue is at time 0, {before[0]:g} s into its own."
    )
    return mne.Annotations(cues.onset + shift, (cues.duration - shift).clip(0), cues.description)
