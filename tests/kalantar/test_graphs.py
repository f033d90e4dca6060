"""The building blocks of Kalantar's chapter 3, against cases worked by hand and peer libraries."""

import numpy as np
import pytest
from layouts import BERLIN_CHANNELS
from pyriemann.tangentspace import TangentSpace
from scipy.signal import periodogram
from sklearn.linear_model import Ridge

from thesis_lib.data.bci3_iv import modern_name
from thesis_lib.decoding.channels import electrode_positions
from thesis_lib.errors import DataError
from thesis_lib.kalantar.gd_bci import GraphReduction
from thesis_lib.kalantar.graphs import feature_basis, fourier_basis, graph_weights, total_variation
from thesis_lib.kalantar.low_rank import (
    explained_variance,
    prd_curve,
    rank_for_prd,
    sample_covariances,
)
from thesis_lib.kalantar.scalp_regions import CLUSTERS, functional_clusters
from thesis_lib.kalantar.smoothing import SMOOTHERS, smooth_and_downsample
from thesis_lib.kalantar.two_class import best_first, validated_decisions

NOISE = np.random.default_rng(0).standard_normal((12, 6, 80))


@pytest.mark.parametrize(
    ("method", "expected"),
    [("RS", [6, 12]), ("SA", [3, 8]), ("SMA", [4, 5]), ("WMA", [3, 4.5]), ("MM", [6, 3])],
)
def test_smoothers_by_hand(method, expected):
    smoothed, rate = smooth_and_downsample([[[6, 0, 3, 12, 0, 12, 99]]], 300, method)
    # The windows of three samples are (6, 6, 0) and (3, 12, 0).
    np.testing.assert_allclose(smoothed[0, 0], expected)
    assert rate == 100


@pytest.mark.parametrize("method", SMOOTHERS)
@pytest.mark.parametrize(("sfreq", "new_rate"), [(100, 100), (160, 160), (1000, 100)])
def test_smoothing_spares_the_beta_band_at_any_rate(method, sfreq, new_rate):
    wave = np.sin(2 * np.pi * 28 * np.arange(2 * sfreq) / sfreq)
    smoothed, rate = smooth_and_downsample(wave[None, None], sfreq, method)
    hertz, power = periodogram(smoothed[0, 0], rate)
    assert (rate, hertz[power.argmax()]) == (new_rate, 28)
    assert smoothed.std() > 0.8 * wave.std()


def test_prd_is_the_error_of_the_truncated_svd():
    centred = NOISE - NOISE.mean(axis=-1, keepdims=True)
    u, s, vt = np.linalg.svd(centred, full_matrices=False)
    lost = centred - (u[..., :4] * s[:, None, :4]) @ vt[:, :4]
    expected = 100 * np.mean(
        np.linalg.norm(lost, axis=(1, 2)) / np.linalg.norm(centred, axis=(1, 2))
    )
    curve = prd_curve(explained_variance(sample_covariances(NOISE)))
    assert curve[3] == pytest.approx(expected)
    assert [rank_for_prd(curve, prd) for prd in (expected + 0.01, expected - 0.01, 0)] == [4, 5, 6]


def test_graph_weights_by_hand():
    places, covariance = np.array([[0, 0], [3, 4.0]]), np.array([[4, -1], [-1, 1.0]])
    physical = graph_weights(places, covariance, sigma_d=5)
    np.testing.assert_allclose(physical, np.exp(-0.5) * (1 - np.eye(2)))
    assert graph_weights(places, covariance, 5, sigma_rho=0.25)[0, 1] == pytest.approx(np.exp(-2.5))


def test_a_paths_eigenvectors_are_cosines():
    path = np.eye(7, k=1) + np.eye(7, k=-1)
    cosines = np.cos(np.pi * np.outer(np.arange(7), np.arange(7)) / 6) * path.sum(0)[:, None] ** 0.5
    overlap = fourier_basis(path).T @ (cosines / np.linalg.norm(cosines, axis=0))
    np.testing.assert_allclose(np.abs(overlap), np.eye(7), atol=1e-10)


def test_feature_basis_is_that_of_the_whole_graph():
    features = NOISE[:, 0, :30]
    weights = (1 + np.corrcoef(features.T)) / 2
    degrees = weights.sum(axis=0)
    whole = np.linalg.eigh(np.eye(30) - weights / np.sqrt(np.outer(degrees, degrees)))[1]
    overlap = feature_basis(features, 5).T @ whole[:, :5]
    np.testing.assert_allclose(np.abs(overlap), np.eye(5), atol=1e-8)


def test_reduction_is_pyriemanns_tangent_space_of_the_projected_trials():
    basis = np.linalg.qr(NOISE[0, :, :6])[0]
    covariances = sample_covariances(NOISE)
    reduction, features = GraphReduction.learn(covariances, basis, rank=4, n_features=3)
    projected = np.array([np.cov(basis[:, :4].T @ trial) for trial in NOISE])
    vectors = TangentSpace({"mean": "euclid", "map": "riemann"}).fit_transform(projected)
    np.testing.assert_allclose(features, vectors @ reduction.selection, atol=1e-7)
    np.testing.assert_allclose(reduction.features(covariances), features)
    for own_rank in (3, 5):
        other = reduction.features(covariances, own_rank)
        assert not np.allclose(other, features)
        assert np.corrcoef(other.ravel(), features.ravel())[0, 1] > 0.6


def test_total_variation_by_hand():
    signal = np.array([[[1, 1, 1, 0], [1, -1, 0, 0.0]]])
    np.testing.assert_allclose(total_variation(signal, 3 * (1 - np.eye(2))), [[0, 4, 2, 0]])


def test_validated_decisions_are_ridge_regressions_that_never_saw_the_trial():
    features, signs = NOISE[:, 0], np.tile([1.0, -1.0], 6)
    test = np.arange(12) % 5 == 1
    ridge = Ridge(features[~test].var(axis=0).sum()).fit(features[~test], signs[~test])
    expected = ridge.predict(features[test]) - signs[~test].mean()
    np.testing.assert_allclose(validated_decisions(features, signs)[test], expected)


def test_accuracy_ranks_first_and_decision_values_break_ties():
    decisions = np.array([[9, 9, 9, -0.01], [9, 0.1, 0.1, 0.1], [1, 1, 1, 1]])
    order, accuracies = best_first(decisions, np.ones(4))
    assert (order.tolist(), accuracies.tolist()) == ([2, 1, 0], [75, 100, 100])


def test_clusters_cover_iva_once_and_mirror_each_other():
    names = [modern_name(name) for name in BERLIN_CHANNELS]
    assert sorted(" ".join(CLUSTERS.values()).split()) == sorted(names)
    clusters = functional_clusters(names)
    assert (np.flatnonzero(clusters == 6) + 1).tolist() == [40, 41, 49, 58, 66, 76, 77]
    assert (np.flatnonzero(clusters == 8) + 1).tolist() == [47, 48, 56, 57, 64, 65, 74, 75]
    for left, right in ((3, 4), (5, 6), (7, 8), (10, 11)):
        centres = [
            electrode_positions(names)[clusters == number].mean(axis=0) for number in (left, right)
        ]
        np.testing.assert_allclose(centres[0] * [-1, 1, 1], centres[1], atol=0.006)


def test_other_electrodes_join_the_nearest_cluster():
    assert functional_clusters(["T9", "T10", "Iz", "c3.", "T4"]).tolist() == [5, 6, 12, 7, 6]


@pytest.mark.parametrize("locate", [electrode_positions, functional_clusters])
def test_a_channel_with_no_position_is_named(locate):
    with pytest.raises(DataError, match="No position is known for the channel EOG left"):
        locate(["C3", "EOG left", "C4"])


def test_rounding_error_does_not_turn_the_basis_of_a_graph_in_pieces():
    places = electrode_positions(["C3", "CP3", "C4", "CP4", "Fz", "FCz"])
    pairs = np.kron(np.eye(3), [[1, 0.9], [0.9, 1]])
    basis = fourier_basis(graph_weights(places, pairs, 0.03, 0.1))
    backwards = fourier_basis(graph_weights(places[::-1], pairs, 0.03, 0.1))[::-1]
    np.testing.assert_allclose(np.abs(basis.T @ backwards), np.eye(6), atol=1e-3)
