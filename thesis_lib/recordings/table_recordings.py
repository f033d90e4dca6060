"""A text table as a recording: which columns are the clock, the labels and the EEG."""

import re
import unicodedata
from collections import Counter
from pathlib import Path

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import RATES, Clock, read_clock, seconds_of_dates
from thesis_lib.recordings.device_names import is_named_as, is_named_as_eeg, stated_volts
from thesis_lib.recordings.markers import annotations_of, as_labels, is_stepwise
from thesis_lib.recordings.text_tables import MISSING, Table, parse_table

_STATED_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|freq\w*)|\bsfreq|\bfs|\btime(?=:\d+hz))"
    r"(?:\W*hz)?[^\w\n]*(?:eeg_)?(\d+(?:\.\d+)?)(?![\d.]| ?k|,\d)",
    re.I,
)
_SMALLEST_IN_MICROVOLTS = 1e-3  # no EEG varies less; in volts none varies more


def read_table(
    path: Path, sfreq: float | None, label_column: str | None
) -> tuple[mne.io.BaseRaw, list[str]]:
    """The recording, and a sentence for each thing that was assumed in reading it."""
    table = parse_table(path.read_bytes())
    notes = list(table.notes)
    names = [name for name, column in table.cells.items() if column.notna().any()]
    numbers = {name: table.numbers(name) for name in names}
    numbers = {
        name: values
        for name, values in numbers.items()
        if np.isfinite(values).sum() > np.sum(_text(table, name, values) != "") / 2
    }
    times = [name for name in names if _is_time(table, name, numbers)]
    label = _label_column(table, [n for n in names if n not in times], numbers, label_column)
    signals = {name: numbers[name] for name in numbers if name not in (*times, label)}
    eeg = _eeg_columns(signals)
    for name in [*eeg, *(n for n in names if n not in (*numbers, label) and is_named_as_eeg(n))]:
        _check_complete(table, name)
    if not eeg:
        raise DataError(f"None of its columns ({_listed(names)}) holds EEG. Export the raw signal.")
    sfreq, pauses = _timing(table, times, numbers, sfreq, notes)

    volts = _volts(eeg, signals, notes)
    data = np.array([values * volts.get(name, 1e-6) for name, values in signals.items()])
    kinds = ["eeg" if name in eeg else "misc" for name in signals]
    raw = mne.io.RawArray(data, mne.create_info(list(signals), sfreq, kinds))
    labels = np.full(len(table.cells), "", dtype=object)
    if label is not None:
        notes.append(f"The labels are from the column {label!r}.")
        labels = _one_spelling(_labels(table, label, numbers), notes)
    if unused := [name for name in table.cells if name not in (*eeg, *times[:1], label)]:
        notes.append(f"Not taken for EEG: {_listed(unused)}.")
    return raw.set_annotations(annotations_of(labels, sfreq, pauses)), notes


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:30])) + (" and more" if len(names) > 30 else "")


def _text(table: Table, name: str, numbers: np.ndarray) -> np.ndarray:
    """The cells without spaces around them, and "" where missing. Numbers stay as they are."""
    column = table.cells[name]
    if column.dtype.kind in "iuf":
        return np.where(np.isnan(numbers), "", "0")
    text = column.astype(object).fillna("").astype(str).str.strip()
    return text.where(~text.str.lower().isin(MISSING), "").to_numpy(object)


def _labels(table: Table, name: str, numbers: dict[str, np.ndarray]) -> np.ndarray:
    values = numbers.get(name, np.full(len(table.cells), np.nan))
    if table.cells[name].dtype.kind in "iuf":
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
    return bool(rises and not is_named and not _is_counter(numbers[name]))


def _is_counter(values: np.ndarray) -> bool:
    return len(values) > 1 and bool(np.mean(np.diff(values) == 1) > 0.8)


def _label_column(
    table: Table, names: list[str], numbers: dict[str, np.ndarray], asked: str | None
) -> str | None:
    if asked is not None:
        for spelling in (str, str.casefold):
            for name in table.cells:
                if spelling(name) == spelling(asked.strip()):
                    return name
        raise DataError(
            f"It has no column {asked!r}. Give --label-column one of {_listed(list(table.cells))}."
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
    if len(candidates) > 1:
        raise DataError(
            f"The labels could be in any of the columns {_listed(candidates)}. "
            "Name one with --label-column."
        )
    return next(iter(candidates + named), None)


def _eeg_columns(signals: dict[str, np.ndarray]) -> list[str]:
    """Columns named as EEG, or else all that neither name nor values mark as something else."""
    possible = [
        name
        for name, values in signals.items()
        if not (is_named_as("other", name) or is_named_as("label", name) or _is_counter(values))
        and (is_named_as_eeg(name) or not is_stepwise(values))
    ]
    named = [name for name in possible if is_named_as_eeg(name)]
    return named if len(named) >= 2 else possible


def _check_complete(table: Table, name: str) -> None:
    if len(gaps := np.flatnonzero(~np.isfinite(table.numbers(name)))):
        cell = table.cells[name].iloc[gaps[:1]].astype(object).fillna("").iloc[0]
        found = f"holds {str(cell)[:40]!r}" if cell != "" else "is empty"
        raise DataError(
            f"The column {name!r} has gaps: {len(gaps)} of its cells are NaN or no number. The "
            f"first, line {table.cells.index[gaps[0]]}, {found}. Mend them, delete the column, or "
            "split the file at the gaps."
        )


def _timing(
    table: Table,
    times: list[str],
    numbers: dict[str, np.ndarray],
    sfreq: float | None,
    notes: list[str],
) -> tuple[float, np.ndarray]:
    """The rate (as given, else as the file states, else by its clock) and the clock's pauses."""
    clock = _first_clock(table, times, numbers)
    stated = _STATED_RATE.search("\n".join([table.preamble, *table.cells.columns]))
    if clock:
        notes.append(clock.note)
    if sfreq is not None:
        notes.append(f"The rate used is {sfreq:g} Hz, as given.")
    elif stated:
        sfreq = float(stated[1])
        if clock and abs(clock.sfreq / sfreq - 1) > 0.1:
            raise DataError(
                f"It states a rate of {sfreq:g} Hz, but its clock gives {clock.sfreq:g} Hz. "
                "Give the true rate with --sfreq."
            )
        notes.append(f"The rate used is {sfreq:g} Hz, as the file states.")
    elif clock:
        sfreq = clock.sfreq
    else:
        cause = f"The column {times[0]!r} does not settle" if times else "No time column gives"
        raise DataError(f"{cause} the sampling rate. Give it in hertz with --sfreq.")
    if not RATES[0] <= sfreq <= RATES[1]:
        raise DataError(f"{sfreq:g} Hz is no rate for raw EEG. Give the true rate with --sfreq.")
    return sfreq, clock.pauses if clock else np.empty(0, dtype=int)


def _first_clock(table: Table, times: list[str], numbers: dict[str, np.ndarray]) -> Clock | None:
    for name in times:
        stamps = numbers[name] if name in numbers else seconds_of_dates(table.cells[name])
        if stamps is not None and (clock := read_clock(name, stamps, name not in numbers)):
            return clock
    return None


def _volts(eeg: list[str], signals: dict[str, np.ndarray], notes: list[str]) -> dict[str, float]:
    """The volts in one unit of each EEG column."""
    stated = {name: volts for name in eeg if (volts := stated_volts(name))}
    if len(stated) == len(eeg):
        notes.append("The units are those in the header.")
        return stated
    spreads = [spread for name in eeg if name not in stated and (spread := signals[name].std())]
    in_volts = bool(spreads) and np.median(spreads) < _SMALLEST_IN_MICROVOLTS
    notes.append(f"No unit is stated; {'volts' if in_volts else 'microvolts'} were assumed.")
    return dict.fromkeys(eeg, 1.0 if in_volts else 1e-6) | stated
