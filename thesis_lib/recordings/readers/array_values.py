"""The rate, the names, the classes and the cues among a file's variables."""

from collections.abc import Mapping, Sequence
from typing import Any

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.markers import as_labels
from thesis_lib.recordings.readers.array_files import PICKLED
from thesis_lib.recordings.records import Options, check_size

_NAMES = {
    "signal": ("x", "x_train", "data", "eeg", "signal", "signals", "epochs", "trials", "s"),
    "labels": ("y", "y_train", "labels", "label", "classlabel", "targets", "etyp", "y_dec"),
    "cues": ("epos", "pos", "t"),
    "rate": (
        "sfreq",
        "fs",
        "srate",
        "fsample",
        "samplerate",
        "sample_rate",
        "sampling_rate",
        "samplingrate",
        "samplingfrequency",
    ),
    "channels": ("ch_names", "clab", "channels", "channel_names", "chan_names"),
    "classes": ("classes", "classname", "class_names"),
}


def one_of(role: str, found: Mapping[str, Any]) -> Any:
    """The variable that has one of the usual names for this role, if any has."""
    for name in _NAMES[role]:
        if found.get(name) is PICKLED:
            raise DataError(
                f"Its array {name!r} holds pickled Python objects, which are never opened, since "
                "they can run code. Save it as plain numbers or text, as with astype(str)."
            )
        if name in found and not isinstance(found[name], dict):
            return found[name]
    return None


def rate_of(found: Mapping[str, Any], options: Options) -> float:
    """As the file states it, or else as the user does."""
    stated = one_of("rate", found)
    if stated is None and options.sfreq is None:
        raise DataError("It does not state the sampling rate. Give it in hertz with --sfreq.")
    sfreq = float(np.ravel([options.sfreq] if stated is None else stated)[0])
    if not 0 < sfreq < np.inf:
        raise DataError(f"It states a rate of {sfreq:g} Hz. Save it with its true rate.")
    return sfreq


def as_texts(values: Any) -> list[str] | None:
    """Numbers, bytes or words as a flat list of text."""
    if values is None:
        return None
    values = np.ravel(values)
    if values.dtype.kind in "iufb":
        return as_labels(values.astype(float)).tolist()
    return [
        (v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip() for v in values
    ]


def as_classes(codes: Any, classes: Any = None, is_from_one: bool = True) -> list[str]:
    """Codes as text, or as the names of their classes. NaN, the unlabelled trial, is ""."""
    names, codes = as_texts(classes), np.squeeze(codes)
    if codes.ndim == 2 and np.isin(codes, (0, 1)).all():  # a row or a column for each class
        table = codes if len(codes) < codes.shape[1] else codes.T
        codes = np.where(table.sum(axis=0) == 1, table.argmax(axis=0) + 1, np.nan)
    labels = as_texts(codes) or []
    # Without 0 or the last class, 1 could be the first name or the second.
    if names and (is_from_one or {"0", "-1", str(len(names))} & set(labels)):
        for first in (0 if "0" in labels else 1, None):
            keys = ["-1", "1"] if first is None else [str(first + n) for n in range(len(names))]
            if len(keys) == len(names) and set(labels) <= {*keys, ""}:
                return [dict(zip(keys, names, strict=True)).get(label, "") for label in labels]
    return labels


def as_volts(signal: Any, unit: float = 1e-6) -> np.ndarray:
    """From values in this ``unit``."""
    signal = np.asarray(signal)
    if signal.dtype.kind not in "iuf":
        raise TypeError("the signal is not of real numbers")
    check_size(1, signal.size)
    return np.multiply(signal, unit, dtype=float)


def add_cues(raw: mne.io.BaseRaw, samples: Any, labels: Sequence[str], notes: list[str]) -> None:
    """Annotate these samples, but for those with no label."""
    onsets = np.ravel(samples).astype(float) / raw.info["sfreq"]
    if len(onsets) != len(labels):
        raise DataError(f"It has {len(onsets)} cues and {len(labels)} labels. Give each cue one.")
    kept = np.array([label != "" for label in labels], dtype=bool)
    raw.annotations.append(onsets[kept], 0.0, [label for label in labels if label])
    if not kept.all():
        notes.append(f"Trials without a label were left out: {np.sum(~kept)}.")
