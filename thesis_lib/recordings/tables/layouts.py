"""Which columns are the EEG where a table names none: by its device, or by what they hold."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import USUAL_RATES, read_clock, unix_unit
from thesis_lib.recordings.devices import DEVICES, Device, find_name
from thesis_lib.recordings.markers import is_counter
from thesis_lib.recordings.records import listed
from thesis_lib.recordings.tables.text import Table

_FEWEST_DELIVERED = 0.8  # of a device's samples; a clock slower than that is another device's
_APART = 30  # two electrodes of one cap seldom differ by this factor


class Layout(NamedTuple):
    """A table's device, and the columns that it puts its EEG and its markers in."""

    device: Device | None
    eeg: list[str]
    markers: list[str]


def find_layout(table: Table, numbers: dict[str, np.ndarray], device: Device | None) -> Layout:
    """``device`` is the one that the file's text or names point to, if any."""
    names = list(table.cells)
    # pandas numbers the columns that have no name, and may put its row numbers before them.
    unnamed = [name for name in names if name.isdecimal()]
    while unnamed and table.cells[unnamed[-1]].isna().all():  # a separator ends each line
        unnamed.pop()
    if device is None and len(unnamed) > 2:
        device, unnamed = _by_shape(unnamed, numbers)
    if device is None:
        return Layout(None, [], [])
    eeg = []
    if device.n_eeg and len(unnamed) > 2:
        stated = re.search(r"Number of channels\W*(\d+)", table.preamble)
        room = len(unnamed) - device.first_eeg - device.n_after
        fitting = max((n for n in device.n_eeg if n <= room), default=room)
        eeg = unnamed[device.first_eeg :][: int(stated[1]) if stated else fitting]
    places = {*range(-len(unnamed), len(unnamed))}
    markers = [
        find_name(one, names) if isinstance(one, str) else one in places and unnamed[one]
        for one in device.markers
    ]
    return Layout(device, eeg, [name for name in markers if name])


def nominal_rate(device: Device | None, measured: float) -> float | None:
    """The device's rate that a clock of this speed fits, allowing for dropped samples."""
    rates = [r for r in (device.rates if device else ()) if _FEWEST_DELIVERED < measured / r < 1.02]
    return min(rates, key=lambda rate: abs(rate - measured), default=None)


def _by_shape(names: list[str], numbers: dict[str, np.ndarray]) -> tuple[Device | None, list[str]]:
    first, second = (numbers.get(name, np.zeros(1)) for name in names[:2])
    tries = [names]
    if (np.diff(first) == 1).all():  # row numbers, or a packet counter that has not yet wrapped
        tries.insert(0 if is_counter(second) else 1, names[1:])
    for columns in tries:
        fitting = []
        for device in DEVICES:
            if device.clock is None or not 1 <= len(columns) - device.clock <= 2:
                continue
            stamps = numbers.get(name := columns[device.clock])
            if stamps is None or not unix_unit(stamps) or not (clock := read_clock(name, stamps)):
                continue
            is_anothers = clock.sfreq in USUAL_RATES and clock.sfreq not in device.rates
            if nominal_rate(device, clock.sfreq) and not is_anothers:
                fitting.append(device)
        if fitting:  # a smaller board of the same layout keeps slow readings in the other columns
            filled = (one for one in fitting if _fills(one, columns, numbers))
            return next(filled, fitting[-1]), columns
    return None, names


def _fills(device: Device, columns: list[str], numbers: dict[str, np.ndarray]) -> bool:
    later = columns[device.first_eeg :][device.n_eeg[0] // 2 : device.n_eeg[0]]
    return any(np.mean(np.diff(numbers[name]) != 0) > 0.5 for name in later if name in numbers)


def check_one_kind(numbers: dict[str, np.ndarray]) -> None:
    """Refuse unnamed signals that cannot all be EEG."""
    steps = {name: np.diff(values) for name, values in numbers.items()}
    sizes = {name: float(np.mean(np.abs(step))) for name, step in steps.items() if step.any()}
    if len(sizes) < 2:
        return
    for odd, how in _odd_ones(numbers, steps, sizes):
        if 0 < len(odd) < len(sizes):
            rest = [name for name in sizes if name not in odd]
            raise DataError(
                "Its signals plainly differ in kind, and have no names that say which are EEG. "
                f"Unlike {listed(rest)}, those numbered {listed(odd)} {how}. Name the EEG with "
                f"--channels, such as --channels {','.join(rest[:32])}."
            )


def _odd_ones(
    numbers: dict[str, np.ndarray], steps: dict[str, np.ndarray], sizes: dict[str, float]
) -> Iterator[tuple[list[str], str]]:
    """Groups that are unlike EEG, each with the way in which it is."""
    held = {}
    for name in sizes:  # an electrode at the end of its range stands still too
        is_railed = np.isin(numbers[name][1:], [numbers[name].min(), numbers[name].max()])
        held[name] = np.mean((steps[name] == 0) & ~is_railed)
    if min(held.values()) < 0.3:
        yield [name for name in sizes if held[name] > 0.7], "are updated seldom, as a sensor is"
    ranked = sorted(sizes, key=sizes.__getitem__)
    gaps = np.diff(np.log([sizes[name] for name in ranked]))
    low = ranked[: gaps.argmax() + 1]
    # A few signals far above others that have the size of EEG are loose electrodes.
    are_loose = len(low) > len(ranked) / 2 and (sizes[low[-1]] > 0.3 or len(low) + 1 == len(ranked))
    if gaps.max() > np.log(_APART) and not are_loose:
        yield low, "change far less, as a motion sensor does"
    whole = [name for name in sizes if (np.abs(numbers[name] - numbers[name].round()) < 1e-9).all()]
    unsigned = [name for name in whole if numbers[name].min() >= 0]
    if len(whole) < len(sizes):
        yield unsigned, "hold only whole numbers from 0, as status bytes do"
