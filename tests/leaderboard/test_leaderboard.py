"""The list of methods, and scoring many of them on the same folds."""

import numpy as np
import pytest
from checks import simulate
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from thesis_lib import OneStepMultilabel
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation import mean_score
from thesis_lib.evaluation.methods import Method, score_rows, vote
from thesis_lib.evaluation.scores import Predictions, Score, score_of
from thesis_lib.leaderboard import ranking_table
from thesis_lib.leaderboard.methods import named_methods
from thesis_lib.leaderboard.scoring import (
    behind_the_best,
    corrected_p_values,
    further_metrics,
    plan_folds,
)
from thesis_lib.lindig_leon.multilabel import class_names, limb_matrix

TRIALS = simulate(0.9, n_trials=8, window=(0.5, 2.5))
METHODS = {method.name: method for method in named_methods(TRIALS)}


@pytest.mark.parametrize("name", METHODS)
def test_the_short_cuts_decide_as_the_plain_pipeline_does(name):
    method, X, y, runs = METHODS[name], TRIALS.X, TRIALS.y, TRIALS.runs
    assert not method.obstacle
    score = score_rows(method, method.rows(X), y, runs, n_shuffles=0 if method.slow else 1)
    plain = cross_val_predict(method.pipeline, X, y, groups=runs, cv=LeaveOneGroupOut())
    np.testing.assert_array_equal(score.predictions.predicted, plain)
    assert score.n_test == len(y)
    if score.value > 70 and (area := further_metrics(score.predictions).get("roc_auc")) is not None:
        assert area > 0.7, "its decision values point the wrong way"


def test_osm_of_two_classes_is_the_multilabel_scheme():
    X, y = TRIALS.X, TRIALS.y
    scheme = class_names(OneStepMultilabel().fit(X[:20], limb_matrix(y[:20])).predict(X[20:]))
    np.testing.assert_array_equal(
        METHODS["OsM"].pipeline.fit(X[:20], y[:20]).predict(X[20:]), scheme
    )


def test_multilabel_schemes_take_limb_names_in_any_case():
    trials = simulate(0.9, n_trials=8, classes=["left", "right", "rest"])
    y = np.char.title(trials.y)
    method = next(one for one in named_methods(trials) if one.name == "HM")
    assert score_rows(method, method.rows(trials.X), y, trials.runs).value > 70


@pytest.mark.parametrize(
    ("channels", "classes", "name", "reason"),
    [
        (["Cz"], "ab", "CSP + LDA", "needs 2 channels"),
        (list("wxyz"), "ab", "GD-BCI", "positions"),
        (["C3", "Cz", "C4", "Oz"], "ab", "GDR-BCI", "two regions"),
        (["C3", "C4"], "abc", "trimmed CSP", "two classes"),
        (["C3", "C4"], "abc", "OsM", "name limbs"),
    ],
)
def test_a_method_that_cannot_apply_says_why(channels, classes, name, reason):
    X = np.random.default_rng(0).normal(size=(len(classes), len(channels), 320))
    methods = named_methods(Trials.of(X, list(classes), 160, channels))
    assert reason in next(one.obstacle for one in methods if one.name == name)


class Memory(ClassifierMixin, BaseEstimator):
    """Right only about rows that it has met; notes the labels of each that it is trained on."""

    def fit(self, X, y):
        self.known_ = dict(zip(X[:, 0], y, strict=True))
        assert [self.known_[row] for row in X[:, 0]] == list(y), "a shuffle tore a trial apart"
        return self

    def predict(self, X):
        return np.array([self.known_.get(row, "a") for row in X[:, 0]])


def test_windows_stay_with_their_trial_and_do_not_count_as_trials():
    trials, y = np.repeat(np.arange(20), 6), np.repeat(["a", "b"] * 10, 6)
    plan, method = plan_folds(y, trials, np.zeros(120)), Method("memory", Memory())
    assert (np.diff(plan.parts) >= 0).all() and not plan.obstacle
    score = score_rows(method, trials[:, None], y, plan.parts, trials=trials, n_shuffles=9)
    assert (score.value, score.n_test, set(score.null)) == (50, 20, {50})
    with pytest.raises(ValueError, match="one part"):
        score_rows(method, trials[:, None], y, np.arange(120) % 2, trials=trials)


def test_the_roc_area_is_scikit_learns_within_each_fold():
    rng, folds = np.random.default_rng(0), np.arange(60) // 30
    truth = rng.choice(["a", "b"], 60)
    decision = rng.integers(0, 4, 60) + (truth == "b") + 100.0 * folds
    areas = [roc_auc_score(truth[folds == n], decision[folds == n]) for n in (0, 1)]
    found = further_metrics(Predictions(truth, truth, decision, folds=folds))
    assert found == pytest.approx({"kappa": 1, "roc_auc": np.mean(areas)})


def test_a_tied_vote_goes_to_the_earliest_window():
    assert vote(np.array(list("abbbac")), np.array([0, 0, 0, 1, 1, 2])).tolist() == list("bbc")


def test_plans_that_can_conclude_nothing():
    rows, one_file = np.arange(60), np.zeros(60)
    in_turn, in_order = np.array(["a", "b"] * 30), np.repeat(["a", "b"], 30)
    assert "has 9 trials" in plan_folds(in_turn[:18], rows[:18], one_file[:18]).obstacle
    assert "recorded apart" in plan_folds(in_order, rows, one_file).obstacle
    assert (
        "has 1 trials" in plan_folds(in_order, rows, rows // 30).obstacle
    )  # a file for each class
    assert "recorded apart" in plan_folds(in_order, rows, rows // 3).obstacle
    many_files = plan_folds(np.repeat(in_turn[:20], 3), rows, rows // 3)
    assert not many_files.obstacle and len(set(many_files.trials)) == 20
    np.testing.assert_array_equal(plan_folds(in_turn, rows, rows // 20).parts, rows // 20)


def test_the_corrected_p_value_holds_its_level_where_the_plain_one_does_not():
    rng, plain, corrected = np.random.default_rng(0), [], []
    for _ in range(500):
        scores = {n: Score(row[0], null=row[1:]) for n, row in enumerate(rng.normal(size=(15, 40)))}
        plain.append(min(score.p_value for score in scores.values()) <= 0.05)
        corrected.append(min(corrected_p_values(scores).values()) <= 0.05)
    assert np.mean(plain) > 0.4
    assert 0.02 < np.mean(corrected) < 0.08


def test_gaps_to_the_best_are_corrected_for_all_pairs():
    truth = np.zeros(20)
    scores = {n: score_of(Predictions(truth, 1.0 * (np.arange(20) < n))) for n in (0, 1, 10)}
    assert behind_the_best(scores) == pytest.approx({1: 1, 10: 3 * 2 / 2**10})


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_the_pipelines_run_unchanged_in_moabb(tmp_path, monkeypatch):
    for variable in ("_MNE_FAKE_HOME_DIR", "MNE_DATA", "MOABB_RESULTS"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    pytest.importorskip("moabb")
    from moabb.datasets.fake import FakeDataset
    from moabb.evaluations import CrossSessionEvaluation
    from moabb.paradigms import LeftRightImagery

    shape = {"n_subjects": 1, "n_sessions": 2, "n_runs": 1, "n_events": 20, "duration": 80}
    fake = FakeDataset(["left_hand", "right_hand"], channels=TRIALS.ch_names, seed=0, **shape)
    paradigm = LeftRightImagery()
    epochs, y, _ = paradigm.get_data(fake, fake.subject_list[:1], return_epochs=True)
    X = epochs.get_data(units="uV")
    methods = named_methods(Trials.of(X, y, epochs.info["sfreq"], epochs.ch_names))
    evaluation = CrossSessionEvaluation(paradigm=paradigm, datasets=[fake], hdf5_path=str(tmp_path))
    found = evaluation.process({method.name: method.pipeline for method in methods})
    assert found["pipeline"].value_counts().to_dict() == dict.fromkeys(METHODS, 2)
    assert found["score"].between(0, 1).all()


def test_means_over_people_can_be_ranked_with_any_numbers_of_shuffles():
    def mean(value, n_people, n_shuffles):
        null = np.full(n_shuffles, 50.0)
        return mean_score(Score(value + person, null=null) for person in range(n_people))

    table = ranking_table({"few": mean(60, 3, 19), "many": mean(70, 5, 99)})
    assert table["accuracy (%)"].tolist() == ["72.0", "61.0"]
    assert table["95% interval"].tolist() == ["70.0 to 74.0", "–"]
    assert table["p corrected"].tolist() == ["0.05", "0.05"]
