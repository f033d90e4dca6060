"""The features and classifiers of Zahmeeth (2009)."""

import numpy as np
import pytest
from checks import FEW_CHANNELS, check_held_out
from scipy.signal import butter, filtfilt
from sklearn.neighbors import KNeighborsClassifier, NearestCentroid, RadiusNeighborsClassifier
from sklearn.preprocessing import normalize
from sklearn.utils.estimator_checks import check_estimator

from thesis_lib.zahmeeth.band_power import Bandpass, BandPower
from thesis_lib.zahmeeth.class_distances import DiagonalLinear, Mahalanobis
from thesis_lib.zahmeeth.neighbour_votes import CriticalDistance, KNearest
from thesis_lib.zahmeeth.time_courses import ChannelPCA, Downsample
from thesis_lib.zahmeeth.workbench import make_workbench
from thesis_lib.zahmeeth.workbench_methods import METRICS, Combination, method


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_filter_is_a_third_order_butterworth_both_ways(rng):
    X = rng.normal(size=(2, 3, 640))
    expected = filtfilt(*butter(3, (1, 38), "bandpass", fs=160), X)
    np.testing.assert_allclose(Bandpass(160, 1, 38).transform(X), expected, atol=1e-8)


def test_a_sine_lands_in_its_band_and_the_last_band_takes_the_rest():
    t = np.arange(64)
    X = np.array([[3 * np.sin(2 * np.pi * 10 * t / 64), (-1.0) ** t]])
    expected = [[0, (3 * 32) ** 2, 0, 0, 0, 0, 0, 64**2]]  # bins 0-9, 10-19, 20-29, 30-32
    np.testing.assert_allclose(BandPower(10).transform(X), expected, atol=1e-9)
    longer = np.concatenate([X, X + 5], axis=-1)
    np.testing.assert_allclose(BandPower(10, 64).transform(longer), expected, atol=1e-9)


def test_downsampling_by_hand():
    X = np.array([[[1, 9, 2, 9, 5, 9], [7, 7, 7, 7, 7, 7]]])
    assert Downsample(2).transform(X).tolist() == [[1, 2, 5, 7, 7, 7]]
    assert Downsample(2, (-1, 1)).transform(X).tolist() == [[-1, -0.5, 1, -1, -1, -1]]


def test_pca_recovers_each_channels_own_amplitude(rng):
    amplitudes = rng.normal(size=(30, 2))
    X = amplitudes[..., None] * rng.normal(size=(2, 50)) + rng.normal(0, 0.01, (30, 2, 50))
    scores = ChannelPCA(1).fit(X[:20]).transform(X[20:])
    for found, planted in zip(scores.T, amplitudes[20:].T, strict=True):
        assert abs(np.corrcoef(found, planted)[0, 1]) > 0.999


@pytest.mark.parametrize(
    ("transformer", "message"),
    [
        (BandPower(4, 2048), "2048 data points .* a trial has 64"),
        (BandPower(2.5), "whole number"),
        (Bandpass(160, 1, 80), "between 0 and 80 Hz"),
        (Downsample(2, (1, 0)), "must rise"),
    ],
)
def test_bad_settings_are_named(transformer, message):
    with pytest.raises(ValueError, match=message):
        transformer.transform(np.ones((1, 1, 64)))


@pytest.mark.parametrize("metric", METRICS)
def test_knn_is_scikit_learns_where_nothing_ties(metric, rng):
    X, y, new = rng.normal(size=(40, 6)), rng.integers(2, size=40), rng.normal(size=(50, 6))
    peer = KNeighborsClassifier(5, metric=metric).fit(X, y)
    for rule in ("nearest", "random"):
        model = KNearest(5, metric, rule).fit(X, y)
        np.testing.assert_array_equal(model.predict(new), peer.predict(new))
        np.testing.assert_allclose(model.predict_proba(new), peer.predict_proba(new), atol=1e-3)


def test_tie_rules_by_hand():
    X, y = [[1], [2], [3], [4], [5]], list("cbaab")
    assert KNearest(5).fit(X, y).predict([[0], [3.1]]).tolist() == ["b", "a"]
    assert KNearest(2, rule="consensus").fit(X, y).predict([[0], [3.4]]).tolist() == ["", "a"]
    assert KNearest(2, rule="consensus").fit(X[:2], [-1, 1]).predict([[0]]).tolist() == [-2]
    drawn = [KNearest(5, rule="random", seed=s).fit(X, y).predict([[0]])[0] for s in range(60)]
    assert set(drawn) == {"a", "b"} and 18 <= drawn.count("a") <= 42


def test_critical_distance_is_a_radius_vote_that_falls_back_on_the_nearest(rng):
    X, y, new = rng.random((60, 4)), rng.integers(2, size=60), rng.random((200, 4))
    model = CriticalDistance(0.2).fit(1e6 * X, y)
    counts, found = model.n_inside(new), model.predict(new)
    odd, empty = counts % 2 == 1, counts == 0
    assert (counts[odd] > 1).any() and empty.any()
    X, new = normalize(X), normalize(new)
    assert (found[odd] == RadiusNeighborsClassifier(0.2).fit(X, y).predict(new[odd])).all()
    assert (found[empty] == KNeighborsClassifier(1).fit(X, y).predict(new[empty])).all()


def test_diagonal_linear_agrees_with_standardised_centroids(rng):
    X, new = rng.normal(size=(2, 60, 5)) * [1, 10, 100, 1, 0.1]
    y = np.repeat([0, 1, 2], [18, 20, 22])
    expected = NearestCentroid(priors="empirical").fit(X, y).predict(new)
    np.testing.assert_array_equal(DiagonalLinear().fit(X, y).predict(new), expected)


def test_mahalanobis_measures_by_each_class_spread():
    X, y = [[-1], [1], [0], [20]], list("aabb")  # means 0 and 10, spreads 1 and 10
    assert Mahalanobis().fit(X, y).predict([[0.9], [0.92], [-2]]).tolist() == ["a", "b", "b"]
    with pytest.raises(ValueError, match="shrinkage above 0"):
        Mahalanobis(0).fit(np.eye(4), y)


@pytest.mark.parametrize(
    "model", [KNearest(), CriticalDistance(), DiagonalLinear(), Mahalanobis()], ids=repr
)
def test_follows_scikit_learn(model):
    check_estimator(model, on_skip=None)


@pytest.mark.parametrize("classifier", [method("knn", 5), method("critical")], ids=str)
def test_held_out(classifier):
    combination = Combination(("C3", "C4"), (8, 30), method("bandpower", 480, 21), classifier)
    check_held_out(make_workbench(combination, FEW_CHANNELS, 160))
