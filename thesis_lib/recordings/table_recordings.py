"""A text table as a recording: which columns are the clock, the labels and the EEG."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import RATES, Clock, read_clock, seconds_of_dates, unix_unit
from thesis_lib.recordings.device_names import (
    is_electrode,
    is_named_as,
    is_named_as_eeg,
    stated_volts,
    strays,
)
from thesis_lib.recordings.formats import ending_of
from thesis_lib.recordings.markers import annotations_of, as_labels, is_counter, is_stepwise
from thesis_lib.recordings.records import DATES, Options, Reading, check_size, listed
from thesis_lib.recordings.table_events import epoch_starts, move_cues_to_zero, row_events
from thesis_lib.recordings.table_layouts import Layout, check_one_kind, find_layout
from thesis_lib.recordings.table_timing import rate_column, settle_rate
from thesis_lib.recordings.text_tables import MISSING, Table, parse_table
from thesis_lib.recordings.workbooks import sheet_as_text


def read_table(path: Path, options: Options, is_workbook: bool = False) -> Reading:
    """A text file, or the longest sheet of a workbook."""
    content, notes = sheet_as_text(path) if is_workbook else (path.read_bytes(), [])
    whole = parse_table(content, ending_of(path))
    table, notes = _with_samples(whole), notes + whole.notes
    names = [name for name, column in table.cells.items() if column.notna().any()]
    names = [name for name in names if name != rate_column(table)]
    numbers = {name: table.numbers(name) for name in names}
    numbers = {
        name: values
        for name, values in numbers.items()
        if np.isfinite(values).sum() > np.sum(_text(table, name, values) != "") / 2
    }
    layout = find_layout(table, numbers, table.device)
    if layout.device:
        notes.append(f"It was recognised as a file of {layout.device.name}.")
    free = [name for name in names if name not in (*layout.eeg, *layout.markers)]
    times = [name for name in free if _is_time(table, name, numbers)]
    label = _device_marker(whole, layout) if options.label_column is None else None
    if label is None:
        label = _label_column(table, _open_to_labels(free, times, layout), numbers, options)
    signals = {name: numbers[name] for name in numbers if name not in (*times, label)}
    eeg = _choose_eeg(
        table, signals, layout, options, [n for n in free if n not in (*numbers, label)]
    )

    time, stamps, clock = _first_clock(table, times, numbers)
    sample = np.array([signals[name] for name in eeg[:32]])
    sfreq = settle_rate(table, clock, options.sfreq, layout.device, sample, notes)
    if sfreq is None:
        cause = f"The column {times[0]!r} does not settle" if times else "No time column gives"
        raise DataError(f"{cause} the sampling rate. Give it in hertz with --sfreq.")
    if not RATES[0] <= sfreq <= RATES[1]:
        raise DataError(f"{sfreq:g} Hz is no rate for raw EEG. Give the true rate with --sfreq.")

    usual = layout.device.volts if layout.device else None
    volts = {name: stated_volts(name) or usual for name in eeg}
    check_size(len(eeg), len(table.cells))
    data = np.array([values * (volts.get(name) or 1e-6) for name, values in signals.items()])
    kinds = ["eeg" if name in eeg else "misc" for name in signals]
    raw = mne.io.RawArray(data, mne.create_info(list(signals), sfreq, kinds))
    if all(map(stated_volts, eeg)):
        notes.append("The units are those in the header.")

    epochs = epoch_starts(stamps)
    pauses = np.union1d(epochs[1:], clock.pauses if clock else []).astype(int)
    labels = np.full(len(table.cells), "", dtype=object)
    if label is not None:
        notes.append(f"The labels are from the column {label!r}.")
    if label is not None and not _has_row_events(layout, label):
        labels = _one_spelling(_labels(table, label, numbers, layout), notes)
    raw.set_annotations(
        move_cues_to_zero(annotations_of(labels, sfreq, pauses), stamps, sfreq, notes)
    )
    if label is not None and _has_row_events(layout, label):
        raw.set_annotations(raw.annotations + row_events(whole, table, label, stamps, sfreq))
    if unused := [name for name in table.cells if name not in (*eeg, time, label)]:
        notes.append(f"Not taken for EEG: {listed(unused)}.")
    found = Reading(raw, notes, _start(table, time, stamps, clock), stamps)
    found.unitless = [name for name in eeg if not volts[name]]
    return _with_enobio_names(found, path, eeg)


def _with_samples(table: Table) -> Table:
    """The table without the rows that hold only an event or another sensor's reading."""
    eeg = [name for name in table.cells if is_named_as_eeg(name) and not is_named_as("other", name)]
    if not (table.device and table.device.has_sparse_rows and eeg):
        return table
    return replace(table, cells=table.cells.dropna(subset=eeg, how="all"))


def _has_row_events(layout: Layout, label: str) -> bool:
    device = layout.device
    return bool(device and (device.joins or device.has_sparse_rows) and label in layout.markers)


def _device_marker(table: Table, layout: Layout) -> str | None:
    """The first of the device's marker columns that is in use."""
    for name in layout.markers:
        values = table.numbers(name)
        if np.nan_to_num(values).any() or (
            _has_row_events(layout, name)
            and (_text(table, name, values)[np.isnan(values)] != "").any()
        ):
            return name
    return None


def _open_to_labels(names: list[str], times: list[str], layout: Layout) -> list[str]:
    """Where a device has a column for markers, only one that the user added can stand in for it."""
    names = [name for name in names if name not in times]
    if not layout.markers:
        return names
    own = r"\d+|(eeg\W)?marker(index|type|_?hardware)|event (date|duration)"
    return [n for n in names if is_named_as("label", n) and not re.fullmatch(own, n, re.I)]


def _choose_eeg(
    table: Table, signals: dict[str, np.ndarray], layout: Layout, options: Options, texts: list[str]
) -> list[str]:
    """The EEG columns, each checked for gaps. ``texts`` are the columns that hold no numbers."""
    if options.channels and set(options.channels) <= set(signals):
        eeg, texts = list(dict.fromkeys(options.channels)), []
    else:
        eeg = layout.eeg or _eeg_columns(signals)
        # Emotiv puts "EEG." before the names of its counters too.
        if all(name.startswith("EEG.") for name in eeg) and any(map(is_electrode, eeg)):
            eeg = list(filter(is_electrode, eeg))
    for name in [*eeg, *(n for n in texts if is_named_as_eeg(n) and not is_named_as("other", n))]:
        _check_complete(table, name)
    if not eeg:
        raise DataError(
            f"None of its columns ({listed(list(table.cells))}) holds EEG. Export the raw signal."
        )
    if not (layout.eeg or options.channels or any(map(is_named_as_eeg, eeg))):
        check_one_kind(eeg, signals)
    return eeg


def _start(
    table: Table, time: str | None, stamps: np.ndarray | None, clock: Clock | None
) -> tuple[str, float] | None:
    """When it began. Of a date that does not lead with its year, only the time of day is read."""
    if time is None or stamps is None or clock is None:
        return None
    if unix_unit(stamps):
        return DATES, clock.first
    first = str(table.cells[time].dropna().iloc[0]).strip()
    if re.match(r"\d{4}-\d\d-\d\d", first):
        date = pd.to_datetime(first, errors="coerce", utc=True)
        return None if pd.isna(date) else (DATES, date.timestamp())
    day, is_dated, _ = re.split(r"()(?=\d\d?:\d\d)|$", first + " ", maxsplit=1)
    if is_dated is None:
        return time, clock.first
    is_afternoon = bool(re.search(r"(?i)p\.?m", first))
    is_twelve_hours = is_afternoon or bool(re.search(r"(?i)a\.?m", first))
    return day, clock.first % 43_200 + 43_200 * is_afternoon if is_twelve_hours else clock.first


def _with_enobio_names(found: Reading, path: Path, eeg: list[str]) -> Reading:
    """Enobio names its electrodes in the ``.info`` file beside the ``.easy`` one."""
    if ending_of(path) == ".easy" and (info := path.with_suffix(".info")).is_file():
        with info.open("rb") as file:
            names = re.findall(r"Channel \d+: *(\S+)", file.read(100_000).decode("latin-1"))
        if len(set(names) - set(found.raw.ch_names)) == len(names) == len(eeg):
            found.raw.rename_channels(dict(zip(eeg, names, strict=True)))
            found.notes.append(f"The channels' names are from {info.name}.")
    return found


def _text(table: Table, name: str, numbers: np.ndarray) -> np.ndarray:
    """The cells without spaces around them, and "" where missing. Numbers stay as they are."""
    column = table.cells[name]
    if column.dtype.kind in "iuf":
        return np.where(np.isnan(numbers), "", "0")
    text = column.astype(object).fillna("").astype(str).str.strip()
    return text.where(~text.str.lower().isin(MISSING), "").to_numpy(object)


def _labels(
    table: Table, name: str, numbers: dict[str, np.ndarray], layout: Layout | None = None
) -> np.ndarray:
    values = numbers.get(name, np.full(len(table.cells), np.nan))
    if table.cells[name].dtype.kind in "iuf" or (layout and layout.eeg and name in layout.markers):
        return as_labels(values)
    return np.where(np.isfinite(values), as_labels(values), _text(table, name, values))


def _one_spelling(labels: np.ndarray, notes: list[str]) -> np.ndarray:
    """Labels that differ only in case, or in how an accent is stored, become the commonest."""
    usual: dict[str, str] = {}
    for label, _ in Counter(labels).most_common():
        first = usual.setdefault(unicodedata.normalize("NFKC", label).casefold(), label)
        if first != label and len(label) > 1:  # the keys a and A may be different markers
            labels[labels == label] = first
            notes.append(f"The label {label!r} was read as {first!r}.")
    return labels


def _is_time(table: Table, name: str, numbers: dict[str, np.ndarray]) -> bool:
    if name not in numbers:
        return bool(re.search(r"\d:\d\d", str(table.cells[name].dropna().iloc[0]))) or (
            is_named_as("time", name) and not is_named_as("label", name)
        )
    if is_named_as("time", name):
        return not is_named_as("label", name)
    # Without a telling name: it never falls, and is no counter, trial number or block label.
    steps = np.diff(numbers[name])
    rises = (steps >= 0).all() and not is_stepwise(numbers[name]) and steps.any()
    is_named = is_named_as_eeg(name) or is_named_as("other", name)
    return bool(rises and not is_named and not is_counter(numbers[name]))


def _label_column(
    table: Table, names: list[str], numbers: dict[str, np.ndarray], options: Options
) -> str | None:
    if (asked := options.label_column) is not None:
        for spelling in (str, str.casefold):
            for name in table.cells:
                if spelling(name) == spelling(asked.strip()):
                    return name
        raise DataError(
            f"It has no column {asked!r}. Give --label-column one of {listed(list(table.cells))}."
        )
    named = [name for name in names if is_named_as("label", name)]
    varying = [
        name
        for name in names
        if is_stepwise(numbers[name] if name in numbers else _labels(table, name, numbers))
    ]
    unnamed = [
        name
        for name in varying
        if not is_named_as_eeg(name) and (name.lower() == "y" or not is_named_as("other", name))
    ]
    unnamed = [n for n in unnamed if n not in numbers or not np.nansum(numbers[n] % 1)]
    in_words = [name for name in varying if name not in numbers]
    likely = [name for name in varying if name in named]
    candidates = list(dict.fromkeys(likely + in_words)) if likely else unnamed or in_words
    if len(candidates) > 1 and options.events_file:
        return None
    if len(candidates) > 1:
        raise DataError(
            f"The labels could be in any of the columns {listed(candidates)}. "
            "Name one with --label-column."
        )
    return next(iter(candidates + named), None)


def _eeg_columns(signals: dict[str, np.ndarray]) -> list[str]:
    """Columns named as EEG, or else all that neither name nor values mark as something else."""
    possible = [
        name
        for name, values in signals.items()
        if not (is_named_as("other", name) or is_named_as("label", name) or is_counter(values))
        and (is_named_as_eeg(name) or not is_stepwise(values))
    ]
    named = [name for name in possible if is_named_as_eeg(name)]
    return [name for name in named if name not in strays(named)] if len(named) >= 2 else possible


def _check_complete(table: Table, name: str) -> None:
    if len(gaps := np.flatnonzero(~np.isfinite(table.numbers(name)))):
        cell = table.cells[name].iloc[gaps[:1]].astype(object).fillna("").iloc[0]
        found = f"holds {str(cell)[:40]!r}" if cell != "" else "is empty"
        raise DataError(
            f"The column {name!r} has gaps: {len(gaps)} of its cells are NaN or no number. The "
            f"first, line {table.cells.index[gaps[0]]}, {found}. Mend them, delete the column, or "
            "split the file at the gaps."
        )


def _first_clock(
    table: Table, times: list[str], numbers: dict[str, np.ndarray]
) -> tuple[str | None, np.ndarray | None, Clock | None]:
    """The first time column that gives a rate, or else the first of all: name, stamps and clock."""
    for name in times:
        stamps = numbers[name] if name in numbers else seconds_of_dates(table.cells[name])
        if stamps is not None and (clock := read_clock(name, stamps, name not in numbers)):
            return name, stamps, clock
    return (times[0], numbers.get(times[0]), None) if times else (None, None, None)
