"""A table with a row for each sample, as a recording."""

import re
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import RATES, Clock, read_clock, seconds_of_dates, unix_unit
from thesis_lib.recordings.device_names import (
    is_named_as,
    is_named_as_eeg,
    stated_volts,
)
from thesis_lib.recordings.markers import annotations_of
from thesis_lib.recordings.readers.formats import ending_of
from thesis_lib.recordings.records import DATES, Options, Reading, check_size, listed
from thesis_lib.recordings.tables.columns import (
    Ambiguous,
    choose_eeg,
    choose_labels,
    has_row_events,
    is_time,
    labels_of,
    numeric_columns,
    one_spelling,
)
from thesis_lib.recordings.tables.events import epoch_starts, move_cues_to_zero, row_events
from thesis_lib.recordings.tables.layouts import find_layout
from thesis_lib.recordings.tables.text import Table, parse_table
from thesis_lib.recordings.tables.timing import check_rows_differ, rate_column, settle_rate
from thesis_lib.recordings.tables.wide import holds_trials, read_trial_rows, rows_if_wide, turned
from thesis_lib.recordings.tables.workbooks import sheet_as_text

_PEOPLE = re.compile(r"(subj(ect)?|participant|person|patient)[ _]?(id|no|number)?", re.I)


def read_table(path: Path, options: Options, is_workbook: bool = False) -> Reading:
    """A text file, or the longest sheet of a workbook."""
    content, notes = sheet_as_text(path) if is_workbook else (path.read_bytes(), [])
    if rows := rows_if_wide(content, options.axes):
        if holds_trials(rows, options.axes):
            return read_trial_rows(rows, options)
        content = turned(rows)
        notes.append(f"It has {len(rows)} rows of {len(rows[0])} cells, so each row is a channel.")
    whole = parse_table(content, ending_of(path))
    given, is_by_number = options.names or [], {*(options.channels or ())} & {*whole.cells}
    if len(set(given)) == len(given) == whole.cells.shape[1] and not is_by_number:
        whole.cells.columns = list(given)  # so that they also tell the clock and the labels
    table, notes = _with_samples(whole), notes + whole.notes
    names = [name for name, column in table.cells.items() if column.notna().any()]
    names = [name for name in names if name != rate_column(table)]
    numbers = numeric_columns(table, names)
    layout = find_layout(table, numbers, table.device)
    if layout.device:
        notes.append(f"It was recognised as a file of {layout.device.name}.")
    free = [name for name in names if name not in (*layout.eeg, *layout.markers)]
    times = [name for name in free if is_time(table, name, numbers)]
    label, question = None, ""
    try:
        label = choose_labels(
            whole, table, [n for n in free if n not in times], numbers, layout, options
        )
    except Ambiguous as error:
        question = str(error)
    signals = {name: numbers[name] for name in numbers if name not in (*times, label)}
    eeg = choose_eeg(
        table, signals, layout, options, [n for n in free if n not in (*numbers, label)]
    )

    time, stamps, clock = _first_clock(table, times, numbers)
    sample = np.array([signals[name] for name in eeg[:32]])
    check_rows_differ(sample)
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
    if label is not None and not has_row_events(layout, label):
        labels = one_spelling(labels_of(table, label, numbers, layout), notes)
    raw.set_annotations(
        move_cues_to_zero(annotations_of(labels, sfreq, pauses, notes), stamps, sfreq, notes)
    )
    if label is not None and has_row_events(layout, label):
        raw.set_annotations(raw.annotations + row_events(whole, table, label, stamps, sfreq))
    if unused := [name for name in table.cells if name not in (*eeg, time, label)]:
        notes.append(f"Not taken for EEG: {listed(unused)}.")
    found = Reading(raw, notes, _start(table, time, stamps, clock), question=question)
    if layout.device and layout.eeg:
        found.published_names = dict(layout.device.electrodes).get(sfreq, "").split()
    if stamps is not None and clock and not len(epochs) and 0.5 < clock.sfreq / sfreq < 1.1:
        found.stamps, found.stamp_seconds = stamps * clock.unit, clock.unit
    found.unitless = [name for name in eeg if not volts[name]]
    for name in names:
        if name != label and _PEOPLE.fullmatch(name):
            found.people = [str(one) for one in table.cells[name].dropna().unique()]
    return _with_enobio_names(found, path, eeg)


def _with_samples(table: Table) -> Table:
    """The table without the rows that hold only an event or another sensor's reading."""
    eeg = [name for name in table.cells if is_named_as_eeg(name) and not is_named_as("other", name)]
    if not (table.device and table.device.has_sparse_rows and eeg):
        return table
    return replace(table, cells=table.cells.dropna(subset=eeg, how="all"))


def _start(
    table: Table, time: str | None, stamps: np.ndarray | None, clock: Clock | None
) -> tuple[str, float] | None:
    """When it began. Of a date that does not lead with its year, only the time of day is read."""
    if time is None or stamps is None or clock is None:
        return None
    if clock.is_certain and unix_unit(stamps):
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


def _first_clock(
    table: Table, times: list[str], numbers: dict[str, np.ndarray]
) -> tuple[str | None, np.ndarray | None, Clock | None]:
    """The first time column that gives a rate, or else the first of all: name, stamps and clock."""
    for name in times:
        stamps = numbers[name] if name in numbers else seconds_of_dates(table.cells[name])
        if stamps is not None and (clock := read_clock(name, stamps, name not in numbers)):
            return name, stamps, clock
    return (times[0], numbers.get(times[0]), None) if times else (None, None, None)
