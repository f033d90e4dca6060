import numpy as np
import pytest
from checks import check_held_out
from sklearn.datasets import make_blobs
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import scale
from sklearn.svm import SVC

from thesis_lib.sherwood.code_ensemble import RULES, CodeEnsemble, code_matrix, fuse
from thesis_lib.sherwood.fourier import WelchSpectrum

CODE = code_matrix(4)


def words(*texts):
    """One row, as each voter spells it."""
    return np.array([[[bit == "1" for bit in text]] for text in texts])


def test_four_classes_give_figure_6():
    np.testing.assert_array_equal(CODE, words("100110", "110001", "011010", "001101")[:, 0])


@pytest.mark.parametrize("rule", RULES)
def test_any_single_wrong_bit_is_corrected(rule):
    damaged = (CODE[:, None] ^ np.eye(6, dtype=bool)).reshape(1, 24, 6)
    assert fuse(damaged, CODE, rule).tolist() == np.repeat(range(4), 6).tolist()


def test_the_rules_differ_where_doubtful_voters_meet_sure_ones():
    # Three voters are at 1 from row 0 and at 3 from row 1; two spell row 1, at 4 from row 0.
    outvoted = words("100111", "100111", "100111", "110001", "110001")
    assert [fuse(outvoted, CODE, rule).item() for rule in RULES] == [0, 0, 1]


def test_two_rules_agree_on_every_word_that_four_classes_can_give():
    complement = [np.flatnonzero((bit[:, None] != CODE).all(axis=0)).item() for bit in CODE.T]
    free = np.random.default_rng(0).random((6, 2000, 6)) < 0.5
    spelt = np.where(np.arange(6) < complement, free, ~free[..., complement])
    np.testing.assert_array_equal(fuse(spelt, CODE, "bits"), fuse(spelt, CODE, "distance"))
    assert (fuse(spelt, CODE, "bits") != fuse(spelt, CODE, "plurality")).any()


def test_each_bit_is_that_of_scikit_learns_svm():
    X, y = make_blobs(80, 3, centers=4, cluster_std=4, random_state=0)
    X, found = scale(X), CodeEnsemble(n_folds=2).fit(X, y).words(X)["all"]
    for word, (train, _) in zip(found, StratifiedKFold(2).split(X, y), strict=True):
        expected = [SVC(gamma="auto").fit(X[train], bit[train]).predict(X) for bit in CODE[y].T]
        np.testing.assert_array_equal(word.T, expected)


def test_a_family_of_noise_does_not_vote():
    X, y = make_blobs(240, 2, centers=4, cluster_std=0.3, random_state=0)
    X = np.hstack([np.random.default_rng(0).standard_normal((240, 2)), X])
    model = CodeEnsemble(["noise"] * 2 + ["blobs"] * 2, margin=0.15).fit(X[:160], y[:160])
    assert model.kept_ == ["blobs"] and model.score(X[160:], y[160:]) > 0.95
    assert model.worth_keeping({"a": 0.2, "b": 0.21}) == ["b"]
    with pytest.raises(ValueError, match="all 4 columns"):
        CodeEnsemble(["noise"]).fit(X, y)


def test_decision_values_grade_the_vote():
    X, y = make_blobs(80, 3, centers=2, cluster_std=8, random_state=0)
    model = CodeEnsemble(channels=["a", "b", "c"]).fit(X, y)
    decision = model.decision_function(X)
    np.testing.assert_array_equal(decision > 0, model.predict(X))
    assert np.array_equal(
        np.unique(decision.round(9), return_inverse=True)[1],
        np.unique(model.words(X)["all"].sum(axis=(0, 2)), return_inverse=True)[1],
    )


def test_the_ensemble_is_held_out():
    check_held_out(make_pipeline(WelchSpectrum(160), CodeEnsemble()))


def test_a_family_takes_the_penalty_that_is_best_in_validation():
    # A far outlier squeezes the standardised classes together, as one loud person does in a pool.
    X, y = make_blobs(
        [44, 40, 40, 40], centers=[[0], [1], [2], [3]], cluster_std=0.1, random_state=0
    )
    X[0] = 300
    fixed, tuned = CodeEnsemble().fit(X, y), CodeEnsemble(C=[1, 1e9]).fit(X, y)
    assert fixed.C_ == {"all": 1} and fixed.score(X, y) < 0.6
    assert tuned.C_ == {"all": 1e9} and tuned.score(X, y) > 0.9
    with pytest.raises(ValueError, match="empty list"):
        CodeEnsemble(C=[]).fit(X, y)


def test_a_list_of_one_penalty_changes_no_answer():
    X, y = make_blobs(80, 3, centers=4, cluster_std=4, random_state=0)
    first, second = (CodeEnsemble(C=C, n_folds=2).fit(X, y).words(X)["all"] for C in (1, [1]))
    np.testing.assert_array_equal(first, second)


def test_the_tuned_ensemble_is_held_out():
    check_held_out(make_pipeline(WelchSpectrum(160), CodeEnsemble(C=[1, 1e9], n_folds=2)))
