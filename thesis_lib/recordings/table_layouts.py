"""Which columns are the EEG where a table names none: by its device, or by what they hold."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import read_clock, unix_unit
from thesis_lib.recordings.devices import DEVICES, Device, find_name
from thesis_lib.recordings.markers import is_counter
from thesis_lib.recordings.records import listed
from thesis_lib.recordings.text_tables import Table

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
        for device in DEVICES:
            if device.clock is None or not 1 <= len(columns) - device.clock <= 2:
                continue
            stamps = numbers.get(name := columns[device.clock])
            if stamps is None or not unix_unit(stamps) or not (clock := read_clock(name, stamps)):
                continue
            if nominal_rate(device, clock.sfreq):
                return device, columns
    return None, names


def check_one_kind(names: Sequence[str], numbers: dict[str, np.ndarray]) -> None:
    """Refuse unnamed columns that cannot all be EEG: far apart in size, or held between updates."""
    steps = {name: np.diff(numbers[name]) for name in names}
    sizes = {name: float(np.mean(np.abs(step))) for name, step in steps.items() if step.any()}
    if len(sizes) < 2:
        return
    held = {name: np.mean(steps[name] == 0) for name in sizes}
    odd = [name for name in sizes if held[name] > 0.7] if min(held.values()) < 0.3 else []
    # One column far above the rest is a loose electrode, so the largest is left out of this.
    ranked = sorted(sizes, key=sizes.__getitem__)[:-1]
    gaps = np.diff(np.log([sizes[name] for name in ranked]))
    if not odd and len(gaps) and gaps.max() > np.log(_APART):
        odd = ranked[: gaps.argmax() + 1]
    if odd:
        one, other = ([n for n in sizes if (n in odd) == is_odd] for is_odd in (False, True))
        raise DataError(
            f"Its columns plainly differ in kind, and their names do not say which are EEG: "
            f"{listed(other)} change far less than {listed(one)}, as a motion sensor would. "
            f"Name the EEG with --channels, such as --channels {','.join(one[:32])}."
        )
