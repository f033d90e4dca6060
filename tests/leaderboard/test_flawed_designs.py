"""Recordings in which something else than the task goes with the class: refused, or warned of."""

import html
import shutil
from dataclasses import replace

import mne
import numpy as np
import pandas as pd
import pytest

from benchmarks import flawed_designs as flawed
from thesis_lib import Trials, evaluate_files, read_recording, read_trials
from thesis_lib.cli.program import main
from thesis_lib.errors import DataError
from thesis_lib.leaderboard import named_methods, own_recordings, plan_folds
from thesis_lib.recordings import read_session
from thesis_lib.zahmeeth import WorkbenchPanel

pytestmark = pytest.mark.usefixtures("blank_pictures")

RATE = flawed.RATE
SCRIPT = "T\nchannels 3\n1\npprocess bandpass\n1\n30\nfeature bandpower\n100\n16\nclass knn\n3"
WARNED = {
    flawed.classes_by_file: "Class and file go together",
    flawed.strict_alternation: "is fixed: they come in strict alternation",
    flawed.same_class_after_breaks: "is fixed: the class 'a' comes first after each break",
    flawed.leaking_trigger: "The first 0.15 s after the cue decide 100.0%",
}
REFUSED = {
    flawed.joined_runs: "run1.csv and whole.csv; run2.csv and whole.csv hold the same signal",
    flawed.repeated_class: "24 trials, such as those at .* in 0.npz, hold the same signal",
    flawed.overlapping_windows: "60 trials, .* hold the same signal",
    flawed.several_people: "8 folders differ as those of different people do",
}


@pytest.fixture
def recorded(tmp_path):
    def write(design, effect=1):
        design(folder := tmp_path / "data", np.random.default_rng(0), effect)
        return folder

    (tmp_path / "data").mkdir()
    return write


@pytest.fixture
def said(tmp_path, monkeypatch):
    """What ``evaluate``, ``sweep`` and the workbench say of a folder."""
    only = lambda trials: [m for m in named_methods(trials) if m.name == "tangent space + LR"]  # noqa: E731
    monkeypatch.setattr(own_recordings, "named_methods", only)

    def evaluate(folder):
        return "\n".join(evaluate_files(folder, tmp_path / "out", sfreq=RATE, n_shuffles=19))

    def sweep(folder):
        (script := tmp_path / "script.txt").write_text(SCRIPT)
        words = ["sweep", str(script), str(folder), "--sfreq", "100", "--out", str(tmp_path / "s")]
        return "" if main(words) else (tmp_path / "s" / "summary.txt").read_text()

    def workbench(folder):
        panel = WorkbenchPanel()
        panel.controls["files"].value, panel.controls["--sfreq"].value = str(folder), "100"
        panel.read_files()
        if not panel.about.value:
            return panel.message.value
        panel.calculate()
        return " ".join(panel.outcome.warnings)

    return evaluate, sweep, workbench


@pytest.mark.parametrize("design", WARNED)
def test_every_door_gives_the_warning(design, recorded, said):
    folder = recorded(design)
    for door in said:
        assert WARNED[design] in door(folder), door.__name__
    with pytest.warns(UserWarning, match=WARNED[design]):
        read_trials(folder, sfreq=RATE, band=(8, 30))


@pytest.mark.parametrize("design", REFUSED)
def test_every_door_refuses(design, recorded, said):
    folder, (evaluate, sweep, workbench) = recorded(design), said
    with pytest.raises(DataError, match=REFUSED[design]) as refusal:
        evaluate(folder)
    assert sweep(folder) == ""
    assert str(refusal.value) in html.unescape(workbench(folder))


@pytest.mark.parametrize("design", [flawed.sound, flawed.unequal_lengths])
def test_an_effect_in_a_sound_design_is_found_with_no_warning_of_the_design(design, recorded, said):
    folder = recorded(design, effect=2)
    assert said[0](folder).startswith("The classes can be told apart")
    assert said[2](folder) == ""


def test_every_class_gets_the_same_window_positions(recorded):
    session = read_session(recorded(flawed.unequal_lengths), sfreq=RATE)
    assert session.windows.groupby("trial").size().tolist() == [1] * 24
    assert "at the same times after the cue: 24." in session.notes[-1]


def test_a_position_that_some_trials_reach_is_kept_for_the_same_share_of_each_class(tmp_path):
    rng = np.random.default_rng(0)
    X = flawed.noise(y := flawed.random_order(12, rng), rng, 1, seconds=6)
    short = np.flatnonzero(y == 0)[:8]
    trials = [x[:, : 3 * RATE] if number in short else x for number, x in enumerate(X)]
    flawed.write(tmp_path / "a.csv", trials, y)
    windows = read_session(tmp_path, sfreq=RATE).windows
    assert windows["label"].value_counts().to_dict() == {"a": 16, "b": 16}


def test_physionet_runs_of_different_tasks_are_held_out_in_pairs(real_data):
    folder = real_data("physionet_mi", switch=False) / "S001"
    y, files = [], []
    for run in (4, 8, 12, 6, 10, 14):
        labels = read_recording(folder / f"S001R{run:02d}.edf").annotations.description
        y += [f"{label} {run % 4}" for label in labels if label != "T0"]
        files += [len(set(files))] * 15
    plan = plan_folds(y, np.arange(90), files)
    assert plan.parts[::15].tolist() == [0, 1, 2, 0, 1, 2] and not plan.obstacle
    assert pd.crosstab(plan.parts, np.array(y)).min(axis=None) >= 7


def moved(folder, names):
    for number, name in enumerate(names):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(folder / f"{number}.csv", folder / name)
    return folder


@pytest.mark.parametrize(
    ("pattern", "right"),
    [
        ("sub-0{n}_eeg.csv", "refused"),
        ("Participant {n}/eeg.csv", "refused"),
        ("S00{n}/run.csv", "refused"),
        ("P0{half}_run{n}.csv", "refused"),
        ("{letter}/eeg.csv", "warned"),
        ("session{n}/eeg.csv", "read"),
        ("subject7/day {n}/subject07.csv", "read"),
        ("S0{n}.csv", "read"),
    ],
)
def test_people_by_their_names_and_folders(pattern, right, recorded):
    names = [pattern.format(n=n, half=n // 2, letter="wxyz"[n]) for n in range(4)]
    folder = moved(recorded(flawed.sound), names)
    if right == "refused":
        with pytest.raises(DataError, match=r"are of [24] people.*--one-person"):
            read_session(folder, sfreq=RATE)
    else:
        assert len(read_session(folder, sfreq=RATE).doubts) == (right == "warned")
    assert read_session(folder, sfreq=RATE, one_person=True).doubts == []


@pytest.mark.parametrize("people", ["aaaa", "aabb"])
def test_people_by_their_headers(people, recorded, tmp_path):
    for number, path in enumerate(sorted(recorded(flawed.sound).iterdir())):
        raw = read_recording(path, sfreq=RATE)
        raw.info["subject_info"] = {"his_id": people[number]}
        raw.save(tmp_path / f"{number}_raw.fif", verbose="error")
    files = sorted(tmp_path.glob("*.fif"))
    if "b" in people:
        with pytest.raises(DataError, match=r"of 2 people; see 0_raw.fif and 2_raw.fif"):
            read_session(files)
    else:
        assert len(read_session(files).files) == 4


def test_people_by_a_column(recorded):
    table = pd.read_csv(path := recorded(flawed.sound) / "0.csv")
    table.assign(subject=1 + table.index // 700).to_csv(path, index=False)
    with pytest.raises(DataError, match="of 2 people"):
        read_session(path, sfreq=RATE, label_column="label")


@pytest.mark.slow
def test_real_people_are_told_apart_and_one_persons_runs_are_not(real_data, tmp_path):
    folder = real_data("physionet_mi", switch=False)
    for subject in range(1, 11):
        runs = sorted((folder / f"S{subject:03d}").glob("*.edf"))
        assert read_session(runs, events=["T1", "T2"]).doubts == []
        (tmp_path / "abcdefghijk"[subject]).mkdir()
        shutil.copy(runs[0], tmp_path / "abcdefghijk"[subject] / "eeg.edf")
    with pytest.raises(DataError, match="10 folders differ"):
        read_session(tmp_path, events=["T1", "T2"])


def test_a_copy_that_is_downsampled_out_of_step_is_still_seen(tmp_path):
    signal = np.random.default_rng(0).normal(0, 1e-5, (4, 25_000))
    raw = mne.io.RawArray(signal, mne.create_info(flawed.CHANNELS, 1000, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations(np.arange(1, 24), 0, [*"ab" * 12][:23]))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    raw.crop(0.501).save(tmp_path / "b_raw.fif", verbose="error")
    with pytest.raises(DataError, match=r"a_raw.fif and b_raw.fif hold the same signal"):
        read_session(tmp_path)


def test_the_workbench_checks_trials_that_it_is_handed():
    rng = np.random.default_rng(0)
    X = flawed.noise(y := flawed.random_order(12, rng), rng, 1)
    trials = Trials.of(X, np.array(["a", "b"])[y], RATE, flawed.CHANNELS)
    assert WorkbenchPanel(trials).outcome.warnings == []
    panel = WorkbenchPanel(replace(trials, X=X[[*range(23), 4]]))
    assert panel.outcome is None and "Trials 5 and 24 hold the same signal" in panel.message.value
