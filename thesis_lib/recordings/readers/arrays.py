"""Arrays in NumPy's ``.npz`` and MATLAB's ``.mat``, in the layouts of the BCI competitions."""

import struct
import warnings
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.devices import BNCI_LAYOUTS
from thesis_lib.recordings.markers import PAUSE, annotations_of, as_labels
from thesis_lib.recordings.readers.joined_trials import join_trials
from thesis_lib.recordings.records import (
    Options,
    Reading,
    check_bytes,
    check_size,
    listed,
    raw_of,
    unreadable,
)

_NAMES = {
    "signal": ("x", "x_train", "data", "eeg", "signal", "signals", "epochs", "trials", "s"),
    "labels": ("y", "y_train", "labels", "label", "classlabel", "targets", "etyp", "y_dec"),
    "cues": ("epos", "pos", "t"),
    "rate": ("sfreq", "fs", "srate", "fsample", "samplerate", "sample_rate", "sampling_rate"),
    "channels": ("ch_names", "clab", "channels", "channel_names", "chan_names"),
    "classes": ("classes", "classname", "class_names"),
}
_PICKLED = object()


def read_npz(path: Path, options: Options) -> Reading:
    """An archive of arrays. One of Python objects is never opened, as that could run code."""
    found: dict[str, Any] = {}
    try:
        with zipfile.ZipFile(path) as archive:
            check_bytes(sum(one.file_size for one in archive.infolist()), unpacked=True)
        with np.load(path, allow_pickle=False) as arrays:
            for name in arrays:
                try:
                    found[name] = arrays[name]
                except ValueError as error:
                    if "allow_pickle" not in str(error):
                        raise
                    found[name] = _PICKLED
    except DataError:
        raise
    except (ValueError, OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise unreadable("a NumPy archive", error) from error
    return _interpret(found, options)


def read_mat(path: Path, options: Options) -> Reading:
    """A MATLAB file of any version."""
    from pymatreader import read_mat as load

    try:
        check_bytes(_unpacked_size(path), unpacked=True)
        with warnings.catch_warnings(action="ignore"):
            found = load(str(path))
    except (DataError, MemoryError):
        raise
    except Exception as error:
        raise unreadable("a MATLAB file", error) from error
    return _interpret({k: v for k, v in found.items() if not k.startswith("__")}, options)


def _unpacked_size(path: Path) -> int:
    import h5py

    sizes: list[int] = []
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
        return sum(sizes)
    with path.open("rb") as file:
        order = "<" if file.read(128).endswith(b"IM") else ">"
        while len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = file.tell() + size
            if kind == 15:  # compressed; the element inside states its own size
                size = struct.unpack(
                    f"{order}II", zlib.decompressobj().decompress(file.read(512), 8)
                )[1]
            sizes.append(size if kind in (14, 15) else 0)
            file.seek(end)
    return sum(sizes)


def _interpret(variables: Mapping[str, Any], options: Options) -> Reading:
    try:
        return _by_layout(variables, options)
    except DataError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise _unknown(variables) from error


def _unknown(variables: Mapping[str, Any]) -> DataError:
    return DataError(
        f"Its variables ({listed(list(variables))}) are in no layout that is read. Save X, of "
        "trials × channels × samples; y, with a label for each trial; sfreq; and ch_names."
    )


def _by_layout(variables: Mapping[str, Any], options: Options) -> Reading:
    found = _flattened(variables)
    if "cnt" in found and "mrk" in found:
        return _berlin(found, options)
    if "hdr" in found and "s" in found:
        return _biosig(found, options)
    if runs := _runs(found.get("data")):
        return _bnci(runs, options)
    if {"trial", "time", "label"} <= set(found):
        return _fieldtrip(found, options)
    if "chanlocs" in found and "pnts" in found:
        raise DataError("It is an EEGLAB data set. Give it the ending .set.")
    signal = _one("signal", found)
    if signal is None or np.ndim(signal) not in (2, 3):
        raise _unknown(variables)
    return _plain(np.asarray(signal), found, options)


def _flattened(variables: Mapping[str, Any]) -> dict[str, Any]:
    """The variables in lower case, and the fields of each structure where their name is free."""
    found = {name.lower(): value for name, value in variables.items()}
    for outer, value in list(found.items()):
        for name, field in value.items() if isinstance(value, dict) else ():
            if name.lower() not in found or (name.lower() == outer and not isinstance(field, dict)):
                found[name.lower()] = field
    return found


def _one(role: str, found: Mapping[str, Any]) -> Any:
    for name in _NAMES[role]:
        if found.get(name) is _PICKLED:
            raise DataError(
                f"Its array {name!r} holds pickled Python objects, which are never opened, since "
                "they can run code. Save it as plain numbers or text, as with astype(str)."
            )
        if name in found and not isinstance(found[name], dict):
            return found[name]
    return None


def _rate(found: Mapping[str, Any], options: Options) -> float:
    stated = _one("rate", found)
    if stated is None and options.sfreq is None:
        raise DataError("It does not state the sampling rate. Give it in hertz with --sfreq.")
    sfreq = float(np.ravel([options.sfreq] if stated is None else stated)[0])
    if not 0 < sfreq < np.inf:
        raise DataError(f"It states a rate of {sfreq:g} Hz. Save it with its true rate.")
    return sfreq


def _texts(values: Any) -> list[str] | None:
    if values is None:
        return None
    values = np.ravel(values)
    if values.dtype.kind in "iufb":
        return as_labels(values.astype(float)).tolist()
    return [
        (v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip() for v in values
    ]


def _labels(codes: Any, classes: Any = None, is_from_one: bool = True) -> list[str]:
    """Codes as text, or as the names of their classes. NaN, the unlabelled trial, is ""."""
    names, codes = _texts(classes), np.squeeze(codes)
    if codes.ndim == 2 and np.isin(codes, (0, 1)).all():  # a row or a column for each class
        table = codes if len(codes) < codes.shape[1] else codes.T
        codes = np.where(table.sum(axis=0) == 1, table.argmax(axis=0) + 1, np.nan)
    labels = _texts(codes) or []
    # Without 0 or the last class, 1 could be the first name or the second.
    if names and (is_from_one or {"0", "-1", str(len(names))} & set(labels)):
        for first in (0 if "0" in labels else 1, None):
            keys = ["-1", "1"] if first is None else [str(first + n) for n in range(len(names))]
            if len(keys) == len(names) and set(labels) <= {*keys, ""}:
                return [dict(zip(keys, names, strict=True)).get(label, "") for label in labels]
    return labels


def _volts(signal: Any, unit: float = 1e-6) -> np.ndarray:
    signal = np.asarray(signal)
    if signal.dtype.kind not in "iuf":
        raise TypeError("the signal is not of real numbers")
    check_size(1, signal.size)
    return np.multiply(signal, unit, dtype=float)


def _cued(raw: mne.io.BaseRaw, samples: Any, labels: Sequence[str], notes: list[str]) -> None:
    onsets = np.ravel(samples).astype(float) / raw.info["sfreq"]
    if len(onsets) != len(labels):
        raise DataError(f"It has {len(onsets)} cues and {len(labels)} labels. Give each cue one.")
    kept = np.array([label != "" for label in labels], dtype=bool)
    raw.annotations.append(onsets[kept], 0.0, [label for label in labels if label])
    if not kept.all():
        notes.append(f"Trials without a label were left out: {np.sum(~kept)}.")


def _berlin(found: Mapping[str, Any], options: Options) -> Reading:
    """``cnt``, ``mrk`` and ``nfo``: competition III's sets IVa to IVc, and IV's set 1."""
    signal = np.asarray(found["x"] if isinstance(found["cnt"], dict) else found["cnt"])
    sfreq, marks = _rate(found, options), found["mrk"]
    is_stored_whole = signal.dtype.kind == "i" or not np.any(signal[:10_000] % 1)
    volts = _volts(signal.reshape(len(signal), -1).T, 1e-7 if is_stored_whole else 1e-6)
    raw = raw_of(volts, _texts(_one("channels", found)), sfreq)
    notes = [f"It has the Berlin layout, in units of {'0.1' if is_stored_whole else '1'} µV."]
    samples = (
        np.ravel(marks["pos"]) - 1 if "pos" in marks else np.ravel(marks["time"]) * sfreq / 1e3
    )
    if "y" in marks:
        _cued(raw, samples, _labels(marks["y"], _one("classes", found)), notes)
    return Reading(raw, notes)


def _biosig(found: Mapping[str, Any], options: Options) -> Reading:
    """``s`` and ``HDR``: competition III's sets IIIa and IIIb, in which NaN marks a break."""
    volts, sfreq = _volts(found["s"]).T.copy(), _rate(found, options)
    is_gap = ~np.isfinite(volts).all(axis=0)
    for row in volts:
        row[is_gap] = np.interp(np.flatnonzero(is_gap), np.flatnonzero(~is_gap), row[~is_gap])
    raw = raw_of(volts, _texts(found.get("label")), sfreq)
    edges = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2) / sfreq
    raw.annotations.append(edges[:, 0], edges[:, 1] - edges[:, 0], ["BAD gap"] * len(edges))
    notes = [
        "It has BioSig's layout, whose events mark the start of a trial. If the cue came later, "
        "as it does after 3 s in the Graz experiments, give --window 3 6."
    ]
    labels = _unrejected(_labels(found["classlabel"]), found.get("artifactselection"))
    _cued(raw, np.ravel(found["trig"]) - 1, labels, notes)
    return Reading(raw, notes)


def _unrejected(labels: list[str], flags: Any) -> list[str]:
    if flags is None or np.size(flags) != len(labels):
        return labels
    pairs = zip(labels, np.ravel(flags), strict=True)
    return ["BAD rejected trial" if flag and label else label for label, flag in pairs]


def _runs(data: Any) -> list[dict[str, Any]]:
    runs = list(data) if isinstance(data, list | np.ndarray) and len(data) < 1000 else [data]
    return runs if all(isinstance(r, dict) and {"X", "trial", "y"} <= set(r) for r in runs) else []


def _bnci(runs: list[dict[str, Any]], options: Options) -> Reading:
    """``data``, a structure for each run: the BNCI Horizon copies of competition IV's 2a and 2b."""
    runs = [_flattened(run) for run in runs if np.size(run["trial"])]
    sfreq, n_columns = _rate(runs[0], options), np.shape(runs[0]["x"])[1]
    names, delay = _texts(_one("channels", runs[0])), 0.0
    if names is None:
        names, delay = BNCI_LAYOUTS.get((sfreq, n_columns), (None, 0.0))
    raw = raw_of(np.hstack([_volts(run["x"]).T for run in runs]), names, sfreq)
    notes = [
        f"It has the layout of BCI Competition IV 2a or 2b, whose channel names were assumed, and "
        f"whose cues come {delay:g} s after the start of a trial."
        if delay
        else "It has the BNCI Horizon layout, whose events mark the start of a trial. If the cue "
        "came later, give --window."
    ]
    start = 0
    for run in runs:
        labels = _unrejected(_labels(run["y"], run.get("classes")), run.get("artifacts"))
        _cued(raw, start + np.ravel(run["trial"]).astype(float) - 1 + delay * sfreq, labels, notes)
        if start:
            raw.annotations.append(start / sfreq, 0.0, PAUSE)
        start += len(run["x"])
    return Reading(raw, notes)


def _fieldtrip(found: Mapping[str, Any], options: Options) -> Reading:
    """FieldTrip's raw structure, with the classes in the first column of ``trialinfo``."""
    names = _texts(found["label"]) or []
    is_one = np.ndim(found["time"][0]) == 0
    trials, times = ([found[key]] if is_one else found[key] for key in ("trial", "time"))
    sfreq = _rate({"fsample": round(1 / np.mean(np.diff(times[0])), 3), **found}, options)
    pieces = [_volts(trial).reshape(len(names), -1) for trial in trials]
    labels = [""] * len(pieces)
    if "trialinfo" in found:
        labels = _labels(np.reshape(found["trialinfo"], (len(pieces), -1))[:, 0])
    return join_trials(pieces, labels, names, sfreq, float(times[0][0]))


def _continuous(raw: mne.io.BaseRaw, labels: list[str], found: Mapping[str, Any]) -> Reading:
    """One signal, with a label for each sample, for each cue or for the whole."""
    notes: list[str] = []
    cues, events = _one("cues", found), found.get("events", ())
    if len(labels) == raw.n_times:
        rows = np.array(labels, object)
        raw.set_annotations(annotations_of(rows, raw.info["sfreq"], np.empty(0, int)))
    elif (
        labels and np.size(cues) == len(labels) and cues is not None and not np.any(np.mod(cues, 1))
    ):
        _cued(raw, cues, labels, notes)
    elif not labels and np.shape(events)[1:] == (3,):  # as MNE has them
        _cued(raw, np.asarray(events)[:, 0], _labels(np.asarray(events)[:, 2]), notes)
    elif len(labels) == 1:
        raw.annotations.append(0.0, raw.duration, labels)
    elif labels:
        raise DataError(
            f"It has {len(labels)} labels for one signal of {raw.n_times} samples. Save a label "
            "for each sample, or the signal as trials × channels × samples."
        )
    return Reading(raw, notes, unitless=list(raw.ch_names), has_used_label_column=bool(labels))


def _plain(signal: np.ndarray, found: Mapping[str, Any], options: Options) -> Reading:
    """Trials with a label each, or samples with a label each. The axes are told by their sizes."""
    names, sfreq = _texts(_one("channels", found)), _rate(found, options)
    codes = _one("labels", found)
    if options.label_column is not None:
        codes = found.get(options.label_column.lower(), _PICKLED)
        if codes is _PICKLED:
            raise DataError(f"Give --label-column one of its plain arrays: {listed(list(found))}.")
    labels = [] if codes is None else _labels(codes, _one("classes", found), False)
    if signal.ndim == 2:
        raw = raw_of(_volts(signal.T if len(signal) > signal.shape[1] else signal), names, sfreq)
        return _continuous(raw, labels, found)
    if not (fitting := [axis for axis in (0, 2, 1) if signal.shape[axis] == len(labels)]):
        raise DataError(
            f"It has {len(labels)} labels for trials of shape {signal.shape}. Save them as y, one "
            "for each trial, or name their array with --label-column."
        )
    if {0, 2} <= set(fitting):
        raise DataError(
            f"In the shape {signal.shape}, the first and the last axis could each be the trials. "
            "Save it as trials × channels × samples."
        )
    trials = np.moveaxis(signal, fitting[0], 0)
    n_channels = len(names) if names else min(trials.shape[1:])
    trials = trials if trials.shape[1] == n_channels else trials.swapaxes(1, 2)
    times = found.get("tmin", found.get("times"))
    tmin = 0.0 if times is None or times is _PICKLED else float(np.ravel(times)[0])
    if np.size(times) > 1 and np.ravel(times)[1] - tmin > 100 / sfreq:  # in milliseconds
        tmin /= 1000
    joined = join_trials(list(_volts(trials)), labels, names, sfreq, tmin)
    joined.notes.append(
        "The array was read as {} trials of {} channels and {} samples".format(*trials.shape)
        + (", each starting at its cue." if times is None else ".")
    )
    return replace(joined, unitless=list(joined.raw.ch_names), has_used_label_column=True)
