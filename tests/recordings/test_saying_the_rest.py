"""The options by which a user says what a file leaves open, and `inspect`, which leads to them."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from thesis_lib import read_recording
from thesis_lib.cli import main
from thesis_lib.errors import DataError
from thesis_lib.recordings import read_session
from thesis_lib.recordings.records import AXES

X = np.random.default_rng(0).normal(0, 10, (12, 3, 200)).round(1)
Y = np.array([1, 2, 2, 1, 1, 1, 2, 1, 2, 2, 1, 2])


def assert_trials(paths, first=0, labels=Y, **options):
    trials = read_session(paths, **{"sfreq": 100} | options).cut()
    expected = X[..., first:]
    centred = [one - one.mean(axis=-1, keepdims=True) for one in (trials.X, expected)]
    # The steps between trials are taken out, which moves a trial's level and its first sample.
    np.testing.assert_allclose(*(np.diff(one)[..., 1:] for one in centred), atol=0.01)
    assert trials.y.tolist() == list(map(str, labels))
    return trials


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_an_array_of_any_name_with_its_axes_in_any_order(order, tmp_path):
    savemat(path := tmp_path / "a.mat", {"mine": {"MIData": X.transpose(order), "vec": Y}})
    assert_trials(path)
    assert_trials(path, 50, axes=[AXES[axis] for axis in order], cue_at=0.5)


def test_of_two_arrays_one_must_be_named(tmp_path):
    np.savez(path := tmp_path / "a.npz", clean=X, noisy=X[::-1], cls=Y, odd=Y[::-1])
    with pytest.raises(DataError, match=r"'clean', 'noisy'.*--array"):
        read_session(path, sfreq=100)
    with pytest.raises(DataError, match=r"'cls', 'odd'.*--label-column"):
        read_session(path, sfreq=100, array="clean")
    assert_trials(path, array="clean", label_column="cls")


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(map(str, Y)),
        "class\r\n" + "\r\n".join(f"{y}.0" for y in Y),
        " ".join(map(str, Y)),
        pd.DataFrame({"label": Y}).to_csv(),
    ],
)
def test_a_list_of_classes_runs_through_the_trials_of_a_file_or_of_a_folder(text, tmp_path):
    (folder := tmp_path / "trials").mkdir()
    (folder / "classes.txt").write_text(text)
    np.save(tmp_path / "all.npy", X)
    assert_trials(tmp_path / "all.npy", events_file=folder / "classes.txt")
    for number, trial in enumerate(X):
        np.savetxt(folder / f"{number}.csv", trial, delimiter=",")  # a channel in each row
    assert_trials(folder, events_file=folder / "classes.txt")


def test_a_list_goes_to_the_marker_that_fits_or_is_named(tmp_path):
    table = pd.DataFrame(np.hstack(X).T, columns=["C3", "Cz", "C4"]).assign(marker=0)
    table.loc[::200, "marker"], table.loc[50::200, "marker"] = 8, 16
    table.to_csv(path := tmp_path / "a.csv", index=False)
    np.save(classes := tmp_path / "y.npy", Y)
    with pytest.raises(DataError, match="Name the cue with --marker"):
        read_session(path, sfreq=100, events_file=classes)
    assert_trials(path, events_file=classes, marker=["8"])
    np.save(classes, Y[:-1])
    with pytest.raises(DataError, match=r"lists 11 classes.*'8' \(12\)"):
        read_session(path, sfreq=100, events_file=classes)


def test_rows_of_whole_trials_are_read_once_their_axes_are_given(tmp_path):
    pd.DataFrame(X.reshape(12, -1)).assign(label=Y).to_csv(path := tmp_path / "a.csv")
    with pytest.raises(DataError, match="a trial in each row"):
        read_recording(path, 100)
    trials = assert_trials(path, axes=AXES, names=["C3", "Cz", "C4"])
    assert trials.ch_names == ["C3", "Cz", "C4"]


def test_names_give_positions_and_work_with_channels_either_way(tmp_path):
    np.savetxt(path := tmp_path / "a.csv", np.hstack(X).T, delimiter=",")
    raw = read_recording(path, 100, names=["c3", "EOG", "T4"]).pick("eeg")
    assert raw.ch_names == ["C3", "T8"] and raw.get_montage() is not None
    for options in (
        {"names": ["C3", "Cz", "C4"], "channels": ["C4"]},
        {"names": ["C3", "Cz", "C4"], "channels": ["3"]},
        {"names": ["C4"], "channels": ["3"]},
    ):
        chosen = read_recording(path, 100, **options)
        assert chosen.ch_names == ["C4"]
        np.testing.assert_allclose(1e6 * chosen.get_data()[0], np.hstack(X)[2])
    with pytest.raises(DataError, match="2 different names for the 3 channels"):
        read_recording(path, 100, names=["C3", "C4"])


@pytest.mark.parametrize(
    ("pattern", "events"),
    [
        ("ST_{y}_{n:04}", ["1", "2"]),
        ("S1R2I{y}_{n}", ["I1", "I2"]),
        ("c{y}.2023-01-29 20_{n:02}_28.5", ["c1", "c2"]),
    ],
)
def test_the_class_is_a_part_of_the_name_and_the_count_gives_the_order(pattern, events, tmp_path):
    for n, (trial, y) in enumerate(zip(X, Y, strict=True), start=1):
        np.save(tmp_path / f"{pattern.format(y=y, n=n)}.npy", trial)
    for paths in (tmp_path, sorted(tmp_path.iterdir())):  # as a shell's pattern gives them
        assert_trials(paths, labels=[events[y - 1] for y in Y], events=events)


def test_gtec_s_structure_states_its_trigger_and_its_artefacts(tmp_path):
    flags = [np.arange(12) == 11, np.zeros(12), Y == 1, Y == 2]
    fields = {"data": X.swapaxes(1, 2), "samplingfrequency": 100, "pretrigger": 50}
    fields |= {"attribute": np.array(flags), "attributename": ["ARTIFACT", "REMOVE", "L", "R"]}
    savemat(path := tmp_path / "a.mat", {"P_C_S": fields})
    windows = read_session(path).windows
    assert windows["onset"].tolist() == [0.5 + 2 * n for n in range(11)]
    assert windows["label"].tolist() == ["LR"[y - 1] for y in Y[:11]]
    assert read_session(path, cue_at=1).windows["onset"][0] == 1


def test_inspect_leads_from_a_refusal_to_saved_options(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    savemat("a.mat", {"clean": X, "noisy": X[::-1]})
    savemat("a_truth.mat", {"vec": Y})
    (tmp_path / "reading.yaml").write_text("# mine\nsfreq: 100\n")

    def inspect(*options):
        code = main(["inspect", "a.mat", *options])
        return code, " ".join(capsys.readouterr().out.split())

    code, said = inspect("--save")
    assert code == 2 and "'noisy': 12 × 3 × 200; could be the EEG" in said
    code, said = inspect("--array", "clean")
    assert code == 2 and "--events-file a_truth.mat, which lists 12 classes" in said
    options = "--array", "clean", "--events-file", "a_truth.mat", "--names", "C3,Cz,C4"
    code, said = inspect(*options, "--save", "--out", "seen")
    assert code == 0 and "rate 100 Hz" in said and "Trials: 6 of '1', 6 of '2'" in said
    assert "too little data" in said and (tmp_path / "seen/cues.png").is_file()
    assert (tmp_path / "reading.kept-1.yaml").read_text() == "# mine\nsfreq: 100\n"
    assert assert_trials(tmp_path, sfreq=None).ch_names == ["C3", "Cz", "C4"]


def test_saved_options_of_one_file_leave_its_neighbours_alone(tmp_path):
    for name in ("a[1].npz", "b.npz"):
        np.savez(tmp_path / name, X=X, y=Y)
    assert main(["inspect", str(tmp_path / "a[1].npz"), "--sfreq", "100", "--save"]) == 0
    assert_trials(tmp_path / "a[1].npz", sfreq=None)
    with pytest.raises(DataError, match="--sfreq"):
        read_session(tmp_path / "b.npz")
