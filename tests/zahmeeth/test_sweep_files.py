"""``thesis-lib sweep`` on a user's files, and on a folder of scripts."""

import numpy as np
import pandas as pd
import pytest

from thesis_lib.cli.program import main
from thesis_lib.zahmeeth import ELECTRODES, Sweep, own_trials

FOUND = "The held-out score beats its shuffles"


def script(channels="1:3", points=256, k=3):
    lines = ["Title", f"channels {channels}", 1, "pprocess bandpass", 1, 30]
    return "\n".join(map(str, [*lines, "feature bandpower", points, 16, "class knn", k]))


@pytest.fixture
def sweep(tmp_path, capsys):
    """Runs one script, and gives the exit code and all that was printed."""

    def run(*words, **settings):
        (tmp_path / "script.txt").write_text(script(**settings))
        words = [tmp_path / "script.txt", "--out", tmp_path / "out", *words]
        return main(["sweep", *map(str, words)]), "".join(capsys.readouterr())

    return run


def best_of(folder):
    table = pd.read_csv(folder / "sweep.csv")
    best = table.loc[table["accuracy"].idxmax()]
    return tuple(best[["channels", "electrodes", "correct", "n_test"]])


@pytest.mark.parametrize("n_files", [1, 2, 3])
def test_the_planted_channel_is_found_in_short_trials(n_files, sweep, write_recording, tmp_path):
    for n in range(n_files):
        write_recording(f"files/{n}_raw.fif", seed=n)
    code, said = sweep("--events", "left-hand,REST", tmp_path / "files")
    assert code == 0 and FOUND in said
    assert best_of(tmp_path / "out") == (2, "two", 40 * n_files, 40 * n_files)
    assert f"Left-Hand ({20 * n_files}), REST ({20 * n_files}); 0 to 2 s after the cue" in said
    assert "1 one, 2 two, 3 three" in said
    assert (tmp_path / "out" / "summary.txt").read_text(encoding="utf-8") in said


def test_a_full_cap_has_the_thesis_numbers_and_channels_sets_others(
    sweep, write_recording, tmp_path
):
    path = write_recording(channels=("Oz", *reversed(ELECTRODES)), planted="C3")
    _, said = sweep(path, channels="1 9 20")
    assert best_of(tmp_path / "out")[:2] == (9, "C3") and "19 O2, 20 Oz" in said
    _, said = sweep(path, "--channels", "c3,Oz,Fp1")
    assert best_of(tmp_path / "out")[:2] == (1, "C3") and "1 C3, 2 Oz, 3 Fp1" in said


def test_a_flat_channel_keeps_its_number(sweep, write_recording, tmp_path):
    path = write_recording(flat="one", channels=("one", "=two", "three"), planted="=two")
    code, said = sweep(path)
    assert code == 2 and "line 2: channel 1 (one) is flat" in said
    assert sweep(path, channels="2 3")[0] == 0
    assert best_of(tmp_path / "out")[:2] == (2, "'=two")


def test_the_window_grows_for_a_script_but_not_beyond_the_label(sweep, write_recording):
    path = write_recording(seconds=5)
    assert "0 to 4 s after the cue, which is 512 data points" in sweep(path, points=512)[1]
    assert "0.5 to 2.5 s after the cue" in sweep(path, "--window", 0.5, 2.5)[1]
    code, said = sweep(path, points=680)
    assert code == 2 and "line 8: 680 data points are asked for" in said


@pytest.mark.parametrize(
    ("has_file", "words", "settings", "message"),
    [
        (True, ["--dataset", "physionet_mi"], {}, "--dataset is for a data set"),
        (True, ["--contrast", "a-b"], {}, "Name the labels with --events"),
        (True, ["--subject", "1"], {}, "--subject is for a data set"),
        (True, ["--runs", "1"], {}, "--runs is for a data set"),
        (False, ["--events", "a,b"], {}, "--events is for your own files"),
        (False, ["--label-column", "a"], {}, "--label-column is for your own files"),
        (False, ["--channels", "C3"], {}, "--channels is for your own files"),
        (True, [], {"channels": "9:11"}, "no channel 9. The recording has 1 one, 2 two, 3 three"),
        (True, [], {"points": 512}, "line 8: 512 data points are asked for, but a trial has 256"),
        (True, ["--events", "REST,feet"], {}, "'feet'"),
    ],
)
def test_what_does_not_apply_writes_nothing(
    has_file, words, settings, message, sweep, write_recording, tmp_path
):
    code, said = sweep(*[write_recording()] * has_file, *words, **settings)
    assert code == 2 and message in said
    assert not (tmp_path / "out").exists()


def test_one_class_after_the_other_is_refused(sweep, write_recording, tmp_path):
    code, said = sweep(write_recording(order=np.repeat([0, 1], 30), planted=None, drift=3))
    assert code == 2 and "drift" in said
    assert not (tmp_path / "out").exists()


def test_drifting_noise_in_streaks_is_seldom_a_success(sweep, write_recording):
    streaks = np.tile(np.repeat([0, 1], 5), 10)
    noise = {"order": streaks, "planted": None, "drift": 3, "seconds": 1}
    runs = [sweep(write_recording(seed=n, **noise), points=128, k=1) for n in range(10)]
    assert all(code == 0 and "each streak counts as one trial" in said for code, said in runs)
    assert sum(FOUND in said for _, said in runs) <= 1
    planted = write_recording(order=streaks, seconds=1)
    assert FOUND in sweep(planted, points=128, k=1)[1]


def test_files_of_one_class_each_count_as_one_trial(sweep, write_recording, tmp_path):
    order = np.random.default_rng(0).permuted(np.tile([0, 1], (10, 1)), axis=1).ravel()
    paths = [
        write_recording(f"{n}_raw.fif", order=[code] * 2, seed=n) for n, code in enumerate(order)
    ]
    code, said = sweep(*paths)
    assert code == 0 and best_of(tmp_path / "out") == (2, "two", 40, 40)
    assert "100.0 (95% interval 83.9 to 100.0)" in said  # Wilson's for 20 of 20: 20 / (20 + 1.96²)


@pytest.fixture
def scripts(tmp_path):
    (folder := tmp_path / "INPUT").mkdir()
    (folder / "a.txt").write_text(script("1 2"))
    (folder / "b.m").write_text(script("3 2", k="1 5"))
    (folder / ".DS_Store").write_bytes(b"\0")
    return folder


@pytest.mark.parametrize("has_file", [True, False])
def test_each_script_of_a_folder_gives_what_it_gives_alone(
    has_file, scripts, write_recording, tmp_path, monkeypatch
):
    data = [str(write_recording())] if has_file else ["--dataset", "simulated", "--runs", "1", "2"]
    reads, read = [], own_trials.read_session
    monkeypatch.setattr(
        own_trials, "read_session", lambda *a, **k: reads.append(a) or read(*a, **k)
    )
    monkeypatch.chdir(tmp_path)
    assert main(["sweep", str(scripts), *data]) == 0
    assert len(reads) == has_file
    assert main(["sweep", str(scripts / "b.m"), *data, "--out", "alone"]) == 0
    assert len(pd.read_csv("build/sweeps/a/sweep.csv")) == 2
    for name in ("sweep.csv", "summary.txt"):
        together, alone = tmp_path / "build/sweeps/b" / name, tmp_path / "alone" / name
        assert together.read_bytes() == alone.read_bytes()


@pytest.mark.parametrize(
    ("extra", "messages"),
    [
        ({"c.txt": script(k=0), "d.txt": ""}, ["c.txt, line 11", "d.txt is empty"]),
        ({"c.txt": script(k=99)}, ["c.txt, line 11: 99 is more than"]),
        ({"A.m": script()}, ["would write to the same folder"]),
    ],
)
def test_no_script_runs_unless_all_can(extra, messages, scripts, write_recording, tmp_path, capsys):
    for name, text in extra.items():
        (scripts / name).write_text(text)
    assert main(["sweep", str(scripts), str(write_recording()), "--out", f"{tmp_path}/out"]) == 2
    said = capsys.readouterr().err
    assert all(message in said for message in messages) and not (tmp_path / "out").exists()


def test_an_interrupted_folder_scores_no_script_twice(
    scripts, write_recording, tmp_path, monkeypatch
):
    calls, score = [], Sweep.score

    def counted(self, block):
        calls.append(len(self._grid))
        if len(calls) == 2:
            raise KeyboardInterrupt
        return score(self, block)

    monkeypatch.setattr(Sweep, "score", counted)
    command = ["sweep", str(scripts), str(write_recording()), "--out", str(tmp_path / "out")]
    assert main(command) == 130
    assert [path.parent.name for path in tmp_path.glob("out/*/sweep.csv")] == ["a"]
    assert main(command) == 0
    assert calls == [2, 4, 4] and not list(tmp_path.glob("out/*/.progress-*"))
    assert best_of(tmp_path / "out" / "b") == (2, "two", 40, 40)
