"""Kalantar's four methods on planted sources, delays and drifts."""

import numpy as np
import pytest
from checks import FEW_CHANNELS, check_held_out, simulate
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, LeaveOneOut, cross_val_score

from thesis_lib import load_dataset
from thesis_lib.decoding.channels import electrode_positions
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.kalantar.gd_bci import GDBCI
from thesis_lib.kalantar.gdr_bci import GDRBCI
from thesis_lib.kalantar.progressive import ProgressiveFilter
from thesis_lib.kalantar.scalp_regions import functional_clusters
from thesis_lib.kalantar.selected_csp import conventional_csp, training_accuracies
from thesis_lib.kalantar.trimming import TrimmedCSP

PLACES, CLUSTERS = electrode_positions(FEW_CHANNELS), functional_clusters(FEW_CHANNELS)
SEARCHES = [GDBCI(PLACES), GDRBCI(PLACES, CLUSTERS), TrimmedCSP(160)]


def each(models):
    return pytest.mark.parametrize("model", models, ids=lambda model: type(model).__name__)


every_method = each([*SEARCHES, ProgressiveFilter()])


@pytest.fixture(scope="module")
def trials():
    return simulate(0.8, n_trials=8)


@every_method
def test_held_out(model):
    check_held_out(model)


@every_method
def test_an_average_reference_and_a_flat_channel_do_no_harm(model, trials):
    X, train = trials.X - trials.X[:, 1:].mean(axis=1, keepdims=True), trials.runs < 3
    X[:, 0] = 0
    fitted = clone(model).fit(X[train], trials.y[train])
    assert np.isfinite(fitted.decision_function(X)).all()
    assert fitted.score(X[~train], trials.y[~train]) >= 0.75


@every_method
def test_misuse_is_explained(model, trials):
    with pytest.raises(NotFittedError):
        clone(model).predict(trials.X)
    with pytest.raises(ValueError, match="two classes"):
        clone(model).fit(trials.X, np.arange(len(trials)) % 3)
    with pytest.raises(ValueError, match="fitted on 10 channels"):
        clone(model).fit(trials.X, trials.y).predict(trials.X[:, :9])


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (GDBCI(PLACES[:9]), "10 channels, but `positions`"),
        (GDBCI(1000 * PLACES), "metres"),
        (GDBCI(np.where(np.arange(10)[:, None] == 3, np.nan, PLACES)), "Channel 3 has no position"),
        (GDBCI(PLACES, rank=41), "from 1 to the 10 channels"),
        (GDBCI(PLACES, prd=()), "a rank or a prd"),
        (GDRBCI(PLACES, np.arange(10)), "Cannot keep 2 of the 0 clusters"),
        (GDRBCI(PLACES, CLUSTERS, n_filters=3), "in pairs"),
        (TrimmedCSP(160, latest=5), "Lower `latest`"),
        (TrimmedCSP(160, criterion="test"), "criterion is"),
        (TrimmedCSP(160, ties="latest"), "ties is"),
        (ProgressiveFilter(batch_size=0), "batch_size"),
    ],
)
def test_bad_settings_are_explained(model, message, trials):
    with pytest.raises(ValueError, match=message):
        model.fit(trials.X, trials.y)


@each(
    [*SEARCHES, *(TrimmedCSP(160, criterion="training", ties=t) for t in ("earliest", "clearest"))]
)
def test_shared_work_for_shuffles_equals_separate_fits(model, trials):
    X, X_test, rng = trials.X[:32], trials.X[32:], np.random.default_rng(0)
    labelings = np.array([rng.permutation(trials.y[:32]) for _ in range(12)])
    predicted, outputs = clone(model)._predict_relabelled(X, labelings, X_test)
    for index in (0, 5, 11):
        alone = clone(model).fit(X, labelings[index])
        np.testing.assert_array_equal(predicted[index], alone.predict(X_test))
        np.testing.assert_allclose(outputs[index, :, 0], alone.decision_function(X_test), atol=1e-6)


def test_gd_bci_rejects_a_rank_too_low_to_tell_left_from_right(trials):
    assert GDBCI(PLACES, rank=(1, 8), prd=()).fit(trials.X, trials.y).best_params_["rank"] == 8
    search = GridSearchCV(GDBCI(PLACES, 0.06, 0.5, prd=()), {"rank": [1, 8]}, cv=2)
    assert search.fit(trials.X, trials.y).best_params_ == {"rank": 8}


def test_training_accuracy_validates_the_classifier_and_not_the_filters():
    rng = np.random.default_rng(0)
    y, model = np.array([0, 0, 1, 1, 1]), conventional_csp(2, DummyClassifier())
    noise = TrialCovariances().transform(rng.standard_normal((20, 40, 60)))
    left_out = cross_val_score(DummyClassifier(), y[:, None], y, cv=LeaveOneOut()).mean()
    assert training_accuracies(model, noise[:5], y, 1) == pytest.approx(100 * left_out)
    assert training_accuracies(conventional_csp(), noise, np.arange(20) % 2, 3).min() > 90


def test_training_accuracy_with_a_fold_for_each_trial_leaves_one_out():
    C = TrialCovariances().transform(np.random.default_rng(0).standard_normal((30, 3, 60)))
    y, model = np.arange(30) % 2, conventional_csp()
    features = clone(model[0]).fit_transform(C, y)
    left_out = cross_val_score(model[-1], features, y, cv=LeaveOneOut()).mean()
    assert training_accuracies(model, C, y, 3, n_folds=30) == pytest.approx(100 * left_out)


@pytest.mark.parametrize("subject", [1, 2, 3])
def test_gdr_picks_the_clusters_over_the_planted_sources(subject):
    task = {"classes": ["right", "feet"], "effect": 1.0, "n_trials": 140, "duration": 3.5}
    data = load_dataset("simulated", [subject], [1], band=(8, 30), window=(0.5, 3.5), **task)
    model = GDRBCI(electrode_positions(data.ch_names), functional_clusters(data.ch_names))
    planted = functional_clusters(["C3", "Cz"]).tolist()
    for variation in ("per_sample", "mean"):
        model.set_params(variation=variation).fit(data.X, data.y)
        assert model.candidates_[model.accuracies_.argmax()] in set(planted) & set(model.clusters_)
    # Sample by sample the variation is noisy, and the second place often goes to another cluster.
    assert model.clusters_.tolist() == planted


@pytest.mark.parametrize("delay", [0.0, 0.4, 0.8])
def test_trimming_finds_a_planted_delay(delay):
    data = simulate(0.8, window=(0, 1.6), n_trials=40, delay=delay, duration=2)
    assert TrimmedCSP(data.sfreq).fit(data.X, data.y).start_ == pytest.approx(delay, abs=0.21)


def test_algorithm_3_scores_each_start_on_half_of_the_training_trials():
    data = simulate(0.3)
    model = TrimmedCSP(160, step=0.5, criterion="training").fit(data.X, data.y)
    half = np.concatenate([np.flatnonzero(data.y == name)[:23] for name in ("left", "right")])
    plain = conventional_csp(2, LinearDiscriminantAnalysis())
    parts = [TrialCovariances().transform(data.X[half, :, start:]) for start in (0, 80, 160)]
    expected = [100 * plain.fit(part, data.y[half]).score(part, data.y[half]) for part in parts]
    np.testing.assert_allclose(model.accuracies_, expected)
    assert model.start_ == 0.5 * np.argmax(expected)


def test_of_tied_starts_algorithm_3_takes_the_earliest_or_the_clearest():
    data = simulate(1.0, window=(0, 2), n_trials=3, delay=0.8, duration=2)
    model = TrimmedCSP(160, step=0.5, criterion="training").fit(data.X, data.y)
    assert model.accuracies_.tolist() == [80, 100, 100] and model.start_ == 0.5

    half = np.concatenate([np.flatnonzero(data.y == name)[:5] for name in ("left", "right")])
    y, plain = data.y[half], conventional_csp(2, LinearDiscriminantAnalysis())
    parts = [TrialCovariances().transform(data.X[half, :, start:]) for start in (0, 80, 160)]
    clarity = [np.corrcoef(plain.fit(C, y).decision_function(C), y == "right")[0, 1] for C in parts]
    model.set_params(ties="clearest").fit(data.X, data.y)
    assert model.start_ == 0.5 * np.argmax(clarity) == 1


@pytest.fixture(scope="module")
def drifting():
    """Thirty trials, and then 120 after the sources have moved far around the head."""
    before = simulate(0.8, runs=[1])
    after = simulate(0.8, runs=[2], drift=120, n_trials=60)
    return before, after


def test_progressive_filter_recovers_from_a_planted_drift(drifting):
    before, after = drifting
    model = ProgressiveFilter(batch_size=10).fit(before.X, before.y)
    frozen = model.predict(after.X) == after.y
    following = model.follow(after.X, after.y) == after.y
    assert frozen[-40:].mean() < 0.7 and following[-40:].mean() > 0.85


@pytest.mark.parametrize("hand_over", ["if_better", "always"])
def test_progressive_filter_never_uses_a_future_trial(drifting, hand_over):
    before, after = drifting
    X, y, rng = after.X[:50], after.y[:50], np.random.default_rng(0)
    model = ProgressiveFilter(batch_size=10, hand_over=hand_over).fit(before.X, before.y)
    at_once = clone(model).fit(before.X, before.y).follow(X, y)
    for now in range(len(y)):  # this model is not even given the present label in time
        assert model.predict(X[now, None]) == at_once[now]
        model.partial_fit(X[now, None], y[now, None])
    assert model.hand_overs_
    for now in (9, 19, 20, 34):
        other_X, other_y = X.copy(), y.copy()
        other_X[now + 1 :] = rng.standard_normal(X[now + 1 :].shape)
        other_y[now:] = np.where(y[now:] == "left", "right", "left")
        changed = clone(model).fit(before.X, before.y).follow(other_X, other_y)
        np.testing.assert_array_equal(changed[: now + 1], at_once[: now + 1])


def test_the_background_model_scores_as_if_it_always_took_over(drifting):
    before, after = drifting
    careful, eager = (
        ProgressiveFilter(batch_size=10, hand_over=rule).fit(before.X, before.y)
        for rule in ("if_better", "always")
    )
    assert (careful.follow(after.X, after.y) == after.y).tolist() == careful.active_right_
    assert (eager.follow(after.X, after.y) == after.y).tolist() == careful.progressive_right_
    assert careful.active_right_ != careful.progressive_right_


def test_a_model_takes_over_only_after_winning_a_batch_that_was_new_to_it():
    def hand_overs(labels):  # each model predicts the commonest class that it was trained on
        model = ProgressiveFilter(DummyClassifier(), batch_size=2).fit(np.zeros((3, 1)), [*"aab"])
        return model.partial_fit(np.zeros((len(labels), 1)), [*labels]).hand_overs_

    assert hand_overs("bb") == hand_overs("bbaa") == hand_overs("bbab") == []
    assert hand_overs("bbbb") == [7]


def test_a_bad_trial_is_refused_and_leaves_the_filter_whole(trials):
    model = ProgressiveFilter(batch_size=2, hand_over="always").fit(trials.X[:16], trials.y[:16])
    for X, y, message in [
        (trials.X[16], trials.y[16], "One trial is"),
        (np.nan * trials.X[16:17], ["left"], "NaN"),
        (trials.X[16:17], ["feet"], "'feet' was not among"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.partial_fit(X, y)
    assert model.partial_fit(trials.X[16:18], trials.y[16:18]).hand_overs_ == [18]
