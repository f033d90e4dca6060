import numpy as np
import pytest
from checks import check_held_out
from pyriemann.estimation import Covariances
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from thesis_lib.decoding.yardsticks import baselines, covariances


def average_referenced_covariances(X):
    return covariances(X - X.mean(axis=1, keepdims=True))


@pytest.mark.parametrize("name", baselines())
def test_held_out_on_rank_deficient_trials(name):
    step = FunctionTransformer(average_referenced_covariances)
    check_held_out(make_pipeline(step, baselines()[name]))


@pytest.mark.parametrize("shape", [(6, 1, 50), (6, 3, 4), (6, 20, 200)])
def test_the_shrunk_covariances_are_pyriemanns(shape):
    X = 100 + np.random.default_rng(0).normal(size=shape).cumsum(axis=1)
    X[0] = 0
    np.testing.assert_allclose(covariances(X), Covariances("oas").transform(X), rtol=1e-12)
