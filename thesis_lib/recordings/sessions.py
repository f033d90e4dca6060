"""A user's files as one session: checked against each other, described, and cut into trials."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.evaluation.folds_in_time import Plan
from thesis_lib.evaluation.shared_signal import sharing_pairs, spread
from thesis_lib.recordings import cues as cueing
from thesis_lib.recordings import one_person as person_checks
from thesis_lib.recordings.channel_health import channel_health
from thesis_lib.recordings.design_checks import design_warnings
from thesis_lib.recordings.device_names import are_numbered
from thesis_lib.recordings.file_names import Paths, classes_by_name, task_in_name
from thesis_lib.recordings.file_names import list_recordings as list_recordings
from thesis_lib.recordings.markers import PAUSE
from thesis_lib.recordings.reading import label_whole, read_file
from thesis_lib.recordings.records import DATES, Options, Reading

LOWEST_RATE = 100.0  # hertz; the methods look at rhythms up to about 45 Hz

_ENOUGH_RATE = 160.0


@dataclass(frozen=True, eq=False)
class Session:
    """One person's recordings.

    Attributes
    ----------
    files, channels : DataFrame
        What was read, for people: a row for each file, and for each EEG channel.
    notes : list of str
        What was assumed or left out.
    windows : DataFrame
        A row for each window, with its ``file``, ``trial``, ``label`` and ``onset``.
    doubts : list of str
        Why the files may be of several people.
    """

    files: pd.DataFrame
    channels: pd.DataFrame
    notes: list[str]
    classes: list[str]
    window: tuple[float, float]
    windows: pd.DataFrame
    raws: list[mne.io.BaseRaw]
    doubts: list[str] = field(default_factory=list)

    def cut(self, band: Sequence[float] | None = None) -> Trials:
        """A row for each window. ``blocks`` numbers its trial, and ``runs`` its file."""
        trials = Trials.concatenate(
            [
                cut_trials(raw, window=self.window, band=band, run=number)
                for number, raw in enumerate(self.raws)
            ]
        )
        return replace(trials, blocks=self.windows["trial"].to_numpy())

    def warnings(self, trials: Trials, plan: Plan) -> list[str]:
        """What else than the task could explain a score on these of its unfiltered trials."""
        onsets = self.windows.groupby("trial")["onset"].first()[trials.blocks].to_numpy()
        return self.doubts + design_warnings(trials, plan, onsets)


def read_session(
    paths: Paths,
    *,
    events: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    label_column: str | None = None,
    events_file: Paths | None = None,
    stream: str | None = None,
    one_person: bool | None = None,
) -> Session:
    """Read files or folders. The options are those of ``thesis-lib evaluate``."""
    recordings = list_recordings(paths)
    if not one_person:
        person_checks.check_names(recordings)
    if window is not None and not (
        len(window) == 2 and cueing.SHORTEST_SECONDS <= round(window[1] - window[0], 9) < np.inf
    ):
        raise DataError(
            f"--window takes START and END in seconds, {cueing.SHORTEST_SECONDS} or more apart; "
            f"got {list(window)}."
        )
    options = Options(sfreq, label_column, None, stream, channels)
    readings = [
        read_file(path, replace(options, events_file=table))
        for path, table in zip(recordings, _event_tables(events_file, len(recordings)), strict=True)
    ]
    _settle_labels(readings, recordings, events)
    order, notes = _order_in_time(readings)
    readings, given = [readings[index] for index in order], _short_names(recordings)
    names = [given[index] for index in order]
    notes += _reading_notes(readings, names)
    if not one_person:
        person_checks.check_headers(readings, names)
    raws = [found.raw.pick("eeg") for found in readings]
    _check_alike(raws, names)

    cues = cueing.find_cues(raws)
    classes = cueing.choose_classes(cues, events)
    cues, rejected = cueing.without_rejected(cues, classes)
    for number in sorted(set(range(len(raws))) - set(cues["file"])):
        raise DataError(f"{names[number]} has no trial of the classes {classes}. Leave it out.")
    start, stop = cueing.usual_window(cues, raws) if window is None else window
    windows, dropped = cueing.place_windows(cues, raws, (start, stop), fill=window is None)

    health = channel_health(raws)
    usable = health.loc[health["used"] == "yes", "channel"].tolist()
    if not usable:
        raise DataError("Every EEG channel is flat or marked bad. Check the export's settings.")
    _check_separate(raws, names, usable, windows, (start, stop))
    files = pd.DataFrame(
        {
            "file": names,
            "rate (Hz)": [raw.info["sfreq"] for raw in raws],
            "length (s)": [raw.duration for raw in raws],
        }
    )
    ready = [
        _prepared(raw, usable, windows[windows["file"] == number], (start, stop))
        for number, raw in enumerate(raws)
    ]
    if ready[0].info["sfreq"] != raws[0].info["sfreq"]:
        notes.append(f"The signal was downsampled to {ready[0].info['sfreq']:g} Hz.")
    notes = list(dict.fromkeys(notes + rejected + dropped))
    session = Session(files, health, notes, classes, (start, stop), windows, ready)
    if one_person or len(raws) == 1:
        return session
    doubts = person_checks.check_signals(session.cut(), [recordings[index] for index in order])
    return replace(session, doubts=doubts)


def _event_tables(given: Paths | None, n_files: int) -> Sequence[Path | None]:
    if given is None:
        return [None] * n_files
    tables = [given] if isinstance(given, str | PathLike) else given
    if len(tables) != n_files:
        raise DataError(
            f"There are {n_files} recordings and {len(tables)} files of events. Give --events-file "
            "once for each recording, in the same order."
        )
    return [Path(table).expanduser() for table in tables]


def _settle_labels(
    readings: list[Reading], paths: list[Path], events: Sequence[str] | None
) -> None:
    """Go back to a file's own events if those are asked for; without classes, use the names."""
    for found in readings:
        if (
            events
            and found.replaced
            and not cueing.are_among(events, cueing.find_cues([found.raw]))
        ):
            own = found.raw.annotations
            found.raw.set_annotations(found.replaced, emit_warning=False)
            if cueing.are_among(events, cueing.find_cues([found.raw])):
                found.notes.append("The labels asked for are the recording's own, so those count.")
            else:
                found.raw.set_annotations(own, emit_warning=False)
    cues = cueing.find_cues([found.raw for found in readings])
    named = classes_by_name(paths, events)
    if cues.empty:
        named = named or [task_in_name(one) or "" for one in paths]
    elif not (named and len(set(named)) > 1) or cueing.could_be_classes(cues, events):
        return
    for found, label in zip(readings, named, strict=True):
        if label:
            label_whole(found, label)


def _order_in_time(readings: list[Reading]) -> tuple[list[int], list[str]]:
    """By when they began, where one clock tells that for every file; else as given."""
    given = list(range(len(readings)))
    starts = [found.start for found in readings if found.start]
    if len(starts) < len(readings) or len({clock for clock, _ in starts}) > 1:
        return given, []
    order = sorted(given, key=lambda index: starts[index][1])
    gaps = np.diff([starts[index][1] for index in order])
    # Clocks that start anew with each file overlap, and say nothing of the order.
    is_shared = (gaps > [readings[index].raw.duration / 2 for index in order[:-1]]).all()
    if order == given or not (starts[0][0] == DATES or is_shared):
        return given, []
    return order, ["The files were put in the order of their recording times."]


def _short_names(paths: Sequence[Path]) -> list[str]:
    """File names without their folders, which a report's readers need not see."""
    names = [path.name.encode(errors="replace").decode() for path in paths]
    return [
        name if names.count(name) == 1 else f"{name} (file {number})"
        for number, name in enumerate(names, start=1)
    ]


def _reading_notes(readings: list[Reading], names: list[str]) -> list[str]:
    common = set(readings[0].notes).intersection(*(found.notes for found in readings))
    return [
        note if note in common else f"{name}: {note}"
        for name, found in zip(names, readings, strict=True)
        for note in found.notes
    ]


def _check_alike(raws: list[mne.io.BaseRaw], names: list[str]) -> None:
    first = raws[0]
    if first.info["sfreq"] < LOWEST_RATE:
        raise DataError(
            f"{names[0]} is sampled at {first.info['sfreq']:g} Hz, and the methods need "
            f"{LOWEST_RATE:g} Hz. Export it at its full rate, or correct a table's with --sfreq."
        )
    for raw, name in zip(raws, names, strict=True):
        if raw.info["sfreq"] != first.info["sfreq"]:
            raise DataError(
                f"{name} is sampled at {raw.info['sfreq']:g} Hz, but {names[0]} at "
                f"{first.info['sfreq']:g} Hz. Evaluate them apart or, if they are tables from one "
                "device, give its rate with --sfreq."
            )
        if differing := sorted(set(raw.ch_names) ^ set(first.ch_names)):
            raise DataError(
                f"{name} and {names[0]} differ in the channels {differing}. "
                "Evaluate them apart, or name the common ones with --channels."
            )
        raw.reorder_channels(first.ch_names)


def _check_separate(
    raws: list[mne.io.BaseRaw],
    names: list[str],
    channels: list[str],
    windows: pd.DataFrame,
    window: tuple[float, float],
) -> None:
    """Refuse trials that share signal. Downsampling would blur it, so this comes first."""
    rate, pieces = raws[0].info["sfreq"], []
    picks = spread(np.array([raws[0].ch_names.index(name) for name in channels]))
    samples = np.arange(round((window[1] - window[0]) * rate))
    for number, onsets in windows.groupby("file")["onset"]:
        starts = np.round((onsets.to_numpy() + window[0]) * rate).astype(int)
        pieces.append(raws[number].get_data(picks).take(starts[:, None] + samples, 1, mode="clip"))
    pairs = sharing_pairs(np.hstack(pieces).swapaxes(0, 1))
    trial, file, onset = (windows[column].to_numpy() for column in ("trial", "file", "onset"))
    pairs = pairs[trial[pairs[:, 0]] != trial[pairs[:, 1]]]
    twins = np.unique(file[pairs], axis=0)
    harm = "the same signal, which would then be in training and in test."
    if len(twins := twins[twins[:, 0] != twins[:, 1]]):
        listed = "; ".join(f"{names[one]} and {names[other]}" for one, other in twins[:10])
        raise DataError(
            f"{listed}{'; and more' * (len(twins) > 10)} hold {harm} Leave out the copy, or the "
            "file that joins the others."
        )
    if len(pairs):
        raise DataError(
            f"{len(np.unique(trial[pairs]))} trials, such as those at {onset[pairs[0, 0]]:g} and "
            f"{onset[pairs[0, 1]]:g} s in {names[file[pairs[0, 0]]]}, hold {harm} Export each "
            "trial once: repeat no class to balance them, and cut no overlapping windows."
        )


def _prepared(
    raw: mne.io.BaseRaw, channels: list[str], windows: pd.DataFrame, window: tuple[float, float]
) -> mne.io.BaseRaw:
    """The usable channels at a rate below 320 Hz, with an annotation for each window."""
    factor = max(1, int(raw.info["sfreq"] // _ENOUGH_RATE))
    pauses = raw.annotations.onset[raw.annotations.description == PAUSE] - raw.first_time
    joins = raw.time_as_index(pauses, use_rounding=True).clip(1, raw.n_times - 1)
    rows = []
    for name in channels:
        signal = raw.get_data([raw.ch_names.index(name)])[0]
        # The offset drifts during a pause, and a filter would ring at the step.
        steps = np.zeros(len(signal))
        steps[joins] = signal[joins] - signal[joins - 1]
        signal = signal - np.cumsum(steps)
        rows.append(resample_poly(signal - signal.mean(), 1, factor, padtype="line"))
    if are_numbered(raw.ch_names):
        channels = [f"channel {name}" for name in channels]  # so that C3 is not given a position
    rate = raw.info["sfreq"] / factor
    # Rounding to samples may push the first or last window just over the edge.
    margin = round(rate * (1 + max(0.0, window[0])))
    padded = np.pad(rows, [(0, 0), (margin, round(rate * (1 + max(0.0, -window[0]))))], "edge")
    ready = mne.io.RawArray(padded, mne.create_info(channels, rate, "eeg"), verbose="error")
    onsets = windows["onset"].to_numpy() + margin / rate
    return ready.set_annotations(mne.Annotations(onsets, 0.0, windows["label"].tolist()))
