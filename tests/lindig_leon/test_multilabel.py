"""The schemes of Lindig-León's chapter 5, and their classifiers."""

import pickle

import numpy as np
import pytest
from pyriemann.classification import MDM
from pyriemann.tangentspace import TangentSpace
from scipy.stats import binom
from sklearn.base import clone
from sklearn.datasets import make_classification
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, scale
from sklearn.svm import SVC

from thesis_lib import HierarchicalMultilabel, OneStepHierarchicalMultilabel, OneStepMultilabel
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.filters import band_pass
from thesis_lib.errors import DataError
from thesis_lib.lindig_leon.combined import ELECTRODES, combined_runs, combined_trials, whole_runs
from thesis_lib.lindig_leon.csp_filter_bank import FilterBankCSP
from thesis_lib.lindig_leon.mdrm import MDRM
from thesis_lib.lindig_leon.multilabel import class_names, limb_matrix
from thesis_lib.lindig_leon.nested_svm import NestedSVM
from thesis_lib.lindig_leon.schemes import OneVersusAll, OneVersusOne, predict_together

SCHEMES = {
    "OsM": OneStepMultilabel(),
    "HM left": HierarchicalMultilabel(),
    "HM right": HierarchicalMultilabel(first="right"),
    "OsHM": OneStepHierarchicalMultilabel(),
    "OVO": OneVersusOne(),
    "OVA": OneVersusAll(),
}
every_scheme = pytest.mark.parametrize("scheme", SCHEMES.values(), ids=SCHEMES)


def simulate(effect):
    """Average-referenced trials of eight classes: X, Y and the mask of the last run."""
    trials = combined_trials("simulated", combined_runs("simulated", 1, [], effect=effect), (1, 4))
    return band_pass(trials.X, (8, 30), trials.sfreq), limb_matrix(trials.y), trials.runs == 3


@pytest.fixture(scope="module")
def planted():
    return simulate(0.8)


@pytest.fixture(scope="module")
def noise():
    return simulate(0.0)


@every_scheme
def test_recovers_the_limbs_with_a_flat_channel_too(scheme, planted):
    X, Y, test = planted
    for trials in X, np.insert(X, 5, 0, axis=1):
        predicted = clone(scheme).fit(trials[~test], Y[~test]).predict(trials[test])
        assert (predicted == Y[test]).mean(axis=0).min() > 0.85


@every_scheme
def test_noise_scores_chance_and_each_trial_is_decided_alone(scheme, noise):
    X, Y, test = noise
    model = pickle.loads(pickle.dumps(clone(scheme).fit(X[~test], Y[~test])))
    low, high = binom.interval(0.999, 80, 1 / 8)
    assert low <= 80 * model.score(X[test], Y[test]) <= high
    alone = [model.predict(trial[None])[0] for trial in X[test][:10]]
    np.testing.assert_array_equal(alone, model.predict(X[test])[:10])


@pytest.mark.parametrize(
    ("name", "sites"),
    [
        ("OsM", "C4 Cz C3"),
        ("HM left", "C4 C3 C3 Cz Cz Cz Cz"),
        ("HM right", "C3 C4 C4 Cz Cz Cz Cz"),
        ("OsHM", "C4 C3 Cz Cz Cz Cz"),
    ],
)
def test_each_filter_sets_first_pattern_peaks_over_its_limb(name, sites, planted):
    X, Y, _ = planted
    model = clone(SCHEMES[name]).fit(X, Y)
    assert [ELECTRODES[csp.patterns_[0].argmax()] for csp in model.features_] == sites.split()
    assert np.hstack(model.problem_features(X)).shape == (240, 4 * len(sites.split()))


def test_without_feet_oshm_is_osm(noise):
    X, Y, _ = noise
    one, other = (clone(SCHEMES[name]).fit(X[:99], Y[:99, ::2]) for name in ("OsM", "OsHM"))
    np.testing.assert_array_equal(one.predict(X), other.predict(X))


def test_osm_and_hm_are_what_one_builds_by_hand(noise):
    X, Y, _ = noise
    C, Y = TrialCovariances().transform(X), Y[:, ::2]
    rows = np.hstack([CSP().fit_transform(C, limb) for limb in Y.T])
    by_hand = LinearDiscriminantAnalysis().fit(rows, class_names(Y)).predict(rows)
    np.testing.assert_array_equal(class_names(OneStepMultilabel().fit(X, Y).predict(X)), by_hand)

    def node(kept, limb):
        return make_pipeline(CSP(), Discriminant()).fit(C[kept], Y[kept, limb]).predict(C)

    left = node(slice(None), 0)
    right = np.where(left, node(Y[:, 0] == 1, 1), node(Y[:, 0] == 0, 1))
    np.testing.assert_array_equal(HierarchicalMultilabel().fit(X, Y).predict(X).T, [left, right])


@pytest.mark.parametrize(
    ("ours", "theirs"), [(OneVersusOne, OneVsOneClassifier), (OneVersusAll, OneVsRestClassifier)]
)
def test_baselines_decide_as_scikit_learns(ours, theirs, noise):
    X, Y, test = noise
    rows, y = TrialCovariances().transform(X).reshape(len(X), -1), class_names(Y)
    square = FunctionTransformer(lambda rows: rows.reshape(-1, 26, 26))
    peer = theirs(make_pipeline(square, CSP(), Discriminant())).fit(rows[~test], y[~test])
    predicted = ours().fit(X[~test], y[~test]).predict(X[test])
    np.testing.assert_array_equal(predicted, peer.predict(rows[test]))


@every_scheme
@pytest.mark.parametrize(
    "names",
    [["rest", "left", "right", "left+right", "feet"], ["left", "feet", "right"], ["rest", "feet"]],
    ids=len,
)
def test_copes_with_missing_combinations(scheme, names, planted):
    X, Y, test = planted
    seen = np.isin(class_names(Y), names)
    model = clone(scheme).fit(X[seen & ~test], Y[seen & ~test])
    assert set(class_names(model.predict(X))) == set(names)
    assert model.score(X[seen & test], Y[seen & test]) > 0.75


@pytest.mark.parametrize(
    ("covariances", "features", "classifier"),
    [
        (TrialCovariances(True), CSP(), Discriminant(quadratic=True)),
        (TrialCovariances(False, [(8, 13), (16, 26)], 96), FilterBankCSP(), Discriminant()),
        (TrialCovariances(), CSP(output="covariances"), MDRM()),
        (TrialCovariances(), "passthrough", MDRM()),
    ],
    ids=["ACSP", "FBCSP", "CSP+MDRM", "MDRM"],
)
def test_parts_compose_and_sharing_work_changes_nothing(covariances, features, classifier, planted):
    X, Y, test = planted
    C = covariances.transform(X[:, 11:18])
    shared = predict_together(SCHEMES, features, {"": classifier}, C[~test], Y[~test], C[test])
    for name, scheme in SCHEMES.items():
        model = clone(scheme).set_params(
            covariances="precomputed", features=features, classifier=classifier
        )
        alone = model.fit(C[~test], Y[~test]).predict(C[test])
        np.testing.assert_array_equal(alone, shared[name, ""])
        assert (alone == Y[test]).mean() > 0.75


def test_takes_other_libraries_steps_and_a_grid_search(planted):
    X, Y, _ = planted
    X = X[:, 11:18]
    grid = [
        {"features": [CSP()], "features__n_pairs": [1, 2]},
        {"features": [TangentSpace()], "classifier": [LogisticRegression()]},
        {"features": ["passthrough"], "classifier": [MDM()]},
    ]
    search = GridSearchCV(OneStepMultilabel(), grid, cv=2, error_score="raise").fit(X, Y)
    assert search.cv_results_["mean_test_score"].min() > 0.5


@pytest.mark.parametrize("name", ["OsM", "HM left", "OsHM"])
def test_bad_input_names_its_cause(name, noise):
    X, Y, _ = noise
    holed = X.copy()
    holed[7, 3, 5] = np.nan
    for trials, labels, message in [
        (holed, Y, "Trial 7, channel 3 holds NaN"),
        (X[0], Y, "n_trials, n_channels, n_times"),
        (X, Y[:, 0], "0/1 matrix"),
        (X, Y.T, r"shape \(3, 240\)"),
        (X, Y[:9], "each of the 240 trials"),
        (X, 2 * Y - 1, "only 0 and 1"),
        (X, 0 * Y, "same class"),
    ]:
        with pytest.raises(ValueError, match=message):
            clone(SCHEMES[name]).fit(trials, labels)
    with pytest.raises(ValueError, match="NaN"):
        clone(SCHEMES[name]).fit(X, Y).predict(holed)


def test_class_names_and_limbs():
    assert limb_matrix(["rest", "right", "right+left"]).tolist() == [[0, 0], [0, 1], [1, 1]]
    assert class_names(limb_matrix(["feet+right", "rest"])).tolist() == ["feet+right", "rest"]
    with pytest.raises(ValueError, match="'tongue' is no limb"):
        limb_matrix(["left+tongue"])


@pytest.mark.parametrize("peer", [LinearDiscriminantAnalysis(), QuadraticDiscriminantAnalysis()])
def test_discriminant_is_scikit_learns(peer):
    X, y = make_classification(90, 4, n_redundant=0, weights=[0.7], random_state=0)
    ours = Discriminant(isinstance(peer, QuadraticDiscriminantAnalysis)).fit(X, y)
    np.testing.assert_allclose(ours.decision_function(X), peer.fit(X, y).decision_function(X))


def test_qda_works_with_fewer_trials_than_features():
    y = np.arange(400) % 8
    X = np.random.default_rng(0).standard_normal((400, 12)) + 8 * np.eye(12)[y]
    assert Discriminant(quadratic=True).fit(X[:40], y[:40]).score(X[40:], y[40:]) > 0.9


@pytest.mark.parametrize(
    ("kernel", "grid"),
    [
        ("linear", {}),
        ("poly", {"degree": [2, 3], "gamma": ["auto"], "coef0": [1]}),
        ("rbf", {"gamma": [0.01, 1]}),
    ],
)
@pytest.mark.parametrize("classes", [{}, {"n_classes": 4, "n_informative": 3}])
def test_nested_svm_chooses_as_a_grid_search(kernel, grid, classes):
    X, y = make_classification(60, 6, flip_y=0.2, random_state=0, **classes)
    search = GridSearchCV(SVC(kernel=kernel), {"C": [0.01, 1]} | grid, cv=4).fit(scale(X), y)
    ours = NestedSVM(kernel, (0.01, 1), (2, 3)).fit(X, y)
    np.testing.assert_allclose(ours.decision_function(X), search.decision_function(scale(X)))


@pytest.mark.parametrize("scheme", [OneStepMultilabel, OneStepHierarchicalMultilabel])
def test_shuffles_solved_at_once_are_those_of_single_fits(scheme):
    rng = np.random.default_rng(0)
    C = TrialCovariances().transform(rng.standard_normal((60, 6, 50)))
    Y = np.tile([*np.ndindex(2, 2, 2)], (6, 1))
    labelings = np.array([rng.permutation(Y) for _ in range(27)])
    model = scheme(covariances="precomputed")
    at_once, _ = model._predict_relabelled(C[:48], labelings, C[48:], None)
    np.testing.assert_array_equal(
        at_once, [model.fit(C[:48], y).predict(C[48:]) for y in labelings]
    )


def test_physionet_runs_are_paired():
    assert whole_runs("physionet_mi", np.array([4, 6, 8, 10, 12, 14])).tolist() == [
        1,
        1,
        2,
        2,
        3,
        3,
    ]
    with pytest.raises(DataError, match="Run 8 lacks its partner"):
        whole_runs("physionet_mi", np.array([4, 6, 8]))


def test_physionet_has_four_balanced_classes(real_data):
    real_data("physionet_mi")
    trials = combined_trials("physionet_mi", combined_runs("physionet_mi", 1, [4, 6]), (0.5, 4))
    assert set(np.unique(trials.y, return_counts=True)[1]) == {7, 8}
    np.testing.assert_allclose(trials.X.sum(axis=1), 0, atol=1e-9)
