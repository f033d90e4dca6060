"""Reading users' files: every form gives the same trials, or a message that says what to do."""

import os
from pathlib import Path

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
import user_files
from user_files import CHANNELS, RATE, as_table, recording, write_edf

from thesis_lib import read_recording
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.errors import DataError
from thesis_lib.recordings import records

RAW = recording(n_trials=2)
TABLE = as_table(RAW)
CLEAN = TABLE.to_csv(index=False)
TRUTH = cut_trials(RAW)
ROWS = np.arange(len(TABLE))
# Crosses both midnight and the turn of a month.
DATES = pd.Timestamp("2024-01-31 23:59:50") + pd.to_timedelta(TABLE["time"], unit="s")
NOISE = np.random.default_rng(0).normal(size=len(TABLE))


def text(table=TABLE, **options):
    return table.to_csv(index=False, **options)


def read(tmp_path, content, **options):
    path = tmp_path / "recording.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_recording(path, **options)


def assert_same_trials(raw, labels=TRUTH.y, atol=1e-6):
    trials = cut_trials(raw, classes=list(labels))
    assert (trials.sfreq, trials.ch_names) == (RATE, CHANNELS)
    np.testing.assert_array_equal(trials.y, labels)
    np.testing.assert_allclose(trials.X, TRUTH.X, atol=atol)


def with_line(number, line):
    lines = CLEAN.splitlines()
    lines[number - 1] = line
    return "\n".join(lines) + "\n"


DEVICE_NAMES = {"FC3": "EEG FC3-Ref", "FC4": "EEG.Fc4", "C3": "c3..", "Cz": "CZ", "T7": "T3"}
TABLES = {
    "clean": lambda: CLEAN,
    "tabs and CRLF": lambda: text(sep="\t", lineterminator="\r\n"),
    "spaces": lambda: text(sep=" ", na_rep="").replace(" \n", " n/a\n"),
    "decimal commas": lambda: text(sep=";", decimal=","),
    "quoted decimal commas": lambda: text(decimal=","),
    "UTF-8 with a mark": lambda: CLEAN.encode("utf-8-sig"),
    "UTF-16": lambda: text(sep="\t").encode("utf-16"),
    "UTF-16 without a mark": lambda: CLEAN.encode("utf-16-be"),
    "Windows code page": lambda: text(TABLE.rename(columns={"C3": "C3 (µV)"})).encode("cp1252"),
    "title and comments": lambda: f"Session 1, 2024,,,,,,\n# by me\n\n{CLEAN}# end\n",
    "header as a comment": lambda: f"# {CLEAN}",
    "row of units": lambda: CLEAN.replace("\n", "\ns,uV,uV,uV,uV,uV,uV,\n", 1),
    "empty rows": lambda: CLEAN.replace("\n1.0,", "\n\n,,,,,,,\n1.0,") + ",,,,,,,\n\n",
    "no trailing separators": lambda: CLEAN.replace(",\n", "\n"),
    "milliseconds": lambda: text(TABLE.assign(time=np.round(TABLE["time"] * 1e3))),
    "Unix time in bursts": lambda: text(TABLE.assign(time=1.7e12 + ROWS // 10 * 62.5 // 1)),
    "jitter": lambda: text(TABLE.assign(time=TABLE["time"] + 0.004 * NOISE)),
    "unnamed clock": lambda: text(TABLE.rename(columns={"time": "Uhr"})),
    "dates": lambda: text(TABLE.assign(time=DATES)),
    "dates in whole seconds": lambda: text(TABLE.assign(time=DATES.dt.strftime("%d.%m.%Y %T"))),
    "12-hour clock": lambda: text(TABLE.assign(time=DATES.dt.strftime("%m/%d/%y %I:%M:%S.%f %p"))),
    "rate in a comment": lambda: "%Sample Rate = 160 Hz\n" + text(TABLE.drop(columns="time")),
    "markers at onsets": lambda: text(as_table(RAW, onsets_only=True)),
    "one label in capitals": lambda: CLEAN.replace("left", "LEFT", 1),
    "other sensors": lambda: text(TABLE.assign(n=ROWS % 256, AccX=NOISE, CQ_C3=4, light=NOISE)),
    "pandas index": lambda: TABLE.to_csv(),
    "device names": lambda: text(TABLE.rename(columns=DEVICE_NAMES)),
    "volts": lambda: text(TABLE.assign(**{name: TABLE[name] / 1e6 for name in CHANNELS})),
    "millivolts": lambda: text(TABLE.assign(C3=TABLE["C3"] / 1e3)).replace(",C3,", ",C3 [mV],"),
}


@pytest.mark.parametrize("form", TABLES)
def test_every_kind_of_table_gives_the_same_trials(form, tmp_path):
    assert_same_trials(read(tmp_path, TABLES[form]()))


WRITERS = {
    "a.edf": write_edf,
    "a.bdf": write_edf,
    "a.vhdr": user_files.write_brainvision,
    "a.set": user_files.write_eeglab,
    "a.fif": user_files.write_fif,
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_device_format_gives_those_trials_and_is_refused_when_cut_short(name, tmp_path):
    path = WRITERS[name](RAW.copy().rename_channels(DEVICE_NAMES), tmp_path / name)
    labels = np.char.add("Stimulus/", TRUTH.y) if name == "a.vhdr" else TRUTH.y
    raw = read_recording(path)
    assert_same_trials(raw, labels, atol=0.01)
    assert set(CHANNELS) <= set(raw.get_montage().ch_names)

    signal = path.with_suffix(".eeg") if name == "a.vhdr" else path
    signal.write_bytes(signal.read_bytes()[: signal.stat().st_size // 2])
    with pytest.raises(DataError, match="cut short"):
        read_recording(path)
    path.write_text("<html>Not found</html>")
    with pytest.raises(DataError, match=name):
        read_recording(path)


def test_stimulus_channel_of_a_cropped_file(tmp_path):
    codes = as_table(RAW, onsets_only=True)["label"].map({"": 0, "left": 1, "right": 2})
    info = mne.create_info([*CHANNELS, "Trigger"], RATE, "eeg")
    raw = mne.io.RawArray(np.vstack([RAW.get_data(), codes]), info, verbose="error").crop(tmin=1)
    found = read_recording(user_files.write_fif(raw, tmp_path / "a.fif"))
    assert_same_trials(found, np.where(TRUTH.y == "left", "1", "2"), atol=1e-4)


def test_zero_fills_between_markers_but_is_a_class_when_it_lasts(tmp_path):
    markers = as_table(RAW, onsets_only=True)["label"].map({"": 0.0, "left": 1.0, "right": 2.0})
    raw = read(tmp_path, text(TABLE.assign(label=markers)))
    assert set(raw.annotations.description) == {"1", "2"}
    blocks = read(tmp_path, text(TABLE.assign(label=ROWS // 800 % 2))).annotations
    assert list(blocks.description[:3]) == ["0", "1", "0"]
    np.testing.assert_allclose(blocks.duration[:3], 5)


def test_a_second_column_of_labels_is_never_eeg(tmp_path):
    table = TABLE.set_axis(["time", *"uvwpqr", "label"], axis=1).assign(
        hand=TABLE["label"] == "left"
    )
    raw = read(tmp_path, text(table.astype({"hand": int})))
    assert raw.copy().pick("eeg").ch_names == list("uvwpqr")
    assert "'hand'" in raw.info["description"]


def test_a_pause_is_marked_and_leaves_the_rate_alone(tmp_path):
    raw = read(tmp_path, text(TABLE.assign(time=TABLE["time"] + 60 * (ROWS >= 320))))
    assert raw.info["sfreq"] == RATE
    assert raw.annotations.onset[raw.annotations.description == "BAD boundary"].tolist() == [2]


def test_numbered_channels_get_no_positions(tmp_path):
    names = ["time", "C3", "C4", "C5", "C6", "C7", "C8", "label"]
    assert read(tmp_path, text(TABLE.set_axis(names, axis=1))).get_montage() is None


@pytest.mark.parametrize("names", [["1", "2"], ["T1", "T2"]])
def test_channels_that_look_like_numbers_or_times(names, tmp_path):
    table = TABLE[["time", "C3", "C4", "label"]].set_axis(["time", *names, "label"], axis=1)
    raw = read(tmp_path, text(table))
    assert (raw.pick("eeg").ch_names, raw.n_times) == (names, len(TABLE))


def test_options_settle_what_is_ambiguous(tmp_path):
    content = text(TABLE.assign(time=ROWS, phase=np.where(ROWS < 900, "early", "late")))
    unlabelled = read(tmp_path, content, sfreq=RATE)
    assert not len(unlabelled.annotations) and "'label', 'phase'" in unlabelled.info["description"]
    with pytest.raises(DataError, match="--sfreq"):
        read(tmp_path, content, label_column="label")
    raw = read(tmp_path, content, label_column="label", sfreq=RATE)
    assert_same_trials(raw)
    assert "microvolts were assumed" in raw.info["description"]


FAULTS = {
    "empty": lambda: "",
    "no table of numbers": lambda: "Dear diary,\nnothing today.\n",
    "not a text table": lambda: b"PK\x03\x04\x00\x00" + bytes(range(256)),
    "cut short in the middle": lambda: CLEAN[: CLEAN.index("\n9.0,") + 12],
    r"cut short in the middle of line \d+": lambda: CLEAN[: CLEAN.rindex("right") + 3],
    "'FC4' has gaps.*line 50": lambda: with_line(50, "0.3,1,NaN,1,1,1,1,"),
    "line 2, holds 'oops'": lambda: with_line(2, "0,1,oops,1,1,1,1,"),
    "Line 2000 has more": lambda: with_line(2000, "1,2,3,4,5,6,7,8,9,10"),
    "semicolons": lambda: text(sep=";", decimal=",").replace(";", ","),
    "run backwards": lambda: text(TABLE[::-1]),
    "Sort the rows": lambda: text(TABLE.sample(frac=1, random_state=0)),
    "No time column.*--sfreq": lambda: text(TABLE.drop(columns="time")),
    "250 Hz.*160 Hz.*--sfreq": lambda: f"# sampling rate: 250\n{CLEAN}",
    "thousands": lambda: "C3;C4\n" + "998;1,002\n1,001;997\n" * 50,
}


@pytest.mark.parametrize("message", FAULTS)
def test_faulty_tables_are_refused_with_the_cause(message, tmp_path):
    with pytest.raises(DataError, match=f"recording.csv: .*{message}"):
        read(tmp_path, FAULTS[message]())


def test_edf_with_pauses_between_records_is_refused(tmp_path):
    path = tmp_path / "a.edf"
    signal = edfio.EdfSignal(NOISE[: 5 * RATE], RATE, label="C3")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(1, None, "left")]).write(path)
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D"))
    assert read_recording(path).duration == 5  # many devices write +D and never pause
    path.write_bytes(path.read_bytes().replace(b"+4\x14\x14", b"+9\x14\x14"))
    with pytest.raises(DataError, match="discontinuous"):
        read_recording(path)


def test_limits_and_wrong_paths(tmp_path, monkeypatch):
    edf = write_edf(RAW, tmp_path / "a.edf")
    (tmp_path / "a.xlsx").write_bytes(b"PK")
    for path, message in {"": "folder", "b.edf": "No such file", "a.xlsx": "as CSV"}.items():
        with pytest.raises(DataError, match=message):
            read_recording(tmp_path / path)
    with pytest.raises(DataError, match="its own rate, 160 Hz"):
        read_recording(edf, sfreq=250)
    monkeypatch.setattr(records, "MAX_TABLE_BYTES", 1000)
    monkeypatch.setattr(records, "MAX_VALUES", 1000)
    with pytest.raises(DataError, match="the limit is"):
        read(tmp_path, CLEAN)
    with pytest.raises(DataError, match="the limits are"):
        read_recording(edf)


@pytest.mark.parametrize(
    ("pattern", "n_eeg", "sfreq", "label", "count"),
    [
        ("fif_openbci_imagery/*.fif", 13, 125, "3", 30),
        ("csv_openbci_imagery/*.csv", 8, 250, "Left", 4),
        ("gdf_openvibe/*.gdf", 1, 512, "32773", 10),
        ("bdf_biosemi/*.bdf", 66, 2048, "128", 1),
        ("brainvision/*.vhdr", 26, 1000, "Stimulus/S255", 5),
    ],
)
def test_files_from_real_devices(pattern, n_eeg, sfreq, label, count):
    if not (path := next(Path(os.environ.get("THESIS_SAMPLES", "absent")).glob(pattern), None)):
        pytest.skip(f"needs {pattern} under $THESIS_SAMPLES")
    raw = read_recording(path)
    assert (raw.get_channel_types().count("eeg"), round(raw.info["sfreq"])) == (n_eeg, sfreq)
    assert raw.annotations.count()[label] == count
