"""A user's files as one session: checked against each other, described, and cut into trials."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from thesis_lib.data.epoching import cut_trials
from thesis_lib.data.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.recordings import cues as cueing
from thesis_lib.recordings.device_names import are_numbered, electrode_name
from thesis_lib.recordings.markers import PAUSE
from thesis_lib.recordings.reading import read_recording

LOWEST_RATE = 100.0  # hertz; the methods look at rhythms up to about 45 Hz
MAX_FILES = 200

_ENOUGH_RATE = 160.0
_CLIPPED_SHARE = 0.001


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
    """

    files: pd.DataFrame
    channels: pd.DataFrame
    notes: list[str]
    classes: list[str]
    window: tuple[float, float]
    windows: pd.DataFrame
    raws: list[mne.io.BaseRaw]

    def cut(self, band: Sequence[float] | None = None) -> Trials:
        """A row for each window. ``blocks`` numbers its trial, and ``runs`` its file."""
        trials = Trials.concatenate(
            [
                cut_trials(raw, window=self.window, band=band, run=number)
                for number, raw in enumerate(self.raws)
            ]
        )
        return replace(trials, blocks=self.windows["trial"].to_numpy())


def read_session(
    paths: Sequence[str | PathLike[str]],
    *,
    events: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    label_column: str | None = None,
    events_file: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    stream: str | None = None,
) -> Session:
    """Read the files. The options are those of ``thesis-lib evaluate``."""
    if isinstance(paths, str | PathLike):
        paths = [paths]
    if not 1 <= len(paths) <= MAX_FILES:
        raise DataError(f"Give 1 to {MAX_FILES} files; got {len(paths)}.")
    if window is not None and not (
        len(window) == 2 and cueing.SHORTEST_SECONDS <= round(window[1] - window[0], 9) < np.inf
    ):
        raise DataError(
            f"--window takes START and END in seconds, {cueing.SHORTEST_SECONDS} or more apart; "
            f"got {list(window)}."
        )
    names = _short_names(paths)
    raws = [read_recording(path, sfreq, label_column) for path in paths]
    notes = _reading_notes(raws, names)
    for raw, name in zip(raws, names, strict=True):
        _keep_channels(raw, name, channels, notes)
    _check_alike(raws, names)

    cues = cueing.find_cues(raws)
    classes = cueing.choose_classes(cues, events)
    cues = cues[cues["label"].isin(classes)]
    for number in sorted(set(range(len(raws))) - set(cues["file"])):
        raise DataError(f"{names[number]} has no trial of the classes {classes}. Leave it out.")
    start, stop = cueing.usual_window(cues) if window is None else window
    windows, dropped = cueing.place_windows(cues, raws, (start, stop), fill=window is None)

    health = _channel_health(raws)
    usable = health.loc[health["used"] == "yes", "channel"].tolist()
    if not usable:
        raise DataError("Every EEG channel is flat or marked bad. Check the export's settings.")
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
    notes = list(dict.fromkeys(notes + dropped))
    return Session(files, health, notes, classes, (start, stop), windows, ready)


def _short_names(paths: Sequence[str | PathLike[str]]) -> list[str]:
    """File names without their folders, which a report's readers need not see."""
    names = [Path(path).name.encode(errors="replace").decode() for path in paths]
    return [
        name if names.count(name) == 1 else f"{name} (file {number})"
        for number, name in enumerate(names, start=1)
    ]


def _reading_notes(raws: list[mne.io.BaseRaw], names: list[str]) -> list[str]:
    said = [raw.info["description"].splitlines() for raw in raws]
    return [
        note if all(note in other for other in said) else f"{name}: {note}"
        for name, notes in zip(names, said, strict=True)
        for note in notes
    ]


def _keep_channels(
    raw: mne.io.BaseRaw, name: str, wanted: Sequence[str] | None, notes: list[str]
) -> None:
    if wanted is None:
        raw.pick("eeg")
        return
    known = {electrode_name(one).casefold(): one for one in raw.ch_names}
    known |= {one: one for one in raw.ch_names}
    kept = [known.get(one) or known.get(electrode_name(one).casefold()) for one in wanted]
    if None in kept or not kept:
        absent = [one for one, found in zip(wanted, kept, strict=True) if found is None]
        raise DataError(f"{name} lacks the channels {absent}. Give --channels from {raw.ch_names}.")
    raw.pick(list(dict.fromkeys(kept)))
    if not np.isfinite(raw.get_data()).all():
        raise DataError(f"{name} has gaps of NaN in one of {raw.ch_names}. Leave that one out.")
    notes.append("Exactly the channels that were asked for are taken for EEG.")


def _check_alike(raws: list[mne.io.BaseRaw], names: list[str]) -> None:
    first, seen = raws[0], dict[bytes, str]()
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
        digest = hashlib.sha256(raw.get_data(stop=min(raw.n_times, 20_000)).tobytes()).digest()
        if (twin := seen.setdefault(digest, name)) != name:
            raise DataError(
                f"{name} and {twin} hold the same signal, which would then be in training and in "
                "test. Leave one out."
            )


def _channel_health(raws: list[mne.io.BaseRaw]) -> pd.DataFrame:
    """Each channel's size and faults, by the file in which it is worst."""
    rows = []
    for index, name in enumerate(raws[0].ch_names):
        signals = [raw.get_data([index])[0] * 1e6 for raw in raws]
        still = [signal[1:] == signal[:-1] for signal in signals]
        clipped = max(
            np.mean(same & np.isin(signal[1:], [signal.min(), signal.max()]))
            for signal, same in zip(signals, still, strict=True)
        )
        fault = f"clipped in {100 * clipped:.1f}% of samples" if clipped > _CLIPPED_SHARE else ""
        is_usable = clipped < 0.5
        if max(map(np.mean, still)) > 0.95:
            fault, is_usable = "flat", False
        elif any(name in raw.info["bads"] for raw in raws):
            fault, is_usable = "marked bad in the file", False
        offset, spread = (np.median([of(one) for one in signals]) for of in (np.mean, np.std))
        rows.append((name, offset, spread, fault, "yes" if is_usable else "no"))
    columns = ["channel", "offset (µV)", "standard deviation (µV)", "fault", "used"]
    return pd.DataFrame(rows, columns=columns)


def _prepared(
    raw: mne.io.BaseRaw, channels: list[str], windows: pd.DataFrame, window: tuple[float, float]
) -> mne.io.BaseRaw:
    """The usable channels at a rate below 320 Hz, with an annotation for each window."""
    factor = max(1, int(raw.info["sfreq"] // _ENOUGH_RATE))
    pauses = raw.annotations.onset[raw.annotations.description == PAUSE] - raw.first_time
    rows = []
    for name in channels:
        signal = raw.get_data([raw.ch_names.index(name)])[0]
        # The offset drifts during a pause, and a filter would ring at the step.
        for sample in raw.time_as_index(pauses, use_rounding=True).clip(1, len(signal) - 1):
            signal[sample:] -= signal[sample] - signal[sample - 1]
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
