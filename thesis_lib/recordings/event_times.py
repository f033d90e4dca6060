"""Where in a recording the times in a table of events fall."""

import re

import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import SECONDS, rows_at, seconds_of_dates, stated_unit, unix_unit
from thesis_lib.recordings.records import DATES, Reading
from thesis_lib.recordings.tables.text import Table

_LEAST_SPAN = 0.01  # of the recording; events that crowd into less were read in the wrong unit


def is_in_samples(name: str) -> bool:
    """Whether a column's name says that it counts samples."""
    return bool(re.search(r"sample|^index|^pos", name, re.I))


def place_events(table: Table, name: str, found: Reading) -> np.ndarray:
    """Seconds from the first sample, and NaN for an event outside the recording.

    Of the ways to read the column, the first counts that puts the most events inside.
    """
    values, duration = _values(table, name, found), found.raw.duration
    ways = [
        np.where((w >= 0) & (w < duration), w, np.nan) for w in _ways(table, name, values, found)
    ]
    ways = [way for way in ways if np.isfinite(way).sum() > np.isfinite(values).sum() / 2]
    ways = [way for way in ways if not _is_crowded(way[np.isfinite(way)], duration)]
    if not ways:
        known = pd.Series(values)
        raise DataError(
            f"The times in {name!r} run from {known.min():.10g} to {known.max():.10g}, and the "
            f"recording lasts {duration:.4g} s. Check that the files belong together, and name "
            "the column for its unit: 'onset' for seconds, 'onset (ms)' or 'sample'."
        )
    return max(ways, key=lambda onsets: np.isfinite(onsets).sum())


def _is_crowded(onsets: np.ndarray, duration: float) -> bool:
    return len(onsets) > 2 and np.ptp(onsets) < min(_LEAST_SPAN * duration, 0.05 * len(onsets))


def _values(table: Table, name: str, found: Reading) -> np.ndarray:
    values, column = table.numbers(name), table.cells[name]
    if not np.isfinite(values).any() and found.stamps is None:
        dates = pd.to_datetime(column, format="ISO8601", errors="coerce", utc=True)
        values = (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
    if not np.isfinite(values).any() and (of_day := seconds_of_dates(column)) is not None:
        values = of_day
    if len(faulty := column.index[column.notna() & ~np.isfinite(values)]):
        raise DataError(f"Line {faulty[0]} has {column[faulty[0]][:40]!r} for a time. Mend it.")
    return values


def _ways(table: Table, name: str, values: np.ndarray, found: Reading) -> list[np.ndarray]:
    raw, sfreq = found.raw, found.raw.info["sfreq"]
    if is_in_samples(name):
        return [(values - raw.first_samp) / sfreq]
    unit = stated_unit(name) or unix_unit(values)
    seconds = values * SECONDS[unit or "seconds"]
    if found.stamps is None:
        # MNE's saved annotations count from before any cropping.
        is_mnes = [one.strip("# ") for one in table.cells][:3] == [
            "onset",
            "duration",
            "description",
        ]
        ways = [seconds - raw.first_time * is_mnes]
        if found.start and found.start[0] == DATES:
            ways.append(seconds - found.start[1])
    else:
        # Times go to their rows by the recording's clock, so dropped samples shift no event.
        first = found.stamps[np.isfinite(found.stamps)][0]
        on_clock = [seconds] if unit else [values * found.stamp_seconds, seconds]
        times = (
            [first + seconds, *on_clock]
            if name.lower() == "onset"
            else [*on_clock, first + seconds]
        )
        rows = (rows_at(found.stamps, one) for one in times)
        ways = [np.where(row < 0, np.nan, row / sfreq) for row in rows]
    if name.lower() == "latency":  # EEGLAB counts samples from 1
        ways.append((values - 1) / sfreq)
    return ways
