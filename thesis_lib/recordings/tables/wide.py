"""Tables that run the other way: a channel, or a whole trial, in each row."""

import csv
import io
from dataclasses import replace

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.device_names import is_named_as
from thesis_lib.recordings.labels import plain_number
from thesis_lib.recordings.markers import TRIAL
from thesis_lib.recordings.readers.joined_trials import in_usual_order, join_trials
from thesis_lib.recordings.records import MAX_CHANNELS, Options, Reading
from thesis_lib.recordings.tables.text import decode, find_separator, is_number, split_line

Rows = list[list[str]]
_FEWEST_SAMPLES = 100


def rows_if_wide(content: bytes, axes: tuple[str, ...] | None) -> Rows | None:
    """The cells, where samples run along the rows: by ``axes``, or else by the table's shape."""
    if axes and axes[0] == "samples":
        return None
    text = decode(content)[0] if axes or content.count(b"\n") <= 2 * MAX_CHANNELS else ""
    lines = [line for line in text.split("\n") if line.strip(" \t,;") and line[0] not in "#%"]
    if not lines or (not axes and len(lines) > MAX_CHANNELS):
        return None
    separator = find_separator(lines[-40:])
    rows = [split_line(line.rstrip(f" {separator}"), separator) for line in lines]
    width = len(rows[-1])
    is_wide = width >= _FEWEST_SAMPLES and width > len(rows)
    return [row for row in rows if len(row) > width / 2] if axes or is_wide else None


def holds_trials(rows: Rows, axes: tuple[str, ...] | None) -> bool:
    """Whether each row is a trial. Only the user can say how many channels such a row holds."""
    if axes:
        return axes[0] == "trials"
    if _label_place(rows) is None:
        return False
    raise DataError(
        f"It has {len(rows)} rows of {len(rows[-1])} cells, and seems to hold a trial in each row, "
        "with its label. For one channel give --axes trials,samples. For several, one after the "
        "other, give --axes trials,channels,samples and their --names. Features cannot be read."
    )


def turned(rows: Rows) -> bytes:
    """The text of the table with a row for each sample."""
    if len(lengths := sorted(set(map(len, rows)))) > 1:
        raise DataError(
            f"It has a channel in each row, but rows of {lengths[0]} to {lengths[-1]} cells. It "
            "may be cut short. Export it again."
        )
    csv.writer(text := io.StringIO(), delimiter="\t").writerows(zip(*rows, strict=True))
    return text.getvalue().encode()


def read_trial_rows(rows: Rows, options: Options) -> Reading:
    """Each row is a trial, perhaps with its label."""
    assert options.axes
    if options.sfreq is None:
        raise DataError("No time column gives the sampling rate. Give it in hertz with --sfreq.")
    place, header = _label_place(rows, options.label_column), rows[0] * _has_header(rows)
    body = rows[bool(header) :]
    labels = [TRIAL if place is None else plain_number(row[place]) for row in body]
    kept = [
        at
        for at, cell in enumerate(body[0])
        if at != place and is_number(cell) and not (header and _is_no_sample(header[at]))
    ]
    try:
        values = np.array([[row[at].replace(",", ".") for at in kept] for row in body], dtype=float)
    except (ValueError, IndexError):
        raise DataError("A trial's row has a gap, or text among its samples. Mend it.") from None
    trials = in_usual_order(values, options.axes, options.names)
    found = join_trials(list(trials * 1e-6), labels, None, options.sfreq)
    found.notes.append(
        "Each row was read as a trial of {1} channels and {2} samples.".format(*trials.shape)
    )
    return replace(found, unitless=list(found.raw.ch_names))


def _is_no_sample(name: str) -> bool:
    return not name or name.startswith("Unnamed") or name.lower() in ("trial", "subject", "run")


def _has_header(rows: Rows) -> bool:
    numbers = [cell for cell in rows[0] if is_number(cell)]
    counts_up = any(numbers == [str(n + first) for n in range(len(numbers))] for first in (0, 1))
    return counts_up or len(numbers) < len(rows[0]) / 2


def _label_place(rows: Rows, asked: str | None = None) -> int | None:
    """The column that is named as labels, or an outer one with a few values that repeat."""
    has_header = _has_header(rows)
    for place, name in enumerate(rows[0] * has_header):
        if name == asked or (not asked and (is_named_as("label", name) or name == "y")):
            return place
    if asked:
        raise DataError(f"It has no column {asked!r}. Leave out --label-column, or mend it.")
    body = rows[has_header:]
    for place in (len(rows[-1]) - 1, 0):
        n_values = len({row[min(place, len(row) - 1)] for row in body})
        beside = len({row[min(abs(place - 1), len(row) - 1)] for row in body})
        if 2 <= n_values <= len(body) / 4 and beside > 2 * n_values:
            return place
    return None
