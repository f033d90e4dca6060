import os

import numpy as np
import pandas as pd
import pytest
from checks import simulate
from numpy.testing import assert_allclose, assert_array_equal
from pyriemann.estimation import Covariances
from scipy import stats
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import (
    GridSearchCV,
    KFold,
    LeaveOneGroupOut,
    StratifiedGroupKFold,
    cross_val_predict,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from thesis_lib import LSSVM
from thesis_lib.decoding import baselines
from thesis_lib.evaluation import held_out_score, positive_control
from thesis_lib.evaluation.parallel import parallel_results, progress
from thesis_lib.evaluation.protocols import cross_validate, run_protocol
from thesis_lib.evaluation.scores import Predictions, Score, mean_score, paired_tests, score_of
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import after_share, by_group, contiguous_parts

RNG = np.random.default_rng(0)
Y, RUNS = np.tile(["a", "b"], 30), np.repeat([1, 2, 3], 20)
X = RNG.normal(size=(60, 4)) + 1.5 * (Y == "b")[:, None]


def test_shuffles_stay_in_their_run_and_move_whole_units():
    y, units, runs = np.repeat(list("aabbcdcd"), 3), np.repeat(range(8), 3), np.repeat([1, 2], 12)
    shuffles = shuffled_labels(y, 30, within=runs, units=units)
    assert (np.sort(shuffles[:, :12]) == y[:12]).all()
    assert (shuffles[:, 0::3] == shuffles[:, 2::3]).all()
    assert len(np.unique(shuffles, axis=0)) > 10
    assert_array_equal(shuffles[:5], shuffled_labels(y, 5, within=runs, units=units))


def test_a_shuffle_that_could_change_nothing_is_an_error():
    with pytest.raises(ValueError, match="No shuffle could change a label"):
        shuffled_labels(RUNS, 9, within=RUNS)
    with pytest.raises(ValueError, match="share one label"):
        shuffled_labels(Y, 9, units=RUNS)


def test_splits_follow_the_order_within_each_class():
    y = np.array(list("aabbaabb"))
    assert contiguous_parts(y, 2).tolist() == [0, 0, 0, 0, 1, 1, 1, 1]
    assert np.flatnonzero(after_share(y, 0.75)).tolist() == [5, 7]


def test_cross_validation_equals_scikit_learn():
    score = cross_validate(LogisticRegression(), X, Y, by_group(RUNS), n_shuffles=19, within=RUNS)
    expected = cross_val_predict(LogisticRegression(), X, Y, groups=RUNS, cv=LeaveOneGroupOut())
    assert_array_equal(score.predictions.predicted, expected)
    assert score.value == pytest.approx(score.predictions.by_fold().mean())
    assert score.p_value == 1 / 20 and 40 < score.shuffled < 60


@pytest.mark.parametrize("model", [LSSVM(), LogisticRegression()])
def test_test_labels_do_not_reach_the_model(model):
    folds, flipped = by_group(RUNS)[:1], np.where(RUNS == 1, Y[::-1], Y)
    one, other = (cross_validate(model, X, y, folds).predictions for y in (Y, flipped))
    assert_array_equal(one.decision, other.decision)


def test_groups_reach_a_search_inside_a_pipeline():
    search = GridSearchCV(LogisticRegression(), {"C": [1, 2]}, cv=LeaveOneGroupOut())
    pipeline = make_pipeline(StandardScaler(), search)
    assert cross_validate(pipeline, X, Y, by_group(RUNS), groups=RUNS).value > 80


@pytest.mark.filterwarnings("ignore:.* units have rows in both")
def test_the_control_exposes_twins_on_both_sides():
    twins, y, units = (
        np.repeat(X[:, :] - 1.5 * (Y == "b")[:, None], 4, 0),
        Y.repeat(4),
        np.arange(240) // 4,
    )
    folds = list(KFold(10, shuffle=True, random_state=0).split(twins))
    score = cross_validate(LSSVM(100, 0.1), twins, y, folds, units=units, n_shuffles=9)
    assert score.shuffled > 95 and score.n_test == 60


def test_both_routes_and_any_number_of_workers_agree(monkeypatch):
    def protocol(labels):
        return {"only": cross_validate(LSSVM(), X, labels, by_group(RUNS))}

    direct = cross_validate(LSSVM(), X, Y, by_group(RUNS), n_shuffles=5, within=RUNS)
    for workers in "12":
        monkeypatch.setenv("THESIS_JOBS", workers)
        assert_array_equal(
            run_protocol(protocol, Y, n_shuffles=5, within=RUNS)["only"].null, direct.null
        )


def test_interval_rests_on_units_not_rows():
    truth, predicted = np.ones(400), np.arange(400) < 300
    score = score_of(Predictions(truth, predicted, n_units=40))
    expected = stats.binomtest(30, 40).proportion_ci(method="wilson")
    assert_allclose([score.ci_low, score.ci_high], 100 * np.array(expected))
    assert np.isnan(score_of(Predictions(truth, predicted)).ci_low)


def test_ties_count_against_the_result():
    assert Score(70, null=np.array([70, 60, 80])).p_value == 3 / 4


def test_binary_metrics_by_hand():
    found = Predictions(np.array(list("aaab")), np.array(list("aabb")), np.array([-2, -1, 3, 1]))
    assert found.binary_metrics("a") == pytest.approx(
        {"sensitivity": 200 / 3, "specificity": 100, "roc_auc": 2 / 3}
    )


def test_mean_over_people():
    mean = mean_score(Score(value, null=np.array([value - 10, 50])) for value in (60, 62, 63, 67))
    expected = stats.ttest_1samp([60, 62, 63, 67], 0).confidence_interval()
    assert_allclose([mean.value, mean.ci_low, mean.ci_high, *mean.null], [63, *expected, 53, 50])
    three = mean_score(map(Score, (60, 62, 67)))
    assert (three.value, three.n_test) == (63, 3) and np.isnan(three.ci_low)


def test_paired_tests_are_corrected():
    values = {"base": [50, 60, 70, 55], "new": [58, 66, 79, 60], "same": [50, 60, 70, 55]}
    tests = paired_tests(values, against="base")
    p = stats.ttest_rel(values["new"], values["base"]).pvalue
    assert_allclose(tests[["difference", "p_value", "p_holm"]], [[7, p, 2 * p], [0, 1, 1]])


@pytest.mark.parametrize(
    ("new", "p_value"), [([55, 65.1], 0.5), ([55, 65.1, 75.2, 85.3], 0.125), ([45, 55.1], 0.5)]
)
def test_equal_gains_get_the_sign_test_and_no_interval(new, p_value):
    (test,) = paired_tests({"base": [50, 60.1, 70.2, 80.3][: len(new)], "new": new}, "base").iloc
    assert test.p_value == p_value == stats.binomtest(0, len(new)).pvalue
    assert np.isnan([test.ci_low, test.ci_high]).all()


def test_someone_without_a_score_is_left_out_of_that_comparison():
    values = {"base": [50, 60, 70], "new": [58, np.nan, 71], "none": [np.nan] * 3}
    with pytest.warns(UserWarning, match="of 3 people lack a score"):
        tests = paired_tests(values, against="base")
    assert_allclose(tests["p_value"], [stats.ttest_rel([58, 71], [50, 70]).pvalue, np.nan])


def in_order(score):
    return score.predictions.predicted[np.argsort(score.predictions.rows)]


@pytest.mark.parametrize("model", [LSSVM(), LogisticRegression()], ids=repr)
@pytest.mark.filterwarnings("ignore:.* units have rows in both")
def test_folds_are_taken_in_every_form_that_scikit_learn_takes(model):
    masks = [(run != RUNS, run == RUNS) for run in (1, 2, 3)]
    for options, cv in (
        ({"folds": 5}, 5),
        ({"cv": 5}, 5),
        ({"cv": KFold(4), "units": RUNS}, KFold(4)),
        ({"cv": KFold(4).split(X)}, KFold(4)),
        ({"cv": masks}, KFold(3)),
        ({"cv": LeaveOneGroupOut(), "groups": list(RUNS)}, KFold(3)),
        ({"cv": 2, "groups": RUNS}, list(StratifiedGroupKFold(2).split(X, Y, RUNS))),
    ):
        found = cross_validate(model, X, Y, **options)
        assert_array_equal(in_order(found), cross_val_predict(model, X, Y, cv=cv))


def test_a_data_frame_keeps_its_columns_and_its_index_is_no_position():
    frame = pd.DataFrame(X, columns=list("abcd"), index=np.arange(60)[::-1])
    by_name = make_column_transformer((StandardScaler(), ["a", "c"]))
    y, runs = pd.Series(Y, frame.index), pd.Series(RUNS, frame.index)
    for model in (LSSVM(), make_pipeline(by_name, LogisticRegression())):
        found = cross_validate(model, frame, y, by_group(runs), n_shuffles=2, within=runs)
        assert_array_equal(in_order(found), cross_val_predict(model, frame, Y, cv=KFold(3)))
    assert_array_equal(*(in_order(cross_validate(LSSVM(), rows, Y, 3)) for rows in (X, X.tolist())))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give the folds once"),
        ({"folds": RUNS}, r"by_group\(runs\)"),
        ({"folds": iter([])}, "A generator gives its folds once"),
        ({"folds": [([0, 1], [60])]}, "among the 60 rows"),
        ({"folds": 3, "within": RUNS[1:]}, "60 rows, and `within`"),
    ],
)
def test_unusable_folds_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cross_validate(LSSVM(), X, Y, **options)


@pytest.mark.parametrize("is_terminal", [False, True])
def test_a_progress_bar_is_for_terminals_and_not_for_pipes(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    assert list(progress(range(3), "steps", 3, delay=0, disable=False)) == [0, 1, 2]
    assert ("steps" in capsys.readouterr().err) == is_terminal


def test_the_positive_control_and_a_held_out_score_are_scikit_learns_by_run():
    trials = simulate(0.4)
    rows, pipeline = Covariances("oas").transform(trials.X), baselines()["tangent space + LR"]
    theirs = cross_val_predict(pipeline, rows, trials.y, cv=LeaveOneGroupOut(), groups=trials.runs)
    control, plain = positive_control(trials, 5, 1), held_out_score(pipeline, rows, trials, 5, 1)
    assert control.value == plain.value == pytest.approx(100 * np.mean(theirs == trials.y))
    np.testing.assert_allclose(control.null, plain.null)
    assert len(plain.null) == 5 and plain.value > plain.null.max()


def test_workers_that_are_kept_follow_a_changed_setting(monkeypatch):
    def seen():
        return set(parallel_results(os.getenv, ["THESIS_DATA"] * 4, n_jobs=2))

    for folder in ("one", "two"):
        monkeypatch.setenv("THESIS_DATA", folder)
        assert seen() == {folder}
    monkeypatch.delenv("THESIS_DATA")
    assert seen() == {None}
