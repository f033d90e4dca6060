"""A user's own recording, in any format that we read."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings import event_files
from thesis_lib.recordings.amplitudes import mend_amplitude
from thesis_lib.recordings.channel_names import eeg_names, name_and_keep, place_electrodes
from thesis_lib.recordings.channel_roles import assign_roles
from thesis_lib.recordings.class_lists import list_in, match_list
from thesis_lib.recordings.clocks import RATES
from thesis_lib.recordings.doubts import mend_events, move_cues
from thesis_lib.recordings.file_names import task_in_name
from thesis_lib.recordings.markers import TRIAL, events_of, replace_events
from thesis_lib.recordings.readers.arrays import read_arrays
from thesis_lib.recordings.readers.bci2000 import read_bci2000
from thesis_lib.recordings.readers.device_files import read_device_file
from thesis_lib.recordings.readers.formats import TABLE, array_kind, format_of
from thesis_lib.recordings.readers.xdf import read_xdf
from thesis_lib.recordings.records import Options, Reading, check_bytes, listed, pointing_to_inspect
from thesis_lib.recordings.tables.reader import read_table

_OWN_READERS = {"XDF": read_xdf, "BCI2000": read_bci2000}


def read_recording(
    path: str | PathLike[str],
    sfreq: float | None = None,
    label_column: str | None = None,
    *,
    events_file: str | PathLike[str] | None = None,
    stream: str | None = None,
    channels: Sequence[str] | None = None,
    names: Sequence[str] | None = None,
    array: str | None = None,
    axes: Sequence[str] | None = None,
    cue_at: float | None = None,
    marker: Sequence[str] | None = None,
    doubled: str | None = None,
) -> mne.io.BaseRaw:
    """Read a recording, with its labels or events as annotations.

    Parameters
    ----------
    path : path-like
        A file in any format that MNE reads as EEG; XDF; a table with a row for each sample, as
        text or ``.xlsx``; or arrays in ``.npy``, ``.npz`` or ``.mat``. Data that is already cut
        into trials is laid end to end, with a "BAD boundary" between the trials.
    sfreq : float, optional
        The sampling rate in hertz of a table or an array; by default what the file gives.
    label_column : str, optional
        The column, channel or marker stream with the labels; by default the only one that fits.
    events_file : path-like, optional
        A table of events, or a plain list of the trials' classes; by default ``NAME_events.csv`` or
        BIDS's ``_events.tsv``, if it is there.
    stream : str, optional
        The EEG stream of an XDF file that has several.
    channels : list of str, optional
        Keep exactly these channels, as EEG.
    names : list of str, optional
        A name for each channel of EEG, or for each column, in the file's order.
    array : str, optional
        The variable that holds the signal; by default the only one that fits.
    axes : list of str, optional
        The order of an array's or a table's axes, such as ``["channels", "samples", "trials"]``.
    cue_at : float, optional
        The seconds from each marker, or from the start of each trial, to its cue.
    marker : list of str, optional
        The markers that a list of classes belongs to; by default the only one that fits.
    doubled : "first", "second" or "both", optional
        Which is the cue, where each class is sent twice in a trial.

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
    said = {"names": names, "array": array, "axes": axes, "marker": marker, "doubled": doubled}
    with pointing_to_inspect():
        options = Options(sfreq, label_column, events, stream, channels, cue_at=cue_at, **said)  # type: ignore[arg-type]
        found = read_file(path, options)
        if events and found.listed:
            match_list([found], found.listed, events.name, options.marker)
    if found.question:
        found.notes.append(f"No labels were read. {found.question}")
    elif not has_cues(found.raw) and (task := task_in_name(path)):
        label_whole(found, task)
    if cue_at is not None:
        move_cues(found, cue_at)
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
    return bool(set(events_of(raw)["label"]) - {TRIAL})


def label_whole(found: Reading, label: str) -> None:
    """Make the whole recording one trial or, if it holds trials with no class, give them this."""
    events = events_of(found.raw)
    if len(events) and not has_cues(found.raw):
        replace_events(found.raw, events.assign(label=label))
        found.notes.append("With no classes in it, its trials are labelled by its name or folder.")
        return
    whole = {"onset": [0.0], "duration": [found.raw.duration], "label": [label]}
    replace_events(found.raw, pd.DataFrame(whole))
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
    if options.array is not None and not array_kind(path):
        raise DataError("Only a file of NumPy or MATLAB has arrays. Leave out --array.")
    if options.axes is not None and not (array_kind(path) or kind in (TABLE, "Excel")):
        raise DataError("It states its own axes. Leave out --axes, which is for arrays and tables.")
    events = options.events_file or event_files.sidecar_of(path)
    classes = list_in(events, options.label_column) if events else None
    if events and not options.events_file and options.label_column is not None:
        events = events if classes or event_files.has_column(events, options.label_column) else None
    own = replace(options, events_file=events, label_column=None) if events else options
    if events and classes:  # the list then needs the recording's own markers
        column = None if array_kind(events) else options.label_column
        own = replace(options, events_file=None, label_column=column, n_listed=len(classes))

    found = _by_format(path, kind, own)
    if events and not classes:
        event_files.add_events(found, events, options)
        found.question = ""
    if table := event_files.sidecar_of(path, "channels"):
        event_files.apply_channel_table(found, table)
    _check_rate(found.raw.info["sfreq"], options.sfreq)
    name_and_keep(found, options)
    _check_eeg(found)
    place_electrodes(found.raw, found.notes)
    mend_events(found, options)
    if events and classes and not options.events_file:
        match_list([found], classes, events.name, options.marker)
    elif options.marker and not classes:
        raise DataError("--marker is for a list of classes. Give that list with --events-file.")
    else:
        found.listed = classes
    return found


def _by_format(path: Path, kind: str, options: Options) -> Reading:
    if kind in (TABLE, "Excel"):
        return read_table(path, options, is_workbook=kind == "Excel")
    if kind in _OWN_READERS:
        found = _OWN_READERS[kind](path, options)
    elif array_kind(path):
        found = read_arrays(path, kind, options)
    else:
        found = read_device_file(path, kind)
    assign_roles(found, kind, options)
    return found


def _check_rate(own: float, given: float | None) -> None:
    if given is not None and abs(given / own - 1) > 1e-4:
        raise DataError(
            f"It states its own rate, {own:g} Hz. Leave out --sfreq, which is for tables and does "
            "not resample."
        )


def _check_eeg(found: Reading) -> None:
    """There is some, it has no gaps, and its size fits its unit."""
    raw = found.raw
    if not (names := eeg_names(raw)):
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
