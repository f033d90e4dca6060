import mne
import numpy as np
import pytest


@pytest.fixture
def write_recording(tmp_path):
    """Writes noise at 128 Hz. The class that sorts last has a 10 Hz rhythm in one channel."""

    def write(
        name="day_raw.fif",
        labels=("Left-Hand", "REST"),
        channels=("one", "two", "three"),
        planted="two",
        order=None,
        seconds=2,
        drift=0.0,
        flat=None,
        seed=0,
    ):
        rng = np.random.default_rng(seed)
        if order is None:
            order = rng.permuted(np.tile([0, 1, 0, 1], (10, 1)), axis=1).ravel()
        y, onsets = np.array(labels)[order], 1 + (seconds + 0.5) * np.arange(len(order))
        times = np.arange(round(128 * (onsets[-1] + seconds + 1))) / 128
        signal = rng.normal(size=(len(channels), len(times)))
        signal *= np.exp(drift * times / times[-1])
        for onset in onsets[y == max(labels)] if planted else []:
            during = (times >= onset) & (times < onset + seconds)
            signal[channels.index(planted), during] += 3 * np.sin(2 * np.pi * 10 * times[during])
        if flat:
            signal[channels.index(flat)] = 0
        info = mne.create_info(list(channels), 128, "eeg")
        raw = mne.io.RawArray(1e-5 * signal, info, verbose="error")
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        raw.set_annotations(mne.Annotations(onsets, seconds, y))
        raw.save(path, overwrite=True, verbose="error")
        return path

    return write
