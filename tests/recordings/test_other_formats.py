"""Laboratory formats, XDF, and data that is already cut into trials."""

import pickle
import sys

import device_files
import h5py
import mne
import numpy as np
import pytest
from device_files import (
    CUE_ROWS,
    CUES,
    EEG,
    MARKER,
    NAMES,
    SFREQ,
    SIGNAL,
    assert_reads,
    cues_of,
    write_xdf,
)
from scipy.io import savemat

from thesis_lib import read_recording, read_trials
from thesis_lib.errors import DataError
from thesis_lib.recordings import records

pytestmark = pytest.mark.filterwarnings("ignore:There is too little data")

STAMPS = 5000 + np.arange(len(MARKER)) / SFREQ
HANDS = ["left", "right", "left", "right"]
NAMED_CUES = [(onset, hand) for (onset, _), hand in zip(CUES, HANDS, strict=True)]
EGI_CUES = [(onset, hand.replace("i", "")) for onset, hand in NAMED_CUES]  # four letters
# From half a second before each cue to a second after it.
TRIALS = np.array([EEG[:, row - 125 : row + 250] for row in CUE_ROWS])
JOINED_CUES = [(0.5 + 1.5 * n, hand) for n, hand in enumerate(HANDS)]


@pytest.mark.parametrize(
    ("name", "writer", "answer"),
    [
        ("a.dat", "bci2000", {}),
        ("a.cnt", "neuroscan", {}),
        ("a.lay", "persyst", {}),
        ("A.EEG", "nihon", {"cues": []}),
        ("a.raw", "egi", {"names": ["E1", "E2", "E3"], "cues": EGI_CUES}),
    ],
)
def test_laboratory_formats(name, writer, answer, tmp_path):
    path = getattr(device_files, f"write_{writer}")(tmp_path / name)
    assert_reads(read_recording(path), **answer)
    path.write_bytes(path.read_bytes()[:101])
    with pytest.raises(DataError, match=name):
        read_recording(path)


def test_content_counts_above_the_ending(tmp_path):
    edf = device_files.write_edf(tmp_path / "a.rec", dict(zip(NAMES, EEG, strict=True)))
    assert_reads(read_recording(edf))
    assert_reads(read_recording(device_files.write_bdf(tmp_path / "b.edf", MARKER)))
    device_files.write_persyst(tmp_path / "c.lay")
    with pytest.raises(DataError, match=r"Name the \.lay file"):
        read_recording(tmp_path / "c.dat")


def test_another_state_of_bci2000(tmp_path):
    path = device_files.write_bci2000(tmp_path / "a.dat")
    assert cues_of(read_recording(path, label_column="Feedback"))[0] == (1.1, "1")
    with pytest.raises(DataError, match="'Running', 'TargetCode', 'Feedback'"):
        read_recording(path, label_column="x")


def test_a_format_whose_package_is_absent_names_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "antio", None)
    (tmp_path / "a.cnt").write_bytes(b"RIFF" + bytes(100))
    with pytest.raises(DataError, match=r"ANT Neuro.*pip install antio"):
        read_recording(tmp_path / "a.cnt")


def eeg_stream(name="Amp", kept=slice(None)):
    channels = [("C3", "microvolts", "EEG"), ("Cz", "mV", "EEG"), ("C4", "", "EEG")]
    rows = np.vstack([EEG * [[1], [1e-3], [1]], SIGNAL[3]]).T
    return name, "EEG", SFREQ, [*channels, ("Ch4", "g", "ACC")], STAMPS[kept], rows[kept]


CUE_STREAM = ("Cues", "Markers", 0, [], STAMPS[CUE_ROWS], [[hand] for hand in HANDS])


def test_xdf_with_several_streams(tmp_path):
    keys = ("Keys", "Markers", 0, [], [5002.0, 4000.0], [[7], [8]])
    path = write_xdf(tmp_path / "a.xdf", keys, eeg_stream(), CUE_STREAM)
    assert_reads(read_recording(path), cues=sorted([*NAMED_CUES, (2, "7")]))
    assert_reads(read_recording(path, label_column="Cues"), cues=NAMED_CUES)
    write_xdf(path, eeg_stream("Other", slice(500)), eeg_stream(), CUE_STREAM)
    with pytest.raises(DataError, match=r"'Other', 'Amp'.*--stream"):
        read_recording(path)
    assert_reads(read_recording(path, stream="Amp"), cues=NAMED_CUES)
    path.write_bytes(path.read_bytes()[:-9000])
    with pytest.raises(DataError, match="cut short"):
        read_recording(path, stream="Other")


def test_xdf_cues_stay_on_their_samples_across_a_gap(tmp_path):
    kept = np.r_[:800, 1050:2500]
    raw = read_recording(write_xdf(tmp_path / "a.xdf", eeg_stream(kept=kept), CUE_STREAM))
    assert [onset for onset, _ in cues_of(raw)] == [1, 3, 4, 6]
    assert raw.annotations.onset[raw.annotations.description == "BAD boundary"].tolist() == [3.2]


def epochs(order=slice(None)):
    events = np.c_[CUE_ROWS, [0] * 4, MARKER[CUE_ROWS]]
    info = mne.create_info(NAMES, SFREQ, "eeg")
    ids = {"left": 1, "right": 2}
    return mne.EpochsArray(TRIALS[order] * 1e-6, info, events[order], -0.5, ids, verbose="error")


def write_epoched_set(path):
    latencies = 126.0 + 375 * np.arange(4)
    content = {"data": TRIALS.transpose(1, 2, 0), "nbchan": 3, "pnts": 375, "trials": 4}
    content |= {"srate": float(SFREQ), "xmin": -0.5, "xmax": 0.996}
    content["chanlocs"] = np.rec.fromarrays([NAMES], names=["labels"])
    events = [*HANDS, "key"], [*latencies, 1400]
    content["event"] = np.rec.fromarrays(events, names=["type", "latency"])
    own = [[1, 2, 3, [4, 5]], [*HANDS[:3], cells(["right", "key"])], [0, 0, 0, [0, 596]]]
    fields = ["event", "eventtype", "eventlatency"]
    content["epoch"] = np.rec.fromarrays([cells(one) for one in own], names=fields)
    savemat(path, {"EEG": content}, appendmat=False)


def cells(items):
    array = np.empty(len(items), object)
    array[:] = list(items)
    return array


PLAIN = {"sfreq": SFREQ, "ch_names": NAMES, "tmin": -0.5}
CUT = {
    "a-epo.fif": lambda path: epochs().save(path),
    "by class-epo.fif.gz": lambda path: epochs([0, 2, 1, 3]).save(path, verbose="error"),
    "a.set": write_epoched_set,
    "a.csv": lambda path: epochs().to_data_frame().to_csv(path),
    "ms.csv": lambda path: epochs().to_data_frame(time_format="ms").to_csv(path, index=False),
    "a time missing.csv": lambda path: path.write_text(
        epochs().to_data_frame().to_csv(index=False).replace("-0.5,", "inf,", 1)
    ),
    "a.npz": lambda path: np.savez(path, X=TRIALS, y=HANDS, **PLAIN),
    "volts.npz": lambda path: np.savez(path, data=TRIALS.swapaxes(1, 2) / 1e6, y=HANDS, **PLAIN),
    "graz.mat": lambda path: savemat(
        path, {"x_train": TRIALS.T, "y_train": [1, 2, 1, 2], "classes": cells(HANDS[:2]), **PLAIN}
    ),
}


@pytest.mark.parametrize("name", CUT)
def test_trials_are_laid_end_to_end_with_the_cue_at_time_zero(name, tmp_path):
    CUT[name](path := tmp_path / name)
    raw = read_recording(path)
    assert_reads(raw, cues=JOINED_CUES, signal=np.hstack(TRIALS))
    joins = raw.annotations.onset[raw.annotations.description == "BAD boundary"]
    np.testing.assert_allclose(joins, [1.5, 3, 4.5])
    found = read_trials(path)
    centred = [X - X.mean(axis=-1, keepdims=True) for X in (found.X, TRIALS[..., 125:])]
    np.testing.assert_allclose(*centred, atol=1e-3)


def test_fieldtrip(tmp_path):
    times = np.arange(-125, 250) / SFREQ
    data = {"trial": cells(TRIALS), "time": cells([times] * 4), "label": cells(NAMES)}
    savemat(tmp_path / "a.mat", {"ft": data | {"fsample": SFREQ, "trialinfo": [[1], [2]] * 2}})
    cues = [(at, label) for (at, _), (_, label) in zip(JOINED_CUES, CUES, strict=True)]
    assert_reads(read_recording(tmp_path / "a.mat"), cues=cues, signal=np.hstack(TRIALS))


@pytest.mark.parametrize("codes", [[-1, 1, -1, np.nan], [1, 2, 1, np.nan]])
def test_the_berlin_layout(codes, tmp_path):
    marks = {"pos": np.add(CUE_ROWS, 1), "y": codes, "className": cells(HANDS[:2])}
    content = {"cnt": np.round(10 * EEG.T).astype(np.int16), "mrk": marks}
    savemat(tmp_path / "a.mat", content | {"nfo": {"fs": SFREQ, "clab": cells(NAMES)}})
    assert_reads(read_recording(tmp_path / "a.mat"), cues=NAMED_CUES[:3])


def test_the_graz_layouts(tmp_path):
    signal = EEG.T.copy()
    signal[100:110] = np.nan
    header = {"SampleRate": SFREQ, "TRIG": np.add(CUE_ROWS, 1), "Classlabel": [1, 2, 1, 2]}
    savemat(tmp_path / "a.mat", {"s": signal, "HDR": header | {"ArtifactSelection": [0, 0, 0, 1]}})
    raw = read_recording(tmp_path / "a.mat")
    assert cues_of(raw) == CUES[:3] and raw.annotations[0]["description"] == "BAD gap"

    run = {"X": SIGNAL[:6].T, "trial": [251, 1251], "y": [1, 2], "fs": SFREQ}
    run |= {"classes": cells(HANDS[:2]), "artifacts": [0, 0]}
    savemat(tmp_path / "b.mat", {"data": cells([run | {"trial": [], "y": []}, run, run])})
    cues = list(zip([4, 8, 14, 18], HANDS, strict=True))
    assert_reads(read_recording(tmp_path / "b.mat"), cues=cues, signal=np.hstack([EEG, EEG]))


def test_matlab_7_3_and_a_rate_that_is_not_stated(tmp_path):
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["X"], file["Y"] = EEG, 1.0 * MARKER[None]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with pytest.raises(DataError, match="--sfreq"):
        read_recording(path)
    assert_reads(read_recording(path, SFREQ), ["1", "2", "3"])


def test_nothing_is_unpickled(tmp_path, monkeypatch):
    monkeypatch.setattr(pickle, "load", lambda *_, **__: pytest.fail("unpickled"))
    np.savez(tmp_path / "a.npz", X=TRIALS, y=cells(HANDS), sfreq=SFREQ)
    np.savez(tmp_path / "b.npz", X=TRIALS, y=HANDS, notes=cells([{}]), **PLAIN)
    for name in ("c.pkl", "d.npz"):
        (tmp_path / name).write_bytes(pickle.dumps(TRIALS))
    for name, message in {"a.npz": "pickled", "c.pkl": "pickled", "d.npz": "NumPy"}.items():
        with pytest.raises(DataError, match=message):
            read_recording(tmp_path / name)
    assert cues_of(read_recording(tmp_path / "b.npz")) == JOINED_CUES


def test_arrays_that_do_not_fit_are_named(tmp_path):
    faults = {
        "'weights'.*no layout": {"weights": np.ones((3, 4))},
        "3 labels for trials": {"X": TRIALS[..., :2, :], "y": HANDS[:3], "fs": SFREQ},
        "names 2 channels": {"X": TRIALS, "y": HANDS, "fs": SFREQ, "ch_names": NAMES[:2]},
    }
    for message, arrays in faults.items():
        np.savez(tmp_path / "a.npz", **arrays)
        with pytest.raises(DataError, match=message):
            read_recording(tmp_path / "a.npz")


def test_the_limits_count_what_a_file_unpacks_to(tmp_path, monkeypatch):
    arrays = {"X": np.zeros((4, 3, 50_000)), "y": [1, 2, 1, 2], "fs": SFREQ}
    np.savez_compressed(tmp_path / "a.npz", **arrays)
    savemat(tmp_path / "a.mat", arrays, do_compression=True)
    epochs().to_data_frame().to_excel(tmp_path / "a.xlsx")
    for name in ("MAX_FILE_BYTES", "MAX_TABLE_BYTES"):
        monkeypatch.setattr(records, name, 200_000)
    for path in list(tmp_path.iterdir()):
        with pytest.raises(DataError, match="unpacks to"):
            read_recording(path)
    monkeypatch.setattr(records, "MAX_VALUES", 1000)
    epochs().save(tmp_path / "a-epo.fif")
    others = [write_xdf(tmp_path / "a.xdf", eeg_stream()), tmp_path / "a-epo.fif"]
    for path in [*others, device_files.write_bci2000(tmp_path / "a.dat")]:
        with pytest.raises(DataError, match="the limits are"):
            read_recording(path)


@pytest.mark.parametrize("apart", [0, 5e-5])
def test_xdf_whose_samples_are_stamped_by_the_packet(apart, tmp_path):
    *about, _, rows = eeg_stream()
    stamps = np.repeat(STAMPS[9::10], 10) + apart * np.tile(np.arange(10), len(rows) // 10)
    raw = read_recording(write_xdf(tmp_path / "a.xdf", (*about, stamps, rows), CUE_STREAM))
    np.testing.assert_allclose(raw.annotations.onset, [1, 3, 5, 7], atol=0.04)


def test_an_unnamed_arrays_clock_and_marker_are_no_eeg(tmp_path):
    np.savez(tmp_path / "a.npz", data=np.vstack([STAMPS, EEG, MARKER]), fs=SFREQ)
    assert_reads(read_recording(tmp_path / "a.npz"), ["2", "3", "4"])
    np.savez(tmp_path / "a.npz", data=np.vstack([EEG, SIGNAL[3:6] / 500]), fs=SFREQ)
    with pytest.raises(DataError, match="--channels 1,2,3"):
        read_recording(tmp_path / "a.npz")
