"""An array of any name as the signal, with its axes told by their sizes or by the user."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.markers import TRIAL, annotations_of
from thesis_lib.recordings.readers.array_files import PICKLED, every_value
from thesis_lib.recordings.readers.array_values import (
    add_cues,
    as_classes,
    as_texts,
    as_volts,
    one_of,
    rate_of,
)
from thesis_lib.recordings.readers.joined_trials import in_usual_order, join_trials
from thesis_lib.recordings.records import Options, Reading, listed, raw_of

_FEWEST_SAMPLES = 50
_MOST_CLASSES = 32


def read_plain(variables: Mapping[str, Any], found: Mapping[str, Any], options: Options) -> Reading:
    """Trials with a label each, or samples with a label each. ``found`` has them in lower case."""
    arrays = dict(every_value(variables))
    signal, notes = _signal(arrays, found, options)
    names, sfreq = as_texts(one_of("channels", found)), rate_of(found, options)
    labels = _labels(arrays, found, signal, options, notes)
    if options.axes:
        signal = in_usual_order(signal, options.axes, names or options.names)
    elif signal.ndim == 3:
        n_trials = len(labels) or options.n_listed
        signal = _trials_first(signal, n_trials, len(names or options.names or ()))
    else:
        signal = np.atleast_2d(signal.T if len(signal) > signal.shape[-1] else signal)
    if signal.ndim == 2:
        whole = _continuous(raw_of(as_volts(signal), names, sfreq), labels, found)
        return replace(whole, notes=notes + whole.notes)
    if labels and len(labels) != len(signal):
        raise _unmatched(len(labels), signal.shape)
    times = found.get("tmin", found.get("times"))
    tmin = 0.0 if times is None or times is PICKLED else float(np.ravel(times)[0])
    if np.size(times) > 1 and np.ravel(times)[1] - tmin > 100 / sfreq:  # in milliseconds
        tmin /= 1000
    joined = join_trials(
        list(as_volts(signal)), labels or [TRIAL] * len(signal), names, sfreq, tmin
    )
    is_cue_unknown = times is None and options.cue_at is None
    joined.notes += [
        *notes,
        "The array was read as {} trials of {} channels and {} samples".format(*signal.shape)
        + ", each starting at its cue. If the cue came later, give --cue-at" * is_cue_unknown
        + ".",
    ]
    return replace(joined, unitless=list(joined.raw.ch_names), has_used_label_column=True)


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iuf"


def could_be_signal(value: Any) -> bool:
    """Whether it is a long array of numbers with two or three axes."""
    return _is_numeric(value) and value.ndim in (2, 3) and max(value.shape) >= _FEWEST_SAMPLES


def could_be_classes(value: Any) -> bool:
    """Whether it is a list of words or whole numbers that repeat."""
    if not isinstance(value, list | np.ndarray) or not all(map(np.isscalar, np.ravel(value)[:99])):
        return False
    values = np.ravel(value) if np.squeeze(value).ndim == 1 else np.empty(0)
    if values.dtype.kind == "f" and np.nansum(values % 1):
        return False
    return 2 <= len(set(map(str, np.unique(values)))) <= min(_MOST_CLASSES, len(values) / 2)


def _named(asked: str, arrays: Mapping[str, Any], option: str) -> Any:
    """By its whole name, or by the last part of it."""
    typed = asked.casefold()
    whole = [name for name in arrays if name.casefold() == typed]
    fitting = whole or [name for name in arrays if name.casefold().endswith(f".{typed}")]
    if len(fitting) != 1 or arrays[fitting[0]] is PICKLED:
        raise DataError(f"Give {option} one of its plain arrays: {listed(list(arrays))}.")
    return arrays[fitting[0]]


def _signal(
    arrays: Mapping[str, Any], found: Mapping[str, Any], options: Options
) -> tuple[np.ndarray, list[str]]:
    notes, known = [], one_of("signal", found)
    if options.array is not None:
        signal = _named(options.array, arrays, "--array")
    elif known is not None and (len(arrays) == 1 or _is_numeric(known)) and np.ndim(known) > 1:
        signal = known
    elif len(fitting := [name for name in arrays if could_be_signal(arrays[name])]) > 1:
        raise DataError(f"The EEG could be any of {listed(fitting)}. Name one with --array.")
    elif fitting or (len(arrays) == 1 and np.size(*arrays.values()) >= _FEWEST_SAMPLES):
        signal = arrays[name := (fitting or [*arrays])[0]]
        notes.append(f"The signal is {name!r}, the only array that fits.")
    else:
        raise TypeError("no array fits")
    signal = np.asarray(signal)
    signal = signal.squeeze() if signal.ndim > 3 else signal
    if not _is_numeric(signal) or signal.ndim not in (1, 2, 3):
        raise TypeError("the signal is no array of one to three axes")
    return signal, notes


def _labels(
    arrays: Mapping[str, Any],
    found: Mapping[str, Any],
    signal: np.ndarray,
    options: Options,
    notes: list[str],
) -> list[str]:
    if options.label_column is not None:
        codes = _named(options.label_column, arrays, "--label-column")
    elif options.n_listed:
        return []
    else:
        fitting = [
            name
            for name, value in arrays.items()
            if could_be_classes(value) and np.size(value) in signal.shape
        ]
        codes = one_of("labels", found)
        if options.array and np.size(codes) not in signal.shape and len(fitting) == 1:
            codes = None  # they belong to another array of the file
        if codes is None and len(fitting) > 1:
            raise DataError(
                f"The labels could be any of {listed(fitting)}. Name one with --label-column."
            )
        if codes is None and fitting:
            codes = arrays[fitting[0]]
            notes.append(f"The labels are from {fitting[0]!r}, the only array that fits.")
    return [] if codes is None else as_classes(codes, one_of("classes", found), False)


def _unmatched(n_labels: int, shape: tuple[int, ...]) -> DataError:
    return DataError(
        f"It has {n_labels} labels for trials of shape {shape}. Save them as y, one for each "
        "trial, or name their array with --label-column."
    )


def _trials_first(signal: np.ndarray, n_trials: int, n_channels: int) -> np.ndarray:
    """As (trials, channels, samples). A number that is not known is 0."""
    fitting = [axis for axis in (0, 2, 1) if signal.shape[axis] == n_trials]
    if not fitting:
        others = [axis for axis in range(3) if axis != np.argmax(signal.shape)]
        fitting = [axis for axis in others if signal.shape[axis] != n_channels] or others
        fitting = [axis for axis in fitting if axis != 1] or fitting
    if {0, 2} <= set(fitting):
        raise DataError(
            f"In the shape {signal.shape}, the first and the last axis could each be the trials. "
            "Give their order, as in --axes trials,samples,channels."
        )
    trials = np.moveaxis(signal, fitting[0], 0)
    n_channels = n_channels if n_channels in trials.shape[1:] else min(trials.shape[1:])
    return trials if trials.shape[1] == n_channels else trials.swapaxes(1, 2)


def _continuous(raw: mne.io.BaseRaw, labels: list[str], found: Mapping[str, Any]) -> Reading:
    """One signal, with a label for each sample, for each cue or for the whole."""
    notes: list[str] = []
    cues, events = one_of("cues", found), found.get("events", ())
    if len(labels) == raw.n_times:
        rows = np.array(labels, object)
        raw.set_annotations(annotations_of(rows, raw.info["sfreq"], np.empty(0, int), notes))
    elif (
        labels and np.size(cues) == len(labels) and cues is not None and not np.any(np.mod(cues, 1))
    ):
        add_cues(raw, cues, labels, notes)
    elif not labels and np.shape(events)[1:] == (3,):  # as MNE has them
        add_cues(raw, np.asarray(events)[:, 0], as_classes(np.asarray(events)[:, 2]), notes)
    elif len(labels) == 1:
        raw.annotations.append(0.0, raw.duration, labels)
    elif labels:
        raise DataError(
            f"It has {len(labels)} labels for one signal of {raw.n_times} samples. If each row is "
            "a trial, give --axes trials,samples. Else save a label for each sample."
        )
    return Reading(raw, notes, unitless=list(raw.ch_names), has_used_label_column=bool(labels))
