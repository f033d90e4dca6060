import numpy as np
import pytest
from checks import check_held_out
from hypothesis import given
from hypothesis import strategies as st
from mlxtend.feature_selection import SequentialFeatureSelector
from sklearn.datasets import make_classification
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LinearRegression
from sklearn.metrics import confusion_matrix
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator

from thesis_lib import FloatingSelector
from thesis_lib.decoding import gram_svm
from thesis_lib.sherwood.floating import floating_search, floating_step
from thesis_lib.sherwood.fourier import WelchSpectrum
from thesis_lib.sherwood.quality import q_scorer, rates

X, y = make_classification(90, 5, n_informative=3, n_redundant=0, weights=[0.7], random_state=0)


def test_it_steps_back_where_mlxtend_does():
    # Column 0 is the best alone, and is not needed once its three parts are in.
    rng = np.random.default_rng(0)
    rows = rng.standard_normal((80, 7))
    target = rows[:, 1:4].sum(axis=1) + 0.1 * rng.standard_normal(80)
    rows[:, 0] += 2 * target
    ours = FloatingSelector(LinearRegression(), 5, cv=2).fit(rows, target)
    peer = SequentialFeatureSelector(LinearRegression(), 5, floating=True, cv=2).fit(rows, target)
    assert ours.best_[1].subset == (0,) and ours.best_[3].subset == (1, 2, 3)
    for size, found in peer.subsets_.items():
        assert ours.best_[size].subset == found["feature_idx"]
        assert ours.best_[size].score == pytest.approx(found["avg_score"])


@pytest.mark.parametrize(
    ("grown", "shrunk", "expected"), [(75, 80, (1, 2)), (85, 80, (0, 1, 2)), (60, 65, (0, 1, 2))]
)
def test_a_step_back_must_beat_the_start_and_the_grown_subset(grown, shrunk, expected):
    scores = {(0, 1): 70, (0, 1, 2): grown, (0, 2): 0, (1, 2): shrunk}
    assert floating_step(scores.get, (0, 1), 3) == expected


@pytest.mark.parametrize("subset", [(0, 1, 2), (0, 7)])
def test_a_step_needs_a_subset_that_can_grow(subset):
    with pytest.raises(ValueError, match="some, but not all, of 0 to 2"):
        floating_step(len, subset, 3)


def test_the_svm_search_agrees_with_mlxtend():
    ours = FloatingSelector(SVC(C=10), 4, scoring=q_scorer(), cv=3).fit(X, y)
    peer = SequentialFeatureSelector(SVC(C=10), 4, floating=True, scoring=q_scorer(), cv=3)
    np.testing.assert_array_equal(ours.transform(X), peer.fit_transform(X, y))


@pytest.mark.parametrize(
    ("model", "scoring", "n_classes"),
    [
        (SVC(), None, 2),
        (SVC(gamma=0.3, class_weight={"c0": 3}), "matthews_corrcoef", 3),
        (
            make_pipeline(StandardScaler(), SVC(gamma="auto", class_weight="balanced")),
            "f1_macro",
            3,
        ),
        (SVC(), "roc_auc", 2),
    ],
)
def test_every_recorded_score_is_scikit_learns(model, scoring, n_classes):
    rows = X[:, :3] * [1, 5, 0.2] + [0, 3, -2]
    labels = np.char.add("c", (y + (n_classes - 2) * (X[:, 0] > 0)).astype(str))
    for subset, score, confusion in (
        FloatingSelector(model, 2, scoring=scoring, cv=3).fit(rows, labels).history_
    ):
        problem = model, rows[:, subset], labels
        assert score == pytest.approx(cross_val_score(*problem, scoring=scoring, cv=3).mean())
        expected = confusion_matrix(labels, cross_val_predict(*problem, cv=3))
        np.testing.assert_array_equal(confusion, expected)


def test_the_search_is_the_same_without_the_private_entry_point(monkeypatch):
    assert gram_svm._libsvm() is not None
    direct = FloatingSelector(n_features=2, cv=2).fit(X, y).history_
    monkeypatch.setattr(gram_svm, "_libsvm", lambda: None)
    public = FloatingSelector(n_features=2, cv=2).fit(X, y).history_
    assert [one[:2] for one in direct] == [one[:2] for one in public]


def test_on_weak_features_accuracy_settles_on_always_no_and_q_does_not():
    labels, model, n_always_no = np.arange(240) % 4 == 0, SVC(C=10, gamma=10), 0
    for rng in map(np.random.default_rng, range(10)):
        # Four coin flips, and two features on which the positive quarter is shifted a little.
        weak = rng.standard_normal((240, 2)) + 0.4 * labels[:, None]
        rows = np.hstack([rng.integers(0, 2, (240, 4)), weak])
        by_accuracy, by_q = (
            FloatingSelector(model, 2, scoring=scoring, cv=3).fit(rows, labels).best_[2]
            for scoring in ("accuracy", q_scorer())
        )
        n_always_no += by_accuracy.confusion.tolist() == [[180, 0], [60, 0]]
        assert {4, 5} & set(by_q.subset) and rates(by_q.confusion).balance > 0.1
    assert n_always_no > 5  # in the other draws some subset beats 75% by luck


@given(st.integers(0, 10_000), st.integers(1, 7))
def test_any_scores_end_the_search_and_none_is_asked_for_twice(seed, size):
    rng, asked = np.random.default_rng(seed), []

    def score(subset):
        asked.append(subset)
        return rng.choice([0, 1, 2, 3, np.nan])

    best = floating_search(score, 7, size)
    assert [len(subset) for subset in best.values()] == list(range(1, size + 1))
    assert len(asked) == len(set(asked))


def test_ties_go_to_the_first_features():
    assert floating_search(lambda subset: 0.0, 6, 3)[3] == (0, 1, 2)


def test_blocks_are_taken_whole():
    rows = np.random.default_rng(0).standard_normal((120, 5))
    blocks = {"noise": [0, 2], "both": [1, 4]}
    search = FloatingSelector(n_features=1, blocks=blocks).fit(rows, rows[:, 1] * rows[:, 4] > 0)
    assert search.subset_ == ("both",)
    assert search.get_support(indices=True).tolist() == [1, 4]


def test_groups_stay_whole():
    groups = np.arange(90) % 3
    search = FloatingSelector(n_features=2).fit(X, y, groups)
    scores = cross_val_score(SVC(), search.transform(X), y, groups=groups, cv=LeaveOneGroupOut())
    assert search.score_ == pytest.approx(scores.mean())


def test_a_capped_svm_is_reported():
    with pytest.warns(ConvergenceWarning, match="max_iter=2"):
        FloatingSelector(SVC(max_iter=2), 1).fit(X, y)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_features": 6}, "from 1 to 5"),
        ({"blocks": {"far": [5]}}, "'far' must list"),
        ({"cv": iter([])}, "no folds"),
        ({"estimator": SVC(C=-1)}, "'C' parameter"),
        ({"n_features": 1, "scoring": lambda *_: np.nan}, "NaN"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(ValueError, match=message):
        FloatingSelector(**options).fit(X, y)


@pytest.mark.filterwarnings("ignore")
def test_follows_scikit_learns_conventions():
    check_estimator(FloatingSelector(n_features=1, cv=2))


def test_the_wrapper_is_held_out():
    search = FloatingSelector(SVC(), 3, scoring=q_scorer(), cv=3)
    check_held_out(
        make_pipeline(WelchSpectrum(160), StandardScaler(), SelectKBest(), search, SVC())
    )
