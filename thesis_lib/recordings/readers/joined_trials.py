"""Data that is already cut into trials, laid end to end as one recording."""

from collections.abc import Sequence

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.markers import PAUSE
from thesis_lib.recordings.records import AXES, Reading, check_size, raw_of


def join_trials(
    pieces: Sequence[np.ndarray],
    labels: Sequence[str],
    names: Sequence[str] | None,
    sfreq: float,
    tmin: float = 0.0,
) -> Reading:
    """Pieces of shape (n_channels, n_times) in volts, each starting ``tmin`` after its cue."""
    lengths = np.array([piece.shape[-1] for piece in pieces])
    check_size(len(pieces[0]), int(lengths.sum()))
    raw = raw_of(np.hstack(list(pieces)), names, sfreq)
    starts = np.cumsum(lengths) - lengths
    before = round(-tmin * sfreq)
    notes = [f"It holds {len(pieces)} trials, which were laid end to end in the file's order."]
    if not 0 <= before < lengths.min():
        notes.append(f"Each begins at {tmin:g} s and lacks its cue, so windows count from there.")
        before = 0
    kept = np.array([label != "" for label in labels])
    cues = mne.Annotations(
        (starts[kept] + before) / sfreq,
        (lengths[kept] - before) / sfreq,
        [label for label in labels if label],
    )
    raw.set_annotations(cues + mne.Annotations(starts[1:] / sfreq, 0.0, PAUSE))
    return Reading(raw, notes, cue_at=before / sfreq)


def in_usual_order(
    signal: np.ndarray, axes: Sequence[str], names: Sequence[str] | None
) -> np.ndarray:
    """From the user's ``axes`` to (trials, channels, samples), or with no trials to the last two.

    Rows that hold several channels each are cut up by the number of ``names``.
    """
    if signal.ndim == 2 and len(axes) == 3 and axes[0] == "trials":
        if not names or signal.shape[1] % len(names):
            raise DataError(
                f"Each row has {signal.shape[1]} values. Give --names for its channels, so that "
                "their number divides that."
            )
        sizes = [len(names) if axis == "channels" else -1 for axis in axes[1:]]
        signal = signal.reshape(len(signal), *sizes)
    if signal.ndim != len(axes):
        raise DataError(f"--axes names {len(axes)} axes, and the array's shape is {signal.shape}.")
    if "channels" not in axes:
        signal, axes = signal[..., None], [*axes, "channels"]
    return signal.transpose([axes.index(axis) for axis in AXES if axis in axes])


def join_epochs(epochs: mne.BaseEpochs) -> Reading:
    """MNE's epochs in the order of their recording, with their channel types and bad channels."""
    check_size(len(epochs.ch_names), len(epochs.events) * len(epochs.times))
    data = epochs.get_data(picks="all", copy=False)
    samples = epochs.events[:, 0]
    # Epochs that were selected by class, and joined again, still know when they were recorded.
    is_one_clock = len(np.unique(samples)) == len(samples)
    order = np.argsort(samples) if is_one_clock else np.arange(len(samples))
    names = {code: name for name, code in epochs.event_id.items()}
    labels = [names[code] for code in epochs.events[order, 2]]
    found = join_trials(
        [data[index] for index in order], labels, epochs.ch_names, epochs.info["sfreq"], epochs.tmin
    )
    # The epochs' labels are the events; a trigger channel would only repeat them.
    kinds = ["eeg" if kind == "eeg" else "misc" for kind in epochs.get_channel_types()]
    raw = found.raw.set_channel_types(
        dict(zip(found.raw.ch_names, kinds, strict=True)), on_unit_change="ignore"
    )
    raw.info["bads"] = [name for name in epochs.info["bads"] if name in raw.ch_names]
    return found
