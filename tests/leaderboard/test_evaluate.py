"""`thesis-lib evaluate`, from files to the report."""

import html
import shutil

import mne
import numpy as np
import pytest
from checks import run_notebook
from sklearn.dummy import DummyClassifier
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC
from user_files import RATE, as_table, recording, write_edf, write_fif

from thesis_lib.cli.program import main
from thesis_lib.evaluation.methods import Method
from thesis_lib.leaderboard import own_recordings
from thesis_lib.leaderboard.methods import named_methods
from thesis_lib.recordings.sessions import read_session
from thesis_lib.reporting.csv_files import read_scores


@pytest.fixture
def few_methods(monkeypatch):
    kept = ("tangent space + LR", "CT-LS-SVM", "CC-LR", "OsM", "GD-BCI", "Q-factor wrapper")
    monkeypatch.setattr(
        own_recordings,
        "named_methods",
        lambda trials: [one for one in named_methods(trials) if one.name in kept],
    )
    monkeypatch.setattr(own_recordings, "affordable_shuffles", lambda *_: 19)


def write_table(raw, path, **columns):
    as_table(raw).assign(**columns).to_csv(path, index=False)
    return path


def evaluate(tmp_path, *arguments):
    assert main(["evaluate", *map(str, arguments), "--out", str(tmp_path / "out")]) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "report.html",
        "scores.csv",
    ]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    return read_scores(tmp_path / "out" / "scores.csv"), page


def test_finds_a_planted_effect_across_files(tmp_path, few_methods):
    files = [write_edf(recording(6, run=run), tmp_path / f"{run}.edf") for run in (1, 2, 3)]
    before = [path.read_bytes() for path in files]
    scores, page = evaluate(tmp_path, *files)
    osm = scores[scores["method"] == "OsM"].set_index("metric")
    assert osm.loc["accuracy", "value"] > 85 and osm.loc["accuracy", "n_test"] == 36
    assert osm.loc["p_corrected", "value"] == 0.05
    assert "can be told apart" in page and "Whole files are held out, in 3 folds" in page
    assert "say in the verdict: Q-factor wrapper" in page
    assert page.count('src="') == page.count('src="data:image/png') == 2
    assert [path.read_bytes() for path in files] == before


def test_asking_for_shuffles_gives_the_slow_methods_their_p_values(tmp_path, monkeypatch):
    slow = Method("slow", SVC(), FunctionTransformer(lambda X: np.log(X.var(axis=-1))), slow=True)
    monkeypatch.setattr(own_recordings, "named_methods", lambda trials: [slow])
    files = [write_edf(recording(6, run=run), tmp_path / f"{run}.edf") for run in (1, 2, 3)]
    scores, page = evaluate(tmp_path, *files, "--shuffles", 24)
    assert scores.set_index("metric").loc["p_corrected", "value"] == 1 / 25
    assert "the same 24 shuffles" in page and "Too slow" not in page


def test_finds_nothing_in_noise_and_keeps_text_as_text(tmp_path, few_methods):
    raw = recording(15, effect=0).rename_channels({"T7": "Channel 7", "Cz": "eeg <b>$\\w$"})
    raw.annotations.rename({"left": "=1+1", "right": "_<script>$\\y$, 右"})
    path = write_table(raw, tmp_path / "{{7}} & more.csv")
    scores, page = evaluate(tmp_path, path, "--events", '=1+1,"_<script>$\\y$, 右"')
    assert "Nothing was found" in page and "It needs electrode positions" in page
    assert "<script>" not in page and "<b>" not in page
    assert all(html.escape(text) in page for text in (path.name, "_<script>$\\y$, 右", "<b>$\\w$"))
    assert set(scores["contrast"]) == {"=1+1-_<script>$\\y$, 右"}
    assert "'=1+1" in (tmp_path / "out" / "scores.csv").read_text(encoding="utf-8")


def test_few_long_blocks_are_described_but_not_scored(tmp_path):
    raw = recording(4, duration=10.0)
    clipped = np.clip(raw.get_data("C3")[0] * 1e6, -20, 20)
    scores, page = evaluate(tmp_path, write_table(raw, tmp_path / "a.csv", Cz=0.0, C3=clipped))
    assert scores.empty and "too little data" in page and "Leaderboard" not in page
    assert "<td>left</td><td>4</td><td>12</td>" in page
    assert "<td>Cz</td><td>flat</td><td>no</td>" in page and "<td>C3</td><td>clipped" in page


def test_a_users_estimator_joins_in_and_its_failure_stops_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(own_recordings, "named_methods", lambda trials: [])
    mine = [Method("guess", DummyClassifier()), Method("wants rows", SVC())]
    path = write_fif(recording(14), tmp_path / "a.fif")
    own_recordings.evaluate_files(path, tmp_path, extra_methods=mine, n_shuffles=19)
    assert set(read_scores(tmp_path / "scores.csv")["method"]) == {"guess"}
    assert "wants rows</td><td>It failed" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_edf_and_tables_give_the_same_windows(tmp_path):
    raw = recording()
    as_table(raw, onsets_only=True).to_csv(tmp_path / "b.csv", sep=";", decimal=",")
    files = (
        write_edf(raw, tmp_path / "a.edf"),
        write_table(raw, tmp_path / "a.csv"),
        tmp_path / "b.csv",
    )
    start = round((raw.annotations.onset[0] + 0.5) * RATE)
    first = (raw.get_data() - raw.get_data().mean(axis=1, keepdims=True))[:, start : start + RATE]
    edf, *tables = (read_session([path], window=(0.5, 1.5)).cut() for path in files)
    np.testing.assert_allclose(edf.X[0], 1e6 * first, atol=0.01)
    for table in tables:
        np.testing.assert_allclose(table.X, edf.X, atol=0.01)
        np.testing.assert_array_equal(table.y, edf.y)


def test_windows_avoid_bad_stretches_and_each_other(tmp_path):
    raw = recording(4, sfreq=500.0)
    onsets = raw.annotations.onset.copy()
    raw.annotations.append([onsets[0] + 1, onsets[1] + 1], [0.5, 4], ["BAD_blink", "left"])
    session = read_session([write_fif(raw, tmp_path / "a.fif")], window=(0, 3))
    np.testing.assert_allclose(session.windows["onset"], onsets[1:], atol=1e-4)
    assert sum("Windows left out" in note for note in session.notes) == 2
    assert session.cut().X.shape == (7, 6, 500)


def test_channels_settles_differing_files(tmp_path):
    files = [
        write_edf(recording(run=run, channels=names), tmp_path / f"{run}.edf")
        for run, names in enumerate((["C3", "C4", "T7"], ["T7", "Cz", "C3"]), start=1)
    ]
    assert read_session(files, channels=["t3", "C3"]).cut().ch_names == ["T7", "C3"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, raw = tmp_path_factory.mktemp("faults"), recording()
    shutil.copy(write_edf(raw, folder / "good.edf"), folder / "copy.edf")
    (folder / "cut.edf").write_bytes((folder / "good.edf").read_bytes()[:20_000])
    write_edf(recording(run=2, sfreq=200.0), folder / "fast.edf")
    write_edf(recording(run=2, channels=["C3", "C4"]), folder / "fewer.edf")
    write_edf(recording(classes=["left"]), folder / "one.edf")
    write_fif(raw.copy().set_annotations(None), folder / "bare.fif")
    write_fif(raw.copy().apply_function(lambda signal: signal * 0), folder / "flat.fif")
    write_fif(
        raw.copy().apply_function(lambda x: np.where(x > 5e-5, np.nan, x)), folder / "nan.fif"
    )
    rest = mne.Annotations(raw.annotations.onset - 2, 2, "T0")
    write_edf(raw.copy().set_annotations(raw.annotations + rest), folder / "rest.edf")
    write_table(raw, folder / "scores.csv")
    return folder


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("good.edf cut.edf", "cut.edf: It is cut short"),
        ("good.edf copy.edf", "the same signal"),
        ("good.edf fast.edf", "200 Hz, but good.edf at 160 Hz"),
        ("good.edf fewer.edf", "--channels"),
        ("good.edf --channels C3,Oz", "lacks the channels ['Oz']"),
        ("one.edf", "one class only"),
        ("bare.fif", "No labels or events"),
        ("flat.fif", "Every EEG channel is flat"),
        ("nan.fif", "samples are NaN"),
        ("rest.edf", "'T0' (6), 'left' (3), 'right' (3). Name two or more with --events"),
        ("good.edf --events left,up", "No trial has the label 'up'"),
        ("good.edf --window 2 1", "--window takes"),
        ("good.edf --window 0 nan", "--window takes"),
        ("good.edf --window 0 20", "shorter --window"),
        ("good.edf --shuffles 5", "takes 19 shuffles or more; got 5"),
        ("good.edf --shuffles -1", "takes 19 shuffles or more; got -1"),
        ("good.edf --out good.edf/x", "Give --out a folder"),
        ("scores.csv --out .", "would be overwritten"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(
    arguments, message, folder, monkeypatch, capsys
):
    monkeypatch.chdir(folder)
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    assert main(["evaluate", "--out", "out", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.stat().st_mtime_ns for path in folder.iterdir()} == before


@pytest.mark.slow
def test_the_notebook_takes_file_names_and_labels_as_text(tmp_path):
    raw, label = recording(14), '"); raise SystemExit #\\'
    raw.annotations.rename({"left": label})
    files = [str(write_table(raw, tmp_path / "it's {x} é.csv"))]
    scores = run_notebook("16_your_recording", tmp_path, files=files, events=[label, "right"])
    assert set(scores["contrast"]) == {f"{label}-right"}
