"""``LSSVM(standardize="toolbox")``, against cases worked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import zscore

from thesis_lib import LSSVM

# With 16 rows, four distinct values are the fewest that count as continuous.
TWO, THREE, FOUR = np.resize([5.0, 7], 16), np.resize([10.0, 20, 40], 16), np.arange(16.0) // 4
X, y = np.column_stack([TWO, THREE, FOUR, np.full(16, 9.0)]), np.arange(16) % 2


def test_each_kind_of_feature_is_scaled_by_its_own_rule():
    rows = LSSVM(standardize="toolbox").fit(X, y).rows_
    assert_allclose(rows.T, [TWO - 6, THREE, zscore(FOUR, ddof=1), X[:, 3]])


def test_any_new_value_of_a_binary_feature_counts_as_the_higher():
    model = LSSVM(standardize="toolbox").fit(TWO[:, None], y)
    assert_array_equal(model.predict([[5], [7], [4], [5.01]]), [0, 1, 1, 1])


def test_continuous_features_are_scaled_as_by_default():
    rows = np.random.default_rng(0).normal(3, 5, (16, 4))
    toolbox, default = (LSSVM(standardize=rule).fit(rows, y) for rule in ("toolbox", True))
    assert_array_equal(toolbox.decision_function(rows + 1), default.decision_function(rows + 1))


def test_the_default_standardises_every_feature_also_after_a_fit_by_the_toolbox_rule():
    model = LSSVM(standardize="toolbox").fit(X, y).set_params(standardize=LSSVM().standardize)
    assert_allclose(model.fit(X, y).rows_[:, :3], zscore(X[:, :3], ddof=1))


def test_a_misspelt_rule_is_refused():
    with pytest.raises(ValueError, match="True, False or 'toolbox'"):
        LSSVM(standardize="lssvmlab").fit(X, y)
