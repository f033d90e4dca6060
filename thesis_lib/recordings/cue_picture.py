"""A picture of a recording's events over its signal, with the windows that would be cut."""

import mne
import numpy as np
from matplotlib.figure import Figure
from scipy.signal import detrend

from thesis_lib.colours import PALETTE
from thesis_lib.recordings.markers import events_of
from thesis_lib.recordings.sessions import Session

_CLOSE_UP = 30.0  # seconds
_MOST_POINTS, _MOST_LABELS = 6000, 12


def plot_cues(raw: mne.io.BaseRaw, name: str, session: Session | None) -> Figure:
    """Above, every event of the file by its label. Below, the signal around the first trials."""
    events = events_of(raw)
    labels = sorted(events["label"].value_counts().index[:_MOST_LABELS])
    figure = Figure(figsize=(10, 5 + 0.2 * len(labels)), layout="constrained")
    whole, close = figure.subplots(2, height_ratios=[1 + 0.2 * len(labels), 4])
    windows = None
    if session is not None and name in (files := list(session.files["file"])):
        windows = session.windows[session.windows["file"] == files.index(name)]
    first = events["onset"] if windows is None else windows["onset"]
    start = max(0.0, first.min() - 3) if len(first) else 0.0
    stop = min(start + _CLOSE_UP, raw.duration)

    signals = 1e6 * detrend(raw.get_data(tmin=start, tmax=stop))
    step = max(1, signals.shape[1] // _MOST_POINTS)
    apart = float(f"{6 * np.median(signals.std(axis=1)):.1g}") or 1.0
    times = start + np.arange(signals.shape[1]) / raw.info["sfreq"]
    for place, signal in enumerate(signals):
        close.plot(times[::step], signal[::step] - place * apart, color="#333333", linewidth=0.5)
    close.set_yticks(-apart * np.arange(len(signals)), raw.ch_names, parse_math=False)
    for place, label in enumerate(labels):
        onsets, colour = events["onset"][events["label"] == label], PALETTE[place % len(PALETTE)]
        whole.vlines(onsets, place - 0.4, place + 0.4, color=colour)
        for onset in onsets[onsets.between(start, stop)][:60]:
            close.axvline(onset, color=colour, linewidth=1.5)
            where = {"transform": close.get_xaxis_transform(), "parse_math": False, "size": 8}
            close.text(onset, 1.01, label[:14], rotation=45, **where)
    for onset in [] if windows is None or session is None else windows["onset"]:
        close.axvspan(*(onset + np.array(session.window)), color="#E4E4E4", lw=0, zorder=0)  # type: ignore[union-attr]
    close.set_ylim(-apart * len(signals), apart)
    shaded = "" if windows is None else "; the trials' windows are shaded"
    close.set(xlim=(start, stop), xlabel=f"time (s){shaded}", ylabel=f"{apart:g} µV apart")
    whole.set_yticks(range(len(labels)), [label[:24] for label in labels], parse_math=False)
    whole.set(xlim=(0, raw.duration), ylim=(max(len(labels), 1) - 0.5, -0.5), xlabel="time (s)")
    whole.set_title(f"The events of {name}", loc="left", weight="bold", parse_math=False)
    return figure
