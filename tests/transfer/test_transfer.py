"""The transfer decoder, its source, and its entry in ``evaluate``."""

import pickle
import shutil

import mne
import numpy as np
import pytest
from lessons import work_through
from pyriemann.estimation import Covariances
from scipy.signal import resample_poly
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from user_files import recording, write_fif

from thesis_lib import TransferDecoder, Trials, evaluate_files, load_dataset, locations
from thesis_lib.errors import DataUnavailable, UsageError
from thesis_lib.evaluation import by_group, cross_validate
from thesis_lib.leaderboard import own_recordings
from thesis_lib.recordings import read_session
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.transfer import entry as transfer_entry
from thesis_lib.transfer import recentring
from thesis_lib.transfer import source as transfer_source
from thesis_lib.transfer.many_logistic import logistic_weights

NAMES = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "O1", "O2", "F7"]
SOURCE = load_dataset("simulated", [1, 2, 3], channels=NAMES, effect=0.8, n_trials=8)
NEW = load_dataset("simulated", [7], channels=NAMES, effect=0.8, n_trials=10)
FIRST, LATER = NEW[NEW.runs == 1], NEW[NEW.runs > 1]


def decoder(names=NAMES, sfreq=160, **settings):
    return TransferDecoder(names, sfreq, **{"source": SOURCE} | settings)


FITTED = decoder().fit(FIRST.X)
ODDS = FITTED.decision_function(LATER.X)


def test_it_decodes_a_new_person_with_no_labels_and_drops_an_electrode_without_a_partner():
    assert FITTED.score(LATER.X, LATER.y) > 0.8
    assert FITTED.ch_names_ == NAMES[:-1] and FITTED.subjects_ == [1, 2, 3]
    chances = FITTED.predict_proba(LATER.X)
    np.testing.assert_allclose(chances.sum(axis=1), 1)
    np.testing.assert_array_equal(FITTED.classes_[chances.argmax(axis=1)], FITTED.predict(LATER.X))


def test_a_prediction_depends_on_no_other_test_trial():
    alone = [FITTED.decision_function(trial[None])[0] for trial in LATER.X[:5]]
    np.testing.assert_allclose(alone, ODDS[:5])
    crowd = np.concatenate([LATER.X[:5], 100 * LATER.X[5:, ::-1]])
    np.testing.assert_allclose(FITTED.decision_function(crowd)[:5], ODDS[:5])


def test_nor_on_the_order_or_spelling_of_the_channels():
    order = np.random.default_rng(0).permutation(len(NAMES))
    model = decoder([f"EEG {NAMES[n].upper()}-Ref" for n in order]).fit(FIRST.X[:, order])
    np.testing.assert_allclose(model.decision_function(LATER.X[:, order]), ODDS, atol=1e-9)


@pytest.mark.parametrize(("in_fit", "later"), [(1e-6, 1e-6), (1, 1e-6), (1e3, 1)])
def test_nor_on_the_unit_or_an_offset(in_fit, later):
    model = decoder().fit(in_fit * (FIRST.X + 40_000))
    np.testing.assert_allclose(model.decision_function(later * LATER.X), ODDS, atol=1e-6)


@pytest.mark.parametrize(("up", "down"), [(5, 8), (25, 4)])
def test_the_rate_hardly_matters(up, down):
    first, later = (resample_poly(one.X, up, down, -1, padtype="line") for one in (FIRST, LATER))
    odds = decoder(sfreq=160 * up / down).fit(first).decision_function(later)
    assert np.corrcoef(odds, ODDS)[0, 1] > 0.99


def test_epochs_are_cut_at_their_cue():
    long = load_dataset(
        "simulated", [7], [1], channels=NAMES, effect=0.8, n_trials=10, window=(-1, 4)
    )
    epochs = mne.EpochsArray(long.X, mne.create_info(NAMES, 160, "eeg"), tmin=-1, verbose="error")
    model = TransferDecoder(source=SOURCE).fit(epochs)
    np.testing.assert_allclose(model.decision_function(epochs), FITTED.decision_function(FIRST.X))


def test_three_electrodes_are_enough():
    model = decoder(NAMES[2:5]).fit(FIRST.X[:, 2:5])
    assert model.score(LATER.X[:, 2:5], LATER.y) > 0.75


@pytest.mark.parametrize("own_weight", [0, 5])
def test_noise_scores_chance(own_weight):
    X = np.random.default_rng(0).normal(size=(400, len(NAMES), 160))
    y, runs = np.array(["left", "right"] * 200), np.arange(400) // 200
    assert 43 < cross_validate(decoder(own_weight=own_weight), X, y, by_group(runs)).value < 57


def test_own_labels_count_and_others_are_mapped():
    codes = np.where(FIRST.y == "left", 770, 769)
    expected = np.where(decoder().fit(FIRST.X, FIRST.y).predict(LATER.X) == "left", 770, 769)
    for classes in ((770, 769), {769: "right", 770: "left"}, {"left": 770, "right": 769}):
        model = decoder(classes=classes).fit(FIRST.X, codes)
        np.testing.assert_array_equal(model.predict(LATER.X), expected)
        assert model.classes_.tolist() == [769, 770]
    with pytest.raises(ValueError, match=r"\[769, 770\] are not among.*classes="):
        decoder().fit(FIRST.X, codes)
    crossed = decoder(own_weight=200).fit(FIRST.X, np.where(FIRST.y == "left", "right", "left"))
    assert crossed.score(LATER.X, LATER.y) < 0.3
    none = decoder().fit(FIRST.X, [None, ""] * (len(FIRST) // 2))
    np.testing.assert_allclose(none.decision_function(LATER.X), ODDS)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["C3", "Cz", "CP4"], "C3 lacks C4; CP4 lacks CP3"),
        (["1", "2", "3"], "the source has no 1"),
        (["T7", "Cz", "T8"], "the source has no T7"),
        (["C3", "c3", "C4"], "Two channels are named C3"),
        (["C3", "C4"], "2 names, and the trials 3 channels"),
    ],
)
def test_a_montage_with_no_usable_pair_is_told_what_it_lacks(names, message):
    with pytest.raises(ValueError, match=message):
        decoder(names).fit(FIRST.X[:, :3])


def test_a_flat_electrode_is_no_half_of_a_pair():
    with pytest.raises(ValueError, match="C4 is flat; C3 lacks C4"):
        decoder(NAMES[2:5]).fit(FIRST.X[:, 2:5] * np.array([[1], [1], [0]]))


def test_it_pickles_small_and_predicts_without_its_source():
    saved = pickle.dumps(FITTED)
    assert len(saved) < 20_000 and FITTED.source is SOURCE
    np.testing.assert_array_equal((loaded := pickle.loads(saved)).decision_function(LATER.X), ODDS)
    with pytest.raises(ValueError, match="set_params"):
        loaded.fit(FIRST.X)


def test_an_absent_source_is_never_simulated():
    with pytest.raises(DataUnavailable, match="thesis-lib data physionet_mi --fetch"):
        TransferDecoder(NAMES, 160).fit(FIRST.X)


@pytest.mark.parametrize("picks", [slice(None), slice(2, 5)])
def test_a_person_is_left_out_of_their_own_source(picks):
    own = SOURCE[SOURCE.subjects == 2][:12]
    assert decoder(NAMES[picks]).fit(1e-6 * own.X[:, picks]).subjects_ == [1, 3]
    with pytest.raises(ValueError, match="only this same person"):
        decoder(NAMES[picks], subjects=[2]).fit(own.X[:, picks])


def test_shuffles_share_their_work_and_decide_as_separate_fits_do():
    labelings = np.array([FIRST.y, FIRST.y[::-1], np.roll(FIRST.y, 3)])
    _, odds = decoder()._predict_relabelled(FIRST.X, labelings, LATER.X, None)
    for labels, own in zip(labelings, odds[..., 0], strict=True):
        expected = decoder().fit(FIRST.X, labels).decision_function(LATER.X)
        np.testing.assert_allclose(own, expected, atol=1e-3)


@pytest.mark.parametrize("shape", [(60, 5), (20, 50)])
def test_logistic_weights_are_scikit_learns(shape):
    rng = np.random.default_rng(0)
    X, targets, weights = (
        rng.normal(size=shape),
        rng.random((2, shape[0])) > 0.5,
        rng.random(shape[0]),
    )
    peer = LogisticRegression(C=0.5, fit_intercept=False, tol=1e-10)
    expected = [clone(peer).fit(X, y, weights).coef_[0] for y in targets]
    np.testing.assert_allclose(logistic_weights(X, targets, 0.5, weights), expected, atol=1e-5)


def test_the_shrinkage_is_pyriemanns_and_a_mirror_swaps_the_sides():
    X = FIRST.X - FIRST.X.mean(axis=-1, keepdims=True)
    ours = recentring.comparable(X @ X.mT, 3, average_reference=False)
    theirs = Covariances("oas").transform(X)
    np.testing.assert_allclose(ours / ours[:, :1, :1], theirs / theirs[:, :1, :1], atol=1e-9)
    swapped, same = [1, 0, 4, 3, 2], np.eye(5)
    vectors = recentring.tangent_vectors(ours[:, :5, :5], same)
    images = recentring.tangent_vectors(ours[:, swapped][:, :, swapped], same)
    np.testing.assert_allclose(
        vectors[:, recentring.mirrored_columns(NAMES[:5])], images, atol=1e-9
    )


def test_the_source_is_cached_and_a_broken_cache_is_made_again(monkeypatch):
    loads = []
    monkeypatch.setattr(transfer_source, "locate", lambda *_: None)
    monkeypatch.setattr(
        transfer_source,
        "load_dataset",
        lambda _, people, **__: loads.append(people) or SOURCE[SOURCE.subjects == people[0]],
    )
    for spoil in (False, True, False):
        transfer_source._person.cache_clear()
        model = TransferDecoder(NAMES, 160, subjects=[1, 2, 3]).fit(FIRST.X)
        np.testing.assert_allclose(model.decision_function(LATER.X), ODDS)
        if spoil:
            min(locations.cache_root().glob("transfer/*")).write_bytes(b"PK")
    assert loads == [[1], [2], [3], [1]]


@pytest.mark.parametrize(
    ("classes", "hands"),
    [
        (["Left", "Right"], ("Left", "Right")),
        (["769", "770"], ("769", "770")),
        (["MI_right_hand", "mi_left_hand"], ("mi_left_hand", "MI_right_hand")),
        (["left_foot", "right_foot"], None),
        (["T1", "T2"], None),
        (["left", "right", "rest"], None),
    ],
)
def test_evaluate_enters_it_for_the_two_hands_only(classes, hands, monkeypatch):
    trials = Trials.of(FIRST.X[: len(classes)], classes, 160, NAMES)
    if hands:
        assert "--fetch" in transfer_entry.entry_for_files(trials, []).obstacle
    monkeypatch.setattr(transfer_entry, "is_at_hand", lambda *_: True)
    entry = transfer_entry.entry_for_files(trials, [])
    assert (None if entry.obstacle else entry.classifier.classes) == hands


def test_evaluate_scores_it_with_the_hands_that_the_user_names(tmp_path, monkeypatch):
    def with_our_source(trials, classes, **_):
        return transfer_method(trials, source=SOURCE, classes=classes)

    transfer_method = transfer_entry.transfer_method
    monkeypatch.setattr(transfer_entry, "transfer_method", with_our_source)
    monkeypatch.setattr(transfer_entry, "is_at_hand", lambda *_: True)
    monkeypatch.setattr(own_recordings, "named_methods", lambda trials: [])
    raw = recording(12, run=5)
    raw.annotations.rename({"left": "2", "right": "1"})
    path = write_fif(raw, tmp_path / "a.fif")
    evaluate_files(path, tmp_path / "out", hands=["2", "1"], n_shuffles=19)
    found = read_scores(tmp_path / "out" / "scores.csv").set_index("metric")
    assert found.loc["accuracy", "value"] > 80 and found.loc["p_corrected", "value"] == 0.05
    with pytest.raises(UsageError, match="--hands takes the two classes"):
        evaluate_files(path, tmp_path / "out", hands=["2", "3"])


def test_physionets_own_files_are_known_under_any_name(real_data, tmp_path):
    path = shutil.copy(next(real_data("physionet_mi").rglob("S002R04.edf")), tmp_path / "mine.edf")
    trials = read_session(path, events=["T1", "T2"]).cut()
    model = transfer_entry.entry_for_files(trials, [path]).classifier
    assert model.classes == ("T1", "T2") and model.subjects == [1, *range(3, 11)]
    other_run = load_dataset("physionet_mi", [2], [6])
    model = TransferDecoder(other_run.ch_names, 160, subjects=[1, 2, 3, 4]).fit(other_run.X)
    assert model.subjects_ == [1, 3, 4]


def test_the_lesson_shows_that_recentring_lets_others_teach():
    lab = work_through("17_transfer")
    means = {name: np.mean(scores) for name, scores in lab.steps.items()}
    assert means["as recorded"] < means["recentred"] and means["and mirrored"] > lab.by_luck.max()
