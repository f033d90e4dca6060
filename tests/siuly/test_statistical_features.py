"""The nine statistics, and SRS and CT on top of them."""

import numpy as np
import pytest
from checks import check_held_out
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.pipeline import make_pipeline

from thesis_lib import TunedLSSVM
from thesis_lib.siuly.clustering import ClusterFeatures, cluster_features
from thesis_lib.siuly.joining import join, stack_files
from thesis_lib.siuly.sampling import SamplingFeatures, _draw, sample_size, sampling_features
from thesis_lib.siuly.statistics import summarise


def test_nine_statistics_worked_by_hand():
    expected = [1, 9, 4.5, 4.5, 2, 2, 6.5, 4.5, np.sqrt(58 / 7)]
    assert_allclose(summarise([6, 2, 9, 1, 2, 3, 7, 6]), expected)


@given(arrays(int, array_shapes(min_dims=2, max_dims=3, min_side=2), elements=st.integers(-3, 3)))
def test_nine_statistics_equal_numpy_and_scipy(values):
    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75], axis=-1, method="hazen")
    ends = [values.min(-1), values.max(-1), values.mean(-1)]
    mode = stats.mode(values, axis=-1).mode
    expected = [*ends, median, mode, q1, q3, q3 - q1, values.std(-1, ddof=1)]
    assert_allclose(summarise(values), np.stack(expected, axis=-1), atol=1e-12)


def test_shape_statistics_equal_numpy_and_scipy():
    values = np.random.default_rng(0).gamma(4, size=500)
    counts, edges = np.histogram(values, 10)
    peak = edges[counts.argmax() : counts.argmax() + 2].mean()
    names = ["skewness", "kurtosis", "histogram_mode", "mode"]
    expected = [stats.skew(values), stats.kurtosis(values, fisher=False), peak, values.min()]
    assert_allclose(summarise(values, names), expected)
    assert_allclose(summarise(np.full(9, 0.1), names), [0, 3, 0.1, 0.1])


@pytest.mark.parametrize(
    "sizes", [(4096, 3287, 2745), (250, 246, 242), (1000, 943, 892), (2960, 2513, 2183)]
)
def test_sample_sizes_of_the_thesis(sizes):
    assert (sample_size(sizes[0]), sample_size(sizes[1])) == sizes[1:]


def test_draws_are_uniform_and_without_replacement():
    drawn = _draw(np.tile(np.arange(4096), (400, 1)), np.random.default_rng(0))
    assert drawn.shape == (400, 3287) and (np.diff(drawn) > 0).all()
    share = 3287 / 4096
    assert np.bincount(drawn.ravel()).var() == pytest.approx(400 * share * (1 - share), rel=0.1)


def test_sub_samples_vary_as_sampling_theory_says():
    signal = np.random.default_rng(0).normal(size=(1, 4096))
    means = sampling_features(signal, n_samples=600)[0, :, 2::9]
    # Drawn in two stages, a sub-sample is a simple random sample of the signal and of its sample.
    assert means.var() == pytest.approx(signal.var() * (1 / 2745 - 1 / 4096), rel=0.15)
    assert means.var(1, ddof=1).mean() == pytest.approx(
        signal.var() * (1 / 2745 - 1 / 3287), rel=0.15
    )


def test_clusters_are_consecutive_and_drop_leftovers():
    rows = cluster_features(np.arange(23), n_clusters=2, n_subclusters=2)
    assert_array_equal(rows[:, [0, 1, 9, 10]], [[0, 4, 5, 9], [11, 15, 16, 20]])
    with pytest.raises(ValueError, match="23 samples cannot fill 16 clusters"):
        cluster_features(np.arange(23))


def test_joining_and_stacking_keep_the_order():
    trials = np.arange(12).reshape(3, 2, 2)
    for pieces in (trials, list(trials)):
        assert join(pieces, np.array([True, False, True])).tolist() == [
            [0, 1, 8, 9],
            [2, 3, 10, 11],
        ]
    X, y, files = stack_files(trials, np.array(["A", "B", "C"]), ["A", "C"])
    assert (X[:, 0].tolist(), "".join(y), files.tolist()) == ([0, 2, 8, 10], "AACC", [0, 0, 2, 2])


@pytest.mark.parametrize("step", [ClusterFeatures(), SamplingFeatures()])
def test_held_out_forms(step):
    check_held_out(make_pipeline(step, TunedLSSVM(n_grid=4)))
    with pytest.raises(ValueError, match="Trial 0, channel 0 holds NaN"):
        step.transform(np.full((2, 2, 50), np.nan))
    with pytest.raises(ValueError, match="n_trials, n_channels, n_times"):
        step.transform(np.zeros((2, 50)))


@pytest.mark.parametrize("n_values", [5000, 5001])
def test_long_rows_have_the_same_statistics_without_a_sort(n_values):
    rows = np.random.default_rng(0).normal(size=(6, n_values)).round(2)
    rows[0] = 1
    names = ["median", "histogram_mode"]
    sorted_first = summarise(np.sort(rows), names, is_sorted=True)
    assert np.array_equal(summarise(rows, names), sorted_first)
    assert np.allclose(sorted_first[:, 0], np.median(rows, axis=1))
