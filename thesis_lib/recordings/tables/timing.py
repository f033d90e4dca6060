"""A table's sampling rate, from the user, its header, its device, its clock or the mains."""

import re

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter
from scipy.signal import welch

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import RATES, Clock
from thesis_lib.recordings.devices import Device
from thesis_lib.recordings.tables.layouts import nominal_rate
from thesis_lib.recordings.tables.text import Table

_RATE = r"sampl(?:e|ing)[ _]?(?:rate|freq\w*)|\bsfreq|\bfs(?![^\W_])|\bsrate"
_STATED_RATE = re.compile(
    rf"(?:{_RATE}|\bsampling(?=:)|\btime(?=:\d+hz))"
    r"(?:\W*hz)?[^\w\n]*(?:eeg_)?(\d+(?:\.\d+)?)(?![\d.]| ?k|,\d)",
    re.I,
)
_MAINS = (50, 60)
_NOMINAL_RATES = (125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048)
_MOST_DROPPED = 0.3
_PROMINENCE = 5.0  # of the line over the spectrum around it
_TOLERANCE = 0.006  # the mains and a quartz crystal together are truer than this
_SECONDS = 4
_MOST_REPEATED, _NEARBY = 0.2, 64  # a share of the rows, and a number of rows


def rate_column(table: Table) -> str | None:
    """The column that holds the sampling rate, once or on every row."""
    named = (name for name in table.cells if re.fullmatch(rf"(?:{_RATE})(\W*hz\W*)?", name, re.I))
    return next((name for name in named if table.cells[name].nunique() == 1), None)


def settle_rate(
    table: Table,
    clock: Clock | None,
    given: float | None,
    device: Device | None,
    signals: np.ndarray,
    notes: list[str],
) -> float | None:
    """The rate in hertz, or None if nothing tells it. ``notes`` get how it was found."""
    stated = _stated(table)
    if clock:
        _check_is_signal(clock, given)
        notes.append(clock.note)
    if given is not None:
        notes.append(f"The rate used is {given:g} Hz, as given.")
        return given
    if stated is not None and not (clock and abs(clock.sfreq / stated - 1) > 0.1):
        notes.append(f"The rate used is {stated:g} Hz, as the file states.")
        return stated
    if clock is None:
        return None
    nominal = nominal_rate(device, clock.sfreq)
    # Lost packets can make a headset of 256 Hz look like one of 250.
    is_open = device is not None and {250, 256} <= set(device.rates)
    is_known = (nominal or clock.is_steady) and not is_open
    hum = None if is_known else rate_by_mains(signals, clock.sfreq)
    if device and is_open and hum and hum[0] not in device.rates:
        hum = None
    if is_open and not hum and nominal == 250 and clock.sfreq > 1.005 * nominal:
        nominal = 256  # packets are lost, and never gained
    if stated is not None and stated != (hum[0] if hum else nominal):
        raise DataError(
            f"It states a rate of {stated:g} Hz, but its clock gives {clock.sfreq:g} Hz. "
            "Give the true rate with --sfreq."
        )
    sfreq = hum[0] if hum else nominal or clock.sfreq
    if sfreq != clock.sfreq:
        why = f"which puts the mains hum at {hum[1]} Hz" if hum else "the device's nominal rate"
        lost = 100 * (1 - clock.sfreq / sfreq)
        dropped = f" The headset seems to have dropped {lost:.0f}% of its samples." * (lost > 1)
        notes.append(f"The rate used is {sfreq:g} Hz, {why}.{dropped} Each cue stays on its row.")
    if is_open and not hum and sfreq == 250 and not clock.is_steady:
        notes.append("No mains hum confirms that. If the headset has 256 Hz, give --sfreq 256.")
    elif sfreq == clock.sfreq and not clock.is_steady:
        notes.append("If the device has another nominal rate, give it with --sfreq.")
    return sfreq


def check_rows_differ(signals: np.ndarray) -> None:
    """Refuse a logger's habit of writing samples twice, which its clock counts as a higher rate."""

    def repeated(rows: np.ndarray) -> float:
        keys = pd.util.hash_pandas_object(pd.DataFrame(rows.T), index=False)
        places = keys.index.to_series().groupby(keys)
        # A value that comes more often is that of a flat or a clipped stretch.
        return float(((places.diff() <= _NEARBY) & (places.transform("size") <= 4)).mean())

    some = signals[:, :100_000]
    if len(some) < 3 or (share := repeated(some)) < _MOST_REPEATED:
        return
    by_luck = repeated(np.array([np.roll(row, 997 * n) for n, row in enumerate(some)]))
    if share - by_luck > _MOST_REPEATED:
        raise DataError(
            f"{share:.0%} of its rows repeat an earlier one in every channel of EEG, so its clock "
            "gives a wrong rate. Delete the repeats, as pandas' drop_duplicates does on those "
            "columns, or record again with each sample written once."
        )


def _stated(table: Table) -> float | None:
    if (column := rate_column(table)) and np.isfinite(values := table.numbers(column)).any():
        return float(np.nanmax(values))
    found = _STATED_RATE.search("\n".join([table.preamble, *table.cells.columns]))
    return float(found[1]) if found else None


def _check_is_signal(clock: Clock, given: float | None) -> None:
    """No option can make a signal of rows that lie too far apart."""
    if clock.sfreq < RATES[0] or (given and clock.is_certain and clock.sfreq < given / 2):
        raise DataError(
            f"Its clock shows a row every {1 / clock.sfreq:.3g} s ({clock.sfreq:g} Hz), so it "
            "does not hold every sample, and --sfreq cannot bring them back. Record again with "
            "every sample kept; in Mind Monitor, set the recording interval to Constant. If the "
            "time column itself is wrong, delete it."
        )


def rate_by_mains(signals: np.ndarray, measured: float) -> tuple[float, int] | None:
    """The nominal rate that puts the sharpest line at 50 or 60 Hz, and which of the two.

    ``measured`` is the rate by the clock. None where there is no line, or that rate already fits.
    """
    signals = signals[np.ptp(signals, axis=1) > 0][:32, : round(300 * measured)]
    length = round(_SECONDS * measured)
    if not len(signals) or signals.shape[1] < 2 * length:
        return None
    hertz, power = welch(signals, measured, nperseg=length, nfft=4 * length, detrend="linear")
    around = median_filter(power, size=(1, 32 * _SECONDS + 1), mode="nearest")
    standing = np.median(power / np.maximum(around, np.finfo(float).tiny), axis=0)
    standing[(hertz < (1 - _MOST_DROPPED) * _MAINS[0]) | (hertz > 1.03 * _MAINS[1])] = 0
    line = hertz[standing.argmax()]
    if standing.max() < _PROMINENCE or any(abs(line / hum - 1) < _TOLERANCE for hum in _MAINS):
        return None
    fitting = [
        (float(rate), hum)
        for rate in _NOMINAL_RATES
        for hum in _MAINS
        if abs(line * rate / measured / hum - 1) < _TOLERANCE
        and 1 - _MOST_DROPPED < measured / rate < 1.03
    ]
    return min(fitting, key=lambda pair: abs(pair[0] - measured), default=None)
