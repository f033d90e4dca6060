"""Events in another file or in a file's name, the order of files, and ``read_trials``."""

import datetime

import numpy as np
import pandas as pd
import pytest
import user_files
from device_files import CUES, EEG, MARKER, NAMES, SFREQ, SIGNAL, assert_reads, cues_of, write_edf
from lessons import run_as_given

from thesis_lib import read_recording, read_trials
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.errors import DataError
from thesis_lib.recordings import read_session

ELECTRODES = dict(zip(NAMES, EEG, strict=True))
TIMES = np.arange(len(MARKER)) / SFREQ


def listed(header, line):
    return header + "".join(line(onset, label) + "\n" for onset, label in CUES)


EVENTS = {
    "BIDS": listed("onset\tduration\tsample\ttrial_type\n", lambda t, y: f"{t}\tn/a\t0\t{y}"),
    "milliseconds": listed("Onset (ms),Label\n", lambda t, y: f"{1000 * t},{y}"),
    "samples": listed("marker,sample\n", lambda t, y: f"{y}.0,{SFREQ * t:.0f}"),
    "Unix time": listed("timestamp,event\n", lambda t, y: f"{1.6e9 + t},{y}"),
    "Unix milliseconds": listed("time,event\n", lambda t, y: f"{1.6e12 + 1000 * t},{y}"),
    "a title and decimal commas": listed("Day 1;\n\nZeit;Hand\n", lambda t, y: f"{t:.0f},0;{y}"),
    "EEGLAB's": listed("index,latency,type\n", lambda t, y: f"{t:.0f},{SFREQ * t + 1},{y}"),
    "no header": listed("", lambda t, y: f"{t},{y}"),
    "MNE's": listed("", lambda t, y: f"{SFREQ * t:6.0f} {0:6d} {y}"),
    "OpenViBE's": listed("Time (s);Identifier;Duration\n", lambda t, y: f"{t};{y};0"),
}


@pytest.fixture
def signal(tmp_path):
    pd.DataFrame({"time": 1.6e9 + TIMES, **ELECTRODES}).to_csv(tmp_path / "a.csv", index=False)
    return tmp_path / "a.csv"


@pytest.mark.parametrize("form", EVENTS)
def test_every_table_of_events_gives_the_same_cues(form, signal):
    (other := signal.with_name("log.txt")).write_text(EVENTS[form])
    assert_reads(read_recording(signal, events_file=other))
    other.rename(signal.with_name("a_events.csv"))
    assert_reads(read_recording(signal))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("onset,label\n1000,a\n3000,b\n", r"run from 1000 to 3000.*onset \(ms\)"),
        ("onset,label\n1,a\nsoon,b\n", "Line 3 has 'soon'"),
        ("onset,label\n1,5,a\n", "Line 2 has more"),
        ("onset,hand,mood\n1,a,b\n", "--label-column, from 'hand', 'mood'"),
        ("onset,label\n", "lists nothing"),
    ],
)
def test_faulty_events_are_refused(content, message, signal):
    signal.with_name("a_events.csv").write_text(content)
    with pytest.raises(DataError, match=f"a_events.csv: .*{message}"):
        read_recording(signal)


def test_events_on_the_tables_clock_keep_their_rows_after_a_pause(tmp_path):
    table = pd.DataFrame({"time": 700 + TIMES + 60 * (TIMES >= 4), **ELECTRODES})
    table.to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "a_events.csv").write_text("Time (s),label\n701,1\n703,2\n730,lost\n765,1\n767,2\n")
    assert_reads(read_recording(tmp_path / "a.csv"))


def test_bids(tmp_path):
    (folder := tmp_path / "sub-01" / "eeg").mkdir(parents=True)
    signals = ELECTRODES | {"Fp1": SIGNAL[3], "Oz": SIGNAL[4]}
    path = write_edf(folder / "sub-01_task-mi_eeg.edf", signals, cues=[(2, "S1"), (6, "S2")])
    (folder / "sub-01_task-mi_events.tsv").write_text(EVENTS["BIDS"])
    kinds = ["C3\tEEG\tgood", "Cz\tEEG\tn/a", "C4\tEEG\tgood", "Fp1\tVEOG\tgood", "Oz\tEEG\tbad"]
    (folder / "sub-01_task-mi_channels.tsv").write_text("\n".join(["name\ttype\tstatus", *kinds]))
    assert cues_of(read_recording(path)) == CUES
    for given in (tmp_path, sorted(folder.iterdir())):
        session = read_session(given)
        assert (session.classes, session.cut().ch_names) == (["1", "2"], NAMES)
    assert read_session(path, events=["S1", "S2"]).windows["onset"].tolist() == [2, 6]
    write_edf(folder / "sub-02_task-mi_eeg.edf", signals)
    with pytest.raises(DataError, match="of 2 people"):
        read_session(tmp_path)


def write_trials(folder, names, starts=None):
    for number, name in enumerate(names):
        (path := folder / name).parent.mkdir(exist_ok=True)
        times = TIMES[:300] if starts is None else starts(number, TIMES[:300])
        table = dict(zip(NAMES, SIGNAL[3 * number :, :300], strict=False)) | {"time": times}
        pd.DataFrame(table).to_csv(path, index=False)
    return [folder / name for name in names]


@pytest.mark.parametrize(
    ("pattern", "classes", "events"),
    [
        ("{}_{}.csv", ["left", "right"], None),
        ("anna_{}Trial{}.csv", ["song", "sums"], None),
        ("{}/trial {}.csv", ["0", "1"], None),
        ("s7_{}_t{}.csv", ["c1", "c2"], ["c1", "c2"]),
    ],
)
def test_a_file_for_each_trial(pattern, classes, events, tmp_path):
    labels = [classes[n] for n in (0, 1, 1, 0)]
    paths = write_trials(tmp_path, [pattern.format(y, n) for n, y in enumerate(labels)])
    assert read_session(paths, events=events).windows["label"].tolist() == labels
    assert sorted(read_session(tmp_path, events=events).windows["label"]) == sorted(labels)


def clock(layout):
    def stamps(number, times):
        seconds = 43_190 + [0, 20, 10, 30][number] + times
        if isinstance(layout, str):
            return pd.to_datetime(1.6e9 // 86_400 * 86_400 + seconds, unit="s").strftime(layout)
        return layout + seconds

    return stamps


@pytest.mark.parametrize("layout", [1.6e9, 0.0, "%F %T.%f", "%d.%m.%Y %T.%f", "%I:%M:%S.%f %p"])
def test_files_are_put_in_order_of_their_clocks(layout, tmp_path):
    names = ["left_1.csv", "left_2.csv", "right_1.csv", "right_2.csv"]
    found = read_session(write_trials(tmp_path, names, clock(layout))).files["file"].tolist()
    assert found == [names[n] for n in (0, 2, 1, 3)]
    restarting = write_trials(tmp_path, names, lambda n, times: times + 0.004 * (3 - n))
    assert read_session(restarting).files["file"].tolist() == names


def test_edf_files_are_put_in_order_of_their_start(tmp_path):
    paths = [
        write_edf(tmp_path / f"{n}.edf", {"C3": SIGNAL[n]}, start=datetime.time(hour))
        for n, hour in enumerate([11, 9, 10])
    ]
    assert read_session(paths).files["file"].tolist() == ["1.edf", "2.edf", "0.edf"]


def test_read_trials_gives_what_the_chapters_take(tmp_path):
    raw = user_files.recording(12)
    expected = cut_trials(raw, window=(0.5, 2.5), band=(8, 30), channels=["C4", "C3"])
    raw.annotations.rename({"left": "769", "right": "770"})
    path = user_files.write_fif(raw, tmp_path / "a_raw.fif")
    options = {"events": {769: "left", 770: "right"}, "window": (0.5, 2.5), "band": (8, 30)}
    trials = read_trials(path, channels=["C4", "C3"], **options)
    assert trials.y.tolist() == expected.y.tolist() and trials.tmin == 0.5
    np.testing.assert_allclose(trials.X, expected.X, atol=1e-3)
    assert (np.diff(trials.runs) >= 0).all() and set(trials.runs) == {1, 2, 3, 4, 5}
    assert read_trials(path, resample=80, **options).X.shape == (24, 6, 160)

    raw.annotations.description.sort()
    with pytest.warns(UserWarning, match="class and time cannot be told apart"):
        read_trials(user_files.write_fif(raw, tmp_path / "b_raw.fif"))


def test_a_lesson_runs_on_a_users_files(tmp_path, monkeypatch):
    runs = [user_files.recording(7, run=run) for run in (1, 2, 3)]
    files = [user_files.write_edf(raw, tmp_path / f"{n}.edf") for n, raw in enumerate(runs)]
    own = read_trials(files, band=(8, 30), channels=["C3", "Cz", "C4"])
    monkeypatch.setattr("thesis_lib.load_dataset", lambda *_, **__: own)
    lab = run_as_given("05_cc_lssvm")
    assert lab.trials is own and "42 trials" in lab.said


@pytest.mark.parametrize("ending", ["txt", "csv"])
def test_annotations_that_mne_saved_from_a_cropped_recording(ending, tmp_path):
    raw = read_recording(write_edf(tmp_path / "a.edf", ELECTRODES)).crop(tmin=0.5)
    raw.annotations.save(table := tmp_path / f"marks.{ending}")
    raw.set_annotations(None).save(tmp_path / "a_raw.fif")
    found = read_recording(tmp_path / "a_raw.fif", events_file=table)
    assert cues_of(found) == [(onset - 0.5, label) for onset, label in CUES]


def test_names_give_the_classes_where_the_only_marker_is_a_start_signal(tmp_path):
    classes = ["left_hand", "left_leg", "right_hand"]
    for path in write_trials(tmp_path, [f"{y}_{n}.csv" for y in classes for n in (1, 2)]):
        pd.read_csv(path).assign(marker=pd.Series({0: 99})).to_csv(path, index=False)
    assert read_session(tmp_path).classes == classes
