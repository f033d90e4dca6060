"""What is implausible in any format is mended or asked about, and what is plausible is not."""

import gzip
import struct

import h5py
import mne
import numpy as np
import openpyxl
import pytest
from device_files import write_xdf
from studies import write_group

from thesis_lib import read_recording
from thesis_lib.data.loading import open_group
from thesis_lib.errors import DataError
from thesis_lib.recordings import list_recordings, read_session

RATE = 100
ORDER = [1, 3, 3, 1, 1, 1, 3, 1, 3, 3, 1, 3]
NOISE = np.random.default_rng(0).normal(0, 1e-5, (6, 100 * RATE))


def saved(tmp_path, events=(), trigger=None, names=("C3", "C4")):
    """A FIF file with these ``(onset, label)``, or with a trigger channel."""
    rows = [*NOISE[: len(names)], *([] if trigger is None else [trigger])]
    kinds = ["eeg"] * len(names) + ["stim"] * (trigger is not None)
    info = mne.create_info([*names, "STI 014"][: len(rows)], RATE, kinds)
    raw = mne.io.RawArray(np.array(rows), info, verbose="error")
    raw.annotations.append([at for at, _ in events], 0, [str(label) for _, label in events])
    raw.save(path := tmp_path / "a_raw.fif", overwrite=True, verbose="error")
    return path


def cues(labels=ORDER, every=6, first=1):
    return [(first + every * place, label) for place, label in enumerate(labels)]


def trials_of(path, **options):
    windows = read_session(path, **options).windows
    return [(round(at, 1), label) for at, label in windows[["onset", "label"]].to_numpy()]


EXPECTED = [(float(at), str(label)) for at, label in cues()]


def test_a_half_raised_trigger_is_no_cue_on_either_edge_or_as_a_marker(tmp_path):
    trigger = np.zeros(NOISE.shape[1])
    for at, code in cues():
        trigger[at * RATE :][:10] = code
    trigger[[7 * RATE, 13 * RATE + 9]] = 1, 2
    assert trials_of(saved(tmp_path, trigger=trigger)) == EXPECTED
    assert trials_of(saved(tmp_path, [*cues(), (6.99, 1)])) == EXPECTED


def test_a_start_code_just_before_every_cue_stays(tmp_path):
    events = [*cues([769, 771] * 4), *cues([768] * 8, first=0.99)]
    assert read_recording(saved(tmp_path, events)).annotations.count()["768"] == 8


@pytest.mark.parametrize(
    ("gap", "doubled", "shifts"),
    [(2, None, [2]), (4, None, [0]), (2, "first", [0]), (2, "both", [0, 2])],
)
def test_a_class_that_is_sent_twice_is_one_trial(tmp_path, gap, doubled, shifts):
    path = saved(tmp_path, [*cues(), *cues(first=1 + gap), *cues(["start"] * 12, first=0.2)])
    found = trials_of(path, events=["1", "3"], doubled=doubled, window=(0, 1))
    assert found == [(at + shift, label) for at, label in EXPECTED for shift in shifts]


def test_twins_are_found_among_other_doubled_markers_and_with_one_lost(tmp_path):
    others = [*cues([9] * 12, first=0.5), *cues([9] * 12, first=2)]
    path = saved(tmp_path, [*cues()[1:], *cues(first=3), *others])
    assert trials_of(path, events=["1", "3"]) == [(at + 2, label) for at, label in EXPECTED]


def test_a_table_whose_rows_were_written_twice_is_refused_and_a_coarse_one_is_not(tmp_path):
    path, header = tmp_path / "a.csv", {"header": "C3,Cz,C4", "comments": "", "delimiter": ","}
    np.savetxt(path, np.repeat(1e6 * NOISE[:3].T, 2, axis=0), **header)
    with pytest.raises(DataError, match="50% of its rows repeat"):
        read_recording(path, RATE)
    np.savetxt(path, np.round(2e5 * NOISE[:3].T), **header)
    assert read_recording(path, RATE).n_times == NOISE.shape[1]


def test_evenly_spaced_blocks_of_two_are_not_taken_for_twins(tmp_path):
    assert len(trials_of(saved(tmp_path, cues(np.repeat(ORDER, 2), every=4)))) == 24


@pytest.mark.parametrize(
    "events",
    [cues(["start", "stop"] * 8), cues([1, 2, 3] * 5), [*cues([1] * 8), *cues([2] * 8, first=5)]],
)
def test_a_cycle_of_codes_is_a_question_that_events_answers(tmp_path, events):
    with pytest.raises(DataError, match=r"one cycle.*Which are the classes.*thesis-lib inspect"):
        read_session(saved(tmp_path, events))
    two = list(dict.fromkeys(str(label) for _, label in events))[:2]
    assert read_session(saved(tmp_path, events), events=two, window=(0, 1)).classes == two


@pytest.mark.parametrize("labels", [["left", "right", "feet"] * 5, [1, 2] * 8])
def test_classes_that_take_turns_are_still_read(tmp_path, labels):
    assert len(trials_of(saved(tmp_path, cues(labels)))) == len(labels)


def test_a_movement_among_electrodes_is_left_out_and_a_bank_is_not(tmp_path):
    raw = read_recording(saved(tmp_path, names=["C3", "C4", "vx", "vy", "targetPosX", "grip"]))
    assert raw.copy().pick("eeg").ch_names == ["C3", "C4"]
    assert "'vx', 'vy', 'targetPosX', 'grip'" in raw.info["description"]
    bank = ["Cz", "Fz", "LA1", "LA2", "LA3", "LA4"]
    assert read_recording(saved(tmp_path, names=bank)).pick("eeg").ch_names == bank


@pytest.mark.parametrize("spelt", ["{}.0", "{}.000000000000000", "Stimulus/S  {}", "S  {}"])
def test_a_code_matches_in_its_plain_and_in_its_old_spelling(tmp_path, spelt):
    path = saved(tmp_path, cues([spelt.format(code) for code in ORDER]))
    assert trials_of(path, events=["1", "3"]) == EXPECTED
    renamed = {spelt.format(1): "left", "3": "right"}
    assert read_session(path, events=renamed).classes == ["left", "right"]
    graz = cues([spelt.format(768 + code % 3 + 1) for code in ORDER])
    start = cues([spelt.format(768)] * 12, first=0.2)
    assert read_session(saved(tmp_path, graz + start)).classes == ["769", "770"]


def test_markers_that_state_a_rate_are_cues_if_sparse_and_a_level_if_not(tmp_path):
    stamps = np.arange(80 * RATE) / RATE
    eeg = "amp", "EEG", RATE, [("C3", "uV", "EEG")], stamps, 1e6 * NOISE[:1, : len(stamps)].T
    level = np.zeros((len(stamps), 1))
    for at, code in cues():
        level[at * RATE :][:20] = code
    sparse = [at for at, _ in cues()], [[code] for code in ORDER]
    for markers in (sparse, (stamps, level)):
        path = write_xdf(tmp_path / "a.xdf", eeg, ("cues", "Markers", RATE, [], *markers))
        assert trials_of(path) == EXPECTED


def test_latency_and_duration_share_their_unit(tmp_path):
    rows = "".join(f"{code}\t{at * RATE + 1}\t200\n" for at, code in cues())
    (tmp_path / "a_events.txt").write_text(f"type\tlatency\tduration\n{rows}")
    assert read_session(saved(tmp_path)).window == (0, 2)


def test_a_folder_is_read_without_what_programs_leave_beside_the_recordings(tmp_path):
    kept = ["OpenBCI-RAW-2024.txt", "a.edf", "all_sessions.csv", "b.md.pm.bp.csv"]
    beside = ["BrainFlow-RAW_2024_0.csv", "a.md.edf", "a_intervalMarker.csv", "sub-1_sessions.tsv"]
    for name in [*kept, *beside, "features.npy"]:
        (tmp_path / name).write_text("1,2\n")
    (tmp_path / "mine.txt").write_text("Percent correct: 70\n")
    (tmp_path / "scores.kept-1.csv").write_text("table,method,subject,contrast\n")
    assert sorted(path.name for path in list_recordings(tmp_path)) == kept


def test_saved_features_beside_a_labs_people_are_nobody(tmp_path):
    write_group(tmp_path, 2)
    (tmp_path / "analysis").mkdir()
    for name in ("all.npy", "analysis/features.npy"):
        np.save(tmp_path / name, NOISE)
    assert open_group(tmp_path).everyone() == ["ann", "ben"]


def nested_cells(path):
    inner = b""
    for _ in range(5000):
        flags, shape = struct.pack("<4I", 6, 8, 1, 0), struct.pack("<4I", 5, 8, 1, 1)
        body = flags + shape + struct.pack("<HH4s", 1, 1, b"a") + inner
        inner = struct.pack("<II", 14, len(body)) + body
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + inner)


def hollow_array(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("X", (2**31, 2**31), "i1", chunks=(8, 8))


def packed_zeros(path):
    path.write_bytes(gzip.compress(b"XDF:") + gzip.compress(bytes(2**24)) * 2000)


def wide_sheet(path):
    book = openpyxl.Workbook()
    book.active["XFD1"] = 1
    book.save(path)


@pytest.mark.parametrize(
    ("name", "write", "said"),
    [
        ("a.mat", nested_cells, "more than 50 deep"),
        ("a.set", nested_cells, "more than 50 deep"),
        ("a.mat", hollow_array, "unpacks to"),
        ("a.xdfz", packed_zeros, "over 100 times its size"),
        ("a.xlsx", wide_sheet, "16384 columns"),
    ],
)
def test_a_file_beyond_the_limits_is_refused_before_it_is_loaded(tmp_path, name, write, said):
    write(tmp_path / name)
    with pytest.raises(DataError, match=said):
        read_recording(tmp_path / name)
