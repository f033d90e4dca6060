import pytest
from checks import check_held_out
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from thesis_lib.decoding.yardsticks import baselines, covariances


def average_referenced_covariances(X):
    return covariances(X - X.mean(axis=1, keepdims=True))


@pytest.mark.parametrize("name", baselines())
def test_held_out_on_rank_deficient_trials(name):
    step = FunctionTransformer(average_referenced_covariances)
    check_held_out(make_pipeline(step, baselines()[name]))
