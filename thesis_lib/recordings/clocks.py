"""The sampling rate and the pauses of a recording, from a column of time stamps."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from thesis_lib.errors import DataError

RATES = (20.0, 50_000.0)  # the slowest and fastest that EEG is sampled at, in hertz

USUAL_RATES = np.array([100, 125, 128, 160, 200, 250, 256, 500, 512, 1000, 1024, 2000, 2048])
SECONDS = {"seconds": 1.0, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
_UNIT_NAMES = {
    "milliseconds": r"ms|msecs?|milli\w*",
    "microseconds": r"[uµμ]s|micro\w*",
    "nanoseconds": r"ns|nano\w*",
    "seconds": r"s|secs?|seconds?",
}
_TIME_OF_DAY = r"(?<![\d:+])(?:(\d{1,2}):)?(\d{1,2}):(\d\d)(?:[.,:](\d+))?"
_SHORTEST_PAUSE = 0.5  # seconds; wireless headsets deliver samples in bursts closer than this


class Clock(NamedTuple):
    """The rate in hertz, the rows that follow a pause, and how the column was understood.

    It ``is_steady`` if it keeps evenly to a usual rate, and ``is_certain`` if its unit is no guess.
    ``first`` is its first stamp and ``unit`` its unit, both in seconds.
    """

    sfreq: float
    pauses: np.ndarray
    note: str
    is_steady: bool = True
    is_certain: bool = False
    first: float = 0.0
    unit: float = 1.0


def seconds_of_dates(cells: pd.Series) -> np.ndarray | None:
    """Running seconds from dates or times of day, or None if the cells are something else.

    Only the time of day is read, so the order of day and month never matters.
    """
    if not re.search(_TIME_OF_DAY, str(cells.dropna().iloc[0])):
        return None
    hours, minutes, seconds, fraction = (
        part for _, part in cells.astype(str).str.extract(_TIME_OF_DAY).items()
    )
    if seconds.isna().any() or (hours.isna().all() and fraction.isna().all()):
        return None  # 16:49 could be hours and minutes, or minutes and seconds
    total = 3600 * hours.astype(float).fillna(0) + 60 * minutes.astype(float)
    total += seconds.astype(float) + ("0." + fraction.fillna("0").astype(str)).astype(float)
    return np.unwrap(total.to_numpy(), period=3600 if hours.isna().all() else 12 * 3600)


def read_clock(name: str, stamps: np.ndarray, are_dates: bool = False) -> Clock | None:
    """Fit a steady rate to stamps that may jitter, repeat or pause. None if they give no rate."""
    stamps = pd.Series(np.where(np.isfinite(stamps), stamps, np.nan)).ffill().bfill().to_numpy()
    steps = np.diff(stamps)
    if not steps.any():
        return None
    if np.sum(steps < 0) > 0.6 * np.sum(steps != 0):
        raise DataError(f"The times in {name!r} run backwards. Sort the rows by time.")
    disorder = f"The times in {name!r} jump back and forth. Sort the rows by time."
    if np.mean(steps < -0.02 * np.ptp(stamps)) > 0.25:
        raise DataError(disorder)
    known = "seconds" if are_dates else stated_unit(name) or unix_unit(stamps)
    # Ticks since a device was switched on can be as large as Unix time, but rise far faster.
    if not (are_dates or stated_unit(name)) and known == "seconds" and np.median(steps) > 1:
        known = None if _likely_unit(stamps) else known
    if (unit := known or _likely_unit(stamps)) is None or _is_too_coarse(stamps, unit):
        return None
    seconds = (stamps - stamps[0]) * SECONDS[unit]
    steps = np.diff(seconds)
    pauses = 1 + np.flatnonzero(np.abs(steps) > _SHORTEST_PAUSE + np.median(steps[steps > 0]))
    if (typical := np.median(steps)) > 1 / RATES[0]:  # too slow for a signal; that is all to say
        pauses = pauses[:0]
    elif len(pauses) > len(seconds) / RATES[0]:
        raise DataError(disorder)

    # One slope for all stretches between pauses, each with its own intercept.
    stretches = np.split(seconds, pauses)
    rows = np.concatenate([np.arange(len(part)) - (len(part) - 1) / 2 for part in stretches])
    centred = np.concatenate([part - part.mean() for part in stretches])
    if (covariance := rows @ centred) <= 0:
        return None
    measured = 1 / typical if typical > 1 / RATES[0] else rows @ rows / covariance
    usual = USUAL_RATES[np.argmin(np.abs(USUAL_RATES - measured))]
    sfreq = float(usual if abs(usual / measured - 1) < 0.005 else round(measured, 2) or measured)
    note = f"The column {name!r}, read as {'dates' if are_dates else unit}, gives {sfreq:g} Hz."
    if (jitter := np.abs(centred - rows / measured).max()) > 2 / measured:
        note += (
            f" Its clock is uneven by up to {jitter:.2g} s; the rows were taken as evenly spaced."
        )
    if len(pauses):
        note += f" It pauses or restarts {len(pauses)} times; no window crosses such a point."
    is_steady = bool(sfreq == usual and jitter <= 2 / measured)
    first = float(stamps[0] * SECONDS[unit])
    return Clock(sfreq, pauses, note, is_steady, bool(known), first, SECONDS[unit])


def _is_too_coarse(stamps: np.ndarray, unit: str) -> bool:
    """Whether many rows share each stamp for seconds on end, as a trial's start time does."""
    steps = np.diff(stamps) * SECONDS[unit]
    return bool(np.mean(steps == 0) > 0.9 and np.median(np.abs(steps[steps != 0])) > 1.5)


def stated_unit(name: str) -> str | None:
    """The unit of time in a column's name."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)
    named = (
        unit for unit, spelt in _UNIT_NAMES.items() if re.search(rf"\b({spelt})\b", words, re.I)
    )
    return next(named, None)


def unix_unit(stamps: np.ndarray) -> str | None:
    """The unit in which these are times since 1970, between about 2000 and 2100."""
    if not len(stamps := stamps[np.isfinite(stamps)]):
        return None
    return next(
        (unit for unit, one in SECONDS.items() if 9e8 < np.median(stamps) * one < 4e9), None
    )


def rows_at(stamps: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The row at each time, both in seconds; -1 outside the recording or within a pause."""
    stamps = np.maximum.accumulate(pd.Series(stamps).ffill().bfill().to_numpy())
    distinct, firsts = np.unique(stamps, return_index=True)
    step = np.median(np.diff(distinct)) if len(distinct) > 1 else 0.0
    if step != 1:  # whole seconds are cut short, but a packet is stamped when its last sample is in
        firsts = np.append(firsts[1:], len(stamps)) - 1
    rate = firsts[-1] / np.ptp(distinct) if step else 0.0
    distinct = np.append(distinct, distinct[-1] + step)
    firsts = np.append(firsts, firsts[-1] + step * rate)
    after = np.searchsorted(distinct, times).clip(1, len(distinct) - 1)
    apart = np.minimum(np.abs(distinct[after] - times), np.abs(times - distinct[after - 1]))
    rows = np.nan_to_num(np.interp(times, distinct, firsts)).round().clip(0, len(stamps) - 1)
    return np.where(apart <= max(_SHORTEST_PAUSE / 2, step), rows, -1).astype(int)


def _likely_unit(stamps: np.ndarray) -> str | None:
    """The only unit that gives a rate of EEG."""
    lag = min(64, len(stamps) - 1)
    strides = (stamps[lag:] - stamps[:-lag]) / lag
    if not (strides > 0).any():
        return None
    step = np.median(strides[strides > 0])
    if np.mean(strides == 0) > 0.1:  # stamps so coarse that most strides see no change
        step *= np.mean(strides > 0)
    for unit, seconds in SECONDS.items():
        rate = 1 / (step * seconds)
        # A step of 1 could be a millisecond, a second or a sample.
        fastest = RATES[1] if unit == "seconds" else 990
        if RATES[0] <= rate <= fastest:
            return unit
    return None
