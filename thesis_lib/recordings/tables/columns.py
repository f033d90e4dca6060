"""Which columns of a table are the clock, the labels and the EEG."""

import re
import unicodedata
from collections import Counter

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.device_names import (
    is_electrode,
    is_named_as,
    is_named_as_eeg,
    strays,
)
from thesis_lib.recordings.markers import as_labels, is_counter, is_stepwise
from thesis_lib.recordings.records import Options, listed
from thesis_lib.recordings.tables.layouts import Layout, check_one_kind
from thesis_lib.recordings.tables.text import MISSING, Table


def numeric_columns(table: Table, names: list[str]) -> dict[str, np.ndarray]:
    """The values of those columns whose filled cells are mostly numbers."""
    numbers = {name: table.numbers(name) for name in names}
    return {
        name: values
        for name, values in numbers.items()
        if np.isfinite(values).sum() > np.sum(_text(table, name, values) != "") / 2
    }


def has_row_events(layout: Layout, label: str) -> bool:
    """Whether the column lists events, several to a row or between the samples."""
    device = layout.device
    return bool(device and (device.joins or device.has_sparse_rows) and label in layout.markers)


def _device_marker(table: Table, layout: Layout) -> str | None:
    """The first of the device's marker columns that is in use."""
    for name in layout.markers:
        values = table.numbers(name)
        if np.nan_to_num(values).any() or (
            has_row_events(layout, name)
            and (_text(table, name, values)[np.isnan(values)] != "").any()
        ):
            return name
    return None


def choose_labels(
    whole: Table,
    table: Table,
    names: list[str],
    numbers: dict[str, np.ndarray],
    layout: Layout,
    options: Options,
) -> str | None:
    """The column of labels among ``names``, or else the device's own column of markers."""
    if options.label_column is not None or not layout.markers:
        return _label_column(table, names, numbers, options)
    own = r"\d+|(eeg\W)?marker(index|type|_?hardware)|event (date|duration)"
    added = [
        name
        for name in names
        if not re.fullmatch(own, name, re.I)
        and (is_named_as("label", name) or name == "y" or name not in numbers or layout.eeg)
    ]
    marker, other = _device_marker(whole, layout), _label_column(table, added, numbers, options)
    if (
        marker
        and other
        and is_stepwise(labels_of(table, other, numbers))
        and not options.events_file
    ):
        raise _ambiguous([marker, other])
    return marker or other


class Ambiguous(DataError):
    """Several columns could hold the labels."""


def _ambiguous(candidates: list[str]) -> DataError:
    return Ambiguous(
        f"The labels could be in any of the columns {listed(candidates)}. "
        "Name one with --label-column."
    )


def choose_eeg(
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
        check_one_kind({name: signals[name] for name in eeg})
    return eeg


def _text(table: Table, name: str, numbers: np.ndarray) -> np.ndarray:
    """The cells without spaces around them, and "" where missing. Numbers stay as they are."""
    column = table.cells[name]
    if column.dtype.kind in "iuf":
        return np.where(np.isnan(numbers), "", "0")
    text = column.astype(object).fillna("").astype(str).str.strip()
    return text.where(~text.str.lower().isin(MISSING), "").to_numpy(object)


def labels_of(
    table: Table, name: str, numbers: dict[str, np.ndarray], layout: Layout | None = None
) -> np.ndarray:
    """Each row's label as text, and "" where it has none."""
    values = numbers.get(name, np.full(len(table.cells), np.nan))
    if table.cells[name].dtype.kind in "iuf" or (layout and layout.eeg and name in layout.markers):
        return as_labels(values)
    return np.where(np.isfinite(values), as_labels(values), _text(table, name, values))


def one_spelling(labels: np.ndarray, notes: list[str]) -> np.ndarray:
    """Labels that differ only in case, or in how an accent is stored, become the commonest."""
    usual: dict[str, str] = {}
    for label, _ in Counter(labels).most_common():
        first = usual.setdefault(unicodedata.normalize("NFKC", label).casefold(), label)
        if first != label and len(label) > 1:  # the keys a and A may be different markers
            labels[labels == label] = first
            notes.append(f"The label {label!r} was read as {first!r}.")
    return labels


def is_time(table: Table, name: str, numbers: dict[str, np.ndarray]) -> bool:
    """Whether a column is a clock, by its name or its values."""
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
        if is_stepwise(numbers[name] if name in numbers else labels_of(table, name, numbers))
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
        raise _ambiguous(candidates)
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
