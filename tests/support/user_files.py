"""One recording, written as devices and spreadsheets would write it."""

import mne
import numpy as np
import pandas as pd
from scipy.io import savemat

from thesis_lib.data.simulator import simulate_run

CHANNELS = ["FC3", "FC4", "C3", "Cz", "C4", "T7"]
RATE = 160


def recording(n_trials=3, effect=0.8, run=1, channels=CHANNELS, **options):
    """A simulated run of whole seconds, in steps of 0.01 µV so that text holds it exactly."""
    raw = simulate_run(1, run, n_trials=n_trials, effect=effect, channels=channels, **options)
    raw.crop(tmax=int(raw.duration) - 1, include_tmax=False)
    return raw.apply_function(lambda signal: np.round(signal * 1e6, 2) / 1e6)


def as_table(raw, onsets_only=False):
    """Seconds, microvolts, and a label on each row of a trial or on its first."""
    table = pd.DataFrame(np.round(raw.get_data().T * 1e6, 2), columns=raw.ch_names)
    labels = np.full(len(table), "", dtype=object)
    for cue in raw.annotations:
        start = round(cue["onset"] * RATE)
        labels[start : start + (1 if onsets_only else round(cue["duration"] * RATE))] = cue[
            "description"
        ]
    table.insert(0, "time", raw.times)
    return table.assign(label=labels)


def write_edf(raw, path):
    mne.export.export_raw(path, raw, verbose="error")
    return path


def write_brainvision(raw, path):
    common = f"[Common Infos]\nCodepage=UTF-8\nDataFile={path.stem}.eeg\n"
    channels = "".join(f"Ch{n}={name},,1,µV\n" for n, name in enumerate(raw.ch_names, 1))
    markers = "".join(
        f"Mk{n}=Stimulus,{cue['description']},{round(cue['onset'] * RATE) + 1},1,0\n"
        for n, cue in enumerate(raw.annotations, 1)
    )
    path.write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}MarkerFile={path.stem}.vmrk\n"
        f"DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels={len(raw.ch_names)}\n"
        f"SamplingInterval={1e6 / RATE}\n[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n"
        f"[Channel Infos]\n{channels}",
        encoding="utf-8",
    )
    path.with_suffix(".vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}[Marker Infos]\n{markers}"
    )
    (raw.get_data().T * 1e6).astype("<f4").tofile(path.with_suffix(".eeg"))
    return path


def write_eeglab(raw, path):
    cues = raw.annotations
    events = [cues.description.tolist(), cues.onset * RATE + 1, cues.duration * RATE]
    content = {
        "data": raw.get_data() * 1e6,
        "nbchan": len(raw.ch_names),
        "pnts": raw.n_times,
        "trials": 1,
        "srate": float(RATE),
        "xmin": 0.0,
        "chanlocs": np.rec.fromarrays([raw.ch_names], names=["labels"]),
        "event": np.rec.fromarrays(events, names=["type", "latency", "duration"]),
    }
    savemat(path, {"EEG": content}, appendmat=False)
    return path


def write_fif(raw, path):
    raw.save(path, verbose="error")
    return path
