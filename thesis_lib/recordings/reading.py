"""A user's own recording, in any format that we read."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import mne
import numpy as np

from thesis_lib.decoding.channels import montage
from thesis_lib.errors import DataError
from thesis_lib.recordings import event_files
from thesis_lib.recordings.amplitudes import mend_amplitude
from thesis_lib.recordings.channel_roles import assign_roles
from thesis_lib.recordings.clocks import RATES
from thesis_lib.recordings.device_names import are_numbered, electrode_name, electrode_names
from thesis_lib.recordings.file_names import task_in_name
from thesis_lib.recordings.markers import is_break
from thesis_lib.recordings.readers.arrays import read_mat, read_npz
from thesis_lib.recordings.readers.bci2000 import read_bci2000
from thesis_lib.recordings.readers.device_files import read_device_file
from thesis_lib.recordings.readers.formats import TABLE, format_of
from thesis_lib.recordings.readers.xdf import read_xdf
from thesis_lib.recordings.records import Options, Reading, check_bytes, listed
from thesis_lib.recordings.tables.reader import read_table

_OWN_READERS = {"NumPy": read_npz, "MATLAB": read_mat, "XDF": read_xdf, "BCI2000": read_bci2000}


def read_recording(
    path: str | PathLike[str],
    sfreq: float | None = None,
    label_column: str | None = None,
    *,
    events_file: str | PathLike[str] | None = None,
    stream: str | None = None,
    channels: Sequence[str] | None = None,
) -> mne.io.BaseRaw:
    """Read a recording, with its labels or events as annotations.

    Parameters
    ----------
    path : path-like
        A file in any format that MNE reads as EEG; XDF; a table with a row for each sample, as
        text or ``.xlsx``; or arrays in ``.npz`` or ``.mat``. Data that is already cut into trials
        is laid end to end, with a "BAD boundary" between the trials.
    sfreq : float, optional
        The sampling rate in hertz of a table or an array; by default what the file gives.
    label_column : str, optional
        The column, channel or marker stream with the labels; by default the only one that fits.
    events_file : path-like, optional
        A table of events; by default ``NAME_events.csv`` or BIDS's ``_events.tsv``, if it is there.
    stream : str, optional
        The EEG stream of an XDF file that has several.
    channels : list of str, optional
        Keep exactly these channels, as EEG.

    Returns
    -------
    raw : mne.io.Raw
        Loaded, in volts. Electrodes have their 10-05 names and positions; counters and other
        sensors have the type "misc". ``raw.info["description"]`` says what was assumed.

    Raises
    ------
    ValueError
        If the file is faulty or ambiguous. The message names the cause and the remedy.
    """
    path = Path(path).expanduser()
    events = None if events_file is None else Path(events_file).expanduser()
    found = read_file(path, Options(sfreq, label_column, events, stream, channels))
    if not has_cues(found.raw) and (task := task_in_name(path)):
        label_whole(found, task)
    found.raw.info["description"] = "\n".join(found.notes)
    return found.raw


def read_file(path: Path, options: Options) -> Reading:
    """All that the file and the tables beside it tell. Its name is not looked at."""
    try:
        with mne.use_log_level("error"):
            return _read(path, options)
    except DataError as error:
        raise DataError(f"{path}: {error}") from error.__cause__


def has_cues(raw: mne.io.BaseRaw) -> bool:
    """Whether any annotation could label a trial."""
    return not all(map(is_break, raw.annotations.description))


def label_whole(found: Reading, label: str) -> None:
    """Make the whole recording one trial."""
    own = found.raw.annotations
    own.delete(np.flatnonzero([not is_break(name) for name in own.description]))
    own.append(found.raw.first_time, found.raw.duration, [label])
    found.notes.append(
        "With no classes in it, a file is one trial, labelled by its name or folder."
    )


def _read(path: Path, options: Options) -> Reading:
    if options.sfreq is not None and not RATES[0] <= options.sfreq <= RATES[1]:
        raise DataError(
            f"--sfreq must lie between {RATES[0]:g} and {RATES[1]:g} Hz; got {options.sfreq}."
        )
    kind = format_of(path)
    if options.stream is not None and kind != "XDF":
        raise DataError("Only an XDF file has streams. Leave out --stream.")
    check_bytes(path.stat().st_size, is_table=kind in (TABLE, "Excel"))
    events = options.events_file or event_files.sidecar_of(path)
    if events and not options.events_file and options.label_column is not None:
        events = events if event_files.has_column(events, options.label_column) else None
    own = replace(options, events_file=events, label_column=None) if events else options

    if kind in (TABLE, "Excel"):
        found = read_table(path, own, is_workbook=kind == "Excel")
    else:
        found = (
            _OWN_READERS[kind](path, own) if kind in _OWN_READERS else read_device_file(path, kind)
        )
        assign_roles(found, kind, own)
    if events:
        event_files.add_events(found, events, options)
    if table := event_files.sidecar_of(path, "channels"):
        event_files.apply_channel_table(found, table)
    _check_rate(found.raw.info["sfreq"], options.sfreq)
    if options.channels is not None:
        _keep_channels(found, options.channels)
    _check_eeg(found)
    _place_electrodes(found.raw, found.notes)
    return found


def _check_rate(own: float, given: float | None) -> None:
    if given is not None and abs(given / own - 1) > 1e-4:
        raise DataError(
            f"It states its own rate, {own:g} Hz. Leave out --sfreq, which is for tables and does "
            "not resample."
        )


def _eeg_names(raw: mne.io.BaseRaw) -> list[str]:
    return [raw.ch_names[index] for index in mne.pick_types(raw.info, eeg=True, exclude=[])]


def _keep_channels(found: Reading, wanted: Sequence[str]) -> None:
    raw, eeg = found.raw, _eeg_names(found.raw)
    known = {electrode_name(one).casefold(): one for one in raw.ch_names}
    known |= {new.casefold(): old for old, new in zip(eeg, electrode_names(eeg), strict=True)}
    known |= {one: one for one in raw.ch_names}
    kept = [known.get(one) or known.get(electrode_name(one).casefold()) for one in wanted]
    if None in kept or not kept:
        absent = [one for one, match in zip(wanted, kept, strict=True) if match is None]
        raise DataError(f"It lacks the channels {absent}. Give --channels from {raw.ch_names}.")
    raw.pick([raw.ch_names.index(name) for name in dict.fromkeys(kept)])
    raw.set_channel_types(dict.fromkeys(raw.ch_names, "eeg"), on_unit_change="ignore")
    found.notes.append("Exactly the channels that were asked for are taken for EEG.")


def _check_eeg(found: Reading) -> None:
    """There is some, it has no gaps, and its size fits its unit."""
    raw = found.raw
    if not (names := _eeg_names(raw)):
        raise DataError(
            f"None of its channels ({listed(raw.ch_names)}) is marked or named as EEG. Name those "
            "that are with --channels."
        )
    for name in names:
        if len(gaps := np.flatnonzero(~np.isfinite(raw.get_data([raw.ch_names.index(name)])[0]))):
            raise DataError(
                f"The channel {name!r} has gaps: {len(gaps)} samples are NaN, the first at "
                f"{raw.times[gaps[0]]:.2f} s. Mend them, leave it out with --channels, or split "
                "the file at the gaps."
            )
    stated = [name for name in names if name not in found.unitless]
    mend_amplitude(raw, stated, found.notes, is_stated=True)
    mend_amplitude(
        raw, [name for name in names if name not in stated], found.notes, is_stated=False
    )


def _place_electrodes(raw: mne.io.BaseRaw, notes: list[str]) -> None:
    names = _eeg_names(raw)
    if are_numbered(names):
        notes.append("The channels are numbered, so C3 and the like are not taken for positions.")
        return
    spelt = electrode_names(names)
    renamed = {
        old: new
        for old, new in zip(names, spelt, strict=True)
        if spelt.count(new) == 1 and new not in raw.ch_names
    }
    raw.rename_channels(renamed)
    if raw.get_montage() is None:
        raw.set_montage(montage(), on_missing="ignore")
