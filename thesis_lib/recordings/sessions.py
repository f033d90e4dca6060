"""A user's files as one session: checked against each other, described, and cut into trials."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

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
from thesis_lib.recordings.channel_health import channel_health
from thesis_lib.recordings.design_checks import design_warnings
from thesis_lib.recordings.device_names import are_numbered
from thesis_lib.recordings.file_names import Paths
from thesis_lib.recordings.file_names import list_recordings as list_recordings
from thesis_lib.recordings.labels import Events
from thesis_lib.recordings.markers import PAUSE
from thesis_lib.recordings.one_person import check_signals
from thesis_lib.recordings.persons_files import Recordings, read_files
from thesis_lib.recordings.records import pointing_to_inspect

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
    events: Events | None = None,
    window: Sequence[float] | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    label_column: str | None = None,
    events_file: Paths | None = None,
    stream: str | None = None,
    one_person: bool | None = None,
    **more: Any,
) -> Session:
    """Read files or folders. The options are those of ``thesis-lib evaluate``.

    ``more`` are the further options of :func:`read_recording`, such as ``names``.
    """
    check_window(window)
    files = list_recordings(paths)
    with pointing_to_inspect():
        found = read_files(
            files,
            events=events,
            window=window,
            channels=channels,
            sfreq=sfreq,
            label_column=label_column,
            events_file=events_file,
            stream=stream,
            one_person=one_person,
            **more,
        )
        return session_of(found)


def check_window(window: Sequence[float] | None) -> None:
    """Refuse a window that is too short, or is none."""
    if window is not None and not (
        len(window) == 2 and cueing.SHORTEST_SECONDS <= round(window[1] - window[0], 9) < np.inf
    ):
        raise DataError(
            f"--window takes START and END in seconds, {cueing.SHORTEST_SECONDS} or more apart; "
            f"got {list(window)}."
        )


def session_of(found: Recordings, usual: tuple[float, float] | None = None) -> Session:
    """Check the recordings, and place the windows that were asked for, or the ``usual`` ones."""
    raws, names, notes, events = found.raws, found.names, list(found.notes), found.classes
    check_window(window := found.window)
    _check_alike(raws, names)

    cues = cueing.find_cues(raws)
    classes = cueing.choose_classes(cues, events)
    cues, rejected = cueing.without_rejected(cues, classes)
    for number in sorted(set(range(len(raws))) - set(cues["file"])):
        raise DataError(f"{names[number]} has no trial of the classes {classes}. Leave it out.")
    lengths = [raw.duration for raw in raws]
    start, stop = (usual or cueing.usual_window(cues, lengths)) if window is None else window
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
            "length (s)": lengths,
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
    if not found.may_be_several or len(raws) == 1:
        return session
    return replace(session, doubts=check_signals(session.cut(), found.paths))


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
    harm = "the same signal, in whole or in part, which would then be in training and in test."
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


def working_rate(sfreq: float) -> float:
    """The rate of a session's trials: a whole fraction of the recording's, below 320 Hz."""
    return sfreq / max(1, int(sfreq // _ENOUGH_RATE))


def _prepared(
    raw: mne.io.BaseRaw, channels: list[str], windows: pd.DataFrame, window: tuple[float, float]
) -> mne.io.BaseRaw:
    """The usable channels at a rate below 320 Hz, with an annotation for each window."""
    factor = round(raw.info["sfreq"] / working_rate(raw.info["sfreq"]))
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
