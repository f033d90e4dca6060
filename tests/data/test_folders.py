"""A user's folder of people as a data set."""

import shutil

import numpy as np
import pytest
from studies import NAMES, copy_physionet, persons_run, write_group, write_person
from user_files import as_table, write_brainvision, write_fif

from thesis_lib import load_dataset
from thesis_lib.data import IMAGERY_CLASSES, load_runs, subjects_of
from thesis_lib.errors import DataError


def few(root, n_people=2, **options):
    return write_group(root, n_people, **{"places": ["run-1", "run-2"], "n_trials": 3} | options)


def test_a_subfolder_for_each_person(tmp_path):
    trials = load_dataset(few(tmp_path), band=(8, 30))
    assert trials.subjects.tolist() == ["ann"] * 12 + ["ben"] * 12
    assert trials.runs.tolist() == ([1] * 6 + [2] * 6) * 2
    cues = [persons_run(person, run, n_trials=3) for person in (1, 2) for run in (1, 2)]
    assert trials.y.tolist() == [label for raw in cues for label in raw.annotations.description]
    unfiltered = load_dataset(tmp_path, ["ben"], [2])
    start = round(cues[3].annotations.onset[0] * 160)
    planted = 1e6 * cues[3].get_data(start=start, stop=start + 480)
    np.testing.assert_allclose(unfiltered.X[0], planted, atol=1e-3)


def test_a_file_for_each_person_in_any_format(tmp_path):
    raws = [persons_run(person, 1, n_trials=6).crop(tmax=70) for person in (1, 2, 3)]
    write_fif(raws[0], tmp_path / "P1_raw.fif")
    write_brainvision(raws[1], tmp_path / "P2.vhdr")
    as_table(raws[2]).to_csv(tmp_path / "P10.csv", index=False)
    assert subjects_of(tmp_path) == ["P1", "P2", "P10"]
    assert subjects_of(tmp_path, [10, "P1"]) == ["P10", "P1"]
    trials = load_dataset(tmp_path)
    for person in ("P1", "P2", "P10"):
        assert len(set(trials.runs[trials.subjects == person])) > 1, "cannot be held out in turn"


def test_sessions_keep_their_identity_though_their_runs_count_from_one(tmp_path):
    places = ["ses-a/run-1", "ses-a/run-2", "ses-b/run-1"]
    trials = load_dataset(few(tmp_path, places=places), ["ann"])
    assert trials.sessions.tolist() == ["a"] * 12 + ["b"] * 6
    assert trials.runs.tolist() == np.repeat([1, 2, 3], 6).tolist()
    assert list(load_runs(tmp_path, "ann")) == [1, 2, 3]


@pytest.mark.parametrize(
    ("labels", "events", "expected"),
    [
        (("left_hand", "Right Hand"), None, ["left", "right"]),
        (("769", "770"), None, ["left", "right"]),
        (("both_hand", "feet"), None, ["left+right", "feet"]),
        (("T1", "T2"), ["T1=right", "T2=left"], ["right", "left"]),
        (("T1", "T2"), {"T1": "left_hand", "T2": "words"}, ["left", "words"]),
        (("a=b", "c"), ["a=b", "c"], ["a=b", "c"]),
    ],
)
def test_labels_are_renamed(tmp_path, labels, events, expected):
    few(tmp_path, 1, labels=dict(zip(["left", "right"], labels, strict=True)))
    truth = persons_run(1, 1, n_trials=3).annotations.description.tolist()
    found = load_dataset(tmp_path, runs=[1], events=events).y.tolist()
    assert found == [expected[label == "right"] for label in truth]


def _damage(folder):
    next(folder.iterdir()).write_bytes(b"no recording")


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda root: _damage(write_person(root, 3)), "cannot be read"),
        (lambda root: shutil.copytree(root / "ann", root / "cy"), "same signal as one of ann"),
        (lambda root: write_person(root, 3, labels={"left": "a", "right": "b"}), "labels are"),
        (lambda root: write_person(root, 3, channels=["O1", "O2", "Pz"]), "Too few of their"),
    ],
)
def test_a_person_who_cannot_be_used_is_named_and_stops_nobody(tmp_path, spoil, reason):
    spoil(few(tmp_path))
    with pytest.warns(UserWarning, match=f"cy is left out.*{reason}"):
        assert set(load_dataset(tmp_path).subjects) == {"ann", "ben"}
    with pytest.raises(DataError, match=f"Nobody is left.*cy.*{reason}"):
        load_dataset(tmp_path, ["cy"])


def test_different_caps_and_rates_get_a_common_set(tmp_path):
    write_person(few(tmp_path), 3, channels=["C4", "Cz", "C3", "FC3", "Oz"], sfreq=250)
    with pytest.warns(UserWarning) as said:
        together, alone = load_dataset(tmp_path), load_dataset(tmp_path, ["cy"])
    assert "FC4" in str(said[0].message) and "resampled to 160 Hz" in str(said[1].message)
    assert sorted(together.ch_names) == ["C3", "C4", "Cz", "FC3"] and together.sfreq == 160
    assert alone.ch_names == together.ch_names
    np.testing.assert_array_equal(alone.X, together.X[together.subjects == "cy"])
    raw = persons_run(3, 1, channels=["C4", "Cz", "C3", "FC3", "Oz"], sfreq=250).resample(160)
    start = round(raw.annotations.onset[0] * 160)
    planted = 1e6 * raw.get_data(["C3"], start, start + 480)[0]
    assert np.corrcoef(alone.X[0, alone.ch_names.index("C3")], planted)[0, 1] > 0.85


def test_a_changed_file_is_read_again(tmp_path):
    assert IMAGERY_CLASSES[str(few(tmp_path, 1))] == ("left", "right")
    shutil.rmtree(tmp_path / "ann")
    few(tmp_path, 1, labels={"left": "rest", "right": "words"})
    assert IMAGERY_CLASSES[str(tmp_path)] == ("words", "rest")


def test_what_is_no_group_is_refused(tmp_path):
    with pytest.raises(DataError, match="holds no recording"):
        load_dataset(tmp_path)
    with pytest.raises(DataError, match=r"of one person.*thesis-lib evaluate"):
        load_dataset(few(tmp_path, 1) / "ann")
    with pytest.raises(DataError, match=r"no subject 'bob'.*ann"):
        load_dataset(tmp_path, ["bob"])
    with pytest.raises(DataError, match="no run 7"):
        load_dataset(tmp_path, runs=[7])
    with pytest.raises(DataError, match="`effect` does not apply"):
        load_dataset(tmp_path, effect=1)
    with pytest.raises(DataError, match="folder"):
        load_dataset(tmp_path / "absent")


def test_physionet_under_other_names_gives_the_very_trials(tmp_path, real_data):
    runs, cutting = [4, 6, 8], {"band": (8, 30), "window": (0.5, 3)}
    copy_physionet(real_data("physionet_mi"), tmp_path, [1, 2], runs)
    found, ours = (
        load_dataset(tmp_path, **cutting),
        load_dataset("physionet_mi", [1, 2], runs, **cutting),
    )
    assert found.ch_names == ours.ch_names
    assert found.subjects.tolist() == [NAMES[one - 1] for one in ours.subjects]
    for field in ("X", "y", "runs"):
        np.testing.assert_array_equal(getattr(found, field), getattr(ours, field))


def test_a_channel_may_be_named_as_its_type(tmp_path):
    for person in (1, 2):
        raw = persons_run(person, 1, n_trials=6, channels=["C3"]).rename_channels({"C3": "eeg"})
        write_fif(raw, tmp_path / f"p{person}_raw.fif")
    assert load_dataset(tmp_path).X.shape[1] == 1
